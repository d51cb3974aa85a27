//! Supertraits from std.

use syn::{Path, parse_quote};

use crate::gather::Gather;
use crate::parse::{Findings, Item, Trait};
use crate::types::{self, is_one_of};

/// What every mock is already.
pub const BUILT_IN: &[&str] =
    &["Send", "Sync", "Sized", "Unpin", "UnwindSafe", "RefUnwindSafe", "Any", "Clone", "Debug", "Default"];

/// A trait with no members to set up. A mock shows its name, and equals only its own clones.
#[derive(Clone, Copy, PartialEq)]
pub enum Derived {
    Display,
    Error,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
}

pub enum Standard {
    Derived(&'static [Derived]),
    /// Traits whose required methods become strict members.
    Strict(Vec<(Path, Trait)>),
}

pub fn is_rooted_in_std(path: &Path) -> bool {
    path.segments.len() > 1 && is_one_of(&path.segments[0].ident, &["std", "core", "alloc"])
}

/// Whether a trait of the user's is unlikely to have this name, so that nothing needs asking.
pub fn is_unmistakable(path: &Path) -> bool {
    let names = ["PartialEq", "Eq", "PartialOrd", "Ord", "Iterator", "Future"];
    let is_listed = |last: &syn::PathSegment| is_one_of(&last.ident, BUILT_IN) || is_one_of(&last.ident, &names);
    let is_in_fmt = path.segments.len() == 2 && path.segments[0].ident == "fmt";
    is_rooted_in_std(path) || is_in_fmt || (path.segments.len() == 1 && is_listed(&path.segments[0]))
}

/// What stands for a supertrait that does not carry `#[mock]`, if it seems to be from std.
pub fn find(path: &Path) -> Option<Standard> {
    use Derived::{Display, Eq, Error, Hash, Ord, PartialEq, PartialOrd};

    let last = path.segments.last()?;
    let module = types::module_of(path).map(|module| module.to_string());
    let modules = ["any", "clone", "cmp", "default", "error", "fmt", "future", "hash", "io", "iter", "marker", "panic"];
    let is_elsewhere = module.as_deref().is_some_and(|module| !modules.contains(&module));
    if is_elsewhere || types::type_arguments(last).iter().any(|arg| !types::is_self(arg)) {
        return None;
    }
    let name = last.ident.to_string();
    let strict = |names: &[&str]| Some(Standard::Strict(names.iter().filter_map(|name| declaration(name)).gather()));
    Some(Standard::Derived(match (name.as_str(), module.as_deref()) {
        (name, _) if BUILT_IN.contains(&name) => &[],
        ("Display", _) => &[Display],
        ("Error" | "StdError", _) => &[Display, Error],
        ("PartialEq", _) => &[PartialEq],
        ("Eq", _) => &[PartialEq, Eq],
        ("PartialOrd", _) => &[PartialEq, PartialOrd],
        ("Ord", _) => &[PartialEq, Eq, PartialOrd, Ord],
        ("Hash", _) => &[Hash],
        ("Write", Some("fmt")) => return strict(&["fmt::Write"]),
        // The name alone does not say which of the two was imported.
        ("Write", None) => return strict(&["Write", "fmt::Write"]),
        ("BufRead", _) => return strict(&["BufRead", "Read"]),
        ("Read" | "Write" | "Seek" | "Iterator" | "Future", _) => return strict(&[&name]),
        _ => return None,
    }))
}

fn declaration(name: &str) -> Option<(Path, Trait)> {
    let (io, core) = (code!(__m::std::io), code!(::core));
    let (module, members) = match name {
        "Read" => (&io, code!(Read { fn read(&mut self, buf: &mut [u8]) -> #io::Result<usize>; })),
        "Seek" => (&io, code!(Seek { fn seek(&mut self, pos: #io::SeekFrom) -> #io::Result<u64>; })),
        "Write" => (
            &io,
            code!(Write {
                fn write(&mut self, buf: &[u8]) -> #io::Result<usize>;
                fn flush(&mut self) -> #io::Result<()>;
            }),
        ),
        "BufRead" => (
            &io,
            code!(BufRead {
                fn fill_buf(&mut self) -> #io::Result<&[u8]>;
                fn consume(&mut self, amount: usize);
            }),
        ),
        "fmt::Write" => (&code!(#core::fmt), code!(Write { fn write_str(&mut self, s: &str) -> #core::fmt::Result; })),
        "Iterator" => (
            &code!(#core::iter),
            code!(Iterator {
                type Item;
                fn next(&mut self) -> __m::Option<Self::Item>;
            }),
        ),
        _ => (
            &code!(#core::future),
            code!(Future {
                type Output;
                fn poll(self: #core::pin::Pin<&mut Self>, cx: &mut #core::task::Context<'_>)
                    -> #core::task::Poll<Self::Output>;
            }),
        ),
    };
    let Ok(Item::Trait(item)) = Item::attributed(code!(trait #members), &mut Findings::default()) else { return None };
    let name = &item.name;
    Some((parse_quote!(#module::#name), item))
}
