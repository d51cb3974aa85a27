//! Walks a file's syntax, and keeps track of the variables that are in scope.

use syn::visit::{self, Visit};
use syn::{
    Attribute, Block, Expr, ExprClosure, FnArg, ImplItem, Item, ItemImpl, Local, Macro, Meta, Pat,
    Path, Signature, Stmt, Type,
};

use super::{Binding, BindingId, Declaration, Facts, Statement};
use crate::index::declaration::{Automock, attributes_of};
use crate::index::{Conditions, Holder, Index, Position};
use crate::source::syntax::{as_path, last_name, name_of, type_name};
use crate::source::{Bytes, Source, bytes_of, embedded_code};

pub(super) struct Scanner<'a> {
    pub source: &'a Source<'a>,
    pub index: &'a Index,
    pub facts: Facts,
    /// The variables in scope, innermost last.
    pub visible: Vec<BindingId>,
    /// How many loops and closures are around the current code.
    pub loops: usize,
    /// The name of the type whose `impl` block this is.
    pub self_type: String,
    pub conditions: Conditions,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Source<'a>, index: &'a Index, facts: Facts) -> Self {
        Scanner {
            source,
            index,
            facts,
            visible: Vec::new(),
            loops: 0,
            self_type: String::new(),
            conditions: Conditions::default(),
        }
    }

    pub fn position(&self, at: usize) -> Position {
        Position {
            file: self.facts.file,
            at,
        }
    }

    pub fn problem(&mut self, at: usize, text: impl Into<String>) {
        self.facts.problems.push((at, text.into()));
    }

    pub fn variable(&self, name: &str) -> Option<BindingId> {
        self.visible
            .iter()
            .rev()
            .copied()
            .find(|id| self.facts.bindings[*id].name == name)
    }

    fn in_scope(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = self.visible.len();
        visit(self);
        self.visible.truncate(outer);
    }

    fn in_loop(&mut self, visit: impl FnOnce(&mut Self)) {
        self.loops += 1;
        self.in_scope(visit);
        self.loops -= 1;
    }

    fn add_binding(
        &mut self,
        name: &syn::Ident,
        mutability: Option<syn::Token![mut]>,
        holders: Vec<Holder>,
        scope: &Bytes,
    ) {
        if let Some(shadowed) = self
            .variable(&name_of(name))
            .map(|id| &mut self.facts.bindings[id].scope)
        {
            if shadowed.end == scope.end && shadowed.start < scope.start {
                shadowed.end = scope.start;
            }
        }
        self.visible.push(self.facts.bindings.len());
        self.facts.bindings.push(Binding {
            name: name_of(name),
            name_bytes: bytes_of(name),
            mutability: mutability.map(|keyword| bytes_of(&keyword)),
            scope: scope.clone(),
            holders,
            ty: None,
            declaration: None,
            loops: self.loops,
            checkpoints: 0,
        });
    }

    /// Adds the variables of a pattern that matches a value with these `holders` in it.
    fn bind(&mut self, pattern: &Pat, holders: Vec<Holder>, scope: &Bytes) {
        let parts: Vec<&Pat> = match pattern {
            Pat::Ident(it) => {
                return self.add_binding(
                    &it.ident,
                    it.mutability.filter(|_| it.by_ref.is_none()),
                    holders,
                    scope,
                );
            }
            Pat::Type(it) => return self.bind_typed(it, holders, scope),
            Pat::Reference(it) => vec![&it.pat],
            Pat::Tuple(it) => it.elems.iter().collect(),
            Pat::TupleStruct(it) => it.elems.iter().collect(),
            Pat::Slice(it) => it.elems.iter().collect(),
            Pat::Struct(it) => {
                for field in &it.fields {
                    let name = self.source.text_of(&field.member);
                    self.bind(
                        &field.pat,
                        self.index
                            .holders_in_field(name, self.position(scope.start)),
                        scope,
                    );
                }
                return;
            }
            _ => Vec::new(),
        };
        self.bind_each(&parts, &holders, scope);
    }

    /// Gives each pattern its own holder if there are as many, and otherwise gives it all of them.
    fn bind_each(&mut self, patterns: &[&Pat], holders: &[Holder], scope: &Bytes) {
        for (at, pattern) in patterns.iter().enumerate() {
            let own = if holders.len() == patterns.len() {
                &holders[at..=at]
            } else {
                holders
            };
            self.bind(pattern, own.to_vec(), scope);
        }
    }

    fn bind_typed(&mut self, pattern: &syn::PatType, holders: Vec<Holder>, scope: &Bytes) {
        let declared = self.holders_in_type(&pattern.ty);
        self.bind(
            &pattern.pat,
            if declared.is_empty() {
                holders
            } else {
                declared
            },
            scope,
        );
        if let (Pat::Ident(_), Some(binding)) = (&*pattern.pat, self.facts.bindings.last_mut()) {
            binding.ty = Some((*pattern.ty).clone());
        }
    }

    fn visit_function(&mut self, signature: &Signature, body: &Block) {
        let (outer, scope) = (
            std::mem::take(&mut self.visible),
            body.brace_token.span.join().byte_range(),
        );
        visit::visit_signature(self, signature);
        for input in &signature.inputs {
            match input {
                FnArg::Typed(param) => self.bind_typed(param, Vec::new(), &scope),
                FnArg::Receiver(it) => {
                    let holders = self.index.holders_in(
                        std::slice::from_ref(&self.self_type),
                        self.position(scope.start),
                    );
                    self.add_binding(
                        &syn::Ident::new("self", it.self_token.span),
                        it.mutability,
                        holders,
                        &scope,
                    );
                }
            }
        }
        self.visit_block(body);
        self.visible = outer;
    }

    fn visit_statements(&mut self, statements: &[Stmt], block: &Bytes) {
        let mut consumed = Vec::new();
        for (index, statement) in statements.iter().enumerate() {
            let place = |index: usize| Statement {
                bytes: bytes_of(&statements[index]),
                block: block.start,
                index,
            };
            match statement {
                _ if consumed.contains(&index) => {}
                Stmt::Local(local) => {
                    match self.split_expectation(local, &statements[index + 1..], &|offset| {
                        place(index + offset)
                    }) {
                        Some(offsets) => {
                            consumed.extend(offsets.into_iter().map(|offset| index + offset))
                        }
                        None => self.declare(local, place(index), block.end),
                    }
                }
                Stmt::Expr(expr @ Expr::MethodCall(_), Some(_)) => {
                    self.visit_method_calls(expr, Some(place(index)))
                }
                _ => self.visit_stmt(statement),
            }
        }
    }

    fn declare(&mut self, local: &Local, statement: Statement, block_end: usize) {
        let first_constructor = self.facts.constructors.len();
        visit::visit_local(self, local);
        let value = local.init.as_ref().map(|init| &*init.expr);
        let holders = value
            .map(|value| self.holders_of(value))
            .unwrap_or_default();
        let id = self.facts.bindings.len();
        self.bind(&local.pat, holders, &(statement.bytes.end..block_end));
        let pattern = if let Pat::Type(it) = &local.pat {
            &*it.pat
        } else {
            &local.pat
        };
        if let (Pat::Ident(_), Some(value)) = (pattern, value) {
            let constructor = self
                .constructor_in(value, first_constructor)
                .filter(|_| local.attrs.is_empty());
            self.facts.bindings[id].declaration = Some(Declaration {
                statement,
                value: value.clone(),
                constructor,
            });
            self.link_contexts(id);
        }
    }

    /// `passed` tells what the function that is called passes to a closure.
    pub fn visit_arguments<'e>(
        &mut self,
        args: impl IntoIterator<Item = &'e Expr>,
        passed: impl Fn(&Self) -> Vec<Holder>,
    ) {
        for arg in args {
            match arg {
                Expr::Closure(closure) if !closure.inputs.is_empty() => {
                    self.visit_closure(closure, passed(self))
                }
                _ => self.visit_expr(arg),
            }
        }
    }

    fn visit_closure(&mut self, closure: &ExprClosure, holders: Vec<Holder>) {
        self.in_loop(|this| {
            if !closure.inputs.is_empty() {
                this.bind_each(
                    &Vec::from_iter(&closure.inputs),
                    &holders,
                    &bytes_of(&closure.body),
                );
            }
            visit::visit_expr_closure(this, closure);
        });
    }

    fn visit_embedded(&mut self, tokens: &proc_macro2::TokenStream) {
        for statements in embedded_code(tokens) {
            let ends = statements.first().zip(statements.last());
            let block = ends.map_or(0..0, |(first, last)| {
                bytes_of(first).start..bytes_of(last).end
            });
            // Nothing is known about how often a macro runs its arguments.
            self.in_loop(|this| this.visit_statements(&statements, &block));
        }
    }
}

