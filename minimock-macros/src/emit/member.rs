//! A mocked method: its signature, and the choice of its body.

use proc_macro2::TokenStream;

use super::body::{Body, Target};
use super::{Emitter, arguments, lint_levels, number, signature};
use crate::gather::Collection;
use crate::model::{Form, Home, Method, Mode};
use crate::parse::Receiver;

impl Emitter<'_> {
    pub(super) fn method(&self, index: usize, method: &Method, target: Target) -> Option<TokenStream> {
        let this = Body { emitter: self, method, index: number(index), target };
        let body = match (this.spy_only(), &method.mode) {
            (Some(body), _) => body?,
            (None, Mode::Mocked | Mode::Skipped) => this.answered(),
            (None, Mode::With(function)) => {
                let args = this.self_and_arguments();
                this.handed_to(code!(#function(#args)))
            }
            (None, Mode::DefaultOnly) => this.default_only(),
        };
        let (function, form) = (&method.function, method.future.as_ref().map(|future| future.form));
        let (name, generics, is_async) = (&function.name, &function.generics, form == Some(Form::AsyncFn));
        let (real, args) = (matches!(target, Target::Spy { .. }).then(|| code!(__Real,)), &self.args);
        let outer = code!(#real #args);
        let output = match (signature::output(function, Some(&outer)), form) {
            (Some(ty), Some(Form::Desugared)) => code!(-> impl __m::Future<Output = #ty>),
            (None, Some(Form::Desugared)) => code!(-> impl __m::Future<Output = ()>),
            (Some(ty), _) => code!(-> #ty),
            (None, _) => TokenStream::new(),
        };
        let mut params = TokenStream::new();
        if let Some(Receiver { ty, .. }) = &function.receiver {
            params = code!(self: #ty,);
        }
        for (at, arg) in method.args.iter().enumerate() {
            let (mutability, name, ty) =
                (arguments::is_mutated(arg).then(|| code!(mut)), &arg.name, &function.params[at].ty);
            params.add(code!(#mutability #name: #ty,));
        }
        let public = (!matches!(self.mock.parts[method.part].home, Home::Trait(_))).then(|| {
            let doc = format!("The mock of `{}`.", self.path_of(method));
            code!(#[doc = #doc] pub)
        });
        let track_caller = (!is_async && function.abi.is_none()).then(|| code!(#[track_caller]));
        let (allow, qualifiers, where_clause) = (
            lint_levels(&function.attrs),
            signature::qualifiers(function, is_async),
            signature::where_clause(function),
        );
        Some(code! {
            #allow #track_caller #public #qualifiers #name #generics(#params) #output
            #where_clause
            { #body }
        })
    }
}
