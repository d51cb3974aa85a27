//! Finds properties and indexers: getters, and the setters whose types appear to match them.
//!
//! Only the compiler knows whether the types really match, so the generated code checks that with a
//! probe.

use syn::Type;
use syn::ext::IdentExt;

use super::arg::Arg;
use super::arg::ArgView;
use super::method::Method;
use super::output::ReturnKind;
use super::signature::SelfKind;
use crate::known::KnownName;
use crate::parse::Diagnostics;
use crate::text::text;
use crate::types::lifetimes::{self, to_static};
use crate::types::{self, argument_of, is_similar, shared_referent};

/// A property or an indexer. `getter` and `setter` hold method indices.
#[derive(Debug)]
pub struct Accessors {
    pub stem: String,
    pub getter: usize,
    /// The setter, and how each of its arguments is converted for storing.
    pub setter: Option<(usize, Vec<SetterConversion>)>,
    /// Present for an indexer.
    pub indexer: Option<Indexer>,
}

#[derive(Debug)]
pub struct Indexer {
    pub key: Type,
    /// The borrowed form of the key, which the getter looks up.
    pub lookup: Type,
    /// Whether the key is `<K as ToOwned>::Owned`, for a type parameter `K: ?Sized`.
    pub is_owned_param: bool,
    pub value: Type,
    /// How a stored value becomes the getter's return value.
    pub wrap: ValueWrap,
}

#[derive(Debug)]
pub struct SetterConversion {
    /// Whether the argument is a reference, whose target is cloned.
    pub is_copied: bool,
    pub wrap: ValueWrap,
}

#[derive(Clone, Debug)]
pub enum ValueWrap {
    Same,
    Some,
    /// For `Option<&T>`, with this `T`.
    SomeLeaked(Box<Type>),
}

fn is_static_and_sized(ty: &Type) -> bool {
    !lifetimes::has_any(ty) && types::as_object(ty).is_none()
}

/// How a setter's argument converts to the getter's value type, if it appears to. If the getter
/// returns a reference, the setter may also take a `Box` or an `Arc`.
fn setter_conversion(
    arg: &Arg,
    getter_value: &Type,
    is_reference: bool,
) -> Option<SetterConversion> {
    let is_copied = lifetimes::has_any(&arg.ty)
        || (shared_referent(&arg.ty).is_some() && !is_similar(&arg.ty, getter_value));
    let given = if is_copied {
        shared_referent(&arg.ty).filter(|target| is_static_and_sized(target))?
    } else {
        &arg.ty
    };
    let is_pointer = is_reference
        && !is_copied
        && argument_of(given, &[KnownName::Box, KnownName::Arc])
            .is_some_and(|it| is_similar(it, getter_value));
    let fits = !matches!(arg.view, ArgView::Placeholder)
        && (is_similar(given, getter_value) || is_pointer);
    fits.then_some(SetterConversion {
        is_copied,
        wrap: ValueWrap::Same,
    })
}

fn can_be_accessor(method: &Method) -> bool {
    method.is_mocked()
        && method.generics.dispatch_params.is_empty()
        && matches!(
            method.self_info.kind,
            SelfKind::Shared | SelfKind::Exclusive
        )
}

/// The type that a getter returns or returns a reference to, and whether it is a reference.
fn getter_value(getter: &Method) -> Option<(&Type, bool)> {
    let answer = &getter.output.declared;
    match getter.output.kind {
        _ if !can_be_accessor(getter) => None,
        ReturnKind::Ref(_) => Some((types::referent(answer), true)),
        ReturnKind::Value => Some((answer, false)),
        _ => None,
    }
}

fn is_setter(method: &Method, arity: usize) -> bool {
    let returned = &method.output.declared;
    let is_result = types::is_result(returned) || method.function.options.result.is_some();
    let is_result_of_unit = is_result && types::first_argument(returned).is_none_or(types::is_unit);
    can_be_accessor(method)
        && method.args.len() == arity
        && (method.is_unit() || (is_result_of_unit && method.output.has_values()))
}

