//! Counts, orders and rules hold in every situation, and their messages name the cause.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use futures::FutureExt;
use minimock::{Capture, Order, args, mock};
use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::*;

#[derive(Debug, PartialEq)]
struct Job {
    labels: HashMap<String, u32>,
    retries: u8,
}

#[derive(Debug, PartialEq)]
struct Node(RefCell<Option<Rc<Node>>>);

#[mock(spy)]
trait Table: Sized {
    fn put(&self, kind: u8, row: &[u8]);
    fn len(&self) -> usize {
        0
    }
    fn has(&self, _id: u8) -> bool {
        true
    }
    fn copy(&self) -> Self;
}

#[mock]
trait Queue {
    async fn wait(&self, id: u8);
    fn push(&self, job: Job);
    fn link(&self, kind: u8, node: &Node);
    fn store<T: PartialEq + 'static>(&self, value: T);
    fn show(&self, card: &MockCard);
    #[mock(json)]
    fn post<T: serde::Serialize>(&self, body: T);
    fn now() -> u8;
}

minimock::mocks! {
    MockCard;
    impl fmt::Debug { fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result; }
}

struct Real;

impl Table for Real {
    fn put(&self, _: u8, _: &[u8]) {}

    fn copy(&self) -> Self {
        Real
    }
}

#[test]
fn a_step_that_is_not_due_is_passed_over_only_for_one_that_is() {
    let order = Order::new();
    let table = MockTable::build(|c| {
        c.has_returns(false)
            .once()
            .in_order(&order)
            .has_when(args!(1))
            .returns(true)
            .once()
            .in_order(&order)
    });
    assert_eq!([table.has(1), table.has(1)], [false, true]);

    let order = Order::new();
    let table = MockTable::build(|c| {
        c.len_returns(0)
            .in_order(&order)
            .has_when(args!(1))
            .returns(true)
            .in_order(&order)
            .has_returns(false)
    });
    assert_has(&first_line(|| table.has(1)), &["out of order"]);
    assert_eq!((table.len(), table.has(1)), (0, true));
}

#[test]
fn default_bodies_and_waits_do_not_answer_a_wrong_argument() {
    let table = MockTable::build(|c| c.default_impls().has_when(args!(7)).returns(false));
    assert_not_mocked("has", "Table", || table.has(8));
    let queue = MockQueue::build(|c| {
        c.wait_awaits(std::future::pending::<()>)
            .wait_when(args!(7))
            .noop()
    });
    assert_not_mocked("wait", "Queue", || queue.wait(8).now_or_never());
}

#[test]
fn counts_hold_on_a_spys_method_that_returns_self() {
    let spy = SpyTable::wrap(Real, |c| c.copy_never());
    assert_has(&first_line(|| spy.copy()), &["too often"]);
    assert_has(&first_line(|| drop(spy)), &["too often"]);
}

#[test]
fn a_call_is_counted_even_if_a_capture_panics() {
    let seen = Capture::new();
    let table = MockTable::build(|c| c.put_noop().once().put_capture(&seen, |_, row| row[0]));
    assert_has(&panic_of(|| table.put(1, &[])), &["out of bounds"]);
    assert_eq!(table.calls().put, 1);
}

#[test]
fn a_call_out_of_order_gets_its_answer_while_a_panic_unwinds() {
    struct Guard(MockTable);
    impl Drop for Guard {
        fn drop(&mut self) {
            assert_eq!(self.0.len(), 3);
        }
    }
    let order = Order::new();
    let table = MockTable::build(|c| {
        c.put_noop()
            .in_order(&order)
            .len_returns(3)
            .in_order(&order)
    });
    let fail = || {
        let _guard = Guard(table);
        std::panic::panic_any("the real cause".to_owned())
    };
    assert_eq!(panic_of(fail), "the real cause");
}

#[test]
fn an_argument_whose_debug_is_not_set_up_is_recorded_by_name() {
    let (card, queue) = (MockCard::default(), MockQueue::build(|c| c.show_noop()));
    queue.show(&card);
    assert_eq!(queue.history(), ["show(MockCard)"]);
    card.verify();
}

