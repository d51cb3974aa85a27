use minimock::{args, mock};

struct Query<'q>(std::cell::Cell<&'q str>);

trait Tx {}

trait Cursor<T> {}

#[mock]
trait Db<T> {
    fn query(&self) -> Query<'_>;
    async fn later(&self) -> Option<Query<'_>>;
    fn lines<'t>(&self, text: &'t str) -> std::str::Lines<'t>;
    fn begin(&self) -> impl Tx;
    fn cursor(&self) -> impl Cursor<T>;
    #[mock(returns = u8)]
    fn count(&self) -> u8;
}

#[mock]
trait Bus {
    fn emit<E: std::fmt::Debug + PartialEq + 'static>(&self, event: E);
}

fn main() {
    MockBus::build(|c| c.emit_when(args!(7)).noop());
}
