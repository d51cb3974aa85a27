#![deny(unused_must_use)]

#[minimock::mock]
pub trait Dice {
    fn roll() -> u8;
    fn sides(&self) -> u8;
}

fn main() {
    MockDice::statics(|c| c.roll_returns(4));
    MockDice::default().config().sides_when(|| true);
}
