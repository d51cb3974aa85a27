//! Recognises events: methods that take a callback and keep it.

use syn::{BoundLifetimes, Ident, PathArguments, ReturnType, Type};

use super::arg::Arg;
use super::arg::ArgView;
use crate::known::KnownName;
use crate::tokens::mentions_any;
use crate::types::{self, argument_of, lifetimes};

#[derive(Debug)]
pub struct Event {
    /// The index of the argument that is the handler.
    pub arg: usize,
    pub handler: Type,
    pub is_fn_mut: bool,
    /// The handler's parameter types.
    pub inputs: Vec<Type>,
    pub binder: Option<BoundLifetimes>,
    pub payload: Payload,
    /// Whether the handler returns something, which may be a future.
    pub has_result: bool,
    /// Whether it is marked `#[mock(event)]`.
    pub is_marked: bool,
    /// Whether another method takes this one's result in order to unsubscribe.
    pub has_token: bool,
}

#[derive(Debug)]
pub enum Payload {
    Owned,
    Borrowed,
    /// A `&mut` to this type.
    Exclusive(Box<Type>),
}

impl Event {
    /// `dispatch_params` are the method's type parameters that have one set-up for each type.
    pub(super) fn of(args: &[Arg], dispatch_params: &[Ident], is_marked: bool) -> Option<Self> {
        let mut events = args
            .iter()
            .enumerate()
            .filter_map(|(at, arg)| Self::of_arg(at, arg, dispatch_params, is_marked));
        match (events.next(), events.next()) {
            (Some(event), None) => Some(event),
            _ => None,
        }
    }

    /// `()` for a handler with no parameters, the parameter's type for one, and a tuple for
    /// several.
    pub fn payload_type(&self) -> Type {
        match &self.inputs[..] {
            [sole] => sole.clone(),
            inputs => types::tuple(inputs.iter().cloned()),
        }
    }

    fn of_arg(at: usize, arg: &Arg, dispatch_params: &[Ident], is_marked: bool) -> Option<Self> {
        let object = types::as_object(argument_of(
            &arg.ty,
            &[KnownName::Box, KnownName::Arc, KnownName::Rc],
        )?)?;
        let callback = types::find_trait(&object.bounds, &[KnownName::Fn, KnownName::FnMut])?;
        let PathArguments::Parenthesized(signature) = &callback.last.arguments else {
            return None;
        };
        let is_fn_mut = callback.is(&[KnownName::FnMut]);
        let is_callable = !is_fn_mut || types::known(&arg.ty) == Some(KnownName::Box);
        let is_static =
            !lifetimes::has_any(&arg.ty) && !mentions_any(&signature.inputs, dispatch_params);
        if !(matches!(arg.view, ArgView::Same | ArgView::Callback) && is_callable && is_static) {
            return None;
        }
        let inputs: Vec<Type> = signature
            .inputs
            .iter()
            .map(|input| input.ty.clone())
            .collect();
        let is_exclusive = |ty: &Type| matches!(ty, Type::Reference(it) if it.mutability.is_some());
        let payload = match &inputs[..] {
            [sole] if is_exclusive(types::strip_parens(sole)) => {
                let target = types::referent(sole);
                if lifetimes::has_any(target) || types::as_object(target).is_some() {
                    return None;
                }
                Payload::Exclusive(Box::new(target.clone()))
            }
            // A `&mut` inside a larger payload cannot be reborrowed for each subscriber.
            _ if inputs.iter().any(|ty| types::any_type(ty, &is_exclusive)) => return None,
            _ if inputs.iter().any(lifetimes::has_any) => Payload::Borrowed,
            _ => Payload::Owned,
        };
        Some(Event {
            arg: at,
            handler: arg.ty.clone(),
            is_fn_mut,
            inputs,
            binder: callback.bound.lifetimes.clone(),
            payload,
            has_result: matches!(&signature.output, ReturnType::Type(_, ty) if !types::is_unit(ty)),
            is_marked,
            has_token: false,
        })
    }
}
