//! The runtime's object for each kind of return type, which stores what set-ups are given.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::Type;

use crate::emit::spell::Helpers;
use crate::model::{Kind, Method, Throws};

/// An object's type, and an expression for it.
pub struct Object {
    pub ty: TokenStream,
    pub value: TokenStream,
}

/// Keeps a value of the type `ty`, which has so many `layers` that are kept side by side.
pub fn keeper(ty: &dyn ToTokens, layers: usize) -> TokenStream {
    fn by_side(probe: TokenStream, layers: usize) -> TokenStream {
        if layers == 0 {
            return quote!(#probe.mock_keeper());
        }
        let split = format_ident!("__split{layers}");
        let ok = by_side(quote!(#split.ok()), layers - 1);
        quote!({ let #split = #probe.mock_split(); #split.join(#probe.mock_keeper(), #ok, #split.err().mock_keeper()) })
    }
    by_side(quote!(__m::Probe::<#ty>::NEW), layers)
}

/// `given` is the type that the method's kind holds. `shared` takes the functions that the config gets for this `part`.
pub fn kind(method: &Method, given: &Type, stored: &Type, (part, shared): (usize, &Helpers)) -> Object {
    let output = &method.output;
    let ty = match &output.kind {
        Kind::Unit | Kind::Plain => quote!(__m::Keeper<#stored>),
        Kind::Lend(_) => quote!(__m::Lender<#given>),
        Kind::LendMut(_) => quote!(__m::Owner<#given>),
        Kind::List { .. } => quote!(__m::Lister<#given, #stored>),
        Kind::NoValue(_) if matches!(output.throws, Throws::Error) => quote!(__m::OnlyErrors<#stored>),
        Kind::NoValue(_) => return Object { ty: quote!(()), value: quote!(()) },
    };
    let value = || match &output.kind {
        Kind::Unit | Kind::Plain => keeper(stored, output.layers),
        Kind::Lend(_) => quote!(__m::Probe::<#given>::NEW.mock_lender()),
        Kind::LendMut(_) => wrapped(quote!(__m::Owner), keeper(given, 0)),
        Kind::List { .. } => wrapped(quote!(<#ty>::new), keeper(&quote!(__m::Vec<#given>), 0)),
        Kind::NoValue(_) => wrapped(quote!(__m::OnlyErrors), keeper(stored, 1)),
    };
    // What is known of the type may belong to this one method, or come from a set-up's own bound.
    if !method.keys.is_empty()
        || !method.bounds.is_empty()
        || !matches!(output.kind, Kind::Unit | Kind::Plain | Kind::Lend(_))
    {
        return Object { value: value(), ty };
    }
    // Probing a type takes the compiler longer than calling a function does.
    let name = shared.name(&format!("__kind{part}_"), output.stored.clone(), |name| {
        let value = value();
        quote!(fn #name() -> #ty { #value })
    });
    Object { value: quote!(Self::#name()), ty }
}

fn wrapped(constructor: TokenStream, keeper: TokenStream) -> TokenStream {
    quote!(#constructor(#keeper))
}
