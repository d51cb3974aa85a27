//! `m_never`, `m_call_once`, `m_returns_self`, `checkpoint`, `on_all_threads`, and waiting for a
//! capture.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use futures::executor::block_on;
use minimock::{Capture, Order, args, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock]
trait Pool {
    fn take(&self, id: u8) -> Counted;
    async fn name(&self) -> &str;
    fn size() -> u8;
}

const TOO_OFTEN: &str = "The method 'take' in 'Pool' was called too often.";

#[test]
fn never_needs_no_answer() {
    for rule in [false, true] {
        let pool = MockPool::build(|c| {
            if rule {
                c.take_when(args!(1)).never()
            } else {
                c.take_never()
            }
        });
        assert_eq!(first_line(|| pool.take(1)), TOO_OFTEN);
        assert_eq!(first_line(|| drop(pool)), TOO_OFTEN);
    }
}

#[test]
fn call_once_gives_away_what_it_captures_and_allows_one_call() {
    let drops = Drops::default();
    let (first, second) = (drops.value(), drops.value());
    let pool = MockPool::build(|c| {
        c.take_call_once(|_| first)
            .take_when(args!(7))
            .call_once(|_| second)
    });
    drop((pool.take(1), pool.take(7)));
    assert_eq!(drops.count(), 2);
    assert_eq!(first_line(|| pool.take(1)), TOO_OFTEN);
    assert_eq!(first_line(|| drop(pool)), TOO_OFTEN);
}

#[test]
fn call_once_answers_async_methods_and_references() {
    let name = "ann".to_owned();
    assert_eq!(
        block_on(MockPool::build(|c| c.name_call_once(|| name)).name()),
        "ann"
    );
}

#[test]
fn call_once_is_optional_until_a_count_or_an_order_demands_it() {
    let set_up = |c: PoolMockConfig| c.name_call_once(|| "ann");
    drop(MockPool::build(set_up));
    assert_has(
        &first_line(|| drop(MockPool::build(|c| set_up(c).once()))),
        &["too seldom"],
    );
    assert_has(
        &first_line(|| drop(MockPool::build(|c| set_up(c).in_order(&Order::new())))),
        &["too seldom"],
    );
    assert_has(
        &first_line(|| MockPool::build(|c| set_up(c).times(1..))),
        &["allows more than one call"],
    );
}

#[mock]
trait Request: Sized {
    fn header(self, name: &str) -> Self;
    fn retry(&mut self) -> &mut Self;
    fn view(&self) -> Option<&Self>;
    async fn boxed(&self) -> Result<Box<Self>, String>;
    #[expect(dead_code, reason = "the test is about its missing call")]
    fn send(self);
}

