//! `#[checked]`: where it goes, what it covers, and what it reports.

use std::sync::{Arc, Barrier, mpsc};
use std::task::{Context, Waker};
use std::thread;

use minimock::{Trigger, checked, mock};
use pretty_assertions::assert_eq;
use rstest::{fixture, rstest};

use crate::support::*;

#[mock]
trait Mail: Send + Sync {
    fn send(&self, to: &str);
    fn count(&self) -> u32;
    fn on_bounce(&self, handler: Box<dyn Fn() + Send>);
    fn outbox(&self) -> Box<dyn Mail>;
}

const TOO_SELDOM: &str = "The method 'send' in 'Mail' was called too seldom.";

/// A mock that expects one call, and is never dropped.
fn leaked() -> &'static MockMail {
    minimock::leak(MockMail::build(|c| c.send_noop().once()))
}

#[checked]
#[test]
#[should_panic(expected = "too seldom")]
fn it_goes_above_test() {
    leaked();
}

#[test]
#[should_panic(expected = "too seldom")]
#[checked]
fn it_goes_below_test() {
    leaked();
}

#[checked]
#[tokio::test]
#[should_panic(expected = "too seldom")]
async fn it_goes_above_tokio_test() {
    tokio::task::yield_now().await;
    leaked();
}

#[tokio::test(flavor = "multi_thread")]
#[checked]
#[should_panic(expected = "too seldom")]
async fn it_goes_below_tokio_test() {
    tokio::task::yield_now().await;
    leaked();
}

#[fixture]
fn mail() -> &'static MockMail {
    leaked()
}

#[checked]
#[rstest]
#[should_panic(expected = "too seldom")]
#[case(0)]
#[case(1)]
#[should_panic(expected = "too seldom")]
#[case(0)]
fn it_covers_each_case_of_rstest_and_its_fixtures(mail: &MockMail, #[case] calls: usize) {
    (0..calls).for_each(|_| mail.send("ann"));
}

#[checked]
#[rstest]
#[case(1)]
#[should_panic(expected = "too seldom")]
#[case(0)]
#[tokio::test]
async fn it_covers_async_cases_of_rstest(mail: &MockMail, #[case] calls: usize) {
    (0..calls).for_each(|_| mail.send("ann"));
}

#[checked]
mod on_a_module {
    use super::{Mail, MockMail, leaked, mail, rstest};

    /// If the attribute applied to this helper too, it would fail before the mock could be called.
    fn helper() -> &'static MockMail {
        leaked()
    }

    #[test]
    fn it_leaves_helpers_alone() {
        helper().send("ann");
    }

    #[rstest]
    #[should_panic(expected = "too seldom")]
    fn it_covers_rstest(mail: &MockMail) {
        assert_eq!(mail.calls().send, 0);
    }

    mod nested {
        #[tokio::test]
        #[should_panic(expected = "too seldom")]
        async fn it_reaches_any_depth() {
            super::helper();
        }
    }
}

#[test]
fn an_async_body_is_covered_on_each_thread_that_polls_it() {
    #[checked]
    async fn body() {
        futures::pending!();
        leaked();
    }
    let mut future = Box::pin(body());
    let mut poll = move || {
        future
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
    };
    assert!(poll().is_pending());
    assert_eq!(
        thread::spawn(move || first_line(poll)).join().unwrap(),
        TOO_SELDOM
    );
}

#[test]
fn it_covers_a_mock_that_a_closure_builds_on_a_worker() {
    #[checked]
    fn body() {
        let mail = MockMail::build(|c| {
            c.outbox_call(|| Box::new(MockMail::build(|c| c.send_noop().once())))
        });
        on_worker(move || drop(mail.outbox()));
    }
    assert_eq!(first_line(body), TOO_SELDOM);
}

#[test]
fn it_covers_a_mock_that_its_own_handler_holds() {
    #[checked]
    fn body() {
        let mail = MockMail::build(|c| c.on_bounce_trigger(&Trigger::new()).send_noop().once());
        let clone = mail.clone();
        mail.on_bounce(Box::new(move || clone.send("ann")));
    }
    assert_eq!(first_line(body), TOO_SELDOM);
}

#[test]
fn it_never_covers_another_tests_mock() {
    #[checked]
    fn body(calls: usize, both_running: &Barrier) {
        let mail = leaked();
        both_running.wait();
        (0..calls).for_each(|_| mail.send("ann"));
        both_running.wait();
    }
    let both_running = Barrier::new(2);
    thread::scope(|threads| {
        threads.spawn(|| body(1, &both_running));
        assert_eq!(first_line(|| body(0, &both_running)), TOO_SELDOM);
    });
}

#[checked]
#[test]
fn the_inner_of_two_reports_a_mock_and_the_outer_does_not() {
    #[checked]
    fn inner() {
        leaked();
    }
    assert_eq!(first_line(inner), TOO_SELDOM);
}

