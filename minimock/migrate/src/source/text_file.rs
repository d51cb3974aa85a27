//! A file as it was read.

use std::path::PathBuf;

pub struct TextFile {
    pub path: PathBuf,
    pub text: String,
    /// Why it must not be changed, such as "it is read-only".
    pub protection: Option<&'static str>,
}

impl TextFile {
    /// For a file that cannot be parsed.
    pub fn may_use_mockall(&self) -> bool {
        ["mockall", "automock", ".expect_"]
            .iter()
            .any(|word| self.text.contains(word))
    }
}
