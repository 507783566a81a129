//! The propagators that the modeller did not write.

use lacuna_core::{FALSE, TRUE, View};
use lacuna_propagators::distinct::{CheapestAssignment, PricedArc};
use lacuna_propagators::resource::{Charge, Event, SetupTimes, Stock, WeightedCompletion};
use lacuna_structure::implied::{CompletionCost, Implied, SetupMachine, Tour};

use crate::{Lowering, Sum};

impl Lowering<'_> {
    pub(crate) fn implied(&mut self, implied: &Implied, cost: Option<View>) {
        implied.machines.iter().for_each(|machine| self.setup_machine(machine));
        for stock in &implied.stocks {
            let event = |&(time, amount): &_| Event { time: self.view(time), amount };
            let events = stock.events.iter().map(event).collect();
            self.post(Stock::new(events, stock.initial));
        }
        if let Some((completion, cost)) = implied.completion.as_ref().zip(cost) {
            self.completion(completion, cost);
        }
        implied.tours.iter().for_each(|tour| self.tour(tour));
    }

    fn setup_machine(&mut self, SetupMachine { starts, distances }: &SetupMachine) {
        let starts: Vec<_> = starts.iter().map(|&start| self.view(start.into())).collect();
        self.post(SetupTimes::new(&starts, |a, b| distances[a][b]));
        let mirrored: Vec<_> = starts.iter().map(|&start| -start).collect();
        self.post(SetupTimes::new(&mirrored, |a, b| distances[b][a]));
    }

    fn completion(&mut self, CompletionCost { sum, machines }: &CompletionCost, cost: View) {
        let mut terms = Vec::new();
        for &(weight, var) in &sum.terms {
            let view = self.view(var.into());
            terms.push((weight.abs(), view.times(weight.signum())));
        }
        for machine in machines {
            let mut charges = Vec::new();
            for own in machine {
                let start = self.view(own.start);
                charges.push(Charge { term: own.term, start, length: own.length, lag: own.lag });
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
