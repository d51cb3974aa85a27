//! `#[fixture]` and `#[double]`.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use minimock::{args, fixture, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

mod ports {
    use minimock::mock;

    #[mock]
    pub trait Orders {
        fn save(&self, id: u8);
    }

    #[mock]
    #[async_trait::async_trait]
    pub trait Mail: Send + Sync {
        async fn send(&self, to: &str) -> Result<(), String>;
    }

    #[mock(type Reading = u8)]
    pub trait Gauge {
        type Reading;
        fn read(&self) -> Self::Reading;
    }

    #[mock]
    pub trait Clock {
        fn now(&self) -> u64;
    }

    #[mock(name = FakeRepo)]
    pub trait Repo<T> {
        type Id;
        fn find(&self, id: Self::Id) -> Option<T>;
    }

    #[mock]
    pub trait Alarm: Clock {
        fn ring(&mut self);
    }

    #[mock]
    pub trait Queue {
        type Error;
        async fn pop(&self) -> Result<u8, Self::Error>;
    }

    pub trait Unmocked {
        fn id(&self) -> u8;
    }

    impl Unmocked for u8 {
        fn id(&self) -> u8 {
            *self
        }
    }

    #[mock]
    pub trait Tagged: Unmocked {
        fn tag(&self) -> char;
    }

    impl Unmocked for MockTagged {
        fn id(&self) -> u8 {
            0
        }
    }
}

use ports::{Alarm, Clock, Orders, Repo, Unmocked};

mod shop {
    use std::sync::Arc;

    use super::ports::{Clock, Mail, Orders};

    pub struct Checkout<C> {
        orders: Arc<dyn Orders>,
        mail: Box<dyn Mail + Send>,
        clock: C,
        pub retries: u32,
    }

    #[cfg_attr(test, minimock::fixture(values(retries = 1)))]
    impl<C: Clock> Checkout<C> {
        pub fn new(
            orders: Arc<dyn Orders>,
            mail: Box<dyn Mail + Send>,
            clock: C,
            retries: u32,
        ) -> Self {
            Checkout {
                orders,
                mail,
                clock,
                retries,
            }
        }

        pub fn place(&self, id: u8) {
            self.orders.save(id);
            futures::executor::block_on(self.mail.send("ann")).unwrap();
        }

        pub fn time(&self) -> u64 {
            self.clock.now()
        }
    }
}

use shop::CheckoutFixture;

