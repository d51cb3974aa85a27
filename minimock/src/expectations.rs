use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Duration;

use crate::chain::Chain;
use crate::config_traits::GeneratedConfig;
use crate::failure::{self, Failure, cannot_repeat, label};
use crate::info::MAY_KEEP_VALUE;
use crate::order::Order;
use crate::setup::{Answer, Setup, Times};
use crate::wait::Wait;

/// Says how often, and in what order, the set-up just before it in the chain is to be used.
///
/// Every config has these methods, through `Deref`, and each gives the config back.
///
/// ```
/// #[minimock::mock]
/// trait Server {
///     fn get(&self) -> Result<u16, String>;
/// }
///
/// let server = MockServer::build(|c| {
///     c.get_throws("busy".into())
///         .times(2)
///         .get_returns(Ok(200))
///         .once()
/// });
/// assert_eq!(
///     [server.get(), server.get(), server.get()],
///     [Err("busy".into()), Err("busy".into()), Ok(200)]
/// );
/// ```
///
/// A call too many panics. Too few calls fail `verify()`, and the drop of the mock's last handle.
pub struct Expectations<C> {
    pub(crate) chain: Chain,
    pub(crate) config: PhantomData<fn() -> C>,
}

impl<C: GeneratedConfig> Expectations<C> {
    /// Expects this many calls: a number, or a range such as `1..` or `..=2`.
    ///
    /// A set-up with a count is never replaced. Later set-ups answer once it is used up.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Bell { fn ring(&self); }
    /// let bell = MockBell::build(|c| c.ring_noop().times(1..=2));
    /// bell.ring();
    /// bell.verify();
    /// ```
    #[track_caller]
    pub fn times(&self, calls: impl Into<Times>) -> C {
        C::wrap(self.chain.times(calls.into()))
    }

    /// Expects exactly one call.
    ///
    /// ```should_panic
    /// # #[minimock::mock]
    /// # trait Bell { fn ring(&self); }
    /// let bell = MockBell::build(|c| c.ring_noop().once());
    /// bell.verify(); // was called too seldom
    /// ```
    #[track_caller]
    pub fn once(&self) -> C {
        self.times(1)
    }

    /// Expects no call. A call that selects this set-up panics.
    ///
    /// ```should_panic
    /// # #[minimock::mock]
    /// # trait Bell { fn ring(&self); }
    /// let bell = MockBell::build(|c| c.ring_noop().never());
    /// bell.ring(); // was called too often
    /// ```
    #[track_caller]
    pub fn never(&self) -> C {
        self.times(0)
    }

    /// If the count is zero, lets a later set-up take the call, as if this one were used up.
    /// Without this, a count of zero fails the call. It is meant for a count that the test
    /// computes.
    ///
    /// ```
    /// #[minimock::mock]
    /// trait Server {
    ///     fn get(&self) -> Result<u16, String>;
    /// }
    ///
    /// let failures = 0;
    /// let server = MockServer::build(|c| {
    ///     c.get_throws("busy".into())
    ///         .times(failures)
    ///         .or_later()
    ///         .get_returns(Ok(200))
    /// });
    /// assert_eq!(server.get(), Ok(200));
    /// ```
    #[track_caller]
    pub fn or_later(&self) -> C {
        self.chain
            .last_setup("`or_later`")
            .counter
            .allow_later_setups();
        C::wrap(self.chain.clone())
    }

    /// Makes the set-up the next step of `order`. Without `times`, it expects at least one call.
    ///
    /// ```should_panic
    /// # #[minimock::mock]
    /// # trait Door { fn open(&self); fn close(&self); }
    /// let order = minimock::Order::new();
    /// let door = MockDoor::build(|c| {
    ///     c.open_noop().in_order(&order);
    ///     c.close_noop().in_order(&order);
    /// });
    /// door.close(); // was called out of order
    /// ```
    #[track_caller]
    pub fn in_order(&self, order: &Order) -> C {
        let setup = self.chain.expect_calls("A place in an order");
        setup
            .counter
            .add_to_order(&order.0, format!("{}::{}", C::INFO.name, label(&setup)));
        C::wrap(self.chain.clone())
    }

    /// Removes every earlier set-up of the same member, with its counts and its steps in an order.
    /// So a test can override whatever a helper has set up.
    ///
    /// ```
    /// #[minimock::mock]
    /// trait Server {
    ///     fn get(&self) -> Result<u16, String>;
    /// }
    ///
    /// let server = MockServer::build(|c| c.get_returns(Ok(200)).once());
    /// server.config().get_throws("down".into()).replacing();
    /// assert_eq!(server.get(), Err("down".into()));
    /// ```
    #[track_caller]
    pub fn replacing(&self) -> C {
        self.chain
            .state
            .remove_before(&self.chain.last_setup("`replacing`"));
        C::wrap(self.chain.clone())
    }

