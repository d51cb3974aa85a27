//! A `collect` that is quick to compile.
//!
//! Every user builds this crate, unoptimised. Each `collect` instantiates half a dozen functions of
//! std for its own iterator type, which came to a fifth of the crate's machine code.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::punctuated::Punctuated;

pub trait Gather: Iterator + Sized {
    fn gather<C: Collection<Self::Item>>(self) -> C {
        let mut collection = C::default();
        self.add_to(&mut collection);
        collection
    }

    fn add_to<C: Collection<Self::Item>>(mut self, collection: &mut C) {
        while let Some(item) = self.next() {
            collection.add(item);
        }
    }
}

impl<I: Iterator> Gather for I {}

pub trait Collection<T>: Default {
    fn add(&mut self, item: T);
}

impl<T> Collection<T> for Vec<T> {
    fn add(&mut self, item: T) {
        self.push(item);
    }
}

impl<T, P: Default> Collection<T> for Punctuated<T, P> {
    fn add(&mut self, item: T) {
        self.push(item);
    }
}

impl<T: ToTokens> Collection<T> for TokenStream {
    fn add(&mut self, item: T) {
        item.to_tokens(self);
    }
}
