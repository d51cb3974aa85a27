use std::sync::{Arc, mpsc};

use minimock::{Capture, mock, timeline};
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock]
trait Calc {
    fn add(&self, a: u32, b: u32) -> u32;
    fn name(&self, text: &str) -> Result<String, String>;
    fn reset(&mut self, all: &mut Vec<u8>);
    fn take(&self, sender: mpsc::Sender<u8>, shared: Arc<u8>, opaque: Counted);
    fn put<T: Clone + Send + 'static>(&self, value: T);
}

#[test]
fn every_call_is_counted_and_recorded_even_a_miss() {
    let calc = MockCalc::build(|c| c.add_returns(0));
    calc.add(2, 3);
    panic_of(|| calc.name("a"));
    calc.clone().add(1, 4);
    assert_eq!(
        calc.calls(),
        CalcMockCalls {
            add: 2,
            name: 1,
            ..Default::default()
        }
    );
    assert_eq!(calc.history(), ["add(2, 3)", "name(\"a\")", "add(1, 4)"]);
    assert_eq!(
        format!("{:?} {}", calc.history()[0], calc.history()[0]),
        "\"add(2, 3)\" add(2, 3)"
    );
}

#[test]
fn a_timeline_merges_mocks_in_the_order_of_their_calls() {
    let [a, b] = [(); 2].map(|()| MockCalc::build(|c| c.add_returns(0)));
    let _ = [a.add(1, 1), b.add(2, 2), a.add(3, 3)];
    assert_eq!(
        timeline([b.history(), a.history()]),
        ["add(1, 1)", "add(2, 2)", "add(3, 3)"]
    );
}

#[test]
fn arguments_are_dropped_as_the_real_thing_would_drop_them() {
    let (calc, drops, shared) = (
        MockCalc::build(|c| c.take_noop()),
        Drops::default(),
        Arc::new(1),
    );
    let (sender, receiver) = mpsc::channel();
    calc.take(sender, shared.clone(), drops.value());
    assert_eq!(
        (
            receiver.recv().ok(),
            Arc::strong_count(&shared),
            drops.count()
        ),
        (None, 1, 1)
    );
    assert_eq!(
        calc.history(),
        ["take(Sender { .. }, 1, it::support::Counted)"]
    );
}

#[test]
fn rules_are_tried_newest_first_and_before_the_plain_set_up() {
    let calc = MockCalc::build(|c| {
        c.add_when(|a, _| *a > 1)
            .returns(1)
            .add_when(|a, _| *a > 5)
            .returns_seq([2, 3])
            .add_returns(0)
    });
    assert_eq!([0, 2, 6, 6].map(|a| calc.add(a, 0)), [0, 1, 2, 3]);
}

#[test]
fn a_rule_can_throw_or_do_nothing() {
    let mut calc = MockCalc::build(|c| {
        c.name_when(|text| text.is_empty())
            .throws("empty".into())
            .add_when(|_, b| *b == 0)
            .throws("zero")
            .reset_when(Vec::is_empty)
            .noop()
    });
    calc.reset(&mut vec![]);
    assert_eq!(
        (calc.name(""), panic_of(|| calc.add(1, 0))),
        (Err("empty".into()), "zero".into())
    );
    assert_not_mocked("reset", "Calc", || calc.reset(&mut vec![1]));
}

#[test]
fn a_capture_sees_each_call_and_answers_none() {
    let (sums, numbers) = (Capture::new(), Capture::new());
    let calc = MockCalc::build(|c| {
        c.add_capture(&sums, |a, b| a + b)
            .put_noop()
            .put_capture(&numbers, |n: &u8| *n)
    });
    assert_not_mocked("add", "Calc", || calc.add(1, 2));
    calc.config().add_when(|_, _| true).returns(0);
    calc.add(3, 4);
    calc.put(7_u8);
    calc.put("other");
    assert_eq!(
        (sums.take(), sums.take(), numbers.take()),
        (vec![3, 7], vec![], vec![7])
    );
}

#[test]
fn past_its_limit_the_history_refuses_and_the_counts_go_on() {
    let calc = MockCalc::build(|c| c.add_returns(0).history_limit(3));
    (0..3).for_each(|n| assert_eq!(calc.add(n, n), 0));
    assert_eq!(vec!["add(0, 0)", "add(1, 1)", "add(2, 2)"], calc.history());
    (3..500).for_each(|n| assert_eq!(calc.add(n, n), 0));
    assert_has(
        &panic_of(|| calc.history()),
        &["limit is 3", "history_limit"],
    );
    assert_eq!(calc.calls().add, 500);
    assert_has(
        &panic_of(|| calc.name("x")),
        &["add(498, 498)", "add(499, 499)"],
    );
}

#[test]
fn verify_lists_all_that_is_wrong_with_its_line() {
    let line = line!();
    let calc = MockCalc::build(|c| {
        c.add_returns_seq([1, 2, 3]);
        c.reset_noop();
    });
    calc.add(0, 0);
    panic_of(|| calc.name("lost"));
    let (sequence, unused) = (
        format!("calls.rs:{}) has 2 values left", line + 2),
        format!("calls.rs:{}) was never used", line + 3),
    );
    assert_has(
        &panic_of(|| calc.verify()),
        &[&sequence, &unused, "swallowed", "name(\"lost\")"],
    );
    assert!(!panic_of(|| calc.verify()).contains("lost"));
}

#[test]
fn verify_ignores_replaced_set_ups_and_endless_sequences() {
    let calc = MockCalc::build(|c| c.add_returns(1).add_returns_seq(0..));
    assert_eq!(calc.add(0, 0), 0);
    calc.verify();
}

#[test]
fn a_set_up_is_not_used_by_the_calls_before_it() {
    let calc = MockCalc::build(|c| c.add_returns(1));
    calc.add(0, 0);
    calc.config().add_call(|a, b| a + b);
    assert_has(&panic_of(|| calc.verify()), &["add (", "was never used"]);
    assert_eq!(calc.add(1, 2), 3);
    calc.verify();
}

#[mock]
trait Simple {
    fn two(&self, signed: i64, flag: bool);
    fn text(&self, text: &str);
    fn keep(&self, pair: &(u8, Option<&str>), unseen: &mut Counted);
}

#[test]
fn arguments_read_as_their_debug_however_they_are_kept() {
    let mock = MockSimple::build(|c| c.two_noop().text_noop());
    let texts = [
        "",
        "\0\u{1}",
        "é\"\n",
        "7 bytes",
        "8 bytes!",
        "more than eight bytes",
    ];
    mock.two(i64::MIN, true);
    texts.iter().for_each(|text| mock.text(text));
    let expected = texts.map(|text| format!("text({text:?})"));
    assert_eq!(
        mock.history(),
        [&[format!("two({}, true)", i64::MIN)], &expected[..]].concat()
    );
}

#[test]
fn a_capture_sees_arguments_with_lifetimes_too() {
    let lengths = Capture::new();
    let mock = MockSimple::build(|c| {
        c.keep_noop()
            .keep_capture(&lengths, |pair, _| pair.1.map(str::len))
    });
    mock.keep(
        &(1, Some(&String::from("abc"))),
        &mut Drops::default().value(),
    );
    assert_eq!(lengths.take(), [Some(3)]);
}
