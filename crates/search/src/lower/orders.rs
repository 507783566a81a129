//! Inequalities, and the literals that put two tasks in order. The search adds to both as it goes.

use lacuna_core::{Bounds, Engine, LIMIT, Lit, PropagatorId, SignedVar, TRUE, View};
use lacuna_model::Map;
use lacuna_propagators::arithmetic::AtMost;
use lacuna_propagators::{Differences, Inequality, Task};

/// `sum of factor * var <= rhs`, with positive factors and distinct variables.
#[derive(Clone, Debug)]
pub(crate) struct Sum {
    pub(super) terms: Vec<(i64, SignedVar)>,
    pub(super) rhs: i128,
}

impl Sum {
    pub(crate) fn new(summands: impl IntoIterator<Item = (i64, View)>, mut rhs: i128) -> Self {
        let mut terms = Vec::new();
        for (factor, view) in summands {
            rhs -= i128::from(factor) * i128::from(view.offset);
            let sign = if view.var.is_negated() { -1 } else { 1 };
            terms.extend(
                (!view.is_constant()).then(|| {
                    (sign * factor * view.scale, SignedVar::positive(view.var.variable()))
                }),
            );
        }
        terms.sort_unstable_by_key(|term| term.1);
        let merged = terms
            .chunk_by(|a, b| a.1 == b.1)
            .map(|same| (same.iter().map(|term| term.0).sum(), same[0].1));
        let signed = merged.map(|(factor, var): (i64, SignedVar)| {
            (factor.abs(), if factor < 0 { -var } else { var })
        });
        Self { terms: signed.filter(|term| term.0 != 0).collect(), rhs }
    }

    /// The inequality the other way round.
    pub(super) fn flipped(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|&(factor, var)| (factor, -var)).collect(),
            rhs: -self.rhs,
        }
    }
}

/// The engine's one propagator for differences.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedences(PropagatorId);

impl Precedences {
    pub(super) fn new(engine: &mut Engine) -> Self {
        Self(engine.add_propagator(Differences::default()))
    }

    /// Posts `guard -> sum` as a clause, a difference or a sum, whichever is the first that can.
    pub(crate) fn at_most(self, engine: &mut Engine, guard: Lit, Sum { terms, rhs }: Sum) {
        let most: i128 = terms
            .iter()
            .map(|&(factor, var)| i128::from(factor) * i128::from(engine.ub(var.into())))
            .sum();
        if engine.is_false(guard) || most <= rhs {
            return;
        }
        let is_difference = terms.iter().all(|term| term.0 == 1) && rhs.abs() <= (2 * LIMIT).into();
        let terms = match terms[..] {
            [] => return engine.add_clause(&[!guard]),
            [(factor, var)] => {
                let limit = rhs.div_euclid(factor.into()).max((-3 * LIMIT).into());
                let bound = engine.literal(var.at_most(limit as i64));
                return engine.add_clause(&[!guard, bound]);
            }
            [(_, a), (_, b)] if is_difference => [a, b, SignedVar::ZERO],
            [(_, a), (_, b), (_, c)] if is_difference => [a, b, c],
            _ => {
                engine.add_propagator(AtMost::new(guard, &terms, rhs, &*engine));
                return;
            }
        };
        self.add(engine, Inequality { guard, terms, rhs: rhs as i64 });
    }

    fn add(self, engine: &mut Engine, inequality: Inequality) {
        engine.extend_propagator(self.0, |differences: &mut Differences, domains, wake| {
            differences.add(inequality, domains, wake);
        });
    }

    fn mark(self, engine: &mut Engine) -> usize {
        let mut mark = 0;
        engine.extend_propagator(self.0, |differences: &mut Differences, _, _| {
            mark = differences.mark();
        });
        mark
    }

    /// Adds precedences, each from an end to a start, that hold while `round` has its least value.
    /// The literal for that can be reclaimed, as a new Boolean could not. Root only.
    pub(crate) fn add_temporary(
        self,
        engine: &mut Engine,
        round: View,
        pairs: &[(View, View)],
    ) -> Temporary {
        let (guard, first) = (engine.literal(round.at_most(engine.lb(round))), self.mark(engine));
        for &(end, start) in pairs {
            if end.var.variable() != start.var.variable()
                && !end.is_constant()
                && !start.is_constant()
            {
                let terms = [end.var, -start.var, SignedVar::ZERO];
                for presence in [end, start].map(|view| engine.presence(view.var)) {
                    engine.add_clause(&[!guard, presence]);
                }
                self.add(engine, Inequality { guard, terms, rhs: start.offset - end.offset });
            }
        }
        Temporary { guard, marks: [first, self.mark(engine)] }
    }

    /// Takes out the latest temporary precedences, by making their literal false. Root only.
    pub(crate) fn remove(self, engine: &mut Engine, Temporary { guard, marks }: Temporary) {
        engine.add_clause(&[!guard]);
        // Lasting ones may have been added after them. They then stay, switched off.
        if self.mark(engine) == marks[1] {
            engine.extend_propagator(self.0, |differences: &mut Differences, _, _| {
                differences.truncate(marks[0]);
            });
            engine.release(guard);
        }
    }
}

/// Precedences that hold for one search only.
pub(crate) struct Temporary {
    pub(crate) guard: Lit,
    /// Where they begin and end among all precedences.
    marks: [usize; 2],
}

/// Where a task lies in time: its start and its end.
type Interval = (View, View);

