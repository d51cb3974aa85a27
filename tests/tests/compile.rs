//! What the compiler says to users: the errors in `ui/`, and nothing for random signatures.

use std::fmt::Write;

#[path = "it/support.rs"]
#[expect(dead_code, reason = "only the generator is needed here")]
mod support;

use support::Random;

#[test]
fn each_mistake_gets_its_error() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

/// A receiver, and how the test gets one from `mock`.
const RECEIVERS: &[(&str, &str)] = &[
    ("&self", "&mock"),
    ("&self", "&mock"),
    ("&'a self", "&mock"),
    ("&mut self", "&mut mock"),
    ("self", "mock"),
    ("self: Box<Self>", "Box::new(mock)"),
    ("self: Arc<Self>", "Arc::new(mock)"),
    ("self: Pin<&mut Self>", "Pin::new(&mut mock)"),
    ("", ""),
];

/// A parameter's type and an argument.
const ARGUMENTS: &[(&str, &str)] = &[
    ("u32", "1"),
    ("String", "String::new()"),
    ("&str", "\"a\""),
    ("&'a str", "\"a\""),
    ("&mut [u8]", "&mut [1]"),
    ("Option<&'a [&str]>", "None"),
    ("Plain", "Plain"),
    ("Holder<'_>", "Holder(\"a\")"),
    ("&mut Holder<'a>", "&mut Holder(\"a\")"),
    ("&dyn Debug", "&1"),
    ("&mut (dyn Debug + Send)", "&mut 1"),
    ("Box<dyn Fn(&str) -> &str + Send>", "Box::new(|s| s)"),
    ("Rc<u8>", "Rc::new(1)"),
    ("fn(u8) -> u8", "|n| n"),
    ("*const u8", "std::ptr::null()"),
    ("(u8, &str)", "(1, \"a\")"),
    ("G", "1"),
    ("&G", "&1"),
    ("Self::Item", "'c'"),
    ("&[Self::Item]", "&[]"),
    ("T", "1"),
    ("&T", "&1"),
    ("Vec<T>", "vec![]"),
    ("impl AsRef<str>", "\"a\""),
    ("impl Into<String>", "\"a\""),
    ("impl Iterator<Item = &'a u8>", "[].iter()"),
    ("impl FnMut(u8) + Send + 'static", "|_| ()"),
    ("&impl Display", "&1"),
    ("impl Copy", "1"),
    ("impl Copy + 'static", "1"),
    ("Option<impl Copy>", "Some(1)"),
];

const BOUNDS: &[&str] = &["Sized", "Debug", "Clone + Send + 'static", "Into<u64>", "Default + 'a", "std::any::Any"];

/// `'_` stands for the receiver's lifetime where there is one, and else for `'a`.
const OUTPUTS: &[&str] = &[
    "()",
    "u32",
    "Plain",
    "Rc<u8>",
    "Option<Plain>",
    "Result<Vec<u8>, std::io::Error>",
    "std::io::Result<()>",
    "&'_ str",
    "&'_ Plain",
    "&'_ mut Plain",
    "&'_ dyn Debug",
    "&'a str",
    "&'static str",
    "Option<&'_ Plain>",
    "Result<&'a G, Self::Item>",
    "Holder<'_>",
    "Cow<'_, str>",
    "Cell<&'a u8>",
    "Box<dyn Iterator<Item = &'_ u8> + '_>",
    "impl Iterator<Item = &'_ G>",
    "impl Display",
    "Option<impl Debug>",
    "G",
    "Self::Item",
    "Self",
    "T",
    "Result<T, String>",
    "&'a T",
    "impl Iterator<Item = T>",
];

