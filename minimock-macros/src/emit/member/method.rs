//! Generates a mocked method.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Abi, Signature, Token};

use super::arguments::is_mutated;
use super::emitter::MethodEmitter;
use crate::emit::assertion::{Assertion, AssertionGenerics};
use crate::emit::context::Implementor;
use crate::emit::signature;
use crate::known::KnownName;
use crate::model::{FutureForm, GuessedStandIn, ImplKind, Method};
use crate::parse::typed_params;
use crate::tokens::{copy_of, ident, token_if};
use crate::types::{self, lifetimes};

/// `#[track_caller] fn get(self: &Self, key: &str) -> u32 { body }`
pub fn method(member: &MethodEmitter<'_>, target: Implementor) -> TokenStream {
    let MethodEmitter {
        cx,
        method,
        rewriter,
        ..
    } = member;
    let function = &method.function;
    let body = member.with_variance_hint(member.body(target));
    let receiver = function.receiver();
    let sig = rewriter.signature(
        &function.sig,
        receiver.as_ref().is_some_and(lifetimes::has_any),
    );
    let is_async = method
        .future
        .as_ref()
        .is_some_and(|future| future.form == FutureForm::AsyncFn);

    let mut head = TokenStream::new();
    if method.output.never_returns() {
        head.extend(quote!(#[allow(unreachable_code)]));
    }
    // The compiler refuses the attribute on these two kinds of function.
    if !is_async && sig.abi.is_none() {
        head.extend(quote!(#[track_caller]));
    }
    let mut name = sig.ident.clone();
    if !matches!(rewriter.block.target.kind, ImplKind::Trait(_)) {
        let doc = format!(
            "Stands in for `{}`, and answers as it was set up to.",
            cx.mock.path_of(method)
        );
        head.extend(quote!(#[doc = #doc] pub));
        name = copy_of(&name);
    }
    let mut prelude = TokenStream::new();
    if sig.abi.as_ref().is_some_and(aborts_on_panic) {
        prelude.extend(quote!(let __guard = __m::NoUnwind::enter();));
    }
    prelude.extend(name_if_argument(member));

    let Signature { abi, generics, .. } = &sig;
    let qualifiers = signature::qualifiers(function, is_async);
    let receiver = receiver.map(|ty| quote!(self: #ty,));
    let params = params(method, &sig);
    let output = output(member, &sig, target);
    let where_clause = signature::where_clause(generics);
    quote! {
        #head #qualifiers #abi fn #name #generics(#receiver #params) #output #where_clause {
            #prelude
            #body
        }
    }
}

/// `key: &str, mut out: impl Write`
fn params(method: &Method, sig: &Signature) -> TokenStream {
    let params = method
        .args
        .iter()
        .zip(typed_params(sig))
        .map(|(arg, param)| {
            let mutability = token_if::<Token![mut]>(is_mutated(arg));
            let (name, ty) = (&arg.name, &param.ty);
            quote!(#mutability #name: #ty)
        });
    quote!(#(#params),*)
}

/// `-> u32`, or `-> impl Future<Output = u32>` for an `async fn` that is implemented as a plain
/// one.
fn output(member: &MethodEmitter<'_>, sig: &Signature, target: Implementor) -> Option<TokenStream> {
    let MethodEmitter { cx, method, .. } = member;
    let mut impl_params = types::param_names(cx.header.params.iter().chain(&cx.mock.assoc_params));
    if target != Implementor::Mock {
        impl_params.push(ident("__Real"));
    }
    let ty = signature::output(sig, impl_params);
    if method
        .future
        .as_ref()
        .is_some_and(|future| future.form == FutureForm::Desugared)
    {
        let ty = ty.unwrap_or_else(types::unit);
        return Some(quote!(-> impl __m::Future<Output = #ty>));
    }
    ty.map(|ty| quote!(-> #ty))
}

/// Asserts that each guessed stand-in of the method's return type fits.
pub fn stand_in_checks(member: &MethodEmitter<'_>) -> TokenStream {
    let advice = "put `#[mock(returns = Type)]` on the method, with a type that implements this, \
        such as its mock";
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
    let (ImplKind::Trait(path), [formatter]) = (&rewriter.block.target.kind, &method.args[..])
    else {
        return None;
    };
    let is_fmt = matches!(
        KnownName::of(path),
        Some(KnownName::Debug | KnownName::Display)
    ) && method.function.name() == "fmt"
        && method.is_mocked()
        && types::known(&formatter.target) == Some(KnownName::Formatter);
    let (formatter, name) = (&formatter.name, cx.header.mock.to_string());
    is_fmt
        .then(|| quote!(if self.0.is_shown_by_name(#index) { return #formatter.write_str(#name); }))
}

pub(super) fn aborts_on_panic(abi: &Abi) -> bool {
    abi.name
        .as_ref()
        .map(syn::LitStr::value)
        .is_none_or(|name| name != "Rust" && !name.ends_with("-unwind"))
}
