//! Converts between a method's type parameter and the JSON or text that set-ups use in its place.

use std::any::type_name;

use super::dispatch::Dispatch;
use crate::failure::{CallInfo, Failure, MissReason};
use crate::info::SourceLocation;
use crate::record::{Shown, short_name};

/// Converts the answer of one call.
pub struct Converter {
    call_info: CallInfo,
    /// Where the set-up that supplied the value was made.
    location: Option<SourceLocation>,
}

impl Dispatch {
    pub fn converter(&self) -> Converter {
        Converter { call_info: self.call_info.clone(), location: self.outcome.location() }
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
        let origin = self
            .location
            .map(|location| format!(", set up at {}:{},", location.file(), location.line()))
            .unwrap_or_default();
        let why = format!("{}{origin} is no `{}`: {reason}", value.text(1000), short_name(type_name::<T>()));
        Failure::miss(&self.call_info, &MissReason::Conversion(why)).raise()
    }

    /// Converts an argument to the JSON that set-ups see.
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

/// Wraps a JSON value so that `Debug` prints it as JSON text.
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
