//! Random set-ups and calls, against a plain model of the rules.

use std::collections::VecDeque;
use std::panic::catch_unwind;

use minimock::mock;
use pretty_assertions::assert_eq;

use crate::support::Random;

#[mock]
trait Subject {
    fn get(&self, n: usize) -> Result<usize, usize>;
}

enum Answer {
    Always(Result<usize, usize>),
    Sequence(VecDeque<usize>),
    Add(usize),
}

#[derive(Default)]
struct Model {
    plain: Option<Answer>,
    /// Each answers the multiples of its number.
    rules: Vec<(usize, Answer)>,
    history: Vec<String>,
}

impl Model {
    fn get(&mut self, n: usize) -> Option<Result<usize, usize>> {
        self.history.push(format!("get({n})"));
        let rule = self.rules.iter_mut().rev().find(|(step, _)| n % *step == 0).map(|(_, answer)| answer);
        match rule.or(self.plain.as_mut())? {
            Answer::Always(result) => Some(*result),
            Answer::Sequence(values) => values.pop_front().map(Ok),
            Answer::Add(more) => Some(Ok(n + *more)),
        }
    }
}

#[test]
fn the_mock_agrees_with_the_model() {
    let (mut answered, mut missed) = (0, 0);
    for seed in 0..100 {
        let (mut random, mut model, mock) = (Random(seed), Model::default(), MockSubject::default());
        for _ in 0..40 {
            let (c, value, step) = (mock.config(), random.below(100), 2 + random.below(5));
            let (values, rule) = (value..value + random.below(4), mock.config().get_when(move |n| n % step == 0));
            let sequence = Answer::Sequence(values.clone().collect());
            match random.below(20) {
                0 => (_, model.plain) = (c.get_returns(Ok(value)), Some(Answer::Always(Ok(value)))),
                1 => (_, model.plain) = (c.get_throws(value), Some(Answer::Always(Err(value)))),
                2 => (_, model.plain) = (c.get_returns_seq(values.map(Ok)), Some(sequence)),
                3 => (_, model.plain) = (c.get_call(move |n| Ok(n + value)), Some(Answer::Add(value))),
                4 => _ = (rule.returns(Ok(value)), model.rules.push((step, Answer::Always(Ok(value))))),
                5 => _ = (rule.throws(value), model.rules.push((step, Answer::Always(Err(value))))),
                6 => _ = (rule.returns_seq(values.map(Ok)), model.rules.push((step, sequence))),
                _ => {
                    let expected = model.get(value);
                    assert_eq!(catch_unwind(|| mock.get(value)).ok(), expected, "seed {seed}");
                    *if expected.is_some() { &mut answered } else { &mut missed } += 1;
                }
            }
        }
        assert_eq!(mock.history(), model.history, "seed {seed}");
        assert_eq!(mock.calls().get, model.history.len(), "seed {seed}");
    }
    assert!(answered > 500 && missed > 500, "both outcomes are exercised: {answered}, {missed}");
}
