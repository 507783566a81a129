//! Lets a fixed search cross a wide domain without creeping, and in the order that the model asks for.
//!
//! Before the search takes a decision on a creeping variable, a free search finds out whether any
//! solution lies that way. If none does, it halves its way to the first value that has one. It
//! reports no solution, and only adds clauses, so the fixed search then comes to the same ones.

use lacuna_core::Bound;
use lacuna_params as params;

use super::{Assuming, SolutionPhases};
use crate::{Budget, Searcher, Stop};

pub(super) struct Scout {
    brancher: Assuming,
    /// The last solution that it has seen.
    witness: SolutionPhases,
}

impl Scout {
    pub(super) fn new(searcher: &mut Searcher) -> Self {
        Self { brancher: Assuming::new(searcher), witness: SolutionPhases::default() }
    }

    /// Must be called when the solutions that it has seen may have been excluded.
    pub(super) fn forget(&mut self) {
        self.witness = SolutionPhases::default();
    }

    /// Whether it knows of a solution that meets these bounds.
    pub(super) fn vouches_for(&self, mut bounds: impl Iterator<Item = Bound>) -> bool {
        bounds.all(|bound| self.witness.verdict(bound) == Some(true))
    }

    /// Looks into a decision on a branch, and goes back to the root. The error is why it could not.
    pub(super) fn explore(
        &mut self,
        searcher: &mut Searcher,
        branch: &[Bound],
        decision: Bound,
    ) -> Result<(), Stop> {
        let with = |bound: Bound| [branch, &[bound]].concat();
        if self.has_solution(searcher, with(decision))?
            || !self.has_solution(searcher, branch.to_vec())?
        {
            return Ok(());
        }
        let (var, mut refuted) = (decision.var, decision.value);
        loop {
            let reached = self.witness.lb(var.into());
            if reached + 1 >= refuted {
                return Ok(());
            }
            let middle = reached + (refuted - reached) / 2;
            if !self.has_solution(searcher, with(var.at_least(middle)))? {
                refuted = middle;
            }
        }
    }

    /// Whether a solution meets all these bounds. If none does, a clause says so from now on.
    fn has_solution(&mut self, searcher: &mut Searcher, bounds: Vec<Bound>) -> Result<bool, Stop> {
        searcher.engine_mut().backtrack(0);
        self.brancher.assume(bounds);
        loop {
            match (
                searcher.search(&mut self.brancher, Budget::work(params::SLICE.get())),
                self.brancher.take_refuted(),
            ) {
                (Stop::Solution, _) => {
                    self.witness.record(searcher.engine());
                    searcher.engine_mut().backtrack(0);
                    return Ok(true);
                }
                (Stop::Paused, Some(refuted)) => {
                    let engine = searcher.engine_mut();
                    let core = engine.decisions_against(refuted);
                    engine.backtrack(0);
                    let clause: Vec<_> = core
                        .into_iter()
                        .chain([refuted])
                        .map(|bound| !engine.literal(bound))
                        .collect();
                    engine.add_clause(&clause);
                    return Ok(false);
                }
                (Stop::Paused, None) if !searcher.control().is_over() => {
                    searcher.control().report(searcher.statistics());
                }
                (stop, _) => return Err(stop),
            }
        }
    }
}
