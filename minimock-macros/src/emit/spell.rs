//! Writing the model's types so that they mean, where the mock stands, what they meant in the trait.

use std::cell::RefCell;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{
    ConstParam, GenericParam, Ident, ParenthesizedGenericArguments, Path, ReturnType, Signature, TraitBound, Type,
    TypeParamBound, TypePath, WherePredicate, parse_quote,
};

use super::frame::number;
use crate::known::{AUTO, BUILT_IN, DERIVED};
use crate::model::{Home, Method, Mock, Part};
use crate::tokens::{ident, mentions, mentions_any};
use crate::types::{self, Named, Substitution, lifetimes};

/// The aliases and traits that one part's types have needed.
#[derive(Default)]
pub struct Helpers {
    names: RefCell<Vec<(Type, Ident)>>,
    items: RefCell<TokenStream>,
}

impl Helpers {
    /// The name of the helper for `key`. The first time, `declare` is asked for it.
    pub fn name(&self, prefix: &str, key: Type, declare: impl FnOnce(&Ident) -> TokenStream) -> Ident {
        if let Some((_, name)) = self.names.borrow().iter().find(|(known, _)| *known == key) {
            return name.clone();
        }
        let name = format_ident!("{prefix}{}", self.names.borrow().len());
        self.names.borrow_mut().push((key, name.clone()));
        let item = declare(&name);
        self.items.borrow_mut().extend(item);
        name
    }

    pub fn items(&self) -> TokenStream {
        self.items.borrow().clone()
    }
}

#[derive(Clone, Copy)]
pub struct Speller<'a> {
    pub mock: &'a Mock,
    pub part: &'a Part,
    pub method: Option<&'a Method>,
    pub helpers: &'a Helpers,
}

