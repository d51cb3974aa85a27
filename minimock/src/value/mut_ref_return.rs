//! Stores the values for methods that return `&mut T`. Each value moves into the handle that is
//! called.

use std::any::Any;
use std::sync::{Mutex, PoisonError};

use super::thread_bound::ThreadBound;
use super::{AccessError, ReturnKind, Source, ValueReturn, common, downcast_mut};

/// A `Box<T>`, or a `ThreadBound<Box<T>>` if `T` is not known to be `Send`. The inner box lets a
/// method downcast it without knowing that `T` is sized.
type MutRefTarget = Box<dyn Any + Send>;

/// The kind of `-> &mut T`. Its set-ups take an owned value.
pub struct MutRefReturn<T> {
    kind: ValueReturn<T>,
    erase: fn(T) -> MutRefTarget,
}

impl<T: 'static> MutRefReturn<T> {
    pub(crate) fn shared(kind: ValueReturn<T>) -> Self
    where
        T: Send,
    {
        MutRefReturn {
            kind,
            erase: |value| Box::new(Box::new(value)),
        }
    }

    pub(crate) fn thread_bound(kind: ValueReturn<T>) -> Self {
        let erase = |value| {
            common::boxed(value).unwrap_or_else(|value| Box::new(ThreadBound::new(Box::new(value))))
        };
        MutRefReturn { kind, erase }
    }
}

impl<T: 'static> ReturnKind<T> for MutRefReturn<T> {
    type Stored = MutRefAnswer;

    fn to_stored(&self, value: T) -> MutRefAnswer {
        MutRefAnswer::Fresh((self.erase)(value))
    }

    fn to_source(&self, value: T) -> Source {
        let source = self.kind.to_source(value).map(self.erase);
        Source::from_fn(move || MutRefAnswer::Repeated(source.clone()))
    }
}

/// The answer to `-> &mut T`.
pub enum MutRefAnswer {
    /// A value for this call.
    Fresh(MutRefTarget),
    /// Each handle takes one value from this source, and returns a reference to it on every call.
    Repeated(Source),
}

/// The targets of the `-> &mut T` answers of one handle. The mutex is never locked. It only makes
/// the type `Sync`.
#[derive(Default)]
pub(crate) struct MutRefSlots(Mutex<Vec<(Origin, MutRefTarget)>>);

/// The source that a repeated value came from, or `None` for a fresh value. Only the latest fresh
/// value is kept, because a new `&mut` borrow of the handle ends the previous one.
type Origin = Option<Source>;

impl MutRefSlots {
    pub(crate) fn lend<T: ?Sized + 'static>(
        &mut self,
        value: MutRefAnswer,
    ) -> Result<&mut T, AccessError> {
        let values = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let entry = match value {
            MutRefAnswer::Fresh(value) => {
                values.retain(|(origin, _)| origin.is_some());
                (None, value)
            }
            MutRefAnswer::Repeated(source) => {
                let is_from_source =
                    |origin: &Origin| origin.as_ref().is_some_and(|origin| origin.is(&source));
                if let Some(at) = values.iter().position(|(origin, _)| is_from_source(origin)) {
                    return downcast_target(&mut *values[at].1);
                }
                let value = source.next()?;
                (Some(source), value)
            }
        };
        let at = values.len();
        values.push(entry);
        downcast_target(&mut *values[at].1)
    }
}

fn downcast_target<T: ?Sized + 'static>(target: &mut dyn Any) -> Result<&mut T, AccessError> {
    if target.is::<Box<T>>() {
        return Ok(downcast_mut::<Box<T>>(target));
    }
    Ok(downcast_mut::<ThreadBound<Box<T>>>(target).get_mut()?)
}
