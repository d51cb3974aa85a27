//! Functions, `impl` blocks and modules that are mocked in place.

use std::panic::Location;
use std::sync::Arc;

use minimock::{args, checked, fixture, mock};
use pretty_assertions::assert_eq;

use crate::support::{assert_has, assert_not_mocked, first_line, panic_of};

#[mock]
fn hostname() -> String {
    "real".into()
}

#[derive(Debug)]
struct Client {
    base: String,
}

#[mock(in_place)]
impl Client {
    pub fn new(base: impl Into<String>) -> Self {
        Client { base: base.into() }
    }

    pub async fn get(&self, path: &str) -> Result<usize, String> {
        Ok(self.length() + path.len())
    }

    pub async fn is_up(&self) -> bool {
        self.get("/health").await == Ok(200)
    }

    pub fn letters(&self) -> impl Iterator<Item = char> {
        self.base.chars()
    }

    pub const fn port() -> u16 {
        80
    }

    fn length(&self) -> usize {
        self.base.len()
    }
}

#[mock(in_place, name = labels)]
impl Client {
    pub fn label(&self) -> &str {
        &self.base
    }

    pub fn label_mut(&mut self) -> &mut String {
        &mut self.base
    }

    pub fn find(&self) -> Option<&str> {
        None
    }
}

#[checked]
#[test]
fn a_function_is_real_outside_its_scope_and_on_other_threads() {
    let scope = mock_hostname(|c| c.hostname_returns("test".into()).once());
    assert_eq!(hostname(), "test");
    assert_eq!(std::thread::spawn(hostname).join().unwrap(), "real");
    drop(scope);
    assert_eq!(hostname(), "real");
}

#[checked]
#[test]
fn a_scope_on_all_threads_answers_on_a_worker() {
    #[mock]
    fn roll() -> u8 {
        1
    }
    let _scope = mock_roll(|c| c.roll_returns(4).once()).on_all_threads();
    assert_eq!(std::thread::spawn(roll).join().unwrap(), 4);
}

#[test]
fn a_scope_on_all_threads_does_not_answer_in_another_checked_test() {
    #[mock]
    fn roll() -> u8 {
        1
    }
    #[checked]
    fn other_test() {
        assert_eq!(roll(), 1);
    }
    let _scope = mock_roll(|c| c.roll_returns(4)).on_all_threads();
    std::thread::spawn(other_test).join().unwrap();
    assert_eq!(std::thread::spawn(roll).join().unwrap(), 4);
}

#[test]
fn a_miss_offers_the_real_code() {
    let _scopes = (Client::mock(|c| c), mock_hostname(|c| c));
    assert_not_mocked("new", "Client", || Client::new("a"));
    assert_has(&panic_of(|| Client::new("a")), &[".new_real()"]);
    assert_eq!(
        first_line(hostname),
        "The function 'hostname' is not explicitly mocked."
    );
    assert_eq!(Client::port(), 80);
}

#[checked]
#[tokio::test]
async fn a_spy_records_real_calls_and_mocks_the_calls_that_they_make() {
    let client = Client::new("ab");
    let scope = Client::spy(|c| c.get_when(args!("/health")).returns(Ok(200)).once());
    assert!(client.is_up().await);
    assert_eq!(client.get("/").await, Ok(3));
    assert_eq!(client.letters().count(), 2);
    assert_eq!(
        scope.history(),
        ["is_up()", r#"get("/health")"#, r#"get("/")"#, "letters()"]
    );
}

#[checked]
#[tokio::test]
async fn a_future_finds_its_scope_at_its_first_poll() {
    let client = Client::new("ab");
    let early = client.get("/");
    let _scope = Client::mock(|c| {
        c.get_throws("busy".into()).once();
        c.get_call_async(|_| async { Ok(9) }).once();
        c.get_real().once()
    });
    assert_eq!(early.await, Err("busy".into()));
    assert_eq!(client.get("/").await, Ok(9));
    assert_eq!(client.get("/").await, Ok(3));
}

#[test]
fn a_reference_outlives_its_scope() {
    let (client, mut other) = (Client::new("ab"), Client::new("cd"));
    let scope = Client::mock_labels(|c| {
        c.label_returns("mocked")
            .label_mut_returns("mutable".into())
            .find_returns_owned(Some("found".into()))
    });
    let answers = (client.label(), other.label_mut().as_str(), client.find());
    drop(scope);
    assert_eq!(answers, ("mocked", "mutable", Some("found")));
    assert_eq!(client.label(), "ab");
}

struct Slot<T>(T);

#[mock(in_place)]
impl<T: Clone + 'static> Slot<T> {
    pub fn get(&self) -> T {
        self.0.clone()
    }
}

