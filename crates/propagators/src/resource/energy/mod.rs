//! Rules that compare the energy (duration times demand) in a window of time with what it holds.
//!
//! They share their explanations. Each task is cited for its least overlap with the window. Energy
//! to spare first drops tasks, and then widens the window, which weakens every premise.

mod edge_finding;
mod overload;
mod timetable_edge_finding;
mod unary_edge_finding;

use std::cell::Ref;

pub use edge_finding::EdgeFinding;
use lacuna_core::{Bound, Bounds, Conflict, Context, Explanation};
pub use overload::Overload;
pub use timetable_edge_finding::TimetableEdgeFinding;
pub use unary_edge_finding::UnaryEdgeFinding;

use super::Resource;
use super::snapshot::{Key, Snapshot};

/// The moments `from <= t < to`.
#[derive(Clone, Copy, Debug, Default)]
struct Window {
    from: i64,
    to: i64,
}

impl Window {
    fn length(self) -> i64 {
        self.to - self.from
    }
}

impl Resource {
    /// The snapshot for a rule on energy, unless such a rule's sums might not fit an `i64`.
    fn energies(&self, context: &mut Context) -> Option<Ref<'_, Snapshot>> {
        Some(self.snapshot(context, &[Key::Lct])).filter(|snapshot| snapshot.is_modest)
    }

    /// Premises for: the tasks other than `except` leave at most `room` energy free in the window.
    /// Returns the window, perhaps widened to the left.
    fn cite_energy(
        &self,
        why: &mut Explanation,
        except: usize,
        window: Window,
        room: i64,
    ) -> Window {
        let capacity = why.add_ub(self.capacity);
        self.cite_load(why, except, window, capacity, room)
    }

    /// The same, for a capacity that the caller accounts for.
    fn cite_load(
        &self,
        why: &mut Explanation,
        except: usize,
        window: Window,
        capacity: i64,
        room: i64,
    ) -> Window {
        let Window { from, to } = window;
        let share = |why: &Explanation, index: usize| {
            let task = self.tasks[index];
            let counts = index != except
                && task.least_overlap(why.domains(), from, to) > 0
                && why.is_true(task.present);
            let overlap = if counts { task.least_overlap(why, from, to).max(0) } else { 0 };
            (overlap, overlap * why.lb(self.demands[index]))
        };
        let all = 0..self.tasks.len();
        let total: i64 = all.clone().map(|index| share(why, index).1).sum();
        let spare = total + room - capacity * window.length();
        debug_assert!(spare >= 0, "{window:?} is not that full");

        let drops = |spare: &mut i64, energy: i64| {
            let fits = energy <= *spare;
            *spare -= if fits { energy } else { 0 };
            fits
        };
        let mut left = spare;
        all.clone().for_each(|index| _ = drops(&mut left, share(why, index).1));
        let widened = from - left / capacity.max(1);
        let mut left = spare;
        for index in all {
            let (overlap, energy) = share(why, index);
            if !drops(&mut left, energy) {
                self.tasks[index].cite_overlap(why, widened, to, overlap);
                why.add_lb(self.demands[index]);
            }
        }
        Window { from: widened, to }
    }

    /// Fails, because the window is overloaded.
    fn overload(&self, context: &mut Context, window: Window) -> Result<(), Conflict> {
        context.fail(|why| _ = self.cite_energy(why, usize::MAX, window, -1))
    }

    /// Premises for: the task cannot spend `overlap` in the window, so starts after `to - overlap`.
    fn cite_exit(&self, why: &mut Explanation, index: usize, window: Window, overlap: i64) {
        let demand = why.add_lb(self.demands[index]);
        let widened = self.cite_energy(why, index, window, demand * overlap - 1);
        why.add(self.tasks[index].end.at_least(widened.from + overlap));
        why.add(self.tasks[index].duration.at_least(overlap));
    }

    /// Moves a task's start to `start`. The task cannot lie inside `detection`, and so ends no
    /// sooner than `update`, which has too little room for it if it starts any earlier.
    fn push(
        &self,
        context: &mut Context,
        index: usize,
        start: i64,
        detection: Window,
        update: Window,
    ) -> Result<(), Conflict> {
        let note = [index as i64, detection.from, detection.to, update.from, update.to];
        self.tasks[index].guarded_start().raise(context, start, note)
    }

    /// Moves a task's start to `start`, since the window has too little room for it before that.
    fn push_out(
        &self,
        context: &mut Context,
        index: usize,
        start: i64,
        window: Window,
    ) -> Result<(), Conflict> {
        self.push(context, index, start, window, Window::default())
    }

    /// Explains a [`push`](Self::push) or a [`push_out`](Self::push_out).
    fn explain_push(&self, hint: u32, needed: Bound, why: &mut Explanation) {
        let [index, a, b, c, d] = why.recall(hint);
        let (detection, update) = (Window { from: a, to: b }, Window { from: c, to: d });
        let (index, task) = (index as usize, self.tasks[index as usize]);
        let start = task.guarded_start().to_show(needed, why);
        let longest = why.lb(task.duration).min(why.lb(task.end) - detection.from);
        if update.length() == 0 {
            let overlap = (detection.to - start + 1).min(longest).min(detection.length());
            return self.cite_exit(why, index, detection, overlap);
        }
        if why.lb(task.end) >= update.to {
            why.add(task.end.at_least(update.to));
        } else {
            self.cite_exit(why, index, detection, longest);
        }
        let overlap = (update.to - start + 1).clamp(1, update.length());
        let demand = why.add_lb(self.demands[index]);
        self.cite_energy(why, index, update, demand * overlap - 1);
    }
}

/// Implements the trait for a rule with a field `resource` and a method `run`.
macro_rules! energy_rule {
    ($rule:ident, $name:literal) => {
        impl lacuna_core::Propagator for $rule {
            fn name(&self) -> &'static str {
                $name
            }

            fn subscribe(&self, subscriptions: &mut lacuna_core::Subscriptions) {
                self.resource.subscribe(subscriptions);
            }

            fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
                self.run(context)
            }

            fn explain(
                &mut self,
                hint: u32,
                needed: lacuna_core::Bound,
                why: &mut lacuna_core::Explanation,
            ) {
                self.resource.explain_push(hint, needed, why);
            }

            fn priority(&self) -> lacuna_core::Priority {
                lacuna_core::Priority::Costly
            }
        }
    };
}
use energy_rule;
