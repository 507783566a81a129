//! Resources, spans and rectangles, stated with atoms on the order of starts and ends.

use lacuna_core::{Lit, TRUE, View};
use lacuna_model::{
    Cumulative, Cumulatives, Diffn, Disjunctive, Rectangle, Reservoir, Span, Task, Term,
};

use super::Restating;
use super::atoms::{Atoms, Expr};

/// A task in the engine.
pub(super) struct Interval {
    pub(super) start: Expr,
    pub(super) end: Expr,
    pub(super) present: Lit,
}

impl Atoms<'_> {
    pub(super) fn interval(&mut self, start: Term, duration: Term) -> Interval {
        let start = Expr::from(self.view(start));
        Interval { end: start.clone() + self.view(duration), start, present: TRUE }
    }

    fn task(&mut self, task: &Task) -> Interval {
        Interval { present: self.lit(task.present), ..self.interval(task.start, task.duration) }
    }

    /// The literal for: the task runs at this moment.
    pub(super) fn runs(&mut self, task: &Interval, moment: &Expr) -> Lit {
        let conditions =
            [task.present, self.at_most(&task.start, moment), self.less(moment, &task.end)];
        self.all(&conditions)
    }

    /// The literals for the two orders of two tasks.
    fn orders(&mut self, a: &Interval, b: &Interval) -> [Lit; 2] {
        [self.at_most(&a.end, &b.start), self.at_most(&b.end, &a.start)]
    }

    fn is_zero(&mut self, term: Term) -> Lit {
        let view = self.view(term);
        self.equal(view, View::constant(0))
    }

    /// If any of the literals holds, the amounts of those that do add up to at most the limit.
    pub(super) fn limit_load(&mut self, counts: &[Lit], amounts: &[Term], limit: Term) {
        let mut load = Expr::default();
        for (&lit, &amount) in counts.iter().zip(amounts) {
            let amount = self.view(amount);
            load = load + self.share(lit, amount);
        }
        let (is_busy, limit) = (self.any(counts), self.view(limit));
        self.require(is_busy, load, limit);
    }
}

impl Restating<'_> {
    fn is_due_for_task(&mut self, part: usize, task: &Task, others: &[Term]) -> bool {
        self.is_due_for(part, &[&[task.start, task.duration], others].concat())
    }

    pub(super) fn disjunctive(&mut self, Disjunctive { tasks, is_strict, .. }: &Disjunctive) {
        for (part, task) in tasks.iter().enumerate() {
            if !self.is_due_for_task(part, task, &[]) {
                continue;
            }
            for other in (0..tasks.len()).filter(|&other| other != part) {
                let pair = [task, &tasks[other]];
                let [a, b] = pair.map(|task| self.atoms.task(task));
                let mut clause = [[!a.present, !b.present], self.atoms.orders(&a, &b)].concat();
                if !is_strict {
                    clause.extend(pair.map(|task| self.atoms.is_zero(task.duration)));
                }
                self.atoms.clause(&clause);
            }
        }
    }

    pub(super) fn diffn(&mut self, Diffn { rectangles, is_strict }: &Diffn) {
        for (part, rectangle) in rectangles.iter().enumerate() {
            if !self.is_due_for(part, &[rectangle.origin, rectangle.size].concat()) {
                continue;
            }
            for other in (0..rectangles.len()).filter(|&other| other != part) {
                let (pair, mut clause) = ([rectangle, &rectangles[other]], Vec::new());
                for axis in 0..2 {
                    let side = |rectangle: &Rectangle| {
                        self.atoms.interval(rectangle.origin[axis], rectangle.size[axis])
                    };
                    let [a, b] = pair.map(side);
                    clause.extend(self.atoms.orders(&a, &b));
                    if !is_strict {
                        clause
                            .extend(pair.map(|rectangle| self.atoms.is_zero(rectangle.size[axis])));
                    }
                }
                self.atoms.clause(&clause);
            }
        }
    }

    /// The load peaks where a task starts.
    pub(super) fn cumulative(&mut self, Cumulative { tasks, demands, capacity }: &Cumulative) {
        for (part, task) in tasks.iter().enumerate() {
            if self.is_due_for_task(part, task, &[demands[part], *capacity]) {
                let moment = self.atoms.task(task).start;
                let running = self.running(tasks, &moment);
                self.atoms.limit_load(&running, demands, *capacity);
            }
        }
    }

    /// With negative demands, it can also peak where one ends.
    pub(super) fn cumulatives(&mut self, cumulatives: &Cumulatives) {
        let Cumulatives { tasks, demands, machines, bounds, first_machine } = cumulatives;
        for (part, task) in tasks.iter().enumerate() {
            if !self.is_due_for_task(part, task, &[&[demands[part]], &bounds[..]].concat()) {
                continue;
            }
            let Interval { start, end, .. } = self.atoms.task(task);
            for moment in [start, end] {
                let running = self.running(tasks, &moment);
                for (number, &bound) in (*first_machine..).zip(bounds) {
                    let mut counts = Vec::new();
                    for (&runs, &machine) in running.iter().zip(machines) {
                        let machine = self.atoms.view(machine);
                        let is_here = self.atoms.engine.equality(machine, number);
                        counts.push(self.atoms.all(&[runs, is_here]));
                    }
                    self.atoms.limit_load(&counts, demands, bound);
                }
            }
        }
    }

    /// The level changes only at an event.
    pub(super) fn reservoir(
        &mut self,
        Reservoir { events, changes, initial, least, most }: &Reservoir,
    ) {
        for (part, event) in events.iter().enumerate() {
            if !self.is_due_for_task(part, event, &[changes[part]]) {
                continue;
            }
            let (atoms, mut level) = (&mut self.atoms, Expr::from(*initial));
            let event = atoms.task(event);
            for (other, &change) in events.iter().zip(changes) {
                let (other, change) = (atoms.task(other), atoms.view(change));
                let conditions = [other.present, atoms.at_most(&other.start, &event.start)];
                let counts = atoms.all(&conditions);
                level = level + atoms.share(counts, change);
            }
            atoms.require(event.present, *least, &level);
            atoms.require(event.present, &level, *most);
        }
    }

    /// By task: the literal that says it runs at a moment.
    fn running(&mut self, tasks: &[Task], moment: &Expr) -> Vec<Lit> {
        let runs = |task: &Task| {
            let task = self.atoms.task(task);
            self.atoms.runs(&task, moment)
        };
        tasks.iter().map(runs).collect()
    }

    pub(super) fn span(&mut self, span: &Span) {
        let atoms = &mut self.atoms;
        let parent = atoms.task(&span.parent);
        let (mut firsts, mut lasts) = (vec![!parent.present], vec![!parent.present]);
        for child in &span.children {
            let child = atoms.task(child);
            for is_inside in
                [atoms.at_most(&parent.start, &child.start), atoms.at_most(&child.end, &parent.end)]
            {
                atoms.clause(&[!child.present, is_inside]);
            }
            let (is_first, is_last) = (
                atoms.at_most(&child.start, &parent.start),
                atoms.at_most(&parent.end, &child.end),
            );
            firsts.push(atoms.all(&[child.present, is_first]));
            lasts.push(atoms.all(&[child.present, is_last]));
        }
        atoms.clause(&firsts);
        atoms.clause(&lasts);
    }
}
