//! Names are resolved through the module tree, wherever the files are.

use pretty_assertions::assert_eq;

use crate::support::*;

const SYNC: &str = "#[mockall::automock]\npub trait Link {\n    fn up(&self) -> bool;\n}\n";
const BOXED: &str = "#[mockall::automock]\npub trait Link {\n    fn up(&self) -> \
    futures::future::BoxFuture<'static, bool>;\n}\n";

#[test]
fn each_way_to_import_a_mock_leads_to_its_own_declaration() {
    let imports = [
        "use crate::far::MockLink as Subject;",
        "use crate::hub::Renamed as Subject;",
        "use crate::{hub::*, near::Link}; type Subject = Renamed;",
        "use super::super::far::{self}; use far::*; use self::MockLink as Subject;",
        "#[mockall_double::double] use crate::far::Link as Subject;",
        "cfg_if::cfg_if! { if #[cfg(test)] { use crate::far::MockLink as Subject; } else { \
         struct Subject; } }",
        "cfg_select! { test => { use crate::far::MockLink as Subject; } _ => {} }",
        "include!(\"../names.in\");",
    ];
    for import in imports {
        let test = format!(
            "{import}\nfn t(link: &mut Subject) {{ link.expect_up().returning(answer); }}\n"
        );
        let project = Project::new(&[
            ("Cargo.toml", MANIFEST),
            (
                "src/lib.rs",
                "#[path = \"../other/place.rs\"] mod far; mod near; mod hub { pub use \
                 crate::far::MockLink as Renamed; }",
            ),
            ("src/names.in", "use crate::far::MockLink as Subject;"),
            ("other/place.rs", BOXED),
            ("src/near.rs", &format!("mod tests;\n{SYNC}")),
            ("src/near/tests.rs", &test),
        ]);
        assert_eq!(project.migrate().status, 0, "{import}");
        assert_has(
            &project.read("src/near/tests.rs"),
            &[".up_call_async(answer)"],
        );
    }
}

#[test]
fn an_unknown_receiver_is_rewritten_only_if_every_candidate_agrees() {
    let test = "fn t() { make!().expect_up().returning(answer); }\n";
    let alike = Project::with_source(&format!("mod a {{ {SYNC} }} mod b {{ {SYNC} }}\n{test}"));
    assert_eq!(alike.migrate().status, 0);
    assert_has(
        &alike.read("src/lib.rs"),
        &["make!().config().up_call(answer)"],
    );

    let different =
        Project::with_source(&format!("mod a {{ {SYNC} }} mod b {{ {BOXED} }}\n{test}"));
    assert_has(
        &different.migrate().output,
        &["with 1 note", "several mocks have a method `up`"],
    );
}

#[test]
fn a_method_of_a_dependency_or_of_the_users_is_no_expectation() {
    let code = "fn a(parser: &parse::Parser) { parser.expect_up().times(2); }\nstruct Own;\nimpl \
        Own { fn expect_up(&self) {} }\nfn b() { Own.expect_up(); }\n";
    let project = Project::new(&[
        ("Cargo.toml", &format!("{MANIFEST}parse = \"1\"\n")),
        ("src/lib.rs", &format!("{SYNC}{code}")),
    ]);
    assert_eq!(project.migrate().status, 0);
    assert_has(&project.read("src/lib.rs"), &[code]);
}

#[test]
fn a_second_run_finishes_a_file_that_could_not_be_parsed() {
    let project = Project::with_source(&format!("mod tests;\n{SYNC}"));
    let test =
        "fn t() { let mut link = crate::MockLink::new(); link.expect_up().return_const(true); ";
    project.write("src/tests.rs", test);
    assert_eq!(project.migrate().status, 1);
    assert_has(&project.read("Cargo.toml"), &["mockall = "]);

    project.write("src/tests.rs", format!("{test}}}"));
    assert_eq!(project.migrate().status, 0);
    assert_has(
        &project.read("src/tests.rs"),
        &["build(|c| c.up_returns(true))"],
    );
    assert!(!project.read("Cargo.toml").contains("mockall"));
}

#[test]
fn only_a_mock_whose_expectations_may_overlap_gets_oldest_first() {
    let once = "link.expect_up().return_const(true);";
    for (body, overlaps) in [
        (once.to_owned(), false),
        (once.repeat(2), true),
        (format!("for _ in 0..2 {{ {once} }}"), true),
    ] {
        let project = Project::with_source(&format!(
            "{SYNC}fn t() {{ let mut link = MockLink::new(); {body} }}"
        ));
        project.migrate();
        assert_eq!(
            project.read("src/lib.rs").contains("oldest_first"),
            overlaps,
            "{body}"
        );
    }
}
