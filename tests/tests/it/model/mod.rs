//! Runs random scripts of set-ups and calls on a mock and on nested scopes, and compares each
//! result with `reference`.

mod reference;

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};

use minimock::{Order, Scope, mock};
use reference::{Answer, Failure, Model, Setup};

use crate::support::Random;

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

/// Declares the mock, and the test that runs scripts on it.
macro_rules! with_options {
    ($module:ident: $($option:ident)?) => {
        mod $module {
            use pretty_assertions::assert_eq;

            use super::*;

            #[mock($($option)?)]
            trait Subject {
                fn get(&self, n: usize) -> Result<usize, usize>;
                fn find(n: usize) -> Result<usize, usize>;
            }

            const IS_OLDEST_FIRST: bool = !stringify!($($option)?).is_empty();

            include!("script.rs");
        }
    };
}

with_options!(usual:);
with_options!(oldest_first: oldest_first);
