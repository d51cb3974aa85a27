//! Describes a method's return type: what set-ups take, what the runtime stores, and how that
//! becomes the return value.

use syn::{Type, TypeParamBound};

use super::convert::Conversion;
use super::opaque::{self, BoxWrapper};
use super::self_return::SelfReturn;
use crate::types::lifetimes::{self};
use crate::types::{self};

/// Unless a field says otherwise, its type has `'static` in place of each written lifetime.
#[derive(Debug)]
pub struct Output {
    /// The type that a value set-up takes, for messages.
    pub text: String,
    /// The return type with its original lifetimes, and with a stand-in for each `impl Trait`.
    pub declared: Type,
    pub kind: ReturnKind,
    /// The type that the runtime returns for a value set-up.
    pub stored: Type,
    pub has_closure: bool,
    /// What closures return, if they can borrow from the arguments.
    pub borrowed: Option<BorrowedOutput>,
    pub return_conversion: ReturnConversion,
    pub throws: Throws,
    /// How many nested `Result`, `Option` or `Poll` types are stored variant by variant, so that
    /// their contents can repeat.
    pub layers: usize,
    /// How the JSON or text that set-ups give is converted to the type parameter that the method
    /// returns.
    pub conversion: Option<Conversion>,
    /// Whether the return type contains an `impl Trait`.
    pub is_opaque: bool,
    /// Whether one concrete type can hold both a set-up's answer and that of a default body or a
    /// real object.
    pub allows_fallback: bool,
    /// Present if the method can return the mock that was called.
    pub self_return: Option<SelfReturn>,
    /// Present if the method can return borrows of values that the mock owns.
    pub owned: Option<Box<OwnedShape>>,
    pub guessed_stand_ins: Vec<opaque::GuessedStandIn>,
}

#[derive(Debug)]
pub enum ReturnKind {
    Unit,
    /// Set-ups take the stored type itself.
    Value,
    /// `&T`: set-ups take any `Borrow<T>`.
    Ref(Type),
    /// `&mut T`: set-ups take this owned type.
    MutRef(Type),
    /// `impl Iterator`: set-ups take an `IntoIterator` of `item`. `bounds` are the promised traits,
    /// such as `Clone`, that the iterator implements only if its items do.
    List {
        item: Type,
        is_send: bool,
        bounds: Vec<TypeParamBound>,
    },
    /// No value can be set up, so only an error or a panic is stored. Holds the return type.
    NoValue(Type),
}

/// A closure's return type that has the lifetimes of the arguments.
#[derive(Clone, Debug)]
pub enum BorrowedOutput {
    /// What the closure of `m_call` returns.
    Value(Type),
    /// `boxed` is what the closure of `m_call_boxed` returns. It is collected into a `collected` if
    /// the method's iterator is not allowed to borrow.
    Iterator {
        boxed: Type,
        collected: Option<Box<Type>>,
    },
}

/// The last step from a stored value, or a closure's result, to the method's return value.
#[derive(Debug)]
pub enum ReturnConversion {
    Same,
    Never,
    Ref,
    /// `is_pointer` says that the owned value is a `Box` of the target. Otherwise a reference to it
    /// coerces to the target.
    MutRef {
        target: Box<Type>,
        is_pointer: bool,
    },
    /// Shortens the lifetime of an iterator's items.
    Items,
    /// Like `Items`, for a boxed iterator. `is_inside` says that it is inside a `Result` or an
    /// `Option`.
    BoxedItems {
        boxed: Box<Type>,
        is_inside: bool,
    },
    Wrap(BoxWrapper),
    /// Shortens the lifetime of the `dyn Trait` in a `&mut dyn Trait`, which is inside an `Option`
    /// or a `Result`.
    ObjectLifetime,
}

/// A reference into `self` inside one or more of `Option`, `Result` and `Vec`.
#[derive(Debug)]
pub struct OwnedShape {
    /// The containers, outermost first.
    pub containers: Vec<Type>,
    /// The output that the method would have if it returned the bare reference.
    pub reference: Output,
    /// The type that a set-up gives for each reference.
    pub owned: Type,
}

/// What `m_throws` does.
#[derive(Debug)]
pub enum Throws {
    Panic,
    /// Returns an `Err`, which is stored as a value of the return type.
    Error,
    /// Returns an `Err` for any type arguments of the method. It is stored as this `Result<(), E>`.
    ErrorForAll(Box<Type>),
}

impl Output {
    pub(super) fn of(kind: ReturnKind, stored: Type, text: String) -> Self {
        Output {
            text,
            declared: types::unit(),
            kind,
            stored,
            has_closure: true,
            borrowed: None,
            return_conversion: ReturnConversion::Same,
            throws: Throws::Panic,
            layers: 0,
            conversion: None,
            is_opaque: false,
            allows_fallback: true,
            self_return: None,
            owned: None,
            guessed_stand_ins: Vec::new(),
        }
    }

    /// Whether a set-up's value needs `'static` references where the method returns borrowed ones.
    pub fn needs_leak(&self) -> bool {
        let is_borrow = |ty: &Type| matches!(ty, Type::Reference(_)) && lifetimes::has_any(ty);
        matches!(self.kind, ReturnKind::Value)
            && self.borrowed.is_none()
            && types::any_type(&self.declared, &is_borrow)
    }

    /// Whether a `'static` value is returned as a type of the user's that has a shorter lifetime.
    pub fn assumes_covariance(&self) -> bool {
        self.has_values() && has_unknown_variance(&self.declared)
    }

    pub fn never_returns(&self) -> bool {
        matches!(types::strip_parens(&self.declared), Type::Never(_))
            || types::last_segment(&self.declared).is_some_and(|it| it.ident == "Infallible")
    }

    /// Whether it is written as `Result<(), E>`, `io::Result<()>` or `fmt::Result`.
    pub fn is_result_of_unit(&self) -> bool {
        let is_of_fmt = types::as_path(&self.stored)
            .and_then(crate::known::module_of)
            .is_some_and(|it| it == "fmt");
        self.may_be_result_of_unit() && (types::first_argument(&self.stored).is_some() || is_of_fmt)
    }

    /// Also true for an alias without type arguments, which the macro cannot look into.
    pub fn may_be_result_of_unit(&self) -> bool {
        let is_unit =
            |ty: &Type| matches!(types::strip_parens(ty), Type::Tuple(it) if it.elems.is_empty());
        matches!(self.kind, ReturnKind::Value)
            && !matches!(self.throws, Throws::Panic)
            && self.conversion.is_none()
            && types::first_argument(&self.stored).is_none_or(is_unit)
    }

    pub fn has_values(&self) -> bool {
        !matches!(self.kind, ReturnKind::NoValue(_))
    }
}

/// Whether it contains a type of the user's that has a lifetime.
pub(super) fn has_unknown_variance(ty: &Type) -> bool {
    types::any_type(ty, &|ty| {
        types::as_path(ty).is_some() && types::known(ty).is_none() && lifetimes::has_any(ty)
    })
}
