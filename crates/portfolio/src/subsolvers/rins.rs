//! Neighbourhoods from the relaxation, each solved as a small model of its own.
//!
//! RINS keeps the values on which the relaxation and the best solution agree (Danna, Rothberg and
//! Le Pape 2005). RENS lets each value only be rounded (Berthold 2014), and so needs no solution.

use lacuna_model::Model;
use lacuna_params as params;
use lacuna_search::Prover;

use super::lp::{self, Worth};
use super::{Created, Given, Status, Subsolver};
use crate::submodel::{better_than, narrow, solve_submodel};

/// The least work that the search of a neighbourhood of `rins` may take.
const RINS_WORK: u64 = 2_000_000;
/// The share of the variables that `rins` could fix, but at first leaves free.
const RINS_FIRST_SHARE: f64 = 0.1;

struct Rins {
    worth: Worth,
    /// For RINS, and for RENS: the share of the variables that it could narrow, but leaves free.
    free_shares: [f64; 2],
    work: u64,
}

pub(super) fn create<'a>(prover: &mut Prover<'a>, Given { parts, .. }: Given<'a>) -> Created<'a> {
    let worth = Worth::new(prover, parts)?;
    Some(Box::new(Rins { worth, free_shares: [RINS_FIRST_SHARE; 2], work: 0 }))
}

/// The model, narrowed around the twin's relaxation.
fn neighbourhood(prover: &mut Prover, is_rens: bool, free_share: f64) -> Model {
    let mut rng = prover.searcher_mut().rng().fork();
    let searcher = prover.twin().expect("it has been settled").searcher();
    let (model, best, is_at_root) = (searcher.model(), searcher.solutions().best(), rng.bool());
    let mut sub = better_than(model, best.as_ref().map(|best| best.cost));
    for var in model.vars().filter(|&var| model.goal.cost().is_none_or(|cost| cost.var != var)) {
        let value = searcher.lowered().relaxed_value(var, is_at_root);
        let Some(value) = value.filter(|_| rng.f64() >= free_share) else { continue };
        let (least, most) = ((value + 1e-4).floor() as i64, (value - 1e-4).ceil() as i64);
        let agrees =
            || best.as_ref().is_some_and(|best| (least, most) == (best.values.value(var), least));
        // A wide variable mostly follows from the narrow ones.
        if model.domain(var).size() <= params::LP_VALUES.get() && (is_rens || agrees()) {
            narrow(&mut sub, var, least, most);
        }
    }
    sub
}

impl Subsolver<'_> for Rins {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        if prover.with_twin(|twin| twin.settle(work) || twin.is_ready()) {
            let is_rens = prover.searcher().solutions().best().is_none()
                || prover.searcher_mut().rng().u8(..4) == 0;
            let share = &mut self.free_shares[usize::from(is_rens)];
            let sub = neighbourhood(prover, is_rens, *share);
            let budget =
                if prover.searcher().options().checks().is_restless { work } else { RINS_WORK };
            let solved =
                solve_submodel(sub, prover.searcher_mut(), &["vsids", "lp", "diving"], budget);
            self.work += solved.work;
            // Each step is dear, so the size moves faster than in other LNS.
            let growth = params::LNS_GROWTH.get().powi(4);
            *share = (if solved.is_complete { *share * growth } else { *share / growth })
                .clamp(0.001, 0.9);
        }
        lp::status(prover)
    }

    fn weight(&self, prover: &Prover) -> f64 {
        params::RINS_WEIGHT.get() * self.worth.weight(prover)
    }

    fn waits(&self, prover: &Prover, _: u64) -> bool {
        !self.worth.guides(prover)
    }

    fn separate_work(&self) -> u64 {
        self.work
    }
}
