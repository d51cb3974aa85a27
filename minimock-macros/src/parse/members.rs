//! Converts the members of a trait, an `impl` block or a module to one representation.

use syn::visit_mut::VisitMut;
use syn::{
    Attribute, Expr, ForeignItem, Ident, ImplItem, Safety, TraitItem, TraitItemType, Type,
    Visibility,
};

use super::cfg;
use super::diagnostics::Diagnostics;
use super::function::Function;
use super::options::option_lists;

#[derive(Clone, Debug, Default)]
pub struct Members {
    pub functions: Vec<Function>,
    pub types: Vec<TraitItemType>,
    pub consts: Vec<AssocConst>,
    /// Whether there is anything else, such as a macro call.
    pub has_others: bool,
}

#[derive(Clone, Debug)]
pub struct AssocConst {
    pub vis: Visibility,
    pub name: Ident,
    pub ty: Type,
    pub value: Option<Expr>,
}

/// Whether an associated type or const is compiled. Reports any `#[mock(..)]` on it.
fn is_compiled(attrs: &[Attribute], diagnostics: &mut Diagnostics) -> bool {
    let is_enabled = cfg::is_enabled(attrs, diagnostics);
    for list in option_lists(if is_enabled { attrs } else { &[] }, diagnostics) {
        let message = "only methods take options: move this into the `#[mock(..)]` on the whole \
            item, \
                       as in `#[mock(type Item = u32, const SIZE = 4)]`";
        diagnostics.error(&list, message);
    }
    is_enabled
}

impl Members {
    /// Visits all but the functions' bodies.
    pub fn visit(&mut self, visitor: &mut impl VisitMut) {
        for function in &mut self.functions {
            visitor.visit_signature_mut(&mut function.sig);
            function
                .options
                .returns
                .iter_mut()
                .for_each(|ty| visitor.visit_type_mut(ty));
            function
                .options
                .with
                .iter_mut()
                .for_each(|path| visitor.visit_path_mut(path));
        }
        for assoc in &mut self.types {
            visitor.visit_trait_item_type_mut(assoc);
        }
        for constant in &mut self.consts {
            visitor.visit_type_mut(&mut constant.ty);
        }
    }

    /// In `mocks!` a member may have a visibility.
    pub(super) fn of_trait(
        items: impl IntoIterator<Item = (Visibility, TraitItem)>,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut members = Members::default();
        for (vis, item) in items {
            match item {
                TraitItem::Fn(it) if cfg::is_enabled(&it.attrs, diagnostics) => {
                    members.functions.push(Function::new(
                        it.attrs,
                        vis,
                        it.sig,
                        it.default,
                        diagnostics,
                    ));
                }
                TraitItem::Type(it) if is_compiled(&it.attrs, diagnostics) => {
                    members.types.push(it)
                }
                TraitItem::Const(it) if is_compiled(&it.attrs, diagnostics) => {
                    let value = it.default.map(|(_, value)| value);
                    members.consts.push(AssocConst {
                        vis,
                        name: it.ident,
                        ty: it.ty,
                        value,
                    });
                }
                TraitItem::Fn(_) | TraitItem::Type(_) | TraitItem::Const(_) => {}
                _ => members.has_others = true,
            }
        }
        members
    }

    pub(super) fn of_impl(items: Vec<ImplItem>, diagnostics: &mut Diagnostics) -> Self {
        let mut members = Members::default();
        for item in items {
            match item {
                ImplItem::Fn(it) if cfg::is_enabled(&it.attrs, diagnostics) => {
                    members.functions.push(Function::new(
                        it.attrs,
                        it.vis,
                        it.sig,
                        Some(it.block),
                        diagnostics,
                    ));
                }
                ImplItem::Const(it) if is_compiled(&it.attrs, diagnostics) => {
                    members.consts.push(AssocConst {
                        vis: it.vis,
                        name: it.ident,
                        ty: it.ty,
                        value: Some(it.expr),
                    });
                }
                ImplItem::Type(it) if is_compiled(&it.attrs, diagnostics) => {
                    let syn::ImplItemType {
                        ident,
                        generics,
                        ty,
                        ..
                    } = it;
                    let where_clause = &generics.where_clause;
                    members
                        .types
                        .push(syn::parse_quote!(type #ident #generics = #ty #where_clause;));
                }
                _ => {}
            }
        }
        members
    }

    /// Only functions are checked for `cfg`, because each predicate costs one more expansion step.
    pub(super) fn of_module(items: Vec<syn::Item>, diagnostics: &mut Diagnostics) -> Self {
        let mut members = Members::default();
        for item in items {
            match item {
                syn::Item::Fn(it) if cfg::is_enabled(&it.attrs, diagnostics) => {
                    members.functions.push(Function::new(
                        it.attrs,
                        it.vis,
                        it.sig,
                        Some(*it.block),
                        diagnostics,
                    ));
                }
                syn::Item::ForeignMod(block) if cfg::is_enabled(&block.attrs, diagnostics) => {
                    members.functions.extend(
                        block
                            .items
                            .into_iter()
                            .filter_map(|item| foreign(item, diagnostics)),
                    );
                }
                _ => {}
            }
        }
        members
    }
}

/// A function in an `extern` block is unsafe unless it says otherwise.
fn foreign(item: ForeignItem, diagnostics: &mut Diagnostics) -> Option<Function> {
    let ForeignItem::Fn(mut it) = item else {
        return None;
    };
    it.sig.safety = match it.sig.safety {
        Safety::Safe(_) => Safety::Default,
        _ => Safety::Unsafe(Default::default()),
    };
    cfg::is_enabled(&it.attrs, diagnostics)
        .then(|| Function::new(it.attrs, it.vis, it.sig, None, diagnostics))
}
