//! `args!`, and the rules that end in a closure.

use std::path::{Path, PathBuf};

use futures::executor::block_on;
use minimock::{args, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[derive(Debug, Clone, PartialEq, Default)]
struct Basket {
    owner: String,
    count: u32,
    notes: [u8; 12],
    is_paid: bool,
}

#[derive(PartialEq)]
struct Opaque(u8);

#[mock]
trait Shop {
    fn save(&self, id: u64, basket: &Basket) -> bool;
    fn greet(&self, borrowed: &str, owned: String) -> u8;
    fn write(&self, path: &Path, bytes: &[u8]);
    fn note(&self, text: Option<&str>, opaque: Opaque);
    fn watch(&self, id: u8, handler: Box<dyn Fn(u8)>);
    fn ping(&self) -> u8;
    fn store(&self, bytes: Vec<u8>);
    fn open(&self, path: impl AsRef<Path>, name: impl Into<String>) -> u8;
    fn fill(&self, buffer: &mut Vec<u8>) -> usize;
    fn first<'a>(&self, line: &'a str) -> &'a str;
    fn name(&self, id: u8) -> &str;
    fn cast<T: From<u8> + 'static>(&self, n: u8) -> T;
    async fn fetch(&self, id: u8) -> Result<u8, String>;
    #[allow(clippy::too_many_arguments)]
    fn many(&self, a: u8, b: u8, c: u8, d: u8, e: u8, f: u8, g: u8, h: u8, i: &str) -> u8;
}

#[test]
fn owned_and_borrowed_forms_compare_alike() {
    let shop = MockShop::build(|c| {
        c.greet_when(args!("ann", "bob")).returns(1);
        c.greet_when(args!("eve".to_owned(), "joe".to_owned()))
            .returns(2);
        c.write_when(args!(PathBuf::from("/a"), vec![1, 2])).noop();
        c.write_when(args!("/b", [3])).noop();
        c.write_when(args!(Path::new("/c"), b"x")).noop();
        c.save_when(args!(7, Basket::default())).returns(true);
        c.note_when(args!(Some("x"), Opaque(1))).noop();
        c.note_when(args!(None, _)).noop();
        c.open_when(args!("/d", "d")).returns(3);
        c.store_when(args!(vec![])).noop();
        c.ping_when(args!()).returns(4);
        c.many_when(args!(1, _, _, _, _, _, _, 8, "i",)).returns(5)
    });
    assert_eq!(
        [
            shop.greet("ann", "bob".into()),
            shop.greet("eve", "joe".into())
        ],
        [1, 2]
    );
    shop.write(Path::new("/a"), &[1, 2]);
    shop.write(Path::new("/b"), &[3]);
    shop.write(Path::new("/c"), b"x");
    assert!(shop.save(7, &Basket::default()));
    shop.note(Some(&String::from("x")), Opaque(1));
    shop.note(None, Opaque(2));
    assert_eq!(
        [
            shop.open("/d", "d"),
            shop.ping(),
            shop.many(1, 2, 3, 4, 5, 6, 7, 8, "i")
        ],
        [3, 4, 5]
    );
    shop.store(Vec::new());
    shop.verify();
    assert_not_mocked("greet", "Shop", || shop.greet("ann", "joe".into()));
}

#[test]
fn an_expression_is_evaluated_once_and_a_closure_sees_a_reference() {
    let (mut made, least) = (0, 2);
    let shop = MockShop::default();
    shop.config()
        .save_when(args!(
            {
                made += 1;
                7
            },
            |basket| basket.count >= least
        ))
        .returns(true);
    let basket = Basket {
        count: 2,
        ..Basket::default()
    };
    assert!(shop.save(7, &basket) && shop.save(7, &basket));
    assert_eq!(made, 1);
    assert_has(
        &panic_of(|| shop.save(7, &Basket::default())),
        &["basket: wanted |basket| basket.count >= least"],
    );
}

