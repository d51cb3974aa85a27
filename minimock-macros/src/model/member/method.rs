//! One method or function of a mock.

use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{Ident, Lifetime, Path, Type, TypeParamBound, TypePath, WherePredicate, parse_quote};

use super::args::{Arg, Args};
use super::closure::{Closure, returnable_lifetimes};
use super::convert::{Conversion, Layer};
use super::event::Event;
use super::future::{Form, Future, may_borrow_self};
use super::generics::{Generic, Key, Scope, leans_on_bounds};
use super::opaque::StandIns;
use super::output::{self, Kind, Output, Throws};
use super::signature::{OwnType, Passing, Signature};
use super::view::{self, View};
use crate::known::{BUILT_IN, Known};
use crate::model::header::Header;
use crate::model::inherit::{Home, Resolver, Source};
use crate::parse::{Findings, Function};
use crate::tokens::{ident, mentions, mentions_any};
use crate::types::{self, Substitution, lifetimes};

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
    pub mode: Mode,
    pub passing: Passing,
    pub args: Vec<Arg>,
    pub keys: Vec<Key>,
    pub scope: Scope,
    /// What the set-ups have to demand for the types that they name.
    pub bounds: Vec<WherePredicate>,
    /// Its `where Self: ..`, if a type in its signature may come from there.
    pub self_bounds: Vec<TypeParamBound>,
    pub closure: Closure,
    pub future: Option<Future>,
    pub output: Output,
    /// How what set-ups give becomes the type parameter that it returns.
    pub conversion: Option<Conversion>,
    /// Whether `json` would let set-ups see more.
    pub lacks_json: bool,
    pub is_plain: bool,
    /// Whether there is a default body to run.
    pub is_provided: bool,
    /// Whether its answer can come from a set-up on one call and from elsewhere on the next.
    pub has_two_sources: bool,
    pub own_type: OwnType,
    /// Whether its answer, or its future's, is an `impl Trait`.
    pub is_opaque: bool,
    pub event: Option<Event>,
    /// The event that it leaves, and its arguments that may be the token.
    pub unsubscribes: Option<(usize, Vec<usize>)>,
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

/// What the methods of one part share.
pub struct Context<'a> {
    pub header: &'a Header,
    pub source: &'a Source,
    pub part: usize,
    pub resolver: &'a Resolver,
    pub substitution: Substitution,
}

