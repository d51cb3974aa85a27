//! The concrete types that closures see for a generic argument with a well-known bound.

use syn::{Ident, Path, Type, TypeParamBound};

use super::convert::Conversion;
use super::generics::Generic;
use crate::known::{BUILT_IN, ITERATOR, Known, SEND};
use crate::tokens::ident;
use crate::types::{self, Named, find_trait, lifetimes};

/// How the argument becomes what closures get.
pub enum View {
    Same,
    Placeholder,
    /// Through a method of `AsRef`, `AsMut` or `Borrow`.
    Borrowed {
        path: Path,
        method: Ident,
        is_mutable: bool,
    },
    /// `early` says that predicates and the history see it converted too.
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
}

/// What surrounds the arguments.
pub struct Setting {
    /// Whether the arguments may have to go on, as they are, to a default body or a real object.
    pub has_detour: bool,
    /// Whether they are held by a future that may have to be `Send`.
    pub is_lazy: bool,
    pub is_plain: bool,
    pub is_json: bool,
}

/// An argument that is a type parameter or a reference to one.
pub(super) struct Viewed<'a> {
    pub generic: &'a Generic,
    pub is_owned: bool,
    /// Whether it is owned or behind `&mut`.
    pub is_writable: bool,
}

type Found = Option<(View, Type)>;

impl Viewed<'_> {
    /// The first well-known bound that can be used.
    pub fn view(&self, erase: bool, setting: &Setting) -> Found {
        let erased = if erase { self.erased(setting) } else { None };
        if erased.is_some() || setting.is_plain {
            return erased;
        }
        self.callback()
            .or_else(|| self.iterator())
            .or_else(|| self.converted(setting))
            .or_else(|| self.borrowed())
            .or_else(|| self.object())
    }

    fn traits(&self) -> impl Iterator<Item = Named<'_>> {
        types::traits(&self.generic.bounds)
    }

    fn erased(&self, setting: &Setting) -> Found {
        use Known::{AsMut, AsRef, Borrow, Copy, Display, Fn, FnMut, FnOnce, Into, Read, ToString, Write};
        let has_view = |named: &Named<'_>| {
            named.has(ITERATOR)
                || named.is(&[Fn, FnMut, FnOnce, Into, AsRef, AsMut, Borrow, Read, Write, Display, ToString, Copy])
        };
        let named = self.traits().find(|named| !named.has(BUILT_IN) && (setting.is_plain || !has_view(named)))?;
        Some(as_object(named, self.is_writable && !self.is_owned, true))
    }

    fn callback(&self) -> Found {
        let callable =
            &[Known::Fn, Known::FnMut, Known::FnOnce][..1 + usize::from(self.is_writable) + usize::from(self.is_owned)];
        let mut bounds = vec![find_trait(&self.generic.bounds, callable)?.to_bound()];
        if self.is_owned {
            bounds.extend(types::among(&self.generic.bounds, &[Known::Send, Known::Sync]));
        }
        bounds.push(outlives(self.is_owned && self.generic.is_static()));
        Some((View::Callback, types::boxed_object(bounds)))
    }

    fn iterator(&self) -> Found {
        let can_iterate =
            |named: &Named<'_>| named.has(ITERATOR) && (self.is_owned || !named.is(&[Known::IntoIterator]));
        let item =
            self.traits().filter(can_iterate).find_map(|named| named.binding("Item")).filter(|_| self.is_writable)?;
        Some((View::Iterator, types::boxed_object([types::iterator_of(item), outlives(false)])))
    }

    fn converted(&self, setting: &Setting) -> Found {
        let target = find_trait(&self.generic.bounds, &[Known::Into]).filter(|_| self.is_owned)?.argument()?;
        // The converted value goes on in the argument's place, and may be held across an `.await`.
        let meets_bounds = self.traits().filter(|named| !named.is_marker()).count() == 1;
        let is_send = types::as_ident(target).is_some() && types::is_known_as(target, SEND);
        let early = (!setting.has_detour || (meets_bounds && is_send)) && (!setting.is_lazy || is_send);
        Some((View::Into { early }, target.clone()))
    }

    fn borrowed(&self) -> Found {
        self.traits().find_map(|named| {
            let (method, is_mutable) = match named.known? {
                Known::AsRef => ("as_ref", false),
                Known::Borrow if named.last.ident == "Borrow" => ("borrow", false),
                Known::AsMut if self.is_writable => ("as_mut", true),
                _ => return None,
            };
            let view = View::Borrowed { path: named.bound.path.clone(), method: ident(method), is_mutable };
            Some((view, types::reference(named.argument()?.clone(), is_mutable)))
        })
    }

    fn object(&self) -> Found {
        let usable = &[Known::Read, Known::BufRead, Known::Write, Known::Display, Known::Debug]
            [if self.is_writable { 0 } else { 3 }..];
        let named =
            usable.iter().find_map(|known| self.traits().find(|it| it.is(&[*known]) && it.last.arguments.is_none()))?;
        Some(as_object(named, !named.is(&[Known::Display, Known::Debug]), false))
    }
}

fn as_object(named: Named<'_>, is_mutable: bool, of_referent: bool) -> (View, Type) {
    let view = View::Object { is_mutable, of_referent, is_display: named.is(&[Known::Display]) };
    (view, types::reference(types::object([named.to_bound()]), is_mutable))
}

fn outlives(is_static: bool) -> TypeParamBound {
    TypeParamBound::Lifetime(lifetimes::lifetime(if is_static { "'static" } else { "'_" }))
}
