//! Implements the traits from std that need no set-up. A mock prints its name, and is equal only to
//! its own clones.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Ident, Path};

use super::context::EmitContext;
use crate::known::KnownName;
use crate::model::ImplKind;
use crate::tokens::ident;
use crate::types;

/// The mock or the spy that traits from std are implemented for.
pub struct StdImpls<'a> {
    pub cx: &'a EmitContext<'a>,
    pub generics: TokenStream,
    pub ty: &'a TokenStream,
}

impl StdImpls<'_> {
    /// `impl ::core::fmt::Debug for MockStore { members }`, unless the user declares or implements
    /// that trait.
    pub fn implement(&self, module: &str, name: &str, members: TokenStream) -> TokenStream {
        let StdImpls { cx, generics, ty } = self;
        let is_declared = cx
            .mock
            .blocks
            .iter()
            .map(|block| &block.target)
            .any(|target| {
                target.is_declared_by_user
                    && target.pointer.is_none()
                    && matches!(&target.kind, ImplKind::Trait(path) if is_for_self(path, cx))
                    && target.owner == name
            });
        let (module, name) = (ident(module), ident(name));
        let is_manual =
            cx.header.options.manual.contains(&name) && ty.to_string() == cx.mock_type.to_string();
        if is_declared || is_manual {
            return TokenStream::new();
        }
        quote!(impl<#generics> ::core::#module::#name for #ty { #members })
    }

    /// Implements `Debug`, and the supertraits such as `Display` and `PartialEq`. `name` is what
    /// they print.
    pub fn debug_and_supertraits(&self, name: &Ident) -> TokenStream {
        use KnownName::{Display, Eq, Error, Hash, Ord, PartialEq, PartialOrd};

        let name = name.to_string();
        let show = quote! {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.write_str(#name)
            }
        };
        let mut impls = self.implement("fmt", "Debug", show.clone());
        if self.is_required_by(&[Display, Error]) {
            impls.extend(self.implement("fmt", "Display", show));
        }
        if self.is_required_by(&[Error]) {
            impls.extend(self.implement("error", "Error", TokenStream::new()));
        }
        if self.is_required_by(&[PartialEq, Eq, PartialOrd, Ord]) {
            let eq = quote! {
                fn eq(&self, other: &Self) -> bool { self.0.identity() == other.0.identity() }
            };
            impls.extend(self.implement("cmp", "PartialEq", eq));
        }
        if self.is_required_by(&[Eq, Ord]) {
            impls.extend(self.implement("cmp", "Eq", TokenStream::new()));
        }
        if self.is_required_by(&[PartialOrd, Ord]) {
            let partial_cmp = quote! {
                fn partial_cmp(&self, other: &Self) -> __m::Option<::core::cmp::Ordering> {
                    ::core::cmp::PartialOrd::partial_cmp(&self.0.identity(), &other.0.identity())
                }
            };
            impls.extend(self.implement("cmp", "PartialOrd", partial_cmp));
        }
        if self.is_required_by(&[Ord]) {
            let cmp = quote! {
                fn cmp(&self, other: &Self) -> ::core::cmp::Ordering {
                    ::core::cmp::Ord::cmp(&self.0.identity(), &other.0.identity())
                }
            };
            impls.extend(self.implement("cmp", "Ord", cmp));
        }
        if self.is_required_by(&[Hash]) {
            let hash = quote! {
                fn hash<__H: ::core::hash::Hasher>(&self, state: &mut __H) {
                    state.write_usize(self.0.identity())
                }
            };
            impls.extend(self.implement("hash", "Hash", hash));
        }
        impls
    }

    /// Whether any of these traits is a supertrait.
    fn is_required_by(&self, traits: &[KnownName]) -> bool {
        traits
            .iter()
            .any(|known| self.cx.mock.std_supertraits.contains(known))
    }
}

/// False for `PartialEq<str>`, which is another impl than the plain `PartialEq`.
fn is_for_self(path: &Path, cx: &EmitContext<'_>) -> bool {
    let mut arguments = path.segments.iter().flat_map(types::type_arguments);
    arguments.all(|ty| {
        types::is_self(ty)
            || types::last_segment(ty).is_some_and(|last| last.ident == cx.header.mock)
    })
}
