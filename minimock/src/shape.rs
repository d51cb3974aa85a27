//! What the macro tells the runtime about a mock.

use std::any::{TypeId, type_name};
use std::panic::Location;

/// A place in the user's source.
pub(crate) type Line = &'static Location<'static>;

/// The constant facts about one mock type.
pub struct Shape {
    /// The mock's name, such as `MockLibrary`.
    pub name: &'static str,
    /// Generated code refers to a member by its index here.
    pub members: &'static [Member],
    /// Panics from a line in the user's file, for failures that have no caller to point at.
    pub panic: fn(String) -> !,
}

/// A method or a function.
pub struct Member {
    pub name: &'static str,
    /// How a message refers to it: `method 'get' in 'Store'`.
    pub title: &'static str,
    /// What the names of its set-ups start with.
    pub stem: &'static str,
    pub params: &'static [&'static str],
    pub advice: &'static [Advice],
    pub flags: u8,
}

/// What a message may suggest. In a set-up, `{types}` stands for the call's type arguments.
pub enum Advice {
    /// A set-up that answers every call.
    Add(&'static str),
    /// A set-up that answers only the calls that it matches.
    Rule(&'static str),
    Note(&'static str),
    /// A parameter of the mock that the return type depends on, as the `where` option names it.
    Param(&'static str),
}

/// The flag of a member that returns `()`.
pub const UNIT: u8 = 1;
/// The flag of a member with a default body.
pub const PROVIDED: u8 = 2;
/// The flag of a member without `self`.
pub const STATIC: u8 = 4;
/// The flag of a member marked `#[mock(event)]`.
pub const EVENT: u8 = 8;

impl Member {
    pub(crate) fn is(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }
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
        TypeKey { param, id: TypeId::of::<T>(), name: type_name::<T>() }
    }

    /// For an `impl Trait` argument, whose type has no name.
    pub fn of_val<T: ?Sized + 'static>(param: usize, _: &T) -> Self {
        Self::of::<T>(param)
    }

    /// Whether a set-up for the types `wanted` serves a call with the types `given`.
    pub(crate) fn covers(wanted: &[TypeKey], given: &[TypeKey]) -> bool {
        let is_given = |wanted: &TypeKey| given.iter().any(|key| (key.param, key.id) == (wanted.param, wanted.id));
        wanted.is_empty() || wanted.iter().all(is_given)
    }
}
