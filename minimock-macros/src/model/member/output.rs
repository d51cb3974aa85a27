//! What a method returns: what set-ups take, what is stored, and how that becomes the answer.

use syn::{Ident, Lifetime, Type, TypeParamBound, parse_quote};

use super::generics::Scope;
use super::opaque::{self, StandIns, Wrapper};
use crate::known::{ITERATOR, Known, OWNED};
use crate::tokens::mentions_any;
use crate::types::lifetimes::{self, is_invariant, to_static};
use crate::types::{self, inside, readable};

/// Its types have `'static` for each lifetime that is written, unless they say otherwise.
pub struct Output {
    /// What a value set-up takes, as a message names it.
    pub text: String,
    /// The return type, with a concrete type for each `impl Trait`, and with its own lifetimes.
    pub written: Type,
    pub kind: Kind,
    /// What the runtime hands back from a value set-up.
    pub stored: Type,
    pub has_closure: bool,
    /// What closures can return that borrows from the arguments.
    pub borrowed: Option<Borrowed>,
    pub deliver: Deliver,
    pub throws: Throws,
    /// How many layers of `Result`, `Option` or `Poll` may have to come off to repeat a value.
    pub layers: usize,
}

pub enum Kind {
    Unit,
    /// Set-ups take the stored type itself.
    Plain,
    /// `&T`: they take a `Borrow<T>`.
    Lend(Type),
    /// `&mut T`: they take this owned type.
    LendMut(Type),
    /// `impl Iterator`: they take an `IntoIterator` of this item. `bounds` are what the signature
    /// promises that a list has only if its items do.
    List {
        item: Type,
        is_send: bool,
        bounds: Vec<TypeParamBound>,
    },
    /// No value can be given. What is stored is an error or nothing, and the type is the answer's.
    NoValue(Type),
}

/// Its types have the arguments' lifetimes.
#[derive(Clone)]
pub enum Borrowed {
    /// What the closure of `m_call` returns.
    Value(Type),
    /// What the closure of `m_call_boxed` returns, and the list that this is kept as if it cannot stay lazy.
    Iterator { boxed: Type, collected: Option<Box<Type>> },
}

/// The last step from what was stored, or what a closure returned, to the answer.
pub enum Deliver {
    Same,
    Never,
    Lend,
    /// The owned value is a pointer to the target, or else coerces to it.
    LendMut {
        target: Box<Type>,
        is_pointer: bool,
    },
    /// Shortens the lifetime of an iterator's items.
    Items,
    /// The same for this boxed iterator, which may be inside a `Result` or an `Option`.
    BoxedItems {
        boxed: Box<Type>,
        is_inside: bool,
    },
    Wrap(Wrapper),
}

pub enum Throws {
    Panic,
    /// As a value of the stored type.
    Error,
    /// As a value of this `Result<(), E>`, whatever the method's type arguments are.
    ErrorForAll(Box<Type>),
}

/// What surrounds the return type.
pub(super) struct Setting<'a> {
    /// The lifetime for which the mock can lend something, and whether it can do so mutably.
    pub lender: Option<Lifetime>,
    pub is_exclusive: bool,
    /// What an elided lifetime in the return type stands for.
    pub elided: Option<Lifetime>,
    /// The lifetimes of the arguments that a closure may return a borrow of.
    pub arg_lifetimes: Vec<Lifetime>,
    pub scope: &'a Scope,
    pub stand_ins: &'a StandIns<'a>,
    pub is_marked_result: bool,
}

impl Output {
    /// `written` has been resolved, and is the output of the future if there is one.
    pub(super) fn new(written: &Type, setting: &Setting<'_>) -> Self {
        let flat = setting.stand_ins.replace_nested(written);
        let opaque = if let Type::ImplTrait(opaque) = &flat { Some(opaque) } else { None };
        let (stand_in, wrapper) = opaque.map_or_else(|| (flat.clone(), None), |it| setting.stand_ins.of(it));
        let ty = setting.explicit(&stand_in);
        let answer = opaque::wrapped((stand_in.clone(), wrapper));
        let output = match opaque.and_then(|opaque| Some((opaque, setting.stand_ins.item(opaque)?))) {
            _ if mentions_any(&ty, &setting.scope.unnamed) || opaque::has_nothing(&ty) => None,
            Some((opaque, item)) => setting.list(written, &ty, &item, opaque),
            None => setting.lent(&ty).or_else(|| setting.value(written, &ty, &answer)),
        };
        let mut output = output.unwrap_or_else(|| setting.no_value(&ty, &answer));
        if let Some(wrapper) = wrapper.filter(|_| output.has_closure) {
            output.deliver = Deliver::Wrap(wrapper);
        }
        Output { written: stand_in, ..output }
    }

