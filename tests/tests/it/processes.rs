//! Outcomes that belong to a whole process. Each test runs an ignored one in a child.

use std::process::Command;
use std::thread;
use std::time::Duration;

use minimock::mock;

use crate::support::*;

#[mock]
trait File {
    fn close(&self);
    fn size(&self, unit: &str) -> u64;
    fn sync();
    extern "C" fn descriptor(&self) -> i32;
}

/// Whether the child test passed, and all that it wrote.
fn run(child: &str) -> (bool, String) {
    let (code, text) = run_ignored(&format!("processes::child::{child}"), &[]);
    (code == Some(0), text)
}

fn run_with_lost_checks(child: &str, value: &str) -> (Option<i32>, String) {
    run_ignored(
        &format!("processes::child::{child}"),
        &[("MINIMOCK_LOST_CHECKS", value)],
    )
}

/// Declares tests that do nothing unless [`run`] has started them.
macro_rules! children {
    ($(fn $name:ident() $body:block)*) => {
        mod child {
            use super::*;
            $(
                #[test]
                #[ignore = "run in a child process by another test"]
                fn $name() {
                    if std::env::var_os("MINIMOCK_CHILD").is_some() $body
                }
            )*
        }
    };
}

struct Guard<F: Fn()>(F);

impl<F: Fn()> Drop for Guard<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

children! {
    fn miss_in_thread() {
        let file = MockFile::default();
        let clone = file.clone();
        assert!(thread::spawn(move || clone.size("kB")).join().is_err());
    }

    fn miss_in_task() {
        tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
            let file = MockFile::default();
            let clone = file.clone();
            assert!(tokio::spawn(async move { clone.size("kB") }).await.is_err());
        });
    }

    fn miss_in_shared_scope() {
        let scope = MockFile::statics(|c| c);
        let shared = scope.share();
        assert!(thread::spawn(move || (shared.enter(), MockFile::sync()).1).join().is_err());
    }

    fn caught_miss() {
        let file = MockFile::default();
        assert!(std::panic::catch_unwind(|| file.size("kB")).is_err());
    }

    fn reported_miss() {
        let file = MockFile::default();
        assert!(thread::scope(|s| s.spawn(|| file.size("kB")).join().is_err()));
        assert_has(&panic_of(|| file.verify()), &["size(\"kB\")"]);
    }

    fn unit_miss_while_unwinding() {
        let file = MockFile::default();
        let _guards = (Guard(|| file.close()), Guard(MockFile::sync));
        panic!("the first failure");
    }

    fn value_miss_while_unwinding() {
        let file = MockFile::default();
        let _guard = Guard(|| assert_eq!(file.size("kB"), 0));
        panic!("the first failure");
    }

    fn miss_without_a_default_while_unwinding() {
        #[minimock::mock]
        trait Clock {
            fn now(&self) -> std::time::Instant;
        }
        let clock = MockClock::default();
        let _guard = Guard(|| _ = clock.now());
        panic!("the first failure");
    }

    fn handle_dropped_while_unwinding() {
        let file = MockFile::default();
        thread::scope(|s| s.spawn(|| file.size("kB")).join()).expect("the worker failed");
    }

    fn miss_that_cannot_unwind() {
        MockFile::default().descriptor();
    }

    fn declined_call_that_cannot_unwind() {
        MockFile::build(|c| c.descriptor_call(|| minimock::not_mocked())).descriptor();
    }

    fn throw_that_cannot_unwind() {
        MockFile::build(|c| c.descriptor_throws("'descriptor' in 'File' is closed")).descriptor();
    }

    fn miss_in_thread_local() {
        thread_local!(static GUARD: std::cell::OnceCell<Box<dyn std::any::Any>> =
            const { std::cell::OnceCell::new() });
        let guard = |file: MockFile| Box::new(Guard(move || assert_eq!(file.size("kB"), 0)));
        thread::spawn(move || GUARD.with(|cell| cell.set(guard(MockFile::default())).is_ok()))
            .join().unwrap();
    }

    fn leaked_count() {
        std::mem::forget(MockFile::build(|c| c.close_noop().once()));
    }

    fn miss_with_no_clone_kept() {
        let file = MockFile::default();
        assert!(thread::spawn(move || file.size("kB")).join().is_err());
    }

    fn failed_test_with_an_unmet_count() {
        let file = MockFile::build(|c| c.close_noop().once());
        std::mem::forget(file.clone());
        panic!("the first failure");
    }

    fn checked_body_that_fails() {
        #[minimock::checked]
        fn body() {
            let _file = MockFile::build(|c| c.close_noop().once());
            panic!("the first failure");
        }
        body();
    }

    fn no_scope_on_a_worker() {
        on_worker(MockFile::sync);
    }

    fn checked_body_that_hangs() {
        #[minimock::checked]
        fn body() {
            let file = MockFile::default();
            on_worker(|| _ = file.size("kB"));
            thread::sleep(Duration::from_secs(4));
            std::process::exit(0);
        }
        body();
    }

    fn long_wait_for_a_scope() {
        let _scope = MockFile::statics(|c| c).on_all_threads();
        thread::spawn(|| drop(MockFile::statics(|c| c).on_all_threads()));
        thread::sleep(Duration::from_secs(12));
    }

    fn threads_of_a_test_that_neither_waits_nor_fails() {
        #[minimock::checked]
        fn body() {
            let threads = || std::fs::read_dir("/proc/self/task").unwrap().count();
            let before = threads();
            MockFile::build(|c| c.close_noop().once()).close();
            assert_eq!(threads(), before);
        }
        body();
    }

    fn a_million_calls() {
        let file = MockFile::build(|c| c.size_returns(1));
        let resident_after = |calls: u64| {
            assert_eq!((0..calls).map(|_| file.size("an argument of some length"))
                .sum::<u64>(), calls);
            let pages = std::fs::read_to_string("/proc/self/statm").unwrap();
            pages.split(' ').nth(1).unwrap().parse::<i64>().unwrap()
        };
        let (before, after) = (resident_after(110_000), resident_after(890_000));
        assert!(after - before < 256, "grew from {before} to {after} pages");
        assert_eq!(file.calls().size, 1_000_000);
    }
}

