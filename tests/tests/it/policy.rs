//! Walks through the table of `docs/checks.md`, which says which check reports which failure.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;
use std::time::Duration;

use minimock::{checked, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock]
trait Door {
    fn open(&self);
}

/// Gives the mock the failure of one row of the table. Returns a part of its message.
fn provoke(failure: &str, door: &MockDoor) -> &'static str {
    let config = door.config();
    let (text, is_called) = match failure.split(',').next().unwrap() {
        "A miss or a call out of order" => ("not explicitly mocked", true),
        "A call too many" => {
            config.open_never();
            ("too often", true)
        }
        "A closure's panic" => {
            config.open_call(|| std::panic::panic_any("jammed".to_owned()));
            ("jammed", true)
        }
        "An unmet count" => {
            config.open_noop().once();
            ("too seldom", false)
        }
        "An unfinished rule" => {
            drop(config.open_when(|| true));
            ("has a rule that was never finished", false)
        }
        "An unused set-up" => {
            config.open_noop();
            ("never used", false)
        }
        other => panic!("unknown row: {other}"),
    };
    if is_called && failure.ends_with("elsewhere") {
        thread::scope(|threads| threads.spawn(|| door.open()).join().unwrap_err());
    } else if is_called {
        panic_of(|| door.open());
    }
    text
}

fn message_of(check: impl FnOnce()) -> String {
    match catch_unwind(AssertUnwindSafe(check)) {
        Ok(()) => String::new(),
        Err(payload) => *payload.downcast::<String>().unwrap(),
    }
}

/// Provokes the failure and runs one check. Returns what the table would say about that.
fn cell(failure: &str, check: &str) -> &'static str {
    #[checked]
    fn in_test(body: impl FnOnce()) {
        body();
    }
    #[checked(deny_unused)]
    fn in_strict_test(body: impl FnOnce()) {
        body();
    }

    let door = MockDoor::default();
    let mut text = "";
    let mut provoke = |door: &MockDoor| text = provoke(failure, door);
    // The message of the check, and that of a `verify()` after it.
    let (first, second) = match check {
        "`#[checked]`" | "`deny_unused`" => {
            let mut built = None;
            let body = || provoke(built.insert(MockDoor::default()));
            let first = message_of(|| {
                if check == "`#[checked]`" {
                    in_test(body)
                } else {
                    in_strict_test(body)
                }
            });
            (first, message_of(|| built.unwrap().verify()))
        }
        "Last drop" => {
            provoke(&door);
            let config = door.config();
            // On another thread, only the column of the last drop applies.
            let first = thread::spawn(|| message_of(|| drop(door))).join().unwrap();
            drop(config);
            return if first.contains(text) { "takes" } else { "" };
        }
        _ => {
            provoke(&door);
            let first = message_of(|| match check {
                "`verify`" => door.verify(),
                "`checkpoint`" => drop(door.config().checkpoint()),
                "`wait`" => door.config().wait_blocking(Duration::ZERO),
                "Drop where built" => drop(door.clone()),
                other => panic!("unknown column: {other}"),
            });
            (first, message_of(|| door.verify()))
        }
    };
    match (first.contains(text), second.contains(text)) {
        (true, false) => "takes",
        (true, true) => "shows",
        (false, _) => "",
    }
}

/// The rows of the table, starting with its header.
fn table() -> Vec<Vec<&'static str>> {
    let lines = include_str!("../../../docs/checks.md")
        .lines()
        .skip_while(|it| !it.starts_with("| Failure |"));
    let rows = lines
        .take_while(|it| it.starts_with('|'))
        .filter(|it| !it.starts_with("|-"));
    rows.map(|row| row[1..row.len() - 1].split('|').map(str::trim).collect())
        .collect()
}

#[test]
#[ignore = "run in a child process by another test"]
fn leak_a_mock_for_each_row() {
    for (index, row) in table().into_iter().enumerate().skip(1) {
        let test = thread::Builder::new().name(format!("row_{index}"));
        let body = move || provoke(row[0], minimock::leak(MockDoor::default()));
        assert!(test.spawn(body).unwrap().join().is_ok());
    }
}

#[test]
fn each_check_reports_what_the_table_says() {
    let (_, warnings) = run_ignored("policy::leak_a_mock_for_each_row", &[]);
    let documented = table();
    assert_eq!((documented.len(), documented[0].len()), (9, 9));

    // An unnamed thread gets no warning for the failures that are left behind.
    let mut observed = documented.clone();
    let header = documented[0].clone();
    let walk = move || {
        for (index, row) in observed.iter_mut().enumerate().skip(1) {
            for column in 1..row.len() {
                row[column] = match header[column] {
                    "Warning" if warnings.contains(&format!("`row_{index}` ended")) => "shows",
                    "Warning" => "",
                    check => cell(row[0], check),
                };
            }
        }
        observed
    };
    assert_eq!(thread::spawn(walk).join().unwrap(), documented);
}
