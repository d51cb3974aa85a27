//! What the macro tells the runtime about a mock.

use std::any::{TypeId, type_name};

use crate::setup::Config;

/// The constant facts about one mock type.
pub struct Shape {
    /// The mock's name, such as `MockLibrary`.
    pub name: &'static str,
    /// Generated code refers to a member by its index here.
    pub members: &'static [Member],
    /// Panics from a line in the user's file, for failures that have no caller to point at.
    pub raise: fn(String) -> !,
}

/// A method or function: its name, how a message refers to it (`method 'get' in 'Store'`), the
/// lines of advice for a miss, and its flags.
pub struct Member(pub &'static str, pub &'static str, pub &'static str, pub u8);

/// The flag of a member that returns `()`.
pub const UNIT: u8 = 1;
/// The flag of a member with a default body.
pub const PROVIDED: u8 = 2;
/// The flag of a member without `self`.
pub const STATIC: u8 = 4;
/// The flag of a member marked `#[mock(event)]`.
pub const EVENT: u8 = 8;

impl Member {
    pub(crate) fn name(&self) -> &'static str {
        self.0
    }

    pub(crate) fn title(&self) -> &'static str {
        self.1
    }

    pub(crate) fn advice(&self) -> &'static str {
        self.2
    }

    pub(crate) fn is(&self, flag: u8) -> bool {
        self.3 & flag != 0
    }
}

/// Implemented by each generated config. It has no lifetimes, so it also stands for its mock.
pub trait Mocked: 'static {
    /// The generated struct of counts.
    type Calls;
    const SHAPE: &'static Shape;

    fn wrap(config: Config) -> Self;
    fn calls(counts: &[usize]) -> Self::Calls;
}

/// The counts as an array, which a pattern takes apart in less code than indexing does. Those at the
/// end may be missing, and are zero.
pub fn counts<const N: usize>(counts: &[usize]) -> [usize; N] {
    let mut all = [0; N];
    all[..counts.len()].copy_from_slice(counts);
    all
}

/// Names a type that is declared where no path reaches it. `'a` is for its hidden lifetimes.
pub trait Exports<'a, const N: usize> {
    type Type: ?Sized;
}

/// Says how a spy keeps its real object, which depends on supertraits that are found later.
pub trait Storage {
    type Of<Real>;
}

/// `<fn(&'static ()) -> T as Output>::Type` is `T` with `'static` for each hidden lifetime.
pub trait Output {
    type Type;
}

impl<T> Output for fn(&'static ()) -> T {
    type Type = T;
}

/// As [`Output`], for any lifetime and for a type that may be unsized.
pub trait Pointee {
    type Type: ?Sized;
}

impl<A, T: ?Sized> Pointee for fn(A) -> *const T {
    type Type = T;
}

/// The concrete type of one of a generic method's parameters.
#[derive(Clone, Copy)]
pub struct TypeKey {
    param: usize,
    id: TypeId,
    pub(crate) name: &'static str,
}

impl TypeKey {
    pub fn of<T: ?Sized + 'static>(param: usize) -> Self {
        let (id, name) = (TypeId::of::<T>(), type_name::<T>());
        TypeKey { param, id, name }
    }

    /// For an `impl Trait` argument, whose type has no name.
    pub fn of_val<T: ?Sized + 'static>(param: usize, _: &T) -> Self {
        Self::of::<T>(param)
    }

    /// Whether a set-up for the types `wanted` serves a call with the types `given`.
    pub(crate) fn covers(wanted: &[TypeKey], given: &[TypeKey]) -> bool {
        let is_given = |w: &TypeKey| given.iter().any(|g| (g.param, g.id) == (w.param, w.id));
        wanted.iter().all(is_given)
    }
}
