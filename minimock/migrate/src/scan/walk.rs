//! Walks a file's syntax, and keeps track of what is in scope.

use syn::visit::{self, Visit};
use syn::{
    Attribute, Block, Expr, ExprCall, ExprClosure, ExprMethodCall, ExprPath, FnArg, Generics,
    ImplItemFn, Item, ItemFn, ItemImpl, Local, Macro, Meta, Pat, Path, ReturnType, Signature, Stmt,
    TraitItemFn, Type,
};

use super::chain::method_calls;
use super::expectations::Extent;
use super::facts::{Declaration, Facts, Statement};
use super::scanner::Scanner;
use crate::index::declaration::{Automock, Library, attributes_of};
use crate::index::{Conditions, Index, Ty};
use crate::names::Namespace;
use crate::project::FileId;
use crate::source::syntax::{as_path, last_name, type_param_names};
use crate::source::{Bytes, Source, bytes_of, embedded_code};

pub fn scan(source: &Source<'_>, index: &Index, file: FileId) -> Facts {
    let names = index.names_in(file);
    let mut scanner = Scanner {
        source,
        index,
        names,
        mockall_imports: names.mockall_imports().into_iter().collect(),
        facts: Facts {
            file,
            ..Facts::default()
        },
        visible: Vec::new(),
        loops: 0,
        type_arguments: Vec::new(),
        conditions: Conditions::default(),
        function: 0..0,
    };
    scanner.visit_file(&source.file);
    scanner.facts
}

fn bytes_of_block(block: &Block) -> Bytes {
    block.brace_token.span.join().byte_range()
}

