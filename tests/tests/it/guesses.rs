//! Names that are not what they seem, and types that only look alike.

use minimock::mock;
use pretty_assertions::assert_eq;

use crate::support::*;

mod own {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Path(pub u8);
    #[derive(Debug, PartialEq)]
    pub struct Status(pub u8);
    pub trait Display {
        fn pixels(&self) -> u8;
    }
    impl Display for u8 {
        fn pixels(&self) -> u8 {
            *self
        }
    }
}

mod wire {
    pub struct Status;
}

mod bare {
    use super::mock;
    use super::own::{Display, Path};

    #[mock]
    trait Canvas {
        fn path(&self) -> &Path;
        fn set_path(&mut self, path: &Path);
        fn path_mut(&mut self) -> &mut Path;
        fn weight(&self, path: &Path) -> Option<u8>;
        fn set_weight(&mut self, path: Path, weight: u8);
        fn draw(&self, display: impl Display) -> u8;
    }

    #[test]
    fn a_path_or_a_display_of_the_users_needs_no_option() {
        let mut canvas = MockCanvas::build(|c| {
            c.path_value(Path(1))
                .path_mut_returns(Path(2))
                .weight_values([])
                .draw_call(|display| display.pixels())
        });
        canvas.set_path(&Path(3));
        canvas.path_mut().0 += 2;
        canvas.set_weight(Path(1), 5);
        assert_eq!(
            [
                canvas.path().0,
                canvas.path_mut().0,
                canvas.weight(&Path(1)).unwrap(),
                canvas.draw(6)
            ],
            [3, 4, 5, 6]
        );
    }
}

#[mock]
trait Device<K: ?Sized> {
    fn status(&self) -> own::Status;
    fn set_status(&self, status: wire::Status);
    fn last(&self) -> &own::Status;
    fn set_last(&self, status: &own::Status);
    fn get(&self, key: &K) -> Option<u8>;
    fn set(&self, key: &K, value: u8);
    fn folder(&self) -> &std::path::Path;
    fn set_folder(&self, folder: &std::path::Path);
}

#[test]
fn a_pair_that_does_not_fit_costs_only_its_setter() {
    let device =
        MockDevice::<str>::build(|c| c.status_value(own::Status(1)).last_value(own::Status(2)));
    assert_eq!(
        (device.status(), device.last()),
        (own::Status(1), &own::Status(2))
    );
    assert_has(
        &panic_of(|| device.set_status(wire::Status)),
        &["cannot be kept", "set_status_call"],
    );
    assert_has(
        &panic_of(|| device.set_last(&own::Status(3))),
        &["cannot be kept"],
    );
    device.config().set_status_noop();
    device.set_status(wire::Status);
    assert_eq!(device.calls().set_status, 2);
}

#[test]
fn unsized_keys_and_values_are_kept_in_their_owned_forms() {
    let device = MockDevice::<str>::build(|c| {
        c.get_values([("a".to_owned(), 1)])
            .folder_value(std::path::Path::new("/"))
    });
    device.set("b", 2);
    device.set_folder("/a".as_ref());
    assert_eq!(
        (device.get("a"), device.get("b"), device.folder().to_str()),
        (Some(1), Some(2), Some("/a"))
    );
}

mod plain {
    use super::{assert_not_mocked, mock};

    type BoxFuture<T> = Vec<T>;
    struct Name<'a>(&'a str);

    trait Read {
        type Error;
        fn read(&mut self, into: impl Extend<u8>) -> Result<(), Self::Error>;
    }

    trait Write {
        fn put<T>(&mut self, value: T);
    }

    impl Write for u8 {
        fn put<T>(&mut self, _: T) {}
    }

    #[mock(plain)]
    trait Port: Read + Send {
        fn reset(&self) -> Result<u8, Self::Error>;
        fn pending(&self) -> BoxFuture<u8>;
    }

    impl Read for MockPort {
        type Error = char;

        fn read(&mut self, _: impl Extend<u8>) -> Result<(), char> {
            Ok(())
        }
    }

    #[mock]
    #[allow(unknown_lints, mismatched_lifetime_syntaxes)]
    trait Log {
        #[mock(plain)]
        fn dump(&self, out: impl Write) -> u8;
        fn name(&self) -> Name;
        #[mock(plain)]
        fn set_name(&self, name: Name);
    }

    #[test]
    fn plain_turns_off_what_rests_on_a_name() {
        let mut port = MockPort::build(|c| c.reset_throws('e').pending_returns(vec![1]));
        assert_eq!(
            (port.read(Vec::new()), port.reset(), port.pending()),
            (Ok(()), Err('e'), vec![1])
        );
        let log = MockLog::build(|c| {
            c.dump_call(|out| out.type_name().len() as u8)
                .name_returns(Name("a"))
        });
        0.put(());
        assert_eq!((log.dump(0_u8), log.name().0), (2, "a"));
        assert_not_mocked("set_name", "Log", || log.set_name(Name("b")));
    }
}

