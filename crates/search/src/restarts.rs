//! When to restart. Two kinds of mode take turns, each longer than the last: a *focused* one
//! restarts whenever recent clauses are worse than usual, and a *stable* one by Luby's sequence.

use lacuna_model::RestartPolicy;
use lacuna_params as params;

/// The fewest conflicts between two restarts in focused mode.
const RESTART_LEAST_RUN: u64 = 10;
/// Over how many conflicts the recent LBD is averaged.
const RESTART_RECENT: u64 = 32;
/// Over how many conflicts the usual LBD is averaged.
const RESTART_USUAL: u64 = 8192;

/// The conflicts that a run may take, counting runs from 0.
pub(crate) fn run_length(policy: RestartPolicy, run: u64) -> u64 {
    match policy {
        RestartPolicy::Constant(scale) => scale,
        RestartPolicy::Linear(scale) => scale.saturating_mul(run + 1),
        RestartPolicy::Geometric(scale, base) => (scale as f64 * base.powf(run as f64)) as u64,
        RestartPolicy::Luby(scale) => {
            // The sequence is made of two copies of itself and then the next power of two.
            let mut place = run + 1;
            while !(place + 1).is_power_of_two() {
                place -= (1 << place.ilog2()) - 1;
            }
            scale.saturating_mul(place.div_ceil(2))
        }
    }
}

#[derive(Debug)]
pub(crate) struct Restarts {
    mode: u64,
    left_in_mode: u64,
    since_restart: u64,
    stable_runs: u64,
    /// The mean LBD of the last few clauses, and of the last few thousand.
    recent_lbd: f64,
    usual_lbd: f64,
    conflicts: u64,
}

impl Default for Restarts {
    fn default() -> Self {
        Self {
            mode: 0,
            left_in_mode: params::RESTART_MODE_LENGTH.get(),
            since_restart: 0,
            stable_runs: 0,
            recent_lbd: 0.0,
            usual_lbd: 0.0,
            conflicts: 0,
        }
    }
}

impl Restarts {
    /// Counts from 0.
    pub(crate) fn mode(&self) -> u64 {
        self.mode
    }

    pub(crate) fn is_stable(&self) -> bool {
        self.mode % 2 == 1
    }

    /// Notes a conflict, and says whether to restart now.
    pub(crate) fn is_due_after(&mut self, lbd: u32) -> bool {
        self.conflicts += 1;
        self.since_restart += 1;
        self.recent_lbd +=
            (f64::from(lbd) - self.recent_lbd) / self.conflicts.min(RESTART_RECENT) as f64;
        self.usual_lbd +=
            (f64::from(lbd) - self.usual_lbd) / self.conflicts.min(RESTART_USUAL) as f64;
        self.left_in_mode -= 1;
        if self.left_in_mode == 0 {
            self.mode += 1;
            self.left_in_mode = params::RESTART_MODE_LENGTH.get() * (1 + self.mode / 2).pow(2);
        }

        let is_due = match self.is_stable() {
            true => {
                self.since_restart
                    >= run_length(RestartPolicy::Luby(params::RESTART_LUBY.get()), self.stable_runs)
            }
            false => {
                self.since_restart >= RESTART_LEAST_RUN
                    && self.recent_lbd > params::RESTART_MARGIN.get() * self.usual_lbd
            }
        };
        if is_due {
            self.since_restart = 0;
            self.stable_runs += u64::from(self.is_stable());
        }
        is_due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_policy_has_its_sequence() {
        let first = |policy| [0, 1, 2, 3, 4, 5, 6, 7].map(|run| run_length(policy, run));
        assert_eq!(first(RestartPolicy::Constant(5)), [5; 8]);
        assert_eq!(first(RestartPolicy::Linear(2)), [2, 4, 6, 8, 10, 12, 14, 16]);
        assert_eq!(first(RestartPolicy::Geometric(4, 1.5)), [4, 6, 9, 13, 20, 30, 45, 68]);
        assert_eq!(first(RestartPolicy::Luby(3)), [3, 3, 6, 3, 3, 6, 12, 3]);
    }
}
