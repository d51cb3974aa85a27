//! Returned `impl Trait`s that one `Box<dyn Trait>` does not serve, and iterators that borrow.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Cursor, Read, Seek};
use std::ops::{Deref, DerefMut, Index};

use futures::executor::block_on;
use minimock::{args, mock};
use pretty_assertions::assert_eq;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};

use crate::support::*;

#[mock]
#[allow(clippy::implied_bounds_in_impls)]
trait Files {
    fn name(&self) -> impl Deref<Target = str>;
    fn lock(&self) -> impl DerefMut<Target = u8> + Send;
    fn open(&self) -> io::Result<impl Read + Seek>;
    fn key(&self) -> impl Hash + Eq + Clone;
    fn error(&self) -> impl Display + Error;
    fn step(&self) -> impl Clone + Fn(u8) -> u8;
    fn sizes(&self) -> impl Clone + Send + Iterator<Item = u8>;
    fn connect(&self) -> impl AsyncRead + AsyncWrite + Send;
    fn table(&self) -> Result<impl Index<u8, Output = str> + Debug, u8>;
    fn guard(&self) -> impl Deref<Target = u8> + Debug;
    fn sum(
        &self,
    ) -> Result<impl std::ops::Add<Output = u8> + PartialEq<u8> + From<u8> + std::fmt::LowerHex, u8>;
    fn shape(&self) -> impl Debug + Shape;
}

trait Shape {
    fn sides(&self) -> u8;
}

impl Shape for u8 {
    fn sides(&self) -> u8 {
        *self
    }
}

impl<T: Shape + ?Sized> Shape for Box<T> {
    fn sides(&self) -> u8 {
        T::sides(self)
    }
}

#[test]
fn a_trait_of_the_users_shares_its_box_with_debug() {
    let files = MockFiles::build(|c| c.shape_returns(Box::new(3)).shape_call(|| Box::new(4)));
    assert_eq!(
        (files.shape().sides(), format!("{:?}", files.shape())),
        (4, "4".into())
    );
}

#[test]
fn a_type_of_stds_stands_in() {
    let files = MockFiles::build(|c| {
        c.name_returns("a".into())
            .lock_returns(Box::new(1))
            .open_returns(Ok(Cursor::new(vec![1, 2])))
            .key_returns("k".into());
        c.error_returns(Box::new(std::fmt::Error))
            .step_returns(|n| n + 1)
            .sizes_returns([1, 2])
    });
    assert_eq!(
        (
            &*files.name(),
            *files.lock(),
            files.step()(1),
            files.sizes().sum::<u8>()
        ),
        ("a", 1, 2, 3)
    );
    assert_eq!(files.open().unwrap().seek(io::SeekFrom::End(0)).unwrap(), 2);
    assert!(files.key() == files.key() && files.error().source().is_none());
}

#[tokio::test]
async fn two_async_traits_share_one_box() {
    let (near, mut far) = tokio::io::duplex(8);
    let files = MockFiles::build(|c| c.connect_returns(Box::new(near)));
    std::pin::pin!(files.connect()).write_u8(7).await.unwrap();
    assert_eq!(far.read_u8().await.unwrap(), 7);
}

#[test]
fn where_none_can_the_member_still_throws() {
    let files = MockFiles::build(|c| c.table_throws(4).sum_throws(5));
    assert_eq!(files.sum().err(), Some(5));
    assert_eq!(files.table().unwrap_err(), 4);
    assert_has(
        &panic_of(|| files.guard()),
        &[".guard_throws(", "#[mock(with = f)]"],
    );
}

#[mock]
trait Splitter {
    fn words<'t>(&self, line: &'t str) -> impl Iterator<Item = &'t str>;
    fn ends<'t>(&self, line: &'t str) -> impl DoubleEndedIterator<Item = &'t str> + Clone + Send;
    fn boxed<'t>(&self, line: &'t str) -> Box<dyn Iterator<Item = &'t str> + 't>;
    fn checked<'t>(&self, line: &'t str) -> Result<impl Iterator<Item = &'t str>, u8>;
    async fn later<'t>(&self, line: &'t str) -> impl Iterator<Item = &'t str> + Send;
    fn alone(line: &str) -> impl Iterator<Item = &str>;
}

