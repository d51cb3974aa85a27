use std::path::{Path, PathBuf};

use minimock::mock;
use pretty_assertions::assert_eq;

use crate::support::*;

#[derive(Clone, Debug, PartialEq)]
struct User(u8);

#[mock]
trait Settings {
    fn volume(&self) -> u8;
    fn set_volume(&mut self, volume: u8);
    fn get_title(&self) -> &str;
    fn set_title(&self, title: impl Into<String>);
    fn name(&self) -> &str;
    fn set_name(&self, name: &str) -> std::io::Result<()>;
    fn folder(&self) -> &Path;
    fn set_folder(&mut self, folder: PathBuf);
    fn size(&self) -> u32;
    fn set_size(&self, size: &str);
    fn id(&self) -> u8;
    fn get_id(&self) -> u16;
    fn current(&self) -> Option<User>;
    #[mock(sets = current)]
    fn log_in(&self, user: Option<User>);
    async fn theme(&self) -> String;
    async fn set_theme(&self, theme: &str);
}

#[test]
fn a_getter_returns_its_value_until_the_setter_replaces_it() {
    let mut settings = MockSettings::build(|c| c.volume_value(1).current_value(None));
    assert_eq!((settings.volume(), settings.current()), (1, None));
    settings.set_volume(5);
    settings.log_in(Some(User(2)));
    assert_eq!(
        (
            settings.clone().volume(),
            settings.volume(),
            settings.current()
        ),
        (5, 5, Some(User(2)))
    );
}

#[test]
fn a_lending_getter_works_with_each_kind_of_setter() {
    let mut settings = MockSettings::build(|c| {
        c.title_value("a")
            .name_value(String::from("b"))
            .folder_value(Path::new("/"))
    });
    let before = settings.title();
    settings.set_title("x");
    settings.set_name("y").unwrap();
    assert_eq!(
        (before, settings.get_title(), settings.name()),
        ("a", "x", "y")
    );
    settings.set_folder("/tmp".into());
    assert_eq!(settings.folder(), Path::new("/tmp"));
}

impl MockSettings {
    fn title(&self) -> &str {
        self.get_title()
    }
}

#[tokio::test]
async fn a_property_may_be_async() {
    let settings = MockSettings::build(|c| c.theme_value("dark".into()));
    settings.set_theme("light").await;
    assert_eq!(settings.theme().await, "light");
}

#[test]
fn each_half_takes_a_closure_and_keeps_its_method_set_ups() {
    let seen = minimock::Capture::new();
    let mut settings = MockSettings::build(|c| c.volume_get(|| 3).volume_set(seen.callback()));
    settings.set_volume(9);
    assert_eq!((settings.volume(), seen.take()), (3, vec![9]));
    settings.config().volume_value(1).volume_returns(2);
    settings.set_volume(7);
    assert_eq!(settings.volume(), 2);
}

#[test]
fn both_halves_miss_as_the_property() {
    let mut settings = MockSettings::default();
    let expected = "The property 'volume' in 'Settings' is not explicitly mocked.";
    assert_eq!(
        [
            first_line(|| settings.volume()),
            first_line(|| settings.set_volume(1))
        ],
        [expected; 2]
    );
}

#[test]
fn methods_that_do_not_fit_stay_methods() {
    let settings = MockSettings::build(|c| c.id_value(1).get_id_value(2).size_value(3));
    assert_eq!(
        (settings.id(), settings.get_id(), settings.size()),
        (1, 2, 3)
    );
    assert_not_mocked("set_size", "Settings", || settings.set_size("big"));
}

#[test]
fn using_either_half_satisfies_verify() {
    let mut settings = MockSettings::build(|c| c.volume_value(1));
    assert_eq!(
        panic_of(|| settings.verify()).matches("never used").count(),
        1
    );
    settings.set_volume(2);
    settings.verify();
}

#[mock]
trait Tables {
    fn price(&self, item: &str) -> u32;
    fn set_price(&mut self, item: &str, price: u32);
    fn get(&self, id: u32) -> Option<String>;
    fn set(&self, id: u32, value: &str) -> Result<(), String>;
    fn get_user(&self, name: &str) -> Option<&User>;
    fn set_user(&mut self, name: String, user: User);
    #[mock(indexer)]
    fn label(&self, at: usize) -> &str;
    fn lookup(&self, key: impl AsRef<str>) -> Option<u8>;
    #[mock(sets = lookup)]
    fn insert(&self, key: impl Into<String>, value: u8);
}

#[test]
fn an_indexer_keeps_its_writes() {
    let mut tables = MockTables::build(|c| {
        c.price_values([("tea".to_owned(), 2)])
            .label_values([(0, "zero".into())])
    });
    tables.set_price("jam", 3);
    tables.set_price("tea", 4);
    assert_eq!(
        (tables.price("tea"), tables.price("jam"), tables.label(0)),
        (4, 3, "zero")
    );
}

#[test]
fn a_missing_key_is_none_for_an_option_and_else_a_miss() {
    let mut tables = MockTables::build(|c| {
        c.price_values([])
            .get_values([(1, "a".into())])
            .user_values([])
            .lookup_values([])
    });
    tables.set(2, "b").unwrap();
    tables.set_user("ann".into(), User(1));
    tables.insert("k", 1);
    assert_eq!(
        [tables.get(1), tables.get(2), tables.get(3)],
        [Some("a".into()), Some("b".into()), None]
    );
    assert_eq!(
        [tables.get_user("ann"), tables.get_user("bo")],
        [Some(&User(1)), None]
    );
    assert_eq!([tables.lookup("k"), tables.lookup("j")], [Some(1), None]);
    assert_has(
        &panic_of(|| tables.price("oil")),
        &[
            "The indexer for '&str' in 'Tables' is not explicitly mocked.\n",
            "price(\"oil\")",
        ],
    );
}

#[test]
fn an_indexer_takes_closures_and_rules() {
    let mut tables = MockTables::build(|c| {
        c.price_get(|item| item.len() as u32)
            .price_set(|_, price| assert_eq!(price, 1))
    });
    tables.set_price("x", 1);
    assert_eq!(tables.price("four"), 4);
    tables
        .config()
        .price_values([("a".into(), 1)])
        .price_when(|item| item == "a")
        .returns(9);
    assert_eq!(tables.price("a"), 9);
}
