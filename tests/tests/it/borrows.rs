use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt::{self, Debug, Display};

use futures::{Stream, StreamExt};
use minimock::{leak, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[derive(Debug, PartialEq)]
struct Config(u8);

#[derive(Debug, Clone, PartialEq)]
struct Words<'a>(&'a str);

trait Widget {
    fn width(&self) -> u8;
}

impl Widget for u8 {
    fn width(&self) -> u8 {
        *self
    }
}

#[mock]
#[allow(unknown_lints, mismatched_lifetime_syntaxes)]
trait Lender {
    fn name(&self) -> &str;
    fn config(&self) -> &Config;
    fn all(&self) -> &[Config];
    fn cell(&self) -> &RefCell<u8>;
    fn widget(&self) -> &dyn Widget;
    fn counted(&self) -> &Counted;
    fn echo(&self, text: &str) -> &str;
    fn buffer(&mut self) -> &mut Vec<u8>;
    fn bytes(&mut self) -> &mut [u8];
    fn widget_mut(&mut self) -> &mut (dyn Widget + Send);
    fn find(&self, id: u8) -> Option<&Config>;
    fn find_mut(&mut self) -> Option<&mut Config>;
    fn load(&self) -> Result<&str, String>;
    fn label(&self) -> Cow<str>;
    fn hidden(&self) -> Words;
    fn walk(&self) -> Box<dyn Iterator<Item = &Config> + '_>;
    fn try_walk(&self) -> Result<Box<dyn Iterator<Item = &str> + Send + '_>, String>;
    fn fixed(&self) -> &'static str;
}

#[test]
fn a_lent_value_is_anything_that_borrows_as_it() {
    let lender = MockLender::build(|c| {
        c.name_returns_seq(["ann".to_owned(), "bo".to_owned()])
            .config_returns(Config(1))
            .all_returns(vec![Config(2)]);
        c.echo_call(|text| text.to_uppercase())
            .cell_returns(RefCell::new(3))
            .widget_returns(Box::new(4_u8) as Box<dyn Widget>);
        c.echo_when(|text| text.is_empty())
            .returns("nothing")
            .fixed_returns("f")
    });
    assert_eq!(
        (
            lender.name(),
            lender.name(),
            lender.echo("a"),
            lender.echo(""),
            lender.fixed()
        ),
        ("ann", "bo", "A", "nothing", "f")
    );
    assert_eq!(
        (lender.config(), lender.config(), lender.all()),
        (&Config(1), &Config(1), &[Config(2)][..])
    );
    *lender.cell().borrow_mut() += 1;
    assert_eq!((*lender.cell().borrow(), lender.widget().width()), (4, 4));
}

#[test]
fn lent_values_outlive_their_set_up_and_go_with_the_mock() {
    let drops = Drops::default();
    let lender = MockLender::build(|c| c.counted_returns(drops.value()));
    let first = lender.counted();
    lender
        .config_mock()
        .counted_returns_seq((0..100).map(|_| drops.value()).collect::<Vec<_>>());
    let lent: Vec<&Counted> = (0..100).map(|_| lender.counted()).collect();
    assert!(!std::ptr::eq(first, lent[99]));
    assert_eq!(drops.count(), 0);
    drop(lender);
    assert_eq!(drops.count(), 101);
}

#[test]
fn writes_through_a_mutable_borrow_stay_on_that_handle() {
    let mut lender = MockLender::build(|c| {
        c.buffer_returns(vec![1])
            .bytes_call(|| vec![5])
            .widget_mut_returns(Box::new(3_u8))
    });
    lender.buffer().push(2);
    lender.bytes()[0] = 6;
    assert_eq!(
        (lender.buffer().clone(), lender.clone().buffer().clone()),
        (vec![1, 2], vec![1])
    );
    assert_eq!(
        (
            lender.bytes()[0],
            lender.widget_mut().width(),
            lender.widget_mut().width()
        ),
        (5, 3, 3)
    );
}

#[test]
fn other_borrows_of_self_are_set_up_with_static_values() {
    let mut lender = MockLender::build(|c| {
        c.find_returns(Some(leak(Config(1))))
            .load_returns(Ok("a"))
            .label_returns("b".into())
            .hidden_returns(Words("c"));
        c.walk_call(|| Box::new([&Config(2)].into_iter()))
            .try_walk_returns(Ok(Box::new(["d"].into_iter())))
            .find_mut_returns(None)
    });
    assert_eq!(
        (lender.find(0), lender.find(0), lender.load()),
        (Some(&Config(1)), Some(&Config(1)), Ok("a"))
    );
    assert_eq!((lender.label(), lender.hidden()), ("b".into(), Words("c")));
    assert_eq!(
        (lender.walk().next(), lender.try_walk().unwrap().next()),
        (Some(&Config(2)), Some("d"))
    );
    assert_eq!(lender.find_mut(), None);
}

#[mock]
trait Borrower {
    fn longest<'a>(&self, a: &'a str, b: &'a str) -> &'a str;
    fn nested<'a, 'b: 'a>(
        &self,
        words: &'a [Option<&'b str>],
        more: &mut Vec<&'b str>,
    ) -> Option<&'b str>;
    fn print(&self, f: &mut fmt::Formatter) -> fmt::Result;
    fn count(&self, words: Words, visit: &mut dyn FnMut(&str) -> bool) -> usize;
    fn head(self, text: &str) -> &str;
    fn fill<'a>(&self, buf: &'a mut [u8]) -> Result<&'a mut [u8], String>;
    fn inner<'a>(&self, widget: &'a mut dyn Widget) -> Option<&'a mut dyn Widget>;
    fn guard(&self) -> Result<std::cell::Cell<&str>, String>;
}

