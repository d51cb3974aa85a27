//! One method or function of a mock.

use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{Ident, Lifetime, Path, Type, TypeParamBound, WherePredicate, parse_quote};

use super::args::{self, Arg, Args, Key};
use super::assoc::Resolver;
use super::event::Event;
use super::future::{AsyncTrait, Form, Future, may_borrow_self};
use super::header::Header;
use super::lifetimes::{self, lifetime};
use super::lineage::{Home, Source, predicate};
use super::output::{self, Kind, Output};
use super::{Part, opaque};
use crate::gather::Gather;
use crate::parse::{Findings, Function, is_named};
use crate::tokens::{any_ident, mentions, snake_case};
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
    /// The type parameters in its return type that no set-up can name.
    pub unnamed_in_output: Vec<Ident>,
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

/// How `self` is passed.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    None,
    Shared,
    Exclusive,
    Value,
    Box,
    Arc,
    /// `Pin<&mut Self>`
    Pinned,
    Other,
}

impl Passing {
    pub(super) fn of(receiver: &Type) -> Self {
        let holds_self = |pointer: &str| types::inside(receiver, &[pointer]).is_some_and(types::is_self);
        match peel(receiver) {
            Type::Reference(it) if types::is_self(&it.elem) && it.mutability.is_some() => Passing::Exclusive,
            Type::Reference(it) if types::is_self(&it.elem) => Passing::Shared,
            _ if types::is_self(receiver) => Passing::Value,
            _ if holds_self("Box") => Passing::Box,
            _ if holds_self("Arc") => Passing::Arc,
            _ if types::inside(receiver, &["Pin"]).is_some_and(|it| Self::of(it) == Passing::Exclusive) => {
                Passing::Pinned
            }
            _ => Passing::Other,
        }
    }
}

/// Where `Self` stands in a signature. A spy and its real object disagree about what it is.
#[derive(PartialEq)]
pub enum OwnType {
    Absent,
    Returned,
    Elsewhere,
}

/// The signature of its closures, with lifetimes that clash with none of the method's.
pub struct Closure {
    pub lifetimes: Vec<Lifetime>,
    pub inputs: Vec<Type>,
    /// What predicates get references to.
    pub targets: Vec<Type>,
    pub output: Option<Type>,
}

pub struct Context<'a> {
    pub header: &'a Header,
    pub source: &'a Source,
    pub part: usize,
    pub resolver: &'a mut Resolver,
}

