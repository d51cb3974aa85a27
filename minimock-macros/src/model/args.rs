//! How closures see a method's arguments, and what becomes of its type parameters.

use proc_macro2::Span;
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{GenericParam, Generics, Ident, Path, PathSegment, TraitBound, Type, TypeParamBound, parse_quote};

use super::lifetimes;
use crate::gather::Gather;
use crate::parse::{Findings, Function};
use crate::tokens::{any_ident, mentions};
use crate::types::{self, AUTO_TRAITS, as_ident, find_trait, is_one_of, is_static_bound, peel, ungroup};

pub struct Arg {
    /// What generated code calls it.
    pub name: Ident,
    /// What closures get.
    pub ty: Type,
    /// What predicates get a reference to.
    pub target: Type,
    pub view: View,
    /// Whether the method takes it by reference.
    pub is_reference: bool,
    pub simple: Option<Simple>,
}

/// The types that the history can keep without formatting them.
#[derive(Clone, Copy)]
pub enum Simple {
    Unsigned,
    Signed,
    Bool,
    Str,
}

impl Simple {
    pub(super) fn of(ty: &Type) -> Option<Self> {
        let (target, behind) = referent(ty);
        match (as_ident(target)?.to_string().as_str(), behind) {
            ("u8" | "u16" | "u32" | "u64" | "usize", None) => Some(Simple::Unsigned),
            ("i8" | "i16" | "i32" | "i64" | "isize", None) => Some(Simple::Signed),
            ("bool", None) => Some(Simple::Bool),
            ("str", Some(false)) => Some(Simple::Str),
            _ => None,
        }
    }
}

/// How the argument becomes what closures get.
pub enum View {
    Same,
    Placeholder,
    /// Through `AsRef`, `AsMut` or `Borrow`: the trait, its method, and whether that is mutable.
    Borrowed(Path, Ident, bool),
    /// `early` says that predicates and the history see it converted too.
    Into {
        early: bool,
    },
    Iterator,
    Callback,
    /// A reference to the argument, or to what it refers to, as a trait object.
    Object {
        is_mutable: bool,
        of_referent: bool,
        is_display: bool,
    },
}

/// A type parameter with one set-up for each concrete type.
pub struct Key {
    pub name: Ident,
    /// As a set-up method declares it.
    pub param: GenericParam,
    /// The argument whose `impl Trait` it is.
    pub arg: Option<usize>,
}

pub struct Args {
    pub list: Vec<Arg>,
    pub keys: Vec<Key>,
    /// The method's parameters that no set-up can name.
    pub unnamed: Vec<Ident>,
}

/// A type parameter of the method, or an `impl Trait` that is a whole argument.
struct Generic {
    name: Ident,
    bounds: Vec<TypeParamBound>,
    arg: Option<usize>,
}

impl Generic {
    fn is_static(&self) -> bool {
        self.bounds.iter().any(is_static_bound) || find_trait(&self.bounds, &["Any"]).is_some()
    }
}

/// What surrounds the arguments.
pub struct Setting {
    /// Whether the arguments may have to go on, as they are, to a default body or a real object.
    pub has_detour: bool,
    /// Whether they are held by a future that may have to be `Send`.
    pub is_lazy: bool,
}

fn referent(ty: &Type) -> (&Type, Option<bool>) {
    match ungroup(ty) {
        Type::Reference(reference) => (ungroup(&reference.elem), Some(reference.mutability.is_some())),
        other => (other, None),
    }
}

/// Whether the type may be well-formed only thanks to the bounds of the parameter `name`.
pub fn leans_on_bounds(ty: &Type, name: &Ident) -> bool {
    types::any_type(ty, &|ty| {
        let (Type::Path(path), Some(last)) = (ty, types::last_segment(ty)) else { return false };
        let is_plain = is_one_of(&last.ident, lifetimes::OWNED_NAMES) || last.ident.to_string().ends_with("Result");
        let is_projection = path.qself.is_some() || path.path.segments[0].ident == *name;
        as_ident(ty).is_none() && (is_projection || !is_plain) && mentions(ty, name)
    })
}

