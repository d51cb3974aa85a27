//! One method or function of a mock.

use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{Ident, Lifetime, Path, Type, TypeParamBound, WherePredicate, parse_quote};

use super::args::{Arg, Args};
use super::closure::{ClosureSignature, returnable_lifetimes};
use super::convert::{Conversion, Layer};
use super::event::Event;
use super::future::{FutureForm, FutureInfo, may_borrow_self};
use super::generics::{
    DispatchParam, GenericScope, MethodGenerics, TypeParamInfo, depends_on_bounds,
};
use super::normalize::{mark_projections, name_lifetimes_in_impl_arguments};
use super::opaque::StandIns;
use super::output::{Output, ReturnKind, Throws};
use super::output_analysis::OutputContext;
use super::self_return::SelfReturn;
use super::signature::{ResolvedSignature, SelfInfo, SelfKind};
use super::view::{self, ArgView};
use crate::known::Known;
use crate::model::header::MockHeader;
use crate::model::inherit::{AssocResolver, ImplKind, ImplSource};
use crate::parse::{Diagnostics, Function};
use crate::tokens::{mentions, mentions_any};
use crate::types::{self, Substitution, lifetimes};

/// A mocked method or function, with everything that the emitters need to know about it.
pub struct Method {
    /// The index of its `impl` block in the mock.
    pub block: usize,
    /// The declaration as the user wrote it, for the signature in the mock's `impl`.
    pub function: Function,
    pub mode: MethodMode,
    pub names: MethodNames,
    pub self_info: SelfInfo,
    pub generics: MethodGenerics,
    pub args: Vec<Arg>,
    pub closure: ClosureSignature,
    pub future: Option<FutureInfo>,
    pub output: Output,
    pub roles: MethodRoles,
    /// Whether it has a default body.
    pub is_provided: bool,
    /// Whether the option `plain` applies to it.
    pub is_plain: bool,
    /// Whether it lacks the option `json`, but has a type parameter that the option would convert.
    pub lacks_json: bool,
}

pub struct MethodNames {
    /// The prefix of its set-ups: `get` for `get_returns`.
    pub stem: String,
    /// Its field in `FooMockCalls`.
    pub field: Ident,
    /// How messages refer to it, such as `method 'get'` or `property 'size'`.
    pub title: String,
}

/// The parts that a method plays in an event or an indexer.
#[derive(Default)]
pub struct MethodRoles {
    pub event: Option<Event>,
    /// The index of the event that it unsubscribes from, and the indices of the arguments that may
    /// be the token.
    pub unsubscribes: Option<(usize, Vec<usize>)>,
    /// Whether it is the getter of an indexer.
    pub is_indexed: bool,
}

