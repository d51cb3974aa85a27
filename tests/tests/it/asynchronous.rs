use std::future::{Future, pending};
use std::pin::Pin;
use std::rc::Rc;
use std::time::Duration;

use async_trait::async_trait;
use futures::FutureExt;
use futures::executor::block_on;
use futures::future::{BoxFuture, LocalBoxFuture};
use minimock::mock;
use pretty_assertions::assert_eq;
use tokio::time::{Instant, sleep, timeout};

use crate::support::*;

#[mock]
trait Forms {
    async fn native(&self, id: u32) -> u32;
    fn opaque(&self, id: u32) -> impl Future<Output = u32> + Send;
    fn detached(&self, id: &u32) -> impl Future<Output = u32> + Send + Sync;
    fn pinned(&self, id: u32) -> Pin<Box<dyn Future<Output = u32> + Send + '_>>;
    fn aliased<'a>(&'a self, id: &u32) -> BoxFuture<'a, u32>;
    fn local(&self, id: u32) -> LocalBoxFuture<'static, Rc<u32>>;
    fn unsendable(&self) -> BoxFuture<'_, Result<u32, Box<dyn std::error::Error>>>;
    async fn unit(&mut self);
    async fn name(&self) -> &str;
    async fn first<'a>(&self, text: &'a str) -> &'a str;
    async fn list(&self) -> impl Iterator<Item = u32>;
    async fn forever(&self) -> !;
    async fn twice(&self, id: u32) -> u32 {
        self.native(id).await * 2
    }
    fn thrice(&self, id: u32) -> impl Future<Output = u32> {
        async move { self.native(id).await * 3 }
    }
    #[mock(with = decode)]
    async fn decode<T: Default>(&self) -> T;
    #[mock(with = decode_now)]
    async fn decode_now<T: Default>(&self) -> Option<T>;
}

async fn decode<T: Default>(_: &MockForms) -> T {
    T::default()
}

fn decode_now<T: Default>(_: &MockForms) -> Option<T> {
    Some(T::default())
}

#[mock]
#[async_trait]
trait Above: Send + Sync {
    async fn get(&self, key: &str) -> Option<String>;
    async fn name(&self) -> &str;
    async fn has(&self, key: &str) -> bool {
        self.get(key).await.is_some()
    }
}

#[async_trait]
#[mock]
trait Below<T> {
    async fn save(&self, item: T, all: &[T]) -> Result<u32, String>;
}

#[mock]
#[async_trait(?Send)]
trait NotSend {
    async fn get(&self, key: Rc<u32>) -> Rc<u32>;
}

#[mock]
#[trait_variant::make(Send)]
trait Variant {
    async fn get(&self, key: &str) -> u32;
}

#[mock]
#[trait_variant::make(Both: Send)]
trait LocalBoth {
    async fn get(&self) -> u32;
}

#[test]
fn every_form_is_set_up_with_its_output_on_any_executor() {
    let mut forms = MockForms::build(|c| {
        c.native_returns(1)
            .opaque_call(|id| id)
            .detached_call(|id| *id)
            .pinned_returns_seq([4])
            .aliased_returns(5)
            .local_returns(Rc::new(6));
        c.unit_noop()
            .unsendable_returns(Ok(7))
            .name_returns("ann")
            .first_call(|text| &text[..1])
            .list_returns(vec![1, 2])
            .default_impls()
    });
    block_on(async {
        let answers = [
            forms.native(0).await,
            forms.opaque(2).await,
            forms.detached(&3).await,
            forms.pinned(0).await,
            forms.aliased(&0).await,
        ];
        assert_eq!(answers, [1, 2, 3, 4, 5]);
        assert_eq!(
            (*forms.local(0).await, forms.unsendable().await.unwrap()),
            (6, 7)
        );
        assert_eq!(
            (forms.name().await, forms.first(&String::from("xy")).await),
            ("ann", "x")
        );
        assert_eq!(forms.list().await.sum::<u32>(), 3);
        assert_eq!((forms.twice(0).await, forms.thrice(0).await), (2, 3));
        assert_eq!(
            (forms.decode::<u8>().await, forms.decode_now::<u8>().await),
            (0, Some(0))
        );
        forms.unit().await;
    });
    assert_not_mocked("forever", "Forms", || block_on(forms.forever()));
}

