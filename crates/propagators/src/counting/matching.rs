//! A bin for each item, such that each bin's count is within its limits, by augmenting paths.
//!
//! The last matching is kept, whatever the search has done since, and only mended.

use std::ops::RangeInclusive;

use super::digraph::Digraph;

/// Bins whose limits, together, leave no choice.
#[derive(Debug)]
pub(super) struct Cut {
    pub(super) bins: Vec<usize>,
    /// Whether they are *full* of items that can go nowhere else. If not, they are *starved*: they
    /// need all the items that can go into them.
    pub(super) is_full: bool,
}

#[derive(Clone, Debug, Default)]
struct Bin {
    least: usize,
    most: usize,
    count: usize,
    /// The items that may go into it.
    candidates: Vec<usize>,
}

/// An item that would move, and the bin that it would move to.
#[derive(Clone, Copy, Debug)]
struct Move {
    item: usize,
    to: usize,
}

#[derive(Debug)]
pub(super) struct Matching {
    bins: Vec<Bin>,
    /// By item: the bins that it may go into.
    options: Vec<Vec<usize>>,
    /// By item: the bin that it is in.
    homes: Vec<Option<usize>>,
    /// The bins that a search for a path has reached, in that order.
    reached: Vec<usize>,
    /// By bin: the move by which that search has reached it.
    moves: Vec<Option<Move>>,
    /// The arcs that searches have looked at, since that was last asked.
    work: usize,
}

impl Matching {
    pub(super) fn new(items: usize, bins: usize) -> Self {
        Self {
            bins: vec![Bin::default(); bins],
            options: vec![Vec::new(); items],
            homes: vec![None; items],
            reached: Vec::new(),
            moves: vec![None; bins],
            work: 0,
        }
    }

    /// Empties the bins and gives them new limits. Each item must then be [offered](Self::offer).
    pub(super) fn begin(&mut self, limits: impl Iterator<Item = RangeInclusive<usize>>) {
        for (bin, limits) in self.bins.iter_mut().zip(limits) {
            (bin.least, bin.most, bin.count) = (*limits.start(), *limits.end(), 0);
            bin.candidates.clear();
        }
    }

    /// Says where an item may go. It goes back to the bin that it was in, if it can.
    pub(super) fn offer(&mut self, item: usize, bins: impl Iterator<Item = usize>) {
        let options = &mut self.options[item];
        options.clear();
        options.extend(bins);
        options.iter().for_each(|&bin| self.bins[bin].candidates.push(item));
        if let Some(to) = self.homes[item].take()
            && options.contains(&to)
            && self.has_room(to)
        {
            self.make(Move { item, to });
        }
    }

    /// Places every item and meets every limit, or finds the cut that forbids it.
    pub(super) fn complete(&mut self) -> Result<(), Cut> {
        for item in 0..self.homes.len() {
            if self.homes[item].is_none() {
                self.place(item)?;
            }
        }
        for bin in 0..self.bins.len() {
            while self.bins[bin].count < self.bins[bin].least {
                self.fill(bin)?;
            }
        }
        Ok(())
    }

    /// The bin of an item that is placed and has other options.
    pub(super) fn movable_from(&self, item: usize) -> Option<usize> {
        self.homes[item].filter(|_| self.options[item].len() > 1)
    }

    /// Draws an arc from one bin to another for each item that could move so. The node after the
    /// bins is the *sink*: arcs lead to it from bins that have room, and from it to those that can
    /// spare an item. Any other matching differs from this one by cycles.
    pub(super) fn draw_residual(&self, graph: &mut Digraph) {
        graph.clear();
        for (item, options) in self.options.iter().enumerate() {
            if let Some(home) = self.movable_from(item) {
                options.iter().filter(|&&bin| bin != home).for_each(|&bin| graph.add(home, bin));
            }
        }
        let sink = self.bins.len();
        for bin in 0..sink {
            if self.has_room(bin) {
                graph.add(bin, sink);
            }
            if self.can_spare(bin) {
                graph.add(sink, bin);
            }
        }
    }

    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    fn has_room(&self, bin: usize) -> bool {
        self.bins[bin].count < self.bins[bin].most
    }

    fn can_spare(&self, bin: usize) -> bool {
        self.bins[bin].count > self.bins[bin].least
    }

    /// Makes a move, and returns the bin that the item has left.
    fn make(&mut self, Move { item, to }: Move) -> Option<usize> {
        self.bins[to].count += 1;
        let from = self.homes[item].replace(to)?;
        self.bins[from].count -= 1;
        Some(from)
    }

    fn forget_search(&mut self) {
        self.reached.drain(..).for_each(|bin| self.moves[bin] = None);
    }

    fn reach(&mut self, bin: usize, by: Move) {
        if self.moves[bin].is_none() {
            self.moves[bin] = Some(by);
            self.reached.push(bin);
        }
    }

    fn reach_options(&mut self, item: usize) {
        self.work += self.options[item].len();
        for place in 0..self.options[item].len() {
            let to = self.options[item][place];
            self.reach(to, Move { item, to });
        }
    }

    /// Puts an item into a bin, from which another moves on, and so on until one has room.
    fn place(&mut self, item: usize) -> Result<(), Cut> {
        self.forget_search();
        self.reach_options(item);
        let (mut tested, mut expanded) = (0, 0);
        loop {
            if let Some(&last) = self.reached[tested..].iter().find(|&&bin| self.has_room(bin)) {
                let mut entered = Some(last);
                while let Some(step) = entered.and_then(|bin| self.moves[bin]) {
                    entered = self.make(step);
                }
                return Ok(());
            }
            tested = self.reached.len();
            let Some(&bin) = self.reached.get(expanded) else {
                return Err(Cut { bins: self.reached.clone(), is_full: true });
            };
            expanded += 1;
            self.work += self.bins[bin].candidates.len();
            for place in 0..self.bins[bin].candidates.len() {
                let other = self.bins[bin].candidates[place];
                if self.homes[other] == Some(bin) {
                    self.reach_options(other);
                }
            }
        }
    }

    /// Gives a bin an item from another, which takes one from a third, and so on until one can spare it.
    fn fill(&mut self, first: usize) -> Result<(), Cut> {
        self.forget_search();
        let (mut to, mut expanded) = (first, 0);
        loop {
            for place in 0..self.bins[to].candidates.len() {
                self.work += 1;
                let item = self.bins[to].candidates[place];
                let Some(mut from) = self.homes[item].filter(|&from| from != first) else {
                    continue;
                };
                self.reach(from, Move { item, to });
                if self.can_spare(from) {
                    while let Some(step) = self.moves[from] {
                        self.make(step);
                        from = step.to;
                    }
                    return Ok(());
                }
            }
            let Some(&next) = self.reached.get(expanded) else {
                return Err(Cut { bins: [&self.reached[..], &[first]].concat(), is_full: false });
            };
            (to, expanded) = (next, expanded + 1);
        }
    }
}
