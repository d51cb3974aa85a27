//! Decides which types closures and predicates get for a method's arguments, and which type
//! parameters set-ups can name.

use proc_macro2::Span;
use quote::format_ident;
use syn::ext::IdentExt;
use syn::{Ident, Pat, Type};

use super::arg::{Arg, ArgView, Elements};
use super::convert::Conversion;
use super::generics::{DispatchParam, TypeParamInfo, depends_on_bounds};
use super::view::{ArgContext, GenericArg};
use crate::parse::{Diagnostics, Function, whole_name};
use crate::tokens::{mentions, mentions_any};
use crate::types;

pub(super) struct Args {
    pub list: Vec<Arg>,
    pub dispatch_params: Vec<DispatchParam>,
    /// The method's parameters that no set-up can name.
    pub unnameable: Vec<Ident>,
}

struct Params<'a> {
    function: &'a Function,
    types: Vec<&'a Type>,
    generics: &'a [TypeParamInfo],
}

impl Args {
    /// `function` no longer mentions `Self`. `converted` is a returned type parameter that set-ups
    /// see as JSON or text.
    pub fn new(
        function: &Function,
        generics: &[TypeParamInfo],
        converted: Option<&Ident>,
        cx: &ArgContext,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let params = Params {
            function,
            types: function.params().map(|param| &*param.ty).collect(),
            generics,
        };
        let mut views = Vec::new();
        let mut converted = Vec::from_iter(converted);
        for (at, ty) in params.types.iter().enumerate() {
            let json = if cx.is_json {
                Conversion::of_argument(ty, generics, !cx.has_fallback)
            } else {
                None
            };
            views.push(match json {
                Some((conversion, ty, param)) => {
                    converted.extend(param);
                    Some((ArgView::Json(conversion), ty))
                }
                None => params
                    .view(at, cx)
                    .or_else(|| params.elements(at, cx, &mut converted)),
            });
        }
        let (dispatch_params, unnameable) = params.dispatch_params(&views, &converted);
        let mut list: Vec<Arg> = views
            .into_iter()
            .enumerate()
            .map(|(at, view)| params.arg(at, view, &unnameable))
            .collect();
        if cx.is_in_place {
            for (arg, param) in list.iter_mut().zip(function.params()) {
                if let Some(name) = whole_name(&param.pat) {
                    arg.name = name.clone();
                }
            }
        }

        let erase = function
            .options
            .erase
            .iter()
            .chain(function.erased.iter().flatten())
            .next();
        let is_any_erased = list
            .iter()
            .any(|arg| matches!(arg.view, ArgView::Object { .. } | ArgView::Elements(_)));
        if let (Some(erase), false) = (erase, is_any_erased) {
            let message = "there is nothing to erase: this needs an argument such as \
                `impl Trait`, `&[impl Trait]`, \
                           or `&T` with `T: Trait`";
            diagnostics.error(erase, message);
        }
        Args {
            list,
            dispatch_params,
            unnameable,
        }
    }
}

impl<'a> Params<'a> {
    /// The type parameter that the argument at index `at` is, or is a reference to.
    fn generic(&self, at: usize) -> Option<&TypeParamInfo> {
        let name = types::as_ident(types::referent(self.types[at]));
        self.generics
            .iter()
            .find(|generic| generic.arg == Some(at) || Some(&generic.name) == name)
    }

    fn uses(&self, generic: &TypeParamInfo) -> Vec<usize> {
        (0..self.types.len())
            .filter(|at| self.generic(*at).is_some_and(|it| it.name == generic.name))
            .collect()
    }

    /// Whether the parameter also occurs in another type or bound of the signature.
    fn is_needed(&self, TypeParamInfo { name, .. }: &TypeParamInfo) -> bool {
        mentions(&self.function.output(), name)
            || (0..self.types.len())
                .any(|at| self.generic(at).is_none() && mentions(self.types[at], name))
            || self
                .generics
                .iter()
                .any(|other| other.name != *name && other.mentions(name))
    }

    fn view(&self, at: usize, cx: &ArgContext) -> Option<(ArgView, Type)> {
        let generic = self.generic(at)?;
        let reference = types::as_reference(self.types[at]);
        let is_writable = reference.is_none_or(|reference| reference.mutability.is_some());
        let erase = self.function.erased[at].is_some() || self.function.options.erase.is_some();
        let view = GenericArg {
            generic,
            is_owned: reference.is_none(),
            is_writable,
        }
        .view(erase, cx)?;
        match (view, self.is_needed(generic)) {
            // A `'static` parameter that other types depend on stays as it is, and gets one set-up
            // for each type.
            (_, true) if generic.is_static() => None,
            // The converted argument could not be passed on to a default body, because the other
            // types still use the parameter.
            ((ArgView::Into { .. }, ty), is_needed)
                if cx.has_fallback && (is_needed || self.uses(generic).len() > 1) =>
            {
                Some((ArgView::Into { early: false }, ty))
            }
            (view, _) => Some(view),
        }
    }

