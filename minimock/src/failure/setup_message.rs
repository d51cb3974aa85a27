//! Writes the messages about set-ups that were not used as the test said.

use super::differences::{difference_lines, distance};
use super::message::{Message, file_and_line, truncated};
use crate::history::plural;
use crate::state::{MockRecord, NearMiss, RecordedSetup, UnfinishedRule};

pub(super) fn too_seldom(record: &MockRecord, setup: &RecordedSetup) -> String {
    let title = record.info.members[setup.member].title;
    let mut message = Message(format!("The {title} was called too seldom."));
    message.count(&setup.counter, setup.location, setup.counter.calls());
    if let Some(entries) = setup.args {
        message.row("rule:", format!("args!({entries})"));
    }
    message.list("nearest:", nearest_calls(record, setup));
    message.calls_of_member(record, setup.member);
    message.list("instead:", truncated(other_answers(record, setup)));
    message.unfinished_rules(record, setup.member);
    message.mock(record);
    message.latest_calls(record, setup.member);
    message.0
}

/// The three calls that came closest to matching a rule, and how they differed.
fn nearest_calls(record: &MockRecord, setup: &RecordedSetup) -> Vec<String> {
    let mut calls: Vec<&NearMiss> = setup.near_misses.iter().collect();
    calls.sort_by_key(|it| distance(&it.differences));
    calls.dedup_by_key(|it| &it.call);
    let mut lines = Vec::new();
    for near in calls.into_iter().take(3) {
        lines.push(format!("{} did not match", near.call));
        lines.extend(difference_lines(
            &record.info.members[setup.member],
            &near.differences,
        ));
    }
    lines
}

/// Names the other set-ups of the member that have answered calls.
fn other_answers(record: &MockRecord, setup: &RecordedSetup) -> Vec<String> {
    let mut lines = Vec::new();
    for other in &record.data().answers {
        if other.member == setup.member && other.location != setup.location {
            let location = file_and_line(other.location);
            lines.push(format!(
                "the set-up at {location} took {}",
                plural(other.calls, "call")
            ));
        }
    }
    lines
}

pub(super) fn never_finished(record: &MockRecord, rule: &UnfinishedRule) -> String {
    let member = &record.info.members[rule.member];
    let mut message = Message(format!(
        "The {} has a rule that was never finished.",
        member.title
    ));
    message.row(
        "rule:",
        format!("`{}_when` at {}", member.stem, file_and_line(rule.location)),
    );
    message.row(
        "fix:",
        "give it an answer, such as `.returns(..)` or `.noop()`",
    );
    message.mock(record);
    message.list("latest:", record.data().log.before(u64::MAX));
    message.0
}

pub(super) fn unused(record: &MockRecord, setup: &RecordedSetup) -> String {
    let title = record.info.members[setup.member].title;
    let mut message = Message(format!(
        "The {title} has a set-up that {}.",
        unused_part(setup)
    ));
    message.row("set up:", format!("at {}", file_and_line(setup.location)));
    message.calls_of_member(record, setup.member);
    message.mock(record);
    message.latest_calls(record, setup.member);
    message.0
}

/// `was never used`, or `has 2 values left`.
pub(super) fn unused_part(setup: &RecordedSetup) -> String {
    match (setup.counter.calls(), setup.values_left) {
        (0, 0) => "was never used".to_owned(),
        (0, left) => format!("was never used, and has {} left", plural(left, "value")),
        (_, left) => format!("has {} left", plural(left, "value")),
    }
}
