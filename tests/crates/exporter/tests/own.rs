use exporter::{MockPrices, Price, Prices};

#[test]
fn an_exported_mock_reaches_the_crates_own_integration_tests() {
    assert_eq!(
        MockPrices::build(|c| c.price_values([("tea".into(), Price(2))])).price("tea"),
        Price(2)
    );
}
