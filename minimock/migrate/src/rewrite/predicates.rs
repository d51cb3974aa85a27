//! Rewrites `with(..)` and `withf(..)` as the predicate of a rule.

use syn::{Expr, ExprLit, Lit, Pat};

use super::effects::can_have_effect;
use super::rewriter::Rewriter;
use crate::index::{Param, ParamKind};
use crate::names::MockallPath;
use crate::scan::{Expectation, Matcher};
use crate::source::syntax::{as_call, as_path, name_of, ungrouped};
use crate::source::{Bytes, bytes_of};

/// The entries of one `args!`, while they are being written.
struct Entries<'p> {
    /// The whole chain, whose names the new variables must not hide.
    chain: Bytes,
    param: &'p Param,
    /// The name of the argument in a closure entry.
    argument: String,
    /// The statements that evaluate each operand once, as mockall did.
    statements: Vec<String>,
}

/// A condition on an argument. `precedence` says how loosely its outermost operator binds.
struct Condition {
    text: String,
    precedence: Precedence,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Call,
    Comparison,
    And,
    Or,
}

impl Condition {
    fn call(text: String) -> Self {
        Condition {
            text,
            precedence: Precedence::Call,
        }
    }

    fn within(self, outer: Precedence) -> String {
        if self.precedence > outer {
            format!("({})", self.text)
        } else {
            self.text
        }
    }
}

/// The extension traits of the `predicates` crate, by their methods.
const EXTENSIONS: [(&str, &[&str]); 4] = [
    ("PredicateBooleanExt", &["and", "or", "not"]),
    ("PredicateBoxExt", &["boxed"]),
    ("PredicateFileContentExt", &["from_file_path"]),
    ("PredicateStrExt", &["from_utf8", "normalize", "trim"]),
];

impl<'a> Rewriter<'a> {
    /// The suffix of the rule's set-up and its argument, unless the expectation matches every call.
    pub(super) fn rule(&mut self, expectation: &Expectation) -> Option<(&'static str, String)> {
        let params = &self.signature(expectation).params;
        match expectation.chain.matcher.as_ref()? {
            Matcher::Closure { closure, .. } if is_always_true(closure) => None,
            Matcher::Closure { closure, is_local } => {
                if let Expr::Closure(closure) = &**closure {
                    self.adapt_concretized(closure, params);
                }
                Some((
                    if *is_local { "when_local" } else { "when" },
                    self.text_of(closure),
                ))
            }
            Matcher::Predicates(predicates) if predicates.is_empty() => None,
            Matcher::Predicates(predicates) => {
                Some(("when", self.args(predicates, params, expectation)))
            }
        }
    }

