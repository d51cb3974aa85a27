//! Users' code that panics, blocks or calls back while the mock runs it.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Barrier, OnceLock};
use std::{fmt, thread};

use minimock::{Trigger, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock]
trait Service {
    fn run(&self, n: u32) -> u32;
    fn other(&self) -> u32;
    fn value(&self) -> Hook;
    fn show(&self, hook: &Hook);
    #[mock(concurrent)]
    fn factorial(&self, n: u32) -> u32;
    fn lend(&self) -> &Counted;
    fn owned(&self) -> Counted;
    fn local(&self) -> std::rc::Rc<Counted>;
    fn edit(&mut self) -> &mut Counted;
    #[mock(event)]
    fn on_done(&self, handler: Box<dyn Fn() + Send>);
    fn on_step(&self, handler: Box<dyn Fn() + Send>);
}

/// Runs its closure when it is cloned, shown or dropped.
struct Hook(Arc<dyn Fn() + Send + Sync>, bool);

impl Clone for Hook {
    fn clone(&self) -> Self {
        (self.0)();
        Hook(self.0.clone(), false)
    }
}

impl fmt::Debug for Hook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.0)();
        f.write_str("Hook")
    }
}

impl Drop for Hook {
    fn drop(&mut self) {
        if self.1 {
            (self.0)();
        }
    }
}

type Act = Arc<dyn Fn() + Send + Sync>;

/// Each place where a mock runs its user's code, made to run `act`.
const PLACES: [fn(&MockService, Act); 6] = [
    |mock, act| {
        assert_eq!(
            mock.config()
                .run_call(move |n| (act(), n).1)
                .then(mock)
                .run(1),
            1
        )
    },
    |mock, act| {
        assert_eq!(
            mock.config()
                .run_when(move |n| *n == 2 && (act(), true).1)
                .returns(2)
                .then(mock)
                .run(2),
            2
        )
    },
    |mock, act| {
        assert_eq!(
            mock.config()
                .run_returns_seq(std::iter::repeat_with(move || (act(), 3).1))
                .then(mock)
                .run(3),
            3
        )
    },
    |mock, act| {
        drop(
            mock.config()
                .value_returns(Hook(act, false))
                .then(mock)
                .value(),
        )
    },
    |mock, act| mock.config().show_noop().then(mock).show(&Hook(act, false)),
    |mock, act| {
        drop(
            mock.config()
                .value_returns(Hook(act, true))
                .value_throws("replaced"),
        )
    },
];

impl ServiceMockConfig {
    fn then(self, mock: &MockService) -> &MockService {
        mock
    }
}

#[test]
fn a_panic_in_users_code_leaves_the_mock_working() {
    for place in PLACES {
        let mock = MockService::build(|c| c.other_returns(5));
        assert_eq!(
            panic_of(|| place(&mock, Arc::new(|| panic!("{}", "theirs".to_owned())))),
            "theirs"
        );
        assert_eq!(
            (mock.other(), mock.history().last().unwrap().to_string()),
            (5, "other()".into())
        );
        place(&mock, Arc::new(|| ()));
    }
}

#[test]
fn the_very_closure_that_panicked_answers_again() {
    let mock = MockService::build(|c| c.run_call(|n| 10 / n));
    assert!(std::panic::catch_unwind(|| mock.run(0)).is_err());
    assert_eq!(mock.run(5), 2);
}

#[test]
fn users_code_may_call_reconfigure_and_inspect_the_mock() {
    for place in PLACES {
        let mock = MockService::build(|c| c.other_returns(5));
        let inner = mock.clone();
        place(
            &mock,
            Arc::new(move || {
                assert_eq!(inner.other(), 5);
                inner
                    .config()
                    .other_returns(inner.history().len().min(1) as u32 + 5)
                    .run_returns(0);
            }),
        );
        assert_eq!((mock.other(), mock.run(9)), (6, 0));
    }
}

