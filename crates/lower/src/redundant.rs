//! The propagators that the modeller did not write.

use lacuna_core::{FALSE, TRUE};
use lacuna_model::{CompletionCost, Redundant, Reservoir, SetupSequence, Tour};
use lacuna_propagators::distinct::{CheapestAssignment, PricedArc};
use lacuna_propagators::resource::{Charge, Event, SetupTimes, Stock, WeightedCompletion};

use crate::{Lowering, Sum};

impl Lowering<'_> {
    pub(crate) fn redundant(&mut self, constraint: &Redundant) {
        match constraint {
            Redundant::SetupSequence(sequence) => self.setup_sequence(sequence),
            Redundant::Reservoir(reservoir) => self.reservoir(reservoir),
            Redundant::CompletionCost(completion) => self.completion(completion),
            Redundant::Tour(tour) => self.tour(tour),
            Redundant::Packing(packing) => self.packing(packing),
            Redundant::ValueCount(count) => self.value_count(count),
            Redundant::Knapsack(knapsack) => self.knapsack(knapsack),
        }
    }

    fn reservoir(&mut self, Reservoir { events, initial }: &Reservoir) {
        let events =
            events.iter().map(|&(time, amount)| Event { time: self.view(time), amount }).collect();
        self.post(Stock::new(events, *initial));
    }

    fn setup_sequence(&mut self, SetupSequence { starts, distances }: &SetupSequence) {
        let starts: Vec<_> = starts.iter().map(|&start| self.view(start.into())).collect();
        self.post(SetupTimes::new(&starts, |a, b| distances[a][b]));
        let mirrored: Vec<_> = starts.iter().map(|&start| -start).collect();
        self.post(SetupTimes::new(&mirrored, |a, b| distances[b][a]));
    }

    fn completion(&mut self, CompletionCost { cost, sum, machines }: &CompletionCost) {
        let (cost, mut terms) = (self.view(*cost), Vec::new());
        for &(weight, var) in &sum.terms {
            let view = self.view(var.into());
            terms.push((weight.abs(), view.times(weight.signum())));
        }
        for machine in machines {
            let mut charges = Vec::new();
            for charge in machine {
                let start = self.view(charge.start);
                charges.push(Charge {
                    term: charge.term,
                    start,
                    length: charge.length,
                    lag: charge.lag,
                });
            }
            self.post(WeightedCompletion::new(cost, sum.constant, terms.clone(), charges));
        }
    }

    fn tour(&mut self, Tour { terms, first, prices, rest, limit }: &Tour) {
        let (mut rows, mut least, mut most) = (Vec::new(), 0, 0);
        for (&term, prices) in terms.iter().zip(prices) {
            let mut arcs = Vec::new();
            for (column, &cost) in prices.iter().enumerate() {
                let lit = self.equals(term, first + column as i64);
                if lit != FALSE {
                    arcs.push(PricedArc { column, cost, lit });
                }
            }
            least += prices.iter().min().unwrap_or(&0);
            most += prices.iter().max().unwrap_or(&0);
            rows.push(arcs);
        }
        let total = self.engine.new_var(least, most);
        let mut summands = vec![(1, total)];
        summands.extend(rest.iter().map(|&(factor, var)| (factor, self.view(var.into()))));
        self.precedences.at_most(&mut self.engine, TRUE, Sum::new(summands, *limit));
        self.post(CheapestAssignment::new(total, rows));
    }
}
