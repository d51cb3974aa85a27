use std::sync::{Arc, Mutex};

use minimock::args;

#[minimock::mock(oldest_first)]
trait Store {
    fn get(&self, id: u32) -> u32;
    fn clear(&mut self);
    fn config(&self) -> u8;
    fn token(&self) -> u8;
}

#[minimock::mock(oldest_first)]
trait Cache {
    fn get(&self) -> bool;
}

struct Harness {
    store: Box<MockStore>,
    shared: Arc<Mutex<MockCache>>,
}

impl Harness {
    /// The user's own method, whose name looks like one of mockall's.
    fn expect_token(&self) -> u8 {
        7
    }

    fn with_id(self, id: u32) -> Self {
        self.store.config_mock().get_when(args!(id)).returns(id);
        self
    }
}

fn always_one(store: &mut MockStore) {
    store.config_mock().get_returns(1_u32);
}

#[test]
fn consecutive_expectations_become_one_chain() {
    let mut store = MockStore::default();
    let cache = MockCache::default();
    // Clearing comes first.
    store
        .config_mock()
        .clear_noop()
        .once() // exactly once
        // Any value will do.
        .config_returns(3);
    cache.config().get_returns(true);
    store.clear();
    assert_eq!((Store::config(&store), cache.get()), (3, true));
}

#[test]
fn helpers_fields_and_boxes() {
    let shared = Arc::new(Mutex::new(MockCache::default()));
    let mut harness = Harness { store: Box::new(MockStore::default()), shared }.with_id(5);
    always_one(&mut harness.store);
    harness.shared.lock().unwrap().config().get_returns(true);
    assert_eq!((harness.store.get(5), harness.store.get(6), harness.expect_token()), (5, 1, 7));
    assert!(harness.shared.lock().unwrap().get());
    assert_eq!(Err::<(), u8>(1).expect_err("an error"), 1);
}

#[test]
fn chains_that_are_split_or_inside_macros() {
    macro_rules! token {
        ($mock:expr, $value:expr) => {
            $mock.config_mock().token_returns($value.into()).times(1)
        };
    }
    let store = MockStore::build(|c| c.token_returns(1).times(1));
    token!(store, 2_u8);
    let stores = vec![{
        MockStore::build(|c| c.token_returns(3_u8))
    }];
    assert_eq!([store.token(), store.token(), stores[0].token()], [1, 2, 3]);
}
