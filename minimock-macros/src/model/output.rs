//! What a method returns: what set-ups take, what is stored, and how that becomes the answer.

use syn::{GenericArgument, Ident, Lifetime, PathArguments, Type, TypeParamBound};

use super::args::Simple;
use super::lifetimes::{self, fully_static, is_invariant};
use super::opaque::{self, Wrapper};
use super::scope::Scope;
use crate::tokens::{any_ident, mentions_any, text};
use crate::types::{self, inside, is_result, peel};

pub struct Output {
    /// What a value set-up takes, as a message names it.
    pub text: String,
    /// The return type, with a concrete type for each `impl Trait`.
    pub written: Type,
    pub kind: Kind,
    /// What the runtime hands back from a value set-up.
    pub stored: Type,
    /// What a stored closure returns, if there can be one.
    pub closure: Option<Type>,
    /// Whether that borrows from the arguments, and so differs from `stored`.
    pub borrows_args: bool,
    pub deliver: Deliver,
    pub throws: Throws,
    /// How many layers of `Result`, `Option` or `Poll` may have to come off to repeat a value.
    pub layers: usize,
    /// What an `impl Iterator` promises that a list has only if its items do.
    pub item_bounds: Vec<TypeParamBound>,
}

pub enum Kind {
    Unit,
    /// Set-ups take the stored type itself.
    Plain,
    /// `&T`: they take a `Borrow<T>`.
    Lend(Type),
    /// `&mut T`: they take this owned type.
    LendMut(Type),
    /// `impl Iterator`: they take an `IntoIterator` of this item.
    List {
        item: Type,
        is_send: bool,
    },
    /// No value can be given. What is stored is an error or nothing, and the type is the answer's.
    NoValue(Type),
}

/// The last step from what was stored, or what a closure returned, to the answer.
pub enum Deliver {
    Same,
    Never,
    Lend,
    LendMut {
        through_pointer: bool,
    },
    /// Shortens the lifetime of an iterator's items.
    Items,
    /// The same for this boxed iterator, which may be inside a `Result` or an `Option`.
    BoxedItems {
        boxed: Box<Type>,
        is_inside: bool,
    },
    Pin,
    Arc,
    AsRef,
}

pub enum Throws {
    Panic,
    /// As a value of the stored type.
    Error,
    /// As a value of this `Result<(), E>`, whatever the method's type arguments are.
    ErrorForAll(Box<Type>),
}

/// What surrounds the return type.
pub struct Setting<'a> {
    /// The lifetime for which the mock can lend something, and whether it can do so mutably.
    pub lender: Option<Lifetime>,
    pub is_exclusive: bool,
    /// What an elided lifetime in the return type stands for.
    pub elided: Option<Lifetime>,
    /// The lifetimes of the arguments that a closure may return a borrow of.
    pub arg_lifetimes: Vec<Lifetime>,
    pub scope: &'a Scope,
    pub own: (&'a str, &'a Type),
    pub is_marked_result: bool,
}

fn layers(ty: &Type) -> usize {
    let wrapper =
        types::last_segment(ty).filter(|last| is_result(ty) || types::is_one_of(&last.ident, &["Option", "Poll"]));
    wrapper.map_or(0, |last| 1 + types::first_type_argument(last).map_or(0, layers))
}

/// Whether it may be an alias of a `Result` or an `Option`.
fn may_be_alias(ty: &Type) -> bool {
    let known = ["String", "Vec", "Box", "Arc", "Rc", "HashMap", "BTreeMap", "Duration"];
    types::last_segment(ty)
        .is_some_and(|last| !types::is_one_of(&last.ident, types::PRIMITIVES) && !types::is_one_of(&last.ident, &known))
}

/// Whether it is a boxed iterator whose items may be given a shorter lifetime one by one.
fn is_boxed_iterator(ty: &Type, params: &[Ident]) -> bool {
    let Some(Type::TraitObject(object)) = inside(ty, &["Box"]).map(peel) else { return false };
    let item = types::find_trait(&object.bounds, types::ITERATORS).and_then(|(_, last)| types::binding(last, "Item"));
    item.is_some_and(|item| !is_invariant(item, params))
}

