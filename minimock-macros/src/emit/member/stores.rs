//! The set-ups of properties and indexers.

use proc_macro2::TokenStream;
use quote::quote;

use super::setups::closure_text;
use super::spelled::Member;
use super::writer::{Setup, Writer, Written};
use crate::model::{Fitting, Store, Table, Wrap};
use crate::tokens::numbered;
use crate::types::readable;

type Setter<'a> = (&'a Writer<'a>, &'a [Fitting]);

pub fn store(store: &Store, getter: &Member<'_>, setter: Option<&Member<'_>>, written: &mut Written) {
    let getter = Writer::new(getter, written);
    let setter = setter.map(|setter| Writer::new(setter, written));
    let setter = setter.as_ref().zip(store.setter.as_ref().map(|(_, fittings)| &fittings[..]));
    let (suffix, doc, setup) = match (&store.table, setter) {
        (Some(table), _) => {
            let key = readable(&table.key);
            let value = readable(&table.value);
            let doc = format!(
                "`pairs: impl IntoIterator<Item = ({key}, {value})>`: gives `{{}}` these entries. Later writes are kept."
            );
            ("values", doc, indexer(&getter, table, setter))
        }
        (None, Some(setter)) => {
            ("value", getter.value_doc("makes `{}` return it until the setter replaces it."), property(&getter, setter))
        }
        (None, None) => ("value", getter.value_doc("makes `{}` return it."), getter.returns()),
    };
    getter.write(written, &format!("{}_{suffix}", store.stem), &doc, &setup);
    let Some((setter, _)) = setter else { return };
    for (half, suffix) in [(&getter, "get"), (setter, "set")] {
        let method = half.member.method;
        let doc = format!(
            "`closure: {} -> {}`: makes it answer the {suffix}ter, `{{}}`.",
            closure_text(method),
            method.output.text
        );
        half.write(written, &format!("{}_{suffix}", store.stem), &doc, &half.call().0);
    }
}

fn wrapped(getter: &Writer<'_>, wrap: &Wrap, value: TokenStream) -> TokenStream {
    match wrap {
        Wrap::Same => value,
        Wrap::Some => quote!(__m::Some(#value)),
        Wrap::SomeLeaked(target) => {
            let target = getter.member.speller.lasting(target);
            quote!({ let __value = #value; __m::Some(__m::Probe::<#target>::NEW.and(&__value).mock_leak(__value)) })
        }
    }
}

/// The call that makes the setter write into `__store`. The probes find out whether its types fit.
fn writing(getter: &Writer<'_>, (setter, fittings): Setter<'_>) -> TokenStream {
    let Member { method, index, stored, .. } = setter.member;
    let kind = &getter.kind.value;
    let args = numbered(method.args.len());
    let object = &setter.member.answering_object;
    let mut kept: Vec<TokenStream> = (args.iter().zip(fittings))
        .map(|(arg, Fitting { is_copied, wrap })| {
            wrapped(getter, wrap, if *is_copied { quote!(__m::Probe::of(#arg).mock_owned(#arg)) } else { quote!(#arg) })
        })
        .collect();
    let value = kept.pop();
    let done = (!method.is_unit())
        .then(|| quote!(__m::Probe::<#stored>::NEW.mock_default().unwrap_or(|| __m::not_mocked())()));
    quote! {
        call::<#object>(#index, __m::Box::new(move |#(#args),*| {
            let (__kind, __value) = (#kind, #value);
            let __value = __m::Probe::of(&__kind).and(&__value).mock_keep(&__kind, __value);
            __store.set(#(#kept,)* __value).unwrap_or_else(|| __m::unpaired());
            #done
        }))
    }
}

fn property(getter: &Writer<'_>, setter: Setter<'_>) -> Setup {
    let index = &getter.member.index;
    let kind = &getter.kind.value;
    let ty = getter.value_type();
    let writing = writing(getter, setter);
    Setup {
        params: quote!(value: #ty),
        statements: Some(quote!(let __store = __m::Property::new(__m::Takes::keep(&#kind, value));)),
        call: quote!(property(#index, &__store).#writing),
        ..Setup::default()
    }
}

fn indexer(getter: &Writer<'_>, table: &Table, setter: Option<Setter<'_>>) -> Setup {
    let Member { index, speller, .. } = getter.member;
    let kind = &getter.kind.value;
    let [key, lookup, value] = [&table.key, &table.lookup, &table.value].map(|ty| speller.lasting(ty));
    let missing = match table.wrap {
        Wrap::Same => quote!(__m::None),
        _ => quote!(__m::Some(__m::Takes::keep(&#kind, __m::None))),
    };
    let entry = wrapped(getter, &table.wrap, quote!(__value));
    let writing = setter.map_or_else(|| quote!(without_setter()), |setter| writing(getter, setter));
    let to_owned = table.is_owned_param.then(|| quote!(+ __m::ToOwned));
    Setup {
        params: quote!(pairs: impl __m::IntoIterator<Item = (#key, #value)>),
        bounds: quote! {
            for<'__any> #lookup: __m::PartialEq #to_owned,
            for<'__any> #key: __m::Sized + __m::PartialEq + __m::Send + __m::Borrow<#lookup>,
            for<'__any> #value: __m::Sized,
        },
        statements: Some(
            quote!(let __store = __m::Table::<#key>::new(pairs, |__value| __m::Takes::keep(&#kind, #entry));),
        ),
        call: quote!(indexer::<#lookup, #key>(#index, &__store, #missing).#writing),
        ..Setup::default()
    }
}
