//! The set-ups of properties and indexers.

use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::MethodEmitter;

use super::text::MethodText;
use super::writer::{ConfigItems, SetupMethod, SetupWriter};
use crate::model::{Accessors, Indexer, Mock, SetterConversion, ValueWrap};
use crate::tokens::numbered;
use crate::types::display_name;

type Setter<'a> = (&'a SetupWriter<'a>, &'a [SetterConversion]);

/// Adds `x_value` or `x_values`, and for a pair also `x_get` and `x_set`.
pub fn accessor_setups(
    accessors: &Accessors,
    getter: &MethodEmitter<'_>,
    setter: Option<&MethodEmitter<'_>>,
    items: &mut ConfigItems,
) {
    let getter = SetupWriter::new(getter);
    let setter = setter.map(SetupWriter::new);
    let setter = setter.as_ref().zip(
        accessors
            .setter
            .as_ref()
            .map(|(_, conversions)| &conversions[..]),
    );
    let (path, output, hint) = (
        &getter.text.path,
        getter.text.output,
        getter.text.value_hint(),
    );
    let (suffix, doc, setup) = match (&accessors.indexer, setter) {
        (Some(info), _) => {
            let (key, value) = (display_name(&info.key), display_name(&info.value));
            let doc = format!(
                "Gives `{path}` the entries in \
                 `pairs: impl IntoIterator<Item = ({key}, {value})>`. \
                 Later writes are kept."
            );
            ("values", doc, indexer_setup(&getter, info, setter))
        }
        (None, Some(setter)) => {
            let doc = format!(
                "Makes `{path}` return `value: {output}` until the setter replaces it.{hint}"
            );
            ("value", doc, property_setup(&getter, setter))
        }
        (None, None) => (
            "value",
            format!("Makes `{path}` return `value: {output}`.{hint}"),
            getter.returns(),
        ),
    };
    getter.write(items, &getter.name(&accessors.stem, suffix), &doc, &setup);
    let Some((setter, _)) = setter else { return };
    for (half, suffix) in [(&getter, "get"), (setter, "set")] {
        let (MethodText { path, output, .. }, closure) = (&half.text, half.text.closure());
        let doc =
            format!("Answers the {suffix}ter `{path}` with `closure: {closure} -> {output}`.");
        half.write(
            items,
            &half.name(&accessors.stem, suffix),
            &doc,
            &half.call(),
        );
    }
}

/// The `x_value` or `x_values` set-ups to suggest when the method at `index` has no answer.
pub(super) fn accessor_advice(mock: &Mock, index: usize) -> Vec<String> {
    let has_method =
        |it: &&Accessors| it.is_pair_or_indexer() && (it.getter == index || it.has_setter(index));
    let advice = |Accessors {
                      stem,
                      getter,
                      indexer,
                      ..
                  }: &Accessors| match indexer {
        Some(Indexer { key, value, .. }) => {
            format!(
                ".{stem}_values([(/* {} */, /* {} */)])",
                display_name(key),
                display_name(value)
            )
        }
        None => format!(".{stem}_value(/* {} */)", mock.methods[*getter].output.text),
    };
    mock.accessors
        .iter()
        .filter(has_method)
        .map(advice)
        .collect()
}

fn wrapped(getter: &SetupWriter<'_>, wrap: &ValueWrap, value: TokenStream) -> TokenStream {
    match wrap {
        ValueWrap::Same => value,
        ValueWrap::Some => quote!(__m::Some(#value)),
        ValueWrap::SomeLeaked(target) => {
            let target = getter.member.rewriter.static_type(target);
            quote! {
                {
                    let __value = #value;
                    __m::Some(__m::Probe::<#target>::NEW.and(&__value).mock_leak(__value))
                }
            }
        }
    }
}

/// `call(1, Box::new(move |__arg0| __store.set(..)))`, which makes the setter write to `__store`.
/// Probes check whether the argument really converts to the getter's type.
fn setter_call(getter: &SetupWriter<'_>, (setter, conversions): Setter<'_>) -> TokenStream {
    let MethodEmitter {
        method,
        index,
        stored,
        ..
    } = setter.member;
    let kind = &getter.kind.value;
    let args = numbered(method.args.len());
    let object = setter.closure_type();
    let mut kept = Vec::new();
    for (arg, SetterConversion { is_copied, wrap }) in args.iter().zip(conversions) {
        let owned = if *is_copied {
            quote!(__m::Probe::of(#arg).mock_owned(#arg))
        } else {
            quote!(#arg)
        };
        kept.push(wrapped(getter, wrap, owned));
    }
    let value = kept.pop();
    let done = (!method.is_unit()).then(|| {
        quote! {
            __m::Probe::<#stored>::NEW.mock_default().get().unwrap_or_else(|| __m::not_mocked())
        }
    });
    quote! {
        call::<#object>(#index, __m::Box::new(move |#(#args),*| {
            let (__kind, __value) = (#kind, #value);
            let __value = __m::Probe::of(&__kind).and(&__value).mock_source(&__kind, __value);
            __store.set(#(#kept,)* __value).unwrap_or_else(|| __m::unpaired());
            #done
        }))
    }
}

/// `let __store = PropertyValue::new(..); self.0.property(0, &__store).call(/* the setter */)`
fn property_setup(getter: &SetupWriter<'_>, setter: Setter<'_>) -> SetupMethod {
    let index = &getter.member.index;
    let kind = &getter.kind.value;
    let ty = getter.value_param_type();
    let setter_call = setter_call(getter, setter);
    SetupMethod {
        params: quote!(value: #ty),
        statements: Some(quote! {
            let __store = __m::PropertyValue::new(__m::ReturnKind::to_source(&#kind, value));
        }),
        call: quote!(property(#index, &__store).#setter_call),
        ..SetupMethod::default()
    }
}

/// `let __store = IndexerValues::new(pairs, ..); self.0.indexer(0, &__store, missing).call(/* the
/// setter */)`
fn indexer_setup(
    getter: &SetupWriter<'_>,
    info: &Indexer,
    setter: Option<Setter<'_>>,
) -> SetupMethod {
    let MethodEmitter {
        index, rewriter, ..
    } = getter.member;
    let kind = &getter.kind.value;
    let [key, lookup, value] =
        [&info.key, &info.lookup, &info.value].map(|ty| rewriter.static_type(ty));
    let missing = match info.wrap {
        ValueWrap::Same => quote!(__m::None),
        _ => quote!(__m::Some(__m::ReturnKind::to_source(&#kind, __m::None))),
    };
    let entry = wrapped(getter, &info.wrap, quote!(__value));
    let setter_call = setter.map_or_else(
        || quote!(without_setter()),
        |setter| setter_call(getter, setter),
    );
    let to_owned = info.is_owned_param.then(|| quote!(+ __m::ToOwned));
    SetupMethod {
        params: quote!(pairs: impl __m::IntoIterator<Item = (#key, #value)>),
        bounds: quote! {
            for<'__any> #lookup: __m::PartialEq #to_owned,
            for<'__any> #key: __m::Sized + __m::PartialEq + __m::Send + __m::Borrow<#lookup>,
            for<'__any> #value: __m::Sized,
        },
        statements: Some(quote! {
            let __store = __m::IndexerValues::<#key>::new(pairs,
                |__value| __m::ReturnKind::to_source(&#kind, #entry));
        }),
        call: quote!(indexer::<#lookup, #key>(#index, &__store, #missing).#setter_call),
        ..SetupMethod::default()
    }
}
