//! `keep_going`: lets a test go on after a miss, and lists every missing set-up at its end.

use std::sync::{Arc, LazyLock};

use super::lost_checks::fail_process;
use super::message::describe_mock;
use super::reason::CallInfo;
use crate::info::Advice;
use crate::state::{MissingSetup, MockMode, TestRun};
use crate::thread::lock;

/// A loop that waits for another answer has to end somehow.
pub(super) const MAX_MADE_UP_ANSWERS: usize = 1000;

const VARIABLE: &str = "MINIMOCK_KEEP_GOING";

static IS_ON_FOR_ALL: LazyLock<bool> = LazyLock::new(|| match std::env::var_os(VARIABLE) {
    None => false,
    Some(value) if value == "0" || value.is_empty() => false,
    Some(value) if value == "1" => true,
    Some(value) => fail_process(&format!(
        "error: minimock: {VARIABLE} is {value:?}: set it to `1` or `0`."
    )),
});

impl CallInfo {
    /// The checked test that this call is a part of.
    pub(super) fn checked_test(&self) -> Option<Arc<TestRun>> {
        self.state
            .record
            .owner
            .running_test()
            .cloned()
            .or_else(TestRun::current)
    }

    pub(super) fn test_that_keeps_going(&self) -> Option<Arc<TestRun>> {
        let test = self.checked_test()?;
        let mut running = test.ancestors().filter_map(TestRun::running);
        running
            .find(|test| test.options.keep_going || *IS_ON_FOR_ALL)
            .cloned()
    }

    /// For a call that nothing answers. If its member has no set-up and its test keeps going, adds
    /// that to the test's list. Returns whether the call gets a made-up answer.
    pub(crate) fn keeps_going(&self, has_default: bool) -> bool {
        let Some(test) = self.test_that_keeps_going() else {
            return false;
        };
        let has_answers = self.state.members()[self.index]
            .all()
            .any(|setup| setup.is_answer());
        let Some(advice) = self.member().advice(Advice::Add).next() else {
            return false;
        };
        if has_answers || self.has_expectations() {
            return false;
        }
        let mock = match self.state.mode {
            MockMode::NoScope => format!(
                "{0}, which needs `let _scope = {0}::statics(|c| ..);`",
                self.state.info.name
            ),
            _ => describe_mock(&self.state.record),
        };
        let setup = self.format_advice(advice);
        let mut missing = lock(&test.missing);
        let index = missing
            .iter()
            .position(|it| it.mock == mock && it.setup == setup)
            .unwrap_or_else(|| {
                let first_line = format!("The {} is not explicitly mocked.", self.member().title);
                missing.push(MissingSetup {
                    mock,
                    setup,
                    first_line,
                    made_up_answers: 0,
                });
                missing.len() - 1
            });
        if !has_default || missing[index].made_up_answers == MAX_MADE_UP_ANSWERS {
            return false;
        }
        missing[index].made_up_answers += 1;
        true
    }
}

/// The message that lists a test's missing set-ups, if any answer was made up.
pub(crate) fn take_missing_setups(test: &TestRun) -> Option<String> {
    let missing = std::mem::take(&mut *lock(&test.missing));
    if missing.iter().all(|it| it.made_up_answers == 0) {
        return None;
    }
    let mut message = missing[0].first_line.clone();
    message += &match missing.len() {
        1 => "\n1 set-up is missing.".to_owned(),
        count => format!(
            "\n{count} set-ups are missing. The calls after the first got made-up answers, so \
             check that each is one that you expect."
        ),
    };
    for (index, first) in missing.iter().enumerate() {
        if missing[..index]
            .iter()
            .any(|earlier| earlier.mock == first.mock)
        {
            continue;
        }
        message += &format!("\n  {}", first.mock);
        for own in missing.iter().filter(|it| it.mock == first.mock) {
            message += &format!("\n      {}", own.setup);
        }
    }
    Some(message)
}
