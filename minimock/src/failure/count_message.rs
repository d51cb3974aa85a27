//! Writes the messages for calls that are too many or out of order.

use super::message::{MAX_ENTRIES, Message, file_and_line, truncated};
use super::reason::CallInfo;

use crate::setup::{CountError, OrderSteps, Role, Setup};

impl CallInfo {
    /// Adds why `setup` rejected this call.
    pub(super) fn explain_count(&self, message: &mut Message, setup: &Setup, error: &CountError) {
        match error {
            CountError::UsedUp | CountError::Never => {
                message.count(&setup.counter, setup.location, setup.counter.count_excess());
                message.calls_of_member(&self.state.record, self.index);
                message.list("others:", truncated(self.unusable_setups(setup, error)));
            }
            CountError::Early { steps, at, other } => {
                message.row(
                    "why:",
                    format!(
                        "it is step {}, and step {} has not had its calls",
                        at + 1,
                        other + 1
                    ),
                );
                message.list("steps:", step_lines(steps, *at, *other));
            }
            CountError::Late { steps, at, other } => {
                message.row(
                    "why:",
                    format!("it is step {}, and step {} has begun", at + 1, other + 1),
                );
                message.list("steps:", step_lines(steps, *at, *other));
            }
        }
    }

    /// Names the set-ups that the test may have meant to take the call which `rejecting` found too
    /// many, and says why they did not.
    fn unusable_setups(&self, rejecting: &Setup, error: &CountError) -> Vec<String> {
        let is_rule = |setup: &Setup| matches!(setup.role, Role::Rule(_));
        let reason = |other: &Setup| match other.role {
            Role::Capture(_) | Role::Wait | Role::Listen => None,
            _ if self.state.info.is_oldest_first => {
                let is_blocked =
                    other.id > rejecting.id && rejecting.counter.is_single_use_without_count();
                is_blocked.then_some("a `call_once` without a count passes no call on")
            }
            _ if other.id <= rejecting.id && (is_rule(other) || !is_rule(rejecting)) => None,
            _ if !other.applies_to(&self.types) => Some("it is for other types"),
            Role::Rule(_) if !is_rule(rejecting) => Some("it does not match these arguments"),
            _ if matches!(error, CountError::Never) => Some("a `never` passes no call on"),
            Role::Rule(_) => Some("it does not match these arguments"),
            Role::Plain => Some("a used-up rule passes calls on only to a later rule"),
        };
        let mut setups = self.state.setups();
        setups.retain(|setup| setup.member_index == self.index && rejecting.is_answer());
        let line = |setup: &Setup| {
            Some(format!(
                "{} could not take it: {}",
                file_and_line(setup.location),
                reason(setup)?
            ))
        };
        setups.iter().filter_map(|setup| line(setup)).collect()
    }
}

/// Lists an order's steps. Of a long order, only those near the step of this call and the step in
/// its way are shown.
fn step_lines(steps: &OrderSteps, this_call: usize, obstacle: usize) -> Vec<String> {
    let steps = steps.list();
    let is_shown = |step: usize| {
        steps.len() <= MAX_ENTRIES || step.abs_diff(this_call).min(step.abs_diff(obstacle)) <= 2
    };
    let mut lines = Vec::new();
    for (step, (label, counter)) in steps.iter().enumerate().filter(|(step, _)| is_shown(*step)) {
        let progress = counter
            .as_ref()
            .and_then(|it| Some(format!(": wanted {}, seen {}", it.wanted()?, it.calls())));
        let marker = if step == this_call {
            "  <- this call"
        } else {
            ""
        };
        lines.push(format!(
            "{}. {label}{}{marker}",
            step + 1,
            progress.unwrap_or_default()
        ));
    }
    if lines.len() < steps.len() {
        lines.push(format!("and {} more", steps.len() - lines.len()));
    }
    lines
}
