//! The command line, version control and formatting.

use std::process::Command;

use pretty_assertions::assert_eq;

use crate::support::*;

const GIT_URL: [&str; 2] = ["--dep-git", "https://example.com/minimock"];

fn git(project: &Project, args: &[&str]) {
    let identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
    assert_eq!(
        run(Command::new("git")
            .args(identity)
            .args(args)
            .current_dir(project.path("")))
        .status,
        0
    );
}

#[test]
fn it_needs_to_know_where_minimock_is() {
    let refused = run(Project::with_source(STORE).command().arg("--allow-dirty"));
    assert_eq!(refused.status, 2);
    assert_has(&refused.output, &["no registry", "--dep-path", "--dep-git"]);
}

#[test]
fn a_relative_path_is_made_relative_to_each_manifest() {
    let project = Project::new(&[
        ("Cargo.toml", "[workspace]"),
        ("a/Cargo.toml", MANIFEST),
        ("vendor/minimock/Cargo.toml", ""),
    ]);
    run(project
        .command()
        .args(["--allow-dirty", "--dep-path", "vendor/minimock"])
        .current_dir(project.path("")));
    assert_has(
        &project.read("a/Cargo.toml"),
        &["minimock = { path = \"../vendor/minimock\" }"],
    );
}

#[test]
fn it_runs_only_on_a_committed_tree() {
    let project = Project::with_source(STORE);
    let migrate = || {
        run(project
            .command()
            .args(GIT_URL)
            .env("GIT_CEILING_DIRECTORIES", project.path("..")))
    };
    assert_has(
        &migrate().output,
        &["not in a git repository", "--allow-dirty"],
    );
    git(&project, &["init"]);
    assert_has(&migrate().output, &["uncommitted changes", "Cargo.toml"]);
    assert_eq!(
        (migrate().status, project.read("src/lib.rs")),
        (2, STORE.to_owned())
    );
    git(&project, &["add", "."]);
    git(&project, &["commit", "-m", "Start"]);
    assert_has(
        &migrate().output,
        &["Rewrote 1 mock and 0 expectations in 2 files, with 0 notes."],
    );
}

#[test]
fn a_dry_run_prints_a_diff_and_writes_nothing() {
    let project = Project::with_source(STORE);
    let dry = run(project.command().args(GIT_URL).arg("--dry-run"));
    assert_has(
        &dry.output,
        &[
            "+++ b/src/lib.rs",
            "-#[mockall::automock]\n+#[minimock::mock]",
            "Would rewrite 1 mock",
        ],
    );
    assert_eq!(
        (
            dry.status,
            project.read("src/lib.rs"),
            project.read("Cargo.toml")
        ),
        (0, STORE.into(), MANIFEST.into())
    );
}

#[test]
fn only_a_file_that_was_formatted_is_formatted() {
    let test = "fn t() {\n  let mut store = \
        MockStore::new();\n  store.expect_get().returning(|id| id + 100).times(1);\n}\n";
    let project = Project::with_source(&format!("{}{test}", STORE.replace("    ", "  ")));
    project.write("src/untidy.rs", format!("fn  untidy() {{}}\n{test}"));
    project.write(
        "rustfmt.toml",
        "tab_spaces = 2\nmax_width = 60\nuse_small_heuristics = \"Max\"\n",
    );
    run(project.command().args(GIT_URL).arg("--allow-dirty"));
    assert_has(
        &project.read("src/lib.rs"),
        &["build(|c| {\n    c.get_call(|id| id + 100).times(1)\n  });"],
    );
    assert_has(
        &project.read("src/untidy.rs"),
        &["fn  untidy() {}", "build(|c| c.get_call"],
    );
}

#[test]
fn a_file_that_git_ignores_is_named_and_left_alone() {
    let project = Project::with_source(STORE);
    project.write(".gitignore", "/tests\n");
    project.write("tests/draft.rs", STORE);
    for args in [&["init"][..], &["add", "."], &["commit", "-m", "Start"]] {
        git(&project, args);
    }
    let run = run(project.command().args(GIT_URL));
    assert_has(
        &run.output,
        &["draft.rs:1: this file was left alone, because git ignores it"],
    );
    assert_eq!(
        (run.status, project.read("tests/draft.rs")),
        (1, STORE.to_owned())
    );
}

#[test]
fn a_missing_git_is_named() {
    let project = Project::with_source(STORE);
    assert_has(
        &run(project.command().args(GIT_URL).env("PATH", "")).output,
        &["cannot run `git`"],
    );
}

#[test]
fn each_source_of_minimock_is_written_so_that_cargo_can_read_it() {
    let cases = [
        (["--dep-version", "0.1"], "minimock = \"0.1\"\n"),
        (
            ["--dep-git", "git@example.com:team/minimock.git"],
            "git = \"ssh://git@example.com/team/minimock.git\"",
        ),
        (["--dep-git", "minimock"], "mockall = "),
        (["--dep-version", "latest"], "mockall = "),
    ];
    for (args, entry) in cases {
        let project = Project::with_source(STORE);
        run(project.command().arg("--allow-dirty").args(args));
        assert_has(&project.read("Cargo.toml"), &[entry]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn it_starts_with_one_gigabyte_of_address_space() {
    let project = Project::with_source(STORE);
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        "ulimit -v 1000000 && exec \"$@\"",
        "sh",
        env!("CARGO_BIN_EXE_minimock-migrate"),
        "--allow-dirty",
    ]);
    assert_eq!(run(shell.args(GIT_URL).arg(project.path(""))).status, 0);
}
