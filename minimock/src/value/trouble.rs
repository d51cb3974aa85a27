/// Why something that is held cannot be had.
#[derive(Clone, Copy)]
pub enum Trouble {
    /// The value could not be cloned, and is gone.
    Spent,
    /// The sequence ended after this many values.
    Exhausted(usize),
    /// It is not `Send`, and this is not its thread.
    OtherThread,
    /// This thread is using it already.
    Reentered,
    /// The thread that is using it waits for this one.
    Deadlock,
}
