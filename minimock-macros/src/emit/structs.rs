//! Declares the public types: the mock, its config, its call counts and its spy.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{GenericParam, parse_quote};

use crate::model::{ItemKind, Mock, MockHeader};
use crate::parse::Item;
use crate::types;

/// Declares the types before the supertraits have been looked up. Later steps generate their code inside a block, so
/// the mock reserves type parameters, and the call counts are an alias:
///
/// ```text
/// struct MockTimer<Assoc0: ?Sized = (), ..>(..);
/// type TimerMockCalls = <__minimock_MockTimer::Anchor as Exports<'static, 0>>::Type;
/// ```
pub fn early_types(header: &MockHeader, item: &Item) -> TokenStream {
    let spare = (0..header.reserved_params.unwrap_or_default()).map(|at| format_ident!("Assoc{at}"));
    let spare = spare.map(|name| parse_quote!(#name: ?::core::marker::Sized = ()));
    let structs = structs(header, item, header.params.iter().cloned().chain(spare).collect());
    let MockHeader { vis, calls, hidden, .. } = header;
    let runtime = header.options.runtime();
    let doc = calls_doc(header);
    quote! {
        #structs
        #[doc = #doc]
        #[allow(dead_code)]
        #vis type #calls = <#hidden::Anchor as #runtime::Exports<'static, 0>>::Type;
    }
}

/// Declares the types of a mock that needed no look-up.
pub fn types(mock: &Mock, item: &Item) -> TokenStream {
    let header = &mock.header;
    let mut params = mock.header.params.clone();
    // A parameter with a default cannot come before one without.
    if !mock.assoc_params.is_empty() {
        params.iter_mut().for_each(types::remove_default);
    }
    params.extend_from_slice(&mock.assoc_params);
    let structs = structs(header, item, params);
    let calls = calls_struct(mock, &header.vis);
    quote!(#structs #calls)
}

fn calls_doc(header: &MockHeader) -> String {
    format!("How often each member of `{}` was called, in a field of its name.", header.mock)
}

/// `struct StoreMockCalls { pub get: usize }`
pub fn calls_struct(mock: &Mock, vis: &syn::Visibility) -> TokenStream {
    let calls = &mock.header.calls;
    let doc = calls_doc(&mock.header);
    let fields = mock.methods.iter().map(|method| &method.names.field);
    quote! {
        #[doc = #doc]
        #[allow(dead_code, missing_docs, non_snake_case, clippy::all, clippy::pedantic)]
        #vis struct #calls { #(pub #fields: usize),* }
    }
}

/// `struct MockStore(Handle, PhantomData<..>); struct StoreMockConfig(Config<Self, ()>);`
fn structs(header: &MockHeader, item: &Item, params: Vec<GenericParam>) -> TokenStream {
    let MockHeader { vis, name, mock, config, spy, hidden, .. } = header;
    let runtime = header.options.runtime();
    let (lifetimes, params): (Vec<_>, Vec<_>) = params.iter().partition(|param| types::param_name(param).is_none());
    let types =
        params.iter().filter_map(|param| if let GenericParam::Type(it) = param { Some(&it.ident) } else { None });
    let marker = quote!((#(#runtime::PhantomData<#types>,)*));
    let handle = if header.is_copy { quote!(#runtime::LeakedHandle) } else { quote!(#runtime::Handle) };

    let mock_attrs = match item {
        Item::Declaration(item) if item.attrs.iter().any(|attr| attr.path().is_ident("doc")) => item.attrs.clone(),
        _ => {
            let kind = if header.kind == ItemKind::Declaration { String::new() } else { format!(" of `{name}`") };
            let doc =
                format!("A strict mock{kind}. Make one with `{mock}::build(|c| ..)`, where `c` is a [`{config}`].");
            vec![parse_quote!(#[doc = #doc])]
        }
    };
    let mock_struct = (header.kind != ItemKind::Module).then(|| {
        quote! {
            #(#mock_attrs)*
            #[allow(dead_code)]
            #vis struct #mock<#(#lifetimes,)* #(#params),*>(#handle, #runtime::PhantomData<fn() -> (#(&#lifetimes (),)* #marker)>);
        }
    });
    let spy_struct = (header.has_spy() && header.kind == ItemKind::Trait).then(|| {
        let doc = format!("Wraps a real `{name}`, records all calls, and passes on those that are not set up.");
        quote! {
            #[doc = #doc]
            #[allow(dead_code)]
            #vis struct #spy<__Real, #(#params),*>(
                #handle,
                <#hidden::Anchor as #runtime::SpyStorage>::Of<__Real>,
                #runtime::PhantomData<fn() -> #marker>,
            );
        }
    });
    let doc = format!("The set-up methods of `{mock}`. Each returns the config, and the last set-up of a member wins.");
    quote! {
        #mock_struct
        #spy_struct
        #[doc = #doc]
        #[allow(dead_code)]
        #vis struct #config<#(#params),*>(#runtime::Config<Self, #marker>);
    }
}
