//! The declarations of well-known traits, so that a mock can implement them without the user
//! listing their members.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{ItemTrait, Path, parse_quote};

use super::names::{KnownName, module_of};

/// The declaration and the full path of a supertrait from std, and of the std traits that it
/// requires.
pub fn std_traits(path: &Path) -> Vec<(Path, ItemTrait)> {
    let (io, fmt) = (quote!(__m::std::io), quote!(__m::std::fmt));
    let declared = |module: &TokenStream, item: ItemTrait| {
        let name = &item.ident;
        (parse_quote!(#module::#name), item)
    };
    let read = || {
        declared(
            &io,
            parse_quote!(trait Read { fn read(&mut self, buf: &mut [u8]) -> #io::Result<usize>; }),
        )
    };
    match KnownName::of(path) {
        Some(KnownName::Read) => vec![read()],
        Some(KnownName::BufRead) => {
            let item = parse_quote! {
                trait BufRead {
                    fn fill_buf(&mut self) -> #io::Result<&[u8]>;
                    fn consume(&mut self, amount: usize);
                }
            };
            vec![declared(&io, item), read()]
        }
        Some(KnownName::Seek) => {
            vec![declared(
                &io,
                parse_quote! {
                    trait Seek { fn seek(&mut self, pos: #io::SeekFrom) -> #io::Result<u64>; }
                },
            )]
        }
        Some(KnownName::Write) => {
            let bytes = parse_quote! {
                trait Write {
                    fn write(&mut self, buf: &[u8]) -> #io::Result<usize>;
                    fn flush(&mut self) -> #io::Result<()>;
                }
            };
            let text =
                parse_quote!(trait Write { fn write_str(&mut self, s: &str) -> #fmt::Result; });
            match module_of(path) {
                Some(module) if module == "fmt" => vec![declared(&fmt, text)],
                Some(_) => vec![declared(&io, bytes)],
                // The name alone does not say which of the two was imported.
                None => vec![declared(&io, bytes), declared(&fmt, text)],
            }
        }
        Some(KnownName::Iterator) => {
            let item = parse_quote! {
                trait Iterator {
                    type Item;
                    fn next(&mut self) -> __m::Option<Self::Item>;
                }
            };
            vec![declared(&quote!(__m::std::iter), item)]
        }
        Some(KnownName::Future) => {
            let poll = poll(quote!(poll), quote!(), quote!(Self::Output));
            vec![declared(
                &quote!(__m::std::future),
                parse_quote!(trait Future { type Output; #poll }),
            )]
        }
        _ => Vec::new(),
    }
}

/// `fn name(self: Pin<&mut Self>, cx: &mut Context<'_>, params) -> Poll<output>;`
fn poll(name: TokenStream, params: TokenStream, output: TokenStream) -> TokenStream {
    quote! {
        fn #name(self: __m::Pin<&mut Self>, cx: &mut __m::std::task::Context<'_>, #params)
            -> __m::std::task::Poll<#output>;
    }
}

/// The declaration of a trait from tokio, futures, tower or serde, if `path` starts at that crate.
/// A method that has a body here is not mocked.
pub fn foreign_trait(path: &Path) -> Option<ItemTrait> {
    if path.segments.len() < 2 {
        return None;
    }
    let root = path.segments[0].ident.to_string();
    let colon = &path.leading_colon;
    let modules = path.segments.iter().take(path.segments.len() - 1);
    let module = quote!(#colon #(#modules)::*);
    let io = quote!(__m::std::io);
    let io_poll =
        |name, params, output: TokenStream| poll(name, params, quote!(#io::Result<#output>));
    let is_tokio = root == "tokio";
    let is_futures = [
        "futures",
        "futures_core",
        "futures_io",
        "futures_sink",
        "futures_util",
    ]
    .contains(&&*root);
    let is_serde = root == "serde" || root == "serde_core";
    Some(match KnownName::of(path)? {
        KnownName::AsyncRead if is_tokio || is_futures => {
            let read = if is_tokio {
                io_poll(
                    quote!(poll_read),
                    quote!(buf: &mut #module::ReadBuf<'_>),
                    quote!(()),
                )
            } else {
                io_poll(quote!(poll_read), quote!(buf: &mut [u8]), quote!(usize))
            };
            parse_quote!(trait AsyncRead { #read })
        }
        KnownName::AsyncWrite if is_tokio || is_futures => {
            let write = io_poll(quote!(poll_write), quote!(buf: &[u8]), quote!(usize));
            let flush = io_poll(quote!(poll_flush), quote!(), quote!(()));
            let end = io_poll(
                if is_tokio {
                    quote!(poll_shutdown)
                } else {
                    quote!(poll_close)
                },
                quote!(),
                quote!(()),
            );
            parse_quote!(trait AsyncWrite { #write #flush #end })
        }
        KnownName::AsyncBufRead if is_tokio || is_futures => {
            let fill = io_poll(quote!(poll_fill_buf), quote!(), quote!(&[u8]));
            parse_quote! {
                trait AsyncBufRead: #module::AsyncRead {
                    #fill fn consume(self: __m::Pin<&mut Self>, amt: usize);
                }
            }
        }
        KnownName::AsyncSeek if is_tokio => {
            let complete = io_poll(quote!(poll_complete), quote!(), quote!(u64));
            parse_quote! {
                trait AsyncSeek {
                    fn start_seek(self: __m::Pin<&mut Self>, position: #io::SeekFrom)
                        -> #io::Result<()>;
                    #complete
                }
            }
        }
        KnownName::AsyncSeek if is_futures => {
            let seek = io_poll(quote!(poll_seek), quote!(pos: #io::SeekFrom), quote!(u64));
            parse_quote!(trait AsyncSeek { #seek })
        }
        KnownName::Stream if is_futures || root == "tokio_stream" => {
            let next = poll(quote!(poll_next), quote!(), quote!(__m::Option<Self::Item>));
            parse_quote!(trait Stream { type Item; #next })
        }
        KnownName::Sink if is_futures => {
            let done = quote!(__m::Result<(), Self::Error>);
            let [ready, flush, close] =
                [quote!(poll_ready), quote!(poll_flush), quote!(poll_close)]
                    .map(|name| poll(name, quote!(), done.clone()));
            parse_quote! {
                trait Sink<Item> {
                    type Error;
                    #ready
                    fn start_send(self: __m::Pin<&mut Self>, item: Item) -> #done;
                    #flush
                    #close
                }
            }
        }
        KnownName::Service if root == "tower" || root == "tower_service" => parse_quote! {
            trait Service<Request> {
                type Response;
                type Error;
                type Future = __m::Pin<__m::Box<dyn __m::Future<Output =
                    __m::Result<Self::Response, Self::Error>> + __m::Send>>;
                fn poll_ready(&mut self, cx: &mut __m::std::task::Context<'_>)
                    -> __m::std::task::Poll<__m::Result<(), Self::Error>>;
                fn call(&mut self, req: Request) -> Self::Future;
            }
        },
        KnownName::Serialize if is_serde => {
            let root = &path.segments[0];
            let panic = panic_body("serialize", "Serialize");
            parse_quote! {
                trait Serialize {
                    #[track_caller]
                    fn serialize<__S: #colon #root::Serializer>(&self, _: __S)
                        -> __m::Result<__S::Ok, __S::Error> { #panic }
                }
            }
        }
        KnownName::Deserialize if is_serde => {
            let root = &path.segments[0];
            let panic = panic_body("deserialize", "Deserialize");
            parse_quote! {
                trait Deserialize<'de> {
                    #[track_caller]
                    fn deserialize<__D: #colon #root::Deserializer<'de>>(_: __D)
                        -> __m::Result<Self, __D::Error> { #panic }
                }
            }
        }
        _ => return None,
    })
}

/// `__m::panic("The method 'serialize' in 'Serialize' is not explicitly mocked. ..".into())`
fn panic_body(method: &str, owner: &str) -> TokenStream {
    let message = format!(
        "The method '{method}' in '{owner}' is not explicitly mocked.\n  \
         why:     a mock has no data, and has this trait only to meet a bound\n  \
         fix:     remove it from the `impl` option, and write `impl {owner} for ..` by hand"
    );
    quote!(__m::panic(__m::Into::into(#message)))
}

/// The full path to suggest in `#[mock(impl ..)]` for a supertrait that has the name of a
/// well-known trait.
pub fn suggested_path(path: &Path) -> Option<String> {
    let name = &path.segments.last()?.ident;
    Some(match KnownName::of(path)? {
        KnownName::Copy => "Copy".to_owned(),
        KnownName::DeserializeOwned => "serde::Deserialize".to_owned(),
        _ if foreign_trait(path).is_some() => path
            .segments
            .iter()
            .map(|segment| segment.ident.to_string())
            .collect::<Vec<_>>()
            .join("::"),
        KnownName::AsyncRead
        | KnownName::AsyncWrite
        | KnownName::AsyncBufRead
        | KnownName::AsyncSeek => {
            format!("tokio::io::{name}")
        }
        KnownName::Stream | KnownName::Sink => format!("futures::{name}"),
        KnownName::Service => "tower::Service".to_owned(),
        KnownName::Serialize | KnownName::Deserialize => format!("serde::{name}"),
        _ => return None,
    })
}
