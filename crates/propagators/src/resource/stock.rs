//! Time-tabling for a stock: at no moment may more have been taken, net, than there was at the outset.
//!
//! The *load* is the least that has been taken by a moment: it has each taking as late, and each
//! giving as early, as it can be. A taking must wait for the last moment at which it would raise the
//! load too far. A giving must come by the first at which it cannot be spared.
//!
//! Explanation, for one moment: takings that have happened by then, and givings that have not, as
//! few as the excess allows. O(n²), and O(n log n) while the stock is ample.

use lacuna_core::{
    Bounds, Conflict, Context, Explanation, LIMIT, Priority, Propagator, Subscriptions, View,
};

/// Something is taken from a stock, or given to it.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    /// When. It is not optional.
    pub time: View,
    /// How much is taken. It is negative for a giving.
    pub amount: i64,
}

/// The load at the moments `from <= t < to`.
#[derive(Clone, Copy, Debug)]
struct Level {
    from: i64,
    to: i64,
    load: i64,
}

/// The rule.
#[derive(Debug)]
pub struct Stock {
    /// The smallest amounts first.
    events: Vec<Event>,
    initial: i64,
    /// The moments at which the load changes, each with the change.
    steps: Vec<(i64, i64)>,
    levels: Vec<Level>,
}

impl Stock {
    /// A stock that holds `initial` at the outset, which is not negative.
    pub fn new(mut events: Vec<Event>, initial: i64) -> Self {
        events.sort_by_key(|event| event.amount.abs());
        Self { events, initial, steps: Vec::new(), levels: Vec::new() }
    }

    fn find_levels(&mut self, bounds: &impl Bounds) {
        self.steps.clear();
        for &Event { time, amount } in &self.events {
            self.steps.push((if amount > 0 { bounds.ub(time) } else { bounds.lb(time) }, amount));
        }
        self.steps.sort_unstable();
        self.levels.clear();
        let (mut from, mut load) = (-2 * LIMIT, 0);
        for &(to, change) in self.steps.iter().chain(&[(2 * LIMIT, 0)]) {
            if from < to {
                self.levels.push(Level { from, to, load });
            }
            (from, load) = (to, load + change);
        }
    }

    /// Premises for the load at a moment, less `spare`. They leave one event aside.
    fn cite(&self, why: &mut Explanation, moment: i64, mut spare: i64, aside: Option<usize>) {
        for (number, &Event { time, amount }) in self.events.iter().enumerate() {
            let premise = if amount > 0 { time.at_most(moment) } else { time.at_least(moment + 1) };
            if Some(number) == aside || !why.holds(premise) || why.age(premise) == 0 {
                continue;
            } else if amount.abs() <= spare {
                spare -= amount.abs();
            } else {
                why.add(premise);
            }
        }
    }
}

impl Propagator for Stock {
    fn name(&self) -> &'static str {
        "stock"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.events.iter().for_each(|event| subscriptions.bounds(event.time, None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.find_levels(context);
        context.spend(3 * self.events.len());
        let peak = *self.levels.iter().max_by_key(|level| level.load).expect("there is one");
        if peak.load > self.initial {
            return context
                .fail(|why| self.cite(why, peak.from, peak.load - self.initial - 1, None));
        }
        for (number, &Event { time, amount }) in self.events.iter().enumerate() {
            let (room, least, most) =
                (self.initial - amount.abs(), context.lb(time), context.ub(time));
            if peak.load <= room || least == most {
                continue;
            }
            let first = self.levels.partition_point(|level| level.to <= least);
            let open = &self.levels[first..self.levels.partition_point(|level| level.from < most)];
            context.spend(open.len() / 4);
            let mut full = open.iter().filter(|level| level.load > room);
            let Some(level) = (if amount > 0 { full.next_back() } else { full.next() }) else {
                continue;
            };
            let moment = if amount > 0 { level.to.min(most) - 1 } else { level.from.max(least) };
            let bound = if amount > 0 { time.at_least(moment + 1) } else { time.at_most(moment) };
            context.infer_because(bound, |why| {
                self.cite(why, moment, level.load - room - 1, Some(number));
            })?;
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
