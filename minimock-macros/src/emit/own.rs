//! The methods and impls that every mock has.

use proc_macro2::TokenStream;

use super::Emitter;
use crate::gather::Collection;
use crate::model::{Derived, Home, Subject};
use crate::types::ident;

impl Emitter<'_> {
    pub(super) fn own_methods(&self) -> TokenStream {
        let Emitter { lifetimes, params, mock_type, config_type, .. } = self;
        let config = code! {
            impl<#params> #config_type {
                /// Runs the trait's own body for each provided method that has no other set-up.
                #[inline]
                pub fn default_impls(&self) -> Self { Self(self.0.default_impls()) }
                /// Sets how many calls the history holds. It is 100,000 unless this is called.
                #[inline]
                pub fn history_limit(&self, calls: usize) -> Self { Self(self.0.history_limit(calls)) }
            }
            impl<#params> __m::Clone for #config_type {
                #[inline]
                fn clone(&self) -> Self { Self(__m::Clone::clone(&self.0)) }
            }
        };
        let statics = self.opener(
            "statics",
            code!(Statics),
            "Sets up the functions without `self`, on this thread, until the scope is dropped.",
        );
        if self.header.subject == Subject::Module {
            let doc = "As `statics`, but what is not set up goes to the real function.";
            let spy = self.header.has_spy().then(|| self.opener("spy", code!(SpyStatics), doc));
            return code!(#config #statics #spy);
        }
        let statics = self.mock.methods.iter().any(|method| method.is_static()).then_some(statics);
        let build = self.builder(
            "build",
            code!(Strict),
            "Makes a mock. Whatever `set_up` does not set up panics when it is called.",
        );
        let doc = "Makes a mock that answers what is not set up with a default, where there is one.";
        let loose = self.header.options.loose.as_ref().map(|_| self.builder("loose", code!(Loose), doc));
        let inspectors = self.inspectors();
        code! {
            #config
            impl<#lifetimes #params> #mock_type { #build #loose #statics #inspectors }
        }
    }

    fn builder(&self, name: &str, purpose: TokenStream, doc: &str) -> TokenStream {
        let (name, config_type) = (self.mock.own_name(name), &self.config_type);
        code! {
            #[doc = #doc]
            #[track_caller]
            pub fn #name<__R>(set_up: impl __m::FnOnce(#config_type) -> __R) -> Self {
                Self(__m::Handle::build(__m::Purpose::#purpose, set_up), __m::PhantomData)
            }
        }
    }

    fn opener(&self, name: &str, purpose: TokenStream, doc: &str) -> TokenStream {
        let (name, config_type) = (self.mock.own_name(name), &self.config_type);
        code! {
            #[doc = #doc]
            #[track_caller]
            pub fn #name<__R>(set_up: impl __m::FnOnce(#config_type) -> __R) -> __m::Scope<#config_type> {
                __m::open(__m::Purpose::#purpose, set_up)
            }
        }
    }

    /// The four methods that a mock and a spy share.
    pub(super) fn inspectors(&self) -> TokenStream {
        let name = |name| self.mock.own_name(name);
        let (config, calls, history, verify) = (name("config"), name("calls"), name("history"), name("verify"));
        let (config_type, calls_type) = (&self.config_type, &self.header.calls);
        code! {
            /// The config, to change the set-ups of this mock and of all its clones.
            #[inline]
            pub fn #config(&self) -> #config_type { self.0.config() }
            /// How often each member was called.
            #[inline]
            pub fn #calls(&self) -> #calls_type { self.0.calls::<#config_type>() }
            /// All calls as text, oldest first.
            #[inline]
            #[track_caller]
            pub fn #history(&self) -> __m::Vec<__m::Call> { self.0.history() }
            /// Panics if a miss was swallowed, a set-up was never used or a sequence has values left.
            #[inline]
            #[track_caller]
            pub fn #verify(&self) { self.0.verify() }
        }
    }

    pub(super) fn std_impls(&self) -> TokenStream {
        if self.header.subject == Subject::Module {
            return TokenStream::new();
        }
        let Emitter { lifetimes, params, mock_type, config_type, .. } = self;
        let generics = code!(#lifetimes #params);
        let clone = self.unless_mocked(
            "Clone",
            code! {
                impl<#generics> __m::Clone for #mock_type {
                    #[inline]
                    fn clone(&self) -> Self { Self(__m::Clone::clone(&self.0), __m::PhantomData) }
                }
            },
        );
        let default = self.unless_mocked(
            "Default",
            code! {
                impl<#generics> __m::Default for #mock_type {
                    #[inline]
                    #[track_caller]
                    fn default() -> Self { Self(__m::Handle::strict::<#config_type>(), __m::PhantomData) }
                }
            },
        );
        let derived = self.derived(&generics, mock_type, &self.header.mock.to_string());
        code!(#clone #default #derived)
    }

    /// `mocks!` may list one of the traits that a mock has anyway.
    fn unless_mocked(&self, name: &str, tokens: TokenStream) -> Option<TokenStream> {
        let is_listed = |part: &crate::model::Part| matches!(part.home, Home::Trait(_)) && part.owner == name;
        (self.header.subject != Subject::Declared || !self.mock.parts.iter().any(is_listed)).then_some(tokens)
    }

    /// `Debug`, and the supertraits from std that have nothing to set up.
    pub(super) fn derived(&self, generics: &TokenStream, ty: &TokenStream, name: &str) -> TokenStream {
        let fmt = code! {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { f.write_str(#name) }
        };
        let ordering = code!(::core::cmp::Ordering);
        let compare = code!(::core::cmp::Ord::cmp(&self.0.identity(), &other.0.identity()));
        let implement = |(module, name, members): (&str, &str, TokenStream)| {
            let (module, ident) = (ident(module), ident(name));
            self.unless_mocked(name, code!(impl<#generics> ::core::#module::#ident for #ty { #members }))
        };
        let mut impls = implement(("fmt", "Debug", fmt.clone())).unwrap_or_default();
        for derived in &self.mock.derived {
            impls.add(implement(match derived {
                Derived::Display => ("fmt", "Display", fmt.clone()),
                Derived::Error => ("error", "Error", TokenStream::new()),
                Derived::PartialEq => {
                    ("cmp", "PartialEq", code!(fn eq(&self, other: &Self) -> bool { #compare.is_eq() }))
                }
                Derived::Eq => ("cmp", "Eq", TokenStream::new()),
                Derived::PartialOrd => (
                    "cmp",
                    "PartialOrd",
                    code!(fn partial_cmp(&self, other: &Self) -> __m::Option<#ordering> { __m::Some(#compare) }),
                ),
                Derived::Ord => ("cmp", "Ord", code!(fn cmp(&self, other: &Self) -> #ordering { #compare })),
                Derived::Hash => (
                    "hash",
                    "Hash",
                    code!(
                        fn hash<__H: ::core::hash::Hasher>(&self, state: &mut __H) {
                            state.write_usize(self.0.identity())
                        }
                    ),
                ),
            }));
        }
        impls
    }
}