impl Output {
    /// `written` has been resolved, and is the output of the future if there is one.
    pub fn new(written: &Type, setting: &Setting) -> Self {
        let flat = opaque::replace_nested(written, setting.own);
        let (stand_in, wrapper) = match &flat {
            Type::ImplTrait(it) => opaque::stand_in(it, setting.own),
            other => (other.clone(), None),
        };
        let mut ty = stand_in.clone();
        if let Some(source) = &setting.elided {
            lifetimes::each(&mut ty, &mut |it, _| *it = if it.ident == "_" { source.clone() } else { it.clone() });
        }
        let answer = || opaque::wrapped((stand_in.clone(), wrapper));
        let mut output = if mentions_any(&ty, &setting.scope.unnamed) {
            Self::no_value(&ty, answer(), setting)
        } else if let Some(item) = if let Type::ImplTrait(it) = &flat { opaque::item(it) } else { None } {
            Self::list(&ty, &item, setting).unwrap_or_else(|| Self::no_value(&ty, answer(), setting))
        } else {
            Self::lent(&ty, setting).unwrap_or_else(|| Self::value(&ty, answer, setting))
        };
        if output.closure.is_some() {
            output.deliver = match wrapper {
                None => output.deliver,
                Some(Wrapper::Pin) => Deliver::Pin,
                Some(Wrapper::Arc) => Deliver::Arc,
                Some(Wrapper::AsRef) => Deliver::AsRef,
            };
        }
        if let Type::ImplTrait(it) = &flat {
            output.item_bounds =
                types::to_bounds(&types::among(&types::traits(&it.bounds), &["Clone", "Debug", "Send", "Sync"]));
        }
        Output { written: stand_in, ..output }
    }

    fn of(kind: Kind, stored: Type, text: String) -> Self {
        let (closure, deliver, throws) = (Some(stored.clone()), Deliver::Same, Throws::Panic);
        Output {
            text: text.replace("__m::", ""),
            written: types::unit(),
            kind,
            stored,
            closure,
            borrows_args: false,
            deliver,
            throws,
            layers: 0,
            item_bounds: Vec::new(),
        }
    }

    /// The type that set-ups name.
    fn name(ty: &Type, setting: &Setting, is_sized: bool) -> Type {
        if setting.elided.is_some() { fully_static(ty, &setting.scope.all, is_sized) } else { lifetimes::to_static(ty) }
    }

    /// `Result<(), E>` for a `Result<T, E>`, unless the error depends on one of `names`.
    fn errors_of(ty: &Type, names: &[Ident], setting: &Setting) -> Option<Type> {
        let mut errors = peel(ty).clone();
        // In an alias with several parameters, the first may well not be the `Ok` type.
        let is_plain = |last: &syn::PathSegment| last.ident == "Result" || types::type_arguments(last).len() == 1;
        types::last_segment(ty).filter(|last| is_plain(last) || setting.is_marked_result)?;
        let Type::Path(path) = &mut errors else { return None };
        let PathArguments::AngleBracketed(args) = &mut path.path.segments.last_mut()?.arguments else { return None };
        *args.args.iter_mut().find(|arg| matches!(arg, GenericArgument::Type(_)))? =
            GenericArgument::Type(types::unit());
        let is_usable = (setting.is_marked_result || is_result(ty))
            && !mentions_any(&errors, names)
            && !mentions_any(&errors, &setting.scope.unnamed);
        is_usable.then_some(errors)
    }

    fn no_value(ty: &Type, answer: Type, setting: &Setting) -> Self {
        let errors = Self::errors_of(ty, &[], setting)
            .filter(|errors| types::last_segment(errors).is_some_and(|last| !lifetimes::in_type_arguments(last)));
        let throws = if errors.is_some() { Throws::Error } else { Throws::Panic };
        let stored =
            errors.map_or_else(|| types::runtime("Infallible", None), |errors| Self::name(&errors, setting, true));
        Output { closure: None, throws, layers: 1, ..Self::of(Kind::NoValue(answer), stored, text(ty)) }
    }

    fn list(ty: &Type, item: &Type, setting: &Setting) -> Option<Self> {
        let is_send = any_ident(ty, &|name| name == "Send");
        let kind = Kind::List { item: Self::name(item, setting, true), is_send };
        let output =
            Self::of(kind, Self::name(ty, setting, true), format!("Vec<{}>", text(&lifetimes::to_static(item))));
        let may_borrow = setting.elided.is_some() || lifetimes::has_any(item);
        (!is_invariant(item, &setting.scope.all))
            .then_some(Output { deliver: if may_borrow { Deliver::Items } else { Deliver::Same }, ..output })
    }

