//! `times`, `once` and `never`.

use std::thread;

use futures::executor::block_on;
use minimock::{Capture, Trigger, args, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock(spy, loose)]
trait Mail {
    fn send(&self, to: &str) -> Result<u8, String>;
    fn flush(&self);
}

struct Real;

impl Mail for Real {
    fn send(&self, _: &str) -> Result<u8, String> {
        Ok(0)
    }

    fn flush(&self) {}
}

const TOO_OFTEN: &str = "The method 'send' in 'Mail' was called too often.";
const TOO_SELDOM: &str = "The method 'send' in 'Mail' was called too seldom.";

#[test]
fn later_set_ups_wait_for_a_counted_one() {
    let mail = MockMail::build(|c| c.send_throws("busy".into()).times(2).send_returns(Ok(1)));
    let answers = [(); 4].map(|()| mail.send("ann"));
    assert_eq!(
        answers,
        [Err("busy".into()), Err("busy".into()), Ok(1), Ok(1)]
    );
}

#[test]
fn a_used_up_rule_hands_over_to_a_later_rule_and_never_to_a_plain_set_up() {
    let mail = MockMail::build(|c| {
        c.send_when(args!("ann"))
            .returns(Ok(1))
            .once()
            .send_when(args!("ann"))
            .returns(Ok(2))
            .once()
            .send_returns(Ok(9))
    });
    assert_eq!(
        [mail.send("ann"), mail.send("bob"), mail.send("ann")],
        [Ok(1), Ok(9), Ok(2)]
    );
    assert_eq!(first_line(|| mail.send("ann")), TOO_OFTEN);
    assert_eq!(first_line(|| drop(mail)), TOO_OFTEN);
}

#[test]
fn never_hands_over_to_nothing() {
    let mail = MockMail::build(|c| c.send_returns(Ok(1)).never().send_returns(Ok(2)));
    assert_has(
        &panic_of(|| mail.send("ann")),
        &[TOO_OFTEN, "exactly 0 calls"],
    );
    assert_has(&panic_of(|| mail.verify()), &[TOO_OFTEN]);
}

#[test]
fn a_call_too_many_gives_both_counts_the_line_and_the_calls() {
    let line = line!() + 1;
    let mail = MockMail::build(|c| c.send_returns(Ok(1)).times(1..=2));
    assert_eq!([mail.send("ann"), mail.send("bob")], [Ok(1), Ok(1)]);
    let wanted = format!("wanted:  1 to 2 calls, set up at {}:{line}", file!());
    assert_has(
        &panic_of(|| mail.send("eve")),
        &[
            TOO_OFTEN,
            &wanted,
            "seen:    3 calls",
            "send(\"ann\")",
            "send(\"bob\")",
        ],
    );
    assert_has(
        &panic_of(|| drop(mail)),
        &[TOO_OFTEN, "its panic was swallowed"],
    );
}

#[test]
fn too_few_calls_fail_the_last_drop_or_verify_but_not_both() {
    let build = || {
        MockMail::build(|c| {
            c.send_when(args!("ann"))
                .returns(Ok(1))
                .times(2..)
                .send_returns(Ok(2))
        })
    };
    let mail = build();
    assert_eq!([mail.send("ann"), mail.clone().send("bob")], [Ok(1), Ok(2)]);
    assert_has(
        &panic_of(|| drop(mail)),
        &[
            TOO_SELDOM,
            "at least 2 calls",
            "seen:    1 call",
            "send(\"bob\")",
        ],
    );

    let mail = build();
    assert_has(&panic_of(|| mail.verify()), &[TOO_SELDOM]);
    drop(mail);
}

#[test]
fn nothing_is_reported_while_the_test_is_failing() {
    let message = panic_of(|| {
        let _mail = MockMail::build(|c| c.flush_noop().once());
        panic!("the {} failure", String::from("first"))
    });
    assert_eq!(message, "the first failure");
}

#[test]
fn a_range_that_allows_no_calls_is_never_unused() {
    let mail = MockMail::build(|c| c.send_returns(Ok(1)).times(..=2).flush_noop().never());
    mail.verify();
    assert_eq!(mail.history().len(), 0);
}

#[test]
fn counts_are_exact_under_threads() {
    let mail = MockMail::build(|c| c.send_returns(Ok(1)).times(3999));
    let failures = || {
        (0..500)
            .filter(|_| std::panic::catch_unwind(|| mail.send("ann")).is_err())
            .count()
    };
    let failures: usize = thread::scope(|s| {
        [(); 8]
            .map(|()| s.spawn(failures))
            .map(|it| it.join().unwrap())
            .iter()
            .sum()
    });
    assert_eq!((failures, mail.calls().send), (1, 4000));
    assert_eq!(first_line(|| drop(mail)), TOO_OFTEN);
}