impl Scanner<'_> {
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

    /// `types` are those in the item's signature.
    fn in_generic_item(
        &mut self,
        generics: &Generics,
        types: &[&Type],
        visit: impl FnOnce(&mut Self),
    ) {
        let outer = self.type_arguments.len();
        let expectations = self.facts.expectations.len();
        self.type_arguments.extend(
            type_param_names(generics)
                .into_iter()
                .map(|name| (name, Ty::Unknown)),
        );
        visit(self);
        if self.facts.expectations.len() > expectations {
            self.add_static_bounds(generics, types);
        }
        self.type_arguments.truncate(outer);
    }

    fn visit_function(&mut self, attrs: &[Attribute], signature: &Signature, body: &Block) {
        let scope = bytes_of_block(body);
        for attr in attrs {
            self.visit_attribute(attr);
            if attr.path().is_ident("should_panic") {
                self.facts.should_panics.push((attr.clone(), scope.clone()));
            }
        }
        let mut types: Vec<&Type> = Vec::new();
        for input in &signature.inputs {
            if let FnArg::Typed(param) = input {
                types.push(&param.ty);
            }
        }
        if let ReturnType::Type(_, ty) = &signature.output {
            types.push(ty);
        }
        let outer_variables = std::mem::take(&mut self.visible);
        let outer_function = std::mem::replace(&mut self.function, scope.clone());
        self.in_generic_item(&signature.generics, &types, |this| {
            visit::visit_signature(this, signature);
            signature
                .inputs
                .iter()
                .for_each(|input| this.bind_parameter(input, &scope));
            this.visit_block(body);
        });
        self.visible = outer_variables;
        self.function = outer_function;
    }

    fn bind_parameter(&mut self, input: &FnArg, scope: &Bytes) {
        match input {
            FnArg::Typed(param) => self.bind_typed(param, Ty::Unknown, scope),
            FnArg::Receiver(it) => {
                let own = self.type_arguments.iter().rfind(|(name, _)| name == "Self");
                let ty = own.map_or(Ty::Unknown, |(_, ty)| ty.clone());
                self.add_binding(
                    &syn::Ident::new("self", it.self_token.span),
                    it.mutability,
                    ty,
                    scope,
                );
            }
        }
    }

    fn visit_statements(&mut self, statements: &[Stmt], block: &Bytes) {
        let mut index = 0;
        while let Some(statement) = statements.get(index) {
            let place = |offset: usize| Statement {
                bytes: bytes_of(&statements[index + offset]),
                block: block.start,
                index: index + offset,
            };
            let mut continuations = 0;
            match statement {
                Stmt::Local(local) => {
                    match self.visit_split_chain(local, &statements[index + 1..], &place) {
                        Some(count) => continuations = count,
                        None => self.declare(local, place(0), block.end),
                    }
                }
                Stmt::Expr(expr @ Expr::MethodCall(_), Some(_)) => {
                    self.visit_method_calls(expr, Some(place(0)))
                }
                _ => self.visit_stmt(statement),
            }
            index += 1 + continuations;
        }
    }

    /// If the `let` starts an expectation, returns how many of the next statements continue it.
    /// `place` gives the statement at an offset from the `let`.
    fn visit_split_chain(
        &mut self,
        local: &Local,
        rest: &[Stmt],
        place: &dyn Fn(usize) -> Statement,
    ) -> Option<usize> {
        let (at, start) = self.find_start(&method_calls(&local.init.as_ref()?.expr).1)?;
        let chain = self.split_chain(local, rest)?;
        self.visit_parts(chain.receiver, &chain.calls);
        if chain.is_used_later {
            self.problem(
                place(0).bytes.start,
                "this expectation is changed or passed on later: write it as one chain of set-ups",
            );
        } else {
            let last = place(chain.continuations);
            let earlier_statements = (0..chain.continuations)
                .map(|offset| place(offset).bytes)
                .collect();
            let extent = Extent {
                bytes: last.bytes.clone(),
                statement: Some(last),
                earlier_statements,
            };
            self.add_expectation(&chain.calls[at..], start, extent);
        }
        Some(chain.continuations)
    }

    fn declare(&mut self, local: &Local, statement: Statement, block_end: usize) {
        let first_constructor = self.facts.constructors.len();
        visit::visit_local(self, local);
        self.check_declared_type(local);
        let value = local.init.as_ref().map(|init| &*init.expr);
        let ty = value.map_or(Ty::Unknown, |value| self.type_of(value));
        let id = self.facts.bindings.len();
        self.bind(&local.pat, ty, &(statement.bytes.end..block_end));
        let pattern = if let Pat::Type(it) = &local.pat {
            &*it.pat
        } else {
            &local.pat
        };
        if let (Pat::Ident(_), Some(value)) = (pattern, value) {
            let constructor = if local.attrs.is_empty() {
                self.constructor_in(value, first_constructor)
            } else {
                None
            };
            self.facts.bindings[id].declaration = Some(Declaration {
                statement,
                value: value.clone(),
                constructor,
            });
            self.check_new_context(id);
        }
    }

    fn visit_method_calls(&mut self, expr: &Expr, statement: Option<Statement>) {
        let (receiver, calls) = method_calls(expr);
        self.visit_parts(receiver, &calls);
        if let Some((at, start)) = self.find_start(&calls) {
            return self.add_expectation(
                &calls[at..],
                start,
                Extent {
                    bytes: bytes_of(expr),
                    statement,
                    earlier_statements: Vec::new(),
                },
            );
        }
        calls.iter().for_each(|call| self.check_method_call(call));
        if let Some(call) = calls
            .last()
            .filter(|call| call.method == "checkpoint" && call.args.is_empty())
        {
            self.add_checkpoint(call, statement.is_some());
        }
    }

    fn visit_parts(&mut self, receiver: &Expr, calls: &[&ExprMethodCall]) {
        self.visit_expr(receiver);
        for call in calls {
            if let Some(turbofish) = &call.turbofish {
                self.visit_angle_bracketed_generic_arguments(turbofish);
            }
            self.visit_arguments(&call.args, |this| this.closure_inputs_of_method(call));
        }
    }

    fn visit_call(&mut self, call: &ExprCall) {
        match &*call.func {
            Expr::Path(function) => self.visit_value_path(function, Some(call)),
            other => self.visit_expr(other),
        }
        if as_path(&call.func)
            .is_some_and(|path| ["spawn", "spawn_blocking"].contains(&last_name(path).as_str()))
        {
            self.check_sent_values(&bytes_of(call));
        }
        self.visit_arguments(&call.args, |this| this.closure_inputs_of_call(call));
    }

    fn visit_value_path(&mut self, path: &ExprPath, call: Option<&ExprCall>) {
        self.add_function_path(path, call);
        self.add_reference(&path.path, Namespace::Value);
        visit::visit_path(self, &path.path);
        if let Some(qself) = &path.qself {
            self.visit_type(&qself.ty);
        }
    }

    /// `closure_inputs` tells what the function that is called passes to a closure.
    fn visit_arguments<'e>(
        &mut self,
        args: impl IntoIterator<Item = &'e Expr>,
        closure_inputs: impl Fn(&Self) -> Vec<Ty>,
    ) {
        for arg in args {
            match arg {
                Expr::Closure(closure) if !closure.inputs.is_empty() => {
                    self.visit_closure(closure, closure_inputs(self))
                }
                _ => self.visit_expr(arg),
            }
        }
    }

    fn visit_closure(&mut self, closure: &ExprClosure, inputs: Vec<Ty>) {
        self.in_loop(|this| {
            let mut inputs = inputs.into_iter();
            for pattern in &closure.inputs {
                this.bind(
                    pattern,
                    inputs.next().unwrap_or(Ty::Unknown),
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
        if let Item::Use(_) | Item::ExternCrate(_) = item {
            self.add_import(item);
        }
        if Automock::of(item, self.names).is_some_and(|it| it.library == Library::Mockall) {
            self.facts.automocks.push(item.clone());
        }
        let conditions = self.conditions.and(attributes_of(item), self.source);
        let outer = std::mem::replace(&mut self.conditions, conditions);
        visit::visit_item(self, item);
        self.conditions = outer;
    }

    fn visit_item_fn(&mut self, function: &ItemFn) {
        self.visit_function(&function.attrs, &function.sig, &function.block);
    }

    fn visit_impl_item_fn(&mut self, function: &ImplItemFn) {
        self.visit_function(&function.attrs, &function.sig, &function.block);
    }

    fn visit_trait_item_fn(&mut self, function: &TraitItemFn) {
        match &function.default {
            Some(body) => self.visit_function(&function.attrs, &function.sig, body),
            None => visit::visit_trait_item_fn(self, function),
        }
    }

    fn visit_item_impl(&mut self, block: &ItemImpl) {
        self.in_generic_item(&block.generics, &[&block.self_ty], |this| {
            let self_type = this.resolve_type(&block.self_ty);
            this.check_inherent_methods(block, &self_type);
            this.check_debug_impl(block);
            this.type_arguments.push(("Self".to_owned(), self_type));
            visit::visit_item_impl(this, block);
        });
    }

    fn visit_block(&mut self, block: &Block) {
        self.in_scope(|this| this.visit_statements(&block.stmts, &bytes_of_block(block)));
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::MethodCall(_) => self.visit_method_calls(expr, None),
            Expr::Closure(closure) => self.visit_closure(closure, Vec::new()),
            Expr::ForLoop(it) => self.in_loop(|this| {
                this.visit_expr(&it.expr);
                this.bind(&it.pat, this.type_of(&it.expr), &bytes_of_block(&it.body));
                this.visit_block(&it.body);
            }),
            Expr::While(_) | Expr::Loop(_) => self.in_loop(|this| visit::visit_expr(this, expr)),
            Expr::If(it) => {
                self.in_scope(|this| {
                    this.visit_expr(&it.cond);
                    this.visit_block(&it.then_branch);
                });
                if let Some((_, other)) = &it.else_branch {
                    self.visit_expr(other);
                }
            }
            Expr::Let(it) => {
                self.visit_expr(&it.expr);
                self.bind(
                    &it.pat,
                    self.type_of(&it.expr),
                    &(bytes_of(it).end..self.function.end),
                );
            }
            Expr::Match(it) => {
                self.visit_expr(&it.expr);
                let ty = self.type_of(&it.expr);
                for arm in &it.arms {
                    self.in_scope(|this| {
                        this.bind(&arm.pat, ty.clone(), &bytes_of(&arm.body));
                        this.visit_arm(arm);
                    });
                }
            }
            Expr::Call(call) => self.visit_call(call),
            Expr::Path(path) => self.visit_value_path(path, None),
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_type(&mut self, ty: &Type) {
        if let Type::Path(it) = ty {
            self.add_context_type(it);
        }
        visit::visit_type(self, ty);
    }

    fn visit_path(&mut self, path: &Path) {
        self.add_reference(path, Namespace::Type);
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &Macro) {
        match self
            .index
            .mock_declared_at(self.facts.file, bytes_of(&call.path).start)
        {
            Some(mock) if self.index.mocks[mock].library == Library::Mockall => {
                self.facts.mock_macros.push(call.clone())
            }
            Some(_) => {}
            None => {
                self.add_reference(&call.path, Namespace::Macro);
                self.visit_embedded(&call.tokens);
            }
        }
    }

    fn visit_attribute(&mut self, attr: &Attribute) {
        if attr.path().is_ident("doc") {
            return;
        }
        self.add_double(attr);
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
