use std::collections::HashMap;

use minimock::mock;
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock]
trait Named {
    fn name(&self) -> &str;
}

#[mock(spy)]
trait Store: Named {
    type Error;
    const LIMIT: usize;
    fn save(&mut self, key: impl Into<String>, value: u8) -> Result<(), Self::Error>;
    fn find(&self, key: &str) -> Option<&u8>;
    fn keys(&self) -> impl Iterator<Item = &String>;
    async fn count(&self) -> usize;
    fn total(&self) -> impl Future<Output = u8>;
    fn parse<T: std::str::FromStr>(&self, text: &str) -> Option<T>;
    fn is_empty(&self) -> bool {
        unimplemented!("the real one has its own")
    }
    fn emptied(self) -> Self;
    fn version() -> u8;
}

#[derive(Default)]
struct Real(HashMap<String, u8>);

impl Named for Real {
    fn name(&self) -> &str {
        "real"
    }
}

impl Store for Real {
    type Error = String;
    const LIMIT: usize = 10;
    fn save(&mut self, key: impl Into<String>, value: u8) -> Result<(), String> {
        self.0.insert(key.into(), value);
        Ok(())
    }
    fn find(&self, key: &str) -> Option<&u8> {
        self.0.get(key)
    }
    fn keys(&self) -> impl Iterator<Item = &String> {
        self.0.keys()
    }
    async fn count(&self) -> usize {
        self.0.len()
    }
    async fn total(&self) -> u8 {
        self.0.values().sum()
    }
    fn parse<T: std::str::FromStr>(&self, text: &str) -> Option<T> {
        text.parse().ok()
    }
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
    fn emptied(self) -> Self {
        Real::default()
    }
    fn version() -> u8 {
        2
    }
}

#[tokio::test]
async fn a_spy_sends_what_is_not_set_up_to_the_real_object() {
    let mut spy = SpyStore::wrap(Real::default(), |c| {
        c.save_when(|key, _| key == "bad").throws("full".into())
    });
    assert_eq!(
        (spy.save("a", 4), spy.save("bad", 5)),
        (Ok(()), Err("full".into()))
    );
    assert_eq!(
        (
            spy.find("a"),
            spy.keys().count(),
            spy.name(),
            spy.is_empty()
        ),
        (Some(&4), 1, "real", false)
    );
    assert_eq!(
        (spy.count().await, spy.total().await, spy.parse("7")),
        (1, 4, Some(7))
    );
    assert_eq!(
        spy.history()[..3],
        ["save(\"a\", 4)", "save(\"bad\", 5)", "find(\"a\")"]
    );
    spy.verify();

    spy.config()
        .keys_returns([])
        .total_returns(0)
        .count_returns(9)
        .name_returns("spy");
    assert_eq!(
        (
            spy.keys().count(),
            spy.total().await,
            spy.count().await,
            spy.name()
        ),
        (0, 0, 9, "spy")
    );
    let spy = spy.emptied();
    assert_eq!((spy.is_empty(), spy.calls().emptied), (true, 1));
    assert_eq!(
        (
            SpyStore::<Real, String>::version(),
            SpyStore::<Real, String>::LIMIT
        ),
        (2, 10)
    );
}

#[mock(spy)]
#[async_trait::async_trait]
trait Clock: Send + Sync {
    async fn now(&self) -> u64;
}

struct Fixed(u64);

#[async_trait::async_trait]
impl Clock for Fixed {
    async fn now(&self) -> u64 {
        self.0
    }
}

#[tokio::test]
async fn clones_of_a_spy_share_an_object_that_is_only_read() {
    let spy = SpyClock::wrap(Fixed(3), |c| c);
    let handed_over: Box<dyn Clock> = Box::new(spy.clone());
    assert_eq!(
        tokio::spawn(async move { handed_over.now().await })
            .await
            .unwrap(),
        3
    );
    assert_eq!(spy.calls().now, 1);
}

#[mock(loose)]
trait Stub {
    fn count(&self) -> u32;
    fn log(&self, line: &str);
    fn load(&self) -> std::io::Result<Vec<u8>>;
    fn name(&self) -> &str;
    fn ids(&self) -> impl Iterator<Item = u8> + Send;
    async fn find(&self) -> Option<Counted>;
    fn counted(&self) -> Counted;
    fn try_counted(&self) -> Result<Counted, ()>;
}

#[tokio::test]
async fn a_loose_mock_answers_with_defaults_where_there_are_any() {
    let stub = MockStub::loose(|c| c.count_returns(3));
    stub.log("x");
    assert_eq!(
        (
            stub.count(),
            stub.load().unwrap(),
            stub.name(),
            stub.ids().count()
        ),
        (3, vec![], "", 0)
    );
    assert!(stub.find().await.is_none());
    assert_not_mocked("counted", "Stub", || stub.counted());
    assert_not_mocked("try_counted", "Stub", || stub.try_counted());
    assert_not_mocked("count", "Stub", || MockStub::build(|c| c).count());
}
