//! `wait`, `wait_blocking`, and a `recv` that cannot hang on a known failure.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use futures::executor::block_on;
use minimock::{Capture, checked, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock]
trait Mail {
    fn send(&self, to: &str);
    fn close(&self);
    async fn flush(&self);
    fn reset();
}

const MINUTE: Duration = Duration::from_secs(60);

#[checked]
#[tokio::test]
async fn a_wait_ends_when_all_counts_are_met_and_leaves_the_set_ups() {
    let mail = MockMail::build(|c| c.send_noop().times(2..).close_noop().once());
    let theirs = mail.clone();
    tokio::spawn(async move {
        theirs.send("ann");
        theirs.close();
        tokio::task::yield_now().await;
        theirs.send("bob");
    });
    mail.config().wait(MINUTE).await;
    mail.send("eve");
    assert_eq!(mail.calls().send, 3);
}

#[tokio::test(start_paused = true)]
#[should_panic(expected = "The method 'close' in 'Mail' was called too seldom.")]
async fn the_timeout_is_in_real_time() {
    let mail = MockMail::build(|c| c.close_noop().once());
    mail.config().wait(Duration::from_millis(10)).await;
}

#[test]
fn each_wait_that_times_out_fails() {
    let mail = MockMail::build(|c| c.close_noop().once());
    for _ in 0..2 {
        let message = first_line(|| mail.config().wait_blocking(Duration::from_millis(1)));
        assert_has(&message, &["too seldom"]);
    }
}

#[test]
fn a_scope_can_be_waited_for() {
    let scope = MockMail::statics(|c| c.reset_noop().once());
    let shared = scope.share();
    thread::spawn(move || (shared.enter(), MockMail::reset()).1);
    scope.config().wait_blocking(MINUTE);
    assert_eq!(scope.calls().reset, 1);
}

#[checked]
#[test]
fn a_failure_of_another_mock_of_the_test_ends_a_wait() {
    let (mail, other) = (
        MockMail::build(|c| c.close_noop().once()),
        MockMail::default(),
    );
    thread::spawn(move || other.send("ann"));
    assert_not_mocked("send", "Mail", || {
        block_on(mail.config().wait(Duration::MAX))
    });
    mail.close();
}

#[test]
fn a_wait_does_not_end_before_the_captures_have_their_values() {
    let sent = Capture::new();
    let mail = MockMail::build(|c| {
        c.send_noop().once().send_capture(&sent, |to| {
            thread::sleep(Duration::from_millis(50));
            to.to_owned()
        })
    });
    let theirs = mail.clone();
    thread::spawn(move || theirs.send("ann"));
    mail.config().wait_blocking(MINUTE);
    assert_eq!(sent.take(), ["ann"]);
}

#[test]
fn every_count_has_the_call_before_a_capture_delivers_it() {
    let (first, second) = (Capture::new(), Capture::new());
    let (resume, paused) = mpsc::channel::<()>();
    let mail = MockMail::build(|c| {
        c.flush_capture(&first, || ());
        c.flush_capture(&second, move || paused.recv().ok()).once();
        c.flush_awaits(|| async {}).once().flush_noop().once();
    });
    let theirs = mail.clone();
    thread::spawn(move || block_on(theirs.flush()));
    block_on(first.recv());
    mail.verify();
    drop(resume);
}

#[test]
fn recv_panics_with_the_failure_that_keeps_its_value_from_coming() {
    let sent = Capture::new();
    let mail = MockMail::build(|c| c.send_noop().send_capture(&sent, |to| to.len()));
    thread::spawn(move || {
        mail.close();
        mail.send("ann");
    });
    assert_not_mocked("close", "Mail", || block_on(sent.recv()));
}

#[test]
fn recv_gets_a_value_that_comes_soon_after_a_failure() {
    let sent = Capture::new();
    let mail = MockMail::build(|c| c.send_noop().send_capture(&sent, |to| to.len()));
    on_worker(|| mail.close());
    let theirs = minimock::leak(mail.clone());
    thread::spawn(|| theirs.send("ann"));
    assert_eq!(block_on(sent.recv()), 3);
    assert_has(&panic_of(|| mail.verify()), &["'close'"]);
}
