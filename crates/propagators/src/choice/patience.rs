//! Notices a rule whose bounds creep around a cycle. Where other constraints say the same, the rule
//! then stands aside, and the search refutes the cycle as one of differences.

use lacuna_core::Context;
use lacuna_params as params;

#[derive(Debug)]
pub(super) struct Patience {
    has_backing: bool,
    /// The level of the last call, and how many calls in a row have been on it.
    level: u32,
    streak: u32,
}

impl Patience {
    pub(super) fn new(has_backing: bool) -> Self {
        Self { has_backing, level: 0, streak: 0 }
    }

    /// Counts a call, and says whether the rule should stand aside.
    #[inline]
    pub(super) fn is_spent(&mut self, context: &Context) -> bool {
        self.streak = if self.level == context.level() { self.streak.saturating_add(1) } else { 0 };
        self.level = context.level();
        self.has_backing && self.streak > params::CHOICE_STREAK.get()
    }
}
