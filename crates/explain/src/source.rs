//! The text of a MiniZinc model or its data, as tokens.

use serde_json::Value;

/// A name, a number, a string with its quotes, or a symbol.
#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub(crate) text: String,
    /// From 1.
    pub(crate) line: u32,
    pub(crate) column: u32,
}

/// One file.
#[derive(Debug)]
pub struct Source {
    /// Without its folder.
    pub(crate) name: String,
    pub(crate) tokens: Vec<Token>,
}

/// How many bytes the token, the blank or the comment at the start of a text has.
fn length(text: &str) -> usize {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let up_to = |end: &str| text[1..].find(end).map_or(text.len(), |place| 1 + place + end.len());
    match text.as_bytes() {
        [b'%', ..] => up_to("\n"),
        [b'/', b'*', ..] => up_to("*/"),
        [b'\'', ..] => up_to("'"),
        [b'"', ..] => {
            let mut is_escaped = false;
            let is_end = |c| {
                !std::mem::replace(&mut is_escaped, false) && {
                    is_escaped = c == '\\';
                    c == '"'
                }
            };
            text[1..].find(is_end).map_or(text.len(), |place| place + 2)
        }
        [b'.', b'.', ..] | [b'+', b'+', ..] | [b':', b':', ..] => 2,
        _ if text.starts_with(is_word) => text.find(|c| !is_word(c)).unwrap_or(text.len()),
        _ => text.chars().next().map_or(0, char::len_utf8),
    }
}

impl Source {
    /// A model, or data in MiniZinc's own syntax.
    pub fn minizinc(name: &str, text: &str) -> Self {
        let (mut rest, mut tokens) = (text.trim_start_matches('\u{feff}'), Vec::new());
        let (mut line, mut column) = (1, 1);
        while !rest.is_empty() {
            let (text, after) = rest.split_at(length(rest));
            if !(text.starts_with('%') || text.starts_with("/*") || text.trim().is_empty()) {
                tokens.push(Token { text: text.to_owned(), line, column });
            }
            for c in text.chars() {
                (line, column) = if c == '\n' { (line + 1, 1) } else { (line, column + 1) };
            }
            rest = after;
        }
        Self { name: name.to_owned(), tokens }
    }

    /// Data in JSON. Only its lists of names are kept.
    pub fn json(text: &str) -> Self {
        let data: serde_json::Map<String, Value> = serde_json::from_str(text).unwrap_or_default();
        let mut assignments = String::new();
        for (name, value) in &data {
            let members = value.get("set").unwrap_or(value).as_array().into_iter().flatten();
            let members = members.map(|member| member.get("e").unwrap_or(member).as_str());
            if let Some(members) = members.collect::<Option<Vec<_>>>() {
                assignments += &format!("{name} = {{{}}};", members.join(","));
            }
        }
        Self::minizinc("", &assignments)
    }

    pub(crate) fn items(&self) -> Vec<Vec<&str>> {
        split(&self.tokens.iter().map(|token| &*token.text).collect::<Vec<_>>(), ";")
            .into_iter()
            .map(<[_]>::to_vec)
            .collect()
    }

    /// The names of the files that it includes.
    pub fn includes(&self) -> impl Iterator<Item = &str> {
        let items = self.tokens.windows(2).filter(|pair| pair[0].text == "include");
        items.map(|pair| pair[1].text.trim_matches('"'))
    }
}

/// The parts between the separators that stand in no brackets.
pub(crate) fn split<'t, 'a>(tokens: &'t [&'a str], separator: &str) -> Vec<&'t [&'a str]> {
    let mut depth = 0;
    let is_separator = |token: &&str| {
        depth += nesting(token);
        depth == 0 && *token == separator
    };
    tokens.split(is_separator).collect()
}

/// 1 for an opening bracket, and -1 for a closing one.
pub(crate) fn nesting(token: &str) -> i64 {
    match token {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}
