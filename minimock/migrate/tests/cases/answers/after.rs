use std::fmt::Debug;
use std::future::{Future, ready};
use std::pin::Pin;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, channel};

use async_trait::async_trait;
use futures::executor::block_on;
use futures::future::{BoxFuture, FutureExt};
use minimock::mock;

#[derive(Debug, PartialEq)]
enum Fault {
    NotFound,
}

#[mock(oldest_first)]
trait Store {
    fn size(&self) -> u64;
    fn find(&self, id: u8) -> Result<Option<String>, Fault>;
    fn name(&self) -> &str;
    fn shown(&self) -> &dyn Debug;
    fn items(&mut self) -> &mut Vec<u8>;
    fn take(&self, label: &str) -> (usize, Receiver<u8>);
    #[mock(local)]
    fn local(&self, offset: u8) -> Rc<u8>;
}

#[mock]
#[async_trait]
trait Plain {
    async fn load(&self, id: u8) -> u8;
}

#[async_trait]
#[mock(oldest_first)]
trait Boxed {
    #[mock(local)]
    async fn fetch(&self, id: u8) -> u8;
    fn later(&self) -> BoxFuture<'static, String>;
    fn pinned(&self, id: u8) -> Pin<Box<dyn Future<Output = u8> + Send>>;
}

#[test]
fn values() {
    let small = 7_u32;
    let mut store = MockStore::build(|c| {
        c.size_returns(small.into())
            .find_call(|_| Err(Fault::NotFound))
            .times(2)
            .find_returns(Ok(None))
            .name_returns({
                let value: String = "ann".into();
                value
            })
            .shown_returns(Box::new(1) as Box<dyn Debug>)
            .items_returns(vec![1])
    });
    store.items().push(2);
    assert_eq!([1, 1, 1, 1].map(|id| store.find(id).is_ok()), [false, false, true, true]);
    assert_eq!((store.size(), store.name(), format!("{:?}", store.shown())), (7, "ann", "1".to_owned()));
    assert_eq!(store.items(), &[1, 2]);
}

#[test]
#[should_panic]
fn return_once_is_never_used_up() {
    let (first, second) = (channel().1, channel().1);
    let store = MockStore::build(|c| {
        c.take_call_once(move |label| (label.len(), first))
            .take_call_once(move |_| (0, second))
    });
    store.take("a");
    store.take("b");
}

#[test]
fn closures_that_are_not_send() {
    let (first, second) = (Rc::new(1), Rc::new(2));
    let store = MockStore::build(|c| {
        c.local_call_once_local(move |_| first)
            .times(1)
            .local_call_local(move |offset| Rc::new(*second + offset))
            .times(1)
            .local_returns(Rc::new(9))
    });
    assert_eq!([0, 1, 2, 3].map(|offset| *store.local(offset)), [1, 3, 9, 9]);
}

#[test]
fn futures() {
    let plain = MockPlain::build(|c| c.load_call(|id| id + 1));
    let text = "text".to_owned();
    let boxed = MockBoxed::build(|c| {
        c.fetch_returns(1)
            .times(1)
            .fetch_call_async(|id| Box::pin(ready(id)))
            .times(1)
    });
    let factor = Rc::new(2);
    boxed
        .config()
        .fetch_call_async_local(move |id| {
            let factor = *factor;
            Box::pin(async move { ready(id).await * factor })
        })
        .later_call_once(move || text)
        .times(1)
        .later_call_async(|| async { String::new() }.boxed())
        .pinned_call_async(|id| -> std::pin::Pin<Box<dyn std::future::Future<Output = _> + Send>> { if id == 0 { Box::pin(ready(9)) } else { Box::pin(async move { id }) } });
    assert_eq!([5, 5, 5].map(|id| block_on(boxed.fetch(id))), [1, 5, 10]);
    assert_eq!((block_on(plain.load(1)), block_on(boxed.later()), block_on(boxed.pinned(0))), (2, "text".into(), 9));
}

#[test]
#[should_panic]
fn an_expectation_without_an_answer_panics() {
    let store = MockStore::build(|c| {
        c.size_call(|| panic!("this expectation has no answer"))
            .times(1)
    });
    store.size();
}

trait Id: Default + PartialEq + 'static {}
impl Id for u8 {}

#[mock]
trait Ids {
    fn next<T: Id + 'static>(&self) -> Option<T>;
    fn fetch(&self) -> impl std::future::Future<Output = u8> + Send;
}

#[test]
#[should_panic(expected = "offline")]
fn implied_bounds_and_panics() {
    let ids = MockIds::build(|c| {
        c.next_call_once(|| Some(7_u8))
            .fetch_call(|| panic!("offline"))
    });
    assert_eq!(ids.next(), Some(7_u8));
    futures::executor::block_on(ids.fetch());
}

#[mock]
trait Runner {
    fn run<T: 'static>(&self, task: T) -> impl Future<Output = u8> + Send;
}

#[test]
fn a_future_for_one_type_argument() {
    let runner = MockRunner::build(|c| {
        c.run_when::<u8>(minimock::args!(_))
            .call_async(|task| {
                assert_eq!(task, 1);
                Box::pin(ready(2))
            })
    });
    assert_eq!(block_on(runner.run(1_u8)), 2);
}

#[mock]
trait Team {
    fn members(&self) -> &Vec<u8>;
}

#[test]
fn a_variable_that_got_its_type_from_mockall() {
    let members = (1..3).collect();
    let team = MockTeam::build(|c| {
        c
            .members_returns({
                let value: Vec<_> = members;
                value
            })
    });
    assert_eq!(team.members(), &[1, 2]);
}