#[test]
fn a_test_names_only_what_it_cares_about() {
    let f = CheckoutFixture::build(|f| {
        f.orders(|c| c.save_noop().times(1))
            .mail(|c| c.send_returns(Ok(())))
            .retries(3)
    });
    f.subject.place(7);
    assert_eq!((f.mail.calls().send, f.subject.retries), (1, 3));
    assert_eq!(f.timeline(), ["orders.save(7)", r#"mail.send("ann")"#]);
    f.verify();
    let CheckoutFixture { subject, clock, .. } = CheckoutFixture::build(|_| ());
    clock.config().now_returns(5);
    assert_eq!((subject.time(), subject.retries), (5, 1));
}

#[test]
fn a_miss_names_the_parameter_and_gives_the_line_in_the_fixtures_form() {
    let f = CheckoutFixture::build(|f| f.mail(|c| c.send_when(args!("bob")).returns(Ok(()))));
    assert_has(
        &panic_of(|| f.subject.place(7)),
        &[
            "the `orders` of CheckoutFixture",
            "add:     .orders(|c| c.save_noop())",
        ],
    );
    f.orders.config().save_noop();
    assert_has(
        &panic_of(|| f.subject.place(7)),
        &["add:     .mail(|c| c.send_when("],
    );
    assert_has(
        &panic_of(|| f.verify()),
        &[
            "the `orders` of",
            "the `mail` of",
            "send (",
            "was never used",
        ],
    );
}

/// The same tests, for a subject before and after it gains a dependency.
macro_rules! unchanged_tests {
    () => {
        #[test]
        fn the_order_is_saved() {
            let f =
                TillFixture::build(|f| f.orders(|c| c.save_when(minimock::args!(7)).noop().once()));
            f.subject.orders.save(7);
            assert_eq!(f.timeline(), ["orders.save(7)"]);
        }
    };
}

mod before {
    use super::{Orders, fixture};

    #[fixture]
    struct Till {
        orders: Box<dyn Orders>,
    }

    unchanged_tests!();
}

mod after {
    use super::{Clock, Orders, fixture};

    #[fixture]
    struct Till {
        _clock: Box<dyn Clock>,
        orders: Box<dyn Orders>,
    }

    unchanged_tests!();
}

#[fixture]
#[derive(Clone)]
struct AppState<'a> {
    users: Arc<dyn Repo<String, Id = u8> + 'a>,
    primary: Arc<Mutex<dyn Alarm + Send>>,
    backup: Rc<RefCell<Box<dyn Alarm>>>,
    shared: Arc<tokio::sync::RwLock<dyn Clock + Send + Sync>>,
    borrowed: &'a dyn Clock,
    tagged: &'a dyn ports::Tagged,
    name: &'a str,
    #[cfg(any())]
    absent: u8,
    marker: PhantomData<u8>,
}

#[test]
fn dependencies_are_found_inside_pointers_and_locks() {
    let f = AppStateFixture::build(|f| {
        f.users(|c| c.find_returns(Some("ann".into())))
            .primary(|c| c.ring_noop())
            .backup(|c| c.now_returns(1));
        f.shared(|c| c.now_returns(2))
            .borrowed(|c| c.now_returns(3))
            .tagged(|c| c.tag_returns('t'))
            .name("app")
    });
    let state = f.subject.clone();
    state.primary.lock().unwrap().ring();
    assert_eq!(
        [
            state.backup.borrow().now(),
            state.shared.blocking_read().now(),
            state.borrowed.now()
        ],
        [1, 2, 3]
    );
    assert_eq!(
        (state.users.find(1), state.name, state.tagged.tag()),
        (Some("ann".into()), "app", 't')
    );
    assert_eq!((f.primary.calls().ring, f.backup.calls().ring), (1, 0));
}

#[test]
fn a_count_is_checked_on_drop_for_a_borrowed_dependency_too() {
    let f = AppStateFixture::build(|f| f.name("app").borrowed(|c| c.now_returns(3).once()));
    assert_has(
        &panic_of(|| drop(f)),
        &[
            "The method 'now' in 'Clock' was called too seldom.",
            "the `borrowed` of",
        ],
    );
}

struct Worker<S, R, T> {
    store: S,
    repo: R,
    first: u8,
    marker: PhantomData<T>,
}

#[fixture(constructor = open, name = OpenWorker, type T = char, type Error = String)]
impl<S, R: Repo<T, Id = u8>, T> Worker<S, R, T>
where
    S: Clone + Orders + Clock + std::fmt::Display,
{
    async fn open<Q: ports::Queue>(
        store: S,
        repo: R,
        queue: &mut Q,
        label: impl Into<String>,
    ) -> Result<Arc<Self>, Q::Error> {
        assert_eq!(label.into(), "worker");
        Ok(Arc::new(Worker {
            store,
            repo,
            first: queue.pop().await?,
            marker: PhantomData,
        }))
    }
}

#[tokio::test]
async fn a_constructor_may_be_async_fail_and_call_its_dependencies() {
    let build = |popped: Result<u8, String>| {
        OpenWorker::build(|f| {
            f.queue(|c| c.pop_returns(popped))
                .repo(|c| c.find_returns(Some('x')))
                .label("worker".into());
            f.store(|c| c.save_noop()).store(|c| c.now_returns(2))
        })
    };
    let worker = build(Ok(1)).await.subject.unwrap();
    worker.store.save(1);
    assert_eq!(
        (worker.first, worker.store.now(), worker.repo.find(1)),
        (1, 2, Some('x'))
    );
    assert_eq!(
        build(Err("empty".into())).await.subject.err(),
        Some("empty".into())
    );
}

use ports::Gauge;

#[fixture]
struct Panel<G: Gauge> {
    gauge: G,
}

#[test]
fn a_type_that_the_mock_fixes_needs_no_binding() {
    assert_eq!(
        PanelFixture::build(|f| f.gauge(|c| c.read_returns(7)))
            .subject
            .gauge
            .read(),
        7
    );
}

struct Awkward(u64);

#[fixture]
impl Awkward {
    fn new(
        subject: impl Clock,
        verify: &impl Alarm,
        timeline: Box<dyn Clock>,
        build: u64,
        r#type: Box<dyn Unmocked>,
    ) -> Self {
        Awkward(subject.now() + verify.now() + timeline.now() + build + u64::from(r#type.id()))
    }
}

#[test]
fn a_parameter_may_have_a_name_of_the_fixtures() {
    let f = AwkwardFixture::build(|f| {
        f.subject(|c| c.now_returns(1))
            .verify(|c| c.now_returns(2))
            .timeline(|c| c.now_returns(4))
            .build(8)
            .r#type(Box::new(16))
    });
    assert_eq!(
        (
            f.subject.0,
            f.subject_mock.calls().now,
            f.verify.calls().now
        ),
        (31, 1, 1)
    );
    assert_eq!(
        f.timeline(),
        ["subject.now()", "verify.now()", "timeline.now()"]
    );
    f.verify();
}

#[test]
fn a_value_that_is_given_nowhere_says_the_ways_on() {
    let message = panic_of(|| AwkwardFixture::build(|_| ()));
    assert_has(
        &message,
        &[
            "The value 'build' of AwkwardFixture is not given.",
            ".build(/* u64 */)",
            "values(build = ",
        ],
    );
    assert_has(
        &message,
        &[
            ".r#type(/* Box<dyn Unmocked> */)",
            "put `#[mock]` on the trait `Unmocked`",
        ],
    );
}

#[allow(dead_code)]
mod http {
    pub struct Client;

    #[minimock::mock]
    impl Client {
        pub fn get(&self) -> u16 {
            200
        }
    }

    #[minimock::mock]
    pub mod dns {
        pub fn lookup() -> u8 {
            0
        }
    }
}

#[cfg_attr(test, minimock::double)]
use http::{Client, Client as Agent, dns};

type SharedOrders = Arc<Mutex<dyn Orders>>;

#[fixture(mocks(client = Agent, orders = ports::MockOrders))]
struct Crawler {
    client: Arc<Client>,
    orders: SharedOrders,
    catalogue: Box<dyn minimock_tests::Catalogue>,
}

#[test]
fn double_swaps_in_the_mock_and_mocks_names_it_for_the_fixture() {
    let _scope = dns::statics(|c| c.lookup_returns(1));
    let f = CrawlerFixture::build(|f| {
        f.client(|c| c.get_returns(404))
            .orders(|c| c.save_noop())
            .catalogue(|c| c.shelves_returns(2))
    });
    f.subject.orders.lock().unwrap().save(dns::lookup());
    assert_eq!(
        (f.subject.client.get(), f.subject.catalogue.shelves()),
        (404, 2)
    );
    assert_eq!(
        f.timeline(),
        ["orders.save(1)", "client.get()", "catalogue.shelves()"]
    );
}

#[test]
fn a_fixture_and_its_traits_can_stand_in_a_function() {
    #[mock]
    trait Dice {
        fn roll(&self) -> u8;
    }

    #[fixture]
    struct Game<D: Dice, const N: usize = 2> {
        dice: D,
    }

    assert_eq!(
        GameFixture::build(|f| f.dice(|c| c.roll_returns(4)))
            .subject
            .dice
            .roll(),
        4
    );
}
