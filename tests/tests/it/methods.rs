use std::cell::Cell;
use std::io;
use std::iter::{repeat, repeat_n};
use std::rc::Rc;
use std::task::Poll;

use minimock::mock;
use pretty_assertions::assert_eq;

use crate::support::*;

#[derive(Debug, PartialEq)]
struct Ticket(u32);

#[derive(Debug, PartialEq, Clone)]
struct SearchResult(u32);

type Outcome = Result<u32, String>;

#[mock]
trait Shop {
    fn add(&self, a: i32, b: i32) -> i32;
    fn log(&self, line: &str);
    fn fill(&self, buf: &mut [u8]) -> usize;
    fn ticket(&self) -> Ticket;
    fn find(&self) -> Option<Ticket>;
    fn read(&self) -> io::Result<String>;
    fn open(&self) -> Result<Ticket, String>;
    fn maybe(&self) -> anyhow::Result<Option<Ticket>>;
    fn poll(&self) -> Poll<io::Result<u8>>;
    fn shared(&self) -> Rc<u32>;
    fn boxed(&self) -> Result<u32, Box<dyn std::error::Error>>;
    fn search(&self) -> SearchResult;
    #[mock(result)]
    fn outcome(&self) -> Outcome;
    fn double(&self, n: i32) -> i32 {
        self.add(n, n)
    }
    fn describe(&self, (a, b): (u8, u8), mut name: String) -> String {
        name.push('!');
        format!("{name} {a} {b}")
    }
}

#[test]
fn a_value_is_returned_on_every_call() {
    let shop = MockShop::build(|c| c.add_returns(3));
    assert_eq!([shop.add(1, 1), shop.add(2, 2)], [3, 3]);
}

#[test]
fn the_last_set_up_wins_and_reaches_all_clones() {
    let shop = MockShop::build(|c| c.add_returns(1).add_call(|a, b| a + b));
    let handed_over: Box<dyn Shop> = Box::new(shop.clone());
    assert_eq!(handed_over.add(2, 3), 5);
    shop.config().add_returns(9);
    assert_eq!(handed_over.add(2, 3), 9);
}

#[test]
fn presets_statements_and_loops_all_set_up() {
    fn quiet(c: ShopMockConfig) -> ShopMockConfig {
        c.log_noop()
    }
    let shop = MockShop::build(|c| {
        let c = quiet(c);
        for n in 0..3 {
            c.add_when(move |a, _| *a == n).returns(n * 10);
        }
    });
    shop.log("x");
    assert_eq!(shop.add(2, 0), 20);
    assert_eq!(MockShop::build(quiet).calls().log, 0);
}

#[test]
fn a_default_mock_has_nothing_set_up() {
    assert_not_mocked("log", "Shop", || MockShop::default().log("x"));
}

#[test]
fn a_mock_has_the_promised_traits() {
    fn check<T: Clone + Default + std::fmt::Debug + Send + Sync + Unpin>(mock: &T) -> String {
        format!("{mock:?}")
    }
    let shop = MockShop::default();
    assert_eq!(check(&shop), "MockShop");
    assert!(std::panic::catch_unwind(|| shop.add(1, 2)).is_err());
    assert!(std::panic::catch_unwind(move || shop.add(1, 2)).is_err());
}

#[test]
fn a_value_without_clone_is_handed_out_once() {
    let shop = MockShop::build(|c| c.ticket_returns(Ticket(1)));
    assert_eq!(shop.ticket(), Ticket(1));
    assert_has(
        &panic_of(|| shop.ticket()),
        &["once", "ticket_call", "ticket_returns_seq"],
    );
}

#[test]
fn each_side_of_a_result_repeats_if_it_is_clone() {
    let shop = MockShop::build(|c| {
        c.read_returns(Ok("a".into()))
            .open_throws("no".into())
            .find_returns(None)
            .maybe_returns(Ok(None))
    });
    shop.config().poll_returns(Poll::Ready(Ok(1)));
    for _ in 0..2 {
        assert_eq!(shop.read().unwrap(), "a");
        assert_eq!(shop.open(), Err("no".into()));
        assert_eq!(shop.find(), None);
        assert_eq!(shop.maybe().unwrap(), None);
        assert!(matches!(shop.poll(), Poll::Ready(Ok(1))));
    }
    shop.config().read_throws(io::Error::other("disk"));
    assert_eq!(shop.read().unwrap_err().to_string(), "disk");
    assert_has(&panic_of(|| shop.read()), &["once"]);
}

