//! What the rewrite of an expectation needs to know about its method.

use quote::ToTokens;
use syn::{
    FnArg, GenericArgument, PathArguments, ReceiverKind, ReturnType, Type, TypeParamBound,
    WherePredicate,
};

use super::conditions::Conditions;
use super::declaration::{Declaration, Method};
use crate::names::{FileNames, Namespace, ScopeId, Target};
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
    /// Whether minimock mocks it only if it is made `pub(crate)`.
    pub is_private: bool,
    /// The scope in which its types are written.
    pub scope: ScopeId,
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
    pub fn of(sig: &syn::Signature) -> Self {
        match sig.receiver().map(|receiver| &receiver.kind) {
            None => Receiver::None,
            Some(ReceiverKind::Reference(_, _, Some(_))) => Receiver::Mutable,
            Some(ReceiverKind::Typed(_, ty))
                if ty.to_token_stream().to_string().contains("mut ") =>
            {
                Receiver::Mutable
            }
            Some(_) => Receiver::Other,
        }
    }
}

pub struct Param {
    pub name: String,
    /// The last name in the path of its type, behind any reference.
    pub type_name: String,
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
    /// A generic `FnMut` under `#[concretize]`, which mockall's closures get by `&mut`.
    MutableCallback,
    /// A slice under `#[concretize]`. minimock has converted its elements already.
    ConcretizedSlice,
    /// A generic argument under `#[concretize]`. If mockall's closures had to call this method on
    /// it, minimock's get the result of that call.
    Concretized(Option<&'static str>),
}

pub struct Output {
    /// For an async method, this and the other fields describe the future's output.
    pub text: String,
    /// `None` for `()`.
    pub ty: Option<Type>,
    pub kind: OutputKind,
    /// The last name in its path, followed by those of its first type argument at each depth.
    pub names: Vec<String>,
    /// Whether minimock cannot tell from the type that a value can be cloned or sent to another
    /// thread.
    pub is_abstract: bool,
    /// If mockall's closures return a boxed future, whether it is `Send`.
    pub boxed_future: Option<bool>,
    /// Whether it is an `impl Future` without `Send`, for which minimock's usual set-ups still need
    /// a future that is `Send`.
    pub needs_local_future: bool,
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
    ExactSizeIterator Into IntoIterator Iterator Read Write";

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

/// Finds the kind of each parameter of one method, and the options that they need.
struct ParamAnalysis<'a> {
    generics: &'a [(String, Vec<String>)],
    is_concretized: bool,
    needs_plain: bool,
    needs_erase: bool,
}

impl<'a> ParamAnalysis<'a> {
    /// The traits of the type parameter that `ty` is.
    fn bounds_of(&self, ty: &Type) -> Option<&'a [String]> {
        let (_, bounds) = self
            .generics
            .iter()
            .find(|(name, _)| *name == type_name(ty))?;
        Some(bounds)
    }

    fn kind_of(&mut self, ty: &Type) -> ParamKind {
        let target = referent(ty);
        let Some(bounds) = self.bounds_of(target) else {
            return match target {
                Type::Slice(slice)
                    if self.is_concretized && self.bounds_of(&slice.elem).is_some() =>
                {
                    self.needs_erase = true;
                    ParamKind::ConcretizedSlice
                }
                Type::Slice(_) => ParamKind::Slice,
                _ if type_name(target) == "str" => ParamKind::Slice,
                _ if type_name(target) == "Path" => ParamKind::Path,
                _ => ParamKind::Sized,
            };
        };
        let has = |name: &str| bounds.iter().any(|it| it == name);
        let is_viewed = bounds.iter().any(|name| is_viewed(name));
        if self.is_concretized && has("FnMut") {
            ParamKind::MutableCallback
        } else if is_callback(bounds) {
            ParamKind::Callback
        } else if self.is_concretized {
            self.needs_erase |= !is_viewed;
            let methods = [
                ("AsRef", "as_ref"),
                ("AsMut", "as_mut"),
                ("Borrow", "borrow"),
            ];
            ParamKind::Concretized(
                methods
                    .into_iter()
                    .find(|(name, _)| has(name))
                    .map(|(_, method)| method),
            )
        } else {
            self.needs_plain |= is_viewed;
            ParamKind::Sized
        }
    }
}

/// A name that a closure can give the parameter.
fn param_name(pattern: &syn::Pat, position: usize) -> String {
    if let syn::Pat::Ident(it) = pattern {
        let name = it.ident.to_string().trim_start_matches('_').to_owned();
        if name.starts_with(char::is_alphabetic)
            && !name.contains('#')
            && syn::parse_str::<syn::Ident>(&name).is_ok()
        {
            return name;
        }
    }
    format!("arg{position}")
}

