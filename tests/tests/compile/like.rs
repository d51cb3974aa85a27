//! Random patterns have to match the same random values under `like!` as under `match`.

use crate::program::{run_programs, setting};
use crate::support::Random;

const PRELUDE: &str = "#![allow(warnings)]
#[derive(Debug)]
struct Pair { left: u8, right: Option<(u8, bool)> }
#[derive(Debug)]
enum Tree { Leaf, Number(u8), Row([u8; 3]), Node { pair: Pair, next: Option<&'static Tree> } }
use Tree::Leaf;
#[minimock::mock]
trait Subject { fn test(&self, tree: &Tree) -> bool; }
";

/// Writes a value, or with `is_pattern` something that is both a Rust pattern and one of `like!`.
struct Writer {
    random: Random,
    is_pattern: bool,
}

impl Writer {
    fn flip(&mut self) -> bool {
        self.random.below(2) == 0
    }

    /// For a pattern, sometimes `_` or two alternatives.
    fn part(&mut self, write: &dyn Fn(&mut Self) -> String) -> String {
        match self.random.below(6) {
            0 | 1 if self.is_pattern => "_".to_owned(),
            2 if self.is_pattern => format!("{} | {}", write(self), write(self)),
            _ => write(self),
        }
    }

    fn number(&mut self) -> String {
        self.part(&|this| match (this.random.below(3), this.random.below(4)) {
            (n, 0) if this.is_pattern => format!("{n}..={}", n + 1),
            (n, 1) if this.is_pattern => format!("..={n}"),
            (n, _) => n.to_string(),
        })
    }

    fn option(&mut self, write: &dyn Fn(&mut Self) -> String) -> String {
        self.part(&|this| {
            if this.flip() {
                "None".to_owned()
            } else {
                format!("Some({})", write(this))
            }
        })
    }

    /// For a pattern, `..` sometimes takes the place of some of the parts.
    fn list(&mut self, mut parts: Vec<String>, is_struct: bool) -> String {
        if self.is_pattern && self.flip() {
            let start = self.random.below(parts.len());
            let end = if is_struct {
                parts.len()
            } else {
                start + self.random.below(parts.len() - start + 1)
            };
            parts.splice(start..end, ["..".to_owned()]);
        }
        parts.join(", ")
    }

    fn pair(&mut self) -> String {
        let tuple = |this: &mut Self| {
            let parts = vec![this.number(), this.flip().to_string()];
            format!("({})", this.list(parts, false))
        };
        let fields = vec![
            format!("left: {}", self.number()),
            format!("right: {}", self.option(&tuple)),
        ];
        format!("Pair {{ {} }}", self.list(fields, true))
    }

    fn tree(&mut self, depth: usize) -> String {
        self.part(
            &|this| match this.random.below(if depth == 0 { 3 } else { 5 }) {
                0 => "Leaf".to_owned(),
                1 => format!("Tree::Number({})", this.number()),
                2 => {
                    let parts = vec![this.number(), this.number(), this.number()];
                    format!("Tree::Row([{}])", this.list(parts, false))
                }
                _ => {
                    let borrow = if this.is_pattern { "" } else { "&" };
                    let next = this.option(&|this| format!("{borrow}{}", this.tree(depth - 1)));
                    let fields = vec![format!("pair: {}", this.pair()), format!("next: {next}")];
                    format!("Tree::Node {{ {} }}", this.list(fields, true))
                }
            },
        )
    }
}

fn program(seed: u64) -> String {
    let mut writer = Writer {
        random: Random(seed),
        is_pattern: false,
    };
    let values: Vec<String> = (0..200).map(|_| writer.tree(2)).collect();
    writer.is_pattern = true;
    let mut checks = String::new();
    for pattern in (0..150).map(|_| writer.tree(2)) {
        checks += &format!(
            "check({pattern:?}, |tree| matches!(tree, {pattern}), MockSubject::build(|c| \
             c.test_returns(false).test_when(minimock::args!(like!({pattern}))).returns(true).times(1..)));\n"
        );
    }
    format!(
        "{PRELUDE}const VALUES: &[Tree] = &[{}];
fn check(pattern: &str, expected: fn(&Tree) -> bool, mock: MockSubject) {{
    VALUES.iter().for_each(|value| assert_eq!(mock.test(value), expected(value), \"{{pattern}} \
    on {{value:?}}\"));
    mock.config().test_returns(false).replacing();
}}
fn main() {{ {checks} }}",
        values.join(", ")
    )
}

#[test]
fn like_agrees_with_match() {
    run_programs([("like.rs", program(setting("MINIMOCK_SEED", 1)))]);
}
