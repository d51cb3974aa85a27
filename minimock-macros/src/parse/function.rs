//! A method or a function, wherever it is declared.

use syn::{
    Attribute, FnArg, Ident, PatType, Receiver, ReceiverKind, ReturnType, Safety, Signature, Type,
    Visibility,
};

use super::cfg;
use super::diagnostics::Diagnostics;
use super::options::{MemberOptions, option_lists};
use crate::types;

#[derive(Clone, Debug)]
pub struct Function {
    pub attrs: Vec<Attribute>,
    pub options: MemberOptions,
    pub vis: Visibility,
    /// The signature without attributes on its parameters, and without the parameters that a `cfg`
    /// disables.
    pub sig: Signature,
    /// For each parameter other than `self`, its `#[mock(erase)]`.
    pub erased: Vec<Option<Ident>>,
    pub body: Option<syn::Block>,
}

impl Function {
    pub(super) fn new(
        attrs: Vec<Attribute>,
        vis: Visibility,
        mut sig: Signature,
        body: Option<syn::Block>,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let options = MemberOptions::read(&attrs, diagnostics);
        let mut erased = Vec::new();
        for mut input in std::mem::take(&mut sig.inputs) {
            let (FnArg::Receiver(Receiver { attrs, .. }) | FnArg::Typed(PatType { attrs, .. })) =
                &mut input;
            let attrs = std::mem::take(attrs);
            if cfg::is_enabled(&attrs, diagnostics) {
                if let FnArg::Typed(_) = input {
                    erased.push(erase_option(&attrs, diagnostics));
                }
                sig.inputs.push(input);
            }
        }
        Function {
            attrs,
            options,
            vis,
            sig,
            erased,
            body,
        }
    }

    pub fn name(&self) -> &Ident {
        &self.sig.ident
    }

    pub fn is_async(&self) -> bool {
        self.sig.asyncness.is_some()
    }

    pub fn is_unsafe(&self) -> bool {
        matches!(self.sig.safety, Safety::Unsafe(_))
    }

    /// The type of `self`: `&Self` for `&self`.
    pub fn receiver(&self) -> Option<Type> {
        let Receiver {
            self_token, kind, ..
        } = self.sig.receiver()?;
        let own = types::named(Ident::new("Self", self_token.span));
        Some(match kind {
            ReceiverKind::Reference(and, lifetime, mutability) => {
                Type::Reference(syn::TypeReference {
                    attrs: Vec::new(),
                    and_token: *and,
                    lifetime: lifetime.clone(),
                    mutability: *mutability,
                    elem: Box::new(own),
                })
            }
            ReceiverKind::Typed(_, ty) => (**ty).clone(),
            _ => own,
        })
    }

    /// The parameters other than `self`.
    pub fn params(&self) -> impl Iterator<Item = &PatType> + Clone {
        typed_params(&self.sig)
    }

    pub fn param_types_mut(&mut self) -> impl Iterator<Item = &mut Type> {
        self.sig.inputs.iter_mut().filter_map(|input| {
            if let FnArg::Typed(it) = input {
                Some(&mut *it.ty)
            } else {
                None
            }
        })
    }

    pub fn output(&self) -> Option<&Type> {
        if let ReturnType::Type(_, ty) = &self.sig.output {
            Some(ty)
        } else {
            None
        }
    }

    /// The types of its parameters, then its return type.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.params().map(|param| &*param.ty).chain(self.output())
    }
}

/// The parameters other than `self`.
pub fn typed_params(sig: &Signature) -> impl Iterator<Item = &PatType> + Clone {
    sig.inputs.iter().filter_map(|input| match input {
        FnArg::Typed(param) => Some(param),
        FnArg::Receiver(_) => None,
    })
}

fn erase_option(attrs: &[Attribute], diagnostics: &mut Diagnostics) -> Option<Ident> {
    let list = option_lists(attrs, diagnostics).pop()?;
    let erase = syn::parse2::<Ident>(list.clone())
        .ok()
        .filter(|option| option == "erase");
    if erase.is_none() {
        diagnostics.error(
            &list,
            "only `erase` goes on a parameter: put this option on the method",
        );
    }
    erase
}
