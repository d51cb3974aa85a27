//! Mangled input has to give an error or a mock, and never a panic.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::tokens::{any_ident, regroup};

/// A seeded generator, so that a failure repeats.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

fn items() -> [TokenStream; 4] {
    [
        quote! {
            pub trait Store<'a, T: Clone =
                u8, const N: usize>: Send + std::io::Read + Iterator<Item = T> where T: 'a {
                type Iter<'b>: Iterator<Item = &'b T> where Self: 'b;
                const SIZE: usize = 4;
                fn get_name(&self) -> &str;
                #[mock(sets = get_name, name = rename)]
                fn r#move(&mut self, (a, b): impl Into<String>) -> Result<(), Self::Error>;
                #[mock(indexer)]
                async fn get(self: Pin<&mut Self>, key: &T) -> Option<Self::Iter<'_>> { None }
                #[mock(event)]
                fn watch<F: Fn(&str, u8) + 'static>(&self, handler: F) -> impl Future<Output =
                    u8> + use<F>;
                #[mock(unsubscribes = watch, concurrent)]
                unsafe fn unwatch(&self, token: u8, #[mock(erase)] other: &impl Other) -> !;
            }
        },
        quote! {
            impl<'a, T> Client<'a, T> {
                pub const N: u8 = 1;
                pub fn new(_: &'a T) -> Self {}
                pub fn item(&self, k: u8) -> u8 {}
                pub fn set_item(&self, k: u8, v: u8) {}
            }
        },
        quote! {
            pub mod ffi {
                use a::{b, c};
                pub fn f(x: super::X) {}
                unsafe extern "C" { pub safe fn g(p: *mut u8, ...); }
            }
        },
        quote! { trait Child: Parent<u8> { #[cfg(unix)] fn f(&self, x: Box<dyn Thing>) -> Id; } },
    ]
}

/// Deletes, doubles, swaps or replaces one token, at any depth.
fn mangle(tokens: TokenStream, random: &mut Random) -> TokenStream {
    let spare: Vec<TokenTree> =
        quote!(self Self _ r#fn 1 "s" () [] {} < > & , : ; = # ! + fn impl dyn mut crate set get_)
            .into_iter()
            .collect();
    let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
    if tokens.is_empty() {
        return spare[random.below(spare.len())].clone().into();
    }
    let mut at = random.below(tokens.len());
    let other = random.below(tokens.len());
    if random.below(4) > 0 && matches!(tokens.last(), Some(TokenTree::Group(_))) {
        at = tokens.len() - 1;
    }
    match (random.below(4), tokens[at].clone()) {
        (_, TokenTree::Group(group)) if random.below(8) > 0 => {
            tokens[at] = regroup(&group, mangle(group.stream(), random))
        }
        (0, _) => drop(tokens.remove(at)),
        (1, token) => tokens.insert(at, token),
        (2, _) => tokens.swap(at, other),
        _ => tokens[at] = spare[random.below(spare.len())].clone(),
    }
    tokens.into_iter().collect()
}

fn has(tokens: &TokenStream, word: &str) -> bool {
    tokens.to_string().contains(word)
}

#[test]
fn mangled_input_gets_an_error_or_a_mock_and_keeps_the_item() {
    let options = quote! {
        name = Fake, local, spy, crate = a::b, type Iter<'x> = Vec<&'x u8>, const SIZE = 1 + 2
    };
    let (mut errors, mut mocks) = (0, 0);
    for seed in 0..2000 {
        let random = &mut Random(seed);
        let mut options = options.clone();
        let mut item = items()[random.below(4)].clone();
        if seed % 5 == 0 {
            options = mangle(options, random);
        } else {
            options = if has(&item, "Store") {
                options
            } else {
                TokenStream::new()
            };
            (0..=random.below(2)).for_each(|_| item = mangle(item.clone(), random));
        }
        let output = std::panic::catch_unwind(|| {
            super::attribute(options.clone(), item.clone()).to_string()
        });
        let output = output.unwrap_or_else(|_| panic!("seed {seed}: #[mock({options})] {item}"));
        let is_error = output.contains("compile_error");
        assert!(
            is_error || output.contains("__private") || output == item.to_string(),
            "seed {seed}: {item}"
        );
        for name in ["Store", "Client", "ffi", "Child"] {
            assert!(
                !any_ident(&item, &|word| word == name) || output.contains(name),
                "seed {seed}: {item}"
            );
        }
        *if is_error { &mut errors } else { &mut mocks } += 1;
    }
    assert!(
        errors > 200 && mocks > 200,
        "both outcomes are exercised: {errors}, {mocks}"
    );
}

#[test]
fn mangled_declarations_and_resumed_jobs_never_panic() {
    let declarations = quote! {
        #[mock(local)] pub MockSocket<T: Send>;
        impl<'a> io::Write<&'a T> for MockSocket {
            type A = u8;
            fn write(&mut self, buf: &[u8]) -> io::Result<usize>;
        }
        impl { fn port(&self) -> u16 { 1 } }
        MockOther; impl Pinger;
    };
    let [parent, .., child] = items();
    let item = quote! { trait Child: Parent<'static, u8, 2> + Other { fn get(&self); } };
    let state = quote!(mock {} { #item } { id {} #parent } { id2 {} #child } {});
    for seed in 0..600 {
        let random = &mut Random(seed);
        let declarations = mangle(declarations.clone(), random);
        let state = mangle(state.clone(), random);
        let outputs = std::panic::catch_unwind(|| {
            [
                super::declarations(declarations.clone()),
                super::resume(state.clone()),
            ]
            .map(|it| it.to_string())
        });
        for output in outputs.unwrap_or_else(|_| panic!("seed {seed}: {declarations} / {state}")) {
            assert!(
                output.contains("compile_error") || output.contains("__private"),
                "seed {seed}: {output}"
            );
        }
    }
}

#[test]
fn mangled_fixtures_and_imports_never_panic_and_keep_the_item() {
    let options =
        quote!(constructor = open, values(n = 1), mocks(c = MockC), type T = u8, const N = 2);
    let item = quote! {
        impl<'a, R: Repo<T, Id = u8> + Child, T, const N: usize> Shop<'a, R, T> {
            pub async fn open(r: R, a: &'a Arc<Mutex<dyn Child>>, c: C, n: impl Into<u8>)
                -> Result<Self, R::Error> {}
        }
    };
    let [parent, .., child] = items();
    for seed in 0..600 {
        let random = &mut Random(seed);
        let (options, item) = match seed % 4 {
            0 => (mangle(options.clone(), random), item.clone()),
            _ => (options.clone(), mangle(item.clone(), random)),
        };
        let state = quote! {
            fixture { #options } { #item } { id {} #parent } { id2 {} #child } { id2 {} #child }
        };
        let import = mangle(
            quote!(
                use a::{b, C as D};
            ),
            random,
        );
        let outputs = std::panic::catch_unwind(|| {
            let double = super::double(TokenStream::new(), import.clone());
            [
                super::fixture(options.clone(), item.clone()),
                super::resume(state.clone()),
                double,
            ]
            .map(|it| it.to_string())
        });
        let [fixture, ..] = outputs
            .unwrap_or_else(|_| panic!("seed {seed}: #[fixture({options})] {item} / {import}"));
        assert!(
            fixture.starts_with(&item.to_string()),
            "seed {seed}: {fixture}"
        );
    }
}

#[test]
fn mangled_checked_items_never_panic_and_are_kept() {
    let item = quote! {
        mod tests {
            #![allow(unused)] #[tokio::test] async fn marker()
                -> Result<(), E> { f()?; } mod inner { #[rstest] fn g() {} }
        }
    };
    for seed in 0..600 {
        let item = mangle(item.clone(), &mut Random(seed));
        let output = std::panic::catch_unwind(|| super::checked(TokenStream::new(), item.clone()));
        let output = output.unwrap_or_else(|_| panic!("seed {seed}: {item}"));
        assert_eq!(
            has(&output, "marker"),
            has(&item, "marker"),
            "seed {seed}: {output}"
        );
    }
}
