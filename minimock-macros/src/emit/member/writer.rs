//! Writes set-up methods: the signature, generics and attributes that all kinds have in common.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericParam, Ident, Token, Type};

use super::emitter::MethodEmitter;
use super::return_kind::{self, KindExpr};

use super::text::MethodText;
use crate::emit::context::number;
use crate::model::ReturnKind;
use crate::tokens::{ident, ident_at, mentions};

/// Collects the items that one `impl` block adds to the config.
#[derive(Default)]
pub struct ConfigItems {
    /// The bounds on the config's type parameters.
    bounds: TokenStream,
    methods: Vec<TokenStream>,
    impls: Vec<TokenStream>,
    /// The entries for `usual_setups!`, one for each ordinary method.
    pub(super) usual: Vec<TokenStream>,
}

impl ConfigItems {
    pub fn new(bounds: TokenStream) -> Self {
        ConfigItems {
            bounds,
            ..ConfigItems::default()
        }
    }

    /// `usual_setups! { StoreMockConfig .. }`, then `impl StoreMockConfig { .. }` with the other
    /// set-ups and the impls that their rules need.
    pub fn into_items(self, params: &TokenStream, config: &Type) -> TokenStream {
        let ConfigItems {
            bounds,
            methods,
            impls,
            usual,
        } = self;
        let mut items = TokenStream::new();
        if !usual.is_empty() {
            items.extend(quote!(__m::usual_setups! { #config #(#usual)* }));
        }
        if !methods.is_empty() {
            items.extend(quote!(impl<#params> #config where #bounds { #(#methods)* }));
        }
        items.extend(impls);
        items
    }
}

/// One set-up method.
#[derive(Default)]
pub(super) struct SetupMethod {
    /// The indices of the mocked method's dispatch parameters that it is generic over.
    pub dispatch_params: Vec<usize>,
    /// Its other type parameters, each with its bounds.
    pub generics: Vec<(Ident, TokenStream)>,
    /// Its `where` predicates, each followed by a comma.
    pub bounds: TokenStream,
    pub params: TokenStream,
    /// The return type, if it is not `Self`.
    pub output: Option<TokenStream>,
    pub statements: Option<TokenStream>,
    /// A call of another set-up method, on whose result `call` is made.
    pub delegate: Option<TokenStream>,
    /// The call of a method of the runtime's config, without its receiver.
    pub call: TokenStream,
    /// Present if a rule can end in this set-up too.
    pub rule_ending: Option<RuleEnding>,
}

/// How a method of the runtime's `When` reaches a set-up.
pub(super) enum RuleEnding {
    /// Through the runtime's trait of this name, such as `Calls`, which forwards a closure with
    /// these bounds.
    Closure {
        trait_name: &'static str,
        closure_bounds: TokenStream,
    },
    /// Through the runtime's trait of this name, which has no items.
    Marker(&'static str),
    /// Through `ReturnsOwned`, which forwards a value of this type.
    Owned(TokenStream),
}

/// Each of the `bounds` is empty, or ends in a comma.
fn where_clause(bounds: &[TokenStream]) -> Option<TokenStream> {
    bounds
        .iter()
        .any(|bounds| !bounds.is_empty())
        .then(|| quote!(where #(#bounds)*))
}

/// Writes the set-ups of one member.
#[derive(Clone)]
pub(super) struct SetupWriter<'a> {
    pub member: &'a MethodEmitter<'a>,
    pub kind: KindExpr,
    pub text: MethodText<'a>,
    /// Whether the set-up that is being written takes a closure that is not `Send`.
    pub is_local: bool,
}

impl<'a> SetupWriter<'a> {
    pub fn new(member: &'a MethodEmitter<'a>) -> Self {
        let kind = return_kind::kind(member);
        SetupWriter {
            member,
            kind,
            text: MethodText::new(member.cx.mock, member.method),
            is_local: false,
        }
    }

    /// `get_returns`
    pub fn name_of(&self, suffix: &str) -> Ident {
        self.name(&self.member.method.names.stem, suffix)
    }

    /// `stem_suffix`, from which go-to-definition leads to the mocked method.
    pub fn name(&self, stem: &str, suffix: &str) -> Ident {
        ident_at(
            &format!("{stem}_{suffix}"),
            self.member.method.function.name(),
        )
    }

    /// Adds `pub fn name(&self, params) -> Self { self.0.call }`.
    pub fn write(&self, items: &mut ConfigItems, name: &Ident, doc: &str, setup: &SetupMethod) {
        let SetupMethod {
            dispatch_params,
            params,
            output,
            statements,
            delegate,
            call,
            ..
        } = setup;

        let generics = self.params_of(setup);
        let bounds = self.bounds_of(setup);
        let generics = (!generics.is_empty()).then(|| quote!(<#(#generics),*>));
        let bounds = where_clause(&bounds);
        // A set-up that delegates leaves the type arguments to the one that it calls.
        let receiver = match delegate {
            Some(delegate) => quote!(self #delegate.0),
            None => {
                let only = self.only(dispatch_params);
                quote!(self.0 #only)
            }
        };
        let own = <Token![Self]>::default();
        let output: &dyn ToTokens = output.as_ref().map_or(&own, |output| output);
        items.methods.push(quote! {
            #[doc = #doc]
            #[track_caller]
            pub fn #name #generics(&self, #params) -> #output #bounds {
                #statements #receiver.#call
            }
        });
    }

    /// Adds `impl<__C: FnMut(&str) -> u32> Calls<__C, 0> for StoreMockConfig { ..
    /// }`, which forwards to the set-up `name`.
    pub fn write_rule_ending(
        &self,
        items: &mut ConfigItems,
        ending: &RuleEnding,
        name: &Ident,
        setup: &SetupMethod,
    ) {
        let MethodEmitter { cx, index, .. } = self.member;
        let (params, config) = (&cx.params, &cx.config_type);
        let (extra_param, trait_name, argument, function) = match ending {
            RuleEnding::Closure {
                trait_name,
                closure_bounds,
            } => (
                Some(quote!(__C: #closure_bounds)),
                *trait_name,
                quote!(__C),
                "call",
            ),
            RuleEnding::Owned(ty) => (None, "ReturnsOwned", ty.clone(), "returns_owned"),
            RuleEnding::Marker(name) => {
                let name = ident(name);
                return items
                    .impls
                    .push(quote!(impl<#params> __m::#name<#index> for #config {}));
            }
        };
        let (trait_name, function) = (ident(trait_name), ident(function));
        let (marker, turbofish) = (self.dispatch_marker(), self.turbofish(setup));
        let generics = self.params_of(setup);
        let bounds = where_clause(
            &[
                &self.bounds_of(setup)[..],
                std::slice::from_ref(&items.bounds),
            ]
            .concat(),
        );
        items.impls.push(quote! {
            impl<#params #(#generics,)* #extra_param> __m::#trait_name<#argument, #index #marker>
                for #config #bounds {
                fn #function(self, answer: #argument) -> Self { self.#name #turbofish(answer) }
            }
        });
    }

    /// `::<T, __V>`, to call a set-up that is generic over all dispatch parameters from one with
    /// the same generics.
    pub fn turbofish(&self, setup: &SetupMethod) -> Option<TokenStream> {
        let dispatch_params = self
            .member
            .method
            .generics
            .dispatch_params
            .iter()
            .map(|param| &param.name);
        let names = dispatch_params.chain(setup.generics.iter().map(|(name, _)| name));
        (!setup.dispatch_params.is_empty()).then(|| quote!(::<#(#names),*>))
    }

    /// `, (PhantomData<T>,)` for a method with the dispatch parameter `T`.
    pub fn dispatch_marker(&self) -> Option<TokenStream> {
        let dispatch_params = &self.member.method.generics.dispatch_params;
        let types = dispatch_params.iter().map(|key| key.identity());
        (!dispatch_params.is_empty()).then(|| quote!(, (#(__m::PhantomData<#types>,)*)))
    }

    /// Whether the tokens mention a dispatch parameter that the set-up is not generic over.
    fn needs_other_param(&self, setup: &SetupMethod, tokens: &dyn ToTokens) -> bool {
        let mut params = self
            .member
            .method
            .generics
            .dispatch_params
            .iter()
            .enumerate();
        params.any(|(index, param)| {
            !setup.dispatch_params.contains(&index) && mentions(tokens, &param.name)
        })
    }

    fn params_of(&self, setup: &SetupMethod) -> Vec<TokenStream> {
        let dispatch_params = setup.dispatch_params.iter().map(|at| {
            let mut param = self
                .member
                .rewriter
                .param(&self.member.method.generics.dispatch_params[*at].param);
            if let GenericParam::Type(param) = &mut param {
                param.bounds = param
                    .bounds
                    .iter()
                    .filter(|bound| !self.needs_other_param(setup, bound))
                    .cloned()
                    .collect();
            }
            param.into_token_stream()
        });
        dispatch_params
            .chain(
                setup
                    .generics
                    .iter()
                    .map(|(name, bounds)| quote!(#name: #bounds)),
            )
            .collect()
    }

    fn bounds_of(&self, setup: &SetupMethod) -> [TokenStream; 2] {
        let of_method = self
            .member
            .method
            .generics
            .bounds
            .iter()
            .filter(|bound| !self.needs_other_param(setup, bound));
        [
            self.member.rewriter.predicates(of_method, true),
            setup.bounds.clone(),
        ]
    }

    /// `.only(&[TypeKey::of::<T>(0)])`, which limits a set-up to its type arguments.
    fn only(&self, dispatch_params: &[usize]) -> Option<TokenStream> {
        let types = dispatch_params
            .iter()
            .map(|at| self.member.method.generics.dispatch_params[*at].identity());
        let places = dispatch_params.iter().copied().map(number);
        (!dispatch_params.is_empty())
            .then(|| quote!(.only(&[#(__m::TypeKey::of::<#types>(#places)),*])))
    }

    pub fn all_dispatch_params(&self) -> Vec<usize> {
        (0..self.member.method.generics.dispatch_params.len()).collect()
    }

    /// The bounds on a set-up's value, if it need not be of one exact type.
    pub fn value_bounds(&self) -> Option<TokenStream> {
        let value_type = &self.member.value_type;
        match &self.member.method.output.kind {
            ReturnKind::Ref(_) => Some(quote!(__m::BorrowsAs<#value_type>)),
            ReturnKind::List { is_send, .. } => {
                let send = is_send.then(|| quote! { __m::Send + });
                Some(quote! {
                    __m::IntoIterator<Item = #value_type, IntoIter: #send 'static> + 'static
                })
            }
            _ => None,
        }
    }

    /// `for<'__any> T: Send,`. A higher-ranked bound is checked where the set-up is called, and not
    /// where it is declared.
    pub fn deferred_bounds(&self) -> TokenStream {
        let value_type = &self.member.value_type;
        match &self.member.method.output.kind {
            ReturnKind::MutRef(_) => quote!(for<'__any> #value_type: __m::Sized,),
            ReturnKind::List { is_send: true, .. } => {
                quote!(for<'__any> #value_type: __m::Sized + __m::Send,)
            }
            _ => TokenStream::new(),
        }
    }
}
