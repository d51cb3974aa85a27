//! Rewrites `with(..)` and `withf(..)` as the predicate of a rule.

use syn::{Expr, Pat, Type};

use super::Rewriter;
use crate::index::{MockallPath, Param, ParamKind};
use crate::scan::{Expectation, Matcher};
use crate::source::syntax::{as_call, as_path, as_variable, name_of};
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
    /// The suffix of the rule's set-up, and its argument.
    pub(super) fn rule(
        &mut self,
        expectation: &Expectation,
    ) -> Result<(&'static str, String), String> {
        let params = &self.signature(expectation).params;
        match &expectation.chain.matcher {
            Some(Matcher::Closure { closure, is_local }) => {
                if uses_callback(closure, params) {
                    return Err(format!(
                        "minimock's predicates cannot call a closure argument: check it inside \
                         `{}_call(..)`",
                        expectation.method
                    ));
                }
                Ok((
                    if *is_local { "when_local" } else { "when" },
                    self.closure_text(closure, params),
                ))
            }
            Some(Matcher::Predicates(predicates)) if !predicates.is_empty() => {
                Ok(("when", self.args(predicates, params, expectation)))
            }
            Some(Matcher::Predicates(_)) | None => Ok((
                "when",
                format!("|{}| true", vec!["_"; params.len()].join(", ")),
            )),
        }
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
        let mut texts = Vec::new();
        for (predicate, param) in predicates.iter().zip(params) {
            (entries.param, entries.argument) =
                (param, self.unused_name(&bytes_of(predicate), &param.name));
            texts.push(self.entry(predicate, &mut entries));
        }
        let imported = predicates.iter().find_map(|it| {
            self.references_in(&bytes_of(it))
                .find_map(|reference| reference.leaf)
        });
        let args = format!(
            "{}!({})",
            self.spell(imported, "minimock::args"),
            texts.join(", ")
        );
        if entries.statements.is_empty() {
            args
        } else {
            self.block(&entries.statements, &args, expectation.receiver.start)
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

    fn translated(
        &self,
        name: &str,
        args: &[&Expr],
        entries: &mut Entries<'_>,
    ) -> Option<Condition> {
        let (argument, kind) = (entries.argument.clone(), entries.param.kind);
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
            let value = self.operand(operand, entries);
            let text = match (kind, operand) {
                (ParamKind::Slice, Expr::Lit(_)) | (ParamKind::Path, _) => {
                    format!("{argument} {operator} {value}")
                }
                (ParamKind::Slice, _) => format!("{argument} {operator} &{value}[..]"),
                _ if self.is_reference(operand) => format!("{argument} {operator} {value}"),
                _ => format!("*{argument} {operator} {value}"),
            };
            return Some(Condition {
                text,
                precedence: Precedence::Comparison,
            });
        }
        Some(Condition::call(match (name, args) {
            ("always", []) => "true".to_owned(),
            ("never", []) => "false".to_owned(),
            ("function", [function]) => format!("{}({argument})", self.operand(function, entries)),
            ("in_iter" | "in_hash", [values]) => {
                let values = match values {
                    Expr::Array(array)
                        if array.elems.iter().all(|it| matches!(it, Expr::Lit(_))) =>
                    {
                        self.text_of(values)
                    }
                    _ => self.hoist(format!("Vec::from_iter({})", self.text_of(values)), entries),
                };
                match kind {
                    ParamKind::Sized => format!("{values}.contains({argument})"),
                    ParamKind::Slice => format!("{values}.iter().any(|it| {argument} == &it[..])"),
                    _ => format!("{values}.iter().any(|it| {argument} == *it)"),
                }
            }
            ("str::is_empty", []) => format!("{argument}.is_empty()"),
            ("str::contains" | "str::starts_with" | "str::ends_with", [pattern]) => {
                let text = match pattern {
                    Expr::Lit(_) => self.text_of(pattern),
                    _ => format!("&{}[..]", self.operand(pattern, entries)),
                };
                format!("{argument}.{}({text})", &name["str::".len()..])
            }
            _ => return None,
        }))
    }

    fn is_reference(&self, operand: &Expr) -> bool {
        let binding = as_variable(operand)
            .and_then(|name| self.binding_named(&name, bytes_of(operand).start));
        let value = binding
            .and_then(|it| it.declaration.as_ref())
            .map_or(operand, |it| &it.value);
        matches!(value, Expr::Reference(_))
            || binding.is_some_and(|it| matches!(it.ty, Some(Type::Reference(_))))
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
        Expr::Unary(it) => matches!(*it.expr, Expr::Lit(_)),
        _ => as_path(expr).is_some(),
    }
}

/// Whether a predicate may use an argument that is a generic closure.
fn uses_callback(predicate: &Expr, params: &[Param]) -> bool {
    let is_ignored = |at: usize| match predicate {
        Expr::Closure(closure) => match closure.inputs.get(at) {
            Some(Pat::Wild(_)) => true,
            Some(Pat::Ident(it)) => name_of(&it.ident).starts_with('_'),
            _ => false,
        },
        _ => false,
    };
    params
        .iter()
        .enumerate()
        .any(|(at, param)| param.kind == ParamKind::Callback && !is_ignored(at))
}
