//! The search for a short schedule of a project or a shop. It sees only the schedule, and not the network.

mod dispatch;
mod evolution;
mod generator;
mod graph;
mod tabu;

use evolution::Evolution;
use fastrand::Rng;
use lacuna_model::{Assignment, Map, Model, Var};
use lacuna_structure::{Makespan, Parts, ScheduleCost};

use crate::{LocalSearch, Proposal};

/// A start and a mode for each activity.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Plan {
    starts: Vec<i64>,
    modes: Vec<usize>,
    makespan: i64,
}

impl Plan {
    const NONE: Self = Self { starts: Vec::new(), modes: Vec::new(), makespan: i64::MAX };
}

/// The search. It proposes only plans that are shorter than any that is known to be a solution.
pub struct MakespanSearch<'a> {
    parts: &'a Parts,
    /// `None` if the cost is no makespan. Only its first plan is then of use.
    cost: Option<&'a Makespan>,
    optional: Map<Var, lacuna_model::Literal>,
    evolution: Evolution<'a>,
    /// The makespan of the best plan that has been accepted or taken in.
    best: i64,
    /// The last plan that it has proposed.
    proposed: Plan,
}

impl<'a> MakespanSearch<'a> {
    /// The search on a model's schedule, if that is a project in which no activities share their modes.
    pub fn new(model: &Model, parts: &'a Parts, rng: Rng) -> Option<Self> {
        if !parts.schedule.is_project() || !parts.has_separate_modes() {
            return None;
        }
        let cost = if let ScheduleCost::Makespan(cost) = &parts.cost { Some(cost) } else { None };
        let deliveries = cost.map_or_else(
            || vec![0; parts.schedule.activities.len()],
            |cost| cost.deliveries.clone(),
        );
        let (optional, evolution) = (
            model.optional.iter().copied().collect(),
            Evolution::new(&parts.schedule, deliveries, rng),
        );
        Some(Self { parts, cost, optional, evolution, best: i64::MAX, proposed: Plan::NONE })
    }

    /// The values of the modes, and the starts of the activities that use a resource. `None` if one is too late.
    fn values(&self, plan: &Plan) -> Option<Vec<(Var, i64)>> {
        let mut values = Vec::new();
        for (number, activity) in self.parts.schedule.activities.iter().enumerate() {
            let (start, option) = (plan.starts[number], plan.modes[number]);
            if start > activity.modes[option].latest {
                return None;
            } else if !activity.modes[option].uses.is_empty() {
                values.push((activity.start, start));
            }
            let settled = self.parts.choices[activity.choice].values(option);
            values.extend(settled.filter(|(var, _)| !self.optional.contains_key(var)));
        }
        Some(values)
    }
}

impl LocalSearch for MakespanSearch<'_> {
    fn run(&mut self, work: u64) -> Option<Proposal> {
        let is_first = self.work() == 0;
        let method = if is_first { "priority rule" } else { self.evolution.method() };
        let plan = self.evolution.run(if is_first { 1 } else { work });
        if plan.makespan >= self.best || plan == self.proposed {
            return None;
        }
        self.proposed = plan;
        Some(Proposal { values: self.values(&self.proposed)?, method })
    }

    fn take_in(&mut self, solution: &Assignment, cost: i64) {
        let Some(Makespan { factor, constant, .. }) = self.cost else { return };
        let makespan = cost.saturating_sub(*constant) / factor;
        if makespan < self.best {
            self.best = makespan;
            let activities = self.parts.schedule.activities.iter();
            let starts: Vec<_> =
                activities.clone().map(|activity| solution.value(activity.start)).collect();
            let modes = activities.map(|activity| {
                self.parts.choices[activity.choice].option_in(|var| solution.value(var))
            });
            self.evolution.take_in(&starts, &modes.collect::<Vec<_>>());
        }
    }

    fn accept(&mut self) {
        self.best = self.proposed.makespan;
    }

    fn is_finished(&self) -> bool {
        self.cost.is_none() && self.work() > 0
    }

    fn work(&self) -> u64 {
        self.evolution.work()
    }
}

/// A job shop of three jobs on two machines, whose shortest schedule takes 11.
#[cfg(test)]
fn small_shop() -> (Model, Parts) {
    let mut text: String = (0..7).map(|index| format!("var 0..99: t{index};")).collect();
    for (job, [first, second]) in [[3, 2], [2, 4], [4, 3]].into_iter().enumerate() {
        let (a, b) = (2 * job, 2 * job + 1);
        text += &format!("constraint int_lin_le([1,-1],[t{a},t{b}],-{first});");
        text += &format!("constraint int_lin_le([1,-1],[t{b},t6],-{second});");
    }
    text += "constraint fzn_disjunctive([t0,t2,t4],[3,2,4]);
        constraint fzn_disjunctive([t1,t3,t5],[2,4,3]); solve minimize t6;";
    crate::parts_of(&text)
}

/// Checks that a plan of [`small_shop`] is a solution.
#[cfg(test)]
fn assert_solves(plan: &Plan) {
    let ((model, parts), mut solution) =
        (small_shop(), Assignment::from(vec![0, 0, 0, 0, 0, 0, 0, plan.makespan]));
    parts
        .schedule
        .activities
        .iter()
        .zip(&plan.starts)
        .for_each(|(activity, &start)| solution.set(activity.start, start));
    assert_eq!(model.check(&solution), Ok(()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refused_plan_does_not_hide_others_that_are_no_shorter() {
        let (model, parts) = small_shop();
        let mut search = MakespanSearch::new(&model, &parts, Rng::with_seed(0)).unwrap();
        let makespans: Vec<_> =
            (0..5000).filter_map(|_| search.run(200).map(|_| search.proposed.makespan)).collect();
        assert!(makespans.windows(2).any(|pair| pair[1] >= pair[0]), "{makespans:?}");
    }

    #[test]
    fn its_last_proposal_is_a_shortest_schedule() {
        let (model, parts) = small_shop();
        let mut search = MakespanSearch::new(&model, &parts, Rng::with_seed(0)).unwrap();
        for _ in 0..20 {
            search.run(10_000).inspect(|_| search.accept());
        }
        assert_eq!(search.proposed.makespan, 11);
        assert_solves(&search.proposed);
    }
}