impl Visit<'_> for Scanner<'_> {
    fn visit_item(&mut self, item: &Item) {
        if Automock::of(item, &self.facts.imports).is_some() {
            self.facts.automocks.push(item.clone());
        }
        let conditions = self.conditions.and(attributes_of(item), self.source);
        let outer = std::mem::replace(&mut self.conditions, conditions);
        match item {
            Item::Fn(function) => {
                function
                    .attrs
                    .iter()
                    .for_each(|attr| self.visit_attribute(attr));
                self.visit_function(&function.sig, &function.block);
            }
            _ => visit::visit_item(self, item),
        }
        self.conditions = outer;
    }

    fn visit_item_impl(&mut self, item: &ItemImpl) {
        let outer = std::mem::replace(&mut self.self_type, type_name(&item.self_ty));
        self.check_inherent_methods(item);
        visit::visit_item_impl(self, item);
        self.self_type = outer;
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        match item {
            ImplItem::Fn(function) => self.visit_function(&function.sig, &function.block),
            _ => visit::visit_impl_item(self, item),
        }
    }

    fn visit_block(&mut self, block: &Block) {
        self.in_scope(|this| {
            this.visit_statements(&block.stmts, &block.brace_token.span.join().byte_range())
        });
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::MethodCall(_) => self.visit_method_calls(expr, None),
            Expr::Closure(closure) => self.visit_closure(closure, Vec::new()),
            Expr::ForLoop(it) => self.in_loop(|this| {
                this.visit_expr(&it.expr);
                this.bind(
                    &it.pat,
                    this.holders_of(&it.expr),
                    &it.body.brace_token.span.join().byte_range(),
                );
                this.visit_block(&it.body);
            }),
            Expr::While(_) | Expr::Loop(_) => self.in_loop(|this| visit::visit_expr(this, expr)),
            Expr::If(_) => self.in_scope(|this| visit::visit_expr(this, expr)),
            Expr::Let(it) => {
                self.visit_expr(&it.expr);
                self.bind(&it.pat, self.holders_of(&it.expr), &self.source.whole());
            }
            Expr::Match(it) => {
                self.visit_expr(&it.expr);
                for arm in &it.arms {
                    self.in_scope(|this| {
                        this.bind(&arm.pat, this.holders_of(&it.expr), &bytes_of(&arm.body));
                        this.visit_arm(arm);
                    });
                }
            }
            Expr::Call(call) => {
                match &*call.func {
                    Expr::Path(function) => self.visit_function_path(function, Some(call)),
                    other => self.visit_expr(other),
                }
                let name = as_path(&call.func).map(last_name).unwrap_or_default();
                self.visit_arguments(&call.args, |this| {
                    this.index
                        .holders_passed_by(&name, this.position(bytes_of(&call.func).start))
                });
            }
            Expr::Path(path) => self.visit_function_path(path, None),
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_type(&mut self, ty: &Type) {
        if let Type::Path(it) = ty {
            self.add_context_type(&it.path);
        }
        visit::visit_type(self, ty);
    }

    fn visit_path(&mut self, path: &Path) {
        self.add_reference(path, false);
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &Macro) {
        if self
            .index
            .mock_declared_at(self.facts.file, bytes_of(&call.path).start)
            .is_some()
        {
            return self.facts.mock_macros.push(call.clone());
        }
        self.add_macro_reference(&call.path);
        self.visit_embedded(&call.tokens);
    }

    fn visit_attribute(&mut self, attr: &Attribute) {
        self.add_double(attr);
        if attr.path().is_ident("should_panic") {
            self.facts.should_panics.push(attr.clone());
        }
        if let Meta::List(list) = &attr.meta {
            // These are how rstest takes expressions.
            if ["case", "values", "with", "default"]
                .iter()
                .any(|name| list.path.segments[0].ident == name)
            {
                self.visit_embedded(&list.tokens);
            }
        }
    }
}
