//! Adds the `impl` blocks that the user listed, in `mocks!` or in an option, to a mock's hierarchy.

use syn::{GenericParam, Path, TraitItem};

use super::inherited::visit_block;
use super::pending_impl::{PendingImpl, block_for};
use super::resolve::{OrQuery, SupertraitResolver};
use super::source::{AssocConstraints, ImplKind, ImplSource};
use crate::known;
use crate::parse::{ListedImpl, Members, TypeBinding};
use crate::text::text;
use crate::types::{self, Substitution, lifetimes};

impl SupertraitResolver<'_> {
    pub(super) fn add_listed_impls(&mut self, blocks: &[ListedImpl], origin: usize) {
        for mut block in blocks.iter().cloned() {
            let is_listed_already = block
                .path
                .as_ref()
                .is_some_and(|path| block_for(&self.blocks, path).is_some());
            if origin > 0 && block.pointer.is_none() && is_listed_already {
                continue;
            }
            self.rename_lifetimes(&mut block, origin);
            let types = take_types_of_known_trait(&mut block);
            let fixed = AssocConstraints {
                types,
                ..AssocConstraints::default()
            };
            self.blocks.push(PendingImpl {
                block,
                origin,
                children: Vec::new(),
                fixed,
                source: None,
            });
        }
    }

    /// Gives each lifetime of the block a name that is unique in the mock, and reports type
    /// parameters that the mock lacks.
    fn rename_lifetimes(&mut self, block: &mut ListedImpl, origin: usize) {
        let mut renaming = Substitution::default();
        for param in &block.generics.params {
            match (param, types::param_name(param)) {
                (GenericParam::Lifetime(own), _)
                    if !self
                        .generics
                        .lifetimes()
                        .any(|it| it.lifetime == own.lifetime) =>
                {
                    renaming.put_lifetime(&own.lifetime, self.fresh_lifetime());
                }
                (_, Some(name))
                    if origin == 0 && !types::param_names(&self.generics.params).contains(name) =>
                {
                    let message = format!(
                        "declare this parameter on the mock, as in `{}<{name}>;`",
                        self.header.name
                    );
                    self.diagnostics.error(name, message);
                }
                _ => {}
            }
        }
        visit_block(block, &mut renaming);
        if let Some(pointer) = &mut block.pointer {
            lifetimes::each(pointer, &mut |it, _| {
                if it.ident == "_" {
                    *it = self.fresh_lifetime();
                }
            });
        }
    }

    pub(super) fn add_listed_sources(&mut self) -> OrQuery {
        // Adding one trait may append more blocks, from that trait's own options.
        let mut at = 0;
        while let Some(PendingImpl {
            block,
            origin,
            fixed,
            ..
        }) = self.blocks.get(at)
        {
            let (block, origin, fixed) = (block.clone(), *origin, fixed.clone());
            self.blocks[at].source = match block.pointer {
                Some(_) => self.add_pointer_sources(block, origin, fixed)?,
                None => self.add_listed_source(block, origin, fixed)?,
            };
            at += 1;
        }
        for PendingImpl {
            children,
            fixed,
            source,
            ..
        } in std::mem::take(&mut self.blocks)
        {
            let Some(source) = source else { continue };
            self.hierarchy.sources[source].fixed.merge(fixed);
            for child in children {
                self.hierarchy.sources[child].parents.push(source);
            }
        }
        Ok(())
    }

    /// Implements a trait and its supertraits for a pointer to the mock, even if the mock itself
    /// has them too.
    fn add_pointer_sources(
        &mut self,
        block: ListedImpl,
        origin: usize,
        fixed: AssocConstraints,
    ) -> OrQuery<Option<usize>> {
        let (pointer, start) = (block.pointer.clone(), self.hierarchy.sources.len());
        let seen_for_mock = std::mem::take(&mut self.seen);
        let source = self.add_listed_source(block, origin, fixed)?;
        self.seen = seen_for_mock;
        for added in &mut self.hierarchy.sources[start..] {
            added.target.pointer.clone_from(&pointer);
            added.target.unmocked.clear();
        }
        Ok(source)
    }

    fn add_listed_source(
        &mut self,
        block: ListedImpl,
        origin: usize,
        fixed: AssocConstraints,
    ) -> OrQuery<Option<usize>> {
        let ListedImpl {
            attrs,
            is_unsafe,
            generics,
            path,
            members,
            ..
        } = block;
        let fixed = path
            .as_ref()
            .map_or(fixed.clone(), |path| fixed.with_bound(path));
        if let Some(members) = members {
            let owner = path
                .as_ref()
                .and_then(|path| path.segments.last())
                .map_or(&self.header.name, |last| &last.ident);
            let impl_kind = path.as_ref().map_or(ImplKind::Inherent, |path| {
                ImplKind::Trait(types::without_bindings(path))
            });
            let mut source = ImplSource::new(impl_kind, owner, &attrs, &generics, members);
            let origin = &self.hierarchy.sources[origin];
            source.target.is_unsafe = is_unsafe;
            source.target.is_declared_by_user = true;
            source.target.imports.clone_from(&origin.target.imports);
            source.is_json = origin.is_json;
            source.fixed = fixed;
            self.hierarchy.sources.push(source);
            return Ok(Some(self.hierarchy.sources.len() - 1));
        }
        let Some(path) = path else { return Ok(None) };
        self.hierarchy.sources[0]
            .predicates
            .extend(types::as_predicates(&generics));
        if let Some(source) = self.add_foreign_trait(&path, &fixed)? {
            return Ok(Some(source));
        }
        if !self.resolve_trait(&path, origin, &fixed, true)? {
            let name = text(&path);
            let advice = match known::suggested_path(&path) {
                Some(full) => format!("if it is `{full}`, start the path at that crate"),
                None => format!("list its members, as in `impl {name} {{ fn ..; }}`"),
            };
            self.diagnostics.error(
                &path,
                format!("`{name}` does not carry `#[mock]`: {advice}"),
            );
        }
        Ok(None)
    }
}

/// If the block has only associated types of a well-known trait, removes and returns them. The
/// trait's methods are then found as they are for `impl Trait;`.
fn take_types_of_known_trait(block: &mut ListedImpl) -> Vec<TypeBinding> {
    let has_only_known_types = |members: &mut Members| {
        let declared = block
            .path
            .iter()
            .flat_map(declared_types)
            .collect::<Vec<_>>();
        members.functions.is_empty()
            && members.consts.is_empty()
            && !members.types.is_empty()
            && members
                .types
                .iter()
                .all(|assoc| declared.contains(&assoc.ident))
    };
    let types = block
        .members
        .take_if(has_only_known_types)
        .into_iter()
        .flat_map(|members| members.types);
    types
        .filter_map(|it| {
            Some(TypeBinding {
                ty: it.default?.1,
                name: it.ident,
                generics: it.generics,
            })
        })
        .collect()
}

fn declared_types(path: &Path) -> Vec<syn::Ident> {
    let traits = known::foreign_trait(path)
        .into_iter()
        .chain(known::std_traits(path).into_iter().map(|(_, item)| item));
    let members = traits.flat_map(|item| item.items);
    members
        .filter_map(|member| {
            if let TraitItem::Type(assoc) = member {
                Some(assoc.ident)
            } else {
                None
            }
        })
        .collect()
}
