//! Generates a fixture and its builder.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Ident, Index, Type};

use super::fixture_mocks::{mock_alias, wrapped};
use super::fixture_values::{static_type, value_param};

use super::assertion::{Assertion, AssertionGenerics};
use crate::model::{Construction, Fixture, FixtureHeader, Param, ParamSource, Projection};
use crate::runtime;

/// Declares the fixture's name before its dependencies are looked up. The real struct is generated
/// inside a block, so this alias reaches it through a trait:
///
/// ```text
/// type JobFixture = <__minimock_JobFixture::Anchor as ExportsType<'static, 0>>::Type;
/// ```
pub fn early_fixture_items(header: &FixtureHeader, runtime: &TokenStream) -> TokenStream {
    let FixtureHeader {
        vis,
        name,
        subject,
        hidden,
    } = header;
    let doc = format!(
        "A `{subject}` with its dependencies mocked. Make one with `{name}::build(|f| ..)`, \
         where `f` has a method for \
         each parameter. Its fields are `subject`, and each mock under its parameter's name."
    );
    let builder = format_ident!("{}Builder", name);
    let builder_doc = format!(
        "The `f` of `{name}::build(|f| ..)`. Name it to write a function that several tests share."
    );
    quote! {
        mod #hidden { pub struct Anchor; pub struct BuilderAnchor; }
        #[doc = #builder_doc]
        #vis type #builder = <#hidden::BuilderAnchor as #runtime::ExportsType<'static, 0>>::Type;
        #[doc = #doc]
        #vis type #name = <#hidden::Anchor as #runtime::ExportsType<'static, 0>>::Type;
    }
}