#[test]
fn re_entering_a_closure_panics_clearly() {
    let mock = MockService::default();
    let inner = mock.clone();
    mock.config()
        .run_call(move |n| if n == 0 { 0 } else { inner.run(n - 1) });
    assert_has(
        &panic_of(|| mock.run(1)),
        &["'run' in 'Service' was re-entered", "#[mock(concurrent)]"],
    );
    assert_eq!(mock.run(0), 0);
}

#[test]
fn a_closure_that_is_replaced_while_it_runs_is_dropped_when_it_ends() {
    let (mock, drops) = (MockService::default(), Arc::new(Drops::default()));
    let (inner, seen, owned) = (mock.clone(), drops.clone(), drops.value());
    mock.config().run_call(move |_| {
        let _held = &owned;
        inner.config().run_call(|n| n + 100);
        inner.run(seen.count() as u32)
    });
    assert_eq!((mock.run(0), drops.count(), mock.run(1)), (100, 1, 101));
}

#[test]
fn a_rule_that_a_closure_adds_answers_at_once_and_the_closure_stays() {
    let mock = MockService::default();
    let (inner, mut calls) = (mock.clone(), 0);
    mock.config().run_call(move |_| {
        calls += 1;
        inner.config().run_when(|n| *n == 0).returns(10);
        inner.run(0) + calls
    });
    assert_eq!([mock.run(1), mock.run(1)], [11, 12]);
}

#[test]
fn a_call_waits_for_the_closure_that_another_thread_is_in() {
    let mock = MockService::default();
    let (inner, mut calls) = (mock.clone(), 0);
    mock.config().run_call(move |_| {
        while inner.calls().run < 3 {
            thread::yield_now();
        }
        calls += 1;
        calls
    });
    let mut answers = thread::scope(|s| {
        [(); 3]
            .map(|()| s.spawn(|| mock.run(0)))
            .map(|t| t.join().unwrap())
    });
    answers.sort_unstable();
    assert_eq!((answers, mock.run(0)), ([1, 2, 3], 4));
}

#[test]
fn closures_that_are_replaced_while_threads_call_them_lose_no_call_and_are_all_dropped() {
    for _ in 0..200 {
        let (mock, drops, total) = (
            MockService::default(),
            Drops::default(),
            Arc::new(AtomicU32::new(0)),
        );
        let set_up = || {
            let (owned, total) = (drops.value(), total.clone());
            mock.config()
                .run_call(move |n| (&owned, total.fetch_add(n, Ordering::SeqCst)).1);
        };
        set_up();
        thread::scope(|s| {
            for _ in 0..3 {
                s.spawn(|| (0..50).for_each(|_| assert!(mock.run(1) < 150)));
            }
            (0..9).for_each(|_| set_up());
        });
        assert_eq!(
            (
                total.load(Ordering::SeqCst),
                mock.calls().run,
                drops.count()
            ),
            (150, 150, 9)
        );
    }
}

#[test]
fn not_mocked_means_the_innermost_closure_of_any_kind() {
    type Kind = (
        &'static str,
        fn(ServiceMockConfig, Act),
        fn(&MockService) -> u32,
    );
    let kinds: [Kind; 3] = [
        (
            "other()",
            |c, act| drop(c.other_call(move || (act(), 0).1)),
            |mock| mock.other(),
        ),
        (
            "run(1)",
            |c, act| {
                drop(
                    c.run_call(move |n| (act(), n).1)
                        .run_when(|_| false)
                        .returns(0),
                )
            },
            |mock| mock.run(1),
        ),
        (
            "factorial(2)",
            |c, act| drop(c.factorial_call(move |n| (act(), n).1)),
            |mock| mock.factorial(2),
        ),
    ];
    for (outer_text, set_up_outer, call_outer) in kinds {
        for (inner_text, set_up_inner, call_inner) in kinds {
            let inner =
                MockService::build(|c| set_up_inner(c, Arc::new(|| minimock::not_mocked())));
            let act = move || {
                assert_has(
                    &panic_of(|| call_inner(&inner)),
                    &[&format!("call:    {inner_text}")],
                );
                minimock::not_mocked()
            };
            let outer = MockService::build(|c| set_up_outer(c, Arc::new(act)));
            assert_has(
                &panic_of(|| call_outer(&outer)),
                &[&format!("call:    {outer_text}"), "`not_mocked()`"],
            );
            assert_has(&panic_of(|| outer.verify()), &["a miss was swallowed"]);
        }
    }
}

