//! Cuts MiniZinc into tokens, and lists of tokens into their parts.

use std::ops::Range;

use lacuna_model::Position;

/// The symbols of more than one character. Each stands before any that it starts with.
const SYMBOLS: [&str; 16] = [
    "<..<", "<->", "<..", "..<", "..", "++", "::", "/\\", "\\/", "->", "<-", "<=", ">=", "!=",
    "==", "<>",
];

/// A name, a whole number, a string with its quotes, or a symbol.
#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) bytes: Range<usize>,
    pub(super) first: Position,
    pub(super) last: Position,
}

/// The tokens of a text, without its blanks and comments.
pub(super) fn tokens(text: &str) -> Vec<Token> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    let mut next = Position { line: 1, column: 1 };
    while start < text.len() {
        let bytes = start..start + length(&text[start..]);
        let (piece, first, mut last) = (&text[bytes.clone()], next, next);
        for character in piece.chars() {
            last = next;
            next = match character {
                '\n' => Position { line: next.line + 1, column: 1 },
                _ => Position { column: next.column + 1, ..next },
            };
        }
        start = bytes.end;
        if !(piece.starts_with('%') || piece.starts_with("/*") || piece.trim().is_empty()) {
            tokens.push(Token { bytes, first, last });
        }
    }
    tokens
}

/// How many bytes the token, the blank or the comment at the start of a text has.
fn length(text: &str) -> usize {
    let through = |skipped: usize, end: &str| {
        text[skipped..].find(end).map_or(text.len(), |place| skipped + place + end.len())
    };
    match text.as_bytes() {
        [b'%', ..] => through(1, "\n"),
        [b'/', b'*', ..] => through(2, "*/"),
        [b'\'', ..] => through(1, "'"),
        [b'"', ..] => string_length(text),
        _ if text.starts_with(is_word) => text.find(|c| !is_word(c)).unwrap_or(text.len()),
        _ => match SYMBOLS.iter().find(|&symbol| text.starts_with(symbol)) {
            Some(symbol) => symbol.len(),
            None => text.chars().next().map_or(0, char::len_utf8),
        },
    }
}

/// A string may hold expressions, as in `"\(f("a"))"`, and they may hold strings.
fn string_length(text: &str) -> usize {
    let mut closers = vec![b'"'];
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((place, byte)) = bytes.next() {
        match (closers.last(), byte) {
            (Some(&closer), _) if closer == byte => drop(closers.pop()),
            (Some(b'"'), b'\\') => {
                if let Some((_, b'(')) = bytes.next() {
                    closers.push(b')');
                }
            }
            (Some(b')'), b'(') => closers.push(b')'),
            (Some(b')'), b'"') => closers.push(b'"'),
            _ => {}
        }
        if closers.is_empty() {
            return place + 1;
        }
    }
    text.len()
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Whether a token is a name or a keyword.
pub(super) fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c == '\'' || (is_word(c) && !c.is_numeric()))
}

/// A name without its quotes, which do not change what it names.
pub(super) fn unquoted(name: &str) -> &str {
    name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(name)
}

/// 1 for an opening bracket, and -1 for a closing one.
pub(super) fn nesting(token: &str) -> i64 {
    match token {
        "(" | "[" | "{" | "if" => 1,
        ")" | "]" | "}" | "endif" => -1,
        _ => 0,
    }
}

/// The places of the tokens that stand in no brackets. An opening bracket is among them.
pub(super) fn outermost(tokens: &[&str]) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    (0..tokens.len()).filter(move |&place| {
        let is_outermost = depth == 0;
        depth += nesting(tokens[place]);
        is_outermost
    })
}

/// What stands before and after the first separator that is in no brackets.
pub(super) fn split_once<'t, 'a>(
    tokens: &'t [&'a str],
    separator: &str,
) -> Option<(&'t [&'a str], &'t [&'a str])> {
    let place = outermost(tokens).find(|&place| tokens[place] == separator)?;
    Some((&tokens[..place], &tokens[place + 1..]))
}

/// The parts between the separators that are in no brackets. The last part may have one after it.
pub(super) fn split<'t, 'a>(mut tokens: &'t [&'a str], separator: &str) -> Vec<&'t [&'a str]> {
    let mut parts = Vec::new();
    while !tokens.is_empty() {
        let (part, rest) = split_once(tokens, separator).unwrap_or((tokens, &[]));
        parts.push(part);
        tokens = rest;
    }
    parts
}

#[cfg(test)]
pub(super) fn words(text: &str) -> Vec<&str> {
    tokens(text).into_iter().map(|token| &text[token.bytes]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_keep_their_contents_together_and_comments_are_dropped() {
        let text = r#"'top; floor' /*/ a */ "it \"is\" \(f(";"))" 1..<n % b"#;
        assert_eq!(words(text), ["'top; floor'", r#""it \"is\" \(f(";"))""#, "1", "..<", "n"]);
    }

    #[test]
    fn what_is_never_closed_runs_to_the_end() {
        assert_eq!(words("a \"é\\"), ["a", "\"é\\"]);
        assert_eq!(words("a /* é"), ["a"]);
    }

    #[test]
    fn columns_count_characters() {
        let token = &tokens("a\n'é' end")[2];
        assert_eq!((token.first.line, token.first.column, token.last.column), (2, 5, 7));
    }

    #[test]
    fn a_separator_in_brackets_does_not_split() {
        let tokens = words("f(a, b), c,");
        assert_eq!(split(&tokens, ","), [&["f", "(", "a", ",", "b", ")"][..], &["c"]]);
    }
}
