use exporter::Prices;

#[cfg_attr(test, minimock::mock)]
pub trait Shop: Prices {
    #[cfg_attr(test, mock(name = stock))]
    fn in_stock(&self, item: &str) -> u32;
}

pub fn worth(shop: &impl Shop, item: &str) -> u32 {
    shop.price(item).0 * shop.in_stock(item)
}

#[test]
fn another_crates_mock_works_by_itself_and_as_a_supertrait() {
    assert_eq!(
        exporter::MockPrices::build(|c| c.price_returns(exporter::Price(1)))
            .price("tea")
            .0,
        1
    );
    let shop = MockShop::build(|c| c.price_returns(exporter::Price(2)).stock_returns(3));
    assert_eq!(worth(&shop, "tea"), 6);
}

#[test]
fn another_crates_type_is_mocked_in_place() {
    assert_eq!(exporter::Price(1).with_tax(), 2);
    let _scope = exporter::Price::mock(|c| c.with_tax_returns(9));
    assert_eq!(exporter::Price(1).with_tax(), 9);
}
