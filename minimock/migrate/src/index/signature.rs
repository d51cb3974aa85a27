//! What the rewrite of an expectation needs to know about its method.

use syn::{
    FnArg, GenericArgument, PathArguments, ReceiverKind, ReturnType, Type, TypeParamBound,
    WherePredicate,
};

use super::Conditions;
use super::declaration::{Declaration, Method};
use crate::source::syntax::{last_name, name_of, position_of_attribute, type_arguments, type_name};
use crate::source::{Source, bytes_of};

pub struct Signature {
    pub name: String,
    pub conditions: Conditions,
    pub receiver: Receiver,
    pub params: Vec<Param>,
    pub output: Output,
    /// Whether it has expectations for each type argument.
    pub is_generic: bool,
    pub is_inherent: bool,
    /// The options with which minimock gives its closures the types that mockall gave them.
    pub options: Vec<String>,
    /// The ends of the bounds that need `+ 'static`. mockall requires that bound, but it may be
    /// implied by another, and minimock sets a method up for each type only where it is written.
    pub implied_static: Vec<usize>,
    /// Why its expectations cannot be rewritten.
    pub obstacle: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Receiver {
    None,
    Mutable,
    Other,
}

impl Receiver {
    pub(super) fn of(sig: &syn::Signature, source: &Source<'_>) -> Self {
        match sig.receiver().map(|receiver| &receiver.kind) {
            None => Receiver::None,
            Some(ReceiverKind::Reference(_, _, Some(_))) => Receiver::Mutable,
            Some(ReceiverKind::Typed(_, ty)) if source.mentions(&bytes_of(ty), "mut") => {
                Receiver::Mutable
            }
            Some(_) => Receiver::Other,
        }
    }
}

pub struct Param {
    pub name: String,
    /// Whether its type has parameters that a test cannot name.
    pub is_abstract: bool,
    /// Its type as a closure's parameter can be annotated with it.
    pub text: String,
    pub kind: ParamKind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ParamKind {
    Sized,
    /// `&str` or a slice.
    Slice,
    Path,
    /// A generic closure, which minimock's predicates cannot call.
    Callback,
    /// A generic argument under `#[concretize]`. If mockall's closures had to call this method on
    /// it, minimock's get the result of that call.
    Concretized(Option<&'static str>),
}

#[derive(PartialEq)]
pub struct Output {
    /// For an async method, this and the other fields describe the future's output.
    pub text: String,
    pub kind: OutputKind,
    /// The last name in its path, followed by those of its first type argument at each depth.
    pub names: Vec<String>,
    /// Whether minimock cannot tell from the type that a value can be cloned or sent to another
    /// thread.
    pub is_abstract: bool,
    /// If mockall's closures return a boxed future, whether it is `Send`.
    pub boxed_future: Option<bool>,
}

#[derive(PartialEq)]
pub enum OutputKind {
    Unit,
    Value,
    /// A reference to something that the mock owns, and that mockall took as this type.
    Reference(String),
    MutableReference,
}

/// The bounds for which minimock, unless told otherwise, shows closures something other than the
/// argument itself.
const VIEWED_TRAITS: &str = "AsMut AsRef Borrow BufRead Debug Display DoubleEndedIterator \
    ExactSizeIterator \
                             Into IntoIterator Iterator Read Write";

fn is_viewed(name: &str) -> bool {
    VIEWED_TRAITS.split(' ').any(|it| it == name)
}

fn is_callback(bounds: &[String]) -> bool {
    bounds
        .iter()
        .any(|name| ["Fn", "FnMut", "FnOnce"].contains(&&name[..]))
}

fn trait_names<'a>(bounds: impl IntoIterator<Item = &'a TypeParamBound>) -> Vec<String> {
    bounds
        .into_iter()
        .filter_map(|it| {
            if let TypeParamBound::Trait(it) = it {
                Some(last_name(&it.path))
            } else {
                None
            }
        })
        .collect()
}

/// Each type parameter, with its bounds from both places where they can be written.
fn bounded_params(
    generics: &syn::Generics,
) -> impl Iterator<Item = (&syn::TypeParam, Vec<&TypeParamBound>)> {
    let predicates = generics
        .where_clause
        .iter()
        .flat_map(|clause| &clause.predicates);
    let predicates = predicates.filter_map(|it| {
        if let WherePredicate::Type(it) = it {
            Some(it)
        } else {
            None
        }
    });
    generics.type_params().map(move |param| {
        let in_where = predicates
            .clone()
            .filter(|it| param.ident == type_name(&it.bounded_ty))
            .flat_map(|it| &it.bounds);
        (param, param.bounds.iter().chain(in_where).collect())
    })
}

/// Each type parameter, with the names of its traits.
fn type_params(generics: &syn::Generics) -> Vec<(String, Vec<String>)> {
    bounded_params(generics)
        .map(|(param, bounds)| (name_of(&param.ident), trait_names(bounds)))
        .collect()
}

fn implied_static(generics: &syn::Generics) -> Vec<usize> {
    let lacks_static = |bounds: &Vec<&TypeParamBound>| {
        let traits = trait_names(bounds.iter().copied());
        traits.len() == bounds.len()
            && !is_callback(&traits)
            && !traits.iter().any(|name| name == "Any")
    };
    let lists = bounded_params(generics)
        .map(|(_, bounds)| bounds)
        .filter(lacks_static);
    lists
        .filter_map(|bounds| Some(bytes_of(bounds.last()?).end))
        .collect()
}

fn referent(ty: &Type) -> &Type {
    if let Type::Reference(reference) = ty {
        &reference.elem
    } else {
        ty
    }
}

impl Signature {
    pub(super) fn of(
        method: &Method,
        declaration: &Declaration,
        outer: &Conditions,
        source: &Source<'_>,
    ) -> Self {
        let sig = &method.sig;
        let is_concretized = position_of_attribute(&method.attrs, &["concretize"]).is_some();
        let generics = type_params(&sig.generics);
        let inputs = sig.inputs.iter().filter_map(|input| {
            if let FnArg::Typed(it) = input {
                Some((&*it.pat, &*it.ty))
            } else {
                None
            }
        });
        let names: Vec<&String> = declaration
            .type_params
            .iter()
            .chain(generics.iter().map(|(name, _)| name))
            .collect();
        let bounds_of = |ty: &Type| {
            generics
                .iter()
                .find(|(name, _)| *name == type_name(ty))
                .map(|(_, bounds)| &bounds[..])
        };
        let (mut params, mut is_plain, mut is_erased) = (Vec::new(), false, false);
        for (at, (pattern, ty)) in inputs.enumerate() {
            let element = if let Type::Slice(slice) = referent(ty) {
                bounds_of(&slice.elem)
            } else {
                None
            };
            let kind = match (bounds_of(referent(ty)), referent(ty)) {
                (Some(bounds), _) if is_callback(bounds) => ParamKind::Callback,
                (Some(bounds), _) if is_concretized => {
                    is_erased |= !bounds.iter().any(|name| is_viewed(name));
                    let methods = [
                        ("AsRef", "as_ref"),
                        ("AsMut", "as_mut"),
                        ("Borrow", "borrow"),
                    ];
                    ParamKind::Concretized(
                        methods
                            .into_iter()
                            .find(|(name, _)| bounds.iter().any(|it| it == name))
                            .map(|it| it.1),
                    )
                }
                (Some(bounds), _) => {
                    is_plain |= bounds.iter().any(|name| is_viewed(name));
                    ParamKind::Sized
                }
                _ if is_concretized && element.is_some() => {
                    is_erased = true;
                    ParamKind::Concretized(None)
                }
                (_, Type::Slice(_)) => ParamKind::Slice,
                (_, target) if type_name(target) == "str" => ParamKind::Slice,
                (_, target) if type_name(target) == "Path" => ParamKind::Path,
                _ => ParamKind::Sized,
            };
            let name = if let syn::Pat::Ident(it) = pattern {
                it.ident.to_string().trim_start_matches('_').to_owned()
            } else {
                String::new()
            };
            let is_abstract = source
                .words_in(&bytes_of(ty))
                .any(|word| word == "Self" || names.iter().any(|it| *it == word));
            let name = if name.starts_with(char::is_alphabetic)
                && !name.contains('#')
                && syn::parse_str::<syn::Ident>(&name).is_ok()
            {
                name
            } else {
                format!("arg{at}")
            };
            params.push(Param {
                name,
                is_abstract,
                text: without_lifetimes(ty, source),
                kind,
            });
        }
        let output = Output::of(method, is_plain, &names, source);
        let options = [
            is_plain.then(|| "plain".to_owned()),
            is_erased.then(|| "erase".to_owned()),
            stream_option(sig, source),
        ];
        let obstacle = (is_plain && params.iter().any(|param| param.kind == ParamKind::Callback))
            .then_some(
                "under `#[mock(plain)]` this method's closure argument is a type parameter: set it \
             up with `_call::<..>`",
            );
        Signature {
            name: name_of(&sig.ident),
            conditions: outer.and(&method.attrs, source),
            receiver: Receiver::of(sig, source),
            params,
            output,
            is_generic: !is_concretized && generics.iter().any(|(_, bounds)| !is_callback(bounds)),
            is_inherent: method.is_inherent,
            options: options.into_iter().flatten().collect(),
            implied_static: if is_concretized {
                Vec::new()
            } else {
                implied_static(&sig.generics)
            },
            obstacle,
        }
    }

