//! One mock that the project declares.

use super::declaration::Library;
use super::signature::Signature;
use crate::names::{MockId, ScopeId};
use crate::project::FileId;

pub struct Mock {
    /// `MockStore`, or `mock_clock` for a module.
    pub name: String,
    /// The name of the config that minimock generates for it.
    pub config: String,
    pub methods: Vec<Signature>,
    /// The traits that it implements, and their supertraits.
    pub traits: Vec<String>,
    pub supertraits: Vec<String>,
    pub library: Library,
    pub is_private: bool,
    /// Whether a `macro_rules!` declares it, so that its real scope is not known.
    pub is_in_macro: bool,
    pub scope: ScopeId,
    pub file: FileId,
    /// The byte at which its declaration starts.
    pub start: usize,
}

/// One declaration of a mock's method. A name has several if they are under different `cfg`s.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MethodId {
    pub mock: MockId,
    /// An index into [`Mock::methods`].
    pub index: usize,
}

impl Mock {
    pub fn method(&self, name: &str) -> Option<&Signature> {
        self.methods.iter().find(|method| method.name == name)
    }

    /// The name of one of minimock's own methods, which gets a suffix if the mock has a member of
    /// that name.
    pub fn builtin(&self, name: &str) -> String {
        match self.method(name) {
            Some(method) if method.is_inherent || name == "config" => format!("{name}_mock"),
            _ => name.to_owned(),
        }
    }
}
