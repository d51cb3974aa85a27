use minimock::{double, fixture, mock};

#[mock]
trait Clock {
    type Instant;
}

struct NoConstructor;

#[fixture]
impl NoConstructor {
    fn open() -> Self {
        NoConstructor
    }
}

#[fixture(values(retrys = 1))]
struct UnknownValue {
    retries: u8,
}

#[fixture(mocks(clok = MockClock<u8>))]
struct UnknownMock {
    clock: u8,
}

#[fixture]
struct Tuple(u8);

#[fixture]
struct Unsettled<T: Clone> {
    items: Vec<T>,
}

#[fixture]
struct UnsettledType<C: Clock> {
    clock: C,
}

#[fixture]
enum Other {}

#[double]
use std::time::*;

fn main() {
    let _: Option<Instant> = None;
}
