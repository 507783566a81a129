//! A guarded upper limit on a weighted sum: no term may rise by more than the slack.
//!
//! Explanation: the guard and the other terms' lower bounds. What the inference has to spare first
//! drops premises, then weakens one. A long sum keeps its slack up to date, and looks only at the
//! terms that are wide enough to exceed it.

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Journal, Lit, Propagator, SignedVar,
    Subscriptions,
};

/// A shorter sum is cheaper to add up afresh.
const LONG: usize = 12;
/// The hint for a guard made false. Any other is the index of a term.
const GUARD: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Summand {
    /// Positive: the sign is in the variable.
    factor: i64,
    var: SignedVar,
    /// Its lower bound, as [`AtMost::slack`] counts it.
    counted: i64,
    /// The most by which it could ever rise, times the factor.
    width: i128,
}

/// `guard -> sum of factor * var <= rhs`.
#[derive(Debug)]
pub struct AtMost {
    guard: Lit,
    /// Widest first.
    summands: Vec<Summand>,
    rhs: i128,
    slack: i128,
    is_new: bool,
    journal: Journal<(u32, i64)>,
}

#[inline]
fn times(factor: i64, value: i64) -> i128 {
    i128::from(factor) * i128::from(value)
}

impl AtMost {
    /// The factors must be positive and add up to at most 2^62. No variable may be optional.
    pub fn new(guard: Lit, terms: &[(i64, SignedVar)], rhs: i128, root: &impl Bounds) -> Self {
        let summand = |&(factor, var): &(i64, SignedVar)| {
            let width = times(factor, -root.lower(-var) - root.lower(var));
            Summand { factor, var, counted: 0, width }
        };
        let mut summands: Vec<_> = terms.iter().map(summand).collect();
        summands.sort_by_key(|summand| std::cmp::Reverse(summand.width));
        Self { guard, summands, rhs, slack: rhs, is_new: true, journal: Journal::default() }
    }

    #[inline]
    fn count(&mut self, index: u32, value: i64) -> i64 {
        let summand = &mut self.summands[index as usize];
        self.slack -= times(summand.factor, value - summand.counted);
        std::mem::replace(&mut summand.counted, value)
    }

    fn update_slack(&mut self, context: &mut Context) {
        if self.summands.len() < LONG || std::mem::take(&mut self.is_new) {
            self.slack = self.rhs;
            for summand in &mut self.summands {
                summand.counted = context.lower(summand.var);
                self.slack -= times(summand.factor, summand.counted);
            }
            return context.spend(self.summands.len() / 2);
        }
        while let Some((index, value)) = self.journal.stale(context) {
            self.count(index, value);
        }
        for &index in context.changes() {
            let old = self.count(index, context.lower(self.summands[index as usize].var));
            self.journal.record(context, (index, old));
        }
        context.spend(context.changes().len());
    }
}

impl Propagator for AtMost {
    fn name(&self) -> &'static str {
        "linear"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        subscriptions.literal(self.guard, None);
        for (index, summand) in self.summands.iter().enumerate() {
            let tag = (self.summands.len() >= LONG).then_some(index as u32);
            subscriptions.lower(summand.var.into(), tag);
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        // A false guard outlasts the changes that are ignored here.
        if context.is_false(self.guard) {
            return Ok(());
        }
        self.update_slack(context);
        if self.slack < 0 {
            return context.infer_literal(!self.guard, GUARD);
        }
        if !context.is_true(self.guard) {
            return Ok(());
        }
        let wide = self.summands.partition_point(|summand| summand.width > self.slack);
        context.spend(wide / 2);
        for (index, &Summand { factor, var, counted, .. }) in
            self.summands[..wide].iter().enumerate()
        {
            if times(factor, -context.lower(-var) - counted) > self.slack {
                let room = if factor == 1 { self.slack } else { self.slack / i128::from(factor) };
                context.infer(var.at_most(counted + room as i64), index as u32)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, hint: u32, needed: Bound, why: &mut Explanation) {
        let mut spare = -self.rhs - 1;
        if let Some(pruned) = self.summands.get(hint as usize) {
            why.add_literal(self.guard);
            spare += times(pruned.factor, (!needed).value);
        }
        let others = self.summands.iter().enumerate().filter(|&(index, _)| index != hint as usize);
        let others = others.map(|(_, summand)| summand);
        spare += others.clone().map(|s| times(s.factor, why.lower(s.var))).sum::<i128>();

        let mut widest = None;
        for summand in others.rev() {
            let value = why.lower(summand.var);
            let rise = times(summand.factor, value - why.root_lb(summand.var.into()));
            if rise <= spare {
                spare -= rise;
            } else if let Some((_, bound)) =
                widest.replace((summand.factor, summand.var.at_least(value)))
            {
                why.add(bound);
            }
        }
        if let Some((factor, bound)) = widest {
            let give = if spare < factor.into() { 0 } else { (spare / i128::from(factor)) as i64 };
            why.add(bound.var.at_least(bound.value - give));
        }
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}
