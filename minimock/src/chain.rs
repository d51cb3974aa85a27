//! Builds set-ups one at a time, as a chain of config calls goes along.

use std::panic::Location;
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Weak};

use crate::failure::{Failure, owner_of_new_setup};
use crate::info::{STATIC, SourceLocation, TypeKey};
use crate::setup::{Answer, Role, Setup, args_at};
use crate::state::{MockMode, MockState, ReportState, UnfinishedRule, pending_checks};
use crate::thread;
use crate::value::ErasedCell;

/// A mock, and the state of one chain of set-up calls on it. Every config contains one.
#[derive(Clone)]
pub struct Chain {
    pub(crate) state: Arc<MockState>,
    /// The previous set-up in the chain, which `times` and `in_order` apply to.
    pub(crate) last: Option<Weak<Setup>>,
    pending: PendingSetup,
}

/// What earlier calls in the chain have said about the set-up that is being made.
#[derive(Clone, Default)]
struct PendingSetup {
    /// The type arguments that it is limited to, if the method is generic.
    types: Vec<TypeKey>,
    /// Its predicate, if it is a rule, and the location of the `m_when` call.
    rule: Option<(Arc<ErasedCell>, SourceLocation)>,
    /// The entries of the rule's `args!`.
    args: Option<&'static str>,
    /// Whether it is the setter of a property, which shares the call counter of the getter before
    /// it.
    is_setter_half: bool,
}

impl Chain {
    pub(crate) fn new(state: &Arc<MockState>) -> Self {
        Chain {
            state: Arc::clone(state),
            last: None,
            pending: PendingSetup::default(),
        }
    }

    pub(crate) fn only(mut self, types: &[TypeKey]) -> Self {
        self.pending.types = types.to_vec();
        self
    }

    #[track_caller]
    pub(crate) fn when(mut self, member: usize, predicate: ErasedCell) -> Self {
        let record = &self.state.record;
        let owner = owner_of_new_setup(record);
        // Only a checked test reports a rule that stays unfinished.
        if owner.test.is_some() {
            pending_checks::add(&owner, record);
        }
        let rule = UnfinishedRule {
            member,
            location: Location::caller(),
            owner,
            state: ReportState::Unreported,
        };
        record.data().unfinished_rules.push(rule);
        self.pending.args = args_at(Location::caller());
        self.pending.rule = Some((Arc::new(predicate), Location::caller()));
        self
    }

    pub(crate) fn into_setter_half(mut self) -> Self {
        self.pending.is_setter_half = true;
        self
    }

    /// The same chain without the set-up that was being made.
    pub(crate) fn without_pending(&self) -> Self {
        Chain {
            pending: PendingSetup::default(),
            ..self.clone()
        }
    }

    /// Adds a rule if `when` came before, and otherwise a plain set-up.
    #[track_caller]
    pub(crate) fn answer(&self, member: usize, answer: Answer) -> Self {
        let role = self
            .pending
            .rule
            .as_ref()
            .map_or(Role::Plain, |(predicate, _)| {
                Role::Rule(Arc::clone(predicate))
            });
        self.add(member, role, answer)
    }

    #[track_caller]
    pub(crate) fn real(&self, member: usize) -> Self {
        if matches!(self.state.mode, MockMode::Strict | MockMode::Loose) {
            let title = self.state.info.members[member].title;
            Failure::new(format!(
                "The {title} is set up as real, but this mock has no real \
                object: make a spy with `wrap`."
            ))
            .raise();
        }
        self.answer(member, Answer::Real)
    }

    #[track_caller]
    pub(crate) fn add(&self, index: usize, role: Role, answer: Answer) -> Self {
        self.check_receiver(index);
        let PendingSetup {
            types,
            rule,
            args,
            is_setter_half,
        } = self.pending.clone();
        if let Some((_, location)) = rule {
            self.state.record.data().finish_rule(index, location);
        }
        let first = if is_setter_half {
            self.last.as_ref().and_then(Weak::upgrade)
        } else {
            None
        };
        let setup = Arc::new(Setup {
            id: thread::unique_id(),
            member: &self.state.info.members[index],
            member_index: index,
            role,
            types,
            answer,
            counter: first
                .map(|first| Arc::clone(&first.counter))
                .unwrap_or_default(),
            is_setter_half,
            args,
            near_misses: AtomicUsize::new(0),
            location: if let Some((_, location)) = rule {
                location
            } else {
                Location::caller()
            },
        });
        let last = if is_setter_half {
            self.last.clone()
        } else {
            Some(Arc::downgrade(&setup))
        };
        self.state
            .add_setup(&setup, owner_of_new_setup(&self.state.record));
        Chain {
            last,
            ..Chain::new(&self.state)
        }
    }

    /// Panics if a method is set up on a scope, or a function without `self` on a mock. The
    /// compiler cannot catch this, because both use the same config type.
    #[track_caller]
    fn check_receiver(&self, index: usize) {
        let mock = self.state.info.name;
        let member = &self.state.info.members[index];
        let is_scope = matches!(self.state.mode, MockMode::Statics | MockMode::SpyStatics);
        let (has, name, constructor) = match (member.is(STATIC), is_scope) {
            (false, true) => ("takes `self`", "mock", "build"),
            (true, false) => ("has no `self`", "_scope", "statics"),
            _ => return,
        };
        let title = member.title;
        Failure::new(format!(
            "The {title} {has}, so its set-up belongs in \
             `let {name} = {mock}::{constructor}(|c| ..);`"
        ))
        .raise()
    }
}
