//! The smallest things that a conflict is made of, and the model that some of them make.

use lacuna_model::{Constraint, Map, Model, Substitution, Term, Var};

/// A constraint, or one task of a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Part {
    /// The constraint's place in the model.
    pub constraint: usize,
    /// The task's place in the constraint, if that can do without the others.
    pub task: Option<usize>,
}

/// The starts of a constraint's tasks, if it has any.
pub(crate) fn starts(constraint: &Constraint) -> Vec<Term> {
    match constraint {
        Constraint::Track(c) => c.origins.clone(),
        Constraint::SlidingTimeWindow(c) => c.origins.clone(),
        Constraint::IntervalAndSum(c) => c.origins.clone(),
        Constraint::Calendar(c) => c.instants.iter().map(|instant| instant.real_time).collect(),
        Constraint::Diffn(c) => c.rectangles.iter().map(|rectangle| rectangle.origin[0]).collect(),
        Constraint::AllDifferent(c) => c.terms.clone(),
        _ => constraint.tasks().iter().map(|task| task.start).collect(),
    }
}

/// The parts of one constraint. It has several only if dropping a task cannot make it stricter.
pub(crate) fn parts(model: &Model, place: usize) -> Vec<Part> {
    let constraint = &model.constraints[place];
    let count = match constraint {
        Constraint::Track(_)
        | Constraint::Span(_)
        | Constraint::SetupSequence(_)
        | Constraint::Reservoir(_) => 0,
        Constraint::Cumulatives(c)
            if c.demands.iter().any(|&demand| model.bounds(demand).0 < 0) =>
        {
            0
        }
        _ => starts(constraint).len(),
    };
    match count {
        0 => vec![Part { constraint: place, task: None }],
        _ => (0..count).map(|task| Part { constraint: place, task: Some(task) }).collect(),
    }
}

fn keep<T: Copy>(items: &mut Vec<T>, places: &[usize]) {
    *items = places.iter().map(|&place| items[place]).collect();
}

/// The constraint on just these of its tasks.
fn restricted(constraint: &Constraint, tasks: &[usize]) -> Constraint {
    let mut constraint = constraint.clone();
    let arrays = match &mut constraint {
        _ if tasks.is_empty() => vec![],
        Constraint::Disjunctive(c) => {
            keep(&mut c.tasks, tasks);
            vec![]
        }
        Constraint::Cumulative(c) => {
            keep(&mut c.tasks, tasks);
            vec![&mut c.demands]
        }
        Constraint::Cumulatives(c) => {
            keep(&mut c.tasks, tasks);
            vec![&mut c.demands, &mut c.machines]
        }
        Constraint::Batches(c) => {
            keep(&mut c.tasks, tasks);
            keep(&mut c.families, tasks);
            keep(&mut c.sizes, tasks);
            vec![]
        }
        Constraint::Calendar(c) => {
            keep(&mut c.instants, tasks);
            vec![]
        }
        Constraint::Diffn(c) => {
            keep(&mut c.rectangles, tasks);
            vec![]
        }
        Constraint::SlidingTimeWindow(c) => vec![&mut c.origins, &mut c.durations],
        Constraint::IntervalAndSum(c) => vec![&mut c.origins, &mut c.heights],
        Constraint::AllDifferent(c) => vec![&mut c.terms],
        other => unreachable!("{} is one part", other.name()),
    };
    arrays.into_iter().for_each(|array| keep(array, tasks));
    constraint
}

/// The model of just these parts and their variables. Also, by its variables, those of the original.
pub(crate) fn extract(model: &Model, parts: &[Part]) -> (Model, Vec<Var>) {
    let mut parts = parts.to_vec();
    parts.sort_unstable();
    let constraint = |same: &[Part]| {
        let tasks: Vec<_> = same.iter().filter_map(|part| part.task).collect();
        restricted(&model.constraints[same[0].constraint], &tasks)
    };
    let mut constraints: Vec<_> =
        parts.chunk_by(|a, b| a.constraint == b.constraint).map(constraint).collect();

    let (mut vars, mut numbers) = (vec![Var::ZERO], Map::from_iter([(Var::ZERO, Var::ZERO)]));
    for constraint in &constraints {
        constraint.for_each_var(|var| {
            numbers.entry(var).or_insert_with(|| {
                vars.push(var);
                Var::from_index(vars.len() - 1)
            });
        });
    }
    let mut renumber = Substitution::new(|var| numbers[&var].into());
    for constraint in &mut constraints {
        renumber.constraint(constraint).expect("new numbers for variables change no value");
    }
    let domains = vars.iter().map(|&var| model.domain(var).clone()).collect();
    (Model { domains, constraints, ..Model::default() }, vars)
}

#[cfg(test)]
mod tests {
    use lacuna_model::{AllDifferent, IntSet, Strength};

    use super::*;

    #[test]
    fn some_tasks_of_a_constraint_make_a_model_of_just_their_variables() {
        let mut model = Model::default();
        let vars = [1, 2, 3].map(|most| model.new_var(IntSet::from_ranges([(0, most)])));
        let terms = vars.map(Term::from).into();
        model.constraints.push(AllDifferent { terms, strength: Strength::Unstated }.into());
        let all = parts(&model, 0);
        let (small, originals) = extract(&model, &[all[2], all[0]]);
        assert_eq!(originals, [Var::ZERO, vars[0], vars[2]]);
        assert_eq!(starts(&small.constraints[0]).len(), 2);
        assert_eq!(small.domain(Var::from_index(2)).max(), 3);
    }
}
