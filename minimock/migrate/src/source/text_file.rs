//! A file as it was read.

use std::path::PathBuf;

pub struct TextFile {
    pub path: PathBuf,
    pub text: String,
    pub is_read_only: bool,
}
