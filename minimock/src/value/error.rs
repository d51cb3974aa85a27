/// Why a stored value or closure cannot be used.
#[derive(Clone, Copy)]
pub enum AccessError {
    /// The value is not `Clone`, and an earlier call took it.
    AlreadyTaken,
    /// The sequence ended after this many values.
    Exhausted(usize),
    /// It is not `Send`, and this is not its thread.
    OtherThread,
    /// This thread is using it already.
    Reentered,
    /// The thread that is using it waits for this one.
    Deadlock,
}
