//! Counts the calls of a set-up, and checks them against its expected count and its steps in
//! orders.

use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, Weak};

use super::times::Times;
use crate::thread::lock;

/// Held while a call is checked and counted. It is global because an order can span many mocks.
static COUNT_LOCK: Mutex<()> = Mutex::new(());

#[derive(Default)]
pub(crate) struct CallCounter {
    calls: AtomicUsize,
    /// How many of those calls have read the set-up's value, or ended without reading it.
    completed: AtomicUsize,
    /// The number of calls that this set-up rejected as too many.
    excess: AtomicUsize,
    /// Whether the set-up has a count or a step. Most have neither, and their calls take no lock.
    is_counted: AtomicBool,
    expectation: Mutex<Expectation>,
}

#[derive(Clone, Default)]
struct Expectation {
    /// The count that the test gave.
    times: Option<Times>,
    /// Whether the answer is an `FnOnce`.
    is_single_use: bool,
    /// Whether a count of zero passes calls on to later set-ups.
    is_zero_used_up: bool,
    /// Each order that the set-up is in, with the index of its step.
    positions: Vec<(Arc<OrderSteps>, usize)>,
}

impl Expectation {
    fn is_never(&self) -> bool {
        self.times().is_exceeded_by(1) && !self.is_zero_used_up
    }

    fn times(&self) -> Times {
        // Without a count, a step of an order expects at least one call.
        let min = if self.positions.is_empty() { 0 } else { 1 };
        match self.times {
            Some(times) => times,
            None if self.is_single_use => (min..=1).into(),
            None => (min..).into(),
        }
    }
}

/// Why a set-up with a count or a step rejects a call.
#[derive(Clone)]
pub(crate) enum CountError {
    UsedUp,
    Never,
    /// The set-up is the step at index `at`, and the earlier step at `other` has not had enough
    /// calls.
    Early {
        steps: Arc<OrderSteps>,
        at: usize,
        other: usize,
    },
    /// The set-up is the step at index `at`, and the later step at `other` has already been called.
    Late {
        steps: Arc<OrderSteps>,
        at: usize,
        other: usize,
    },
}

impl CountError {
    /// Whether a later set-up may take the call instead.
    pub(crate) fn allows_later_setup(&self) -> bool {
        matches!(self, CountError::UsedUp | CountError::Late { .. })
    }

    pub(crate) fn is_too_often(&self) -> bool {
        matches!(self, CountError::UsedUp | CountError::Never)
    }
}

impl CallCounter {
    pub(crate) fn is_counted(&self) -> bool {
        self.is_counted.load(Relaxed)
    }

    /// Unlike [`Self::is_counted`], this is false for the one call that an `FnOnce` is limited to.
    pub(crate) fn has_count_or_step(&self) -> bool {
        let expectation = lock(&self.expectation);
        expectation.times.is_some() || !expectation.positions.is_empty()
    }

    pub(crate) fn calls(&self) -> usize {
        self.calls.load(Relaxed)
    }

    pub(crate) fn wanted(&self) -> Option<Times> {
        self.is_counted().then(|| lock(&self.expectation).times())
    }

    pub(crate) fn is_below_min(&self) -> bool {
        self.wanted()
            .is_some_and(|wanted| self.calls() < wanted.min)
    }

    pub(crate) fn is_never(&self) -> bool {
        lock(&self.expectation).is_never()
    }

    pub(crate) fn is_single_use(&self) -> bool {
        lock(&self.expectation).is_single_use
    }

    /// Whether only its `FnOnce` limits the calls, and no count that the test gave.
    pub(crate) fn is_single_use_without_count(&self) -> bool {
        let expectation = lock(&self.expectation);
        expectation.is_single_use && expectation.times.is_none()
    }

    pub(crate) fn is_in_order(&self, order: &Arc<OrderSteps>) -> bool {
        lock(&self.expectation)
            .positions
            .iter()
            .any(|(steps, _)| Arc::ptr_eq(steps, order))
    }

