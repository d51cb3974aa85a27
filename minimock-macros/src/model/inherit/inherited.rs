//! Rewrites a supertrait's signatures so that they are valid in the subtrait's module and use its
//! generic parameters.

use quote::format_ident;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, GenericArgument, Generics, Ident, Path, TraitBound, WherePredicate, parse_quote};

use super::exports::ExportedTypes;
use crate::known;
use crate::parse::{ItemOptions, ListedImpl, Trait};
use crate::tokens::mentions;
use crate::types::{self, Rebase, Substitution, lifetimes};

/// A supertrait, with its options and exports.
pub(super) struct InheritedTrait {
    pub item: Trait,
    pub options: ItemOptions,
    pub exports: Option<ExportedTypes>,
    /// The bounds on its parameters.
    pub predicates: Vec<WherePredicate>,
}

impl InheritedTrait {
    /// `args` are the generic arguments in the supertrait bound, `generics` are the subtrait's, and
    /// `module` is the path to the supertrait's module. Returns `args` with the defaults filled in.
    pub fn adapt(
        &mut self,
        args: &[GenericArgument],
        generics: &Generics,
        module: Option<&Path>,
    ) -> Vec<GenericArgument> {
        self.visit(&mut types::ungrouping());
        if let Some(module) = module {
            self.visit(&mut Rebase(module));
        }
        self.visit(&mut QualifyStd);
        let given = quote::quote!(#(#args)*);
        let taken = types::param_names(&generics.params);
        let is_taken = |name: &Ident| taken.contains(name) || mentions(&given, name);
        for function in &mut self.item.members.functions {
            renaming_clashes(&function.sig.generics, &is_taken)
                .visit_signature_mut(&mut function.sig);
        }
        for assoc in &mut self.item.members.types {
            renaming_clashes(&assoc.generics, &is_taken).visit_trait_item_type_mut(assoc);
        }

        let mut substitution = Substitution::new(&self.item.generics, args);
        // Lifetimes cannot be shadowed, so rename any of a method's own that has the name of one of
        // the subtrait's.
        for param in generics.lifetimes() {
            substitution.put_lifetime(
                &param.lifetime,
                lifetimes::lifetime(&format!("'__inner_{}", param.lifetime.ident)),
            );
        }
        self.visit(&mut substitution);
        let mut filled: Vec<GenericArgument> = self
            .item
            .generics
            .params
            .iter()
            .map(types::as_argument)
            .collect();
        for arg in &mut filled {
            substitution.visit_generic_argument_mut(arg);
        }
        filled
    }

    fn visit(&mut self, visitor: &mut impl VisitMut) {
        self.item.members.visit(visitor);
        for bound in &mut self.item.supertraits {
            visitor.visit_type_param_bound_mut(bound);
        }
        for predicate in self
            .predicates
            .iter_mut()
            .chain(&mut self.options.predicates)
        {
            visitor.visit_where_predicate_mut(predicate);
        }
        for ty in self
            .exports
            .iter_mut()
            .flat_map(|exports| &mut exports.types)
        {
            visitor.visit_type_mut(ty);
        }
        for fixed in &mut self.options.types {
            visitor.visit_generics_mut(&mut fixed.generics);
            visitor.visit_type_mut(&mut fixed.ty);
        }
        for (_, value) in &mut self.options.consts {
            visitor.visit_expr_mut(value);
        }
        for block in &mut self.options.impls {
            visit_block(block, visitor);
        }
    }
}

pub(super) fn visit_block(block: &mut ListedImpl, visitor: &mut impl VisitMut) {
    visitor.visit_generics_mut(&mut block.generics);
    if let Some(path) = &mut block.path {
        visitor.visit_path_mut(path);
    }
    if let Some(pointer) = &mut block.pointer {
        visitor.visit_type_mut(pointer);
    }
    if let Some(members) = &mut block.members {
        members.visit(visitor);
        for body in members
            .functions
            .iter_mut()
            .flat_map(|function| &mut function.body)
        {
            visitor.visit_block_mut(body);
        }
    }
}

/// Renames those generic parameters of a member whose names are taken in the subtrait.
fn renaming_clashes(generics: &Generics, is_taken: &dyn Fn(&Ident) -> bool) -> Substitution {
    let mut renaming = Substitution::default();
    for name in types::param_names(&generics.params)
        .iter()
        .filter(|name| is_taken(name))
    {
        renaming.put(
            name,
            types::named(format_ident!(
                "__Inner{}",
                name,
                span = proc_macro2::Span::call_site()
            )),
        );
    }
    renaming
}

/// Writes `Debug` and `Future` bounds with full paths. Unlike types, traits cannot be exported, and
/// these two are common.
struct QualifyStd;

impl VisitMut for QualifyStd {
    fn visit_trait_bound_mut(&mut self, bound: &mut TraitBound) {
        visit_mut::visit_trait_bound_mut(self, bound);
        let path = &bound.path;
        if let Some(module) = known::assumed_std_module(&path.segments[0].ident) {
            bound.path = parse_quote!(__m::std::#module::#path);
        }
    }

    fn visit_expr_mut(&mut self, _: &mut Expr) {}

    fn visit_block_mut(&mut self, _: &mut syn::Block) {}
}
