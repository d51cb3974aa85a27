//! Calls that subscribe to an event or leave it.

use std::any::Any;
use std::sync::Arc;

use super::choose::pick_any;
use super::dispatch::Dispatch;
use crate::failure::{Cause, Failure};
use crate::setup::{Answer, Setup, Slot, Subscriber, Subscribers, Token};
use crate::shape::{EVENT, UNIT};
use crate::value::{Handler, Source};

fn list_of(setup: &Setup) -> Option<Subscribers> {
    if let Answer::Subscribe(list) = &setup.answer { Some(list.clone()) } else { None }
}

impl Dispatch {
    /// The list that a member marked `#[mock(event)]` always has.
    fn own_list(&self, member: usize, slot: &mut Slot) -> Option<Subscribers> {
        self.attempt.state.shape.members[member].is(EVENT).then(|| slot.subscribers.get_or_insert_default().clone())
    }

    /// The lists that the handler goes on, unless it is for a closure or the call is not mocked.
    pub fn subscription(&mut self) -> Option<Subscription> {
        let is_open = match &self.found {
            Some(found) => found.is_ok(),
            None => matches!(self.pending(), Some(Answer::None | Answer::Value(_) | Answer::Subscribe(_))),
        };
        if !is_open {
            return None;
        }
        let index = self.attempt.index;
        let own = self.own_list(index, &mut self.attempt.state.books().slots[index]);
        let triggered = self.trigger().unwrap_or_else(|cause| {
            self.found = Some(Err(cause));
            None
        });
        let lists: Vec<Subscribers> = own.into_iter().chain(triggered).collect();
        if lists.is_empty() {
            return None;
        }
        self.return_if_unit();
        Some(Subscription(lists))
    }

    fn trigger(&self) -> Result<Option<Subscribers>, Cause> {
        let (Some(setups), types) = (&self.setups, &self.attempt.types) else { return Ok(None) };
        let is_ruled = |chosen: &Arc<Setup>| setups.rules.iter().any(|rule| Arc::ptr_eq(rule, chosen));
        // The trigger of a method that returns `()` is its plain set-up, and listens behind a rule too.
        let listeners = match &self.chosen {
            _ if !self.attempt.member().is(UNIT) => &setups.listeners,
            Some(chosen) if !is_ruled(chosen) => return Ok(list_of(chosen)),
            _ if setups.plain.iter().all(|setup| list_of(setup).is_some()) => &setups.plain,
            _ => return Ok(None),
        };
        Ok(pick_any(listeners, types)?.and_then(|setup| list_of(&setup)))
    }

    /// The call's answer. The handler is kept unless `token` makes nothing of that: it is an `Err`.
    /// `invoke` is what the trigger needs to call the handler.
    pub fn subscribe<S: 'static>(
        &mut self,
        subscription: Subscription,
        handler: Handler,
        invoke: impl Any + Send + Sync,
        token: fn(&S) -> Option<Token>,
    ) -> Result<S, Failure> {
        let answer = self.value()?;
        if let Some(token) = token(&answer) {
            let subscriber = Arc::new(Subscriber { handler, invoke: Box::new(invoke), token });
            for list in &subscription.0 {
                list.add(&subscriber);
            }
        }
        Ok(answer)
    }

    /// Removes the subscriber of `event` that was given the first of `tokens` that any was given.
    pub fn unsubscribe(mut self, event: usize, tokens: &[Token]) -> Self {
        let lists: Vec<Subscribers> = {
            let slot = &mut self.attempt.state.books().slots[event];
            self.own_list(event, slot).into_iter().chain(slot.all().filter_map(|setup| list_of(setup))).collect()
        };
        if lists.is_empty() || matches!(self.pending(), None | Some(Answer::Panic(_))) {
            return self;
        }
        if !tokens.iter().any(Token::is_known) {
            self.found = Some(Err(Cause::UnknownToken));
        }
        for token in tokens {
            if lists.iter().filter(|list| list.remove(token)).count() > 0 {
                break;
            }
        }
        self.return_if_unit();
        self
    }

    fn return_if_unit(&mut self) {
        let is_open = self.is_unanswered() || matches!(self.pending(), Some(Answer::Subscribe(_)));
        if is_open && self.attempt.member().is(UNIT) {
            self.found = Some(Ok(Source::unit()));
        }
    }
}

/// Where a call's handler is to be kept.
pub struct Subscription(Vec<Subscribers>);
