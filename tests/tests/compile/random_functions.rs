//! Random functions and methods, mocked in place. With no scope and under a spy, each has to
//! behave as an untouched copy does. Then it is set up and called.

use crate::program::{pick, run_programs, setting};
use crate::support::Random;

const SHARED: &str = r#"
#![allow(unused, async_fn_in_trait)]
use std::{cell::RefCell, fmt::Debug, pin::Pin, rc::Rc, sync::Arc};
use futures::executor::block_on;

thread_local!(static LOG: RefCell<Vec<String>> = RefCell::default());
fn log(event: impl Debug) { LOG.with_borrow_mut(|log| log.push(format!("{event:?}"))) }
fn events(run: impl FnOnce()) -> Vec<String> { run(); LOG.take() }

/// Logs when it is dropped.
#[derive(Debug)]
pub struct Noisy(u8);
impl Drop for Noisy { fn drop(&mut self) { log(self.0) } }
pub struct Pair { left: Noisy, right: Noisy }

struct Probe<'a, T>(&'a T);
trait NotSend { fn is_send(&self) -> bool { false } }
impl<T> NotSend for Probe<'_, T> {}
impl<T: Send> Probe<'_, T> { fn is_send(&self) -> bool { true } }
"#;

/// The receiver, and the value to call it on.
const RECEIVERS: &[(&str, &str)] = &[
    ("", ""),
    ("&self,", "&Real(Noisy(0)),"),
    ("&mut self,", "&mut Real(Noisy(0)),"),
    ("self,", "Real(Noisy(0)),"),
    ("mut self,", "Real(Noisy(0)),"),
    ("self: Box<Self>,", "Box::new(Real(Noisy(0))),"),
    ("self: Rc<Self>,", "Rc::new(Real(Noisy(0))),"),
    ("self: &Arc<Self>,", "&Arc::new(Real(Noisy(0))),"),
    ("self: Pin<&mut Self>,", "Pin::new(&mut Real(Noisy(0))),"),
];

/// A parameter, the generic parameter that it needs, and its argument. `#` stands for its position.
const PARAMS: &[(&str, &str, &str)] = &[
    ("a#: Noisy", "", "Noisy(#1)"),
    ("mut a#: Noisy", "", "Noisy(#1)"),
    ("ref a#: Noisy", "", "Noisy(#1)"),
    ("_: Noisy", "", "Noisy(#1)"),
    ("_a#: Noisy", "", "Noisy(#1)"),
    ("(a#, b#): (Noisy, Noisy)", "", "(Noisy(#1), Noisy(#2))"),
    ("(_, b#): (Noisy, Noisy)", "", "(Noisy(#1), Noisy(#2))"),
    ("[a#, ..]: [Noisy; 2]", "", "[Noisy(#1), Noisy(#2)]"),
    (
        "Pair { right: a#, .. }: Pair",
        "",
        "Pair { left: Noisy(#1), right: Noisy(#2) }",
    ),
    ("&a#: &u8", "", "&1"),
    ("a# @ 0..=255: u8", "", "1"),
    ("a#: &str", "", "\"text\""),
    ("a#: &'l# [u8]", "'l#,", "&[1]"),
    ("a#: &mut Vec<u8>", "", "&mut vec![1]"),
    ("a#: Option<&Noisy>", "", "Some(&Noisy(#1))"),
    ("a#: Rc<u8>", "", "Rc::new(1)"),
    ("a#: T#", "T#,", "Noisy(#1)"),
    ("a#: T#", "T#: Debug + Send + 'static,", "Noisy(#1)"),
    ("a#: &T#", "T#: ?Sized,", "\"text\""),
    ("a#: [u8; N#]", "const N#: usize,", "[1]"),
    ("a#: impl Into<String>", "", "\"text\""),
    ("a#: impl FnOnce(u8) -> u8", "", "|it| it"),
    ("a#: &dyn Debug", "", "&1"),
];

