//! The constant description of a mock type, which the macro generates and the runtime reads.

use std::any::{TypeId, type_name};
use std::panic::Location;

/// A location in the user's source code.
pub(crate) type SourceLocation = &'static Location<'static>;

/// The constant facts about one mock type.
pub struct MockInfo {
    /// The mock's name, such as `MockLibrary`.
    pub name: &'static str,
    /// Generated code refers to a member by its index here.
    pub members: &'static [MemberInfo],
    /// Whether the mock has the option `oldest_first`.
    pub is_oldest_first: bool,
    /// Panics at the mock's declaration in the user's file. It is for failures with no caller to
    /// point at, such as in `Drop`.
    pub panic: fn(String) -> !,
    /// The file and the line of that declaration.
    pub declared: (&'static str, u32),
}

/// A method or a function.
pub struct MemberInfo {
    pub name: &'static str,
    /// How messages refer to the member, such as `method 'get' in 'Store'`.
    pub title: &'static str,
    /// The prefix of its set-up methods: `get` for `get_returns`.
    pub stem: &'static str,
    /// The names of its parameters, separated by spaces.
    pub params: &'static str,
    /// The lines that a panic may suggest, each after the label of its `Advice`. One string
    /// compiles faster than a list.
    pub advice: &'static str,
    pub flags: u8,
}

/// A kind of line that a panic message may suggest. In a set-up, `{types}` is replaced by the
/// call's type arguments.
pub(crate) enum Advice {
    /// A set-up that answers every call.
    Add,
    /// A set-up that answers only the calls that it matches.
    Rule,
    Note,
    /// A type parameter of the mock that occurs in the return type, as the `where` option names it.
    Param,
}

/// The flag of a member that returns `()`.
pub const UNIT: u8 = 1;
/// The flag of a member with a default body.
pub const PROVIDED: u8 = 2;
/// The flag of a member that a scope answers: one without `self`, or one that is mocked in place.
pub const STATIC: u8 = 4;
/// The flag of a member marked `#[mock(event)]`.
pub const EVENT: u8 = 8;
/// The flag of a member marked `#[mock(with = f)]`.
pub const WITH: u8 = 16;
/// The flag of a member whose calls need not use up a value: one that lends it as `&mut`, or is
/// async and so can be cancelled.
pub const MAY_KEEP_VALUE: u8 = 32;

impl MemberInfo {
    pub(crate) fn advice(&self, kind: Advice) -> impl Iterator<Item = &'static str> {
        let label = match kind {
            Advice::Add => "add ",
            Advice::Rule => "rule ",
            Advice::Note => "note ",
            Advice::Param => "param ",
        };
        self.advice
            .lines()
            .filter_map(move |line| line.strip_prefix(label))
    }

    pub(crate) fn is(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }
}

/// One type argument of a call of a generic method.
#[derive(Clone, Copy)]
pub struct TypeKey {
    param: usize,
    id: TypeId,
    pub(crate) name: &'static str,
}

impl TypeKey {
    pub fn of<T: ?Sized + 'static>(param: usize) -> Self {
        TypeKey {
            param,
            id: TypeId::of::<T>(),
            name: type_name::<T>(),
        }
    }

    /// For an `impl Trait` argument, whose type has no name.
    pub fn of_val<T: ?Sized + 'static>(param: usize, _: &T) -> Self {
        Self::of::<T>(param)
    }

    /// Whether a set-up for the types `wanted` applies to a call with the types `given`.
    pub(crate) fn covers(wanted: &[TypeKey], given: &[TypeKey]) -> bool {
        let is_given = |wanted: &TypeKey| {
            given
                .iter()
                .any(|key| (key.param, key.id) == (wanted.param, wanted.id))
        };
        wanted.is_empty() || wanted.iter().all(is_given)
    }
}
