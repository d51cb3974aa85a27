//! Type parameters that set-ups see as JSON or as text.

use std::str::FromStr;

use futures::executor::block_on;
use minimock::{Capture, args, mock};
use pretty_assertions::assert_eq;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::support::*;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct User {
    id: u8,
}

type ApiResult<T> = Result<T, u16>;

#[mock(json, loose)]
#[async_trait::async_trait]
trait Api {
    async fn get<T: DeserializeOwned>(&self, path: &str) -> Result<T, u16>;
    async fn post<B: Serialize + Sync, T: DeserializeOwned + 'static>(
        &self,
        path: &str,
        body: &B,
    ) -> ApiResult<Option<T>>;
    fn list<T: for<'de> Deserialize<'de>>(&self) -> Vec<Box<T>>;
    fn slice<T>(&self) -> Box<[T]>
    where
        T: DeserializeOwned;
    fn put<T: Serialize>(&self, all: &[T], some: Option<&T>, owned: Vec<T>, boxed: Box<T>)
    -> usize;
    fn log(&self, event: impl Serialize) -> bool {
        serde_json::to_string(&event).is_ok()
    }
    fn port(&self) -> u16;
    fn report<T: Serialize>(&self, outcome: Result<Vec<T>, u8>);
}

#[mock]
trait Client: Api {}

#[test]
fn set_ups_give_json_and_the_caller_gets_its_type() {
    let client = MockClient::build(|c| {
        c.get_when(args!("/users/7"))
            .returns(Ok(json!(User { id: 7 })))
            .once()
            .get_throws(404);
        c.post_when(args!(_, json!({"id": 1})))
            .call_async(|_, body| std::future::ready(Ok(Some(body["id"].clone()))));
        c.list_returns(vec![Box::new(json!(1))])
            .slice_call(|| [json!("a")].into())
    });
    assert_eq!(
        [block_on(client.get("/users/7")), block_on(client.get("/"))],
        [Ok(User { id: 7 }), Err(404)]
    );
    assert_eq!(
        block_on(client.post("/users", &User { id: 1 })),
        Ok(Some(1_u8))
    );
    assert_eq!(
        (client.list::<u8>(), &client.slice::<char>()[..]),
        (vec![Box::new(1)], &['a'][..])
    );
    assert_eq!(client.history()[2], r#"post("/users", {"id":1})"#);
}

#[test]
fn arguments_are_json_inside_their_wrappers() {
    let seen = Capture::new();
    let api = MockApi::build(|c| {
        c.put_call(|all, some, owned, boxed| {
            all.len() + some.iter().len() + owned.len() + boxed.as_u64().unwrap() as usize
        });
        c.log_capture(&seen, |event| event.clone())
            .log_default_impl()
    });
    assert_eq!(
        (
            api.put(&[1, 2], Some(&3), vec![4], Box::new(5)),
            api.log(User { id: 1 })
        ),
        (9, true)
    );
    assert_eq!(seen.take(), [json!({"id": 1})]);
    assert_eq!(api.history(), ["put([1,2], 3, [4], 5)", r#"log({"id":1})"#]);
}

#[test]
fn so_is_the_ok_of_a_result() {
    let api = MockApi::build(|c| c.report_when(args!(Ok(vec![json!("a")]))).noop());
    api.report(Ok(vec!["a"]));
    assert_not_mocked("report", "Api", || api.report::<u8>(Err(2)));
    assert_eq!(api.history(), [r#"report(Ok(["a"]))"#, "report(Err(2))"]);
}

#[test]
fn a_value_that_does_not_fit_gives_the_reason_the_type_and_the_line() {
    let line = line!() + 1;
    let api = MockApi::build(|c| c.get_returns(Ok(json!({"name": "ann"}))));
    let message = panic_of(|| block_on(api.get::<User>("/")));
    assert_has(
        &message,
        &[
            "missing field `id`",
            "`User`",
            &format!("{}:{line}", file!()),
        ],
    );
}

#[test]
fn a_loose_mock_makes_up_no_json() {
    let api = MockApi::loose(|_| ());
    assert_eq!((api.list::<u8>(), api.port()), (Vec::new(), 0));
    assert_not_mocked("get", "Api", || block_on(api.get::<User>("/")));
}

#[mock]
trait Env {
    fn var<T: FromStr>(&self, key: &str) -> Option<T>;
    async fn parse<T: FromStr>(&self) -> Result<T, T::Err>;
    fn load<T: DeserializeOwned>(&self) -> T;
}

#[test]
fn a_from_str_is_set_up_as_text() {
    let env = MockEnv::build(|c| {
        c.var_when(args!("PORT"))
            .returns(Some("8080".into()))
            .parse_returns(Ok("true".into()))
    });
    assert_eq!(
        (env.var::<u16>("PORT"), block_on(env.parse())),
        (Some(8080), Ok(true))
    );
    assert_has(&panic_of(|| env.var::<u8>("PORT")), &["\"8080\"", "`u8`"]);
}

#[test]
fn the_panic_without_the_option_gives_it() {
    assert_has(
        &panic_of(|| MockEnv::default().load::<User>()),
        &["#[mock(json)]", "feature `serde`"],
    );
}
