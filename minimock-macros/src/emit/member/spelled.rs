//! A method with its types written out once.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::Type;

use crate::emit::frame::{Frame, number};
use crate::emit::spell::Speller;
use crate::model::{Borrowed, Kind, Method};

/// The most arguments that the runtime applies one by one. More go in one tuple.
const MOST_ARGUMENTS: usize = 8;

pub struct Member<'a> {
    pub frame: &'a Frame<'a>,
    pub speller: Speller<'a>,
    pub method: &'a Method,
    pub index: Literal,
    /// The type in the method's kind: what is lent or listed, and else what is stored.
    pub given: TokenStream,
    pub stored: TokenStream,
    /// What a stored closure returns.
    pub returned: TokenStream,
    /// The parameters of closures that answer, and of predicates and captures.
    pub answering: Inputs,
    pub looking: Inputs,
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
        let (speller, output) =
            (Speller { method: Some(method), part: &frame.mock.parts[method.part], ..speller }, &method.output);
        let given = speller.lasting(match &output.kind {
            Kind::Lend(ty) | Kind::LendMut(ty) | Kind::List { item: ty, .. } => ty,
            _ => &output.stored,
        });
        let stored = match output.kind {
            Kind::Lend(_) => quote!(__m::Lent<#given>),
            Kind::LendMut(_) | Kind::List { .. } => speller.lasting(&output.stored),
            _ => given.clone(),
        };
        let returned = match &method.closure.borrowed {
            Some(Borrowed::Value(ty)) => speller.ty(ty).into_token_stream(),
            Some(Borrowed::Iterator { boxed, collected }) => {
                let borrowed = speller.ty(collected.as_deref().unwrap_or(boxed));
                quote!(__m::Either<#borrowed, #stored>)
            }
            None => stored.clone(),
        };
        let inputs = |types: &[Type]| {
            let (lifetimes, types) = (&method.closure.lifetimes, types.iter().map(|ty| speller.input(ty)));
            let binder = (!lifetimes.is_empty()).then(|| quote!(for<#(#lifetimes),*>));
            Inputs { binder, types: quote!(#(#types),*), is_packed: method.args.len() > MOST_ARGUMENTS }
        };
        let (answering, looking) = (inputs(&method.closure.inputs), inputs(&method.closure.seen));
        Member { frame, speller, method, index: number(index), given, stored, returned, answering, looking }
    }

    /// The type that a closure is stored as.
    pub fn object(&self, inputs: &Inputs, output: &dyn ToTokens) -> TokenStream {
        let (binder, types) = (&inputs.binder, inputs.packed(&inputs.types));
        let send = (!self.frame.header.is_local()).then(|| quote! { __m::Send + });
        quote!(dyn #send #binder FnMut(#types) -> #output)
    }

    pub fn answering_object(&self) -> TokenStream {
        self.object(&self.answering, &self.returned)
    }

    pub fn async_object(&self) -> TokenStream {
        let stored = &self.stored;
        self.object(&self.answering, &quote!(__m::Task<#stored>))
    }

    pub fn looking_object(&self) -> TokenStream {
        self.object(&self.looking, &quote!(bool))
    }

    /// What a closure or an iterator has to be for the mock to keep it.
    pub fn keepable(&self) -> TokenStream {
        if self.frame.header.is_local() { quote!('static) } else { quote!(__Send) }
    }
}

impl Inputs {
    /// `for<'a> Trait(A, B) -> R`
    pub fn bound(&self, name: TokenStream, output: &dyn ToTokens) -> TokenStream {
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
