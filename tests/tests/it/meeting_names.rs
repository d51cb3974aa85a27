//! Several bounds, names that a trait shares with its supertrait, and paths and constants inside
//! types.

use std::sync::Arc;

use minimock::mock;
use pretty_assertions::assert_eq;

trait Entity {
    type Id;
}

trait Keyed<K> {
    type Key;
}

#[derive(Debug, Clone, PartialEq)]
struct User;

impl Entity for User {
    type Id = u32;
}

impl Keyed<u8> for User {
    type Key = char;
}

#[mock]
trait Repo<K, E: PartialEq + Entity>
where
    E: Clone + Keyed<K>,
{
    fn find(&self, id: E::Id) -> Option<E>;
    fn key(&self, of: K) -> E::Key;
}

#[mock]
trait UserRepo: Repo<u8, User> {}

trait Named {}

trait Fallible {
    type Error;
}

#[mock]
trait Task: Named + Fallible {
    fn run(&self) -> Result<u8, Self::Error>;
    fn id(&self) -> Self::Id
    where
        Self: Clone + Entity;
}

impl Named for MockTask {}

impl Fallible for MockTask {
    type Error = char;
}

impl Entity for MockTask {
    type Id = u8;
}

#[test]
fn a_projection_is_found_in_any_bound() {
    let users =
        MockUserRepo::build(|c| c.find_call(|id| (id == 1).then_some(User)).key_returns('k'));
    assert_eq!((users.find(1), users.key(0)), (Some(User), 'k'));
    let task = MockTask::build(|c| c.run_throws('e').id_returns(2));
    assert_eq!((task.run(), task.id()), (Err('e'), 2));
}

#[mock]
trait Service<T> {
    type Response;
    fn call(&self, request: T) -> Self::Response;
    fn read<const N: usize>(&self) -> [u8; N];
    fn cast<U: 'static>(&self, value: T) -> U;
    fn trim<'a>(&self, text: &'a str, with: &dyn for<'b> Fn(&'b str) -> &'b str) -> &'a str;
}

#[mock]
trait Endpoint<'a, 'b, T, U, const N: usize>: Service<U, Response = T> {}

#[test]
fn a_supertraits_parameters_may_have_the_subtraits_names() {
    let endpoint = MockEndpoint::<char, u8, 4>::build(|c| {
        c.call_returns('a')
            .read_returns([1, 2])
            .cast_call(|n| u32::from(n) + 1)
            .trim_call(|text, with| with(text))
    });
    assert_eq!(
        (
            endpoint.call(1),
            endpoint.read::<2>(),
            endpoint.cast::<u32>(2)
        ),
        ('a', [1, 2], 3)
    );
    assert_eq!(endpoint.trim(" a", &str::trim), "a");
}

#[mock]
trait Parser<'a> {
    fn parse(&self, text: &'a str) -> usize;
}

#[mock]
trait AnyParser: for<'a> Parser<'a> {
    fn first<'a>(&self, text: &'a str) -> &'a str;
}

#[mock]
trait Lexer<'a>: Iterator<Item = &'a str> {}

#[test]
fn a_binders_lifetime_meets_no_other() {
    let parser = MockAnyParser::build(|c| c.parse_call(str::len).first_call(|text| &text[..1]));
    assert_eq!(
        (parser.parse(&String::from("ab")), parser.first("cd")),
        (2, "c")
    );
    fn first<'a>(mut lexer: impl Lexer<'a>) -> Option<&'a str> {
        lexer.next()
    }
    assert_eq!(
        first(MockLexer::build(|c| c.next_returns(Some("a")))),
        Some("a")
    );
}

const LEN: usize = 2;

#[derive(Debug, Clone, PartialEq)]
struct Frame<const N: usize, T = ()>([u8; N], T);

#[allow(unused_qualifications)]
mod radio {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Band;

    #[minimock::mock]
    pub(super) trait Radio<T> {
        fn receive(&self) -> super::Frame<{ super::LEN }>;
        fn tagged(&self, band: &self::Band) -> super::Frame<{ super::LEN }, T>;
        fn id(&self) -> <super::User as super::Entity>::Id;
    }
}

#[mock]
trait Scanner: radio::Radio<char> {}

#[mock]
trait Antenna<T> {
    fn receive(&self) -> Frame<LEN>;
    fn tagged(&self) -> Result<Frame<LEN, T>, ()>;
    fn route(&self, trim: Arc<dyn for<'a> Fn(&'a str) -> &'a str>) -> u8;
}

#[test]
fn constants_and_relative_paths_work_inside_types() {
    use radio::Radio;

    let scanner = MockScanner::build(|c| {
        c.receive_returns(Frame([1; 2], ()))
            .tagged_returns(Frame([2; 2], 't'))
            .id_returns(3)
    });
    assert_eq!(
        (
            scanner.receive().0,
            scanner.tagged(&radio::Band).1,
            scanner.id()
        ),
        ([1; 2], 't', 3)
    );
    let antenna = MockAntenna::<u8>::build(|c| {
        c.receive_returns(Frame([1; 2], ()))
            .tagged_throws(())
            .route_returns(1)
    });
    assert_eq!(
        (
            antenna.receive().0,
            antenna.tagged(),
            antenna.route(Arc::new(str::trim))
        ),
        ([1; 2], Err(()), 1)
    );
}

struct Key;

#[mock]
impl Key {
    const LEN: usize = 4;

    pub fn bytes(&self) -> [u8; Self::LEN] {
        [0; Self::LEN]
    }
}

#[mock]
mod random {
    pub fn nonce() -> [u8; super::LEN] {
        [0; super::LEN]
    }

    #[cfg_attr(all(), link(name = "minimock_has_no_such_library"))]
    unsafe extern "C" {
        #[allow(dead_code)]
        pub safe fn device_count() -> i32;
    }
}

#[test]
fn a_struct_and_a_module_keep_their_constants() {
    assert_eq!(
        (
            MockKey::build(|c| c.bytes_returns([1; 4])).bytes(),
            Key.bytes()
        ),
        ([1; 4], [0; 4])
    );
    let _scope = mock_random::statics(|c| c.nonce_returns([1; 2]).device_count_returns(3));
    assert_eq!(
        (
            mock_random::nonce(),
            random::nonce(),
            mock_random::device_count()
        ),
        ([1; 2], [0; 2], 3)
    );
}
