//! Converts between a method's type parameter and the JSON or text that set-ups use in its place.

use std::any::type_name;

use super::dispatch::Dispatch;
use crate::failure::{CallInfo, Failure, MissReason};
use crate::history::{Shown, short_name};
use crate::info::SourceLocation;

/// Converts the answer of one call.
pub struct Converter {
    call_info: CallInfo,
    /// Where the set-up that supplied the value was made.
    location: Option<SourceLocation>,
}

impl Dispatch {
    pub fn converter(&self) -> Converter {
        Converter {
            call_info: self.call_info.clone(),
            location: self.outcome.location(),
        }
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
        let why = format!(
            "{}{origin} is no `{}`: {reason}",
            value.text(1000),
            short_name(type_name::<T>())
        );
        Failure::miss(&self.call_info, &MissReason::Conversion(why)).raise()
    }
}
