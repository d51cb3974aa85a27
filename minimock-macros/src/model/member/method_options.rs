//! Reports the options on a method that have no effect on it.

use super::arg::ArgView;
use super::method::Method;
use crate::parse::Diagnostics;

pub(super) fn report_ineffective_options(method: &Method, diagnostics: &mut Diagnostics) {
    let options = &method.function.options;
    if let (Some(mark), None) = (&options.event, &method.roles.event) {
        let message = "an event takes one owned `'static` callback, such as \
                       `handler: Box<dyn Fn(T) + Send>`: remove `event`, or move it to such a \
                       method";
        diagnostics.error(mark, message);
    }
    if let (Some(ty), false) = (&options.returns, method.output.is_opaque) {
        let message = "`returns` names the type for a returned `impl Trait`, and this method has \
                       none: remove it";
        diagnostics.error(ty, message);
    }
    if let (Some(mark), false) = (&options.json, may_convert_json(method)) {
        let message = "`json` needs `T: Serialize` in an argument or `T: DeserializeOwned` in the \
                       return type, bare or inside `Option`, `Vec`, `Box`, a slice or a returned \
                       `Result`: remove it here";
        diagnostics.error(mark, message);
    }
}

fn may_convert_json(method: &Method) -> bool {
    method.with_function().is_some()
        || method.output.conversion.is_some()
        || method
            .args
            .iter()
            .any(|arg| matches!(arg.view, ArgView::Json(_)))
}
