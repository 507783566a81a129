//! Constraints that the model does not state, but that hold in each of its solutions. They are what
//! a strong propagator needs. Unlike the parts of a plant, they are never stricter than the model.
//!
//! None has an optional variable, or a number so large that sums could overflow.

mod completion;
mod tours;

use lacuna_model::{Term, Var};

use crate::WeightedSum;
use crate::index::{Index, MAX_NUMBER};

/// Tasks that take place one after another.
#[derive(Clone, Debug)]
pub struct SetupMachine {
    /// There are at least three.
    pub starts: Vec<Var>,
    /// By a task, and then the next: the least distance between their starts, which is positive.
    pub distances: Vec<Vec<i64>>,
}

/// At no moment has more been taken, net, than there was at the outset.
#[derive(Clone, Debug)]
pub struct Stock {
    /// Times, each with how much is taken then. Giving counts as negative.
    pub events: Vec<(Term, i64)>,
    /// It is not negative.
    pub initial: i64,
}

/// A task on a machine, and a term of the cost that is at least its start plus a lag.
#[derive(Clone, Copy, Debug)]
pub struct Charge {
    /// The place of the term in the cost, where its weight is positive.
    pub term: usize,
    /// The task's start.
    pub start: Term,
    /// Its least length, which is positive.
    pub length: i64,
    /// The lag.
    pub lag: i64,
}

/// A cost that rises with the starts on some machines.
#[derive(Clone, Debug)]
pub struct CompletionCost {
    /// The cost.
    pub sum: WeightedSum,
    /// By machine. No two of its charges have the same task or the same term.
    pub machines: Vec<Vec<Charge>>,
}

/// A permutation with a price on each value of each term: `the prices + the rest <= limit`.
#[derive(Clone, Debug)]
pub struct Tour {
    /// The terms, which take each value from `first` on once.
    pub terms: Vec<Term>,
    /// The least value.
    pub first: i64,
    /// By term, and then by value from the first.
    pub prices: Vec<Vec<i64>>,
    /// Factors, each with its variable.
    pub rest: Vec<(i64, Var)>,
    /// The limit.
    pub limit: i128,
}

/// All such constraints.
#[derive(Clone, Debug, Default)]
pub struct Implied {
    /// Machines with set-up times.
    pub machines: Vec<SetupMachine>,
    /// Stocks.
    pub stocks: Vec<Stock>,
    /// Weighted completion times, or tardiness.
    pub completion: Option<CompletionCost>,
    /// Totals of set-ups, or lengths of routes.
    pub tours: Vec<Tour>,
}

impl Implied {
    /// Adds those that bound costs. The machines must be known.
    pub(crate) fn add_costs(&mut self, index: &Index) {
        self.completion = completion::find(index, &self.machines);
        self.tours = tours::find(index);
    }
}

/// Whether a term may go into an implied constraint.
pub(crate) fn is_plain(index: &Index, term: Term) -> bool {
    let (least, most) = index.model.bounds(term);
    !index.is_optional(term.var) && -MAX_NUMBER < least && most < MAX_NUMBER
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Parts, model_of};

    fn implied(flatzinc: &str) -> Implied {
        Parts::of(&model_of(flatzinc)).unwrap().implied
    }

    const STARTS: &str = "var 0..99: a; var 0..99: b; var 0..99: c;";

    #[test]
    fn a_machine_needs_a_disjunction_for_each_pair() {
        let pairs =
            "constraint fzn_disjunctive([a,b],[2,3]); constraint fzn_disjunctive([a,c],[4,5]);";
        let third = "constraint fzn_disjunctive([b,c],[6,7]);";
        let [machine] = &implied(&format!("{STARTS} {pairs} {third} solve satisfy;")).machines[..]
        else {
            panic!("there is one machine");
        };
        let [first, second, _] = &machine.distances[..] else { panic!("it has three tasks") };
        assert_eq!((first[1], second[0], first[2], second[2]), (2, 3, 4, 6));
        assert!(implied(&format!("{STARTS} {pairs} solve satisfy;")).machines.is_empty());
    }

    #[test]
    fn tardiness_is_charged_to_the_tasks_that_lead_to_it() {
        let found = implied(&format!(
            "{STARTS} var 0..99: x; var 0..99: y; var 0..99: z; var 0..999: cost;
             constraint fzn_disjunctive([a,b,c],[2,3,4]);
             constraint int_lin_le([1,-1],[a,x],5); constraint int_lin_le([1,-1],[b,y],-1);
             constraint int_le(c,z); constraint int_lin_eq([1,2,3,-1],[x,y,z,cost],0);
             solve minimize cost;"
        ));
        let charges = &found.completion.unwrap().machines[0];
        let mut lags: Vec<_> = charges.iter().map(|own| (own.length, own.lag)).collect();
        lags.sort_unstable();
        assert_eq!(lags, [(2, -5), (3, 1), (4, 0)]);
    }

    #[test]
    fn look_ups_by_successors_are_prices() {
        let found = implied(
            "var 1..3: a; var 1..3: b; var 1..3: c; var 0..9: x; var 0..9: y; var 0..99: cost;
             constraint lacuna_circuit(1,[a,b,c]);
             constraint array_int_element(a,[0,4,7],x); constraint array_int_element(b,[2,0,1],y);
             constraint int_lin_eq([1,3,-1],[x,y,cost],0); solve minimize cost;",
        );
        assert_eq!(found.tours[0].prices, [[0, 4, 7], [6, 0, 3], [0, 0, 0]]);
    }
}
