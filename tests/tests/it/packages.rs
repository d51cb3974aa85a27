//! Each package has its own copies of the files that it needs from the top of the repository.

use std::fs;
use std::path::Path;

use crate::guide::{pages, read, root};

fn assert_copy(path: &Path, original: &str) {
    if std::env::var_os("MINIMOCK_UPDATE").is_some() {
        fs::write(path, original).unwrap();
    }
    assert!(
        fs::read_to_string(path).is_ok_and(|copy| copy == original),
        "{} is out of date: run `MINIMOCK_UPDATE=1 cargo test --test it packages`",
        path.display()
    );
}

#[test]
fn each_package_has_the_licence() {
    for package in ["minimock", "minimock-macros", "minimock/migrate"] {
        assert_copy(&root().join(package).join("LICENSE"), &read("LICENSE"));
    }
}

#[test]
fn the_library_has_the_pages_of_the_guide_and_no_others() {
    let (folder, pages) = (root().join("minimock/docs"), pages());
    for (name, text) in &pages {
        assert_copy(&folder.join(name), text);
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), pages.len());
}
