//! What a config is inside: a mock, and where the chain of set-up calls stands.

use std::panic::Location;
use std::sync::{Arc, Weak};

use crate::failure::Failure;
use crate::setup::{Answer, Role, Setup};
use crate::shape::{Line, STATIC, TypeKey};
use crate::state::{Purpose, State};
use crate::value::Held;

#[derive(Clone)]
pub struct Chain {
    pub(crate) state: Arc<State>,
    /// The set-up that was made just before, which a count applies to.
    pub(crate) last: Option<Weak<Setup>>,
    next: Next,
}

/// What is known of the set-up that is being made.
#[derive(Clone, Default)]
struct Next {
    types: Vec<TypeKey>,
    rule: Option<(Arc<Held>, Line)>,
    /// Whether it shares the tally of the last.
    is_twin: bool,
}

impl Chain {
    pub(crate) fn new(state: &Arc<State>) -> Self {
        Chain { state: Arc::clone(state), last: None, next: Next::default() }
    }

    pub(crate) fn only(mut self, types: &[TypeKey]) -> Self {
        self.next.types = types.to_vec();
        self
    }

    #[track_caller]
    pub(crate) fn when(mut self, predicate: Held) -> Self {
        self.next.rule = Some((Arc::new(predicate), Location::caller()));
        self
    }

    pub(crate) fn twin(mut self) -> Self {
        self.next.is_twin = true;
        self
    }

    /// With nothing begun.
    pub(crate) fn settled(&self) -> Self {
        Chain { next: Next::default(), ..self.clone() }
    }

    /// Adds a rule if one was begun, and else a plain set-up.
    #[track_caller]
    pub(crate) fn answer(&self, member: usize, answer: Answer) -> Self {
        let role = self.next.rule.as_ref().map_or(Role::Plain, |(predicate, _)| Role::Rule(Arc::clone(predicate)));
        self.add(member, role, answer)
    }

    #[track_caller]
    pub(crate) fn add(&self, index: usize, role: Role, answer: Answer) -> Self {
        self.check_reach(index);
        let Next { types, rule, is_twin } = self.next.clone();
        let first = if is_twin { self.last.as_ref().and_then(Weak::upgrade) } else { None };
        let setup = Arc::new(Setup {
            member: &self.state.shape.members[index],
            role,
            types,
            answer,
            tally: first.map(|first| Arc::clone(&first.tally)).unwrap_or_default(),
            is_twin,
            line: if let Some((_, line)) = rule { line } else { Location::caller() },
        });
        let last = if is_twin { self.last.clone() } else { Some(Arc::downgrade(&setup)) };
        let _replaced = self.state.books().slots[index].add(setup);
        Chain { last, ..Chain::new(&self.state) }
    }

    /// One config type serves mocks and scopes, and each can answer only its own members.
    #[track_caller]
    fn check_reach(&self, index: usize) {
        let mock = self.state.shape.name;
        let member = &self.state.shape.members[index];
        let is_scope = matches!(self.state.purpose, Purpose::Statics | Purpose::SpyStatics);
        let (has, name, maker) = match (member.is(STATIC), is_scope) {
            (false, true) => ("takes `self`", "mock", "build"),
            (true, false) => ("has no `self`", "_scope", "statics"),
            _ => return,
        };
        let title = member.title;
        Failure::new(format!("The {title} {has}, so its set-up belongs in `let {name} = {mock}::{maker}(|c| ..);`"))
            .raise()
    }
}