const WARNING: &str = "warning: minimock:";
const SIZE_MISSED: &str =
    "The method 'size' in 'File' is not explicitly mocked.\n  call:    size(\"kB\")";

#[test]
fn a_miss_in_a_thread_or_a_task_fails_the_test() {
    for (child, message) in [
        ("miss_in_thread", SIZE_MISSED),
        ("miss_in_task", SIZE_MISSED),
        ("miss_in_shared_scope", "'sync' in 'File'"),
    ] {
        let (passed, text) = run(child);
        assert!(!passed, "{text}");
        assert_has(
            &text,
            &[message, "another thread or task", "test result: FAILED"],
        );
        assert!(!text.contains("panicked at minimock"), "{text}");
    }
}

#[test]
fn a_miss_that_was_caught_or_reported_does_not() {
    for child in ["caught_miss", "reported_miss"] {
        let (passed, text) = run(child);
        assert!(passed, "{text}");
    }
}

#[test]
fn a_unit_miss_while_unwinding_is_printed_and_the_binary_goes_on() {
    let (_, text) = run("unit_miss_while_unwinding");
    assert_has(
        &text,
        &[
            "the first failure",
            "'close' in 'File' is not explicitly mocked",
            "no scope",
            "test result: FAILED",
        ],
    );
}

#[test]
fn a_miss_while_unwinding_is_printed_and_gets_a_made_up_answer() {
    let (passed, text) = run("value_miss_while_unwinding");
    assert!(!passed, "{text}");
    assert_has(
        &text,
        &[SIZE_MISSED, "the first failure", "test result: FAILED"],
    );
}

#[test]
fn one_without_a_default_is_printed_before_the_abort() {
    let (passed, text) = run("miss_without_a_default_while_unwinding");
    assert!(!passed && !text.contains("test result"), "{text}");
    assert_has(
        &text,
        &["The method 'now' in 'Clock' is not explicitly mocked."],
    );
}