impl Args {
    /// `function` has been resolved.
    pub fn new(function: &Function, setting: &Setting, findings: &mut Findings) -> Self {
        let generics = find_generics(function);
        let generic_of = |at: usize| {
            let name = as_ident(referent(&function.params[at].ty).0);
            generics.iter().find(|generic| generic.arg == Some(at) || Some(&generic.name) == name)
        };
        // A `'static` parameter that other types depend on has to keep its identity.
        let is_needed = |generic: &Generic| {
            let others =
                (0..function.params.len()).filter(|at| generic_of(*at).is_none()).map(|at| &function.params[at].ty);
            let in_bounds = generics.iter().filter(|other| other.name != generic.name).flat_map(|other| &other.bounds);
            others.chain(&function.output).any(|ty| mentions(ty, &generic.name))
                || in_bounds.into_iter().any(|bound| mentions(bound, &generic.name))
        };
        let is_repeated = |at: usize| {
            let name = |at: usize| generic_of(at).map(|generic| &generic.name);
            (0..function.params.len()).any(|other| other != at && name(other) == name(at))
        };
        let view_of = |at: usize| {
            let (generic, param) = (generic_of(at)?, &function.params[at]);
            let erase = param.erase.is_some() || function.options.erase.is_some();
            match (view(generic, referent(&param.ty).1, erase, setting)?, is_needed(generic)) {
                (_, true) if generic.is_static() => None,
                // The other types would not agree with the converted argument.
                ((View::Into { .. }, ty), is_needed) if setting.has_detour && (is_needed || is_repeated(at)) => {
                    Some((View::Into { early: false }, ty))
                }
                (view, _) => Some(view),
            }
        };
        let views: Vec<_> = (0..function.params.len()).map(view_of).gather();
        let is_viewed = |generic: &Generic| {
            let mut uses =
                (0..views.len()).filter(|at| generic_of(*at).is_some_and(|it| it.name == generic.name)).peekable();
            uses.peek().is_some() && uses.all(|at| views[at].is_some())
        };
        let (mut keyed, mut unkeyed): (Vec<&Generic>, Vec<&Generic>) =
            generics.iter().partition(|it| it.is_static() && !is_viewed(it));
        // A set-up cannot repeat a bound that names one of the others.
        let loses_needed_bound = |generic: &Generic, unkeyed: &[&Generic]| {
            let mut signature = function.params.iter().map(|param| &param.ty).chain(&function.output);
            generic.bounds.iter().any(|bound| unkeyed.iter().any(|other| mentions(bound, &other.name)))
                && signature.any(|ty| leans_on_bounds(ty, &generic.name))
        };
        while let Some(at) = keyed.iter().position(|generic| loses_needed_bound(generic, &unkeyed)) {
            unkeyed.push(keyed.remove(at));
        }
        let mut unnamed: Vec<Ident> = unkeyed.iter().map(|generic| generic.name.clone()).gather();
        let is_length = |param: &syn::ConstParam| as_ident(&param.ty).is_some_and(|ty| ty == "usize");
        unnamed.extend(
            function.generics.const_params().filter(|param| !is_length(param)).map(|param| param.ident.clone()),
        );
        let keys = keys(&function.generics, &keyed, &unnamed);

        let is_nameable = |ty: &Type| {
            (unnamed.is_empty() || !any_ident(ty, &|name| unnamed.contains(name))) && !types::has_impl_trait(ty)
        };
        let mut list = Vec::new();
        for (at, (param, viewed)) in function.params.iter().zip(views).enumerate() {
            let mut ty = param.ty.clone();
            if let Some(generic) = generic_of(at).filter(|generic| generic.arg.is_some()) {
                replace_referent(&mut ty, types::named(generic.name.clone()));
            }
            let (view, ty) = match viewed.unwrap_or((View::Same, ty)) {
                (view, ty) if is_nameable(&ty) => (view, ty),
                _ => (View::Placeholder, types::runtime("Placeholder", [])),
            };
            let target = match view {
                View::Into { early: false } | View::Iterator | View::Callback => types::runtime("Placeholder", []),
                _ => referent(&ty).0.clone(),
            };
            list.push(Arg {
                name: name_of(function, at),
                simple: Simple::of(&param.ty),
                ty,
                target,
                view,
                is_reference: referent(&param.ty).1.is_some(),
            });
        }
        let erase =
            function.options.erase.iter().chain(function.params.iter().filter_map(|param| param.erase.as_ref())).next();
        if let Some(erase) = erase.filter(|_| !list.iter().any(|arg| matches!(arg.view, View::Object { .. }))) {
            findings.error(
                erase,
                "there is nothing to erase: this needs an argument such as `impl Trait` or `&T` with `T: Trait`",
            );
        }
        Args { list, keys, unnamed }
    }
}

fn replace_referent(ty: &mut Type, new: Type) {
    match peel(ty).clone() {
        Type::Reference(reference) => *ty = Type::Reference(syn::TypeReference { elem: Box::new(new), ..reference }),
        _ => *ty = new,
    }
}