#[test]
fn a_closure_may_return_a_borrow_of_an_argument() {
    let borrower = MockBorrower::build(|c| {
        c.longest_call(|a, b| if a.len() > b.len() { a } else { b })
            .head_call(|text| &text[..1])
            .fill_call(|buf| Ok(&mut buf[1..]));
        c.nested_call(|words, more| words[0].inspect(|word| more.push(word)))
            .inner_call(|widget| Some(widget))
    });
    let (text, mut more) = (String::from("abc"), vec![]);
    assert_eq!(
        (
            borrower.longest(&text, "x"),
            borrower.nested(&[Some(&text)], &mut more)
        ),
        ("abc", Some("abc"))
    );
    assert_eq!(
        (
            borrower.fill(&mut [1, 2]).unwrap()[0],
            borrower.inner(&mut 4).unwrap().width(),
            more
        ),
        (2, 4, vec!["abc"])
    );
    borrower
        .config()
        .longest_returns("fixed")
        .fill_throws("no".into());
    assert_eq!(
        (
            borrower.longest("", ""),
            borrower.fill(&mut []).unwrap_err()
        ),
        ("fixed", "no".into())
    );
    assert_eq!(borrower.head(&text), "a");
}

#[test]
fn arguments_may_hide_their_lifetimes() {
    let borrower = MockBorrower::build(|c| {
        c.print_call(|f| f.write_str("hi"))
            .count_call(|words, visit| words.0.split(' ').filter(|w| visit(w)).count())
    });
    assert_eq!(formatted(|f| borrower.print(f)).to_string(), "hi");
    assert_eq!(
        borrower.count(Words(&String::from("a bb c")), &mut |word| word.len() == 1),
        2
    );
}

#[test]
fn an_invariant_borrow_of_self_can_fail_and_says_how_to_answer() {
    assert_has(
        &panic_of(|| MockBorrower::default().guard().is_ok()),
        &["not explicitly mocked", "with = f"],
    );
    assert_eq!(
        MockBorrower::build(|c| c.guard_throws("x".into()))
            .guard()
            .unwrap_err(),
        "x"
    );
}

impl Widget for Box<dyn Widget> {
    fn width(&self) -> u8 {
        (**self).width()
    }
}

#[mock]
trait Opaque {
    fn ids(&self) -> impl Iterator<Item = u32> + Send;
    fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone;
    fn shown(&self) -> impl Display;
    fn both(&self) -> impl Display + Debug + Clone;
    fn adder(&self) -> impl Fn(u8) -> u8;
    fn widget(&self) -> impl Widget;
    fn error(&self) -> impl std::error::Error;
    fn path(&self) -> impl AsRef<std::path::Path>;
    fn stream(&self) -> impl Stream<Item = u8> + Send;
    fn nested(&self) -> Result<impl Iterator<Item = &str>, String>;
    fn child(&self) -> impl Opaque;
    fn evens(&self) -> impl Iterator<Item = u32> {
        self.ids().filter(|id| id % 2 == 0)
    }
    fn constant(&self) -> impl Copy + Into<u64> {
        7_u8
    }
}

#[test]
fn an_impl_iterator_is_set_up_with_any_into_iterator() {
    let opaque = MockOpaque::build(|c| {
        c.ids_returns(vec![1, 2])
            .names_returns(["a"])
            .evens_default_impl()
    });
    assert_eq!(
        (
            opaque.ids().sum::<u32>(),
            opaque.evens().sum::<u32>(),
            opaque.names().len()
        ),
        (3, 2, 1)
    );
    opaque.config().ids_returns(5..).evens_call(|| Some(8));
    assert_eq!(
        (opaque.ids().nth(1), opaque.evens().next()),
        (Some(6), Some(8))
    );
}

#[test]
fn another_impl_trait_is_set_up_with_a_box() {
    let opaque = MockOpaque::build(|c| {
        c.shown_returns(Box::new(1))
            .both_returns("b".into())
            .adder_returns(Box::new(|n| n + 1))
            .widget_returns(Box::new(3_u8));
        c.error_returns("e".into())
            .path_returns(Box::new("p"))
            .stream_returns(Box::new(futures::stream::iter([4])));
        c.nested_returns(Ok(Box::new(["n"].into_iter())))
            .child_returns(MockOpaque::build(|c| c.ids_returns([9])))
            .constant_default_impl()
    });
    assert_eq!(
        format!(
            "{} {} {} {}",
            opaque.shown(),
            opaque.both(),
            opaque.error(),
            opaque.path().as_ref().display()
        ),
        "1 b e p"
    );
    assert_eq!(
        (
            opaque.adder()(1),
            opaque.widget().width(),
            opaque.constant().into()
        ),
        (2, 3, 7)
    );
    assert_eq!(
        futures::executor::block_on(opaque.stream().collect::<Vec<_>>()),
        [4]
    );
    assert_eq!(
        (opaque.nested().unwrap().next(), opaque.child().ids().next()),
        (Some("n"), Some(9))
    );
}