#[test]
fn a_miss_leads_with_the_nearest_rule_and_offers_only_a_rule() {
    let (file, line) = (file!(), line!() + 2);
    let shop = MockShop::build(|c| {
        c.greet_when(args!("ann", "bob")).returns(1);
        c.greet_when(args!("eve", "joe")).returns(2)
    });
    let expected = format!(
        r#"The method 'greet' in 'Shop' is not explicitly mocked.
  rules:   {file}:{line} did not match
             owned: wanted "bob", got "rob"
           {file}:{} did not match
             borrowed: wanted "eve", got "ann"
             owned: wanted "joe", got "rob"
  call:    greet("ann", "rob")"#,
        line + 1
    );
    let message = panic_of(|| shop.greet("ann", "rob".into()));
    assert_eq!(&message[..expected.len()], expected);
    assert_has(
        &message,
        &[".greet_when(minimock::args!(/* borrowed */, /* owned */)).returns(/* u8 */)"],
    );
    assert!(
        !message.contains("greet_returns") && !message.contains("greet_call"),
        "{message}"
    );
}

#[test]
fn one_wrong_field_stands_out() {
    let wanted = Basket {
        owner: "ann".into(),
        count: 2,
        ..Basket::default()
    };
    let shop = MockShop::build(|c| c.save_when(args!(7, wanted.clone())).returns(true));
    let message = panic_of(|| {
        shop.save(
            7,
            &Basket {
                is_paid: true,
                ..wanted
            },
        )
    });
    let changed: Vec<&str> = message
        .lines()
        .map(str::trim)
        .filter(|line| line.starts_with(['-', '+']))
        .collect();
    assert_eq!(changed, ["-     is_paid: false,", "+     is_paid: true,"]);
    assert!(!message.contains('\u{1b}'));
}

#[test]
fn a_wrong_last_byte_of_a_megabyte_gives_a_short_message() {
    let mut bytes = vec![0; 1 << 20];
    let shop = MockShop::build(|c| c.write_when(args!(_, bytes.clone())).noop());
    bytes[(1 << 20) - 1] = 9;
    let message = panic_of(|| shop.write(Path::new("/"), &bytes));
    assert_has(&message, &["… 1048574 equal lines", "-     0,", "+     9,"]);
    assert!(message.len() < 12_000, "{}", message.len());
}

#[test]
fn any_rule_shows_the_arguments_whole_and_the_history_cuts_them() {
    let (shop, long) = (
        MockShop::build(|c| c.greet_when(|_, _| false).returns(1)),
        "a".repeat(5000) + "end",
    );
    assert_has(&panic_of(|| shop.greet(&long, String::new())), &[&long]);
    assert!(shop.history()[0].to_string().len() < 300);
}

#[test]
fn a_type_without_debug_has_its_short_name_in_a_panic_and_its_long_one_in_the_history() {
    let shop = MockShop::default();
    assert_has(
        &panic_of(|| shop.watch(1, Box::new(drop))),
        &["call:    watch(1, Box<dyn Fn(u8)>)"],
    );
    assert_has(
        &shop.history()[0].to_string(),
        &["alloc::boxed::Box<dyn core::ops::function::Fn(u8)>"],
    );
}

#[test]
fn a_rule_ends_in_what_the_closure_set_ups_take() {
    let shop = MockShop::build(|c| {
        c.fill_when(args!(|buffer| buffer.is_empty()))
            .call(|buffer| {
                buffer.push(1);
                buffer.len()
            });
        c.first_when(args!("a b")).call(|line| &line[..1]);
        c.name_when(args!(1)).call(|id| format!("user {id}"));
        c.cast_when::<u32>(args!(1)).call(|n| u32::from(n) + 1);
        c.fetch_when(args!(1)).call(|id| Ok(id + 1));
        c.fetch_when(args!(2))
            .call_async(|id| async move { Err(format!("no {id}")) })
    });
    assert_eq!(
        (
            shop.fill(&mut Vec::new()),
            shop.first("a b"),
            shop.name(1),
            shop.cast::<u32>(1)
        ),
        (1, "a", "user 1", 2)
    );
    assert_eq!(
        [block_on(shop.fetch(1)), block_on(shop.fetch(2))],
        [Ok(2), Err("no 2".into())]
    );
    assert_not_mocked("fill", "Shop", || shop.fill(&mut vec![1]));
    assert_not_mocked("cast", "Shop", || shop.cast::<u64>(1));
    assert_not_mocked("fetch", "Shop", || block_on(shop.fetch(3)));
}
