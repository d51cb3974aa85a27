//! Generates tests with random expectations and calls, many of which are wrong. Each has to pass or
//! fail after the migration as it does with mockall. `MINIMOCK_SEED` and `MINIMOCK_SCRIPTS` choose
//! other scripts, and more.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use crate::support::*;

/// `Single` gets one expectation in each test, and so keeps minimock's own order of answering.
const PRELUDE: &str = "#![allow(warnings)]
use mockall::{automock, predicate::*, PredicateBooleanExt, Sequence};

use futures::executor::block_on;
use std::{future::Future, pin::Pin};

#[automock]
trait Single {
    fn single(&self, n: u8) -> u8;
}

#[automock]
trait Subject {
    fn plain(&self, n: u8) -> u8;
    fn borrowed(&self, n: &u8) -> u8;
    fn lent(&self, n: u8) -> &u8;
    async fn native(&self, n: u8) -> u8;
    fn boxed(&self, n: u8) -> Pin<Box<dyn Future<Output = u8> + Send>>;
    fn fixed(n: u8) -> u8;
}

static LOCK: std::sync::Mutex<()> = std::sync::Mutex::new(());

fn computed(n: usize) -> usize { n }
";

const MANIFEST: &str = "[package]\nname = \"scripts\"\nedition = \
    \"2021\"\n\n[workspace]\n\n[dev-dependencies]\nmockall = \"0.15\"\nfutures = \"0.3\"\n";

fn pick<T: Copy>(random: &mut Rng, among: &[T]) -> T {
    among[random.usize(..among.len())]
}

/// The calls after `expect_m()`. The expectation answers with `id`.
fn chain(random: &mut Rng, id: usize, method: &str) -> String {
    let n = random.u8(..3);
    let matchers = [
        format!(".with(eq({n}))"),
        format!(".with(ne({n}).and(lt(3)))"),
        format!(".withf(|n| *n >= {n})"),
    ];
    let counts = [
        ".once()",
        ".times(1)",
        ".never()",
        ".times(..=1)",
        ".times(computed(0))",
        ".times(0..3)",
        ".times(2)",
        ".times(1..)",
    ];
    let answers = match method {
        "lent" => vec![format!(".return_const({id})")],
        "boxed" => vec![
            format!(".returning(|_| Box::pin(async {{ {id} }}))"),
            format!(".returning(|n| Box::pin(async move {{ async {{}}.await; n - n + {id} }}))"),
            format!(".return_once(|n| Box::pin(std::future::ready(n - n + {id})))"),
        ],
        _ => vec![
            format!(".return_const({id})"),
            format!(".returning(|_| {id})"),
            format!(".returning(|n| n - n + {id})"),
            format!(".return_once(|n| n - n + {id})"),
        ],
    };
    let answer = &answers[random.usize(..answers.len())];
    // A count that needs a second call of a `return_once` gets a note.
    let counts = if answer.contains("return_once") {
        &counts[..6]
    } else {
        &counts[..]
    };
    let matcher = matchers.get(random.usize(..5)).map_or("", String::as_str);
    let count = counts.get(random.usize(..14)).copied().unwrap_or_default();
    let sequence = pick(random, &[".in_sequence(&mut order)", "", "", "", ""]);
    let comment = pick(
        random,
        &[" // See the mock.\n", " /* mock */ ", "", "", "", ""],
    );
    format!("{matcher}{comment}{count}{sequence}{answer}")
}

