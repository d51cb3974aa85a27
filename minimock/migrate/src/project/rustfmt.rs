//! Keeps a file formatted if it was formatted before.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use super::TextFile;
use crate::source::BYTE_ORDER_MARK;

/// Formats `new` if rustfmt is installed and would not have changed the file as it was.
pub fn reformat(old: &TextFile, new: String, edition: &str) -> String {
    let format = |text: &str| {
        let mark = if text.starts_with(BYTE_ORDER_MARK) {
            BYTE_ORDER_MARK
        } else {
            ""
        };
        Some(mark.to_owned() + &rustfmt(&text[mark.len()..], &old.path, edition)?)
    };
    if format(&old.text).as_ref() != Some(&old.text) {
        return new;
    }
    // rustfmt sometimes needs a second run to settle.
    format(&new)
        .and_then(|formatted| format(&formatted))
        .unwrap_or(new)
}

fn rustfmt(text: &str, path: &Path, edition: &str) -> Option<String> {
    let configs = path
        .ancestors()
        .skip(1)
        .flat_map(|dir| [dir.join(".rustfmt.toml"), dir.join("rustfmt.toml")]);
    let mut command = Command::new("rustfmt");
    command.args(["--edition", edition]);
    if let Some(config) = configs.into_iter().find(|config| config.is_file()) {
        command.arg("--config-path").arg(config);
    }
    // Outside the project, its `rust-toolchain.toml` cannot choose which program runs.
    command
        .current_dir(path.ancestors().last()?)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut child = command.spawn().ok()?;
    // rustfmt reads all its input before it writes, so this cannot block on a full pipe.
    let sent = child.stdin.take()?.write_all(text.as_bytes());
    let output = child.wait_with_output().ok()?;
    if sent.is_err() || !output.status.success() || output.stdout.is_empty() {
        return None;
    }
    String::from_utf8(output.stdout).ok()
}
