use minimock::{fixture, mock, mocks};

#[mock(type Item = u8, type Item = u16)]
trait List {
    type Item;
}

#[fixture(type Itme = u8)]
struct Job {
    retries: u8,
}

#[mock]
trait Malformed {
    #[cfg(unix, windows)]
    fn get(&self);
}

mocks! {
    MockMalformed2;
    #[cfg(feature = 1)]
    impl { fn get(&self); }
}

fn main() {}
