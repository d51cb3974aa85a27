//! Most of these mocks are unused, and none may cause a warning.

#![forbid(unsafe_code)]
#![deny(
    warnings,
    missing_docs,
    missing_debug_implementations,
    unreachable_pub,
    unused,
    rust_2018_idioms
)]
#![deny(
    unused_qualifications,
    unused_results,
    trivial_casts,
    clippy::pedantic,
    clippy::nursery
)]

use minimock::{mock, mocks};

/// A supertrait.
#[mock]
pub trait Fallible {
    /// What goes wrong.
    type Error: std::fmt::Debug;
}

/// Has every kind of member.
#[mock(spy, loose)]
#[async_trait::async_trait]
pub trait Everything<T: Send + Sync>: Fallible + Send + Sync + std::fmt::Display {
    /// A constant.
    const SIZE: usize;
    /// A getter.
    fn name(&self) -> &str;
    /// A setter.
    fn set_name(&mut self, name: impl Into<String>);
    /// An indexer.
    #[mock(indexer)]
    fn item(&self, key: &str) -> Option<T>;
    /// An event.
    #[mock(event)]
    fn on_change(&self, handler: Box<dyn Fn(u8) + Send>);
    /// An async method.
    async fn load(&self, value: &T) -> Result<u8, Self::Error>;
    /// A generic method.
    fn get<U: 'static>(&self, show: impl std::fmt::Display) -> U;
    /// A static.
    fn create() -> u8;
    /// One that never returns.
    fn stop(&self) -> !;
    /// A provided method.
    #[deprecated]
    fn all(&self) -> impl Iterator<Item = u8> {
        std::iter::empty()
    }
}

#[mock]
trait Private {
    fn get(&self, time: std::time::Duration) -> u8;
    fn twice(&self) -> u8 {
        self.get(std::time::Duration::ZERO) * 2
    }
}

/// A type with a mock.
#[derive(Debug)]
pub struct Client;

#[mock]
impl Client {
    /// Uses the private trait.
    #[must_use]
    pub fn total(&self) -> u8 {
        MockPrivate::build(|c| c.get_returns(1).default_impls()).twice()
    }
}

/// A module with a mock.
#[mock(spy)]
pub mod clock {
    /// The time.
    #[must_use]
    pub const fn now() -> u64 {
        0
    }
}

/// Has a fixture.
#[minimock::fixture(values(retries = 1))]
#[derive(Debug)]
pub struct Service<'a, W: Watched> {
    /// A dependency.
    pub first: W,
    /// A borrowed one.
    pub second: &'a dyn Watched,
    /// A value.
    pub retries: u8,
}

/// Can be a trait object.
#[mock]
pub trait Watched: std::fmt::Debug {
    /// A method.
    fn get(&self, id: u8) -> u8;
}

mocks! {
    pub MockWriter;
    impl std::fmt::Write { fn write_str(&mut self, s: &str) -> std::fmt::Result; }
}

#[test]
fn the_mocks_work_all_the_same() {
    assert_eq!(Client.total(), 2);
    let fixture =
        ServiceFixture::build(|f| f.first(|c| c.get_when(minimock::args!(1)).returns(2).once()));
    assert_eq!(fixture.subject.first.get(1), 2);
}

/// Generated code may not `allow` a lint that is forbidden around it.
#[forbid(
    missing_docs,
    dead_code,
    deprecated,
    non_snake_case,
    unused_imports,
    unused_mut,
    unreachable_pub
)]
#[forbid(
    unreachable_code,
    unused_qualifications,
    non_upper_case_globals,
    private_interfaces,
    non_local_definitions
)]
pub mod forbidding {
    /// A trait with a supertrait and a default body.
    #[minimock::mock]
    pub trait Timer: crate::Fallible {
        /// A provided method.
        fn elapsed(&self, _unit: &str) -> u64 {
            0
        }
    }

    /// A module.
    #[minimock::mock]
    pub mod clock {
        /// A function.
        pub const fn sleep(_: u64) {}
    }

    /// A subject.
    #[minimock::fixture(type Error = String)]
    #[derive(Debug)]
    pub struct Job<T: Timer> {
        /// A dependency.
        pub timer: T,
    }

    /// A rule.
    #[must_use]
    pub fn timer() -> MockTimer<String> {
        MockTimer::build(|c| c.elapsed_when(minimock::args!("s")).returns(1))
    }

    /// A function that is mocked in place.
    #[minimock::mock]
    #[must_use]
    pub fn first(_: u8, (first, _): (u8, u8), mut count: u8) -> u8 {
        count += first;
        count
    }

    /// Rules whose entries check nothing, or cannot fail.
    pub fn scope() -> minimock::Scope<FirstFnMockConfig> {
        mock_first(|c| {
            c.first_when(minimock::args!(_, like!((_, 1)), like!(1 | _)))
                .real()
                .first_when(minimock::args!(_, _, _))
                .returns(1)
        })
    }
}
