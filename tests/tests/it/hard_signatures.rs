//! Signatures that need an option, or that are valid only as the user wrote them.

use std::cell::Cell;
use std::fmt::Display;
use std::io::Write;
use std::rc::Rc;
use std::str::Lines;
use std::sync::Arc;
use std::thread;

use futures::executor::block_on;
use futures::{TryStream, TryStreamExt};
use minimock::{args, mock};
use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::*;

trait Executor<'c> {}

impl<'c> Executor<'c> for &'c str {}

#[mock(spy)]
trait Users {
    async fn count(&self, db: impl Executor<'_>) -> u32;
    async fn tag<'a>(&self, first: &'a str, rest: impl IntoIterator<Item = &str>) -> &'a str {
        first.trim_end_matches(rest.into_iter().next().unwrap())
    }
}

#[test]
fn an_async_method_may_elide_lifetimes_inside_impl_trait() {
    let users = MockUsers::build(|c| {
        c.count_returns(3)
            .tag_call(|first, rest| &first[rest.count()..])
    });
    assert_eq!(
        (
            block_on(users.count("db")),
            block_on(users.tag("abc", ["x", "y"]))
        ),
        (3, "c")
    );
    users.config().tag_default_impl();
    assert_eq!(block_on(users.tag("abc", ["c"])), "ab");
}

struct Query<'q>(Cell<&'q str>);

#[mock]
trait Text {
    #[mock(invariant)]
    fn lines<'t>(&self, text: &'t str) -> Lines<'t>;
    #[mock(invariant)]
    async fn query(&self) -> Result<Query<'_>, u8>;
    #[mock(invariant)]
    fn queries(&self) -> impl Iterator<Item = Query<'_>>;
}

#[test]
fn an_invariant_return_type_keeps_closures_and_errors() {
    let text = MockText::build(|c| {
        c.lines_call(|text| text.lines())
            .query_throws(4)
            .queries_throws("none")
    });
    assert_eq!(text.lines("a\nb").count(), 2);
    assert_eq!(block_on(text.query()).map(|query| query.0.get()), Err(4));
    assert_eq!(panic_of(|| text.queries().count()), "none");
}

#[mock]
trait Tx {
    fn commit(self) -> u8;
}

#[mock]
trait Db {
    #[mock(returns = MockTx)]
    fn begin(&self) -> impl Tx;
    #[mock(returns = MockTx)]
    async fn connect(&self) -> Result<Option<impl Tx>, String>;
    #[mock(returns = MockTx)]
    fn later(&self) -> impl Future<Output = impl Tx> + Send;
    #[mock(returns = Self)]
    fn replica(&self) -> Box<impl Db>;
    #[mock(skip, returns = MockTx)]
    fn skipped(&self) -> impl Tx;
    #[mock(returns = std::future::Ready<u8>)]
    fn ready(&self) -> impl Future<Output = u8>;
    #[mock(returns = std::ops::Range<u8>)]
    fn ids(&self) -> impl Iterator<Item = u8> {
        [9].into_iter()
    }
    fn rows(&self) -> impl TryStream<Ok = u8, Error = String>;
}

#[test]
fn returns_names_the_type_for_an_impl_trait() {
    let tx = MockTx::build(|c| c.commit_returns(7));
    let db = MockDb::build(|c| {
        c.begin_returns(tx.clone())
            .connect_returns(Ok(Some(tx.clone())))
            .later_returns(tx.clone());
        c.replica_returns(Box::new(MockDb::build(|c| c.begin_returns(tx))))
            .ready_returns(std::future::ready(7))
    });
    let commits = [
        db.begin().commit(),
        block_on(db.connect()).unwrap().unwrap().commit(),
        block_on(db.later()).commit(),
        db.replica().begin().commit(),
        block_on(db.ready()),
    ];
    assert_eq!(commits, [7; 5]);
    assert_not_mocked("skipped", "Db", || db.skipped());
    db.config().ids_returns(1..3).once().ids_default_impl();
    assert_eq!([db.ids().sum::<u8>(), db.ids().sum()], [3, 9]);
}

#[test]
fn a_fallible_stream_has_a_stand_in() {
    let db = MockDb::build(|c| c.rows_returns(Box::new(futures::stream::iter([Ok(1), Ok(2)]))));
    assert_eq!(block_on(db.rows().try_collect()), Ok(vec![1, 2]));
}