impl Speller<'_> {
    pub fn ty(self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        self.visitor().visit_type_mut(&mut ty);
        ty
    }

    /// The type of a parameter, where a hidden lifetime is any.
    pub fn input(self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        Respell { is_input: true, ..self.visitor() }.visit_type_mut(&mut ty);
        ty
    }

    /// A `'static` type, with `'static` for its hidden lifetimes too. If it can be, it is named only once.
    pub fn lasting(self, ty: &Type) -> Type {
        let params = self.method.map_or(&[][..], |method| &method.scope.all);
        if !lifetimes::may_hide_any(ty, params, self.method.is_some_and(|method| method.is_plain)) {
            return self.ty(ty);
        }
        let pinned_down = || {
            let ty = types::without_plus(self.ty(ty));
            quote!(<fn(&'static ()) -> *const #ty as __m::Pointee>::Type)
        };
        if mentions_any(ty, params) {
            return Type::Verbatim(pinned_down());
        }
        let declare = |name: &Ident| {
            let ty = pinned_down();
            quote!(type #name = #ty;)
        };
        types::named(self.helpers.name("__Type", ty.clone(), declare))
    }

    /// A type that a subtrait or an option wrote, or that may not be exported, with the traits' lifetimes in scope.
    pub fn foreign(self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        Respell { has_exports: false, is_static: false, ..self.visitor() }.visit_type_mut(&mut ty);
        ty
    }

    /// The same for a trait.
    pub fn bound(self, path: &Path) -> Path {
        let mut path = path.clone();
        Respell { has_exports: false, is_static: false, ..self.visitor() }.visit_path_mut(&mut path);
        path
    }

    pub fn param(self, param: &GenericParam) -> GenericParam {
        let mut param = param.clone();
        self.visitor().visit_generic_param_mut(&mut param);
        param
    }

    /// Each with a comma. `is_static` says that the traits' lifetimes are not in scope.
    pub fn predicates<'p>(
        self,
        predicates: impl IntoIterator<Item = &'p WherePredicate>,
        is_static: bool,
    ) -> TokenStream {
        let spelled = predicates.into_iter().cloned().map(|mut predicate| {
            Respell { has_exports: self.method.is_some(), is_static, ..self.visitor() }
                .visit_where_predicate_mut(&mut predicate);
            if is_static {
                lifetimes::making_static().visit_where_predicate_mut(&mut predicate);
            }
            predicate
        });
        quote!(#(#spelled,)*)
    }

    /// `borrows_self` says that elision is settled, whatever other lifetimes the parameters have.
    pub fn signature(self, signature: &Signature, borrows_self: bool) -> Signature {
        let mut signature = signature.clone();
        let mut visitor = Respell { is_static: false, ..self.visitor() };
        visitor.visit_generics_mut(&mut signature.generics);
        visitor.visit_return_type_mut(&mut signature.output);
        visitor.is_input = borrows_self;
        for input in &mut signature.inputs {
            visitor.visit_fn_arg_mut(input);
        }
        signature
    }

    fn visitor(&self) -> Respell<'_> {
        Respell { speller: *self, has_exports: true, is_input: false, is_static: true }
    }

    /// The traits that are known to hold for a type which was put in the place of `Self` or of a parameter.
    fn traits_of(self, ty: &Type) -> Vec<TypeParamBound> {
        let is_own =
            types::last_segment(ty).is_some_and(|last| last.ident == "Self" || last.ident == self.mock.header.mock);
        let mut bounds = Vec::new();
        if is_own {
            bounds.extend(self.method.iter().flat_map(|method| method.self_bounds.clone()));
            bounds.extend(if let Home::Trait(path) = &self.part.home { Some(parse_quote!(#path)) } else { None });
        }
        let own = self.method.iter().flat_map(|method| types::predicates(&method.function.sig.generics));
        let in_part = own.chain(&self.part.predicates);
        let everywhere = self.mock.parts.iter().flat_map(|part| &part.predicates);
        for predicates in [in_part.collect::<Vec<_>>(), everywhere.collect()] {
            let on_it = predicates.into_iter().filter_map(|predicate| match predicate {
                WherePredicate::Type(it) if types::look_alike(&it.bounded_ty, ty) => Some(&it.bounds),
                _ => None,
            });
            if bounds.is_empty() {
                bounds.extend(on_it.flatten().cloned());
            }
        }
        let may_have_types = |named: &Named<'_>| !named.has(BUILT_IN | DERIVED);
        let without_bindings =
            |named: Named<'_>| TraitBound { path: types::without_bindings(&named.bound.path), ..named.bound.clone() };
        let bounds = types::traits(&bounds).filter(may_have_types).map(without_bindings).map(TypeParamBound::Trait);
        bounds
            .filter(|bound| !types::any_type(&types::object([bound.clone()]), &|ty| short_projection(ty).is_some()))
            .collect()
    }

    /// Gives the free lifetimes of `ty` names of their own. Returns the parameters that an item needs to
    /// mention it, lifetimes and others, and the arguments for those.
    fn generalise(self, ty: &mut Type) -> Generalised {
        let (mut lifetimes, mut given) = (Vec::new(), Vec::new());
        lifetimes::each(ty, &mut |it, _| {
            lifetimes.push(lifetimes::lifetime(&format!("'__free{}", given.len())));
            given.push(std::mem::replace(it, lifetimes[given.len()].clone()));
        });
        let own = self.method.iter().flat_map(|method| &method.function.sig.generics.params);
        let mut params: Vec<&GenericParam> =
            self.mock.header.params.iter().chain(&self.mock.assoc_params).chain(own).collect();
        params.retain(|param| types::param_name(param).is_some_and(|name| mentions(ty, name)));
        let declared = params.iter().map(|param| match param {
            GenericParam::Const(ConstParam { ident, ty, .. }) => quote!(const #ident: #ty),
            other => types::param_name(other).to_token_stream(),
        });
        let types =
            params.iter().filter_map(|param| if let GenericParam::Type(it) = param { Some(&it.ident) } else { None });
        let names = types::param_names(params.iter().copied());
        Generalised {
            lifetimes: quote!(#(#lifetimes,)*),
            given: quote!(#(#given,)*),
            params: quote!(#(#declared,)*),
            args: quote!(#(#names,)*),
            marker: quote!((#(__m::PhantomData<#types>,)*)),
        }
    }
}

/// All but the marker have a comma after each item.
struct Generalised {
    lifetimes: TokenStream,
    given: TokenStream,
    params: TokenStream,
    args: TokenStream,
    /// A type that uses each type parameter.
    marker: TokenStream,
}

/// `<Given>::Name`, as a substitution leaves it.
fn short_projection(ty: &Type) -> Option<(&Type, &Path)> {
    let Type::Path(TypePath { qself: Some(qself), path, .. }) = ty else { return None };
    (qself.position == 0 && matches!(*qself.ty, Type::Group(_))).then_some((&qself.ty, path))
}

struct Respell<'a> {
    speller: Speller<'a>,
    /// Whether the types are the supertrait's own, and not ones that were put in for its parameters.
    has_exports: bool,
    is_input: bool,
    is_static: bool,
}

impl Respell<'_> {
    fn exported(&self, ty: &Type) -> Option<Type> {
        let exports = self.speller.part.exports.as_ref().filter(|_| self.has_exports)?;
        let host = &exports.host;
        let at = number(exports.types.iter().position(|it| it == ty)?);
        let lifetime = if self.is_input && types::as_object(ty).is_none() { quote!('_) } else { quote!('static) };
        Some(Type::Verbatim(quote!(<(dyn #host + 'static) as __m::Exports<#lifetime, #at>>::Type)))
    }

    /// Only a parameter can be followed by `::Name`, so an alias gives the type a parameter's bounds.
    /// The compiler then finds the trait that has the name.
    fn projected(&self, ty: &Type) -> Option<Type> {
        let (given, rest) = short_projection(ty)?;
        let mut bounds = types::object(Some(self.speller.traits_of(given)).filter(|bounds| !bounds.is_empty())?);
        if self.is_static {
            bounds = lifetimes::to_static(&bounds);
        }
        let bounds = Substitution::of_self(types::named(ident("__Of")), Vec::new()).applied(&bounds);
        let mut both = types::tuple([bounds, parse_quote!(__Of #rest)]);
        let Generalised { lifetimes, given: given_lifetimes, params, args, marker } =
            self.speller.generalise(&mut both);
        let Type::Tuple(pair) = &both else { return None };
        let bounds = &types::as_object(&pair.elems[0])?.bounds;
        let projection = &pair.elems[1];
        let alias = |name: &Ident| quote!(type #name<#lifetimes __Of: #bounds, #params> = <fn(#marker) -> *const #projection as __m::Pointee>::Type;);
        let name = self.speller.helpers.name("__Projection", both.clone(), alias);
        Some(Type::Verbatim(quote!(#name<#given_lifetimes #given, #args>)))
    }

    /// A trait object has one trait, so one is made that has these as its supertraits.
    fn combined(&self, ty: &Type) -> Option<Type> {
        let Type::TraitObject(object) = ty else { return None };
        let (markers, traits): (Vec<_>, Vec<_>) = types::traits(&object.bounds).partition(|named| named.has(AUTO));
        (traits.len() > 1).then_some(())?;
        let mut key = types::object(traits.into_iter().map(Named::to_bound));
        let Generalised { lifetimes, given, params, args, .. } = self.speller.generalise(&mut key);
        let bounds = &types::as_object(&key)?.bounds;
        let markers = markers.iter().map(|named| named.bound);
        let declare = |name: &Ident| {
            quote! {
                pub trait #name<#lifetimes #params>: #bounds {}
                impl<#lifetimes __Of: #bounds, #params> #name<#lifetimes #args> for __Of {}
            }
        };
        let name = self.speller.helpers.name("__All", key.clone(), declare);
        Some(parse_quote!(dyn #name<#given #args> #(+ #markers)*))
    }
}

impl VisitMut for Respell<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if let Some(exported) = self.exported(ty) {
            *ty = exported;
            return;
        }
        match ty {
            Type::Group(group) => Respell { has_exports: false, ..*self }.visit_type_mut(&mut group.elem),
            // Behind a reference, a trait object lives as long as that, which its export does not.
            Type::Reference(reference) if types::as_object(&reference.elem).is_some() => {
                let mut object = types::peel(&reference.elem).clone();
                let has_exports = self.has_exports && !matches!(*reference.elem, Type::Group(_));
                visit_mut::visit_type_mut(&mut Respell { has_exports, ..*self }, &mut object);
                *reference.elem = types::without_plus(object);
            }
            _ => visit_mut::visit_type_mut(self, ty),
        }
        if let Some(spelled) = self.projected(ty).or_else(|| self.combined(ty)) {
            *ty = spelled;
        }
    }

    fn visit_parenthesized_generic_arguments_mut(&mut self, callback: &mut ParenthesizedGenericArguments) {
        // One more lifetime among the inputs would confuse that of the output.
        let lends = matches!(&callback.output, ReturnType::Type(_, ty) if lifetimes::has_any(ty));
        for input in &mut callback.inputs {
            Respell { is_input: !lends, ..*self }.visit_type_mut(&mut input.ty);
        }
        Respell { is_input: false, ..*self }.visit_return_type_mut(&mut callback.output);
    }
}
