//! Builds a [`Method`] from a parsed function: first what it returns, then its arguments, and then
//! what its set-ups take.

use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{Ident, Type, TypeParamBound, WherePredicate, parse_quote};

use super::arg::Arg;
use super::arg_analysis::Args;
use super::closure::{ClosureSignature, returnable_lifetimes};
use super::convert::{Conversion, Layer};
use super::event::Event;
use super::future::{FutureForm, FutureInfo, may_borrow_self};
use super::generics::{DispatchParam, GenericScope, MethodGenerics, TypeParamInfo};
use super::method::{Method, MethodMode, MethodNames, MethodRoles};
use super::method_options::report_ineffective_options;
use super::normalize::{mark_projections, name_lifetimes_in_impl_arguments};
use super::opaque::StandIns;
use super::output::{Output, OwnedShape, Throws, has_unknown_variance};
use super::output_analysis::OutputContext;
use super::self_return::{SelfReturn, SelfSubject};
use super::signature::{ResolvedSignature, SelfKind, SelfUsage};
use super::view::ArgContext;
use crate::known::KnownName;
use crate::model::header::MockHeader;
use crate::model::inherit::{AssocResolver, ImplKind, ImplSource};
use crate::parse::{Diagnostics, Function};
use crate::tokens::{copy_of, mentions_any};
use crate::types::{self, Substitution, lifetimes};

/// What the methods of one `impl` block have in common.
pub struct MethodContext<'a> {
    pub header: &'a MockHeader,
    pub source: &'a ImplSource,
    pub block: usize,
    pub resolver: &'a AssocResolver,
    pub substitution: Substitution,
}

impl Method {
    /// Returns `None` for a function that the mock does not override.
    pub fn new(
        mut function: Function,
        context: &mut MethodContext<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let is_provided =
            function.body.is_some() && matches!(context.source.target.kind, ImplKind::Trait(_));
        if !is_overridden(&function, is_provided, diagnostics) {
            return None;
        }
        let is_plain = function.options.plain.is_some() || context.header.options.plain.is_some();
        if !is_plain {
            types::each_type(lifetimes::add_cow_lifetime).visit_signature_mut(&mut function.sig);
        }
        if matches!(context.source.target.kind, ImplKind::Inherent)
            && context.header.in_place.is_none()
        {
            return_named_box(&mut function);
        }
        name_lifetimes_in_impl_arguments(&mut function, &context.source.target.attrs);
        let self_bounds = mark_projections(&mut function, context.resolver);
        let signature =
            ResolvedSignature::new(&function, context.resolver, &mut context.substitution);

        let analysis = Analysis {
            context,
            generics: TypeParamInfo::all(&signature.function),
            signature,
            stand_ins: StandIns {
                own: (&context.source.target.owner, &context.resolver.mock),
                is_plain,
            },
            is_json: function.options.json.is_some()
                || context.header.options.json.is_some()
                || context.source.is_json,
            is_provided,
            is_plain,
        };
        let mut method = analysis.into_method(function, self_bounds, diagnostics);
        report_ineffective_options(&method, diagnostics);
        if !method.is_mocked() {
            method.roles.event = None;
        }
        Some(method)
    }
}

fn is_overridden(function: &Function, is_provided: bool, diagnostics: &mut Diagnostics) -> bool {
    let is_skipped = function.options.skip.is_some();
    let Some(dots) = &function.sig.variadic else {
        // A skipped method keeps its default body, if it has one.
        return !(is_provided && is_skipped);
    };
    if !is_skipped {
        let message =
            "a variadic function cannot be mocked in stable Rust: put `#[mock(skip)]` on it";
        diagnostics.error(dots, message);
    }
    false
}

/// The facts about one method that each step of its analysis reads.
struct Analysis<'a> {
    context: &'a MethodContext<'a>,
    signature: ResolvedSignature,
    generics: Vec<TypeParamInfo>,
    stand_ins: StandIns<'a>,
    is_json: bool,
    is_provided: bool,
    is_plain: bool,
}

