use std::fmt::Display;
use std::path::Path;

use futures::executor::block_on;
use futures::{Stream, StreamExt};
use mockall::{automock, concretize, mock};

#[cfg_attr(test, automock(type Item = u8;))]
trait Source {
    type Item;
    fn next(&mut self) -> Option<Self::Item>;
    fn show<T: Display + 'static>(&self, value: T) -> String;
    fn stream(&self) -> impl Stream<Item = u8>;
}

#[automock]
trait Files {
    #[concretize]
    fn open<P: AsRef<Path>>(&self, path: P) -> bool;
}

#[automock]
trait Named {
    fn name(&self) -> String;
}

#[automock]
trait User: Named + Clone {
    fn age(&self) -> u8;
}

// mockall leaves supertraits to the user.
impl Named for MockUser {
    fn name(&self) -> String {
        "by hand".to_owned()
    }
}

impl Clone for MockUser {
    fn clone(&self) -> Self {
        let mut user = Self::new();
        user.expect_age().return_const(0);
        user
    }
}

#[allow(dead_code)]
mod real {
    use super::Named;

    pub struct Client;

    #[mockall::automock]
    impl Client {
        pub fn get(&self) -> u16 {
            200
        }
    }

    pub struct Peer;

    #[mockall::automock]
    impl Named for Peer {
        fn name(&self) -> String {
            String::new()
        }
    }

    #[mockall::automock]
    pub mod clock {
        pub fn now() -> u64 {
            0
        }
    }
}

#[mockall_double::double]
use real::{Client, clock};

mock! {
    /// A socket.
    #[derive(Debug)]
    pub Socket<T: Clone + Send + 'static> {
        fn peek(&self) -> T; // inherent
    }
    impl<T: Clone + Send + 'static> Named for Socket<T> {
        fn name(&self) -> String;
    }
    impl<T: Clone + Send + 'static> Clone for Socket<T> {
        fn clone(&self) -> Self;
    }
}

mock! {
    Guard {}
    impl Drop for Guard {
        fn drop(&mut self);
    }
}

#[cfg(test)]
use MockGuard as Guard;

/// Code under test, which outside tests creates the real type.
fn lock() -> Guard {
    Guard::new()
}

#[test]
fn traits() {
    let mut source = MockSource::new();
    source.expect_next().return_const(Some(1));
    source.expect_show::<u8>().returning(|value| format!("byte {}", value + 1));
    source.expect_show().returning(|value: char| value.to_uppercase().collect());
    source.expect_stream().returning(|| Box::pin(futures::stream::iter([7])));
    assert_eq!((source.next(), source.show(1_u8), source.show('a')), (Some(1), "byte 2".into(), "A".into()));
    assert_eq!(block_on(Box::pin(source.stream()).next()), Some(7));

    let mut files = MockFiles::new();
    files.expect_open().withf(|path| path.as_ref() == Path::new("a")).return_const(true);
    assert!(files.open("a"));

    assert_eq!((MockUser::new().name(), MockUser::new().clone().age()), ("by hand".into(), 0));
}

#[test]
fn structs_and_modules() {
    let mut client = Client::default();
    client.expect_get().return_const(404_u16);
    let mut peer = real::MockPeer::new();
    peer.expect_name().return_const("ann");
    let now = clock::now_context();
    now.expect().return_const(5_u64);
    assert_eq!((client.get(), peer.name(), clock::now()), (404, "ann".into(), 5));
}

#[test]
fn listed_impls() {
    let mut socket = MockSocket::<Vec<i8>>::new();
    socket.expect_clone().returning(|| {
        let mut clone = MockSocket::new();
        clone.expect_peek().return_const(vec![1]);
        clone
    });
    let clone = socket.clone();
    assert_eq!((clone.peek(), clone.peek()), (vec![1], vec![1]));

    let mut guard = lock();
    guard.expect_drop().times(1).return_const(());
}
