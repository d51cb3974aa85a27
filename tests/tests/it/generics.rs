use std::any::Any;
use std::borrow::Borrow;
use std::fmt::{Debug, Display};
use std::io::{Read, Write};
use std::path::Path;

use minimock::{Capture, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[derive(Debug, Clone, PartialEq)]
struct User(u8);

#[mock]
trait Repo<T: Clone + Send, K: ?Sized = str> {
    fn get(&self, key: &K) -> Option<T>;
    fn first(&self) -> &T;
    fn count(&self, key: &K) -> usize {
        self.get(key).iter().count()
    }
}

#[mock]
trait Cell<T> {
    fn get(&self) -> Result<T, String>;
}

#[mock]
trait Frame<'a, const N: usize> {
    fn header(&self, input: &'a [u8]) -> (&'a [u8], [u8; N]);
    fn rest(&self) -> &'a str;
}

#[test]
fn a_generic_trait_gives_a_generic_mock() {
    let repo: MockRepo<User> = MockRepo::build(|c| {
        c.get_returns(Some(User(1)))
            .first_returns(User(2))
            .default_impls()
    });
    assert_eq!(
        (repo.get("a"), repo.count("a"), repo.first()),
        (Some(User(1)), 1, &User(2))
    );
    let frame: MockFrame<'_, 2> = MockFrame::build(|c| {
        c.header_call(|input| (&input[1..], [input[0]; 2]))
            .rest_returns("r")
    });
    assert_eq!(
        (frame.header(&Vec::from([1, 2])), frame.rest()),
        ((&[2][..], [1, 1]), "r")
    );
}

#[mock(spy)]
trait Visitor<'de>: Any {
    fn visit(&self, text: &'de str) -> &'de str;
    fn again(&self) -> Option<Box<Self>>;
}

#[test]
fn a_mock_implements_its_trait_for_every_lifetime() {
    fn head(visitor: &impl for<'de> Visitor<'de>) -> String {
        visitor.visit(&String::from("ab")).to_owned()
    }
    let visitor = MockVisitor::build(|c| c.visit_call(|text| &text[..1]).again_returns(None));
    assert_eq!(
        (head(&visitor), visitor.again().is_none()),
        ("a".into(), true)
    );
    assert_eq!(SpyVisitor::wrap(visitor, |c| c).visit("xy"), "x");
}

#[test]
fn an_unbounded_parameter_repeats_std_values_and_hands_others_out_once() {
    let text = MockCell::build(|c| c.get_returns(Ok("a".to_owned())));
    assert_eq!(
        std::thread::scope(|s| s.spawn(|| [text.get(), text.get()]).join().unwrap()),
        [Ok("a".into()), Ok("a".into())]
    );
    let user = MockCell::build(|c| c.get_returns(Ok(User(1))));
    assert_eq!(user.get(), Ok(User(1)));
    assert_has(
        &panic_of(|| user.get()),
        &["not known to be `Clone`", "get_call"],
    );
}

#[mock]
trait Source {
    type Item;
    type Error: Debug;
    fn next(&mut self) -> Result<Option<Self::Item>, <Self as Source>::Error>;
}

#[mock(type Item = u32, type Iter<'x> = std::slice::Iter<'x, u32>, const SIZE = 2 + 2)]
trait Fixed {
    type Item;
    type Iter<'a>: Iterator<Item = &'a Self::Item>
    where
        Self: 'a;
    type Boxed<'a>: Iterator<Item = &'a str>
    where
        Self: 'a;
    const SIZE: usize;
    #[allow(dead_code)]
    const UNUSED: u8;
    const DEFAULT: u8 = 3;
    fn iter(&self) -> Self::Iter<'_>;
    fn names<'a>(&'a self) -> Self::Boxed<'a>;
}

#[test]
fn associated_types_are_parameters_of_the_mock() {
    let mut source = MockSource::<u8, String>::build(|c| c.next_returns(Ok(Some(1))));
    assert_eq!(source.next(), Ok(Some(1)));
    source.config().next_throws("end".into());
    assert_eq!(source.next(), Err("end".into()));
}

