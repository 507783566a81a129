//! The text of a MiniZinc model and its data.
//!
//! FlatZinc has no enums, and often neither the index sets of an array nor the name of an optional
//! variable. This reads just enough MiniZinc to recover them. Where it is not sure, it gives nothing.

mod declarations;
mod enums;
mod evaluator;
mod excerpt;
mod expression;
mod json;
mod program;
mod tokens;
mod value;

use std::ops::Range;

pub(crate) use enums::Enum;
use expression::Expression;
use lacuna_model::Place;
pub(crate) use program::Program;
use tokens::{Token, nesting, outermost, tokens};

/// One file, or one piece of data from the command line.
#[derive(Debug, Default)]
pub struct Source {
    /// Without its folder.
    name: String,
    text: String,
    tokens: Vec<Token>,
    /// The places of the tokens that end an item.
    item_ends: Vec<usize>,
    /// Those of JSON, which has no tokens.
    assignments: Vec<(String, Expression)>,
}

impl Source {
    /// A model, or data in MiniZinc's own syntax.
    pub fn minizinc(name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').to_owned();
        let mut source =
            Self { name: name.to_owned(), tokens: tokens(&text), text, ..Self::default() };
        let words = source.words(0..source.tokens.len());
        source.item_ends = outermost(&words).filter(|&place| words[place] == ";").collect();
        source
    }

    /// Data in JSON.
    pub fn json(text: &str) -> Self {
        let assignments = json::assignments(text.trim_start_matches('\u{feff}'));
        Self { assignments, ..Self::default() }
    }

    /// The names of the files that it includes.
    pub fn includes(&self) -> impl Iterator<Item = &str> {
        let places = (1..self.tokens.len()).filter(|&place| self.word(place - 1) == "include");
        places.map(|place| self.word(place).trim_matches('"'))
    }

    fn word(&self, place: usize) -> &str {
        &self.text[self.tokens[place].bytes.clone()]
    }

    fn words(&self, places: Range<usize>) -> Vec<&str> {
        places.map(|place| self.word(place)).collect()
    }

    /// The token at which a place begins.
    fn token_at(&self, place: &Place) -> Option<usize> {
        self.tokens.binary_search_by_key(&place.first, |token| token.first).ok()
    }

    /// The tokens that fill a place exactly, if their brackets match.
    fn tokens_at(&self, place: &Place) -> Option<Range<usize>> {
        let last = self.tokens.binary_search_by_key(&place.last, |token| token.last).ok()?;
        let range = self.token_at(place)?..last + 1;
        let depth = range.clone().try_fold(0, |depth, place| {
            Some(depth + nesting(self.word(place))).filter(|&depth| depth >= 0)
        });
        (depth == Some(0) && !range.is_empty()).then_some(range)
    }

    /// The tokens of the item that holds a token.
    fn item_around(&self, token: usize) -> Range<usize> {
        let (before, after) =
            self.item_ends.split_at(self.item_ends.partition_point(|&end| end < token));
        before.last().map_or(0, |end| end + 1)..after.first().map_or(self.tokens.len(), |&end| end)
    }
}
