//! The share of a subsolver that improves solutions in bursts.
//!
//! Such a one gains nothing for long stretches, so its share cannot rest on the bandit's memory alone.
//! It is large until the subsolver has gone without a solution for several times as long as it took to
//! find its last.

/// A share that has to be earned with solutions falls with this power of the work beyond.
const TENURE_FADING: f64 = 4.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct EarnedShare {
    /// The subsolver's work up to which it has its full share.
    earned: u64,
    /// The multiple of its work that a solution earns.
    patience: f64,
}

impl EarnedShare {
    /// `trial` is the work that it gets before it has earned any.
    pub(crate) fn new(trial: u64, patience: f64) -> Self {
        Self { earned: trial.max(1), patience }
    }

    /// Notes a solution, after this much work in all.
    pub(crate) fn renew(&mut self, work: u64) {
        self.earned = self.earned.max((work as f64 * self.patience) as u64);
    }

    /// The factor on its share, which falls from 1 with a power of its work.
    pub(crate) fn factor(self, work: u64) -> f64 {
        let overdue = (work as f64 / self.earned as f64).max(1.0);
        overdue.powf(-TENURE_FADING)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_brings_the_full_share_back() {
        let mut earned = EarnedShare::new(100, 3.0);
        assert!(earned.factor(100) >= 1.0 && earned.factor(200) < 0.5);
        earned.renew(200);
        assert!(earned.factor(600) >= 1.0 && earned.factor(601) < 1.0);
    }
}
