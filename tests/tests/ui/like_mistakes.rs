use minimock::{args, mock};

#[derive(PartialEq)]
struct Order {
    id: u8,
    note: Option<u8>,
}

#[mock]
trait Shop {
    fn place(&self, order: Order);
    fn count(&self, n: u8) -> u8;
}

fn main() {
    MockShop::build(|c| {
        c.place_when(args!(Order { id: 1, .. })).noop();
        c.place_when(args!(Order { id: 1, note: Some(_) })).noop();
        c.place_when(args!(like!(Order { note: Nnoe, .. }))).noop();
        c.place_when(args!(like!(Order { id: n @ 1, .. }))).noop();
        c.place_when(args!(like!(Order { note: Some(1) if true, .. }))).noop();
        c.place_when(args!(like!(Order { id: 1, ..other }))).noop();
        c.place_when(args!(like!())).noop();
    });
}

fn others(c: ShopMockConfig) {
    c.count_when(args!(1..3)).returns(1);
    c.count_when(args!(1)).once().returns(1);
    c.count_when(args!(1)).noop();
    c.count_when(args!(1)).default_impl();
}