/// The return type, the real value, and the value to set up, if the type has such set-ups.
const RETURNS: &[(&str, &str, Option<&str>)] = &[
    ("()", "()", Some("()")),
    ("u8", "Noisy(90).0", Some("7")),
    (
        "String",
        "\"real\".into()",
        Some("String::from(\"mocked\")"),
    ),
    ("&'static str", "\"real\"", Some("\"mocked\"")),
    ("Option<Noisy>", "Some(Noisy(91))", Some("None::<Noisy>")),
    ("Rc<u8>", "Rc::new(1)", None),
    (
        "Result<u8, String>",
        "Err(Err::<String, _>(\"real\")?)",
        Some("Ok::<u8, String>(7)"),
    ),
    ("impl Debug", "Noisy(92)", None),
];

fn case(random: &mut Random, name: &str) -> String {
    let (receiver, object) = pick(random, RECEIVERS);
    let mut args = object.to_owned();
    let (mut params, mut generics) = (receiver.to_owned(), Vec::new());
    for position in 1..=random.below(4) {
        let (param, generic, arg) = pick(random, PARAMS);
        let numbered = |text: &str| text.replace('#', &position.to_string());
        params += &format!("{},", numbered(param));
        args += &format!("{},", numbered(arg));
        generics.push(numbered(generic));
    }
    generics.sort_by_key(|generic| !generic.starts_with('\''));
    let generics = generics.concat();
    let (output, real, mocked) = pick(random, RETURNS);
    let asyncness = pick(random, &["", "async"]);
    let function = format!(
        "pub {asyncness} fn run<{generics}>({params}) -> {output} {{
            let local = Noisy(80); log(\"body\"); {real}
        }}"
    );

    let is_free = receiver.is_empty() && random.below(2) == 0;
    let (item, options, path, mock) = if is_free {
        (function, "", "run", "mock_run")
    } else {
        let block = format!("impl Real {{ {function} }}");
        (block, "in_place", "Real::run", "Real::mock")
    };
    let call = match asyncness {
        "" => format!("log({path}({args}))"),
        _ => format!("log(Probe(&{path}({args})).is_send()); log(block_on({path}({args})))"),
    };
    let module = |name: &str, attribute: &str| {
        format!(
            "pub mod {name} {{
                use crate::*;
                pub struct Real(Noisy);
                {attribute} {item}
                pub fn call() {{ {call}; }}
            }}"
        )
    };
    let modules = module("plain", "") + &module("mocked", &format!("#[minimock::mock({options})]"));
    let set_up = mocked.map_or_else(String::new, |value| {
        let answer = match value {
            "()" => "noop()".to_owned(),
            _ => format!("returns({value})"),
        };
        format!(
            "let scope = mocked::{mock}(|c| c.run_{answer}.once());
            let seen = events(mocked::call);
            assert!(seen.contains(&format!(\"{{:?}}\", {value})), \"{name}: {{seen:?}}\");
            assert!(!seen.iter().any(|event| event.contains(\"body\")), \"{name}\");"
        )
    });
    format!(
        "mod {name} {{
            use crate::*;
            {modules}
            pub fn test() {{
                let wanted = events(plain::call);
                assert_eq!(events(mocked::call), wanted, \"{name}, with no scope\");
                let scope = mocked::{mock}(|c| c.run_real().once());
                assert_eq!(events(mocked::call), wanted, \"{name}, set up as real\");
                drop(scope);
                {set_up}
            }}
        }}\n"
    )
}

#[test]
fn a_random_function_behaves_as_written_until_it_is_set_up() {
    let mut random = Random(setting("MINIMOCK_SEED", 1));
    let (mut source, mut calls) = (SHARED.to_owned(), String::new());
    for index in 0..setting("MINIMOCK_FUNCTIONS", 120) {
        source += &case(&mut random, &format!("case_{index}"));
        calls += &format!("case_{index}::test();");
    }
    run_programs([("functions.rs", format!("{source} fn main() {{ {calls} }}"))]);
}
