//! Converts arguments to JSON for `#[mock(json)]`, and compares that JSON with what `args!`
//! expects.
//!
//! A JSON value holds an `f32` widened to `f64`, so `0.1_f32` becomes `0.10000000149011612`. A test
//! may expect either number. To keep an `f64` strict, the numbers that came from an `f32` are
//! remembered while the call's rules run.

use std::any::type_name;
use std::cell::RefCell;
use std::fmt;
use std::mem::ManuallyDrop;

use serde::Serialize;
use serde_json::{Value, to_value};

use crate::history::short_name;

thread_local! {
    /// The widened value of each `f32` in the arguments of the call that is starting on this
    /// thread.
    static F32_ARGUMENTS: ManuallyDrop<RefCell<Vec<f64>>> = const {
        ManuallyDrop::new(RefCell::new(Vec::new()))
    };
}

pub(super) fn forget_f32_arguments() {
    F32_ARGUMENTS.with(|numbers| numbers.take());
}

/// Converts an argument of the call that is starting, or returns the first line of its failure.
pub(super) fn convert_argument<T: ?Sized + Serialize>(argument: &T) -> Result<Value, String> {
    match to_value(argument) {
        Ok(json) => Ok(remember_f32s(argument, json)),
        Err(error) => {
            let ty = short_name(type_name::<T>());
            Err(format!(
                "An argument of the type `{ty}` cannot be written as JSON: {error}"
            ))
        }
    }
}

fn remember_f32s<T: ?Sized + Serialize>(argument: &T, json: Value) -> Value {
    let mut floats = Vec::new();
    collect_floats(&json, &mut floats);
    if !floats.is_empty() {
        // JSON text has an `f32` in its short form, so the widened number does not occur in it.
        let text = serde_json::to_string(argument).unwrap_or_default();
        floats.retain(|float| !text.contains(&Value::from(*float).to_string()));
        F32_ARGUMENTS.with(|numbers| numbers.borrow_mut().append(&mut floats));
    }
    json
}

/// Collects the numbers that may have been widened: those that are exactly an `f32`, which prints
/// differently.
fn collect_floats(json: &Value, floats: &mut Vec<f64>) {
    match json {
        Value::Number(number) if number.is_f64() => {
            floats.extend(number.as_f64().filter(|float| {
                f64::from(*float as f32) == *float && as_printed(*float) != *float
            }));
        }
        Value::Array(items) => items.iter().for_each(|item| collect_floats(item, floats)),
        Value::Object(fields) => fields
            .values()
            .for_each(|field| collect_floats(field, floats)),
        _ => {}
    }
}

/// The number that a widened `f32` prints as.
fn as_printed(widened: f64) -> f64 {
    (widened as f32).to_string().parse().unwrap_or(widened)
}

/// Converts a part of an argument that `convert_argument` has already converted as a
/// whole.
pub fn to_json<T: ?Sized + Serialize>(value: &T) -> Value {
    to_value(value).unwrap_or_default()
}

/// The types in which set-ups see an argument's JSON.
pub trait HoldsJson {}

impl HoldsJson for Value {}
impl<T: HoldsJson> HoldsJson for [T] {}
impl<T: HoldsJson> HoldsJson for Vec<T> {}
impl<T: HoldsJson> HoldsJson for Option<T> {}
impl<T: HoldsJson, E> HoldsJson for Result<T, E> {}
impl<T: ?Sized + HoldsJson> HoldsJson for Box<T> {}
impl<T: ?Sized + HoldsJson> HoldsJson for &T {}
impl<T: ?Sized + HoldsJson> HoldsJson for &mut T {}

/// Whether the two are equal if each `f32` in `got` may also equal the number that it prints as.
pub(crate) fn equals_with_printed_f32s(
    got: &(impl Serialize + ?Sized),
    wanted: &(impl Serialize + ?Sized),
) -> bool {
    let f32s = F32_ARGUMENTS.with(|numbers| numbers.borrow().clone());
    !f32s.is_empty()
        && to_value(got)
            .is_ok_and(|got| to_value(wanted).is_ok_and(|wanted| is_equal(&got, &wanted, &f32s)))
}

fn is_equal(got: &Value, wanted: &Value, f32s: &[f64]) -> bool {
    match (got, wanted) {
        (Value::Array(got), Value::Array(wanted)) => {
            got.len() == wanted.len()
                && got
                    .iter()
                    .zip(wanted)
                    .all(|(got, wanted)| is_equal(got, wanted, f32s))
        }
        (Value::Object(got), Value::Object(wanted)) => {
            let has_field = |(name, got): (&String, &Value)| {
                wanted.get(name).is_some_and(|it| is_equal(got, it, f32s))
            };
            got.len() == wanted.len() && got.iter().all(has_field)
        }
        _ => {
            got == wanted
                || got
                    .as_f64()
                    .is_some_and(|it| f32s.contains(&it) && wanted.as_f64() == Some(as_printed(it)))
        }
    }
}

/// Wraps a JSON value so that `Debug` prints it as JSON text.
pub struct JsonText(Value);

impl JsonText {
    pub fn of(value: &impl Serialize) -> Self {
        JsonText(to_json(value))
    }
}

impl fmt::Debug for JsonText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)
    }
}