    fn of(kind: Kind, stored: Type, text: String) -> Self {
        let written = types::unit();
        let deliver = Deliver::Same;
        let throws = Throws::Panic;
        Output { text, written, kind, stored, has_closure: true, borrowed: None, deliver, throws, layers: 0 }
    }

    /// Whether a value has to have `'static` references where the method returns borrowed ones.
    pub fn needs_leak(&self) -> bool {
        let is_borrow = |ty: &Type| matches!(ty, Type::Reference(_)) && lifetimes::has_any(ty);
        matches!(self.kind, Kind::Plain) && self.borrowed.is_none() && types::any_type(&self.written, &is_borrow)
    }

    pub fn has_values(&self) -> bool {
        !matches!(self.kind, Kind::NoValue(_))
    }
}

impl Setting<'_> {
    /// With a name for each elided lifetime.
    fn explicit(&self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        if let Some(source) = &self.elided {
            lifetimes::each(&mut ty, &mut |it, _| *it = if it.ident == "_" { source.clone() } else { it.clone() });
        }
        ty
    }

    fn is_result(&self, ty: &Type) -> bool {
        self.is_marked_result || types::is_result(ty)
    }

    /// `Result<(), E>` for a `Result<T, E>`, unless the error depends on one of `names`.
    fn errors_of(&self, ty: &Type, names: &[Ident]) -> Option<Type> {
        // In an alias with several parameters, the first may well not be the `Ok` type.
        let last = types::last_segment(ty)?;
        let is_plain = last.ident == "Result" || types::type_arguments(last).count() == 1 || self.is_marked_result;
        let errors = types::with_first_argument(ty, types::unit()).filter(|_| is_plain && self.is_result(ty))?;
        (!mentions_any(&errors, names) && !mentions_any(&errors, &self.scope.unnamed)).then_some(errors)
    }

    fn no_value(&self, ty: &Type, answer: &Type) -> Output {
        let errors = self.errors_of(ty, &[]).filter(|errors| !lifetimes::in_type_arguments(errors));
        let throws = if errors.is_some() { Throws::Error } else { Throws::Panic };
        let stored = errors.map_or_else(|| types::runtime("Infallible", None), |errors| to_static(&errors));
        Output {
            has_closure: false,
            throws,
            layers: 1,
            ..Output::of(Kind::NoValue(answer.clone()), stored, readable(ty))
        }
    }

    /// The first lifetime that the type has from the arguments.
    fn borrow_in(&self, ty: &Type) -> Option<Lifetime> {
        lifetimes::all(ty).into_iter().find(|it| self.arg_lifetimes.contains(it))
    }

    fn list(&self, written: &Type, ty: &Type, item: &Type, opaque: &syn::TypeImplTrait) -> Option<Output> {
        let item = self.explicit(item);
        if is_invariant(&item, &self.scope.all) {
            return None;
        }
        let is_lazy = types::known(ty) == Some(Known::Box);
        let send = types::among(&opaque.bounds, &[Known::Send]).into_iter().filter(|_| is_lazy);
        let borrowed = self.borrow_in(&item).map(|lifetime| {
            let item = lifetimes::keeping(&item, &self.arg_lifetimes);
            let stays_lazy = is_lazy && opaque::may_hold(written, &lifetime);
            let bounds =
                [types::iterator_of(&item)].into_iter().chain(send.clone()).chain([TypeParamBound::Lifetime(lifetime)]);
            let collected = (!stays_lazy).then(|| Box::new(types::runtime("IntoIter", Some(item))));
            Borrowed::Iterator { boxed: types::boxed_object(bounds), collected }
        });
        let promises = [Known::Clone, Known::Debug, Known::Send, Known::Sync];
        let bounds = if is_lazy { Vec::new() } else { types::among(&opaque.bounds, &promises) };
        let deliver = if self.elided.is_some() || lifetimes::has_any(&item) { Deliver::Items } else { Deliver::Same };
        let (item, is_send) = (to_static(&item), send.count() > 0);
        let text = format!("Vec<{}>", readable(&item));
        Some(Output { deliver, borrowed, ..Output::of(Kind::List { item, is_send, bounds }, to_static(ty), text) })
    }

    /// A reference into the mock.
    fn lent(&self, ty: &Type) -> Option<Output> {
        let reference = types::as_reference(ty)?;
        let own = self.lender.as_ref()?;
        if reference.lifetime.as_ref() != Some(own)
            || self.arg_lifetimes.contains(own)
            || is_invariant(&reference.elem, &self.scope.all)
        {
            return None;
        }
        let target = to_static(&reference.elem);
        let is_object = types::as_object(&target).is_some();
        let is_param = types::as_ident(&target).is_some_and(|name| self.scope.maybe_unsized.contains(name));
        // A `CString` lends nothing mutably.
        let is_boxed = is_param || (reference.mutability.is_some() && types::known(&target) == Some(Known::CStr));
        let owned = if is_boxed { types::runtime("Box", Some(target.clone())) } else { types::owned(&target) };
        if reference.mutability.is_none() {
            let text =
                if types::known(&target) == Some(Known::Str) { "&str or String".to_owned() } else { readable(&owned) };
            let stored = types::runtime("Lent", Some(target.clone()));
            return Some(Output { deliver: Deliver::Lend, ..Output::of(Kind::Lend(target), stored, text) });
        }
        let deliver = Deliver::LendMut { target: Box::new(target), is_pointer: is_object || is_boxed };
        let text = readable(&owned);
        let stored = types::runtime("Owned", None);
        (self.is_exclusive && (is_object || !lifetimes::has_any(&reference.elem)))
            .then(|| Output { deliver, ..Output::of(Kind::LendMut(owned), stored, text) })
    }

    fn value(&self, written: &Type, ty: &Type, answer: &Type) -> Option<Output> {
        if matches!(types::peel(ty), Type::Never(_)) {
            let never = types::runtime("Infallible", None);
            let output = Output::of(Kind::NoValue(never.clone()), never, "panic!(..)".to_owned());
            return Some(Output { deliver: Deliver::Never, ..output });
        }
        if types::is_unit(ty) {
            return Some(Output::of(Kind::Unit, types::unit(), "()".to_owned()));
        }
        let stored = to_static(ty);
        let text = readable(&stored);
        let mut output =
            Output { layers: layers(ty).max(may_be_alias(ty).into()), ..Output::of(Kind::Plain, stored, text) };
        if self.is_result(ty) {
            let errors = self.errors_of(ty, &self.scope.keys).filter(|_| mentions_any(ty, &self.scope.keys));
            output.throws = errors.map_or(Throws::Error, |errors| Throws::ErrorForAll(Box::new(to_static(&errors))));
        }
        let borrows = lifetimes::all(ty);
        if !borrows.is_empty() && is_invariant(ty, &self.scope.all) {
            if let Some((deliver, borrowed)) = self.boxed_items(written, ty, answer) {
                return Some(Output { deliver, borrowed, ..output });
            }
            borrows.iter().all(|it| self.arg_lifetimes.contains(it)).then_some(())?;
            output = self.no_value(ty, answer);
        }
        if self.borrow_in(ty).is_some() {
            let borrowed = Some(Borrowed::Value(lifetimes::keeping(ty, &self.arg_lifetimes)));
            output = Output { text: readable(ty), has_closure: true, borrowed, ..output };
        }
        Some(output)
    }

    /// For a boxed iterator whose items can be given a shorter lifetime one by one.
    fn boxed_items(&self, written: &Type, ty: &Type, answer: &Type) -> Option<(Deliver, Option<Borrowed>)> {
        let unwrapped = |ty| inside(ty, &[Known::Result, Known::Option]);
        let is_inside = unwrapped(ty).is_some();
        let object = types::as_object(inside(unwrapped(ty).unwrap_or(ty), &[Known::Box])?)?;
        let item = types::traits(&object.bounds).filter(|it| it.has(ITERATOR)).find_map(|it| it.binding("Item"))?;
        if is_invariant(item, &self.scope.all) {
            return None;
        }
        let mut boxed = unwrapped(answer).unwrap_or(answer).clone();
        let is_borrowing = |lifetime: &Lifetime| {
            opaque::may_hold(written, lifetime) && lifetimes::all(ty).iter().all(|it| self.arg_lifetimes.contains(it))
        };
        let borrowed = self.borrow_in(item).filter(is_borrowing).map(|lifetime| {
            let mut given = ty.clone();
            // The stand-in for an `impl Iterator` is `'static` until it says otherwise.
            if types::has_impl_trait(written) {
                let bounds = &object.bounds;
                boxed = parse_quote!(__m::Box<dyn #bounds + '_>);
                lifetimes::each(&mut boxed, &mut |it, _| *it = lifetimes::lifetime("'_"));
                given =
                    types::with_first_argument(ty, parse_quote!(__m::Box<dyn #bounds + #lifetime>)).unwrap_or(given);
            }
            Borrowed::Iterator { boxed: given, collected: None }
        });
        Some((Deliver::BoxedItems { boxed: Box::new(boxed), is_inside }, borrowed))
    }
}

fn layers(ty: &Type) -> usize {
    let is_wrapper = types::is_result(ty) || matches!(types::known(ty), Some(Known::Option | Known::Poll));
    if is_wrapper { 1 + types::first_argument(ty).map_or(0, layers) } else { 0 }
}

/// Whether it may be an alias of a `Result` or an `Option`.
fn may_be_alias(ty: &Type) -> bool {
    types::last_segment(ty).is_some() && !types::is_known_as(ty, OWNED)
}
