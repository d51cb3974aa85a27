//! Properties and indexers: getters, and the setters that fit them.

use syn::ext::IdentExt;
use syn::{GenericArgument, Type};

use super::args::Arg;
use super::lifetimes;
use super::method::Method;
use super::output::Kind;
use super::signature::Passing;
use super::view::View;
use crate::gather::Gather;
use crate::parse::Findings;
use crate::tokens::{join, text};
use crate::types::{self, inside, peel};

pub struct Store {
    pub stem: String,
    pub getter: usize,
    /// The setter, and how each of its arguments becomes what is stored.
    pub setter: Option<(usize, Vec<Conversion>)>,
    /// Present for an indexer.
    pub table: Option<Table>,
}

pub struct Table {
    pub key: Type,
    /// What the getter looks a key up by.
    pub lookup: Type,
    pub value: Type,
    /// How a value becomes the getter's answer.
    pub wrap: Wrap,
}

pub struct Conversion {
    /// What the argument refers to and its owned type, if it is a reference.
    pub to_owned: Option<(Type, Type)>,
    pub wrap: Wrap,
}

#[derive(Clone)]
pub enum Wrap {
    Same,
    Some,
    /// For `Option<&T>`, with this `T`.
    SomeLeaked(Box<Type>),
}

/// The same text for a type and for its owned form, however either is imported.
fn identity(ty: &Type) -> String {
    if let Type::Slice(slice) = peel(ty) {
        return format!("Vec<{}>", identity(&slice.elem));
    }
    let Some(last) = types::last_segment(ty) else { return text(&lifetimes::to_static(ty)) };
    let name = last.ident.to_string();
    let owned = [("str", "String"), ("Path", "PathBuf"), ("OsStr", "OsString"), ("CStr", "CString")];
    let name = owned.iter().find(|(borrowed, _)| *borrowed == name).map_or(&name[..], |(_, owned)| owned);
    let args: Vec<String> = types::arguments(last)
        .iter()
        .map(|arg| if let GenericArgument::Type(ty) = arg { identity(ty) } else { text(arg) })
        .gather();
    if args.is_empty() { name.to_owned() } else { format!("{name}<{}>", join(&args, ", ")) }
}

fn shared_referent(ty: &Type) -> Option<&Type> {
    match peel(ty) {
        Type::Reference(it) if it.mutability.is_none() => Some(&it.elem),
        _ => None,
    }
}

/// The owned type that an argument is kept as, and the conversion to it.
fn kept(arg: &Arg, wanted: &str) -> Option<(Type, Conversion)> {
    let convert = |to_owned| Conversion { to_owned, wrap: Wrap::Same };
    if !lifetimes::has_any(&arg.ty) && (shared_referent(&arg.ty).is_none() || identity(&arg.ty) == wanted) {
        return (!matches!(arg.view, View::Placeholder)).then(|| (lifetimes::to_static(&arg.ty), convert(None)));
    }
    let target = shared_referent(&arg.ty)
        .filter(|target| !lifetimes::has_any(target) && !matches!(peel(target), Type::TraitObject(_)))?;
    let target = lifetimes::to_static(target);
    let owned = types::owned(&target);
    Some((owned.clone(), convert(Some((target, owned)))))
}

/// How the setter's argument becomes the `held` of a getter, if it can. A lent value may be boxed.
fn fit(arg: &Arg, held: &Type, is_lent: bool) -> Option<Conversion> {
    let wanted = identity(held);
    let (owned, conversion) = kept(arg, &wanted)?;
    let given = conversion.to_owned.as_ref().map_or(&owned, |(target, _)| target);
    let is_pointer = is_lent
        && conversion.to_owned.is_none()
        && inside(given, &["Box", "Arc"]).is_some_and(|it| text(it) == text(held));
    (identity(given) == wanted || is_pointer).then_some(conversion)
}

/// What a getter returns, or lends, and whether it lends it.
fn held(getter: &Method) -> Option<(&Type, bool)> {
    let is_lent = matches!(getter.output.kind, Kind::Lend(_));
    let usable = is_lent || matches!(getter.output.kind, Kind::Plain);
    let answer = &getter.output.written;
    (usable && getter.is_mocked() && getter.keys.is_empty() && takes_reference(getter))
        .then(|| (if is_lent { shared_referent(answer).unwrap_or(answer) } else { answer }, is_lent))
}

fn takes_reference(method: &Method) -> bool {
    matches!(method.passing, Passing::Shared | Passing::Exclusive)
}

fn is_setter(method: &Method, arity: usize) -> bool {
    let result = types::last_segment(&method.output.written)
        .filter(|_| types::is_result(&method.output.written) || method.function.options.result.is_some());
    let succeeds_plainly = result.is_some_and(|last| types::first_type_argument(last).is_none_or(types::is_unit));
    method.is_mocked()
        && method.keys.is_empty()
        && takes_reference(method)
        && method.args.len() == arity
        && (method.is_unit() || succeeds_plainly)
}