#[test]
fn all_failures_are_listed_in_the_order_in_which_they_happened() {
    #[checked]
    fn body() {
        let mail = leaked();
        on_worker(|| _ = mail.count());
    }
    let message = panic_of(body);
    assert!(
        message.starts_with("The method 'count' in 'Mail' is not explicitly mocked."),
        "{message}"
    );
    assert_has(&message, &[TOO_SELDOM]);
}

#[test]
fn the_bodys_own_error_or_panic_comes_first() {
    #[checked]
    fn fails(panics: bool) -> Result<(), String> {
        let _mail = MockMail::build(|c| c.send_noop().once());
        assert!(!panics, "{}", "disk on fire".to_owned());
        Err("disk full")?
    }
    assert_eq!(fails(false), Err("disk full".to_owned()));
    assert_eq!(panic_of(|| fails(true)), "disk on fire");
}

#[checked]
#[test]
fn unused_setups_throws_and_what_was_reported_are_no_failures() {
    let mail = MockMail::build(|c| c.count_returns(1).send_throws("on purpose"));
    on_worker(move || mail.send("ann"));
    assert_has(&panic_of(|| leaked().verify()), &[TOO_SELDOM]);
    assert_eq!(first_line(|| leaked().config().checkpoint()), TOO_SELDOM);
}

#[checked]
#[test]
fn values_are_dropped_with_the_last_clone() {
    let (sender, receiver) = mpsc::channel();
    let mail = Arc::new(MockMail::build(|c| {
        c.send_call(move |_| sender.send(1).unwrap()).once()
    }));
    mail.send("ann");
    drop(mail);
    assert_eq!(Vec::from_iter(receiver), [1]);
}

#[test]
fn a_checked_function_may_never_return() {
    #[checked]
    fn serve() -> ! {
        let _mail = MockMail::build(|c| c.send_noop().once());
        std::panic::panic_any("stopped".to_owned())
    }
    assert_eq!(panic_of(|| serve()), "stopped");
}

#[test]
fn a_check_whose_panic_is_lost_takes_nothing_away() {
    #[checked]
    fn body(check: fn(&MockMail)) {
        let mail = leaked();
        on_worker(|| check(mail));
    }
    assert_eq!(first_line(|| body(MockMail::verify)), TOO_SELDOM);
    assert_eq!(
        first_line(|| body(|mail| drop(mail.config().checkpoint()))),
        TOO_SELDOM
    );
}

#[checked]
#[test]
#[should_panic(expected = "too seldom")]
fn a_worker_that_is_named_like_a_test_takes_nothing_away() {
    let mail = MockMail::build(|c| c.outbox_call(|| Box::new(leaked().clone())));
    let worker = thread::Builder::new().name("worker".into());
    worker
        .spawn(move || drop(mail.outbox()))
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn a_count_belongs_to_the_test_that_stated_it() {
    #[checked]
    fn build() -> MockMail {
        MockMail::default()
    }
    #[checked]
    fn expect(mail: &MockMail, wanted: usize, calls: usize) {
        mail.config().checkpoint().send_noop().times(wanted);
        on_worker(|| (0..calls).for_each(|_| mail.send("ann")));
    }
    let mail = build();
    expect(&mail, 1, 1);
    assert_eq!(first_line(|| expect(&mail, 1, 0)), TOO_SELDOM);
    assert_has(&first_line(|| expect(&mail, 0, 1)), &["too often"]);
}

#[test]
fn the_caller_takes_over_from_a_checked_helper() {
    #[checked]
    fn build() -> MockMail {
        MockMail::default()
    }
    #[checked]
    fn expect_later(mail: &MockMail) {
        mail.config().send_noop().once();
    }
    #[checked]
    fn body() {
        let own = MockMail::default();
        expect_later(&own);
        own.send("ann");

        let mail = build();
        on_worker(move || _ = mail.count());
    }
    assert_not_mocked("count", "Mail", body);
}

#[test]
fn a_failure_does_not_hide_an_equal_one_on_the_same_worker() {
    #[checked]
    fn body(jobs: &mpsc::Sender<MockMail>, done: &mpsc::Receiver<()>) {
        jobs.send(MockMail::build(|c| c.send_call(|to| panic!("no {to}"))))
            .unwrap();
        done.recv().unwrap();
    }
    let (jobs, queue) = mpsc::channel::<MockMail>();
    let (finished, done) = mpsc::channel();
    thread::spawn(move || {
        for mail in queue {
            panic_of(|| mail.send("ann"));
            finished.send(()).unwrap();
        }
    });
    for _ in 0..2 {
        assert_eq!(first_line(|| body(&jobs, &done)), "no ann");
    }
}

#[test]
fn deny_unused_finds_values_that_are_left_and_not_what_was_replaced() {
    #[checked(deny_unused)]
    fn body(calls: usize) {
        let mail = MockMail::build(|c| c.count_returns(0).count_returns_seq([1, 2]).send_never());
        (0..calls).for_each(|_| _ = mail.count());
    }
    body(2);
    assert_eq!(
        first_line(|| body(1)),
        "The method 'count' in 'Mail' has a set-up that has 1 value left."
    );
}
