#[minimock::mock(oldest_first)]
mod ffi {
    #[allow(unused_imports)]
    use super::*;

    extern "C" {
        pub(super) fn getpid() -> i32;
    }
}
#[allow(unused_imports)]
pub use ffi::*;

mod tests {
    use std::sync::Mutex;

    use lazy_static::lazy_static;

    lazy_static! {
        static ref LOCK: Mutex<()> = Mutex::new(());
    }

    minimock::mocks! { MockClock; impl { fn now(&self) -> u64; } }

    #[test]
    fn process() {
        let _context = super::mock_ffi::statics(|c| c.getpid_returns(7)).on_all_threads_unlocked();
    }
}
