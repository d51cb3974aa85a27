//! Small questions about syntax trees.

use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, GenericArgument, Ident, Meta, Path, PathArguments, Stmt, Token, Type};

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
pub fn peel(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(it) => peel(&it.expr),
        Expr::Block(it) if it.label.is_none() => match &it.block.stmts[..] {
            [Stmt::Expr(inner, None)] => peel(inner),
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
