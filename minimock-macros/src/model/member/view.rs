//! The concrete types that closures see for a generic argument with a well-known bound.

use syn::{Type, TypeParamBound};

use super::arg::ArgView;
use super::generics::TypeParamInfo;
use crate::known::{BUILT_IN, ITERATOR, KnownName, SEND};
use crate::tokens::ident;
use crate::types::{self, TraitRef, find_trait, lifetimes};

/// The properties of a method that affect how its arguments are converted.
pub struct ArgContext {
    /// Whether the original arguments may have to be passed on to a default body or a real object.
    pub has_fallback: bool,
    /// Whether a future that may have to be `Send` holds the arguments.
    pub is_lazy: bool,
    /// Whether the real body follows the dispatch, and needs each argument as it was given.
    pub is_in_place: bool,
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
        use KnownName::{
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
        let callable: &[KnownName] = if self.is_owned {
            &[KnownName::Fn, KnownName::FnMut, KnownName::FnOnce]
        } else if self.is_writable {
            &[KnownName::Fn, KnownName::FnMut]
        } else {
            &[KnownName::Fn]
        };
        let mut bounds = vec![find_trait(&self.generic.bounds, callable)?.to_bound()];
        if self.is_owned {
            bounds.extend(types::among(
                &self.generic.bounds,
                &[KnownName::Send, KnownName::Sync],
            ));
        }
        bounds.push(outlives(self.is_owned && self.generic.is_static()));
        Some((ArgView::Callback, types::boxed_object(bounds)))
    }

    fn iterator(&self) -> MaybeView {
        if !self.is_writable {
            return None;
        }
        // `into_iter` consumes its receiver, so it cannot be called through a reference.
        let item = self
            .traits()
            .filter(|named| {
                named.has(ITERATOR) && (self.is_owned || !named.is(&[KnownName::IntoIterator]))
            })
            .find_map(|named| named.binding("Item"))?;
        Some((
            ArgView::Iterator,
            types::boxed_object([types::iterator_of(item), outlives(false)]),
        ))
    }

    fn converted(&self, cx: &ArgContext) -> MaybeView {
        if !self.is_owned {
            return None;
        }
        let target = find_trait(&self.generic.bounds, &[KnownName::Into])?.argument()?;
        // An early conversion replaces the argument, so its result may be passed on or held across
        // an `.await`.
        let meets_bounds = self.traits().filter(|named| !named.is_marker()).count() == 1;
        let is_send = types::as_ident(target).is_some() && types::is_known_as(target, SEND);
        let early = !cx.is_in_place
            && (!cx.has_fallback || (meets_bounds && is_send))
            && (!cx.is_lazy || is_send);
        Some((ArgView::Into { early }, target.clone()))
    }

    fn borrowed(&self) -> MaybeView {
        self.traits().find_map(|named| {
            let (method, is_mutable) = match named.known? {
                KnownName::AsRef => ("as_ref", false),
                KnownName::Borrow if named.last.ident == "Borrow" => ("borrow", false),
                KnownName::AsMut if self.is_writable => ("as_mut", true),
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
        use KnownName::{BufRead, Debug, Display, Read, Write};

        let usable: &[KnownName] = if self.is_writable {
            &[Read, BufRead, Write, Display, Debug]
        } else {
            &[Display, Debug]
        };
        let named = usable.iter().find_map(|known| {
            self.traits()
                .find(|it| it.is(&[*known]) && it.last.arguments.is_none())
        })?;
        Some(as_object(named, !named.is(&[Display, Debug]), false))
    }
}

fn as_object(named: TraitRef<'_>, is_mutable: bool, of_referent: bool) -> (ArgView, Type) {
    let view = ArgView::Object {
        is_mutable,
        of_referent,
        is_display: named.is(&[KnownName::Display]),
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
