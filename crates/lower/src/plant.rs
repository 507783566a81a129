//! `setup_sequence`, `reservoir` and `batches`.

use lacuna_core::{Bounds, FALSE, Lit, TRUE, View};
use lacuna_model::{self as model, IntSet};
use lacuna_params as params;
use lacuna_propagators::Task;
use lacuna_propagators::circuit::Arc;
use lacuna_propagators::resource::{Batches, Changeovers, Event, SetupSequence, Stock};

use crate::{Lowering, Sum};

fn mirrored(tasks: &[Task]) -> Vec<Task> {
    tasks.iter().map(|task| task.mirrored()).collect()
}

impl Lowering<'_> {
    pub(crate) fn setup_sequence(&mut self, sequence: &model::SetupSequence) {
        sequence.tasks.iter().for_each(|task| self.not_negative(task.duration));
        let tasks: Vec<_> = sequence.tasks.iter().map(|task| self.task(task)).collect();
        let lengths: Vec<_> =
            tasks.iter().map(|task| self.engine.lb(task.duration).max(0)).collect();
        let changeovers =
            Changeovers::new(sequence.families.clone(), &lengths, sequence.setups.clone());
        // The times of two empty tasks do not tell their order, so a literal that other constraints share cannot either.
        let gap = |a: usize, b: usize| {
            if lengths[a].max(lengths[b]) > 0 { changeovers.gap(a, b) } else { 0 }
        };
        let has_literals = self.unary_with_gaps(tasks.clone(), true, false, gap);
        let empty = tasks
            .iter()
            .zip(&lengths)
            .filter(|&(task, &length)| length == 0 && task.present != FALSE)
            .count();
        if !has_literals || empty > 1 || changeovers.has_short_cuts() || self.is_frugal {
            self.post(SetupSequence::new(mirrored(&tasks), changeovers.mirrored()));
            self.post(SetupSequence::new(tasks.clone(), changeovers.clone()));
        }
        if has_literals {
            self.total_setups(&tasks, &lengths, &changeovers);
        }
        if !sequence.next.is_empty() {
            self.name_followers(sequence, &tasks);
        }
    }

    /// Posts the bound on the total of the set-ups, for the tasks that surely take time.
    fn total_setups(&mut self, tasks: &[Task], lengths: &[i64], changeovers: &Changeovers) {
        let sure: Vec<_> = (0..tasks.len())
            .filter(|&task| tasks[task].present == TRUE && lengths[task] > 0)
            .collect();
        let distance = |a: usize, b: usize| {
            let (a, b) = (sure[a], sure[b]);
            lengths[a]
                + if sure.len() == tasks.len() {
                    changeovers.setup(a, b)
                } else {
                    changeovers.gap(a, b)
                }
        };
        let is_modest = |a: usize| (0..sure.len()).all(|b| distance(a, b) < 1 << 40);
        if sure.len() > 2 && (0..sure.len()).all(is_modest) {
            let starts: Vec<_> = sure.iter().map(|&task| tasks[task].start).collect();
            self.spaced(&starts, distance);
        }
    }

    /// Has `next` make a circuit of the present tasks, through one more node that stands between the last and the first.
    fn name_followers(&mut self, sequence: &model::SetupSequence, tasks: &[Task]) {
        let (depot, first) = (tasks.len(), sequence.first);
        let (mut arcs, is_idle) = (Vec::new(), self.engine.new_bool());
        for (from, (task, &next)) in tasks.iter().zip(&sequence.next).enumerate() {
            self.confine(next, &IntSet::range(first, first + depot as i64 - 1));
            let stays = self.equals(next, first + from as i64);
            self.engine.add_clause(&[task.present, stays]);
            self.engine.add_clause(&[!task.present, !is_idle]);
            arcs.push(Arc { from, to: depot, lit: self.and(task.present, stays) });
            arcs.push(Arc { from: depot, to: from, lit: self.engine.new_bool() });
            for (to, later) in tasks.iter().enumerate().filter(|&(to, _)| to != from) {
                let lit = self.equals(next, first + to as i64);
                if lit != FALSE {
                    self.engine.add_clause(&[!lit, later.present]);
                    self.less_or_equal(lit, task.end + sequence.setup(from, to), later.start);
                    arcs.push(Arc { from, to, lit });
                }
            }
        }
        arcs.retain(|arc| arc.lit != FALSE);
        let skips: Vec<Lit> = tasks.iter().map(|task| !task.present).chain([is_idle]).collect();
        let exits: Vec<_> = arcs
            .iter()
            .filter(|arc| arc.from == depot)
            .map(|arc| arc.lit)
            .chain([is_idle])
            .collect();
        self.at_most_one(&exits);
        self.engine.add_clause(&exits);
        self.one_cycle(skips, arcs);
    }

    pub(crate) fn reservoir(&mut self, reservoir: &model::Reservoir) {
        let model::Reservoir { initial, least, most, .. } = *reservoir;
        if !(least..=most).contains(&initial) {
            return self.engine.add_clause(&[]);
        }
        let mut additions = Vec::new();
        for (event, &change) in reservoir.events.iter().zip(&reservoir.changes) {
            let present = self.lit(event.present);
            additions.push(Event {
                time: self.view(event.start),
                amount: self.view_if(change, present),
                present,
            });
        }
        let removals =
            additions.iter().map(|&event| Event { amount: -event.amount, ..event }).collect();
        for (events, room) in [(removals, initial - least), (additions, most - initial)] {
            let greatest = |event: &Event| i128::from(self.engine.ub(event.amount).max(0));
            if <[Event]>::iter(&events).map(greatest).sum::<i128>() > room.into() {
                self.post(Stock::new(events, room));
            }
        }
    }

    pub(crate) fn batches(&mut self, batches: &model::Batches) {
        let tasks: Vec<_> = batches.tasks.iter().map(|task| self.running(task, TRUE)).collect();
        let sizes = batches.sizes.iter().map(|&size| View::constant(size));
        self.share(tasks.iter().copied().zip(sizes).collect(), View::constant(batches.capacity));
        let count = tasks.len();
        if count > params::ORDER_TASKS.get() || !self.affords((count * count) as i64) {
            self.post(Batches::new(mirrored(&tasks), batches.families.clone()));
            return self.post(Batches::new(tasks, batches.families.clone()));
        }
        for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if batches.families[a] == batches.families[b]
                && batches.sizes[a] + batches.sizes[b] <= batches.capacity
            {
                self.together_or_apart([tasks[a], tasks[b]]);
            } else if tasks[a].present != FALSE && tasks[b].present != FALSE {
                self.orders.separate_pair([tasks[a], tasks[b]]);
            }
        }
    }

    /// Two tasks, if both are present, have the same start and end, or else one ends before the other starts.
    fn together_or_apart(&mut self, [a, b]: [Task; 2]) {
        let both = self.and(a.present, b.present);
        if both == FALSE {
            return;
        }
        let cases @ [forth, back, together] = [(); 3].map(|()| self.engine.new_bool());
        self.at_most_one(&[forth, back, together, !both]);
        self.engine.add_clause(&[&cases[..], &[!both]].concat());
        self.less_or_equal(forth, a.end, b.start);
        self.less_or_equal(back, b.end, a.start);
        for (x, y) in [(a.start, b.start), (a.end, b.end)] {
            self.post_helper(together, Sum::new([(1, x), (-1, y)], 0), None);
            self.post_helper(together, Sum::new([(1, y), (-1, x)], 0), None);
        }
    }
}
