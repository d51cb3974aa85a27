//! Rewrites the features that name mockall.

use toml_edit::{Array, DocumentMut, Item, Table, Value};

use super::Needs;

/// `removed` holds the keys of the optional dependencies that are gone.
pub(super) fn rewrite(
    document: &mut DocumentMut,
    removed: &[String],
    has_optional_minimock: bool,
    needs: &Needs,
) {
    let mut added = Vec::new();
    if has_optional_minimock {
        added.extend(["minimock", "predicates", "lazy_static"]);
        added.retain(|name| is_new_optional(document, name, needs));
    }
    let mut implicit: Vec<&String> = removed
        .iter()
        .filter(|key| needs.features.contains(key))
        .collect();
    if let Some(features) = document
        .get_mut("features")
        .and_then(Item::as_table_like_mut)
    {
        implicit.retain(|key| !features.contains_key(key));
        let explicit: Vec<String> = features.iter().map(|(name, _)| name.to_owned()).collect();
        let is_feature = |name: &str| {
            explicit
                .iter()
                .chain(implicit.iter().copied())
                .any(|it| it == name)
        };
        for (_, list) in features.iter_mut() {
            if let Some(list) = list.as_array_mut() {
                rewrite_list(list, removed, &added, &is_feature, needs.mockall);
            }
        }
    }
    // The sources test for the feature that Cargo made for an optional dependency, so it has to
    // stay.
    for key in implicit {
        let list = Array::from_iter(added.iter().map(|name| format!("dep:{name}")));
        document
            .entry("features")
            .or_insert_with(|| Table::new().into())[key.as_str()] = list.into();
    }
}

fn is_new_optional(document: &DocumentMut, name: &str, needs: &Needs) -> bool {
    let is_optional = || {
        document
            .get("dependencies")?
            .get(name)?
            .get("optional")?
            .as_bool()
    };
    name == "minimock" || ((needs.predicates || needs.lazy_static) && is_optional() == Some(true))
}

fn rewrite_list(
    list: &mut Array,
    removed: &[String],
    added: &[&str],
    is_feature: &dyn Fn(&str) -> bool,
    keeps_mockall: bool,
) {
    let mut has_minimock = list
        .iter()
        .filter_map(Value::as_str)
        .any(|entry| entry.ends_with("minimock"));
    let old: Vec<Value> = list.iter().cloned().collect();
    list.clear();
    for value in old {
        let entry = value.as_str().unwrap_or_default();
        let key = entry
            .trim_start_matches("dep:")
            .split(['/', '?'])
            .next()
            .unwrap_or_default();
        let is_mockall = removed.iter().any(|it| it == key) || key == super::MOCKALL;
        if !is_mockall || is_feature(entry) || keeps_mockall {
            list.push_formatted(value.clone());
        }
        if is_mockall
            && !is_feature(entry)
            && !entry.contains('?')
            && !std::mem::replace(&mut has_minimock, true)
        {
            for (at, name) in added.iter().enumerate() {
                let new = Value::from(if entry == key {
                    (*name).to_owned()
                } else {
                    format!("dep:{name}")
                });
                if at == 0 && !keeps_mockall {
                    let decor = value.decor();
                    list.push_formatted(new.decorated(
                        decor.prefix().cloned().unwrap_or_default(),
                        decor.suffix().cloned().unwrap_or_default(),
                    ));
                } else {
                    list.push(new);
                }
            }
        }
    }
}