/// Two intervals that must not overlap if both literals hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Clash {
    intervals: [u32; 2],
    when: [Lit; 2],
    /// For each literal, the alternative of which it picks one mode, if it does.
    families: [Option<u32>; 2],
}

/// The order literals.
#[derive(Debug, Default)]
pub(crate) struct Orders {
    numbers: Map<Interval, u32>,
    intervals: Vec<Interval>,
    waiting: Vec<Clash>,
    /// The unary resources that are too large to have a literal for each pair from the start.
    large: Vec<Vec<Task>>,
    /// The pairs of tasks on those that have been given one.
    made: Map<(Task, Task), ()>,
    /// Each literal made, which says that the end is no later than the start.
    pub(crate) literals: Vec<(Lit, View, View)>,
}

impl Orders {
    /// The most pairs that get their literals from the start.
    const MAX_EAGER: usize = 120_000;
    /// The most tasks that a resource may have for that.
    const MAX_EAGER_TASKS: usize = 128;
    /// The most pairs that get theirs on demand, for each task.
    const MAX_ON_DEMAND: usize = 8;

    /// Keeps the tasks apart through order literals, and says so, unless there are too many.
    /// Each task comes with the number of the alternative of which it is a mode, if it is one.
    pub(super) fn separate(&mut self, tasks: &[(Task, Option<u32>)]) -> bool {
        let count = tasks.len();
        if count > 2
            && (count > Self::MAX_EAGER_TASKS
                || self.waiting.len() + count * count / 2 > Self::MAX_EAGER)
        {
            self.large.push(tasks.iter().map(|entry| entry.0).collect());
            return false;
        }
        for (done, &a) in tasks.iter().enumerate() {
            tasks[..done].iter().for_each(|&b| self.request([a, b]));
        }
        true
    }

    fn request(&mut self, tasks: [(Task, Option<u32>); 2]) {
        let mut sides = tasks.map(|(task, family)| {
            let number = *self.numbers.entry((task.start, task.end)).or_insert_with(|| {
                self.intervals.push((task.start, task.end));
                self.intervals.len() as u32 - 1
            });
            (number, task.present, family)
        });
        sides.sort_unstable();
        let (intervals, when) = (sides.map(|side| side.0), sides.map(|side| side.1));
        self.waiting.push(Clash { intervals, when, families: sides.map(|side| side.2) });
    }

    /// Makes the literals that have been asked for.
    pub(super) fn post_pairs(&mut self, engine: &mut Engine, precedences: &Precedences) {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.sort_unstable();
        for clashes in waiting.chunk_by(|a, b| a.intervals == b.intervals) {
            let [a, b] = clashes[0].intervals.map(|number| self.intervals[number as usize]);
            if engine.ub(a.1) <= engine.lb(b.0) || engine.ub(b.1) <= engine.lb(a.0) {
                continue;
            }
            let forth = engine.new_bool();
            let is_certain = clashes.iter().any(|clash| clash.when == [TRUE; 2]);
            let back = if is_certain { !forth } else { Self::conditional(engine, forth, clashes) };
            for (lit, end, start) in [(forth, a.1, b.0), (back, b.1, a.0)] {
                precedences.at_most(engine, lit, Sum::new([(1, end), (-1, start)], 0));
                self.literals.push((lit, end, start));
            }
        }
    }

    /// The literal for the other order. One of the two holds where the intervals clash, and
    /// neither does where they plainly do not.
    fn conditional(engine: &mut Engine, forth: Lit, clashes: &[Clash]) -> Lit {
        let back = engine.new_bool();
        engine.add_clause(&[!forth, !back]);
        clashes
            .iter()
            .for_each(|clash| engine.add_clause(&[!clash.when[0], !clash.when[1], forth, back]));
        for (lit, side) in [(forth, 0), (forth, 1), (back, 0), (back, 1)] {
            let any: Vec<_> = clashes.iter().map(|clash| clash.when[side]).chain([!lit]).collect();
            engine.add_clause(&any);
            let family = clashes[0].families[side];
            if clashes.len() > 1
                && clashes.iter().all(|clash| family.is_some() && clash.families[side] == family)
            {
                for own in clashes.iter().map(|clash| clash.when[side]) {
                    let partners = clashes
                        .iter()
                        .filter(|clash| clash.when[side] == own)
                        .map(|clash| clash.when[1 - side]);
                    engine.add_clause(&partners.chain([!lit, !own]).collect::<Vec<_>>());
                }
            }
        }
        back
    }

    pub(crate) fn has_large_resources(&self) -> bool {
        !self.large.is_empty()
    }

    /// On the large resources, makes a literal for each two tasks that follow each other in a
    /// schedule, which `start_of` gives. Root only.
    pub(crate) fn follow(
        &mut self,
        engine: &mut Engine,
        precedences: &Precedences,
        start_of: impl Fn(&Engine, &Task) -> Option<i64>,
    ) {
        let allowed = Self::MAX_ON_DEMAND * self.large.iter().map(Vec::len).sum::<usize>();
        for index in 0..self.large.len() {
            let mut tasks: Vec<_> = self.large[index]
                .iter()
                .filter_map(|task| Some((start_of(engine, task)?, *task)))
                .collect();
            tasks.sort_by_key(|entry| entry.0);
            for pair in tasks.windows(2) {
                let (a, b) = (pair[0].1, pair[1].1);
                if self.made.len() < allowed
                    && !self.made.contains_key(&(b, a))
                    && self.made.insert((a, b), ()).is_none()
                {
                    self.request([(a, None), (b, None)]);
                }
            }
        }
        self.post_pairs(engine, precedences);
    }
}