    /// Whether an expectation is rewritten in the same way for both.
    pub fn is_like(&self, other: &Signature) -> bool {
        self.params
            .iter()
            .map(|it| it.kind)
            .eq(other.params.iter().map(|it| it.kind))
            && (self.is_generic, self.output.boxed_future, self.obstacle)
                == (other.is_generic, other.output.boxed_future, other.obstacle)
            && std::mem::discriminant(&self.output.kind)
                == std::mem::discriminant(&other.output.kind)
    }
}

/// The type as text, with `'_` for each lifetime that a test could not name.
fn without_lifetimes(ty: &Type, source: &Source<'_>) -> String {
    let text = source
        .text_of(ty)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    let mut pieces = text.split('\'');
    let start = pieces.next().unwrap_or_default().to_owned();
    let text = pieces.fold(start, |text, piece| {
        let rest = piece.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        if piece.starts_with("static") {
            format!("{text}'{piece}")
        } else {
            format!("{text}'_{rest}")
        }
    });
    text.replace("&'_ ", "&")
}

/// For `-> impl Stream`, mockall's closures return a pinned box, and minimock's would return a
/// plain one.
fn stream_option(sig: &syn::Signature, source: &Source<'_>) -> Option<String> {
    let ReturnType::Type(_, ty) = &sig.output else {
        return None;
    };
    let Type::ImplTrait(opaque) = &**ty else {
        return None;
    };
    let traits = opaque
        .bounds
        .iter()
        .filter(|it| matches!(it, TypeParamBound::Trait(_)))
        .map(|bound| source.text_of(bound));
    let is_stream = trait_names(&opaque.bounds)
        .iter()
        .any(|name| name == "Stream");
    is_stream.then(|| {
        format!(
            "returns = std::pin::Pin<Box<dyn {}>>",
            traits.collect::<Vec<_>>().join(" + ")
        )
    })
}

/// The output of the future that this type is, and whether that future is `Send`.
fn future_output(ty: &Type, is_plain: bool) -> Option<(Option<&Type>, bool)> {
    let bounds = match (ty, &type_name(ty)[..]) {
        (Type::ImplTrait(opaque), _) => &opaque.bounds,
        (_, name @ ("BoxFuture" | "LocalBoxFuture")) if !is_plain => {
            return Some((type_arguments(ty).pop(), name == "BoxFuture"));
        }
        (_, "Pin") => match type_arguments(type_arguments(ty).pop()?).pop()? {
            Type::TraitObject(object) => &object.bounds,
            _ => return None,
        },
        _ => return None,
    };
    let mut paths = bounds.iter().filter_map(|it| {
        if let TypeParamBound::Trait(it) = it {
            it.path.segments.last()
        } else {
            None
        }
    });
    let output = match &paths.find(|last| last.ident == "Future")?.arguments {
        PathArguments::AngleBracketed(list) => list.args.iter().find_map(|arg| {
            if let GenericArgument::AssocType(it) = arg {
                Some(&it.ty)
            } else {
                None
            }
        }),
        _ => None,
    };
    Some((
        output,
        matches!(ty, Type::ImplTrait(_)) || trait_names(bounds).iter().any(|name| name == "Send"),
    ))
}

impl Output {
    fn of(method: &Method, is_plain: bool, type_params: &[&String], source: &Source<'_>) -> Self {
        let written = if let ReturnType::Type(_, ty) = &method.sig.output {
            Some(&**ty)
        } else {
            None
        };
        let (ty, boxed_future) = match written.and_then(|ty| future_output(ty, is_plain)) {
            _ if method.sig.asyncness.is_some() => (written, method.is_desugared.then_some(true)),
            Some((output, is_send)) => (output, Some(is_send)),
            None => (written, None),
        };
        let Some(ty) = ty.filter(|ty| !matches!(ty, Type::Tuple(tuple) if tuple.elems.is_empty()))
        else {
            return Output {
                text: "()".to_owned(),
                kind: OutputKind::Unit,
                names: Vec::new(),
                is_abstract: false,
                boxed_future,
            };
        };
        let kind = match ty {
            Type::Reference(it) if it.lifetime.as_ref().is_some_and(|it| it.ident == "static") => {
                OutputKind::Value
            }
            Type::Reference(it) if it.mutability.is_some() => OutputKind::MutableReference,
            Type::Reference(it) => OutputKind::Reference(owned_type(&it.elem, source)),
            _ => OutputKind::Value,
        };
        let names = std::iter::successors(Some(ty), |ty| type_arguments(ty).first().copied())
            .map(type_name)
            .collect();
        let is_abstract = source.words_in(&bytes_of(ty)).any(|word| {
            word == "dyn" || word == "impl" || type_params.iter().any(|it| *it == word)
        });
        Output {
            text: without_lifetimes(ty, source),
            kind,
            names,
            is_abstract,
            boxed_future,
        }
    }
}

fn owned_type(target: &Type, source: &Source<'_>) -> String {
    match (target, &type_name(target)[..]) {
        (Type::Paren(inner), _) => owned_type(&inner.elem, source),
        (Type::Slice(slice), _) => format!("Vec<{}>", source.text_of(&slice.elem)),
        (Type::TraitObject(_), _) => format!("Box<{}>", source.text_of(target)),
        (_, "str") => "String".to_owned(),
        (_, "Path") => "std::path::PathBuf".to_owned(),
        (_, "OsStr") => "std::ffi::OsString".to_owned(),
        (_, "CStr") => "std::ffi::CString".to_owned(),
        _ => source.text_of(target).to_owned(),
    }
}
