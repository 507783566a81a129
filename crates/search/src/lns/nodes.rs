//! Frees some stops of routes, however the model writes those, and keeps the others in their order.
//!
//! A kept node leads to the next that is kept, or to a free one. In a row of slots, a kept stop moves back by at most as
//! many slots as there are free stops. A pickup is freed together with its drop.

use fastrand::Rng;
use lacuna_core::{Bounds, FALSE, Lit};
use lacuna_model::{Model, Term, Var};
use lacuna_params as params;
use lacuna_structure::Outline;
use lacuna_structure::sequences::{Sequences, Writing};

use super::neighbourhoods::{Kept, saved_solution};
use crate::Searcher;

pub(super) struct Nodes {
    outline: Outline<'static>,
    /// The distinct labels of the nodes, ascending.
    labels: Vec<i64>,
    /// By successor or slot, and then by label: whether it has that. It is [`FALSE`] if no literal says so.
    literals: Vec<Vec<Lit>>,
}

/// The successors, or all slots.
fn terms(sequences: &Sequences) -> Vec<Term> {
    match &sequences.writing {
        Writing::Links { successors, .. } => successors.clone(),
        Writing::Slots(rows) => rows.concat(),
    }
}

impl Nodes {
    /// Those of the model's routes, if it has one set of them. A single row of slots is left to the permutations.
    pub(super) fn new(searcher: &mut Searcher, plain: &Model) -> Option<Self> {
        let outline = Outline::with_sequences(plain)?;
        let [sequences] = &outline.sequences[..] else { return None };
        let (terms, mut labels) = (terms(sequences), sequences.labels.clone());
        labels.sort_unstable();
        labels.dedup();
        let is_one_row = matches!(&sequences.writing, Writing::Slots(rows) if rows.len() == 1);
        if is_one_row || terms.len() * labels.len() > params::LNS_ARCS.get() {
            return None;
        }
        let lowered = searcher.lowered_mut();
        let mut literal = |term: Term, label: i64| {
            let is_plain = |(var, _): &(Var, i64)| outline.optional.binary_search(var).is_err();
            let (var, value) = outline.in_model(term, label).filter(is_plain)?;
            let view = lowered.make_view(var.into());
            Some(lowered.engine_mut().equality(view, value))
        };
        let of_term = |term: Term| {
            labels.iter().map(|&label| literal(term, label).unwrap_or(FALSE)).collect()
        };
        let literals = terms.into_iter().map(of_term).collect();
        Some(Self { outline, labels, literals })
    }

    fn sequences(&self) -> &Sequences {
        &self.outline.sequences[0]
    }

    pub(super) fn len(&self) -> usize {
        self.sequences().stops.len()
    }

    /// Whether a successor or a slot names a node.
    fn literal(&self, term: usize, node: u32) -> Lit {
        let label = self.sequences().labels[node as usize];
        self.literals[term][self.labels.partition_point(|&other| other < label)]
    }

    /// By node: whether it is freed. Those are strings of stops, which mostly lie near each other.
    fn choose(&self, lists: &[Vec<u32>], size: f64, rng: &mut Rng) -> Vec<bool> {
        let sequences = self.sequences();
        let (order, mut is_free) = (lists.concat(), vec![false; sequences.labels.len()]);
        let count = ((size * order.len() as f64) as usize).max(2);
        let length = if rng.bool() { 1 } else { rng.usize(1..=count) };
        let mut firsts: Vec<_> = (0..order.len()).collect();
        rng.shuffle(&mut firsts);
        if let Some(distances) = sequences.distances.as_ref().filter(|_| rng.u8(..4) != 0) {
            let seed = order[firsts[0]];
            let distance = |&place: &usize| {
                if order[place] == seed { 0.0 } else { distances.get(seed, order[place]) }
            };
            firsts.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        }
        for first in firsts.into_iter().take(count / length) {
            order[first..].iter().take(length).for_each(|&stop| is_free[stop as usize] = true);
        }
        for pair in &sequences.pairs {
            let has_free = pair.iter().any(|&stop| is_free[stop as usize]);
            pair.iter().for_each(|&stop| is_free[stop as usize] = has_free);
        }
        is_free
    }

