//! Connects the methods marked `unsubscribes = ..` to their events.

use super::method::Method;
use crate::parse::Diagnostics;
use crate::types;

/// Finds the event and the token argument of each such method, and reports those that have none.
pub fn link_unsubscribers(methods: &mut [Method], diagnostics: &mut Diagnostics) {
    for at in 0..methods.len() {
        let Some(name) = methods[at].function.options.unsubscribes.clone() else {
            continue;
        };
        let Some(event) = methods
            .iter()
            .position(|it| *it.function.name() == name && it.roles.event.is_some())
        else {
            let message = format!(
                "there is no event `{name}`: name the method that takes the callback and returns \
                 the token"
            );
            diagnostics.error(&name, message);
            continue;
        };
        let tokens = candidates(&methods[at], &methods[event]);
        if tokens.is_empty() || methods[event].is_unit() {
            let message = format!(
                "this method has to take the token that `{name}` returns: move the option to the \
                 one that does"
            );
            diagnostics.error(&name, message);
            continue;
        }
        methods[at].roles.unsubscribes = Some((event, tokens));
        if let Some(event) = &mut methods[event].roles.event {
            event.has_token = true;
        }
    }
}

/// The indices of the arguments that may be the token. If an alias hides the token's type, all are
/// returned. That is harmless, because the runtime compares only values of the same type.
fn candidates(method: &Method, event: &Method) -> Vec<usize> {
    let returned = &event.output.declared;
    let token = match types::first_argument(returned) {
        Some(ok) if types::is_result(returned) => ok,
        _ => returned,
    };
    let all: Vec<usize> = (0..method.args.len()).collect();
    let narrowed = |among: Vec<usize>, test: &dyn Fn(usize) -> bool| {
        let fewer: Vec<usize> = among.iter().copied().filter(|at| test(*at)).collect();
        if fewer.is_empty() { among } else { fewer }
    };
    let alike = narrowed(all, &|at| {
        types::is_similar(&method.args[at].target, types::referent(token))
    });
    narrowed(alike, &|at| method.args[at].name == "token")
}
