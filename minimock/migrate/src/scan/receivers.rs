//! Works out which mock or context an expression is, and finds the calls that create them.

use syn::{Expr, ExprCall, ExprMethodCall, ExprPath, ImplItem, ItemImpl, Type};

use super::walk::Scanner;
use super::{BindingId, Constructor, ConstructorKind};
use crate::index::{Holder, MockId, Receiver};
use crate::source::bytes_of;
use crate::source::syntax::{as_call, as_variable, last_name, name_of, segments};

/// The types through which a test can still set expectations on the mock inside.
const POINTERS: [&str; 3] = ["Box", "Arc", "Rc"];

/// The methods of std that pass the contents of their receiver to a closure.
const PASSING_CONTENTS: [&str; 4] = ["for_each", "map", "with", "with_borrow_mut"];

impl Scanner<'_> {
    fn holders_in_words(&self, node: &impl syn::spanned::Spanned) -> Vec<Holder> {
        let bytes = bytes_of(node);
        let words = self
            .source
            .words_in(&bytes)
            .filter(|word| word.starts_with(|c: char| c.is_alphabetic() || c == '_'));
        let words: Vec<String> = words
            .map(|word| {
                if word == "Self" {
                    &self.self_type
                } else {
                    word
                }
                .to_owned()
            })
            .collect();
        self.index.holders_in(&words, self.position(bytes.start))
    }

    pub(super) fn holders_in_type(&self, ty: &Type) -> Vec<Holder> {
        self.holders_in_words(ty)
    }

    /// The mocks and contexts that the expression may be, or may contain.
    pub(super) fn holders_of(&self, expr: &Expr) -> Vec<Holder> {
        let here = |ident: &syn::Ident| self.position(bytes_of(ident).start);
        match expr {
            Expr::Path(it) => match as_variable(expr).and_then(|name| self.variable(&name)) {
                Some(id) => self.facts.bindings[id].holders.clone(),
                None => self
                    .index
                    .holders_in_static(&last_name(&it.path), self.position(bytes_of(it).start)),
            },
            Expr::Field(it) => match &it.member {
                syn::Member::Named(name) => self.index.holders_in_field(&name_of(name), here(name)),
                syn::Member::Unnamed(_) => self.holders_of(&it.base),
            },
            Expr::MethodCall(it) => {
                let inner = self.holders_of(&it.receiver);
                let may_be_unrelated = inner.iter().all(|holder| *holder == Holder::Foreign);
                let returned = may_be_unrelated.then(|| {
                    self.index
                        .holders_returned_by(&name_of(&it.method), here(&it.method))
                });
                returned
                    .filter(|holders| !holders.is_empty())
                    .unwrap_or(inner)
            }
            Expr::Call(call) => self.holders_of_call(call),
            Expr::Tuple(it) => it
                .elems
                .iter()
                .flat_map(|elem| self.holders_of(elem))
                .collect(),
            Expr::Array(it) => it
                .elems
                .first()
                .map(|elem| self.holders_of(elem))
                .unwrap_or_default(),
            Expr::Reference(it) => self.holders_of(&it.expr),
            Expr::Unary(it) => self.holders_of(&it.expr),
            Expr::Paren(it) => self.holders_of(&it.expr),
            Expr::Index(it) => self.holders_of(&it.expr),
            Expr::Try(it) => self.holders_of(&it.expr),
            Expr::Await(it) => self.holders_of(&it.base),
            _ => Vec::new(),
        }
    }

    fn holders_of_call(&self, call: &ExprCall) -> Vec<Holder> {
        let Expr::Path(function) = &*call.func else {
            return Vec::new();
        };
        let name = last_name(&function.path);
        if let Some((mock, ConstructorKind::Context { function, .. })) =
            self.as_constructor(function)
        {
            return vec![Holder::Context(mock, function)];
        }
        let in_path = self.holders_in_words(function);
        if !in_path.is_empty() {
            return in_path;
        }
        // `new` is too common a name to look up. It is most likely a pointer or a lock around its
        // argument.
        let returned = self
            .index
            .holders_returned_by(&name, self.position(bytes_of(function).start));
        if name == "new" || returned.is_empty() {
            let in_arguments = call.args.iter().flat_map(|arg| self.holders_of(arg));
            in_arguments
                .filter(|holder| name == "new" || *holder != Holder::Foreign)
                .collect()
        } else {
            returned
        }
    }

    /// What a method passes to a closure among its arguments.
    pub(super) fn holders_passed_by(&self, call: &ExprMethodCall) -> Vec<Holder> {
        let name = name_of(&call.method);
        if PASSING_CONTENTS.contains(&&name[..]) && !self.index.has_function(&name) {
            return self.holders_of(&call.receiver);
        }
        self.index
            .holders_passed_by(&name, self.position(bytes_of(&call.method).start))
    }

    /// The mocks that the path is a function of.
    fn owners(&self, function: &ExprPath) -> Vec<MockId> {
        let owner = match (&function.qself, &segments(&function.path)[..]) {
            (Some(qself), [_]) => crate::source::syntax::type_name(&qself.ty),
            (None, [.., owner, _]) if owner == "Self" => self.self_type.clone(),
            (None, [.., owner, _]) => owner.clone(),
            _ => return Vec::new(),
        };
        self.index
            .mocks_named(&owner, self.position(bytes_of(function).start))
    }

    fn as_constructor(&self, function: &ExprPath) -> Option<(MockId, ConstructorKind)> {
        let name = last_name(&function.path);
        let context = name.strip_suffix("_context");
        if name != "new" && name != "default" && context.is_none() {
            return None;
        }
        self.owners(function).into_iter().find_map(|id| {
            let mock = &self.index.mocks[id];
            let is_static = |function: &&str| {
                mock.method(function)
                    .is_some_and(|it| it.receiver == Receiver::None)
            };
            let kind = match (&name[..], context.filter(is_static)) {
                _ if mock.method(&name).is_some() => return None,
                ("new", _) => ConstructorKind::New,
                ("default", _) => ConstructorKind::Default,
                (_, function) => ConstructorKind::Context {
                    function: function?.to_owned(),
                    shares: None,
                },
            };
            Some((id, kind))
        })
    }

    pub(super) fn visit_function_path(&mut self, function: &ExprPath, call: Option<&ExprCall>) {
        let Some(last) = function.path.segments.last() else {
            return;
        };
        if let Some((mock, kind)) = self.as_constructor(function) {
            let parentheses = call.map(|call| call.paren_token.span.join().byte_range());
            let (start, name) = (bytes_of(function).start, bytes_of(&last.ident));
            let is_aliased = !self
                .source
                .words_in(&(start..name.start))
                .any(|word| word == "Self" || word == self.index.mocks[mock].name);
            self.facts.constructors.push(Constructor {
                mock,
                kind,
                name,
                parentheses,
                start,
                is_aliased,
            });
        } else if last.ident == "checkpoint" && !self.owners(function).is_empty() {
            self.problem(
                bytes_of(function).start,
                "call `.config().checkpoint()` on the mock, or on each scope of its statics",
            );
        } else if call.is_some() {
            self.check_returned_contexts(&last.ident);
        }
        self.add_reference(&function.path, call.is_some());
        syn::visit::visit_path(self, &function.path);
        function
            .qself
            .iter()
            .for_each(|qself| syn::visit::Visit::visit_type(self, &qself.ty));
    }

    /// The index of the constructor that `value` is a call of. Those in `value` start at the index
    /// `first`.
    pub(super) fn constructor_in(&self, value: &Expr, first: usize) -> Option<usize> {
        let (path, args) = as_call(value)?;
        match (&segments(path)[..], &args[..]) {
            ([.., pointer, new], [inner]) if new == "new" && POINTERS.contains(&&pointer[..]) => {
                self.constructor_in(inner, first)
            }
            _ => self
                .facts
                .constructors
                .get(first)
                .filter(|it| it.start == bytes_of(value).start)
                .map(|_| first),
        }
    }

    /// The latest variable in scope, other than `except`, that holds this context.
    fn live_context(&self, context: &Holder, except: Option<BindingId>) -> Option<BindingId> {
        let holds = |id: &BindingId| {
            Some(*id) != except && self.facts.bindings[*id].holders.contains(context)
        };
        self.visible
            .iter()
            .copied()
            .rfind(holds)
            .filter(|_| matches!(context, Holder::Context(..)))
    }

    /// In mockall, all contexts of one function share their expectations. So a second one has to
    /// use the first's scope.
    pub(super) fn link_contexts(&mut self, id: BindingId) {
        let binding = &self.facts.bindings[id];
        let Some((declaration, constructor)) = binding
            .declaration
            .as_ref()
            .and_then(|it| Some((it, it.constructor?)))
        else {
            return;
        };
        let Some(earlier) = binding
            .holders
            .first()
            .and_then(|context| self.live_context(context, Some(id)))
        else {
            return;
        };
        let earlier_block = self.facts.bindings[earlier]
            .declaration
            .as_ref()
            .map(|it| it.statement.block);
        if earlier_block != Some(declaration.statement.block) {
            return self.problem(declaration.statement.bytes.start, SECOND_CONTEXT);
        }
        if let ConstructorKind::Context { shares, .. } =
            &mut self.facts.constructors[constructor].kind
        {
            *shares = Some(earlier);
        }
    }

    fn check_returned_contexts(&mut self, function: &syn::Ident) {
        let at = bytes_of(function).start;
        let has_contexts = self
            .visible
            .iter()
            .flat_map(|id| &self.facts.bindings[*id].holders)
            .any(|it| matches!(it, Holder::Context(..)));
        if has_contexts
            && self
                .index
                .holders_returned_by(&name_of(function), self.position(at))
                .iter()
                .any(|it| self.live_context(it, None).is_some())
        {
            self.problem(at, SECOND_CONTEXT);
        }
    }

    /// Reports a method that the user has added to a mock, and that minimock's mocks have too.
    pub(super) fn check_inherent_methods(&mut self, item: &ItemImpl) {
        if item.trait_.is_some()
            || !self.self_type.starts_with("Mock")
            || self.holders_in_type(&item.self_ty).is_empty()
        {
            return;
        }
        for method in item.items.iter().filter_map(|it| {
            if let ImplItem::Fn(method) = it {
                Some(&method.sig.ident)
            } else {
                None
            }
        }) {
            if ["build", "calls", "config", "history", "verify"]
                .iter()
                .any(|name| method == name)
            {
                self.problem(
                    bytes_of(method).start,
                    format!("every minimock mock has a method `{method}`: rename this one"),
                );
            }
        }
    }
}

const SECOND_CONTEXT: &str = "this function's earlier context is still alive, and mockall gave \
    both one list of expectations: \
                              make these set-ups on the earlier scope, through its `config()`";
