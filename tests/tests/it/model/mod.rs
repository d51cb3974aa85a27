//! Runs random scripts of set-ups and calls on a mock and on nested scopes, and compares each
//! result with `reference`.

mod reference;

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};

use minimock::{Order, Scope, mock};
use pretty_assertions::assert_eq;
use reference::{Answer, Failure, Model, Setup};

use crate::support::Random;

#[mock]
trait Subject {
    fn get(&self, n: usize) -> Result<usize, usize>;
    fn find(n: usize) -> Result<usize, usize>;
}

/// The mock's number as an owner of set-ups. Scopes have higher ones.
const MOCK: usize = 0;

/// Runs `action`, and classifies its panic by the first line.
fn outcome<T>(action: impl FnOnce() -> T) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(action)).map_err(|payload| {
        let message = payload.downcast::<String>().unwrap();
        match message
            .lines()
            .next()
            .unwrap()
            .split_once("'Subject' ")
            .unwrap()
            .1
        {
            "is not explicitly mocked." => Failure::NotMocked,
            "was called too often." => Failure::TooOften,
            "was called too seldom." => Failure::TooSeldom,
            "was called out of order." => Failure::OutOfOrder,
            _ => panic!("unexpected panic: {message}"),
        }
    })
}

/// Defines a function that makes a random plain set-up or rule with the given set-up methods.
macro_rules! random_answer {
    (
        $name:ident: $when:ident, $returns:ident, $throws:ident, $returns_seq:ident, $call:ident,
            $call_once:ident, $never:ident
    ) => {
        fn $name(c: SubjectMockConfig, setup: &mut Setup, random: &mut Random)
            -> SubjectMockConfig {
            let value = random.below(100);
            let values = value..value + random.below(4);
            let rule = setup.divisor.map(|divisor| c.$when(move |n| n % divisor == 0));
            macro_rules! either {
                                                                        (
                                                                            $plain:ident, $ending:ident $args:tt
                                                                        ) => {
                                                                            match rule {
                                                                                Some(rule) => rule.$ending $args,
                                                                                None => c.$plain $args,
                                                                            }
                                                                        };
                                                                    }
            let config;
            (setup.answer, config) = match random.below(12) {
                10 => {
                    setup.is_single_use = true;
                    (Answer::Add(value), either!($call_once, call_once(move |n| Ok(n + value))))
                }
                11 => {
                    setup.times = Some(0..=0);
                    (Answer::Add(0), either!($never, never()))
                }
                0..=2 => (Answer::Always(Ok(value)), either!($returns, returns(Ok(value)))),
                3..=4 => (Answer::Always(Err(value)), either!($throws, throws(value))),
                5..=6 => {
                    (Answer::Sequence(values.clone()
                        .collect()), either!($returns_seq, returns_seq(values.map(Ok))))
                }
                _ => (Answer::Add(value), either!($call, call(move |n| Ok(n + value)))),
            };
            config
        }
    };
}

random_answer!(set_up_get: get_when, get_returns, get_throws, get_returns_seq, get_call, get_call_once, get_never);
random_answer!(set_up_find: find_when, find_returns, find_throws, find_returns_seq, find_call, find_call_once, find_never);

struct Script {
    seed: u64,
    random: Random,
    model: Model,
    order: Order,
    mock: MockSubject,
    history: Vec<String>,
    /// Innermost last, each with its number.
    scopes: Vec<(usize, Scope<SubjectMockConfig>)>,
}

impl Script {
    fn pick_config(&mut self) -> (usize, SubjectMockConfig) {
        match self
            .scopes
            .get(self.random.below(2 * self.scopes.len() + 1))
        {
            Some((owner, scope)) => (*owner, scope.config()),
            None => (MOCK, self.mock.config()),
        }
    }

