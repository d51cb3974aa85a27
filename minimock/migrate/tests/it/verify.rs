//! `--verify` runs the tests before and after.

use std::path::Path;

use pretty_assertions::assert_eq;

use crate::support::*;

const PACKAGE: &str = "[package]\nname = \"verified\"\nedition = \
    \"2021\"\n[workspace]\n[dev-dependencies]\nmockall = \"0.15\"\n";

/// Its `mut` looks needed to the rewrite, and only the compiler knows that it is not.
const PASSING: &str = "#[test]
fn gets() {
    let mut stores = vec![MockStore::new()];
    stores[0].expect_get().return_const(1);
    assert_eq!(stores[0].get(0), 1);
}
";

fn verify(tests: &str) -> (Project, Run) {
    let source = format!("#![cfg(test)]\n{STORE}{PASSING}{tests}");
    let project = Project::new(&[("Cargo.toml", PACKAGE), ("src/lib.rs", &source)]);
    std::fs::copy(checkout().join("Cargo.lock"), project.path("Cargo.lock")).unwrap();
    let mut command = project.command();
    command
        .args(["--allow-dirty", "--verify", "--dep-path"])
        .arg(checkout());
    command.args(["--", "--offline", "--lib"]);
    let run = run(command.env(
        "CARGO_TARGET_DIR",
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("differential"),
    ));
    (project, run)
}

/// These share a package name and a target directory, so they run one after another.
#[test]
fn each_difference_is_a_note() {
    let (project, same) = verify("#[test]\nfn fails() { panic!() }\n");
    assert_eq!(same.status, 0, "{}", same.output);
    assert_has(&same.output, &["2 tests have the same verdict as before."]);
    assert_has(&project.read("src/lib.rs"), &["let stores = "]);

    let is_migrated = "include_str!(\"../Cargo.toml\").contains(\"minimock\")";
    let (_, changed) = verify(&format!(
        "#[test]\nfn changes() {{ assert!(!{is_migrated}, \"moved\") }}\n"
    ));
    assert_eq!(changed.status, 1);
    assert_has(
        &changed.output,
        &[
            "src/lib.rs:13: the test `changes`",
            "passed before, and failed this time: moved",
            "1 of 2 tests",
        ],
    );

    let (_, broken) = verify("const _: () = assert!(size_of::<MockStore>() != 16);\n");
    assert_eq!(broken.status, 1);
    assert_has(&broken.output, &["src/lib.rs:", "this does not compile"]);

    let (_, hung) = verify(&format!(
        "#[test]\nfn hangs() {{ while {is_migrated} {{ std::thread::park() }} }}\n"
    ));
    assert_eq!(hung.status, 1);
    assert_has(
        &hung.output,
        &[
            "the test `hangs`",
            "no verdict this time",
            "one of them may hang",
        ],
    );

    let (project, unbuilt) = verify("fn wrong() -> u8 { \"\" }\n");
    assert_eq!(
        (unbuilt.status, project.read("Cargo.toml")),
        (2, PACKAGE.to_owned())
    );
}

#[test]
fn it_cannot_be_a_dry_run() {
    let refused = run(Project::with_source(STORE)
        .command()
        .args(["--verify", "--dry-run"]));
    assert_eq!(refused.status, 2);
    assert_has(&refused.output, &["cannot be used with"]);
}
