//! Decides what can be mocked in place, and what it is called.

use syn::ext::IdentExt;
use syn::{Ident, Path, Type};

use crate::known::{KnownName, is_rooted_in_std, is_std_type};
use crate::parse::{Diagnostics, InPlace, InPlaceKind, ItemOptions};
use crate::text::camel_case;
use crate::tokens::{ident_at, mentions};
use crate::types;

/// What an item that is mocked in place has instead of a mock type.
#[derive(Debug)]
pub struct InPlaceHeader {
    /// What `Self` is.
    pub real_type: Option<Type>,
    /// The functions that open a strict scope, and a spy's scope. A lone function has no spy.
    pub mock: Ident,
    pub spy: Option<Ident>,
    /// How messages refer to the mock, such as `Client::mock`.
    pub title: String,
    /// The start of the names of its config and its call counts.
    pub prefix: String,
}

impl InPlaceHeader {
    pub(super) fn new(
        item: &InPlace,
        options: &ItemOptions,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        report_other_options(options, diagnostics);
        let name = item.name.unraw().to_string();
        let given = options.name.as_ref().map(|it| it.unraw().to_string());
        if let InPlaceKind::Function(_) = item.kind {
            let stem = given.unwrap_or(name);
            let title = format!("mock_{stem}");
            // `Fn` keeps the config of `fn clock` apart from that of `trait Clock`.
            let prefix = format!("{}FnMock", camel_case(&stem));
            return InPlaceHeader {
                real_type: None,
                mock: ident_at(&title, &item.name),
                spy: None,
                title,
                prefix,
            };
        }
        let constructor = |kind: &str| {
            let is_taken = item
                .members
                .functions
                .iter()
                .any(|function| function.name() == kind);
            let text = match &given {
                Some(given) => format!("{kind}_{given}"),
                None if is_taken => format!("{kind}_mock"),
                None => kind.to_owned(),
            };
            ident_at(&text, &item.name)
        };
        let real_type = match &item.kind {
            InPlaceKind::Impl { ty, .. } => Some(types::strip_parens(ty).clone()),
            InPlaceKind::Function(_) | InPlaceKind::Module => None,
        };
        InPlaceHeader {
            real_type,
            mock: constructor("mock"),
            spy: Some(constructor("spy")),
            title: format!("{name}::{}", constructor("mock")),
            prefix: format!(
                "{}{}Mock",
                camel_case(&name),
                camel_case(given.as_deref().unwrap_or_default())
            ),
        }
    }
}

fn report_other_options(options: &ItemOptions, diagnostics: &mut Diagnostics) {
    let mut others: Vec<&dyn quote::ToTokens> = Vec::new();
    for name in options
        .spy
        .iter()
        .chain(&options.loose)
        .chain(&options.manual)
    {
        others.push(name);
    }
    for block in &options.impls {
        others.push(&block.path);
    }
    for predicate in &options.predicates {
        others.push(predicate);
    }
    for option in others {
        diagnostics.error(
            option,
            "this option is for a separate mock type, and a mock in place has none: remove it",
        );
    }
}

/// Whether a scope can be found from inside the item. If not, it stays real.
pub fn can_be_mocked_in_place(item: &InPlace) -> bool {
    let InPlaceKind::Impl { ty, of_trait } = &item.kind else {
        return true;
    };
    let Some(path) = types::as_path(ty) else {
        return false;
    };
    // A scope is identified by a `TypeId`.
    let is_static = |name: &Ident| {
        let bounds = types::bounds_of(&item.generics, name);
        bounds.iter().any(types::is_static_bound)
            || types::find_trait(&bounds, &[KnownName::Any]).is_some()
    };
    if !item
        .generics
        .type_params()
        .all(|param| is_static(&param.ident))
    {
        return false;
    }
    // The functions `mock` and `spy` need an inherent `impl` of the same type.
    let params = types::param_names(&item.generics.params);
    of_trait.is_none()
        || (is_local(path)
            && !params.contains(&path.segments[0].ident)
            && params.iter().all(|param| mentions(path, param)))
}

/// Whether the path can be taken to name a type of this crate.
fn is_local(path: &Path) -> bool {
    let first = &path.segments[0].ident;
    match path.segments.len() {
        _ if path.leading_colon.is_some() || is_rooted_in_std(path) => false,
        1 => !is_std_type(first),
        _ => ["crate", "$crate", "self", "super"]
            .iter()
            .any(|root| first == root),
    }
}
