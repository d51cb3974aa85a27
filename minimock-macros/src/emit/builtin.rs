//! The methods and impls that every mock has.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Visibility, parse_quote};

use super::context::EmitContext;
use super::rewrite_types::TypeRewriter;
use super::std_traits::StdImpls;
use crate::model::{ImplKind, ResolvedAssoc, with_bindings};
use crate::tokens::ident;
use crate::types;

/// `impl StoreMockConfig { /* default_impls, history_limit */ }`, with `Clone` and `Deref`.
pub fn config_methods(
    EmitContext {
        params,
        config_type,
        ..
    }: &EmitContext<'_>,
) -> TokenStream {
    quote! {
        impl<#params> #config_type {
            /// Runs the trait's own body for each provided method that has no other set-up.
            pub fn default_impls(&self) -> Self { self.0.default_impls() }
            /// Sets how many calls the history holds. It is 100,000 unless this is called.
            pub fn history_limit(&self, calls: usize) -> Self { self.0.history_limit(calls) }
        }
        impl<#params> __m::Clone for #config_type {
            fn clone(&self) -> Self { self.0.duplicate() }
        }
        impl<#params> ::core::ops::Deref for #config_type {
            type Target = __m::Expectations<Self>;
            fn deref(&self) -> &Self::Target { &self.0.expectations }
        }
    }
}

/// `pub fn statics<__R>(set_up: impl FnOnce(StoreMockConfig) -> __R) ->
/// Scope<StoreMockConfig>`, and `spy` likewise.
pub fn scope_constructors(cx: &EmitContext<'_>, has_spy: bool) -> TokenStream {
    let doc = "Sets up the functions without `self`, on this thread, until the scope is dropped.";
    let mut constructors = scope_constructor(
        cx,
        &parse_quote!(pub),
        &cx.mock.builtin_name("statics"),
        "Statics",
        doc,
    );
    if has_spy {
        let doc = "Sets up the functions as `statics` does, and lets the real function answer \
            whatever is not set up.";
        constructors.extend(scope_constructor(
            cx,
            &parse_quote!(pub),
            &cx.mock.builtin_name("spy"),
            "SpyStatics",
            doc,
        ));
    }
    constructors
}

/// `mode` is a variant of the runtime's `MockMode`.
pub fn scope_constructor(
    cx: &EmitContext<'_>,
    vis: &Visibility,
    name: &Ident,
    mode: &str,
    doc: &str,
) -> TokenStream {
    let config = &cx.config_type;
    let runtime = cx.header.options.runtime();
    let mode = ident(mode);
    quote! {
        #[doc = #doc]
        #[track_caller]
        #vis fn #name<__R>(set_up: impl ::core::ops::FnOnce(#config) -> __R)
            -> #runtime::Scope<#config> {
            #runtime::open(#runtime::MockMode::#mode, set_up)
        }
    }
}