/// What a method returns, before its arguments are known.
struct Returned {
    mode: MethodMode,
    future: Option<FutureInfo>,
    /// The return type, or the output of the future, as set-ups give it.
    ty: Type,
    is_opaque: bool,
    allows_fallback: bool,
    /// Present if set-ups give JSON or text for a type parameter, with the name of that parameter.
    conversion: Option<(Conversion, Ident)>,
}

impl Analysis<'_> {
    fn into_method(
        self,
        function: Function,
        self_bounds: Vec<TypeParamBound>,
        diagnostics: &mut Diagnostics,
    ) -> Method {
        let MethodContext {
            header, resolver, ..
        } = self.context;
        let resolved = &self.signature.function;
        let returned = self.returned();

        let arg_context = ArgContext {
            is_in_place: self.is_in_place(),
            has_fallback: self.is_provided
                || self.is_in_place()
                || header.has_spy()
                || resolved.options.with.is_some(),
            is_lazy: returned
                .future
                .as_ref()
                .is_some_and(|future| future.is_lazy),
            is_plain: self.is_plain,
            is_json: self.is_json,
        };
        let converted = returned.conversion.as_ref().map(|(_, param)| param);
        let Args {
            list: args,
            dispatch_params,
            unnameable,
        } = Args::new(
            resolved,
            &self.generics,
            converted,
            &arg_context,
            diagnostics,
        );

        let scope = scope(resolver, &dispatch_params, unnameable);
        let output = self.output(&returned, &args, &scope);
        let event = self.event(&args, &scope, &output);
        let is_spied = header.has_spy()
            && self.signature.self_info.usage == SelfUsage::Absent
            && output.allows_fallback;
        let has_real =
            self.is_in_place() || (is_spied && matches!(returned.mode, MethodMode::Mocked));
        let bounds = setup_bounds(resolved, &scope, &resolver.mock, &self_bounds);
        Method {
            block: self.context.block,
            mode: returned.mode,
            names: names_of(&function),
            generics: MethodGenerics {
                dispatch_params,
                scope,
                bounds,
                self_bounds,
            },
            closure: ClosureSignature::new(&args, output.borrowed.clone()),
            is_in_place: self.is_in_place(),
            has_real,
            lacks_json: !self.is_json && would_use_json(resolved, &returned.ty, &self.generics),
            self_info: self.signature.self_info,
            roles: MethodRoles {
                event,
                ..MethodRoles::default()
            },
            args,
            future: returned.future,
            output,
            is_plain: self.is_plain,
            is_provided: self.is_provided,
            function,
        }
    }

    fn is_in_place(&self) -> bool {
        self.context.header.in_place.is_some()
    }

    /// The future, if the method is async, and the type that a call finally gives.
    fn future_and_output(&self) -> (Option<FutureInfo>, Type) {
        let MethodContext { header, source, .. } = self.context;
        let function = &self.signature.function;
        let whole = function.output().cloned().unwrap_or_else(types::unit);
        let Some((future, output)) = FutureInfo::of(
            function,
            &source.target.attrs,
            header.is_local(),
            self.is_plain,
        ) else {
            return (None, whole);
        };
        // The option `returns` means the future itself if that is the only `impl Trait`.
        let is_future_named = function.options.returns.is_some()
            && !function.is_async()
            && !types::has_impl_trait(&output)
            && types::has_impl_trait(&whole);
        if is_future_named {
            (None, whole)
        } else {
            (Some(future), output)
        }
    }

    fn returned(&self) -> Returned {
        let function = &self.signature.function;
        let options = &function.options;
        if self.is_in_place() && function.output().is_some_and(types::has_impl_trait) {
            // Only the real body can make the real type.
            let ty = types::runtime("Uninhabited", None);
            return Returned {
                mode: MethodMode::Mocked,
                future: None,
                ty,
                is_opaque: true,
                allows_fallback: false,
                conversion: None,
            };
        }
        let (mut future, mut ty) = self.future_and_output();
        let is_opaque = types::has_impl_trait(&ty);
        let allows_fallback = !is_opaque
            || self
                .stand_ins
                .allows_fallback(&ty, options.returns.is_some());
        if let Some(named) = &options.returns {
            ty = types::replace_impl_traits(&ty, &mut |_| named.clone());
        }

        let mode = if let Some(path) = &options.with {
            MethodMode::With(path.clone())
        } else if options.skip.is_some() {
            MethodMode::Skipped
        } else if self.is_provided && !allows_fallback && options.returns.is_none() {
            // The mock returns whatever the default body does, so it makes no future of its own.
            match &mut future {
                Some(future) if function.is_async() => future.form = FutureForm::AsyncFn,
                _ => future = None,
            }
            MethodMode::DefaultOnly
        } else {
            MethodMode::Mocked
        };

        let mut conversion = None;
        if (self.is_json || !self.is_plain) && options.with.is_none() {
            let is_result = options.result.is_some();
            if let Some((found, given, param)) =
                Conversion::of_output(&ty, &self.generics, self.is_json, is_result)
            {
                conversion = Some((found, param.clone()));
                ty = given;
            }
        }
        Returned {
            mode,
            future,
            ty,
            is_opaque,
            allows_fallback,
            conversion,
        }
    }

    fn output_context<'a>(
        &'a self,
        returned: &Returned,
        args: &[Arg],
        scope: &'a GenericScope,
    ) -> OutputContext<'a> {
        let ResolvedSignature {
            function,
            self_info,
            borrow,
            elided,
        } = &self.signature;
        let mut self_lifetime = borrow.clone();
        let mut arg_lifetimes = Vec::new();
        // A future that is not lazy may outlive the arguments, and perhaps `self`.
        if returned.future.as_ref().is_none_or(|future| future.is_lazy) {
            arg_lifetimes.extend(args.iter().flat_map(|arg| returnable_lifetimes(&arg.ty)));
        } else if let Some(future) = function.output() {
            self_lifetime.take_if(|own| !may_borrow_self(future, own));
        }
        let can_mutate_mock = match &self.context.source.target.pointer {
            Some(pointer) => types::as_reference(pointer).is_some_and(|it| it.mutability.is_some()),
            None => true,
        };
        OutputContext {
            self_lifetime,
            is_exclusive: can_mutate_mock
                && matches!(self_info.kind, SelfKind::Exclusive | SelfKind::Pinned),
            elided: elided.clone(),
            arg_lifetimes,
            scope,
            stand_ins: &self.stand_ins,
            is_marked_result: function.options.result.is_some(),
            // The real code has to compile in any case, so a type of the user's is not assumed to
            // be covariant.
            is_marked_invariant: function.options.invariant.is_some()
                || (self.is_in_place() && has_unknown_variance(&returned.ty)),
        }
    }

    fn output(&self, returned: &Returned, args: &[Arg], scope: &GenericScope) -> Output {
        let MethodContext {
            source, resolver, ..
        } = self.context;
        let cx = self.output_context(returned, args, scope);
        let mut output = match returned.mode {
            MethodMode::With(_) => Output::for_with(&returned.ty, &cx),
            MethodMode::DefaultOnly => Output::new(&returned.ty, &cx),
            MethodMode::Mocked | MethodMode::Skipped => Output {
                guessed_stand_ins: self
                    .stand_ins
                    .guesses(&returned.ty, &scope.all[resolver.names.len()..]),
                ..Output::new(&returned.ty, &cx)
            },
        };
        output.is_opaque = returned.is_opaque;
        output.allows_fallback = returned.allows_fallback;
        if source.target.pointer.is_none() && returned.allows_fallback {
            let receiver = self.signature.self_info.kind;
            let own_trait = match &source.target.kind {
                ImplKind::Trait(path)
                    if !self.is_in_place() && !lifetimes::has_any(&resolver.mock) =>
                {
                    Some(path)
                }
                _ => None,
            };
            let subject = SelfSubject {
                mock: &resolver.mock,
                own_trait,
                receiver,
                lends: &|it| cx.borrows_self(it),
            };
            output.self_return = SelfReturn::of(&returned.ty, &subject);
            // A real value cannot be shared as a mock can.
            output.self_return.take_if(|it| {
                self.is_in_place() && !it.is_reference && receiver != SelfKind::Value
            });
        }
        if matches!(returned.mode, MethodMode::Mocked) && !returned.is_opaque && !self.is_plain {
            output.owned = OwnedShape::of(&returned.ty, &cx).map(Box::new);
        }
        if let Some((conversion, _)) = &returned.conversion {
            // The error of `Result<T, T::Err>` has a type that no set-up can name.
            if conversion.layers.first() == Some(&Layer::Parsed) {
                output.throws = Throws::Panic;
            }
            output.conversion = Some(conversion.clone());
        }
        output
    }

    fn event(&self, args: &[Arg], scope: &GenericScope, output: &Output) -> Option<Event> {
        let is_marked = self.signature.function.options.event.is_some();
        if !output.has_values() || (self.is_plain && !is_marked) {
            return None;
        }
        Event::of(args, &scope.dispatch_params, is_marked)
    }
}

