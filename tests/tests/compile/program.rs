//! What the tests with random programs share.

use std::path::Path;

use crate::support::Random;

pub fn pick<T: Copy>(random: &mut Random, among: &[T]) -> T {
    among[random.below(among.len())]
}

/// The number in the environment variable `name`, or else `usual`.
pub fn setting(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |text| text.parse().unwrap())
}

/// Compiles and runs each program, which is given as its file name and its source.
pub fn run_programs(programs: impl IntoIterator<Item = (&'static str, String)>) {
    let cases = trybuild::TestCases::new();
    for (name, source) in programs {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::write(&path, source).unwrap();
        cases.pass(path);
    }
}
