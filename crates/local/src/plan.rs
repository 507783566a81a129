//! A schedule for a project.

use lacuna_model::{Assignment, Var};
use lacuna_structure::{Activity, Mode, Project};

/// A start and a mode for each activity.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Plan {
    pub(crate) starts: Vec<i64>,
    pub(crate) modes: Vec<usize>,
    pub(crate) makespan: i64,
}

impl Plan {
    /// The starts and modes of a solution. Its makespan is left open.
    pub(crate) fn of(project: &Project, solution: &Assignment) -> Self {
        let mode = |activity: &Activity| {
            activity
                .modes
                .iter()
                .position(|mode| {
                    solution.holds(mode.present)
                        && mode.values.iter().all(|&(var, value)| solution.value(var) == value)
                })
                .unwrap_or(0)
        };
        let activities = project.activities.iter();
        Self {
            starts: activities.clone().map(|activity| solution.value(activity.start)).collect(),
            modes: activities.map(mode).collect(),
            makespan: i64::MAX,
        }
    }

    /// Values for the modes, and for the starts of the activities that use a resource.
    pub(crate) fn values(&self, project: &Project) -> Vec<(Var, i64)> {
        let mut values = Vec::new();
        for (index, activity) in project.activities.iter().enumerate() {
            let Mode { present, uses, values: own, .. } = &activity.modes[self.modes[index]];
            if !uses.is_empty() {
                values.push((activity.start.var, self.starts[index] - activity.start.offset));
            }
            values.extend(own);
            values.push((present.var, (!present.negated).into()));
        }
        values.retain(|entry| entry.0 != Var::ZERO);
        values
    }
}
