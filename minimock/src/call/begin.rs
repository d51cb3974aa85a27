//! The start of a call: it is recorded, a set-up is selected and counts it, and then captures see
//! it.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::apply::Apply;
use super::dispatch::{Dispatch, Outcome, SelectedSetup, Unanswered};
use super::select::{RunPredicate, Selector};
use crate::failure::{CallInfo, Failure, MissReason, UserPanic};
use crate::history::{Arguments, Log, Shown, is_formatting_arguments};
use crate::info::{EVENT, TypeKey, WITH};
use crate::setup::{Setup, Setups};
use crate::state::{COUNT_CHANGED, MockMode, MockState};
use crate::value::DefaultValue;

/// The entry point for the calls of one mock or scope.
pub struct Dispatcher {
    pub(crate) state: Arc<MockState>,
    /// The scopes that record the call and run their captures before `state` gets it. Only under
    /// `oldest_first` can one of them have an answer, and then it takes the call.
    pub(crate) observers: Vec<Arc<MockState>>,
}

/// A call whose arguments are still borrowed.
struct StartingCall<'a> {
    index: usize,
    types: &'a [TypeKey],
    shown: &'a [Shown<'a>],
    run_predicate: RunPredicate<'a>,
    default: DefaultValue,
    /// Whether another scope is tried if the current one has no answer.
    has_next_scope: bool,
    /// For each mock or scope with captures, those that have counted the call.
    captures: Vec<(CallInfo, Vec<Arc<Setup>>)>,
    /// The first panic of an argument's `Debug`, a predicate or a capture. It is held back until
    /// the call has been counted and captured.
    panic: Option<UserPanic>,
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
        default: DefaultValue,
    ) -> Dispatch {
        self.begin(
            index,
            &[],
            shown,
            &|predicate| predicate_args.apply(predicate),
            default,
        )
    }

    /// Like [`Self::begin_call`], for a generic method that was called with the type arguments
    /// `types`.
    pub fn begin_generic_call<P: ?Sized + 'static>(
        &self,
        index: usize,
        types: &[TypeKey],
        shown: &[Shown<'_>],
        predicate_args: impl Apply<P, bool> + Copy,
        default: DefaultValue,
    ) -> Dispatch {
        self.begin(
            index,
            types,
            shown,
            &|predicate| predicate_args.apply(predicate),
            default,
        )
    }

    /// Like [`Self::begin_call`], for a method that cannot have rules or captures.
    pub fn record_call(&self, index: usize, shown: &[Shown<'_>]) -> Dispatch {
        self.begin(index, &[], shown, &|_| false, DefaultValue::NONE)
    }

    /// Whether a mocked `fmt` should just write the mock's name: it has no set-up, and it is called
    /// only because the mock is an argument of another mock's call.
    pub fn is_shown_by_name(&self, index: usize) -> bool {
        is_formatting_arguments() && self.state.members()[index].setups.is_none()
    }

    /// Formats an argument that cannot stay borrowed during the call, unless the mock keeps no
    /// history.
    pub fn text_for_history(&self, argument: Shown<'_>) -> String {
        if self.state.keeps_history.load(Ordering::Relaxed) {
            argument.into_text()
        } else {
            "..".to_owned()
        }
    }

    fn begin(
        &self,
        index: usize,
        types: &[TypeKey],
        shown: &[Shown<'_>],
        run_predicate: RunPredicate<'_>,
        default: DefaultValue,
    ) -> Dispatch {
        let mut call = StartingCall {
            index,
            types,
            shown,
            run_predicate,
            default,
            has_next_scope: false,
            captures: Vec::new(),
            panic: None,
        };
        let mut dispatch = if self.observers.is_empty() {
            call.dispatch(&self.state)
        } else {
            self.dispatch_with_observers(&mut call)
        };
        if !call.captures.is_empty() {
            call.run_captures(&mut dispatch);
        }
        #[cfg(feature = "serde")]
        super::json::forget_f32_arguments();
        if let Some(panic) = call.panic {
            dispatch.call_info.resume_panic(panic);
        }
        dispatch
    }

    /// The count of an observer's capture can fail the call, although another scope answers it.
    fn dispatch_with_observers(&self, call: &mut StartingCall<'_>) -> Dispatch {
        let mut failed = None;
        call.has_next_scope = true;
        for observer in &self.observers {
            let dispatch = call.dispatch(observer);
            if dispatch.outcome.is_unanswered() {
                continue;
            }
            if observer.info.is_oldest_first {
                return dispatch;
            }
            failed.get_or_insert(dispatch);
        }
        call.has_next_scope = false;
        let dispatch = call.dispatch(&self.state);
        failed.unwrap_or(dispatch)
    }
}

impl StartingCall<'_> {
    fn dispatch(&mut self, state: &Arc<MockState>) -> Dispatch {
        let index = self.index;
        let keeps_history = state.keeps_history.load(Ordering::Relaxed);
        // Format the arguments before taking the lock, because the user's `Debug` may call this
        // mock.
        let arguments = if keeps_history {
            self.format(Log::MAX_ARGUMENT_CHARS)
        } else {
            Arguments::unknown()
        };
        let mut data = state.record.data();
        let sequence = data.log.record(&state.info.members[index], arguments);
        data.calls[index] += 1;
        let has_counts = data.has_counts;
        drop(data);

        let types = if self.types.is_empty() {
            Vec::new()
        } else {
            self.types.to_vec()
        };
        let setups = state.members()[index].setups.clone();
        let mut dispatch = Dispatch {
            call_info: CallInfo {
                state: Arc::clone(state),
                index,
                sequence,
                types,
            },
            setups: None,
            outcome: Outcome::Unanswered(Unanswered::NotSetUp),
            wait: None,
            default: self.default,
        };
        let selected = match &setups {
            Some(setups) if setups.captures.is_empty() => self.select(&mut dispatch, setups),
            Some(setups) => self.select_before_captures(&mut dispatch, setups),
            None => Ok(()),
        };
        dispatch.setups = setups;

        if !keeps_history && (selected.is_err() || dispatch.may_be_miss()) {
            let arguments = self.format(Log::MAX_ARGUMENT_CHARS);
            state.record.data().log.set_arguments(sequence, arguments);
        }
        if let Err(reason) = selected {
            dispatch.fail(&reason);
        }
        if has_counts {
            if let Some(setup) = dispatch.outcome.setup() {
                state.record.data().add_answer(index, setup.location);
            }
            COUNT_CHANGED.notify();
        }
        dispatch
    }

    /// Formats the arguments, unless user code has panicked during this call.
    fn format(&mut self, max_chars: usize) -> Arguments {
        if self.panic.is_none() {
            match UserPanic::catch(|| Arguments::new(self.shown, max_chars)) {
                Ok(arguments) => return arguments,
                Err(panic) => self.panic = Some(panic),
            }
        }
        Arguments::unknown()
    }

    /// Selects the set-up that answers, and that of `m_awaits`. Each counts the call.
    fn select(&mut self, dispatch: &mut Dispatch, setups: &Setups) -> Result<(), MissReason> {
        let call = &dispatch.call_info;
        let mut selector = Selector::new(call, self.run_predicate);
        let selected = match selector.select(setups) {
            Ok(None) if self.has_next_scope => return Ok(()),
            Ok(selected) => selected,
            Err(reason) if self.has_next_scope && reason.passes_on_under_oldest_first() => {
                return Ok(());
            }
            Err(reason) => Some(call.tolerate_in_unwinding(reason)?),
        };
        if let Some(setup) = selected {
            dispatch.outcome = Outcome::Selected(SelectedSetup::new(setup));
        } else if !setups.rules.is_empty() {
            let is_strict = matches!(call.state.mode, MockMode::Strict | MockMode::Statics)
                && !call.member().is(EVENT | WITH);
            let may_fail = is_strict || !dispatch.has_fallback();
            // Explain the mismatch now, because the arguments have been moved by the time that the
            // call fails.
            let mut arguments = None;
            if may_fail && self.panic.is_none() {
                arguments = Some(self.format(Shown::MAX_MESSAGE_CHARS).for_message());
            }
            let unmatched = selector.explain(arguments);
            if is_strict {
                return Err(MissReason::Unmatched(unmatched));
            }
            dispatch.outcome = Outcome::Unanswered(Unanswered::Unmatched(unmatched));
            // A wrong argument fails at once, so that a long wait cannot hide it.
            if may_fail && call.state.mode == MockMode::Loose {
                return Ok(());
            }
        }
        if !setups.waits.is_empty() {
            dispatch.wait = Selector::without_arguments(call, &setups.waits)?;
        }
        Ok(())
    }

    /// Like [`Self::select`], for a member with captures. They count the call first, and see it
    /// last, because a test may end as soon as it has a captured value.
    fn select_before_captures(
        &mut self,
        dispatch: &mut Dispatch,
        setups: &Setups,
    ) -> Result<(), MissReason> {
        let call = dispatch.call_info.clone();
        call.state.record.data().capturing.push(call.sequence);
        let mut captures = Vec::new();
        let counted =
            Selector::new(&call, self.run_predicate).count_captures(setups, &mut captures);
        self.captures.push((call, captures));
        counted?;
        UserPanic::catch(|| self.select(dispatch, setups)).unwrap_or_else(|panic| {
            self.panic.get_or_insert(panic);
            Ok(())
        })
    }

    fn run_captures(&mut self, dispatch: &mut Dispatch) {
        for (call, captures) in &self.captures {
            let selector = Selector::new(call, self.run_predicate);
            match UserPanic::catch(|| selector.run_captures(captures)) {
                Ok(Ok(())) => {}
                Ok(Err(error)) => {
                    dispatch.outcome = Outcome::Failed(Failure::miss(call, &error.into()))
                }
                Err(panic) => _ = self.panic.get_or_insert(panic),
            }
            call.state
                .record
                .data()
                .capturing
                .retain(|it| *it != call.sequence);
        }
        COUNT_CHANGED.notify();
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
