//! Keeps part of a permutation in its order, so that what is freed can go in anywhere.

use lacuna_core::{Bounds, Lit, View};
use lacuna_model::Term;

use super::neighbourhoods::Kept;
use crate::Searcher;

/// What the terms of a permutation say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reading {
    /// Each item's term is the next item.
    Successors,
    /// Each item's term is its place.
    Ranks,
    /// Each place's term is its item.
    Positions,
}

/// Terms with distinct values. Items are numbered from 0.
pub(super) struct Sequence {
    reading: Reading,
    /// Each less the first value.
    views: Vec<View>,
    /// By term and value: whether it has that. It is empty for ranks.
    equalities: Vec<Vec<Lit>>,
}

impl Sequence {
    /// Unless they are ranks, the terms take each value from `first` on. Root only.
    pub(super) fn new(
        searcher: &mut Searcher,
        reading: Reading,
        terms: &[Term],
        first: i64,
    ) -> Self {
        let lowered = searcher.lowered_mut();
        let views: Vec<_> = terms.iter().map(|&term| lowered.make_view(term) + -first).collect();
        let mut equalities = Vec::new();
        for &view in views.iter().filter(|_| reading != Reading::Ranks) {
            let values = 0..terms.len() as i64;
            equalities
                .push(values.map(|value| lowered.engine_mut().equality(view, value)).collect());
        }
        Self { reading, views, equalities }
    }

    pub(super) fn len(&self) -> usize {
        self.views.len()
    }

    /// The items, in the order that they have in the saved solution. A circuit's skipped nodes come last.
    pub(super) fn order(&self, searcher: &Searcher) -> Vec<usize> {
        let value = |term: usize| searcher.phases().lb(self.views[term]);
        let mut order: Vec<_> = (0..self.len()).collect();
        match self.reading {
            Reading::Ranks => order.sort_by_key(|&item| value(item)),
            Reading::Positions => {
                order.iter_mut().for_each(|entry| *entry = value(*entry) as usize);
            }
            Reading::Successors => {
                let mut places = vec![usize::MAX; self.len()];
                let mut node =
                    (0..self.len()).find(|&first| value(first) != first as i64).unwrap_or(0);
                for place in 0..self.len() {
                    places[node] = places[node].min(place);
                    node = value(node) as usize;
                }
                order.sort_by_key(|&item| places[item]);
            }
        }
        order
    }

    /// Adds what keeps the items that are not free in their order.
    pub(super) fn keep(&self, searcher: &mut Searcher, is_free: &[bool], kept: &mut Kept) {
        searcher.engine_mut().spend(self.len() * (4 + self.equalities.len()) / 4);
        let (engine, phases) = (searcher.engine(), searcher.phases());
        let mut order = self.order(searcher);
        order.retain(|&item| !is_free[item]);
        let mut forbid = |term: usize, value: usize| {
            let lit = self.equalities[term][value];
            if !engine.is_false(lit) {
                kept.bounds.push(engine.meaning(!lit));
            }
        };
        match self.reading {
            Reading::Ranks => {
                let pairs =
                    order.windows(2).map(|pair| (self.views[pair[0]] + 1, self.views[pair[1]]));
                kept.precedences.extend(pairs);
            }
            // An item moves back by at most as many places as there are free ones.
            Reading::Positions => {
                let freed = self.len() - order.len();
                for (rank, &item) in order.iter().enumerate() {
                    (0..rank)
                        .chain(rank + freed + 1..self.len())
                        .for_each(|place| forbid(place, item));
                }
            }
            // A node leads to the next that is kept, or to a free one.
            Reading::Successors => {
                let is_skipped = |node: usize| phases.lb(self.views[node]) == node as i64;
                let visited = order.partition_point(|&node| !is_skipped(node));
                for (place, &node) in order.iter().enumerate() {
                    let next = if place < visited { order[(place + 1) % visited] } else { node };
                    let is_barred = |&to: &usize| to != next && (!is_free[to] || place >= visited);
                    (0..self.len()).filter(is_barred).for_each(|to| forbid(node, to));
                }
            }
        }
    }
}