#[test]
fn a_spy_and_a_loose_mock_refuse_a_call_too_many() {
    let spy = SpyMail::wrap(Real, |c| c.send_returns(Ok(1)).once());
    let loose = MockMail::loose(|c| c.send_returns(Ok(1)).once());
    for mail in [&spy as &dyn Mail, &loose] {
        assert_eq!(mail.send("ann"), Ok(1));
        assert_eq!(first_line(|| mail.send("ann")), TOO_OFTEN);
    }
    assert_eq!(
        [first_line(|| drop(spy)), first_line(|| drop(loose))],
        [TOO_OFTEN; 2]
    );
}

#[mock]
#[allow(dead_code)]
trait Office {
    fn mail(&self) -> MockMail;
    fn boxed(&self) -> Box<dyn Mail + Send>;
    fn lent(&self) -> &MockMail;
    fn object(&self) -> &dyn Mail;
}

#[test]
fn a_mock_that_another_returned_or_holds_is_checked() {
    let wanting = || MockMail::build(|c| c.send_returns(Ok(1)).once());
    let office = MockOffice::build(|c| c.boxed_returns(Box::new(wanting())));
    assert_eq!(first_line(|| drop(office.boxed())), TOO_SELDOM);
    assert_eq!(
        first_line(|| drop(MockOffice::build(|c| c.mail_returns(wanting())))),
        TOO_SELDOM
    );
    assert_eq!(
        first_line(|| drop(MockOffice::build(|c| c.lent_returns(wanting())))),
        TOO_SELDOM
    );
    let office = MockOffice::build(|c| c.object_returns(Box::new(wanting()) as Box<dyn Mail>));
    office.object();
    assert_eq!(first_line(|| drop(office)), TOO_SELDOM);
    let both = MockOffice::build(|c| c.mail_returns(wanting()).boxed_returns(Box::new(wanting())));
    assert_eq!(first_line(|| drop(both)), TOO_SELDOM);
}

#[mock]
trait Kinds {
    fn next(&self) -> u8;
    fn level(&self) -> u8;
    fn set_level(&self, level: u8);
    #[mock(indexer)]
    fn size(&self, name: &str) -> Option<u8>;
    fn on_change(&self, handler: Box<dyn Fn(u8)>);
    async fn fetch(&self) -> u8;
    fn get<T: 'static>(&self) -> T;
    fn provided(&self) -> u8 {
        1
    }
}

#[test]
fn every_kind_of_set_up_takes_a_count() {
    fn check(set_up: impl Fn(KindsMockConfig) -> KindsMockConfig, call: impl Fn(&MockKinds)) {
        assert!(
            first_line(|| drop(MockKinds::build(|c| set_up(c).once())))
                .ends_with("was called too seldom.")
        );
        let kinds = MockKinds::build(|c| set_up(c).once());
        call(&kinds);
        kinds.verify();
        assert!(first_line(|| call(&kinds)).ends_with("was called too often."));
        panic_of(|| drop(kinds));
    }
    let (trigger, capture) = (Trigger::new(), Capture::new());
    check(|c| c.next_call(|| 1), |it| assert_eq!(it.next(), 1));
    check(|c| c.next_returns_seq(1..), |it| assert_eq!(it.next(), 1));
    check(
        |c| c.next_returns(1).next_capture(&capture, || ()),
        |it| assert_eq!(it.next(), 1),
    );
    check(|c| c.level_value(1), |it| assert_eq!(it.level(), 1));
    check(|c| c.level_set(drop), |it| it.set_level(1));
    check(
        |c| c.size_values([("a".into(), 1)]),
        |it| assert_eq!(it.size("a"), Some(1)),
    );
    check(
        |c| c.on_change_trigger(&trigger),
        |it| it.on_change(Box::new(drop)),
    );
    check(
        |c| c.fetch_call_async(|| async { 1 }),
        |it| assert_eq!(block_on(it.fetch()), 1),
    );
    check(
        |c| c.fetch_returns(1).fetch_awaits(|| async {}),
        |it| assert_eq!(block_on(it.fetch()), 1),
    );
    check(|c| c.get_returns(1_u8), |it| assert_eq!(it.get::<u8>(), 1));
    check(
        |c| c.provided_default_impl(),
        |it| assert_eq!(it.provided(), 1),
    );
}

#[mock]
mod clock {
    pub fn now() -> u64 {
        0
    }
}

#[test]
fn a_scope_is_checked_when_it_ends() {
    let scope = mock_clock::statics(|c| c.now_returns(5).times(2));
    assert_eq!((mock_clock::now(), clock::now()), (5, 0));
    assert_eq!(
        first_line(|| drop(scope)),
        "The method 'now' in 'clock' was called too seldom."
    );
}

#[test]
#[allow(clippy::reversed_empty_ranges)]
fn misuse_says_what_is_wrong() {
    assert_has(
        &panic_of(|| MockMail::build(|c| c.times(1))),
        &["has no set-up before it"],
    );
    assert_has(
        &panic_of(|| MockMail::build(|c| c.flush_noop().default_impls().once())),
        &["has no set-up before it"],
    );
    assert_has(
        &panic_of(|| MockMail::build(|c| c.flush_noop().times(3..3))),
        &["'flush'", "empty range"],
    );
    assert_has(
        &panic_of(|| MockMail::build(|c| c.flush_noop().times(3..=1))),
        &["empty range"],
    );
}
