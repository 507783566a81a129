//! Which part of a solution is freed.

use lacuna_core::{Bound, View};
use lacuna_model::{Assignment, Model, Var};
use lacuna_params as params;
use lacuna_structure::Permutation;

use super::belongings::Belongings;
use super::freeing;
use super::nodes::Nodes;
use super::partial_order::PartialOrder;
use super::pool::Pool;
use super::sequences::{Reading, Sequence};
use super::variables::{Selection, Variables};
use crate::Searcher;
use crate::branch::SolutionPhases;

/// A way to choose what is freed. Up to `Reinsertion`, what is not freed keeps its order. After
/// that, it keeps its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    TimeWindow,
    Resources,
    CriticalPath,
    RandomTasks,
    Jobs,
    /// An activity that adds much to the cost, its job, and what it waits for.
    Costly,
    /// Some stops of routes.
    Stops,
    /// Some items of the permutation with this number.
    Reinsertion(usize),
    Variables(Selection),
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::TimeWindow => "time window",
            Self::Resources => "resources",
            Self::CriticalPath => "critical path",
            Self::RandomTasks => "random tasks",
            Self::Jobs => "jobs",
            Self::Costly => "costly activity",
            Self::Stops => "stops",
            Self::Reinsertion(_) => "reinsertion",
            Self::Variables(selection) => selection.name(),
        }
    }
}

/// What a neighbourhood keeps.
#[derive(Debug, Default)]
pub(super) struct Kept {
    pub(super) bounds: Vec<Bound>,
    /// Ends, each with a start that is no earlier.
    pub(super) precedences: Vec<(View, View)>,
    /// For each free stop, the places that it may take.
    pub(super) choices: Vec<Vec<Bound>>,
}

/// A variable's value in a solution.
pub(super) fn value_in(solution: &SolutionPhases, searcher: &Searcher, var: Var) -> i64 {
    let (engine, images) = (searcher.engine(), searcher.lowered().images());
    match images.view(engine, var.into()) {
        Some(view) => solution.lb(view),
        None => solution.has(engine, images.lit(var.into())).into(),
    }
}

/// A variable's value in the saved solution.
pub(super) fn saved_value(searcher: &Searcher, var: Var) -> i64 {
    value_in(searcher.phases(), searcher, var)
}

/// The saved solution.
pub(super) fn saved_solution(searcher: &Searcher) -> Assignment {
    let values = searcher.model().vars().map(|var| saved_value(searcher, var));
    std::iter::once(0).chain(values).collect::<Vec<_>>().into()
}

/// The model's permutations that are not orders of activities, in each way that they may be meant.
fn permutations(searcher: &mut Searcher) -> Vec<Sequence> {
    let all = searcher.parts().map_or(&[][..], |parts| &parts.permutations);
    // Each must hold a good part of the decisions, since all else is left to the search.
    if all.len() > 2
        || all.iter().any(|permutation| permutation.size().pow(2) > params::LNS_ARCS.get())
    {
        return Vec::new();
    }
    let mut found = Vec::new();
    for permutation in all {
        let mut add =
            |reading, terms, first| found.push(Sequence::new(searcher, reading, terms, first));
        match permutation {
            Permutation::Circuit(_) => {}
            Permutation::Inverse(arrays) => {
                arrays.iter().for_each(|array| add(Reading::Ranks, &array.terms, 0));
            }
            Permutation::Distinct { terms, values } => {
                add(Reading::Ranks, terms, 0);
                if values[values.len() - 1] - values[0] + 1 == terms.len() as i64 {
                    add(Reading::Positions, terms, values[0]);
                }
            }
        }
    }
    found
}

pub(super) struct Neighbourhoods<'a> {
    activities: PartialOrder<'a>,
    stops: Option<Nodes>,
    permutations: Vec<Sequence>,
    variables: Variables,
}

impl<'a> Neighbourhoods<'a> {
    pub(super) fn new(searcher: &mut Searcher<'a>, plain: &Model) -> Self {
        Self {
            activities: PartialOrder::new(searcher),
            stops: Nodes::new(searcher, plain),
            permutations: permutations(searcher),
            variables: Variables::of(searcher.model()),
        }
    }

    /// The kinds that suit the model, each with the number of things that it chooses from.
    pub(super) fn kinds(&self) -> Vec<(Kind, usize)> {
        let (tasks, variables) = (self.activities.len(), self.variables.count());
        let on_tasks = [Kind::TimeWindow, Kind::Resources, Kind::CriticalPath, Kind::RandomTasks];
        let mut kinds = Vec::from(on_tasks.map(|kind| (kind, tasks)));
        if self.activities.belongings().is_some_and(Belongings::has_jobs) {
            kinds.push((Kind::Jobs, tasks));
        }
        if self.activities.belongings().is_some_and(Belongings::has_drivers) {
            kinds.push((Kind::Costly, tasks));
        }
        kinds.extend(self.stops.as_ref().map(|stops| (Kind::Stops, stops.len())));
        for (number, permutation) in self.permutations.iter().enumerate() {
            kinds.push((Kind::Reinsertion(number), permutation.len()));
        }
        // Where most decisions are about tasks, fixed values would only pin the schedule.
        if 2 * tasks <= variables {
            let selections = self.variables.selections().into_iter();
            kinds.extend(selections.map(|(selection, count)| (Kind::Variables(selection), count)));
        }
        kinds.retain(|entry| entry.1 > 2);
        kinds
    }

    /// What is left of the saved solution when about `size` of it is freed.
    pub(super) fn keep(&self, searcher: &mut Searcher, kind: Kind, size: f64, pool: &Pool) -> Kept {
        match kind {
            Kind::Variables(selection) => self.variables.keep(searcher, selection, size, pool),
            Kind::Stops => self.stops.as_ref().expect("it suits the model").keep(searcher, size),
            Kind::Reinsertion(number) => self.reinsert(searcher, number, size),
            _ => {
                let is_free = freeing::choose(&self.activities, searcher, kind, size);
                self.activities.keep(searcher, &is_free)
            }
        }
    }

    /// Frees runs of neighbours in a permutation. The runs are as long as chance has it.
    fn reinsert(&self, searcher: &mut Searcher, number: usize, size: f64) -> Kept {
        let permutation = &self.permutations[number];
        let (order, rng) = (permutation.order(searcher), searcher.rng());
        let count = ((size * order.len() as f64) as usize).max(1);
        let length = if rng.bool() { 1 } else { rng.usize(1..=count) };
        let mut is_free = vec![false; order.len()];
        for _ in 0..count / length {
            let run = order.iter().cycle().skip(rng.usize(..order.len())).take(length);
            run.for_each(|&item| is_free[item] = true);
        }
        let mut kept = Kept::default();
        permutation.keep(searcher, &is_free, &mut kept);
        kept
    }

    /// The order and the modes of all tasks in the saved solution, if the model has tasks.
    pub(super) fn keep_order(&self, searcher: &mut Searcher) -> Option<Kept> {
        (self.activities.len() > 2)
            .then(|| self.activities.keep(searcher, &vec![false; self.activities.len()]))
    }
}
