//! Gives a clear compile error for a supertrait that has no `#[mock]` and that the user has not
//! implemented.
//!
//! An assertion next to the `impl` requires the supertrait, with our own message. The `impl` itself
//! assumes the supertrait, so that this is the only error. A generic mock cannot assume it, because
//! it may hold for only some type arguments.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Path;
use syn::visit_mut::VisitMut;

use super::assertion::{Assertion, AssertionGenerics};
use super::context::EmitContext;
use super::rewrite_types::TypeRewriter;
use crate::known;
use crate::model::ImplBlock;
use crate::text::text;
use crate::tokens::{ident, mentions_self};
use crate::types::{self, Substitution};

/// `for<'__any> Self: Other,` for each such supertrait.
pub fn assumptions(cx: &EmitContext<'_>, block: &ImplBlock) -> TokenStream {
    let paths = block
        .target
        .unmocked
        .iter()
        .filter(|path| !cx.is_generic() && !mentions_self(path));
    quote!(#(for<'__any> Self: #paths,)*)
}

pub fn assertions(cx: &EmitContext<'_>, rewriter: TypeRewriter<'_>) -> TokenStream {
    let emit = |path| assertion(cx, rewriter, path).emit(&AssertionGenerics::of_mock(cx, rewriter));
    rewriter.block.target.unmocked.iter().map(emit).collect()
}

fn assertion(cx: &EmitContext<'_>, rewriter: TypeRewriter<'_>, path: &Path) -> Assertion {
    let (name, supertrait) = (&cx.header.mock, text(path));
    let label = match known::suggested_path(path) {
        Some(full) => {
            format!("write `#[mock(impl {full})]`, or else `impl {supertrait} for {name}` by hand")
        }
        None => format!(
            "put `#[mock]` on this trait too, or list its members in \
             `#[mock(impl {} {{ fn ..; }})]`, \
             or write `impl {supertrait} for {name}`",
            text(&types::without_bindings(path))
        ),
    };
    let mut bound = rewriter.bound(path);
    Substitution::of_self(types::named(ident("__T")), Vec::new()).visit_path_mut(&mut bound);
    Assertion {
        ty: cx.mock_type.clone(),
        bounds: quote!(#bound),
        message: format!("`{name}` does not implement the supertrait `{supertrait}`"),
        label,
        place: path
            .segments
            .last()
            .map_or_else(Span::call_site, |last| last.ident.span()),
    }
}
