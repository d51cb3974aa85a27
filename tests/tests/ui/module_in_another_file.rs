#[minimock::mock]
#[path = "auxiliary/clock.rs"]
mod clock;

#[minimock::checked]
#[path = "auxiliary/clock.rs"]
mod tests;

fn main() {}
