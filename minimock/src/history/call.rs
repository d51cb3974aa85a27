//! The public view of the history: [`Call`] and [`timeline`].

use std::fmt;

/// One call in a mock's history, as text. It compares equal to that text: `add(2, 3)`.
///
/// ```
/// # #[minimock::mock]
/// # trait Math { fn add(&self, a: u8, b: u8) -> u8; }
/// let math = MockMath::build(|c| c.add_returns(5));
/// math.add(2, 3);
///
/// let call: &minimock::Call = &math.history()[0];
/// assert_eq!(call, "add(2, 3)");
/// ```
#[derive(Clone)]
pub struct Call {
    pub(super) sequence: u64,
    pub(crate) text: String,
}

/// Merges the histories of several mocks into the order in which the calls were made.
///
/// ```
/// #[minimock::mock]
/// trait Step {
///     fn run(&self, name: &str);
/// }
///
/// let [a, b] = [(); 2].map(|()| MockStep::build(|c| c.run_noop()));
/// b.run("first");
/// a.run("second");
/// assert_eq!(
///     minimock::timeline([a.history(), b.history()]),
///     [r#"run("first")"#, r#"run("second")"#]
/// );
/// ```
pub fn timeline(histories: impl IntoIterator<Item = Vec<Call>>) -> Vec<Call> {
    let mut calls: Vec<Call> = histories.into_iter().flatten().collect();
    calls.sort_by_key(|call| call.sequence);
    calls
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// Prints like a string, so that a diff against a list of strings shows only the calls that differ.
impl fmt::Debug for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.text, f)
    }
}

impl PartialEq for Call {
    fn eq(&self, other: &Call) -> bool {
        self.text == other.text
    }
}

impl Eq for Call {}

macro_rules! compares_with {
    ($($text:ty),*) => {$(
        impl PartialEq<$text> for Call {
            fn eq(&self, other: &$text) -> bool {
                self.text[..] == other[..]
            }
        }

        impl PartialEq<Call> for $text {
            fn eq(&self, other: &Call) -> bool {
                other == self
            }
        }
    )*};
}

compares_with!(str, &str, String);
