use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{Read, Seek, SeekFrom, Write};
use std::task::Poll;

use minimock::mock;
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock]
trait Fallible {
    type Error: Debug;
}

#[mock]
trait Reader<K, V = u8>: Fallible {
    fn read(&self, key: K) -> Result<V, Self::Error>;
    fn name(&self) -> String;
    fn first<T: Into<K>>(&self, key: T) -> Option<V> {
        self.read(key.into()).ok()
    }
}

#[mock]
trait Writer: Fallible {
    fn write(&mut self, value: u8) -> Result<(), Self::Error>;
    fn level(&self) -> u8;
}

#[mock]
trait Store<T>: Reader<Vec<T>> + Writer + Send {
    type Id;
    fn id(&self) -> Self::Id;
    fn name(&self) -> u8;
    fn set_level(&self, level: u8);
}

#[test]
fn the_members_of_all_supertraits_are_on_one_config() {
    let mut store = MockStore::<u8, char, String>::build(|c| {
        c.id_returns('i')
            .read_call(|key| Ok(key[0]))
            .write_throws("full".into())
            .first_default_impl()
            .level_value(1)
    });
    store.set_level(2);
    assert_eq!(
        (
            store.id(),
            store.read(vec![3]),
            store.first([4]),
            store.level()
        ),
        ('i', Ok(3), Some(4), 2)
    );
    assert_eq!(store.write(1), Err("full".into()));
    assert_eq!(
        store.calls(),
        StoreMockCalls {
            id: 1,
            read: 2,
            first: 1,
            write: 1,
            level: 1,
            set_level: 1,
            ..Default::default()
        }
    );
}

#[test]
fn the_later_of_two_names_gets_its_traits_prefix() {
    let store =
        MockStore::<u8, (), ()>::build(|c| c.name_returns(1).reader_name_returns("r".into()));
    assert_eq!(
        (
            Store::name(&store),
            Reader::name(&store),
            store.calls().reader_name
        ),
        (1, "r".into(), 1)
    );
    assert_not_mocked("read", "Reader", || store.read(vec![]));
}

#[derive(Debug)]
struct Word<'a>(&'a str);

#[mock]
trait Hider {
    fn hide(&self, word: Word, into: &mut dyn Write) -> usize;
}

#[mock]
trait Seeker: Hider {}

#[test]
fn a_supertraits_arguments_may_hide_lifetimes() {
    let seeker =
        MockSeeker::build(|c| c.hide_call(|word, into| into.write(word.0.as_bytes()).unwrap()));
    assert_eq!(seeker.hide(Word(&String::from("ab")), &mut Vec::new()), 2);
}

#[mock]
trait Bound
where
    Self: Writer<Error = u8>,
{
}

#[mock(type Error = char)]
trait Optioned: Writer {}

#[test]
fn a_supertraits_type_can_be_fixed() {
    assert_eq!(MockBound::build(|c| c.write_throws(1)).write(0), Err(1));
    assert_eq!(
        MockOptioned::build(|c| c.write_throws('e')).write(0),
        Err('e')
    );
}

mod elsewhere {
    use std::collections::BTreeMap as Map;
    use std::fmt::Formatter;
    use std::time::Duration;

    type Result<T> = std::result::Result<T, Failure>;

    #[derive(Debug, Clone, PartialEq)]
    pub struct Failure;

    pub trait Listener {
        fn id(&self) -> u8;
    }

    impl Listener for &u8 {
        fn id(&self) -> u8 {
            **self
        }
    }

    fn private_helper() -> u64 {
        3
    }

    #[minimock::mock]
    #[async_trait::async_trait]
    pub trait Timer: Sync {
        fn wait(&self, time: Duration, all: &Map<u8, Vec<Duration>>) -> Result<Duration>;
        fn describe(&self, f: &mut Formatter) -> std::fmt::Result;
        fn listen(&self, listener: Box<dyn Listener>) -> u8;
        async fn usual(&self) -> Duration {
            Duration::from_secs(private_helper())
        }
    }

    #[minimock::mock]
    pub trait Generic<T>: Root {
        fn fail(&self, value: T) -> Failure;
    }

    #[minimock::mock]
    pub trait Root {
        fn root(&self) -> u8;
    }
}

mod imported {
    use super::elsewhere::Timer;

    #[minimock::mock]
    pub trait Alarm: Timer {}

    #[minimock::mock]
    pub trait ByPath: super::elsewhere::Generic<u8> {}

    #[minimock::mock]
    pub trait FromCrate: minimock_tests::Catalogue {}
}