/// Whether the return type has the name of one of the `futures` crate's aliases, but is the
/// project's own.
fn has_own_future_alias(sig: &syn::Signature, names: FileNames<'_>) -> bool {
    let ReturnType::Type(_, ty) = &sig.output else {
        return false;
    };
    let Type::Path(path) = &**ty else {
        return false;
    };
    ["BoxFuture", "LocalBoxFuture"].contains(&type_name(ty).as_str())
        && names
            .resolve(&path.path, Namespace::Type)
            .iter()
            .any(|target| matches!(target, Target::Type(_)))
}

impl Signature {
    pub(super) fn of(
        method: &Method,
        declaration: &Declaration,
        outer: &Conditions,
        source: &Source<'_>,
        names: FileNames<'_>,
    ) -> Self {
        let sig = &method.sig;
        let is_concretized = position_of_attribute(&method.attrs, &["concretize"]).is_some();
        let generics = type_params(&sig.generics);
        let mut analysis = ParamAnalysis {
            generics: &generics,
            is_concretized,
            needs_plain: false,
            needs_erase: false,
        };
        let mut params = Vec::new();
        for input in &sig.inputs {
            if let FnArg::Typed(input) = input {
                params.push(Param {
                    name: param_name(&input.pat, params.len()),
                    type_name: type_name(referent(&input.ty)),
                    kind: analysis.kind_of(&input.ty),
                });
            }
        }

        let is_plain = analysis.needs_plain || has_own_future_alias(sig, names);
        let mut options = Vec::new();
        if is_plain {
            options.push("plain".to_owned());
        }
        if analysis.needs_erase {
            options.push("erase".to_owned());
        }
        options.extend(returns_option(method, source, names));
        let mut obstacle = None;
        if is_plain && params.iter().any(|param| param.kind == ParamKind::Callback) {
            obstacle = Some(
                "under `#[mock(plain)]` this method's closure argument is a type parameter: set \
                 it up with `_call::<..>`",
            );
        }
        let type_params: Vec<&String> = declaration
            .type_params
            .iter()
            .chain(generics.iter().map(|(name, _)| name))
            .collect();
        Signature {
            name: name_of(&sig.ident),
            conditions: outer.and(&method.attrs, source),
            receiver: Receiver::of(sig),
            params,
            output: Output::of(method, is_plain, &type_params, source),
            is_generic: !is_concretized && generics.iter().any(|(_, bounds)| !is_callback(bounds)),
            is_inherent: method.is_inherent,
            is_private: method.is_private,
            scope: names.scope_at(method.start),
            options,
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
            && (self.is_generic, self.obstacle) == (other.is_generic, other.obstacle)
            && self.output.boxed_future == other.output.boxed_future
            && self.output.needs_local_future == other.output.needs_local_future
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

/// mockall's closures return a box for an `impl Trait`. This is the option that makes minimock's do
/// so, where they would not.
fn returns_option(method: &Method, source: &Source<'_>, names: FileNames<'_>) -> Option<String> {
    let ReturnType::Type(_, ty) = &method.sig.output else {
        return None;
    };
    let Type::ImplTrait(opaque) = &**ty else {
        return None;
    };
    let mut traits = Vec::new();
    let mut has_own_trait = false;
    for bound in &opaque.bounds {
        if let TypeParamBound::Trait(it) = bound {
            traits.push(source.text_of(bound));
            has_own_trait |= names
                .resolve(&it.path, Namespace::Type)
                .contains(&Target::Trait);
        }
    }
    let boxed = format!("Box<dyn {}>", traits.join(" + "));
    if trait_names(&opaque.bounds)
        .iter()
        .any(|name| name == "Stream")
    {
        Some(format!("returns = std::pin::Pin<{boxed}>"))
    } else if has_own_trait {
        Some(format!("returns = {boxed}"))
    } else {
        None
    }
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
        trait_names(bounds).iter().any(|name| name == "Send"),
    ))
}

impl Output {
    fn of(method: &Method, is_plain: bool, type_params: &[&String], source: &Source<'_>) -> Self {
        let declared = if let ReturnType::Type(_, ty) = &method.sig.output {
            Some(&**ty)
        } else {
            None
        };
        let (ty, boxed_future) = match declared.and_then(|ty| future_output(ty, is_plain)) {
            _ if method.sig.asyncness.is_some() => (declared, method.desugared_future),
            Some((output, is_send)) => (output, Some(is_send)),
            None => (declared, None),
        };
        let needs_local_future =
            boxed_future == Some(false) && matches!(declared, Some(Type::ImplTrait(_)));
        let Some(ty) = ty.filter(|ty| !matches!(ty, Type::Tuple(tuple) if tuple.elems.is_empty()))
        else {
            return Output {
                text: "()".to_owned(),
                kind: OutputKind::Unit,
                names: Vec::new(),
                is_abstract: false,
                boxed_future,
                needs_local_future,
                ty: None,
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
            needs_local_future,
            ty: Some(ty.clone()),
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
