//! The generic parameters that a method's types may mention.

use syn::{GenericParam, Ident};

use super::args::Args;
use super::assoc::Resolver;
use crate::gather::Gather;
use crate::types;

pub struct Scope {
    /// The mock's and the method's.
    pub all: Vec<Ident>,
    pub maybe_unsized: Vec<Ident>,
    /// The method's that have a set-up for each concrete type.
    pub keys: Vec<Ident>,
    /// The method's that no set-up can name.
    pub unnamed: Vec<Ident>,
}

impl Scope {
    pub fn new(resolver: &Resolver, args: &Args) -> Self {
        let keys: Vec<Ident> = args.keys.iter().map(|key| key.name.clone()).gather();
        let mut maybe_unsized = resolver.maybe_unsized.clone();
        for key in &args.keys {
            if matches!(&key.param, GenericParam::Type(param) if param.bounds.iter().any(types::is_maybe_sized)) {
                maybe_unsized.push(key.name.clone());
            }
        }
        let mut all = resolver.names.clone();
        all.extend_from_slice(&keys);
        all.extend_from_slice(&args.unnamed);
        Scope { all, maybe_unsized, keys, unnamed: args.unnamed.clone() }
    }
}
