//! Generates a mocked method.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Abi, FnArg};

use super::arguments::is_mutated;
use super::emitter::MethodEmitter;
use crate::emit::assertion::{Assertion, AssertionGenerics};
use crate::emit::context::Implementor;
use crate::emit::signature;
use crate::known::Known;
use crate::model::{FutureForm, GuessedStandIn, ImplKind};
use crate::tokens::ident;
use crate::types::{self, lifetimes};

/// `#[track_caller] fn get(self: &Self, key: &str) -> u32 { body }`
pub fn method(member: &MethodEmitter<'_>, target: Implementor) -> TokenStream {
    let MethodEmitter {
        cx,
        method,
        rewriter,
        ..
    } = member;
    let body = member.with_variance_hint(member.body(target));
    let name_if_argument = name_if_argument(member);
    let function = &method.function;
    let form = method.future.as_ref().map(|future| future.form);
    let receiver = function.receiver();
    let sig = rewriter.signature(
        &function.sig,
        receiver.as_ref().is_some_and(lifetimes::has_any),
    );

    let mut outer = types::param_names(cx.header.params.iter().chain(&cx.mock.assoc_params));
    outer.extend((target != Implementor::Mock).then(|| ident("__Real")));
    let output = match (signature::output(&sig, outer), form) {
        (Some(ty), Some(FutureForm::Desugared)) => Some(quote!(-> impl __m::Future<Output = #ty>)),
        (None, Some(FutureForm::Desugared)) => Some(quote!(-> impl __m::Future<Output = ()>)),
        (ty, _) => ty.map(|ty| quote!(-> #ty)),
    };
    let types = sig.inputs.iter().filter_map(|input| {
        if let FnArg::Typed(param) = input {
            Some(&param.ty)
        } else {
            None
        }
    });
    let params = method.args.iter().zip(types).map(|(arg, ty)| {
        let mutability = is_mutated(arg).then(|| quote!(mut));
        let name = &arg.name;
        quote!(#mutability #name: #ty)
    });
    let receiver = receiver.map(|ty| quote!(self: #ty,));
    let public = (!matches!(rewriter.block.impl_kind, ImplKind::Trait(_))).then(|| {
        let doc = format!(
            "Stands in for `{}`, and answers as it was set up to.",
            cx.mock.path_of(method)
        );
        quote!(#[doc = #doc] pub)
    });

    let name = if public.is_some() {
        crate::tokens::copy_of(&sig.ident)
    } else {
        sig.ident.clone()
    };
    let generics = &sig.generics;
    let abi = &sig.abi;
    let is_async = form == Some(FutureForm::AsyncFn);
    let track_caller = (!is_async && abi.is_none()).then(|| quote!(#[track_caller]));
    let guard = abi
        .as_ref()
        .is_some_and(aborts_on_panic)
        .then(|| quote!(let __guard = __m::NoUnwind::enter();));
    let allow = method
        .output
        .never_returns()
        .then(|| quote!(#[allow(unreachable_code)]));
    let qualifiers = signature::qualifiers(function, is_async);
    let where_clause = signature::where_clause(generics);
    quote! {
        #allow #track_caller #public #qualifiers #abi fn #name #generics(#receiver #(#params),*) #output #where_clause {
            #guard
            #name_if_argument
            #body
        }
    }
}

/// Asserts that each guessed stand-in of the method's return type fits.
pub fn stand_in_checks(member: &MethodEmitter<'_>) -> TokenStream {
    let advice = "put `#[mock(returns = Type)]` on the method, with a type that implements this, such as its mock";
    let check = |guess: &GuessedStandIn| {
        let assertion =
            Assertion::of_stand_in(&guess.opaque, &member.rewriter.ty(&guess.ty), advice);
        assertion.emit(&AssertionGenerics::of_mock(member.cx, member.rewriter))
    };
    member
        .method
        .output
        .guessed_stand_ins
        .iter()
        .map(check)
        .collect()
}

/// For a mocked `Debug::fmt` or `Display::fmt`: `if self.0.is_shown_by_name(0) { return
/// f.write_str("MockCard"); }`
fn name_if_argument(member: &MethodEmitter<'_>) -> Option<TokenStream> {
    let MethodEmitter {
        cx,
        method,
        rewriter,
        index,
        ..
    } = member;
    let (ImplKind::Trait(path), [formatter]) = (&rewriter.block.impl_kind, &method.args[..]) else {
        return None;
    };
    let is_fmt = matches!(Known::of(path), Some(Known::Debug | Known::Display))
        && method.function.name() == "fmt"
        && method.is_mocked()
        && types::known(&formatter.target) == Some(Known::Formatter);
    let (formatter, name) = (&formatter.name, cx.header.mock.to_string());
    is_fmt
        .then(|| quote!(if self.0.is_shown_by_name(#index) { return #formatter.write_str(#name); }))
}

fn aborts_on_panic(abi: &Abi) -> bool {
    abi.name
        .as_ref()
        .map(syn::LitStr::value)
        .is_none_or(|name| name != "Rust" && !name.ends_with("-unwind"))
}
