//! Time-tabling for a stock: at no moment may more have been taken, net, than there was at the outset.
//!
//! The *load* is the least that has been taken by a moment: it has each taking as late and as small, and each
//! giving as early and as large, as it can be. A taking must wait for the last moment at which it would raise the
//! load too far. A giving must come by the first at which it cannot be spared. No amount may use more than is left.
//!
//! Explanation, for one moment: takings that have happened by then, and givings that have not, as
//! few as the excess allows. O(n²), and O(n log n) while the stock is ample.

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, LIMIT, Lit, Priority, Propagator, Subscriptions,
    View,
};

use crate::Guarded;

/// A moment after all others.
const NEVER: i64 = 2 * LIMIT;

/// Something is taken from a stock, or given to it.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    /// When.
    pub time: View,
    /// How much is taken. It is negative for a giving.
    pub amount: View,
    /// Whether it happens. This implies the presence of an optional time.
    pub present: Lit,
}

/// What an event adds to the load, from a moment on.
#[derive(Clone, Copy, Debug)]
struct Share {
    from: i64,
    amount: i64,
}

/// The load at the moments `from <= t < to`.
#[derive(Clone, Copy, Debug)]
struct Level {
    from: i64,
    to: i64,
    load: i128,
}

/// The rule.
#[derive(Debug)]
pub struct Stock {
    /// The smallest constant amounts first.
    events: Vec<Event>,
    initial: i128,
    /// Whether other constraints already keep the stock, so that this one only adds filtering.
    is_implied: bool,
    /// By event.
    shares: Vec<Share>,
    /// The same, by their moments.
    steps: Vec<Share>,
    levels: Vec<Level>,
}

impl Stock {
    /// A stock that holds `initial` at the outset, which is not negative.
    pub fn new(mut events: Vec<Event>, initial: i64) -> Self {
        events.sort_by_key(|event| event.amount.offset.abs());
        Self {
            events,
            initial: initial.into(),
            is_implied: false,
            shares: Vec::new(),
            steps: Vec::new(),
            levels: Vec::new(),
        }
    }

    /// The same, for a stock that other constraints already keep.
    pub fn implied(events: Vec<Event>, initial: i64) -> Self {
        Self { is_implied: true, ..Self::new(events, initial) }
    }

    fn find_levels(&mut self, bounds: &impl Bounds) {
        self.shares.clear();
        for &Event { time, amount, present } in &self.events {
            let amount = bounds.lb(amount);
            let from = match amount {
                1.. if bounds.is_true(present) => bounds.ub(time),
                ..=-1 if !bounds.is_false(present) => bounds.lb(time),
                _ => NEVER,
            };
            self.shares.push(Share { from, amount });
        }
        self.steps.clone_from(&self.shares);
        self.steps.push(Share { from: NEVER, amount: 0 });
        self.steps.sort_unstable_by_key(|step| step.from);
        self.levels.clear();
        let (mut from, mut load) = (-NEVER, 0);
        for step in &self.steps {
            if from < step.from {
                self.levels.push(Level { from, to: step.from, load });
            }
            (from, load) = (step.from, load + i128::from(step.amount));
        }
    }

    /// The levels that have a moment in `from..to`.
    fn levels(&self, from: i64, to: i64) -> &[Level] {
        let later = &self.levels[self.levels.partition_point(|level| level.to <= from)..];
        &later[..later.partition_point(|level| level.from < to && from < to)]
    }

    /// Premises for the load at a moment, less `spare`. They leave one event aside.
    fn cite(&self, why: &mut Explanation, moment: i64, mut spare: i128, aside: Option<usize>) {
        for (number, (event, share)) in self.events.iter().zip(&self.shares).enumerate() {
            let counted = if share.from <= moment { share.amount } else { 0 };
            let at_stake = i128::from(counted - why.root_lb(event.amount).min(0));
            if Some(number) == aside || at_stake == 0 {
                continue;
            }
            let (least, later) = (event.amount.at_least(counted), event.time.at_least(moment + 1));
            let premises = if counted > 0 {
                [least, event.time.at_most(moment), why.domains().meaning(event.present)]
            } else {
                let absent = why.domains().meaning(!event.present);
                let reason = [later, least].into_iter().find(|&reason| why.holds(reason));
                [reason.unwrap_or(absent), !Bound::FALSE, !Bound::FALSE]
            };
            if at_stake > spare {
                premises.into_iter().for_each(|premise| why.add(premise));
            } else if premises.iter().any(|&premise| why.age(premise) > 0) {
                spare -= at_stake;
            }
        }
    }