const PRELUDE: &str = "#![allow(unused, async_fn_in_trait, mismatched_lifetime_syntaxes)]
use std::{borrow::Cow, cell::Cell, fmt::{Debug, Display}, future::Future, pin::Pin, rc::Rc, sync::Arc};
use futures::executor::block_on;
pub struct Plain;
pub struct Holder<'a>(&'a str);
fn show_failed_check(panic: &std::panic::PanicHookInfo) {
    if panic.payload_as_str().is_some_and(|text| !text.starts_with(\"The method\")) { eprintln!(\"{panic}\") }
}
fn check(name: &str, call: impl FnOnce()) {
    let payload = std::panic::catch_unwind(std::panic::AssertUnwindSafe(call)).expect_err(name);
    let message = payload.downcast::<String>().expect(name);
    let expected = format!(\"The method '{name}' in 'Subject' is not explicitly mocked.\");
    assert!(message.starts_with(&expected), \"{name}: {message}\");
}";

/// A method's declaration, and a statement that checks it.
fn method(name: &str, random: &mut Random) -> (String, String) {
    let (receiver, this) = RECEIVERS[random.below(RECEIVERS.len())];
    let args: Vec<_> = (0..random.below(4)).map(|_| ARGUMENTS[random.below(ARGUMENTS.len())]).collect();
    let own = if receiver.contains('&') { "'_" } else { "'a" };
    let output = OUTPUTS[random.below(OUTPUTS.len())].replace("'_", own);
    let (qualifier, output, is_async) = match random.below(6) {
        0 | 1 => ("async", output, true),
        2 => ("", format!("impl Future<Output = {output}>"), true),
        3 if !output.contains("impl") => ("", format!("Pin<Box<dyn Future<Output = {output}> + 'a>>"), true),
        _ => ("", output, false),
    };
    let params = args.iter().enumerate().map(|(at, (ty, _))| format!("p{at}: {ty}"));
    let params: Vec<String> = [receiver.to_owned()].into_iter().chain(params).filter(|it| !it.is_empty()).collect();
    let body = if random.below(5) == 0 && !output.contains("impl") { "{ unreachable!() }" } else { ";" };
    let (params, bound) = (params.join(", "), BOUNDS[random.below(BOUNDS.len())]);
    let outlives = if output.contains("'a") { "Self: 'a, T: 'a," } else { "" };
    let declaration = format!("{qualifier} fn {name}<'a, T: {bound}>({params}) -> {output} where {outlives} {body}");

    let values: Vec<&str> =
        [this].into_iter().chain(args.iter().map(|(_, it)| *it)).filter(|it| !it.is_empty()).collect();
    let call = format!("Mock::{name}::<u8>({})", values.join(", "));
    let call = if is_async { format!("block_on({call})") } else { call };
    (declaration, format!("check(\"{name}\", || {{ let mut mock = Mock::default(); {call}; }});"))
}

#[test]
fn random_signatures_compile_and_are_strict() {
    let seed = std::env::var("MINIMOCK_SEED").map_or(1, |seed| seed.parse().unwrap());
    let (mut random, mut source, mut checks) = (Random(seed), PRELUDE.to_owned(), String::new());
    for module in 0..15 {
        let (declarations, calls): (Vec<_>, Vec<_>) = (0..10).map(|at| method(&format!("m{at}"), &mut random)).unzip();
        let (declarations, calls) = (declarations.join("\n"), calls.join("\n"));
        let options = ["", "local", "loose"][module % 3];
        writeln!(source, "mod t{module} {{ use super::*; type Mock = MockSubject<u8, char>;").unwrap();
        writeln!(source, "#[minimock::mock({options})] pub trait Subject<G: 'static>: Sized {{").unwrap();
        writeln!(source, "type Item: 'static;\n{declarations}\n}}").unwrap();
        writeln!(source, "pub fn run() {{\n{calls}\n}} }}").unwrap();
        writeln!(checks, "t{module}::run();").unwrap();
    }
    writeln!(source, "fn main() {{ std::panic::set_hook(Box::new(show_failed_check)); {checks} }}").unwrap();
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("random_signatures.rs");
    std::fs::write(&path, source).unwrap();
    trybuild::TestCases::new().pass(path);
}
