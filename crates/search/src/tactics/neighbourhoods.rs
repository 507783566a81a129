//! Which part of a solution is freed.

use fastrand::Rng;
use lacuna_core::{Bound, View};
use lacuna_model::{Search, Var};

use super::partial_order::Activities;
use crate::searcher::Searcher;

/// A constraint on more variables says little about which of them belong together.
const MAX_SCOPE: usize = 200;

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
    activities: Activities,
    /// The variables from which the others follow: those that the model relaxes, or else those
    /// that it searches, or else its outputs.
    decisions: Vec<Var>,
    /// By variable: the constraints that it is in.
    mentions: Vec<Vec<u32>>,
    scopes: Vec<Vec<Var>>,
}

impl Neighbourhoods {
    pub(super) fn new(searcher: &Searcher) -> Self {
        let model = searcher.board.model();
        let mut is_listed = vec![false; model.domains.len()];
        model.goal.objective().into_iter().for_each(|term| is_listed[term.var.index()] = true);
        model.optional.iter().for_each(|(var, _)| is_listed[var.index()] = true);
        let mut list = |vars: &mut dyn Iterator<Item = Var>| -> Vec<Var> {
            vars.filter(|&var| {
                model.domain(var).size() > 1
                    && !std::mem::replace(&mut is_listed[var.index()], true)
            })
            .collect()
        };
        let Search { strategies, relaxation, .. } = &model.search;
        let relaxed = relaxation.iter().flat_map(|relaxation| &relaxation.terms);
        let mut decisions = list(&mut relaxed.map(|term| term.var));
        if decisions.is_empty() {
            decisions = list(
                &mut strategies.iter().flat_map(|strategy| &strategy.terms).map(|term| term.var),
            );
        }
        if decisions.is_empty() {
            decisions = list(&mut model.outputs.iter().copied());
        }

        let (mut mentions, mut scopes) = (vec![Vec::new(); model.domains.len()], Vec::new());
        for constraint in &model.constraints {
            let mut scope = Vec::new();
            constraint.for_each_var(|var| scope.extend((var != Var::ZERO).then_some(var)));
            if scope.len() <= MAX_SCOPE {
                scope.iter().for_each(|var| mentions[var.index()].push(scopes.len() as u32));
                scopes.push(scope);
            }
        }
        Self { activities: Activities::new(searcher), decisions, mentions, scopes }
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

    /// What is left of the guide when about `size` of it is freed.
    pub(super) fn keep(&self, searcher: &mut Searcher, kind: Kind, size: f64) -> Kept {
        let (total, rng) = (self.decisions.len(), &mut searcher.rng);
        let count = ((size * total as f64) as usize).max(2).min(total);
        let mut is_free = vec![false; self.mentions.len()];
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
                searcher.engine.spend(work);
            }
            _ => {
                let is_free = self.activities.choose(searcher, kind, size);
                return self.activities.keep(searcher, &is_free);
            }
        }
        let Searcher { engine, images, guide, .. } = &*searcher;
        let value = |var: Var| match images.view(engine, var.into()) {
            Some(view) => guide.lb(view),
            None => guide.has(engine, images.lit(var.into())).into(),
        };
        let kept = self.decisions.iter().filter(|var| !is_free[var.index()]);
        Kept {
            bounds: kept.flat_map(|&var| images.fixing(engine, var, value(var))).collect(),
            ..Kept::default()
        }
    }

    /// The order and the modes of all tasks in the guide, if the model has tasks.
    pub(super) fn keep_order(&self, searcher: &mut Searcher) -> Option<Kept> {
        (self.activities.len() > 2)
            .then(|| self.activities.keep(searcher, &vec![false; self.activities.len()]))
    }

    /// Frees variables along constraints, until `count` decisions are free. Returns the work.
    fn spread(&self, is_free: &mut [bool], mut count: usize, rng: &mut Rng) -> usize {
        let mut is_decision = vec![false; is_free.len()];
        self.decisions.iter().for_each(|var| is_decision[var.index()] = true);
        let (mut frontier, mut is_visited, mut work) =
            (Vec::<Var>::new(), vec![false; self.scopes.len()], 0);
        while count > 0 {
            work += 1;
            let var = match frontier.len() {
                0 => self.decisions[rng.usize(..self.decisions.len())],
                length => frontier.swap_remove(rng.usize(..length)),
            };
            if !std::mem::replace(&mut is_free[var.index()], true) {
                count -= usize::from(is_decision[var.index()]);
                let new = self.mentions[var.index()]
                    .iter()
                    .filter(|&&scope| !std::mem::replace(&mut is_visited[scope as usize], true));
                frontier.extend(new.flat_map(|&scope| &self.scopes[scope as usize]));
            }
        }
        work + frontier.len()
    }
}