#[test]
fn explaining_a_mismatch_runs_no_closure_that_matching_did_not_reach() {
    let table = MockTable::build(|c| c.put_when(args!(1, |row| row[0] == 5)).noop());
    assert_has(
        &panic_of(|| table.put(2, &[])),
        &["kind: wanted 1, got 2", "not checked"],
    );
}

#[test]
fn explaining_a_mismatch_does_not_hang_on_a_cycle() {
    let cycle = || {
        let node = Rc::new(Node(RefCell::new(None)));
        node.0.replace(Some(Rc::clone(&node)));
        node
    };
    let queue = MockQueue::build(|c| {
        c.link_when(args!(1, |node| node.0.borrow().is_none()))
            .noop()
    });
    assert_has(
        &panic_of(|| queue.link(2, &cycle())),
        &["kind: wanted 1, got 2"],
    );
}

#[test]
fn an_inner_scope_that_only_captures_leaves_the_answer_to_an_outer_one() {
    let seen = Capture::new();
    let _outer = MockQueue::statics(|c| c.now_returns(5));
    let _inner = MockQueue::statics(|c| c.now_capture(&seen, || ()));
    assert_eq!((MockQueue::now(), seen.take().len()), (5, 1));
}

#[test]
fn an_f32_equals_both_of_its_json_numbers_and_an_f64_only_its_own() {
    for wanted in [json!([0.1]), json!([0.1_f32])] {
        MockQueue::build(|c| c.post_when(args!(wanted)).noop().once()).post([0.1_f32]);
    }
    let queue = MockQueue::build(|c| c.post_when(args!(json!(0.1))).noop());
    assert_not_mocked("post", "Queue", || queue.post(f64::from(0.1_f32)));
}

#[test]
fn a_method_with_a_rule_for_another_type_is_advised_a_rule() {
    let queue = MockQueue::build(|c| c.store_when::<u8>(args!(1)).noop());
    let message = panic_of(|| queue.store(2_u16));
    assert!(
        message.contains(".store_when::<u16>(") && !message.contains(".store_noop()"),
        "{message}"
    );
}

#[test]
fn count_messages_name_the_other_setup() {
    let table = MockTable::build(|c| c.has_returns(true).once());
    let (_, line) = (table.config().has_when(args!(_)).returns(false), line!());
    table.has(1);
    assert_has(
        &panic_of(|| drop(table)),
        &["too seldom", &format!(".rs:{line} took 1 call")],
    );

    let table = MockTable::build(|c| c.has_when(args!(1)).returns(true).once());
    let (_, line) = (table.config().has_returns(false), line!());
    table.has(1);
    assert_has(
        &panic_of(move || table.has(1)),
        &["too often", &format!(".rs:{line} could not take it")],
    );
}

#[test]
fn an_unfinished_rule_is_named() {
    let table = MockTable::default();
    let (_, line) = (table.config().has_when(args!(1)), line!());
    assert_has(
        &panic_of(|| table.has(1)),
        &[&format!(".rs:{line} was never finished")],
    );
}

#[test]
fn the_order_of_a_maps_entries_is_no_difference() {
    let job = |retries| Job {
        labels: (0..30).map(|n| (format!("label-{n}"), n)).collect(),
        retries,
    };
    let queue = MockQueue::build(|c| c.push_when(args!(job(1))).noop());
    let message = panic_of(|| queue.push(job(2)));
    let changed: Vec<_> = message
        .lines()
        .map(str::trim)
        .filter(|line| line.starts_with(['-', '+']))
        .collect();
    assert_eq!(changed, ["-     retries: 1,", "+     retries: 2,"]);
}

#[test]
fn long_lists_are_cut() {
    let table =
        MockTable::build(|c| (0..200).for_each(|n| _ = c.has_when(args!(n)).returns(true).once()));
    assert_has(&panic_of(|| table.has(200)), &["and 190 more"]);
    assert!(panic_of(|| drop(table)).ends_with("and 190 more failures"));
}
