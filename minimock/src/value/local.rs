//! Where a value that is not `Send` stays: in a table of its own thread.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::mem::{ManuallyDrop, replace, take};
use std::sync::{Arc, Weak};

use crate::home;

struct Place {
    /// Empty while it is lent.
    value: Option<Box<dyn Any>>,
    key: Weak<()>,
}

type Table = BTreeMap<u64, Place>;

/// When a thread ends, drops the values whose keys were dropped on other threads.
struct Sweeper;

thread_local! {
    static TABLE: ManuallyDrop<RefCell<Table>> = const { ManuallyDrop::new(RefCell::new(Table::new())) };
    static SWEEPER: Sweeper = const { Sweeper };
}

/// What `work` takes out is to be returned, since dropping it may come back here.
fn with_table<T>(work: impl FnOnce(&mut Table) -> T) -> T {
    TABLE.with(|table| {
        let table = &mut *table.borrow_mut();
        let result = work(table);
        if table.is_empty() {
            // An emptied map keeps a node, which nothing would free.
            *table = Table::new();
        }
        result
    })
}

impl Drop for Sweeper {
    fn drop(&mut self) {
        let _orphans: Table = with_table(|table| {
            let orphans;
            (*table, orphans) = take(table).into_iter().partition(|(_, place)| place.key.strong_count() > 0);
            orphans
        });
    }
}

pub(crate) struct Key {
    thread: u64,
    number: u64,
    _alive: Arc<()>,
}

impl Key {
    pub(super) fn new(value: Box<dyn Any>) -> Self {
        let (number, alive) = (home::unique(), Arc::new(()));
        let _ = SWEEPER.try_with(|_| ());
        with_table(|table| table.insert(number, Place { value: Some(value), key: Arc::downgrade(&alive) }));
        Key { thread: home::thread(), number, _alive: alive }
    }

    pub(super) fn is_here(&self) -> bool {
        self.thread == home::thread()
    }

    pub(super) fn exchange(&self, value: Option<Box<dyn Any>>) -> Option<Box<dyn Any>> {
        with_table(|table| replace(&mut table.get_mut(&self.number)?.value, value))
    }
}

impl Drop for Key {
    fn drop(&mut self) {
        let _value = with_table(|table| table.remove(&self.number));
    }
}
