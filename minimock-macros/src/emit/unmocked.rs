//! Words the error for a supertrait that has neither `#[mock]` nor an `impl` of the user's.
//!
//! The trait's `impl` assumes the supertrait, and an assertion beside it demands it in our words.
//! A generic mock has no one type to assert on, and there the compiler's own error stands.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::Path;

use super::Emitter;
use crate::gather::Gather;
use crate::tokens::{mentions_self, text};

impl Emitter<'_> {
    fn asserted_supertraits(&self, part: usize) -> Vec<&Path> {
        let is_concrete = self.args.is_empty() && self.lifetimes.is_empty() && self.mock.lifetimes.is_empty();
        let mut paths = Vec::new();
        for (owner, path) in &self.mock.unmocked {
            if is_concrete && *owner == part && !mentions_self(path) {
                paths.push(path);
            }
        }
        paths
    }

    pub(super) fn supertrait_assumptions(&self, part: usize) -> TokenStream {
        let paths = self.asserted_supertraits(part);
        code!(#(for<'__any> Self: #paths,)*)
    }

    pub(super) fn supertrait_assertions(&self, part: usize) -> TokenStream {
        let assert = |path: &Path| {
            let (mut mock, supertrait) = (self.header.mock.clone(), text(path).replace("{", "{{").replace("}", "}}"));
            let message = format!("`{mock}` does not implement the supertrait `{supertrait}`");
            let label = format!("put `#[mock]` on this trait too, or write `impl {supertrait} for {mock}`");
            let span = path.segments.last().map_or_else(Span::call_site, |last| last.ident.span());
            mock.set_span(Span::call_site().located_at(span));
            let check = quote_spanned!(mock.span()=> let _ = demand::<#mock>;);
            code! {
                const _: () = {
                    #[diagnostic::on_unimplemented(message = #message, label = #label)]
                    trait HasSupertrait {}
                    #[diagnostic::do_not_recommend]
                    impl<__T: #path> HasSupertrait for __T {}
                    fn demand<__T: HasSupertrait>() {}
                    #check
                };
            }
        };
        self.asserted_supertraits(part).into_iter().map(assert).gather()
    }
}
