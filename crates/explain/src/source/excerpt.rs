//! Follows a path into the model's text, for its loops, its words and the arguments of its call.

use std::ops::Range;

use lacuna_model::{Frame, FrameKind, Path, Place, Reference};

use super::enums::Enum;
use super::evaluator::Local;
use super::expression::Expression;
use super::tokens::{is_name, nesting};
use super::value::Value;
use super::{Program, Source};

/// The most characters that are quoted.
const MAX_QUOTE: usize = 160;

/// An expression in a file, with the local names that it sees.
struct Excerpt<'a> {
    source: &'a Source,
    tokens: Range<usize>,
    scope: Vec<Local>,
}

impl<'a> Program<'a> {
    /// Each loop on a path as `name=value`. A loop through the compiler's own variables is left out.
    pub(crate) fn turns(&self, path: &Path) -> Vec<String> {
        let mut turns = Vec::new();
        for (place, frame) in path.frames.iter().enumerate() {
            let FrameKind::Turn { name, value } = &frame.kind else { continue };
            let members = || {
                let source = self.source(&frame.place)?;
                let token = source.token_at(&frame.place)?;
                self.scope(source, token, &path.frames[..=place]).pop()?.members
            };
            match value.parse() {
                Ok(number) => {
                    turns.push(format!("{name}={}", Enum::show(members().as_deref(), number)));
                }
                Err(_) if value.contains("X_INTRODUCED_") => {}
                Err(_) => turns.push(format!("{name}={value}")),
            }
        }
        turns
    }

    /// The text of a path's statement, on one line, with the values of its loops put in.
    pub(crate) fn quote(&self, path: &Path) -> Option<String> {
        // The path of a variable from a `let` ends at its declaration.
        let declaration = path.frames.last().filter(|frame| frame.kind == FrameKind::List);
        let Excerpt { source, tokens, scope } =
            self.excerpt(path, path.statement().or(declaration)?)?;
        let mut text = String::new();
        for place in tokens.clone() {
            if place > tokens.start
                && source.tokens[place - 1].bytes.end < source.tokens[place].bytes.start
            {
                text.push(' ');
            }
            let word = source.word(place);
            match Local::find(&scope, word).filter(|_| !text.ends_with('.') || text.ends_with(".."))
            {
                Some(Local { value: Some(Value::Number(number)), members, .. }) => {
                    text += &Enum::show(members.as_deref(), (*number).into());
                }
                _ => text += word,
            }
        }
        if let Some((end, _)) = text.char_indices().nth(MAX_QUOTE) {
            text.replace_range(end.., " ...");
        }
        Some(text)
    }

    /// The name of the `constraint` item at a place, with its quotes.
    pub(crate) fn item_name(&self, place: &Place) -> Option<&str> {
        let source = self.source(place)?;
        let item = source.item_around(source.token_at(place)?);
        match source.words(item.start..item.end.min(item.start + 3))[..] {
            ["constraint", "::", name] if name.starts_with('"') => Some(name),
            _ => None,
        }
    }

    /// The starts that the innermost call on a path lists, if it is one of a resource. The
    /// parent of a span comes last.
    pub(crate) fn starts(&self, path: &Path) -> Option<Vec<Option<Reference>>> {
        let (name, arguments, scope) = self.innermost_call(path)?;
        let list = |place: usize| {
            let entries = self.evaluator.value(arguments.get(place)?, &scope)?.items()?;
            Some(entries.into_iter().map(|entry| reference(entry?)).collect::<Vec<_>>())
        };
        match name.as_str() {
            "disjunctive" | "disjunctive_strict" | "cumulative" | "cumulatives" | "diffn"
            | "diffn_nonstrict" | "all_different" | "alldifferent" => list(0),
            "span" | "alternative" => {
                let parent = self.evaluator.value(arguments.first()?, &scope).and_then(reference);
                Some([list(2)?, vec![parent]].concat())
            }
            _ => None,
        }
    }

    /// The optional variable that the innermost call on a path takes apart.
    pub(crate) fn optional(&self, path: &Path) -> Option<Reference> {
        let (name, arguments, scope) = self.innermost_call(path)?;
        match (name.as_str(), &arguments[..]) {
            ("occurs" | "absent" | "deopt", [argument]) => {
                reference(self.evaluator.value(argument, &scope)?)
            }
            _ => None,
        }
    }

    fn innermost_call(&self, path: &Path) -> Option<(String, Vec<Expression>, Vec<Local>)> {
        let Excerpt { source, tokens, scope } = self.excerpt(path, path.frames.last()?)?;
        match Expression::read(&source.words(tokens)) {
            Expression::Call(name, arguments) => Some((name, arguments, scope)),
            _ => None,
        }
    }