/// A test that prints the answers that it got, and the helpers that it calls.
fn script(random: &mut Rng, name: &str) -> String {
    let method = pick(
        random,
        &[
            "single", "plain", "borrowed", "lent", "native", "boxed", "fixed",
        ],
    );
    let (start, holder, expect) = match method {
        "fixed" => (
            "let _lock = LOCK.lock();\nlet context = MockSubject::fixed_context();",
            "context",
            "expect".to_owned(),
        ),
        "single" => (
            "let mut mock = MockSingle::new();",
            "mock",
            "expect_single".to_owned(),
        ),
        _ => (
            "let mut mock = MockSubject::new();",
            "mock",
            format!("expect_{method}"),
        ),
    };
    let call = match method {
        "fixed" => "MockSubject::fixed(N)".to_owned(),
        "borrowed" => "mock.borrowed(&N)".to_owned(),
        "lent" => "*mock.lent(N)".to_owned(),
        "native" | "boxed" => format!("block_on(mock.{method}(N))"),
        _ => format!("mock.{method}(N)"),
    };
    let most = if method == "single" { 1 } else { 2 };
    let mut helpers = String::new();
    let mut body = format!("let mut order = Sequence::new();\n{start}\n");
    let mut id = 0;
    for phase in 0..random.usize(1..=most) {
        if phase > 0 && random.bool() {
            body += &format!("{holder}.checkpoint();\n");
        }
        for _ in 0..random.usize(1..most * 2) {
            id += 1;
            let statement = format!("{holder}.{expect}(){};\n", chain(random, id, method));
            body += &match random.u8(..10) {
                0 => format!("#[cfg(any())]\n{statement}"),
                1 => format!("#[cfg(all())]\n{statement}"),
                2 if method != "single" => format!("for _ in 0..2 {{ {statement} }}\n"),
                3 | 4 if method != "single" => {
                    let ty = if method == "fixed" {
                        "&__mock_MockSubject_Subject::__fixed::Context"
                    } else {
                        "&mut MockSubject"
                    };
                    helpers += &format!(
                        "fn {name}_{id}({holder}: {ty}, mut order: &mut Sequence) {{ {statement} \
                         }}\n"
                    );
                    let borrow = if method == "fixed" { "&" } else { "&mut " };
                    format!("{name}_{id}({borrow}{holder}, &mut order);\n")
                }
                _ => statement,
            };
        }
        for _ in 0..random.usize(..=3) {
            body += &format!(
                "// One more call.\nanswers.push({});\n",
                call.replace('N', &random.u8(..3).to_string())
            );
        }
    }
    format!(
        "{helpers}#[test]\nfn {name}() {{\nlet mut answers: Vec<u8> = Vec::new();\n{{ {body} \
         }}\nprintln!(\"@{name} {{answers:?}}\");\n}}\n"
    )
}

/// The answers of each test that passed. Each runs in a process of its own, because a failure
/// poisons mockall's statics.
fn passing(project: &Project, names: &[String]) -> BTreeMap<String, String> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["test", "--lib", "--no-run", "--offline"])
        .current_dir(project.path(""));
    let built = run(cargo.env(
        "CARGO_TARGET_DIR",
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("differential"),
    ));
    assert_eq!(built.status, 0, "{}", built.output);
    let binary = built
        .output
        .rsplit_once('(')
        .unwrap()
        .1
        .trim_end()
        .trim_end_matches(')')
        .to_owned();
    let answers = |name: &String| {
        let output = Command::new(&binary)
            .args(["--exact", name, "--nocapture"])
            .env("RUST_BACKTRACE", "0")
            .output()
            .unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        output.status.success().then(|| {
            (
                name.clone(),
                text.split_once('@')
                    .unwrap()
                    .1
                    .lines()
                    .next()
                    .unwrap()
                    .to_owned(),
            )
        })
    };
    names.iter().filter_map(answers).collect()
}

#[test]
fn a_migrated_test_passes_and_fails_when_the_original_does() {
    let setting =
        |name: &str, usual: u64| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let mut random = Rng::with_seed(setting("MINIMOCK_SEED", 1));
    let names: Vec<String> = (0..setting("MINIMOCK_SCRIPTS", 300))
        .map(|n| format!("t{n}"))
        .collect();
    let scripts: Vec<String> = names.iter().map(|name| script(&mut random, name)).collect();
    let project = Project::new(&[
        ("Cargo.toml", MANIFEST),
        ("src/lib.rs", &(PRELUDE.to_owned() + &scripts.concat())),
    ]);
    std::fs::copy(checkout().join("Cargo.lock"), project.path("Cargo.lock")).unwrap();
    let before = passing(&project, &names);
    assert!(
        before.len() > names.len() / 6 && before.len() < names.len() * 5 / 6,
        "both verdicts are common: {}",
        before.len()
    );

    let migrated = run(project
        .command()
        .arg("--allow-dirty")
        .arg("--dep-path")
        .arg(checkout()));
    assert_eq!(migrated.status, 0, "{}", migrated.output);
    std::fs::copy(checkout().join("Cargo.lock"), project.path("Cargo.lock")).unwrap();
    let (after, new) = (passing(&project, &names), project.read("src/lib.rs"));
    for (name, script) in names.iter().zip(scripts) {
        let rewritten = new
            .split_once(&format!("fn {name}()"))
            .unwrap()
            .1
            .split("println")
            .next()
            .unwrap();
        assert_eq!(
            after.get(name),
            before.get(name),
            "\n{script}\nbecame\n{rewritten}"
        );
    }
}
