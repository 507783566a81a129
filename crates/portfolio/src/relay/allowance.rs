//! How much may cross a link, and when.

/// The most turns that a link loses when it has gone past its allowance.
const RANK_DEBT: usize = 4;

/// A link has a *turn* after each period of the rank's work, and may send so many bounds and values in it.
/// What cannot be cut, such as a solution, may go past that. The link then loses turns, up to a limit.
#[derive(Debug)]
pub(super) struct Allowance {
    period: u64,
    each_turn: i64,
    /// The work at which the last turn was due.
    last_turn: u64,
    credit: i64,
}

impl Allowance {
    pub(super) fn new(period: u64, each_turn: usize) -> Self {
        Self { period, each_turn: each_turn as i64, last_turn: 0, credit: 0 }
    }

    /// How much it may send once the rank has done this much work, if it has a turn then.
    pub(super) fn take_turn(&mut self, work: u64) -> Option<usize> {
        /// It saves up for no more turns than this.
        const SAVINGS: i64 = 10;
        let turns = (work - self.last_turn) / self.period;
        self.last_turn += turns * self.period;
        let earned = self.each_turn.saturating_mul(turns as i64);
        self.credit = self.credit.saturating_add(earned).min(SAVINGS * self.each_turn);
        if turns > 0 && self.credit > 0 { Some(self.credit as usize) } else { None }
    }

    pub(super) fn spend(&mut self, size: usize) {
        let debt = RANK_DEBT as i64 * self.each_turn;
        self.credit = (self.credit - size as i64).max(-debt);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_saves_what_it_leaves_and_loses_only_a_few_turns_for_a_debt() {
        let mut allowance = Allowance::new(100, 10);
        let early = [99, 100, 199, 250].map(|work| allowance.take_turn(work));
        assert_eq!(early, [None, Some(10), None, Some(20)]);
        allowance.spend(1_000_000);
        let late = [300, 600, 700, 100_000].map(|work| allowance.take_turn(work));
        assert_eq!(late, [None, None, Some(10), Some(100)]);
    }
}
