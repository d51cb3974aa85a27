//! Finds the calls that create mocks and contexts, and the other functions of a mock's type.

use syn::{Expr, ExprCall, ExprPath};

use super::facts::{Constructor, ConstructorKind};
use super::scanner::Scanner;
use crate::index::{Receiver, Ty};
use crate::names::{MockId, Namespace, Target};
use crate::source::bytes_of;
use crate::source::syntax::{as_call, last_name, segments};

/// The types through which a test can still set expectations on the mock inside.
const POINTERS: [&str; 3] = ["Box", "Arc", "Rc"];

impl Scanner<'_> {
    pub(super) fn as_constructor(&self, function: &ExprPath) -> Option<(MockId, ConstructorKind)> {
        let name = last_name(&function.path);
        let context = name.strip_suffix("_context");
        if name != "new" && name != "default" && context.is_none() {
            return None;
        }
        let owner = self.owner_of(function);
        let Ty::Mock(mocks) = &owner else { return None };
        if name != "default" && self.index.function_of(&owner, &name).is_some() {
            return None;
        }
        mocks.iter().find_map(|id| {
            let mock = &self.index.mocks[*id];
            let kind = match context {
                _ if mock.method(&name).is_some() => return None,
                Some(function) if mock.method(function)?.receiver == Receiver::None => {
                    ConstructorKind::Context(function.to_owned())
                }
                Some(_) => return None,
                None if name == "new" => ConstructorKind::New,
                None => ConstructorKind::Default,
            };
            Some((*id, kind))
        })
    }

    pub(super) fn add_function_path(&mut self, function: &ExprPath, call: Option<&ExprCall>) {
        let Some(last) = function.path.segments.last() else {
            return;
        };
        let start = bytes_of(function).start;
        if let Some((mock, kind)) = self.as_constructor(function) {
            let name = bytes_of(&last.ident);
            let names_the_mock = self
                .source
                .words_in(&(start..name.start))
                .any(|word| word == "Self" || word.starts_with("Mock"));
            let parentheses = call.map(|call| call.paren_token.span.join().byte_range());
            self.facts.constructors.push(Constructor {
                mock,
                kind,
                name,
                parentheses,
                start,
                may_be_real: !names_the_mock,
            });
        } else if let (true, Ty::Mock(mocks)) =
            (function.path.segments.len() > 1, self.owner_of(function))
        {
            self.check_function_of_mock(function, mocks[0]);
        } else if function.path.segments.len() == 1
            && self
                .names
                .resolve(&function.path, Namespace::Value)
                .contains(&Target::ContextFunction)
        {
            self.problem(
                start,
                "minimock has no such function: write the mocked module's \
                `statics(|c| ..).on_all_threads_unlocked()`",
            );
        }
    }

    /// The index of the constructor that `value` is a call of. Those in `value` start at the index
    /// `first`.
    pub(super) fn constructor_in(&self, value: &Expr, first: usize) -> Option<usize> {
        let (path, args) = as_call(value)?;
        match (&segments(path)[..], &args[..]) {
            ([.., pointer, new], [inner]) if new == "new" && POINTERS.contains(&&pointer[..]) => {
                self.constructor_in(inner, first)
            }
            _ if self.facts.constructors.get(first)?.start == bytes_of(value).start => Some(first),
            _ => None,
        }
    }
}
