//! Properties and indexers: getters, and the setters that seem to fit them.
//!
//! Whether they do fit only the compiler knows, and the generated code asks it.

use syn::Type;
use syn::ext::IdentExt;

use super::args::Arg;
use super::method::Method;
use super::output::Kind;
use super::signature::Passing;
use super::view::View;
use crate::known::Known;
use crate::parse::Findings;
use crate::text::text;
use crate::types::lifetimes::{self, to_static};
use crate::types::{self, inside, look_alike, shared_referent};

pub struct Store {
    pub stem: String,
    pub getter: usize,
    /// The setter, and how each of its arguments becomes what is stored.
    pub setter: Option<(usize, Vec<Fitting>)>,
    /// Present for an indexer.
    pub table: Option<Table>,
}

pub struct Table {
    pub key: Type,
    /// What the getter looks a key up by.
    pub lookup: Type,
    /// Whether the key is the `ToOwned` of a parameter that may be unsized.
    pub is_owned_param: bool,
    pub value: Type,
    /// How a value becomes the getter's answer.
    pub wrap: Wrap,
}

pub struct Fitting {
    /// Whether the argument is a reference, of whose target a copy is kept.
    pub is_copied: bool,
    pub wrap: Wrap,
}

#[derive(Clone)]
pub enum Wrap {
    Same,
    Some,
    /// For `Option<&T>`, with this `T`.
    SomeLeaked(Box<Type>),
}

fn is_lasting(ty: &Type) -> bool {
    !lifetimes::has_any(ty) && types::as_object(ty).is_none()
}

/// How the setter's argument becomes the `held` of a getter, if it can. A lent value may be boxed.
fn fit(arg: &Arg, held: &Type, is_lent: bool) -> Option<Fitting> {
    let is_copied = lifetimes::has_any(&arg.ty) || (shared_referent(&arg.ty).is_some() && !look_alike(&arg.ty, held));
    let given = if is_copied { shared_referent(&arg.ty).filter(|target| is_lasting(target))? } else { &arg.ty };
    let is_pointer =
        is_lent && !is_copied && inside(given, &[Known::Box, Known::Arc]).is_some_and(|it| look_alike(it, held));
    let fits = !matches!(arg.view, View::Placeholder) && (look_alike(given, held) || is_pointer);
    fits.then_some(Fitting { is_copied, wrap: Wrap::Same })
}

fn is_ordinary(method: &Method) -> bool {
    method.is_mocked() && method.keys.is_empty() && matches!(method.passing, Passing::Shared | Passing::Exclusive)
}

/// What a getter returns, or lends, and whether it lends it.
fn held(getter: &Method) -> Option<(&Type, bool)> {
    let answer = &getter.output.written;
    match getter.output.kind {
        _ if !is_ordinary(getter) => None,
        Kind::Lend(_) => Some((types::referent(answer), true)),
        Kind::Plain => Some((answer, false)),
        _ => None,
    }
}

fn is_setter(method: &Method, arity: usize) -> bool {
    let returned = &method.output.written;
    let is_result = types::is_result(returned) || method.function.options.result.is_some();
    let succeeds_plainly = is_result && types::first_argument(returned).is_none_or(types::is_unit);
    is_ordinary(method)
        && method.args.len() == arity
        && (method.is_unit() || (succeeds_plainly && method.output.has_values()))
}