    /// The view of a container under `erase`. Adds its type parameter to `converted` if no set-up
    /// needs to name it.
    fn elements(
        &self,
        at: usize,
        cx: &ArgContext,
        converted: &mut Vec<&'a Ident>,
    ) -> Option<(ArgView, Type)> {
        let is_marked = self.function.erased[at].is_some();
        if !is_marked && self.function.options.erase.is_none() {
            return None;
        }
        let (elements, param) = Elements::of(self.types[at], self.generics, cx)?;
        // A `'static` parameter stays as it is if other types depend on it, or if `erase` is meant
        // for a bare argument.
        if let Some(TypeParamInfo { name, .. }) = param.filter(|param| param.is_static()) {
            let is_needed = self
                .function
                .types()
                .filter(|ty| mentions(ty, name))
                .count()
                > 1
                || self
                    .generics
                    .iter()
                    .any(|other| other.name != *name && other.mentions(name));
            let is_erased = |other| {
                matches!(
                    self.view(other, cx),
                    Some((
                        ArgView::Object {
                            of_referent: true,
                            ..
                        },
                        _
                    ))
                )
            };
            if is_needed || (!is_marked && (0..self.types.len()).any(is_erased)) {
                return None;
            }
            converted.push(name);
        }
        let ty = elements.closure_type();
        Some((ArgView::Elements(elements), ty))
    }

    /// Divides the type parameters into those that get one set-up for each type, and those that
    /// set-ups cannot name.
    fn dispatch_params(
        &self,
        views: &[Option<(ArgView, Type)>],
        converted: &[&Ident],
    ) -> (Vec<DispatchParam>, Vec<Ident>) {
        let (mut dispatched, mut others): (Vec<&TypeParamInfo>, Vec<&TypeParamInfo>) =
            self.generics.iter().partition(|generic| {
                let uses = self.uses(generic);
                let is_viewed = !uses.is_empty() && uses.iter().all(|at| views[*at].is_some());
                generic.is_static() && !is_viewed && !converted.contains(&&generic.name)
            });
        // A set-up cannot repeat a bound that mentions a parameter which it cannot name.
        let loses_needed_bound = |generic: &TypeParamInfo, others: &[&TypeParamInfo]| {
            others.iter().any(|other| generic.mentions(&other.name))
                && self
                    .function
                    .types()
                    .any(|ty| depends_on_bounds(ty, &generic.name))
        };
        while let Some(at) = dispatched
            .iter()
            .position(|generic| loses_needed_bound(generic, &others))
        {
            others.push(dispatched.remove(at));
        }
        let declared = &self.function.sig.generics;
        // A const parameter is identified by the `TypeId` of `[(); N]`, which works only for
        // `usize`.
        let consts = declared
            .const_params()
            .filter(|param| types::as_ident(&param.ty).is_none_or(|ty| ty != "usize"));
        let unnameable: Vec<Ident> = others
            .iter()
            .map(|it| &it.name)
            .chain(consts.map(|it| &it.ident))
            .cloned()
            .collect();
        (
            DispatchParam::all(declared, &dispatched, &unnameable),
            unnameable,
        )
    }

    fn arg(&self, at: usize, view: Option<(ArgView, Type)>, unnameable: &[Ident]) -> Arg {
        let (mut view, mut ty) = view.unwrap_or_else(|| (ArgView::Same, self.declared_type(at)));
        if mentions_any(&ty, unnameable) || types::has_impl_trait(&ty) {
            view = ArgView::Placeholder;
            ty = types::runtime("Placeholder", None);
        }
        let target = match &view {
            ArgView::Elements(elements) => elements.predicate_target(),
            // A predicate must not consume the argument, so it cannot look at these.
            ArgView::Into { early: false } | ArgView::Iterator | ArgView::Callback => {
                types::runtime("Placeholder", None)
            }
            _ => types::referent(&ty).clone(),
        };
        let is_reference = types::as_reference(self.types[at]).is_some();
        Arg {
            name: self.name(at),
            ty,
            target,
            view,
            is_reference,
        }
    }

    /// The argument's type, with the generated name of its type parameter for an `impl Trait`.
    fn declared_type(&self, at: usize) -> Type {
        let Some(anonymous) = self.generic(at).filter(|generic| generic.arg.is_some()) else {
            return self.types[at].clone();
        };
        let param = types::named(anonymous.name.clone());
        match types::as_reference(self.types[at]) {
            Some(reference) => Type::Reference(syn::TypeReference {
                elem: Box::new(param),
                ..reference.clone()
            }),
            None => param,
        }
    }

    /// The argument's name, with a hygienic span. A pattern gets a generated name.
    fn name(&self, at: usize) -> Ident {
        let names: Vec<Option<&Ident>> = self
            .function
            .params()
            .map(|it| {
                if let Pat::Ident(it) = &*it.pat {
                    Some(&it.ident)
                } else {
                    None
                }
            })
            .collect();
        let mut name = names[at]
            .cloned()
            .unwrap_or_else(|| format_ident!("arg{at}"));
        let is_taken = |name: &Ident| {
            (if names[at] == Some(name) {
                &names[..at]
            } else {
                &names
            })
            .contains(&Some(name))
        };
        // A hygienic span has this crate's edition, in which `gen` is a keyword.
        while is_taken(&name) || name == "gen" {
            name = format_ident!("{}_", name.unraw());
        }
        name.set_span(Span::mixed_site());
        name
    }
}
