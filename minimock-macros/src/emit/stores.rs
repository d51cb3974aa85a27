//! The set-ups of properties and indexers.

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::Emitter;
use super::closures::{self, Signature};
use super::setups::{Setup, Setups};
use crate::gather::Collection;
use crate::model::{Conversion, Store, Table, Wrap};

fn wrapped(wrap: &Wrap, value: TokenStream) -> TokenStream {
    match wrap {
        Wrap::Same => value,
        Wrap::Some => code!(__m::Some(#value)),
        Wrap::SomeLeaked(target) => code!(__m::Some(__m::Borrow::<#target>::borrow(__m::leak(#value)))),
    }
}

impl Emitter<'_> {
    pub(super) fn store(&self, store: &Store) -> TokenStream {
        let setups = |index: usize| Setups::new(self, index, &self.mock.methods[index]);
        let (getter, stem) = (setups(store.getter), &store.stem);
        let setter = store.setter.as_ref().map(|(index, conversions)| (setups(*index), &conversions[..]));
        let setter = setter.as_ref().map(|(setter, conversions)| (setter, *conversions));
        let mut tokens = match (&store.table, setter) {
            (Some(table), _) => getter.write(
                stem,
                "values",
                "Gives `{}` these entries. Those that are written later are kept.",
                indexer(&getter, table, setter),
            ),
            (None, Some(setter)) => getter.write(
                stem,
                "value",
                "Makes `{}` return `value` until the setter replaces it.",
                property(&getter, setter),
            ),
            (None, None) => getter.write(stem, "value", "Makes `{}` return `value`.", getter.returns()),
        };
        if let Some((setter, _)) = setter {
            tokens.add(getter.write(stem, "get", "Makes `closure` answer the getter, `{}`.", getter.call()));
            tokens.add(setter.write(stem, "set", "Makes `closure` answer the setter, `{}`.", setter.call()));
        }
        tokens
    }
}

type Setter<'a> = (&'a Setups<'a>, &'a [Conversion]);

/// The set-up whose answer to the setter is to write into `__store`.
fn writing(getter: &Setups, (setter, conversions): Setter) -> Setup {
    let (method, kind) = (setter.method, &getter.kind.value);
    let args = closures::params(method);
    let (mut written, mut bounds) = (Vec::new(), TokenStream::new());
    for (at, conversion) in conversions.iter().enumerate() {
        let mut value = args[at].to_token_stream();
        if let Some((target, owned)) = &conversion.to_owned {
            value = code!(__m::ToOwned::to_owned(#value));
            bounds.add(code!(for<'__any> #target: __m::ToOwned<Owned = #owned>,));
        }
        written.push(wrapped(&conversion.wrap, value));
    }
    let value = written.pop();
    let stored = &method.output.stored;
    let done =
        (!method.is_unit()).then(|| code!(__m::Probe::<#stored>::NEW.mock_default().unwrap_or(|| __m::not_mocked())()));
    let closure = code!(move |#(#args),*| { __store.set(#(#written,)* __m::Takes::keep(&#kind, #value)); #done });
    let held = getter.emitter.hold(&Signature::answering(method), stored, closure);
    let (getter, setter) = (&getter.index, &setter.index);

    Setup { bounds, call: code!(beside(#getter).call(#setter, #held)), ..Setup::default() }
}

fn property(getter: &Setups, setter: Setter) -> Setup {
    let (index, kind, ty) = (&getter.index, &getter.kind.value, getter.value_type());
    let statements = code!(let __store = self.0.property(#index, __m::Takes::keep(&#kind, value)););
    Setup { params: code!(value: #ty), statements, ..writing(getter, setter) }
}

fn indexer(getter: &Setups, table: &Table, setter: Option<Setter>) -> Setup {
    let (Table { key, lookup, value, wrap }, index, kind) = (table, &getter.index, &getter.kind.value);
    let missing = if matches!(wrap, Wrap::Same) {
        code!(__m::None)
    } else {
        code!(__m::Some(__m::Takes::keep(&#kind, __m::None)))
    };
    let (entry, install) = (wrapped(wrap, code!(__value)), code!(indexer::<#lookup, #key>(#index, &__store, #missing)));
    let mut statements = code! {
        let __store = __m::Table::<#key>::new();
        for (__key, __value) in pairs { __store.set(__key, __m::Takes::keep(&#kind, #entry)); }
    };
    statements.add(setter.map(|_| code!(self.0.#install;)));
    let mut setup = setter.map_or(Setup { call: install, ..Setup::default() }, |setter| writing(getter, setter));
    setup.bounds.add(code!(for<'__any> #key: __m::PartialEq + __m::Send, for<'__any> #lookup: __m::PartialEq));
    Setup { params: code!(pairs: impl __m::IntoIterator<Item = (#key, #value)>), statements, ..setup }
}
