//! Tells MiniZinc, given by mistake, from FlatZinc that has a fault.

use super::scanner::Scanner;

/// The words that begin an item only in MiniZinc.
const KEYWORDS: [&str; 8] =
    ["include", "enum", "output", "function", "test", "annotation", "type", "any"];

/// Where the first item begins that only a MiniZinc model or its data can hold.
pub(super) fn first_sign(source: &str) -> Option<usize> {
    let mut scanner = Scanner::new(source);
    while scanner.peek().is_some() {
        let start = scanner.offset;
        let first = scanner.skip_token();
        let mut previous = first;
        let mut is_minizinc =
            KEYWORDS.contains(&first) || (is_name(first) && scanner.peek() == Some(b'='));
        while !matches!(previous, ";" | "") {
            let token = scanner.skip_token();
            is_minizinc |= is_sign(first, previous, token);
            previous = token;
        }
        if is_minizinc {
            return Some(start);
        }
    }
    None
}

fn is_name(token: &str) -> bool {
    token.starts_with(char::is_alphabetic)
}

/// Whether only MiniZinc has a token after another, in an item that begins with `first`.
fn is_sign(first: &str, previous: &str, token: &str) -> bool {
    let follows_an_operand = is_name(previous) || matches!(previous, ")" | "]");
    match token {
        "|" | "\\" | "forall" | "exists" | "where" | "opt" => true,
        "<" | ">" | "!" | "*" | "in" => first == "constraint" || first == "solve",
        "=" => first == "constraint" || first == "predicate",
        "+" | "-" => {
            follows_an_operand && !["var", "of", "minimize", "maximize"].contains(&previous)
        }
        "sum" | "max" | "min" if matches!(previous, "minimize" | "maximize") => true,
        // A range that ends in a name.
        _ => previous == "." && is_name(token),
    }
}
