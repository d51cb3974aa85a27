//! Calls that subscribe to an event or leave it.

use std::any::Any;
use std::sync::Arc;

use super::Dispatch;
use super::dispatch::Found;
use crate::event::{Handler, Subscriber, Subscribers, Token};
use crate::report::Trouble;
use crate::setup::{Answer, Role, Source};
use crate::shape::{EVENT, UNIT};
use crate::state::State;

/// The lists that a handler given to `member` goes on.
fn lists(state: &State, member: usize) -> Vec<Subscribers> {
    let mut books = state.books();
    let slot = books.slot(member);
    let mut lists = Vec::new();
    if state.shape.members[member].is(EVENT) {
        lists.push(slot.subscribers.get_or_insert_default().clone());
    }
    let plain = slot.plain();
    for setup in &slot.setups() {
        // A trigger that came with its own answer is over once another set-up has replaced that.
        let is_current = |twin| plain.as_ref().is_some_and(|plain| Arc::ptr_eq(plain, twin));
        if let Role::Listen(subscribers) = &setup.role
            && setup.twin().is_none_or(is_current)
        {
            setup.mark_used();
            lists.push(subscribers.clone());
        }
    }
    lists
}

/// Where a call's handler is to be kept.
pub struct Subscription(Vec<Subscribers>);

impl Subscription {
    /// `invoke` is what the trigger's `raise` needs to call the handler.
    pub fn add(self, handler: Handler, invoke: impl Any + Send + Sync, token: Token) {
        let subscriber = Arc::new(Subscriber { handler, invoke: Box::new(invoke), token });
        for list in &self.0 {
            list.add(&subscriber);
        }
    }
}

impl Dispatch<'_> {
    /// Where the handler goes, unless it is for a closure or the call is not mocked.
    pub fn subscription(&mut self) -> Option<Subscription> {
        if matches!(self.found, Found::Closure(_))
            || !matches!(self.chosen(), None | Some(Answer::None | Answer::Value(_)))
        {
            return None;
        }
        let lists = lists(self.state, self.index);
        if lists.is_empty() {
            return None;
        }
        self.return_if_unit();
        Some(Subscription(lists))
    }

    /// Removes the subscriber of `event` that was given `token`.
    pub fn unsubscribe(&mut self, event: usize, token: Token) -> &mut Self {
        let lists = lists(self.state, event);
        if lists.is_empty() || matches!(self.chosen(), Some(Answer::Panic(_))) {
            return self;
        }
        if !token.is_known() {
            self.found(Err(Trouble::UnknownToken));
        }
        for list in &lists {
            list.remove(&token);
        }
        self.return_if_unit();
        self
    }

    fn return_if_unit(&mut self) {
        if self.is_unanswered() && self.member().is(UNIT) {
            self.found(Ok(Source::UNIT));
        }
    }
}
