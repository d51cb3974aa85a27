//! What cannot be rewritten with its meaning is left as it is, under a note.

use pretty_assertions::assert_eq;

use crate::support::*;

const MOCKS: &str = "#[mockall::automock]
trait Store {
    fn get(&self, id: u8) -> u8;
    fn each<F: Fn(u8) -> bool + 'static>(&self, test: F);
    fn roll() -> u8;
}
";

#[test]
fn each_obstacle_gets_one_note_and_keeps_its_code() {
    let cases = [
        (
            "store.expect_each().withf(|test| test(1)).return_const(());",
            "cannot call a closure argument",
        ),
        (
            "store.expect_get().returning_zero();",
            "`.returning_zero(..)` is not one of mockall's",
        ),
        (
            "finish(store.expect_get());",
            "passed on before it is complete",
        ),
        (
            "let e = store.expect_get(); if strict { e.times(1); }",
            "changed or passed on later",
        ),
        (
            "other.expect_put().returning(|| 1);",
            "its method `put` were not found",
        ),
        (
            "let mut other = MockOther::new(); other.expect_get().return_const(1);",
            "left on mockall",
        ),
        (
            "#[should_panic(expected = \"MockStore::get(1): No matching expectation\")] fn a() {}",
            "is not explicitly mocked",
        ),
        (
            "macro_rules! m { ($name:ident) => { mockall::mock! { $name {} } }; }",
            "with the mock's whole name",
        ),
        (
            "MockStore::expect_get(store).return_const(1);",
            "not written as a method call",
        ),
        (
            "unknown.expect().returning(|| 1);",
            "which function this context is for",
        ),
        (
            "let e = store.expect_get(); other(); e.times(1);",
            "changed or passed on later",
        ),
        (
            "finish(store.expect_get().times(1));",
            "passed on before it is complete",
        ),
        (
            "store.expect_get().times(2).return_once(|id| id);",
            "can run only once",
        ),
        ("store.verify();", "name your trait"),
        (
            "#[should_panic(expected = \"MockStore::get\")] fn a() {}",
            "quotes mockall's message",
        ),
        (
            "unknown.expect_get();",
            "type of this receiver is not known",
        ),
        (
            "custom!(store.expect_get() => 1 => 2);",
            "could not be parsed",
        ),
    ];
    for (code, note) in cases {
        let project = Project::with_source(&format!(
            "{MOCKS}fn t(store: &mut MockStore) {{\n    {code}\n}}\n"
        ));
        let (run, migrated) = (project.migrate(), project.read("src/lib.rs"));
        assert_eq!(
            (run.status, migrated.matches("// TODO(minimock): ").count()),
            (1, 1),
            "{migrated}"
        );
        assert_has(&run.output, &["with 1 note", "src/lib.rs:8: ", note]);
        assert_has(&migrated, &[code]);
        assert_eq!(
            (project.migrate().status, project.read("src/lib.rs")),
            (1, migrated)
        );
    }
}

#[test]
fn a_second_context_in_an_inner_block_gets_a_note() {
    let test = "fn t() {\n    let a = MockStore::roll_context();\n    {\n        let b = \
        MockStore::roll_context();\n    }\n}\n";
    assert_has(
        &Project::with_source(&format!("{MOCKS}{test}"))
            .migrate()
            .output,
        &["src/lib.rs:10: ", "another context"],
    );
}

#[test]
fn mockall_stays_a_dependency_while_anything_needs_it() {
    let project = Project::with_source(&format!(
        "{MOCKS}fn t(foreign: &mut Foreign) {{ foreign.expect_put().returning(|| 1); }}"
    ));
    project.migrate();
    assert_has(
        &project.read("Cargo.toml"),
        &["mockall = \"0.13\"\nminimock = "],
    );
}

#[test]
fn a_mock_from_another_crate_keeps_its_mockall_code_even_if_the_project_has_one_of_that_name() {
    let test = "use mock_server::MockStore;
fn t() {
    let mut steps = mockall::Sequence::new();
    let mut store = MockStore::new();
    store.expect_get().times(1).in_sequence(&mut steps).return_const(1);
    store.checkpoint();
}
";
    let manifest = format!("{MANIFEST}mock-server = \"1\"\n");
    let project = Project::new(&[
        ("Cargo.toml", &manifest),
        ("src/lib.rs", MOCKS),
        ("src/remote.rs", test),
    ]);
    assert_has(
        &project.migrate().output,
        &["with 1 note", "src/remote.rs:5: ", "left on mockall"],
    );
    let migrated = project.read("src/remote.rs");
    assert_eq!(
        migrated
            .split_inclusive('\n')
            .filter(|line| !line.contains("TODO"))
            .collect::<String>(),
        test
    );
    assert_has(&project.read("Cargo.toml"), &["mockall = "]);
}

#[test]
fn an_expectation_in_a_doc_example_gets_a_note() {
    let docs = "/// Call `.expect_get()` first.\n/// \
        ```\n/// store.expect_get().return_const(1);\n/// ```\nfn f() {}\n";
    let output = Project::with_source(&format!("{MOCKS}{docs}"))
        .migrate()
        .output;
    assert_has(&output, &["with 1 note", "src/lib.rs:9: examples in docs"]);
}
