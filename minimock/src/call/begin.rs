//! The start of a call: it is recorded, captures see it, and a set-up is selected.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::apply::Apply;
use super::dispatch::{Dispatch, Outcome, SelectedSetup, Unanswered};
use super::select::{RunPredicate, Selector};
use crate::failure::{CallInfo, Failure, MissReason};
use crate::history::{Arguments, Log, Shown, is_formatting_arguments};
use crate::info::{EVENT, TypeKey, WITH};
use crate::setup::Setups;
use crate::state::{MockMode, MockState};

/// The entry point for the calls of one mock or scope.
pub struct Dispatcher {
    pub(crate) state: Arc<MockState>,
    /// The inner scopes that record the call and run their captures, but leave the answer to
    /// `state`.
    pub(crate) observers: Vec<Arc<MockState>>,
}

/// A panic of an argument's `Debug` or of a capture. It is held back until the call has been
/// counted.
type DeferredPanic = Option<Box<dyn Any + Send>>;

/// The arguments of a call, in the forms that the runtime needs.
struct CallArguments<'a> {
    types: &'a [TypeKey],
    shown: &'a [Shown<'a>],
    run_predicate: RunPredicate<'a>,
}

impl Dispatcher {
    /// Records a call of the member at `index`, and selects its set-up. `shown` are the arguments
    /// for the history, and `predicate_args` are the same arguments as a stored predicate of type
    /// `P` takes them.
    pub fn begin_call<P: ?Sized + 'static>(
        &self,
        index: usize,
        shown: &[Shown<'_>],
        predicate_args: impl Apply<P, bool> + Copy,
    ) -> Dispatch {
        self.begin(index, &[], shown, &|predicate| {
            predicate_args.apply(predicate)
        })
    }

    /// Like [`Self::begin_call`], for a generic method that was called with the type arguments
    /// `types`.
    pub fn begin_generic_call<P: ?Sized + 'static>(
        &self,
        index: usize,
        types: &[TypeKey],
        shown: &[Shown<'_>],
        predicate_args: impl Apply<P, bool> + Copy,
    ) -> Dispatch {
        self.begin(index, types, shown, &|predicate| {
            predicate_args.apply(predicate)
        })
    }

    /// Like [`Self::begin_call`], for a method that cannot have rules or captures.
    pub fn record_call(&self, index: usize, shown: &[Shown<'_>]) -> Dispatch {
        self.begin(index, &[], shown, &|_| false)
    }

    /// Whether a mocked `fmt` should just write the mock's name: it has no set-up, and it is called
    /// only because the mock is an argument of another mock's call.
    pub fn is_shown_by_name(&self, index: usize) -> bool {
        is_formatting_arguments() && self.state.members()[index].setups.is_none()
    }

    fn begin(
        &self,
        index: usize,
        types: &[TypeKey],
        shown: &[Shown<'_>],
        run_predicate: RunPredicate<'_>,
    ) -> Dispatch {
        let arguments = CallArguments {
            types,
            shown,
            run_predicate,
        };
        let mut panic = None;
        let mut failed_observer = None;
        for observer in &self.observers {
            let observed = arguments.dispatch(observer, index, &mut panic);
            if failed_observer.is_none() && observed.outcome.is_failed() {
                failed_observer = Some(observed);
            }
        }
        let dispatch = arguments.dispatch(&self.state, index, &mut panic);
        #[cfg(feature = "serde")]
        super::json::forget_f32_arguments();
        let dispatch = failed_observer.unwrap_or(dispatch);
        if let Some(payload) = panic {
            if let Outcome::Failed(reason) = &dispatch.outcome {
                Failure::miss(&dispatch.call_info, reason);
            }
            dispatch.call_info.resume_panic(payload);
        }
        dispatch
    }
}

impl CallArguments<'_> {
    fn dispatch(
        &self,
        state: &Arc<MockState>,
        index: usize,
        panic: &mut DeferredPanic,
    ) -> Dispatch {
        // Format the arguments before taking the lock, because the user's `Debug` may call this
        // mock.
        let text = deferring(panic, || {
            Arguments::new(self.shown, Log::MAX_ARGUMENT_CHARS)
        });
        let mut data = state.record.data();
        let sequence = data.log.record(
            &state.info.members[index],
            text.unwrap_or_else(Arguments::unknown),
        );
        data.calls[index] += 1;
        let has_counts = !data.counted.is_empty();
        drop(data);

        let types = if self.types.is_empty() {
            Vec::new()
        } else {
            self.types.to_vec()
        };
        let call_info = CallInfo {
            state: Arc::clone(state),
            index,
            sequence,
            types,
        };
        let setups = state.members()[index].setups.clone();
        let outcome = match &setups {
            Some(setups) => self
                .outcome(&call_info, setups, panic)
                .unwrap_or_else(Outcome::Failed),
            None => Outcome::Unanswered(Unanswered::NotSetUp),
        };
        if has_counts {
            if let Some(setup) = outcome.setup() {
                state.record.data().add_answer(index, setup.location);
            }
        }
        Dispatch {
            call_info,
            setups,
            outcome,
        }
    }

    fn outcome(
        &self,
        call: &CallInfo,
        setups: &Setups,
        panic: &mut DeferredPanic,
    ) -> Result<Outcome, MissReason> {
        let mut selector = Selector::new(call, self.run_predicate);
        if !setups.captures.is_empty() {
            deferring(panic, || selector.run_captures(setups)).transpose()?;
        }
        if let Some(setup) = selector.select(setups)? {
            return Ok(Outcome::Selected(SelectedSetup::new(setup)));
        }
        if setups.rules.is_empty() {
            return Ok(Outcome::Unanswered(Unanswered::NotSetUp));
        }
        // Explain the mismatch now, because the arguments have been moved by the time that the call
        // fails.
        let mode = call.state.mode;
        let is_spy = matches!(mode, MockMode::Spy | MockMode::SpyStatics);
        let may_fail = !is_spy && panic.is_none();
        let unmatched = selector.explain(
            may_fail.then(|| Arguments::new(self.shown, Shown::MAX_MESSAGE_CHARS).for_message()),
        );
        if is_spy || mode == MockMode::Loose || call.member().is(EVENT | WITH) {
            Ok(Outcome::Unanswered(Unanswered::Unmatched(unmatched)))
        } else {
            Err(MissReason::Unmatched(unmatched))
        }
    }
}

/// Runs `code`. If it panics, stores the panic unless one is stored already.
fn deferring<T>(panic: &mut DeferredPanic, code: impl FnOnce() -> T) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(code)) {
        Ok(value) => Some(value),
        Err(payload) => {
            panic.get_or_insert(payload);
            None
        }
    }
}

#[cfg(feature = "serde")]
impl Dispatcher {
    /// Converts an argument of the member at `index`. If that fails, the call is recorded and fails
    /// as a miss.
    #[track_caller]
    pub fn argument_to_json<T: ?Sized + serde::Serialize>(
        &self,
        index: usize,
        argument: &T,
    ) -> serde_json::Value {
        match super::json::convert_argument(argument) {
            Ok(json) => json,
            Err(message) => {
                let call_info = self.record_call(index, &[]).call_info;
                Failure::miss(&call_info, &MissReason::Unserializable(message)).raise()
            }
        }
    }
}
