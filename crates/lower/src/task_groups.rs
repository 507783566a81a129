//! The tasks of an engine, by their start variables.

use lacuna_core::{SignedVar, View};
use lacuna_model::Map;
use lacuna_propagators::Task;

use crate::Posted;

/// The tasks that share a start variable: one piece of work, on each of its resources and in each of
/// its modes. It has at least one.
#[derive(Debug, Default)]
pub struct TaskGroup {
    tasks: Vec<Task>,
    uses: Vec<(Task, usize)>,
}

impl TaskGroup {
    /// Its tasks, each once.
    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// Its tasks, each with the number of a resource that it is on.
    pub fn uses(&self) -> &[(Task, usize)] {
        &self.uses
    }

    /// The start of its first task.
    pub fn start(&self) -> View {
        self.tasks[0].start
    }
}

/// All groups, numbered from 0. A task with a constant start belongs to none.
#[derive(Debug)]
pub struct TaskGroups {
    /// By the number of a start variable.
    numbers: Map<usize, usize>,
    all: Vec<TaskGroup>,
}

impl TaskGroups {
    pub(crate) fn new(resources: &[Posted]) -> Self {
        let (mut numbers, mut all) = (Map::default(), Vec::<TaskGroup>::new());
        for (resource, posted) in resources.iter().enumerate() {
            for &task in posted.resource.tasks.iter().filter(|task| !task.start.is_constant()) {
                let number = *numbers.entry(task.start.var.variable()).or_insert(all.len());
                if number == all.len() {
                    all.push(TaskGroup::default());
                }
                let group = &mut all[number];
                group.uses.push((task, resource));
                if !group.tasks.contains(&task) {
                    group.tasks.push(task);
                }
            }
        }
        Self { numbers, all }
    }

    /// By number.
    pub fn all(&self) -> &[TaskGroup] {
        &self.all
    }

    /// The number of the group that starts at this variable, if any does.
    pub fn starting_at(&self, var: SignedVar) -> Option<usize> {
        self.numbers.get(&var.variable()).copied()
    }
}

#[cfg(test)]
mod tests {
    use crate::{Settings, lower};

    #[test]
    fn a_task_on_two_resources_is_one_group() {
        let flatzinc = b"var 0..9: a; var 0..9: b; var 0..9: c;
            constraint fzn_disjunctive([a,b,4],[2,3,1]); constraint fzn_disjunctive([a,c],[2,1]);
            solve satisfy;";
        let lowered = lower(&lacuna_flatzinc::read(flatzinc).unwrap().model, Settings::default());
        let groups = lowered.task_groups();
        let sizes = groups.all().iter().map(|one| (one.tasks().len(), one.uses().len()));
        assert_eq!(sizes.collect::<Vec<_>>(), [(1, 2), (1, 1), (1, 1)]);
        assert_eq!(groups.starting_at(groups.all()[2].start().var), Some(2));
    }
}
