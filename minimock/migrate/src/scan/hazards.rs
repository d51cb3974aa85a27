//! Finds code that does not name mockall, and would still mean something else on minimock.

use syn::visit::{self, Visit};
use syn::{Expr, ExprMethodCall, ExprPath, Generics, ImplItem, ItemImpl, Local, Pat, Type};

use super::facts::BindingId;
use super::scanner::Scanner;
use crate::index::declaration::Library;
use crate::index::{MethodId, Ty};
use crate::names::{MockId, Namespace, Target};
use crate::source::syntax::{last_name, name_of, type_name};
use crate::source::{Bytes, bytes_of};

/// The inherent methods of every minimock mock. They come before those of any trait.
const METHODS: [&str; 4] = ["calls", "config", "history", "verify"];
const CONSTRUCTORS: [&str; 2] = ["build", "statics"];

const SHARED_LIST: &str = "another context of this function is alive, and in mockall they share \
    one list of expectations, which the first drop clears: make these set-ups on one scope, and \
    call its `config().checkpoint()` where the inner context ended";

impl Scanner<'_> {
    fn is_on_mockall(&self, mock: MockId) -> bool {
        self.index.mocks[mock].library == Library::Mockall
    }

    /// For `mock.name(..)`.
    pub(super) fn check_method_call(&mut self, call: &ExprMethodCall) {
        let name = name_of(&call.method);
        let is_private = |it: &MethodId| self.index.signature(*it).is_private;
        let candidates = self
            .index
            .methods_named(&name, self.names.scope_at(bytes_of(&call.method).start));
        let mut private: Vec<MethodId> = candidates.into_iter().filter(is_private).collect();
        if private.is_empty() && !METHODS.contains(&name.as_str()) {
            return;
        }
        let receiver = self.type_of(&call.receiver);
        private.retain(|it| receiver.mocks().contains(&it.mock));
        self.facts.private_calls.append(&mut private);

        let Ty::Mock(mocks) = &receiver else { return };
        let is_inherent = self.index.function_of(&receiver, &name).is_some()
            && self.index.traits_implemented_by_hand(mocks[0]).is_empty();
        if METHODS.contains(&name.as_str())
            && self.is_on_mockall(mocks[0])
            && self.index.mocks[mocks[0]].method(&name).is_none()
            && !is_inherent
        {
            self.problem(
                bytes_of(call).start,
                format!(
                    "every minimock mock has a method `{name}` of its own, which this would \
                    now call: name your trait, as in `Trait::{name}(&mock)`"
                ),
            );
        }
    }

    /// For `MockFoo::name`, which is not a constructor.
    pub(super) fn check_function_of_mock(&mut self, function: &ExprPath, id: MockId) {
        let name = last_name(&function.path);
        let mock = &self.index.mocks[id];
        let start = bytes_of(function).start;
        let declared = mock.methods.iter().position(|method| method.name == name);
        if let Some(index) = declared.filter(|index| mock.methods[*index].is_private) {
            self.facts.private_calls.push(MethodId { mock: id, index });
        }
        if name == "checkpoint" && declared.is_none() {
            return self.problem(
                start,
                "call `.config().checkpoint()` on the mock, or on each scope of its statics",
            );
        }
        let is_hidden = CONSTRUCTORS.contains(&name.as_str())
            && function.qself.is_none()
            && declared.is_some_and(|index| !mock.methods[index].is_inherent);
        if !is_hidden || !self.is_on_mockall(id) {
            return;
        }
        let scope = self.names.scope_at(start);
        let end = bytes_of(&function.path.segments[function.path.segments.len() - 2]).end;
        match &mock.traits[..] {
            [_] if self
                .index
                .names
                .resolve(&mock.traits, scope, Namespace::Type)
                .contains(&Target::Trait) =>
            {
                let qualified =
                    format!("<{} as {}>", &self.source.text[start..end], mock.traits[0]);
                self.facts.replacements.push((start..end, qualified));
            }
            _ => self.problem(
                start,
                format!(
                    "this would now be minimock's own `{name}`: name \
                your trait, as in `<{} as Trait>::{name}`",
                    mock.name
                ),
            ),
        }
    }

    /// Reports a method that the user has added to a mock, and that minimock's mocks have too.
    pub(super) fn check_inherent_methods(&mut self, block: &ItemImpl, self_type: &Ty) {
        if block.trait_.is_some()
            || !matches!(self_type, Ty::Mock(_))
            || !type_name(&block.self_ty).starts_with("Mock")
        {
            return;
        }
        for item in &block.items {
            let ImplItem::Fn(function) = item else {
                continue;
            };
            let name = &function.sig.ident;
            if name == "build" || METHODS.iter().any(|it| name == it) {
                self.problem(
                    bytes_of(name).start,
                    format!("every minimock mock has a method `{name}`: rename this one"),
                );
            }
        }
    }

    /// minimock formats each argument for the history, and mockall only for a failure.
    pub(super) fn check_debug_impl(&mut self, block: &ItemImpl) {
        let is_debug = block
            .trait_
            .as_ref()
            .is_some_and(|(path, _)| last_name(path) == "Debug");
        let bytes = bytes_of(block);
        if !is_debug
            || !["panic", "todo", "unimplemented"]
                .iter()
                .any(|name| self.source.mentions(&bytes, name))
        {
            return;
        }
        let name = type_name(&block.self_ty);
        let on_mockall = self
            .index
            .mocks
            .iter()
            .filter(|mock| mock.library == Library::Mockall);
        if on_mockall
            .flat_map(|mock| &mock.methods)
            .flat_map(|method| &method.params)
            .any(|param| param.type_name == name)
        {
            self.problem(
                bytes.start,
                "minimock formats each argument of a call, so this will \
                run: start the set-ups of each mock that is given one with `history_limit(0)`",
            );
        }
    }

    /// The set-ups of a generic mock need `'static` type arguments. This adds that bound to each of
    /// these type parameters that is given to a mock in `types`.
    pub(super) fn add_static_bounds(&mut self, generics: &Generics, types: &[&Type]) {
        for param in generics.type_params() {
            let name = name_of(&param.ident);
            if !types.iter().any(|ty| self.gives_to_mock(ty, &name))
                || self.is_static(generics, param)
            {
                continue;
            }
            let (end, text) = match param.bounds.last() {
                Some(last) => (bytes_of(last).end, " + 'static"),
                None => (bytes_of(&param.ident).end, ": 'static"),
            };
            self.facts.replacements.push((end..end, text.to_owned()));
        }
    }

    fn is_static(&self, generics: &Generics, param: &syn::TypeParam) -> bool {
        let predicates = generics
            .where_clause
            .iter()
            .flat_map(|clause| &clause.predicates)
            .map(bytes_of);
        let own = predicates.filter(|bytes| {
            self.source
                .words_in(bytes)
                .next()
                .is_some_and(|first| param.ident == first)
        });
        own.chain([bytes_of(param)])
            .any(|bytes| self.source.mentions(&bytes, "static"))
    }

    fn gives_to_mock(&self, ty: &Type, param: &str) -> bool {
        let mut types = NestedTypes(Vec::new());
        types.visit_type(ty);
        let is_mock = |ty: &Type| {
            matches!(
                self.resolve_type(ty),
                Ty::Mock(mocks) if self.is_on_mockall(mocks[0])
            )
        };
        types
            .0
            .into_iter()
            .any(|ty| is_mock(ty) && self.source.mentions(&bytes_of(ty), param))
    }

    /// The other variables in scope that hold a context of the same function, oldest first.
    fn sibling_contexts(&self, id: BindingId) -> Vec<BindingId> {
        let is_created = |id: &BindingId| {
            self.facts.bindings[*id]
                .declaration
                .as_ref()
                .is_some_and(|it| matches!(it.value, Expr::Call(_)))
        };
        let context = self.facts.bindings[id].ty.context();
        if context.is_none() || !is_created(&id) {
            return Vec::new();
        }
        let others = self
            .visible
            .iter()
            .copied()
            .filter(|other| *other != id)
            .filter(is_created);
        others
            .filter(|other| self.facts.bindings[*other].ty.context() == context)
            .collect()
    }

    /// A context in an inner block ends before the outer one.
    pub(super) fn check_new_context(&mut self, id: BindingId) {
        let end = self.facts.bindings[id].scope.end;
        let start = self.facts.bindings[id].name_bytes.start;
        let outlives = |other: &BindingId| {
            let other = &self.facts.bindings[*other];
            other.scope.end > end && !self.is_dropped(&other.name, &(other.scope.start..start))
        };
        if self.sibling_contexts(id).iter().any(outlives) {
            self.problem(start, SHARED_LIST);
        }
    }

    /// Scopes are tried from the oldest, whatever the order of their set-ups.
    pub(super) fn check_context_is_newest(&mut self, id: BindingId, at: usize) {
        if self.sibling_contexts(id).iter().any(|other| *other > id) {
            self.problem(at, SHARED_LIST);
        }
    }

    fn is_dropped(&self, name: &str, bytes: &Bytes) -> bool {
        let words: Vec<&str> = self.source.words_in(bytes).collect();
        words.windows(3).any(|window| window == ["drop", "(", name])
    }

    /// A context is `Send`, and a scope is not. This looks at code that needs its values to be
    /// `Send`.
    pub(super) fn check_sent_values(&mut self, bytes: &Bytes) {
        let is_sent = |id: &BindingId| {
            let binding = &self.facts.bindings[*id];
            binding.ty.context().is_some() && self.source.uses_of_variable(bytes, &binding.name) > 0
        };
        if self.visible.iter().any(is_sent) {
            self.problem(
                bytes.start,
                "a scope is not `Send`: keep it on this thread, where it \
                answers the calls of all threads, or pass its `config()`",
            );
        }
    }

    pub(super) fn check_declared_type(&mut self, local: &Local) {
        if let (Pat::Type(pattern), Some(init)) = (&local.pat, &local.init) {
            if self.source.mentions(&bytes_of(&pattern.ty), "Send") {
                self.check_sent_values(&bytes_of(&init.expr));
            }
        }
    }
}

struct NestedTypes<'a>(Vec<&'a Type>);

impl<'a> Visit<'a> for NestedTypes<'a> {
    fn visit_type(&mut self, ty: &'a Type) {
        self.0.push(ty);
        visit::visit_type(self, ty);
    }
}