    /// Ends one phase of a test. Panics if a count is not met or a failure was swallowed, and in
    /// either case removes every set-up, so that the next phase starts strict. The history and
    /// `calls()` are kept.
    ///
    /// ```
    /// #[minimock::mock]
    /// trait Door {
    ///     fn open(&self);
    ///     fn close(&self);
    /// }
    ///
    /// let door = MockDoor::build(|c| c.open_noop().once());
    /// door.open();
    /// door.config().checkpoint().close_noop().once();
    /// door.close();
    /// ```
    #[track_caller]
    pub fn checkpoint(&self) -> C {
        failure::checkpoint(&self.chain.state);
        C::wrap(Chain::new(&self.chain.state))
    }

    /// Waits until every count of the mock is met. It works on any executor, and the timeout is in
    /// real time, also where the executor's clock is paused.
    ///
    /// It panics with "called too seldom" when the timeout passes. It panics at once when a call
    /// has failed on another thread or task, on this mock or on any other of the same checked test.
    /// The set-ups stay as they are.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Bell { fn ring(&self); }
    /// # #[tokio::main] async fn main() {
    /// let bell = MockBell::build(|c| c.ring_noop().once());
    /// let theirs = bell.clone();
    /// tokio::spawn(async move { theirs.ring() });
    ///
    /// bell.config().wait(std::time::Duration::from_secs(60)).await;
    /// assert_eq!(bell.calls().ring, 1);
    /// # }
    /// ```
    #[track_caller]
    pub fn wait(&self, timeout: Duration) -> impl Future<Output = ()> + Send + use<C> {
        Wait::start(&self.chain.state.record, timeout).into_future()
    }

    /// Like [`Self::wait`], but blocks the thread.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Bell { fn ring(&self); }
    /// let bell = MockBell::build(|c| c.ring_noop().once());
    /// let theirs = bell.clone();
    /// std::thread::spawn(move || theirs.ring());
    ///
    /// bell.config().wait_blocking(std::time::Duration::from_secs(60));
    /// assert_eq!(bell.calls().ring, 1);
    /// ```
    #[track_caller]
    pub fn wait_blocking(&self, timeout: Duration) {
        Wait::start(&self.chain.state.record, timeout).block();
    }
}

impl Chain {
    /// Adds a rule or a plain set-up that expects no call, and so needs no answer.
    #[track_caller]
    pub(crate) fn never(&self, member: usize) -> Self {
        self.answer(member, Answer::None).times(0.into())
    }

    #[track_caller]
    fn times(&self, times: Times) -> Self {
        let setup = self.expect_calls("A count");
        let title = setup.member.title;
        if setup.counter.is_single_use() && !times.is_exceeded_by(2) {
            Failure::new(format!(
                "The {title} is set up with `call_once`, but its count allows more than one \
                 call.\n  \
                 fix:     write `.once()` or `.times(..=1)`, or use `call` for a closure that \
                 can run again"
            ))
            .raise();
        }
        if times.is_empty() {
            Failure::new(format!(
                "The count of the {title} is an empty range, which no number of calls can meet.\n  \
                 fix:     write the fewest calls first, as in `1..=3`, or `.never()` for none"
            ))
            .raise();
        }
        if times.min > 1 && setup.has_single_value() && !setup.member.is(MAY_KEEP_VALUE) {
            Failure::new(cannot_repeat(&self.state, &setup, times)).raise();
        }
        setup.counter.set_times(times);
        self.clone()
    }

    /// Returns the previous set-up in the chain, which is about to get a count or a step, and has
    /// the mock check it from now on.
    #[track_caller]
    pub(crate) fn expect_calls(&self, what: &str) -> Arc<Setup> {
        let setup = self.last_setup(what);
        self.state
            .expect_calls(&setup, failure::owner_of_new_setup(&self.state.record));
        setup
    }

    /// Returns the previous set-up in the chain. If there is none, panics with a message that
    /// starts with `what`.
    #[track_caller]
    fn last_setup(&self, what: &str) -> Arc<Setup> {
        let problem = match self.last.as_ref().map(|last| last.upgrade()) {
            Some(Some(setup)) => return setup,
            Some(None) => "is for a set-up that a later one has replaced",
            None => "has no set-up before it",
        };
        Failure::new(format!(
            "{what} on {} {problem}.\n  \
         fix:     put it right after its set-up, in the same chain: `c.send_noop().times(2)`",
            self.state.info.name
        ))
        .raise()
    }
}
