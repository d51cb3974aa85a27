//! Unusual and broken files lose nothing.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::*;

const TEST: &str = "// Größe 日本語\nfn t() {\n    let (_ü, mut store) = (\"é\", \
    MockStore::new());\n    store\n        .expect_get()\n        \
                    // why\n        .returning(|id| id);\n}\n";

#[test]
fn line_endings_tabs_and_a_byte_order_mark_survive() {
    let plain = Project::with_source(&format!("{STORE}{TEST}"));
    plain.migrate();
    assert_has(
        &plain.read("src/lib.rs"),
        &[
            "(\"é\", MockStore::default())",
            "// why\n        .get_call(|id| id)",
        ],
    );
    let variants: [fn(&str) -> String; 3] = [
        |text| text.replace('\n', "\r\n"),
        |text| text.replace("    ", "\t"),
        |text| format!("\u{feff}{text}"),
    ];
    for vary in variants {
        let project = Project::new(&[
            ("Cargo.toml", &vary(MANIFEST)),
            ("src/lib.rs", &vary(&format!("{STORE}{TEST}"))),
        ]);
        assert_eq!(project.migrate().status, 0);
        for name in ["Cargo.toml", "src/lib.rs"] {
            assert_eq!(project.read(name), vary(&plain.read(name)));
        }
    }
}

#[test]
fn a_file_that_cannot_be_used_is_named_and_left_alone() {
    let nested = |open: &str, close: &str| {
        format!(
            "// mockall\nconst X: u8 = {}1{};",
            open.repeat(100_000),
            close.repeat(100_000)
        )
    };
    let files = [
        (
            "src/broken.rs",
            b"use mockall::*;\nfn t( {".to_vec(),
            "src/broken.rs:2: this file was left alone, because it does not parse",
        ),
        (
            "src/latin.rs",
            b"use mockall::*; // \xe9".to_vec(),
            "is not UTF-8",
        ),
        ("src/locked.rs", b"use mockall::*;".to_vec(), "is read-only"),
        (
            "src/brackets.rs",
            nested("(", ")").into(),
            "nested too deeply",
        ),
        (
            "src/operators.rs",
            nested("-", "").into(),
            "nested too deeply",
        ),
        (
            "src/calls.rs",
            nested("", ".a()").into(),
            "nested too deeply",
        ),
        (
            "src/closures.rs",
            nested("|a, b| ", "").into(),
            "nested too deeply",
        ),
        (
            "src/types.rs",
            nested("<A<B, ", ">>::C").into(),
            "nested too deeply",
        ),
    ];
    for (name, bytes, note) in files {
        let project = Project::with_source(STORE);
        project.write(name, &bytes);
        let mut permissions = fs::metadata(project.path(name)).unwrap().permissions();
        permissions.set_readonly(note == "is read-only");
        fs::set_permissions(project.path(name), permissions).unwrap();
        let run = project.migrate();
        assert_has(&run.output, &[name, note]);
        assert!(
            run.status == 1 && fs::read(project.path(name)).unwrap() == bytes,
            "{name}"
        );
        assert_has(
            &(project.read("src/lib.rs") + &project.read("Cargo.toml")),
            &["#[minimock::mock]", "mockall = "],
        );
    }
}

#[test]
fn the_deepest_accepted_nesting_fits_the_stack() {
    for (open, close, depth) in [
        ("(", ")", 450),
        ("{", "}", 450),
        ("-", "", 5900),
        ("|| ", "", 2900),
        ("", ".a()", 1900),
    ] {
        let project = Project::with_source(&format!(
            "{STORE}fn t() {{ {}1{}; }}",
            open.repeat(depth),
            close.repeat(depth)
        ));
        assert_eq!(project.migrate().status, 0, "{open}{close}");
    }
}

#[test]
fn build_output_is_skipped_but_a_module_called_target_is_not() {
    let project = Project::with_source("");
    ["target/debug/out.rs", "src/target/mod.rs"]
        .iter()
        .for_each(|name| project.write(name, STORE));
    project.migrate();
    assert_eq!(project.read("target/debug/out.rs"), STORE);
    assert_has(&project.read("src/target/mod.rs"), &["minimock::mock"]);
}

#[cfg(unix)]
#[test]
fn nothing_is_written_through_a_link() {
    let (project, outside) = (Project::with_source(""), Project::with_source(STORE));
    std::os::unix::fs::symlink(outside.path("src"), project.path("src/linked")).unwrap();
    std::os::unix::fs::symlink(outside.path("src/lib.rs"), project.path("src/file.rs")).unwrap();
    project.migrate();
    assert_eq!(outside.read("src/lib.rs"), STORE);
}

#[test]
fn a_long_flat_file_is_not_nested() {
    let tests: String = (0..5000)
        .map(|n| format!("#[test]\nfn t{n}() {{}}\n"))
        .collect();
    assert_eq!(
        Project::with_source(&format!("{STORE}{tests}"))
            .migrate()
            .status,
        0
    );
}