#[test]
fn so_is_one_in_a_function_that_cannot_unwind_or_in_a_thread_locals_destructor() {
    for child in [
        "miss_that_cannot_unwind",
        "declined_call_that_cannot_unwind",
        "throw_that_cannot_unwind",
    ] {
        assert_has(
            &run(child).1,
            &[
                "In a function that cannot unwind:",
                "'descriptor' in 'File' is",
            ],
        );
    }
    assert_has(
        &run("miss_in_thread_local").1,
        &["In the destructor of a thread-local:", SIZE_MISSED],
    );
}

#[test]
fn a_handle_that_is_dropped_while_unwinding_does_not_panic() {
    let (_, text) = run("handle_dropped_while_unwinding");
    assert_has(
        &text,
        &["the worker failed", SIZE_MISSED, "test result: FAILED"],
    );
}

#[test]
#[cfg(target_os = "linux")]
fn memory_is_flat_past_the_history_limit() {
    let (passed, text) = run("a_million_calls");
    assert!(passed, "{text}");
}

#[test]
fn a_lost_check_passes_with_one_warning() {
    for (child, failure) in [
        ("leaked_count", "too seldom"),
        ("miss_with_no_clone_kept", SIZE_MISSED),
    ] {
        let (passed, text) = run(child);
        assert!(passed && text.matches(WARNING).count() == 1, "{text}");
        assert_has(
            &text,
            &[
                &format!("`processes::child::{child}`"),
                failure,
                "#[minimock::checked]",
            ],
        );
    }
}

#[test]
fn a_test_that_has_failed_gets_no_warning() {
    for child in ["failed_test_with_an_unmet_count", "checked_body_that_fails"] {
        let (passed, text) = run(child);
        assert!(!passed && !text.contains(WARNING), "{text}");
    }
}

#[test]
fn the_failures_of_a_checked_body_are_printed_after_its_own() {
    let (_, text) = run("checked_body_that_fails");
    assert_has(
        text.split_once("the first failure").unwrap().1,
        &["'close' in 'File' was called too seldom"],
    );
}

/// This also runs the tests of `#[checked]` on a single test thread.
#[test]
fn no_other_test_of_this_binary_gets_a_warning() {
    let args = [
        "--test-threads=1",
        "--skip",
        "processes::",
        "--skip",
        "waiting::",
        "--skip",
        "named_like_a_test",
    ];
    let output = Command::new(std::env::current_exe().unwrap())
        .args(args)
        .output()
        .unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && !stderr.contains(WARNING),
        "{stderr}"
    );
}

#[test]
fn a_lost_check_can_fail_the_process() {
    for (child, failure) in [
        ("leaked_count", "too seldom"),
        ("no_scope_on_a_worker", "no scope"),
    ] {
        assert_eq!(run_with_lost_checks(child, "warn").0, Some(0));
        let (code, text) = run_with_lost_checks(child, "fail");
        assert_eq!(code, Some(101), "{text}");
        assert_has(&text, &[WARNING, failure]);
    }
    assert_eq!(run_with_lost_checks("caught_miss", "fail").0, Some(0));
    assert!(!run("no_scope_on_a_worker").1.contains(WARNING));
}

#[test]
fn an_unknown_value_of_the_variable_is_refused() {
    let (code, text) = run_with_lost_checks("caught_miss", "1");
    assert_eq!(code, Some(101));
    assert_has(&text, &["set it to `fail` or `warn`"]);
}

#[test]
fn a_checked_test_that_hangs_after_a_failure_says_so() {
    assert_has(
        &run("checked_body_that_hangs").1,
        &["is still running 2s after", SIZE_MISSED],
    );
}

#[test]
fn a_long_wait_for_all_threads_names_the_scope_that_holds_the_lock() {
    let held_by = format!("held by: the scope made at {}:", file!());
    assert_has(&run("long_wait_for_a_scope").1, &[&held_by]);
}

#[test]
#[cfg(target_os = "linux")]
fn no_timer_thread_starts_without_a_wait_or_a_failure() {
    let (passed, text) = run("threads_of_a_test_that_neither_waits_nor_fails");
    assert!(passed, "{text}");
}
