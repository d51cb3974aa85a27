//! Recognises calls of mockall's `checkpoint`.

use syn::{Expr, ExprMethodCall};

use super::facts::Checkpoint;
use super::scanner::Scanner;
use crate::index::Ty;
use crate::source::bytes_of;

impl Scanner<'_> {
    pub(super) fn add_checkpoint(&mut self, call: &ExprMethodCall, is_statement: bool) {
        let receiver = bytes_of(&call.receiver);
        let ty = self.type_of(&call.receiver);
        let is_rewritten = matches!(
            &*call.receiver,
            Expr::MethodCall(it) if it.method == "config" || it.method == "config_mock"
        );
        if is_rewritten || ty.is_foreign() || self.index.function_of(&ty, "checkpoint").is_some() {
            return;
        }
        let mut earlier = self
            .facts
            .expectations
            .iter()
            .rev()
            .take_while(|it| self.function.contains(&it.receiver.start))
            .peekable();
        let has_expectations = earlier.peek().is_some();
        let same_receiver = earlier.find(|it| {
            self.source
                .words_in(&it.receiver)
                .eq(self.source.words_in(&receiver))
        });
        let mock = match (ty.mocks().first(), same_receiver) {
            _ if ty.context().is_some() => None,
            (Some(mock), _) => Some(*mock),
            (None, Some(expectation)) => Some(expectation.methods[0].mock),
            (None, None) => {
                let has_mock_in_scope = self
                    .visible
                    .iter()
                    .any(|id| !self.facts.bindings[*id].ty.mocks().is_empty());
                if is_statement
                    && ty.layers().contains(&&Ty::Unknown)
                    && (has_expectations || has_mock_in_scope)
                {
                    self.problem(
                        receiver.start,
                        "the type of this receiver is not known: if it \
                        is a mock, write `.config().checkpoint()`",
                    );
                }
                return;
            }
        };
        if mock.is_some_and(|mock| self.index.mocks[mock].method("checkpoint").is_some()) {
            return;
        }
        let root = self.root_of(&receiver);
        self.facts.checkpoints.push(Checkpoint {
            name: bytes_of(&call.method),
            call: bytes_of(call),
            mock,
            root,
            is_statement,
        });
    }
}
