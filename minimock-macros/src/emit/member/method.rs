//! A mocked method, in its `impl`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Abi, FnArg};

use super::arguments::is_mutated;
use super::spelled::Member;
use crate::emit::frame::Target;
use crate::emit::lints::lint_levels;
use crate::emit::signature;
use crate::model::{Form, Home};
use crate::tokens::ident;
use crate::types::{self, lifetimes};

pub fn method(member: &Member<'_>, target: Target) -> Option<TokenStream> {
    let Member { frame, method, speller, .. } = member;
    let body = member.body(target)?;
    let function = &method.function;
    let form = method.future.as_ref().map(|future| future.form);
    let receiver = function.receiver();
    let sig = speller.signature(&function.sig, receiver.as_ref().is_some_and(lifetimes::has_any));

    let mut outer = types::param_names(frame.header.params.iter().chain(&frame.mock.assoc_params));
    outer.extend((target != Target::Mock).then(|| ident("__Real")));
    let output = match (signature::output(&sig, outer), form) {
        (Some(ty), Some(Form::Desugared)) => Some(quote!(-> impl __m::Future<Output = #ty>)),
        (None, Some(Form::Desugared)) => Some(quote!(-> impl __m::Future<Output = ()>)),
        (ty, _) => ty.map(|ty| quote!(-> #ty)),
    };
    let types =
        sig.inputs.iter().filter_map(|input| if let FnArg::Typed(param) = input { Some(&param.ty) } else { None });
    let params = method.args.iter().zip(types).map(|(arg, ty)| {
        let mutability = is_mutated(arg).then(|| quote!(mut));
        let name = &arg.name;
        quote!(#mutability #name: #ty)
    });
    let receiver = receiver.map(|ty| quote!(self: #ty,));
    let public = (!matches!(speller.part.home, Home::Trait(_))).then(|| {
        let doc = format!("The mock of `{}`.", frame.mock.path_of(method));
        quote!(#[doc = #doc] pub)
    });

    let name = &sig.ident;
    let generics = &sig.generics;
    let abi = &sig.abi;
    let is_async = form == Some(Form::AsyncFn);
    let track_caller = (!is_async && abi.is_none()).then(|| quote!(#[track_caller]));
    let guard = abi.as_ref().is_some_and(aborts_on_panic).then(|| quote!(let __guard = __m::NoUnwind::enter();));
    let allow = lint_levels(&function.attrs);
    let qualifiers = signature::qualifiers(function, is_async);
    let where_clause = signature::where_clause(generics);
    Some(quote! {
        #allow #track_caller #public #qualifiers #abi fn #name #generics(#receiver #(#params),*) #output #where_clause {
            #guard
            #body
        }
    })
}

fn aborts_on_panic(abi: &Abi) -> bool {
    abi.name.as_ref().map(syn::LitStr::value).is_none_or(|name| name != "Rust" && !name.ends_with("-unwind"))
}
