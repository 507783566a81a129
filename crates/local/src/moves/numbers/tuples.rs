//! Moves on all the items that agree in several arrays, as the operations of one theatre on one day do.

use fastrand::Rng;

use super::partners::Partners;
use crate::decisions::Plan;
use crate::moves::Move;

/// They take the values of a partner. The items that have those take theirs in exchange, or else stay.
pub(super) struct MoveTuple {
    layers: Vec<usize>,
    partners: Partners,
    is_exchange: bool,
    /// The items that move, each with the number of the tuple that it takes.
    moving: Vec<(usize, usize)>,
    tuples: [Vec<Option<i64>>; 2],
}

impl MoveTuple {
    pub(super) fn new(layers: Vec<usize>, partners: Partners, is_exchange: bool) -> Self {
        Self { layers, partners, is_exchange, moving: Vec::new(), tuples: Default::default() }
    }
}

impl Move for MoveTuple {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (first, second) = self.partners.pick(plan, rng);
        let value = |layer: usize, item: usize| Some(plan.value(plan.groups[layer].cells[item]?));
        for (tuple, number) in self.tuples.iter_mut().zip([first, second]) {
            tuple.clear();
            tuple.extend(self.layers.iter().map(|&layer| value(layer, plan.cell_of(number))));
        }
        // A tuple that differs in one value alone need not be in use.
        let place = rng.usize(..self.layers.len());
        if let Some(number) =
            plan.groups[self.layers[place]].cells[plan.cell_of(first)].filter(|_| rng.bool())
        {
            let [ours, theirs] = &mut self.tuples;
            theirs.clone_from(ours);
            theirs[place] = Some(plan.other_value(number, rng));
        }
        let items = plan.groups[self.layers[0]].cells.len();
        self.moving.clear();
        for (from, tuple) in self.tuples.iter().enumerate().take(1 + usize::from(self.is_exchange))
        {
            let has_it = |&item: &usize| {
                self.layers.iter().zip(tuple).all(|(&layer, &wanted)| value(layer, item) == wanted)
            };
            self.moving.extend((0..items).filter(has_it).map(|item| (item, 1 - from)));
        }
        plan.spend(items / 4);
        self.moving.iter().all(|&(item, to)| {
            self.layers.iter().zip(&self.tuples[to]).all(|(&layer, &value)| {
                match (plan.groups[layer].cells[item], value) {
                    (Some(number), Some(value)) => plan.set(number, value),
                    _ => true,
                }
            })
        })
    }

    fn hear(&mut self, is_accepted: bool) {
        self.partners.hear(is_accepted);
    }
}
