//! Expressions for a call's arguments.

use proc_macro2::TokenStream;

use super::number;
use crate::gather::Collection;
use crate::model::{Arg, Method, Simple, View};
use crate::types;

/// The most arguments that the runtime takes as a tuple.
const LONGEST_TUPLE: usize = 4;

/// The argument itself, or what it refers to.
fn place(arg: &Arg) -> TokenStream {
    let name = &arg.name;
    if arg.is_reference { code!(*#name) } else { code!(#name) }
}

/// Whether the parameter has to be declared `mut`.
pub fn is_mutated(arg: &Arg) -> bool {
    match arg.view {
        View::Borrowed(_, _, is_mutable) => is_mutable && !arg.is_reference,
        View::Object { is_mutable, of_referent, .. } => is_mutable && !of_referent,
        _ => false,
    }
}

/// The statements that come before all else.
pub fn conversions(method: &Method) -> TokenStream {
    let mut statements = TokenStream::new();
    for Arg { name, ty, view, .. } in &method.args {
        if matches!(view, View::Into { early: true }) {
            statements.add(code!(let #name = __m::Into::<#ty>::into(#name);));
        }
    }
    statements
}

/// What a closure is given.
pub fn passed(arg: &Arg) -> TokenStream {
    let Arg { name, ty, .. } = arg;
    let borrow = |is_mutable: bool| if is_mutable { code!(&mut) } else { code!(&) };
    match &arg.view {
        View::Same | View::Into { early: true } => code!(#name),
        View::Placeholder => code!(__m::placeholder(&#name)),
        View::Into { early: false } => code!(__m::Into::<#ty>::into(#name)),
        View::Borrowed(path, method, is_mutable) => {
            let (borrow, place) = (borrow(*is_mutable), place(arg));
            code!(<_ as #path>::#method(#borrow #place))
        }
        View::Iterator => code!((__m::Box::new(__m::IntoIterator::into_iter(#name)) as #ty)),
        View::Callback => code!((__m::Box::new(#name) as #ty)),
        View::Object { is_mutable, of_referent, .. } => {
            let (borrow, place) = (borrow(*is_mutable), if *of_referent { place(arg) } else { code!(#name) });
            code!((#borrow #place as #ty))
        }
    }
}

/// What a predicate is given.
pub fn seen(arg: &Arg) -> TokenStream {
    let name = &arg.name;
    match &arg.view {
        View::Same | View::Into { early: true } if matches!(types::peel(&arg.ty), syn::Type::Reference(_)) => {
            code!(&*#name)
        }
        View::Same | View::Into { early: true } => code!(&#name),
        View::Borrowed(..) | View::Object { .. } => {
            let passed = passed(arg);
            code!(&*#passed)
        }
        View::Placeholder | View::Into { early: false } | View::Iterator | View::Callback => {
            code!(&__m::placeholder(&#name))
        }
    }
}

/// What the history is given if it can take all arguments unformatted, as it can up to two.
pub fn simple(method: &Method) -> Option<TokenStream> {
    let each = |at: usize| {
        let Some(Arg { name, simple, .. }) = method.args.get(at) else { return Some(code!(__m::Simple::Absent)) };
        Some(match (*simple)? {
            Simple::Unsigned => code!(__m::Simple::Unsigned(#name as _)),
            Simple::Signed => code!(__m::Simple::Signed(#name as _)),
            Simple::Bool => code!(__m::Simple::Bool(#name)),
            Simple::Str => code!(__m::Simple::Str(#name)),
        })
    };
    let (first, second) = (each(0)?, each(1)?);
    (method.args.len() <= 2).then(|| code!(#first, #second))
}

/// What the history is given otherwise.
pub fn shown(arg: &Arg) -> TokenStream {
    let name = &arg.name;
    match &arg.view {
        View::Borrowed(_, _, false) => {
            let passed = passed(arg);
            code!(__m::Show(&#passed).mock_show())
        }
        View::Object { is_display: true, .. } => code!(__m::Shown::Display(&#name)),
        _ => code!(__m::Show(&#name).mock_show()),
    }
}

/// The arguments as the runtime applies them to a closure of the type `closure`.
pub fn applied(method: &Method, each: fn(&Arg) -> TokenStream, closure: &TokenStream) -> TokenStream {
    let args = method.args.iter().map(each);
    if method.args.len() <= LONGEST_TUPLE {
        return code!((#(#args,)*));
    }
    let names = &super::closures::params(method);
    code!(__m::With::<_, #closure, _>((#(#args),*), |__closure, (#(#names),*)| __closure(#(#names),*)))
}

/// The concrete types of a generic method's keys.
pub fn type_keys(method: &Method) -> TokenStream {
    let mut keys = TokenStream::new();
    for (at, key) in method.keys.iter().enumerate() {
        let (at, ty) = (number(at), key.identity());
        keys.add(match key.arg.map(|arg| place(&method.args[arg])) {
            Some(place) => code!(__m::TypeKey::of_val(#at, &#place),),
            None => code!(__m::TypeKey::of::<#ty>(#at),),
        });
    }
    code!(&[#keys])
}

/// The method's type and const parameters for a turbofish, each with a comma.
pub fn type_arguments(method: &Method) -> TokenStream {
    let mut args = TokenStream::new();
    for name in &types::param_names(&method.function.generics.params) {
        let mut is_converted = false;
        for (at, param) in method.function.params.iter().enumerate() {
            is_converted |=
                matches!(method.args[at].view, View::Into { early: true }) && types::as_ident(&param.ty) == Some(name);
        }
        args.add(if is_converted { code!(_,) } else { code!(#name,) });
    }
    args
}
