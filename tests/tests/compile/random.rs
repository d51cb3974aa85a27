//! Random traits, each with a subtrait. `MINIMOCK_SEED` and `MINIMOCK_TRAITS` choose others, and
//! more.

use crate::pieces::*;
use crate::program::{pick, run_programs, setting};
use crate::support::Random;

struct Method {
    name: String,
    declaration: String,
    /// A call of it on the variable `mock`, whose type is `Mock`.
    call: String,
    is_static: bool,
    answer: Option<(String, String)>,
}

/// What a method belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Trait,
    AsyncTrait,
    Struct,
}

impl Method {
    /// Two expressions that give an error message if the mock is not strict, or does not answer as
    /// it is set up to.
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
            "panics(\"{name}\", &[\"is not explicitly mocked.\", \"call:    {name}\"], || {{ {} \
             {call}; }})",
            start("c")
        );
        let answered = match &self.answer {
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

fn parenthesized(ty: &str) -> String {
    if ty.starts_with("impl") {
        format!("({ty})")
    } else {
        ty.to_owned()
    }
}

/// A parameter's type and an argument, a third of them inside a container.
fn argument(is_async_fn: bool, random: &mut Random) -> (String, String) {
    let among = if is_async_fn && random.below(8) == 0 {
        ASYNC_ARGUMENTS
    } else {
        ARGUMENTS
    };
    let ((ty, value), (container, wrap, _)) = (pick(random, among), pick(random, CONTAINERS));
    let needs_coercion =
        ty.contains("dyn") || ty.contains("fn(") || ty.contains('[') || ty.starts_with('*');
    if random.below(3) > 0 || needs_coercion {
        return (ty.to_owned(), value.to_owned());
    }
    (
        container.replace('$', &parenthesized(ty)),
        wrap.replace('$', value),
    )
}

/// A return type with its set-up and its check, a third of them inside a container.
fn output(random: &mut Random) -> (String, Option<(String, String)>) {
    let ((ty, answer), (container, wrap, unwrap)) =
        (pick(random, OUTPUTS), pick(random, CONTAINERS));
    let answer = answer.map(|(setup, check)| (setup.to_owned(), check.to_owned()));
    let may_not_outlive_self =
        container.starts_with('&') && (ty.contains("'a") || ty.contains('T'));
    if random.below(3) > 0 || may_not_outlive_self {
        return (ty.to_owned(), answer);
    }
    let is_exact = !unwrap.is_empty()
        && !["impl", "dyn", "mut", "Cell"]
            .iter()
            .any(|word| ty.contains(word));
    let wrapped = answer.filter(|_| is_exact).and_then(|(setup, check)| {
        let value = setup.strip_prefix("returns")?;
        Some((
            format!("returns({})", wrap.replace('$', value)),
            format!("{{ let it = {unwrap}; {check} }}"),
        ))
    });
    let fails = container
        .starts_with("Result")
        .then(|| ("throws(Status)".to_owned(), "it.is_err()".to_owned()));
    (
        container
            .replace('&', "&'_ ")
            .replace('$', &parenthesized(ty)),
        wrapped.or(fails),
    )
}

fn method(name: String, owner: Owner, random: &mut Random) -> Method {
    loop {
        let method = candidate(name.clone(), owner, random);
        if is_valid(&method.declaration, owner) {
            return method;
        }
    }
}

/// Leaves out what Rust or `async_trait` would reject without any mock.
fn is_valid(declaration: &str, owner: Owner) -> bool {
    let (params, output) = declaration.split_once(")\n-> ").unwrap();
    let borrows_opaque = output
        .find('&')
        .is_some_and(|start| output[start..].contains("impl"));
    let has_any = |text: &str, words: &[&str]| words.iter().any(|word| text.contains(word));
    match owner {
        _ if borrows_opaque => false,
        Owner::Trait => true,
        Owner::AsyncTrait => {
            !has_any(output, &["impl", "'a"]) && !has_any(params, &["'a ", "'a>", "fn(", "Fn"])
        }
        Owner::Struct => !has_any(output, &["impl"]) && !declaration.contains("Self::"),
    }
}

fn candidate(name: String, owner: Owner, random: &mut Random) -> Method {
    let (receiver, this) = pick(random, RECEIVERS);
    let form = if owner == Owner::AsyncTrait {
        0
    } else {
        random.below(6)
    };
    let args: Vec<_> = (0..random.below(4))
        .map(|_| argument(form < 2, random))
        .collect();
    let (output, answer) = output(random);
    let output = output.replace("'_", if receiver.contains('&') { "'_" } else { "'a" });
    let (qualifier, output, is_async) = match form {
        0 | 1 => ("async", output, true),
        2 => ("", format!("impl Future<Output = {output}>"), true),
        3 if !output.contains("impl") => (
            "",
            format!("Pin<Box<dyn Future<Output = {output}> + 'a>>"),
            true,
        ),
        _ => ("", output, false),
    };
    let params = args
        .iter()
        .enumerate()
        .map(|(at, (ty, _))| format!("p{at}: {ty}"));
    let params: Vec<String> = [receiver.to_owned()]
        .into_iter()
        .chain(params)
        .filter(|it| !it.is_empty())
        .collect();
    let body = if owner == Owner::Struct || (random.below(5) == 0 && !output.contains("impl")) {
        "{ unreachable!() }"
    } else {
        ";"
    };
    let (params, bound) = (params.join(", "), pick(random, BOUNDS));
    let outlives = if output.contains("'a") {
        "Self: 'a, T: 'a,"
    } else {
        ""
    };
    let vis = if owner == Owner::Struct { "pub" } else { "" };
    let declaration = format!(
        "{vis} {qualifier} fn {name}<'a, T: {bound}>({params})\n-> {output} where {outlives} {body}"
    );

    let values: Vec<&str> = [this]
        .into_iter()
        .chain(args.iter().map(|(_, it)| &it[..]))
        .filter(|it| !it.is_empty())
        .collect();
    let call = format!("Mock::{name}::<u8>({})", values.join(", "));
    let call = if is_async {
        format!("block_on({call})")
    } else {
        call
    };
    Method {
        name,
        declaration,
        call,
        is_static: receiver.is_empty(),
        answer,
    }
}

/// A getter and a setter with the names of a property or of an indexer.
fn pair(random: &mut Random) -> [Method; 2] {
    let mut key = |is_there: bool| {
        let (ty, value) = pick(random, SETTERS);
        if is_there {
            (format!("key: {ty},"), format!("{value},"))
        } else {
            Default::default()
        }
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
        method(
            "item",
            format!("fn item(&self, {}) -> {output};", read.0),
            format!("mock.item({})", read.1),
            None,
        ),
        method(
            "set_item",
            format!("fn set_item(&mut self, {} value: {input});", written.0),
            format!("mock.set_item({} {value})", written.1),
            Some(("noop()".into(), "mock.calls().set_item == 1".into())),
        ),
    ]
}

/// A module with `@` before each option list, and the body of a function that checks its mocks.
fn module(random: &mut Random) -> (String, String) {
    let owner = pick(
        random,
        &[Owner::Trait, Owner::Trait, Owner::Trait, Owner::AsyncTrait],
    );
    let mut methods: Vec<Method> = (0..2)
        .map(|at| method(format!("m{at}"), owner, random))
        .collect();
    let inherent = method("m2".to_owned(), Owner::Struct, random);
    let attribute = if owner == Owner::AsyncTrait {
        "#[async_trait::async_trait(?Send)]"
    } else {
        ""
    };
    methods.extend(pair(random));
    let ((imports, plain), option) = (
        pick(random, SURROUNDINGS),
        pick(random, &["", "local", "loose"]),
    );
    let (params, bound, args) = pick(random, SUBTRAITS);
    let declarations: Vec<&str> = methods
        .iter()
        .map(|method| &method.declaration[..])
        .collect();
    let items = format!(
        "use super::*; use {imports};\n\
         @({plain} {option})\n\
         {attribute} pub trait Base<G: Copy + Entity + 'static, const N: usize>: Sized {{ type \
         Item: 'static;\n{}\n}}\n\
         @({option})\n\
         pub trait Sub{params}: {bound} {{}}\n\
         pub struct Real<G, const N: usize>(G);\n\
         @({plain})\n\
         impl<G: Copy + Entity + 'static, const N: usize> Real<G, N> {{ {} }}",
        declarations.join("\n"),
        inherent.declaration
    );
    // A plain trait tells its subtraits nothing.
    let items = if plain.is_empty() {
        items
    } else {
        items.replace(&format!("@({option})\n"), "")
    };
    let mocks = ["MockBase<u8, 2, char>".to_owned()]
        .into_iter()
        .chain(plain.is_empty().then(|| format!("MockSub{args}")));
    let checks = mocks.flat_map(|mock| methods.iter().map(move |method| method.checks(&mock)));
    (
        items,
        format!(
            "vec![{}{}]",
            checks.collect::<String>(),
            inherent.checks("MockReal<u8, 2>")
        ),
    )
}

#[test]
fn random_traits_compile_are_strict_and_answer_as_set_up() {
    let mut random = Random(setting("MINIMOCK_SEED", 1));
    let (mut bare, mut mocked, mut runs) = (PRELUDE.to_owned(), PRELUDE.to_owned(), String::new());
    for at in 0..setting("MINIMOCK_TRAITS", 40) {
        let (items, checks) = module(&mut random);
        let with = |attribute: &dyn Fn(&str) -> String| {
            let lines = items
                .lines()
                .map(|line| line.strip_prefix('@').map_or(line.to_owned(), attribute));
            lines.collect::<Vec<_>>().join("\n")
        };
        bare += &format!("\nmod t{at} {{ {} }}", with(&|_| String::new()));
        let items = with(&|options| format!("#[minimock::mock{options}]"));
        mocked += &format!(
            "\nmod t{at} {{ {items}\npub fn run() -> Vec<Option<String>> {{ {checks} }} }}"
        );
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
    run_programs([("random_bare.rs", bare), ("random_mocked.rs", mocked)]);
}