    /// A reference into the mock.
    fn lent(ty: &Type, setting: &Setting) -> Option<Self> {
        let (Type::Reference(reference), Some(own)) = (peel(ty), &setting.lender) else {
            return None;
        };
        if reference.lifetime.as_ref() != Some(own)
            || setting.arg_lifetimes.contains(own)
            || is_invariant(&reference.elem, &setting.scope.all)
        {
            return None;
        }
        let written = lifetimes::to_static(&reference.elem);
        let target = types::ungroup(&written);
        let is_object = matches!(peel(target), Type::TraitObject(_));
        let is_boxed = types::as_ident(target).is_some_and(|name| setting.scope.maybe_unsized.contains(name));
        let owned = if is_boxed { types::runtime("Box", Some(target.clone())) } else { types::owned(target) };
        if reference.mutability.is_none() {
            let text = if text(target) == "str" { "&str or String".to_owned() } else { text(&owned) };
            let target = if is_object { target.clone() } else { Self::name(target, setting, false) };
            let output = Self::of(Kind::Lend(target.clone()), types::runtime("Lent", Some(target)), text);
            return Some(Output { deliver: Deliver::Lend, ..output });
        }
        let deliver = Deliver::LendMut { through_pointer: text(&owned) != text(target) };
        let output =
            Output { deliver, ..Self::of(Kind::LendMut(owned.clone()), types::runtime("Owned", None), text(&owned)) };
        (setting.is_exclusive && (is_object || !lifetimes::has_any(&reference.elem))).then_some(output)
    }

    fn value(ty: &Type, answer: impl Fn() -> Type, setting: &Setting) -> Self {
        match peel(ty) {
            Type::Never(_) => {
                let never = types::runtime("Infallible", None);
                return Output {
                    deliver: Deliver::Never,
                    ..Self::of(Kind::NoValue(never.clone()), never, "panic!(..)".to_owned())
                };
            }
            _ if types::is_unit(ty) => return Self::of(Kind::Unit, types::unit(), "()".to_owned()),
            _ => {}
        }
        let (mut from_args, mut from_elsewhere) = (Vec::new(), Vec::new());
        for lifetime in lifetimes::all(ty) {
            if setting.arg_lifetimes.contains(&lifetime) { &mut from_args } else { &mut from_elsewhere }.push(lifetime);
        }
        let mut output = Self::of(Kind::Plain, Self::name(ty, setting, true), text(&lifetimes::to_static(ty)));
        output.layers = layers(ty).max(usize::from(may_be_alias(ty)));
        if setting.is_marked_result || is_result(ty) {
            let errors =
                Self::errors_of(ty, &setting.scope.keys, setting).filter(|_| mentions_any(ty, &setting.scope.keys));
            output.throws = errors
                .map_or(Throws::Error, |errors| Throws::ErrorForAll(Box::new(Self::name(&errors, setting, true))));
        }
        let borrows = !from_args.is_empty() || !from_elsewhere.is_empty();
        if borrows && is_invariant(ty, &setting.scope.all) {
            let inner = inside(ty, &["Result", "Option"]);
            if is_boxed_iterator(inner.unwrap_or(ty), &setting.scope.all) {
                let answer = answer();
                let boxed = Box::new(inside(&answer, &["Result", "Option"]).unwrap_or(&answer).clone());
                return Output { deliver: Deliver::BoxedItems { boxed, is_inside: inner.is_some() }, ..output };
            }
            output = Self::no_value(ty, answer(), setting);
            if !from_elsewhere.is_empty() {
                return output;
            }
        }
        if !from_args.is_empty() {
            let mut closure = ty.clone();
            lifetimes::each(&mut closure, &mut |it, _| {
                *it = if from_args.contains(it) { it.clone() } else { lifetimes::lifetime("'static") }
            });
            output.text = text(ty);
            (output.closure, output.borrows_args) = (Some(closure), true);
        }
        output
    }

    /// Whether a value has to have `'static` references where the method returns borrowed ones.
    pub fn needs_leak(&self) -> bool {
        matches!(self.kind, Kind::Plain) && self.text.contains("&'static") && lifetimes::has_any(&self.written)
    }

    /// Whether it is `()`, a `bool` or an integer.
    pub fn is_primitive(&self) -> bool {
        types::is_unit(&self.written) || Simple::of(&self.written).is_some_and(|it| !matches!(it, Simple::Str))
    }

    pub fn has_values(&self) -> bool {
        !matches!(self.kind, Kind::NoValue(_))
    }
}