#[test]
fn a_value_that_is_not_send_stays_on_its_thread() {
    let shop = MockShop::build(|c| c.shared_returns(Rc::new(4)).boxed_returns(Ok(1)));
    assert_eq!(*shop.shared() + *shop.shared(), 8);
    let (message, sendable_side) = std::thread::scope(|s| {
        s.spawn(|| (panic_of(|| shop.shared()), shop.boxed().ok()))
            .join()
            .unwrap()
    });
    assert_has(&message, &["'shared' in 'Shop'", "another thread", "Send"]);
    assert_eq!(sendable_side, Some(1));
    assert_has(&panic_of(|| shop.verify()), &["another thread"]);
}

#[test]
fn a_sequence_is_lazy_and_says_how_long_it_was() {
    let shop = MockShop::build(|c| {
        c.add_returns_seq(repeat_n(1, 2).chain(repeat(7)))
            .ticket_returns_seq([Ticket(1), Ticket(2)])
    });
    assert_eq!([0; 4].map(|_| shop.add(0, 0)), [1, 1, 7, 7]);
    assert_eq!([shop.ticket(), shop.ticket()], [Ticket(1), Ticket(2)]);
    assert_has(&panic_of(|| shop.ticket()), &["2 values"]);
}

#[test]
fn a_closure_keeps_state_and_writes_through_arguments() {
    let mut next = 0;
    let shop = MockShop::build(|c| {
        c.fill_call(move |buf| {
            next += 1;
            buf.fill(next);
            buf.len()
        })
    });
    let mut buf = [0; 2];
    assert_eq!(
        (shop.fill(&mut buf), shop.fill(&mut buf), buf),
        (2, 2, [2, 2])
    );
}

#[test]
fn not_mocked_raises_the_panic_of_the_running_call() {
    let inner = MockShop::build(|c| c.add_call(|a, b| a + b));
    let shop = MockShop::build(|c| {
        c.add_call(move |a, b| {
            if inner.add(a, b) == 2 {
                2
            } else {
                minimock::not_mocked()
            }
        })
    });
    assert_eq!(shop.add(1, 1), 2);
    assert_has(
        &panic_of(|| shop.add(5, 6)),
        &[
            "The method 'add' in 'Shop' is not explicitly mocked.",
            "add(5, 6)",
        ],
    );
    assert_has(&panic_of(|| minimock::not_mocked()), &["only inside"]);
}

#[test]
fn throws_is_an_error_for_a_result_and_else_a_panic() {
    let shop = MockShop::build(|c| {
        c.outcome_throws("bad".into())
            .add_throws(format_args!("boom {}", 1))
            .search_returns(SearchResult(1))
    });
    assert_eq!(shop.outcome(), Err("bad".into()));
    assert_eq!(panic_of(|| shop.add(1, 1)), "boom 1");
    assert_eq!(shop.search(), SearchResult(1));
    shop.verify();
}

#[test]
fn a_provided_method_is_strict_until_its_body_is_asked_for() {
    let shop = MockShop::build(|c| c.add_call(|a, b| a + b));
    assert_not_mocked("double", "Shop", || shop.double(2));
    shop.config().double_default_impl();
    assert_eq!(shop.double(2), 4);
    assert_eq!(shop.history(), ["double(2)", "double(2)", "add(2, 2)"]);
}

#[test]
fn default_impls_gives_way_to_any_other_set_up() {
    let shop = MockShop::build(|c| c.double_returns(0).default_impls());
    assert_eq!(
        (shop.double(2), shop.describe((1, 2), "a".into())),
        (0, "a! 1 2".into())
    );
    assert_not_mocked("add", "Shop", || shop.add(1, 1));
}

