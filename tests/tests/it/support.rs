use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The message that `f` panics with.
#[track_caller]
pub fn panic_of<T>(f: impl FnOnce() -> T) -> String {
    match catch_unwind(AssertUnwindSafe(f)) {
        Ok(_) => panic!("expected a panic"),
        Err(payload) => *payload
            .downcast::<String>()
            .expect("the payload is a String"),
    }
}

#[track_caller]
pub fn first_line<T>(f: impl FnOnce() -> T) -> String {
    panic_of(f).lines().next().unwrap().to_owned()
}

#[track_caller]
pub fn assert_not_mocked<T>(method: &str, owner: &str, f: impl FnOnce() -> T) {
    assert_eq!(
        first_line(f),
        format!("The method '{method}' in '{owner}' is not explicitly mocked.")
    );
}

#[track_caller]
pub fn assert_has(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "`{part}` is not in:\n{message}");
    }
}

/// Shows what a closure writes.
pub struct Formatted<F>(F);

pub fn formatted<F: Fn(&mut fmt::Formatter<'_>) -> fmt::Result>(write: F) -> Formatted<F> {
    Formatted(write)
}

impl<F: Fn(&mut fmt::Formatter<'_>) -> fmt::Result> fmt::Debug for Formatted<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}

impl<F: Fn(&mut fmt::Formatter<'_>) -> fmt::Result> fmt::Display for Formatted<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}

/// Counts the drops of the values that it hands out.
#[derive(Default)]
pub struct Drops(Arc<AtomicUsize>);

/// Neither `Clone` nor `Debug`.
pub struct Counted(Arc<AtomicUsize>);

impl Drops {
    pub fn value(&self) -> Counted {
        Counted(self.0.clone())
    }

    pub fn count(&self) -> usize {
        self.0.load(Ordering::SeqCst)
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.fetch_add(1, Ordering::SeqCst);
    }
}

/// A seeded generator (SplitMix64), so that a failure repeats.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }
}

/// Runs an ignored test of this binary in a process of its own. Returns its exit code and all that
/// it wrote.
pub fn run_ignored(name: &str, env: &[(&str, &str)]) -> (Option<i32>, String) {
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--ignored", "--exact", name])
        .env("MINIMOCK_CHILD", "1")
        .envs(env.iter().copied())
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert_has(&text, &["running 1 test"]);
    (output.status.code(), text)
}

/// Runs `work` on another thread, and ignores its panic.
pub fn on_worker(work: impl FnOnce() + Send) {
    std::thread::scope(|threads| drop(threads.spawn(work).join()));
}
