use minimock::mock;

#[mock]
trait Socket: tokio::io::AsyncRead {}

#[mock(impl AsyncWrite)]
trait Pipe {}
use tokio::io::AsyncWrite;

#[mock(where T: Clone, local)]
trait Repo<T> {
    #[mock(json)]
    fn get(&self) -> T;
}

trait Drawer {}

#[mock]
trait Cabinet {
    fn top(&self) -> &dyn Drawer;
}

struct Wooden;

impl Drawer for Wooden {}

fn main() {
    MockCabinet::build(|c| c.top_returns(Wooden));
}
