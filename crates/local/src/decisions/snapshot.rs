//! A plan's decisions, saved: from a plan or a solution, and back to either.

use lacuna_model::{Assignment, Var};
use lacuna_structure::Number;

use super::{Listing, Plan, Routes};

/// All that is decided.
#[derive(Clone, Debug, Default)]
pub(crate) struct Snapshot {
    /// By variable. Only those of numbers are needed to load it.
    pub(crate) values: Vec<i64>,
    /// By routes, and then by list.
    pub(crate) stops: Vec<Vec<Vec<u32>>>,
    pub(crate) listing: Listing,
}

impl Plan<'_> {
    /// Saves the current state, and not the trial.
    pub(crate) fn save(&mut self, snapshot: &mut Snapshot) {
        self.evaluator.copy_settled_values(&self.outline.used, &mut snapshot.values);
        snapshot.stops.resize(self.routes.len(), Vec::new());
        self.routes.iter().zip(&mut snapshot.stops).for_each(|(routes, stops)| routes.save(stops));
        if let Some(activities) = &self.activities {
            snapshot.listing.clone_from(activities.current());
        }
        self.spend(self.size() / 16);
    }

    pub(crate) fn load(&mut self, snapshot: &Snapshot) {
        self.numbers
            .iter()
            .for_each(|number| self.evaluator.set(number.var, snapshot.values[number.var.index()]));
        for (routes, stops) in self.routes.iter_mut().zip(&snapshot.stops) {
            routes.load(stops, &mut self.evaluator);
        }
        if let Some(activities) = &mut self.activities {
            activities.load(&snapshot.listing, &mut self.evaluator);
        }
        self.settle();
        self.forget_suspects();
        self.spend(self.size());
    }

    /// The decisions that it begins with.
    pub(super) fn first_decisions(&self) -> Snapshot {
        Snapshot {
            values: self.values_by(|number| number.start),
            stops: self.routes.iter().map(Routes::first_stops).collect(),
            listing: self
                .activities
                .as_ref()
                .map(super::activities::Activities::first_listing)
                .unwrap_or_default(),
        }
    }

    /// The decisions of a solution. With `is_pinned`, each delay keeps its variable where that has it.
    pub(crate) fn decisions_in(&self, solution: &Assignment, is_pinned: bool) -> Snapshot {
        let solution = self.outline.extend(solution);
        let value = |number: &Number| match number.delayed {
            Some(_) if !is_pinned => number.start,
            delayed => number.domain.nearest(solution.value(delayed.unwrap_or(number.var))),
        };
        Snapshot {
            values: self.values_by(value),
            stops: self
                .routes
                .iter()
                .map(|routes| routes.sequences().stops_in(&solution))
                .collect(),
            listing: self
                .activities
                .as_ref()
                .map(|activities| activities.listing_in(&solution, is_pinned))
                .unwrap_or_default(),
        }
    }

    fn values_by(&self, value_of: impl Fn(&Number) -> i64) -> Vec<i64> {
        let mut values = vec![0; self.evaluator.values().len()];
        self.numbers.iter().for_each(|number| values[number.var.index()] = value_of(number));
        values
    }

    /// The values that a saved state gives the model's variables, in their order.
    pub(crate) fn values_of(&mut self, snapshot: &Snapshot) -> Vec<(Var, i64)> {
        let mut values = Assignment::from(snapshot.values.clone());
        let mut absent = Vec::new();
        if let Some(activities) = &self.activities {
            absent = activities.write(&snapshot.listing, &mut values);
            absent.retain(|start| self.outline.optional.binary_search(start).is_ok());
            absent.sort_unstable();
        }
        let values = self.evaluator.complete(values);
        let of_model =
            self.outline.used.iter().take_while(|var| var.index() < self.outline.variables);
        let present = of_model.filter(|var| absent.binary_search(var).is_err());
        present.map(|&var| (var, values.value(var))).collect()
    }
}