pub enum MethodMode {
    Mocked,
    /// Has no set-ups, and always panics.
    Skipped,
    /// A function of the user's answers it.
    With(Path),
    /// Returns an `impl Trait` that only its default body can produce.
    DefaultOnly,
}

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
        let is_plain = function.options.plain.is_some() || context.header.options.plain.is_some();
        if !is_plain {
            types::each_type(lifetimes::add_cow_lifetime).visit_signature_mut(&mut function.sig);
        }
        name_lifetimes_in_impl_arguments(&mut function, &context.source.attrs);
        let self_bounds = mark_projections(&mut function, context.resolver);
        let MethodContext {
            header,
            source,
            block,
            resolver,
            substitution,
        } = context;
        let options = &function.options;
        let is_provided = function.body.is_some() && matches!(source.impl_kind, ImplKind::Trait(_));
        if let (Some(dots), None) = (&function.sig.variadic, &options.skip) {
            diagnostics.error(
                dots,
                "a variadic function cannot be mocked in stable Rust: put `#[mock(skip)]` on it",
            );
        }
        if function.sig.variadic.is_some() || (is_provided && options.skip.is_some()) {
            return None;
        }
        let is_json = options.json.is_some() || header.options.json.is_some() || source.is_json;

        let signature = ResolvedSignature::new(&function, resolver, substitution);
        let resolved = &signature.function;
        let (mut future, answer) =
            match FutureInfo::of(resolved, &source.attrs, header.is_local(), is_plain) {
                Some((future, answer)) => (Some(future), answer),
                None => (None, resolved.output().cloned().unwrap_or_else(types::unit)),
            };
        let stand_ins = StandIns {
            own: (&source.owner, &resolver.mock),
            is_plain,
        };
        let mut answer = answer;
        let returns = resolved.options.returns.as_ref();
        if returns.is_some() && !types::has_impl_trait(&answer) && !resolved.is_async() {
            // The only `impl Trait` that the option can mean is the future itself.
            if let Some(whole) = resolved.output().filter(|ty| types::has_impl_trait(ty)) {
                (future, answer) = (None, whole.clone());
            }
        }
        let is_opaque = types::has_impl_trait(&answer);
        let allows_fallback = !is_opaque || stand_ins.allows_fallback(&answer, returns.is_some());
        if let Some(given) = returns {
            answer = types::replace_impl_traits(&answer, &mut |_| given.clone());
        }
        let mode = match (&options.with, &options.skip) {
            (Some(path), _) => MethodMode::With(path.clone()),
            (None, Some(_)) => MethodMode::Skipped,
            (None, None) if is_provided && !allows_fallback && returns.is_none() => {
                MethodMode::DefaultOnly
            }
            (None, None) => MethodMode::Mocked,
        };
        if matches!(mode, MethodMode::DefaultOnly) {
            future = future
                .filter(|_| function.is_async())
                .map(|future| FutureInfo {
                    form: FutureForm::AsyncFn,
                    ..future
                });
        }

        let generics = TypeParamInfo::all(resolved);
        let (conversion, answer, converted) =
            match Conversion::of_output(&answer, &generics, is_json, options.result.is_some()) {
                Some((conversion, given, param))
                    if (is_json || !is_plain) && options.with.is_none() =>
                {
                    (Some(conversion), given, Some(param))
                }
                _ => (None, answer, None),
            };
        let is_lazy = future.as_ref().is_some_and(|future| future.is_lazy);
        let has_fallback = is_provided || header.has_spy() || options.with.is_some();
        let Args {
            list: args,
            dispatch_params,
            unnameable,
        } = Args::new(
            resolved,
            &generics,
            converted,
            &view::ArgContext {
                has_fallback,
                is_lazy,
                is_plain,
                is_json,
            },
            diagnostics,
        );
        let scope = scope(resolver, &dispatch_params, unnameable);

        // A future that is not lazy may outlive the arguments, and perhaps `self`.
        let holds_args = future.is_none() || is_lazy;
        let holds_self = |own: &Lifetime| {
            holds_args || resolved.output().is_none_or(|ty| may_borrow_self(ty, own))
        };
        let output_context = OutputContext {
            self_lifetime: signature.borrow.clone().filter(holds_self),
            is_exclusive: matches!(
                signature.self_info.kind,
                SelfKind::Exclusive | SelfKind::Pinned
            ) && source.pointer.as_ref().is_none_or(|pointer| {
                types::as_reference(pointer).is_some_and(|it| it.mutability.is_some())
            }),
            elided: signature.elided.clone(),
            arg_lifetimes: args
                .iter()
                .filter(|_| holds_args)
                .flat_map(|arg| returnable_lifetimes(&arg.ty))
                .collect(),
            scope: &scope,
            stand_ins: &stand_ins,
            is_marked_result: options.result.is_some(),
            is_marked_invariant: options.invariant.is_some(),
        };
        let lends = |reference: &syn::TypeReference| {
            let lifetime = reference
                .lifetime
                .as_ref()
                .filter(|it| it.ident != "_")
                .or(signature.elided.as_ref());
            output_context.self_lifetime.is_some()
                && lifetime == output_context.self_lifetime.as_ref()
        };
        let self_return = SelfReturn::of(&answer, &resolver.mock, signature.self_info.kind, &lends)
            .filter(|_| source.pointer.is_none() && allows_fallback);
        let (output, guessed_stand_ins) = match mode {
            MethodMode::With(_) => (Output::for_with(&answer, &output_context), Vec::new()),
            MethodMode::DefaultOnly => (Output::new(&answer, &output_context), Vec::new()),
            MethodMode::Mocked | MethodMode::Skipped => (
                Output::new(&answer, &output_context),
                stand_ins.guesses(&answer, &scope.all[resolver.names.len()..]),
            ),
        };
        let mut output = Output {
            is_opaque,
            allows_fallback,
            conversion,
            self_return,
            guessed_stand_ins,
            ..output
        };
        if output
            .conversion
            .as_ref()
            .is_some_and(|it| it.layers.first() == Some(&Layer::Parsed))
        {
            output.throws = Throws::Panic;
        }
        let may_be_event = output.has_values() && (!is_plain || options.event.is_some());
        let event = Event::of(&args, &scope.dispatch_params, options.event.is_some())
            .filter(|_| may_be_event);

        let name = function.name().unraw();
        let names = MethodNames {
            stem: options
                .name
                .as_ref()
                .map_or(name.to_string(), |name| name.unraw().to_string()),
            field: crate::tokens::copy_of(function.name()),
            title: format!("method '{name}'"),
        };
        let bounds = setup_bounds(resolved, &scope, &resolver.mock, &self_bounds);
        let method = Method {
            block: *block,
            mode,
            names,
            generics: MethodGenerics {
                dispatch_params,
                scope,
                bounds,
                self_bounds,
            },
            closure: ClosureSignature::new(&args, output.borrowed.clone()),
            lacks_json: !is_json && would_use_json(resolved, &answer, &generics),
            self_info: signature.self_info,
            roles: MethodRoles {
                event,
                ..MethodRoles::default()
            },
            args,
            future,
            output,
            is_plain,
            is_provided,
            function,
        };
        Some(method.checked(diagnostics))
    }

    /// Reports the options that have no effect on this method.
    fn checked(mut self, diagnostics: &mut Diagnostics) -> Self {
        if let (Some(mark), None) = (&self.function.options.event, &self.roles.event) {
            let message = "an event takes one owned `'static` callback, such as `handler: Box<dyn Fn(T) + Send>`: \
                           remove `event`, or move it to such a method";
            diagnostics.error(mark, message);
        }
        if let Some(ty) = self
            .function
            .options
            .returns
            .as_ref()
            .filter(|_| !self.output.is_opaque)
        {
            diagnostics
                .error(ty, "`returns` names the type for a returned `impl Trait`, and this method has none: remove it");
        }
        let converts = self.with_function().is_some()
            || self.output.conversion.is_some()
            || self
                .args
                .iter()
                .any(|arg| matches!(arg.view, ArgView::Json(_)));
        if let Some(mark) = self.function.options.json.as_ref().filter(|_| !converts) {
            let message = "`json` needs `T: Serialize` in an argument or `T: DeserializeOwned` in the return type, \
                           bare or inside `Option`, `Vec`, `Box`, a slice or a returned `Result`: remove it here";
            diagnostics.error(mark, message);
        }
        if !self.is_mocked() {
            self.roles.event = None;
        }
        self
    }

    pub fn is_static(&self) -> bool {
        self.self_info.kind == SelfKind::None
    }

    pub fn is_unit(&self) -> bool {
        matches!(self.output.kind, ReturnKind::Unit)
    }

    pub fn is_mocked(&self) -> bool {
        matches!(self.mode, MethodMode::Mocked)
    }

    pub fn with_function(&self) -> Option<&Path> {
        if let MethodMode::With(function) = &self.mode {
            Some(function)
        } else {
            None
        }
    }

    /// Whether it has `m_when` and `m_capture`.
    pub fn has_rules(&self) -> bool {
        matches!(self.mode, MethodMode::Mocked | MethodMode::With(_))
    }

    /// Whether its default body can answer it.
    pub fn has_default_impl(&self) -> bool {
        matches!(self.mode, MethodMode::DefaultOnly)
            || (self.is_mocked() && self.is_provided && self.output.allows_fallback)
    }

    /// Whether a `'static` future can answer it.
    pub fn has_async_closure(&self) -> bool {
        self.future.is_some()
            && self.output.has_closure
            && (self.output.has_values() || self.output.borrowed.is_none())
    }

    /// The indices of the dispatch parameters that a value of type `ty` depends on.
    pub fn dispatch_params_in(&self, ty: &Type) -> Vec<usize> {
        let is_needed = |key: &DispatchParam| {
            let bounds_need_it = |other: &DispatchParam| {
                depends_on_bounds(ty, &other.name) && mentions(&other.param, &key.name)
            };
            mentions(ty, &key.name) || self.generics.dispatch_params.iter().any(bounds_need_it)
        };
        (0..self.generics.dispatch_params.len())
            .filter(|at| is_needed(&self.generics.dispatch_params[*at]))
            .collect()
    }

    /// The type that a value set-up takes, before any `Borrow` or `IntoIterator` conversion.
    pub fn value_type(&self) -> &Type {
        if let ReturnKind::MutRef(owned) = &self.output.kind {
            owned
        } else {
            &self.output.stored
        }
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
            name.is_some() || types::traits(&it.bounds).any(|named| !named.is(&[Known::Sized]));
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
