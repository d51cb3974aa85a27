//! A fixture's generic values, and its dependencies' inherited associated types.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::io::{Read, Seek};
use std::sync::Arc;

use futures::executor::block_on;
use minimock::{fixture, mock};
use pretty_assertions::assert_eq;

struct Report<T> {
    title: T,
    parts: Vec<String>,
}

#[fixture(values(retries = Self::RETRIES, tag = Self::RETRIES, level = Some(Box::new(1))))]
impl<T: Display + Debug + Send> Report<T> {
    const RETRIES: u8 = 3;

    #[expect(clippy::too_many_arguments, reason = "one of each kind")]
    fn new(
        title: T,
        retries: u8,
        tag: impl Display + Clone,
        level: Option<impl Debug>,
        ids: impl Iterator<Item = u8>,
        mut file: impl Read + Seek,
        error: &impl Error,
        total: impl Future<Output = u8>,
        shared: Arc<impl Debug>,
    ) -> Self {
        let mut text = String::new();
        file.read_to_string(&mut text).unwrap();
        let rest = format!(
            "{retries} {tag} {level:?} {} {error} {} {shared:?}",
            ids.sum::<u8>(),
            block_on(total)
        );
        Report {
            title,
            parts: vec![text, rest],
        }
    }
}

#[test]
fn the_builder_takes_any_value_that_meets_the_bound() {
    let f = ReportFixture::build(|f| {
        f.title('t')
            .ids(1..4)
            .file(std::io::Cursor::new("text"))
            .error(std::io::Error::other("off"));
        f.total(async { 9 }).shared([1])
    });
    assert_eq!(format!("{0} {0:?}", f.subject.title), "t 't'");
    assert_eq!(f.subject.parts, ["text", "3 3 Some(1) 6 off 9 [1]"]);
}

mod hal {
    #[minimock::mock]
    pub trait Fallible {
        type Error;
    }
    #[minimock::mock]
    pub trait Wide {
        type Word;
    }
    #[minimock::mock]
    pub trait Pin: Fallible {
        fn high(&self) -> Result<(), Self::Error>;
    }
    #[minimock::mock]
    pub trait Bus: Fallible + Wide {
        fn read(&self) -> Result<Self::Word, Self::Error>;
    }
}

use hal::{Bus, Pin};

#[mock]
trait Log {
    fn line(&self);
}

#[fixture(type Word = u16, type Error = String)]
struct Board<P: Pin, B: Bus, L: Log> {
    pin: P,
    bus: B,
    log: L,
}

#[test]
fn the_option_type_settles_inherited_associated_types() {
    let f = BoardFixture::build(|f| {
        f.pin(|c| c.high_throws("off".into()))
            .bus(|c| c.read_returns(Ok(7)))
            .log(|c| c.line_noop())
    });
    f.subject.log.line();
    assert_eq!(
        (f.subject.pin.high(), f.subject.bus.read()),
        (Err("off".to_owned()), Ok(7_u16))
    );
}