#[test]
fn not_mocked_does_not_see_a_closure_on_another_thread() {
    let elsewhere = || {
        thread::spawn(|| panic_of(|| minimock::not_mocked()))
            .join()
            .unwrap()
    };
    let mock =
        MockService::build(|c| c.other_call(move || elsewhere().contains("only inside").into()));
    assert_eq!(mock.other(), 1);
}

#[test]
fn a_concurrent_closure_may_recurse_and_overlap() {
    let mock = MockService::default();
    let (inner, both_inside) = (mock.clone(), Barrier::new(2));
    mock.config().factorial_call(move |n| {
        if n > 0 {
            return n * inner.factorial(n - 1);
        }
        both_inside.wait();
        1
    });
    let answers = thread::scope(|s| {
        [3, 4]
            .map(|n| {
                let mock = &mock;
                s.spawn(move || mock.factorial(n))
            })
            .map(|t| t.join().unwrap())
    });
    assert_eq!(answers, [6, 24]);
}

#[test]
fn closures_that_wait_for_each_other_panic_and_do_not_hang() {
    let (mock, both_inside) = (MockService::default(), Arc::new(Barrier::new(2)));
    let meet = move || {
        let (barrier, once) = (both_inside.clone(), OnceLock::new());
        move || once.set(()).map(|()| barrier.wait()).is_ok()
    };
    let (a, b, first_run, first_other) = (mock.clone(), mock.clone(), meet(), meet());
    mock.config()
        .run_call(move |_| if first_run() { a.other() } else { 1 })
        .other_call(move || if first_other() { b.run(0) } else { 1 });
    let outcomes = thread::scope(|s| {
        [s.spawn(|| mock.run(0)), s.spawn(|| mock.other())].map(|t| t.join().ok())
    });
    assert!(
        outcomes == [Some(1), None] || outcomes == [None, Some(1)],
        "{outcomes:?}"
    );
    assert_has(&panic_of(|| mock.verify()), &["would deadlock"]);
}

#[test]
fn eight_threads_get_each_value_of_a_sequence_once() {
    let mock = MockService::build(|c| c.run_returns_seq(0..200_000));
    let call = || (0..25_000).map(|n| mock.run(n)).collect::<Vec<_>>();
    let mut values: Vec<u32> = thread::scope(|s| {
        [(); 8]
            .map(|()| s.spawn(call))
            .into_iter()
            .flat_map(|t| t.join().unwrap())
            .collect()
    });
    values.sort_unstable();
    assert!(values.into_iter().eq(0..200_000));
    assert_eq!(mock.calls().run, 200_000);
    mock.verify();
}

#[test]
fn all_that_a_mock_owns_is_dropped_once_with_its_last_handle() {
    let drops = Drops::default();
    let holding = || {
        let value = drops.value();
        move || assert!(size_of_val(&value) > 0)
    };
    let [closure, predicate, open, triggered] = [(); 4].map(|()| holding());
    let mut mock = MockService::build(|c| {
        c.run_call(move |n| (closure(), n).1)
            .run_when(move |_| (predicate(), false).1)
            .returns(0)
            .on_step_trigger(&Trigger::new());
        c.lend_returns(drops.value())
            .owned_returns_seq([drops.value(), drops.value()])
            .local_returns(drops.value().into())
            .edit_returns(drops.value())
    });
    mock.on_done(Box::new(open));
    mock.on_step(Box::new(triggered));
    let _ = (mock.run(0), mock.lend(), mock.local());
    mock.edit();
    let last = mock.clone();
    drop((mock.owned(), mock));
    assert_eq!(
        drops.count(),
        2,
        "what was handed out, and what that handle lent mutably"
    );
    drop(last);
    assert_eq!(drops.count(), 9);
}
