//! When to restart. Two kinds of phase take turns, each longer than the last: a *focused* one
//! restarts whenever recent clauses are worse than usual, and a *stable* one by Luby's sequence.

/// The conflicts in the first phase.
const FIRST_PHASE: u64 = 1000;
/// The unit of Luby's sequence, in conflicts.
const LUBY_UNIT: u64 = 100;
/// The fewest conflicts between two focused restarts.
const MIN_RUN: u64 = 10;

#[derive(Debug)]
pub(crate) struct Restarts {
    phase: u64,
    left_in_phase: u64,
    since_restart: u64,
    /// Knuth's two counters for Luby's sequence. The second is the current term.
    luby: (u64, u64),
    /// The mean glue of the last few clauses, and of the last few thousand.
    recent_glue: f64,
    usual_glue: f64,
    conflicts: u64,
}

impl Default for Restarts {
    fn default() -> Self {
        Self {
            phase: 0,
            left_in_phase: FIRST_PHASE,
            since_restart: 0,
            luby: (1, 1),
            recent_glue: 0.0,
            usual_glue: 0.0,
            conflicts: 0,
        }
    }
}

impl Restarts {
    fn is_stable(&self) -> bool {
        self.phase % 2 == 1
    }

    /// Notes a conflict, and says whether to restart now.
    pub(crate) fn is_due_after(&mut self, glue: u32) -> bool {
        self.conflicts += 1;
        self.since_restart += 1;
        self.recent_glue += (f64::from(glue) - self.recent_glue) / self.conflicts.min(32) as f64;
        self.usual_glue += (f64::from(glue) - self.usual_glue) / self.conflicts.min(8192) as f64;
        self.left_in_phase -= 1;
        if self.left_in_phase == 0 {
            self.phase += 1;
            self.left_in_phase = FIRST_PHASE * (1 + self.phase / 2).pow(2);
        }

        let (count, term) = self.luby;
        let is_due = match self.is_stable() {
            true => self.since_restart >= LUBY_UNIT * term,
            false => self.since_restart >= MIN_RUN && self.recent_glue > 1.1 * self.usual_glue,
        };
        if is_due {
            self.since_restart = 0;
            if self.is_stable() {
                self.luby = if count & count.wrapping_neg() == term {
                    (count + 1, 1)
                } else {
                    (count, 2 * term)
                };
            }
        }
        is_due
    }
}
