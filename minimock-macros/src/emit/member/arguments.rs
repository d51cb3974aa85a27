//! Expressions for a call's arguments.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

use super::convert;
use super::spelled::Member;
use crate::emit::frame::number;
use crate::model::{Arg, View};
use crate::types;

/// The argument itself, or what it refers to.
fn place(arg: &Arg) -> TokenStream {
    let name = &arg.name;
    if arg.is_reference { quote!(*#name) } else { quote!(#name) }
}

/// A variable that holds something made of the argument.
fn local(purpose: &str, arg: &Arg) -> Ident {
    format_ident!("__{}_{}", purpose, arg.name)
}

fn borrow(is_mutable: bool) -> TokenStream {
    if is_mutable { quote!(&mut) } else { quote!(&) }
}

/// Whether the parameter has to be declared `mut`.
pub fn is_mutated(arg: &Arg) -> bool {
    match arg.view {
        View::Borrowed { is_mutable, .. } => is_mutable && !arg.is_reference,
        View::Object { is_mutable, of_referent, .. } => is_mutable && !of_referent,
        _ => false,
    }
}

impl Member<'_> {
    /// The statements that come before all else.
    pub(super) fn conversions(&self) -> TokenStream {
        let convert = |arg: &Arg| {
            let (name, ty) = (&arg.name, || self.speller.input(&arg.ty));
            match &arg.view {
                View::Into { early: true } => {
                    let ty = ty();
                    quote!(let #name = __m::Into::<#ty>::into(#name);)
                }
                View::Json(conversion) if conversion.is_result() => {
                    let view = local("view", arg);
                    let json = convert::serialized(quote!(&__item), &conversion.layers[1..]);
                    quote!(let #view = #name.map(|__item| #json);)
                }
                View::Json(conversion) => {
                    let json = local("json", arg);
                    let view = local("view", arg);
                    let ty = ty();
                    let owned = convert::serialized(quote!(&#name), &conversion.layers);
                    let borrowed = convert::borrowed(quote!(#json), conversion);
                    quote!(let mut #json = #owned; let #view: #ty = #borrowed;)
                }
                // Predicates see it through a unique borrow, beside which the history can have no other.
                View::Borrowed { is_mutable: true, .. } => {
                    let text = local("text", arg);
                    quote!(let #text = __m::Show(&#name).mock_show().into_text();)
                }
                _ => TokenStream::new(),
            }
        };
        self.method.args.iter().map(convert).collect()
    }

    /// What a closure is given.
    pub(super) fn passed(&self, arg: &Arg) -> TokenStream {
        let name = &arg.name;
        let cast = |value: TokenStream| {
            let ty = self.speller.input(&arg.ty);
            quote!((#value as #ty))
        };
        match &arg.view {
            View::Same | View::Into { early: true } => quote!(#name),
            View::Json(_) => {
                let view = local("view", arg);
                quote!(#view)
            }
            View::Placeholder => quote!(__m::placeholder(&#name)),
            View::Into { early: false } => {
                let ty = self.speller.input(&arg.ty);
                quote!(__m::Into::<#ty>::into(#name))
            }
            View::Borrowed { path, method, is_mutable } => {
                let (borrow, place) = (borrow(*is_mutable), place(arg));
                let path = self.speller.input(&types::object([syn::parse_quote!(#path)]));
                let path = types::as_object(&path).map(|object| &object.bounds);
                quote!(<_ as #path>::#method(#borrow #place))
            }
            View::Iterator => cast(quote!(__m::Box::new(__m::IntoIterator::into_iter(#name)))),
            View::Callback => cast(quote!(__m::Box::new(#name))),
            View::Object { is_mutable, of_referent, .. } => {
                let borrow = borrow(*is_mutable);
                let place = if *of_referent { place(arg) } else { quote!(#name) };
                cast(quote!(#borrow #place))
            }
        }
    }

    /// What a predicate is given.
    pub(super) fn seen(&self, arg: &Arg) -> TokenStream {
        let name = &arg.name;
        match &arg.view {
            View::Placeholder | View::Into { early: false } | View::Iterator | View::Callback => {
                quote!(&__m::placeholder(&#name))
            }
            View::Object { of_referent, .. } => {
                let place = if *of_referent { place(arg) } else { quote!(#name) };
                let ty = self.speller.input(&types::reference(arg.target.clone(), false));
                quote!((&#place as #ty))
            }
            _ => {
                let passed = self.passed(arg);
                if types::as_reference(&arg.ty).is_some() { quote!(&*#passed) } else { quote!(&#passed) }
            }
        }
    }

    /// What the history is given.
    pub(super) fn shown(&self, arg: &Arg) -> TokenStream {
        let name = &arg.name;
        match &arg.view {
            View::Borrowed { is_mutable: false, .. } => {
                let passed = self.passed(arg);
                quote!(__m::Show(&#passed).mock_show())
            }
            View::Borrowed { is_mutable: true, .. } => {
                let text = local("text", arg);
                quote!(__m::Shown::Display(&#text))
            }
            View::Object { is_display: true, .. } => quote!(__m::Show(&#name).mock_display()),
            View::Json(conversion) if conversion.is_result() => {
                let view = local("view", arg);
                quote!(__m::Show(&#view.as_ref().map(__m::JsonText::of)).mock_show())
            }
            View::Json(_) => quote!(__m::Shown::Display(&__m::Converter::serialized(&#name))),
            _ => quote!(__m::Show(&#name).mock_show()),
        }
    }

    /// The arguments as the runtime applies them to a stored closure.
    pub(super) fn applied(&self, each: fn(&Self, &Arg) -> TokenStream) -> TokenStream {
        let args = self.method.args.iter().map(|arg| each(self, arg));
        let args = self.answering.packed(&quote!(#(#args),*));
        if args.is_empty() { quote!(()) } else { quote!((#args,)) }
    }

    /// The concrete types of a generic method's keys.
    pub(super) fn type_keys(&self) -> TokenStream {
        let keys = self.method.keys.iter().enumerate().map(|(at, key)| {
            let (at, ty) = (number(at), key.identity());
            match key.arg.map(|arg| place(&self.method.args[arg])) {
                Some(place) => quote!(__m::TypeKey::of_val(#at, &#place)),
                None => quote!(__m::TypeKey::of::<#ty>(#at)),
            }
        });
        quote!(&[#(#keys),*])
    }

    /// The method's type and const parameters for a turbofish, each with a comma.
    pub(super) fn type_arguments(&self) -> TokenStream {
        let function = &self.method.function;
        let args = &self.method.args;
        let is_converted = |name: &Ident| {
            let mut params = function.params().zip(args);
            params.any(|(param, arg)| {
                matches!(arg.view, View::Into { early: true }) && types::as_ident(&param.ty) == Some(name)
            })
        };
        let names = types::param_names(&function.sig.generics.params);
        names.iter().map(|name| if is_converted(name) { quote!(_,) } else { quote!(#name,) }).collect()
    }

    /// The arguments as they came, each with a comma.
    pub(super) fn own_arguments(&self) -> TokenStream {
        let names = self.method.args.iter().map(|arg| &arg.name);
        quote!(#(#names,)*)
    }

    /// The same after the receiver, if there is one.
    pub(super) fn self_and_arguments(&self) -> TokenStream {
        let receiver = (!self.method.is_static()).then(|| quote!(self,));
        let args = self.own_arguments();
        quote!(#receiver #args)
    }
}
