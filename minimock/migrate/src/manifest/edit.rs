//! Replaces mockall with minimock in a manifest's dependency tables, and keeps their order and
//! layout.

use std::path::Path;

use similar::{ChangeTag, TextDiff};
use toml_edit::{Array, DocumentMut, InlineTable, Item, Key, Table, TableLike, Value};

use super::dependency::relative_path;
use super::{
    DEPENDENCY_TABLES, DependencySource, MOCKALL, MOCKALL_DOUBLE, Manifest, Needs, features,
    package_of,
};
use crate::source::{BYTE_ORDER_MARK, line_ending};

struct Editor<'a> {
    manifest: &'a Manifest,
    all: &'a [Manifest],
    needs: &'a Needs,
    source: &'a DependencySource,
    /// The key of each optional dependency that was removed.
    removed_optional: Vec<String>,
    has_optional_minimock: bool,
    has_minimock_for_tests: bool,
}

impl Manifest {
    /// `is_kept_anywhere` says that some package still needs mockall, so a workspace keeps its
    /// entry.
    pub fn rewritten(
        &self,
        needs: &Needs,
        source: &DependencySource,
        all: &[Manifest],
        is_kept_anywhere: bool,
    ) -> String {
        let mut document = self.document.clone();
        let mut editor = Editor {
            manifest: self,
            all,
            needs,
            source,
            removed_optional: Vec::new(),
            has_optional_minimock: false,
            has_minimock_for_tests: false,
        };
        if let Some(table) = document
            .get_mut("workspace")
            .and_then(|it| table_mut(it, "dependencies"))
        {
            editor.replace_in(table, Section::Workspace, is_kept_anywhere);
        }
        editor.replace_in_tables_of(document.as_item_mut());
        let targets = document
            .get_mut("target")
            .and_then(Item::as_table_like_mut)
            .into_iter();
        targets
            .flat_map(|targets| targets.iter_mut())
            .for_each(|(_, target)| editor.replace_in_tables_of(target));
        if needs.minimock
            && self.package_name().is_some()
            && !editor.has_minimock_for_tests
            && self.dependencies_on("minimock", all).is_empty()
        {
            let entry = editor.minimock_entry(&Item::None, Section::Package);
            add_dev_dependency(&mut document, "minimock", entry);
        }
        features::rewrite(
            &mut document,
            &editor.removed_optional,
            editor.has_optional_minimock,
            needs,
        );
        if let Some(checkout) = source
            .checkout()
            .filter(|dir| dir.starts_with(self.dir()) && dir != self.dir())
        {
            exclude_from_workspace(&mut document, &relative_path(&checkout, self.dir()));
        }
        let new = document.to_string();
        if new == self.document.to_string() {
            self.file.text.clone()
        } else {
            with_line_endings_of(&self.file.text, &new)
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Workspace,
    Package,
}

impl Editor<'_> {
    fn replace_in_tables_of(&mut self, parent: &mut Item) {
        for name in DEPENDENCY_TABLES {
            if let Some(table) = table_mut(parent, name) {
                self.replace_in(table, Section::Package, self.needs.mockall);
            }
        }
    }

    fn replace_in(&mut self, table: &mut dyn TableLike, section: Section, keeps_mockall: bool) {
        let package = |key: &str, entry: &Item| {
            package_of(
                key,
                self.manifest
                    .inherited(key, entry, self.all)
                    .unwrap_or(entry),
            )
            .to_owned()
        };
        if !table
            .iter()
            .any(|(key, entry)| [MOCKALL, MOCKALL_DOUBLE].contains(&&*package(key, entry)))
        {
            return;
        }
        let mut has_minimock = table.contains_key("minimock");
        let entries = table.iter().filter_map(|(name, entry)| {
            Some((
                table.key(name)?.clone(),
                package(name, entry),
                entry.clone(),
            ))
        });
        let entries: Vec<(Key, String, Item)> = entries.collect();
        table.clear();
        for (key, package, entry) in entries {
            let is_mockall = package == MOCKALL || package == MOCKALL_DOUBLE;
            let is_optional = entry.get("optional").and_then(Item::as_bool) == Some(true);
            let is_kept = !is_mockall || keeps_mockall;
            if is_kept {
                table.entry_format(&key).or_insert(entry.clone());
            } else if is_optional {
                self.removed_optional.push(key.get().to_owned());
            }
            if package != MOCKALL {
                continue;
            }
            let mut added = self.other_crates(section, is_optional);
            if !std::mem::replace(&mut has_minimock, true) {
                added.insert(0, ("minimock", self.minimock_entry(&entry, section)));
            }
            self.has_optional_minimock |= is_optional;
            self.has_minimock_for_tests |= section == Section::Package;
            for (at, (name, value)) in added.into_iter().enumerate() {
                let takes_its_place = at == 0 && !is_kept;
                let (key, entry) =
                    laid_out_like(name, value, takes_its_place.then_some((&key, &entry)));
                table.entry_format(&key).or_insert(entry);
            }
        }
    }

    fn minimock_entry(&self, old: &Item, section: Section) -> Value {
        let mut entry = InlineTable::new();
        if old.get("workspace").is_some() && self.manifest.workspace(self.all).is_some() {
            entry.insert("workspace", true.into());
        } else {
            let (key, value) = self.source.entry(self.manifest.dir());
            entry.insert(key, value.into());
        }
        if section == Section::Package
            && !self.manifest.dependencies_on("tokio", self.all).is_empty()
        {
            entry.insert("features", Array::from_iter(["tokio"]).into());
        }
        if let Some(optional) = old.get("optional").and_then(Item::as_bool) {
            entry.insert("optional", optional.into());
        }
        match entry.get("version") {
            Some(version) if entry.len() == 1 => version.clone(),
            _ => entry.into(),
        }
    }

    /// The crates that mockall re-exported, and that the rewritten sources now name themselves.
    fn other_crates(&self, section: Section, is_optional: bool) -> Vec<(&'static str, Value)> {
        let is_old = |(_, entry): &(&str, &Item)| {
            let version = entry.as_str().or_else(|| entry.get("version")?.as_str());
            version.is_some_and(|version| version.contains("0.11"))
        };
        let predicates = if self
            .manifest
            .dependencies_on(MOCKALL, self.all)
            .iter()
            .any(is_old)
        {
            "2"
        } else {
            "3"
        };
        let crates = [
            ("predicates", predicates, self.needs.predicates),
            ("lazy_static", "1", self.needs.lazy_static),
        ];
        let is_missing = |name| {
            section == Section::Package && self.manifest.dependencies_on(name, self.all).is_empty()
        };
        let entry = |version: &str| match is_optional {
            true => InlineTable::from_iter([
                ("version", Value::from(version)),
                ("optional", true.into()),
            ])
            .into(),
            false => Value::from(version),
        };
        crates
            .into_iter()
            .filter(|(name, _, is_used)| *is_used && is_missing(name))
            .map(|(name, it, _)| (name, entry(it)))
            .collect()
    }
}

fn table_mut<'a>(parent: &'a mut Item, name: &str) -> Option<&'a mut dyn TableLike> {
    parent
        .as_table_like_mut()?
        .get_mut(name)?
        .as_table_like_mut()
}

