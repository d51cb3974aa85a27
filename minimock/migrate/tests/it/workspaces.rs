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
            &format!(
                "#[cfg(feature = \"mockall\")]\n{}",
                STORE.replace("trait", "pub trait")
            ),
        ),
        (
            "b/Cargo.toml",
            "[package]\nname = \"b\"\n\n[dev-dependencies]\nmockall.workspace = true\na.path = \
             \"../a\"\n",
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

#[test]
fn a_source_beside_a_virtual_manifest_belongs_to_the_package_that_names_it() {
    let root = "[workspace]\nmembers = [\"a\"]\n";
    let member = format!("{MANIFEST}[[test]]\nname = \"t\"\npath = \"../t.rs\"\n");
    let project = Project::new(&[
        ("Cargo.toml", root),
        ("a/Cargo.toml", &member),
        ("t.rs", STORE),
    ]);
    assert_eq!(
        (project.migrate().status, project.read("Cargo.toml")),
        (0, root.to_owned())
    );
    assert_has(&project.read("t.rs"), &["minimock::mock"]);
}

#[test]
fn a_member_outside_the_directory_is_named_and_keeps_what_it_inherits() {
    let member = "[package]\nname = \"a\"\n[dev-dependencies]\nmockall.workspace = true\n";
    let project = Project::new(&[
        ("w/Cargo.toml", &ROOT.replace("\"a\"", "\"../a\"")),
        ("a/Cargo.toml", member),
    ]);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_minimock-migrate"));
    let run = run(command
        .arg(project.path("w"))
        .args(["--allow-dirty", "--dep-version", "0.1"]));
    assert_has(&run.output, &["this member is outside the directory"]);
    assert_has(&project.read("w/Cargo.toml"), &["mockall = "]);
}

#[test]
fn a_checkout_inside_the_workspace_is_excluded_and_left_alone() {
    let project = Project::new(&[
        ("Cargo.toml", &format!("{MANIFEST}[workspace]\n")),
        ("vendor/mm/Cargo.toml", "[workspace]"),
        ("vendor/mm/minimock-macros/Cargo.toml", ""),
        ("vendor/mm/minimock/Cargo.toml", MANIFEST),
    ]);
    run(project
        .command()
        .args(["--allow-dirty", "--dep-path"])
        .arg(project.path("vendor/mm")));
    assert_has(&project.read("Cargo.toml"), &["exclude = [\"vendor/mm\"]"]);
    assert_eq!(project.read("vendor/mm/minimock/Cargo.toml"), MANIFEST);
}

#[test]
fn a_feature_that_a_target_requires_stays() {
    let manifest = "[package]\nname = \"a\"\n[dependencies]\nmockall = { version = \"0.13\", \
        optional = true }\n[[test]]\nname = \"t\"\nrequired-features = [\"mockall\"]\n";
    let project = Project::new(&[("Cargo.toml", manifest), ("tests/t.rs", STORE)]);
    project.migrate();
    assert_has(
        &project.read("Cargo.toml"),
        &["mockall = [\"dep:minimock\"]"],
    );
}