/// The parameter's own name where it has one, but hygienic.
fn name_of(function: &Function, at: usize) -> Ident {
    let names: Vec<Option<Ident>> = function.params.iter().map(|param| param.name()).gather();
    let mut name = names[at].clone().unwrap_or_else(|| format_ident!("arg{at}"));
    let is_taken = |name: &Ident| {
        names
            .iter()
            .enumerate()
            .any(|(other, it)| it.as_ref() == Some(name) && (other < at || names[at].as_ref() != Some(name)))
    };
    while is_taken(&name) {
        name = format_ident!("{}_", name.unraw());
    }
    name.set_span(Span::mixed_site());
    name
}

fn find_generics(function: &Function) -> Vec<Generic> {
    let declared = function.generics.type_params().map(|param| Generic {
        name: param.ident.clone(),
        bounds: types::bounds_of(&function.generics, &param.ident),
        arg: None,
    });
    let anonymous = function.params.iter().enumerate().filter_map(|(at, param)| match referent(&param.ty).0 {
        Type::ImplTrait(ty) => {
            Some(Generic { name: format_ident!("__T{at}"), bounds: ty.bounds.iter().cloned().gather(), arg: Some(at) })
        }
        _ => None,
    });
    declared.chain(anonymous).gather()
}

/// In the order of the method's own parameters, so that the same turbofish serves.
fn keys(generics: &Generics, keyed: &[&Generic], unnamed: &[Ident]) -> Vec<Key> {
    let key = |generic: &Generic| {
        let is_usable = |bound: &&TypeParamBound| {
            matches!(bound, TypeParamBound::Trait(_))
                && !any_ident(bound, &|name| name == "impl" || unnamed.contains(name))
        };
        let mut param = syn::TypeParam::from(generic.name.clone());
        generic.bounds.iter().filter(is_usable).cloned().add_to(&mut param.bounds);
        param.bounds.push(TypeParamBound::Lifetime(lifetimes::lifetime("'static")));
        lifetimes::make_static(|free| syn::visit_mut::VisitMut::visit_type_param_mut(free, &mut param));
        Key { name: generic.name.clone(), param: GenericParam::Type(param), arg: generic.arg }
    };
    let declared = generics.params.iter().filter_map(|param| match param {
        GenericParam::Type(param) => {
            keyed.iter().find(|generic| generic.name == param.ident).map(|generic| key(generic))
        }
        GenericParam::Const(it) if !unnamed.contains(&it.ident) => {
            Some(Key { name: it.ident.clone(), param: param.clone(), arg: None })
        }
        _ => None,
    });
    declared.chain(keyed.iter().filter(|generic| generic.arg.is_some()).map(|generic| key(generic))).gather()
}

fn reference(elem: Type, is_mutable: bool) -> Type {
    let elem = Box::new(match elem {
        Type::TraitObject(_) => types::parenthesized(elem),
        other => other,
    });
    let (attrs, and_token, lifetime) = Default::default();
    Type::Reference(syn::TypeReference {
        attrs,
        and_token,
        lifetime,
        mutability: is_mutable.then(Default::default),
        elem,
    })
}

pub fn object(bounds: impl IntoIterator<Item = TypeParamBound>) -> Type {
    Type::TraitObject(syn::TypeTraitObject {
        attrs: Vec::new(),
        dyn_token: Some(Default::default()),
        bounds: bounds.into_iter().gather(),
    })
}

/// `Iterator<Item = item>`
pub fn iterator_of(item: &Type) -> TypeParamBound {
    let mut bound: TraitBound = parse_quote!(__m::Iterator<Item = ()>);
    syn::visit_mut::VisitMut::visit_trait_bound_mut(&mut types::EachType(&mut |ty| *ty = item.clone()), &mut bound);
    TypeParamBound::Trait(bound)
}

pub const ITERATORS: &[&str] =
    &["Iterator", "IntoIterator", "DoubleEndedIterator", "ExactSizeIterator", "FusedIterator"];

