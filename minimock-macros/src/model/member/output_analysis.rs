//! Analyses a method's return type, and chooses its [`Output`].

use syn::{Ident, Lifetime, Type, TypeParamBound, parse_quote};

use super::generics::GenericScope;
use super::opaque::{self, StandIns};
use super::output::{BorrowedOutput, Output, ReturnConversion, ReturnKind, Throws};
use crate::known::{ITERATOR, KnownName, NOT_ALIAS};
use crate::tokens::mentions_any;
use crate::types::lifetimes::{self, is_invariant, to_static};
use crate::types::{self, argument_of, display_name};

/// The parts of a signature that the return type depends on.
pub(super) struct OutputContext<'a> {
    /// The lifetime for which the mock can return a reference to something that it owns.
    pub self_lifetime: Option<Lifetime>,
    /// Whether `self` is borrowed mutably.
    pub is_exclusive: bool,
    /// What an elided lifetime in the return type stands for.
    pub elided: Option<Lifetime>,
    /// The lifetimes of the arguments that a closure may return a borrow of.
    pub arg_lifetimes: Vec<Lifetime>,
    pub scope: &'a GenericScope,
    pub stand_ins: &'a StandIns<'a>,
    pub is_marked_result: bool,
    pub is_marked_invariant: bool,
}

impl Output {
    /// `declared` no longer mentions `Self`. For an async method it is the future's output.
    pub(super) fn new(declared: &Type, cx: &OutputContext<'_>) -> Self {
        let flat = cx.stand_ins.replace_nested(declared);
        let opaque = if let Type::ImplTrait(opaque) = &flat {
            Some(opaque)
        } else {
            None
        };
        let (stand_in, wrapper) =
            opaque.map_or_else(|| (flat.clone(), None), |it| cx.stand_ins.of(it));
        let ty = cx.name_elided(&stand_in);
        let answer = opaque::wrapped((stand_in.clone(), wrapper));
        let output = match opaque.and_then(|opaque| Some((opaque, cx.stand_ins.item(opaque)?))) {
            _ if mentions_any(&ty, &cx.scope.unnameable) || opaque::has_uninhabited(&ty) => None,
            Some((opaque, item)) => cx.iterator_output(declared, &ty, &item, opaque),
            None => cx
                .reference_output(&ty)
                .or_else(|| cx.value(declared, &ty, &answer))
                .or_else(|| cx.wrapped_object(&ty)),
        };
        let mut output = output.unwrap_or_else(|| cx.valueless_output(&ty, &answer));
        if let (Some(wrapper), true) = (wrapper, output.has_closure) {
            output.return_conversion = ReturnConversion::Wrap(wrapper);
        }
        Output {
            declared: stand_in,
            ..output
        }
    }

    /// The output of a method whose `with` function answers it. Set-ups can only make it fail.
    pub(super) fn for_with(declared: &Type, cx: &OutputContext<'_>) -> Self {
        let inferred = types::replace_impl_traits(declared, &mut |_| parse_quote!(_));
        let is_concrete = inferred == *declared
            && !lifetimes::has_any(declared)
            && !mentions_any(declared, &cx.scope.unnameable);
        let is_stored_whole = is_concrete && (cx.is_result(declared) || types::is_unit(declared));
        let whole = if is_stored_whole {
            cx.value(declared, declared, declared)
        } else {
            None
        };
        let output = whole.unwrap_or_else(|| cx.valueless_output(declared, &inferred));
        Output {
            declared: declared.clone(),
            has_closure: false,
            ..output
        }
    }
}