impl Method {
    /// `None` for a function that the mock leaves alone.
    pub fn new(mut function: Function, context: &mut Context<'_>, findings: &mut Findings) -> Option<Self> {
        let is_plain = function.options.plain.is_some() || context.header.options.plain.is_some();
        if !is_plain {
            types::each_type(lifetimes::show_in_cow).visit_signature_mut(&mut function.sig);
        }
        let self_bounds = mark_projections(&mut function, context.resolver);
        let Context { header, source, part, resolver, substitution } = context;
        let options = &function.options;
        let is_provided = function.body.is_some() && matches!(source.home, Home::Trait(_));
        if let (Some(dots), None) = (&function.sig.variadic, &options.skip) {
            findings.error(dots, "a variadic function cannot be mocked in stable Rust: put `#[mock(skip)]` on it");
        }
        if function.sig.variadic.is_some() || (is_provided && options.skip.is_some()) {
            return None;
        }
        let is_json = options.json.is_some() || header.options.json.is_some() || source.is_json;

        let signature = Signature::new(&function, resolver, substitution);
        let resolved = &signature.function;
        let (mut future, answer) = match Future::of(resolved, &source.attrs, header.is_local(), is_plain) {
            Some((future, answer)) => (Some(future), answer),
            None => (None, resolved.output().cloned().unwrap_or_else(types::unit)),
        };
        let stand_ins = StandIns { own: (&source.owner, &resolver.mock), is_plain };
        let is_opaque = types::has_impl_trait(&answer);
        let has_two_sources =
            !is_opaque || matches!(types::peel(&answer), Type::ImplTrait(it) if stand_ins.fits_either(it));
        let mode = match (&options.with, &options.skip) {
            (Some(path), _) => Mode::With(path.clone()),
            (None, Some(_)) => Mode::Skipped,
            (None, None) if is_provided && !has_two_sources => Mode::DefaultOnly,
            (None, None) => Mode::Mocked,
        };
        if matches!(mode, Mode::DefaultOnly) {
            future = future.filter(|_| function.is_async()).map(|future| Future { form: Form::AsyncFn, ..future });
        }

        let generics = Generic::all(resolved);
        let (conversion, answer, converted) = match Conversion::of_output(&answer, &generics, is_json) {
            Some((conversion, given, param)) if is_json || !is_plain => (Some(conversion), given, Some(param)),
            _ => (None, answer, None),
        };
        let is_lazy = future.as_ref().is_some_and(|future| future.is_lazy);
        let has_detour = is_provided || header.has_spy() || options.with.is_some();
        let Args { list: args, keys, unnamed } = Args::new(
            resolved,
            &generics,
            converted,
            &view::Setting { has_detour, is_lazy, is_plain, is_json },
            findings,
        );
        let scope = scope(resolver, &keys, unnamed);

        // A future that is not lazy outlives the arguments, and perhaps `self`.
        let holds_args = future.is_none() || is_lazy;
        let holds_self = |own: &Lifetime| holds_args || resolved.output().is_none_or(|ty| may_borrow_self(ty, own));
        let setting = output::Setting {
            lender: signature.borrow.clone().filter(holds_self),
            is_exclusive: matches!(signature.passing, Passing::Exclusive | Passing::Pinned),
            elided: signature.elided.clone(),
            arg_lifetimes: args.iter().filter(|_| holds_args).flat_map(|arg| returnable_lifetimes(&arg.ty)).collect(),
            scope: &scope,
            stand_ins: &stand_ins,
            is_marked_result: options.result.is_some(),
        };
        let mut output = Output::new(&answer, &setting);
        if conversion.as_ref().is_some_and(|it| it.layers.first() == Some(&Layer::Parsed)) {
            output.throws = Throws::Panic;
        }
        let may_be_event = output.has_values() && (!is_plain || options.event.is_some());
        let event = Event::of(&args, &scope.keys, options.event.is_some()).filter(|_| may_be_event);

        let name = function.name().unraw();
        let method = Method {
            part: *part,
            stem: options.name.as_ref().map_or(name.to_string(), |name| name.unraw().to_string()),
            field: function.name().clone(),
            title: format!("method '{name}'"),
            bounds: setup_bounds(resolved, &scope, &resolver.mock, &self_bounds),
            closure: Closure::new(&args, output.borrowed.clone()),
            lacks_json: !is_json && would_use_json(resolved, &answer, &generics),
            own_type: signature.own_type,
            passing: signature.passing,
            event,
            unsubscribes: None,
            is_indexed: false,
            args,
            keys,
            scope,
            self_bounds,
            conversion,
            has_two_sources,
            mode,
            future,
            output,
            is_plain,
            is_provided,
            is_opaque,
            function,
        };
        Some(method.checked(findings))
    }

    /// Reports the options that have nothing to work on.
    fn checked(mut self, findings: &mut Findings) -> Self {
        if let (Some(mark), None) = (&self.function.options.event, &self.event) {
            let message = "an event takes one owned `'static` callback, such as `handler: Box<dyn Fn(T) + Send>`: \
                           remove `event`, or move it to such a method";
            findings.error(mark, message);
        }
        let converts = self.conversion.is_some() || self.args.iter().any(|arg| matches!(arg.view, View::Json(_)));
        if let Some(mark) = self.function.options.json.as_ref().filter(|_| !converts) {
            let message = "`json` needs `T: Serialize` in an argument or `T: DeserializeOwned` in the return type, \
                           bare or inside `Option`, `Vec`, `Box`, a slice or a returned `Result`: remove it here";
            findings.error(mark, message);
        }
        if !self.is_mocked() {
            self.event = None;
        }
        self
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
        self.future.is_some() && self.output.has_closure && (self.output.has_values() || self.output.borrowed.is_none())
    }