#[tokio::test(flavor = "multi_thread")]
async fn attribute_forms_work_in_spawned_tasks() {
    let above: Box<dyn Above> = Box::new(MockAbove::build(|c| {
        c.get_call(|key| Some(key.into()))
            .name_value("ann")
            .has_default_impl()
    }));
    let below =
        MockBelow::build(|c| c.save_call_async(|item: u8, _| async move { Ok(item.into()) }));
    let (variant, both) = (
        MockVariant::build(|c| c.get_returns(3)),
        MockBoth::build(|c| c.get_returns(4)),
    );
    let forms = MockForms::build(|c| c.native_returns(5).twice_default_impl());
    let task = tokio::spawn(async move {
        assert_eq!((above.has("k").await, above.name().await), (true, "ann"));
        (
            below.save(2, &[]).await,
            variant.get("k").await,
            Both::get(&both).await,
            forms.twice(0).await,
        )
    });
    assert_eq!(task.await.unwrap(), (Ok(2), 3, 4, 10));
}

#[test]
fn a_future_that_need_not_be_send_may_hold_an_rc() {
    let mock = MockNotSend::build(|c| {
        c.get_call_async(|key| async move {
            std::future::ready(()).await;
            key
        })
    });
    assert_eq!(*block_on(mock.get(Rc::new(2))), 2);
    assert_eq!(
        block_on(LocalBoth::get(&MockLocalBoth::build(|c| c.get_returns(1)))),
        1
    );
}

#[test]
fn an_async_fn_counts_from_its_first_poll() {
    let (forms, above, variant) = (
        MockForms::default(),
        MockAbove::default(),
        MockVariant::default(),
    );
    drop((forms.native(1), above.get("k"), variant.get("k")));
    assert_eq!(
        (forms.calls().native, above.calls().get, variant.calls().get),
        (0, 0, 0)
    );
}

#[tokio::test(start_paused = true)]
async fn awaits_delays_the_configured_answer() {
    let delay = || sleep(Duration::from_secs(60));
    let forms = MockForms::build(|c| {
        c.native_awaits(delay)
            .native_returns(1)
            .opaque_returns(2)
            .opaque_awaits(delay)
    });
    let start = Instant::now();
    assert_eq!((forms.native(0).await, forms.opaque(0).await), (1, 2));
    assert_eq!(start.elapsed(), Duration::from_secs(120));
}

#[tokio::test(start_paused = true)]
async fn a_call_that_never_ends_times_out_and_uses_no_value() {
    let forms = MockForms::build(|c| {
        c.native_awaits(pending::<()>)
            .native_returns_seq([1])
            .aliased_awaits(pending::<()>)
    });
    assert!(
        timeout(Duration::from_secs(1), forms.native(0))
            .await
            .is_err()
    );
    assert!(
        timeout(Duration::from_secs(1), forms.aliased(&0))
            .await
            .is_err()
    );
    forms.config().native_awaits(|| async {});
    assert_eq!((forms.native(0).await, forms.calls().native), (1, 2));
}

#[tokio::test(start_paused = true)]
async fn async_closures_overlap_and_may_be_dropped_while_pending() {
    let slow = |id| async move {
        sleep(Duration::from_secs(10)).await;
        id
    };
    let forms = MockForms::build(|c| {
        c.native_call_async(slow)
            .pinned_call_async(slow)
            .name_call_async(|| async { String::from("bo") })
    });
    assert_eq!(forms.native(0).now_or_never(), None);
    let start = Instant::now();
    assert_eq!(
        tokio::join!(
            forms.native(1),
            forms.native(2),
            forms.pinned(3),
            forms.name()
        ),
        (1, 2, 3, "bo")
    );
    assert_eq!(start.elapsed(), Duration::from_secs(10));
}

#[test]
fn not_mocked_works_inside_an_async_closure() {
    let forms = MockForms::build(|c| {
        c.native_call_async(|id| async move { if id == 1 { 1 } else { minimock::not_mocked() } })
    });
    assert_has(
        &panic_of(|| block_on(forms.native(2))),
        &["'native' in 'Forms' is not explicitly mocked", "native(2)"],
    );
}

#[rustversion::since(1.87)]
#[test]
fn a_future_may_capture_less_than_its_arguments() {
    #[mock]
    trait Detached {
        fn get(&self, id: &u32) -> impl Future<Output = u32> + use<Self>;
    }

    let future = MockDetached::build(|c| c.get_call(|id| *id)).get(&Box::new(3));
    assert_eq!(block_on(future), 3);
}

#[tokio::test]
async fn a_local_set_up_takes_a_future_that_is_not_send() {
    #[mock]
    trait Cache {
        #[mock(local)]
        async fn size(&self) -> u8;
    }
    let size = Rc::new(3);
    let cache = MockCache::build(|c| {
        c.size_call_async_local(move || {
            let size = size.clone();
            async move { *size }
        })
    });
    assert_eq!(cache.size().await, 3);
}
