//! What a mock is made of. A trait, an `impl`, a module and `mocks!` all become a [`Mock`].

mod advice;
mod args;
mod assoc;
mod bounds;
mod closure;
mod event;
mod exports;
mod future;
mod header;
pub mod lifetimes;
mod lineage;
mod method;
mod names;
mod opaque;
mod output;
mod scope;
mod signature;
mod source;
mod standard;
mod store;
mod substitute;
mod view;

pub use args::{Arg, Simple};
pub use assoc::Assoc;
pub use event::{Event, Payload};
pub use exports::Exports;
pub use future::Form;
pub use header::{Header, Subject};
pub use lineage::{Carried, Lineage, Question};
pub use method::{Method, Mode};
pub use output::{Deliver, Kind, Throws};
pub use signature::{OwnType, Passing};
pub use source::Home;
pub use standard::Derived;
pub use store::{Conversion, Store, Table, Wrap};
pub use substitute::{as_argument, as_arguments};
pub use view::View;

use proc_macro2::TokenStream;
use syn::{Attribute, GenericParam, Ident, LifetimeParam, Path, WherePredicate};

use crate::parse::{AssocConst, Findings};
use crate::types;
use crate::visit::Node;

pub struct Mock {
    pub header: Header,
    /// The type parameters that stand for associated types.
    pub assoc_params: Vec<GenericParam>,
    /// The lifetimes of the traits, which the mock itself does not have.
    pub lifetimes: Vec<LifetimeParam>,
    /// What the traits demand of the mock's parameters.
    pub bounds: Vec<WherePredicate>,
    /// The same with `'static` for each lifetime, for the config.
    pub static_bounds: Vec<WherePredicate>,
    pub parts: Vec<Part>,
    /// Those of all parts. The runtime knows a method by its index here.
    pub methods: Vec<Method>,
    pub stores: Vec<Store>,
    pub derived: Vec<Derived>,
    /// Whether the traits demand one of `Send` and `Sync` but not the other.
    pub is_half_thread_safe: bool,
    /// The supertraits that the user has to implement, each with the part that demands it.
    pub unmocked: Vec<(usize, Path)>,
}

/// One trait to implement, or one set of inherent methods or functions.
pub struct Part {
    pub home: Home,
    /// The name that messages give it.
    pub owner: String,
    pub attrs: Vec<Attribute>,
    pub is_unsafe: bool,
    /// A module whose names the signatures may use.
    pub imports: Option<Path>,
    pub has_exported_types: bool,
    pub types: Vec<Assoc>,
    pub consts: Vec<(AssocConst, Option<TokenStream>)>,
    /// Those that the user wrote out in `mocks!`.
    pub written: Vec<crate::parse::Function>,
}

impl Mock {
    pub fn new(header: Header, mut lineage: Lineage, findings: &mut Findings) -> Self {
        let mut resolver = assoc::Resolver::new(&header, &lineage, findings);
        let (mut parts, mut methods) = (Vec::new(), Vec::new());
        for (index, source) in lineage.sources.iter_mut().enumerate() {
            resolver.part = index;
            let mut written = Vec::new();
            for function in std::mem::take(&mut source.members.functions) {
                if source.is_listed && function.body.is_some() {
                    written.push(function);
                } else {
                    let context = method::Context { header: &header, source, part: index, resolver: &mut resolver };
                    if let Some(method) = Method::new(function, context, findings) {
                        methods.push(method);
                    }
                }
            }
            parts.push(Part {
                home: source.home.clone(),
                owner: source.owner.clone(),
                attrs: source.attrs.clone(),
                is_unsafe: source.is_unsafe,
                imports: source.imports.clone(),
                has_exported_types: source.has_exported_types,
                types: resolver.types_of(index),
                consts: source.constants(&header),
                written,
            });
        }
        names::settle(&mut methods, &parts, findings);
        let stores = store::find(&mut methods, findings);
        event::link(&mut methods, findings);
        advice::write(&mut methods, &stores, &parts);
        lineage.check_options(&header, findings);

        let mut bounds = resolver.bounds(&lineage);
        for method in &methods {
            bounds.append(&mut method.implied_bounds(&resolver));
        }
        let mut static_bounds = bounds.clone();
        for bound in &mut static_bounds {
            lifetimes::make_static(Node::Predicate(bound));
        }
        let Lineage { lifetimes, derived, unmocked, is_send, is_sync, .. } = lineage;
        let is_half_thread_safe = is_send != is_sync;
        let assoc_params = resolver.params;
        Mock {
            header,
            assoc_params,
            lifetimes,
            bounds,
            static_bounds,
            parts,
            methods,
            stores,
            derived,
            is_half_thread_safe,
            unmocked,
        }
    }

    /// The name of one of the mock's own methods, which gives way to a member's.
    pub fn own_name(&self, name: &str) -> Ident {
        let is_function = !matches!(name, "config" | "calls" | "history" | "verify");
        // A trait's member can share its name with an inherent function, which has no `self`.
        let clashes = |part: &Part| !is_function || !matches!(part.home, Home::Trait(_));
        let by_method = self.methods.iter().any(|m| m.function.name == name && clashes(&self.parts[m.part]));
        let by_written = self.parts.iter().any(|part| clashes(part) && part.written.iter().any(|f| f.name == name));
        types::ident(&if by_method || by_written { format!("{name}_mock") } else { name.to_owned() })
    }
}
