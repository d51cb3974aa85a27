//! [`MethodEmitter`], which holds a method's types as tokens, for its set-ups and its body to
//! share.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::Type;

use crate::emit::context::{EmitContext, number};
use crate::emit::rewrite_types::TypeRewriter;
use crate::model::{BorrowedOutput, Method, ReturnKind};

/// The most arguments that the runtime passes to a closure separately. More are packed into one
/// tuple.
const MAX_UNPACKED_ARGS: usize = 8;

pub struct MethodEmitter<'a> {
    pub cx: &'a EmitContext<'a>,
    pub rewriter: TypeRewriter<'a>,
    pub method: &'a Method,
    pub index: Literal,
    /// The `T` of `&T`, the item of an iterator, or otherwise the stored type.
    pub value_type: Type,
    pub stored: Type,
    /// The return type of a stored closure.
    pub closure_output: Type,
    /// The parameters of closures that answer a call.
    pub closure_inputs: ClosureInputs,
    /// The parameters of predicates and captures.
    pub predicate_inputs: ClosureInputs,
}

/// The `for<'a>` and the `A, B` of `for<'a> FnMut(A, B) -> R`.
pub struct ClosureInputs {
    binder: Option<TokenStream>,
    pub types: TokenStream,
    is_packed: bool,
}

impl<'a> MethodEmitter<'a> {
    pub fn new(cx: &'a EmitContext<'a>, rewriter: TypeRewriter<'a>, index: usize) -> Self {
        let method = &cx.mock.methods[index];
        let rewriter = TypeRewriter {
            method: Some(method),
            block: &cx.mock.blocks[method.block],
            ..rewriter
        };
        let output = &method.output;
        let value_type = rewriter.static_type(match &output.kind {
            ReturnKind::Ref(ty) | ReturnKind::MutRef(ty) | ReturnKind::List { item: ty, .. } => ty,
            _ => &output.stored,
        });
        let stored = match output.kind {
            ReturnKind::Ref(_) => Type::Verbatim(quote!(__m::RefAnswer<#value_type>)),
            ReturnKind::MutRef(_) | ReturnKind::List { .. } => rewriter.static_type(&output.stored),
            _ => value_type.clone(),
        };
        let closure_output = match &method.closure.borrowed {
            Some(BorrowedOutput::Value(ty)) => rewriter.ty(ty),
            Some(BorrowedOutput::Iterator { boxed, collected }) => {
                let borrowed = rewriter.ty(collected.as_deref().unwrap_or(boxed));
                Type::Verbatim(quote!(__m::Either<#borrowed, #stored>))
            }
            None => stored.clone(),
        };
        let inputs = |types: &[Type]| {
            let lifetimes = &method.closure.lifetimes;
            let types = types.iter().map(|ty| rewriter.input(ty));
            let binder = (!lifetimes.is_empty()).then(|| quote!(for<#(#lifetimes),*>));
            ClosureInputs {
                binder,
                types: quote!(#(#types),*),
                is_packed: method.args.len() > MAX_UNPACKED_ARGS,
            }
        };
        let closure_inputs = inputs(&method.closure.inputs);
        let predicate_inputs = inputs(&method.closure.predicate_inputs);

        let index = number(index);
        MethodEmitter {
            cx,
            rewriter,
            method,
            index,
            value_type,
            stored,
            closure_output,
            closure_inputs,
            predicate_inputs,
        }
    }

    /// `Task<u32>`, the return type of a stored async closure.
    pub fn async_closure_output(&self) -> TokenStream {
        let stored = &self.stored;
        quote!(__m::Task<#stored>)
    }
}

impl ClosureInputs {
    /// `dyn Send + FnMut(&str) -> output`, the type that a closure is stored as.
    pub fn object(&self, is_local: bool, output: &dyn ToTokens) -> TokenStream {
        let (binder, types) = (&self.binder, self.packed(&self.types));
        if is_local {
            quote!(dyn #binder FnMut(#types) -> #output)
        } else {
            quote!(dyn __m::Send + #binder FnMut(#types) -> #output)
        }
    }

    /// `for<'a> Trait(A, B) -> R`
    pub fn bound(&self, name: &dyn ToTokens, output: &dyn ToTokens) -> TokenStream {
        let ClosureInputs { binder, types, .. } = self;
        quote!(#binder #name(#types) -> #output)
    }

    /// Wraps a list of arguments, patterns or types in a tuple, if the stored closure takes them as
    /// one.
    pub fn packed(&self, list: &TokenStream) -> TokenStream {
        if self.is_packed {
            quote!((#list))
        } else {
            list.clone()
        }
    }

    pub fn is_packed(&self) -> bool {
        self.is_packed
    }
}