#[mock]
trait Window<T> {
    fn title(&mut self) -> &mut dyn Display;
    fn shared(&mut self) -> &mut Rc<u8>;
    fn state(&mut self) -> &mut T;
}

#[test]
fn a_mutable_borrow_that_is_not_send_works_on_its_own_thread() {
    let mut window = MockWindow::build(|c| {
        c.title_returns(Box::new(3))
            .shared_returns(Rc::new(1))
            .state_returns(1_u8)
    });
    (*window.shared(), *window.state()) = (Rc::new(2), 2);
    assert_eq!(
        (window.title().to_string(), **window.shared()),
        ("3".to_owned(), 2)
    );
    let on_worker = thread::spawn(move || {
        assert_eq!(*window.state(), 2);
        let message = first_line(|| _ = window.shared());
        panic_of(|| window.verify());
        message
    });
    assert_eq!(
        on_worker.join().unwrap(),
        "The method 'shared' in 'Window' was set up for another thread."
    );
}

trait Shape {
    fn area(&self) -> u8;
}

impl Shape for u8 {
    fn area(&self) -> u8 {
        *self
    }
}

#[mock]
trait Shell {
    #[mock(erase)]
    async fn run(&self, words: &[impl AsRef<str>], user: Option<impl Into<String>>) -> usize;
    #[mock(erase)]
    fn draw<S: Shape + 'static>(&self, shapes: Vec<S>, labels: Option<&[&impl Display]>) -> u8;
    #[mock(erase)]
    fn log(&self, out: Option<&mut impl Write>, hooks: Vec<impl FnOnce() -> u8>) {
        drop((out, hooks));
    }
}

