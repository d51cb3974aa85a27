//! No failure is lost, and none hangs or aborts the process.

use std::cell::RefCell;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::{Arc, Barrier, mpsc};
use std::thread;

use futures::executor::block_on;
use futures::future::BoxFuture;
use minimock::{Capture, Trigger, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock]
trait Job {
    fn run(&self);
    fn next(&self) -> u8;
}

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

fn fail() {
    panic!("the {} failure", String::from("first"))
}

#[test]
fn a_miss_on_another_thread_outlives_a_caught_panic() {
    let job = MockJob::default();
    thread::scope(|s| s.spawn(|| job.run()).join()).unwrap_err();
    panic_of(|| {
        let (_clone, _verifier) = (job.clone(), OnDrop(|| job.verify()));
        fail();
    });
    assert_not_mocked("run", "Job", || drop(job));
}

#[test]
fn verify_does_not_wait_for_a_sequence() {
    let ((feed, values), (waits, is_waiting)) = (mpsc::channel(), mpsc::channel());
    let values = std::iter::from_fn(move || waits.send(()).ok().and_then(|()| values.recv().ok()));
    let job = MockJob::build(|c| c.next_returns_seq(values));
    thread::scope(|s| {
        let worker = s.spawn(|| job.next());
        is_waiting.recv().unwrap();
        job.verify();
        feed.send(1).unwrap();
        assert_eq!(worker.join().unwrap(), 1);
    });
}

#[test]
fn verify_in_a_drop_leaves_the_first_failure_alone() {
    let job = MockJob::build(|c| c.run_noop());
    let message = panic_of(|| {
        let _verifier = OnDrop(|| job.verify());
        fail();
    });
    assert_eq!(message, "the first failure");
}

#[mock(local)]
trait Connection {
    fn close(&self) -> Rc<u8>;
    fn open() -> u8;
}

#[test]
fn a_mock_works_in_the_destructor_of_a_thread_local() {
    type Guard = OnDrop<Box<dyn FnMut()>>;
    thread_local!(static GUARD: RefCell<Option<Guard>> = const { RefCell::new(None) });
    let seen = Capture::new();
    let report = seen.callback();
    let run = move || {
        GUARD.with_borrow_mut(|guard| {
            let connection = MockConnection::build(|c| c.close_call(|| Rc::new(1)));
            *guard = Some(OnDrop(Box::new(move || {
                let _scope = MockConnection::statics(|c| c.open_returns(2));
                report((*connection.close(), MockConnection::open()));
            })));
        });
    };
    thread::spawn(run).join().unwrap();
    assert_eq!(seen.take(), [(1, 2)]);
}

#[derive(Clone)]
struct Permit(#[expect(dead_code)] Arc<()>);

#[mock]
trait Pool {
    fn acquire(&self) -> BoxFuture<'static, Permit>;
    fn try_acquire(&self) -> impl Future<Output = Result<Permit, ()>> + Send;
}

#[test]
fn a_closures_result_is_handed_to_the_future_as_it_is() {
    let count = Arc::new(());
    let (first, second) = (Arc::downgrade(&count), Arc::downgrade(&count));
    let pool = MockPool::build(|c| {
        c.acquire_call(move || Permit(first.upgrade().unwrap()))
            .try_acquire_call(move || Ok(Permit(second.upgrade().unwrap())))
    });
    let (mut a, mut b) = (pool.acquire(), Box::pin(pool.try_acquire()));
    let _held = (block_on(&mut a), block_on(&mut b));
    assert_eq!(Arc::strong_count(&count), 3);
}

type Task = Pin<Box<dyn Future<Output = ()> + Send>>;
type Outcome<T> = Result<T, String>;

#[mock]
#[allow(clippy::type_complexity)]
trait Feed {
    fn on_price(&self, handler: Arc<dyn Fn(u8) + Send + Sync>);
    fn on_order(&self, handler: Box<dyn Fn(u8) -> Task + Send>);
    fn on_line(&self, handler: Box<dyn for<'a> Fn(&'a str) -> BoxFuture<'a, ()>>);
    fn on_any<F: Fn(u8) -> R + Send + 'static, R: Future<Output = ()> + Send + 'static>(
        &self,
        handler: F,
    );
    fn watch(&self, handler: Box<dyn Fn(u8)>) -> Outcome<u32>;
    #[mock(unsubscribes = watch)]
    fn unwatch(&self, reason: String, id: u32);
    fn listen(&self, handler: Box<dyn Fn(u8)>) -> u32;
    #[mock(unsubscribes = listen)]
    fn leave(&self, channel: u32, token: u32);
}

#[test]
fn sync_handlers_overlap() {
    let (prices, both) = (Trigger::new(), Barrier::new(2));
    let (feed, seen) = (
        MockFeed::build(|c| c.on_price_trigger(&prices)),
        Capture::new(),
    );
    let report = seen.callback();
    feed.on_price(Arc::new(move |_| report(both.wait().is_leader())));
    thread::scope(|s| drop([1, 2].map(|_| s.spawn(|| prices.raise(1)))));
    assert_eq!(seen.take().len(), 2);
}

#[tokio::test]
async fn the_future_of_a_handler_is_run() {
    let (orders, lines, any, seen) = (
        Trigger::new(),
        Trigger::new(),
        Trigger::new(),
        Capture::new(),
    );
    let feed = MockFeed::build(|c| {
        c.on_order_trigger(&orders)
            .on_line_trigger(&lines)
            .on_any_trigger(&any)
    });
    let report = seen.callback();
    let handle = move |n: u8| {
        let report = report.clone();
        async move {
            if n > 1 {
                tokio::task::yield_now().await;
            }
            report(n);
        }
    };
    let (for_orders, for_lines) = (handle.clone(), handle.clone());
    feed.on_order(Box::new(move |n| Box::pin(for_orders(n))));
    feed.on_line(Box::new(move |line| {
        let handle = for_lines.clone();
        Box::pin(async move { handle(line.parse().unwrap()).await })
    }));
    feed.on_any(handle);
    orders.raise(1);
    orders.raise_async(2).await;
    lines.raise_async(String::from("3").as_str()).await;
    any.raise_async(4).await;
    assert_eq!(seen.take(), [1, 2, 3, 4]);
    assert_has(&panic_of(|| orders.raise(5)), &["raise_async"]);
}

#[test]
fn an_error_behind_an_alias_does_not_subscribe_and_the_token_is_found_by_its_type() {
    let (watched, heard) = (Trigger::<u8>::new(), Trigger::<u8>::new());
    let feed = MockFeed::build(|c| {
        c.watch_trigger(&watched)
            .watch_returns_seq([Err("full".into()), Ok(1)])
            .listen_trigger(&heard)
            .listen_returns(2)
    });
    assert_eq!(
        (feed.watch(Box::new(drop)).is_err(), watched.subscribers()),
        (true, 0)
    );
    assert_eq!(
        (feed.watch(Box::new(drop)), watched.subscribers()),
        (Ok(1), 1)
    );
    feed.unwatch("done".into(), 1);
    let token = feed.listen(Box::new(drop));
    feed.leave(token, 7);
    assert_eq!((watched.subscribers(), heard.subscribers()), (0, 1));
    feed.leave(7, token);
    assert_eq!(heard.subscribers(), 0);
}
