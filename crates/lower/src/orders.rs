//! The literals that put two tasks in order. The search adds more as it goes.

use lacuna_core::{Bounds, Engine, Lit, TRUE, View};
use lacuna_model::Map;
use lacuna_params as params;
use lacuna_propagators::Task;

use crate::precedences::{Precedences, Sum};

/// A literal that says that one task ends before another starts.
#[derive(Clone, Copy, Debug)]
pub struct Order {
    /// The literal.
    pub lit: Lit,
    /// The end of the first task, and of any set-up after it.
    pub end: View,
    /// The start of the second.
    pub start: View,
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
    /// For each interval, the least time between it and the other, if it comes first.
    gaps: [i64; 2],
}

/// A new literal for: all of these hold.
fn conjunction(engine: &mut Engine, lits: [Lit; 3]) -> Lit {
    let all = engine.new_bool();
    lits.iter().for_each(|&lit| engine.add_clause(&[!all, lit]));
    engine.add_clause(&[all, !lits[0], !lits[1], !lits[2]]);
    all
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
    /// Each literal made. The two orders of a pair of tasks stand side by side.
    pub(crate) literals: Vec<Order>,
}

impl Orders {
    /// Keeps the tasks apart through order literals, and says so, unless there are too many.
    /// Each task comes with the number of the alternative of which it is a mode, if it is one. `gap` gives the least time from the end of the task in one place to a later start of that in another.
    pub(crate) fn separate(
        &mut self,
        tasks: &[(Task, Option<u32>)],
        gap: impl Fn(usize, usize) -> i64,
    ) -> bool {
        let count = tasks.len();
        if count > 2
            && (count > params::ORDER_TASKS.get()
                || self.waiting.len() + count * count / 2 > params::ORDER_PAIRS.get())
        {
            self.large.push(tasks.iter().map(|entry| entry.0).collect());
            return false;
        }
        for a in 0..count {
            (0..a).for_each(|b| self.request([(tasks[a], gap(a, b)), (tasks[b], gap(b, a))]));
        }
        true
    }

    /// Keeps two tasks apart through order literals.
    pub(crate) fn separate_pair(&mut self, tasks: [Task; 2]) {
        self.request(tasks.map(|task| ((task, None), 0)));
    }

    /// Each task comes with its alternative, and with the gap after it.
    fn request(&mut self, tasks: [((Task, Option<u32>), i64); 2]) {
        let mut sides = tasks.map(|((task, family), gap)| {
            let number = *self.numbers.entry((task.start, task.end)).or_insert_with(|| {
                self.intervals.push((task.start, task.end));
                self.intervals.len() as u32 - 1
            });
            (number, task.present, family, gap)
        });
        sides.sort_unstable();
        let (intervals, when) = (sides.map(|side| side.0), sides.map(|side| side.1));
        self.waiting.push(Clash {
            intervals,
            when,
            families: sides.map(|side| side.2),
            gaps: sides.map(|side| side.3),
        });
    }

    /// Makes the literals that have been asked for.
    pub(crate) fn post_pairs(&mut self, engine: &mut Engine, precedences: &Precedences) {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.sort_unstable();
        for clashes in waiting.chunk_by(|a, b| a.intervals == b.intervals) {
            let [a, b] = clashes[0].intervals.map(|number| self.intervals[number as usize]);
            let widest =
                |side: usize| clashes.iter().map(|clash| clash.gaps[side]).max().unwrap_or(0);
            if engine.ub(a.1) + widest(0) <= engine.lb(b.0)
                || engine.ub(b.1) + widest(1) <= engine.lb(a.0)
            {
                continue;
            }
            let forth = engine.new_bool();
            let is_certain = clashes.iter().any(|clash| clash.when == [TRUE; 2]);
            let back = if is_certain { !forth } else { Self::conditional(engine, forth, clashes) };
            for (side, (lit, end, start)) in
                [(forth, a.1, b.0), (back, b.1, a.0)].into_iter().enumerate()
            {
                let counted = clashes
                    .iter()
                    .filter(|clash| !is_certain || clash.when == [TRUE; 2])
                    .map(|clash| clash.gaps[side]);
                let sure = if is_certain { counted.max() } else { counted.min() }.unwrap_or(0);
                for clash in clashes.iter().filter(|clash| clash.gaps[side] > sure) {
                    let guard = conjunction(engine, [lit, clash.when[0], clash.when[1]]);
                    precedences.at_most(
                        engine,
                        guard,
                        Sum::new([(1, end + clash.gaps[side]), (-1, start)], 0),
                    );
                }
                let end = end + sure;
                precedences.at_most(engine, lit, Sum::new([(1, end), (-1, start)], 0));
                self.literals.push(Order { lit, end, start });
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
                for condition in clashes.iter().map(|clash| clash.when[side]) {
                    let partners = clashes
                        .iter()
                        .filter(|clash| clash.when[side] == condition)
                        .map(|clash| clash.when[1 - side]);
                    engine.add_clause(&partners.chain([!lit, !condition]).collect::<Vec<_>>());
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
        let allowed =
            params::ORDER_ON_DEMAND.get() * self.large.iter().map(Vec::len).sum::<usize>();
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
                    self.separate_pair([a, b]);
                }
            }
        }
        self.post_pairs(engine, precedences);
    }
}