#[test]
fn returns_self_gives_the_mock_in_each_form_and_makes_no_cycle() {
    let request = MockRequest::build(|c| {
        c.header_when(args!("a"))
            .returns_self()
            .retry_returns_self()
            .view_returns_self()
            .boxed_returns_self()
    });
    request.config().send_noop().once();
    let boxed = block_on(request.header("a").retry().view().unwrap().boxed()).unwrap();
    assert_eq!(
        boxed.history(),
        [r#"header("a")"#, "retry()", "view()", "boxed()"]
    );
    assert_eq!(
        first_line(|| drop(boxed)),
        "The method 'send' in 'Request' was called too seldom."
    );
}

#[test]
fn a_checkpoint_checks_and_then_removes_every_setup() {
    let scope = MockPool::statics(|c| c.size_returns(1).once());
    assert_eq!(MockPool::size(), 1);
    scope.config().checkpoint().size_returns(2).once();
    assert_has(&first_line(|| scope.config().checkpoint()), &["too seldom"]);
    assert_not_mocked("size", "Pool", MockPool::size);
    assert_not_mocked("size", "Pool", || scope.config().checkpoint());
    assert_eq!((scope.calls().size, scope.history().len()), (2, 2));
}

#[test]
fn scopes_on_all_threads_nest_and_yield_to_a_threads_own_scope() {
    let on_worker = || thread::spawn(MockPool::size).join().unwrap();
    let _outer = MockPool::statics(|c| c.size_returns(1)).on_all_threads();
    let inner = MockPool::statics(|c| c.size_returns(2)).on_all_threads();
    assert_eq!(on_worker(), 2);
    drop(inner);
    assert_eq!(on_worker(), 1);
    let own = thread::spawn(|| (MockPool::statics(|c| c.size_returns(3)), MockPool::size()).1);
    assert_eq!(own.join().unwrap(), 3);
}

#[test]
fn threads_take_turns_with_such_scopes_even_after_a_panic() {
    let rounds = |size: u8| {
        move || {
            for _ in 0..50 {
                let answer = panic_of(|| {
                    let _scope = MockPool::statics(|c| c.size_returns(size)).on_all_threads();
                    panic!("{}", thread::spawn(MockPool::size).join().unwrap())
                });
                assert_eq!(answer, size.to_string());
            }
        }
    };
    for worker in [thread::spawn(rounds(1)), thread::spawn(rounds(2))] {
        worker.join().unwrap();
    }
}

#[mock]
trait Bus: Send {
    fn publish(&self, n: u8);
    fn sender(&self) -> mpsc::Sender<u8>;
}

#[test]
fn a_test_can_wait_for_a_captured_value() {
    let seen = Capture::new();
    let bus = MockBus::build(|c| c.publish_noop().publish_capture(&seen, |n| *n));
    assert_eq!(seen.recv_timeout(Duration::from_millis(1)), None);
    thread::spawn(move || (1..=2).for_each(|n| bus.publish(n)));
    assert_eq!(block_on(seen.recv()), 1);
    assert_eq!(seen.recv_timeout(Duration::from_secs(60)), Some(2));
}

#[test]
fn the_last_allowed_call_gets_the_value_itself() {
    let (sender, receiver) = mpsc::channel();
    let bus = MockBus::build(|c| c.sender_returns(sender).times(2));
    drop(bus.sender());
    assert_eq!(receiver.try_recv(), Err(mpsc::TryRecvError::Empty));
    drop(bus.sender());
    assert_eq!(receiver.try_recv(), Err(mpsc::TryRecvError::Disconnected));
}

#[mock(manual(Clone, Bus))]
trait Panel: Bus {
    #[mock(local)]
    fn width(&self, unit: &str) -> usize;
}

impl Clone for MockPanel {
    fn clone(&self) -> Self {
        MockPanel::build(|c| c.width_returns(0))
    }
}

impl Bus for MockPanel {
    fn publish(&self, _: u8) {}

    fn sender(&self) -> mpsc::Sender<u8> {
        mpsc::channel().0
    }
}

#[test]
fn a_local_setup_ties_only_its_own_closure_to_the_thread() {
    let [first, second, third] = [1, 2, 3].map(std::rc::Rc::new);
    let panel = MockPanel::build(|c| {
        c.width_call_local(move |unit| *first + unit.len());
        c.width_when_local(move |unit| unit.len() == *second)
            .call_once_local(move |_| *third);
        c.width_when(args!("sent")).call(|_| 9).times(..)
    });
    assert_eq!([panel.width("abc"), panel.width("ab")], [4, 3]);
    panel
        .config()
        .checkpoint()
        .width_when(args!("sent"))
        .call(|_| 9)
        .width_call_local(|_| 1);
    let on_worker = || (panel.width("sent"), panic_of(|| panel.width("a")));
    let (sent, message) = thread::scope(|threads| threads.spawn(on_worker).join().unwrap());
    assert_eq!(sent, 9);
    let first_line = "The method 'width' in 'Panel' was set up for another thread.";
    assert_eq!(message.lines().next(), Some(first_line));
    assert_has(&panic_of(|| panel.verify()), &[first_line]);

    panel
        .config()
        .checkpoint()
        .width_when_local(|_| true)
        .returns(1);
    let message = thread::scope(|threads| threads.spawn(|| panic_of(|| panel.width("a"))).join());
    assert_eq!(message.unwrap().lines().next(), Some(first_line));
    assert_has(&panic_of(|| panel.verify()), &[first_line]);
}

#[test]
fn manual_leaves_a_trait_to_the_user() {
    let panel = MockPanel::default();
    panel.publish(1);
    assert_eq!((panel.clone().width("px"), panel.history().len()), (0, 0));
}

#[mock]
trait Dial {
    fn level(&self) -> u8;
    fn turn(&self, by: &dyn std::fmt::Debug);
    fn fill(&self, into: impl AsMut<[u8]> + std::fmt::Debug);
}

#[test]
fn or_later_without_a_count_changes_nothing() {
    let dial = MockDial::build(|c| c.level_returns(1).or_later().level_returns(2));
    assert_eq!(dial.level(), 2);
    dial.config()
        .checkpoint()
        .level_returns(3)
        .or_later()
        .times(0)
        .level_returns(4);
    assert_eq!(dial.level(), 4);
}

#[test]
fn verify_finds_an_unused_call_once() {
    let dial = MockDial::build(|c| c.level_call_once(|| 1));
    assert_has(&panic_of(|| dial.verify()), &["level (", "was never used"]);
    dial.config().checkpoint().level_call_once(|| 1).times(..=1);
    dial.verify();
}

#[test]
fn without_a_history_arguments_are_formatted_only_for_a_failure() {
    struct Locked([u8; 1]);
    impl std::fmt::Debug for Locked {
        fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            panic!("formatted")
        }
    }
    impl AsMut<[u8]> for Locked {
        fn as_mut(&mut self) -> &mut [u8] {
            &mut self.0
        }
    }

    let dial = MockDial::build(|c| c.history_limit(0).turn_noop().once().fill_noop());
    dial.turn(&Locked([0]));
    dial.fill(Locked([0]));
    assert_has(&panic_of(|| dial.turn(&7)), &["call:    turn(7)"]);
    assert_has(&panic_of(|| dial.config().checkpoint()), &["too often"]);
    assert_has(&panic_of(|| dial.turn(&8)), &["call:    turn(8)"]);
}