    /// The keys that a value of this type depends on.
    pub fn keys_in(&self, ty: &Type) -> Vec<usize> {
        let is_needed = |key: &Key| {
            let bounds_need_it = |other: &Key| leans_on_bounds(ty, &other.name) && mentions(&other.param, &key.name);
            mentions(ty, &key.name) || self.keys.iter().any(bounds_need_it)
        };
        (0..self.keys.len()).filter(|at| is_needed(&self.keys[*at])).collect()
    }

    /// What a value set-up takes, as far as its type says.
    pub fn value_type(&self) -> &Type {
        if let Kind::LendMut(owned) = &self.output.kind { owned } else { &self.output.stored }
    }
}

fn scope(resolver: &Resolver, keys: &[Key], unnamed: Vec<Ident>) -> Scope {
    let unsized_keys = keys.iter().filter(|key| key.is_maybe_unsized()).map(|key| &key.name);
    let maybe_unsized = resolver.maybe_unsized.iter().chain(unsized_keys).cloned().collect();
    let keys: Vec<Ident> = keys.iter().map(|key| key.name.clone()).collect();
    Scope { all: [&resolver.names[..], &keys, &unnamed].concat(), maybe_unsized, keys, unnamed }
}

fn would_use_json(function: &Function, answer: &Type, generics: &[Generic]) -> bool {
    Conversion::of_output(answer, generics, true).is_some()
        || function.params().any(|param| Conversion::of_argument(&param.ty, generics, false).is_some())
}

/// Only a trait can write `Self::Name` for what its method's own `where Self: Trait` brings. So such
/// a type is left for the emitter to spell. Returns those bounds, if there is one.
fn mark_projections(function: &mut Function, resolver: &Resolver) -> Vec<TypeParamBound> {
    let own = ident("Self");
    let bounds = types::bounds_of(&function.sig.generics, &own);
    let bounds: Vec<_> =
        types::traits(&bounds).filter(|named| !named.has(BUILT_IN)).map(types::Named::to_bound).collect();
    let mut is_used = false;
    let mark = |ty: &mut Type| {
        let Type::Path(TypePath { qself: qself @ None, path, .. }) = ty else { return };
        let is_foreign =
            |name: &syn::PathSegment| resolver.types.iter().all(|assoc| assoc.declared.ident != name.ident);
        if path.segments[0].ident == own && path.segments.get(1).is_some_and(is_foreign) {
            let (head, rest) = types::projection(types::grouped(types::named(own.clone())), path);
            (*qself, *path, is_used) = (Some(head), rest, true);
        }
    };
    if !bounds.is_empty() {
        types::each_type(mark).visit_signature_mut(&mut function.sig);
    }
    if is_used { bounds } else { Vec::new() }
}

/// The predicates on the mock's parameters and on types made of keys. Those on a key itself are
/// part of its declaration.
fn setup_bounds(
    function: &Function,
    scope: &Scope,
    mock: &Type,
    self_bounds: &[TypeParamBound],
) -> Vec<WherePredicate> {
    let is_wanted = |predicate: &&WherePredicate| {
        let WherePredicate::Type(it) = predicate else { return false };
        let name = types::as_ident(&it.bounded_ty);
        let has_traits = name.is_some() || types::traits(&it.bounds).any(|named| !named.is(&[Known::Sized]));
        mentions_any(&it.bounded_ty, &scope.all)
            && has_traits
            && !name.is_some_and(|name| scope.keys.contains(name))
            && !mentions_any(it, &scope.unnamed)
    };
    let mut bounds: Vec<WherePredicate> =
        types::predicates(&function.sig.generics).filter(is_wanted).cloned().collect();
    let on_mock = types::traits(self_bounds).filter(|named| !mentions_any(named.bound, &scope.unnamed));
    bounds.extend(on_mock.map(|types::Named { bound, .. }| -> WherePredicate {
        if bound.lifetimes.is_some() { parse_quote!(#mock: #bound) } else { parse_quote!(for<'__any> #mock: #bound) }
    }));
    for bound in &mut bounds {
        lifetimes::making_static().visit_where_predicate_mut(bound);
    }
    bounds
}
