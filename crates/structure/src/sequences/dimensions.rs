//! What builds up along a route and has a window at each node, as a time or a load does.
//!
//! A dimension is read off the offers that successors make. It leaves out whatever else those depend on, such as breaks,
//! so it is a lower bound: a route that misses a window here misses it by as much in the model.

use std::collections::BTreeMap;

use lacuna_model::{Map, Term, Var};

use super::{Sequences, Writing};
use crate::network::{FAR, Formula, Offer, Program};

/// The most arcs, of all dimensions.
const MOST_ARCS: usize = 4_000_000;

/// At each node it is at least what it was at the one before, plus the growth on that arc.
#[derive(Clone, Debug)]
pub struct Dimension {
    /// By node: its least and its greatest value there.
    pub windows: Vec<(i64, i64)>,
    /// By arc, row by row.
    growth: Vec<i64>,
    /// A node of the program that is violated where a window is missed.
    pub witness: usize,
}

impl Dimension {
    /// What it grows by from one node to the next. That is far below 0 where nothing is known.
    #[inline]
    pub fn growth(&self, from: u32, to: u32) -> i64 {
        self.growth[from as usize * self.windows.len() + to as usize]
    }
}

struct Reader<'a> {
    program: &'a Program,
    sources: Vec<Option<usize>>,
    labels: &'a [i64],
}

impl Reader<'_> {
    /// The least value of a variable, where a successor has this one.
    fn least(&self, term: Term, successor: Var, value: i64) -> i64 {
        let source = self.sources[term.var.index()].map(|place| &self.program.nodes[place]);
        let function = source.filter(|node| {
            matches!(node.formula, Formula::Total(..))
                && node.formula.direct_inputs() == [successor]
        });
        match function
            .and_then(|node| Some(node.outcome(node.formula.value(|_| value)?.0, false).0))
        {
            Some(known) => term.apply(known),
            None => {
                let (least, most) = self.program.ranges[term.var.index()];
                term.apply(least).min(term.apply(most))
            }
        }
    }

    /// The dimension of some offers to the same cells, each with its node and that node's successor.
    fn dimension(&self, offers: &[(usize, Term, &Offer)]) -> Option<Dimension> {
        let (&(_, successor, first), count) = (offers.first()?, self.labels.len());
        let cell = |node: usize| {
            let place = first.index.apply(self.labels[node] - successor.offset);
            let cell = *first.cells.get(place.wrapping_sub(1) as usize)?;
            Some((cell, self.sources[cell.var.index()]?))
        };
        let window = |node: usize| {
            cell(node).map_or((0, FAR), |(cell, place)| {
                (
                    self.program.nodes[place].least + cell.offset,
                    self.program.nodes[place].most + cell.offset,
                )
            })
        };
        let (windows, mut growth): (Vec<_>, _) =
            ((0..count).map(window).collect(), vec![-FAR; count * count]);
        for &(from, successor, offer) in offers {
            let home = cell(from)
                .map(|(cell, _)| cell)
                .filter(|cell| offer.sum.terms.contains(&(1, cell.var)));
            for (to, &label) in self.labels.iter().enumerate() {
                let (var, value) = (successor.var, label - successor.offset);
                let others = offer
                    .sum
                    .terms
                    .iter()
                    .filter(|term| home.is_none_or(|home| home.var != term.1));
                let terms = others.map(|&(scale, other)| {
                    if other == var {
                        scale * value
                    } else {
                        self.least(Term { var: other, scale, offset: 0 }, var, value)
                    }
                });
                let amounts = offer.lookups.iter().map(|lookup| match lookup.var == var {
                    true => lookup.at(value),
                    false => lookup.amounts.iter().fold(0, |least, entry| entry.1.min(least)),
                });
                // An offer that does not depend on its node's value counts from the greatest that the node can have.
                let base = home.map_or(windows[from].1, |home| home.offset);
                if self.least(offer.guard.into(), var, value) == 1 {
                    let known = &mut growth[from * count + to];
                    *known = (terms
                        .chain(amounts)
                        .fold(offer.sum.constant, i64::saturating_add)
                        .saturating_sub(base))
                    .max(*known);
                }
            }
        }
        let witness = offers.iter().find_map(|offer| cell(offer.0))?.1;
        Some(Dimension { windows, growth, witness })
    }
}

impl Sequences {
    /// Finds its dimensions, if successors name its order.
    pub(crate) fn find_dimensions(&mut self, program: &Program) {
        let Writing::Links { successors, .. } = &self.writing else { return };
        let nodes: Map<_, _> = successors.iter().map(|term| term.var).zip(0..).collect();
        let (mut numbers, mut by_cells) = (Map::default(), BTreeMap::<_, Vec<_>>::new());
        for node in &program.nodes {
            if let Formula::Offer(offer) = &node.formula
                && let Some(&from) =
                    nodes.get(&offer.index.var).filter(|_| offer.index.var != Var::ZERO)
            {
                let fresh = numbers.len();
                let number = *numbers.entry(offer.cells.as_ptr()).or_insert(fresh);
                by_cells.entry(number).or_default().push((from, successors[from], &**offer));
            }
        }
        let reader = Reader { program, sources: program.sources(), labels: &self.labels };
        let grows = |dimension: &Dimension| {
            self.stops
                .iter()
                .any(|&from| self.stops.iter().any(|&to| dimension.growth(from, to) > 0))
        };
        let some = by_cells.values().take(MOST_ARCS / self.labels.len().pow(2));
        self.dimensions =
            some.filter_map(|offers| reader.dimension(offers)).filter(grows).collect();
    }
}