    /// Whether the set-up will pass every further call on to later ones.
    pub(crate) fn is_finished(&self) -> bool {
        let expectation = lock(&self.expectation).clone();
        self.check(&expectation).is_err_and(|error| match error {
            CountError::UsedUp => true,
            // In a second order it could still be early, and then it would not pass the call on.
            CountError::Late { .. } => expectation.positions.len() == 1,
            CountError::Never | CountError::Early { .. } => false,
        })
    }

    pub(crate) fn set_times(&self, times: Times) {
        self.update(|expectation| expectation.times = Some(times));
    }

    /// This takes effect only together with a count.
    pub(crate) fn allow_later_setups(&self) {
        lock(&self.expectation).is_zero_used_up = true;
    }

    pub(crate) fn set_single_use(&self) {
        self.update(|expectation| expectation.is_single_use = true);
    }

    /// Appends the set-up to an order. Messages refer to the step as `label`.
    pub(crate) fn add_to_order(self: &Arc<Self>, steps: &Arc<OrderSteps>, label: String) {
        let _counting = lock(&COUNT_LOCK);
        let mut list = lock(&steps.list);
        self.update(|expectation| expectation.positions.push((Arc::clone(steps), list.len())));
        list.push(Step {
            label,
            counter: Arc::downgrade(self),
        });
    }

    fn update(&self, change: impl FnOnce(&mut Expectation)) {
        change(&mut lock(&self.expectation));
        self.is_counted.store(true, Relaxed);
    }

    /// Counts a call, if the count and the orders allow it now.
    pub(crate) fn try_increment(&self) -> Result<(), CountError> {
        if !self.is_counted() {
            self.increment();
            return Ok(());
        }
        let _counting = lock(&COUNT_LOCK);
        let expectation = lock(&self.expectation).clone();
        self.check(&expectation)?;
        for (steps, at) in &expectation.positions {
            steps.current.store(*at, Relaxed);
        }
        self.increment();
        Ok(())
    }

    pub(crate) fn increment(&self) {
        self.calls.fetch_add(1, Relaxed);
    }

    fn check(&self, expectation: &Expectation) -> Result<(), CountError> {
        let times = expectation.times();
        if expectation.is_never() {
            return Err(CountError::Never);
        }
        if times.is_exceeded_by(self.calls() + 1) {
            return Err(CountError::UsedUp);
        }
        expectation
            .positions
            .iter()
            .try_for_each(|(steps, at)| steps.check(*at))
    }

    /// Notes that one call no longer needs the set-up's value. Returns whether no other call will
    /// need it either.
    pub(crate) fn complete_call(&self) -> bool {
        let completed = self.completed.fetch_add(1, AcqRel) + 1;
        self.is_counted()
            && lock(&self.expectation)
                .times()
                .is_exceeded_by(completed + 1)
    }

    /// Counts a call that was one too many, and returns the total number of calls.
    pub(crate) fn count_excess(&self) -> usize {
        self.calls() + self.excess.fetch_add(1, Relaxed) + 1
    }
}

/// The steps of an order.
#[derive(Default)]
pub(crate) struct OrderSteps {
    list: Mutex<Vec<Step>>,
    /// The index of the latest step that has been called, or zero.
    current: AtomicUsize,
}

struct Step {
    label: String,
    /// Weak, because a step whose mock has been dropped and checked no longer blocks later steps.
    counter: Weak<CallCounter>,
}

impl OrderSteps {
    fn check(self: &Arc<Self>, at: usize) -> Result<(), CountError> {
        let current = self.current.load(Relaxed);
        if at < current {
            return Err(CountError::Late {
                steps: Arc::clone(self),
                at,
                other: current,
            });
        }
        let list = lock(&self.list);
        let is_unmet = |other: &usize| {
            list[*other]
                .counter
                .upgrade()
                .is_some_and(|counter| counter.is_below_min())
        };
        (current..at).find(is_unmet).map_or(Ok(()), |other| {
            Err(CountError::Early {
                steps: Arc::clone(self),
                at,
                other,
            })
        })
    }

    /// Each step's label, and its counter if its mock is still there.
    pub(crate) fn list(&self) -> Vec<(String, Option<Arc<CallCounter>>)> {
        lock(&self.list)
            .iter()
            .map(|step| (step.label.clone(), step.counter.upgrade()))
            .collect()
    }
}
