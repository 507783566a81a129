//! The rules that see all the bins of a packing at once. The model's own sums see to each bin alone.

use lacuna_core::{LIMIT, TRUE, View};
use lacuna_model::{Bin, Item, Literal, Packing, Sum as Limit, Term};
use lacuna_propagators::counting::{self, DualFeasibleBound, Flow, Placement, Quota};

use crate::{Lowering, Sum};

fn weight<'a>(items: impl Iterator<Item = &'a Item>) -> i64 {
    items.map(|item| item.weight).sum()
}

impl Lowering<'_> {
    pub(crate) fn packing(&mut self, packing: &Packing) {
        self.totals(packing);
        if packing.items.iter().all(|item| item.weight == 1) {
            self.flow(packing);
        } else if packing.items.iter().any(|item| item.elsewhere.is_empty()) {
            self.bin_packing(packing);
        }
    }

    /// The upper limits add up to at least what must go into their bins, and the lower limits to at
    /// most what can.
    fn totals(&mut self, Packing { items, bins }: &Packing) {
        let is_bound = |item: &&Item| {
            item.elsewhere.is_empty()
                && item.placements.iter().all(|placement| bins[placement.0].most.is_some())
        };
        let must = weight(items.iter().filter(is_bound));
        if must > 0 {
            let upper = self.sum_of(bins.iter().filter_map(|bin| bin.most.as_ref()), must);
            self.post_helper(TRUE, upper.flipped(), None);
        }
        let may_help = |item: &&Item| {
            item.placements.iter().any(|placement| bins[placement.0].least.is_some())
        };
        let can = weight(items.iter().filter(may_help));
        let lower = self.sum_of(bins.iter().filter_map(|bin| bin.least.as_ref()), can);
        self.post_helper(TRUE, lower, None);
    }

    /// `the sum of the limits <= total`.
    fn sum_of<'a>(&mut self, limits: impl Iterator<Item = &'a Limit>, total: i64) -> Sum {
        let (mut summands, mut rhs) = (Vec::new(), i128::from(total));
        for Limit { terms, constant } in limits {
            summands.extend(terms.iter().map(|&(factor, var)| (factor, self.view(var.into()))));
            rhs -= i128::from(*constant);
        }
        Sum::new(summands, rhs)
    }

    /// The view of a limit, if it has no more than one term and cannot overflow.
    fn as_view(&mut self, Limit { terms, constant }: &Limit) -> Option<View> {
        match terms[..] {
            [] => Some(View::constant(*constant)),
            [(scale, var)] => {
                let (least, most) = self.model.bounds(var.into());
                let fits = most.max(-least) <= LIMIT / scale.abs();
                fits.then(|| self.view(Term { var, scale, offset: *constant }))
            }
            _ => None,
        }
    }

    pub(crate) fn placements(&self, placements: &[(usize, Literal)]) -> Vec<Placement> {
        let placement = |&(bin, literal): &_| Placement { bin, lit: self.lit(literal) };
        placements.iter().map(placement).collect()
    }

    /// Items that all weigh 1. A further bin, with no limits, takes those that stay out.
    fn flow(&mut self, Packing { items, bins }: &Packing) {
        let free = Quota { least: View::constant(0), most: View::constant(items.len() as i64) };
        let mut quotas = Vec::new();
        for Bin { least, most } in bins {
            let [least, most] = [least, most].map(|limit| self.as_view(limit.as_ref()?));
            quotas.push(Quota {
                least: least.unwrap_or(free.least),
                most: most.unwrap_or(free.most),
            });
        }
        quotas.push(free);
        let mut all = Vec::new();
        for item in items {
            let mut placements = self.placements(&item.placements);
            for &(var, value) in &item.elsewhere {
                placements.push(Placement { bin: bins.len(), lit: self.equals(var.into(), value) });
            }
            all.push(placements);
        }
        self.post(Flow::new("flow", all, quotas));
    }

    /// Items of several weights. The loads add up, so the room that one bin wastes is missed in all
    /// others (Shaw 2004).
    fn bin_packing(&mut self, Packing { items, bins }: &Packing) {
        let mut contents = vec![Vec::new(); bins.len()];
        for item in items {
            for &(bin, literal) in &item.placements {
                contents[bin].push((item.weight, self.view(literal.into())));
            }
        }
        let loads: Vec<_> =
            bins.iter().zip(contents).map(|(bin, content)| self.load(bin, content)).collect();
        let bound: Vec<_> = items.iter().filter(|item| item.elsewhere.is_empty()).collect();
        let total = |weight: i64| Sum::new(loads.iter().map(|&load| (1, load)), weight.into());
        self.post_helper(TRUE, total(weight(bound.iter().copied())).flipped(), None);
        self.post_helper(TRUE, total(weight(items.iter())), None);

        let item = |item: &&Item| counting::Item {
            weight: item.weight,
            placements: self.placements(&item.placements),
        };
        self.post(DualFeasibleBound::new(bound.iter().map(item).collect(), loads));
    }

    /// The load of a bin. It is a new variable, unless the model has one.
    fn load(&mut self, Bin { least, most }: &Bin, mut contents: Vec<(i64, View)>) -> View {
        if least == most
            && let Some(load) = most.as_ref().and_then(|limit| self.as_view(limit))
        {
            return load;
        }
        let load = self.engine.new_var(0, contents.iter().map(|item| item.0).sum());
        contents.push((-1, load));
        self.define(TRUE, Sum::new(contents, 0), load.var);
        for (limit, sign) in [(most, 1), (least, -1)] {
            let Some(Limit { terms, constant }) = limit else { continue };
            let mut summands = vec![(sign, load)];
            summands
                .extend(terms.iter().map(|&(factor, var)| (-sign * factor, self.view(var.into()))));
            self.post_helper(TRUE, Sum::new(summands, (sign * constant).into()), None);
        }
        load
    }
}