/// ```text
/// pub struct JobFixture { pub subject: Job, pub clock: __Mock0 }
/// pub struct JobFixtureBuilder(Rc<(__Mock0, Value<u8>)>);
/// impl JobFixture { /* build, verify, timeline */ }
/// ```
pub fn fixture(header: &FixtureHeader, fixture: &Fixture, krate: &TokenStream) -> TokenStream {
    let FixtureHeader { name, hidden, .. } = header;
    let Fixture {
        subject,
        output,
        params,
        ..
    } = fixture;
    let combined = fixture.combined_traits.iter().map(|(name, bounds)| {
        quote! {
            pub trait #name: #(#bounds)+* {} impl<__Of: #(#bounds)+*> #name for __Of {}
        }
    });
    let checks = fixture.guessed_stand_ins.iter().map(|(param, guess)| {
        let advice = format!(
            "put `#[mock]` on this trait, or add `mocks({param} = ..)` to `#[fixture(..)]`"
        );
        Assertion::of_stand_in(&guess.opaque, &guess.ty, &advice)
            .emit(&AssertionGenerics::default())
    });
    let builder = format_ident!("{}Builder", name);
    let mocks = fixture
        .mocks
        .iter()
        .enumerate()
        .map(|(at, mock)| mock_alias(header, at, mock, krate));
    let projections = fixture.projections.iter().map(
        |Projection {
             alias,
             traits,
             rest,
         }| quote!(type #alias<__Of: #(#traits)+*> = __Of #rest;),
    );
    let (fields, mock_types): (Vec<_>, Vec<_>) = params.iter().filter_map(as_dependency).unzip();
    let slots = params.iter().map(|param| match &param.given {
        ParamSource::Dependency { mock, .. } => quote!(#mock),
        ParamSource::Value { ty, .. } => {
            let ty = static_type(ty);
            quote!(__m::Value<#ty>)
        }
    });
    let setters = params
        .iter()
        .enumerate()
        .map(|(at, param)| setter(Index::from(at), param));
    let build = build(name, &builder, fixture);

    let import = runtime::import(&runtime::module_path(krate));
    let allow = super::lints::allow([]);
    quote! {
        #allow
        const _: () = {
            #import
            #(#mocks)*
            #(#projections)*
            type __Subject = #subject;
            #(#combined)*
            #(#checks)*
            // The subject is the first field, so that it is dropped before the mocks' counts are
            // checked.
            /// The code under test, and its mocks.
            pub struct #name {
                /// The code under test.
                pub subject: #output,
                #(#[doc = "The mock for the parameter of this name."] pub #fields: #mock_types),*
            }
            impl __m::ExportsType<'_, 0> for #hidden::Anchor { type Type = #name; }
            /// Has a method for each parameter.
            pub struct #builder(__m::Rc<(#(#slots,)*)>);
            impl __m::ExportsType<'_, 0> for #hidden::BuilderAnchor { type Type = #builder; }
            impl #builder { #(#setters)* }
            impl #name {
                #build
                /// Panics with one list of what `verify()` finds on each of the mocks.
                #[track_caller]
                pub fn verify(&self) { __m::verify_all(&[#(__m::Mock::handle(&self.#fields)),*]) }
                /// Returns the calls of all the mocks in order, each after its parameter's name.
                #[track_caller]
                pub fn timeline(&self) -> __m::Vec<__m::Call> {
                    __m::timeline_of(&[#(__m::Mock::handle(&self.#fields)),*])
                }
            }
        };
    }
}

fn as_dependency(param: &Param) -> Option<(&Ident, &Type)> {
    if let ParamSource::Dependency { field, mock, .. } = &param.given {
        Some((field, mock))
    } else {
        None
    }
}

/// `pub fn retries(&self, value: u8) -> Self { (self.0).1.set(value); .. }`
fn setter(at: Index, Param { name, given }: &Param) -> TokenStream {
    let (doc, signature, action) = match given {
        ParamSource::Dependency { mock, .. } => (
            format!("Sets up the mock for `{name}`. `set_up` is given its config."),
            quote!(<__R>(&self, set_up: impl __m::FnOnce(<#mock as __m::Mock>::Config) -> __R)),
            quote!(__m::configure(&(self.0).#at, set_up)),
        ),
        ParamSource::Value {
            ty, text, generic, ..
        } => {
            let (ty, value) = value_param(ty, generic.as_deref());
            (
                format!("Passes `value: {text}` as the parameter `{name}`."),
                quote!((&self, value: #ty)),
                quote!((self.0).#at.set(#value)),
            )
        }
    };
    quote! {
        #[doc = #doc]
        pub fn #name #signature -> Self { #action; Self(__m::Rc::clone(&self.0)) }
    }
}

/// `pub fn build<__R>(set_up: impl FnOnce(JobFixtureBuilder) -> __R) -> Self { .. }`
fn build(name: &Ident, builder: &Ident, fixture: &Fixture) -> TokenStream {
    let fixture_name = name.to_string();
    let params = &fixture.params;
    let locals = crate::tokens::numbered(params.len());
    let mut slots = Vec::new();
    let mut taken = Vec::new();
    let mut args = Vec::new();
    let mut handles = Vec::new();
    let mut missing = Vec::new();
    let (mut values, mut fields) = (Vec::new(), Vec::new());
    for ((at, param), local) in (0..).map(Index::from).zip(params).zip(&locals) {
        match &param.given {
            ParamSource::Dependency { field, layers, .. } => {
                let param_name = param.name.to_string();
                slots.push(quote!(__m::dependency(#fixture_name, #param_name)));
                taken.push(quote!(let #local = __m::share(&__slots.#at);));
                args.push(wrapped(quote!(&#local), layers));
                fields.push(field);
                handles.push(local);
            }
            ParamSource::Value {
                text,
                default,
                unmocked,
                ..
            } => {
                let setter = &param.name;
                let message = not_given(name, setter, text, unmocked.as_deref());
                let default = default.as_ref().map(|value| {
                    quote! {
                        .or_else(
                            || {
                                #builder(__m::Rc::clone(&__slots)).#setter(#value);
                                __slots.#at.take()
                            }
                        )
                    }
                });
                slots.push(quote!(__m::Value::unset()));
                taken.push(quote!(let #local = __slots.#at.take() #default;));
                args.push(quote!(#local));
                missing.push(quote!(#local.is_none().then_some(#message)));
                values.push(local);
            }
        }
    }
    let (subject, is_async, is_unsafe) = match &fixture.construction {
        Construction::Fields(path) => {
            let names = params.iter().map(|param| &param.name);
            (quote!(#path { #(#names: #args),* }), false, false)
        }
        Construction::Call {
            function,
            is_async,
            is_unsafe,
        } => (quote!(#function(#(#args),*)), *is_async, *is_unsafe),
    };
    let (unsafety, subject) = if is_unsafe {
        (Some(quote!(unsafe)), quote!(unsafe { #subject }))
    } else {
        (None, subject)
    };
    let (output, made) = if is_async {
        (
            quote!(impl __m::Future<Output = Self>),
            quote!(async move { Self { subject: #subject.await, #(#fields: #handles),* } }),
        )
    } else {
        (
            quote!(Self),
            quote!(Self { subject: #subject, #(#fields: #handles),* }),
        )
    };
    quote! {
        /// Builds the subject. A dependency that `set_up` does not name is a strict mock with
        /// nothing set up.
        #[track_caller]
        pub #unsafety fn build<__R>(set_up: impl __m::FnOnce(#builder) -> __R) -> #output {
            let __builder = #builder(__m::Rc::new((#(#slots,)*)));
            let __slots = __m::Rc::clone(&__builder.0);
            set_up(__builder);
            #(#taken)*
            let __missing = [#(#missing),*];
            let (#(__m::Some(#values),)*) = (#(#values,)*) else { __m::missing(&__missing) };
            #made
        }
    }
}

fn not_given(fixture: &Ident, param: &Ident, ty: &str, unmocked: Option<&str>) -> String {
    let mut message = format!(
        "The value '{}' of {fixture} is not given.\n  \
         add:     .{param}(/* {ty} */)\n  \
         or:      `values({param} = /* {ty} */)` in `#[fixture(..)]`, for all tests",
        param.unraw()
    );
    if let Some(name) = unmocked {
        message +=
            &format!("\n  or:      put `#[mock]` on the trait `{name}`, and the fixture mocks it");
    }
    message
}
