//! Mocks of structs under `#[double]`, and `impl` blocks in each of their three places.

use futures::StreamExt;
use futures::executor::block_on;
use minimock::{double, mock, mocks};
use pretty_assertions::assert_eq;

#[allow(dead_code, reason = "only the mocks are called")]
mod real {
    use minimock::mock;

    pub trait Fallible {
        type Error;
    }
    pub trait Bus: Fallible {}
    impl Fallible for u8 {
        type Error = String;
    }
    impl Bus for u8 {}

    pub struct Driver<I>(I);
    #[mock]
    impl<I: Bus<Error = E>, E> Driver<I> {
        pub fn read(&self) -> Result<u8, E> {
            Ok(0)
        }
    }

    pub struct Pg;
    pub struct Repo<T, D, const N: usize>(T, D);
    #[mock]
    impl<T: Default> Repo<T, Pg, 4> {
        pub fn get(&self) -> T {
            T::default()
        }
    }

    pub struct Level<T>(pub T);
    #[mock]
    impl<T> Level<T> {
        pub const NONE: Option<Self> = None;
        pub fn with<U: 'static>(self, value: U) -> Level<U> {
            Level(value)
        }
        pub fn error(&self) -> <Self as Fallible>::Error {
            'e'
        }
    }
    impl<T> Fallible for Level<T> {
        type Error = char;
    }

    #[mock]
    pub mod clock {
        pub fn now() -> u64 {
            0
        }
        pub fn zone() -> u8 {
            0
        }
    }
    #[mock]
    pub trait Clock {
        fn now(&self) -> u64;
    }
}

#[double]
use real::{
    Driver, Level,
    clock::{self, zone},
};
#[double]
type Repo<T> = real::Repo<T, real::Pg, 4>;

#[test]
fn a_mock_takes_the_real_types_arguments_and_its_own() {
    let driver: Driver<u8> = Driver::build(|c| c.read_throws("off".to_owned()));
    let driver: real::MockDriver<u8, String> = driver;
    let repo: Repo<u8> = real::MockRepo::build(|c| c.get_returns(1));
    let repo: real::MockRepo<u8> = repo;
    assert_eq!((driver.read(), repo.get()), (Err("off".into()), 1));
}

#[test]
fn the_types_own_name_means_the_mock_and_its_projections_the_real_type() {
    let level =
        Level::<u8>::build(|c| c.with_returns(Level::<bool>::build(|c| c.error_returns('x'))));
    assert_eq!(level.with(true).error(), 'x');
    assert!(Level::<u8>::NONE.is_none());
}

#[test]
fn a_module_is_doubled_through_self_beside_a_trait_of_its_name() {
    let set_up_module = |c: real::mock_clock::ClockMockConfig| c.now_returns(1).zone_returns(2);
    let _scope = clock::statics(set_up_module);
    let mock = real::MockClock::build(|c: real::ClockMockConfig| c.now_returns(3));
    assert_eq!((clock::now(), zone(), real::Clock::now(&mock)), (1, 2, 3));
}

#[async_trait::async_trait]
trait Ping {
    type Reply;
    const PORT: u16;
    async fn ping(&self, other: Self) -> Self::Reply;
}

struct Peer<T>(T);

#[mock]
#[async_trait::async_trait]
impl<T: Send + Sync> Ping for Peer<T> {
    type Reply = bool;
    const PORT: u16 = 7;
    async fn ping(&self, _other: Peer<T>) -> bool {
        false
    }
}

#[test]
fn a_traits_impl_gives_a_mock_of_its_type() {
    let peer = MockPeer::<u8>::build(|c| c.ping_returns(true));
    assert_eq!(
        (block_on(peer.ping(peer.clone())), MockPeer::<u8>::PORT),
        (true, 7)
    );
    assert!(!block_on(Peer(1).ping(Peer(2))));
}

#[mock]
trait Named {
    fn name(&self) -> &str;
}

#[mock(
    #[async_trait::async_trait]
    impl Ping { type Reply = u8; const PORT: u16 = 1; async fn ping(&self, other: Self) -> u8; }
    #[cfg(any())]
    impl Missing { fn missing(&self); }
    impl<'a> IntoIterator for &'a MockHost {
        type Item = &'a u8;
        type IntoIter = std::slice::Iter<'a, u8>;
        fn into_iter(self) -> Self::IntoIter;
    },
    impl futures::Stream { type Item = char; }
)]
trait Host {}

mocks! {
    MockSocket;
    impl Named;
    impl Named for &mut MockSocket;
    impl Iterator { type Item = u8; }
}

#[test]
fn the_option_impl_takes_what_mocks_takes() {
    let mut host = MockHost::build(|c| {
        c.ping_returns(1)
            .into_iter_returns([2].iter())
            .poll_next_returns(Some('a').into())
    });
    let _: &dyn Host = &host;
    assert_eq!(
        (block_on(host.ping(host.clone())), Vec::from_iter(&host)),
        (1, vec![&2])
    );
    assert_eq!(block_on(host.next()), Some('a'));
}

#[test]
fn a_trait_can_be_implemented_for_the_mock_and_for_a_reference() {
    let name = |named: &dyn Named| named.name().to_owned();
    let mut socket = MockSocket::build(|c| {
        c.name_returns("own")
            .named_name_returns("borrowed")
            .next_returns(Some(1))
    });
    assert_eq!([name(&socket), name(&&mut socket)], ["own", "borrowed"]);
    assert_eq!(socket.next(), Some(1));
}

mod names_from_std {
    use minimock::mock;

    #[mock]
    trait Iterator {
        fn advance(&self) -> u8;
    }
    #[mock]
    trait Future {
        fn year(&self) -> u8;
    }
    #[mock]
    trait Default {
        fn fallback(&self) -> u8;
    }
    #[mock]
    trait Any {
        fn pick(&self) -> u8;
    }
    #[mock]
    trait Cursor: Iterator + Future + Default + Any {}

    #[mock]
    trait Hash {
        fn digest(&self) -> u8;
    }
    #[mock]
    trait Block: Hash {}

    #[test]
    fn a_mocked_supertrait_may_have_the_name_of_a_derive_macro() {
        assert_eq!(MockBlock::build(|c| c.digest_returns(5)).digest(), 5);
    }

    #[test]
    fn a_mocked_supertrait_may_have_the_name_of_one_from_std() {
        let cursor = MockCursor::build(|c| {
            c.advance_returns(1)
                .year_returns(2)
                .fallback_returns(3)
                .pick_returns(4)
        });
        let cursor: &dyn Cursor = &cursor;
        assert_eq!(
            [
                cursor.advance(),
                cursor.year(),
                cursor.fallback(),
                cursor.pick()
            ],
            [1, 2, 3, 4]
        );
    }
}
