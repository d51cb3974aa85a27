#[derive(Debug, Clone, PartialEq)]
pub struct Price(pub u32);

#[cfg_attr(feature = "mocks", minimock::mock)]
pub trait Prices {
    #[cfg_attr(feature = "mocks", mock(indexer))]
    fn price(&self, item: &str) -> Price;
}

#[cfg_attr(feature = "mocks", minimock::mock(in_place))]
impl Price {
    pub fn with_tax(&self) -> u32 {
        self.0 + 1
    }
}
