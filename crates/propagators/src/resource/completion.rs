//! A bound on a weighted sum of completion times or tardiness, from one machine.
//!
//! Each term of the sum may be *charged* to a task: it is at least that task's start plus a lag.
//! Tasks that cannot start before a release cost least in the order of length over weight (Smith
//! 1956). The bound takes the best release, and leaves out the tasks that cost more on their own bounds.
//!
//! Explanation: the chosen tasks start no earlier than the release, and the lower bounds of all other
//! terms. O(n²).

use lacuna_core::{Bounds, Conflict, Context, Priority, Propagator, Subscriptions, View};

/// A task of the machine, and the term that is charged to it. No two have the same task or term.
#[derive(Clone, Copy, Debug)]
pub struct Charge {
    /// The place of the term in the sum.
    pub term: usize,
    /// The task's start. It is not optional.
    pub start: View,
    /// Its least length, which is positive.
    pub length: i64,
    /// The term's view is at least the start plus this.
    pub lag: i64,
}

/// The rule.
#[derive(Debug)]
pub struct WeightedCompletion {
    total: View,
    constant: i128,
    terms: Vec<(i64, View)>,
    /// In Smith's order.
    charges: Vec<Charge>,
    releases: Vec<i64>,
    /// The chosen charges, each with how much it adds to its term's own bound.
    chosen: Vec<(Charge, i128)>,
}

impl WeightedCompletion {
    /// For `total >= constant + the sum of weight * view`, with positive weights.
    pub fn new(
        total: View,
        constant: i128,
        terms: Vec<(i64, View)>,
        mut charges: Vec<Charge>,
    ) -> Self {
        let product = |a: &Charge, b: &Charge| i128::from(a.length) * i128::from(terms[b.term].0);
        charges.sort_by(|a, b| product(a, b).cmp(&product(b, a)));
        Self { total, constant, terms, charges, releases: Vec::new(), chosen: Vec::new() }
    }

    /// Puts the chosen tasks one after another. Returns how much that adds to the sum.
    fn schedule(&mut self, bounds: &impl Bounds, release: i64) -> i128 {
        let (mut time, mut gain) = (release, 0);
        for (charge, added) in &mut self.chosen {
            let (weight, view) = self.terms[charge.term];
            *added = i128::from(weight) * i128::from(time + charge.lag - bounds.lb(view));
            gain += *added;
            time += charge.length;
        }
        gain
    }

    /// Chooses the tasks for a release, and returns how much they add to the sum.
    fn choose(&mut self, bounds: &impl Bounds, release: i64) -> i128 {
        let later = self.charges.iter().filter(|charge| bounds.lb(charge.start) >= release);
        self.chosen.clear();
        self.chosen.extend(later.map(|&charge| (charge, 0)));
        self.schedule(bounds, release);
        // A task that loses on its own term may still pay, by delaying those after it.
        let mut weight_behind = 0;
        for place in (0..self.chosen.len()).rev() {
            let (charge, added) = self.chosen[place];
            if added + i128::from(charge.length) * weight_behind <= 0 {
                self.chosen.remove(place);
            } else {
                weight_behind += i128::from(self.terms[charge.term].0);
            }
        }
        self.schedule(bounds, release)
    }
}

impl Propagator for WeightedCompletion {
    fn name(&self) -> &'static str {
        "weightedCompletion"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.terms.iter().for_each(|term| subscriptions.lower(term.1, None));
        self.charges.iter().for_each(|charge| subscriptions.lower(charge.start, None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.releases.clear();
        self.releases.extend(self.charges.iter().map(|charge| context.lb(charge.start)));
        self.releases.sort_unstable();
        self.releases.dedup();
        context.spend(self.terms.len() + self.releases.len() * self.charges.len());
        let (mut best_gain, mut best_release) = (0, 0);
        for place in 0..self.releases.len() {
            let gain = self.choose(context, self.releases[place]);
            if gain > best_gain {
                (best_gain, best_release) = (gain, self.releases[place]);
            }
        }
        if best_gain == 0 {
            return Ok(());
        }
        self.choose(context, best_release);
        let least =
            |&(weight, view): &(i64, View)| i128::from(weight) * i128::from(context.lb(view));
        let bound = self.constant + self.terms.iter().map(least).sum::<i128>() + best_gain;
        context.infer_because(self.total.at_least_wide(bound), |why| {
            let mut is_charged = vec![false; self.terms.len()];
            for (charge, _) in &self.chosen {
                is_charged[charge.term] = true;
                why.add(charge.start.at_least(best_release));
            }
            for (term, _) in
                self.terms.iter().zip(is_charged).filter(|&(_, is_charged)| !is_charged)
            {
                why.add_lb(term.1);
            }
        })
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
