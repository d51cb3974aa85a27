//! Sorts the entries of maps and sets in `{:#?}` text, so that a diff ignores the order in which
//! they were printed.

/// The indentation that `{:#?}` adds at each level.
const INDENT: usize = 4;

pub(super) fn sort_unordered_entries(text: String) -> String {
    if !text.lines().any(opens_map_or_set) {
        return text;
    }
    let mut lines: Vec<&str> = text.lines().collect();
    let mut open_blocks = Vec::new();
    for index in 0..lines.len() {
        let line = lines[index];
        // An inner block is closed, and so is sorted, before the block around it.
        let is_closed = |start: &usize| {
            indentation(lines[*start]) == indentation(line) && line.trim_start().starts_with('}')
        };
        if let Some(start) = open_blocks.last().copied().filter(is_closed) {
            open_blocks.pop();
            sort_entries(&mut lines[start + 1..index], indentation(line) + INDENT);
        }
        if opens_map_or_set(line) {
            open_blocks.push(index);
        }
    }
    lines.join("\n")
}

/// A struct's opening brace follows its name, and that of a map or a set does not.
fn opens_map_or_set(line: &str) -> bool {
    line.ends_with(": {") || line.trim_start() == "{"
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches(' ').len()
}

/// Each entry ends in a line that has the entries' own indentation and a trailing comma.
fn sort_entries(lines: &mut [&str], entry_indentation: usize) {
    let ends_entry = |line: &&str| indentation(line) == entry_indentation && line.ends_with(',');
    let mut entries: Vec<&[&str]> = lines.split_inclusive(ends_entry).collect();
    entries.sort_unstable();
    let sorted = entries.concat();
    lines.copy_from_slice(&sorted);
}
