//! The aliases, traits and functions that a mock's generated code shares.

use std::cell::RefCell;

use proc_macro2::TokenStream;
use quote::format_ident;
use syn::{Ident, Type};

/// The aliases, traits and functions that generated code needs, each declared once.
#[derive(Default)]
pub struct HelperItems {
    /// The prefix, the key and the name of each.
    names: RefCell<Vec<(&'static str, Type, Ident)>>,
    items: RefCell<Vec<TokenStream>>,
}

impl HelperItems {
    /// Returns the name of the helper for `key`, and calls `declare` for its declaration the first
    /// time.
    pub fn name(
        &self,
        prefix: &'static str,
        key: Type,
        declare: impl FnOnce(&Ident) -> TokenStream,
    ) -> Ident {
        if let Some((.., name)) = self
            .names
            .borrow()
            .iter()
            .find(|known| known.0 == prefix && known.1 == key)
        {
            return name.clone();
        }
        let name = format_ident!("{prefix}{}", self.names.borrow().len());
        self.names.borrow_mut().push((prefix, key, name.clone()));
        let item = declare(&name);
        self.items.borrow_mut().push(item);
        name
    }

    pub fn items(&self) -> TokenStream {
        self.items.borrow().iter().cloned().collect()
    }
}
