//! The runtime's object for each kind of return type, which stores what set-ups are given.

use std::cell::RefCell;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};

use super::Emitter;
use crate::gather::Collection;
use crate::model::{Kind, Method, Throws};

/// An object's type, and an expression for it.
pub struct Object {
    pub ty: TokenStream,
    pub value: TokenStream,
}

/// Probing a type takes the compiler longer than calling a function does, so the members that
/// return the same type share one.
#[derive(Default)]
pub struct Shared {
    /// The part and the type of each.
    known: RefCell<Vec<String>>,
    functions: RefCell<TokenStream>,
}

impl Shared {
    /// The functions that were asked for since the last time.
    pub fn take_functions(&self) -> TokenStream {
        self.functions.take()
    }
}

pub fn keeper(ty: &dyn ToTokens, layers: usize) -> TokenStream {
    fn by_side(probe: TokenStream, layers: usize) -> TokenStream {
        if layers == 0 {
            return code!(#probe.mock_keeper());
        }
        let split = format_ident!("__split{layers}");
        let ok = by_side(code!(#split.ok), layers - 1);
        code!({ let #split = #probe.mock_split(); #split.join(#probe.mock_keeper(), #ok, #split.err.mock_keeper()) })
    }
    by_side(code!(__m::Probe::<#ty>::NEW), layers)
}

impl Emitter<'_> {
    pub(super) fn kind(&self, method: &Method) -> Object {
        let (output, stored) = (&method.output, &method.output.stored);
        match &output.kind {
            Kind::Unit | Kind::Plain if output.is_primitive() => {
                Object { ty: code!(__m::Keeper<#stored>), value: code!(__m::primitive()) }
            }
            Kind::Unit | Kind::Plain => {
                self.share(method, code!(__m::Keeper<#stored>), || keeper(stored, output.layers))
            }
            Kind::Lend(target) => {
                self.share(method, code!(__m::Lender<#target>), || code!(__m::Probe::<#target>::NEW.mock_lender()))
            }
            // Not shared: only a set-up's own bound says that the type is sized.
            Kind::LendMut(owned) => {
                let keeper = keeper(owned, 0);
                Object { ty: code!(__m::Owner<#owned>), value: code!(__m::Owner(#keeper)) }
            }
            Kind::List { item, .. } => self.share(method, code!(__m::Lister<#item, #stored>), || {
                let keeper = keeper(&code!(__m::Vec<#item>), 0);
                code!(__m::Lister::<#item, #stored>::new(#keeper))
            }),
            Kind::NoValue(_) if matches!(output.throws, Throws::Panic) => Object { ty: code!(()), value: code!(()) },
            Kind::NoValue(_) => {
                let keeper = keeper(stored, 1);
                Object { ty: code!(__m::OnlyErrors<#stored>), value: code!(__m::OnlyErrors(#keeper)) }
            }
        }
    }

    fn share(&self, method: &Method, ty: TokenStream, value: impl FnOnce() -> TokenStream) -> Object {
        // Such a type, or what is known of it, belongs to this one method.
        if !method.keys.is_empty() || !method.bounds.is_empty() {
            return Object { ty, value: value() };
        }
        let (mut known, key) = (self.kinds.known.borrow_mut(), format!("{} {ty}", method.part));
        let found = known.iter().position(|other| *other == key);
        let name = format_ident!("__kind{}", found.unwrap_or(known.len()));
        if found.is_none() {
            let value = value();
            known.push(key);
            self.kinds.functions.borrow_mut().add(code!(#[inline] fn #name() -> #ty { #value }));
        }
        Object { value: code!(Self::#name()), ty }
    }
}
