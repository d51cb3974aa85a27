//! Small questions about syntax trees.

use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Expr, GenericArgument, Ident, Meta, Path, PathArguments, Stmt, Token, Type};
use syn::{Generics, UseTree};

pub fn name_of(ident: &Ident) -> String {
    ident.unraw().to_string()
}

pub fn segments(path: &Path) -> Vec<String> {
    path.segments
        .iter()
        .map(|segment| name_of(&segment.ident))
        .collect()
}

pub fn last_name(path: &Path) -> String {
    path.segments
        .last()
        .map(|last| name_of(&last.ident))
        .unwrap_or_default()
}

/// The last name in the type's path, or nothing if it is no path.
pub fn type_name(ty: &Type) -> String {
    if let Type::Path(ty) = ty {
        last_name(&ty.path)
    } else {
        String::new()
    }
}

pub fn type_arguments(ty: &Type) -> Vec<&Type> {
    let Type::Path(ty) = ty else {
        return Vec::new();
    };
    let Some(PathArguments::AngleBracketed(list)) =
        ty.path.segments.last().map(|last| &last.arguments)
    else {
        return Vec::new();
    };
    list.args
        .iter()
        .filter_map(|arg| {
            if let GenericArgument::Type(ty) = arg {
                Some(ty)
            } else {
                None
            }
        })
        .collect()
}

/// The expression without parentheses or braces around it.
pub fn ungrouped(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(it) => ungrouped(&it.expr),
        Expr::Block(it) if it.label.is_none() => match &it.block.stmts[..] {
            [Stmt::Expr(inner, None)] => ungrouped(inner),
            _ => expr,
        },
        _ => expr,
    }
}

pub fn as_path(expr: &Expr) -> Option<&Path> {
    if let Expr::Path(it) = expr {
        Some(&it.path)
    } else {
        None
    }
}

pub fn as_variable(expr: &Expr) -> Option<String> {
    as_path(expr)?.get_ident().map(name_of)
}

/// The function's path and the arguments of a call such as `Box::new(x)`.
pub fn as_call(expr: &Expr) -> Option<(&Path, Vec<&Expr>)> {
    let Expr::Call(call) = expr else { return None };
    Some((as_path(&call.func)?, call.args.iter().collect()))
}

/// An attribute, or one that is listed in a `cfg_attr`.
pub struct NestedAttribute {
    pub meta: Meta,
    /// The condition of the `cfg_attr`, and how many attributes it lists.
    pub condition: Option<(Meta, usize)>,
}

pub fn nested_attributes(attr: &Attribute) -> Vec<NestedAttribute> {
    if !attr.path().is_ident("cfg_attr") {
        return vec![NestedAttribute {
            meta: attr.meta.clone(),
            condition: None,
        }];
    }
    let mut list = attr
        .parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)
        .unwrap_or_default()
        .into_iter();
    let condition = list.next().map(|condition| (condition, list.len()));
    list.map(|meta| NestedAttribute {
        meta,
        condition: condition.clone(),
    })
    .collect()
}

/// The position of the first attribute whose path ends in one of these names.
pub fn position_of_attribute(attrs: &[Attribute], names: &[&str]) -> Option<usize> {
    attrs.iter().position(|attr| {
        nested_attributes(attr)
            .iter()
            .any(|it| names.contains(&&*last_name(it.meta.path())))
    })
}

pub fn type_param_names(generics: &Generics) -> Vec<String> {
    generics
        .type_params()
        .map(|param| name_of(&param.ident))
        .collect()
}

/// One name or one glob in a `use`.
pub struct UseLeaf {
    /// For a glob, this is the path of the module.
    pub path: Vec<String>,
    /// The name that it gets, or `*`.
    pub name: String,
    /// The byte at which it starts, after the modules before it.
    pub position: usize,
}

pub fn use_leaves(tree: &UseTree) -> Vec<UseLeaf> {
    let mut leaves = Vec::new();
    add_use_leaves(tree, Vec::new(), &mut leaves);
    leaves
}

fn add_use_leaves(tree: &UseTree, mut path: Vec<String>, leaves: &mut Vec<UseLeaf>) {
    let (last, rename) = match tree {
        UseTree::Path(it) => {
            path.push(name_of(&it.ident));
            return add_use_leaves(&it.tree, path, leaves);
        }
        UseTree::Group(group) => {
            return group
                .items
                .iter()
                .for_each(|tree| add_use_leaves(tree, path.clone(), leaves));
        }
        UseTree::Name(it) => (Some(&it.ident), None),
        UseTree::Rename(it) => (Some(&it.ident), Some(name_of(&it.rename))),
        UseTree::Glob(_) => (None, Some("*".to_owned())),
    };
    path.extend(last.map(name_of).filter(|name| name != "self"));
    let name = rename.or_else(|| path.last().cloned()).unwrap_or_default();
    leaves.push(UseLeaf {
        path,
        name,
        position: tree.span().byte_range().start,
    });
}
