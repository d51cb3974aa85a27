//! The set-up methods of one method.

use proc_macro2::{Literal, Span, TokenStream};
use quote::{ToTokens, format_ident};
use syn::{GenericParam, Ident};

use super::closures::{self, Signature};
use super::kinds::{self, Object};
use super::{Emitter, number};
use crate::gather::{Collection, Gather};
use crate::model::{Kind, Method, Mode, Throws};
use crate::tokens::any_ident;
use crate::types;

/// The most arguments that the runtime has a `watcher` function for.
const MOST_WATCHED: usize = 2;

/// Writes the set-ups of one member.
pub(super) struct Setups<'a> {
    pub emitter: &'a Emitter<'a>,
    pub method: &'a Method,
    pub index: Literal,
    /// `Trait::method`
    path: String,
    pub kind: Object,
}

/// One set-up method.
#[derive(Default)]
pub(super) struct Setup {
    /// The keys of the mocked method that it is generic over.
    pub keys: Vec<usize>,
    pub generics: TokenStream,
    pub params: TokenStream,
    pub bounds: TokenStream,
    /// `Self`, if it is not given.
    pub output: Option<TokenStream>,
    pub statements: TokenStream,
    /// The call of a method of the runtime's config, without its receiver.
    pub call: TokenStream,
}

impl Emitter<'_> {
    pub(super) fn setups(&self, index: usize, method: &Method) -> TokenStream {
        let this = Setups::new(self, index, method);
        let (stem, output) = (&method.stem, &method.output);
        let mut tokens = TokenStream::new();
        let mut add = |suffix: &str, doc: &str, setup: Setup| tokens.add(this.write(stem, suffix, doc, setup));
        match method.mode {
            Mode::Skipped | Mode::With(_) => return TokenStream::new(),
            Mode::DefaultOnly => add("throws", "Makes `{}` panic with `message`.", this.panics()),
            Mode::Mocked => {
                if method.is_unit() {
                    add("noop", "Lets `{}` just return.", this.plain("noop"));
                } else if output.has_values() {
                    let leak =
                        if output.needs_leak() { " `minimock::leak(x)` makes a `'static` reference." } else { "" };
                    let doc =
                        format!("Makes every call of `{{}}` return `value`, which is cloned where it can be.{leak}");
                    add("returns", &doc, this.returns());
                    add("returns_seq", "Makes each call of `{}` return the next of `values`.", this.returns_seq());
                }
                if output.closure.is_some() {
                    add("call", "Makes `closure` answer `{}`. It is given the arguments.", this.call());
                }
                match &output.throws {
                    Throws::Panic => add("throws", "Makes `{}` panic with `message`.", this.panics()),
                    _ => add("throws", "Makes `{}` return `Err(error)`.", this.throws()),
                }
                add("when", "Starts a rule for the calls of `{}` whose arguments meet `predicate`.", this.when());
                add("capture", "Stores what `closure` makes of the arguments of each call of `{}`.", this.capture());
                if method.future.is_some() {
                    if method.has_async_closure() {
                        add("call_async", "Makes the future that `closure` returns answer `{}`.", this.call_async());
                    }
                    add(
                        "awaits",
                        "Makes `{}` await the future that `closure` returns before it answers.",
                        this.awaits(),
                    );
                }
            }
        }
        if method.is_provided {
            add("default_impl", "Lets `{}` run the trait's own body.", this.plain("default_impl"));
        }
        if let Some(event) = &method.event {
            tokens.add(this.event(event));
        }
        tokens
    }
}

impl<'a> Setups<'a> {
    pub fn new(emitter: &'a Emitter<'a>, index: usize, method: &'a Method) -> Self {
        let kind = if method.is_mocked() { emitter.kind(method) } else { Object { ty: code!(()), value: code!(()) } };
        Setups { emitter, method, index: number(index), path: emitter.path_of(method), kind }
    }

