//! A `collect` and an `extend` that are quick to compile.
//!
//! Every user builds this crate, unoptimised. Each `collect` instantiates half a dozen functions of
//! std for its own iterator type, where a loop needs one. And `add` joins a token stream whole, where
//! `extend` would take it apart.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::punctuated::Punctuated;

pub trait Gather: Iterator + Sized {
    fn gather<C: Collection<Self::Item>>(self) -> C {
        let mut collection = C::default();
        self.add_to(&mut collection);
        collection
    }

    fn add_to<C: Collection<Self::Item>>(self, collection: &mut C) {
        for item in self {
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
