//! All that a mock has to implement, and what has to be asked to find it.

use syn::{Ident, Lifetime, Path};

use super::source::Source;
use crate::known::Known;
use crate::parse::{ItemOptions, Trait};

/// A trait with `#[mock]`, as the macro that it left behind tells of it.
pub struct Carried {
    pub id: Ident,
    pub options: ItemOptions,
    pub item: Trait,
}

/// A trait that may carry `#[mock]`. Only the compiler can tell.
pub struct Question {
    pub path: Path,
    /// A module in which the path is to be sought too.
    pub imports: Option<Path>,
}

#[derive(Default)]
pub struct Lineage {
    /// The item itself comes first.
    pub sources: Vec<Source>,
    /// The lifetimes of the traits, which the mock itself does not have.
    pub lifetimes: Vec<Lifetime>,
    /// The supertraits from std that have no members to set up.
    pub demanded: Vec<Known>,
    /// Whether a trait was met that may rule out `dyn`.
    pub may_lack_dyn: bool,
}

impl Lineage {
    /// The source itself, then those of its supertraits at any depth.
    pub fn ancestors(&self, source: usize) -> Vec<usize> {
        let (mut all, mut next) = (vec![source], 0);
        while let Some(&at) = all.get(next) {
            let new: Vec<usize> = self.sources[at].parents.iter().copied().filter(|it| !all.contains(it)).collect();
            all.extend(new);
            next += 1;
        }
        all
    }
}
