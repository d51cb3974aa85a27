//! Removes each `mut` that only mockall needed.

use super::rewriter::Rewriter;
use crate::index::{Receiver, Ty};
use crate::scan::Binding;
use crate::source::syntax::as_variable;
use crate::source::{Bytes, bytes_of};

impl Rewriter<'_> {
    pub(super) fn remove_needless_muts(&mut self) {
        let facts = self.facts;
        let roots = facts
            .expectations
            .iter()
            .map(|it| it.root)
            .chain(facts.checkpoints.iter().map(|it| it.root));
        let mut is_candidate = vec![false; facts.bindings.len()];
        roots.flatten().for_each(|id| is_candidate[id] = true);
        // The uses that no longer need `mut`, by the byte at which each starts.
        let mut rewritten: Vec<usize> = facts
            .expectations
            .iter()
            .map(|it| it.receiver.start)
            .collect();
        rewritten.extend(facts.checkpoints.iter().map(|it| it.call.start));
        let mut orders: Vec<(String, usize)> = Vec::new();
        for sequence in facts
            .expectations
            .iter()
            .filter_map(|it| it.chain.sequence.as_ref())
        {
            if let syn::Expr::Reference(reference) = sequence {
                let start = bytes_of(&reference.expr).start;
                orders.extend(as_variable(&reference.expr).map(|name| (name, start)));
                rewritten.push(start);
            }
        }
        rewritten.sort_unstable();
        for (binding, is_root) in facts.bindings.iter().zip(is_candidate) {
            let Some(keyword) = &binding.mutability else {
                continue;
            };
            let is_order = || {
                orders
                    .iter()
                    .any(|(name, at)| binding.scope.contains(at) && *name == binding.name)
            };
            if (is_root || is_order()) && !self.needs_mut(binding, &rewritten) {
                self.edits
                    .replace(keyword.start..binding.name_bytes.start, "");
            }
        }
    }

    /// Looks only at tokens, so that it sees into macros. In doubt, the answer is yes.
    fn needs_mut(&self, binding: &Binding, rewritten: &[usize]) -> bool {
        let tokens = self.source.tokens_in(&binding.scope);
        let word = |at: usize| {
            tokens
                .get(at)
                .map_or("", |token: &Bytes| &self.source.text[token.clone()])
        };
        let before = |at: usize, distance: usize| at.checked_sub(distance).map_or("", word);
        let is_use = |at: &usize| {
            word(*at).trim_start_matches("r#") == binding.name
                && (before(*at, 1) != "." || before(*at, 2) == ".")
                && rewritten.binary_search(&tokens[*at].start).is_err()
        };
        (0..tokens.len()).filter(is_use).any(|at| {
            let is_declaration =
                before(at, 1) == "let" || (before(at, 2), before(at, 1)) == ("let", "mut");
            let is_borrowed =
                before(at, 1) == "mut" || (before(at, 2), before(at, 1)) == ("mut", "*");
            let is_written_to = before(at, 2) == "!" && before(at, 3).starts_with("write");
            // Skip the fields after it.
            let end = (at + 1..)
                .step_by(2)
                .find(|dot| word(*dot) != "." || ["(", ":"].contains(&word(dot + 2)))
                .unwrap_or(at);
            let is_assigned = match (word(end), word(end + 1)) {
                ("=", next) => next != "=" && next != ">",
                (operator, next) => {
                    next == "=" && ["+", "-", "*", "/", "%", "|", "&", "^"].contains(&operator)
                }
            };
            let fields = (at + 2..end).step_by(2).map(word);
            let ty = fields.fold(binding.ty.clone(), |ty, field| {
                self.index.field(&ty, field.trim_start_matches("r#"))
            });
            let may_mutate = word(end) == "["
                || (word(end) == "."
                    && self.may_change_self(&ty, word(end + 1).trim_start_matches("r#")));
            !is_declaration && (is_borrowed || is_written_to || is_assigned || may_mutate)
        })
    }

    fn may_change_self(&self, ty: &Ty, method: &str) -> bool {
        let mut mocked = ty
            .mocks()
            .iter()
            .filter_map(|mock| self.index.mocks[*mock].method(method))
            .peekable();
        if mocked.peek().is_some() {
            return mocked.any(|signature| signature.receiver == Receiver::Mutable);
        }
        match self.index.function_of(ty, method) {
            Some(callee) => Receiver::of(&callee.function.signature) == Receiver::Mutable,
            None if ["clone", "into"].contains(&method) => false,
            // It may be a method of a trait.
            None => {
                ty.mocks().is_empty()
                    || self
                        .index
                        .names
                        .declarations
                        .methods
                        .get(method)
                        .is_none_or(|changes_self| *changes_self)
            }
        }
    }
}
