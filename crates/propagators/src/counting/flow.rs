//! Each item goes into one bin, and each bin's count lies within its quota. A placement that no such
//! matching uses is closed (Régin 1994 and 1996).
//!
//! Given one matching, an item can move only along a cycle of the residual graph. Where there is
//! none, or no matching at all, a *cut* says why: some bins that are *full* of items which can go
//! nowhere else, or that are *starved*, and need every item which can go into them.
//!
//! Explanation (Downing, Feydy and Stuckey 2012): the quotas of the cut's bins, and that enough
//! items are barred from leaving a full cut, or from entering a starved one. O(placements), and as
//! much again for each item that has lost its bin and for each cut.

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, FALSE, Lit, Priority, Propagator, Subscriptions,
    TRUE, View,
};

use super::Placement;
use super::digraph::Digraph;
use super::matching::{Cut, Matching};

/// The limits on the number of items in a bin.
#[derive(Clone, Copy, Debug)]
pub struct Quota {
    /// The fewest.
    pub least: View,
    /// The most.
    pub most: View,
}

/// The rule. A hint finds an item, and the cut that has closed one of its placements.
#[derive(Debug)]
pub struct Flow {
    name: &'static str,
    items: Vec<Vec<Placement>>,
    quotas: Vec<Quota>,
    /// The number of placements and bins.
    size: usize,
    matching: Matching,
    residual: Digraph,
}

/// The placement that is known to be taken, among those for which `counts` holds.
fn taken(
    placements: &[Placement],
    bounds: &impl Bounds,
    counts: impl Fn(usize) -> bool,
) -> Option<Placement> {
    placements.iter().copied().find(|placement| {
        bounds.is_true(placement.lit) && placement.lit != TRUE && counts(placement.bin)
    })
}

/// The premises that bar an item from some bins, if it is barred from them.
fn bar(
    placements: &[Placement],
    why: &Explanation,
    is_barred: impl Fn(usize) -> bool,
) -> Option<Vec<Lit>> {
    let elsewhere =
        taken(placements, why, |bin| !is_barred(bin)).map(|placement| vec![placement.lit]);
    let mut closed = Vec::new();
    for &Placement { lit, .. } in placements.iter().filter(|placement| is_barred(placement.bin)) {
        if !why.is_false(lit) {
            return elsewhere;
        } else if why.age(why.domains().meaning(!lit)) > 0 {
            closed.push(!lit);
        }
    }
    // The one placement that is taken stands for all that it closes.
    elsewhere.filter(|_| closed.len() > 1).or(Some(closed))
}

/// Puts a cut aside for explanations, and returns the number that finds it again.
fn note(context: &mut Context, cut: &Cut) -> u32 {
    let place = context.note([cut.is_full.into(), cut.bins.len() as i64]);
    for &bin in &cut.bins {
        context.note([bin as i64]);
    }
    place
}

fn recall(why: &Explanation, place: u32) -> Cut {
    let [is_full, count] = why.recall(place);
    let bin = |index| why.recall::<1>(place + 2 + index)[0] as usize;
    Cut { bins: (0..count as u32).map(bin).collect(), is_full: is_full == 1 }
}

impl Flow {
    /// Each item takes exactly one of its placements, whose literal then holds while the others
    /// fail. One with the literal [`TRUE`] is an exception: it is open until another is taken.
    pub fn new(name: &'static str, mut items: Vec<Vec<Placement>>, quotas: Vec<Quota>) -> Self {
        items
            .iter_mut()
            .for_each(|placements| placements.retain(|placement| placement.lit != FALSE));
        Self {
            name,
            size: quotas.len() + items.iter().map(Vec::len).sum::<usize>(),
            matching: Matching::new(items.len(), quotas.len()),
            residual: Digraph::new(quotas.len() + 1),
            items,
            quotas,
        }
    }

    /// A limit, as a number of items.
    fn as_count(&self, limit: i64) -> usize {
        limit.clamp(0, self.items.len() as i64 + 1) as usize
    }

