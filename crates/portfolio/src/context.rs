//! One worker's access to the incumbent. It notes what the subsolver that is running has gained.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::AtomicI64;

use lacuna_model::{Assignment, Var};
use lacuna_search::{
    Control, Cubes, Nogood, Output, Peers, Problem, Solution, Solutions, Statistics, WorkerId,
};
use lacuna_structure::Parts;

use crate::exchange::Mailbox;
use crate::{Finder, Incumbent};

/// What one subsolver has itself achieved in one slice.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gains {
    /// How many better solutions it has found, and by how much they have lowered the best cost.
    pub(crate) solutions: u64,
    pub(crate) cost: u64,
    /// How often it has raised the bound, and by how much.
    pub(crate) bounds: u64,
    pub(crate) bound: u64,
}

pub(crate) struct Context<'a> {
    incumbent: &'a Incumbent<'a>,
    /// Its number in this process.
    worker: usize,
    id: WorkerId,
    mailbox: Mailbox,
    subsolver: Cell<&'static str>,
    gains: RefCell<Gains>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        incumbent: &'a Incumbent<'a>,
        worker: usize,
        id: WorkerId,
        mailbox: Mailbox,
    ) -> Self {
        Self {
            incumbent,
            worker,
            id,
            mailbox,
            subsolver: "search".into(),
            gains: RefCell::default(),
        }
    }

    pub(crate) fn problem<'b>(&'b self, parts: Option<&'b Parts>) -> Problem<'b> {
        Problem {
            model: self.incumbent.model(),
            parts,
            options: self.incumbent.options,
            solutions: self,
            control: self,
            peers: self,
            output: self,
        }
    }

    /// Credits whatever comes in from now on to this subsolver.
    pub(crate) fn begin_slice(&self, subsolver: &'static str) {
        self.subsolver.set(subsolver);
        self.gains.take();
    }

    /// What has come in since the slice began.
    pub(crate) fn gains(&self) -> Gains {
        *self.gains.borrow()
    }
}

impl Solutions for Context<'_> {
    fn best(&self) -> Option<Arc<Solution>> {
        self.incumbent.best()
    }

    fn bound(&self) -> Option<i64> {
        self.incumbent.bound()
    }

    fn offer(&self, values: Assignment, method: Option<&'static str>) {
        let finder = Finder { subsolver: self.subsolver.get(), method };
        if let Some(gain) = self.incumbent.offer(values, finder) {
            let mut gains = self.gains.borrow_mut();
            gains.solutions += 1;
            gains.cost += gain;
        }
    }

    fn raise_bound(&self, bound: i64) -> i64 {
        let (highest, rise) = self.incumbent.raise_bound(bound);
        let mut gains = self.gains.borrow_mut();
        gains.bounds += u64::from(rise > 0);
        gains.bound += rise;
        highest
    }
}

impl Control for Context<'_> {
    fn is_over(&self) -> bool {
        self.incumbent.is_over()
    }

    fn is_short_of_memory(&self) -> bool {
        self.incumbent.is_short_of_memory()
    }

    fn complete(&self) {
        self.incumbent.complete();
    }

    fn give_up(&self) {
        self.incumbent.give_up();
    }

    fn report(&self, statistics: Statistics) {
        self.incumbent.report(self.worker, statistics);
    }

    fn report_near_miss(&self, values: Assignment) {
        self.incumbent.report_near_miss(values);
    }
}

impl Peers for Context<'_> {
    fn worker_id(&self) -> WorkerId {
        self.id
    }

    fn root_bounds(&self, count: usize) -> &[AtomicI64] {
        self.incumbent.exchange.root_bounds(count)
    }

    fn send(&self, nogoods: Vec<Nogood>) {
        self.incumbent.exchange.send(self.worker, nogoods.into());
    }

    fn receive(&self) -> Vec<Arc<[Nogood]>> {
        self.mailbox.try_iter().collect()
    }

    fn cubes(&self) -> Option<Arc<Cubes>> {
        self.incumbent.exchange.cubes()
    }

    fn set_cubes(&self, cubes: Cubes) {
        self.incumbent.exchange.set_cubes(cubes.into());
    }

    fn swap_with_pool(&self, solution: Solution, chance: usize) -> Option<Arc<Solution>> {
        self.incumbent.exchange.swap_with_pool(solution, chance)
    }
}

impl Output for Context<'_> {
    fn distinguishing(&self, values: &Assignment) -> Vec<Var> {
        self.incumbent.presolved.distinguishing(values)
    }

    fn always_distinguishing(&self) -> Vec<Var> {
        self.incumbent.presolved.always_distinguishing()
    }
}