/// `pub fn build<__R>(set_up: impl FnOnce(StoreMockConfig) -> __R) -> Self`
fn mock_constructor(cx: &EmitContext<'_>, name: &str, mode: &str, doc: &str) -> TokenStream {
    let name = cx.mock.builtin_name(name);
    let config = &cx.config_type;
    let mode = ident(mode);
    quote! {
        #[doc = #doc]
        #[track_caller]
        pub fn #name<__R>(set_up: impl __m::FnOnce(#config) -> __R) -> Self {
            __m::Mock::of(__m::Handle::build(__m::MockMode::#mode, set_up))
        }
    }
}

/// `impl MockStore { /* build, config, calls, history, verify */
/// }`, with `Clone`, `Default` and `Debug`.
pub fn mock_methods(cx: &EmitContext<'_>) -> TokenStream {
    let EmitContext {
        mock,
        header,
        lifetimes,
        params,
        mock_type,
        config_type,
        ..
    } = cx;
    let doc = "Makes a mock. Whatever `set_up` does not set up panics when it is called.";
    let mut methods = mock_constructor(cx, "build", "Strict", doc);
    if header.options.loose.is_some() {
        let doc =
            "Makes a mock that answers what is not set up with a default, where there is one.";
        methods.extend(mock_constructor(cx, "loose", "Loose", doc));
    }
    if mock.methods.iter().any(|method| method.is_static()) {
        methods.extend(scope_constructors(cx, false));
    }
    methods.extend(inspectors(cx));

    let std = StdImpls {
        cx,
        generics: quote!(#lifetimes #params),
        ty: mock_type,
    };
    let clone = quote! { fn clone(&self) -> Self { __m::share(self) } };
    let default = quote! {
        #[track_caller]
        fn default() -> Self {
            __m::Mock::of(__m::Handle::new::<#config_type>(__m::MockMode::Strict))
        }
    };
    let mut std_impls = std.implement("clone", "Clone", clone);
    std_impls.extend(std.implement("default", "Default", default));
    if header.is_copy {
        std_impls.extend(std.implement("marker", "Copy", TokenStream::new()));
    }
    std_impls.extend(std.debug_and_supertraits(&header.mock));

    quote! {
        impl<#lifetimes #params> #mock_type { #methods }
        impl<#lifetimes #params> __m::Mock for #mock_type {
            type Config = #config_type;
            fn of(handle: __m::Handle) -> Self { Self(__m::Into::into(handle), __m::PhantomData) }
            fn handle(&self) -> &__m::Handle { &self.0 }
        }
        #std_impls
    }
}

/// `pub fn config(&self) -> StoreMockConfig { self.0.config() }`, and likewise `calls`, `history`
/// and `verify`.
pub fn inspectors(cx: &EmitContext<'_>) -> TokenStream {
    let [config, calls, history, verify] =
        ["config", "calls", "history", "verify"].map(|name| cx.mock.builtin_name(name));
    let config_type = &cx.config_type;
    let calls_type = &cx.header.calls;
    quote! {
        /// Returns the config, which changes the set-ups of this mock and of all its clones.
        pub fn #config(&self) -> #config_type { self.0.config() }
        /// Returns how often each member was called.
        pub fn #calls(&self) -> #calls_type { self.0.calls::<#config_type>() }
        /// Returns all calls as text, oldest first.
        #[track_caller]
        pub fn #history(&self) -> __m::Vec<__m::Call> { self.0.history() }
        /// Panics if a miss was swallowed, a count was not met, a set-up was never used or a
        /// sequence has values left.
        #[track_caller]
        pub fn #verify(&self) { self.0.verify() }
    }
}

/// `impl __m::MockOfDyn for dyn Store { type Mock = MockStore; }`, through which a fixture finds
/// the mock.
pub fn dyn_to_mock_impl(cx: &EmitContext<'_>, rewriter: TypeRewriter<'_>) -> Option<TokenStream> {
    let EmitContext {
        mock,
        lifetimes,
        params,
        ..
    } = cx;
    let (ImplKind::Trait(path), true) = (&mock.blocks[0].target.kind, mock.has_dyn) else {
        return None;
    };
    // Make the impl generic over each associated type that the mock fixes, so that any value of it
    // finds the mock.
    let mut unbound: Vec<ResolvedAssoc> = mock
        .blocks
        .iter()
        .flat_map(|block| &block.types)
        .filter(|it| !it.is_bound)
        .cloned()
        .collect();
    let mut any = Vec::new();
    for assoc in unbound.iter_mut().filter(|assoc| !assoc.is_param) {
        any.push(format_ident!("__Any{}", assoc.declared.ident));
        assoc.value = types::named(any[any.len() - 1].clone());
    }
    let object = rewriter.bound(&with_bindings(path, unbound.iter()));
    let own_lifetimes = &mock.lifetimes;
    let bounds = rewriter.predicates(&mock.bounds, false);
    let ty = types::lifetimes::to_static(&mock.ty);
    Some(quote! {
        impl<#(#own_lifetimes,)* #lifetimes #(#any: ?__m::Sized,)* #params> __m::MockOfDyn
            for dyn #object
        where #bounds { type Mock = #ty; }
    })
}
