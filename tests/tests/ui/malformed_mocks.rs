use minimock::mocks;

trait Plain {
    fn get(&self) -> u8;
}

trait Generic<T> {}

mocks! {
    impl Plain { fn get(&self) -> u8; }
}

mocks! {
    pub MockNoSemicolon
    impl Plain { fn get(&self) -> u8; }
}

mocks! {
    MockNoMembers;
    impl Plain
}

mocks! {
    MockNotCarried;
    impl Plain;
}

mocks! {
    MockNoParameter;
    impl<T> Generic<T> {}
}

fn main() {}
