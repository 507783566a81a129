//! How much time the search spends beyond the constraints.
//!
//! On a roster, the way from one plan to the next leads through broken rules. In a timetable, a plan that has been broken
//! is mended at a loss. Only trying tells which kind a model is. So rounds come in pairs of one length, one *lenient*
//! and one *strict*, and a kind that has won two pairs in a row runs alone for a while.

/// By kind: how much faster prices fall while the plan is feasible than they rise while it is not, at the start
/// of a round and at its end.
const LENIENCY: [(f64, f64); 2] = [(1.5, 0.15), (0.1, 0.02)];
/// The wins in a row after which a kind runs alone, and for how many rounds.
const WINS: u32 = 2;
const ROUNDS_ALONE: u32 = 2;

#[derive(Debug, Default)]
pub(super) struct Rigour {
    /// The kind of this round.
    kind: usize,
    /// The least cost of a solution in this round, and in the first round of the pair if this is the second.
    least: Option<i64>,
    rival: Option<Option<i64>>,
    /// The kind that has won the last pair, and how many in a row.
    winner: usize,
    wins: u32,
    rounds_alone: u32,
}

impl Rigour {
    /// One that is always lenient. That suits a grid, whose rules no move keeps.
    pub(super) fn lenient() -> Self {
        Self { rounds_alone: u32::MAX, ..Self::default() }
    }

    /// The leniency once this share of the round has passed.
    pub(super) fn leniency(&self, progress: f64) -> f64 {
        let (first, last) = LENIENCY[self.kind];
        first * (last / first).powf(progress)
    }

    /// Hears of a solution that this round has come to.
    #[inline]
    pub(super) fn note(&mut self, cost: i64) {
        self.least = Some(self.least.map_or(cost, |least| least.min(cost)));
    }

    /// Goes on to the next round. Returns whether that should be longer.
    pub(super) fn begin_round(&mut self) -> bool {
        let least = self.least.take();
        if self.rounds_alone > 0 {
            self.rounds_alone -= 1;
            return true;
        }
        let Some(rival) = self.rival.take() else {
            (self.rival, self.kind) = (Some(least), 1 - self.kind);
            return false;
        };
        let has_won = least.unwrap_or(i64::MAX) < rival.unwrap_or(i64::MAX);
        let winner = if has_won { self.kind } else { 1 - self.kind };
        self.wins = if winner == self.winner { self.wins + 1 } else { 1 };
        (self.winner, self.kind) = (winner, winner);
        if self.wins >= WINS {
            self.rounds_alone = ROUNDS_ALONE - 1;
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kind_that_finds_better_solutions_gets_most_of_the_work() {
        for better in 0..2 {
            let (mut rigour, mut length, mut work) = (Rigour::default(), 1.0, [0.0; 2]);
            for _ in 0..12 {
                work[rigour.kind] += length;
                rigour.note((rigour.kind != better).into());
                length *= if rigour.begin_round() { 2.0 } else { 1.0 };
            }
            assert!(work[better] > 1.3 * work[1 - better], "{work:?}");
        }
    }
}
