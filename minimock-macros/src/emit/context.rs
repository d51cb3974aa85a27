//! The generics and type names that every part of a mock's code needs, converted to tokens once.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::{ConstParam, GenericParam, Type, TypeParam, TypeParamBound, parse_quote};

use crate::known::KnownName;
use crate::model::{ItemKind, Mock, MockHeader, SelfKind};
use crate::types;

pub struct EmitContext<'a> {
    pub mock: &'a Mock,
    pub header: &'a MockHeader,
    /// The lifetime parameters of the mock type, each with a comma.
    pub lifetimes: TokenStream,
    /// The type and const parameters with their bounds, each followed by a comma.
    pub params: TokenStream,
    /// The names of those parameters, each followed by a comma.
    pub args: TokenStream,
    pub mock_type: TokenStream,
    pub config_type: Type,
    /// The bound on stored closures and iterators: `Send + 'static`, or only `'static` under
    /// `local`.
    pub storage_bound: TypeParamBound,
}

/// The type that an `impl` block is generated for.
#[derive(Clone, Copy, PartialEq)]
pub enum Implementor {
    Mock,
    /// `is_shared` says that its clones share the real object.
    Spy {
        is_shared: bool,
    },
}

impl<'a> EmitContext<'a> {
    pub fn new(mock: &'a Mock) -> Self {
        let header = &mock.header;
        let (lifetimes, params): (Vec<_>, Vec<_>) = header
            .params
            .iter()
            .chain(&mock.assoc_params)
            .partition(|param| types::param_name(param).is_none());
        let args = types::param_names(params.iter().copied());
        let params = params.into_iter().map(|param| match param {
            GenericParam::Type(TypeParam { ident, bounds, .. }) => {
                quote!(#ident: 'static + #bounds)
            }
            GenericParam::Const(ConstParam { ident, ty, .. }) => quote!(const #ident: #ty),
            GenericParam::Lifetime(param) => quote!(#param),
        });
        let (ty, config) = (&mock.ty, &header.config);
        EmitContext {
            mock,
            header,
            lifetimes: quote!(#(#lifetimes,)*),
            params: quote!(#(#params,)*),
            mock_type: quote!(#ty),
            config_type: if args.is_empty() {
                parse_quote!(#config)
            } else {
                parse_quote!(#config<#(#args),*>)
            },
            storage_bound: if header.is_local() {
                parse_quote!('static)
            } else {
                parse_quote!(__Send)
            },
            args: quote!(#(#args,)*),
        }
    }

    pub fn is_generic(&self) -> bool {
        !(self.args.is_empty() && self.lifetimes.is_empty() && self.mock.lifetimes.is_empty())
    }

    pub fn spy(&self) -> Option<Implementor> {
        let only_reads = self.mock.methods.iter().all(|it| {
            matches!(
                it.self_info.kind,
                SelfKind::None | SelfKind::Shared | SelfKind::Arc
            )
        });
        // `Arc<Real>` is `Send` or `Sync` only if `Real` is both.
        let demands = |known| self.mock.std_supertraits.contains(&known);
        let is_shared = only_reads && demands(KnownName::Send) == demands(KnownName::Sync);
        (self.header.has_spy() && self.header.kind == ItemKind::Trait)
            .then_some(Implementor::Spy { is_shared })
    }

    pub fn spy_type(&self) -> TokenStream {
        let (spy, args) = (&self.header.spy, &self.args);
        quote!(#spy<__Real, #args>)
    }
}

/// `Arc::new(real)` if the spy's clones share the real object, and otherwise `real`.
pub fn spy_storage(is_shared: bool, real: TokenStream) -> TokenStream {
    if is_shared {
        quote!(__m::Arc::new(#real))
    } else {
        real
    }
}

pub fn number(n: usize) -> Literal {
    Literal::usize_unsuffixed(n)
}
