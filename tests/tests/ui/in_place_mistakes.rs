use minimock::mock;

#[mock]
const fn limit() -> u8 {
    1
}

#[mock(in_place)]
trait Store {}

#[mock(in_place)]
struct Client;

#[mock(in_place, loose)]
impl Client {
    pub fn wrong(&self) -> u8 {
        "an error in a body keeps its place"
    }
}

fn main() {
    limit();
}
