//! Reads each test's verdict from the output of `cargo test`.

use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TestId {
    /// The root file and the name of the test's target, or `docs of` and a crate's name.
    pub target: String,
    pub name: String,
    /// Tells apart the tests that have the same target and name, such as the examples of one item.
    occurrence: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Passed,
    Failed,
    Ignored,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Verdict::Passed => "passed",
            Verdict::Failed => "failed",
            Verdict::Ignored => "was ignored",
        })
    }
}

pub(super) fn verdicts_in(output: &str) -> BTreeMap<TestId, Verdict> {
    // The target, its position in the run, the test's name, the line of an example, and the
    // verdict.
    let mut found: Vec<(String, usize, String, usize, Verdict)> = Vec::new();
    let mut target = (String::new(), 0);
    let mut running = None;
    let mut is_in_list = false;
    for (position, line) in output.lines().enumerate() {
        if let Some(name) = target_name(line) {
            target = (name, position);
            is_in_list = true;
        }
        // The output of the failed tests follows, and may look like anything.
        is_in_list &= line != "failures:";
        let mut result = line;
        if let Some((name, rest)) = line
            .strip_prefix("test ")
            .and_then(|it| it.split_once(" ... "))
        {
            running = Some(name);
            result = rest;
        }
        // With one test thread, what a test writes past the capture comes between its name and its
        // verdict.
        if let (true, Some(name), Some(verdict)) = (is_in_list, running, verdict_of(result)) {
            let (name, line) = without_line(name.trim_end_matches(" - should panic"));
            found.push((target.0.clone(), target.1, name, line, verdict));
            running = None;
        }
    }
    found.sort_by_key(|(_, position, _, line, _)| (*position, *line));
    let mut verdicts = BTreeMap::new();
    for (target, _, name, _, verdict) in found {
        let mut id = TestId {
            target,
            name,
            occurrence: 0,
        };
        while verdicts.contains_key(&id) {
            id.occurrence += 1;
        }
        verdicts.insert(id, verdict);
    }
    verdicts
}

/// Reads `Running tests/it.rs (target/debug/deps/it-0123abcd)` or `Doc-tests name`.
fn target_name(line: &str) -> Option<String> {
    if let Some(name) = line.strip_prefix("   Doc-tests ") {
        return Some(format!("the docs of {name}"));
    }
    let (root, binary) = line.strip_prefix("     Running ")?.rsplit_once(" (")?;
    let (name, _hash) = binary.rsplit(['/', '\\']).next()?.rsplit_once('-')?;
    Some(format!("{name}, {}", root.trim_start_matches("unittests ")))
}

fn verdict_of(result: &str) -> Option<Verdict> {
    match result.split([' ', ',']).next()? {
        "ok" => Some(Verdict::Passed),
        "FAILED" => Some(Verdict::Failed),
        "ignored" => Some(Verdict::Ignored),
        _ => None,
    }
}

/// Takes `(line 12)` out of the name of an example, because the migration moves lines.
fn without_line(name: &str) -> (String, usize) {
    let parts = name
        .split_once(" (line ")
        .and_then(|(start, rest)| Some((start, rest.split_once(')')?)));
    match parts {
        Some((start, (line, end))) => (format!("{start}{end}"), line.parse().unwrap_or_default()),
        None => (name.to_owned(), 0),
    }
}

/// The file, the line and the first line of the message with which a test panicked.
pub(super) fn panic_of<'a>(output: &'a str, test: &str) -> Option<(&'a str, usize, &'a str)> {
    let thread = format!("thread '{test}' ");
    let mut lines = output.lines().skip_while(|line| !line.starts_with(&thread));
    let (_, location) = lines.next()?.split_once("panicked at ")?;
    let mut parts = location.trim_end_matches(':').rsplitn(3, ':').skip(1);
    let line = parts.next()?.parse().ok()?;
    Some((parts.next()?, line, lines.next().unwrap_or_default()))
}
