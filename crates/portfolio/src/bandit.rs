//! Shares a worker's effort among its subsolvers, as a multi-armed bandit.
//!
//! Each has a basic weight, and earns more for a while when it narrows the gap between the best
//! solution and the bound. The next slice goes to the one that is furthest behind its share.
//! Everything is counted in work, so that one thread and one seed always give the same search.

use lacuna_params as params;

/// The factor on its weight that a subsolver earns if it always gains, and fastest.
const BANDIT_REWARD: f64 = 20.0;
/// How much of its past a subsolver's record keeps at each slice.
const BANDIT_MEMORY: f64 = 0.9;

#[derive(Clone, Copy, Debug, Default)]
struct Arm {
    /// The share of its recent slices that narrowed the gap.
    success: f64,
    /// By how much they did, and their work.
    gain: f64,
    work: f64,
    /// Its work so far, each part divided by its weight at the time.
    clock: f64,
}

impl Arm {
    /// Its recent gain for each unit of work. A long slice counts for more than a short one.
    fn rate(&self) -> f64 {
        self.gain / self.work.max(1.0)
    }
}

/// Over time, each arm's work is in proportion to its weight, reward included.
#[derive(Debug, Default)]
pub(crate) struct Bandit {
    arms: Vec<Arm>,
}

impl Bandit {
    /// Adds an arm, which has nothing to catch up on.
    pub(crate) fn add(&mut self) {
        let clock = self.choose(|_| true).map_or(0.0, |arm| self.arms[arm].clock);
        self.arms.push(Arm { clock, ..Arm::default() });
    }

    /// Of the arms that are ready, the first of those that are furthest behind.
    pub(crate) fn choose(&self, is_ready: impl Fn(usize) -> bool) -> Option<usize> {
        let ready = (0..self.arms.len()).filter(|&arm| is_ready(arm));
        ready.min_by(|&a, &b| self.arms[a].clock.total_cmp(&self.arms[b].clock))
    }

    /// Says that an arm has had to wait while another was chosen, and so has nothing to catch up on.
    pub(crate) fn excuse(&mut self, waiting: usize, chosen: usize) {
        self.arms[waiting].clock = self.arms[chosen].clock + params::SLICE.get() as f64;
    }

    /// Charges an arm with this basic weight for a slice, and credits it with its gain.
    pub(crate) fn record(&mut self, arm: usize, weight: f64, gain: f64, work: f64) {
        let news = 1.0 - BANDIT_MEMORY;
        let record = &mut self.arms[arm];
        record.success += news * (f64::from(gain > 0.0) - record.success);
        record.gain += news * (gain - record.gain);
        record.work += news * (work - record.work);
        let fastest = self.arms.iter().map(Arm::rate).fold(f64::MIN_POSITIVE, f64::max);
        let record = &mut self.arms[arm];
        let reward = BANDIT_REWARD * record.success * (record.rate() / fastest).sqrt();
        record.clock += work / (weight * (1.0 + reward));
    }

    /// Takes an arm out. The later ones move down by one.
    pub(crate) fn remove(&mut self, arm: usize) {
        self.arms.remove(arm);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of 1000 slices each arm gets, given its weight and what each of its slices gains.
    fn shares(weights: [f64; 2], gains: [f64; 2]) -> [u32; 2] {
        let (mut bandit, mut slices) = (Bandit::default(), [0; 2]);
        (0..2).for_each(|_| bandit.add());
        for _ in 0..1000 {
            let arm = bandit.choose(|_| true).unwrap();
            bandit.record(arm, weights[arm], gains[arm], 100.0);
            slices[arm] += 1;
        }
        slices
    }

    #[test]
    fn work_follows_the_weights() {
        assert_eq!(shares([1.0, 0.25], [0.0; 2]), [800, 200]);
    }

    #[test]
    fn an_arm_that_gains_gets_more_and_the_other_is_not_starved() {
        let [idle, gaining] = shares([1.0; 2], [0.0, 5.0]);
        assert!(idle > 20 && gaining > 900, "{idle} and {gaining}");
    }
}