impl Store {
    /// The store of a getter and perhaps a setter, if their types fit.
    fn new(methods: &[Method], getter: usize, setter: Option<usize>, stem: &str) -> Option<Self> {
        let (held, is_lent) = held(&methods[getter])?;
        let keys = &methods[getter].args;
        if keys.len() > 1 || setter.is_some_and(|setter| !is_setter(&methods[setter], keys.len() + 1)) {
            return None;
        }
        let written = setter.map_or(&[][..], |setter| &methods[setter].args);
        let (mut conversions, mut table) = (Vec::new(), None);
        // An indexer that returns an `Option` keeps what is inside it.
        let optional = inside(held, &["Option"]).filter(|_| !is_lent && !keys.is_empty());
        let (value, wrap) = match optional.map(|inner| (inner, shared_referent(inner))) {
            Some((_, Some(target))) => (target, Wrap::SomeLeaked(Box::new(lifetimes::to_static(target)))),
            Some((inner, None)) => (inner, Wrap::Some),
            None => (held, Wrap::Same),
        };
        let is_borrowed = is_lent || matches!(wrap, Wrap::SomeLeaked(_));
        if let [key] = &keys[..] {
            let is_visible = matches!(key.view, View::Same | View::Borrowed(..) | View::Into { early: true });
            let lookup = Some(&key.target)
                .filter(|it| is_visible && !lifetimes::has_any(it) && !matches!(peel(it), Type::TraitObject(_)))?;
            let lookup = lifetimes::to_static(lookup);
            if let Some(key) = written.first() {
                conversions.push(fit(key, &lookup, false)?);
            }
            let stored = lifetimes::to_static(value);
            let value = if is_borrowed { types::owned(&stored) } else { stored };
            table = Some(Table { key: types::owned(&lookup), lookup, value, wrap: wrap.clone() });
        }
        if let Some(arg) = written.last() {
            let inner = fit(arg, value, is_borrowed).map(|conversion| Conversion { wrap, ..conversion });
            conversions.push(inner.or_else(|| fit(arg, held, is_lent))?);
        }
        Some(Store { stem: stem.to_owned(), getter, setter: setter.map(|setter| (setter, conversions)), table })
    }
}

fn is_paired(stores: &[Store], setter: usize) -> bool {
    stores.iter().any(|store| matches!(store.setter, Some((at, _)) if at == setter))
}

/// Finds the properties and indexers, and gives the halves of each pair their title.
pub fn find(methods: &mut [Method], findings: &mut Findings) -> Vec<Store> {
    let names: Vec<String> = methods.iter().map(|method| method.function.name.unraw().to_string()).gather();
    let (mut setters, mut plain, mut prefixed) = (Vec::new(), Vec::new(), Vec::new());
    for (at, name) in names.iter().enumerate() {
        if name.starts_with("set") || methods[at].function.options.sets.is_some() {
            setters.push(at);
        }
        if name.starts_with("get_") { &mut prefixed } else { &mut plain }.push(at);
    }
    let mut stores: Vec<Store> = Vec::new();
    // `x` is given its setter before `get_x` is.
    plain.append(&mut prefixed);
    for getter in plain {
        let method = &methods[getter];
        let short = method
            .stem
            .strip_prefix("get_")
            .filter(|short| !methods.iter().any(|it| it.stem == *short) && !short.starts_with(char::is_numeric));
        let stem = short.unwrap_or(&method.stem);
        let conventional = match &names[getter][..] {
            "get" => "set".to_owned(),
            name => format!("set_{}", name.strip_prefix("get_").unwrap_or(name)),
        };
        let sets_it = |at: usize| match &methods[at].function.options.sets {
            Some(name) => *name == method.function.name,
            None => names[at] == conventional,
        };
        let paired = setters.iter().find_map(|&at| {
            if sets_it(at) && !is_paired(&stores, at) { Store::new(methods, getter, Some(at), stem) } else { None }
        });
        let stands_alone = if method.args.is_empty() {
            method.passing == Passing::Shared
        } else {
            method.function.options.indexer.is_some()
        };
        let store = paired.or_else(|| stands_alone.then(|| Store::new(methods, getter, None, stem)).flatten());
        if let Some(mark) =
            method.function.options.indexer.as_ref().filter(|_| store.as_ref().is_none_or(|it| it.table.is_none()))
        {
            findings.error(
                mark,
                "an indexer looks like `fn item(&self, key: K) -> V`: remove `indexer`, or move it to such a method",
            );
        }
        if let Some(store) = store {
            stores.push(store);
        }
    }
    for (at, method) in methods.iter().enumerate() {
        let Some(name) = &method.function.options.sets else { continue };
        if !methods.iter().any(|other| other.function.name == *name) {
            findings.error(name, format!("there is no method `{name}`: name the getter that this method sets"));
        } else if !is_paired(&stores, at) {
            let message = format!(
                "this method does not fit `{name}`: it has to take that getter's arguments, then its value, \
                 and return `()` or `Result<(), _>`"
            );
            findings.error(name, message);
        }
    }
    for store in &stores {
        if store.setter.is_none() && store.table.is_none() {
            continue;
        }
        let getter = &mut methods[store.getter];
        getter.is_indexed = store.table.is_some();
        let title = match getter.function.params.first() {
            Some(key) => format!("indexer for '{}'", text(&key.ty)),
            None => format!("property '{}'", store.stem),
        };
        if let Some((setter, _)) = store.setter {
            methods[setter].title = title.clone();
        }
        methods[store.getter].title = title;
    }
    stores
}
