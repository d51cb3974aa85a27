use std::fmt;
use std::sync::Arc;

use crate::setup::OrderSteps;

/// An order in which set-ups are to be used, across any number of mocks. Clones share it.
///
/// ```
/// #[minimock::mock]
/// trait File {
///     fn write(&self, line: &str);
///     fn close(&self);
/// }
///
/// let order = minimock::Order::new();
/// let file = MockFile::build(|c| {
///     c.write_noop()
///         .in_order(&order)
///         .close_noop()
///         .once()
///         .in_order(&order)
/// });
///
/// file.write("a");
/// file.write("b");
/// file.close(); // before a `write`, or with one after it, this would be out of order
/// ```
#[derive(Clone, Default)]
pub struct Order(pub(crate) Arc<OrderSteps>);

impl Order {
    /// Creates an order with no steps.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Bell { fn ring(&self); }
    /// let order = minimock::Order::new();
    /// let [first, second] = [(); 2].map(|()| MockBell::build(|c| c.ring_noop().in_order(&order)));
    /// first.ring();
    /// second.ring();
    /// ```
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }
}

impl fmt::Debug for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list()
            .entries(self.0.list().iter().map(|(label, _)| label))
            .finish()
    }
}