    /// What is left of the saved solution when about `size` of the stops are freed.
    pub(super) fn keep(&self, searcher: &mut Searcher, size: f64) -> Kept {
        searcher.engine_mut().spend(self.literals.len() * (4 + self.labels.len()) / 4);
        let solution = self.outline.extend(&saved_solution(searcher));
        let (sequences, mut lists) = (self.sequences(), self.sequences().stops_in(&solution));
        let is_free = self.choose(&lists, size, searcher.rng());
        lists.iter_mut().for_each(|stops| stops.retain(|&stop| !is_free[stop as usize]));
        let free: Vec<_> =
            sequences.stops.iter().copied().filter(|&stop| is_free[stop as usize]).collect();
        let (forbidden, choices): (_, Vec<Vec<Lit>>) = match &sequences.writing {
            Writing::Links { .. } => {
                let successors = free.iter().map(|&stop| self.literals[stop as usize].clone());
                (self.keep_links(&lists, &free), successors.collect())
            }
            Writing::Slots(rows) => {
                let slots = |&stop: &u32| {
                    (0..self.literals.len()).map(|slot| self.literal(slot, stop)).collect()
                };
                (self.keep_slots(rows, &lists, free.len()), free.iter().map(slots).collect())
            }
        };
        let engine = searcher.engine();
        let is_open = |lit: &Lit| !engine.is_false(*lit);
        Kept {
            bounds: forbidden.into_iter().filter(is_open).map(|lit| engine.meaning(!lit)).collect(),
            choices: choices
                .into_iter()
                .map(|lits| {
                    lits.into_iter().filter(is_open).map(|lit| engine.meaning(lit)).collect()
                })
                .collect(),
            ..Kept::default()
        }
    }

    /// The arcs that the kept stops of each list rule out.
    fn keep_links(&self, lists: &[Vec<u32>], free: &[u32]) -> Vec<Lit> {
        let (sequences, mut forbidden) = (self.sequences(), Vec::new());
        let mut is_allowed = vec![false; self.labels.len()];
        for &stop in free {
            is_allowed
                [self.labels.partition_point(|&label| label < sequences.labels[stop as usize])] =
                true;
        }
        for (&[first, last], stops) in sequences.routes.iter().zip(lists) {
            let (first, last) = match (stops.first(), stops.last()) {
                (Some(&head), Some(&tail)) if sequences.is_ring => (tail, head),
                _ if sequences.is_ring => continue,
                _ => (first, last),
            };
            for arc in [&[first], &stops[..], &[last]].concat().windows(2) {
                let next = self.literal(arc[0] as usize, arc[1]);
                let others = self.literals[arc[0] as usize].iter().zip(&is_allowed);
                forbidden.extend(
                    others
                        .filter(|&(&lit, &is_allowed)| !is_allowed && lit != next)
                        .map(|(&lit, _)| lit),
                );
            }
        }
        let left_out =
            lists[sequences.routes.len()].iter().map(|&stop| self.literal(stop as usize, stop));
        forbidden.extend(left_out.filter(|&lit| lit != FALSE).map(|lit| !lit));
        forbidden
    }

    /// The slots that the kept stops of each list may not take.
    fn keep_slots(&self, rows: &[Vec<Term>], lists: &[Vec<u32>], free: usize) -> Vec<Lit> {
        let (mut forbidden, mut first) = (Vec::new(), 0);
        for (row, stops) in rows.iter().zip(lists) {
            for (earliest, &stop) in (first..).zip(stops) {
                let allowed = earliest..(first + row.len()).min(earliest + free + 1);
                let others = (0..self.literals.len()).filter(|slot| !allowed.contains(slot));
                forbidden.extend(others.map(|slot| self.literal(slot, stop)));
            }
            first += row.len();
        }
        forbidden
    }
}
