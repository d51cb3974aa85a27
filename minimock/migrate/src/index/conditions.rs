//! The `cfg` conditions around a piece of code, which tell apart declarations that have the same
//! name.

use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Token};

use crate::source::Source;

/// Each option, such as `unix` or `feature="async"`, that has to be on (`true`) or off for the code
/// to be compiled.
#[derive(Clone, Default)]
pub struct Conditions(Vec<(String, bool)>);

impl Conditions {
    /// These conditions, and those of the `cfg` attributes among `attrs`.
    pub fn and(&self, attrs: &[Attribute], source: &Source<'_>) -> Self {
        let mut all = self.clone();
        let predicates = attrs
            .iter()
            .filter(|attr| attr.path().is_ident("cfg"))
            .flat_map(Attribute::parse_args);
        predicates.for_each(|predicate| all.add(&predicate, true, source));
        all
    }

    fn add(&mut self, predicate: &Meta, holds: bool, source: &Source<'_>) {
        let is = |name: &str| predicate.path().is_ident(name);
        match predicate {
            Meta::List(list) if is("not") || is(if holds { "all" } else { "any" }) => {
                let operands =
                    list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
                operands
                    .iter()
                    .flatten()
                    .for_each(|operand| self.add(operand, holds != is("not"), source));
            }
            _ => self.0.push((
                source.text_of(predicate).split_whitespace().collect(),
                holds,
            )),
        }
    }

    /// Whether the two pieces of code are never compiled together.
    pub fn excludes(&self, other: &Conditions) -> bool {
        self.0
            .iter()
            .any(|(option, holds)| other.0.contains(&(option.clone(), !holds)))
    }
}
