use minimock::mock;

#[mock]
enum Colour {
    Red,
}

#[mock]
struct Client;

#[mock]
fn now() -> u64 {
    0
}

impl Default for Client {
    fn default() -> Self {
        Client
    }
}

fn the_items_are_still_there() -> (Colour, Client, u64) {
    (Colour::Red, Client::default(), now())
}

fn main() {}
