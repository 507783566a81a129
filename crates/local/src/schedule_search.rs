//! The search for a short schedule of a project or a shop.

use fastrand::Rng;
use lacuna_model::{Assignment, Var};
use lacuna_structure::Project;

use crate::Plan;
use crate::evolution::Evolution;

/// Values for some variables, which may be part of a better solution.
#[derive(Debug)]
pub struct Proposal {
    /// Variables, each with its value.
    pub values: Vec<(Var, i64)>,
    /// What has found them.
    pub method: &'static str,
}

/// The search. It proposes only plans that are shorter than any that is known to be a solution.
pub struct ScheduleSearch {
    project: Project,
    evolution: Evolution,
    /// The makespan of the best plan that has been accepted or taken in.
    best: i64,
    /// The last plan that it has proposed.
    proposed: Plan,
}

impl ScheduleSearch {
    /// The search on this project.
    pub fn new(project: Project, rng: Rng) -> Self {
        Self {
            evolution: Evolution::new(&project, rng),
            project,
            best: i64::MAX,
            proposed: Plan::default(),
        }
    }

    /// Whether each mode takes at most one machine, so that tabu search applies.
    pub fn is_on_a_shop(&self) -> bool {
        self.evolution.has_tabu_search()
    }

    /// Whether a shorter schedule costs less. If not, only its first plan is of use.
    pub fn can_improve(&self) -> bool {
        self.project.cost.is_some()
    }

    /// All the work that it has done.
    pub fn work(&self) -> u64 {
        self.evolution.work
    }

    /// Takes in a solution of the model, if it is better than any plan so far.
    pub fn take_in(&mut self, solution: &Assignment, cost: i64) {
        let Some((factor, constant)) = self.project.cost else { return };
        let makespan = (cost - constant) / factor;
        if makespan < self.best {
            self.best = makespan;
            self.evolution.take_in(&self.project, Plan::of(&self.project, solution));
        }
    }

    /// Searches for about this much work, or until its first plan.
    pub fn run(&mut self, work: u64) -> Option<Proposal> {
        let is_first = self.evolution.work == 0;
        let method = if is_first { "priority rule" } else { self.evolution.name() };
        let plan = self.evolution.run(&self.project, if is_first { 1 } else { work });
        if plan.makespan >= self.best || plan == self.proposed {
            return None;
        }
        self.proposed = plan;
        Some(Proposal { values: self.proposed.values(&self.project), method })
    }

    /// Hears that its last proposal is part of a solution.
    pub fn accept(&mut self) {
        self.best = self.proposed.makespan;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::small_shop;

    #[test]
    fn a_refused_plan_does_not_hide_others_that_are_no_shorter() {
        let mut search = ScheduleSearch::new(small_shop().1, Rng::with_seed(0));
        let mut makespans = Vec::new();
        for _ in 0..5000 {
            if search.run(200).is_some() {
                makespans.push(search.proposed.makespan);
            }
        }
        assert!(makespans.windows(2).any(|pair| pair[1] >= pair[0]), "{makespans:?}");
    }

    #[test]
    fn its_last_proposal_is_a_shortest_schedule() {
        let (model, project) = small_shop();
        let mut search = ScheduleSearch::new(project, Rng::with_seed(0));
        let last =
            (0..20).filter_map(|_| search.run(10_000).inspect(|_| search.accept())).last().unwrap();
        let mut solution = Assignment::from(vec![0, 0, 0, 0, 0, 0, 0, 11]);
        last.values.into_iter().for_each(|(var, value)| solution.set(var, value));
        assert_eq!(model.check(&solution), Ok(()));
    }
}
