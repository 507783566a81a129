//! Reads Booleans of which at most one holds as one choice.
//!
//! Moves exchange the values of choices, so a value should mean the same in all of them. In an array it is the
//! place along one axis. MiniZinc may pass an array without its shape, so the axis is found from the constraints.

use std::collections::BTreeMap;

use lacuna_model::{Array, Index, Map, Var};

use super::Edit;
use super::exclusions::{Exclusion, exclusions};

/// One axis of a flat array: the distance between neighbours on it, and its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Axis {
    stride: usize,
    length: usize,
}

impl Axis {
    /// The number of the line along it on which a place lies.
    fn line(self, place: usize) -> usize {
        place / (self.stride * self.length) * self.stride + place % self.stride
    }

    /// The places on a line.
    fn places(self, line: usize) -> impl Iterator<Item = usize> {
        let first = line / self.stride * self.stride * self.length + line % self.stride;
        (0..self.length).map(move |step| first + step * self.stride)
    }

    /// The shortest axis of an array of this size on one line of which some ascending places lie.
    fn through(places: &[usize], size: usize) -> Option<Self> {
        let stride = places.windows(2).fold(0, |stride, pair| gcd(stride, pair[1] - pair[0]));
        let (first, last) = (places[0], places[places.len() - 1]);
        let lengths = (last - first).checked_div(stride)? + 1..=size / stride;
        let mut axes = lengths.map(|length| Self { stride, length });
        axes.find(|axis| {
            size.is_multiple_of(stride * axis.length) && axis.line(first) == axis.line(last)
        })
    }
}

pub(crate) fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

struct Reader<'a> {
    index: &'a Index<'a>,
    exclusions: Vec<Exclusion>,
    /// By Boolean: the numbers of its exclusions.
    homes: Map<Var, Vec<usize>>,
    /// By variable: whether it is given, or in a choice.
    is_taken: Vec<bool>,
}

impl Reader<'_> {
    /// The open Booleans on a line, each with its place on the axis, counting from 1.
    fn options(&self, array: &Array, axis: Axis, line: usize) -> Vec<(i64, Var)> {
        let entries = (1..).zip(axis.places(line).map(|place| array.entries[place]));
        entries.filter(|&(_, var)| self.index.model.is_boolean(var)).collect()
    }

    /// Whether exactly one of some options holds, or `None` if several can or they are not all free.
    fn is_exact(&self, options: &[(i64, Var)]) -> Option<bool> {
        let mut booleans: Vec<_> = options.iter().map(|option| option.1).collect();
        booleans.sort_unstable();
        let is_free = |var: &Var| !self.is_taken[var.index()] && !self.index.is_result(*var);
        if !booleans.iter().all(is_free) || !booleans.is_sorted_by(|a, b| a < b) {
            return None;
        }
        let [first, _, ..] = booleans[..] else { return booleans.first().map(|_| false) };
        let all = self.homes.get(&first)?.iter().map(|&number| &self.exclusions[number]);
        all.filter(|exclusion| {
            booleans.iter().all(|var| exclusion.booleans.binary_search(var).is_ok())
        })
        .map(|exclusion| exclusion.is_exact && exclusion.booleans.len() == booleans.len())
        .max()
    }

    /// The axis of an array on whose lines the most Booleans exclude each other, if that is most of them.
    fn best_axis(&self, array: &Array) -> Option<Axis> {
        /// How many of the axes that the exclusions suggest are tried.
        const TRIED: usize = 12;
        let places: Map<_, _> = array.entries.iter().copied().zip(0usize..).collect();
        let mut numbers: Vec<_> =
            array.entries.iter().filter_map(|var| self.homes.get(var)).flatten().collect();
        numbers.sort_unstable();
        numbers.dedup();
        let mut votes = BTreeMap::<Axis, usize>::new();
        for &number in numbers {
            let booleans = self.exclusions[number].booleans.iter();
            let Some(mut places) =
                booleans.map(|var| places.get(var).copied()).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            places.sort_unstable();
            if let Some(axis) = Axis::through(&places, array.entries.len()) {
                *votes.entry(axis).or_default() += places.len();
            }
        }
        let mut axes: Vec<_> = votes.into_iter().collect();
        axes.sort_by_key(|&(_, votes)| std::cmp::Reverse(votes));
        // Each choice saves all its Booleans but one, and an exact one needs no moves that break it.
        let score = |axis: Axis| {
            let (mut covered, mut exact, mut saved) = (0, 0, 0);
            for line in 0..array.entries.len() / axis.length {
                let options = self.options(array, axis, line);
                if let Some(is_exact) = self.is_exact(&options) {
                    covered += options.len();
                    exact += usize::from(is_exact) * options.len();
                    saved += options.len() - 1;
                }
            }
            (covered, exact, saved)
        };
        let open = array.entries.iter().filter(|&&var| self.index.model.is_boolean(var)).count();
        let scored = axes.into_iter().take(TRIED).map(|(axis, _)| (axis, score(axis)));
        let good =
            scored.filter(|(_, (covered, _, saved))| 4 * covered >= 3 * open && 4 * saved >= open);
        good.max_by_key(|&(axis, (_, exact, saved))| (exact, saved, std::cmp::Reverse(axis)))
            .map(|(axis, _)| axis)
    }

    fn choice(&mut self, options: &[(i64, Var)], edit: &mut Edit) -> Option<Var> {
        let is_exact = self.is_exact(options)?;
        options.iter().for_each(|option| self.is_taken[option.1.index()] = true);
        Some(edit.new_choice(options, if is_exact { None } else { Some(0) }))
    }
}

pub(super) fn read(index: &Index, is_given: &[bool], edit: &mut Edit) {
    let (exclusions, mut homes) = (exclusions(index, is_given), Map::<Var, Vec<usize>>::default());
    for (number, exclusion) in exclusions.iter().enumerate() {
        exclusion.booleans.iter().for_each(|&var| homes.entry(var).or_default().push(number));
    }
    let mut is_taken = is_given.to_vec();
    is_taken.resize(index.model.domains.len(), false);
    let mut reader = Reader { index, exclusions, homes, is_taken };
    for array in &index.model.arrays {
        let Some(axis) = reader.best_axis(array) else { continue };
        let choice =
            |line| reader.choice(&reader.options(array, axis, line), edit).unwrap_or(Var::ZERO);
        let entries: Vec<_> = (0..array.entries.len() / axis.length).map(choice).collect();
        edit.arrays.push(Array { shape: vec![entries.len()], entries, name: array.name.clone() });
    }
    for number in 0..reader.exclusions.len() {
        if reader.exclusions[number].is_exact || reader.exclusions[number].place.is_none() {
            let options: Vec<_> =
                (1..).zip(reader.exclusions[number].booleans.iter().copied()).collect();
            reader.choice(&options, edit);
        }
    }
}
