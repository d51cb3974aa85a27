use minimock::mock;

#[mock]
enum Colour {
    Red,
}

#[mock]
struct Client;

impl Default for Client {
    fn default() -> Self {
        Client
    }
}

fn the_items_are_still_there() -> (Colour, Client) {
    (Colour::Red, Client::default())
}

fn main() {}