#[test]
fn erase_shows_each_element_as_a_bare_argument_is_shown() {
    let shell = MockShell::build(|c| {
        c.run_when(args!(["ls", "-l"], Some("ann")))
            .call(|words, user| words.len() + user.unwrap().len())
            .draw_when(|_, labels| labels.is_some())
            .call(|shapes, _| shapes.iter().map(|shape| shape.area()).sum())
            .log_call(|out, mut hooks| write!(out.unwrap(), "{}", hooks.remove(0)()).unwrap())
    });
    let mut out = Vec::new();
    assert_eq!(
        block_on(shell.run(&["ls".to_owned(), "-l".to_owned()], Some("ann"))),
        5
    );
    assert_eq!(shell.draw(vec![1, 2], Some(&[&'a'])), 3);
    shell.log(Some(&mut out), vec![|| 7]);
    assert_eq!(out, b"7");
    assert_eq!(shell.history()[0], r#"run(["ls", "-l"], Some("ann"))"#);
    assert_has(&shell.history()[1].to_string(), &["Some([a])"]);
}

fn seven<T: From<u8>>(_: &impl config::Settings, _: &str) -> Result<T, String> {
    Ok(T::from(7))
}

mod config {
    #[minimock::mock]
    pub(super) trait Settings {
        #[mock(with = super::seven)]
        fn level<T: From<u8>>(&self, name: &str) -> Result<T, String>;
        #[mock(with = self::rows)]
        async fn rows(&self) -> Result<impl Iterator<Item = u8>, u8>;
    }

    pub(super) fn rows(_: &impl Settings) -> Result<std::ops::Range<u8>, u8> {
        Ok(0..2)
    }
}

#[mock]
trait App: config::Settings {}

#[test]
fn with_answers_whatever_no_setup_throws_for() {
    use config::Settings;
    let app = MockApp::build(|c| c.level_when(args!("secret")).throws("hidden".into()).once());
    assert_eq!(
        [app.level("log"), app.level("secret")],
        [Ok(7_u32), Err("hidden".into())]
    );
    assert_eq!(block_on(app.rows()).map(Iterator::count), Ok(2));
    app.config().rows_throws(1).level_never();
    assert_eq!(block_on(app.rows()).map(Iterator::count), Err(1));
    assert_has(&first_line(move || app.level::<u8>("log")), &["too often"]);
}

#[mock]
trait Tags {
    fn set(&self, tags: &[String], more: Vec<String>, shared: Arc<[u8]>);
    fn name(&self, name: Option<Arc<str>>, boxed: Box<str>, result: Result<String, Box<str>>);
}

#[test]
fn args_compares_empty_lists_and_owned_forms_inside_variants() {
    let tags = MockTags::build(|c| {
        c.set_when(args!([], vec![], &[]))
            .noop()
            .name_when(args!(Some("a".to_owned()), "b".to_owned(), Ok("c")))
            .noop()
            .name_when(args!(Some("a"), "b", Err("d")))
            .noop()
    });
    tags.set(&[], vec![], Arc::new([]));
    tags.name(Some("a".into()), "b".into(), Ok("c".into()));
    tags.name(Some("a".into()), "b".into(), Err("d".into()));
    assert_has(
        &panic_of(|| tags.set(&["x".into()], vec![], Arc::new([]))),
        &[r#"tags: wanted [], got ["x"]"#],
    );
    assert_not_mocked("name", "Tags", || {
        tags.name(Some("a".into()), "b".into(), Ok("d".into()))
    });
    assert_not_mocked("name", "Tags", || {
        tags.name(None, "b".into(), Ok("c".into()))
    });
}

#[test]
fn args_compares_strings_inside_several_variants() {
    #[mock]
    trait Audit {
        fn note(&self, found: Result<Option<String>, String>, failed: Option<Result<u8, Box<str>>>);
    }
    let audit = MockAudit::build(|c| c.note_when(args!(Ok(Some("a")), Some(Err("b")))).noop());
    audit.note(Ok(Some("a".into())), Some(Err("b".into())));
    assert_not_mocked("note", "Audit", || {
        audit.note(Ok(Some("b".into())), Some(Err("b".into())))
    });
    assert_not_mocked("note", "Audit", || {
        audit.note(Ok(None), Some(Err("b".into())))
    });
    assert_not_mocked("note", "Audit", || {
        audit.note(Ok(Some("a".into())), Some(Ok(1)))
    });
}

type Reply<T> = Result<T, u16>;
type ApiResult<T> = Result<T, u16>;
struct PagedResult<T>(T);

#[mock(json)]
trait Api {
    #[mock(result)]
    fn get<T: serde::de::DeserializeOwned>(&self) -> Reply<Vec<T>>;
    fn find<T: serde::de::DeserializeOwned>(&self) -> Option<ApiResult<T>>;
    fn list<T: serde::de::DeserializeOwned>(&self) -> PagedResult<T>;
}

#[test]
fn json_works_through_an_alias_and_refuses_a_type_that_is_only_named_like_one() {
    let api = MockApi::build(|c| {
        c.get_returns(Ok(vec![json!(3)]))
            .find_returns(Some(Err(404)))
    });
    assert_eq!(
        (api.get(), api.find::<u8>()),
        (Ok(vec![3_u8]), Some(Err(404)))
    );
    api.config().list_returns(PagedResult(json!(1)));
    assert_has(
        &panic_of(|| api.list::<u8>().0),
        &["`PagedResult<u8>`, which is not a `Result`"],
    );
}

#[mock(impl PartialEq<str> { fn eq(&self, other: &str) -> bool; })]
trait Connection<T>: PartialEq<str> + PartialEq {
    fn next(&self) -> T;
    fn closed(&self) -> impl futures::future::FusedFuture<Output = ()> + Send;
    fn ready(&self) -> impl ::core::future::Future<Output = u8>;
}

#[test]
fn rare_numbers_comparisons_and_futures_work_like_the_usual_ones() {
    let mock = MockConnection::build(|c| c.next_returns(1_i128).eq_returns(true).ready_returns(1));
    assert_eq!([mock.next(), mock.next()], [1, 1]);
    assert!(mock == *"a");
    drop(mock.ready());
    assert_eq!(mock.calls().ready, 1);
    assert_not_mocked("closed", "Connection", || drop(mock.closed()));
}

#[mock]
trait Cloneable {
    fn size(&self) -> u8;
    fn clone_box(&self) -> Box<dyn Cloneable>;
    fn share(&self) -> Arc<dyn Cloneable>;
}

#[test]
fn a_trait_object_of_the_mocked_trait_can_be_the_mock_itself() {
    let mock = MockCloneable::build(|c| {
        c.size_returns(2)
            .clone_box_returns_self()
            .share_returns_self()
    });
    assert_eq!(mock.clone_box().share().clone_box().size(), 2);
}

#[mock]
trait Reloading {
    async fn reload(&mut self) -> &Self;
}

#[tokio::test]
async fn a_mutable_receiver_can_be_returned_as_shared() {
    let mut mock = MockReloading::build(|c| c.reload_returns_self());
    assert_eq!(mock.reload().await.calls().reload, 1);
}
