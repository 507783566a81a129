//! How far a search outside the engine is trusted. It sees only the parts of the model that were
//! recognised, so the prover must extend each of its plans to a solution.

use lacuna_local::Proposal;
use lacuna_search::Prover;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trust {
    /// How many more plans may be refused than accepted: now, and at most.
    left: u32,
    most: u32,
}

impl Trust {
    pub(crate) fn new(refusals: u32) -> Self {
        Self { left: refusals, most: refusals }
    }

    /// Returns whether a plan is part of a solution.
    pub(crate) fn verify(&mut self, prover: &mut Prover, proposal: Proposal) -> bool {
        let method = proposal.method;
        let is_accepted = prover.verify(proposal.values, method);
        if is_accepted {
            self.left = self.most.min(self.left + 1);
        } else {
            log::info!("The engine has refused a plan of local search ({method}).");
            self.left -= 1;
        }
        is_accepted
    }

    pub(crate) fn is_left(self) -> bool {
        self.left > 0
    }
}