    fn delay_taking(&self, context: &mut Context, number: usize) -> Result<(), Conflict> {
        let (Event { time, amount, present }, share) = (self.events[number], self.shares[number]);
        let (room, open) =
            (self.initial - i128::from(share.amount), self.levels(context.lb(time), share.from));
        context.spend(open.len() / 4);
        let Some(level) = open.iter().rfind(|level| level.load > room) else { return Ok(()) };
        let moment = (level.to - 1).min(context.ub(time).max(level.from));
        Guarded { view: time, guard: present }.raise_because(context, moment + 1, |why| {
            why.add(amount.at_least(share.amount));
            self.cite(why, moment, level.load - room - 1, Some(number));
        })
    }

    fn hasten_giving(&self, context: &mut Context, number: usize) -> Result<(), Conflict> {
        let (Event { time, present, .. }, share) = (self.events[number], self.shares[number]);
        let until = if context.is_true(present) { context.ub(time) } else { NEVER };
        let (room, open) =
            (self.initial + i128::from(share.amount), self.levels(share.from, until));
        context.spend(open.len() / 4);
        let Some(level) = open.iter().find(|level| level.load > room) else { return Ok(()) };
        let moment = level.from.max(share.from);
        let cite =
            |why: &mut Explanation| self.cite(why, moment, level.load - room - 1, Some(number));
        context.infer_because(context.meaning(present), cite)?;
        context.infer_because(time.at_most(moment), cite)
    }

    /// Limits the amount of a present event by what the others leave at some moment after it.
    fn limit_amount(&self, context: &mut Context, number: usize) -> Result<(), Conflict> {
        let (Event { time, amount, present }, share) = (self.events[number], self.shares[number]);
        let (from, own) = if share.from < NEVER { (share.from, share.amount) } else { (-NEVER, 0) };
        let later = self.levels(context.ub(time).max(from), NEVER);
        context.spend(later.len() / 4);
        let Some(peak) = later.iter().max_by_key(|level| level.load) else { return Ok(()) };
        let (moment, left) =
            (peak.from.max(context.ub(time)).max(from), self.initial - peak.load + i128::from(own));
        if left >= context.ub(amount).into() {
            return Ok(());
        }
        context.infer_because(amount.at_most(left as i64), |why| {
            why.add_literal(present);
            why.add(time.at_most(moment));
            self.cite(why, moment, 0, Some(number));
        })
    }
}

impl Propagator for Stock {
    fn name(&self) -> &'static str {
        "stock"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        for event in &self.events {
            subscriptions.bounds(event.time, None);
            subscriptions.lower(event.amount, None);
            subscriptions.literal(event.present, None);
            subscriptions.literal(!event.present, None);
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.find_levels(context);
        context.spend(3 * self.events.len());
        let peak = *self.levels.iter().max_by_key(|level| level.load).expect("there is one");
        if peak.load > self.initial {
            return context
                .fail(|why| self.cite(why, peak.from, peak.load - self.initial - 1, None));
        }
        for (number, (event, share)) in self.events.iter().zip(&self.shares).enumerate() {
            if context.is_false(event.present) {
                continue;
            }
            let is_tight = peak.load + i128::from(share.amount.abs()) > self.initial;
            if is_tight && share.amount > 0 {
                self.delay_taking(context, number)?;
            } else if is_tight {
                self.hasten_giving(context, number)?;
            }
            if context.is_true(event.present) && context.ub(event.amount) > share.amount {
                self.limit_amount(context, number)?;
            }
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        if self.is_implied { Priority::Costly } else { Priority::Moderate }
    }
}