impl Indexer {
    fn new(
        getter: &Method,
        key: &Arg,
        value: &Type,
        is_borrowed: bool,
        wrap: &ValueWrap,
    ) -> Option<Self> {
        let is_visible = matches!(
            key.view,
            ArgView::Same | ArgView::Borrowed { .. } | ArgView::Into { early: true }
        );
        if !is_visible || !is_static_and_sized(&key.target) {
            return None;
        }
        let lookup = key.target.clone();
        let is_maybe_unsized = |ty: &Type| {
            types::as_ident(ty)
                .is_some_and(|name| getter.generics.scope.maybe_unsized.contains(name))
        };
        let is_owned_param = is_maybe_unsized(&lookup);
        let key = if is_owned_param {
            syn::parse_quote!(<#lookup as __m::ToOwned>::Owned)
        } else {
            types::owned(&lookup)
        };
        let value = match to_static(value) {
            value if is_borrowed && is_maybe_unsized(&value) => types::runtime("Box", Some(value)),
            value if is_borrowed => types::owned(&value),
            value => value,
        };
        Some(Indexer {
            key,
            lookup,
            is_owned_param,
            value,
            wrap: wrap.clone(),
        })
    }
}

impl Accessors {
    /// Combines a getter with an optional setter, if their types appear to match.
    fn new(methods: &[Method], getter: usize, setter: Option<usize>, stem: &str) -> Option<Self> {
        let (getter_value, is_reference) = getter_value(&methods[getter])?;
        let keys = &methods[getter].args;
        if keys.len() > 1
            || setter.is_some_and(|setter| !is_setter(&methods[setter], keys.len() + 1))
        {
            return None;
        }
        // An indexer that returns an `Option` keeps what is inside it.
        let optional = if is_reference || keys.is_empty() {
            None
        } else {
            argument_of(getter_value, &[KnownName::Option])
        };
        let (value, wrap) = match optional.map(|inner| (inner, shared_referent(inner))) {
            Some((_, Some(target))) => (target, ValueWrap::SomeLeaked(Box::new(to_static(target)))),
            Some((inner, None)) => (inner, ValueWrap::Some),
            None => (getter_value, ValueWrap::Same),
        };
        let is_borrowed = is_reference || matches!(wrap, ValueWrap::SomeLeaked(_));
        let indexer = match keys.first() {
            Some(key) => Some(Indexer::new(
                &methods[getter],
                key,
                value,
                is_borrowed,
                &wrap,
            )?),
            None => None,
        };
        let Some(setter) = setter else {
            return Some(Accessors {
                stem: stem.to_owned(),
                getter,
                setter: None,
                indexer,
            });
        };
        let setter_args = &methods[setter].args;
        let mut conversions = Vec::new();
        if let Some(indexer) = &indexer {
            conversions.push(setter_conversion(
                setter_args.first()?,
                &indexer.lookup,
                false,
            )?);
        }
        let inner = setter_conversion(setter_args.last()?, value, is_borrowed)
            .map(|conversion| SetterConversion { wrap, ..conversion });
        conversions.push(
            inner.or_else(|| setter_conversion(setter_args.last()?, getter_value, is_reference))?,
        );
        Some(Accessors {
            stem: stem.to_owned(),
            getter,
            setter: Some((setter, conversions)),
            indexer,
        })
    }

    /// Whether messages call it a property or an indexer. A getter without a setter is just called
    /// a method.
    pub fn is_pair_or_indexer(&self) -> bool {
        self.setter.is_some() || self.indexer.is_some()
    }