impl Method {
    /// `None` for a function that the mock leaves alone.
    pub fn new(function: Function, context: Context, findings: &mut Findings) -> Option<Self> {
        let Context { header, source, part, resolver } = context;
        let options = &function.options;
        let is_provided = function.body.is_some() && matches!(source.home, Home::Trait(_));
        if let (Some(dots), None) = (&function.variadic, &options.skip) {
            findings.error(dots, "a variadic function cannot be mocked in stable Rust: put `#[mock(skip)]` on it");
        }
        if function.variadic.is_some() || (is_provided && options.skip.is_some()) {
            return None;
        }

        let mut resolved = Function { body: None, attrs: Vec::new(), ..function.clone() };
        let receiver = resolved.receiver.take();
        resolver.visit_generics_mut(&mut resolved.generics);
        resolver.met_own_type = false;
        for param in &mut resolved.params {
            resolver.visit_type_mut(&mut param.ty);
        }
        let returns_self =
            !resolver.met_own_type && !function.is_async && function.output.as_ref().is_some_and(types::is_self);
        if let Some(ty) = &mut resolved.output {
            resolver.visit_type_mut(ty);
        }
        let own_type = match (returns_self, resolver.met_own_type) {
            (true, _) => OwnType::Returned,
            (false, true) => OwnType::Elsewhere,
            (false, false) => OwnType::Absent,
        };
        let passing = receiver.as_ref().map_or(Passing::None, |receiver| Passing::of(&receiver.ty));
        let borrow = receiver.and_then(|receiver| lifetimes::all(&receiver.ty).into_iter().next());
        let is_exclusive = matches!(passing, Passing::Exclusive | Passing::Pinned);
        let receiver = borrow.map(|it| (if it.ident == "_" { lifetime("'_self") } else { it }, is_exclusive));
        let elided =
            receiver.as_ref().map(|(lifetime, _)| lifetime.clone()).or_else(|| name_sole_lifetime(&mut resolved));

        let async_trait = source.attrs.iter().find(|attr| is_named(attr, "async_trait"));
        let async_trait =
            async_trait.map(|attr| AsyncTrait { is_send: !any_ident(&attr.meta, &|word| word == "Send") });
        let (mut future, answer) = match Future::of(&resolved, async_trait, header.is_local()) {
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
        let setting = args::Setting { has_detour: is_provided || header.has_spy() || options.with.is_some(), is_lazy };
        let Args { list: args, keys, unnamed } = Args::new(&resolved, &setting, findings);
        let key_names: Vec<Ident> = keys.iter().map(|key| key.name.clone()).gather();
        let params = [&resolver.names[..], &key_names, &unnamed].concat();
        let unsized_keys = keys.iter().filter(
            |key| matches!(&key.param, syn::GenericParam::Type(it) if it.bounds.iter().any(types::is_maybe_sized)),
        );
        let maybe_unsized: Vec<Ident> =
            resolver.maybe_unsized.iter().chain(unsized_keys.map(|key| &key.name)).cloned().gather();
        // A future that is not lazy outlives the arguments, so its answer cannot borrow from them.
        let lends_args = future.is_none() || is_lazy;
        let can_lend = |own: &Lifetime| lends_args || resolved.output.iter().all(|ty| may_borrow_self(ty, own));
        let receiver = receiver.filter(|(own, _)| can_lend(own));
        let arg_lifetimes: Vec<Lifetime> =
            args.iter().filter(|_| lends_args).flat_map(|arg| returnable_lifetimes(&arg.ty)).gather();
        let output = Output::new(
            &answer,
            &output::Setting {
                receiver,
                elided,
                arg_lifetimes: &arg_lifetimes,
                params: &params,
                maybe_unsized: &maybe_unsized,
                keys: &key_names,
                unnamed: &unnamed,
                own: (&source.owner, &resolver.mock),
                is_marked_result: options.result.is_some(),
            },
        );

        let name = function.name.unraw();
        Some(Method {
            part,
            stem: options.name.as_ref().map_or(name.to_string(), |name| name.unraw().to_string()),
            field: function.name.clone(),
            title: format!("method '{name}'"),
            advice: Vec::new(),
            event: Event::of(&resolved, &args, &output, &params, &key_names, findings)
                .filter(|_| matches!(mode, Mode::Mocked)),
            bounds: setup_bounds(&resolved, &resolver.names, &key_names, &unnamed),
            closure: Closure::new(&args, &output),
            unnamed_in_output: unnamed.into_iter().filter(|name| mentions(&answer, name)).gather(),
            has_two_sources,
            own_type,
            unsubscribes: None,
            is_indexed: false,
            mode,
            passing,
            args,
            keys,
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
        let leaned_on = || self.keys.iter().filter(|key| args::leans_on_bounds(ty, &key.name));
        let is_needed =
            |key: &Key| mentions(ty, &key.name) || leaned_on().any(|other| mentions(&other.param, &key.name));
        (0..self.keys.len()).filter(|at| is_needed(&self.keys[*at])).gather()
    }

    /// The keys that a value set-up depends on.
    pub fn value_keys(&self) -> Vec<usize> {
        self.keys_in(if let Kind::LendMut(owned) = &self.output.kind { owned } else { &self.output.stored })
    }

    /// What any implementation needs of the mock's parameters, though the trait does not say so.
    pub(super) fn implied_bounds(&self, resolver: &Resolver) -> Vec<WherePredicate> {
        let mut bounds = self.needs_send(resolver);
        // An iterator that is more than an iterator is a list of its items.
        if let (Kind::List { item, .. }, Some(written)) =
            (&self.output.kind, types::inside(&self.output.written, &["IntoIter"]))
            && any_ident(written, &|name| resolver.names.contains(name))
            && !lifetimes::has_any(written)
            && self.keys_in(item).is_empty()
        {
            bounds.push(predicate(item.clone(), self.output.item_bounds.iter().cloned()));
        }
        bounds
    }

    /// The bounds that let a `Send` future hold the arguments.
    fn needs_send(&self, resolver: &Resolver) -> Vec<WherePredicate> {
        if !self.future.as_ref().is_some_and(|future| future.is_lazy && future.promises_send) {
            return Vec::new();
        }
        let mut bounds = Vec::new();
        for arg in self.args.iter().filter(|arg| matches!(arg.view, args::View::Same)) {
            let is_shared = matches!(peel(&arg.ty), Type::Reference(it) if it.mutability.is_none());
            let (send, sync): (TypeParamBound, TypeParamBound) = (parse_quote!(__m::Send), parse_quote!(__m::Sync));
            let mut params = resolver.names.iter().filter(|name| mentions(&arg.target, name)).peekable();
            if params.peek().is_some() && !lifetimes::has_any(&arg.target) && self.keys_in(&arg.target).is_empty() {
                bounds.push(predicate(lifetimes::to_static(&arg.target), [if is_shared { sync } else { send }]));
            } else {
                let types = params.filter(|name| types::any_type(&arg.target, &|ty| types::as_ident(ty) == Some(name)));
                types
                    .map(|name| predicate(types::named(name.clone()), [send.clone(), sync.clone()]))
                    .add_to(&mut bounds);
            }
        }
        bounds
    }
}

/// What an elided lifetime in the return type stands for where there is no `&self`.
fn name_sole_lifetime(function: &mut Function) -> Option<Lifetime> {
    let mut found: Vec<Lifetime> = function.params.iter().flat_map(|param| lifetimes::all(&param.ty)).gather();
    found.dedup_by(|a, b| a == b && a.ident != "_");
    match &found[..] {
        [sole] if sole.ident != "_" => Some(sole.clone()),
        [_] => {
            let name = lifetime("'_arg");
            for param in &mut function.params {
                lifetimes::each(&mut param.ty, &mut |it, _| *it = name.clone());
            }
            Some(name)
        }
        // The one lifetime may be hidden in an argument's type.
        [] if !function.params.is_empty() => Some(lifetime("'_arg")),
        _ => None,
    }
}

/// The named lifetimes of an argument, but not those in a projection, which pin nothing down.
fn returnable_lifetimes(ty: &Type) -> Vec<Lifetime> {
    let mut ty = ty.clone();
    let mut drop_projection = |ty: &mut Type| {
        if matches!(ty, Type::Path(path) if path.qself.is_some()) {
            *ty = types::unit();
        }
    };
    types::EachType(&mut drop_projection).visit_type_mut(&mut ty);
    lifetimes::all(&ty).into_iter().filter(|it| it.ident != "_").gather()
}

/// The predicates on the mock's parameters and on types made of keys. Those on a key itself are
/// part of its declaration.
fn setup_bounds(function: &Function, params: &[Ident], keys: &[Ident], unnamed: &[Ident]) -> Vec<WherePredicate> {
    let is_wanted = |predicate: &&WherePredicate| {
        let WherePredicate::Type(it) = predicate else { return false };
        let is_declared = types::as_ident(&it.bounded_ty).is_some_and(|name| keys.contains(name));
        let is_generic = any_ident(&it.bounded_ty, &|name| params.contains(name) || keys.contains(name));
        let has_traits = types::traits(&it.bounds).any(|(_, last)| last.ident != "Sized")
            || types::as_ident(&it.bounded_ty).is_some();
        is_generic && has_traits && !is_declared && !any_ident(it, &|name| unnamed.contains(name))
    };
    let mut bounds: Vec<WherePredicate> = types::predicates(&function.generics).filter(is_wanted).cloned().gather();
    for bound in &mut bounds {
        lifetimes::make_static(|free| free.visit_where_predicate_mut(bound));
    }
    bounds
}

impl Closure {
    fn new(args: &[Arg], output: &Output) -> Self {
        let mut closure = Closure {
            lifetimes: Vec::new(),
            inputs: args.iter().map(|arg| arg.ty.clone()).gather(),
            targets: args.iter().map(|arg| arg.target.clone()).gather(),
            output: output.closure.clone(),
        };
        // A name that is used once, and not inside a callback's signature, can be elided.
        let mut uses: Vec<Lifetime> = Vec::new();
        for ty in closure.inputs.iter_mut().chain(&mut closure.output) {
            lifetimes::each(ty, &mut |it, in_function| uses.extend(vec![it.clone(); 1 + usize::from(in_function)]));
        }
        let mut rename = |it: &mut Lifetime, _| {
            let is_needed = it.ident != "_" && uses.iter().filter(|other| *other == it).count() > 1;
            *it = lifetime(&if is_needed { format!("'_{}", it.ident.unraw()) } else { "'_".to_owned() });
            if is_needed && !closure.lifetimes.contains(it) {
                closure.lifetimes.push(it.clone());
            }
        };
        if !uses.is_empty() {
            for ty in closure.inputs.iter_mut().chain(&mut closure.targets).chain(&mut closure.output) {
                lifetimes::each(ty, &mut rename);
            }
        }
        closure
    }
}

/// Gives the later of two members with the same name its trait's name as a prefix.
pub fn settle_names(methods: &mut [Method], parts: &[Part], findings: &mut Findings) {
    let (mut stems, mut fields) = (Vec::<String>::new(), Vec::<String>::new());
    for at in 0..methods.len() {
        if let Some(earlier) = stems.iter().position(|stem| *stem == methods[at].stem) {
            let given = [at, earlier].into_iter().find_map(|index| methods[index].function.options.name.as_ref());
            if let Some(name) = given.filter(|_| methods[earlier].part == methods[at].part) {
                findings.error(name, format!("another member's set-ups start with `{name}` too: choose another name"));
            }
            let method = &mut methods[at];
            while stems.contains(&method.stem) {
                method.stem = format!("{}_{}", snake_case(&parts[method.part].owner), method.stem);
            }
        }
        let method = &mut methods[at];
        let mut field = method.field.unraw().to_string();
        if fields.contains(&field) {
            field.clone_from(&method.stem);
            while fields.contains(&field) {
                field.push('_');
            }
            method.field = Ident::new_raw(&field, method.field.span());
        }
        fields.push(field);
        stems.push(method.stem.clone());
    }
}