#[mock(local, name = FakeCounter)]
trait Counter {
    fn next(&self) -> Rc<u32>;
    #[mock(name = bump)]
    fn increment(&self, by: u32);
    #[mock(skip)]
    fn skipped(&self) -> u8;
    #[mock(skip)]
    fn kept(&self) -> u8 {
        8
    }
    #[mock(with = parse)]
    fn parse<T: std::str::FromStr>(&self, text: &str) -> Option<T>;
}

fn parse<T: std::str::FromStr>(_: &FakeCounter, text: &str) -> Option<T> {
    text.parse().ok()
}

#[test]
fn local_mocks_take_closures_and_iterators_that_are_not_send() {
    let total = Rc::new(Cell::new(0));
    let seen = total.clone();
    let counter = FakeCounter::build(|c| {
        c.bump_call(move |by| seen.set(by))
            .next_returns_seq([Rc::new(1)])
    });
    counter.increment(5);
    assert_eq!(
        (total.get(), *counter.next(), counter.calls().increment),
        (5, 1, 1)
    );
}

#[test]
fn skip_and_with_take_a_member_out_of_the_config() {
    let counter = FakeCounter::default();
    assert_eq!((counter.kept(), counter.parse::<u8>("7")), (8, Some(7)));
    assert_has(
        &panic_of(|| counter.skipped()),
        &["not explicitly mocked", "skip"],
    );
    assert_eq!(counter.history(), ["parse(\"7\")", "skipped()"]);
}

#[mock]
#[allow(clippy::too_many_arguments, clippy::missing_safety_doc)]
unsafe trait Shapes {
    fn by_value(self) -> u8;
    fn boxed(self: Box<Self>) -> u8;
    fn counted(self: Rc<Self>) -> u8;
    fn atomic(self: std::sync::Arc<Self>) -> u8;
    fn pinned(self: std::pin::Pin<&mut Self>) -> u8;
    fn merge(&self, other: &Self) -> Self;
    unsafe fn raw(&self, pointer: *const u8) -> *const u8;
    extern "C" fn foreign(&self) -> u8;
    fn stop(&self) -> !;
    fn r#move(&self, r#type: u8) -> u8;
    fn many(
        &self,
        a: u8,
        b: &str,
        c: u8,
        d: u8,
        e: u8,
        f: &mut u8,
        g: u8,
        h: u8,
        i: u8,
        j: u8,
        k: u8,
        l: u8,
        m: u8,
        n: u8,
    ) -> u8;
    #[expect(dead_code)]
    fn ordered(&self) -> u8
    where
        Self: Ord;
}

#[test]
fn any_receiver_works() {
    let shapes = MockShapes::build(|c| {
        c.by_value_returns(1)
            .boxed_returns(2)
            .counted_returns(3)
            .atomic_returns(4)
            .pinned_returns(5)
    });
    let new = || shapes.clone();
    let answers = [
        new().by_value(),
        Box::new(new()).boxed(),
        Rc::new(new()).counted(),
        std::sync::Arc::new(new()).atomic(),
        std::pin::pin!(new()).pinned(),
    ];
    assert_eq!(answers, [1, 2, 3, 4, 5]);
}

#[test]
fn unusual_signatures_are_set_up_as_usual() {
    let shapes = MockShapes::build(|c| {
        c.merge_call(|other| other.clone())
            .raw_call(|pointer| pointer)
            .foreign_returns(6)
            .stop_throws("stopped")
            .move_returns(7)
            .many_call(|a, b, _, _, _, f, _, _, _, _, _, _, _, n| {
                a + std::mem::take(f) + n + b.len() as u8
            })
            .many_when(|a, _, _, _, _, _, _, _, _, _, _, _, _, _| *a == 0)
            .returns(0)
    });
    assert_eq!(MockShapes::build(|c| c.move_returns(1)).r#move(0), 1);
    assert_eq!(shapes.merge(&shapes).r#move(0), 7);
    assert!(unsafe { shapes.raw(std::ptr::null()) }.is_null());
    assert_eq!((shapes.foreign(), shapes.calls().r#move), (6, 1));
    assert_eq!(panic_of(|| shapes.stop()), "stopped");
    assert_eq!(
        [0, 1].map(|a| shapes.many(a, "ab", 0, 0, 0, &mut 3, 0, 0, 0, 0, 0, 0, 0, 4)),
        [0, 10]
    );
}