#[mock]
trait Tokenizer: Splitter {}

#[test]
fn a_closure_can_return_an_iterator_that_borrows_from_an_argument() {
    let splitter = MockTokenizer::build(|c| {
        c.words_call_boxed(|line| Box::new(line.split(' ').cycle()))
            .words_when(args!("x"))
            .returns(["y"]);
        c.ends_when(args!(_))
            .call_boxed(|line| Box::new(line.split(' ')))
            .once();
        c.boxed_call_boxed(|line| Box::new(line.split(' ')))
            .checked_call_boxed(|line| Ok(Box::new(line.split(' '))));
        c.later_call_boxed(|line| Box::new(line.split(' ')))
    });
    let _scope = MockTokenizer::statics(|c| c.alone_call_boxed(|line| Box::new(line.split(' '))));
    let line = String::from("a b");
    assert_eq!(
        [splitter.words(&line).nth(2), splitter.words("x").next()],
        [Some("a"), Some("y")]
    );
    assert_eq!(
        [
            splitter.ends(&line).next_back(),
            splitter.boxed(&line).last()
        ],
        [Some("b"); 2]
    );
    assert_eq!(
        [
            splitter.checked(&line).unwrap().last(),
            block_on(splitter.later(&line)).last()
        ],
        [Some("b"); 2]
    );
    assert_eq!(MockTokenizer::alone(&line).count(), 2);
    assert_has(
        &panic_of(|| MockSplitter::default().words("").count()),
        &[".words_call_boxed(|line|"],
    );
}

#[mock]
trait Bounded {
    fn names(&self) -> impl Iterator<Item: Into<String>>;
    fn later(&self) -> impl Future<Output: IntoIterator<Item: Display>>;
}

#[test]
fn a_bound_on_an_associated_type_is_a_nested_impl_trait() {
    let bounded = MockBounded::build(|c| {
        c.names_returns(["a".to_owned()])
            .later_returns([Box::new(7) as Box<dyn Display>])
    });
    assert_eq!(
        bounded.names().map(Into::into).collect::<Vec<String>>(),
        ["a"]
    );
    assert_eq!(
        block_on(bounded.later())
            .into_iter()
            .map(|it| it.to_string())
            .collect::<Vec<_>>(),
        ["7"]
    );
}

#[mock]
trait Rarities {
    fn handler(&self) -> impl AsyncFn(u8) -> u8;
    fn printable(&self) -> impl Fn(u8) -> u8 + Debug;
    fn word(&self) -> impl std::borrow::Borrow<str> + Hash + Eq;
    fn counted(&self) -> impl IntoIterator<Item = u8, IntoIter: ExactSizeIterator>;
    fn terminal(&self) -> impl Read + io::IsTerminal;
    fn total(&self) -> Result<impl std::iter::Sum<u8> + std::ops::ShlAssign<u8>, u8>;
    fn bytes(&self) -> Result<impl AsRef<str> + AsRef<[u8]> + std::hash::Hasher, u8>;
}

#[test]
fn the_rarer_traits_of_std_have_stand_ins_too() {
    let file = std::fs::File::open(std::env::current_exe().unwrap()).unwrap();
    let rarities = MockRarities::build(|c| {
        c.handler_returns(|n| Box::pin(async move { n + 1 }))
            .printable_returns(|n| n * 2)
            .word_returns("a".into());
        c.counted_returns([1, 2])
            .terminal_returns(file)
            .total_throws(3)
            .bytes_throws(4)
    });
    assert_eq!(
        (block_on(rarities.handler()(1)), rarities.printable()(2)),
        (2, 4)
    );
    assert_eq!(std::borrow::Borrow::<str>::borrow(&rarities.word()), "a");
    assert_eq!(rarities.counted().into_iter().len(), 2);
    assert!(!io::IsTerminal::is_terminal(&rarities.terminal()));
    assert_eq!(
        (rarities.total().err(), rarities.bytes().err()),
        (Some(3), Some(4))
    );
}
