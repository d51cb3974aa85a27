//! Puts the parts of a mock together.

use proc_macro2::TokenStream;
use quote::quote;

use super::context::EmitContext;
use super::helper_items::HelperItems;
use super::lints::allow;
use super::rewrite_types::TypeRewriter;
use super::{builtin, impl_block, info, spy, structs};
use crate::model::{ItemKind, Mock};
use crate::parse::Item;

/// ```text
/// struct MockStore(..); struct StoreMockConfig(..); struct StoreMockCalls { .. }
/// const _: () = { use ::minimock::__private as __m; /* all the impls */ };
/// ```
pub fn mock(mock: &Mock, item: &Item) -> TokenStream {
    let (cx, header) = (&EmitContext::new(mock), &mock.header);
    let types = header
        .reserved_params
        .is_none()
        .then(|| structs::types(mock, item));
    let helpers = HelperItems::default();
    let items = config_and_impls(cx, &helpers);
    if header.kind == ItemKind::Module {
        // A module's functions must stay reachable, so they cannot go in a `const` block.
        let scope_constructors = builtin::scope_constructors(cx, header.has_spy());
        let helpers = helpers.items();
        return quote!(#types #items #helpers #scope_constructors);
    }
    let rewriter = TypeRewriter {
        mock,
        block: &mock.blocks[0],
        method: None,
        helpers: &helpers,
    };
    let own = builtin::mock_methods(cx);
    let spy = spy::spy(cx, rewriter);
    let dyn_to_mock_impl = builtin::dyn_to_mock_impl(cx, rewriter);
    let allow = allow(
        item.attrs().iter().chain(
            mock.methods
                .iter()
                .flat_map(|method| &method.function.attrs),
        ),
    );
    let helpers = helpers.items();
    quote! {
        #types
        #allow
        const _: () = { #items #helpers #own #spy #dyn_to_mock_impl };
    }
}

/// The imports, the impls of the config, and those of the mocked traits.
pub(super) fn config_and_impls(cx: &EmitContext<'_>, helpers: &HelperItems) -> TokenStream {
    let import = crate::runtime::import(&cx.header.options.runtime());
    let info = info::mock_info(cx);
    let config = builtin::config_methods(cx);
    let blocks = impl_block::impl_blocks(cx, helpers);
    quote! {
        #import
        use __m::{FnMut, IntoReadyFuture as _, SendUnlessMarkedMockLocal as __Send, ShowType as _};
        #info #config #blocks
    }
}
