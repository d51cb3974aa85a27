//! The concrete types that closures see for a generic argument with a well-known bound.

use syn::{Ident, Path, Type, TypeParamBound};

use super::convert::Conversion;
use super::generics::TypeParamInfo;
use crate::known::{BUILT_IN, ITERATOR, Known, SEND};
use crate::tokens::ident;
use crate::types::{self, TraitRef, find_trait, lifetimes};

/// How an argument is converted to the value that closures get.
pub enum ArgView {
    Same,
    Placeholder,
    /// Through a method of `AsRef`, `AsMut` or `Borrow`.
    Borrowed {
        path: Path,
        method: Ident,
        is_mutable: bool,
    },
    /// Through `Into`. If `early` is set it is converted first, so predicates and the history see
    /// the result too.
    Into {
        early: bool,
    },
    Iterator,
    Callback,
    /// A reference to the argument, or to what it refers to, as a trait object.
    Object {
        is_mutable: bool,
        of_referent: bool,
        is_display: bool,
    },
    Json(Conversion),
    Elements(super::Elements),
}

/// The properties of a method that affect how its arguments are converted.
pub struct ArgContext {
    /// Whether the original arguments may have to be passed on to a default body or a real object.
    pub has_fallback: bool,
    /// Whether a future that may have to be `Send` holds the arguments.
    pub is_lazy: bool,
    pub is_plain: bool,
    pub is_json: bool,
}

/// An argument that is a type parameter or a reference to one.
pub(super) struct GenericArg<'a> {
    pub generic: &'a TypeParamInfo,
    pub is_owned: bool,
    /// Whether it is owned or behind `&mut`.
    pub is_writable: bool,
}

type MaybeView = Option<(ArgView, Type)>;

impl GenericArg<'_> {
    /// The view for the first well-known bound that can be used.
    pub fn view(&self, erase: bool, cx: &ArgContext) -> MaybeView {
        let erased = if erase { self.erased(cx) } else { None };
        if erased.is_some() || cx.is_plain {
            return erased;
        }
        self.callback()
            .or_else(|| self.iterator())
            .or_else(|| self.converted(cx))
            .or_else(|| self.borrowed())
            .or_else(|| self.object())
    }

    fn traits(&self) -> impl Iterator<Item = TraitRef<'_>> {
        types::traits(&self.generic.bounds)
    }

    fn erased(&self, cx: &ArgContext) -> MaybeView {
        use Known::{
            AsMut, AsRef, Borrow, Copy, Display, Fn, FnMut, FnOnce, Into, Read, ToString, Write,
        };
        let has_view = |named: &TraitRef<'_>| {
            named.has(ITERATOR)
                || named.is(&[
                    Fn, FnMut, FnOnce, Into, AsRef, AsMut, Borrow, Read, Write, Display, ToString,
                    Copy,
                ])
        };
        let named = self
            .traits()
            .find(|named| !named.has(BUILT_IN) && (cx.is_plain || !has_view(named)))?;
        Some(as_object(named, self.is_writable && !self.is_owned, true))
    }

    fn callback(&self) -> MaybeView {
        let callable = &[Known::Fn, Known::FnMut, Known::FnOnce]
            [..1 + usize::from(self.is_writable) + usize::from(self.is_owned)];
        let mut bounds = vec![find_trait(&self.generic.bounds, callable)?.to_bound()];
        if self.is_owned {
            bounds.extend(types::among(
                &self.generic.bounds,
                &[Known::Send, Known::Sync],
            ));
        }
        bounds.push(outlives(self.is_owned && self.generic.is_static()));
        Some((ArgView::Callback, types::boxed_object(bounds)))
    }

    fn iterator(&self) -> MaybeView {
        let can_iterate = |named: &TraitRef<'_>| {
            named.has(ITERATOR) && (self.is_owned || !named.is(&[Known::IntoIterator]))
        };
        let item = self
            .traits()
            .filter(can_iterate)
            .find_map(|named| named.binding("Item"))
            .filter(|_| self.is_writable)?;
        Some((
            ArgView::Iterator,
            types::boxed_object([types::iterator_of(item), outlives(false)]),
        ))
    }

    fn converted(&self, cx: &ArgContext) -> MaybeView {
        let target = find_trait(&self.generic.bounds, &[Known::Into])
            .filter(|_| self.is_owned)?
            .argument()?;
        // An early conversion replaces the argument, so its result may be passed on or held across
        // an `.await`.
        let meets_bounds = self.traits().filter(|named| !named.is_marker()).count() == 1;
        let is_send = types::as_ident(target).is_some() && types::is_known_as(target, SEND);
        let early = (!cx.has_fallback || (meets_bounds && is_send)) && (!cx.is_lazy || is_send);
        Some((ArgView::Into { early }, target.clone()))
    }

    fn borrowed(&self) -> MaybeView {
        self.traits().find_map(|named| {
            let (method, is_mutable) = match named.known? {
                Known::AsRef => ("as_ref", false),
                Known::Borrow if named.last.ident == "Borrow" => ("borrow", false),
                Known::AsMut if self.is_writable => ("as_mut", true),
                _ => return None,
            };
            let view = ArgView::Borrowed {
                path: named.bound.path.clone(),
                method: ident(method),
                is_mutable,
            };
            Some((
                view,
                types::reference(named.argument()?.clone(), is_mutable),
            ))
        })
    }

    fn object(&self) -> MaybeView {
        let usable = &[
            Known::Read,
            Known::BufRead,
            Known::Write,
            Known::Display,
            Known::Debug,
        ][if self.is_writable { 0 } else { 3 }..];
        let named = usable.iter().find_map(|known| {
            self.traits()
                .find(|it| it.is(&[*known]) && it.last.arguments.is_none())
        })?;
        Some(as_object(
            named,
            !named.is(&[Known::Display, Known::Debug]),
            false,
        ))
    }
}

fn as_object(named: TraitRef<'_>, is_mutable: bool, of_referent: bool) -> (ArgView, Type) {
    let view = ArgView::Object {
        is_mutable,
        of_referent,
        is_display: named.is(&[Known::Display]),
    };
    (
        view,
        types::reference(types::object([named.to_bound()]), is_mutable),
    )
}

fn outlives(is_static: bool) -> TypeParamBound {
    TypeParamBound::Lifetime(lifetimes::lifetime(if is_static {
        "'static"
    } else {
        "'_"
    }))
}
