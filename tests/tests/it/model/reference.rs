//! What the manual says about which set-up answers a call, written as simply as possible.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

pub enum Answer {
    Always(Result<usize, usize>),
    Sequence(VecDeque<usize>),
    Add(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Failure {
    NotMocked,
    TooOften,
    TooSeldom,
    OutOfOrder,
}

pub struct Setup {
    /// The mock or scope that it belongs to.
    pub owner: usize,
    /// A rule matches the multiples of this number.
    pub divisor: Option<usize>,
    pub answer: Answer,
    pub times: Option<RangeInclusive<usize>>,
    /// Its position in the order.
    pub step: Option<usize>,
    pub calls: usize,
    /// Whether it was made with `call_once`.
    pub is_single_use: bool,
}

impl Setup {
    fn expected(&self) -> Option<RangeInclusive<usize>> {
        let max = if self.is_single_use { 1 } else { usize::MAX };
        self.times
            .clone()
            .or(self.step.map(|_| 1..=max))
            .or(self.is_single_use.then_some(0..=1))
    }

    fn needs_calls(&self) -> bool {
        self.expected()
            .is_some_and(|times| self.calls < *times.start())
    }
}

enum Status {
    Due,
    Never,
    UsedUp,
    Early,
    Late,
}

/// The set-ups of one mock and of any number of scopes, oldest first, and the one order that they
/// share.
#[derive(Default)]
pub struct Model {
    pub setups: Vec<Setup>,
    pub steps: usize,
    pub is_oldest_first: bool,
    latest_step: usize,
    /// Each failed call that has not been reported again, with its owner.
    swallowed: Vec<(usize, Failure)>,
}

impl Model {
    pub fn add(&mut self, new: Setup) {
        let is_replaced = |old: &Setup| {
            !self.is_oldest_first
                && old.owner == new.owner
                && old.divisor.is_none()
                && old.expected().is_none()
        };
        self.setups
            .retain(|old| new.divisor.is_some() || !is_replaced(old));
        self.setups.push(new);
    }

    fn has_setups(&self, owner: usize) -> bool {
        self.setups.iter().any(|setup| setup.owner == owner)
    }

    /// The scope that gets a call, of those that are open. They are given outermost first.
    pub fn scope_for(&self, scopes: &[usize], n: usize) -> Option<usize> {
        let mut with_setups = scopes
            .iter()
            .copied()
            .filter(|owner| self.has_setups(*owner));
        if !self.is_oldest_first {
            return with_setups.next_back().or(scopes.last().copied());
        }
        let keeping = with_setups
            .clone()
            .find(|owner| self.oldest(*owner, n).is_some());
        keeping
            .or(with_setups.next_back())
            .or(scopes.first().copied())
    }

    /// The indices of the set-ups that match a call.
    fn matching(&self, owner: usize, n: usize) -> Vec<usize> {
        let matches = |index: &usize| {
            let setup = &self.setups[*index];
            setup.owner == owner && setup.divisor.is_none_or(|divisor| n % divisor == 0)
        };
        (0..self.setups.len()).filter(matches).collect()
    }

    /// The verdict of the oldest set-up that does not pass the call on.
    fn oldest(&self, owner: usize, n: usize) -> Option<Result<usize, Failure>> {
        self.matching(owner, n).into_iter().find_map(|index| {
            let setup = &self.setups[index];
            match self.status(setup) {
                Status::Due => Some(Ok(index)),
                Status::Early | Status::Late => Some(Err(Failure::OutOfOrder)),
                Status::UsedUp if setup.times.is_none() => Some(Err(Failure::TooOften)),
                Status::UsedUp | Status::Never => None,
            }
        })
    }

    pub fn call(&mut self, owner: usize, n: usize) -> Result<Result<usize, usize>, Failure> {
        let result = self.select(owner, n).and_then(|index| {
            let setup = &mut self.setups[index];
            setup.calls += 1;
            self.latest_step = setup.step.unwrap_or(self.latest_step);
            match &mut setup.answer {
                Answer::Always(result) => Ok(*result),
                Answer::Sequence(values) => values.pop_front().map(Ok).ok_or(Failure::NotMocked),
                Answer::Add(more) => Ok(Ok(n + *more)),
            }
        });
        self.swallowed
            .extend(result.err().map(|failure| (owner, failure)));
        result
    }

    /// What dropping the last handle of a mock or a scope raises.
    pub fn drop(&mut self, owner: usize) -> Option<Failure> {
        let too_often = self
            .swallowed
            .contains(&(owner, Failure::TooOften))
            .then_some(Failure::TooOften);
        let failure = too_often.or(self.too_seldom(owner));
        self.setups.retain(|setup| setup.owner != owner);
        failure
    }

    /// What `checkpoint()` raises.
    pub fn checkpoint(&mut self, owner: usize) -> Option<Failure> {
        let first = self
            .swallowed
            .iter()
            .find(|(it, _)| *it == owner)
            .map(|(_, failure)| *failure);
        let failure = first.or(self.too_seldom(owner));
        self.swallowed.retain(|(it, _)| *it != owner);
        self.setups.retain(|setup| setup.owner != owner);
        failure
    }

    fn too_seldom(&self, owner: usize) -> Option<Failure> {
        self.setups
            .iter()
            .any(|setup| setup.owner == owner && setup.needs_calls())
            .then_some(Failure::TooSeldom)
    }

    fn select(&self, owner: usize, n: usize) -> Result<usize, Failure> {
        let matching = self.matching(owner, n);
        if self.is_oldest_first && !matching.is_empty() {
            return self.oldest(owner, n).unwrap_or(Err(Failure::TooOften));
        }
        let (rules, plain): (Vec<usize>, Vec<usize>) = matching
            .iter()
            .partition(|index| self.setups[**index].divisor.is_some());
        let candidates = if rules.is_empty() { &plain } else { &rules };
        let (counted, uncounted): (Vec<usize>, Vec<usize>) = candidates
            .iter()
            .partition(|index| self.setups[**index].expected().is_some());

        let mut failure = Failure::NotMocked;
        for &index in &counted {
            failure = match self.status(&self.setups[index]) {
                Status::Due => return Ok(index),
                Status::Never => return Err(Failure::TooOften),
                Status::Early => return self.due_step(index, &[&rules[..], &plain].concat()),
                Status::UsedUp => Failure::TooOften,
                Status::Late => Failure::OutOfOrder,
            };
        }
        // The newest set-up without a count answers, unless it is older than all those that are
        // used up.
        uncounted
            .last()
            .copied()
            .filter(|newest| counted.first().is_none_or(|oldest| newest > oldest))
            .ok_or(failure)
    }

    /// The set-up after `early` whose step is due, unless a `never` comes first.
    fn due_step(&self, early: usize, matching: &[usize]) -> Result<usize, Failure> {
        for &index in matching.iter().skip_while(|index| **index != early) {
            match (self.status(&self.setups[index]), self.setups[index].step) {
                (Status::Due, Some(_)) => return Ok(index),
                (Status::Never, _) => break,
                _ => {}
            }
        }
        Err(Failure::OutOfOrder)
    }

    fn status(&self, setup: &Setup) -> Status {
        let max = setup.expected().map_or(usize::MAX, |times| *times.end());
        let is_waiting = |step| {
            self.setups
                .iter()
                .any(|it| it.step.is_some_and(|it| it < step) && it.needs_calls())
        };
        match setup.step {
            _ if max == 0 => Status::Never,
            _ if setup.calls == max => Status::UsedUp,
            Some(step) if step < self.latest_step => Status::Late,
            Some(step) if is_waiting(step) => Status::Early,
            _ => Status::Due,
        }
    }
}
