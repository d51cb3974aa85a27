//! Declares the public types: the mock, its config, its call counts and its spy.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{GenericParam, parse_quote};

use crate::model::{DerivedParam, ItemKind, Mock, MockHeader};
use crate::parse::Item;
use crate::types;

/// Declares the types before the supertraits have been looked up. Later steps generate their code
/// inside a block, so the mock reserves type parameters, and the call counts are an alias:
///
/// ```text
/// struct MockTimer<Assoc0: ?Sized = (), ..>(..);
/// type TimerMockCalls = <__minimock_MockTimer::Anchor as ExportsType<'static, 0>>::Type;
/// ```
pub fn early_types(header: &MockHeader, item: &Item) -> TokenStream {
    let spare =
        (0..header.reserved_params.unwrap_or_default()).map(|at| format_ident!("Assoc{at}"));
    let spare = spare.map(|name| parse_quote!(#name: ?::core::marker::Sized = ()));
    let structs = structs(header, item, &spare.collect::<Vec<_>>(), true);
    let MockHeader {
        vis, calls, hidden, ..
    } = header;
    let runtime = header.options.runtime();
    let doc = calls_doc(header);
    quote! {
        #structs
        #[doc = #doc]
        #vis type #calls = <#hidden::Anchor as #runtime::ExportsType<'static, 0>>::Type;
    }
}

/// Declares the types of a mock that needed no look-up.
pub fn types(mock: &Mock, item: &Item) -> TokenStream {
    let header = &mock.header;
    // A parameter with a default cannot come before one without.
    let structs = structs(
        header,
        item,
        &mock.assoc_params,
        mock.assoc_params.is_empty(),
    );
    let calls = calls_struct(mock, &header.vis);
    quote!(#structs #calls)
}

fn calls_doc(header: &MockHeader) -> String {
    format!(
        "Has a field for each member of `{}`, which says how often it was called.",
        header.title()
    )
}

/// `struct StoreMockCalls { pub get: usize }`
pub fn calls_struct(mock: &Mock, vis: &syn::Visibility) -> TokenStream {
    let calls = &mock.header.calls;
    let doc = calls_doc(&mock.header);
    let fields = mock.methods.iter().map(|method| &method.names.field);
    quote! {
        #[doc = #doc]
        #vis struct #calls { #(#[doc = "Counts the calls of this member."] pub #fields: usize),* }
    }
}

/// `(PhantomData<T>,)`, a type that uses each type parameter.
fn marker<'a>(
    params: impl IntoIterator<Item = &'a GenericParam>,
    runtime: &TokenStream,
) -> TokenStream {
    let types = params.into_iter().filter_map(|param| {
        if let GenericParam::Type(it) = param {
            Some(&it.ident)
        } else {
            None
        }
    });
    quote!((#(#runtime::PhantomData<#types>,)*))
}

/// Sets the default of a derived parameter, and returns the alias that it needs. Only through a
/// bound can the compiler find an associated type that a supertrait declares:
///
/// ```text
/// type __minimock_MockDriver_E<I: Bus> = I::Error;
/// ```
fn derived_default(
    header: &MockHeader,
    derived: &DerivedParam,
    params: &mut [GenericParam],
) -> TokenStream {
    let DerivedParam {
        name,
        source: (source, path),
        assoc,
        others,
    } = derived;
    let (alias, runtime) = (
        format_ident!("{}_{}", header.hidden, name),
        header.options.runtime(),
    );
    for param in params {
        match param {
            GenericParam::Type(it) if it.ident == *name => {
                it.default = Some((
                    Default::default(),
                    parse_quote!(#alias<#source, #(#others),*>),
                ));
            }
            _ => {}
        }
    }
    let pointer = quote!(fn((#(#runtime::PhantomData<#others>,)*)) -> *const #source::#assoc);
    quote! {
        #[allow(warnings)] type #alias<#source: #path, #(#others),*> =
            <#pointer as #runtime::Pointee>::Type;
    }
}

/// `struct MockStore(Handle, PhantomData<..>); struct StoreMockConfig(Config<Self, ()>);`
fn structs(
    header: &MockHeader,
    item: &Item,
    assoc_params: &[GenericParam],
    has_defaults: bool,
) -> TokenStream {
    let MockHeader {
        vis,
        name,
        mock,
        config,
        spy,
        hidden,
        ..
    } = header;
    let runtime = header.options.runtime();
    let (lifetimes, mut own): (Vec<_>, Vec<_>) = header
        .params
        .iter()
        .cloned()
        .partition(|param| types::param_name(param).is_none());
    let aliases: TokenStream = header
        .derived_params
        .iter()
        .map(|it| derived_default(header, it, &mut own))
        .collect();
    if !has_defaults {
        own.iter_mut().for_each(types::remove_default);
    }
    let params: Vec<&GenericParam> = own.iter().chain(assoc_params).collect();
    let mock_params: Vec<&GenericParam> = own
        .iter()
        .chain(header.fixed_params.iter().map(|it| &it.param))
        .chain(assoc_params)
        .collect();
    let (mock_marker, marker) = (
        marker(mock_params.iter().copied(), &runtime),
        marker(params.iter().copied(), &runtime),
    );
    let handle = if header.is_copy {
        quote!(#runtime::LeakedHandle)
    } else {
        quote!(#runtime::Handle)
    };

    let mock_attrs = match item {
        Item::Declaration(item) if item.attrs.iter().any(|attr| attr.path().is_ident("doc")) => {
            item.attrs.clone()
        }
        _ => {
            let kind = if header.kind == ItemKind::Declaration {
                String::new()
            } else {
                format!(" of `{name}`")
            };
            let doc = format!(
                "A strict mock{kind}. Make one with `{mock}::build(|c| ..)`, where `c` is a \
                 [`{config}`]."
            );
            vec![parse_quote!(#[doc = #doc])]
        }
    };
    let mock_struct = (!matches!(header.kind, ItemKind::Module | ItemKind::InPlace)).then(|| {
        quote! {
            #(#mock_attrs)*
            #vis struct #mock<#(#lifetimes,)* #(#mock_params),*>(
                #handle,
                #runtime::PhantomData<fn() -> (#(&#lifetimes (),)* #mock_marker,)>
            );
        }
    });
    let spy_struct = (header.has_spy() && header.kind == ItemKind::Trait).then(|| {
        let doc = format!(
            "Wraps a real `{name}`, records all calls, and passes on those that are not set up."
        );
        quote! {
            #[doc = #doc]
            #vis struct #spy<__Real, #(#params),*>(
                #handle,
                <#hidden::Anchor as #runtime::SpyStorage>::Of<__Real>,
                #runtime::PhantomData<fn() -> #marker>,
            );
        }
    });
    let doc = format!(
        "Has the set-up methods of `{}`. Each returns the config, so that calls can be chained.",
        header.title()
    );
    quote! {
        #aliases
        #mock_struct
        #spy_struct
        #[doc = #doc]
        #vis struct #config<#(#params),*>(#runtime::Config<Self, #marker>);
    }
}
