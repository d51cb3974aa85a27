use std::time::Duration;

use crate::support::*;

in_both_places! {
    #[tokio::test]
    async fn a_count_is_met_at_shutdown() {
        send_at_shutdown(MockMail::build(|c| c.send_noop().once()));
    }

    #[tokio::test(flavor = "multi_thread", worker_threads = 1)]
    async fn a_count_is_met_when_the_workers_shut_down() {
        send_at_shutdown(MockMail::build(|c| c.send_noop().once()));
    }

    #[tokio::test]
    #[should_panic(expected = "too often")]
    async fn a_never_is_broken_at_shutdown() {
        send_at_shutdown(MockMail::build(|c| c.send_never()));
    }

    #[tokio::test(flavor = "multi_thread", worker_threads = 1)]
    #[should_panic(expected = "too often")]
    async fn a_never_is_broken_when_the_workers_shut_down() {
        send_at_shutdown(MockMail::build(|c| c.send_never()));
    }

    #[tokio::test]
    #[should_panic(expected = "in the task")]
    async fn a_closure_panics_in_a_task() {
        let mail = MockMail::build(|c| c.send_call(|| panic!("in the task")));
        tokio::spawn(async move { mail.send() }).await.unwrap_err();
    }

    #[tokio::test]
    async fn the_body_catches_the_panic_of_a_closure() {
        let mail = MockMail::build(|c| c.send_call(|| panic!("in the body")));
        std::panic::catch_unwind(|| mail.send()).unwrap_err();
    }

    #[tokio::test]
    #[should_panic(expected = "too seldom")]
    async fn a_task_builds_a_mock() {
        tokio::spawn(async { send(0) }).await.unwrap();
    }

    #[tokio::test]
    #[should_panic(expected = "'flush' in 'Mail' is not explicitly mocked")]
    async fn a_task_has_no_scope() {
        tokio::spawn(async { MockMail::flush() }).await.unwrap_err();
    }

    #[tokio::test]
    #[should_panic(expected = "too seldom")]
    async fn verify_is_lost_in_a_task() {
        let mail = leaked();
        tokio::spawn(async { mail.verify() }).await.unwrap_err();
    }

    #[tokio::test]
    #[should_panic(expected = "too often")]
    async fn a_wait_ends_when_a_task_has_failed() {
        let (mail, other) = (leaked(), MockMail::build(|c| c.send_never()));
        tokio::spawn(async move { other.send() }).await.unwrap_err();
        mail.config().wait(Duration::MAX).await;
    }

    #[tokio::test]
    async fn a_large_future_fits_on_the_stack() {
        let buffer = [1_u8; 200 * 1024];
        tokio::task::yield_now().await;
        send(std::hint::black_box(&buffer)[0].into());
    }
}

#[minimock::checked]
mod below {
    use super::*;

    #[tokio::test]
    #[minimock::checked]
    async fn the_module_moves_the_attribute_to_the_top() {
        send_at_shutdown(MockMail::build(|c| c.send_noop().once()));
    }
}

#[test]
fn the_wrapper_adds_little_to_a_future() {
    #[minimock::checked]
    async fn body() {
        let buffer = [0_u8; 10_000];
        tokio::task::yield_now().await;
        std::hint::black_box(&buffer);
    }
    assert!((10_000..10_200).contains(&size_of_val(&body())));
}

#[tokio::test]
#[should_panic(expected = "too often")]
async fn a_wait_without_the_attribute_ends_when_a_task_fails() {
    let mail = MockMail::build(|c| c.send_when(|| true).never().send_noop().once());
    let config = mail.config();
    let theirs = mail.clone();
    tokio::spawn(async move { theirs.send() });
    config.wait(Duration::MAX).await;
}
