//! By how much the routes of a trial miss their windows, from a summary of each start and each end of a route.
//!
//! A route that comes too late goes on from the end of the window, and pays for the difference. That is the *time
//! warp* of Vidal and others (2013), and it is what the network does with a value past its bound.

use lacuna_structure::sequences::Dimension;

use super::{Piece, Routes};
use crate::network::Prices;

/// What a dimension is at a position, and the most that it could be there without a further miss on the rest of the route.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    pub(crate) earliest: i64,
    pub(crate) latest: i64,
}

/// A dimension on its way along a route.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Walk {
    node: u32,
    value: i64,
    /// By how much it has missed windows so far.
    pub(crate) miss: i64,
}

impl Walk {
    pub(crate) fn from(node: u32, summary: Summary) -> Self {
        Self { node, value: summary.earliest, miss: 0 }
    }

    #[inline]
    pub(crate) fn to(self, node: u32, dimension: &Dimension) -> Self {
        let (least, most) = dimension.windows[node as usize];
        let value = (self.value + dimension.growth(self.node, node)).max(least);
        Self { node, value: value.min(most), miss: self.miss + (value - most).max(0) }
    }

    /// All that it misses if it goes on to a node, and from there along the rest of a route.
    #[inline]
    pub(crate) fn join(self, node: u32, summary: Summary, dimension: &Dimension) -> i64 {
        self.miss + (self.value + dimension.growth(self.node, node) - summary.latest).max(0)
    }
}

impl Routes {
    /// By position of a route.
    #[inline]
    pub(crate) fn summaries(&self, dimension: usize, route: usize) -> &[Summary] {
        &self.summaries[route * self.sequences.dimensions.len() + dimension]
    }

    /// Works out the summaries of a route. Returns the work.
    pub(super) fn summarise(&mut self, route: usize) -> usize {
        let (list, dimensions) = (&self.lists[route], &self.sequences.dimensions);
        for (dimension, summaries) in
            dimensions.iter().zip(&mut self.summaries[route * dimensions.len()..])
        {
            let mut walk =
                Walk { node: list[0], value: dimension.windows[list[0] as usize].0, miss: 0 };
            summaries.clear();
            summaries.push(Summary { earliest: walk.value, latest: 0 });
            for &node in &list[1..] {
                walk = walk.to(node, dimension);
                summaries.push(Summary {
                    earliest: walk.value,
                    latest: dimension.windows[node as usize].1,
                });
            }
            for position in (1..list.len() - 1).rev() {
                let (least, most) = dimension.windows[list[position] as usize];
                let needed = summaries[position + 1].latest
                    - dimension.growth(list[position], list[position + 1]);
                summaries[position].latest = needed.min(most).max(least);
            }
        }
        dimensions.len() * list.len() / 4
    }

    /// A lower bound on what a route of the trial misses in one dimension.
    fn miss(&self, number: usize, route: usize, mut pieces: &[Piece]) -> i64 {
        let (dimension, list, summaries) =
            (&self.sequences.dimensions[number], &self.lists[route], self.summaries(number, route));
        let stays = |piece: &Piece| piece.route as usize == route && !piece.is_reversed;
        let (mut from, mut to) = (0, list.len() - 1);
        if let Some((first, rest)) =
            pieces.split_first().filter(|(first, _)| stays(first) && first.from == 1)
        {
            (from, pieces) = (first.to as usize - 1, rest);
        }
        if let Some((last, rest)) =
            pieces.split_last().filter(|(last, _)| stays(last) && last.to as usize == to)
        {
            (to, pieces) = (last.from as usize, rest);
        }
        let mut walk = Walk::from(list[from], summaries[from]);
        for &piece in pieces {
            walk = self.stops_of(piece).fold(walk, |walk, stop| walk.to(stop, dimension));
        }
        walk.join(list[to], summaries[to], dimension)
    }

    /// A lower bound on what the missed windows of the trial's routes cost.
    pub(crate) fn lateness(&self, prices: &Prices) -> f64 {
        let mut total = 0.0;
        for (number, dimension) in self.sequences.dimensions.iter().enumerate() {
            let routes = self.trial().filter(|&(route, _)| !self.is_left_out(route));
            let miss: i64 = routes.map(|(route, pieces)| self.miss(number, route, pieces)).sum();
            total += miss as f64 * prices.of_family(dimension.witness);
        }
        total
    }
}