impl OutputContext<'_> {
    /// Whether the reference lives as long as the borrow of `self`.
    pub(super) fn borrows_self(&self, reference: &syn::TypeReference) -> bool {
        let named = reference.lifetime.as_ref().filter(|it| it.ident != "_");
        self.self_lifetime.is_some()
            && named.or(self.elided.as_ref()) == self.self_lifetime.as_ref()
    }

    /// The type with each elided lifetime written out.
    pub(super) fn name_elided(&self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        if let Some(source) = &self.elided {
            lifetimes::each(&mut ty, &mut |it, _| {
                *it = if it.ident == "_" {
                    source.clone()
                } else {
                    it.clone()
                }
            });
        }
        ty
    }

    fn is_invariant(&self, ty: &Type) -> bool {
        self.is_marked_invariant || is_invariant(ty, &self.scope.all)
    }

    fn is_result(&self, ty: &Type) -> bool {
        self.is_marked_result || types::is_result(ty)
    }

    /// `Result<(), E>` for a `Result<T, E>`, unless the error depends on one of `names`.
    fn errors_of(&self, ty: &Type, names: &[Ident]) -> Option<Type> {
        // In an alias with several parameters, the first may well not be the `Ok` type.
        let last = types::last_segment(ty)?;
        let has_ok_type_first = last.ident == "Result"
            || types::type_arguments(last).count() == 1
            || self.is_marked_result;
        if !has_ok_type_first || !self.is_result(ty) {
            return None;
        }
        let errors = types::with_first_argument(ty, types::unit())?;
        if types::has_impl_trait(&errors)
            || mentions_any(&errors, names)
            || mentions_any(&errors, &self.scope.unnameable)
        {
            return None;
        }
        Some(errors)
    }

    fn valueless_output(&self, ty: &Type, answer: &Type) -> Output {
        let errors = self
            .errors_of(ty, &[])
            .filter(|errors| !lifetimes::in_type_arguments(errors));
        let throws = if errors.is_some() {
            Throws::Error
        } else {
            Throws::Panic
        };
        let stored = errors.map_or_else(
            || types::runtime("Uninhabited", None),
            |errors| to_static(&errors),
        );
        Output {
            has_closure: false,
            throws,
            layers: 1,
            ..Output::of(
                ReturnKind::NoValue(answer.clone()),
                stored,
                display_name(ty),
            )
        }
    }

    /// The first lifetime in the type that comes from an argument.
    fn borrow_in(&self, ty: &Type) -> Option<Lifetime> {
        lifetimes::all(ty)
            .into_iter()
            .find(|it| self.arg_lifetimes.contains(it))
    }

    fn iterator_output(
        &self,
        declared: &Type,
        ty: &Type,
        item: &Type,
        opaque: &syn::TypeImplTrait,
    ) -> Option<Output> {
        let item = self.name_elided(item);
        if self.is_invariant(&item) {
            return None;
        }
        let is_lazy = types::known(ty) == Some(KnownName::Box);
        let send = if is_lazy {
            types::among(&opaque.bounds, &[KnownName::Send])
        } else {
            Vec::new()
        };
        let borrowed = self.borrow_in(&item).map(|lifetime| {
            let item = lifetimes::keeping(&item, &self.arg_lifetimes);
            let mut bounds = vec![types::iterator_of(&item)];
            bounds.extend(send.clone());
            let collected = if is_lazy && opaque::may_hold(declared, &lifetime) {
                None
            } else {
                Some(Box::new(types::runtime("IntoIter", Some(item))))
            };
            bounds.push(TypeParamBound::Lifetime(lifetime));
            BorrowedOutput::Iterator {
                boxed: types::boxed_object(bounds),
                collected,
            }
        });
        let promised_traits = [
            KnownName::Clone,
            KnownName::Debug,
            KnownName::Send,
            KnownName::Sync,
        ];
        let bounds = if is_lazy {
            Vec::new()
        } else {
            types::among(&opaque.bounds, &promised_traits)
        };
        let return_conversion = if self.elided.is_some() || lifetimes::has_any(&item) {
            ReturnConversion::Items
        } else {
            ReturnConversion::Same
        };
        let item = to_static(&item);
        let is_send = !send.is_empty();
        let text = format!("Vec<{}>", display_name(&item));
        Some(Output {
            return_conversion,
            borrowed,
            ..Output::of(
                ReturnKind::List {
                    item,
                    is_send,
                    bounds,
                },
                to_static(ty),
                text,
            )
        })
    }

    /// The output for a reference to something that the mock owns, if `ty` is one.
    pub(super) fn reference_output(&self, ty: &Type) -> Option<Output> {
        let reference = types::as_reference(ty)?;
        let self_lifetime = self.self_lifetime.as_ref()?;
        if reference.lifetime.as_ref() != Some(self_lifetime)
            || self.arg_lifetimes.contains(self_lifetime)
            || self.is_invariant(&reference.elem)
        {
            return None;
        }
        let target = to_static(&reference.elem);
        let is_object = types::as_object(&target).is_some();
        let is_param =
            types::as_ident(&target).is_some_and(|name| self.scope.maybe_unsized.contains(name));
        // A `CString` cannot be borrowed as `&mut CStr`, so use a `Box<CStr>`.
        let is_boxed = is_param
            || (reference.mutability.is_some() && types::known(&target) == Some(KnownName::CStr));
        let owned = if is_boxed {
            types::runtime("Box", Some(target.clone()))
        } else {
            types::owned(&target)
        };
        if reference.mutability.is_none() {
            let text = if types::known(&target) == Some(KnownName::Str) {
                "&str or String".to_owned()
            } else {
                display_name(&owned)
            };
            let stored = types::runtime("RefAnswer", Some(target.clone()));
            return Some(Output {
                return_conversion: ReturnConversion::Ref,
                ..Output::of(ReturnKind::Ref(target), stored, text)
            });
        }
        if !self.is_exclusive || (!is_object && lifetimes::has_any(&reference.elem)) {
            return None;
        }
        let text = display_name(&owned);
        let stored = types::runtime("MutRefAnswer", None);
        Some(Output {
            return_conversion: ReturnConversion::MutRef {
                target: Box::new(target),
                is_pointer: is_object || is_boxed,
            },
            ..Output::of(ReturnKind::MutRef(owned), stored, text)
        })
    }

    fn value(&self, declared: &Type, ty: &Type, answer: &Type) -> Option<Output> {
        if matches!(types::strip_parens(ty), Type::Never(_)) {
            let never = types::runtime("Infallible", None);
            let output = Output::of(
                ReturnKind::NoValue(never.clone()),
                never,
                "panic!(..)".to_owned(),
            );
            return Some(Output {
                return_conversion: ReturnConversion::Never,
                ..output
            });
        }
        if types::is_unit(ty) {
            return Some(Output::of(ReturnKind::Unit, types::unit(), "()".to_owned()));
        }
        let stored = to_static(ty);
        let text = display_name(&stored);
        let mut output = Output::of(ReturnKind::Value, stored, text);
        output.layers = match layers(ty) {
            0 if may_be_alias(ty) => 1,
            layers => layers,
        };
        if self.is_result(ty) {
            let dispatch_params = &self.scope.dispatch_params;
            output.throws = match self.errors_of(ty, dispatch_params) {
                Some(errors) if mentions_any(ty, dispatch_params) => {
                    Throws::ErrorForAll(Box::new(to_static(&errors)))
                }
                _ => Throws::Error,
            };
        }
        let borrows = lifetimes::all(ty);
        if self.is_marked_invariant && borrows.is_empty() {
            return None;
        }
        if !borrows.is_empty() && self.is_invariant(ty) {
            if let Some((return_conversion, borrowed)) = self.boxed_items(declared, ty, answer) {
                return Some(Output {
                    return_conversion,
                    borrowed,
                    ..output
                });
            }
            // No `'static` value fits an invariant type. A closure can still build one from the
            // arguments.
            if !borrows.iter().all(|it| self.arg_lifetimes.contains(it)) {
                return None;
            }
            output = self.valueless_output(ty, answer);
        }
        if self.borrow_in(ty).is_some() {
            let borrowed = Some(BorrowedOutput::Value(lifetimes::keeping(
                ty,
                &self.arg_lifetimes,
            )));
            output = Output {
                text: display_name(ty),
                has_closure: true,
                borrowed,
                ..output
            };
        }
        Some(output)
    }

    /// The output for `Option<&mut dyn Trait>`, whose set-ups give a `'static` trait object.
    fn wrapped_object(&self, ty: &Type) -> Option<Output> {
        let reference =
            types::as_reference(argument_of(ty, &[KnownName::Option, KnownName::Result])?)?;
        let bounds = &types::as_object(&reference.elem)?.bounds;
        if self.is_marked_invariant
            || bounds
                .iter()
                .any(|it| matches!(it, TypeParamBound::Lifetime(_)))
        {
            return None;
        }
        let elem = parse_quote!((dyn #bounds + 'static));
        let given = types::with_first_argument(
            ty,
            Type::Reference(syn::TypeReference {
                elem,
                ..reference.clone()
            }),
        )?;
        Some(Output {
            return_conversion: ReturnConversion::ObjectLifetime,
            ..self.value(&given, &given, &given)?
        })
    }

    /// Handles a boxed iterator of borrowed items. The box is invariant, but the lifetime of each
    /// item can be shortened.
    fn boxed_items(
        &self,
        declared: &Type,
        ty: &Type,
        answer: &Type,
    ) -> Option<(ReturnConversion, Option<BorrowedOutput>)> {
        let unwrapped = |ty| argument_of(ty, &[KnownName::Result, KnownName::Option]);
        let is_inside = unwrapped(ty).is_some();
        let object =
            types::as_object(argument_of(unwrapped(ty).unwrap_or(ty), &[KnownName::Box])?)?;
        let item = types::traits(&object.bounds)
            .filter(|it| it.has(ITERATOR))
            .find_map(|it| it.binding("Item"))?;
        if self.is_invariant(item) {
            return None;
        }
        let mut boxed = unwrapped(answer).unwrap_or(answer).clone();
        let is_borrowing = |lifetime: &Lifetime| {
            opaque::may_hold(declared, lifetime)
                && lifetimes::all(ty)
                    .iter()
                    .all(|it| self.arg_lifetimes.contains(it))
        };
        let borrowed = self.borrow_in(item).filter(is_borrowing).map(|lifetime| {
            let mut given = ty.clone();
            // The stand-in for an `impl Iterator` is `'static` by default, so give it the lifetime.
            if types::has_impl_trait(declared) {
                let bounds = &object.bounds;
                boxed = parse_quote!(__m::Box<dyn #bounds + '_>);
                lifetimes::each(&mut boxed, &mut |it, _| *it = lifetimes::lifetime("'_"));
                given =
                    types::with_first_argument(ty, parse_quote!(__m::Box<dyn #bounds + #lifetime>))
                        .unwrap_or(given);
            }
            BorrowedOutput::Iterator {
                boxed: given,
                collected: None,
            }
        });
        Some((
            ReturnConversion::BoxedItems {
                boxed: Box::new(boxed),
                is_inside,
            },
            borrowed,
        ))
    }
}

fn layers(ty: &Type) -> usize {
    let is_wrapper = types::is_result(ty)
        || matches!(types::known(ty), Some(KnownName::Option | KnownName::Poll));
    if is_wrapper {
        1 + types::first_argument(ty).map_or(0, layers)
    } else {
        0
    }
}

/// Whether it may be an alias of a `Result` or an `Option`.
fn may_be_alias(ty: &Type) -> bool {
    types::last_segment(ty).is_some() && !types::is_known_as(ty, NOT_ALIAS)
}