impl Table {
    fn new(getter: &Method, key: &Arg, value: &Type, is_borrowed: bool, wrap: &Wrap) -> Option<Self> {
        let is_visible = matches!(key.view, View::Same | View::Borrowed { .. } | View::Into { early: true });
        let lookup = (is_visible && is_lasting(&key.target)).then(|| key.target.clone())?;
        let is_maybe_unsized =
            |ty: &Type| types::as_ident(ty).is_some_and(|name| getter.scope.maybe_unsized.contains(name));
        let is_owned_param = is_maybe_unsized(&lookup);
        let key =
            if is_owned_param { syn::parse_quote!(<#lookup as __m::ToOwned>::Owned) } else { types::owned(&lookup) };
        let value = match to_static(value) {
            value if is_borrowed && is_maybe_unsized(&value) => types::runtime("Box", Some(value)),
            value if is_borrowed => types::owned(&value),
            value => value,
        };
        Some(Table { key, lookup, is_owned_param, value, wrap: wrap.clone() })
    }
}

impl Store {
    /// The store of a getter and perhaps a setter, if their types seem to fit.
    fn new(methods: &[Method], getter: usize, setter: Option<usize>, stem: &str) -> Option<Self> {
        let (held, is_lent) = held(&methods[getter])?;
        let keys = &methods[getter].args;
        if keys.len() > 1 || setter.is_some_and(|setter| !is_setter(&methods[setter], keys.len() + 1)) {
            return None;
        }
        // An indexer that returns an `Option` keeps what is inside it.
        let optional = inside(held, &[Known::Option]).filter(|_| !is_lent && !keys.is_empty());
        let (value, wrap) = match optional.map(|inner| (inner, shared_referent(inner))) {
            Some((_, Some(target))) => (target, Wrap::SomeLeaked(Box::new(to_static(target)))),
            Some((inner, None)) => (inner, Wrap::Some),
            None => (held, Wrap::Same),
        };
        let is_borrowed = is_lent || matches!(wrap, Wrap::SomeLeaked(_));
        let table = match keys.first() {
            Some(key) => Some(Table::new(&methods[getter], key, value, is_borrowed, &wrap)?),
            None => None,
        };
        let Some(setter) = setter else { return Some(Store { stem: stem.to_owned(), getter, setter: None, table }) };
        let written = &methods[setter].args;
        let mut fittings = Vec::new();
        if let Some(table) = &table {
            fittings.push(fit(written.first()?, &table.lookup, false)?);
        }
        let inner = fit(written.last()?, value, is_borrowed).map(|fitting| Fitting { wrap, ..fitting });
        fittings.push(inner.or_else(|| fit(written.last()?, held, is_lent))?);
        Some(Store { stem: stem.to_owned(), getter, setter: Some((setter, fittings)), table })
    }

    /// Whether it is more than a lone getter, which is as much a method as a property.
    pub fn has_title(&self) -> bool {
        self.setter.is_some() || self.table.is_some()
    }

    pub fn has_setter(&self, method: usize) -> bool {
        matches!(self.setter, Some((at, _)) if at == method)
    }
}

/// Finds the properties and indexers, and gives the halves of each pair their title.
pub fn find_stores(methods: &mut [Method], findings: &mut Findings) -> Vec<Store> {
    let names: Vec<String> = methods.iter().map(|method| method.function.name().unraw().to_string()).collect();
    let may_set = |at: &usize| names[*at].starts_with("set") || methods[*at].function.options.sets.is_some();
    let mut setters: Vec<usize> = (0..methods.len()).filter(may_set).collect();
    // `x` is given its setter before `get_x` is.
    let (prefixed, bare): (Vec<usize>, Vec<usize>) = (0..methods.len()).partition(|at| names[*at].starts_with("get_"));
    let mut stores = Vec::new();
    for getter in [bare, prefixed].concat() {
        let method = &methods[getter];
        let is_free = |short: &&str| !short.starts_with(char::is_numeric) && methods.iter().all(|it| it.stem != *short);
        let stem = method.stem.strip_prefix("get_").filter(is_free).unwrap_or(&method.stem);
        let conventional = match &names[getter][..] {
            "get" => "set".to_owned(),
            name => format!("set_{}", name.strip_prefix("get_").unwrap_or(name)),
        };
        let sets_it = |at: &&usize| match &methods[**at].function.options.sets {
            Some(name) => name == method.function.name(),
            None => names[**at] == conventional && !method.is_plain && !methods[**at].is_plain,
        };
        let indexer = &method.function.options.indexer;
        let stands_alone = if method.args.is_empty() { method.passing == Passing::Shared } else { indexer.is_some() };
        let mut candidates = setters.iter().filter(sets_it).map(|at| Some(*at)).chain(stands_alone.then_some(None));
        let store = candidates.find_map(|setter| Store::new(methods, getter, setter, stem));
        if let Some(mark) = indexer.as_ref().filter(|_| store.as_ref().is_none_or(|it| it.table.is_none())) {
            let message =
                "an indexer looks like `fn item(&self, key: K) -> V`: remove `indexer`, or move it to such a method";
            findings.error(mark, message);
        }
        setters.retain(|at| !store.as_ref().is_some_and(|store| store.has_setter(*at)));
        stores.extend(store);
    }
    for unpaired in setters {
        report_unpaired(&methods[unpaired], methods, findings);
    }
    for store in stores.iter().filter(|store| store.has_title()) {
        entitle(store, methods);
    }
    stores
}

fn report_unpaired(setter: &Method, methods: &[Method], findings: &mut Findings) {
    let Some(name) = &setter.function.options.sets else { return };
    let message = if methods.iter().any(|other| other.function.name() == name) {
        format!(
            "this method does not fit `{name}`: it has to take that getter's arguments, then its value, \
             and return `()` or `Result<(), _>`"
        )
    } else {
        format!("there is no method `{name}`: name the getter that this method sets")
    };
    findings.error(name, message);
}

fn entitle(store: &Store, methods: &mut [Method]) {
    let getter = &mut methods[store.getter];
    getter.is_indexed = store.table.is_some();
    getter.title = match getter.function.params().next() {
        Some(key) => format!("indexer for '{}'", text(&key.ty)),
        None => format!("property '{}'", store.stem),
    };
    if let Some((setter, _)) = store.setter {
        methods[setter].title = methods[store.getter].title.clone();
    }
}
