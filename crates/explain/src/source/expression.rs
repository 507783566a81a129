//! The part of MiniZinc's expressions that index sets, data and lists of tasks are usually made of.
//!
//! Reading never fails. What is not understood becomes [`Expression::Unknown`], and the rest stays.

use super::tokens::{is_name, outermost, split, split_once};

/// How deep expressions may lie within each other.
const MAX_DEPTH: u32 = 100;

/// The binary operators, from those that bind most loosely on.
const OPERATORS: [&[&str]; 13] = [
    &["<->", "->", "<-"],
    &["\\/", "xor"],
    &["/\\"],
    &["=", "==", "!=", "<", "<=", ">", ">="],
    &["in", "subset", "superset"],
    &["union", "diff", "symdiff", "∪"],
    &["intersect", "∩"],
    &["..", "..<", "<..", "<..<"],
    &["+", "-"],
    &["*", "div", "mod", "/"],
    &["^"],
    &["++"],
    &["default"],
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Expression {
    Unknown,
    /// A whole number. `false` and `true` are 0 and 1.
    Number(i64),
    /// A name, as it is spelled.
    Name(String),
    /// The `..` of a slice.
    WholeAxis,
    Set(Vec<Self>),
    /// With several axes, its entries are arrays.
    Array(Vec<Self>),
    /// It gives an array.
    Comprehension(Box<Self>, Vec<Generator>),
    Access(Box<Self>, Vec<Self>),
    Call(String, Vec<Self>),
    Binary(Box<Self>, &'static str, Box<Self>),
}

/// `name in source where condition`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Generator {
    pub(super) name: String,
    pub(super) source: Expression,
    pub(super) condition: Expression,
}

impl Expression {
    pub(super) fn read(tokens: &[&str]) -> Self {
        Reader { depth: 0 }.expression(tokens)
    }

    pub(super) fn binary(left: Self, operator: &'static str, right: Self) -> Self {
        Self::Binary(left.into(), operator, right.into())
    }
}

/// The place of the binary operator that is applied last, and the operator.
fn loosest_operator(tokens: &[&str]) -> Option<(usize, &'static str)> {
    let is_operator = |token| OPERATORS.iter().any(|level| level.contains(token));
    // One that follows another is a sign.
    let places: Vec<_> =
        outermost(tokens).filter(|&place| place > 0 && !is_operator(&tokens[place - 1])).collect();
    OPERATORS.iter().find_map(|level| {
        let operator = |place: usize| level.iter().find(|&&operator| operator == tokens[place]);
        places.iter().rev().find_map(|&place| Some((place, *operator(place)?)))
    })
}

#[derive(Clone, Copy)]
struct Reader {
    depth: u32,
}

impl Reader {
    fn expression(self, tokens: &[&str]) -> Expression {
        if self.depth > MAX_DEPTH || tokens.first() == Some(&"let") {
            return Expression::Unknown;
        }
        let inner = Self { depth: self.depth + 1 };
        if let Some((place, operator)) = loosest_operator(tokens) {
            let (left, right) = (&tokens[..place], &tokens[place + 1..]);
            return Expression::binary(inner.expression(left), operator, inner.expression(right));
        }
        match *tokens {
            [".."] => Expression::WholeAxis,
            ["false"] => Expression::Number(0),
            ["true"] => Expression::Number(1),
            [name] if is_name(name) => Expression::Name(name.to_owned()),
            [number] => number.parse().map_or(Expression::Unknown, Expression::Number),
            [sign @ ("-" | "not"), ref rest @ ..] => {
                let minuend = Expression::Number(i64::from(sign == "not"));
                Expression::binary(minuend, "-", inner.expression(rest))
            }
            _ => inner.bracketed(tokens).unwrap_or(Expression::Unknown),
        }
    }

    /// An expression that ends in a pair of brackets.
    fn bracketed(self, tokens: &[&str]) -> Option<Expression> {
        let (before, brackets) = tokens.split_at(outermost(tokens).last()?);
        Some(match (before, brackets) {
            ([], ["(", inside @ .., ")"]) => self.expression(inside),
            ([], ["{", inside @ .., "}"]) => match split_once(inside, "|") {
                None => Expression::Set(self.list(inside)),
                Some((body, generators)) => {
                    Expression::Call("array2set".into(), vec![self.loops(body, generators)?])
                }
            },
            // Such a literal gives its own indices, in any order.
            ([], ["[", inside @ .., "]"]) if split_once(inside, ":").is_some() => return None,
            ([], ["[", "|", inside @ .., "|", "]"]) => {
                let rows = split(inside, "|").into_iter();
                Expression::Array(rows.map(|row| Expression::Array(self.list(row))).collect())
            }
            ([], ["[", inside @ .., "]"]) => match split_once(inside, "|") {
                None => Expression::Array(self.list(inside)),
                Some((body, generators)) => self.loops(body, generators)?,
            },
            (array, ["[", inside @ .., "]"]) => {
                Expression::Access(self.expression(array).into(), self.list(inside))
            }
            (&[name], ["(", inside @ .., ")"]) => Expression::Call(name.into(), self.list(inside)),
            (&[name, "(", ref generators @ .., ")"], ["(", body @ .., ")"]) => {
                Expression::Call(name.into(), vec![self.loops(body, generators)?])
            }
            _ => return None,
        })
    }

    fn list(self, tokens: &[&str]) -> Vec<Expression> {
        split(tokens, ",").into_iter().map(|item| self.expression(item)).collect()
    }

    /// A comprehension. In `i, j in S where c`, both names run through `S`, and `c` belongs to `j`.
    fn loops(self, body: &[&str], tokens: &[&str]) -> Option<Expression> {
        let (mut generators, mut waiting) = (Vec::new(), Vec::new());
        for part in split(tokens, ",") {
            match *part {
                [name] => waiting.push(name),
                [name, "in", ref rest @ ..] => {
                    let (source, condition) =
                        split_once(rest, "where").unwrap_or((rest, &["true"]));
                    let generator = |name: &str, condition| Generator {
                        name: name.to_owned(),
                        source: self.expression(source),
                        condition: self.expression(condition),
                    };
                    generators.extend(waiting.drain(..).map(|name| generator(name, &["true"])));
                    generators.push(generator(name, condition));
                }
                _ => return None,
            }
        }
        let is_sound = waiting.is_empty() && generators.len() <= MAX_DEPTH as usize;
        is_sound.then(|| Expression::Comprehension(self.expression(body).into(), generators))
    }
}

#[cfg(test)]
mod tests {
    use super::Expression::{self, Number, Unknown};
    use crate::source::tokens::words;

    fn read(text: &str) -> Expression {
        Expression::read(&words(text))
    }

    #[test]
    fn operators_bind_as_in_minizinc() {
        assert_eq!(read("1..7 * weeks - 1"), read("1..((7 * weeks) - 1)"));
        assert_eq!(read("a - b - -c"), read("(a - b) - (0 - c)"));
    }

    #[test]
    fn what_is_not_understood_leaves_the_rest() {
        let range = Expression::binary(Number(1), "..", Unknown);
        assert_eq!(read("1..if a then 2 else 3 + 4 endif"), range);
    }

    #[test]
    fn endless_brackets_do_not_exhaust_the_stack() {
        assert_eq!(read(&format!("{}1{}", "(".repeat(9999), ")".repeat(9999))), Unknown);
    }
}
