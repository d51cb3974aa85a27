//! Counts the calls of a set-up, and checks them against its expected count and its steps in orders.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, Weak};

use super::times::Times;
use crate::thread::lock;

/// Held while a call is checked and counted. It is global because an order can span many mocks.
static COUNT_LOCK: Mutex<()> = Mutex::new(());

#[derive(Default)]
pub(crate) struct CallCounter {
    calls: AtomicUsize,
    /// The number of calls that this set-up rejected as too many.
    excess: AtomicUsize,
    /// Whether the set-up has a count or a step. Most have neither, and their calls take no lock.
    is_counted: AtomicBool,
    expectation: Mutex<Expectation>,
    pub(crate) was_reported: AtomicBool,
}

#[derive(Clone, Default)]
struct Expectation {
    times: Option<Times>,
    /// Each order that the set-up is in, with the index of its step.
    positions: Vec<(Arc<OrderSteps>, usize)>,
}

/// Why a set-up with a count or a step rejects a call.
#[derive(Clone)]
pub(crate) enum CountError {
    UsedUp,
    Never,
    /// The set-up is the step at index `at`, and the earlier step at `other` has not had enough calls.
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
}

impl CallCounter {
    pub(crate) fn is_counted(&self) -> bool {
        self.is_counted.load(Relaxed)
    }

    pub(crate) fn calls(&self) -> usize {
        self.calls.load(Relaxed)
    }

    pub(crate) fn wanted(&self) -> Option<Times> {
        self.is_counted().then(|| lock(&self.expectation).times.unwrap_or_else(|| Times::from(1..)))
    }

    pub(crate) fn is_below_min(&self) -> bool {
        self.wanted().is_some_and(|wanted| self.calls() < wanted.min)
    }

    pub(crate) fn set_times(&self, times: Times) {
        lock(&self.expectation).times = Some(times);
        self.is_counted.store(true, Relaxed);
    }

    /// Appends the set-up to an order. Messages refer to the step as `label`.
    pub(crate) fn add_to_order(self: &Arc<Self>, steps: &Arc<OrderSteps>, label: String) {
        let _counting = lock(&COUNT_LOCK);
        let mut list = lock(&steps.list);
        lock(&self.expectation).positions.push((Arc::clone(steps), list.len()));
        list.push(Step { label, counter: Arc::downgrade(self) });
        self.is_counted.store(true, Relaxed);
    }

    /// Counts a call, if the count and the orders allow it now.
    pub(crate) fn try_increment(&self) -> Result<(), CountError> {
        let _counting = if self.is_counted() { Some(self.check_call()?) } else { None };
        self.calls.fetch_add(1, Relaxed);
        Ok(())
    }

    fn check_call(&self) -> Result<std::sync::MutexGuard<'static, ()>, CountError> {
        let counting = lock(&COUNT_LOCK);
        let Expectation { times, positions } = lock(&self.expectation).clone();
        match times {
            Some(times) if times.is_exceeded_by(1) => return Err(CountError::Never),
            Some(times) if times.is_exceeded_by(self.calls() + 1) => return Err(CountError::UsedUp),
            _ => {}
        }
        for (steps, at) in &positions {
            steps.check(*at)?;
        }
        for (steps, at) in &positions {
            steps.current.store(*at, Relaxed);
        }
        Ok(counting)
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
    /// Weak, because a step whose mock has been dropped was checked then, and no longer blocks later steps.
    counter: Weak<CallCounter>,
}

impl OrderSteps {
    fn check(self: &Arc<Self>, at: usize) -> Result<(), CountError> {
        let current = self.current.load(Relaxed);
        if at < current {
            return Err(CountError::Late { steps: Arc::clone(self), at, other: current });
        }
        let list = lock(&self.list);
        let short =
            (current..at).find(|other| list[*other].counter.upgrade().is_some_and(|counter| counter.is_below_min()));
        short.map_or(Ok(()), |other| Err(CountError::Early { steps: Arc::clone(self), at, other }))
    }

    /// Each step's label, and its tally if its mock is still there.
    pub(crate) fn list(&self) -> Vec<(String, Option<Arc<CallCounter>>)> {
        lock(&self.list).iter().map(|step| (step.label.clone(), step.counter.upgrade())).collect()
    }
}
