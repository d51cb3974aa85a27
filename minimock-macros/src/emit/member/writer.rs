//! The frame of a set-up method.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericParam, Ident, Token, Type};

use super::kinds::{self, Object};
use super::spelled::Member;
use crate::emit::frame::number;
use crate::emit::spell::Helpers;
use crate::model::Kind;
use crate::tokens::{any_ident, ident, ident_at};

/// What one part adds to the config.
pub struct Written {
    part: usize,
    /// The mock's bounds, as the config has them.
    bounds: TokenStream,
    methods: TokenStream,
    kinds: Helpers,
    impls: TokenStream,
}

impl Written {
    pub fn new(part: usize, bounds: TokenStream) -> Self {
        Written { part, bounds, methods: TokenStream::new(), kinds: Helpers::default(), impls: TokenStream::new() }
    }

    pub fn into_items(self, params: &TokenStream, config: &Type) -> TokenStream {
        let Written { bounds, methods, impls, .. } = &self;
        let kinds = self.kinds.items();
        quote! {
            impl<#params> #config where #bounds { #kinds #methods }
            #impls
        }
    }
}

/// One set-up method.
#[derive(Default)]
pub(super) struct Setup {
    /// The keys of the mocked method that it is generic over.
    pub keys: Vec<usize>,
    /// Its other type parameters, each with its bounds.
    pub generics: Vec<(Ident, TokenStream)>,
    /// Each with a comma.
    pub bounds: TokenStream,
    pub params: TokenStream,
    /// `Self`, if it is not given.
    pub output: Option<TokenStream>,
    pub statements: Option<TokenStream>,
    /// The call of a method of the runtime's config, without its receiver.
    pub call: TokenStream,
}

/// Each of the `bounds` is empty, or ends in a comma.
fn where_clause(bounds: &[TokenStream]) -> Option<TokenStream> {
    bounds.iter().any(|bounds| !bounds.is_empty()).then(|| quote!(where #(#bounds)*))
}

/// Writes the set-ups of one member.
pub(super) struct Writer<'a> {
    pub member: &'a Member<'a>,
    pub kind: Object,
    /// `Trait::method`
    path: String,
}

impl<'a> Writer<'a> {
    pub fn new(member: &'a Member<'a>, written: &Written) -> Self {
        let kind = kinds::kind(member.method, &member.given, &member.stored, (written.part, &written.kinds));
        Writer { member, kind, path: member.frame.mock.path_of(member.method) }
    }

    /// In `doc`, `{}` stands for the member. Returns the set-up's name.
    pub fn write(&self, written: &mut Written, name: &str, doc: &str, setup: &Setup) -> Ident {
        let Setup { keys, params, output, statements, call, .. } = setup;
        let name = ident_at(name, self.member.method.function.name());
        let doc = doc.replace("{}", &self.path);
        let generics = self.params_of(setup);
        let bounds = self.bounds_of(setup);
        let generics = (!generics.is_empty()).then(|| quote!(<#(#generics),*>));
        let (bounds, only) = (where_clause(&bounds), self.only(keys));
        let own = <Token![Self]>::default();
        let output: &dyn ToTokens = output.as_ref().map_or(&own, |output| output);
        written.methods.extend(quote! {
            #[doc = #doc]
            #[track_caller]
            pub fn #name #generics(&self, #params) -> #output #bounds { #statements self.0 #only.#call }
        });
        name
    }

    /// Lets a rule end in the set-up `name`, whose parameter is `impl #closure`. `family` is the runtime's trait.
    pub fn forward(&self, written: &mut Written, family: &str, name: &Ident, closure: &TokenStream, setup: &Setup) {
        let Member { frame, index, method, .. } = self.member;
        let family = ident(family);
        let params = frame.is_generic().then_some(&frame.params);
        let config = &frame.config_type;
        let marker = self.key_marker();
        let names = method.keys.iter().map(|key| &key.name).chain(setup.generics.iter().map(|(name, _)| name));
        let turbofish = (!setup.keys.is_empty()).then(|| quote!(::<#(#names),*>));
        let generics = self.params_of(setup);
        let bounds = where_clause(&[&self.bounds_of(setup)[..], std::slice::from_ref(&written.bounds)].concat());
        written.impls.extend(quote! {
            impl<#params #(#generics,)* __C: #closure> __m::#family<__C, #index #marker> for #config #bounds {
                fn call(&self, closure: __C) -> Self { self.#name #turbofish(closure) }
            }
        });
    }

    /// After a comma, a type that stands for the method's keys, if it has any.
    pub fn key_marker(&self) -> Option<TokenStream> {
        let keys = &self.member.method.keys;
        let types = keys.iter().map(|key| key.identity());
        (!keys.is_empty()).then(|| quote!(, (#(__m::PhantomData<#types>,)*)))
    }

    /// Whether the tokens mention a key that the set-up is not generic over.
    fn needs_other_key(&self, setup: &Setup, tokens: &dyn ToTokens) -> bool {
        let keys = || self.member.method.keys.iter().enumerate();
        any_ident(tokens, &|name| keys().any(|(at, key)| key.name == *name && !setup.keys.contains(&at)))
    }

    fn params_of(&self, setup: &Setup) -> Vec<TokenStream> {
        let keys = setup.keys.iter().map(|at| {
            let mut param = self.member.speller.param(&self.member.method.keys[*at].param);
            if let GenericParam::Type(param) = &mut param {
                param.bounds =
                    param.bounds.iter().filter(|bound| !self.needs_other_key(setup, bound)).cloned().collect();
            }
            param.into_token_stream()
        });
        keys.chain(setup.generics.iter().map(|(name, bounds)| quote!(#name: #bounds))).collect()
    }

    fn bounds_of(&self, setup: &Setup) -> [TokenStream; 2] {
        let of_method = self.member.method.bounds.iter().filter(|bound| !self.needs_other_key(setup, bound));
        [self.member.speller.predicates(of_method, true), setup.bounds.clone()]
    }

    /// What limits a set-up to the types of these keys.
    fn only(&self, keys: &[usize]) -> Option<TokenStream> {
        let types = keys.iter().map(|at| self.member.method.keys[*at].identity());
        let places = keys.iter().copied().map(number);
        (!keys.is_empty()).then(|| quote!(.only(&[#(__m::TypeKey::of::<#types>(#places)),*])))
    }

    pub fn all_keys(&self) -> Vec<usize> {
        (0..self.member.method.keys.len()).collect()
    }

    /// What a value has to be, if it need not be of one exact type.
    pub fn value_bounds(&self) -> Option<TokenStream> {
        let given = &self.member.given;
        match &self.member.method.output.kind {
            Kind::Lend(_) => Some(quote!(__m::Lends<#given>)),
            Kind::List { is_send, .. } => {
                let send = is_send.then(|| quote! { __m::Send + });
                Some(quote!(__m::IntoIterator<Item = #given, IntoIter: #send 'static> + 'static))
            }
            _ => None,
        }
    }

    /// Higher-ranked, so that it is checked where the set-up is called and not where it is declared.
    pub fn deferred(&self) -> TokenStream {
        let given = &self.member.given;
        match &self.member.method.output.kind {
            Kind::LendMut(_) | Kind::List { is_send: true, .. } => quote!(for<'__any> #given: __m::Sized + __m::Send,),
            _ => TokenStream::new(),
        }
    }
}
