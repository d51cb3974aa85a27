//! The methods and impls that every mock has.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

use super::context::EmitContext;
use super::rewrite_types::TypeRewriter;
use crate::known::Known;
use crate::model::{ImplKind, ResolvedAssoc, with_bindings};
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
    let scope_constructor = |name: &str, mode: TokenStream, doc: &str| {
        let name = cx.mock.builtin_name(name);
        let config_type = &cx.config_type;
        quote! {
            #[doc = #doc]
            #[track_caller]
            pub fn #name<__R>(set_up: impl __m::FnOnce(#config_type) -> __R) -> __m::Scope<#config_type> {
                __m::open(__m::MockMode::#mode, set_up)
            }
        }
    };
    let doc = "Sets up the functions without `self`, on this thread, until the scope is dropped.";
    let statics = scope_constructor("statics", quote!(Statics), doc);
    let spy = has_spy.then(|| {
        scope_constructor(
            "spy",
            quote!(SpyStatics),
            "Sets up the functions as `statics` does, and lets the real function answer whatever is not set up.",
        )
    });
    quote!(#statics #spy)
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
    let builder = |name: &str, mode: TokenStream, doc: &str| {
        let name = mock.builtin_name(name);
        quote! {
            #[doc = #doc]
            #[track_caller]
            pub fn #name<__R>(set_up: impl __m::FnOnce(#config_type) -> __R) -> Self {
                __m::Mock::of(__m::Handle::build(__m::MockMode::#mode, set_up))
            }
        }
    };
    let build = builder(
        "build",
        quote!(Strict),
        "Makes a mock. Whatever `set_up` does not set up panics when it is called.",
    );
    let doc = "Makes a mock that answers what is not set up with a default, where there is one.";
    let loose = header
        .options
        .loose
        .as_ref()
        .map(|_| builder("loose", quote!(Loose), doc));
    let statics = mock
        .methods
        .iter()
        .any(|method| method.is_static())
        .then(|| scope_constructors(cx, false));

    let generics = quote!(#lifetimes #params);
    let inspectors = inspectors(cx);
    let implement =
        |name: &str, module, members| std_impl(cx, &generics, mock_type, (module, name), members);
    let clone = implement(
        "Clone",
        quote!(clone),
        quote!(
            fn clone(&self) -> Self {
                __m::share(self)
            }
        ),
    );
    let default = quote! {
        #[track_caller]
        fn default() -> Self { __m::Mock::of(__m::Handle::new::<#config_type>(__m::MockMode::Strict)) }
    };
    let default = implement("Default", quote!(default), default);
    let copy = header
        .is_copy
        .then(|| implement("Copy", quote!(marker), TokenStream::new()));
    let std_impls = std_impls(cx, &generics, mock_type, &header.mock);
    quote! {
        impl<#generics> #mock_type { #build #loose #statics #inspectors }
        impl<#generics> __m::Mock for #mock_type {
            type Config = #config_type;
            fn of(handle: __m::Handle) -> Self { Self(__m::Into::into(handle), __m::PhantomData) }
            fn handle(&self) -> &__m::Handle { &self.0 }
        }
        #clone #default #copy #std_impls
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

/// `impl ::core::fmt::Debug for MockStore { members }`, unless the user has listed that trait or
/// implements it.
fn std_impl(
    cx: &EmitContext<'_>,
    generics: &TokenStream,
    ty: &TokenStream,
    (module, name): (TokenStream, &str),
    members: TokenStream,
) -> Option<TokenStream> {
    let is_listed = cx.mock.blocks.iter().any(|block| {
        block.is_listed
            && block.pointer.is_none()
            && matches!(block.impl_kind, ImplKind::Trait(_))
            && block.owner == name
    });
    let name = crate::tokens::ident(name);
    let is_manual =
        cx.header.options.manual.contains(&name) && ty.to_string() == cx.mock_type.to_string();
    (!is_listed && !is_manual)
        .then(|| quote!(impl<#generics> ::core::#module::#name for #ty { #members }))
}

/// Implements `Debug`, and the supertraits from std that need no set-up, such as `Display` and
/// `PartialEq`. A mock prints its name, and is equal only to its own clones.
pub fn std_impls(
    cx: &EmitContext<'_>,
    generics: &TokenStream,
    ty: &TokenStream,
    name: &Ident,
) -> TokenStream {
    use Known::{Display, Eq, Error, Hash, Ord, PartialEq, PartialOrd};

    let name = name.to_string();
    let ordering = || quote!(::core::cmp::Ordering);
    let show = || quote!(fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { f.write_str(#name) });
    let compare = || {
        quote!(::core::cmp::Ord::cmp(
            &self.0.identity(),
            &other.0.identity()
        ))
    };
    let mut impls = std_impl(cx, generics, ty, (quote!(fmt), "Debug"), show()).unwrap_or_default();
    let mut add = |demanded_by: &[Known],
                   place: (TokenStream, &str),
                   members: &dyn Fn(TokenStream, TokenStream) -> TokenStream| {
        if demanded_by
            .iter()
            .any(|known| cx.mock.std_supertraits.contains(known))
        {
            impls.extend(std_impl(
                cx,
                generics,
                ty,
                place,
                members(compare(), ordering()),
            ));
        }
    };
    add(&[Display, Error], (quote!(fmt), "Display"), &|_, _| show());
    add(&[Error], (quote!(error), "Error"), &|_, _| quote!());
    add(
        &[PartialEq, Eq, PartialOrd, Ord],
        (quote!(cmp), "PartialEq"),
        &|compare, _| quote!(fn eq(&self, other: &Self) -> bool { #compare.is_eq() }),
    );
    add(&[Eq, Ord], (quote!(cmp), "Eq"), &|_, _| quote!());
    add(
        &[PartialOrd, Ord],
        (quote!(cmp), "PartialOrd"),
        &|compare, ordering| {
            quote! {
                fn partial_cmp(&self, other: &Self) -> __m::Option<#ordering> { __m::Some(#compare) }
            }
        },
    );
    add(
        &[Ord],
        (quote!(cmp), "Ord"),
        &|compare, ordering| quote!(fn cmp(&self, other: &Self) -> #ordering { #compare }),
    );
    add(&[Hash], (quote!(hash), "Hash"), &|_, _| {
        quote!(
            fn hash<__H: ::core::hash::Hasher>(&self, state: &mut __H) {
                state.write_usize(self.0.identity())
            }
        )
    });
    impls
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
    let ImplKind::Trait(path) = &mock.blocks.first().filter(|_| mock.has_dyn)?.impl_kind else {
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
        impl<#(#own_lifetimes,)* #lifetimes #(#any: ?__m::Sized,)* #params> __m::MockOfDyn for dyn #object
        where #bounds { type Mock = #ty; }
    })
}
