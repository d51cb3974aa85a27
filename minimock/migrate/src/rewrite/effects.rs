//! Decides whether it matters when an expression runs.

use syn::visit::{self, Visit};
use syn::{Block, Expr, Macro, Stmt};

use crate::source::embedded_code;
use crate::source::syntax::{as_path, last_name, segments};

/// The methods that only compute a value, on every type that a test is likely to call them on.
const PURE_METHODS: &str = "as_bytes as_ref as_slice as_str clone contains ends_with into \
    is_empty is_none is_some len starts_with to_owned to_string to_vec";

/// The types of std whose associated functions only make a value.
const PURE_TYPES: &str =
    "Arc BTreeMap BTreeSet Box Default Duration HashMap HashSet PathBuf Rc String Vec";

const PURE_MACROS: [&str; 6] = ["anyhow", "concat", "format", "json", "matches", "vec"];

/// The macros that cannot leave the function around them with a `return`.
const PANICKING_MACROS: [&str; 7] = [
    "assert",
    "assert_eq",
    "assert_ne",
    "panic",
    "todo",
    "unimplemented",
    "unreachable",
];

/// Whether running it could change something, panic or wait. In doubt, the answer is yes.
pub(super) fn can_have_effect(expr: &Expr) -> bool {
    let mut effects = Effects { is_found: false };
    effects.visit_expr(expr);
    effects.is_found
}

pub(super) fn block_can_have_effect(block: &Block) -> bool {
    let mut effects = Effects { is_found: false };
    effects.visit_block(block);
    effects.is_found
}

/// Whether a macro of this name could hide a `return`, a `?` or an `.await`.
pub(super) fn can_hide_control_flow(name: &str) -> bool {
    !PURE_MACROS.contains(&name) && !PANICKING_MACROS.contains(&name)
}

struct Effects {
    is_found: bool,
}

fn is_constructor(function: &Expr) -> bool {
    let Some(path) = as_path(function) else {
        return false;
    };
    match &segments(path)[..] {
        [.., last] if last.starts_with(char::is_uppercase) || last == "default" => true,
        [.., owner, _] => PURE_TYPES.split(' ').any(|it| it == owner),
        _ => false,
    }
}

impl Visit<'_> for Effects {
    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            // Its body runs later.
            Expr::Closure(_) => return,
            Expr::Call(call) => self.is_found |= !is_constructor(&call.func),
            Expr::MethodCall(call) => {
                self.is_found |= !PURE_METHODS.split(' ').any(|it| call.method == it)
            }
            Expr::Binary(it) => self.is_found |= is_assignment(&it.op),
            Expr::Array(_)
            | Expr::Block(_)
            | Expr::Cast(_)
            | Expr::Field(_)
            | Expr::If(_)
            | Expr::Lit(_)
            | Expr::Macro(_)
            | Expr::Paren(_)
            | Expr::Path(_)
            | Expr::Range(_)
            | Expr::Reference(_)
            | Expr::Repeat(_)
            | Expr::Struct(_)
            | Expr::Tuple(_)
            | Expr::Unary(_) => {}
            _ => self.is_found = true,
        }
        visit::visit_expr(self, expr);
    }

    fn visit_stmt(&mut self, statement: &Stmt) {
        // A statement such as `guard;` drops a value.
        self.is_found |= matches!(statement, Stmt::Local(_) | Stmt::Expr(_, Some(_)));
        visit::visit_stmt(self, statement);
    }

    fn visit_macro(&mut self, call: &Macro) {
        self.is_found |= !PURE_MACROS.contains(&last_name(&call.path).as_str());
        for statement in embedded_code(&call.tokens).iter().flatten() {
            visit::visit_stmt(self, statement);
        }
    }
}

fn is_assignment(operator: &syn::BinOp) -> bool {
    let text = quote::ToTokens::to_token_stream(operator).to_string();
    text.ends_with('=') && !["==", "!=", "<=", ">="].contains(&text.as_str())
}