mod derive_of_the_same_name {
    mod traits {
        #[minimock::mock(plain)]
        pub trait Entity {
            fn id(&self) -> u8;
        }
    }

    #[allow(unused_imports)]
    use async_trait::async_trait as Entity;
    use traits::Entity;

    #[test]
    fn plain_leaves_no_macro_under_the_traits_name() {
        assert_eq!(traits::MockEntity::build(|c| c.id_returns(1)).id(), 1);
    }
}

#[mock]
trait Logger {
    fn write(&self, what: &dyn std::fmt::Debug) -> impl ::std::future::Future<Output = u8> + Send;
}

#[tokio::test]
async fn a_future_written_by_hand_does_not_hold_its_arguments() {
    assert_eq!(
        MockLogger::build(|c| c.write_returns(1)).write(&"a").await,
        1
    );
}

mod own_supertrait {
    trait Display {
        fn draw(&self, pixels: impl Iterator<Item = u8>) -> usize {
            pixels.count()
        }
    }

    #[minimock::mock]
    trait Screen: Display {
        fn width(&self) -> u8;
    }

    impl Display for MockScreen {}

    #[test]
    fn a_display_of_the_users_may_rule_out_dyn() {
        let screen = MockScreen::build(|c| c.width_returns(2));
        assert_eq!(screen.draw(0..screen.width()), 2);
    }
}

mod asked_of_the_compiler {
    use super::{assert_has, mock, panic_of};

    mod own {
        pub trait FromStr {}

        impl FromStr for u8 {}

        #[minimock::mock]
        pub trait Iterator {
            fn pull<T: FromStr>(&self) -> Option<T>;
        }
    }

    use own::{FromStr, Iterator};

    #[mock]
    trait Queue: Iterator {}

    #[test]
    fn an_iterator_or_a_from_str_of_the_users_needs_no_option() {
        let queue = MockQueue::build(|c| c.pull_returns_seq([None, Some("1".into())]));
        assert_eq!(queue.pull::<u8>(), None);
        assert_has(
            &panic_of(|| queue.pull::<u8>()),
            &["its `FromStr` is not that of std"],
        );
    }
}

#[allow(unknown_lints, mismatched_lifetime_syntaxes)]
mod lifetimes_that_std_has_not {
    use super::mock;

    pub struct Path<'a>(&'a str);
    pub struct Vec<'a, T>(&'a [T]);
    pub struct Cow<T>(T);
    type Result<'a, T> = std::result::Result<T, &'a str>;

    #[mock]
    trait Parser {
        fn path(&self) -> Path;
        fn number(&self) -> Result<u8>;
        #[mock(plain)]
        fn items(&self, herd: Cow<u8>) -> Vec<u8>;
    }

    #[test]
    fn a_type_may_hide_one_or_lack_one() {
        let parser = MockParser::build(|c| {
            c.path_returns(Path("/"))
                .number_throws("none")
                .items_call(|herd| Vec(minimock::leak([herd.0])))
        });
        assert_eq!(
            (parser.path().0, parser.number(), parser.items(Cow(1)).0),
            ("/", Err("none"), &[1][..])
        );
    }
}

mod bare_names {
    use super::mock;

    pub trait Index {
        fn size(&self) -> u8;
    }

    impl Index for u8 {
        fn size(&self) -> u8 {
            *self
        }
    }

    impl Index for Box<dyn Index> {
        fn size(&self) -> u8 {
            (**self).size()
        }
    }

    #[mock]
    trait Table {
        fn index(&self) -> impl Index;
    }

    #[test]
    fn an_operators_name_without_arguments_is_the_users() {
        assert_eq!(
            MockTable::build(|c| c.index_returns(Box::new(3)))
                .index()
                .size(),
            3
        );
    }
}