#[tokio::test]
async fn a_supertraits_types_need_no_import() {
    use elsewhere::{Failure, Generic, Root, Timer};

    let alarm = imported::MockAlarm::build(|c| {
        c.wait_throws(Failure)
            .usual_default_impl()
            .describe_call(|f| f.write_str("a"))
    });
    assert_eq!(
        (
            alarm.wait(Default::default(), &[].into()),
            alarm.usual().await.as_secs()
        ),
        (Err(Failure), 3)
    );
    assert_eq!(formatted(|f| alarm.describe(f)).to_string(), "a");
    alarm.config().listen_call(|listener| listener.id());
    assert_eq!(alarm.listen(Box::new(&3)), 3);
    let by_path = imported::MockByPath::build(|c| c.fail_returns(Failure).root_returns(1));
    assert_eq!((by_path.fail(0), by_path.root()), (Failure, 1));
}

#[test]
fn a_supertrait_may_be_in_another_crate() {
    use minimock_tests::{Book, Catalogue, Shelf};

    let mock = imported::MockFromCrate::build(|c| {
        c.find_returns(Some(Book(1)))
            .has_default_impl()
            .shelves_returns(2)
    });
    assert_eq!(
        (mock.find("a"), mock.has("a"), mock.shelves()),
        (Some(Book(1)), true, 2)
    );
}

#[mock]
trait Value:
    Debug + Display + Clone + Default + Eq + Ord + Hash + std::any::Any + std::error::Error
{
    fn get(&self) -> u8;
}

#[test]
fn the_plain_traits_of_std_just_work() {
    let (a, b) = (MockValue::build(|c| c.get_returns(1)), MockValue::default());
    assert_eq!(
        (a.to_string(), a.get(), a == a.clone(), a == b),
        ("MockValue".into(), 1, true, false)
    );
    assert_eq!(
        (
            HashSet::from([a.clone(), a.clone(), b.clone()]).len(),
            a.cmp(&b).reverse()
        ),
        (2, b.cmp(&a))
    );
    assert!(std::error::Error::source(&a).is_none());
}

#[mock]
trait File: Read + Write + Seek {}

#[mock]
trait Rows: Iterator<Item = u8> {}

#[mock]
trait Job: Future {}

#[test]
fn io_iterators_and_futures_are_strict_members() {
    let mut file = MockFile::build(|c| {
        c.read_call(|buf| Ok(buf.len()))
            .write_returns(Ok(1))
            .seek_returns(Ok(9))
    });
    file.write_all(b"ab").unwrap();
    assert_eq!(
        (
            file.read(&mut [0; 3]).unwrap(),
            file.seek(SeekFrom::End(0)).unwrap(),
            file.calls().write
        ),
        (3, 9, 2)
    );
    assert_not_mocked("flush", "Write", || file.flush());
    fn total(rows: impl Rows, job: impl Job<Output = u8>, _: impl File) -> u8 {
        rows.sum::<u8>() + futures::executor::block_on(job)
    }
    let rows = MockRows::build(|c| c.next_returns_seq([Some(1), Some(2), None]));
    assert_eq!(
        total(
            rows,
            MockJob::build(|c| c.poll_returns(Poll::Ready(4))),
            file
        ),
        7
    );
}

trait Other {
    type Unit;
    fn other(&self) -> u8;
}

#[mock]
trait Needy: Other + serde::Serialize {
    fn unit(&self) -> Self::Unit;
}

impl Other for MockNeedy {
    type Unit = char;
    fn other(&self) -> u8 {
        5
    }
}

impl serde::Serialize for MockNeedy {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_unit()
    }
}

#[test]
fn the_users_own_impl_serves_for_any_other_supertrait() {
    let needy = MockNeedy::build(|c| c.unit_returns('u'));
    assert_eq!((needy.other(), needy.unit()), (5, 'u'));
}

#[mock]
trait Conditional {
    fn unit(&self) -> Option<Self::Unit>
    where
        Self: Other;
}

impl Other for MockConditional {
    type Unit = u8;
    fn other(&self) -> u8 {
        6
    }
}

#[test]
fn an_associated_type_may_come_from_a_methods_own_bound() {
    let mock = MockConditional::build(|c| c.unit_returns(Some(1)));
    assert_eq!((mock.unit(), mock.other()), (Some(1), 6));
}

mod screens {
    #[minimock::mock]
    pub trait Display {
        fn width(&self) -> u8;
    }

    #[minimock::mock]
    pub trait Screen: Display {}

    #[test]
    fn a_mocked_supertrait_may_have_the_name_of_one_from_std() {
        assert_eq!(MockScreen::build(|c| c.width_returns(8)).width(), 8);
    }
}
