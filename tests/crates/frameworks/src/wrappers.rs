use serial_test::serial;

use crate::support::*;

in_both_places! {
    #[test]
    #[serial]
    fn serial_passes() {
        send(1);
    }

    #[test]
    #[serial]
    #[should_panic(expected = "too seldom")]
    fn serial_fails() {
        send(0);
    }

    #[tokio::test]
    #[serial]
    async fn serial_with_tokio_passes() {
        send_at_shutdown(MockMail::build(|c| c.send_noop().once()));
    }

    #[serial]
    #[tokio::test]
    #[should_panic(expected = "too often")]
    async fn serial_with_tokio_fails() {
        send_at_shutdown(MockMail::build(|c| c.send_never()));
    }

    #[test_log::test]
    fn logged_passes() {
        send(1);
    }

    #[test_log::test]
    #[should_panic(expected = "too seldom")]
    fn logged_fails() {
        send(0);
    }

    #[test_log::test(tokio::test)]
    async fn logged_with_tokio_passes() {
        send_at_shutdown(MockMail::build(|c| c.send_noop().once()));
    }

    #[test_log::test(tokio::test)]
    #[should_panic(expected = "too often")]
    async fn logged_with_tokio_fails() {
        send_at_shutdown(MockMail::build(|c| c.send_never()));
    }

    #[test]
    #[ntest::timeout(60_000)]
    fn a_timeout_passes() {
        send(1);
    }

    #[test]
    #[ntest::timeout(60_000)]
    #[should_panic(expected = "too seldom")]
    fn a_timeout_fails() {
        send(0);
    }

    #[tokio::test]
    #[ntest::timeout(60_000)]
    async fn a_timeout_with_tokio_passes() {
        send_at_shutdown(MockMail::build(|c| c.send_noop().once()));
    }

    #[tokio::test]
    #[ntest::timeout(60_000)]
    #[should_panic(expected = "too often")]
    async fn a_timeout_with_tokio_fails() {
        send_at_shutdown(MockMail::build(|c| c.send_never()));
    }
}
