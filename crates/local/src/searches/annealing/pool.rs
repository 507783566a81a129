//! The solutions at which rounds have ended.
//!
//! A still longer round gains little once rounds are long. So most rounds then start half cooled, from the best plan or
//! from another of these. Members are not crossed: a child of two did worse than either parent when it was reheated.

use fastrand::Rng;

use crate::decisions::Snapshot;

/// How many solutions it keeps.
const MEMBERS: usize = 4;

/// Solutions with their costs, the best first.
#[derive(Debug, Default)]
pub(super) struct Pool(Vec<(i64, Snapshot)>);

impl Pool {
    /// Adds a solution. It takes the place of one with the same cost, which is likely to be much like it.
    pub(super) fn add(&mut self, cost: i64, solution: Snapshot) {
        self.0.retain(|member| member.0 != cost);
        self.0.insert(self.0.partition_point(|member| member.0 < cost), (cost, solution));
        self.0.truncate(MEMBERS);
    }

    /// The better of two random members.
    pub(super) fn pick(&self, rng: &mut Rng) -> Option<&Snapshot> {
        let mut place = || rng.usize(..self.0.len().max(1));
        self.0.get(place().min(place())).map(|(_, solution)| solution)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_best_few_costs_once_each() {
        let mut pool = Pool::default();
        (0..9).rev().chain([1]).for_each(|cost| pool.add(cost, Snapshot::default()));
        assert_eq!(pool.0.iter().map(|member| member.0).collect::<Vec<_>>(), [0, 1, 2, 3]);
    }
}
