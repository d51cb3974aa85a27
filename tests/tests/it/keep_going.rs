//! `#[checked(keep_going)]` lists many missing set-ups in one run.

use minimock::{args, checked, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

struct Receipt;

#[mock]
trait Till {
    fn open(&self) -> Result<(), String>;
    fn total(&self, customer: &str) -> u32;
    fn receipt(&self) -> Receipt;
    fn is_ready(&self) -> bool;
    fn rate() -> u8;
}

#[mock]
trait Printer {
    async fn print(&self, line: &str);
}

/// The rows after the first two lines, without the mocks' locations.
fn listed(message: &str) -> Vec<&str> {
    message
        .lines()
        .skip(2)
        .map(|line| line.split(", built").next().unwrap())
        .collect()
}

#[test]
fn each_missing_set_up_is_listed_once_under_its_mock() {
    #[checked(keep_going)]
    fn body() {
        let (till, printer) = (MockTill::default(), MockPrinter::default());
        till.open().unwrap();
        futures::executor::block_on(printer.print("a"));
        assert_eq!(till.total("ann") + till.total("bob"), 0);
        std::thread::spawn(move || till.is_ready()).join().unwrap();
    }
    let message = panic_of(body);
    assert!(message.starts_with(
        "The method 'open' in 'Till' is not explicitly mocked.\n4 set-ups are missing."
    ));
    assert_eq!(
        listed(&message),
        [
            "  MockTill",
            "      .open_noop()",
            "      .total_returns(/* u32 */)",
            "      .is_ready_returns(/* bool */)",
            "  MockPrinter",
            "      .print_noop()"
        ]
    );
}

#[test]
fn the_test_fails_however_the_body_ends() {
    #[checked(keep_going)]
    fn returns_an_error() -> Result<(), u8> {
        Err(MockTill::rate())
    }
    #[checked(keep_going)]
    fn lacks_a_default() {
        let till = MockTill::default();
        till.open().unwrap();
        till.receipt();
    }
    #[checked(keep_going)]
    fn waits_for_ever() {
        let till = MockTill::default();
        while !till.is_ready() {}
    }
    assert_has(
        &panic_of(returns_an_error),
        &[
            "MockTill::statics",
            ".rate_returns(",
            "The body returned: 0",
        ],
    );
    assert_has(
        &panic_of(lacks_a_default),
        &[
            "2 set-ups",
            ".receipt_returns(",
            "then panicked:\nThe method 'receipt'",
        ],
    );
    assert_has(
        &panic_of(waits_for_ever),
        &["1 set-up is missing", "then panicked"],
    );
}

#[test]
fn a_wrong_argument_fails_as_usual() {
    #[checked(keep_going)]
    fn body() {
        MockTill::build(|c| c.total_when(args!("ann")).returns(1)).total("bob");
    }
    let message = panic_of(body);
    assert!(
        message.contains("customer: wanted") && !message.contains("missing"),
        "{message}"
    );
}

#[test]
#[ignore = "it fails on purpose, in a process of its own"]
#[checked]
fn child() {
    let till = MockTill::default();
    till.open().unwrap();
    till.is_ready();
}

#[test]
fn the_environment_turns_it_on_and_a_miss_says_so() {
    assert_has(
        &run_ignored("keep_going::child", &[]).1,
        &["`#[checked(keep_going)]`"],
    );
    assert_has(
        &run_ignored("keep_going::child", &[("MINIMOCK_KEEP_GOING", "1")]).1,
        &["2 set-ups are missing"],
    );
}
