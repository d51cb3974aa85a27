//! Crosses each kind of failure with each place where it can happen and each thing that can hold
//! the mock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::thread;

use minimock::{Order, checked, fixture, mock};
use pretty_assertions::assert_eq;
use tokio::runtime::{Builder, Runtime};

#[mock]
trait Door: Send + Sync {
    fn open(&self, code: u8);
    fn close(&self);
    fn inner(&self) -> MockDoor;
}

#[mock]
#[allow(dead_code, reason = "only the mock is called")]
mod gate {
    pub fn open(_code: u8) {}
    pub fn close() {}
}

#[fixture]
struct House {
    door: Box<dyn Door>,
}

#[derive(Clone, Copy, Debug)]
enum Fault {
    TooSeldom,
    TooOften,
    OutOfOrder,
    Miss,
    ClosurePanic,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    TestThread,
    JoinedThread,
    DetachedThread,
    CurrentThreadTask,
    MultiThreadTask,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Holder {
    Test,
    Arc,
    OtherMock,
    Cycle,
    Leak,
    Fixture,
    Scope,
}

#[derive(Clone, Copy)]
enum Call {
    Open(u8),
    Close,
}

/// Makes calls on a mock, and keeps its holder alive.
type Caller = Box<dyn Fn(Call) + Send>;

/// The same set-ups for the trait's config and the module's.
macro_rules! set_up {
    ($c:expr, $order:expr) => {
        $c.open_when(|code| *code < 9)
            .call(|code| assert!(code == 1, "wrong code {code}"))
            .once()
            .in_order($order)
            .close_noop()
            .once()
            .in_order($order)
    };
}

fn script(fault: Option<Fault>) -> &'static [Call] {
    match fault {
        None => &[Call::Open(1), Call::Close],
        Some(Fault::TooSeldom) => &[Call::Open(1)],
        Some(Fault::TooOften) => &[Call::Open(1), Call::Close, Call::Close],
        Some(Fault::OutOfOrder) => &[Call::Close],
        Some(Fault::Miss) => &[Call::Open(9)],
        Some(Fault::ClosurePanic) => &[Call::Open(2)],
    }
}

fn first_line(fault: Fault, owner: &str) -> String {
    match fault {
        Fault::TooSeldom => format!("The method 'close' in '{owner}' was called too seldom."),
        Fault::TooOften => format!("The method 'close' in '{owner}' was called too often."),
        Fault::OutOfOrder => format!("The method 'close' in '{owner}' was called out of order."),
        Fault::Miss => format!("The method 'open' in '{owner}' is not explicitly mocked."),
        Fault::ClosurePanic => "wrong code 2".to_owned(),
    }
}

fn call(door: &dyn Door, call: Call) {
    match call {
        Call::Open(code) => door.open(code),
        Call::Close => door.close(),
    }
}

fn caller(holder: Holder, order: &Order) -> Caller {
    let build = || MockDoor::build(|c| set_up!(c, order));
    match holder {
        Holder::Test => {
            let door = build();
            Box::new(move |it| call(&door, it))
        }
        Holder::Arc => {
            let door: Arc<dyn Door> = Arc::new(build());
            Box::new(move |it| call(&*door, it))
        }
        Holder::OtherMock => {
            let outer = MockDoor::build(|c| c.inner_returns(build()));
            Box::new(move |it| call(&outer.inner(), it))
        }
        Holder::Cycle => {
            let door = build();
            door.config().inner_returns(door.clone());
            Box::new(move |it| call(&door, it))
        }
        Holder::Leak => {
            let door = minimock::leak(build());
            Box::new(move |it| call(door, it))
        }
        Holder::Fixture => {
            let house = HouseFixture::build(|f| f.door(|c| set_up!(c, order))).subject;
            Box::new(move |it| call(&*house.door, it))
        }
        Holder::Scope => {
            let shared = mock_gate::statics(|c| set_up!(c, order)).share();
            Box::new(move |it| {
                let _entered = shared.enter();
                match it {
                    Call::Open(code) => mock_gate::open(code),
                    Call::Close => mock_gate::close(),
                }
            })
        }
    }
}

/// The runtimes outlive each test's body, and so do their tasks.
struct Runtimes {
    current_thread: Runtime,
    multi_thread: Runtime,
}

/// A detached thread keeps the mock until the sender of `test_ended` is dropped.
#[checked]
fn cell(
    fault: Option<Fault>,
    place: Place,
    holder: Holder,
    runtimes: &Runtimes,
    test_ended: mpsc::Receiver<()>,
) {
    let caller = caller(holder, &Order::new());
    let work = move || {
        script(fault).iter().for_each(|call| caller(*call));
        caller
    };
    match place {
        Place::TestThread => drop(work()),
        Place::JoinedThread => drop(thread::spawn(work).join()),
        Place::DetachedThread => {
            let (running, done) = mpsc::channel::<()>();
            thread::spawn(move || {
                let _kept = catch_unwind(AssertUnwindSafe(work));
                drop(running);
                test_ended.recv()
            });
            done.recv().unwrap_err();
        }
        Place::CurrentThreadTask => in_task(&runtimes.current_thread, work),
        Place::MultiThreadTask => in_task(&runtimes.multi_thread, work),
    }
}

/// Runs `work` in a task that never ends unless it panics, and waits until the work is done.
fn in_task(runtime: &Runtime, work: impl FnOnce() -> Caller + Send + 'static) {
    let (running, done) = tokio::sync::oneshot::channel::<()>();
    runtime.spawn(async move {
        let _kept = work();
        drop(running);
        std::future::pending::<()>().await;
    });
    runtime.block_on(done).unwrap_err();
}

#[test]
fn every_fault_fails_the_test_with_its_own_first_line_and_no_fault_passes() {
    use {Fault::*, Holder as H, Place::*};
    let runtimes = Runtimes {
        current_thread: Builder::new_current_thread().build().unwrap(),
        multi_thread: Builder::new_multi_thread()
            .worker_threads(1)
            .build()
            .unwrap(),
    };
    for holder in [
        H::Test,
        H::Arc,
        H::OtherMock,
        H::Cycle,
        H::Leak,
        H::Fixture,
        H::Scope,
    ] {
        for place in [
            TestThread,
            JoinedThread,
            DetachedThread,
            CurrentThreadTask,
            MultiThreadTask,
        ] {
            for fault in [
                None,
                Some(TooSeldom),
                Some(TooOften),
                Some(OutOfOrder),
                Some(Miss),
                Some(ClosurePanic),
            ] {
                let (_test_running, test_ended) = mpsc::channel();
                let result = catch_unwind(AssertUnwindSafe(|| {
                    cell(fault, place, holder, &runtimes, test_ended)
                }));
                let message = result
                    .err()
                    .map(|payload| *payload.downcast::<String>().unwrap());
                let wanted = fault.map(|fault| {
                    first_line(fault, if holder == H::Scope { "gate" } else { "Door" })
                });
                let got = message.as_ref().and_then(|message| message.lines().next());
                assert_eq!(got, wanted.as_deref(), "{fault:?}, {place:?}, {holder:?}");
            }
        }
    }
}
