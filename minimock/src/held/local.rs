//! Where a value that is not `Send` stays: in a table of its own thread.

use std::any::Any;
use std::cell::RefCell;

use crate::home;

struct Table {
    /// A place is empty while it is free, and while its value is lent.
    places: Vec<Option<Box<dyn Any>>>,
    free: Vec<usize>,
}

thread_local! {
    static LOCAL: RefCell<Table> = const { RefCell::new(Table { places: Vec::new(), free: Vec::new() }) };
}

/// The table is gone only while its thread ends, and then there is nothing left to keep.
fn with_table(work: &mut dyn FnMut(&mut Table)) {
    let _ = LOCAL.try_with(|table| work(&mut table.borrow_mut()));
}

pub(crate) struct Key {
    pub(super) thread: u64,
    place: usize,
}

impl Key {
    pub(super) fn new(value: Box<dyn Any>) -> Self {
        let mut key = Key { thread: home::thread(), place: 0 };
        with_table(&mut |table| {
            key.place = table.free.pop().unwrap_or(table.places.len());
            if key.place == table.places.len() {
                table.places.push(None);
            }
        });
        key.exchange(Some(value));
        key
    }

    pub(super) fn exchange(&self, mut value: Option<Box<dyn Any>>) -> Option<Box<dyn Any>> {
        with_table(&mut |table| std::mem::swap(&mut table.places[self.place], &mut value));
        value
    }
}

impl Drop for Key {
    /// On another thread this can do nothing, and the value goes when its own thread ends.
    fn drop(&mut self) {
        if self.thread == home::thread() {
            drop(self.exchange(None));
            with_table(&mut |table| table.free.push(self.place));
        }
    }
}
