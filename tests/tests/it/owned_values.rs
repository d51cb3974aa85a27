//! `m_returns_owned`, for borrows inside an `Option`, a `Result` or a `Vec`.

use minimock::{args, mock};
use pretty_assertions::assert_eq;

use crate::support::{assert_has, panic_of};

#[derive(Debug, PartialEq)]
struct Item(std::sync::Arc<u8>);

fn item(value: u8) -> Item {
    Item(value.into())
}

#[mock]
trait Cache {
    fn find(&self, id: u8) -> Option<&Item>;
    fn names(&self) -> Result<Vec<&str>, String>;
    fn bytes(&self) -> std::io::Result<Option<&[u8]>>;
    fn find_mut(&mut self) -> Result<Option<&mut Item>, String>;
    async fn load(&self) -> Option<&Item>;
    fn shape(&mut self) -> Option<&mut dyn Send>;
}

#[tokio::test]
async fn an_owned_value_repeats_without_clone() {
    let cache = MockCache::build(|c| {
        c.find_returns_owned(None)
            .find_when(args!(1))
            .returns_owned(Some(item(1)))
            .names_returns_owned(Ok(vec!["a".into(), "b".into()]))
            .bytes_returns_owned(Ok(Some(vec![2])))
            .load_returns_owned(Some(item(3)))
    });
    for _ in 0..2 {
        assert_eq!([cache.find(1), cache.find(2)], [Some(&item(1)), None]);
        assert_eq!(cache.names(), Ok(vec!["a", "b"]));
        assert_eq!(cache.bytes().unwrap(), Some(&[2][..]));
        assert_eq!(cache.load().await, Some(&item(3)));
    }
}

#[test]
fn a_write_stays_visible() {
    let mut cache = MockCache::build(|c| c.find_mut_returns_owned(Ok(Some(item(1)))));
    *cache.find_mut().unwrap().unwrap() = item(2);
    assert_eq!(cache.find_mut(), Ok(Some(&mut item(2))));
}

#[test]
fn the_mock_frees_the_value() {
    let shared = item(1).0;
    let cache = MockCache::build(|c| c.find_returns_owned(Some(Item(shared.clone()))));
    assert!(cache.find(1).is_some());
    drop(cache);
    assert_eq!(std::sync::Arc::strong_count(&shared), 1);
}

#[test]
fn the_advice_offers_an_owned_value() {
    let cache = MockCache::default();
    assert_has(&panic_of(|| cache.find(1)), &[".find_returns_owned("]);
}

#[test]
fn an_optional_mutable_trait_object_takes_a_closure() {
    let mut cache = MockCache::build(|c| c.shape_call(|| None));
    assert!(cache.shape().is_none());
}

#[mock]
trait Registry {
    fn get<T: 'static>(&self, id: u8) -> Option<&T>;
    fn require(&self) -> Result<&Item, &str>;
}

#[test]
fn a_generic_method_and_a_borrowed_error_take_one_too() {
    let registry = MockRegistry::build(|c| {
        c.get_returns_owned(Some(item(1)))
            .get_when::<u8>(args!(0))
            .returns_owned(Some(2))
            .require_returns_owned(Ok(item(3)))
    });
    assert_eq!(registry.get(0), Some(&item(1)));
    assert_eq!(registry.get(0), Some(&2_u8));
    assert_eq!([registry.require(), registry.require()], [Ok(&item(3)); 2]);
}
