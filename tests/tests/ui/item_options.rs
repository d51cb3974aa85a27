use minimock::mock;

#[mock(lose)]
trait Unknown {
    fn get(&self) -> u8;
}

#[mock(skip)]
trait Misplaced {}

#[mock(name = "Fake")]
trait Quoted {}

#[mock(name)]
trait Bare {}

#[mock(local = true)]
trait Valued {}

#[mock(local, local)]
trait Twice {}

#[mock(local spy)]
trait NoComma {}

#[mock(type Itme = u8)]
trait Misspelled {
    type Item;
}

#[mock(const SIZE = 1)]
trait NoConst {}

struct Client;

#[mock(spy)]
impl Client {}

#[mock(loose)]
mod clock {}

fn the_mock_is_still_there() -> u8 {
    MockUnknown::build(|c| c.get_returns(1)).get()
}

fn main() {}