    fn set_up(&mut self) {
        let (owner, config) = self.pick_config();
        let random = &mut self.random;
        let divisor = (random.below(2) == 0).then(|| 2 + random.below(3));
        let mut setup = Setup {
            owner,
            divisor,
            answer: Answer::Add(0),
            times: None,
            step: None,
            calls: 0,
            is_single_use: false,
        };
        let config = if owner == MOCK {
            set_up_get
        } else {
            set_up_find
        }(config, &mut setup, random);
        let counts = [
            1..=1,
            1..=1,
            2..=2,
            0..=1,
            1..=3,
            0..=usize::MAX,
            1..=usize::MAX,
            0..=0,
        ];
        let is_allowed = |times: &&RangeInclusive<usize>| {
            setup.times.is_none() && (!setup.is_single_use || *times.end() <= 1)
        };
        if let Some(times) = counts.get(random.below(16)).filter(is_allowed) {
            config.times(times.clone());
            setup.times = Some(times.clone());
        }
        if random.below(4) == 0 {
            config.in_order(&self.order);
            setup.step = Some(self.model.steps);
            self.model.steps += 1;
        }
        self.model.add(setup);
    }

    fn call(&mut self) -> Option<Failure> {
        let n = self.random.below(12);
        let mut owners = self.scopes.iter().rev().map(|(owner, _)| *owner);
        let scope = owners
            .clone()
            .find(|owner| self.model.has_setups(*owner))
            .or(owners.next());
        let (expected, actual) = match scope.filter(|_| self.random.below(2) == 0) {
            Some(owner) => (self.model.call(owner, n), outcome(|| MockSubject::find(n))),
            None => {
                self.history.push(format!("get({n})"));
                (self.model.call(MOCK, n), outcome(|| self.mock.get(n)))
            }
        };
        assert_eq!(actual, expected, "seed {}", self.seed);
        expected.err()
    }

    fn checkpoint(&mut self) -> Option<Failure> {
        let (owner, config) = self.pick_config();
        let expected = self.model.checkpoint(owner);
        assert_eq!(
            outcome(|| config.checkpoint()).err(),
            expected,
            "seed {}",
            self.seed
        );
        expected
    }

    fn close_scope(&mut self) -> Option<Failure> {
        let (owner, scope) = self.scopes.pop()?;
        let expected = self.model.drop(owner);
        assert_eq!(
            outcome(|| drop(scope)).err(),
            expected,
            "seed {}",
            self.seed
        );
        expected
    }

    /// Returns the outcome of each call and each drop.
    fn run(mut self) -> Vec<Option<Failure>> {
        let mut outcomes = Vec::new();
        for step in 1..=40 {
            match self.random.below(20) {
                0..=6 => self.set_up(),
                7 => self.scopes.push((step, MockSubject::statics(|c| c))),
                8 if !self.scopes.is_empty() => outcomes.push(self.close_scope()),
                9 if step % 2 == 0 => outcomes.push(self.checkpoint()),
                _ => outcomes.push(self.call()),
            }
        }
        while !self.scopes.is_empty() {
            outcomes.push(self.close_scope());
        }
        assert_eq!(self.mock.history(), self.history, "seed {}", self.seed);
        assert_eq!(
            self.mock.calls().get,
            self.history.len(),
            "seed {}",
            self.seed
        );
        assert_eq!(
            outcome(|| drop(self.mock)).err(),
            self.model.drop(MOCK),
            "seed {}",
            self.seed
        );
        outcomes
    }
}

#[test]
fn the_mock_agrees_with_the_model() {
    let mut outcomes: HashMap<Option<Failure>, usize> = HashMap::new();
    for seed in 0..500 {
        let (model, order, mock, history, scopes) = Default::default();
        for outcome in (Script {
            seed,
            random: Random(seed),
            model,
            order,
            mock,
            history,
            scopes,
        })
        .run()
        {
            *outcomes.entry(outcome).or_default() += 1;
        }
    }
    assert!(
        outcomes.len() == 5 && outcomes.values().all(|n| *n > 50),
        "every outcome is exercised: {outcomes:?}"
    );
}