    /// The one file that has a place's name.
    fn source(&self, place: &Place) -> Option<&'a Source> {
        let mut named = self.sources.iter().filter(|source| source.name == place.file);
        named.next().filter(|_| named.next().is_none())
    }

    fn excerpt(&self, path: &Path, frame: &Frame) -> Option<Excerpt<'a>> {
        let source = self.source(&frame.place)?;
        let tokens = source.tokens_at(&frame.place)?;
        let around = path.frames.iter().position(|other| std::ptr::eq(other, frame))?;
        let mut scope = self.scope(source, tokens.start, &path.frames[..around]);
        // A loop within the expression may take up a name again.
        for place in tokens.clone().filter(|&place| declares_loop(source, place)) {
            scope.push(Local::new(source.word(place)));
        }
        Some(Excerpt { source, tokens, scope })
    }

    /// The local names in the item around a token: first those of unknown value, and then the
    /// variables of the loops among some frames.
    fn scope(&self, source: &Source, token: usize, frames: &[Frame]) -> Vec<Local> {
        let item = source.item_around(token);
        let is_local = |&place: &usize| {
            let is_typed = place > 0 && source.word(place - 1) == ":";
            is_name(source.word(place)) && (is_typed || declares_loop(source, place))
        };
        let unknown: Vec<_> = item.clone().filter(is_local).collect();
        let mut scope: Vec<_> =
            unknown.iter().map(|&place| Local::new(source.word(place))).collect();
        for Frame { place, kind } in frames.iter().filter(|frame| frame.place.file == source.name) {
            let FrameKind::Turn { name, value } = kind else { continue };
            let Some(token) = source.token_at(place).filter(|token| item.contains(token)) else {
                continue;
            };
            let set = loop_set(source, token..item.end, name);
            let members = self.evaluator.enum_of(&set, &scope);
            // A `let` may declare the name again.
            let is_hidden = unknown.iter().any(|&place| {
                place > token && source.word(place) == name && source.word(place - 1) == ":"
            });
            let value = value.parse().ok().and_then(Value::from_number).filter(|_| !is_hidden);
            scope.push(Local { name: name.clone(), value, members });
        }
        scope
    }
}

fn reference(value: Value) -> Option<Reference> {
    let Value::Variable(name, position) = value else { return None };
    Some(Reference { positions: Vec::from_iter(position), ..Reference::new(&name) })
}

/// Whether a token may be the variable of a loop, as `i` and `j` are in `(i, j in S)`.
fn declares_loop(source: &Source, place: usize) -> bool {
    let word = |place: usize| (place < source.tokens.len()).then(|| source.word(place));
    let mut last = place;
    while word(last + 1) == Some(",") && word(last + 2).is_some_and(is_name) {
        last += 2;
    }
    let follows_opener = place > 0 && matches!(source.word(place - 1), "(" | "|" | ",");
    follows_opener && is_name(source.word(place)) && word(last + 1) == Some("in")
}

/// The set that a loop runs through. MiniZinc places a loop either at its variable or at its set.
fn loop_set(source: &Source, tokens: Range<usize>, name: &str) -> Expression {
    let mut start = tokens.start;
    if start == 0 || source.word(start - 1) != "in" {
        if source.word(start) != name || !declares_loop(source, start) {
            return Expression::Unknown;
        }
        start = tokens
            .clone()
            .find(|&place| source.word(place) == "in")
            .map_or(tokens.end, |at| at + 1);
    }
    let mut depth = 0;
    let is_within = |word: &&str| {
        depth += nesting(word);
        depth > 0 || (depth == 0 && !matches!(*word, "," | "where"))
    };
    let words = (start..tokens.end).map(|place| source.word(place));
    Expression::read(&words.take_while(is_within).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use lacuna_model::Position;

    use super::*;

    /// The frame at the first occurrence of some text in a model of one line.
    fn frame(model: &str, text: &str, kind: FrameKind) -> Frame {
        let start = model.find(text).unwrap();
        let [first, last] = [start + 1, start + text.len()]
            .map(|column| Position { line: 1, column: column as u32 });
        Frame { place: Place { file: "plan.mzn".into(), first, last }, kind }
    }

    #[test]
    fn a_quote_has_the_values_of_its_loops() {
        let model = "enum T = {a, b}; constraint forall (job in T) (f(x[job], /* why */ 1));";
        let turn = FrameKind::Turn { name: "job".into(), value: "2".into() };
        let body = frame(model, "f(x[job], /* why */ 1)", FrameKind::Other);
        let path = Path { frames: vec![frame(model, "job", turn), body], ..Path::default() };
        let sources = [Source::minizinc("plan.mzn", model)];
        let program = Program::new(&sources);
        assert_eq!(program.turns(&path), ["job=b"]);
        assert_eq!(program.quote(&path).unwrap(), "f(x[b], 1)");
    }

    #[test]
    fn an_argument_hides_an_enum_of_its_name() {
        let model = "enum T = {a, b}; predicate p(set of int: T) = forall (job in T) (x[job] > 1);";
        let turn = FrameKind::Turn { name: "job".into(), value: "2".into() };
        let path = Path { frames: vec![frame(model, "job", turn)], ..Path::default() };
        assert_eq!(Program::new(&[Source::minizinc("plan.mzn", model)]).turns(&path), ["job=2"]);
    }
}