/// The first well-known bound that can be used. `behind` tells if the argument is a reference, and
/// if so whether a mutable one.
fn view(generic: &Generic, behind: Option<bool>, erase: bool, setting: &Setting) -> Option<(View, Type)> {
    let bounds = &generic.bounds;
    let (is_owned, is_writable) = (behind.is_none(), behind != Some(false));
    let outlives = || {
        TypeParamBound::Lifetime(lifetimes::lifetime(if is_owned && generic.is_static() { "'static" } else { "'_" }))
    };
    let as_object = |bound: &TraitBound, is_mutable: bool, of_referent: bool| {
        let is_display = bound.path.segments.last().is_some_and(|last| last.ident == "Display");
        let ty = reference(object([TypeParamBound::Trait(bound.clone())]), is_mutable);
        Some((View::Object { is_mutable, of_referent, is_display }, ty))
    };
    let sole_argument = |segment: &PathSegment| types::type_arguments(segment).next().cloned();
    let is_marker = |segment: &PathSegment| is_one_of(&segment.ident, AUTO_TRAITS) || segment.ident == "Sized";

    let known = ["Fn", "FnMut", "FnOnce", "Into", "AsRef", "AsMut", "Borrow", "Read", "Write", "Display", "ToString"];
    let is_the_users = |last: &PathSegment| {
        ![super::standard::BUILT_IN, ITERATORS, &known, &["Copy"]].iter().any(|names| is_one_of(&last.ident, names))
    };
    if let Some((bound, _)) = types::traits(bounds).find(|(_, last)| erase && is_the_users(last)) {
        return as_object(bound, behind == Some(true), true);
    }
    let callable: &[&str] = &["Fn", "FnMut", "FnOnce"][..1 + usize::from(is_writable) + usize::from(is_owned)];
    if let Some((bound, _)) = find_trait(bounds, callable) {
        let markers = types::traits(bounds).filter(|(_, last)| is_owned && is_one_of(&last.ident, &["Send", "Sync"]));
        let traits = [bound].into_iter().chain(markers.map(|(marker, _)| marker)).cloned().map(TypeParamBound::Trait);
        // `+` would attach to the return type of the callback.
        let traits = traits.enumerate().map(|(at, bound)| if at == 0 { in_parentheses(bound) } else { bound });
        return Some((View::Callback, types::runtime("Box", [object(traits.chain([outlives()]))])));
    }
    let iterator = types::traits(bounds).filter(|(_, last)| {
        is_one_of(&last.ident, ITERATORS) && (is_owned || (is_writable && last.ident != "IntoIterator"))
    });
    if let Some(item) = iterator.into_iter().find_map(|(_, last)| types::binding(last, "Item")) {
        let anonymous = TypeParamBound::Lifetime(lifetimes::lifetime("'_"));
        return Some((View::Iterator, types::runtime("Box", [object([iterator_of(item), anonymous])])));
    }
    if let Some(target) = find_trait(bounds, &["Into"]).filter(|_| is_owned).and_then(|(_, last)| sole_argument(last)) {
        // The converted value goes on in the argument's place, and may be held across an `.await`.
        let meets_bounds = types::traits(bounds).filter(|(_, last)| !is_marker(last)).count() == 1;
        let is_send = as_ident(&target)
            .is_some_and(|name| is_one_of(name, types::PRIMITIVES) || is_one_of(name, &["String", "PathBuf"]));
        let early = (!setting.has_detour || (meets_bounds && is_send)) && (!setting.is_lazy || is_send);
        return Some((View::Into { early }, target));
    }
    let borrowing: &[&str] = &["AsRef", "Borrow", "AsMut"][..2 + usize::from(is_writable)];
    if let Some((bound, last)) = find_trait(bounds, borrowing) {
        let is_mutable = last.ident == "AsMut";
        let method = types::ident(&crate::tokens::snake_case(&last.ident.to_string()));
        return Some((
            View::Borrowed(bound.path.clone(), method, is_mutable),
            reference(sole_argument(last)?, is_mutable),
        ));
    }
    let is_from_std = |bound: &TraitBound| {
        let module = bound.path.segments.iter().nth_back(1);
        module.is_none_or(|module| is_one_of(&module.ident, &["io", "fmt"]))
            && bound.path.segments.iter().all(|it| it.arguments.is_none())
    };
    let objects: &[&str] = &["Read", "BufRead", "Write", "Display", "Debug"][if is_writable { 0 } else { 3 }..];
    let (bound, last) =
        objects.iter().find_map(|name| find_trait(bounds, &[name]).filter(|(bound, _)| is_from_std(bound)))?;
    let is_printable = is_one_of(&last.ident, &["Display", "Debug"]);
    as_object(bound, !is_printable, false)
}

pub fn in_parentheses(mut bound: TypeParamBound) -> TypeParamBound {
    if let TypeParamBound::Trait(bound) = &mut bound
        && let Some(syn::PathArguments::Parenthesized(args)) = bound.path.segments.last().map(|last| &last.arguments)
        && matches!(&args.output, syn::ReturnType::Type(_, ty) if !matches!(**ty, Type::Path(_) | Type::Tuple(_)))
    {
        bound.paren_token.get_or_insert_default();
    }
    bound
}

impl Key {
    /// The type whose `TypeId` stands for the parameter.
    pub fn identity(&self) -> proc_macro2::TokenStream {
        let name = &self.name;
        if matches!(self.param, GenericParam::Const(_)) { quote!([(); #name]) } else { name.to_token_stream() }
    }
}
