//! The types of a method's closures.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};
use syn::Ident;

use super::Emitter;
use crate::gather::Gather;
use crate::model::Method;

/// `for<'a> FnMut(A, B) -> R`, of which the trait and the return type vary.
pub struct Signature {
    binder: Option<TokenStream>,
    inputs: TokenStream,
}

impl Signature {
    /// That of closures which answer.
    pub fn answering(method: &Method) -> Self {
        let inputs = &method.closure.inputs;
        Self::new(method, code!(#(#inputs),*))
    }

    /// That of predicates and captures.
    pub fn looking(method: &Method) -> Self {
        let targets = method.closure.targets.iter().map(|ty| match ty {
            syn::Type::TraitObject(_) => code!(&(#ty)),
            _ => code!(&#ty),
        });
        Self::new(method, code!(#(#targets),*))
    }

    pub fn without_arguments() -> Self {
        Signature { binder: None, inputs: TokenStream::new() }
    }

    fn new(method: &Method, inputs: TokenStream) -> Self {
        let lifetimes = &method.closure.lifetimes;
        Signature { binder: (!lifetimes.is_empty()).then(|| code!(for<#(#lifetimes),*>)), inputs }
    }

    pub fn bound(&self, name: TokenStream, output: &dyn ToTokens) -> TokenStream {
        let Signature { binder, inputs } = self;
        code!(#binder __m::#name(#inputs) -> #output)
    }
}

/// Names for the parameters of a generated closure.
pub fn params(method: &Method) -> Vec<Ident> {
    numbered(method.args.len())
}

pub fn numbered(count: usize) -> Vec<Ident> {
    (0..count).map(|at| format_ident!("__arg{at}")).gather()
}

impl Emitter<'_> {
    /// `Send +`, unless the mock is local.
    pub(super) fn send(&self) -> Option<TokenStream> {
        (!self.header.is_local()).then(|| code! { __m::Send + })
    }

    /// The runtime's marker for where closures and iterators are kept.
    pub(super) fn place(&self) -> TokenStream {
        if self.header.is_local() { code!(__m::Local) } else { code!(__m::Shared) }
    }

    /// The type of a set-up's closure parameter.
    pub(super) fn closure_param(&self, signature: &Signature, output: &dyn ToTokens) -> TokenStream {
        let send = self.send().map(|_| code! { __m::SendUnlessMarkedMockLocal + });
        let bound = signature.bound(code!(FnMut), output);
        code!(impl #send 'static + #bound)
    }

    /// The type that a closure is stored as.
    pub(super) fn closure_object(&self, signature: &Signature, output: &dyn ToTokens) -> TokenStream {
        let (send, bound) = (self.send(), signature.bound(code!(FnMut), output));
        code!(dyn #send #bound)
    }

    pub(super) fn hold(&self, signature: &Signature, output: &dyn ToTokens, closure: TokenStream) -> TokenStream {
        let object = self.closure_object(signature, output);
        let hold = if self.header.is_local() { code!(local) } else { code!(shared) };
        code!(__m::#hold::<#object>(__m::boxed(#closure)))
    }
}

/// The boxed future that set-ups' futures are stored as.
pub fn future(method: &Method, output: &dyn ToTokens) -> TokenStream {
    let is_send = method.future.as_ref().is_some_and(|future| future.demands_send);
    if is_send { code!(__m::SendFuture<#output>) } else { code!(__m::LocalFuture<#output>) }
}