fn names_of(function: &Function) -> MethodNames {
    let name = function.name().unraw();
    MethodNames {
        stem: function
            .options
            .name
            .as_ref()
            .unwrap_or(&name)
            .unraw()
            .to_string(),
        field: copy_of(function.name()),
        title: format!("method '{name}'"),
    }
}

fn scope(
    resolver: &AssocResolver,
    dispatch_params: &[DispatchParam],
    unnameable: Vec<Ident>,
) -> GenericScope {
    let unsized_keys = dispatch_params
        .iter()
        .filter(|key| key.is_maybe_unsized())
        .map(|key| &key.name);
    let maybe_unsized = resolver
        .maybe_unsized
        .iter()
        .chain(unsized_keys)
        .cloned()
        .collect();
    let dispatch_params: Vec<Ident> = dispatch_params.iter().map(|key| key.name.clone()).collect();
    GenericScope {
        all: [&resolver.names[..], &dispatch_params, &unnameable].concat(),
        maybe_unsized,
        dispatch_params,
        unnameable,
    }
}

fn would_use_json(function: &Function, answer: &Type, generics: &[TypeParamInfo]) -> bool {
    Conversion::of_output(answer, generics, true, function.options.result.is_some()).is_some()
        || function
            .params()
            .any(|param| Conversion::of_argument(&param.ty, generics, false).is_some())
}

