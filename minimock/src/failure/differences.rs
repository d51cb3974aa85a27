//! Writes how a call differs from what a rule wants.

use super::message::MAX_ENTRIES;
use crate::info::MemberInfo;
use crate::setup::Difference;

/// Sorts the closest first. A rule that cannot explain itself comes last.
pub(super) fn distance(differences: &[Difference]) -> impl Ord + use<> {
    let compared = differences.iter().filter(|it| it.was_compared).count();
    let changed_lines = differences
        .iter()
        .flat_map(|it| &it.lines)
        .filter(|line| !line.starts_with(' '))
        .count();
    (differences.is_empty(), compared, changed_lines)
}

/// `  invoice.total: wanted 1, got 2` for each difference.
pub(super) fn difference_lines(member: &MemberInfo, differences: &[Difference]) -> Vec<String> {
    let mut lines = Vec::new();
    for difference in differences.iter().take(MAX_ENTRIES) {
        let param = member
            .params
            .split(' ')
            .nth(difference.param)
            .unwrap_or("?");
        let mut lead = format!("  {param}{}: ", difference.path);
        for line in &difference.lines {
            lines.push(lead + line);
            lead = "    ".to_owned();
        }
    }
    if differences.len() > MAX_ENTRIES {
        lines.push(format!("  and {} more", differences.len() - MAX_ENTRIES));
    }
    lines
}
