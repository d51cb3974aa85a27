//! Between the values of set-ups and a type parameter that only the caller can name.

use std::any::type_name;

use super::dispatch::Dispatch;
use crate::failure::{Attempt, Cause, Failure};
use crate::record::{Shown, short_name};
use crate::shape::Line;

/// Converts the answer of one call.
pub struct Converter {
    attempt: Attempt,
    /// That of the set-up.
    line: Option<Line>,
}

impl Dispatch {
    pub fn converter(&self) -> Converter {
        Converter { attempt: self.attempt.clone(), line: self.chosen.as_ref().map(|setup| setup.line) }
    }
}

impl Converter {
    #[track_caller]
    pub fn parsed<T>(&self, parser: fn(&str) -> Result<T, &'static str>, text: String) -> T {
        match parser(&text) {
            Ok(value) => value,
            Err(reason) => self.fail::<T>(&Shown::Debug(&text), reason),
        }
    }

    #[cfg(feature = "serde")]
    #[track_caller]
    pub fn deserialized<T: serde::de::DeserializeOwned>(&self, json: serde_json::Value) -> T {
        match T::deserialize(&json) {
            Ok(value) => value,
            Err(error) => self.fail::<T>(&Shown::Display(&json), &error.to_string()),
        }
    }

    #[track_caller]
    fn fail<T>(&self, value: &Shown<'_>, reason: &str) -> ! {
        let origin = self.line.map(|line| format!(", set up at {}:{},", line.file(), line.line())).unwrap_or_default();
        let why = format!("{}{origin} is no `{}`: {reason}", value.text(1000), short_name(type_name::<T>()));
        Failure::miss(&self.attempt, &Cause::Unfit(why)).raise()
    }

    /// What set-ups see of an argument.
    #[cfg(feature = "serde")]
    #[track_caller]
    pub fn serialized<T: ?Sized + serde::Serialize>(value: &T) -> serde_json::Value {
        match serde_json::to_value(value) {
            Ok(json) => json,
            Err(error) => {
                let name = short_name(type_name::<T>());
                Failure::new(format!("An argument of the type `{name}` cannot be written as JSON: {error}")).raise()
            }
        }
    }
}

/// Its `Debug` is the JSON.
#[cfg(feature = "serde")]
pub struct JsonText(serde_json::Value);

#[cfg(feature = "serde")]
impl JsonText {
    pub fn of(value: &impl serde::Serialize) -> Self {
        JsonText(Converter::serialized(value))
    }
}

#[cfg(feature = "serde")]
impl std::fmt::Debug for JsonText {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.0)
    }
}
