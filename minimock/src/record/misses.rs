//! The misses that have not failed the test yet.

#[derive(Default)]
pub(crate) struct Misses {
    pub(crate) kept: Vec<Miss>,
    /// How many more there were, so that a loop of swallowed misses does not fill the memory.
    pub(crate) dropped: usize,
}

pub(crate) struct Miss {
    pub(crate) message: String,
    /// Whether it happened on another thread or task than the one that built the mock.
    pub(crate) on_other_thread: bool,
    /// Whether it was a call too many.
    pub(crate) is_excess: bool,
    pub(crate) was_printed: bool,
}

impl Misses {
    /// How many are kept of each sort.
    const MAX_PER_KIND: usize = 20;

    pub(crate) fn add(&mut self, miss: Miss) {
        let kind = |miss: &Miss| (miss.on_other_thread, miss.is_excess);
        if self.kept.iter().filter(|other| kind(other) == kind(&miss)).count() < Self::MAX_PER_KIND {
            self.kept.push(miss);
        } else {
            self.dropped += 1;
        }
    }
}
