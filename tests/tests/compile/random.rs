//! Random traits, each with a subtrait. `MINIMOCK_SEED` and `MINIMOCK_TRAITS` choose others, and more.

use std::path::Path;

use crate::pieces::*;
use crate::support::Random;

fn pick<T: Copy>(random: &mut Random, among: &[T]) -> T {
    among[random.below(among.len())]
}

struct Method {
    name: String,
    declaration: String,
    /// A call of it on the variable `mock`, whose type is `Mock`.
    call: String,
    is_static: bool,
    answer: Option<Answer>,
}

impl Method {
    /// Two expressions that give an error message if the mock is not strict, or does not answer as it is set up to.
    fn checks(&self, mock: &str) -> String {
        let Method { name, call, .. } = self;
        let start = |setup: &str| {
            let setup = if self.is_static {
                format!("let _scope = Mock::statics(|c| {setup});")
            } else {
                format!("let c = mock.config(); {setup};")
            };
            format!("type Mock = {mock}; let mut mock = Mock::default(); {setup}")
        };
        let strict = format!(
            "panics(\"{name}\", &[\"is not explicitly mocked.\", \"call:    {name}\"], || {{ {} {call}; }})",
            start("c")
        );
        let answered = match self.answer {
            Some((setup, check)) => {
                format!(
                    "holds(\"{name}\", || {{ {} match {call} {{ it => {check} }} }})",
                    start(&format!("c.{name}_{setup}"))
                )
            }
            None => format!(
                "panics(\"{name}\", &[\"thrown\"], || {{ {} {call}; }})",
                start(&format!("c.{name}_throws(\"thrown\")"))
            ),
        };
        format!("{strict},\n{answered},\n")
    }
}

fn method(name: String, random: &mut Random) -> Method {
    let (receiver, this) = pick(random, RECEIVERS);
    let args: Vec<_> = (0..random.below(4)).map(|_| pick(random, ARGUMENTS)).collect();
    let (output, answer) = pick(random, OUTPUTS);
    let output = output.replace("'_", if receiver.contains('&') { "'_" } else { "'a" });
    let (qualifier, output, is_async) = match random.below(6) {
        0 | 1 => ("async", output, true),
        2 => ("", format!("impl Future<Output = {output}>"), true),
        3 if !output.contains("impl") => ("", format!("Pin<Box<dyn Future<Output = {output}> + 'a>>"), true),
        _ => ("", output, false),
    };
    let params = args.iter().enumerate().map(|(at, (ty, _))| format!("p{at}: {ty}"));
    let params: Vec<String> = [receiver.to_owned()].into_iter().chain(params).filter(|it| !it.is_empty()).collect();
    let body = if random.below(5) == 0 && !output.contains("impl") { "{ unreachable!() }" } else { ";" };
    let (params, bound) = (params.join(", "), pick(random, BOUNDS));
    let outlives = if output.contains("'a") { "Self: 'a, T: 'a," } else { "" };
    let declaration = format!("{qualifier} fn {name}<'a, T: {bound}>({params}) -> {output} where {outlives} {body}");

    let values: Vec<&str> =
        [this].into_iter().chain(args.iter().map(|(_, it)| *it)).filter(|it| !it.is_empty()).collect();
    let call = format!("Mock::{name}::<u8>({})", values.join(", "));
    let call = if is_async { format!("block_on({call})") } else { call };
    Method { name, declaration, call, is_static: receiver.is_empty(), answer }
}

/// A getter and a setter with the names of a property or of an indexer.
fn pair(random: &mut Random) -> [Method; 2] {
    let mut key = |is_there: bool| {
        let (ty, value) = pick(random, SETTERS);
        if is_there { (format!("key: {ty},"), format!("{value},")) } else { Default::default() }
    };
    let (mut read, mut written) = (key(true), key(true));
    match random.below(3) {
        0 => (read, written) = Default::default(),
        1 => written = read.clone(),
        _ => {}
    }
    let (output, (input, value)) = (pick(random, GETTERS), pick(random, SETTERS));
    let method = |name: &str, declaration, call, answer| Method {
        name: name.into(),
        declaration,
        call,
        is_static: false,
        answer,
    };
    [
        method("item", format!("fn item(&self, {}) -> {output};", read.0), format!("mock.item({})", read.1), None),
        method(
            "set_item",
            format!("fn set_item(&mut self, {} value: {input});", written.0),
            format!("mock.set_item({} {value})", written.1),
            Some(("noop()", "mock.calls().set_item == 1")),
        ),
    ]
}

/// A module with `@` before each option list, and the body of a function that checks its mocks.
fn module(random: &mut Random) -> (String, String) {
    let mut methods: Vec<Method> = (0..2).map(|at| method(format!("m{at}"), random)).collect();
    methods.extend(pair(random));
    let ((imports, plain), option) = (pick(random, SURROUNDINGS), pick(random, &["", "local", "loose"]));
    let (params, bound, args) = pick(random, SUBTRAITS);
    let declarations: Vec<&str> = methods.iter().map(|method| &method.declaration[..]).collect();
    let items = format!(
        "use super::*; use {imports};\n\
         @({plain} {option})\n\
         pub trait Base<G: Copy + Entity + 'static, const N: usize>: Sized {{ type Item: 'static;\n{}\n}}\n\
         @({option})\n\
         pub trait Sub{params}: {bound} {{}}",
        declarations.join("\n")
    );
    // A plain trait tells its subtraits nothing.
    let items = if plain.is_empty() { items } else { items.replace(&format!("@({option})\n"), "") };
    let mocks =
        ["MockBase<u8, 2, char>".to_owned()].into_iter().chain(plain.is_empty().then(|| format!("MockSub{args}")));
    let checks = mocks.flat_map(|mock| methods.iter().map(move |method| method.checks(&mock)));
    (items, format!("vec![{}]", checks.collect::<String>()))
}

#[test]
fn random_traits_compile_are_strict_and_answer_as_set_up() {
    let setting = |name: &str, usual: u64| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let mut random = Random(setting("MINIMOCK_SEED", 1));
    let (mut bare, mut mocked, mut runs) = (PRELUDE.to_owned(), PRELUDE.to_owned(), String::new());
    for at in 0..setting("MINIMOCK_TRAITS", 40) {
        let (items, checks) = module(&mut random);
        let with = |attribute: &dyn Fn(&str) -> String| {
            let lines = items.lines().map(|line| line.strip_prefix('@').map_or(line.to_owned(), attribute));
            lines.collect::<Vec<_>>().join("\n")
        };
        bare += &format!("\nmod t{at} {{ {} }}", with(&|_| String::new()));
        let items = with(&|options| format!("#[minimock::mock{options}]"));
        mocked += &format!("\nmod t{at} {{ {items}\npub fn run() -> Vec<Option<String>> {{ {checks} }} }}");
        runs += &format!("t{at}::run(),");
    }
    bare += "\nfn main() {}";
    mocked += &format!(
        "\nfn main() {{
            std::panic::set_hook(Box::new(|_| ()));
            let failures: Vec<String> = [{runs}].into_iter().flatten().flatten().collect();
            drop(std::panic::take_hook());
            assert!(failures.is_empty(), \"{{failures:#?}}\");
        }}"
    );
    // Each has to be valid Rust by itself, or its mock would prove nothing.
    let cases = trybuild::TestCases::new();
    for (name, source) in [("random_bare.rs", bare), ("random_mocked.rs", mocked)] {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::write(&path, source).unwrap();
        cases.pass(path);
    }
}
