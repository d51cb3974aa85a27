#[derive(Debug, Clone, PartialEq)]
pub struct Price(pub u32);

#[cfg_attr(feature = "mocks", minimock::mock)]
pub trait Prices {
    #[cfg_attr(feature = "mocks", mock(indexer))]
    fn price(&self, item: &str) -> Price;
}
