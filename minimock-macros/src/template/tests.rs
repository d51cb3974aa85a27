use proc_macro2::TokenStream;
use quote::quote;

/// Also parses both, which tells `::` from `: :` where the text without its spaces does not.
macro_rules! assert_same {
    ($($token:tt)*) => {
        let [ours, theirs]: [TokenStream; 2] = [code!($($token)*), quote!($($token)*)];
        assert_eq!(ours.to_string().replace(' ', ""), theirs.to_string().replace(' ', ""));
        syn::parse2::<syn::DeriveInput>(ours).unwrap();
    };
}

#[test]
fn a_template_gives_what_quote_gives() {
    let (name, path, absent) = (quote!(Name), quote!(::a::B), None::<u8>);
    let (none, several): (&[TokenStream], _) = (&[], &[quote!(u8), quote!((u8, [u8; 2]))]);
    assert_same!(#[a(b = 1)] struct #name<'a, T: ?Sized>{ r#fn:#path, _b: &'a dyn Fn() -> Vec<Vec<#absent T>> });
    assert_same!(struct A(#(#several),*););
    assert_same!(struct A(#(#none),* #(Box<(#several,)>,)* #path, #(#none,)*););
    assert_same!(#(#[a(#several)])* struct A;);
}

#[test]
fn a_doc_comment_keeps_its_text() {
    let tokens = code! {
        /// A `#name` (or not.
    };
    assert_eq!(tokens.to_string(), r#"# [doc = " A `#name` (or not."]"#);
}
