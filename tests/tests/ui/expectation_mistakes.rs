use minimock::{args, mock};

struct Opaque;

#[mock]
trait Shop {
    fn save(&self, id: u8, item: Opaque);
}

fn main() {
    MockShop::build(|c| c.save_when(args!(7)).noop());
    MockShop::build(|c| c.save_when(args!(7, Opaque)).noop());
    MockShop::build(|c| c.save_when(args!(7, _)).call_async(|_: u8, _: Opaque| async {}));
}
