//! Good solutions, from which LNS can go on when it is stuck.

use fastrand::Rng;

use crate::branch::SolutionPhases;

/// How many solutions the pool keeps.
const LNS_POOL: usize = 6;

/// Solutions with their costs, the best first. Each is where some run of steps has ended.
#[derive(Debug, Default)]
pub(super) struct Pool(Vec<(i64, SolutionPhases)>);

impl Pool {
    /// Adds a solution. It takes the place of one with the same cost, which is likely to be much like it.
    pub(super) fn add(&mut self, cost: i64, solution: &SolutionPhases) {
        self.0.retain(|member| member.0 != cost);
        let place = self.0.partition_point(|member| member.0 < cost);
        self.0.insert(place, (cost, solution.clone()));
        self.0.truncate(LNS_POOL);
    }

    /// Drops the solutions that cost more than this.
    pub(super) fn limit(&mut self, most: i64) {
        self.0.retain(|member| member.0 <= most);
    }

    /// The better of two random members.
    pub(super) fn pick(&self, rng: &mut Rng) -> Option<&(i64, SolutionPhases)> {
        let mut place = || rng.usize(..self.0.len().max(1));
        self.0.get(place().min(place()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_best_few_costs_once_each() {
        let mut pool = Pool::default();
        for cost in (0..50).rev().chain([1]) {
            pool.add(cost, &SolutionPhases::default());
        }
        assert_eq!(pool.0.len(), LNS_POOL);
        pool.limit(2);
        assert_eq!(pool.0.iter().map(|member| member.0).collect::<Vec<_>>(), [0, 1, 2]);
    }
}
