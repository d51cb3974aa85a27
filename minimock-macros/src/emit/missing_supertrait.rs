//! Gives a clear compile error for a supertrait that has no `#[mock]` and that the user has not implemented.
//!
//! An assertion next to the `impl` requires the supertrait, with our own message. The `impl` itself assumes the
//! supertrait, so that this is the only error. A generic mock cannot assume it, because it may hold for only some
//! type arguments.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Path;
use syn::visit_mut::VisitMut;

use super::context::EmitContext;
use super::rewrite_types::TypeRewriter;
use crate::known;
use crate::model::ImplBlock;
use crate::text::text;
use crate::tokens::{ident, mentions_self, replace_idents};
use crate::types::{self, Substitution};

/// `for<'__any> Self: Other,` for each such supertrait.
pub fn assumptions(cx: &EmitContext<'_>, block: &ImplBlock) -> TokenStream {
    let paths = block.unmocked.iter().filter(|path| !cx.is_generic() && !mentions_self(path));
    quote!(#(for<'__any> Self: #paths,)*)
}

pub fn assertions(cx: &EmitContext<'_>, rewriter: TypeRewriter<'_>) -> TokenStream {
    rewriter.block.unmocked.iter().map(|path| assertion(cx, rewriter, path)).collect()
}

/// ```text
/// #[diagnostic::on_unimplemented(message = "..")] trait HasSupertrait { const MET: () = (); }
/// impl<__T: Other> HasSupertrait for __T {}
/// fn check() { let _ = <MockStore as HasSupertrait>::MET; }
/// ```
fn assertion(cx: &EmitContext<'_>, rewriter: TypeRewriter<'_>, path: &Path) -> TokenStream {
    let EmitContext { mock, header, lifetimes, params, args, mock_type, .. } = cx;
    let escaped = |text: String| text.replace('{', "{{").replace('}', "}}");
    let (name, supertrait) = (&header.mock, text(path));
    let message = escaped(format!("`{name}` does not implement the supertrait `{supertrait}`"));
    let label = escaped(match known::suggested_path(path) {
        Some(full) => format!("write `#[mock(impl {full})]`, or else `impl {supertrait} for {name}` by hand"),
        None => format!(
            "put `#[mock]` on this trait too, or list its members in `#[mock(impl {} {{ fn ..; }})]`, or write `impl {supertrait} for {name}`",
            text(&types::without_bindings(path))
        ),
    });
    let span =
        Span::call_site().located_at(path.segments.last().map_or_else(Span::call_site, |last| last.ident.span()));
    let mock_type = replace_idents(mock_type.clone(), &|word, _| {
        (word == name).then(|| {
            let name = syn::Ident::new(&name.to_string(), span);
            quote!(#name)
        })
    });
    let own = &mock.lifetimes;
    let bounds = rewriter.predicates(&mock.bounds, false);
    let mut path = rewriter.bound(path);
    Substitution::of_self(types::named(ident("__T")), Vec::new()).visit_path_mut(&mut path);
    let check = quote_spanned!(span=> let _ = <#mock_type as HasSupertrait<#(#own,)* #lifetimes #args>>::MET;);
    quote! {
        const _: () = {
            #[diagnostic::on_unimplemented(message = #message, label = #label)]
            trait HasSupertrait<#(#own,)* #lifetimes #params> { const MET: () = (); }
            #[diagnostic::do_not_recommend]
            impl<#(#own,)* #lifetimes __T: #path, #params> HasSupertrait<#(#own,)* #lifetimes #args> for __T where #bounds {}
            fn check<#(#own,)* #lifetimes #params>() where #bounds { #check }
        };
    }
}
