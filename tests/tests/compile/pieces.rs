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
    ("Arc<dyn for<'b> Fn(&'b str) -> &'b str>", "Arc::new(str::trim)"),
    ("Box<dyn FnMut(Holder<'_>, G) -> u8>", "Box::new(|_, _| 1)"),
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

/// `'_` stands for the receiver's lifetime where there is one, and else for `'a`.
pub const OUTPUTS: &[&str] = &[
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
    "G::Id",
    "Option<(G::Id, [u8; N])>",
    "Result<Frame<LEN>, Status>",
    "[Status; super::LEN]",
    "&'_ Path",
    "&'_ mut Path",
    "BoxFuture<'static, u8>",
    "impl Iterator<Item = &'a str>",
    "Box<dyn Iterator<Item = &'a str> + 'a>",
    "impl Send + Clone + Iterator<Item = u8>",
    "impl std::ops::Deref<Target = G>",
    "impl Debug + std::ops::Deref<Target = str>",
    "std::io::Result<impl std::io::Read + std::io::Seek>",
    "impl Debug + std::error::Error",
    "impl std::hash::Hasher + Default",
    "Option<impl std::iter::Sum<u8> + std::ops::AddAssign<u8>>",
    "impl IntoIterator<Item = u8, IntoIter: ExactSizeIterator>",
    "impl AsyncFn(u8) -> u8",
    "impl Iterator<Item: Display>",
    "Option<impl Future<Output: Send>>",
];

/// What a getter returns, with `&` for a borrow of `self`.
pub const GETTERS: &[&str] =
    &["Status", "&Status", "&Path", "Option<&Path>", "&str", "&[G]", "Option<G::Id>", "&Unsized"];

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
    ("{futures::future::BoxFuture, std::{fmt::Display, io::Write, path::Path}}", ""),
    ("{futures::future::BoxFuture, std::io::Write, crate::own::{Display, Path}}", ""),
    ("crate::own::{BoxFuture, Display, Path, Write}", "plain,"),
];

/// A subtrait's parameters, its bound, and its mock. They take the names of the supertrait's methods' own.
pub const SUBTRAITS: &[(&str, &str, &str)] = &[
    ("", "Base<u8, 2, Item = char>", ""),
    ("", "Send + Base<u8, 2>", "<char>"),
    ("<T: Entity<Id = u16> + Copy + 'static>", "Base<T, 2, Item = char>", "<u8>"),
    ("<'a, 'b, G: 'static, const N: usize>", "Base<u8, N, Item = G>", "<'static, 'static, char, 2>"),
    ("<const T: usize>", "for<'a> Base<u8, T, Item: Copy>", "<2, char>"),
];

pub const PRELUDE: &str = r#"#![allow(unknown_lints, renamed_and_removed_lints, elided_named_lifetimes)]
#![allow(unused, async_fn_in_trait, mismatched_lifetime_syntaxes)]
use std::{borrow::Cow, cell::Cell, fmt::Debug, future::Future, pin::Pin, rc::Rc, sync::Arc};
use futures::executor::block_on;
pub struct Plain;
pub struct Holder<'a>(&'a str);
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
fn check(name: &str, call: impl FnOnce()) -> Option<String> {
    let payload = std::panic::catch_unwind(std::panic::AssertUnwindSafe(call)).err();
    let message = payload.and_then(|it| it.downcast::<String>().ok()).unwrap_or_default();
    let is_strict = message.contains("is not explicitly mocked.") && message.contains(&format!("call:    {name}"));
    (!is_strict).then(|| format!("{name}: {message}"))
}"#;
