//! Words the error for a supertrait that has neither `#[mock]` nor an `impl` of the user's.
//!
//! An assertion beside the trait's `impl` demands the supertrait in our words. The `impl` assumes it,
//! so that this is the only error. That of a generic mock cannot, since the assertion might hold for
//! some of its types and not for all.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Path;
use syn::visit_mut::VisitMut;

use super::frame::Frame;
use super::spell::Speller;
use crate::known;
use crate::model::Part;
use crate::text::text;
use crate::tokens::{ident, mentions_self, replace_idents};
use crate::types::{self, Substitution};

pub fn assumptions(frame: &Frame<'_>, part: &Part) -> TokenStream {
    let paths = part.unmocked.iter().filter(|path| !frame.is_generic() && !mentions_self(path));
    quote!(#(for<'__any> Self: #paths,)*)
}

pub fn assertions(frame: &Frame<'_>, speller: Speller<'_>) -> TokenStream {
    speller.part.unmocked.iter().map(|path| assertion(frame, speller, path)).collect()
}

fn assertion(frame: &Frame<'_>, speller: Speller<'_>, path: &Path) -> TokenStream {
    let Frame { mock, header, lifetimes, params, args, mock_type, .. } = frame;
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
    let bounds = speller.predicates(&mock.bounds, false);
    let mut path = speller.bound(path);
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
