//! Works out the type of an expression, as far as declarations say it.

use syn::{Expr, ExprCall, ExprMethodCall, ExprPath, Member};

use super::facts::ConstructorKind;
use super::scanner::Scanner;
use crate::index::{Callee, Ty};
use crate::names::{Namespace, Target};
use crate::source::syntax::{as_variable, last_name, name_of, ungrouped};

/// The methods of std and of the usual locks that lead to what their receiver contains.
const ACCESSORS: &str = "as_deref_mut as_mut as_ref blocking_lock blocking_write borrow \
    borrow_mut clone deref deref_mut expect first_mut get_mut get_or_insert_with into_inner \
    into_iter iter iter_mut last_mut lock pop read remove take try_lock try_write unwrap \
    unwrap_or_default unwrap_or_else values_mut write";

/// The functions of std that put their argument into a container, or take it out of one.
const WRAPPERS: [&str; 7] = [
    "clone",
    "get_mut",
    "into_inner",
    "leak",
    "new",
    "pin",
    "try_unwrap",
];

/// The methods of std that pass the contents of their receiver to a closure.
const PASSING_CONTENTS: [&str; 4] = ["for_each", "map", "with", "with_borrow_mut"];

impl<'a> Scanner<'a> {
    pub(super) fn type_of(&self, expr: &Expr) -> Ty {
        match ungrouped(expr) {
            Expr::Path(it) => self.type_of_path(it),
            Expr::Field(it) => self
                .index
                .field(&self.type_of(&it.base), &member_name(&it.member)),
            Expr::MethodCall(it) => self.type_of_method_call(it),
            Expr::Call(it) => self.type_of_call(it),
            Expr::Struct(it) => {
                let fields = it
                    .fields
                    .iter()
                    .map(|field| (member_name(&field.member), self.type_of(&field.expr)));
                self.index.with_fields(
                    self.resolve_prefix(&it.path, it.path.segments.len()),
                    fields.collect(),
                )
            }
            Expr::Tuple(it) => Ty::Tuple(self.types_of(&it.elems)),
            Expr::Array(it) if !it.elems.is_empty() => {
                Ty::Foreign("[]".to_owned(), self.types_of(&it.elems))
            }
            Expr::Reference(it) => self.type_of(&it.expr),
            Expr::Unary(it) => self.type_of(&it.expr),
            Expr::Index(it) => self.type_of(&it.expr),
            Expr::Try(it) => self.type_of(&it.expr),
            Expr::Await(it) => self.type_of(&it.base),
            _ => Ty::Unknown,
        }
    }

    fn types_of<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Ty> {
        exprs.into_iter().map(|expr| self.type_of(expr)).collect()
    }

    fn type_of_path(&self, path: &ExprPath) -> Ty {
        if let Some(id) = path
            .path
            .get_ident()
            .and_then(|name| self.variable(&name_of(name)))
        {
            return self.facts.bindings[id].ty.clone();
        }
        match self.names.resolve(&path.path, Namespace::Value)[..] {
            [Target::Constant(id), ..] => {
                let (scope, ty) = &self.index.names.declarations.constants[id];
                self.index.resolve_type(ty, *scope, &Vec::new())
            }
            _ => Ty::Unknown,
        }
    }

    fn type_of_method_call(&self, call: &ExprMethodCall) -> Ty {
        let receiver = self.type_of(&call.receiver);
        let name = name_of(&call.method);
        if let Some(method) = self.index.function_of(&receiver, &name) {
            return method.output(self.types_of(&call.args), self.index);
        }
        let is_container = matches!(&receiver, Ty::Foreign(_, contents) if !contents.is_empty());
        if name == "clone" || (is_container && ACCESSORS.split(' ').any(|it| it == name)) {
            receiver
        } else {
            Ty::Unknown
        }
    }

    /// The type whose associated function this path names.
    pub(super) fn owner_of(&self, function: &ExprPath) -> Ty {
        match &function.qself {
            Some(qself) => self.resolve_type(&qself.ty),
            None => self.resolve_prefix(&function.path, function.path.segments.len() - 1),
        }
    }

    /// The user's function that is called.
    fn callee(&self, call: &ExprCall) -> Option<Callee<'a>> {
        let Expr::Path(function) = &*call.func else {
            return None;
        };
        if as_variable(&call.func).is_some_and(|name| self.variable(&name).is_some()) {
            return None;
        }
        match self.names.resolve(&function.path, Namespace::Value)[..] {
            [Target::Function(id), ..] => Some(self.index.free_function(id)),
            _ => self
                .index
                .function_of(&self.owner_of(function), &last_name(&function.path)),
        }
    }

    fn type_of_call(&self, call: &ExprCall) -> Ty {
        let Expr::Path(function) = &*call.func else {
            return Ty::Unknown;
        };
        let arguments = self.types_of(&call.args);
        if let Some((mock, ConstructorKind::Context(name))) = self.as_constructor(function) {
            return Ty::Context(mock, name);
        }
        if let Some(callee) = self.callee(call) {
            return callee.output(arguments, self.index);
        }
        let name = last_name(&function.path);
        if name == "Some" || name == "Ok" {
            return Ty::Foreign("Option".to_owned(), arguments);
        }
        if let tuple_struct @ Ty::Declared(..) =
            self.resolve_prefix(&function.path, function.path.segments.len())
        {
            let fields = arguments
                .into_iter()
                .enumerate()
                .map(|(position, ty)| (position.to_string(), ty));
            return self.index.with_fields(tuple_struct, fields.collect());
        }
        let is_constructor = name == "new" || name == "default";
        match self.owner_of(function) {
            owner @ (Ty::Mock(_) | Ty::Declared(..)) if is_constructor => owner,
            owner if is_constructor && (owner.has_foreign_mock() || !owner.mocks().is_empty()) => {
                owner
            }
            Ty::Foreign(container, _)
                if arguments.len() == 1
                    && WRAPPERS.contains(&name.as_str())
                    && !arguments[0].is_foreign() =>
            {
                Ty::Foreign(container, arguments)
            }
            // Nothing says what an empty container of std holds.
            owner @ Ty::Foreign(..) if is_constructor && self.is_from_dependency(function) => owner,
            _ => Ty::Unknown,
        }
    }

    fn is_from_dependency(&self, function: &ExprPath) -> bool {
        let mut path = crate::source::syntax::segments(&function.path);
        path.pop();
        let targets =
            self.index
                .names
                .resolve(&path, self.names.scope_of(&function.path), Namespace::Type);
        matches!(
            &targets[..],
            [Target::External(path), ..] if !["std", "core", "alloc"].contains(&path[0].as_str())
        )
    }

    /// What a function passes to a closure among its arguments.
    pub(super) fn closure_inputs_of_call(&self, call: &ExprCall) -> Vec<Ty> {
        self.callee(call)
            .map(|callee| callee.closure_inputs(self.index))
            .unwrap_or_default()
    }

    pub(super) fn closure_inputs_of_method(&self, call: &ExprMethodCall) -> Vec<Ty> {
        let receiver = self.type_of(&call.receiver);
        let name = name_of(&call.method);
        match (self.index.function_of(&receiver, &name), &receiver) {
            (Some(method), _) => method.closure_inputs(self.index),
            (None, Ty::Foreign(_, contents))
                if !contents.is_empty() && PASSING_CONTENTS.contains(&name.as_str()) =>
            {
                vec![receiver]
            }
            (None, _) => Vec::new(),
        }
    }
}

fn member_name(member: &Member) -> String {
    match member {
        Member::Named(name) => name_of(name),
        Member::Unnamed(position) => position.index.to_string(),
    }
}
