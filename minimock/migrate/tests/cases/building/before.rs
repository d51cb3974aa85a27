use std::sync::{Arc, Mutex};

use mockall::predicate::eq;

#[mockall::automock]
trait Store {
    fn get(&self, id: u32) -> u32;
    fn clear(&mut self);
    fn config(&self) -> u8;
    fn token(&self) -> u8;
}

#[mockall::automock]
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

    fn with_id(mut self, id: u32) -> Self {
        self.store.expect_get().with(eq(id)).return_const(id);
        self
    }
}

fn always_one(store: &mut MockStore) {
    store.expect_get().return_const(1_u32);
}

#[test]
fn consecutive_expectations_become_one_chain() {
    let mut store = MockStore::new();
    let mut cache = MockCache::new();
    // Clearing comes first.
    store.expect_clear().once().return_const(()); // exactly once
    store
        .expect_config()
        // Any value will do.
        .returning(|| 3);
    cache.expect_get().returning(|| true);
    store.clear();
    assert_eq!((Store::config(&store), cache.get()), (3, true));
}

#[test]
fn helpers_fields_and_boxes() {
    let shared = Arc::new(Mutex::new(MockCache::new()));
    let mut harness = Harness { store: Box::new(MockStore::new()), shared }.with_id(5);
    always_one(&mut harness.store);
    harness.shared.lock().unwrap().expect_get().return_const(true);
    assert_eq!((harness.store.get(5), harness.store.get(6), harness.expect_token()), (5, 1, 7));
    assert!(harness.shared.lock().unwrap().get());
    assert_eq!(Err::<(), u8>(1).expect_err("an error"), 1);
}

#[test]
fn chains_that_are_split_or_inside_macros() {
    macro_rules! token {
        ($mock:expr, $value:expr) => {
            $mock.expect_token().times(1).return_const($value)
        };
    }
    let mut store = MockStore::default();
    let expectation = store.expect_token();
    expectation.times(1);
    expectation.returning(|| 1);
    token!(store, 2_u8);
    let stores = vec![{
        let mut other = MockStore::new();
        other.expect_token().return_const(3_u8);
        other
    }];
    assert_eq!([store.token(), store.token(), stores[0].token()], [1, 2, 3]);
}