/// The method's `where` predicates that its set-ups must repeat. Bounds directly on a dispatch
/// parameter are left out, because they are part of its declaration.
fn setup_bounds(
    function: &Function,
    scope: &GenericScope,
    mock: &Type,
    self_bounds: &[TypeParamBound],
) -> Vec<WherePredicate> {
    let is_wanted = |predicate: &&WherePredicate| {
        let WherePredicate::Type(it) = predicate else {
            return false;
        };
        let name = types::as_ident(&it.bounded_ty);
        let has_traits =
            name.is_some() || types::traits(&it.bounds).any(|named| !named.is(&[KnownName::Sized]));
        mentions_any(&it.bounded_ty, &scope.all)
            && has_traits
            && !name.is_some_and(|name| scope.dispatch_params.contains(name))
            && !mentions_any(it, &scope.unnameable)
    };
    let mut bounds: Vec<WherePredicate> = types::predicates(&function.sig.generics)
        .filter(is_wanted)
        .cloned()
        .collect();
    let on_mock =
        types::traits(self_bounds).filter(|named| !mentions_any(named.bound, &scope.unnameable));
    bounds.extend(
        on_mock.map(|types::TraitRef { bound, .. }| -> WherePredicate {
            if bound.lifetimes.is_some() {
                parse_quote!(#mock: #bound)
            } else {
                parse_quote!(for<'__any> #mock: #bound)
            }
        }),
    );
    for bound in &mut bounds {
        lifetimes::making_static().visit_where_predicate_mut(bound);
    }
    bounds
}

/// No trait dictates the signature of a struct's method. So with `returns = Box<dyn Trait>` it
/// returns that box, which need not implement the trait.
fn return_named_box(function: &mut Function) {
    let is_boxed_object = |ty: &Type| {
        types::argument_of(ty, &[KnownName::Box])
            .and_then(types::as_object)
            .is_some()
    };
    if let syn::ReturnType::Type(_, output) = &mut function.sig.output {
        if let Type::ImplTrait(_) = **output {
            if let Some(named) = function.options.returns.take_if(|ty| is_boxed_object(ty)) {
                **output = named;
            }
        }
    }
}
