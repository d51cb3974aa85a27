//! The runtime's `usual_setups!` writes the set-ups of an ordinary method, and the attribute writes
//! those of any other. Here each random method is mocked in both ways, and every kind of set-up has
//! to behave alike on the two.

use crate::pieces::{ARGUMENTS, OUTPUTS, PRELUDE};
use crate::program::{pick, run_programs, setting};
use crate::support::Random;

/// A mock with a type parameter has no ordinary methods.
const TWINS: [(&str, &str); 2] = [("ordinary", ""), ("generic", "<Unused = ()>")];

/// Whether a method with this type in its signature can still be ordinary.
fn is_ordinary(ty: &str) -> bool {
    let mut words = ty.split(|c: char| !c.is_alphanumeric() && c != '\'');
    let is_generic = words.any(|word| ["G", "T", "N", "Self", "impl", "'a"].contains(&word));
    // The twins would show different addresses for a function pointer.
    let needs_imports = ty.contains("Path") || ty.contains("super");
    !is_generic && !needs_imports && !ty.starts_with("fn(")
}

/// A set-up of the method `m`, and what two calls of it should give: `ok` for the value, or a part
/// of the panic.
struct Script {
    setup: String,
    expected: [&'static str; 2],
}

fn scripts(arity: usize, output: &str, value: &str, is_async: bool) -> Vec<Script> {
    let any = vec!["_"; arity].join(", ");
    let mut endings = vec![
        (format!("call(|{any}| {value})"), ["ok", "ok"]),
        (format!("call_once(|{any}| {value})"), ["ok", "too often"]),
        ("never()".to_owned(), ["too often"; 2]),
    ];
    if output == "()" {
        endings.push(("noop()".to_owned(), ["ok", "ok"]));
    } else {
        endings.push((format!("returns({value}).once()"), ["ok", "too often"]));
        if !output.contains("Rc") {
            endings.push((format!("returns_seq([{value}])"), ["ok", "has run out"]));
        }
    }
    if is_async {
        endings.push((
            format!("call_async(|{any}| async {{ {value} }})"),
            ["ok", "ok"],
        ));
    }
    if output.ends_with("Status>") {
        endings.push(("throws(Status).once()".to_owned(), ["other", "too often"]));
    } else if !output.contains("Result") {
        endings.push((r#"throws("thrown")"#.to_owned(), ["thrown"; 2]));
    }

    let mut scripts = Vec::new();
    for (ending, expected) in endings {
        for start in ["m_".to_owned(), format!("m_when(minimock::args!({any})).")] {
            scripts.push(Script {
                setup: format!("{start}{ending}"),
                expected,
            });
        }
    }
    let answer = format!("m_call(|{any}| {value})");
    let mut add = |setup, expected| scripts.push(Script { setup, expected });
    add(
        format!("m_when(|{any}| false).never()"),
        ["did not match"; 2],
    );
    add(
        format!("{answer}.m_capture(&seen, |{any}| 1).once()"),
        ["ok", "too often"],
    );
    if is_async {
        add(
            format!("{answer}.m_awaits(|| async {{}}).once()"),
            ["ok", "too often"],
        );
    }
    scripts
}

/// The two modules for one random method. Each has a function `run` that returns its outcomes.
fn twins(index: u64, random: &mut Random) -> String {
    let arguments: Vec<_> = ARGUMENTS
        .iter()
        .copied()
        .filter(|(ty, _)| is_ordinary(ty))
        .collect();
    let mut outputs = Vec::new();
    for (ty, answer) in OUTPUTS {
        let Some((setup, check)) = answer else {
            continue;
        };
        let value = setup.strip_prefix("returns").or(setup.strip_prefix("noop"));
        if let (Some(value), true) = (value, is_ordinary(ty) && !ty.contains("'_")) {
            outputs.push((*ty, value, *check));
        }
    }
    let args: Vec<_> = (0..random.below(4))
        .map(|_| pick(random, &arguments))
        .collect();
    let (output, value, check) = pick(random, &outputs);
    let is_async = random.below(2) == 0 && !output.contains("Rc");

    let params: String = args
        .iter()
        .enumerate()
        .map(|(at, (ty, _))| format!("p{at}: {ty},"))
        .collect();
    let values: Vec<&str> = args.iter().map(|(_, value)| *value).collect();
    let mut call = format!("mock.m({})", values.join(", "));
    if is_async {
        call = format!("block_on({call})");
    }
    let mut runs = String::new();
    for Script { setup, expected } in scripts(args.len(), output, value, is_async) {
        runs += &format!(
            "{{ let seen = minimock::Capture::<u8>::new();
                let mock: MockTwin = MockTwin::build(|c| c.{setup});
                let outcomes = {expected:?}.map(|part| outcome(part, || match {call} {{ it => \
                {check} }}));
                let summary = format!(\"{{outcomes:?}} {{:?}} {{:?}}\", mock.history(), \
                seen.take());
                std::panic::catch_unwind(|| mock.verify());
                summary }},\n"
        );
    }
    let qualifier = if is_async { "async" } else { "" };
    let modules = TWINS.map(|(name, generics)| {
        format!(
            "mod {name}{index} {{ use super::*;
                #[minimock::mock]
                trait Twin{generics} {{ {qualifier} fn m(&self, {params}) -> {output}; }}
                pub fn run() -> Vec<String> {{ vec![{runs}] }} }}\n"
        )
    });
    modules.concat()
}

/// Checks one call against its expected outcome, and returns the first line of that outcome.
const OUTCOME: &str = r#"
fn outcome(expected: &str, call: impl FnOnce() -> bool) -> String {
    let text = match std::panic::catch_unwind(std::panic::AssertUnwindSafe(call)) {
        Ok(true) => "ok".to_owned(),
        Ok(false) => "other".to_owned(),
        Err(payload) => *payload.downcast::<String>().unwrap(),
    };
    assert!(text.contains(expected), "expected {expected}: {text}");
    text.lines().next().unwrap().to_owned()
}"#;

#[test]
fn both_generators_write_set_ups_that_behave_alike() {
    let mut random = Random(setting("MINIMOCK_SEED", 1));
    let mut source = format!("{PRELUDE}{OUTCOME}\n");
    let mut main = String::new();
    for index in 0..setting("MINIMOCK_TRAITS", 16) {
        source += &twins(index, &mut random);
        main += &format!("assert_eq!(ordinary{index}::run(), generic{index}::run());\n");
    }
    source += &format!("fn main() {{ {main} }}");
    run_programs([("usual_setups.rs", source)]);
}
