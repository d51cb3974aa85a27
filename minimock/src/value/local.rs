//! Keeps the values and closures that are not `Send` in a table on their own thread.
//!
//! The mock holds only a key, so it can be dropped on any thread and the value is still dropped on
//! its own. A `SendWrapper`, as in `thread_bound.rs`, would have to leak the value then.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::mem::{ManuallyDrop, replace, take};
use std::sync::{Arc, Weak};

use crate::thread;

struct Entry {
    /// `None` while the value is borrowed.
    value: Option<Box<dyn Any>>,
    key: Weak<()>,
}

type LocalValues = BTreeMap<u64, Entry>;

/// When a thread ends, drops the values whose keys were dropped on other threads.
struct Cleanup;

thread_local! {
    static LOCAL_VALUES: ManuallyDrop<RefCell<LocalValues>> = const {
        ManuallyDrop::new(RefCell::new(LocalValues::new()))
    };
    static CLEANUP: Cleanup = const { Cleanup };
}

/// Runs `work` on this thread's table. `work` must return any value that it removes, because that
/// value's destructor may use the table too.
fn with_table<T>(work: impl FnOnce(&mut LocalValues) -> T) -> T {
    LOCAL_VALUES.with(|table| {
        let table = &mut *table.borrow_mut();
        let result = work(table);
        if table.is_empty() {
            // An empty `BTreeMap` keeps one node allocated. The thread-local has no destructor, so
            // free it now.
            *table = LocalValues::new();
        }
        result
    })
}

impl Drop for Cleanup {
    fn drop(&mut self) {
        let _orphans: LocalValues = with_table(|table| {
            let orphans;
            (*table, orphans) = take(table)
                .into_iter()
                .partition(|(_, entry)| entry.key.strong_count() > 0);
            orphans
        });
    }
}

/// The key of a value in its thread's table. The key itself is `Send + Sync`.
pub(crate) struct LocalKey {
    thread: u64,
    id: u64,
    _alive: Arc<()>,
}

impl LocalKey {
    pub(super) fn new(value: Box<dyn Any>) -> Self {
        let (id, alive) = (thread::unique_id(), Arc::new(()));
        let _ = CLEANUP.try_with(|_| ());
        with_table(|table| {
            table.insert(
                id,
                Entry {
                    value: Some(value),
                    key: Arc::downgrade(&alive),
                },
            )
        });
        LocalKey {
            thread: thread::current_id(),
            id,
            _alive: alive,
        }
    }

    pub(super) fn is_on_this_thread(&self) -> bool {
        self.thread == thread::current_id()
    }

    pub(super) fn replace_value(&self, value: Option<Box<dyn Any>>) -> Option<Box<dyn Any>> {
        with_table(|table| replace(&mut table.get_mut(&self.id)?.value, value))
    }
}

impl Drop for LocalKey {
    fn drop(&mut self) {
        let _value = with_table(|table| table.remove(&self.id));
    }
}
