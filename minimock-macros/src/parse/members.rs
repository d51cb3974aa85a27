//! What stands between the braces of a trait, an `impl` or a module, in one form.

use syn::visit_mut::VisitMut;
use syn::{Attribute, Expr, ForeignItem, Ident, ImplItem, Safety, TraitItem, TraitItemType, Type, Visibility};

use super::cfg;
use super::findings::Findings;
use super::function::Function;
use super::options::option_lists;

#[derive(Clone, Default)]
pub struct Members {
    pub functions: Vec<Function>,
    pub types: Vec<TraitItemType>,
    pub consts: Vec<AssocConst>,
    /// Whether there is anything else, such as a macro call.
    pub has_others: bool,
}

#[derive(Clone)]
pub struct AssocConst {
    pub vis: Visibility,
    pub name: Ident,
    pub ty: Type,
    pub value: Option<Expr>,
}

/// Whether an associated type or const is compiled. It takes no options.
fn is_wanted(attrs: &[Attribute], findings: &mut Findings) -> bool {
    let is_enabled = cfg::is_enabled(attrs, findings);
    for list in option_lists(if is_enabled { attrs } else { &[] }, findings) {
        let message = "only methods take options: move this into the `#[mock(..)]` on the whole item, \
                       as in `#[mock(type Item = u32, const SIZE = 4)]`";
        findings.error(&list, message);
    }
    is_enabled
}

impl Members {
    /// Visits all but the functions' bodies.
    pub fn visit(&mut self, visitor: &mut impl VisitMut) {
        for function in &mut self.functions {
            visitor.visit_signature_mut(&mut function.sig);
        }
        for assoc in &mut self.types {
            visitor.visit_trait_item_type_mut(assoc);
        }
        for constant in &mut self.consts {
            visitor.visit_type_mut(&mut constant.ty);
        }
    }

    /// In `mocks!` a member may have a visibility.
    pub(super) fn of_trait(items: impl IntoIterator<Item = (Visibility, TraitItem)>, findings: &mut Findings) -> Self {
        let mut members = Members::default();
        for (vis, item) in items {
            match item {
                TraitItem::Fn(it) if cfg::is_enabled(&it.attrs, findings) => {
                    members.functions.push(Function::new(it.attrs, vis, it.sig, it.default, findings));
                }
                TraitItem::Type(it) if is_wanted(&it.attrs, findings) => members.types.push(it),
                TraitItem::Const(it) if is_wanted(&it.attrs, findings) => {
                    let value = it.default.map(|(_, value)| value);
                    members.consts.push(AssocConst { vis, name: it.ident, ty: it.ty, value });
                }
                TraitItem::Fn(_) | TraitItem::Type(_) | TraitItem::Const(_) => {}
                _ => members.has_others = true,
            }
        }
        members
    }

    pub(super) fn of_impl(items: Vec<ImplItem>, findings: &mut Findings) -> Self {
        let mut members = Members::default();
        for item in items {
            match item {
                ImplItem::Fn(it) if cfg::is_enabled(&it.attrs, findings) => {
                    members.functions.push(Function::new(it.attrs, it.vis, it.sig, Some(it.block), findings));
                }
                ImplItem::Const(it) if is_wanted(&it.attrs, findings) => {
                    members.consts.push(AssocConst { vis: it.vis, name: it.ident, ty: it.ty, value: Some(it.expr) });
                }
                _ => {}
            }
        }
        members
    }

    /// The `cfg` of a module's other items is of no concern, and would cost a fork.
    pub(super) fn of_module(items: Vec<syn::Item>, findings: &mut Findings) -> Self {
        let mut members = Members::default();
        for item in items {
            match item {
                syn::Item::Fn(it) if cfg::is_enabled(&it.attrs, findings) => {
                    members.functions.push(Function::new(it.attrs, it.vis, it.sig, Some(*it.block), findings));
                }
                syn::Item::ForeignMod(block) if cfg::is_enabled(&block.attrs, findings) => {
                    members.functions.extend(block.items.into_iter().filter_map(|item| foreign(item, findings)));
                }
                _ => {}
            }
        }
        members
    }
}

/// A function in an `extern` block is unsafe unless it says otherwise.
fn foreign(item: ForeignItem, findings: &mut Findings) -> Option<Function> {
    let ForeignItem::Fn(mut it) = item else { return None };
    it.sig.safety = match it.sig.safety {
        Safety::Safe(_) => Safety::Default,
        _ => Safety::Unsafe(Default::default()),
    };
    cfg::is_enabled(&it.attrs, findings).then(|| Function::new(it.attrs, it.vis, it.sig, None, findings))
}
