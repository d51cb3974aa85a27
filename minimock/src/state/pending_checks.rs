//! The mocks that have to be checked when a test or a test's thread ends, however long their clones
//! live.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::owner::Owner;
use super::record::MockRecord;
use crate::thread::lock;

/// Records by their ids, and so in the order in which their mocks were built.
type Records = BTreeMap<u64, Arc<MockRecord>>;

/// A list for each checked test and each test's thread that has not ended, by the id of the test or
/// the thread.
static LISTS: Mutex<BTreeMap<u64, Records>> = Mutex::new(BTreeMap::new());

pub(crate) fn open(list: u64) {
    lock(&LISTS).insert(list, Records::new());
}

pub(crate) fn is_open(list: u64) -> bool {
    lock(&LISTS).contains_key(&list)
}

/// Removes a list, and returns its records.
pub(crate) fn close(list: u64) -> Vec<Arc<MockRecord>> {
    let records = lock(&LISTS).remove(&list);
    records.into_iter().flat_map(Records::into_values).collect()
}

pub(crate) fn records_of(list: u64) -> Vec<Arc<MockRecord>> {
    lock(&LISTS)
        .get(&list)
        .into_iter()
        .flat_map(Records::values)
        .cloned()
        .collect()
}

/// The lists of the owner's thread, of its test, and of the checked functions around that.
fn lists_of(owner: &Owner) -> impl Iterator<Item = u64> {
    let tests = owner.test.iter().flat_map(|test| test.ancestors());
    tests.map(|test| test.id).chain(owner.thread)
}

pub(crate) fn add(owner: &Owner, record: &Arc<MockRecord>) {
    let mut lists = lock(&LISTS);
    for list in lists_of(owner) {
        if let Some(records) = lists.get_mut(&list) {
            records
                .entry(record.id)
                .or_insert_with(|| Arc::clone(record));
        }
    }
}

/// Forgets a mock that has ended with nothing to report, so that a loop which builds mocks does not
/// fill the memory.
pub(super) fn remove(record: &MockRecord) {
    let mut lists = lock(&LISTS);
    for list in lists_of(&record.owner) {
        if let Some(records) = lists.get_mut(&list) {
            records.remove(&record.id);
        }
    }
}
