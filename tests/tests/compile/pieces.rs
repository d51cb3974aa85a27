//! What random traits are made of.

/// A receiver, and how the test gets one from `mock`.
pub const RECEIVERS: &[(&str, &str)] = &[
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
pub const ARGUMENTS: &[(&str, &str)] = &[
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
    ("G::Id", "1"),
    ("<G as Entity>::Id", "1"),
    ("[u8; N]", "[1; 2]"),
    ("Frame<LEN>", "Frame([1; 2])"),
    ("&Frame<{ super::LEN }>", "&Frame([1; 2])"),
    ("&Path", "path()"),
    ("&mut Status", "&mut Status"),
    ("impl Debug + Send + AsRef<str>", "\"a\""),
    ("impl Clone + AsMut<[u8]>", "[1]"),
    ("impl Sized + Write", "Vec::new()"),
    ("&mut impl Write", "&mut Vec::new()"),
    (
        "Arc<dyn for<'b> Fn(&'b str) -> &'b str>",
        "Arc::new(str::trim)",
    ),
    ("Box<dyn FnMut(Holder<'_>, G) -> u8>", "Box::new(|_, _| 1)"),
];

/// Arguments that only an `async fn` may have.
pub const ASYNC_ARGUMENTS: &[(&str, &str)] = &[
    ("impl IntoIterator<Item = &str>", "[\"a\"]"),
    ("&impl AsRef<Holder<'_>>", "&Holder(\"a\")"),
];

/// A type around `$`, a value of it around `$`, and an expression that takes the `$` out of such a
/// value `it`.
pub const CONTAINERS: &[(&str, &str, &str)] = &[
    ("Option<$>", "Some($)", "it.unwrap()"),
    (
        "Result<$, Status>",
        "Ok::<_, Status>($)",
        "it.ok().unwrap()",
    ),
    ("Vec<$>", "vec![$]", "it.into_iter().next().unwrap()"),
    ("(u8, $)", "(1, $)", "it.1"),
    ("Box<$>", "Box::new($)", "*it"),
    ("&[$]", "&[$]", ""),
    ("&$", "&$", ""),
    ("&mut $", "&mut $", ""),
];

pub const BOUNDS: &[&str] = &[
    "Sized",
    "Debug",
    "Clone + Send + 'static",
    "Into<u64>",
    "Default + 'a",
    "std::any::Any",
    "Copy + std::str::FromStr",
    "Debug + Entity + 'static",
];

/// A set-up without its stem, and a condition on the answer, which is called `it`.
pub type Answer = (&'static str, &'static str);

/// A return type, in which `'_` is the receiver's lifetime if it has one and otherwise `'a`. If no
/// set-up fits all the signatures that the type can occur in, the method is made to panic with
/// `throws`.
pub const OUTPUTS: &[(&str, Option<Answer>)] = &[
    ("()", Some(("noop()", "it == ()"))),
    ("u32", Some(("returns(7)", "it == 7"))),
    ("Plain", Some(("returns(Plain)", "matches!(it, Plain)"))),
    ("Rc<u8>", Some(("returns(Rc::new(7))", "*it == 7"))),
    (
        "Option<Plain>",
        Some(("returns(Some(Plain))", "it.is_some()")),
    ),
    (
        "Result<Vec<u8>, std::io::Error>",
        Some(("returns(Ok(vec![7]))", "it.unwrap() == [7]")),
    ),
    (
        "std::io::Result<()>",
        Some(("returns(Ok(()))", "it.is_ok()")),
    ),
    ("&'_ str", Some((r#"returns("a")"#, r#"it == "a""#))),
    (
        "&'_ Plain",
        Some(("returns(&Plain)", "matches!(it, Plain)")),
    ),
    ("&'_ mut Plain", None),
    (
        "&'_ dyn Debug",
        Some(("returns(&7 as &dyn Debug)", r#"format!("{it:?}") == "7""#)),
    ),
    ("&'a str", Some((r#"returns("a")"#, r#"it == "a""#))),
    ("&'static str", Some((r#"returns("a")"#, r#"it == "a""#))),
    (
        "Option<&'_ Plain>",
        Some(("returns(Some(&Plain))", "it.is_some()")),
    ),
    (
        "Result<&'a G, Self::Item>",
        Some(("returns(Ok(&7))", "it == Ok(&7)")),
    ),
    (
        "Holder<'_>",
        Some((r#"returns(Holder("a"))"#, r#"it.0 == "a""#)),
    ),
    (
        "Cow<'_, str>",
        Some((r#"returns("a".into())"#, r#"it == "a""#)),
    ),
    ("Cell<&'a u8>", None),
    (
        "Box<dyn Iterator<Item = &'_ u8> + '_>",
        Some(("returns(Box::new([7].iter()))", "it.eq(&[7])")),
    ),
    (
        "impl Iterator<Item = &'_ G>",
        Some(("returns([&7])", "it.eq(&[7])")),
    ),
    ("impl Display", None),
    (
        "Option<impl Debug>",
        Some((
            "returns(Some(Box::new(7)))",
            r#"format!("{it:?}") == "Some(7)""#,
        )),
    ),
    ("G", Some(("returns(7)", "it == 7"))),
    ("Self::Item", Some(("returns('c')", "it == 'c'"))),
    ("Self", None),
    ("T", None),
    (
        "Result<T, String>",
        Some((r#"throws("e".into())"#, r#"it.err().unwrap() == "e""#)),
    ),
    ("&'a T", None),
    ("impl Iterator<Item = T>", None),
    ("G::Id", Some(("returns(7)", "it == 7"))),
    (
        "Option<(G::Id, [u8; N])>",
        Some(("returns(Some((7, [1, 2])))", "it == Some((7, [1, 2]))")),
    ),
    (
        "Result<Frame<LEN>, Status>",
        Some((
            "returns(Ok(Frame([1, 2])))",
            "it.is_ok_and(|it| it.0 == [1, 2])",
        )),
    ),
    (
        "[Status; super::LEN]",
        Some(("returns([Status, Status])", "it.len() == 2")),
    ),
    ("&'_ Path", None),
    ("&'_ mut Path", None),
    ("BoxFuture<'static, u8>", None),
    (
        "impl Iterator<Item = &'a str>",
        Some((r#"returns(["a"])"#, r#"it.eq(["a"])"#)),
    ),
    (
        "Box<dyn Iterator<Item = &'a str> + 'a>",
        Some((r#"returns(Box::new(["a"].into_iter()))"#, r#"it.eq(["a"])"#)),
    ),
    (
        "impl Send + Clone + Iterator<Item = u8>",
        Some(("returns([7])", "it.eq([7_u8])")),
    ),
    (
        "impl std::ops::Deref<Target = G>",
        Some(("returns(Box::new(7))", "*it == 7")),
    ),
    ("impl Debug + std::ops::Deref<Target = str>", None),
    (
        "std::io::Result<impl std::io::Read + std::io::Seek>",
        Some((r#"throws(std::io::Error::other("e"))"#, "it.is_err()")),
    ),
    ("impl Debug + std::error::Error", None),
    ("impl std::hash::Hasher + Default", None),
    (
        "Option<impl std::iter::Sum<u8> + std::ops::AddAssign<u8>>",
        None,
    ),
    (
        "impl IntoIterator<Item = u8, IntoIter: ExactSizeIterator>",
        Some(("returns([7])", "it.into_iter().eq([7_u8])")),
    ),
    ("impl AsyncFn(u8) -> u8", None),
    ("impl Iterator<Item: Display>", None),
    ("Option<impl Future<Output: Send>>", None),
];

/// What a getter returns, with `&` for a borrow of `self`.
pub const GETTERS: &[&str] = &[
    "Status",
    "&Status",
    "&Path",
    "Option<&Path>",
    "&str",
    "&[G]",
    "Option<G::Id>",
    "&Unsized",
];

/// What its setter takes, and an argument. Most look like some getter's type, and few fit it.
pub const SETTERS: &[(&str, &str)] = &[
    ("Status", "Status"),
    ("&Status", "&Status"),
    ("wire::Status", "wire::Status"),
    ("&Path", "path()"),
    ("&std::path::Path", "\"a\".as_ref()"),
    ("std::path::PathBuf", "Default::default()"),
    ("&str", "\"a\""),
    ("impl Into<String>", "\"a\""),
    ("&[G]", "&[]"),
    ("G::Id", "1"),
    ("&Unsized", "\"a\""),
];

/// The imports of a trait's module, and the option that they call for.
pub const SURROUNDINGS: &[(&str, &str)] = &[
    (
        "{futures::future::BoxFuture, std::{fmt::Display, io::Write, path::Path}}",
        "",
    ),
    (
        "{futures::future::BoxFuture, std::io::Write, crate::own::{Display, Path}}",
        "",
    ),
    ("crate::own::{BoxFuture, Display, Path, Write}", "plain,"),
];

/// A subtrait's parameters, its bound, and its mock. They take the names of the supertrait's
/// methods' own.
pub const SUBTRAITS: &[(&str, &str, &str)] = &[
    ("", "Base<u8, 2, Item = char>", ""),
    ("", "Send + Base<u8, 2>", "<char>"),
    (
        "<T: Entity<Id = u16> + Copy + 'static>",
        "Base<T, 2, Item = char>",
        "<u8>",
    ),
    (
        "<'a, 'b, G: 'static, const N: usize>",
        "Base<u8, N, Item = G>",
        "<'static, 'static, char, 2>",
    ),
    (
        "<const T: usize>",
        "for<'a> Base<u8, T, Item: Copy>",
        "<2, char>",
    ),
];

pub const PRELUDE: &str = r#"#![allow(unknown_lints, renamed_and_removed_lints, elided_named_lifetimes)]
#![allow(unused, async_fn_in_trait, mismatched_lifetime_syntaxes)]
use std::{borrow::Cow, cell::Cell, fmt::Debug, future::Future, pin::Pin, rc::Rc, sync::Arc};
use futures::executor::block_on;
pub struct Plain;
pub struct Holder<'a>(&'a str);
impl<'h> AsRef<Holder<'h>> for Holder<'h> { fn as_ref(&self) -> &Self { self } }
pub struct Status;
pub struct Frame<const N: usize>([u8; N]);
pub type Unsized = str;
pub const LEN: usize = 2;
pub trait Entity { type Id; }
impl Entity for u8 { type Id = u16; }
mod wire { pub struct Status; }
mod own {
    pub struct Path;
    pub type BoxFuture<'a, T> = Vec<&'a T>;
    pub trait Display {}
    impl<T> Display for T {}
    pub trait Write { fn put<T>(&self, _: T) {} }
    impl Write for Vec<u8> {}
    impl AsRef<Path> for str { fn as_ref(&self) -> &Path { &Path } }
}
fn path<T: ?Sized>() -> &'static T where str: AsRef<T> { "a".as_ref() }
fn panics(name: &str, parts: &[&str], call: impl FnOnce()) -> Option<String> {
    let payload = std::panic::catch_unwind(std::panic::AssertUnwindSafe(call)).err();
    let message = payload.and_then(|it| it.downcast::<String>().ok()).unwrap_or_default();
    (!parts.iter().all(|part| message.contains(part))).then(|| format!("{name}: {message}"))
}
fn holds(name: &str, call: impl FnOnce() -> bool) -> Option<String> {
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(call));
    let result = result.map_err(|payload| payload.downcast::<String>().ok());
    (result != Ok(true)).then(|| format!("{name}: {result:?}"))
}"#;
