//! A guarded upper limit on a weighted sum: no term may rise by more than the slack.
//!
//! Explanation: the guard and the other terms' lower bounds. What the inference has to spare first
//! drops premises, then weakens one. A long sum keeps its slack up to date, looks only at the
//! terms that are wide enough to exceed it, and explains from the terms that have risen.

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Journal, Lit, Propagator, SignedVar,
    Subscriptions,
};
use lacuna_params as params;

/// In the place of a term's index, for a guard made false.
const GUARD: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Summand {
    /// Positive: the sign is in the variable.
    factor: i64,
    var: SignedVar,
    /// Its lower bound, as [`AtMost::slack`] counts it.
    counted: i64,
    /// Its lower bound before the first change in the journal.
    base: i64,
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
    /// The index of each term that has risen, and what it was counted as before.
    journal: Journal<(u32, i64)>,
    /// The indices and lower bounds of the terms that an explanation may cite.
    risen: Vec<(u32, i64)>,
}

#[inline]
fn times(factor: i64, value: i64) -> i128 {
    i128::from(factor) * i128::from(value)
}

impl AtMost {
    /// The factors must be positive and add up to at most 2^62. The guard implies the presence of
    /// each optional variable.
    pub fn new(guard: Lit, terms: &[(i64, SignedVar)], rhs: i128, root: &impl Bounds) -> Self {
        let summand = |&(factor, var): &(i64, SignedVar)| {
            let width = times(factor, -root.lower(-var) - root.lower(var));
            Summand { factor, var, counted: 0, base: 0, width }
        };
        let mut summands: Vec<_> = terms.iter().map(summand).collect();
        summands.sort_by_key(|summand| std::cmp::Reverse(summand.width));
        Self {
            guard,
            summands,
            rhs,
            slack: rhs,
            is_new: true,
            journal: Journal::default(),
            risen: Vec::new(),
        }
    }

    #[inline]
    fn count(&mut self, index: u32, value: i64) -> i64 {
        let summand = &mut self.summands[index as usize];
        self.slack -= times(summand.factor, value - summand.counted);
        std::mem::replace(&mut summand.counted, value)
    }

    fn is_long(&self) -> bool {
        self.summands.len() >= params::SUM_INCREMENTAL.get()
    }

    fn count_all(&mut self, lower: impl Fn(SignedVar) -> i64) {
        self.slack = self.rhs;
        for summand in &mut self.summands {
            (summand.counted, summand.base) = (lower(summand.var), lower(summand.var));
            self.slack -= times(summand.factor, summand.counted);
        }
    }

    #[inline]
    fn update(&mut self, context: &mut Context, index: u32) {
        let value = context.lower(self.summands[index as usize].var);
        let old = self.count(index, value);
        if context.level() == 0 {
            self.summands[index as usize].base = value;
        } else if old != value {
            self.journal.record(context, (index, old));
        }
    }

    fn update_slack(&mut self, context: &mut Context) {
        if !self.is_long() {
            self.count_all(|var| context.lower(var));
            return context.spend(self.summands.len() / 2);
        }
        if std::mem::take(&mut self.is_new) {
            self.count_all(|var| context.root_lb(var.into()));
            return (0..self.summands.len() as u32).for_each(|index| self.update(context, index));
        }
        while let Some((index, value)) = self.journal.stale(context) {
            self.count(index, value);
        }
        context.changes().iter().for_each(|&index| self.update(context, index));
        context.spend(context.changes().len());
    }

    /// The hint for an inference about a term, or about the guard.
    #[inline]
    fn hint(&self, context: &mut Context, index: u32) -> u32 {
        let (high, low) = ((self.slack >> 64) as i64, self.slack as i64);
        if self.is_long() {
            context.note([index.into(), self.journal.edits().len() as i64, high, low])
        } else {
            index
        }
    }

    /// Lists the terms that stood above the root, narrowest first. Returns the index that the hint
    /// is about, and the slack that there was.
    fn recall(&mut self, hint: u32, why: &Explanation) -> (u32, i128) {
        self.risen.clear();
        let lower = |index: u32| (index, why.lower(self.summands[index as usize].var));
        if !self.is_long() {
            self.risen.extend((0..self.summands.len() as u32).rev().map(lower));
            let load =
                |&(index, value): &(u32, i64)| times(self.summands[index as usize].factor, value);
            return (hint, self.rhs - self.risen.iter().map(load).sum::<i128>());
        }
        let [index, edits, high, low] = why.recall(hint);
        let edits = self.journal.edits()[..edits as usize].iter();
        let firsts = edits.filter(|&&(index, old)| old == self.summands[index as usize].base);
        self.risen.extend(firsts.map(|&(index, _)| lower(index)));
        self.risen.sort_unstable_by_key(|entry| std::cmp::Reverse(entry.0));
        (index as u32, i128::from(high) << 64 | i128::from(low as u64))
    }
}

impl Propagator for AtMost {
    fn name(&self) -> &'static str {
        "linear"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        subscriptions.literal(self.guard, None);
        for (index, summand) in self.summands.iter().enumerate() {
            let tag = self.is_long().then_some(index as u32);
            subscriptions.lower_while(self.guard, summand.var.into(), tag);
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        // A false guard outlasts the changes that are ignored here.
        if context.is_false(self.guard) {
            return Ok(());
        }
        self.update_slack(context);
        if self.slack < 0 {
            let hint = self.hint(context, GUARD);
            return context.infer_literal(!self.guard, hint);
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
                let hint = self.hint(context, index as u32);
                context.infer(var.at_most(counted + room as i64), hint)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, hint: u32, needed: Bound, why: &mut Explanation) {
        let (index, slack) = self.recall(hint, why);
        let mut spare = -slack - 1;
        if let Some(pruned) = self.summands.get(index as usize) {
            why.add_literal(self.guard);
            spare += times(pruned.factor, (!needed).value - why.lower(pruned.var));
        }
        let mut widest = None;
        for &(other, value) in self.risen.iter().filter(|entry| entry.0 != index) {
            let summand = &self.summands[other as usize];
            let root = if self.is_long() { summand.base } else { why.root_lb(summand.var.into()) };
            let rise = times(summand.factor, value - root);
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