#[test]
fn associated_items_can_be_fixed() {
    let fixed = MockFixed::build(|c| {
        c.iter_returns([1, 2].iter())
            .names_call(|| Box::new(["a"].into_iter()))
    });
    assert_eq!(
        (
            fixed.iter().sum::<u32>(),
            fixed.names().next(),
            MockFixed::SIZE,
            MockFixed::DEFAULT
        ),
        (3, Some("a"), 4, 3)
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
trait Views {
    fn open(&self, path: impl AsRef<Path>) -> usize;
    fn has<Q>(&self, key: &Q) -> bool
    where
        Q: Borrow<str> + ?Sized;
    fn name<S: Into<String> + 'static>(&self, name: S) -> String;
    fn sum<'a>(&self, items: impl IntoIterator<Item = &'a u8>) -> u8;
    fn each<F: FnMut(&str) -> bool>(&self, visit: F) -> bool;
    fn later(&self, job: impl FnOnce() -> u8 + Send + 'static) -> u8;
    fn show<T: Display + ?Sized>(&self, value: &T, detail: impl Debug) -> String;
    fn copy<R: Read, W: Write>(&self, from: R, to: &mut W) -> u64;
    #[mock(erase)]
    fn draw(&self, shape: impl Shape, other: &impl Shape) -> u8;
    fn opaque<T: Shape>(&self, shape: T, more: &[T]) -> u8;
    fn greet(&self, name: impl Into<String> + Clone) -> String {
        name.clone().into() + &name.into()
    }
}

#[test]
fn closures_see_a_concrete_view_of_a_well_known_bound() {
    let views = MockViews::build(|c| {
        c.open_call(|path: &Path| path.components().count())
            .has_call(|key: &str| key == "k")
            .name_call(|name: String| name + "!");
        c.sum_call(|items| items.sum())
            .each_call(|mut visit| visit("a"))
            .later_call(|job| std::thread::spawn(job).join().unwrap());
        c.show_call(|value, detail| format!("{value} {detail:?}"))
            .copy_call(|from, to| std::io::copy(from, to).unwrap());
        c.draw_call(|shape, other| shape.area() + other.area())
            .greet_default_impl()
    });
    let (local, mut out) = (String::from("a/b"), Vec::new());
    assert_eq!(
        (
            views.open(&local),
            views.has("k"),
            views.name("n"),
            views.sum(&[1, 2])
        ),
        (2, true, "n!".into(), 3)
    );
    assert_eq!(
        (
            views.each(|text| local.starts_with(text)),
            views.later(|| 4),
            views.show("v", [&local])
        ),
        (true, 4, "v [\"a/b\"]".into())
    );
    assert_eq!(
        (
            views.copy(local.as_bytes(), &mut out),
            out.len(),
            views.draw(1, &2),
            views.greet("x")
        ),
        (3, 3, 3, "xx".into())
    );
    assert_eq!(
        views.history()[..3],
        ["open(\"a/b\")", "has(\"k\")", "name(\"n\")"]
    );
}

#[test]
fn rules_and_captures_see_views_too() {
    let names = Capture::new();
    let views = MockViews::build(|c| {
        c.open_when(|path| path.ends_with("b"))
            .returns(1)
            .name_returns("x".into())
            .name_capture(&names, String::clone)
    });
    assert_eq!(
        (views.open("a/b"), views.name("n"), names.take()),
        (1, "x".into(), vec!["n".into()])
    );
}

#[test]
fn any_other_generic_argument_is_a_placeholder() {
    let views = MockViews::build(|c| {
        c.opaque_returns(1)
            .opaque_when(|shape, _| shape.type_name() == "u8")
            .returns(2)
    });
    assert_eq!(views.opaque(0, &[]), 2);
    assert_eq!(views.history(), ["opaque(u8, &[u8])"]);
}

#[mock]
trait Typed {
    fn put<T: Any>(&self, value: T) -> bool;
    fn get<T: Clone + Send + 'static>(&self, key: &str) -> Result<T, String>;
    fn convert<A: 'static, B: From<A> + 'static>(&self, from: A) -> B;
    fn anonymous(&self, value: impl Shape + 'static) -> u8;
    fn array<const N: usize>(&self) -> [u8; N];
    fn apply<R: 'static>(&self, f: impl FnOnce(u8) -> R) -> R;
    fn decode<T: serde::de::DeserializeOwned>(&self, text: &str) -> Result<T, String>;
    fn make<T: Default>(&self) -> impl Future<Output = std::io::Result<T>> + Send;
    fn list<T>(&self) -> impl Iterator<Item = T>;
}

#[test]
fn a_static_parameter_has_one_set_up_for_each_type() {
    let typed = MockTyped::build(|c| {
        c.put_returns(false)
            .put_call::<u32>(|n| n > 1)
            .get_returns(Ok(1_u8))
            .get_returns::<char>(Ok('c'))
            .array_returns([1, 2]);
        c.convert_call::<u8, u32>(|n| u32::from(n) * 2)
            .anonymous_call(|n: u8| n)
            .apply_call::<String>(|f| f(3))
    });
    assert_eq!(
        [typed.put(2_u32), typed.put(1_u32), typed.put("other")],
        [true, false, false]
    );
    assert_eq!(
        (typed.get("k"), typed.get("k"), typed.get("k")),
        (Ok(1_u8), Ok('c'), Ok('c'))
    );
    assert_eq!(
        (
            typed.convert::<u8, u32>(2),
            typed.anonymous(5),
            typed.array(),
            typed.apply(|n| n.to_string())
        ),
        (4, 5, [1, 2], "3".into())
    );
    assert_has(
        &panic_of(|| typed.get::<String>("k")),
        &[
            "get::<String>(\"k\")",
            ".get_returns::<String>(",
            "get::<u8> (",
            "get::<char> (",
        ],
    );
}

#[test]
fn an_error_serves_every_type() {
    let typed = MockTyped::build(|c| {
        c.get_returns(Ok(1_u8))
            .get_throws("down".into())
            .get_returns(Ok('c'))
    });
    assert_eq!(
        (typed.get::<u8>("k"), typed.get::<bool>("k"), typed.get("k")),
        (Err("down".into()), Err("down".into()), Ok('c'))
    );
}

#[test]
fn a_returned_parameter_without_static_can_only_throw() {
    let typed = MockTyped::build(|c| {
        c.decode_throws("bad".into())
            .make_throws(std::io::Error::other("io"))
    });
    assert_eq!(typed.decode::<u8>("1"), Err("bad".into()));
    assert_eq!(
        futures::executor::block_on(typed.make::<u8>())
            .unwrap_err()
            .to_string(),
        "io"
    );
    assert_has(
        &panic_of(|| typed.list::<u8>().count()),
        &[
            "not explicitly mocked",
            "`'static` bound",
            "#[mock(with = f)]",
        ],
    );
}
