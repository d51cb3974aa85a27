use std::marker::PhantomData;
use std::sync::Arc;

use crate::chain::Chain;
use crate::config_traits::GeneratedConfig;
use crate::failure::{Failure, label};
use crate::order::Order;
use crate::setup::{Setup, Times};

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
/// let server = MockServer::build(|c| c.get_throws("busy".into()).times(2).get_returns(Ok(200)).once());
/// assert_eq!([server.get(), server.get(), server.get()], [Err("busy".into()), Err("busy".into()), Ok(200)]);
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
    #[track_caller]
    pub fn times(&self, calls: impl Into<Times>) -> C {
        C::wrap(self.chain.times(calls.into()))
    }

    /// Expects exactly one call.
    #[track_caller]
    pub fn once(&self) -> C {
        self.times(1)
    }

    /// Expects no call. A call that selects this set-up panics.
    #[track_caller]
    pub fn never(&self) -> C {
        self.times(0)
    }

    /// Makes the set-up the next step of `order`. Without `times`, it expects at least one call.
    #[track_caller]
    pub fn in_order(&self, order: &Order) -> C {
        let setup = self.chain.last_setup("A place in an order");
        setup.counter.add_to_order(&order.0, format!("{}::{}", C::INFO.name, label(&setup)));
        C::wrap(self.chain.clone())
    }
}

impl Chain {
    #[track_caller]
    fn times(&self, times: Times) -> Self {
        let setup = self.last_setup("A count");
        if times.is_empty() {
            let title = setup.member.title;
            Failure::new(format!(
                "The count of the {title} is an empty range, which no number of calls can meet.\n  \
                 fix:     write the fewest calls first, as in `1..=3`, or `.never()` for none"
            ))
            .raise();
        }
        setup.counter.set_times(times);
        self.clone()
    }

    /// The previous set-up in the chain. If there is none, panics with a message that starts with `what`.
    #[track_caller]
    fn last_setup(&self, what: &str) -> Arc<Setup> {
        let problem = match self.last.as_ref().map(|last| last.upgrade()) {
            Some(Some(setup)) => {
                self.state.data().has_counts = true;
                return setup;
            }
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
