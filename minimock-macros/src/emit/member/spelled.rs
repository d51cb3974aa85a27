//! A method with its types written out once.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::Type;

use crate::emit::frame::{Frame, number};
use crate::emit::spell::Speller;
use crate::model::{Borrowed, Kind, Method};
use crate::tokens::ident;

/// The most arguments that the runtime applies one by one. More go in one tuple.
const MOST_ARGUMENTS: usize = 8;

pub struct Member<'a> {
    pub frame: &'a Frame<'a>,
    pub speller: Speller<'a>,
    pub method: &'a Method,
    pub index: Literal,
    /// The type in the method's kind: what is lent or listed, and else what is stored.
    pub given: Type,
    pub stored: Type,
    /// What a stored closure returns.
    pub returned: Type,
    /// The parameters of closures that answer, and of predicates and captures.
    pub answering: Inputs,
    pub looking: Inputs,
    /// The types that those are stored as.
    pub answering_object: TokenStream,
    pub looking_object: TokenStream,
}

/// The `for<'a>` and the `A, B` of `for<'a> FnMut(A, B) -> R`.
pub struct Inputs {
    binder: Option<TokenStream>,
    types: TokenStream,
    is_packed: bool,
}

impl<'a> Member<'a> {
    pub fn new(frame: &'a Frame<'a>, speller: Speller<'a>, index: usize) -> Self {
        let method = &frame.mock.methods[index];
        let speller = Speller { method: Some(method), part: &frame.mock.parts[method.part], ..speller };
        let output = &method.output;
        let given = speller.lasting(match &output.kind {
            Kind::Lend(ty) | Kind::LendMut(ty) | Kind::List { item: ty, .. } => ty,
            _ => &output.stored,
        });
        let stored = match output.kind {
            Kind::Lend(_) => Type::Verbatim(quote!(__m::Lent<#given>)),
            Kind::LendMut(_) | Kind::List { .. } => speller.lasting(&output.stored),
            _ => given.clone(),
        };
        let returned = match &method.closure.borrowed {
            Some(Borrowed::Value(ty)) => speller.ty(ty),
            Some(Borrowed::Iterator { boxed, collected }) => {
                let borrowed = speller.ty(collected.as_deref().unwrap_or(boxed));
                Type::Verbatim(quote!(__m::Either<#borrowed, #stored>))
            }
            None => stored.clone(),
        };
        let inputs = |types: &[Type]| {
            let lifetimes = &method.closure.lifetimes;
            let types = types.iter().map(|ty| speller.input(ty));
            let binder = (!lifetimes.is_empty()).then(|| quote!(for<#(#lifetimes),*>));
            Inputs { binder, types: quote!(#(#types),*), is_packed: method.args.len() > MOST_ARGUMENTS }
        };
        let answering = inputs(&method.closure.inputs);
        let looking = inputs(&method.closure.seen);
        let answering_object = answering.object(frame, &returned);
        let looking_object = looking.object(frame, &ident("bool"));
        let index = number(index);
        Member {
            frame,
            speller,
            method,
            index,
            given,
            stored,
            returned,
            answering,
            looking,
            answering_object,
            looking_object,
        }
    }

    /// The type that an async closure is stored as.
    pub fn async_object(&self) -> TokenStream {
        let stored = &self.stored;
        self.answering.object(self.frame, &quote!(__m::Task<#stored>))
    }
}

impl Inputs {
    fn object(&self, frame: &Frame<'_>, output: &dyn ToTokens) -> TokenStream {
        let (binder, types) = (&self.binder, self.packed(&self.types));
        if frame.header.is_local() {
            quote!(dyn #binder FnMut(#types) -> #output)
        } else {
            quote!(dyn __m::Send + #binder FnMut(#types) -> #output)
        }
    }

    /// `for<'a> Trait(A, B) -> R`
    pub fn bound(&self, name: &dyn ToTokens, output: &dyn ToTokens) -> TokenStream {
        let Inputs { binder, types, .. } = self;
        quote!(#binder #name(#types) -> #output)
    }

    /// A list of arguments, patterns or types, as a stored closure takes them.
    pub fn packed(&self, list: &TokenStream) -> TokenStream {
        if self.is_packed { quote!((#list)) } else { list.clone() }
    }

    pub fn is_packed(&self) -> bool {
        self.is_packed
    }
}
