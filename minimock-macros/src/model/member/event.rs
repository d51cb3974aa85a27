//! Methods that take a callback to keep.

use syn::{BoundLifetimes, Ident, PathArguments, ReturnType, Type};

use super::args::Arg;
use super::view::View;
use crate::known::Known;
use crate::tokens::mentions_any;
use crate::types::{self, inside, lifetimes};

pub struct Event {
    /// Which argument is the handler.
    pub arg: usize,
    pub handler: Type,
    pub is_fn_mut: bool,
    /// The handler's parameters, and the lifetimes that they name.
    pub inputs: Vec<Type>,
    pub binder: Option<BoundLifetimes>,
    pub payload: Payload,
    /// Whether the handler returns something, which may be a future.
    pub has_result: bool,
    /// Whether it is marked `#[mock(event)]`.
    pub is_open: bool,
    /// Whether some method takes its answer back as a token.
    pub has_token: bool,
}

pub enum Payload {
    Owned,
    Borrowed,
    /// A `&mut` to this type.
    Exclusive(Box<Type>),
}

impl Event {
    /// `keys` are the method's parameters that have a set-up for each type.
    pub(super) fn of(args: &[Arg], keys: &[Ident], is_open: bool) -> Option<Self> {
        let mut events = args.iter().enumerate().filter_map(|(at, arg)| Self::of_arg(at, arg, keys, is_open));
        events.next().filter(|_| events.next().is_none())
    }

    fn of_arg(at: usize, arg: &Arg, keys: &[Ident], is_open: bool) -> Option<Self> {
        let object = types::as_object(inside(&arg.ty, &[Known::Box, Known::Arc, Known::Rc])?)?;
        let callback = types::find_trait(&object.bounds, &[Known::Fn, Known::FnMut])?;
        let PathArguments::Parenthesized(signature) = &callback.last.arguments else { return None };
        let is_fn_mut = callback.is(&[Known::FnMut]);
        let is_callable = !is_fn_mut || types::known(&arg.ty) == Some(Known::Box);
        let is_lasting = !lifetimes::has_any(&arg.ty) && !mentions_any(&signature.inputs, keys);
        if !(matches!(arg.view, View::Same | View::Callback) && is_callable && is_lasting) {
            return None;
        }
        let inputs: Vec<Type> = signature.inputs.iter().map(|input| input.ty.clone()).collect();
        let is_exclusive = |ty: &Type| matches!(ty, Type::Reference(it) if it.mutability.is_some());
        let payload = match &inputs[..] {
            [sole] if is_exclusive(types::peel(sole)) => {
                let target = types::referent(sole);
                (!lifetimes::has_any(target) && types::as_object(target).is_none()).then_some(())?;
                Payload::Exclusive(Box::new(target.clone()))
            }
            // It could be given to one subscriber only.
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
            is_open,
            has_token: false,
        })
    }
}
