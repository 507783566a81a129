//! When an engine deletes learned clauses, and how many.

use lacuna_core::{Engine, Reduction};
use lacuna_params as params;

/// The most conflicts between two deletions of learned clauses, which keeps memory level.
const REDUCE_LONGEST: u64 = 12_000;
/// The work between two deletions of learned clauses, as a multiple of what one costs.
const REDUCE_REST: u64 = 4;

#[derive(Debug, Default)]
pub(crate) struct Reductions {
    is_restless: bool,
    is_short_of_memory: bool,
    reductions: u64,
    /// How many literals of bounds were left when some were last reclaimed.
    literals_kept: usize,
    /// The number of conflicts and the work at which the next reduction is due.
    next: (u64, u64),
}

impl Reductions {
    pub(crate) fn new(is_restless: bool) -> Self {
        let next = (if is_restless { 5 } else { params::REDUCE_FIRST.get() }, 0);
        Self { is_restless, next, ..Self::default() }
    }

    /// When memory runs short, a reduction is due at once. Each is drastic while that lasts.
    pub(crate) fn hear(&mut self, is_short_of_memory: bool) {
        if is_short_of_memory && !self.is_short_of_memory {
            self.next = (0, 0);
        }
        self.is_short_of_memory = is_short_of_memory;
    }

    #[inline]
    pub(crate) fn is_due(&self, engine: &Engine) -> bool {
        engine.counters().conflicts >= self.next.0 && engine.work() >= self.next.1
    }

    /// Deletes clauses. Now and then it first goes to the root, where literals can be reclaimed too,
    /// and stays due.
    pub(crate) fn run(&mut self, engine: &mut Engine) {
        let is_crowded =
            engine.bound_literals() > 2 * self.literals_kept + params::REDUCE_SPARE_LITERALS.get();
        let needs_root = is_crowded || self.is_short_of_memory || self.reductions.is_power_of_two();
        if needs_root && engine.level() > 0 {
            return engine.backtrack(0);
        }
        let is_drastic = self.is_short_of_memory || (self.is_restless && self.reductions % 8 == 3);
        engine.reduce(if is_drastic { Reduction::Drastic } else { Reduction::Usual });
        if engine.level() == 0 {
            self.literals_kept = engine.bound_literals();
        }
        self.reductions += 1;
        let conflicts = engine.counters().conflicts;
        self.next = if self.is_restless {
            (conflicts + 5 + self.reductions * self.reductions / 16, 0)
        } else if self.is_short_of_memory {
            (conflicts + params::REDUCE_FIRST.get(), 0)
        } else {
            let interval = REDUCE_LONGEST
                .min(params::REDUCE_FIRST.get() + params::REDUCE_STEP.get() * self.reductions);
            (conflicts + interval, engine.work() + REDUCE_REST * engine.reduction_cost())
        };
    }
}
