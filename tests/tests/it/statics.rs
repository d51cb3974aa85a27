use std::sync::Barrier;
use std::thread;

use minimock::mock;
use pretty_assertions::assert_eq;

use crate::support::*;

#[derive(Debug, Clone, PartialEq)]
pub struct Zone(u8);

#[mock(spy)]
mod clock {
    use std::time::Duration;

    pub const EPOCH: u64 = 1970;

    pub fn now() -> u64 {
        hidden()
    }

    pub async fn sleep(time: Duration) -> Duration {
        time
    }

    pub(super) fn zone(name: &str) -> super::Zone {
        super::Zone(name.len() as u8)
    }

    pub fn trim(text: &str) -> &str {
        text.trim()
    }

    fn hidden() -> u64 {
        42
    }

    #[minimock::mock]
    pub trait Nested {
        #[mock(name = tock)]
        fn tick(&self) -> u8;
    }
}

#[mock]
#[expect(dead_code, reason = "only the mock is called")]
mod ffi {
    use std::ffi::{c_char, c_int};

    #[link(name = "minimock_no_such_library")]
    unsafe extern "C" {
        pub fn device_open(name: *const c_char, handle: *mut c_int) -> c_int;
        pub safe fn device_buffer() -> *mut u8;
        #[mock(skip)]
        pub fn device_log(format: *const c_char, ...);
        pub static DEVICE_COUNT: c_int;
    }
}

#[mock]
trait Dice {
    fn roll() -> u8;
    fn reset();
    fn pair() -> u8 {
        Self::roll() + Self::roll()
    }
}

#[test]
fn a_function_without_self_is_set_up_in_a_scope() {
    let scope = MockDice::statics(|c| c.roll_returns_seq([1, 2]).pair_default_impl());
    assert_eq!((MockDice::pair(), scope.calls().roll), (3, 2));
    assert_eq!(scope.history(), ["pair()", "roll()", "roll()"]);
    scope.verify();
    assert_not_mocked("reset", "Dice", MockDice::reset);
    scope.config().reset_noop();
    MockDice::reset();
    drop(scope);
    assert_has(&panic_of(MockDice::roll), &["no scope"]);
}

#[tokio::test]
async fn a_module_is_mocked_beside_the_real_one() {
    let _scope = mock_clock::statics(|c| {
        c.now_returns(5)
            .sleep_call(|time| time * 2)
            .zone_returns(Zone(9))
            .trim_call(|text| &text[1..])
    });
    let second = std::time::Duration::from_secs(1);
    assert_eq!(
        (
            mock_clock::now(),
            mock_clock::sleep(second).await,
            mock_clock::zone("a")
        ),
        (5, second * 2, Zone(9))
    );
    assert_eq!(
        (
            clock::now(),
            mock_clock::trim(&String::from("ab")),
            mock_clock::EPOCH
        ),
        (42, "b", 1970)
    );
    assert_eq!(
        clock::Nested::tick(&clock::MockNested::build(|c| c.tock_returns(1))),
        1
    );
}

#[test]
fn a_spy_on_a_module_calls_the_real_functions() {
    let scope =
        mock_clock::spy(|c: ClockMockConfig| c.zone_when(|name| name == "x").returns(Zone(0)));
    assert_eq!(
        (
            mock_clock::now(),
            mock_clock::zone("x"),
            mock_clock::zone("abc")
        ),
        (42, Zone(0), Zone(3))
    );
    assert_eq!(
        scope.calls(),
        ClockMockCalls {
            now: 1,
            zone: 2,
            ..Default::default()
        }
    );
    let _strict = mock_clock::statics(|c| c);
    assert_eq!(mock_clock::now(), 42, "the outer scope can answer");
}

#[test]
fn c_functions_are_mocked_without_their_library() {
    let mut byte = 1;
    let pointer = &raw mut byte;
    let _scope = mock_ffi::statics(|c| {
        c.device_buffer_returns(pointer)
            .device_open_call(|name, handle| unsafe {
                *handle = std::ffi::CStr::from_ptr(name).count_bytes() as i32;
                0
            })
    });
    let mut handle = 0;
    assert_eq!(
        (
            unsafe { mock_ffi::device_open(c"tty".as_ptr(), &mut handle) },
            handle
        ),
        (0, 3)
    );
    assert_eq!(mock_ffi::device_buffer(), pointer);
}

#[test]
fn threads_that_use_one_function_at_once_never_meet() {
    let all_set_up = Barrier::new(16);
    thread::scope(|s| {
        for answer in 0..16 {
            let all_set_up = &all_set_up;
            s.spawn(move || {
                let scope = MockDice::statics(|c| c.roll_returns(answer));
                all_set_up.wait();
                assert!((0..200).all(|_| MockDice::roll() == answer));
                assert_eq!(scope.calls().roll, 200);
            });
        }
    });
}

#[test]
fn scopes_nest_and_end_with_a_panic_too() {
    let outer = MockDice::statics(|c| c.roll_returns(1).reset_noop());
    let message = panic_of(|| {
        let _inner = MockDice::statics(|c| c.roll_returns(2));
        MockDice::reset();
        panic!("rolled {}", MockDice::roll());
    });
    assert_eq!((&message[..], MockDice::roll()), ("rolled 2", 1));
    assert_eq!(outer.history(), ["reset()", "roll()"]);
}

#[test]
fn a_shared_scope_holds_on_a_worker_thread() {
    let scope = MockDice::statics(|c| c.roll_returns(6));
    let shared = scope.share();
    let worker = thread::spawn(move || {
        let before = panic_of(MockDice::roll);
        let _entered = shared.enter();
        (before.contains("no scope"), MockDice::roll())
    });
    assert_eq!((worker.join().unwrap(), scope.calls().roll), ((true, 6), 1));
}

#[test]
fn a_shared_scope_holds_on_every_thread_of_a_runtime() {
    let scope = mock_clock::statics(|c| c.now_returns(7));
    let shared = scope.share();
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(3)
        .on_thread_start(move || std::mem::forget(shared.enter()))
        .build()
        .unwrap();
    let tasks = (0..20).map(|_| runtime.spawn(async { mock_clock::now() }));
    let total: u64 = runtime
        .block_on(futures::future::join_all(tasks))
        .into_iter()
        .map(Result::unwrap)
        .sum();
    assert_eq!((total, scope.calls().now), (140, 20));
}

#[test]
fn a_scope_bound_to_an_underscore_is_gone_and_the_message_says_so() {
    let _ = MockDice::statics(|c| c.roll_returns(1));
    assert_has(
        &panic_of(MockDice::roll),
        &[
            "let _scope = MockDice::statics(",
            "`let _ = ..` ends a scope at once",
        ],
    );
}

#[test]
fn unlocked_scopes_never_wait_and_the_newest_answers() {
    #[mock]
    trait Coin {
        fn toss() -> u8;
    }
    let on_new_thread = || thread::spawn(MockCoin::toss).join().unwrap();

    on_worker(|| {
        std::mem::forget(MockCoin::statics(|c| c.toss_returns(1)).on_all_threads_unlocked())
    });
    let newer = MockCoin::statics(|c| c.toss_returns(2)).on_all_threads_unlocked();
    assert_eq!(on_new_thread(), 2);
    drop(newer);
    let _own = MockCoin::statics(|c| c.toss_returns(3));
    assert_eq!((on_new_thread(), MockCoin::toss()), (1, 3));
}