/// Gives a new entry the form, the position and the comments of the one that it replaces.
fn laid_out_like(name: &str, mut value: Value, old: Option<(&Key, &Item)>) -> (Key, Item) {
    let Some((old_key, old_entry)) = old else {
        return (Key::new(name), value.into());
    };
    let key = Key::new(name)
        .with_leaf_decor(old_key.leaf_decor().clone())
        .with_dotted_decor(old_key.dotted_decor().clone());
    let (Item::Table(old), Value::InlineTable(fields)) = (old_entry, &value) else {
        *value.decor_mut() = old_entry
            .as_value()
            .map(|old| old.decor().clone())
            .unwrap_or_default();
        return (key, value.into());
    };
    // A table keeps its header, or its dotted keys. The first field gets the comments of the old
    // first field.
    let mut table = old.clone();
    table.clear();
    let mut first = old
        .iter()
        .next()
        .and_then(|(name, entry)| old.key(name).zip(Some(entry)));
    for (name, value) in fields {
        let (key, entry) = laid_out_like(name, value.clone().decorated(" ", ""), first.take());
        table.insert_formatted(&key, entry);
    }
    (key, table.into())
}

/// Cargo would take a path dependency inside a workspace's directory for one of its members.
fn exclude_from_workspace(document: &mut DocumentMut, dir: &str) {
    let Some(workspace) = table_mut(document.as_item_mut(), "workspace") else {
        return;
    };
    let excluded = workspace
        .entry("exclude")
        .or_insert_with(|| Array::new().into());
    if let Some(list) = excluded.as_array_mut() {
        if !list
            .iter()
            .filter_map(Value::as_str)
            .any(|it| Path::new(dir).starts_with(it))
        {
            list.push(dir);
        }
    }
}

fn add_dev_dependency(document: &mut DocumentMut, name: &str, value: Value) {
    if let Some(table) = document
        .entry("dev-dependencies")
        .or_insert_with(|| Table::new().into())
        .as_table_like_mut()
    {
        table.insert(name, value.into());
    }
}

/// `toml_edit` writes only `\n`. This gives each unchanged line its old bytes back, and each new
/// line the usual ending.
fn with_line_endings_of(old: &str, new: &str) -> String {
    let mark = if old.starts_with(BYTE_ORDER_MARK) {
        BYTE_ORDER_MARK
    } else {
        ""
    };
    let old_lines: Vec<&str> = old[mark.len()..].split_inclusive('\n').collect();
    let (old_texts, new_texts): (Vec<&str>, Vec<&str>) =
        (old[mark.len()..].lines().collect(), new.lines().collect());
    let (mut text, ending) = (mark.to_owned(), line_ending(old));
    for change in TextDiff::from_slices(&old_texts, &new_texts)
        .iter_all_changes()
        .filter(|it| it.tag() != ChangeTag::Delete)
    {
        if !text.ends_with('\n') && text != mark {
            text += ending;
        }
        text += &change.old_index().map_or_else(
            || format!("{}{ending}", change.value()),
            |at| old_lines[at].to_owned(),
        );
    }
    text
}
