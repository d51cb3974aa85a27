use std::cell::RefCell;
use std::fmt;
use std::sync::Once;

use futures::executor::block_on;
use minimock::{Trigger, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock]
trait Library {
    fn exists(&self, version: &str) -> bool;
    async fn link(&self, version: &str) -> Result<String, String>;
    fn log(&self, line: &dyn fmt::Debug);
    fn version(&self) -> u8;
    fn set_version(&self, version: u8);
    fn size(&self, name: &str) -> u64;
    fn set_size(&self, name: &str, size: u64);
    fn on_new(&self, handler: Box<dyn Fn(u8)>);
    fn watch(&self, handler: Box<dyn Fn(u8)>) -> u32;
    fn name(&self) -> &str;
    fn all(&self) -> impl Iterator<Item = u8>;
    fn get<T: 'static>(&self) -> Option<T>;
    fn provided(&self) -> u8 {
        1
    }
    fn create() -> u8;
}

#[test]
fn a_miss_gives_the_call_the_mock_the_cure_and_the_context() {
    let line = line!() + 1;
    let library = MockLibrary::build(|c| c.version_value(2));
    library.version();
    let file = file!();
    let expected = format!(
        r#"The method 'exists' in 'Library' is not explicitly mocked.
  call:    exists("2.0.0")
  mock:    MockLibrary, built at {file}:{line}:19
  add:     .exists_returns(/* bool */)
  or:      .exists_call(|version| /* bool */)
  set up:  version ({file}:{line})
           set_version ({file}:{line})
  before:  version()"#
    );
    assert_eq!(panic_of(|| library.exists("2.0.0")), expected);
}

/// The call panics with a suggestion that is the cure's text once its comments are filled in.
macro_rules! cured {
    ($mock:ident => $call:expr, $($cure:tt)*) => {{
        let $mock = MockLibrary::default();
        let message = panic_of(|| $call);
        let suggestion = message.lines().find_map(|line| line.strip_prefix("  add:")).unwrap()
            .replace(' ', "");
        let cure = stringify!($($cure)*).replace([' ', '\n'], "");
        let mut rest = &cure[..];
        for (at, piece) in suggestion.split("/*").enumerate() {
            let fixed = if at == 0 { piece } else { piece.split_once("*/").unwrap().1 };
            rest = rest.split_once(fixed).unwrap_or_else(|| panic!("{cure} does not follow \
                {suggestion}")).1;
        }
        $mock.config()$($cure)*;
        $call
    }};
}

#[test]
fn the_suggested_line_cures_the_miss_for_each_kind_of_member() {
    let trigger = Trigger::new();
    assert!(cured!(m => m.exists("1"), .exists_returns(true)));
    assert_eq!(
        cured!(m => block_on(m.link("1")), .link_returns(Ok("a".into()))),
        Ok("a".into())
    );
    cured!(m => m.log(&1), .log_noop());
    assert_eq!(cured!(m => m.version(), .version_value(1)), 1);
    cured!(m => m.set_version(1), .version_value(1));
    assert_eq!(cured!(m => m.size("a"), .size_values([("a".into(), 2)])), 2);
    cured!(m => m.set_size("a", 1), .size_values([("a".into(), 2)]));
    cured!(m => m.on_new(Box::new(drop)), .on_new_trigger(&trigger));
    assert_eq!(
        cured!(m => m.watch(Box::new(drop)), .watch_trigger(&trigger).watch_returns(3)),
        3
    );
    assert_eq!(cured!(m => m.name().len(), .name_returns("ann")), 3);
    assert_eq!(cured!(m => m.all().count(), .all_returns(vec![1])), 1);
    assert_eq!(
        cured!(m => m.get::<Vec<String>>(), .get_returns::<Vec<String>>(None)),
        None
    );
    assert_eq!(cured!(m => m.provided(), .provided_returns(4)), 4);
    assert_eq!(trigger.subscribers(), 2);
}

#[test]
fn a_call_with_no_scope_says_so() {
    let message = panic_of(MockLibrary::create);
    assert_has(
        &message,
        &[
            "no scope",
            "let _scope = MockLibrary::statics(|c| c.create_returns(/* u8 */));",
        ],
    );
    assert_has(
        &panic_of(|| MockLibrary::build(|c| c.create_returns(1))),
        &["has no `self`", "MockLibrary::statics"],
    );
}

#[test]
fn a_huge_argument_gives_a_short_intact_message() {
    let huge = "é{}\n💥".repeat(2_000_000);
    let message = panic_of(|| MockLibrary::default().exists(&huge));
    let call = message.lines().nth(1).unwrap();
    assert!(
        call.starts_with("  call:    exists(\"é{}\\n💥é") && call.ends_with("…)"),
        "{call}"
    );
    assert!(
        (200..240).contains(&call.chars().count()) && message.len() < 1000,
        "{message}"
    );
}

#[test]
fn a_long_argument_is_not_formatted_whole() {
    let endless = formatted(|f| std::iter::repeat("line\n").try_for_each(|line| f.write_str(line)));
    let library = MockLibrary::build(|c| c.log_noop());
    library.log(&endless);
    assert!(
        library.history()[0]
            .to_string()
            .starts_with("log(line\\nline\\n")
    );
}

/// The file and the line that `f` panics at.
fn location_of<T>(f: impl FnOnce() -> T) -> (String, u32) {
    thread_local!(static LAST: RefCell<Option<(String, u32)>> = const { RefCell::new(None) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |info| {
            let _ = LAST.try_with(|last| {
                last.replace(info.location().map(|at| (at.file().to_owned(), at.line())))
            });
            usual(info);
        }));
    });
    panic_of(f);
    LAST.take().unwrap()
}

#[mock]
trait Object {
    fn run(&self);
}

#[test]
fn the_location_is_the_callers_line() {
    let library = MockLibrary::build(|c| c.version_throws("x").name_returns_seq([""; 0]));
    let here = |line| (file!().to_owned(), line);
    assert_eq!(location_of(|| library.exists("1")), here(line!()));
    assert_eq!(location_of(|| library.version()), here(line!()));
    assert_eq!(location_of(|| library.name()), here(line!()));
    assert_eq!(location_of(|| library.verify()), here(line!()));
    let awaited = location_of(|| block_on(async { library.link("1").await }));
    assert_eq!(awaited, here(line!() - 1));
}

#[test]
fn where_rust_hides_the_caller_the_location_is_the_mock() {
    let object: Box<dyn Object> = Box::new(MockObject::default());
    assert_eq!(location_of(|| object.run()).0, file!());
    let library = MockLibrary::default();
    assert_eq!(location_of(|| block_on(library.link("1"))).0, file!());
    let message = panic_of(|| block_on(library.link("1")));
    assert_has(&message, &[&format!("{}:{}", file!(), line!() - 1)]);
}