    pub fn has_setter(&self, method: usize) -> bool {
        matches!(self.setter, Some((at, _)) if at == method)
    }
}

/// Finds the properties and indexers, and sets the titles of their methods.
pub fn find_accessors(methods: &mut [Method], diagnostics: &mut Diagnostics) -> Vec<Accessors> {
    let names: Vec<String> = methods
        .iter()
        .map(|method| method.function.name().unraw().to_string())
        .collect();
    let may_set =
        |at: &usize| names[*at].starts_with("set") || methods[*at].function.options.sets.is_some();
    let mut setters: Vec<usize> = (0..methods.len()).filter(may_set).collect();
    // If both `x` and `get_x` exist, `set_x` belongs to `x`.
    let (prefixed, bare): (Vec<usize>, Vec<usize>) =
        (0..methods.len()).partition(|at| names[*at].starts_with("get_"));
    let mut all_accessors = Vec::new();
    for getter in [bare, prefixed].concat() {
        let accessors = accessors_of_getter(methods, &names, getter, &setters);
        let is_indexer = accessors.as_ref().is_some_and(|it| it.indexer.is_some());
        if let (Some(mark), false) = (&methods[getter].function.options.indexer, is_indexer) {
            let message = "an indexer looks like `fn item(&self, key: K) -> V`: remove \
                `indexer`, or move it to such a method";
            diagnostics.error(mark, message);
        }
        if let Some(accessors) = accessors {
            setters.retain(|setter| !accessors.has_setter(*setter));
            all_accessors.push(accessors);
        }
    }
    for unpaired in setters {
        report_unpaired(&methods[unpaired], methods, diagnostics);
    }
    for accessors in all_accessors
        .iter()
        .filter(|accessors| accessors.is_pair_or_indexer())
    {
        set_titles(accessors, methods);
    }
    all_accessors
}

/// Pairs the method at index `getter` with the first of `setters` that fits it. `names` are the
/// names of all the methods.
fn accessors_of_getter(
    methods: &[Method],
    names: &[String],
    getter: usize,
    setters: &[usize],
) -> Option<Accessors> {
    let method = &methods[getter];
    let stem = accessor_stem(method, methods);
    let usual_setter_name = match &names[getter][..] {
        "get" => "set".to_owned(),
        name => format!("set_{}", name.strip_prefix("get_").unwrap_or(name)),
    };
    for &setter in setters {
        let is_its_setter = match &methods[setter].function.options.sets {
            Some(name) => name == method.function.name(),
            None => {
                names[setter] == usual_setter_name && !method.is_plain && !methods[setter].is_plain
            }
        };
        if is_its_setter {
            if let Some(pair) = Accessors::new(methods, getter, Some(setter), stem) {
                return Some(pair);
            }
        }
    }
    let needs_no_setter = if method.args.is_empty() {
        method.self_info.kind == SelfKind::Shared
    } else {
        method.function.options.indexer.is_some()
    };
    if needs_no_setter {
        Accessors::new(methods, getter, None, stem)
    } else {
        None
    }
}

/// `size` for `get_size`, unless another method has that stem or it would be no identifier.
fn accessor_stem<'a>(getter: &'a Method, methods: &[Method]) -> &'a str {
    let stem = &getter.names.stem;
    match stem.strip_prefix("get_") {
        Some(short)
            if !short.starts_with(char::is_numeric)
                && methods.iter().all(|it| it.names.stem != short) =>
        {
            short
        }
        _ => stem,
    }
}

fn report_unpaired(setter: &Method, methods: &[Method], diagnostics: &mut Diagnostics) {
    let Some(name) = &setter.function.options.sets else {
        return;
    };
    let message = if methods.iter().any(|other| other.function.name() == name) {
        format!(
            "this method does not fit `{name}`: it has to take that getter's arguments, then its \
             value, \
             and return `()` or `Result<(), _>`"
        )
    } else {
        format!("there is no method `{name}`: name the getter that this method sets")
    };
    diagnostics.error(name, message);
}

fn set_titles(accessors: &Accessors, methods: &mut [Method]) {
    let getter = &mut methods[accessors.getter];
    getter.roles.is_indexed = accessors.indexer.is_some();
    getter.names.title = match getter.function.params().next() {
        Some(key) => format!("indexer for '{}'", text(&key.ty)),
        None => format!("property '{}'", accessors.stem),
    };
    if let Some((setter, _)) = accessors.setter {
        methods[setter].names.title = methods[accessors.getter].names.title.clone();
    }
}
