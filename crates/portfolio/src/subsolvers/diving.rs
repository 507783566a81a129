//! Diving: rounds one fractional value of the relaxation after another, until all are whole.

use lacuna_params as params;
use lacuna_search::Prover;

use super::lp::{self, Worth};
use super::{Created, Given, Status, Subsolver};
use crate::earned_share::EarnedShare;

/// The multiple of its work that a solution earns.
const DIVING_PATIENCE: f64 = 2.0;
/// The greatest share of the first dives.
const FIRST_DIVES_WEIGHT: f64 = 3.0;

struct Diving {
    worth: Worth,
    /// All the work that it has been given.
    given: u64,
    /// Its first dives may take as much work as the root has. It has none until then.
    earned: Option<EarnedShare>,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, Given { parts, .. }: Given<'a>) -> Created<'a> {
    Some(Box::new(Diving { worth: Worth::new(prover, parts)?, given: 0, earned: None }))
}

impl Subsolver<'_> for Diving {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        let root_work = prover.twin().map_or(0, |twin| twin.searcher().work());
        // Each slice starts afresh, so they must grow until one holds a whole dive. That takes about as long as the root has.
        let longer = work.max(if self.given == 0 { root_work / 4 } else { self.given / 2 });
        let earned = self.earned.get_or_insert(EarnedShare::new(root_work, DIVING_PATIENCE));
        self.given += longer;
        let best_cost =
            |prover: &Prover| prover.searcher().solutions().best().map(|best| best.cost);
        let before = best_cost(prover);
        prover.with_twin(|twin| twin.dive(longer));
        if best_cost(prover) != before {
            earned.renew(self.given);
        }
        lp::status(prover)
    }

    fn weight(&self, prover: &Prover) -> f64 {
        let factor = self.earned.map_or(1.0, |earned| earned.factor(self.given));
        (params::DIVING_WEIGHT.get() * self.worth.weight(prover))
            .max(factor * self.worth.long_run_weight(prover).min(FIRST_DIVES_WEIGHT))
    }

    fn waits(&self, prover: &Prover, _: u64) -> bool {
        !self.worth.guides(prover)
    }
}
