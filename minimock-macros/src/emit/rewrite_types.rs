//! Rewrites the model's types so that they are valid in generated code, and mean what they meant in
//! the trait.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{
    ConstParam, GenericParam, Ident, ParenthesizedGenericArguments, Path, ReturnType, Signature,
    TraitBound, Type, TypeParamBound, TypePath, WherePredicate, parse_quote,
};

use super::context::number;
use super::helper_items::HelperItems;
use crate::known::{AUTO, BUILT_IN, DERIVED};
use crate::model::{ImplBlock, ImplKind, Method, Mock};
use crate::tokens::{copy_of, ident, mentions, mentions_any};
use crate::types::{self, Substitution, TraitRef, lifetimes};

#[derive(Clone, Copy)]
pub struct TypeRewriter<'a> {
    pub mock: &'a Mock,
    pub block: &'a ImplBlock,
    pub method: Option<&'a Method>,
    pub helpers: &'a HelperItems,
}

impl TypeRewriter<'_> {
    pub fn ty(self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        self.visitor().visit_type_mut(&mut ty);
        ty
    }

    /// Rewrites a parameter's type, in which an elided lifetime may be any lifetime.
    pub fn input(self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        RewriteVisitor {
            is_input: true,
            ..self.visitor()
        }
        .visit_type_mut(&mut ty);
        ty
    }

    /// Rewrites a `'static` type so that its elided lifetimes are `'static` too. If possible, it is
    /// declared once as an alias:
    ///
    /// ```text
    /// type __Type0 = <fn(&'static ()) -> *const Iter as __m::Pointee>::Type;
    /// ```
    pub fn static_type(self, ty: &Type) -> Type {
        let params = self
            .method
            .map_or(&[][..], |method| &method.generics.scope.all);
        if !lifetimes::may_hide_any(
            ty,
            params,
            self.method.is_some_and(|method| method.is_plain),
        ) {
            return self.ty(ty);
        }
        let without_elision = || {
            let ty = types::without_plus(self.ty(ty));
            quote!(<fn(&'static ()) -> *const #ty as __m::Pointee>::Type)
        };
        if mentions_any(ty, params) {
            return Type::Verbatim(without_elision());
        }
        let declare = |name: &Ident| {
            let ty = without_elision();
            quote!(type #name = #ty;)
        };
        types::named(self.helpers.name("__Type", ty.clone(), declare))
    }

    /// Rewrites a type for an `impl` header or an associated item. ExportedTypes are not used, and
    /// the traits' lifetimes are in scope.
    pub fn in_impl(self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        RewriteVisitor {
            has_exports: false,
            is_static: false,
            ..self.visitor()
        }
        .visit_type_mut(&mut ty);
        ty
    }

    /// Like [`Self::in_impl`], for a trait's path.
    pub fn bound(self, path: &Path) -> Path {
        let mut path = path.clone();
        RewriteVisitor {
            has_exports: false,
            is_static: false,
            ..self.visitor()
        }
        .visit_path_mut(&mut path);
        // The user may have had to qualify the path for the macro's sake, so
        // `unused_qualifications` must not see it.
        for segment in path
            .segments
            .iter_mut()
            .filter(|segment| segment.ident != "$crate")
        {
            segment.ident = copy_of(&segment.ident);
        }
        path
    }

    pub fn param(self, param: &GenericParam) -> GenericParam {
        let mut param = param.clone();
        self.visitor().visit_generic_param_mut(&mut param);
        param
    }

    /// Rewrites predicates, and puts a comma after each. `is_static` says that the traits'
    /// lifetimes are not in scope.
    pub fn predicates<'p>(
        self,
        predicates: impl IntoIterator<Item = &'p WherePredicate>,
        is_static: bool,
    ) -> TokenStream {
        let rewritten = predicates.into_iter().cloned().map(|mut predicate| {
            RewriteVisitor {
                has_exports: self.method.is_some(),
                is_static,
                ..self.visitor()
            }
            .visit_where_predicate_mut(&mut predicate);
            if is_static {
                lifetimes::making_static().visit_where_predicate_mut(&mut predicate);
            }
            predicate
        });
        quote!(#(#rewritten,)*)
    }

    /// `borrows_self` says that elided lifetimes in the return type come from `self`, so the
    /// parameters may get more lifetimes.
    pub fn signature(self, signature: &Signature, borrows_self: bool) -> Signature {
        let mut signature = signature.clone();
        let mut visitor = RewriteVisitor {
            is_static: false,
            ..self.visitor()
        };
        visitor.visit_generics_mut(&mut signature.generics);
        visitor.visit_return_type_mut(&mut signature.output);
        visitor.is_input = borrows_self;
        for input in &mut signature.inputs {
            visitor.visit_fn_arg_mut(input);
        }
        signature
    }

    fn visitor(&self) -> RewriteVisitor<'_> {
        RewriteVisitor {
            rewriter: *self,
            has_exports: true,
            is_input: false,
            is_static: true,
        }
    }

    /// The traits that `ty` is known to implement. It is a type that replaced `Self` or a type
    /// parameter.
    fn traits_of(self, ty: &Type) -> Vec<TypeParamBound> {
        let is_own = types::last_segment(ty)
            .is_some_and(|last| last.ident == "Self" || last.ident == self.mock.header.mock)
            || *types::strip_parens(ty) == self.mock.ty;
        let mut bounds = Vec::new();
        if is_own {
            bounds.extend(
                self.method
                    .iter()
                    .flat_map(|method| method.generics.self_bounds.clone()),
            );
            if let ImplKind::Trait(path) = &self.block.target.kind {
                bounds.push(parse_quote!(#path));
            }
        }
        let own = self
            .method
            .iter()
            .flat_map(|method| types::predicates(&method.function.sig.generics));
        let in_part = own.chain(&self.block.predicates);
        let everywhere = self.mock.blocks.iter().flat_map(|block| &block.predicates);
        for predicates in [in_part.collect::<Vec<_>>(), everywhere.collect()] {
            let on_it = predicates
                .into_iter()
                .filter_map(|predicate| match predicate {
                    WherePredicate::Type(it) if types::is_similar(&it.bounded_ty, ty) => {
                        Some(&it.bounds)
                    }
                    _ => None,
                });
            if bounds.is_empty() {
                bounds.extend(on_it.flatten().cloned());
            }
        }
        let may_have_types = |named: &TraitRef<'_>| !named.has(BUILT_IN | DERIVED);
        let without_bindings = |named: TraitRef<'_>| TraitBound {
            path: types::without_bindings(&named.bound.path),
            ..named.bound.clone()
        };
        let bounds = types::traits(&bounds)
            .filter(may_have_types)
            .map(without_bindings)
            .map(TypeParamBound::Trait);
        bounds
            .filter(|bound| {
                !types::any_type(&types::object([bound.clone()]), &|ty| {
                    short_projection(ty).is_some()
                })
            })
            .collect()
    }

    /// Renames the free lifetimes of `ty`, and returns the generics that a helper item needs in
    /// order to mention it.
    fn parameterize(self, ty: &mut Type) -> HelperGenerics {
        let (mut lifetimes, mut given) = (Vec::new(), Vec::new());
        lifetimes::each(ty, &mut |it, _| {
            lifetimes.push(lifetimes::lifetime(&format!("'__free{}", given.len())));
            given.push(std::mem::replace(it, lifetimes[given.len()].clone()));
        });
        let own = self
            .method
            .iter()
            .flat_map(|method| &method.function.sig.generics.params);
        let mut params: Vec<&GenericParam> = self
            .mock
            .header
            .params
            .iter()
            .chain(&self.mock.assoc_params)
            .chain(own)
            .collect();
        params.retain(|param| types::param_name(param).is_some_and(|name| mentions(ty, name)));
        let declared = params.iter().map(|param| match param {
            GenericParam::Const(ConstParam { ident, ty, .. }) => quote!(const #ident: #ty),
            other => types::param_name(other).to_token_stream(),
        });
        let types = params.iter().filter_map(|param| {
            if let GenericParam::Type(it) = param {
                Some(&it.ident)
            } else {
                None
            }
        });
        let names = types::param_names(params.iter().copied());
        HelperGenerics {
            lifetimes: quote!(#(#lifetimes,)*),
            given: quote!(#(#given,)*),
            params: quote!(#(#declared,)*),
            args: quote!(#(#names,)*),
            marker: quote!((#(__m::PhantomData<#types>,)*)),
        }
    }
}

/// The generic parameters of a helper item, and the arguments for them. Each list has a comma after
/// every entry.
struct HelperGenerics {
    lifetimes: TokenStream,
    given: TokenStream,
    params: TokenStream,
    args: TokenStream,
    /// A type that uses each type parameter.
    marker: TokenStream,
}

/// `<Given>::Name`, as a substitution leaves it.
fn short_projection(ty: &Type) -> Option<(&Type, &Path)> {
    let Type::Path(TypePath {
        qself: Some(qself),
        path,
        ..
    }) = ty
    else {
        return None;
    };
    (qself.position == 0 && matches!(*qself.ty, Type::Group(_))).then_some((&qself.ty, path))
}

struct RewriteVisitor<'a> {
    rewriter: TypeRewriter<'a>,
    /// Whether the types were written in the supertrait, and so may be exported by it. Substituted
    /// types were not.
    has_exports: bool,
    is_input: bool,
    is_static: bool,
}

impl RewriteVisitor<'_> {
    /// `<dyn Parent as __m::ExportsType<'static, 0>>::Type` for a type that the supertrait exports.
    fn exported(&self, ty: &Type) -> Option<Type> {
        if !self.has_exports {
            return None;
        }
        let exports = self.rewriter.block.target.exports.as_ref()?;
        let host = &exports.host;
        let at = number(exports.types.iter().position(|it| it == ty)?);
        let lifetime = if self.is_input && types::as_object(ty).is_none() {
            quote!('_)
        } else {
            quote!('static)
        };
        Some(Type::Verbatim(
            quote!(<(dyn #host + 'static) as __m::ExportsType<#lifetime, #at>>::Type),
        ))
    }

    /// Rewrites `<Concrete>::Name`, which is ambiguous, through a generic alias. The compiler then
    /// finds the trait that declares `Name`:
    ///
    /// ```text
    /// type __Projection0<__Of: Entity> = __Of::Name;
    /// ```
    fn projected(&self, ty: &Type) -> Option<Type> {
        let (given, rest) = short_projection(ty)?;
        let traits = self.rewriter.traits_of(given);
        if traits.is_empty() {
            return None;
        }
        let mut bounds = types::object(traits);
        if self.is_static {
            bounds = lifetimes::to_static(&bounds);
        }
        let bounds =
            Substitution::of_self(types::named(ident("__Of")), Vec::new()).applied(&bounds);
        let mut both = types::tuple([bounds, parse_quote!(__Of #rest)]);
        let HelperGenerics {
            lifetimes,
            given: given_lifetimes,
            params,
            args,
            marker,
        } = self.rewriter.parameterize(&mut both);
        let Type::Tuple(pair) = &both else {
            return None;
        };
        let bounds = &types::as_object(&pair.elems[0])?.bounds;
        let projection = &pair.elems[1];
        let alias = |name: &Ident| {
            quote! {
                type #name<#lifetimes __Of: #bounds, #params> =
                    <fn(#marker) -> *const #projection as __m::Pointee>::Type;
            }
        };
        let name = self
            .rewriter
            .helpers
            .name("__Projection", both.clone(), alias);
        Some(Type::Verbatim(
            quote!(#name<#given_lifetimes #given, #args>),
        ))
    }

    /// Rewrites `dyn A + B`, which Rust does not allow, to `dyn __All0`:
    ///
    /// ```text
    /// pub trait __All0: A + B {}
    /// impl<__Of: A + B> __All0 for __Of {}
    /// ```
    fn combined(&self, ty: &Type) -> Option<Type> {
        let Type::TraitObject(object) = ty else {
            return None;
        };
        let (markers, traits): (Vec<_>, Vec<_>) =
            types::traits(&object.bounds).partition(|named| named.has(AUTO));
        if traits.len() < 2 {
            return None;
        }
        let mut key = types::object(traits.into_iter().map(TraitRef::to_bound));
        let HelperGenerics {
            lifetimes,
            given,
            params,
            args,
            ..
        } = self.rewriter.parameterize(&mut key);
        let bounds = &types::as_object(&key)?.bounds;
        let markers = markers.iter().map(|named| named.bound);
        let declare = |name: &Ident| {
            quote! {
                pub trait #name<#lifetimes #params>: #bounds {}
                impl<#lifetimes __Of: #bounds, #params> #name<#lifetimes #args> for __Of {}
            }
        };
        let name = self.rewriter.helpers.name("__All", key.clone(), declare);
        Some(parse_quote!(dyn #name<#given #args> #(+ #markers)*))
    }
}

impl VisitMut for RewriteVisitor<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if let Some(exported) = self.exported(ty) {
            *ty = exported;
            return;
        }
        match ty {
            Type::Group(group) => RewriteVisitor {
                has_exports: false,
                ..*self
            }
            .visit_type_mut(&mut group.elem),
            // `&dyn Trait` takes the reference's lifetime, but the exported `dyn Trait` is
            // `'static`, so the export cannot be used.
            Type::Reference(reference) if types::as_object(&reference.elem).is_some() => {
                let mut object = types::strip_parens(&reference.elem).clone();
                let has_exports = self.has_exports && !matches!(*reference.elem, Type::Group(_));
                visit_mut::visit_type_mut(
                    &mut RewriteVisitor {
                        has_exports,
                        ..*self
                    },
                    &mut object,
                );
                *reference.elem = types::without_plus(object);
            }
            // The copy may not need the parentheses, so `unused_parens` must not see them.
            Type::Paren(paren) => {
                paren.paren_token = Default::default();
                self.visit_type_mut(&mut paren.elem);
            }
            _ => visit_mut::visit_type_mut(self, ty),
        }
        if let Some(rewritten) = self.projected(ty).or_else(|| self.combined(ty)) {
            *ty = rewritten;
        }
    }

    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        callback: &mut ParenthesizedGenericArguments,
    ) {
        // If the callback's output borrows, one more lifetime among its inputs would make that
        // elision ambiguous.
        let lends = matches!(&callback.output, ReturnType::Type(_, ty) if lifetimes::has_any(ty));
        for input in &mut callback.inputs {
            RewriteVisitor {
                is_input: !lends,
                ..*self
            }
            .visit_type_mut(&mut input.ty);
        }
        RewriteVisitor {
            is_input: false,
            ..*self
        }
        .visit_return_type_mut(&mut callback.output);
    }
}