    /// The expressions that run when a predicate is made.
    pub(super) fn operands_of<'e>(&self, predicate: &'e Expr) -> Vec<&'e Expr> {
        self.as_predicate(predicate)
            .map_or(vec![predicate], |(_, operands)| operands)
    }

    /// Whether it is `function(..)` of something that could assert or record.
    fn has_effect_when_called(&self, predicate: &Expr) -> bool {
        match self
            .as_predicate(predicate)
            .as_ref()
            .map(|(name, args)| (name.as_str(), &args[..]))
        {
            Some(("function", [Expr::Closure(closure)])) => can_have_effect(&closure.body),
            Some(("function", _)) => true,
            _ => false,
        }
    }

    /// A closure that evaluates every predicate, as mockall does. `args!` stops at a mismatch.
    fn all_conditions(
        &mut self,
        predicates: &[Expr],
        params: &'a [Param],
        entries: &mut Entries<'a>,
    ) -> String {
        let mut names = Vec::new();
        let mut conditions = Vec::new();
        for (predicate, param) in predicates.iter().zip(params) {
            entries.param = param;
            entries.argument = self.unused_name(&entries.chain, &param.name);
            let condition = self.condition(predicate, entries).within(Precedence::Call);
            if condition == "true" {
                names.push("_".to_owned());
            } else {
                names.push(entries.argument.clone());
                conditions.push(condition);
            }
        }
        format!("move |{}| {}", names.join(", "), conditions.join(" & "))
    }

    fn args(
        &mut self,
        predicates: &[Expr],
        params: &'a [Param],
        expectation: &Expectation,
    ) -> String {
        let chain = expectation.receiver.start..expectation.bytes.end;
        let mut entries = Entries {
            chain,
            param: &params[0],
            argument: String::new(),
            statements: Vec::new(),
        };
        let first = predicates.iter().position(|it| {
            self.as_predicate(it)
                .is_none_or(|(name, _)| name != "always")
        });
        if predicates
            .iter()
            .skip(first.unwrap_or_default() + 1)
            .any(|it| self.has_effect_when_called(it))
        {
            let closure = self.all_conditions(predicates, params, &mut entries);
            return self.after_statements(&entries, closure);
        }
        let mut texts = Vec::new();
        for (predicate, param) in predicates.iter().zip(params) {
            (entries.param, entries.argument) =
                (param, self.unused_name(&bytes_of(predicate), &param.name));
            texts.push(self.entry(predicate, &mut entries));
        }
        let imported = predicates.iter().find_map(|it| {
            self.references_in(&bytes_of(it))
                .find_map(|reference| reference.import)
        });
        let args = format!(
            "{}!({})",
            self.spell(imported, "minimock::args"),
            texts.join(", ")
        );
        self.after_statements(&entries, args)
    }

    fn after_statements(&self, entries: &Entries<'_>, predicate: String) -> String {
        if entries.statements.is_empty() {
            predicate
        } else {
            self.block(&entries.statements, &predicate, entries.chain.start)
        }
    }

    /// The path of a predicate function inside `predicate`, and its arguments.
    fn as_predicate<'e>(&self, expr: &'e Expr) -> Option<(String, Vec<&'e Expr>)> {
        let (path, args) = as_call(expr)?;
        let reference = self.references_in(&bytes_of(path)).next()?;
        if let MockallPath::Predicate(names) = &reference.target {
            Some((names.join("::"), args))
        } else {
            None
        }
    }

    fn mark_translated(&mut self, predicate: &Expr) {
        self.translated_predicates.push(bytes_of(predicate).start);
    }

    fn entry(&mut self, predicate: &Expr, entries: &mut Entries<'_>) -> String {
        let known = self.as_predicate(predicate);
        let text = match known.as_ref().map(|(name, args)| (&name[..], &args[..])) {
            Some(("always", [])) => "_".to_owned(),
            Some(("never", [])) => "|_| false".to_owned(),
            Some(("eq" | "function", [operand])) => self.text_of(operand),
            _ => {
                return format!(
                    "|{}| {}",
                    entries.argument.clone(),
                    self.condition(predicate, entries).text
                );
            }
        };
        self.mark_translated(predicate);
        text
    }

    fn condition(&mut self, predicate: &Expr, entries: &mut Entries<'_>) -> Condition {
        if let Expr::MethodCall(call) = predicate {
            let (operator, precedence) = if call.method == "and" {
                ("&&", Precedence::And)
            } else {
                ("||", Precedence::Or)
            };
            match (&name_of(&call.method)[..], call.args.first()) {
                ("not", None) => {
                    return Condition::call(format!(
                        "!{}",
                        self.condition(&call.receiver, entries)
                            .within(Precedence::Call)
                    ));
                }
                ("and" | "or", Some(other)) => {
                    let [left, right] = [&*call.receiver, other]
                        .map(|side| self.condition(side, entries).within(precedence));
                    return Condition {
                        text: format!("{left} {operator} {right}"),
                        precedence,
                    };
                }
                _ => {}
            }
        }
        let translated = self
            .as_predicate(predicate)
            .and_then(|(name, args)| self.translated(&name, &args, entries));
        translated
            .inspect(|_| self.mark_translated(predicate))
            .unwrap_or_else(|| self.evaluated(predicate, entries))
    }

    /// Plain code for a predicate. The `predicates` crate compares through `Borrow`, so an operator
    /// serves only where the operand's type is known.
    fn translated(
        &self,
        name: &str,
        args: &[&Expr],
        entries: &mut Entries<'_>,
    ) -> Option<Condition> {
        let argument = entries.argument.clone();
        let param = entries.param;
        let operators = [
            ("eq", "=="),
            ("ne", "!="),
            ("lt", "<"),
            ("le", "<="),
            ("gt", ">"),
            ("ge", ">="),
        ];
        if let (Some((_, operator)), [operand]) =
            (operators.iter().find(|(it, _)| *it == name), args)
        {
            let dereference = match param.kind {
                ParamKind::Slice if is_string_literal(operand) => "",
                ParamKind::Sized
                    if is_number_literal(operand)
                        || (!param.type_name.is_empty()
                            && self.has_type(operand, &param.type_name, 4)) =>
                {
                    "*"
                }
                _ => return None,
            };
            let text = format!(
                "{dereference}{argument} {operator} {}",
                self.operand(operand, entries)
            );
            return Some(Condition {
                text,
                precedence: Precedence::Comparison,
            });
        }
        Some(Condition::call(match (name, args) {
            ("always", []) => "true".to_owned(),
            ("never", []) => "false".to_owned(),
            ("function", [function]) => format!("{}({argument})", self.operand(function, entries)),
            ("in_iter" | "in_hash", [values @ Expr::Array(array)]) => match param.kind {
                ParamKind::Sized if array.elems.iter().all(is_number_literal) => {
                    format!("{}.contains({argument})", self.text_of(values))
                }
                ParamKind::Slice if array.elems.iter().all(is_string_literal) => {
                    format!("{}.contains(&{argument})", self.text_of(values))
                }
                _ => return None,
            },
            ("str::is_empty", []) => format!("{argument}.is_empty()"),
            ("str::contains" | "str::starts_with" | "str::ends_with", [pattern @ Expr::Lit(_)]) => {
                format!(
                    "{argument}.{}({})",
                    &name["str::".len()..],
                    self.text_of(pattern)
                )
            }
            _ => return None,
        }))
    }

    /// Keeps a predicate of the `predicates` crate, and evaluates it.
    fn evaluated(&self, predicate: &Expr, entries: &mut Entries<'_>) -> Condition {
        let bytes = bytes_of(predicate);
        for (name, methods) in EXTENSIONS {
            let import = format!("use predicates::prelude::{name} as _;");
            let is_used = methods
                .iter()
                .any(|method| self.source.text[bytes.clone()].contains(&format!(".{method}(")));
            if is_used && !entries.statements.contains(&import) {
                entries.statements.insert(0, import);
            }
        }
        Condition::call(format!(
            "predicates::Predicate::eval(&{}, {})",
            self.operand(predicate, entries),
            entries.argument
        ))
    }

    /// The operand itself if it can be evaluated on every call, and otherwise a variable that holds
    /// it.
    fn operand(&self, operand: &Expr, entries: &mut Entries<'_>) -> String {
        if is_constant(operand) {
            self.text_of(operand)
        } else {
            self.hoist(self.text_of(operand), entries)
        }
    }

    fn hoist(&self, value: String, entries: &mut Entries<'_>) -> String {
        let base = self.unused_name(&entries.chain, &format!("expected_{}", entries.param.name));
        let taken = entries
            .statements
            .iter()
            .filter(|it| it.starts_with(&format!("let {base}")))
            .count();
        let name = if taken == 0 {
            base
        } else {
            format!("{base}_{}", taken + 1)
        };
        entries.statements.push(format!("let {name} = {value};"));
        name
    }
}

