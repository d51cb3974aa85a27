//! Projects with several packages and files.

use pretty_assertions::assert_eq;

use crate::support::*;

const ROOT: &str = "[workspace]\nmembers = [\"a\", \"b\"]\n\n[workspace.dependencies]\nmockall = \
    \"0.13\"\ntokio = \"1\"\n";

#[test]
fn members_inherit_minimock_and_find_each_others_mocks() {
    let a = "[package]\nname = \"a\"\n\n[dependencies]\nmockall = { workspace = true, optional = \
        true }\ntokio.workspace = true\n";
    let test = "fn t(store: &mut a::MockStore) \
        {\n    store.expect_get().with(mockall::predicate::eq(1)).return_const(2);\n}\n";
    let project = Project::new(&[
        ("Cargo.toml", ROOT),
        ("a/Cargo.toml", a),
        (
            "a/src/lib.rs",
            &format!("#[cfg(feature = \"mockall\")]\n{STORE}"),
        ),
        (
            "b/Cargo.toml",
            "[package]\nname = \"b\"\n\n[dev-dependencies]\nmockall.workspace = true\n",
        ),
        ("b/tests/t.rs", test),
    ]);
    assert_eq!(project.migrate().status, 0);
    assert_eq!(
        project.read("Cargo.toml"),
        ROOT.replace(
            "mockall = \"0.13\"",
            "minimock = { git = \"https://example.com/minimock\" }"
        )
    );
    let minimock = "minimock = { workspace = true, features = [\"tokio\"], optional = true }\n";
    assert_has(
        &project.read("a/Cargo.toml"),
        &[minimock, "[features]\nmockall = [\"dep:minimock\"]"],
    );
    assert_has(
        &project.read("b/Cargo.toml"),
        &["[dev-dependencies]\nminimock.workspace = true\n"],
    );
    assert_has(
        &project.read("b/tests/t.rs"),
        &[".get_when(minimock::args!(1))", ".returns(2)"],
    );
}

#[test]
fn a_file_that_gets_mockall_through_its_parent_uses_full_paths() {
    let child = "use super::*;\n\nfn t() {\n    let mut order = Sequence::new();\n    let mut \
        store = MockStore::new();\n    \
                 store.expect_get().with(eq(1)).once().in_sequence(&mut \
                 order).return_const(2);\n}\n";
    let project = Project::with_source(&format!(
        "use mockall::{{predicate::*, Sequence}};\n\nmod child;\n{STORE}"
    ));
    project.write("src/child.rs", child);
    assert_eq!(project.migrate().status, 0);
    assert!(project.read("src/lib.rs").starts_with("mod child;"));
    assert_has(
        &project.read("src/child.rs"),
        &["let order = minimock::Order::new();", "minimock::args!(1)"],
    );
}

#[test]
fn the_predicates_crate_is_added_only_if_it_is_needed() {
    let test = "fn t(store: &mut MockStore, p: impl mockall::Predicate<u8>) \
        {\n    store.expect_get().with(p).return_const(1);\n}\n";
    for (source, is_needed) in [(STORE.to_owned(), false), (format!("{STORE}{test}"), true)] {
        let project = Project::with_source(&source);
        project.migrate();
        assert_eq!(
            project.read("Cargo.toml").ends_with("predicates = \"3\"\n"),
            is_needed
        );
    }
}

#[test]
fn a_mock_that_is_written_by_hand_keeps_its_constructor() {
    let other = "struct MockStore;\nimpl MockStore {\n    fn new() -> Self { MockStore }\n}\nfn \
        t() { MockStore::new(); }\n";
    let project = Project::with_source(STORE);
    project.write("src/other.rs", other);
    project.migrate();
    assert_eq!(project.read("src/other.rs"), other);
}

#[test]
fn the_2015_edition_keeps_an_extern_crate() {
    let source = "#[cfg(test)]\n#[macro_use]\nextern crate mockall;\n\n#[cfg_attr(test, \
        automock)]\ntrait Store {}\n";
    let project = Project::new(&[
        ("Cargo.toml", &MANIFEST.replace("2021", "2015")),
        ("src/lib.rs", source),
    ]);
    assert_eq!(project.migrate().status, 0);
    assert_eq!(
        project.read("src/lib.rs"),
        "#[cfg(test)]\nextern crate minimock;\n\n#[cfg_attr(test, minimock::mock)]\ntrait Store \
         {}\n"
    );
}
