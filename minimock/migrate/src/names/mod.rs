//! Resolves names as Rust does: through each target's module tree, `use`, globs and aliases.
//!
//! `tree` follows `mod`, `#[path]` and `include!` from the targets of the manifests, `outline`
//! records what each file declares and imports, and `resolve` looks paths up. Conditions are not
//! evaluated, so a name that has a declaration under each of several `cfg`s stands for all of them.

mod declarations;
mod file_names;
mod mockall;
mod outline;
mod resolve;
mod scopes;
mod tree;

pub use self::declarations::{Function, Impl, Shape, TypeId};
pub use self::file_names::FileNames;
pub use self::mockall::MockallPath;
pub use self::scopes::{MockId, Names, Namespace, ScopeId, Target};
pub use self::tree::resolve_project;
