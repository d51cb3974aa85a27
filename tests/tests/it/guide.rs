//! The guide's links have to work both in the repository and in rustdoc.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use pretty_assertions::assert_eq;

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub fn read(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// The name and the text of each page. `architecture.md` is for contributors, and is no part of the
/// guide.
pub fn pages() -> Vec<(String, String)> {
    let names = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|it| it.unwrap().file_name().into_string().unwrap());
    names
        .filter(|name| name != "architecture.md")
        .map(|name| (name.clone(), read(&format!("docs/{name}"))))
        .collect()
}

/// The label and the target of each `[label]: target` line.
fn definitions(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.lines()
        .filter_map(|line| line.strip_prefix('[')?.split_once("]: "))
}

fn anchors(text: &str) -> Vec<String> {
    let headings = text
        .lines()
        .filter(|line| line.starts_with("##"))
        .map(|line| line.trim_start_matches(['#', ' ']));
    let is_kept = |c: &char| c.is_alphanumeric() || matches!(c, '-' | '_');
    headings
        .map(|heading| {
            heading
                .to_lowercase()
                .replace(' ', "-")
                .chars()
                .filter(is_kept)
                .collect()
        })
        .collect()
}

#[test]
fn each_link_leads_to_a_page_and_a_heading() {
    for (name, text) in pages() {
        assert!(
            !text.contains(".md)") && !text.contains("](../"),
            "{name}: write a link to a page as [text][page#heading]"
        );
        for (label, target) in definitions(&text) {
            let (file, anchor) = target
                .split_once('#')
                .map_or((target, None), |(file, anchor)| (file, Some(anchor)));
            let headings = anchors(&read(&format!("docs/{file}")));
            assert!(
                anchor.is_none_or(|anchor| headings.iter().any(|it| it == anchor)),
                "{name}: {target}"
            );
            assert_eq!(label, target.replace(".md", ""), "in {name}");
        }
    }
}

#[test]
fn rustdoc_has_its_own_target_for_each_link() {
    let (pages, for_rustdoc) = (pages(), read("minimock/src/guide_links.md"));
    let used: BTreeSet<_> = pages
        .iter()
        .flat_map(|(_, text)| definitions(text))
        .map(|(label, _)| label)
        .collect();
    assert_eq!(
        definitions(&for_rustdoc)
            .map(|(label, _)| label)
            .collect::<BTreeSet<_>>(),
        used
    );
}

#[test]
fn each_page_is_in_rustdoc_and_has_its_examples_tested() {
    let shown = read("minimock/src/guide.rs") + &read("minimock/src/lib.rs");
    let tested = read("tests/src/lib.rs");
    for (name, text) in pages() {
        assert!(shown.contains(&name), "{name} is not in rustdoc");
        assert!(
            tested.contains(&name) || !text.contains("```rust"),
            "{name} is not tested"
        );
    }
}
