//! Tasks, as the scheduling rules see them.

use lacuna_core::{Bounds, Conflict, Context, Explanation, Lit, Subscriptions, View};

use crate::Guarded;

/// A task. Other constraints keep `start + duration = end` whenever it is present.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Task {
    /// Its first moment.
    pub start: View,
    /// Its length.
    pub duration: View,
    /// The first moment after it.
    pub end: View,
    /// Whether it takes part. This implies the presence of an optional start and end.
    pub present: Lit,
}

impl Task {
    /// The same task with time running backwards.
    #[inline]
    pub fn mirrored(self) -> Self {
        Self { start: -self.end, end: -self.start, ..self }
    }

    /// Its start, which rules may move only if it is present.
    #[inline]
    pub(crate) fn guarded_start(self) -> Guarded {
        Guarded { view: self.start, guard: self.present }
    }

    /// Wakes when the task becomes present, longer or less free.
    pub(crate) fn subscribe(self, subscriptions: &mut Subscriptions, tag: Option<u32>) {
        subscriptions.bounds(self.start, tag);
        if self.end.var != self.start.var {
            subscriptions.bounds(self.end, tag);
        }
        subscriptions.lower(self.duration, tag);
        subscriptions.literal(self.present, tag);
    }

    /// The least time that it spends in `[from, to)`, if present. It may be negative.
    #[inline]
    pub(crate) fn least_overlap(self, bounds: &impl Bounds, from: i64, to: i64) -> i64 {
        let reach = (bounds.lb(self.end) - from).min(to - bounds.ub(self.start));
        reach.min(to - from).min(bounds.lb(self.duration))
    }

    /// Premises for: it is present, and spends at least `overlap` in `[from, to)`.
    #[inline]
    pub(crate) fn cite_overlap(self, why: &mut Explanation, from: i64, to: i64, overlap: i64) {
        why.add_literal(self.present);
        why.add(self.end.at_least(from + overlap));
        why.add(self.start.at_most(to - overlap));
        why.add(self.duration.at_least(overlap));
    }

    /// Whether it is present and surely runs throughout `[from, to)`.
    #[inline]
    pub(crate) fn covers(self, bounds: &impl Bounds, from: i64, to: i64) -> bool {
        bounds.holds(self.start.at_most(from))
            && bounds.holds(self.end.at_least(to))
            && bounds.is_true(self.present)
    }

    /// Premises for [`covers`](Self::covers).
    #[inline]
    pub(crate) fn cite_cover(self, why: &mut Explanation, from: i64, to: i64) {
        why.add_literal(self.present);
        why.add(self.start.at_most(from));
        why.add(self.end.at_least(to));
    }

    /// Whether it may run at some moment of `[from, to)`.
    #[inline]
    pub(crate) fn may_meet(self, bounds: &impl Bounds, from: i64, to: i64) -> bool {
        bounds.lb(self.start) < to && bounds.ub(self.end) > from && !bounds.is_false(self.present)
    }

    /// A premise for the negation of [`may_meet`](Self::may_meet).
    pub(crate) fn cite_miss(self, why: &mut Explanation, from: i64, to: i64) {
        let absent = why.domains().meaning(!self.present);
        let reasons = [self.start.at_least(to), self.end.at_most(from), absent];
        let oldest = reasons
            .into_iter()
            .filter(|&bound| why.holds(bound))
            .min_by_key(|&bound| why.age(bound));
        why.add(oldest.expect("the task misses the stretch"));
    }

    /// Infers that the task runs at no moment of `[from, to)`. It must have a positive duration.
    pub(crate) fn keep_out(
        self,
        context: &mut Context,
        from: i64,
        to: i64,
        explain: impl Fn(&mut Explanation),
    ) -> Result<(), Conflict> {
        for (task, from, to) in [(self, from, to), (self.mirrored(), -to, -from)] {
            if context.lb(task.end) > from {
                task.guarded_start().raise_because(context, to, |why| {
                    why.add(task.end.at_least(from + 1));
                    explain(why);
                })?;
            }
        }
        Ok(())
    }

    /// Infers that the task is present and runs throughout `[from, to)`.
    pub(crate) fn force_over(
        self,
        context: &mut Context,
        from: i64,
        to: i64,
        explain: impl Fn(&mut Explanation),
    ) -> Result<(), Conflict> {
        let conclusions =
            [context.meaning(self.present), self.start.at_most(from), self.end.at_least(to)];
        conclusions.into_iter().try_for_each(|bound| context.infer_because(bound, &explain))
    }
}

/// The moments `from <= t < to`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub(crate) from: i64,
    pub(crate) to: i64,
}

/// Finds the moments at which some task's bounds have an edge, ascending.
pub(crate) fn find_edges(
    tasks: impl Iterator<Item = Task>,
    bounds: &impl Bounds,
    edges: &mut Vec<i64>,
) {
    edges.clear();
    for task in tasks.filter(|task| !bounds.is_false(task.present)) {
        edges.extend(
            [task.start, task.end].into_iter().flat_map(|view| [bounds.lb(view), bounds.ub(view)]),
        );
    }
    edges.sort_unstable();
    edges.dedup();
}

/// The stretches of time between those edges.
pub(crate) fn stretches(edges: &[i64]) -> impl Iterator<Item = Stretch> {
    edges.windows(2).map(|pair| Stretch { from: pair[0], to: pair[1] })
}