#[mock(in_place, name = borrowed)]
impl<T> Slot<T> {
    pub fn peek(&self) -> &T {
        &self.0
    }
}

#[test]
fn each_list_of_type_arguments_has_its_own_scope() {
    let _scope = Slot::<u8>::mock(|c| c.get_returns(9));
    assert_eq!((Slot(1_u8).get(), Slot('a').get()), (9, 'a'));
    let local = 5;
    assert_eq!(Slot(&local).peek(), &&5);
}

#[async_trait::async_trait]
trait Fetch {
    async fn fetch(&self, id: u8) -> u8;
}

#[mock(in_place, name = fetch)]
#[async_trait::async_trait]
impl Fetch for Client {
    async fn fetch(&self, id: u8) -> u8 {
        id
    }
}

#[async_trait::async_trait]
#[mock(in_place, name = fetch)]
impl Fetch for Slot<u8> {
    async fn fetch(&self, id: u8) -> u8 {
        id
    }
}

#[mock(in_place)]
#[async_trait::async_trait]
impl Fetch for String {
    async fn fetch(&self, id: u8) -> u8 {
        id
    }
}

#[checked]
#[tokio::test]
async fn async_trait_goes_on_either_side() {
    let all: [&dyn Fetch; 3] = [&Client::new(""), &Slot(0), &String::new()];
    let fetch_all = || futures::future::join_all(all.map(|it| it.fetch(1)));
    assert_eq!(fetch_all().await, [1, 1, 1]);
    let _client = Client::mock_fetch(|c| c.fetch_call(|id| id + 1));
    let _slot = Slot::mock_fetch(|c| c.fetch_returns(3));
    assert_eq!(fetch_all().await, [2, 3, 1]);
}

#[mock(in_place)]
mod system {
    use super::Location;

    #[tracing::instrument(skip_all)]
    pub async fn traced(id: u8) -> u8 {
        id
    }

    #[inline]
    #[track_caller]
    pub fn line() -> u32 {
        Location::caller().line()
    }

    #[cfg(not(test))]
    pub fn size() -> Missing {}

    #[cfg(test)]
    pub fn size(#[cfg(not(test))] missing: Missing, extra: u8) -> u8 {
        1 + extra
    }

    pub unsafe fn read(pointer: *const u8) -> u8 {
        unsafe { *pointer }
    }

    pub extern "C" fn callback(value: u8) -> u8 {
        value
    }
}

#[checked]
#[tokio::test]
async fn other_attributes_and_qualifiers_keep_their_meaning() {
    let callback: extern "C" fn(u8) -> u8 = system::callback;
    let call_all = async || {
        let read = unsafe { system::read(&1) };
        [system::traced(1).await, system::size(0), read, callback(1)]
    };
    assert_eq!(call_all().await, [1; 4]);
    let _scope = system::spy(|c| {
        c.traced_returns(2)
            .size_returns(3)
            .read_returns(4)
            .callback_returns(5)
    });
    assert_eq!(call_all().await, [2, 3, 4, 5]);
    assert_eq!(system::line(), line!());
}

#[mock(spy)]
trait Store {
    fn size(&self) -> u8;
}

impl Store for u8 {
    fn size(&self) -> u8 {
        *self
    }
}

struct Report(Option<Arc<dyn Store>>);

#[fixture(mocks(store = MockStore))]
#[mock(in_place)]
impl Report {
    pub fn new(store: Option<Arc<dyn Store>>) -> Self {
        Report(store)
    }

    pub fn total(&self) -> Option<u8> {
        self.0.as_ref().map(|store| store.size())
    }
}

#[test]
fn a_fixture_builds_a_type_that_is_mocked_in_place() {
    fn usual(fixture: ReportFixtureBuilder) -> ReportFixtureBuilder {
        fixture.store(|c| c.size_returns(4))
    }
    let report = ReportFixture::build(usual).subject;
    let _scope = Report::mock(|c| c.total_returns(None).once().total_real());
    assert_eq!([report.total(), report.total()], [None, Some(4)]);
}

#[test]
fn the_spy_of_a_trait_is_real_after_one_answer() {
    let store = SpyStore::wrap(1, |c| c.size_returns(9).once().size_real().once());
    assert_eq!([store.size(), store.size()], [9, 1]);
}
