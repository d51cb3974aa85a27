//! The items of mockall and mockall_double.

use super::scopes::Namespace;

/// Something that mockall or mockall_double exports.
#[derive(Clone, PartialEq, Debug)]
pub enum MockallPath {
    Crate,
    Automock,
    Mock,
    Concretize,
    Double,
    Sequence,
    TimesRange,
    LazyStatic,
    /// `Predicate`, or one of its extension traits.
    PredicateTrait(String),
    /// The module `predicate`, or the item with this path in it.
    Predicate(Vec<String>),
    /// A module that mockall generates beside a mock, or the context type in it.
    Generated,
    Unknown,
}

const PREDICATE_FUNCTIONS: [&str; 11] = [
    "always", "eq", "function", "ge", "gt", "in_hash", "in_iter", "le", "lt", "ne", "never",
];

/// The modules in `predicate`, with their functions.
const PREDICATE_MODULES: [(&str, &[&str]); 3] = [
    ("float", &["is_close"]),
    (
        "path",
        &[
            "eq_file",
            "exists",
            "is_dir",
            "is_file",
            "is_symlink",
            "missing",
        ],
    ),
    (
        "str",
        &[
            "contains",
            "diff",
            "ends_with",
            "is_empty",
            "is_match",
            "starts_with",
        ],
    ),
];

impl MockallPath {
    /// `path` starts with the name of a package.
    pub(super) fn of(path: &[String]) -> Option<Self> {
        let (package, rest) = path.split_first()?;
        if package != "mockall" && package != "mockall_double" {
            return None;
        }
        Some(
            rest.iter()
                .fold(MockallPath::Crate, |parent, name| parent.child(name)),
        )
    }

    pub(super) fn child(&self, name: &str) -> MockallPath {
        match (self, name) {
            (MockallPath::Crate, "automock") => MockallPath::Automock,
            (MockallPath::Crate, "mock") => MockallPath::Mock,
            (MockallPath::Crate, "concretize") => MockallPath::Concretize,
            (MockallPath::Crate, "double") => MockallPath::Double,
            (MockallPath::Crate, "Sequence") => MockallPath::Sequence,
            (MockallPath::Crate, "TimesRange") => MockallPath::TimesRange,
            (MockallPath::Crate, "lazy_static") => MockallPath::LazyStatic,
            (MockallPath::Crate, "predicate") => MockallPath::Predicate(Vec::new()),
            (MockallPath::Crate, _) if name.starts_with("Predicate") => {
                MockallPath::PredicateTrait(name.to_owned())
            }
            (MockallPath::Predicate(path), _) => {
                MockallPath::Predicate([&path[..], &[name.to_owned()]].concat())
            }
            _ => MockallPath::Unknown,
        }
    }

    /// Whether a glob of this module imports the name.
    pub(super) fn exports(&self, name: &str) -> bool {
        match self.child(name) {
            MockallPath::Unknown => false,
            MockallPath::Predicate(path) => {
                path.is_empty() || is_predicate_function(&path) || is_predicate_module(&path)
            }
            _ => true,
        }
    }

    pub fn is_predicate_function(&self) -> bool {
        matches!(self, MockallPath::Predicate(path) if is_predicate_function(path))
    }

    pub(super) fn is_in(&self, namespace: Namespace) -> bool {
        match self {
            MockallPath::Automock
            | MockallPath::Mock
            | MockallPath::Concretize
            | MockallPath::Double
            | MockallPath::LazyStatic => namespace == Namespace::Macro,
            MockallPath::Unknown => true,
            _ if self.is_predicate_function() => namespace == Namespace::Value,
            _ => namespace == Namespace::Type,
        }
    }
}

fn is_predicate_function(path: &[String]) -> bool {
    match path {
        [name] => PREDICATE_FUNCTIONS.contains(&name.as_str()),
        [module, name] => PREDICATE_MODULES
            .iter()
            .any(|(known, functions)| known == module && functions.contains(&name.as_str())),
        _ => false,
    }
}

fn is_predicate_module(path: &[String]) -> bool {
    PREDICATE_MODULES
        .iter()
        .any(|(module, _)| path == [*module])
}
