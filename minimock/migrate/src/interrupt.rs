//! Puts Ctrl-C off while temporary files or child processes exist.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The status with which shells report an interrupted command.
const STATUS: i32 = 130;

static IS_REQUESTED: AtomicBool = AtomicBool::new(false);
static DEFERRED: Mutex<()> = Mutex::new(());

pub fn install_handler() {
    // If this fails, an interrupt ends the process at once, as it would any other program.
    let _ = ctrlc::set_handler(|| {
        IS_REQUESTED.store(true, Ordering::SeqCst);
        let _nothing_to_clean_up = defer();
        std::process::exit(STATUS);
    });
}

/// An interrupt ends the process only after the guard has been dropped.
pub fn defer() -> MutexGuard<'static, ()> {
    DEFERRED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn is_requested() -> bool {
    IS_REQUESTED.load(Ordering::SeqCst)
}