fn is_constant(expr: &Expr) -> bool {
    match expr {
        Expr::Lit(_) => true,
        Expr::Unary(_) => is_number_literal(expr),
        _ => as_path(expr).is_some(),
    }
}

fn is_string_literal(expr: &Expr) -> bool {
    matches!(
        expr,
        Expr::Lit(ExprLit {
            lit: Lit::Str(_),
            ..
        })
    )
}

/// Also a `bool` or a `char`.
fn is_number_literal(expr: &Expr) -> bool {
    match expr {
        Expr::Unary(it) => matches!(it.op, syn::UnOp::Neg(_)) && is_number_literal(&it.expr),
        Expr::Lit(it) => matches!(
            it.lit,
            Lit::Int(_) | Lit::Float(_) | Lit::Bool(_) | Lit::Char(_) | Lit::Byte(_)
        ),
        _ => false,
    }
}

/// `|_, _| true`
fn is_always_true(predicate: &Expr) -> bool {
    let Expr::Closure(closure) = predicate else {
        return false;
    };
    let is_true = matches!(
        ungrouped(&closure.body),
        Expr::Lit(ExprLit { lit: Lit::Bool(it), .. }) if it.value
    );
    // An annotation may be what selects the type arguments of a generic method.
    is_true
        && !closure
            .inputs
            .iter()
            .any(|input| matches!(input, Pat::Type(_)))
}
