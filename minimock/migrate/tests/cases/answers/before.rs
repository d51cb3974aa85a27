use std::fmt::Debug;
use std::future::{Future, ready};
use std::pin::Pin;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, channel};

use async_trait::async_trait;
use futures::executor::block_on;
use futures::future::{BoxFuture, FutureExt};
use mockall::automock;

#[derive(Debug, PartialEq)]
enum Fault {
    NotFound,
}

#[automock]
trait Store {
    fn size(&self) -> u64;
    fn find(&self, id: u8) -> Result<Option<String>, Fault>;
    fn name(&self) -> &str;
    fn shown(&self) -> &dyn Debug;
    fn items(&mut self) -> &mut Vec<u8>;
    fn take(&self, label: &str) -> (usize, Receiver<u8>);
    fn local(&self, offset: u8) -> Rc<u8>;
}

#[automock]
#[async_trait]
trait Plain {
    async fn load(&self, id: u8) -> u8;
}

#[async_trait]
#[automock]
trait Boxed {
    async fn fetch(&self, id: u8) -> u8;
    fn later(&self) -> BoxFuture<'static, String>;
    fn pinned(&self, id: u8) -> Pin<Box<dyn Future<Output = u8> + Send>>;
}

#[test]
fn values() {
    let small = 7_u32;
    let mut store = MockStore::new();
    store.expect_size().return_const(small);
    store.expect_find().times(2).returning(|_| Err(Fault::NotFound));
    store.expect_find().returning(|_| Ok(None));
    store.expect_name().return_const("ann".into());
    store.expect_shown().return_const(Box::new(1));
    store.expect_items().return_var(vec![1]);
    store.items().push(2);
    assert_eq!([1, 1, 1, 1].map(|id| store.find(id).is_ok()), [false, false, true, true]);
    assert_eq!((store.size(), store.name(), format!("{:?}", store.shown())), (7, "ann", "1".to_owned()));
    assert_eq!(store.items(), &[1, 2]);
}

#[test]
#[should_panic]
fn return_once_is_never_used_up() {
    let (first, second) = (channel().1, channel().1);
    let mut store = MockStore::new();
    store.expect_take().return_once(move |label| (label.len(), first));
    store.expect_take().return_once(move |_| (0, second));
    store.take("a");
    store.take("b");
}

#[test]
fn closures_that_are_not_send() {
    let (first, second) = (Rc::new(1), Rc::new(2));
    let mut store = MockStore::new();
    store.expect_local().times(1).return_once_st(move |_| first);
    store.expect_local().times(1).returning_st(move |offset| Rc::new(*second + offset));
    store.expect_local().return_const_st(Rc::new(9));
    assert_eq!([0, 1, 2, 3].map(|offset| *store.local(offset)), [1, 3, 9, 9]);
}

#[test]
fn futures() {
    let mut plain = MockPlain::new();
    plain.expect_load().returning(|id| id + 1);
    let text = "text".to_owned();
    let mut boxed = MockBoxed::new();
    boxed.expect_fetch().times(1).returning(|_| Box::pin(async { 1 }));
    boxed.expect_fetch().times(1).returning(|id| Box::pin(ready(id)));
    let factor = Rc::new(2);
    boxed.expect_fetch().returning_st(move |id| {
        let factor = *factor;
        Box::pin(async move { ready(id).await * factor })
    });
    boxed.expect_later().times(1).return_once(move || Box::pin(async move { text }));
    boxed.expect_later().returning(|| async { String::new() }.boxed());
    boxed.expect_pinned().returning(|id| if id == 0 { Box::pin(ready(9)) } else { Box::pin(async move { id }) });
    assert_eq!([5, 5, 5].map(|id| block_on(boxed.fetch(id))), [1, 5, 10]);
    assert_eq!((block_on(plain.load(1)), block_on(boxed.later()), block_on(boxed.pinned(0))), (2, "text".into(), 9));
}

#[test]
#[should_panic]
fn an_expectation_without_an_answer_panics() {
    let mut store = MockStore::new();
    store.expect_size().times(1);
    store.size();
}

trait Id: Default + PartialEq + 'static {}
impl Id for u8 {}

#[automock]
trait Ids {
    fn next<T: Id>(&self) -> Option<T>;
    fn fetch(&self) -> impl std::future::Future<Output = u8> + Send;
}

#[test]
#[should_panic(expected = "offline")]
fn implied_bounds_and_panics() {
    let mut ids = MockIds::new();
    ids.expect_next().return_once(|| Some(7_u8));
    ids.expect_fetch().returning(|| panic!("offline"));
    assert_eq!(ids.next(), Some(7_u8));
    futures::executor::block_on(ids.fetch());
}

#[automock]
trait Runner {
    fn run<T: 'static>(&self, task: T) -> impl Future<Output = u8> + Send;
}

#[test]
fn a_future_for_one_type_argument() {
    let mut runner = MockRunner::new();
    runner.expect_run::<u8>().returning(|task| {
        assert_eq!(task, 1);
        Box::pin(ready(2))
    });
    assert_eq!(block_on(runner.run(1_u8)), 2);
}

#[automock]
trait Team {
    fn members(&self) -> &Vec<u8>;
}

#[test]
fn a_variable_that_got_its_type_from_mockall() {
    let members = (1..3).collect();
    let mut team = MockTeam::new();
    team.expect_members().return_const(members);
    assert_eq!(team.members(), &[1, 2]);
}