    /// Tells the matching what is still open.
    fn read(&mut self, bounds: &impl Bounds) {
        let limits = |quota: &Quota| {
            let most = self.as_count(bounds.ub(quota.most));
            self.as_count(bounds.lb(quota.least)).min(most)..=most
        };
        let limits: Vec<_> = self.quotas.iter().map(limits).collect();
        self.matching.begin(limits.into_iter());
        for (item, placements) in self.items.iter().enumerate() {
            if let Some(placement) = taken(placements, bounds, |_| true) {
                self.matching.offer(item, [placement.bin].into_iter());
            } else {
                let open = placements.iter().filter(|placement| !bounds.is_false(placement.lit));
                self.matching.offer(item, open.map(|placement| placement.bin));
            }
        }
    }

    /// Closes the placements that lead from one component of the residual graph to another.
    fn prune(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.matching.draw_residual(&mut self.residual);
        let components = self.residual.components();
        let sink = self.quotas.len();
        let mut leads_to_sink = vec![false; sink + 1];
        self.residual.ancestors(sink).into_iter().for_each(|node| leads_to_sink[node] = true);
        // By component: the note of the full cut that it leads to, and of the starved one that leads to it.
        let (mut full, mut starved) = (vec![None; sink + 1], vec![None; sink + 1]);

        for (item, placements) in self.items.iter().enumerate() {
            let Some(home) = self.matching.movable_from(item) else { continue };
            for &Placement { bin, lit } in placements {
                if components[bin] == components[home] || lit == TRUE || context.is_false(lit) {
                    continue;
                }
                let is_full = !leads_to_sink[bin];
                let known = if is_full {
                    &mut full[components[bin]]
                } else {
                    &mut starved[components[home]]
                };
                let place = *known.get_or_insert_with(|| {
                    let graph = &self.residual;
                    let bins = if is_full { graph.descendants(bin) } else { graph.ancestors(home) };
                    context.spend(bins.len());
                    note(context, &Cut { bins, is_full })
                });
                let hint = context.note([item as i64, place.into()]);
                context.infer_literal(!lit, hint)?;
            }
        }
        Ok(())
    }

    /// Shows that the item cannot enter a full cut or leave a starved one. With no item, shows that
    /// the cut has too many or too few.
    fn cite(&self, why: &mut Explanation, cut: &Cut, pruned: Option<usize>) {
        let mut is_inside = vec![false; self.quotas.len()];
        let mut limit = 0;
        for &bin in &cut.bins {
            is_inside[bin] = true;
            let Quota { least, most } = self.quotas[bin];
            limit += self.as_count(if cut.is_full { why.add_ub(most) } else { why.add_lb(least) });
        }
        let needed = match (cut.is_full, pruned) {
            (true, Some(_)) => limit,
            (true, None) => limit + 1,
            (false, Some(_)) => self.items.len().saturating_sub(limit),
            (false, None) => (self.items.len() + 1).saturating_sub(limit),
        };
        let others = self.items.iter().enumerate().filter(|&(item, _)| Some(item) != pruned);
        let is_barred = |bin: usize| is_inside[bin] != cut.is_full;
        let mut bars: Vec<_> =
            others.filter_map(|(_, placements)| bar(placements, why, is_barred)).collect();
        bars.sort_by_key(Vec::len);
        bars[..needed].iter().flatten().for_each(|&lit| why.add_literal(lit));
    }
}

impl Propagator for Flow {
    fn name(&self) -> &'static str {
        self.name
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        for placements in &self.items {
            placements.iter().for_each(|placement| subscriptions.literal(!placement.lit, None));
            if placements.iter().any(|placement| placement.lit == TRUE) {
                placements.iter().for_each(|placement| subscriptions.literal(placement.lit, None));
            }
        }
        for quota in &self.quotas {
            subscriptions.lower(quota.least, None);
            subscriptions.lower(-quota.most, None);
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.read(context);
        let outcome = self.matching.complete();
        context.spend(self.size + self.matching.take_work() / 2);
        match outcome {
            Ok(()) => self.prune(context),
            Err(cut) => context.fail(|why| self.cite(why, &cut, None)),
        }
    }

    fn explain(&mut self, hint: u32, _: Bound, why: &mut Explanation) {
        let [item, place] = why.recall(hint);
        self.cite(why, &recall(why, place as u32), Some(item as usize));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
