//! How often a set-up is wanted and was used, and its place in an order.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, Weak};

use super::times::Times;
use crate::home::lock;

/// Held while a counted set-up takes a call, which may concern the tallies of many mocks.
static COUNTING: Mutex<()> = Mutex::new(());

#[derive(Default)]
pub(crate) struct Tally {
    calls: AtomicUsize,
    /// The calls that it was blamed for and did not answer.
    excess: AtomicUsize,
    /// Whether there is an expectation, which most calls thus need not lock.
    is_counted: AtomicBool,
    expectation: Mutex<Expectation>,
    pub(crate) was_reported: AtomicBool,
}

#[derive(Clone, Default)]
struct Expectation {
    times: Option<Times>,
    /// Each order that it is in, and its place there.
    places: Vec<(Arc<Steps>, usize)>,
}

/// Why a counted set-up does not take a call.
#[derive(Clone)]
pub(crate) enum Refusal {
    UsedUp,
    Never,
    /// It is the step at `at`, and the one at `other` has not had its calls.
    Early {
        steps: Arc<Steps>,
        at: usize,
        other: usize,
    },
    /// It is the step at `at`, and the one at `other` has begun.
    Late {
        steps: Arc<Steps>,
        at: usize,
        other: usize,
    },
}

impl Refusal {
    /// Whether a later set-up may take the call instead.
    pub(crate) fn hands_over(&self) -> bool {
        matches!(self, Refusal::UsedUp | Refusal::Late { .. })
    }
}

impl Tally {
    pub(crate) fn is_counted(&self) -> bool {
        self.is_counted.load(Relaxed)
    }

    pub(crate) fn calls(&self) -> usize {
        self.calls.load(Relaxed)
    }

    pub(crate) fn wanted(&self) -> Option<Times> {
        self.is_counted().then(|| lock(&self.expectation).times.unwrap_or_else(|| Times::from(1..)))
    }

    pub(crate) fn is_short(&self) -> bool {
        self.wanted().is_some_and(|wanted| self.calls() < wanted.fewest)
    }

    pub(crate) fn expect(&self, times: Times) {
        lock(&self.expectation).times = Some(times);
        self.is_counted.store(true, Relaxed);
    }

    /// Makes it the next of `steps`, where messages call it `label`.
    pub(crate) fn join(self: &Arc<Self>, steps: &Arc<Steps>, label: String) {
        let _counting = lock(&COUNTING);
        let mut list = lock(&steps.list);
        lock(&self.expectation).places.push((Arc::clone(steps), list.len()));
        list.push(Step { label, tally: Arc::downgrade(self) });
        self.is_counted.store(true, Relaxed);
    }

    /// Counts a call, if one is wanted now.
    pub(crate) fn claim(&self) -> Result<(), Refusal> {
        let _counting = if self.is_counted() { Some(self.admit()?) } else { None };
        self.calls.fetch_add(1, Relaxed);
        Ok(())
    }

    fn admit(&self) -> Result<std::sync::MutexGuard<'static, ()>, Refusal> {
        let counting = lock(&COUNTING);
        let Expectation { times, places } = lock(&self.expectation).clone();
        match times {
            Some(times) if times.is_exceeded_by(1) => return Err(Refusal::Never),
            Some(times) if times.is_exceeded_by(self.calls() + 1) => return Err(Refusal::UsedUp),
            _ => {}
        }
        for (steps, at) in &places {
            steps.check(*at)?;
        }
        for (steps, at) in &places {
            steps.current.store(*at, Relaxed);
        }
        Ok(counting)
    }

    /// Counts a call too many, and returns how many there were in all.
    pub(crate) fn exceed(&self) -> usize {
        self.calls() + self.excess.fetch_add(1, Relaxed) + 1
    }
}

/// The steps of an order.
#[derive(Default)]
pub(crate) struct Steps {
    list: Mutex<Vec<Step>>,
    /// The last that has begun, or the first.
    current: AtomicUsize,
}

struct Step {
    label: String,
    /// A mock that is gone has been checked.
    tally: Weak<Tally>,
}

impl Steps {
    fn check(self: &Arc<Self>, at: usize) -> Result<(), Refusal> {
        let current = self.current.load(Relaxed);
        if at < current {
            return Err(Refusal::Late { steps: Arc::clone(self), at, other: current });
        }
        let list = lock(&self.list);
        let short = (current..at).find(|other| list[*other].tally.upgrade().is_some_and(|tally| tally.is_short()));
        short.map_or(Ok(()), |other| Err(Refusal::Early { steps: Arc::clone(self), at, other }))
    }

    /// Each step's label, and its tally if its mock is still there.
    pub(crate) fn list(&self) -> Vec<(String, Option<Arc<Tally>>)> {
        lock(&self.list).iter().map(|step| (step.label.clone(), step.tally.upgrade())).collect()
    }
}
