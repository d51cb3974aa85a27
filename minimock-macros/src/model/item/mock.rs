//! [`Mock`], the one model for a trait, an `impl` block, a module and a declaration in `mocks!`.

use syn::ext::IdentExt;
use syn::{GenericParam, Ident, Lifetime, Type, WherePredicate};

use super::names;
use crate::known::KnownName;
use crate::model::header::{ItemKind, MockHeader};
use crate::model::inherit::{AssocResolver, ImplKind, ImplTarget, ResolvedAssoc, TraitHierarchy};
use crate::model::member::{
    Accessors, Method, MethodContext, find_accessors, implied_bounds, link_unsubscribers,
};
use crate::parse::{AssocConst, Diagnostics, Function};
use crate::tokens::{ident, mentions, mentions_any};
use crate::types::{self, lifetimes};

#[derive(Debug)]
pub struct Mock {
    pub header: MockHeader,
    /// The mock type, with its parameters.
    pub ty: Type,
    /// The type parameters that stand for associated types.
    pub assoc_params: Vec<GenericParam>,
    /// The lifetimes of the traits, which the mock itself does not have.
    pub lifetimes: Vec<Lifetime>,
    /// The bounds that the traits put on the mock's parameters.
    pub bounds: Vec<WherePredicate>,
    pub blocks: Vec<ImplBlock>,
    /// The methods of all blocks. The runtime identifies a method by its index here.
    pub methods: Vec<Method>,

    pub accessors: Vec<Accessors>,
    /// The supertraits from std that have no members to set up.
    pub std_supertraits: Vec<KnownName>,
    /// Whether the trait is dyn-compatible, so that a fixture can find the mock through
    /// `dyn Trait`.
    pub has_dyn: bool,
}

/// One generated `impl` block: a trait's, an inherent one, or the functions of a module.
#[derive(Debug)]
pub struct ImplBlock {
    pub target: ImplTarget,
    /// All its bounds, including those whose parameters have been replaced by concrete types.
    pub predicates: Vec<WherePredicate>,

    pub types: Vec<ResolvedAssoc>,
    pub consts: Vec<AssocConst>,
    /// The listed functions that have a body, which are emitted unchanged.
    pub unmocked_functions: Vec<Function>,
}

impl Mock {
    pub fn new(
        mut header: MockHeader,
        mut hierarchy: TraitHierarchy,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let resolver = AssocResolver::new(&mut header, &mut hierarchy, diagnostics);
        let (mut blocks, mut methods) = (Vec::new(), Vec::new());
        for block in 0..hierarchy.sources.len() {
            let functions = std::mem::take(&mut hierarchy.sources[block].members.functions);
            let source = &hierarchy.sources[block];
            let substitution = resolver.substitution(&hierarchy, block);
            let (unmocked_functions, mocked): (Vec<_>, Vec<_>) = functions
                .into_iter()
                .partition(|it| source.target.is_declared_by_user && it.body.is_some());
            let mut context = MethodContext {
                header: &header,
                source,
                block,
                resolver: &resolver,
                substitution,
            };
            methods.extend(
                mocked
                    .into_iter()
                    .filter_map(|function| Method::new(function, &mut context, diagnostics)),
            );
            let mut target = source.target.clone();
            if let Some(pointer) = &mut target.pointer {
                *pointer = resolver.self_type(source);
            }
            blocks.push(ImplBlock {
                target,
                predicates: resolver.predicates(&hierarchy, block),
                types: resolver
                    .types
                    .iter()
                    .filter(|assoc| assoc.block == block)
                    .cloned()
                    .collect(),
                consts: source.constants(&header.options),
                unmocked_functions,
            });
        }
        names::resolve_clashes(&mut methods, &hierarchy.sources, diagnostics);
        let accessors = find_accessors(&mut methods, diagnostics);
        link_unsubscribers(&mut methods, diagnostics);

        // A supertrait's bound on a concrete type holds already, and may use names that are not
        // imported here.
        let mentions_mock_params = |predicate: &&WherePredicate| {
            mentions_any(predicate, &resolver.names)
                || mentions(predicate, &header.mock)
                || !lifetimes::in_predicate(predicate).is_empty()
        };
        let inherited = blocks[1..]
            .iter()
            .flat_map(|block| &block.predicates)
            .filter(mentions_mock_params);
        let mut bounds: Vec<WherePredicate> = blocks[0]
            .predicates
            .iter()
            .chain(inherited)
            .cloned()
            .collect();
        bounds.extend(
            methods
                .iter()
                .flat_map(|method| implied_bounds(method, &resolver)),
        );

        let has_dyn = header.kind == ItemKind::Trait
            && header.options.plain.is_none()
            && has_dyn(&hierarchy, &resolver.types);
        let TraitHierarchy {
            lifetimes,
            std_supertraits,
            ..
        } = hierarchy;
        let AssocResolver {
            params: assoc_params,
            mock: ty,
            ..
        } = resolver;
        Mock {
            header,
            ty,
            assoc_params,
            lifetimes,
            bounds,
            blocks,
            methods,
            accessors,
            std_supertraits,
            has_dyn,
        }
    }