    /// In `doc`, `{}` stands for the member.
    pub fn write(&self, stem: &str, suffix: &str, doc: &str, setup: Setup) -> TokenStream {
        let Setup { keys, generics, params, bounds, output, statements, call } = setup;
        let name =
            Ident::new(&format!("{stem}_{suffix}"), Span::call_site().located_at(self.method.function.name.span()));
        let is_concrete = matches!(suffix, "noop" | "returns" | "value" | "default_impl" | "trigger" | "raise");
        let doc = doc.replace("{}", &self.path);
        let (key_params, method_bounds, only) = self.for_keys(&keys);
        let (output, result) = match output {
            Some(output) => (output, code!(self.0 #only.#call)),
            None => (code!(Self), code!(Self(self.0 #only.#call))),
        };
        // A function that is not generic would be compiled to code even if nobody used it.
        let inline = is_concrete.then(|| code!(#[inline]));
        let generics = (!key_params.is_empty() || !generics.is_empty()).then(|| code!(<#key_params #generics>));
        let bounds = (!method_bounds.is_empty() || !bounds.is_empty()).then(|| code!(where #method_bounds #bounds));
        code! {
            #[doc = #doc]
            #inline
            #[track_caller]
            pub fn #name #generics(&self, #params) -> #output #bounds { #statements #result }
        }
    }

    /// The parameters and the bounds for these keys, and what limits a set-up to their types.
    fn for_keys(&self, keys: &[usize]) -> (TokenStream, TokenStream, TokenStream) {
        let all = &self.method.keys;
        if all.is_empty() && self.method.bounds.is_empty() {
            return Default::default();
        }
        let is_left_out =
            |name: &Ident| all.iter().enumerate().any(|(at, key)| key.name == *name && !keys.contains(&at));
        let (mut params, mut only, mut bounds) = (TokenStream::new(), TokenStream::new(), TokenStream::new());
        for at in keys {
            let mut param = all[*at].param.clone();
            if let GenericParam::Type(param) = &mut param {
                types::retain_bounds(&mut param.bounds, &|bound| !any_ident(bound, &is_left_out));
            }
            let (ty, place) = (all[*at].identity(), number(*at));
            params.add(code!(#param,));
            only.add(code!(__m::TypeKey::of::<#ty>(#place),));
        }
        for bound in &self.method.bounds {
            if !any_ident(bound, &is_left_out) {
                bounds.add(code!(#bound,));
            }
        }
        if !keys.is_empty() {
            only = code!(.only(&[#only]));
        }
        (params, bounds, only)
    }

    fn all_keys(&self) -> Vec<usize> {
        (0..self.method.keys.len()).gather()
    }

    fn plain(&self, name: &str) -> Setup {
        let (name, index) = (types::ident(name), &self.index);
        Setup { call: code!(#name(#index)), ..Setup::default() }
    }

    /// What a value has to be, if it need not be of one exact type.
    fn value_bounds(&self) -> Result<TokenStream, &dyn ToTokens> {
        match &self.method.output.kind {
            Kind::Lend(target) => Ok(code!(__m::Borrow<#target> + 'static)),
            Kind::List { item, is_send } => {
                let send = is_send.then(|| code! { __m::Send + });
                Ok(code!(__m::IntoIterator<Item = #item, IntoIter: #send 'static> + 'static))
            }
            Kind::LendMut(owned) => Err(owned),
            Kind::Unit | Kind::Plain | Kind::NoValue(_) => Err(&self.method.output.stored),
        }
    }

    pub fn value_type(&self) -> TokenStream {
        self.value_bounds().map_or_else(ToTokens::to_token_stream, |bounds| code!(impl #bounds))
    }

    /// Higher-ranked, so that it is checked where the set-up is called and not where it is declared.
    fn deferred(&self) -> TokenStream {
        match &self.method.output.kind {
            Kind::LendMut(ty) | Kind::List { item: ty, is_send: true } => {
                code!(for<'__any> #ty: __m::Sized + __m::Send,)
            }
            _ => TokenStream::new(),
        }
    }

    fn value_setup(&self, params: TokenStream, call: TokenStream) -> Setup {
        Setup { keys: self.method.value_keys(), params, bounds: self.deferred(), call, ..Setup::default() }
    }

    pub fn returns(&self) -> Setup {
        let (index, kind, ty) = (&self.index, &self.kind.value, self.value_type());
        self.value_setup(code!(value: #ty), code!(returns(#index, #kind, value)))
    }

    fn returns_seq(&self) -> Setup {
        let (index, kind, send, place) = (&self.index, &self.kind.value, self.emitter.send(), self.emitter.place());
        let item = self.value_bounds().map_or_else(|ty| code!(Item = #ty), |bounds| code!(Item: #bounds));
        let params = code!(values: impl __m::IntoIterator<#item, IntoIter: #send 'static>);
        self.value_setup(params, code!(returns_seq(#index, #place, #kind, values)))
    }

    fn panics(&self) -> Setup {
        let index = &self.index;
        Setup { params: code!(message: impl __m::Display), call: code!(panics(#index, &message)), ..Setup::default() }
    }

    fn throws(&self) -> Setup {
        let (index, kind, output) = (&self.index, &self.kind.value, &self.method.output);
        let (result, call) = match &output.throws {
            Throws::ErrorForAll(result) => {
                let keeper = kinds::keeper(result, 1);
                (&**result, code!(throws_for_all(#index, #keeper, __m::Probe::<#result>::NEW.mock_split(), error)))
            }
            _ if output.has_values() => (&output.stored, code!(throws(#index, #kind, error))),
            _ => (&output.stored, code!(throws(#index, #kind.0, error))),
        };
        let (keys, bounds) = (self.method.keys_in(result), code!(#result: __m::Fallible<__E>));
        Setup { keys, generics: code!(__E), params: code!(error: __E), bounds, call, ..Setup::default() }
    }

    /// A set-up that takes a closure, what that returns or its future does, and whether that has
    /// to go through `__kind` to become `stored`.
    fn closure_setup(&self, stored: &dyn ToTokens) -> (Setup, TokenStream, bool) {
        let mut setup = Setup { keys: self.all_keys(), bounds: self.deferred(), ..Setup::default() };
        let given = match (self.value_bounds(), &self.method.output.kind) {
            (Ok(bounds), _) => {
                setup.generics = code!(__V: #bounds,);
                code!(__V)
            }
            (Err(owned), Kind::LendMut(_)) => owned.to_token_stream(),
            (Err(_), _) => return (setup, stored.to_token_stream(), false),
        };
        (setup, given, true)
    }

    pub fn call(&self) -> Setup {
        let Setups { emitter, method, index, .. } = self;
        let (signature, args, kind) = (Signature::answering(method), &closures::params(method), &self.kind.value);
        let stored = &method.closure.output;
        let (setup, given, is_converted) = self.closure_setup(stored);
        let called = code!(closure(#(#args),*));
        let wrapper = if is_converted {
            code!(move |#(#args),*| __m::Takes::store(&#kind, #called))
        } else {
            code!(move |#(#args),*| #called)
        };
        if method.function.options.concurrent.is_some() {
            let (bound, object) = (signature.bound(code!(Fn), &given), emitter.closure_object(&signature, stored));
            return Setup {
                params: code!(closure: impl __m::Send + __m::Sync + 'static + #bound),
                statements: code!(let closure = __m::Arc::new(closure);),
                call: code! {
                    call_concurrent::<#object>(#index, move || {
                        let closure = __m::Arc::clone(&closure);
                        __m::Box::new(#wrapper)
                    })
                },
                ..setup
            };
        }
        let (ty, mutability) = (emitter.closure_param(&signature, &given), is_converted.then(|| code!(mut)));
        let held = emitter.hold(&signature, stored, if is_converted { wrapper } else { code!(closure) });
        Setup { params: code!(#mutability closure: #ty), call: code!(call(#index, #held)), ..setup }
    }

    fn future_bounds(&self) -> TokenStream {
        let is_send = self.method.future.as_ref().is_some_and(|future| future.demands_send);
        if is_send { code!(+ __m::Send + 'static) } else { code!(+ 'static) }
    }

    fn call_async(&self) -> Setup {
        let Setups { emitter, method, index, .. } = self;
        let (signature, args, kind) = (Signature::answering(method), &closures::params(method), &self.kind.value);
        let (mut setup, given, is_converted) = self.closure_setup(&method.output.stored);
        let future = if is_converted {
            code! {{
                let __future = closure(#(#args),*);
                async move { let __value = __future.await; __m::Takes::store(&#kind, __value) }
            }}
        } else {
            code!(closure(#(#args),*))
        };
        let held = emitter.hold(
            &signature,
            &closures::future(method, &method.output.stored),
            code!(move |#(#args),*| __m::Box::pin(#future)),
        );
        let (ty, bounds) = (emitter.closure_param(&signature, &code!(__F)), self.future_bounds());
        setup.generics.add(code!(__F: __m::Future<Output = #given> #bounds));
        Setup { params: code!(mut closure: #ty), call: code!(call_async(#index, #held)), ..setup }
    }

    fn awaits(&self) -> Setup {
        let Setups { emitter, method, index, .. } = self;
        let (ty, bounds) = (emitter.closure_param(&Signature::without_arguments(), &code!(__F)), self.future_bounds());
        let (future, place) = (closures::future(method, &code!(())), emitter.place());
        let call = code!(awaits::<#future, _, _, _>(#index, #place, closure));
        Setup { generics: code!(__F: __m::Future #bounds), params: code!(closure: #ty), call, ..Setup::default() }
    }

    fn when(&self) -> Setup {
        let Setups { emitter, method, index, kind: Object { ty: kind_type, value: kind }, .. } = self;
        let signature = Signature::looking(method);
        let (ty, held) =
            (emitter.closure_param(&signature, &code!(bool)), emitter.hold(&signature, &code!(bool), code!(predicate)));
        let throws =
            if matches!(method.output.throws, Throws::Panic) { code!(__m::Panics) } else { code!(__m::Errors) };
        let place = emitter.header.is_local().then(|| emitter.place());
        let output = Some(code!(__m::When<Self, #kind_type, #throws, #place>));
        Setup {
            keys: self.all_keys(),
            params: code!(predicate: #ty),
            bounds: self.deferred(),
            output,
            call: code!(when(#index, #kind, #held, Self)),
            ..Setup::default()
        }
    }

    fn capture(&self) -> Setup {
        let Setups { emitter, method, index, .. } = self;
        let (signature, send) = (Signature::looking(method), emitter.send());
        let ty = emitter.closure_param(&signature, &code!(__T));
        let setup = Setup { keys: self.all_keys(), generics: code!(__T: #send 'static), ..Setup::default() };
        if method.closure.is_lifetime_free && method.args.len() <= MOST_WATCHED && send.is_some() {
            let watcher = format_ident!("watcher{}", method.args.len());
            let call = code!(capture(#index, __m::#watcher(capture, closure)));
            return Setup { params: code!(capture: &__m::Capture<__T>, closure: #ty), call, ..setup };
        }
        let args = &closures::params(method);
        let held =
            emitter.hold(&signature, &code!(bool), code!(move |#(#args),*| capture.__store(closure(#(#args),*))));
        Setup {
            params: code!(capture: &__m::Capture<__T>, mut closure: #ty),
            statements: code!(let capture = __m::Clone::clone(capture);),
            call: code!(capture(#index, #held)),
            ..setup
        }
    }
}
