use std::fmt::Display;
use std::path::Path;

use futures::executor::block_on;
use futures::{Stream, StreamExt};
use minimock::{mock, mocks};

#[cfg_attr(test, mock(type Item = u8, oldest_first))]
trait Source {
    type Item;
    fn next(&mut self) -> Option<Self::Item>;
    #[cfg_attr(test, mock(plain))]
    fn show<T: Display + 'static>(&self, value: T) -> String;
    #[cfg_attr(test, mock(returns = std::pin::Pin<Box<dyn Stream<Item = u8>>>))]
    fn stream(&self) -> impl Stream<Item = u8>;
}

#[mock]
trait Files {
    fn open<P: AsRef<Path>>(&self, path: P) -> bool;
}

#[mock]
trait Named {
    fn name(&self) -> String;
}

#[mock(manual(Named, Clone))]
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
        Self::build(|c| c.age_returns(0))
    }
}

#[allow(dead_code)]
mod real {
    use super::Named;

    pub struct Client;

    #[minimock::mock]
    impl Client {
        pub fn get(&self) -> u16 {
            200
        }
    }

    pub struct Peer;

    #[minimock::mock]
    impl Named for Peer {
        fn name(&self) -> String {
            String::new()
        }
    }

    #[minimock::mock(oldest_first)]
    pub mod clock {
        pub fn now() -> u64 {
            0
        }
    }
}

#[cfg_attr(test, minimock::double)]
use real::{Client, clock};

mocks! {
    /// A socket.
    pub MockSocket<T: Clone + Send + 'static>;
    impl {
        fn peek(&self) -> T; // inherent
    }
    impl<T: Clone + Send + 'static> Named {
        fn name(&self) -> String;
    }
    impl<T: Clone + Send + 'static> Clone {
        fn clone(&self) -> Self;
    }
}

mocks! {
    #[mock(oldest_first)]
    MockGuard;
    impl { pub fn new() -> Self { Self::default() } }
    impl Drop {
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
    let mut source = MockSource::build(|c| {
        c.next_returns(Some(1))
            .show_call::<u8>(|value| format!("byte {}", value + 1))
            .show_call(|value: char| value.to_uppercase().collect())
            .stream_call(|| Box::pin(futures::stream::iter([7])))
    });
    assert_eq!((source.next(), source.show(1_u8), source.show('a')), (Some(1), "byte 2".into(), "A".into()));
    assert_eq!(block_on(Box::pin(source.stream()).next()), Some(7));

    let files = MockFiles::build(|c| c.open_when(|path| path == Path::new("a")).returns(true));
    assert!(files.open("a"));

    assert_eq!((MockUser::default().name(), MockUser::default().clone().age()), ("by hand".into(), 0));
}

#[test]
fn structs_and_modules() {
    let client = Client::build(|c| c.get_returns(404_u16));
    let peer = real::MockPeer::build(|c| c.name_returns("ann".into()));
    let _now = clock::statics(|c| c.now_returns(5_u64)).on_all_threads_unlocked();
    assert_eq!((client.get(), peer.name(), clock::now()), (404, "ann".into(), 5));
}

#[test]
fn listed_impls() {
    let socket = MockSocket::<Vec<i8>>::build(|c| {
        c
            .clone_call(|| {
                MockSocket::build(|c| {
                    c
                        .peek_call({
                            let value = vec![1];
                            move || value.clone().into()
                        })
                })
            })
    });
    let clone = socket.clone();
    assert_eq!((clone.peek(), clone.peek()), (vec![1], vec![1]));

    let guard = lock();
    guard.config().drop_noop().times(1);
}
