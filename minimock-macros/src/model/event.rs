//! Methods that take a callback to keep.

use syn::{BoundLifetimes, PathArguments, Type};

use super::args::Arg;
use super::lifetimes;
use super::method::Method;
use super::output::Output;
use super::scope::Scope;
use super::view::View;
use crate::gather::Gather;
use crate::parse::{Findings, Function};
use crate::tokens::{mentions_any, text};
use crate::types::{self, inside, peel};

pub struct Event {
    /// Which argument is the handler.
    pub arg: usize,
    pub handler: Type,
    pub is_fn_mut: bool,
    /// The handler's parameters, and the lifetimes that they name.
    pub inputs: Vec<Type>,
    pub binder: Option<BoundLifetimes>,
    pub payload: Payload,
    /// Whether it is marked `#[mock(event)]`.
    pub is_open: bool,
    /// Whether it returns a `Result`, and so subscribes only with an `Ok`.
    pub is_fallible: bool,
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
    /// `function` has been resolved.
    pub fn of(
        function: &Function,
        args: &[Arg],
        output: &Output,
        scope: &Scope,
        findings: &mut Findings,
    ) -> Option<Self> {
        let (mut event, mut callbacks) = (None, 0);
        for (at, arg) in args.iter().enumerate() {
            if let Some(found) = Self::of_arg(at, arg, scope) {
                (event, callbacks) = (Some(found), callbacks + 1);
            }
        }
        let event = if callbacks == 1 && output.has_values() { event } else { None };
        if let (Some(mark), None) = (&function.options.event, &event) {
            let message = "an event takes one owned `'static` callback, such as `handler: Box<dyn Fn(T) + Send>`: \
                           remove `event`, or move it to such a method";
            findings.error(mark, message);
        }
        let is_fallible = inside(&output.written, &["Result"]).is_some();
        event.map(|event| Event { is_fallible, is_open: function.options.event.is_some(), ..event })
    }

    fn of_arg(at: usize, arg: &Arg, scope: &Scope) -> Option<Self> {
        let Type::TraitObject(object) = peel(inside(&arg.ty, &["Box", "Arc", "Rc"])?) else { return None };
        let (bound, last) = types::find_trait(&object.bounds, &["Fn", "FnMut"])?;
        let PathArguments::Parenthesized(signature) = &last.arguments else { return None };
        let is_fn_mut = last.ident == "FnMut";
        let is_callable = !is_fn_mut || inside(&arg.ty, &["Box"]).is_some();
        let is_lasting = !lifetimes::has_any(&arg.ty) && !mentions_any(&arg.ty, &scope.keys);
        if !(matches!(arg.view, View::Same | View::Callback) && is_callable && is_lasting) {
            return None;
        }
        let mut inputs: Vec<Type> = signature.inputs.iter().map(|input| input.ty.clone()).gather();
        let payload = match inputs.first().map(peel) {
            Some(Type::Reference(it))
                if inputs.len() == 1
                    && it.mutability.is_some()
                    && !lifetimes::has_any(&it.elem)
                    && !matches!(peel(&it.elem), Type::TraitObject(_)) =>
            {
                Payload::Exclusive(Box::new(lifetimes::fully_static(&it.elem, &scope.all, false)))
            }
            // It could be given to one subscriber only.
            _ if inputs
                .iter()
                .any(|ty| types::any_type(ty, &|ty| matches!(ty, Type::Reference(it) if it.mutability.is_some()))) =>
            {
                return None;
            }
            _ if inputs.iter().any(lifetimes::has_any) => Payload::Borrowed,
            _ => Payload::Owned,
        };
        if matches!(payload, Payload::Owned) {
            for ty in &mut inputs {
                *ty = lifetimes::fully_static(ty, &scope.all, true);
            }
        }
        let handler = lifetimes::to_static(&arg.ty);
        Some(Event {
            arg: at,
            handler,
            is_fn_mut,
            inputs,
            binder: bound.lifetimes.clone(),
            payload,
            is_open: false,
            is_fallible: false,
            has_token: false,
        })
    }
}

/// Follows each `unsubscribes = ..`.
pub fn link(methods: &mut [Method], findings: &mut Findings) {
    for at in 0..methods.len() {
        let Some(name) = methods[at].function.options.unsubscribes.clone() else { continue };
        let Some(event) = methods.iter().position(|method| method.function.name == name && method.event.is_some())
        else {
            findings.error(
                &name,
                format!("there is no event `{name}`: name the method that takes the callback and returns the token"),
            );
            continue;
        };
        let returned = methods[event].output.text.clone();
        let args = &methods[at].args;
        let token =
            args.iter().position(|arg| returned.contains(&text(&arg.target))).or((args.len() == 1).then_some(0));
        match token.filter(|_| !methods[event].is_unit()) {
            Some(token) => {
                methods[at].unsubscribes = Some((event, token));
                if let Some(event) = &mut methods[event].event {
                    event.has_token = true;
                }
            }
            None => findings.error(
                &name,
                format!(
                    "this method has to take the token that `{name}` returns: move the option to the one that does"
                ),
            ),
        }
    }
}
