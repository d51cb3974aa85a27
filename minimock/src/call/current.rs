//! Tracks which call's closure is running on this thread, so that `not_mocked()` can describe that
//! call.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use crate::failure::{CallInfo, Failure, MissReason};

thread_local! {
    static CURRENT_CALL: Cell<ManuallyDrop<Option<CallInfo>>> =
        const { Cell::new(ManuallyDrop::new(None)) };
}

fn replace_current(call_info: Option<CallInfo>) -> Option<CallInfo> {
    ManuallyDrop::into_inner(CURRENT_CALL.replace(ManuallyDrop::new(call_info)))
}

/// Makes a call the current one, and restores the previous one when it is dropped.
pub(super) struct CurrentCall(Option<CallInfo>);

impl CurrentCall {
    pub(super) fn start(call_info: &CallInfo) -> Self {
        CurrentCall(replace_current(Some(call_info.clone())))
    }
}

impl Drop for CurrentCall {
    fn drop(&mut self) {
        replace_current(self.0.take());
    }
}

/// Raises the "not explicitly mocked" panic of the call that this closure is answering.
///
/// ```should_panic
/// #[minimock::mock]
/// trait Prices {
///     fn price(&self, item: &str) -> u32;
/// }
///
/// let prices = MockPrices::build(|c| {
///     c.price_call(|item| match item {
///         "gold" => 900,
///         _ => minimock::not_mocked(),
///     })
/// });
/// prices.price("tin"); // The method 'price' in 'Prices' is not explicitly mocked.
/// ```
#[track_caller]
pub fn not_mocked() -> ! {
    fail_current_call(&MissReason::Declined)
}

/// Fails the current call of a property's setter, whose argument turned out not to convert to the
/// getter's type.
#[track_caller]
pub fn unpaired() -> ! {
    fail_current_call(&MissReason::Unpaired)
}

#[track_caller]
fn fail_current_call(reason: &MissReason) -> ! {
    let current = CurrentCall(replace_current(None));
    let failure = match &current.0 {
        Some(call_info) => Failure::miss(call_info, reason),
        None => {
            Failure::new("`minimock::not_mocked()` works only inside a `_call` closure.".to_owned())
        }
    };
    failure.raise()
}
