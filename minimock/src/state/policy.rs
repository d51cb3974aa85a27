//! Which check reports which kind of failure. `docs/checks.md` shows the same table, and a test
//! walks through it.

/// Something that is wrong with a mock, and that has not failed the test where it happened.
///
/// "Elsewhere" is any thread or task from which a panic does not unwind into the test.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FailureKind {
    /// A miss, or a call out of order, whose panic the test itself caught.
    CaughtMiss,
    MissElsewhere,
    /// A call too many whose panic the test itself caught.
    CaughtExcess,
    ExcessElsewhere,
    /// A set-up's closure or predicate panicked elsewhere.
    PanicElsewhere,
    UnmetCount,
    /// An `m_when` that was never given an answer.
    UnfinishedRule,
    /// A set-up that never answered, or a sequence with values left.
    UnusedSetup,
}

/// A check that reports failures.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reporter {
    Verify,
    Checkpoint,
    /// The end of a `#[checked]` test.
    TestEnd,
    /// What `deny_unused` adds to that.
    DenyUnused,
    /// A `wait` or a `recv` that is in progress.
    Wait,
    /// The drop of any clone, on the thread or task that built the mock.
    DropWhereBuilt,
    /// The drop of the last clone.
    LastDrop,
    /// The warning when a test's thread ends.
    Warning,
}

/// What a reporter does with a kind of failure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Action {
    Ignore,
    /// Reports it, and leaves it for the next check.
    Show,
    /// Reports it, and consumes it if the panic can reach the test.
    Take,
}

impl Reporter {
    #[rustfmt::skip]
    pub(crate) fn action(self, kind: FailureKind) -> Action {
        use Action::{Ignore as __, Show, Take};
        use FailureKind::*;

        let row = match kind {
            //                 Verify      TestEnd     Wait        LastDrop
            //                 |     Checkpoint  DenyUnused  DropWhereBuilt
            //                 |     |     |     |     |     |     |     Warning
            CaughtMiss      => [Take, Take, Take, __,   __,   __,   __,   __  ],
            MissElsewhere   => [Take, Take, Take, __,   Take, Take, __,   Show],
            CaughtExcess    => [Take, Take, Take, __,   __,   __,   Take, Show],
            ExcessElsewhere => [Take, Take, Take, __,   Take, Take, Take, Show],
            PanicElsewhere  => [Take, Take, Take, __,   Take, __,   __,   Show],
            UnmetCount      => [Take, Take, Take, __,   __,   __,   Take, Show],
            UnfinishedRule  => [__,   __,   Take, __,   __,   __,   __,   __  ],
            UnusedSetup     => [Show, __,   __,   Take, __,   __,   __,   __  ],
        };
        row[self as usize]
    }
}

impl FailureKind {
    pub(crate) fn is_elsewhere(self) -> bool {
        matches!(
            self,
            FailureKind::MissElsewhere | FailureKind::ExcessElsewhere | FailureKind::PanicElsewhere
        )
    }
}

/// How far a failure has been reported.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ReportState {
    Unreported,
    /// A check has panicked with it, on a thread or task where the test may not see that.
    RaisedElsewhere,
    Reported,
}
