//! Answers the calls that subscribe to an event or unsubscribe from it.

use std::any::Any;
use std::sync::Arc;

use super::dispatch::{Dispatch, Outcome};
use super::select::Selector;
use crate::failure::{Failure, MissReason};
use crate::info::{EVENT, UNIT};
use crate::setup::{Answer, MemberState, Setup, Subscriber, Subscribers, Token};
use crate::state::COUNT_CHANGED;
use crate::value::{Handler, Source};

fn subscribers_of(setup: &Setup) -> Option<Subscribers> {
    if let Answer::Subscribe(list) = &setup.answer {
        Some(list.clone())
    } else {
        None
    }
}

impl Dispatch {
    /// The subscribers of a member marked `#[mock(event)]`, which keeps them without a set-up.
    fn event_subscribers(&self, member: usize, slot: &mut MemberState) -> Option<Subscribers> {
        if !self.call_info.state.info.members[member].is(EVENT) {
            return None;
        }
        Some(slot.subscribers.get_or_insert_default().clone())
    }

    /// Returns the lists that the call's handler is added to. `None` means that it is not kept,
    /// because no trigger wants it, a closure takes it, or the call fails.
    pub fn subscription(&mut self) -> Option<Subscription> {
        let keeps_handler = match &self.outcome {
            Outcome::Unanswered(_) | Outcome::Value { .. } => true,
            Outcome::Selected(selected) => matches!(
                selected.setup.answer,
                Answer::Value(_) | Answer::Subscribe(_)
            ),
            Outcome::Failed(_) => false,
        };
        if !keeps_handler {
            return None;
        }
        let index = self.call_info.index;
        let own = self.event_subscribers(index, &mut self.call_info.state.members()[index]);
        let triggered = self.triggered_subscribers().unwrap_or_else(|reason| {
            self.fail(&reason);
            None
        });
        COUNT_CHANGED.notify();
        let lists: Vec<Subscribers> = own.into_iter().chain(triggered).collect();
        if lists.is_empty() {
            return None;
        }
        self.return_if_unit();
        Some(Subscription(lists))
    }

    fn triggered_subscribers(&self) -> Result<Option<Subscribers>, MissReason> {
        let Some(setups) = &self.setups else {
            return Ok(None);
        };
        let is_rule =
            |chosen: &Arc<Setup>| setups.rules.iter().any(|rule| Arc::ptr_eq(rule, chosen));
        // If the method returns `()`, its trigger is a plain set-up. It still gets the handler when
        // a rule answers.
        let listeners = match self.outcome.setup() {
            _ if !self.call_info.member().is(UNIT) => &setups.listeners,
            Some(chosen) if !is_rule(chosen) => return Ok(subscribers_of(chosen)),
            _ if setups
                .plain
                .iter()
                .all(|setup| subscribers_of(setup).is_some()) =>
            {
                &setups.plain
            }
            _ => return Ok(None),
        };
        Ok(Selector::without_arguments(&self.call_info, listeners)?
            .and_then(|setup| subscribers_of(&setup)))
    }

    /// Returns the call's answer, and adds the handler to the lists. `token` derives the
    /// subscription's token from the answer. It returns `None` for an `Err`, and then the handler
    /// is dropped. The trigger uses `invoke` to call the handler.
    pub fn subscribe<S: 'static>(
        &mut self,
        subscription: Subscription,
        handler: Handler,
        invoke: impl Any + Send + Sync,
        token: fn(&S) -> Option<Token>,
    ) -> Result<S, Failure> {
        let answer = self.value()?;
        if let Some(token) = token(&answer) {
            let subscriber = Arc::new(Subscriber {
                handler,
                invoke: Box::new(invoke),
                token,
            });
            for list in &subscription.0 {
                list.add(&subscriber);
            }
        }
        Ok(answer)
    }

    /// Removes a subscriber of the member at index `event`. `tokens` are the arguments that may be
    /// its token, and the first one that matches a subscriber is used.
    pub fn unsubscribe(mut self, event: usize, tokens: &[Token]) -> Self {
        let lists: Vec<Subscribers> = {
            let slot = &mut self.call_info.state.members()[event];
            self.event_subscribers(event, slot)
                .into_iter()
                .chain(slot.all().filter_map(|setup| subscribers_of(setup)))
                .collect()
        };
        let is_finished = match &self.outcome {
            Outcome::Unanswered(_) => false,
            Outcome::Selected(selected) => matches!(selected.setup.answer, Answer::Panic(_)),
            Outcome::Value { .. } | Outcome::Failed(_) => true,
        };
        if lists.is_empty() || is_finished {
            return self;
        }
        if !tokens.iter().any(Token::is_known) {
            self.fail(&MissReason::UnknownToken);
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
        let needs_answer = self.outcome.is_unanswered()
            || matches!(self.outcome.answer(), Some(Answer::Subscribe(_)));
        if needs_answer && self.call_info.member().is(UNIT) {
            self.outcome = Outcome::value(Source::unit());
        }
    }
}

/// The subscriber lists that a call's handler is added to.
pub struct Subscription(Vec<Subscribers>);
