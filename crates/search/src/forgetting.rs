//! When an engine deletes learned clauses, and how many.

use lacuna_core::{Engine, Reduction};

/// The conflicts before the first reduction.
const FIRST_INTERVAL: u64 = 2000;
/// How many more there are before each further one.
const INTERVAL_STEP: u64 = 100;
/// The most conflicts between two, which keeps the memory level.
const LONGEST_INTERVAL: u64 = 12_000;
/// Literals are reclaimed once their number has doubled, and grown by this many.
const SPARE_LITERALS: usize = 2000;

#[derive(Debug, Default)]
pub(crate) struct Forgetting {
    is_restless: bool,
    is_short_of_memory: bool,
    reductions: u64,
    /// How many literals of bounds were left when some were last reclaimed.
    literals_kept: usize,
    /// The number of conflicts and the work at which the next reduction is due.
    next: (u64, u64),
}

impl Forgetting {
    pub(crate) fn new(is_restless: bool) -> Self {
        let next = (if is_restless { 5 } else { FIRST_INTERVAL }, 0);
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
        let is_crowded = engine.bound_literals() > 2 * self.literals_kept + SPARE_LITERALS;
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
            (conflicts + FIRST_INTERVAL, 0)
        } else {
            let interval = LONGEST_INTERVAL.min(FIRST_INTERVAL + INTERVAL_STEP * self.reductions);
            (conflicts + interval, engine.work() + 4 * engine.reduction_cost())
        };
    }
}
