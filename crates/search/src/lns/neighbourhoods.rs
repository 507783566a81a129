//! Which part of a solution is freed.

use fastrand::Rng;
use lacuna_core::{Bound, View};
use lacuna_model::Var;
use lacuna_structure::{ConstraintGraph, decision_variables};

use super::partial_order::PartialOrder;
use crate::Searcher;

/// A way to choose what is freed. The first four free tasks, and keep the order of the others. The
/// rest free variables, and keep the values of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    TimeWindow,
    Resources,
    CriticalPath,
    RandomTasks,
    RandomVariables,
    /// Variables that stand together in the model.
    Segment,
    /// Variables that constraints connect.
    Connected,
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::TimeWindow => "time window",
            Self::Resources => "resources",
            Self::CriticalPath => "critical path",
            Self::RandomTasks => "random tasks",
            Self::RandomVariables => "random variables",
            Self::Segment => "segment",
            Self::Connected => "connected variables",
        }
    }
}

/// What a neighbourhood keeps.
#[derive(Debug, Default)]
pub(super) struct Kept {
    pub(super) bounds: Vec<Bound>,
    /// Ends, each with a start that is no earlier.
    pub(super) precedences: Vec<(View, View)>,
}

pub(super) struct Neighbourhoods {
    activities: PartialOrder,
    /// The variables from which the others follow.
    decisions: Vec<Var>,
    graph: ConstraintGraph,
}

impl Neighbourhoods {
    pub(super) fn new(searcher: &Searcher) -> Self {
        Self {
            activities: PartialOrder::new(searcher.lowered()),
            decisions: decision_variables(searcher.model()),
            graph: ConstraintGraph::of(searcher.model()),
        }
    }

    /// The kinds that suit the model, each with the number of things that it chooses from.
    pub(super) fn kinds(&self) -> impl Iterator<Item = (Kind, usize)> + use<> {
        let (tasks, variables) = (self.activities.len(), self.decisions.len());
        // Where most decisions are about tasks, fixed values would only pin the schedule.
        let variables = if 2 * tasks > variables { 0 } else { variables };
        let on_tasks = [Kind::TimeWindow, Kind::Resources, Kind::CriticalPath, Kind::RandomTasks]
            .map(|kind| (kind, tasks));
        let on_variables =
            [Kind::RandomVariables, Kind::Segment, Kind::Connected].map(|kind| (kind, variables));
        on_tasks.into_iter().chain(on_variables).filter(|entry| entry.1 > 2)
    }

    /// What is left of the saved solution when about `size` of it is freed.
    pub(super) fn keep(&self, searcher: &mut Searcher, kind: Kind, size: f64) -> Kept {
        let (total, rng) = (self.decisions.len(), searcher.rng());
        let count = ((size * total as f64) as usize).max(2).min(total);
        let mut is_free = vec![false; self.graph.mentions.len()];
        match kind {
            Kind::RandomVariables => {
                (0..count).for_each(|_| is_free[self.decisions[rng.usize(..total)].index()] = true);
            }
            Kind::Segment => {
                let segment = self.decisions.iter().cycle().skip(rng.usize(..total)).take(count);
                segment.for_each(|var| is_free[var.index()] = true);
            }
            Kind::Connected => {
                let work = self.spread(&mut is_free, count, rng);
                searcher.engine_mut().spend(work);
            }
            _ => {
                let is_free = self.activities.choose(searcher, kind, size);
                return self.activities.keep(searcher, &is_free);
            }
        }
        let (engine, images, phases) =
            (searcher.engine(), searcher.lowered().images(), searcher.phases());
        let value = |var: Var| match images.view(engine, var.into()) {
            Some(view) => phases.lb(view),
            None => phases.has(engine, images.lit(var.into())).into(),
        };
        let kept = self.decisions.iter().filter(|var| !is_free[var.index()]);
        Kept {
            bounds: kept.flat_map(|&var| images.fixing(engine, var, value(var))).collect(),
            ..Kept::default()
        }
    }

    /// The order and the modes of all tasks in the saved solution, if the model has tasks.
    pub(super) fn keep_order(&self, searcher: &mut Searcher) -> Option<Kept> {
        (self.activities.len() > 2)
            .then(|| self.activities.keep(searcher, &vec![false; self.activities.len()]))
    }

    /// Frees variables along constraints, until `count` decisions are free. Returns the work.
    fn spread(&self, is_free: &mut [bool], mut count: usize, rng: &mut Rng) -> usize {
        let mut is_decision = vec![false; is_free.len()];
        self.decisions.iter().for_each(|var| is_decision[var.index()] = true);
        let (mut frontier, mut is_visited, mut work) =
            (Vec::<Var>::new(), vec![false; self.graph.scopes.len()], 0);
        while count > 0 {
            work += 1;
            let var = match frontier.len() {
                0 => self.decisions[rng.usize(..self.decisions.len())],
                length => frontier.swap_remove(rng.usize(..length)),
            };
            if !std::mem::replace(&mut is_free[var.index()], true) {
                count -= usize::from(is_decision[var.index()]);
                let new = self.graph.mentions[var.index()]
                    .iter()
                    .filter(|&&scope| !std::mem::replace(&mut is_visited[scope as usize], true));
                frontier.extend(new.flat_map(|&scope| &self.graph.scopes[scope as usize]));
            }
        }
        work + frontier.len()
    }
}
