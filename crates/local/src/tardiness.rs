//! Iterated tabu search for a job shop whose cost is a sum of tardiness (after Mati, Dauzère-Pérès and
//! Lahlou 2011).
//!
//! Each late job has its own critical path, and a move swaps two neighbours on one. So each activity
//! has a *tail* for each job: the longest path from its start to that job's last. Those tell how a swap
//! changes each job, but for paths that become critical elsewhere. Between two runs, a whole job moves.

use fastrand::Rng;
use lacuna_model::Assignment;
use lacuna_params as params;
use lacuna_structure::LateShop;

use crate::generate::{Generator, Pass};
use crate::shop::Shop;
use crate::{Plan, Project, Proposal};

/// The tail where there is no path. Tails only rank moves, so they are floats, which compare in parallel.
const NO_PATH: f32 = -1e30;

/// Unlike `f32::max`, this is one instruction.
#[inline]
fn longer(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The search.
pub struct TardinessSearch {
    project: Project,
    /// By job: its last activity, its weight, the last start of that which costs nothing, and its start.
    lasts: Vec<usize>,
    weights: Vec<i64>,
    dues: Vec<i64>,
    /// The same as floats, with each job's start.
    rough: [Vec<f32>; 3],
    /// By activity: the job that it is the last of, if any.
    job_of: Vec<Option<usize>>,
    shop: Shop,
    /// By activity and then job: its tail, and the same leaving its machine aside.
    tails: Vec<f32>,
    job_tails: Vec<f32>,
    /// By activity: those that it must stay before, each until some iteration.
    tabu: Vec<Vec<(usize, u64)>>,
    iteration: u64,
    patience: u32,
    /// The best plan of this run, the one that runs start from, and the best of all, each after its cost.
    run: (i64, Plan),
    base: (i64, Plan),
    best: (i64, Plan),
    generator: Generator,
    rng: Rng,
    work: u64,
}

impl TardinessSearch {
    /// The search, which needs a solution to start from.
    pub fn new(LateShop { project, costs }: LateShop, rng: Rng) -> Self {
        let count = project.activities.len();
        let mut job_of = vec![None; count];
        costs.iter().enumerate().for_each(|(job, own)| job_of[own.0] = Some(job));
        let (weights, dues): (Vec<_>, Vec<_>) =
            costs.iter().map(|own| (own.1.weight, own.1.from)).unzip();
        let floats = |values: &[i64]| values.iter().map(|&own| own as f32).collect();
        let none = || (i64::MAX, Plan::default());
        Self {
            project,
            lasts: costs.iter().map(|own| own.0).collect(),
            rough: [floats(&weights), floats(&dues), vec![0.0; costs.len()]],
            weights,
            dues,
            job_of,
            shop: Shop::default(),
            tails: vec![NO_PATH; (count + 1) * costs.len()],
            job_tails: vec![NO_PATH; count * costs.len()],
            tabu: vec![Vec::new(); count],
            iteration: 0,
            patience: 0,
            run: none(),
            base: none(),
            best: none(),
            generator: Generator::default(),
            rng,
            work: 0,
        }
    }

    /// All the work that it has done.
    pub fn work(&self) -> u64 {
        self.work
    }

    fn cost(&self, start: impl Fn(usize) -> i64) -> i64 {
        let jobs = self.lasts.iter().zip(&self.weights).zip(&self.dues);
        let costs =
            jobs.map(|((&last, weight), due)| weight.saturating_mul((start(last) - due).max(0)));
        costs.fold(0, i64::saturating_add).min(i64::MAX - 1)
    }

    /// Goes on from a solution of the model, if that is better than its own best.
    pub fn take_in(&mut self, solution: &Assignment) {
        let cost = self.cost(|last| solution.value(self.project.activities[last].start));
        if cost < self.best.0 {
            self.best = (cost, Plan::of(&self.project, solution));
            self.base.clone_from(&self.best);
            self.begin_run(&self.best.1.clone());
        }
    }

    /// Searches for about this much work, once it has a solution.
    pub fn run(&mut self, work: u64) -> Option<Proposal> {
        let (end, known) = (self.work + work, self.best.0);
        while self.work < end && known < i64::MAX {
            self.step();
            if self.patience == 0 {
                self.end_run();
            }
        }
        (self.best.0 < known)
            .then(|| Proposal { values: self.best.1.values(&self.project), method: "tabu search" })
    }

    fn begin_run(&mut self, plan: &Plan) {
        self.shop.load(&self.project, plan);
        self.update_tails(self.shop.none - 1);
        self.tabu.iter_mut().for_each(Vec::clear);
        (self.run.0, self.patience) = (i64::MAX, params::TARDINESS_PATIENCE.get());
    }

    /// Takes the run's best as the base if it is good enough, and starts from the base with a job moved.
    fn end_run(&mut self) {
        let heat = params::TARDINESS_TEMPERATURE.get() * self.best.0 as f64;
        if (self.run.0 - self.base.0) as f64 <= -heat * (1.0 - self.rng.f64()).ln() {
            self.base.clone_from(&self.run);
        }
        let mut plan = self.base.1.clone();
        let mut keys = plan.starts.clone();
        let span = keys.iter().max().unwrap_or(&0) - keys.iter().min().unwrap_or(&0);
        let reach = (params::TARDINESS_KICK.get() * span as f64) as i64;
        let (mut open, shift) =
            (vec![self.lasts[self.rng.usize(..self.lasts.len())]], self.rng.i64(-reach..=reach));
        while let Some(own) = open.pop() {
            if keys[own] == plan.starts[own] && shift != 0 {
                keys[own] += shift;
                open.extend(self.project.activities[own].predecessors.iter().map(|link| link.0));
            }
        }
        self.generator.generate(&self.project, &keys, &mut plan, Pass::FORWARD);
        self.work += std::mem::take(&mut self.generator.work);
        self.begin_run(&plan);
    }

    /// Recomputes the tails from this place of the topological order back.
    fn update_tails(&mut self, last: usize) {
        let jobs = self.lasts.len();
        for &index in self.shop.order()[..=last].iter().rev() {
            let node = &self.shop.nodes[index];
            let own = &mut self.job_tails[index * jobs..][..jobs];
            own.fill(NO_PATH);
            for &(next, lag) in &self.project.activities[index].successors {
                let step = (node.duration + lag) as f32;
                for (tail, theirs) in own.iter_mut().zip(&self.tails[next * jobs..][..jobs]) {
                    *tail = longer(*tail, step + theirs);
                }
            }
            if let Some(job) = self.job_of[index] {
                own[job] = 0.0;
            }
            let step = (node.duration + node.setup) as f32;
            let rows = [index, node.after].map(|row| row * jobs..(row + 1) * jobs);
            let [tails, after] = self.tails.get_disjoint_mut(rows).expect("nothing follows itself");
            for ((tail, &own), theirs) in tails.iter_mut().zip(&*own).zip(&*after) {
                *tail = longer(own, step + *theirs);
            }
        }
        self.work += ((last + 1) * (8 + jobs) / 24) as u64;
    }

    /// The cost after swapping an activity with the next on its machine, or a little less.
    fn estimate(&self, first: usize) -> f32 {
        let (nodes, jobs) = (&self.shop.nodes, self.lasts.len());
        let (x, second) = (&nodes[first], nodes[first].after);
        let y = &nodes[second];
        let setup = |a, b| self.shop.setup(&self.project, a, b);
        let y_head = y.job_head.max(nodes[x.before].end() + setup(x.before, second));
        let x_head = x.job_head.max(y_head + y.duration + setup(second, first));
        let [y_head, x_head, onward, x_old, y_old] =
            [y_head, x_head, x_head + x.duration + setup(first, y.after), x.head, y.head]
                .map(|own| own as f32);
        let row =
            |table: &'_ Vec<f32>, index: usize| index * jobs..((index + 1) * jobs).min(table.len());
        let [x_job, y_job] = [first, second].map(|own| &self.job_tails[row(&self.job_tails, own)]);
        let [x_all, y_all, after] =
            [first, second, y.after].map(|own| &self.tails[row(&self.tails, own)]);
        let [weights, dues, starts] = &self.rough;
        let mut cost = 0.0;
        for job in 0..jobs {
            let through =
                longer(longer(x_head + x_job[job], y_head + y_job[job]), onward + after[job]);
            let was_critical = longer(x_old + x_all[job], y_old + y_all[job]) >= starts[job];
            let start = if was_critical { through } else { longer(through, starts[job]) };
            cost += weights[job] * longer(start - dues[job], 0.0);
        }
        cost
    }

    /// The activities that a late job's critical path leaves by their machine, where a swap may shorten it.
    fn candidates(&mut self) -> Vec<usize> {
        let (nodes, has_setups) = (&self.shop.nodes, !self.project.setups.is_empty());
        let (mut found, mut is_seen) = (Vec::new(), vec![false; nodes.len()]);
        for (&last, _) in
            self.lasts.iter().zip(&self.dues).filter(|own| nodes[*own.0].head > *own.1)
        {
            // Whether the path leaves the machine here.
            let (mut own, mut is_exit) = (last, true);
            loop {
                let (node, before) = (&nodes[own], &nodes[nodes[own].before]);
                let waits = before.end() + before.setup == node.head
                    && (node.job_head < node.head || self.rng.bool());
                if waits && (is_exit || has_setups || before.head == before.job_head) {
                    found.push(node.before);
                }
                let tight = |link: &&(usize, i64)| nodes[link.0].end() + link.1 == node.head;
                let by_job = || {
                    self.project.activities[own].predecessors.iter().find(tight).map(|link| link.0)
                };
                match if waits { Some(node.before) } else { by_job() } {
                    Some(next) if !std::mem::replace(&mut is_seen[own], true) => {
                        (own, is_exit) = (next, !waits);
                    }
                    _ => break,
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    fn step(&mut self) {
        (self.iteration, self.patience) = (self.iteration + 1, self.patience - 1);
        let cost = self.cost(|last| self.shop.nodes[last].head);
        if cost < self.run.0 {
            self.shop.save(&mut self.run.1, 0);
            (self.run.0, self.patience) = (cost, params::TARDINESS_PATIENCE.get());
            if cost < self.best.0 {
                self.best.clone_from(&self.run);
            }
        }
        for (start, &last) in self.rough[2].iter_mut().zip(&self.lasts) {
            *start = self.shop.nodes[last].head as f32;
        }
        let candidates = self.candidates();
        self.work += 20 + (candidates.len() * (12 + self.lasts.len()) / 6) as u64;
        let mut chosen = None;
        for first in candidates {
            let second = self.shop.nodes[first].after;
            let successors = &self.project.activities[first].successors;
            if successors.iter().any(|link| self.shop.may_reach(link.0, second)) {
                continue;
            }
            let is_tabu =
                self.tabu[first].iter().any(|own| own.0 == second && own.1 > self.iteration);
            let key = (is_tabu, if is_tabu { 0.0 } else { self.estimate(first) }, self.rng.u32(..));
            if chosen.is_none_or(|(best, _)| key < best) {
                chosen = Some((key, first));
            }
        }
        let Some((_, first)) = chosen else {
            self.patience = 0;
            return;
        };
        let (second, tenure) = (self.shop.nodes[first].after, params::TARDINESS_TENURE.get());
        self.tabu[second].retain(|own| own.1 > self.iteration);
        self.tabu[second]
            .push((first, self.iteration + u64::from(self.rng.u32(tenure..=2 * tenure))));
        let after = self.shop.nodes[second].after;
        self.work += self.shop.apply(&self.project, first, 0, second, after) as u64 / 4;
        self.update_tails(self.shop.nodes[first].place);
    }
}
