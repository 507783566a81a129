//! Which worker runs which subsolvers.
//!
//! A worker builds an engine only for the duties that it has, so memory grows more slowly than the number
//! of workers. Beside its duties, each helps with whatever pays: local search, or the proof.

use lacuna_search::WorkerId;

/// A kind of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Duty {
    /// What every worker runs for the proof, with its full share only where that is its duty.
    Any,
    Proof,
    Annotations,
    Local,
    Lns,
    Relaxation,
    /// Raising the bound, by cores and by shaving.
    Bound,
    Failures,
}

use Duty::{Annotations, Bound, Failures, Lns, Local, Proof, Relaxation};

/// By the number of workers, less one, and then by worker.
const FEW: [&[&[Duty]]; 5] = [
    &[&[Proof, Annotations, Local, Lns, Relaxation, Bound]],
    &[&[Proof, Annotations, Relaxation], &[Local, Lns, Bound]],
    &[&[Proof, Annotations], &[Local, Lns], &[Relaxation, Bound]],
    &[&[Proof, Annotations], &[Local], &[Lns], &[Relaxation, Bound]],
    &[&[Proof], &[Local], &[Lns], &[Relaxation], &[Bound, Annotations]],
];

/// Where there are more, each has one duty. Past the end, the list begins again with other seeds.
const MANY: [&[Duty]; 12] = [
    &[Proof],
    &[Local],
    &[Lns],
    &[Relaxation],
    &[Bound],
    &[Annotations],
    &[Failures],
    &[Local],
    &[Lns],
    &[Proof],
    &[Lns],
    &[Local],
];

impl Duty {
    pub(crate) fn of(WorkerId { number, workers }: WorkerId) -> &'static [Self] {
        FEW.get(workers - 1).map_or(MANY[number % MANY.len()], |team| team[number])
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Any | Proof => "proof",
            Annotations => "annotations",
            Local => "local search",
            Lns => "LNS",
            Relaxation => "relaxation",
            Bound => "bound",
            Failures => "failure-directed search",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_team_has_each_duty_of_a_single_worker() {
        for workers in 1..=64 {
            let all: Vec<_> =
                (0..workers).flat_map(|number| Duty::of(WorkerId { number, workers })).collect();
            assert!(FEW[0][0].iter().all(|duty| all.contains(&duty)), "{workers}");
        }
    }
}
