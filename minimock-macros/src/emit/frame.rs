//! The pieces of a mock's generics that are needed again and again.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::{ConstParam, GenericParam, Type, TypeParam, TypeParamBound, parse_quote};

use crate::known::Known;
use crate::model::{Header, Mock, Passing, Subject};
use crate::types;

pub struct Frame<'a> {
    pub mock: &'a Mock,
    pub header: &'a Header,
    /// The lifetime parameters of the mock type, each with a comma.
    pub lifetimes: TokenStream,
    /// The type and const parameters as an `impl` declares them, and as arguments.
    pub params: TokenStream,
    pub args: TokenStream,
    pub mock_type: TokenStream,
    pub config_type: Type,
    /// What a closure or an iterator has to be for the mock to keep it.
    pub keepable: TypeParamBound,
}

/// The type that a method is written for.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Mock,
    /// `is_shared` says that its clones share the real object.
    Spy {
        is_shared: bool,
    },
}

impl<'a> Frame<'a> {
    pub fn new(mock: &'a Mock) -> Self {
        let header = &mock.header;
        let (lifetimes, params): (Vec<_>, Vec<_>) =
            header.params.iter().chain(&mock.assoc_params).partition(|param| types::param_name(param).is_none());
        let args = types::param_names(params.iter().copied());
        let params = params.into_iter().map(|param| match param {
            GenericParam::Type(TypeParam { ident, bounds, .. }) => quote!(#ident: 'static + #bounds),
            GenericParam::Const(ConstParam { ident, ty, .. }) => quote!(const #ident: #ty),
            GenericParam::Lifetime(param) => quote!(#param),
        });
        let (ty, config) = (&mock.ty, &header.config);
        Frame {
            mock,
            header,
            lifetimes: quote!(#(#lifetimes,)*),
            params: quote!(#(#params,)*),
            mock_type: quote!(#ty),
            config_type: if args.is_empty() { parse_quote!(#config) } else { parse_quote!(#config<#(#args),*>) },
            keepable: if header.is_local() { parse_quote!('static) } else { parse_quote!(__Send) },
            args: quote!(#(#args,)*),
        }
    }

    pub fn is_generic(&self) -> bool {
        !(self.args.is_empty() && self.lifetimes.is_empty() && self.mock.lifetimes.is_empty())
    }

    pub fn spy(&self) -> Option<Target> {
        let only_reads =
            self.mock.methods.iter().all(|it| matches!(it.passing, Passing::None | Passing::Shared | Passing::Arc));
        // `Arc<Real>` is `Send` or `Sync` only if `Real` is both.
        let demands = |known| self.mock.demanded.contains(&known);
        let is_shared = only_reads && demands(Known::Send) == demands(Known::Sync);
        (self.header.has_spy() && self.header.subject == Subject::Trait).then_some(Target::Spy { is_shared })
    }

    pub fn spy_type(&self) -> TokenStream {
        let (spy, args) = (&self.header.spy, &self.args);
        quote!(#spy<__Real, #args>)
    }
}

/// What a spy keeps of its real object.
pub fn kept(is_shared: bool, real: TokenStream) -> TokenStream {
    if is_shared { quote!(__m::Arc::new(#real)) } else { real }
}

pub fn number(n: usize) -> Literal {
    Literal::usize_unsuffixed(n)
}
