//! The public types: the mock, its config, its counts and its spy.

use proc_macro2::TokenStream;
use quote::format_ident;
use syn::ext::IdentExt;
use syn::{GenericParam, Ident, TypeParam, parse_quote};

use super::{Emitter, number};
use crate::gather::{Collection, Gather};
use crate::model::{Header, Method, Subject};
use crate::parse::Item;
use crate::tokens::join;
use crate::types::{ident, lifetimes_apart};

/// The types of a mock whose supertraits are still to be asked for. All that comes of the answers
/// is confined to a block, so the mock has spare parameters and its counts are named from afar.
pub fn types_ahead(header: &Header, item: &Item) -> TokenStream {
    let mut params = header.params.clone();
    for at in 0..header.spare_params.unwrap_or_default() {
        let name = format_ident!("Assoc{at}");
        params.push(parse_quote!(#name: ?::core::marker::Sized = ()));
    }
    let structs = structs(header, item, params);
    let Header { vis, calls, hidden, .. } = header;
    let (runtime, doc) = (header.options.runtime(), calls_doc(header));
    code! {
        #structs
        #[doc = #doc]
        #[allow(dead_code)]
        #vis type #calls = <#hidden::Anchor as #runtime::Exports<'static, 0>>::Type;
    }
}

fn calls_doc(header: &Header) -> String {
    format!("How often each member of `{}` was called.", header.mock)
}

fn structs(header: &Header, item: &Item, params: Vec<GenericParam>) -> TokenStream {
    let Header { vis, name, mock, config, spy, hidden, .. } = header;
    let runtime = header.options.runtime();
    let (lifetimes, params) = &lifetimes_apart(params);
    let mut types = TokenStream::new();
    for param in params {
        if let GenericParam::Type(TypeParam { ident, .. }) = param {
            types.add(code!(#runtime::PhantomData<#ident>,));
        }
    }
    let types = code!((#types));
    let marker = code!(#runtime::PhantomData<fn() -> (#(&#lifetimes (),)* #types)>);

    let mock_doc = match item {
        Item::Declared(item) if item.attrs.iter().any(|attr| attr.path().is_ident("doc")) => {
            let attrs = &item.attrs;
            code!(#(#attrs)*)
        }
        _ => {
            let subject = if header.subject == Subject::Declared { String::new() } else { format!(" of `{name}`") };
            let doc =
                format!("A strict mock{subject}. Make one with `{mock}::build(|c| ..)`, where `c` is a [`{config}`].");
            code!(#[doc = #doc])
        }
    };
    let mock_struct = (header.subject != Subject::Module).then(|| {
        code! {
            #mock_doc
            #[allow(dead_code)]
            #vis struct #mock<#(#lifetimes,)* #(#params),*>(#runtime::Handle, #marker);
        }
    });
    let spy_doc = format!("Wraps a real `{name}`, records all calls, and passes on those that are not set up.");
    let spy_struct = (header.has_spy() && header.subject == Subject::Trait).then(|| {
        code! {
            #[doc = #spy_doc]
            #[allow(dead_code)]
            #vis struct #spy<__Real, #(#params),*>(
                #runtime::Handle,
                <#hidden::Anchor as #runtime::Storage>::Of<__Real>,
                #runtime::PhantomData<fn() -> #types>,
            );
        }
    });
    let config_doc =
        format!("The set-up methods of `{mock}`. Each returns the config, and the last set-up of a member wins.");
    code! {
        #mock_struct
        #spy_struct
        #[doc = #config_doc]
        #[allow(dead_code)]
        #vis struct #config<#(#params),*>(#runtime::Config<#types>);
    }
}

impl Emitter<'_> {
    /// The types of a mock that is known in full.
    pub(super) fn types(&self, item: &Item) -> TokenStream {
        let mut params = self.header.params.clone();
        // A parameter with a default cannot come before one without.
        for param in &mut params {
            match param {
                _ if self.mock.assoc_params.is_empty() => {}
                GenericParam::Type(param) => param.default = None,
                GenericParam::Const(param) => param.default = None,
                GenericParam::Lifetime(_) => {}
            }
        }
        params.extend_from_slice(&self.mock.assoc_params);
        let (structs, vis) = (structs(self.header, item, params), &self.header.vis);
        let calls = self.calls_struct(code!(#vis));
        code!(#structs #calls)
    }

    fn calls_struct(&self, vis: TokenStream) -> TokenStream {
        let (calls, doc) = (&self.header.calls, calls_doc(self.header));
        let fields = self.mock.methods.iter().map(|method| {
            let (field, doc) = (&method.field, format!("The calls of `{}`.", self.path_of(method)));
            code!(#[doc = #doc] pub #field: usize)
        });
        code! {
            #[doc = #doc]
            #[allow(dead_code, non_snake_case, clippy::all, clippy::pedantic)]
            #vis struct #calls { #(#fields),* }
        }
    }

    /// What derives would give, in a fraction of the code.
    fn calls_impls(&self, fields: &[&Ident]) -> TokenStream {
        let (calls, len) = (&self.header.calls, number(fields.len()));
        let names: Vec<String> = fields.iter().map(|field| field.unraw().to_string()).gather();
        let name = calls.to_string();
        code! {
            #[inline]
            fn __list(calls: &#calls) -> [usize; #len] { [#(calls.#fields),*] }
            impl ::core::marker::Copy for #calls {}
            impl ::core::cmp::Eq for #calls {}
            impl __m::Clone for #calls {
                #[inline]
                fn clone(&self) -> Self { *self }
            }
            impl __m::Default for #calls {
                #[inline]
                fn default() -> Self { #calls { #(#fields: 0),* } }
            }
            impl __m::PartialEq for #calls {
                #[inline]
                fn eq(&self, other: &Self) -> bool { __list(self) == __list(other) }
            }
            impl ::core::fmt::Debug for #calls {
                #[inline]
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __m::show_counts(f, #name, &[#(#names),*], &__list(self))
                }
            }
        }
    }

    /// `Trait::method`, for docs.
    pub(super) fn path_of(&self, method: &Method) -> String {
        format!("{}::{}", self.mock.parts[method.part].owner, method.function.name)
    }

    /// What the runtime knows of the mock.
    pub(super) fn shape(&self) -> TokenStream {
        let Emitter { params, config_type, .. } = self;
        let Header { calls, hidden, .. } = self.header;
        let name = self.header.mock.to_string();
        let members = self.mock.methods.iter().map(|method| {
            let (name, title) = (method.function.name.unraw().to_string(), &method.title);
            let advice = format!("{}\n{}\n", method.stem, join(&method.advice, "\n"));
            let is_open = method.event.as_ref().is_some_and(|event| event.is_open);
            let flag = |is_set: bool, name: &str| is_set.then(|| ident(name));
            let flags = [
                flag(method.is_unit(), "UNIT"),
                flag(method.is_provided, "PROVIDED"),
                flag(method.is_static(), "STATIC"),
                flag(is_open, "EVENT"),
            ];
            let flags = flags.iter().flatten();
            code!(__m::Member(#name, #title, #advice, 0 #(| __m::#flags)*))
        });
        let fields: Vec<_> = self.mock.methods.iter().map(|method| &method.field).gather();
        let (mut counts, mut filled) = (TokenStream::new(), TokenStream::new());
        for (at, field) in fields.iter().enumerate() {
            let count = format_ident!("__count{at}");
            counts.add(code!(#count,));
            filled.add(code!(#field: #count,));
        }
        let calls_impls = self.calls_impls(&fields);
        let late_calls = self.header.spare_params.map(|_| {
            let declaration = self.calls_struct(code!(pub));
            code! {
                #declaration
                impl __m::Exports<'_, 0> for #hidden::Anchor { type Type = #calls; }
            }
        });
        code! {
            #late_calls
            #calls_impls
            impl<#params> __m::Mocked for #config_type {
                type Calls = #calls;
                const SHAPE: &'static __m::Shape =
                    &__m::Shape { name: #name, members: &[#(#members),*], raise: |message| __m::raise(message) };
                #[inline]
                fn wrap(config: __m::Config) -> Self { Self(config.cast()) }
                #[inline]
                fn calls(counts: &[usize]) -> #calls {
                    let [#counts] = __m::counts(counts);
                    #calls { #filled }
                }
            }
        }
    }
}
