//! `impl` blocks, and the supertraits that they stand for.

use syn::{Path, Type};

use super::source::Fixed;
use crate::known;
use crate::parse::Block;
use crate::types::{self, lifetimes};

/// An `impl` block, in `mocks!` or as an option.
pub(super) struct Listed {
    pub block: Block,
    /// The source in whose options it stands.
    pub origin: usize,
    /// The subtraits that it serves, and what they say of it.
    pub children: Vec<usize>,
    pub fixed: Fixed,
    pub source: Option<usize>,
}

/// The place of the block that says what the members of this trait are.
pub(super) fn block_for(blocks: &[Listed], wanted: &Path) -> Option<usize> {
    blocks.iter().position(|Listed { block, .. }| {
        let has_members = |path: &Path| block.members.is_some() || known::foreign_trait(path).is_some();
        block.path.as_ref().is_some_and(|path| is_same_trait(path, wanted) && has_members(path))
    })
}

/// Whether the path of an `impl` block seems to name the trait of a bound. It may leave out the arguments.
fn is_same_trait(block: &Path, bound: &Path) -> bool {
    let name = |path: &Path| path.segments.last().map(|last| last.ident.clone());
    let types = |path: &Path| -> Vec<Type> {
        path.segments.iter().flat_map(types::type_arguments).map(|ty| lifetimes::to_static(types::peel(ty))).collect()
    };
    let is_same_place = match (known::module_of(block), known::module_of(bound)) {
        (Some(a), Some(b)) if known::foreign_trait(bound).is_none() && a == b => true,
        (Some(_), Some(_)) => block.segments[0] == bound.segments[0] && !known::is_rooted_in_std(bound),
        _ => true,
    };
    name(block) == name(bound) && is_same_place && (types(block).is_empty() || types(block) == types(bound))
}
