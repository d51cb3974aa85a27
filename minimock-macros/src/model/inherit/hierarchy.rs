//! The traits that a mock implements, and the queries that are needed to find them.

use syn::{Ident, Lifetime, Path};

use super::source::ImplSource;
use crate::known::KnownName;
use crate::parse::{ItemOptions, Trait};

/// A trait with `#[mock]`, as its exported macro describes it.
#[derive(Debug)]
pub struct ExportedTrait {
    pub id: Ident,
    pub options: ItemOptions,
    pub item: Trait,
}

/// A request to the compiler to find out whether a trait has `#[mock]`.
#[derive(Debug)]
pub struct TraitQuery {
    pub path: Path,
    /// A module to search for the trait, in addition to the current one.
    pub imports: Option<Path>,
}

#[derive(Debug, Default)]
pub struct TraitHierarchy {
    /// One entry for each `impl` block to generate. The mocked item itself comes first.
    pub sources: Vec<ImplSource>,
    /// The lifetimes of the traits, which the mock itself does not have.
    pub lifetimes: Vec<Lifetime>,
    /// The supertraits from std that have no members to set up, such as `Display`.
    pub std_supertraits: Vec<KnownName>,
    /// Whether any of the traits may not be dyn-compatible.
    pub may_lack_dyn: bool,
}

impl TraitHierarchy {
    /// The index `source`, followed by the indices of its supertraits at any depth.
    pub fn ancestors(&self, source: usize) -> Vec<usize> {
        let (mut all, mut next) = (vec![source], 0);
        while let Some(&at) = all.get(next) {
            let new: Vec<usize> = self.sources[at]
                .parents
                .iter()
                .copied()
                .filter(|it| !all.contains(it))
                .collect();
            all.extend(new);
            next += 1;
        }
        all
    }
}
