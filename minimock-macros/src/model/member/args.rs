//! How closures see a method's arguments, and what that makes of its type parameters.

use proc_macro2::Span;
use quote::format_ident;
use syn::ext::IdentExt;
use syn::{Ident, Pat, Type};

use super::convert::Conversion;
use super::generics::{Generic, Key, leans_on_bounds};
use super::view::{Setting, View, Viewed};
use crate::parse::{Findings, Function};
use crate::tokens::{mentions, mentions_any};
use crate::types;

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
}

pub(super) struct Args {
    pub list: Vec<Arg>,
    pub keys: Vec<Key>,
    /// The method's parameters that no set-up can name.
    pub unnamed: Vec<Ident>,
}

struct Params<'a> {
    function: &'a Function,
    types: Vec<&'a Type>,
    generics: &'a [Generic],
}

impl Args {
    /// `function` has been resolved. `converted` is a parameter that set-ups do not see in its return type.
    pub fn new(
        function: &Function,
        generics: &[Generic],
        converted: Option<&Ident>,
        setting: &Setting,
        findings: &mut Findings,
    ) -> Self {
        let params = Params { function, types: function.params().map(|param| &*param.ty).collect(), generics };
        let mut views = Vec::new();
        let mut converted = Vec::from_iter(converted);
        for (at, ty) in params.types.iter().enumerate() {
            views.push(match Conversion::of_argument(ty, generics, !setting.has_detour).filter(|_| setting.is_json) {
                Some((conversion, ty, param)) => {
                    converted.extend(param);
                    Some((View::Json(conversion), ty))
                }
                None => params.view(at, setting),
            });
        }
        let (keys, unnamed) = params.keys(&views, &converted);
        let list: Vec<Arg> = views.into_iter().enumerate().map(|(at, view)| params.arg(at, view, &unnamed)).collect();

        let erase = function.options.erase.iter().chain(function.erased.iter().flatten()).next();
        if let Some(erase) = erase.filter(|_| !list.iter().any(|arg| matches!(arg.view, View::Object { .. }))) {
            let message =
                "there is nothing to erase: this needs an argument such as `impl Trait` or `&T` with `T: Trait`";
            findings.error(erase, message);
        }
        Args { list, keys, unnamed }
    }
}

impl Params<'_> {
    /// The parameter that the argument is, or refers to.
    fn generic(&self, at: usize) -> Option<&Generic> {
        let name = types::as_ident(types::referent(self.types[at]));
        self.generics.iter().find(|generic| generic.arg == Some(at) || Some(&generic.name) == name)
    }

    fn uses(&self, generic: &Generic) -> Vec<usize> {
        (0..self.types.len()).filter(|at| self.generic(*at).is_some_and(|it| it.name == generic.name)).collect()
    }

    /// Whether other types depend on it.
    fn is_needed(&self, Generic { name, .. }: &Generic) -> bool {
        mentions(&self.function.output(), name)
            || (0..self.types.len()).any(|at| self.generic(at).is_none() && mentions(self.types[at], name))
            || self.generics.iter().any(|other| other.name != *name && other.mentions(name))
    }

    fn view(&self, at: usize, setting: &Setting) -> Option<(View, Type)> {
        let generic = self.generic(at)?;
        let reference = types::as_reference(self.types[at]);
        let is_writable = reference.is_none_or(|reference| reference.mutability.is_some());
        let erase = self.function.erased[at].is_some() || self.function.options.erase.is_some();
        let view = Viewed { generic, is_owned: reference.is_none(), is_writable }.view(erase, setting)?;
        match (view, self.is_needed(generic)) {
            // A `'static` parameter that other types depend on has to keep its identity.
            (_, true) if generic.is_static() => None,
            // The other types would not agree with the converted argument.
            ((View::Into { .. }, ty), is_needed)
                if setting.has_detour && (is_needed || self.uses(generic).len() > 1) =>
            {
                Some((View::Into { early: false }, ty))
            }
            (view, _) => Some(view),
        }
    }

    /// Sorts the parameters into keys and those that stay unnamed.
    fn keys(&self, views: &[Option<(View, Type)>], converted: &[&Ident]) -> (Vec<Key>, Vec<Ident>) {
        let (mut keyed, mut unkeyed): (Vec<&Generic>, Vec<&Generic>) = self.generics.iter().partition(|generic| {
            let uses = self.uses(generic);
            let is_viewed = !uses.is_empty() && uses.iter().all(|at| views[*at].is_some());
            generic.is_static() && !is_viewed && !converted.contains(&&generic.name)
        });
        // A set-up cannot repeat a bound that names one of the others.
        let loses_needed_bound = |generic: &Generic, unkeyed: &[&Generic]| {
            unkeyed.iter().any(|other| generic.mentions(&other.name))
                && self.function.types().any(|ty| leans_on_bounds(ty, &generic.name))
        };
        while let Some(at) = keyed.iter().position(|generic| loses_needed_bound(generic, &unkeyed)) {
            unkeyed.push(keyed.remove(at));
        }
        let declared = &self.function.sig.generics;
        // Only an array's length can stand for a const parameter.
        let consts = declared.const_params().filter(|param| types::as_ident(&param.ty).is_none_or(|ty| ty != "usize"));
        let unnamed: Vec<Ident> =
            unkeyed.iter().map(|it| &it.name).chain(consts.map(|it| &it.ident)).cloned().collect();
        (Key::all(declared, &keyed, &unnamed), unnamed)
    }

    fn arg(&self, at: usize, view: Option<(View, Type)>, unnamed: &[Ident]) -> Arg {
        let reference = types::as_reference(self.types[at]);
        let as_written = || match (self.generic(at).filter(|generic| generic.arg.is_some()), reference) {
            (Some(anonymous), Some(reference)) => Type::Reference(syn::TypeReference {
                elem: Box::new(types::named(anonymous.name.clone())),
                ..reference.clone()
            }),
            (Some(anonymous), None) => types::named(anonymous.name.clone()),
            (None, _) => self.types[at].clone(),
        };
        let placeholder = || types::runtime("Placeholder", None);
        let (view, ty) = match view.unwrap_or_else(|| (View::Same, as_written())) {
            (view, ty) if !mentions_any(&ty, unnamed) && !types::has_impl_trait(&ty) => (view, ty),
            _ => (View::Placeholder, placeholder()),
        };
        let target = match view {
            View::Into { early: false } | View::Iterator | View::Callback => placeholder(),
            _ => types::referent(&ty).clone(),
        };
        Arg { name: self.name(at), ty, target, view, is_reference: reference.is_some() }
    }

    /// The parameter's own name where it has one, but hygienic.
    fn name(&self, at: usize) -> Ident {
        let names: Vec<Option<&Ident>> = self
            .function
            .params()
            .map(|it| if let Pat::Ident(it) = &*it.pat { Some(&it.ident) } else { None })
            .collect();
        let mut name = names[at].cloned().unwrap_or_else(|| format_ident!("arg{at}"));
        let is_taken =
            |name: &Ident| (if names[at] == Some(name) { &names[..at] } else { &names }).contains(&Some(name));
        // The hygienic span has our edition, where `gen` is a keyword.
        while is_taken(&name) || name == "gen" {
            name = format_ident!("{}_", name.unraw());
        }
        name.set_span(Span::mixed_site());
        name
    }
}
