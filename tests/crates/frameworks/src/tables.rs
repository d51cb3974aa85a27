use std::time::Duration;

use rstest::{fixture, rstest};
use rstest_reuse::{apply, template};
use test_case::test_matrix;

use crate::support::*;

const MINUTE: Duration = Duration::from_secs(60);

#[fixture]
fn mail() -> &'static MockMail {
    leaked()
}

#[template]
#[rstest]
#[case(1)]
#[should_panic(expected = "too seldom")]
#[case(0)]
fn one_or_none(#[case] calls: usize) {}

in_both_places! {
    #[rstest]
    #[case(1)]
    #[should_panic(expected = "too seldom")]
    #[case(0)]
    fn rstest_with_a_fixture(mail: &MockMail, #[case] calls: usize) {
        (0..calls).for_each(|_| mail.send());
    }

    #[rstest]
    #[case(1)]
    #[should_panic(expected = "too seldom")]
    #[case(2)]
    #[tokio::test]
    async fn rstest_with_tokio(#[case] wanted: usize) {
        send_at_shutdown(MockMail::build(|c| c.send_noop().times(wanted)));
    }

    #[rstest]
    #[case(1, 1)]
    #[should_panic(expected = "too seldom")]
    #[case(0, 1)]
    #[should_panic(expected = "too seldom")]
    #[case(1, 0)]
    #[timeout(MINUTE)]
    fn rstest_with_a_timeout(mail: &'static MockMail, #[case] of_fixture: usize, #[case]
        own: usize) {
        (0..of_fixture).for_each(|_| mail.send());
        send(own);
    }

    #[rstest]
    #[timeout(MINUTE)]
    fn a_moved_body_takes_a_failure_of_its_fixture(mail: &'static MockMail) {
        std::panic::catch_unwind(|| mail.verify()).unwrap_err();
    }

    #[apply(one_or_none)]
    fn rstest_reuse(calls: usize) {
        send(calls);
    }

    #[test_case::test_case(1)]
    #[test_case::test_case(0 => panics "too seldom")]
    fn test_cases(calls: usize) {
        send(calls);
    }

    #[test_matrix([1], [false, true])]
    fn a_matrix_passes(calls: usize, _flag: bool) {
        send(calls);
    }

    #[test_matrix([0], [false, true] => panics "too seldom")]
    fn a_matrix_fails(calls: usize, _flag: bool) {
        send(calls);
    }

    #[test_case::test_case(1)]
    #[test_case::test_case(2 => panics "too seldom")]
    #[tokio::test]
    async fn test_cases_with_tokio(wanted: usize) {
        send_at_shutdown(MockMail::build(|c| c.send_noop().times(wanted)));
    }

    #[test_case::test_case(1 => matches Err(_))]
    fn an_expected_error_passes(calls: usize) -> Result<(), u8> {
        send(calls);
        Err(1)
    }

    #[test_case::test_case(0 => matches Err(_))]
    #[should_panic(expected = "too seldom")]
    fn an_expected_error_hides_nothing(calls: usize) -> Result<(), u8> {
        send(calls);
        Err(1)
    }

    #[test_case::test_case(0 => matches Err(_))]
    #[ntest::timeout(60_000)]
    #[should_panic(expected = "too seldom")]
    fn an_expected_error_on_another_thread_hides_nothing(calls: usize) -> Result<(), u8> {
        send(calls);
        Err(1)
    }
}
