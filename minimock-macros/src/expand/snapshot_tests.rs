//! Compares the formatted expansions of a few small inputs with the files in `snapshots/`.
//!
//! To rewrite those files, run `INSTA_UPDATE=always cargo test -p minimock-macros --lib`.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use crate::tokens::{ident, replace_idents};

/// The name of an exported macro ends in a counter, whose value depends on the order in which the
/// tests run.
fn without_counter(name: &Ident) -> Option<TokenStream> {
    let name = name.to_string();
    name.starts_with("__minimock_")
        .then(|| ident(name.trim_end_matches(char::is_numeric)).into_token_stream())
}

/// The pretty-printer fills lines with a macro's tokens. This gives each method and each set-up in
/// a call of `usual_setups!` a line of its own.
fn with_setups_on_own_lines(code: &str) -> String {
    let mut parts = code.split("__m::usual_setups! {\n");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |code, part| {
        let line_break = &code[code.rfind('\n').unwrap_or_default()..];
        let (tokens, rest) = part
            .split_once(&format!("{line_break}}}"))
            .expect("the call ends");
        let tokens = tokens
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .replacen(' ', "\n", 1);
        let lines = tokens.replace(".\" }", ".\"\n}").replace("} ", "}\n");
        let lines = lines.replace("{ ", "{\n    ").replace(".\" ", ".\"\n    ");
        let lines = format!("\n{lines}").replace('\n', &format!("{line_break}    "));
        format!("{code}__m::usual_setups! {{{lines}{line_break}}}{rest}")
    })
}

#[track_caller]
fn assert_snapshot(name: &str, expansion: TokenStream) {
    let expansion = replace_idents(expansion, &|name, _| without_counter(name));
    let code = prettyplease::unparse(&syn::parse2(expansion).expect("the expansion is valid Rust"));
    let code = with_setups_on_own_lines(&code);
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, code);
    });
}

fn mock(item: TokenStream) -> TokenStream {
    super::attribute(TokenStream::new(), item)
}

fn clock() -> TokenStream {
    quote! { trait Clock { fn now(&self) -> u64; } }
}

#[test]
fn sync_trait() {
    let item = quote! {
        trait Store {
            fn get(&self, key: &str) -> Result<u32, Fault>;
            fn flush(&self);
        }
    };
    assert_snapshot("sync_trait", mock(item));
}

#[test]
fn async_trait() {
    assert_snapshot(
        "async_trait",
        mock(quote! { trait Feed { async fn fetch(&self, id: u32) -> String; } }),
    );
}

#[test]
fn generic_method() {
    let item = quote! {
        trait Cache { fn put<T: 'static>(&self, key: impl AsRef<str>, value: T) -> bool; }
    };
    assert_snapshot("generic_method", mock(item));
}

/// Both steps: the query for the supertrait, and what is generated once the compiler has answered
/// it.
#[test]
fn supertrait() {
    let (parent, item) = (clock(), quote! { trait Timer: Clock { fn stop(&self); } });
    let resumed = super::resume(quote!(mock {} { #item } { id {} #parent }));
    assert_snapshot("supertrait", [mock(item), resumed].into_iter().collect());
}

#[test]
fn inherent_impl() {
    let item = quote! {
        impl Client {
            pub fn connect(url: &str) -> Self { Client }
            pub fn status(&self) -> u16 { 200 }
        }
    };
    assert_snapshot("inherent_impl", mock(item));
}

#[test]
fn fixture() {
    let (dependency, item) = (
        clock(),
        quote! { struct Job { clock: Box<dyn Clock>, retries: u8 } },
    );
    let resumed = super::resume(quote!(fixture {} { #item } { id {} #dependency }));
    assert_snapshot(
        "fixture",
        [super::fixture(TokenStream::new(), item), resumed]
            .into_iter()
            .collect(),
    );
}
