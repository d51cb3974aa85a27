#[minimock::mock]
#[path = "auxiliary/clock.rs"]
mod clock;

fn main() {}
