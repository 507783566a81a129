//! The textbook scheduling problem in a model: activities, modes, precedences and resources.

mod from_plant;
mod recover;

use lacuna_model::{Literal, Model, Term, Var};

use crate::{Lateness, Parts};

/// One way to carry out an activity.
#[derive(Clone, Debug)]
pub struct Mode {
    /// Holds if the activity takes this mode.
    pub present: Literal,
    /// Further variables that it gives values to.
    pub values: Vec<(Var, i64)>,
    /// Where its row and its column lie in the set-up times. Both are 0 if its machine has none.
    pub setups: [usize; 2],
    /// Not negative.
    pub duration: i64,
    /// Resources, and the demand on each, which is within its capacity.
    pub uses: Vec<(usize, i64)>,
}

/// A task, or a mere point in time, which has one mode with no duration.
#[derive(Clone, Debug)]
pub struct Activity {
    /// Its scale is 1.
    pub start: Term,
    /// Its earliest start.
    pub release: i64,
    /// The least time from its end to the end of the schedule.
    pub delivery: i64,
    /// It takes exactly one.
    pub modes: Vec<Mode>,
    /// Activities, each with the least time from that one's end to this one's start.
    pub predecessors: Vec<(usize, i64)>,
    /// Activities, each with the least time from this one's end to that one's start.
    pub successors: Vec<(usize, i64)>,
}

/// The part of a model that is a project or a shop. The model may have further constraints.
///
/// ```
/// let flatzinc = b"var 0..9: a; var 0..9: b; var 0..9: c;
///     constraint fzn_disjunctive([a, b, c], [2, 3, 1]);
///     constraint int_lin_le([1, -1], [a, b], -2);
///     solve satisfy;";
/// let model = lacuna_flatzinc::read(flatzinc).unwrap().model;
///
/// let project = lacuna_structure::Project::of(&model).unwrap();
/// assert_eq!((project.activities.len(), &project.capacities[..]), (3, &[1][..]));
/// assert_eq!(project.activities[0].successors.len(), 1);
/// ```
#[derive(Clone, Debug)]
pub struct Project {
    /// Each comes after its predecessors.
    pub activities: Vec<Activity>,
    /// By resource.
    pub capacities: Vec<i64>,
    /// The time between two neighbours on a machine, at the first one's row plus the second one's
    /// column. It is empty unless the project is a shop with set-ups.
    pub setups: Vec<i64>,
    /// The cost, if it rises with the end of the schedule: the factor, and the constant added.
    pub cost: Option<(i64, i64)>,
}

impl Project {
    /// The project in a model, if it has one.
    pub fn of(model: &Model) -> Option<Self> {
        recover::project(model)
    }

    /// The project that a model's parts make, if they are nothing more and the cost is the makespan.
    pub fn of_parts(parts: &Parts) -> Option<Self> {
        from_plant::project(parts)
    }

    /// The first resource that an activity uses in a mode. In a shop, that is its machine.
    #[inline]
    pub fn machine(&self, activity: usize, mode: usize) -> Option<usize> {
        self.activities[activity].modes[mode].uses.first().map(|entry| entry.0)
    }
}

/// A job shop, perhaps with set-ups, whose cost is a weighted sum of tardiness or completion times.
#[derive(Clone, Debug)]
pub struct LateShop {
    /// Each activity has one mode, on at most one machine.
    pub project: Project,
    /// Activities, each with what its start costs. There is at least one.
    pub costs: Vec<(usize, Lateness)>,
}

impl LateShop {
    /// The shop that a model's parts make, if they are nothing more.
    pub fn of(parts: &Parts) -> Option<Self> {
        from_plant::late_shop(parts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model_of;

    const MACHINE: &str = "var 0..20: a; var 0..20: b; var 0..20: c; var 0..30: end;
        constraint fzn_disjunctive([a,b,c],[2,3,4]);";

    #[test]
    fn each_activity_comes_after_its_predecessors_and_the_objective_gives_deliveries() {
        let model = model_of(&format!(
            "{MACHINE} constraint int_lin_le([1,-1],[c,a],-4);
             constraint int_lin_le([1,-1],[a,end],-7); solve minimize end;"
        ));
        let Project { activities, cost, .. } = Project::of(&model).unwrap();
        for (place, activity) in activities.iter().enumerate() {
            assert!(activity.predecessors.iter().all(|link| link.0 < place));
        }
        let last = activities.last().unwrap();
        assert_eq!((last.predecessors.len(), last.delivery, cost), (1, 5, Some((1, 0))));
    }

    #[test]
    fn a_cycle_of_precedences_is_no_project() {
        let cycle = "constraint int_le(a,b); constraint int_lin_le([1,-1],[b,a],5); solve satisfy;";
        assert!(Project::of(&model_of(&format!("{MACHINE} {cycle}"))).is_none());
    }
}
