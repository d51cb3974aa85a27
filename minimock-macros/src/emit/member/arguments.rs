//! The expressions that pass a call's arguments to closures, predicates and the history.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

use super::convert;
use super::emitter::MethodEmitter;
use crate::emit::context::number;
use crate::known::KnownName;
use crate::model::{Arg, ArgView};
use crate::types;

/// `*key` for a reference, and otherwise `key`.
fn place(arg: &Arg) -> TokenStream {
    let name = &arg.name;
    if arg.is_reference {
        quote!(*#name)
    } else {
        quote!(#name)
    }
}

/// The name of a variable that is derived from the argument, such as `__json_body`.
fn local(mode: &str, arg: &Arg) -> Ident {
    format_ident!("__{}_{}", mode, arg.name)
}

fn borrow(is_mutable: bool) -> TokenStream {
    if is_mutable { quote!(&mut) } else { quote!(&) }
}

/// Whether the parameter has to be declared `mut`.
pub fn is_mutated(arg: &Arg) -> bool {
    match arg.view {
        ArgView::Borrowed { is_mutable, .. } => is_mutable && !arg.is_reference,
        ArgView::Object {
            is_mutable,
            of_referent,
            ..
        } => is_mutable && !of_referent,
        ArgView::Elements(ref elements) => elements.access == crate::model::Access::Mutable,
        _ => false,
    }
}

impl MethodEmitter<'_> {
    /// The statements at the start of a body, such as `let name = Into::<String>::into(name);`.
    pub(super) fn conversions(&self) -> TokenStream {
        let convert = |arg: &Arg| {
            let (name, ty) = (&arg.name, || self.rewriter.input(&arg.ty));
            match &arg.view {
                ArgView::Into { early: true } => {
                    let ty = ty();
                    quote!(let #name = __m::Into::<#ty>::into(#name);)
                }
                ArgView::Json(conversion) if conversion.is_result() => {
                    let view = local("view", arg);
                    let json = convert::serialized(quote!(&__item), &conversion.layers[1..]);
                    let (dispatcher, index) = (self.dispatcher(), &self.index);
                    quote! {
                        if let __m::Ok(__item) = &#name {
                            #dispatcher.argument_to_json(#index, __item);
                        }
                        let #view = #name.map(|__item| #json);
                    }
                }
                ArgView::Json(conversion) => {
                    let json = local("json", arg);
                    let view = local("view", arg);
                    let ty = ty();
                    let owned = convert::serialized(quote!(&#name), &conversion.layers);
                    let borrowed = convert::borrowed(quote!(#json), conversion);
                    let (dispatcher, index, text) =
                        (self.dispatcher(), &self.index, local("text", arg));
                    quote! {
                        let #text = #dispatcher.argument_to_json(#index, &#name);
                        let mut #json = #owned;
                        let #view: #ty = #borrowed;
                    }
                }
                ArgView::Elements(elements) if elements.is_converted_early() => {
                    self.convert_elements(arg, elements)
                }
                // Predicates get this argument through a mutable borrow, so format it for the
                // history beforehand.
                ArgView::Borrowed {
                    is_mutable: true, ..
                } => {
                    let text = local("text", arg);
                    let dispatcher = self.dispatcher();
                    quote!(let #text = #dispatcher.text_for_history(__m::Show(&#name).mock_show());)
                }
                _ => TokenStream::new(),
            }
        };
        self.method.args.iter().map(convert).collect()
    }

    /// The argument for a closure, such as `key` or `<_ as AsRef<str>>::as_ref(&key)`.
    pub(super) fn closure_arg(&self, arg: &Arg) -> TokenStream {
        let name = &arg.name;
        let cast = |value: TokenStream| {
            let ty = self.rewriter.input(&arg.ty);
            quote!((#value as #ty))
        };
        match &arg.view {
            ArgView::Same | ArgView::Into { early: true } => quote!(#name),
            ArgView::Json(_) => {
                let view = local("view", arg);
                quote!(#view)
            }
            ArgView::Placeholder => quote!(__m::placeholder(&#name)),
            ArgView::Elements(elements) => self.elements_for_closure(arg, elements),
            ArgView::Into { early: false } => {
                let ty = self.rewriter.input(&arg.ty);
                quote!(__m::Into::<#ty>::into(#name))
            }
            ArgView::Borrowed {
                path,
                method,
                is_mutable,
            } => {
                let (borrow, place) = (borrow(*is_mutable), place(arg));
                let path = self
                    .rewriter
                    .input(&types::object([syn::parse_quote!(#path)]));
                let path = types::as_object(&path).map(|object| &object.bounds);
                quote!(<_ as #path>::#method(#borrow #place))
            }
            ArgView::Iterator => cast(quote!(__m::Box::new(__m::IntoIterator::into_iter(#name)))),
            ArgView::Callback => cast(quote!(__m::Box::new(#name))),
            ArgView::Object {
                is_mutable,
                of_referent,
                ..
            } => {
                let borrow = borrow(*is_mutable);
                let place = if *of_referent {
                    place(arg)
                } else {
                    quote!(#name)
                };
                cast(quote!(#borrow #place))
            }
        }
    }

    /// The argument for a predicate, such as `&id` or `&*key`.
    pub(super) fn predicate_arg(&self, arg: &Arg) -> TokenStream {
        let name = &arg.name;
        match &arg.view {
            ArgView::Placeholder
            | ArgView::Into { early: false }
            | ArgView::Iterator
            | ArgView::Callback => {
                quote!(&__m::placeholder(&#name))
            }
            ArgView::Elements(elements) => self.elements_for_predicate(arg, elements),
            ArgView::Object { of_referent, .. } => {
                let place = if *of_referent {
                    place(arg)
                } else {
                    quote!(#name)
                };
                let ty = self
                    .rewriter
                    .input(&types::reference(arg.target.clone(), false));
                quote!((&#place as #ty))
            }
            _ => {
                let closure_arg = self.closure_arg(arg);
                if types::as_reference(&arg.ty).is_some() {
                    quote!(&*#closure_arg)
                } else {
                    quote!(&#closure_arg)
                }
            }
        }
    }

    /// The argument for the history, such as `Show(&key).mock_show()`.
    pub(super) fn history_arg(&self, arg: &Arg) -> TokenStream {
        let name = &arg.name;
        match &arg.view {
            ArgView::Borrowed {
                is_mutable: false, ..
            } => {
                let closure_arg = self.closure_arg(arg);
                quote!(__m::Show(&#closure_arg).mock_show())
            }

            ArgView::Elements(elements) => self.elements_for_history(arg, elements),
            ArgView::Object {
                is_display: true, ..
            } => quote!(__m::Show(&#name).mock_display()),
            ArgView::Json(conversion) if conversion.is_result() => {
                let view = local("view", arg);
                quote!(__m::Show(&#view.as_ref().map(__m::JsonText::of)).mock_show())
            }
            ArgView::Json(_)
            | ArgView::Borrowed {
                is_mutable: true, ..
            } => {
                let text = local("text", arg);
                quote!(__m::Shown::Display(&#text))
            }
            ArgView::Same
                if matches!(arg.target, syn::Type::Slice(_))
                    || types::known(&arg.target) == Some(KnownName::Vec) =>
            {
                quote!(__m::Probe::of(&#name).mock_show_list(&#name))
            }
            _ => quote!(__m::Show(&#name).mock_show()),
        }
    }

    /// `(key, limit,)`, with `each` giving the expression for one argument.
    pub(super) fn args_tuple(&self, each: fn(&Self, &Arg) -> TokenStream) -> TokenStream {
        let args = self.method.args.iter().map(|arg| each(self, arg));
        let args = self.closure_inputs.packed(&quote!(#(#args),*));
        if args.is_empty() {
            quote!(())
        } else {
            quote!((#args,))
        }
    }

    /// `&[TypeKey::of::<T>(0)]`, the type arguments of a generic method's call.
    pub(super) fn type_keys(&self) -> TokenStream {
        let dispatch_params =
            self.method
                .generics
                .dispatch_params
                .iter()
                .enumerate()
                .map(|(at, key)| {
                    let (at, ty) = (number(at), key.identity());
                    match key.arg.map(|arg| place(&self.method.args[arg])) {
                        Some(place) => quote!(__m::TypeKey::of_val(#at, &#place)),
                        None => quote!(__m::TypeKey::of::<#ty>(#at)),
                    }
                });
        quote!(&[#(#dispatch_params),*])
    }

    /// `T, N,`: the method's type and const parameters, for a turbofish.
    pub(super) fn type_arguments(&self) -> TokenStream {
        let function = &self.method.function;
        let args = &self.method.args;
        let is_converted = |name: &Ident| {
            let mut params = function.params().zip(args);
            params.any(|(param, arg)| {
                matches!(arg.view, ArgView::Into { early: true })
                    && types::as_ident(&param.ty) == Some(name)
            })
        };
        let names = types::param_names(&function.sig.generics.params);
        names
            .iter()
            .map(|name| {
                if is_converted(name) {
                    quote!(_,)
                } else {
                    quote!(#name,)
                }
            })
            .collect()
    }

    /// `key, limit,`
    pub(super) fn original_arguments(&self) -> TokenStream {
        let names = self.method.args.iter().map(|arg| &arg.name);
        quote!(#(#names,)*)
    }

    /// `self, key, limit,`
    pub(super) fn self_and_arguments(&self) -> TokenStream {
        let receiver = (!self.method.is_static()).then(|| quote!(self,));
        let args = self.original_arguments();
        quote!(#receiver #args)
    }
}
