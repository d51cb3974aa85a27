//! Generates tests with random expectations and calls, many of which are wrong. Each has to pass or
//! fail after the migration as it does with mockall. `MINIMOCK_SEED` and `MINIMOCK_SCRIPTS` choose
//! other scripts, and more.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use crate::support::*;

/// The expectations of `local` and `fixed` are all made where the mock is created. Those of
/// `shared` and `bare` are also made in helpers, and those of `bare` have no matchers. The
/// migration treats each of these differently.
const PRELUDE: &str = "#![allow(warnings)]
use mockall::{automock, predicate::*, PredicateBooleanExt, Sequence};

#[automock]
trait Subject {
    fn local(&self, n: u8) -> u8;
    fn shared(&self, n: u8) -> u8;
    fn bare(&self, n: u8) -> u8;
    fn fixed(n: u8) -> u8;
}

static LOCK: std::sync::Mutex<()> = std::sync::Mutex::new(());

fn computed(n: usize) -> usize { n }
";

const MANIFEST: &str = "[package]\nname = \"scripts\"\nedition = \
    \"2021\"\n\n[workspace]\n\n[dev-dependencies]\nmockall = \"0.15\"\n";

fn pick<T: Copy>(random: &mut Rng, among: &[T]) -> T {
    among[random.usize(..among.len())]
}

/// The calls after `expect_m()`. The expectation answers with `id`.
fn chain(random: &mut Rng, id: usize, has_matcher: bool) -> String {
    let n = random.u8(..3);
    let matchers = [
        format!(".with(eq({n}))"),
        format!(".with(ne({n}).and(lt(3)))"),
        format!(".withf(|n| *n >= {n})"),
    ];
    let counts = [
        ".once()",
        ".times(1)",
        ".times(2)",
        ".never()",
        ".times(1..)",
        ".times(..=1)",
        ".times(0..3)",
        ".times(computed(0))",
    ];
    let answers = [
        format!(".return_const({id})"),
        format!(".returning(|_| {id})"),
        format!(".returning(|n| n - n + {id})"),
        format!(".return_once(|n| n - n + {id})"),
    ];
    let matcher = matchers
        .get(random.usize(..5))
        .filter(|_| has_matcher)
        .map_or("", String::as_str);
    let count = counts.get(random.usize(..14)).copied().unwrap_or_default();
    let sequence = if random.u8(..5) == 0 {
        ".in_sequence(&mut order)"
    } else {
        ""
    };
    format!(
        "{matcher}{count}{sequence}{}",
        answers[random.usize(..answers.len())]
    )
}

/// A test that prints the answers that it got, and the helpers that it calls.
fn script(random: &mut Rng, name: &str) -> String {
    let method = pick(random, &["local", "local", "shared", "bare", "fixed"]);
    let (mut helpers, mut body) = (
        String::new(),
        "let mut order = Sequence::new();\n".to_owned(),
    );
    let (expect, call, holder) = match method {
        "fixed" => (
            "context.expect()".to_owned(),
            "MockSubject::fixed".to_owned(),
            "context",
        ),
        _ => (
            format!("mock.expect_{method}()"),
            format!("mock.{method}"),
            "mock",
        ),
    };
    body += match method {
        "fixed" => "let _lock = LOCK.lock();\nlet context = MockSubject::fixed_context();\n",
        _ => "let mut mock = MockSubject::new();\n",
    };
    let mut id = 0;
    for phase in 0..random.usize(1..=2) {
        if phase > 0 && random.bool() {
            body += &format!("{holder}.checkpoint();\n");
        }
        for _ in 0..random.usize(1..=3) {
            id += 1;
            let statement = format!("{expect}{};\n", chain(random, id, method != "bare"));
            body += &match random.u8(..6) {
                0 => format!("for _ in 0..2 {{ {statement} }}\n"),
                1 | 2 if ["shared", "bare"].contains(&method) => {
                    helpers += &format!(
                        "fn {name}_{id}(mock: &mut MockSubject, mut order: &mut Sequence) {{ \
                         {statement} }}\n"
                    );
                    format!("{name}_{id}(&mut mock, &mut order);\n")
                }
                _ => statement,
            };
        }
        for _ in 0..random.usize(..=3) {
            body += &format!("answers.push({call}({}));\n", random.u8(..3));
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