    /// The name of a built-in method such as `verify`. It becomes `verify_mock` if a mocked member
    /// has the name.
    pub fn builtin_name(&self, name: &str) -> Ident {
        let takes_self = matches!(name, "config" | "calls" | "history" | "verify");
        let mocked = self
            .methods
            .iter()
            .map(|it| (&it.function, &self.blocks[it.block]));
        let unmocked = self
            .blocks
            .iter()
            .flat_map(|block| block.unmocked_functions.iter().map(move |it| (it, block)));
        for (function, block) in mocked.chain(unmocked) {
            // An inherent function without `self`, such as `build`, does not clash with a trait's
            // member of the same name.
            let is_of_trait = matches!(block.target.kind, ImplKind::Trait(_));
            if function.name() == name && (takes_self || !is_of_trait) {
                return ident(&format!("{name}_mock"));
            }
        }
        ident(name)
    }

    /// The mock's type parameters that `ty` mentions, as the `where` option names them: `T` or
    /// `Self::Item`.
    pub fn where_option_names(&self, ty: &Type) -> Vec<String> {
        let assoc_types = self
            .blocks
            .iter()
            .flat_map(|block| &block.types)
            .filter(|assoc| assoc.is_param);
        let params = types::param_names(self.header.params.iter().chain(&self.assoc_params));
        let name_of = |param: &Ident| match assoc_types
            .clone()
            .find(|it| types::as_ident(&it.value) == Some(param))
        {
            Some(assoc) => format!("Self::{}", assoc.declared.ident),
            None => param.to_string(),
        };
        params
            .iter()
            .filter(|param| mentions(ty, param))
            .map(name_of)
            .collect()
    }

    /// `Trait::method`, for docs.
    pub fn path_of(&self, method: &Method) -> String {
        format!(
            "{}::{}",
            self.blocks[method.block].target.owner,
            method.function.name()
        )
    }

    /// How a message refers to a method.
    pub fn title_of(&self, method: &Method) -> String {
        if self
            .header
            .in_place
            .as_ref()
            .is_some_and(|it| it.spy.is_none())
        {
            return format!("function '{}'", method.function.name().unraw());
        }
        format!(
            "{} in '{}'",
            method.names.title, self.blocks[method.block].target.owner
        )
    }
}

/// Whether `dyn Trait<Name = ..>` can be written with all of these associated types.
fn has_dyn(hierarchy: &TraitHierarchy, types: &[ResolvedAssoc]) -> bool {
    let ancestors = hierarchy.ancestors(0);
    let can_be_bound = |(at, assoc): (usize, &ResolvedAssoc)| {
        ancestors.contains(&assoc.block)
            && types[..at]
                .iter()
                .all(|other| other.declared.ident != assoc.declared.ident)
    };
    !hierarchy.may_lack_dyn && types.iter().enumerate().all(can_be_bound)
}
