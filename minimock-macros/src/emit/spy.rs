//! Spies: a mock's set-ups in front of a real object.

use proc_macro2::TokenStream;
use syn::GenericArgument;

use super::body::{Body, Target};
use super::{Emitter, arguments};
use crate::gather::{Collection, Gather};
use crate::model::{Assoc, Home, Mode, OwnType, Passing, Subject};
use crate::types;

impl Emitter<'_> {
    pub(super) fn spy_target(&self) -> Option<Target> {
        let only_reads = self
            .mock
            .methods
            .iter()
            .all(|method| matches!(method.passing, Passing::None | Passing::Shared | Passing::Arc));
        // `Arc<Real>` is `Send` or `Sync` only if `Real` is both.
        let is_shared = only_reads && !self.mock.is_half_thread_safe;
        (self.header.has_spy() && self.header.subject == Subject::Trait).then_some(Target::Spy { is_shared })
    }

    pub(super) fn spy_type(&self) -> TokenStream {
        let (spy, args) = (&self.header.spy, &self.args);
        code!(#spy<__Real, #args>)
    }

    pub(super) fn real_bounds(&self) -> TokenStream {
        let mut traits = TokenStream::new();
        for part in &self.mock.parts {
            let Home::Trait(path) = &part.home else { continue };
            let mut args = types::path_arguments(path).iter().map(|arg| (*arg).clone()).gather::<Vec<_>>();
            for Assoc { declared, value, .. } in &part.types {
                if declared.generics.params.is_empty() {
                    let name = &declared.name;
                    args.push(GenericArgument::Type(types::verbatim(code!(#name = #value))));
                }
            }
            let bound = types::with_arguments(path, args);
            traits.add(code! { #bound + });
        }
        let methods = || self.mock.methods.iter();
        let threads = methods()
            .any(|method| method.future.as_ref().is_some_and(|future| future.promises_send))
            .then(|| code! { __m::Send + __m::Sync + });
        let unpin =
            methods().any(|method| method.passing == Passing::Pinned).then(|| code! { ::core::marker::Unpin + });
        code!(__Real: #threads #unpin #traits,)
    }

    /// All of a spy but its traits.
    pub(super) fn spy(&self) -> TokenStream {
        let Some(Target::Spy { is_shared }) = self.spy_target() else { return TokenStream::new() };
        let Emitter { lifetimes: own_lifetimes, params, config_type, .. } = self;
        let (ty, hidden, real_bounds, inspectors) =
            (self.spy_type(), &self.header.hidden, self.real_bounds(), self.inspectors());
        let (lifetimes, bounds, kept) = (&self.mock.lifetimes, &self.mock.bounds, keep(is_shared, code!(real)));
        let (storage, cloning) =
            if is_shared { (code!(__m::Arc<__Real>), None) } else { (code!(__Real), Some(code!(__m::Clone))) };
        let default = keep(is_shared, code!(__m::Default::default()));
        let derived = self.derived(&code!(__Real, #params), &ty, &self.header.spy.to_string());
        code! {
            impl __m::Storage for #hidden::Anchor { type Of<__Real> = #storage; }
            impl<#(#lifetimes,)* #own_lifetimes __Real, #params> #ty where #(#bounds,)* #real_bounds {
                /// Makes a spy. Whatever `set_up` does not set up goes to `real`.
                #[track_caller]
                pub fn wrap<__R>(real: __Real, set_up: impl __m::FnOnce(#config_type) -> __R) -> Self {
                    Self(__m::Handle::build(__m::Purpose::Strict, set_up), #kept, __m::PhantomData)
                }
            }
            impl<__Real, #params> #ty { #inspectors }
            impl<__Real: #cloning, #params> __m::Clone for #ty {
                fn clone(&self) -> Self {
                    Self(__m::Clone::clone(&self.0), __m::Clone::clone(&self.1), __m::PhantomData)
                }
            }
            impl<__Real: __m::Default, #params> __m::Default for #ty {
                #[track_caller]
                fn default() -> Self { Self(__m::Handle::strict::<#config_type>(), #default, __m::PhantomData) }
            }
            #derived
        }
    }
}

fn keep(is_shared: bool, real: TokenStream) -> TokenStream {
    if is_shared { code!(__m::Arc::new(#real)) } else { real }
}

impl Body<'_> {
    /// The call of the real method or function, if it can be made.
    fn real_call(&self) -> Option<TokenStream> {
        let (method, name) = (self.method, &self.method.function.name);
        let (types, args) = (arguments::type_arguments(method), self.own_arguments());
        let call = match (&self.emitter.mock.parts[method.part].home, self.target) {
            (Home::Module, _) if self.emitter.header.has_spy() => code!(super::#name::<#types>(#args)),
            (Home::Trait(path), Target::Spy { is_shared }) => {
                let receiver = match (method.passing, is_shared) {
                    (Passing::None, _) => TokenStream::new(),
                    (Passing::Shared, true) => code!(&*self.1,),
                    (Passing::Shared, false) => code!(&self.1,),
                    (Passing::Exclusive, _) => code!(&mut self.1,),
                    (Passing::Value, _) => code!(self.1,),
                    (Passing::Box, _) => code!(__m::Box::new(self.1),),
                    (Passing::Pinned, _) => code!(__m::Pin::new(&mut __m::Pin::into_inner(self).1),),
                    (Passing::Arc, true) => code!(__m::Arc::clone(&self.1),),
                    (Passing::Arc | Passing::Other, _) => return None,
                };
                code!(<__Real as #path>::#name::<#types>(#receiver #args))
            }
            _ => return None,
        };
        Some(self.checked(call))
    }

    pub fn real_detour(&self) -> Option<(TokenStream, TokenStream)> {
        let condition = if matches!(self.target, Target::Mock) { code!(runs_real_function) } else { code!(runs_real) };
        Some((condition, self.real_call()?))
    }

    /// The body of a spy's method that set-ups cannot answer. `Some(None)` leaves a provided method
    /// its default body.
    pub fn spy_only(&self) -> Option<Option<TokenStream>> {
        let (Target::Spy { is_shared }, method) = (self.target, self.method) else { return None };
        let body = match (&method.own_type, self.real_call()) {
            (OwnType::Absent, Some(call)) if !matches!(method.mode, Mode::Mocked) => self.handed_to(call),
            (OwnType::Absent, _) if !matches!(method.mode, Mode::With(_)) => return None,
            (OwnType::Returned, Some(call)) => {
                let (config, kept) = (&self.emitter.config_type, keep(is_shared, call));
                let new = code!(__m::Handle::strict::<#config>());
                let handle = if method.is_static() { new } else { code!(__m::Clone::clone(&self.0)) };
                self.handed_to(code!(Self(#handle, #kept, __m::PhantomData)))
            }
            _ if method.is_provided => return Some(None),
            _ => {
                let message = format!(
                    "The {} cannot be spied on: the spy and the real object are different types, \
                     and its signature needs one of them.",
                    method.title
                );
                self.never_answered(&message)
            }
        };
        Some(Some(body))
    }
}
