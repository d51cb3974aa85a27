//! One method or function of a mock.

use syn::ext::IdentExt;
use syn::{Ident, Lifetime, Path, Type, WherePredicate};

use super::args::{self, Arg, Args, Key};
use super::assoc::Resolver;
use super::closure::{Closure, returnable_lifetimes};
use super::event::Event;
use super::future::{Form, Future, may_borrow_self};
use super::header::Header;
use super::output::{self, Kind, Output};
use super::scope::Scope;
use super::signature::{OwnType, Passing, Signature};
use super::source::{Home, Source};
use super::{bounds, opaque, view};
use crate::parse::{Findings, Function};
use crate::tokens::mentions;
use crate::types::{self, peel};

pub struct Method {
    pub part: usize,
    /// As it was written, for the signature of its `impl`.
    pub function: Function,
    /// What the names of its set-ups start with.
    pub stem: String,
    /// Its field among the counts.
    pub field: Ident,
    /// How a message refers to it, without its owner.
    pub title: String,
    /// The lines that a miss suggests.
    pub advice: Vec<String>,
    pub mode: Mode,
    pub passing: Passing,
    pub args: Vec<Arg>,
    pub keys: Vec<Key>,
    /// A type parameter in its return type that no set-up can name.
    pub unnamed_in_output: Option<Ident>,
    /// What the set-ups have to demand for the types that they name.
    pub bounds: Vec<WherePredicate>,
    pub closure: Closure,
    pub future: Option<Future>,
    pub output: Output,
    /// Whether there is a default body to run.
    pub is_provided: bool,
    /// Whether its answer can come from a set-up on one call and from elsewhere on the next.
    pub has_two_sources: bool,
    pub own_type: OwnType,
    /// Whether its answer, or its future's, is an `impl Trait`.
    pub is_opaque: bool,
    pub event: Option<Event>,
    /// The event that it leaves, and its argument that is the token.
    pub unsubscribes: Option<(usize, usize)>,
    /// Whether an indexer's values may answer it.
    pub is_indexed: bool,
}

pub enum Mode {
    Mocked,
    /// Has no set-ups, and always panics.
    Skipped,
    With(Path),
    /// Returns an `impl Trait` that only its default body can make.
    DefaultOnly,
}

pub struct Context<'a> {
    pub header: &'a Header,
    pub source: &'a Source,
    pub part: usize,
    pub resolver: &'a mut Resolver,
}

impl Method {
    /// `None` for a function that the mock leaves alone.
    pub fn new(mut function: Function, context: Context, findings: &mut Findings) -> Option<Self> {
        let Context { header, source, part, resolver } = context;
        let own_bound = resolver.qualify(&mut function);
        let options = &function.options;
        let is_provided = function.body.is_some() && matches!(source.home, Home::Trait(_));
        if let (Some(dots), None) = (&function.variadic, &options.skip) {
            findings.error(dots, "a variadic function cannot be mocked in stable Rust: put `#[mock(skip)]` on it");
        }
        if function.variadic.is_some() || (is_provided && options.skip.is_some()) {
            return None;
        }

        let signature = Signature::new(&function, resolver);
        let resolved = &signature.function;
        let (mut future, answer) = match Future::of(resolved, &source.attrs, header.is_local()) {
            Some((future, answer)) => (Some(future), answer),
            None => (None, resolved.output.clone().unwrap_or_else(types::unit)),
        };
        let is_opaque = types::has_impl_trait(&answer);
        let has_two_sources = !is_opaque || matches!(peel(&answer), Type::ImplTrait(it) if opaque::fits_either(it));
        let mode = match (&options.with, &options.skip) {
            (Some(path), _) => Mode::With(path.clone()),
            (None, Some(_)) => Mode::Skipped,
            (None, None) if is_provided && !has_two_sources => Mode::DefaultOnly,
            (None, None) => Mode::Mocked,
        };
        if matches!(mode, Mode::DefaultOnly) {
            future = future.filter(|_| function.is_async).map(|future| Future { form: Form::AsyncFn, ..future });
        }

        let is_lazy = future.as_ref().is_some_and(|future| future.is_lazy);
        let setting = view::Setting { has_detour: is_provided || header.has_spy() || options.with.is_some(), is_lazy };
        let args = Args::new(resolved, &setting, findings);
        let scope = Scope::new(resolver, &args);
        // A future that is not lazy outlives the arguments, and perhaps `self`.
        let holds_args = future.is_none() || is_lazy;
        let holds_self =
            |own: &Lifetime| holds_args || resolved.output.as_ref().is_none_or(|ty| may_borrow_self(ty, own));
        let mut arg_lifetimes = Vec::new();
        if holds_args {
            for arg in &args.list {
                arg_lifetimes.append(&mut returnable_lifetimes(&arg.ty));
            }
        }
        let setting = output::Setting {
            lender: signature.borrow.clone().filter(holds_self),
            is_exclusive: matches!(signature.passing, Passing::Exclusive | Passing::Pinned),
            elided: signature.elided.clone(),
            arg_lifetimes,
            scope: &scope,
            own: (&source.owner, &resolver.mock),
            is_marked_result: options.result.is_some(),
        };
        let output = Output::new(&answer, &setting);
        let event = Event::of(resolved, &args.list, &output, &scope, findings).filter(|_| matches!(mode, Mode::Mocked));

        let name = function.name.unraw();
        Some(Method {
            part,
            stem: options.name.as_ref().map_or(name.to_string(), |name| name.unraw().to_string()),
            field: function.name.clone(),
            title: format!("method '{name}'"),
            advice: Vec::new(),
            bounds: bounds::of_setups(resolved, &scope, own_bound.map(|bound| (&resolver.mock, bound))),
            closure: Closure::new(&args.list, &output, &scope),
            unnamed_in_output: args.unnamed.iter().find(|name| mentions(&answer, name)).cloned(),
            args: args.list,
            keys: args.keys,
            own_type: signature.own_type,
            passing: signature.passing,
            event,
            has_two_sources,
            unsubscribes: None,
            is_indexed: false,
            mode,
            future,
            output,
            is_provided,
            is_opaque,
            function,
        })
    }

    pub fn is_static(&self) -> bool {
        self.passing == Passing::None
    }

    pub fn is_unit(&self) -> bool {
        matches!(self.output.kind, Kind::Unit)
    }

    pub fn is_mocked(&self) -> bool {
        matches!(self.mode, Mode::Mocked)
    }

    /// Whether a `'static` future can answer it.
    pub fn has_async_closure(&self) -> bool {
        self.output.closure.is_some() && (self.output.has_values() || !self.output.borrows_args)
    }

    /// The keys that a value of this type depends on.
    pub fn keys_in(&self, ty: &Type) -> Vec<usize> {
        let mut needed = Vec::new();
        for (at, key) in self.keys.iter().enumerate() {
            let bounds_need_it =
                |other: &Key| args::leans_on_bounds(ty, &other.name) && mentions(&other.param, &key.name);
            if mentions(ty, &key.name) || self.keys.iter().any(bounds_need_it) {
                needed.push(at);
            }
        }
        needed
    }

    /// The keys that a value set-up depends on.
    pub fn value_keys(&self) -> Vec<usize> {
        self.keys_in(if let Kind::LendMut(owned) = &self.output.kind { owned } else { &self.output.stored })
    }
}
