//! Matches the `impl` blocks that the user listed to the supertraits that they implement.

use syn::{Path, Type};

use super::source::AssocConstraints;
use crate::known;
use crate::parse::ListedImpl;
use crate::types::{self, lifetimes};

/// An `impl` block from `mocks!` or from an option, before it has become an `ImplSource`.
pub(super) struct PendingImpl {
    pub block: ListedImpl,
    /// The index of the source whose options contain it.
    pub origin: usize,
    /// The indices of the sources that have it as a supertrait.
    pub children: Vec<usize>,
    /// What those subtraits' bounds say about its associated items.
    pub fixed: AssocConstraints,
    pub source: Option<usize>,
}

/// The index of the block that declares the members of the trait `wanted`.
pub(super) fn block_for(blocks: &[PendingImpl], wanted: &Path) -> Option<usize> {
    blocks.iter().position(|PendingImpl { block, .. }| {
        let has_members =
            |path: &Path| block.members.is_some() || known::foreign_trait(path).is_some();
        block.pointer.is_none()
            && block
                .path
                .as_ref()
                .is_some_and(|path| is_same_trait(path, wanted) && has_members(path))
    })
}

/// Whether an `impl` block appears to be for the trait in a bound. The block may leave out the
/// generic arguments.
fn is_same_trait(block: &Path, bound: &Path) -> bool {
    let name = |path: &Path| path.segments.last().map(|last| last.ident.clone());
    let types = |path: &Path| -> Vec<Type> {
        path.segments
            .iter()
            .flat_map(types::type_arguments)
            .map(|ty| lifetimes::to_static(types::strip_parens(ty)))
            .collect()
    };
    let is_same_place = match (known::module_of(block), known::module_of(bound)) {
        (Some(a), Some(b)) if known::foreign_trait(bound).is_none() && a == b => true,
        (Some(_), Some(_)) => {
            block.segments[0] == bound.segments[0] && !known::is_rooted_in_std(bound)
        }
        _ => true,
    };
    name(block) == name(bound)
        && is_same_place
        && (types(block).is_empty() || types(block) == types(bound))
}
