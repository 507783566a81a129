//! What a complete search has shown, where some *loose* variables have only the bounds of ±2^60
//! that they were assumed to have.

use lacuna_model::{Assignment, Constraint, LIMIT, Linear, Model, Operator, Relation, Term, Var};

/// A loose variable that ends beyond this has probably been driven towards its assumed bound.
const FAR: i64 = 1 << 30;
/// The longest step of a ray. Many numbers divide it, so the other steps are likely to be whole.
const RAY_LENGTH: f64 = 72_072_000.0;

/// The standing of the best solution within ±2^60.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optimality {
    /// It is optimal.
    Proved,
    /// There may be a better one beyond the assumed bounds.
    Doubtful,
    /// Solutions get better without end.
    Unbounded,
}

/// Judges the best solution that a complete search has found.
pub fn optimality(model: &Model, loose: &[Var], best: &Assignment) -> Optimality {
    let Some(cost) = model.goal.cost() else { return Optimality::Proved };
    let mut is_loose = vec![false; model.domains.len()];
    loose.iter().for_each(|var| is_loose[var.index()] = true);
    let least = model.bounds(cost).0;
    if best.value(cost) == least && least > -LIMIT {
        return Optimality::Proved;
    }
    if is_endless(model, best, &ray(model, loose, best)) {
        return Optimality::Unbounded;
    }
    let is_near = match reach_of_a_least_solution(model, &is_loose, best.value(cost)) {
        Some(reach) => reach < LIMIT as f64,
        None => loose.iter().all(|&var| best.value(var).abs() < FAR),
    };
    if is_near { Optimality::Proved } else { Optimality::Doubtful }
}

/// The direction in which the best solution lies from the origin, as whole steps of loose variables.
fn ray(model: &Model, loose: &[Var], best: &Assignment) -> Assignment {
    let longest = loose.iter().map(|&var| best.value(var).abs()).fold(FAR, i64::max);
    let mut steps = Assignment::from(vec![0; model.domains.len()]);
    for &var in loose {
        let step = (best.value(var) as f64 / longest as f64 * RAY_LENGTH).round() as i64;
        let (least, most) = model.bounds(var.into());
        let is_open = if step > 0 { most == LIMIT } else { least == -LIMIT };
        if is_open && model.domain(var).ranges().len() == 1 {
            steps.set(var, step);
        }
    }
    steps
}

/// Whether the solution stays one, and gets better, however often these steps are added to it.
fn is_endless(model: &Model, solution: &Assignment, steps: &Assignment) -> bool {
    let rate = |term: Term| i128::from(term.scale) * i128::from(steps.value(term.var));
    let lasts = |constraint: &Constraint| match constraint {
        Constraint::Linear(linear) => comparison_lasts(linear, solution, steps),
        Constraint::Maximum(maximum) => {
            let result = maximum.result;
            let attains = |&term: &Term| {
                solution.value(term) == solution.value(result) && rate(term) == rate(result)
            };
            maximum.terms.iter().all(|&term| rate(term) <= rate(result))
                && maximum.terms.iter().any(attains)
        }
        _ => {
            let mut is_still = true;
            constraint.for_each_var(|var| is_still &= steps.value(var) == 0);
            is_still
        }
    };
    model.goal.cost().is_some_and(|cost| rate(cost) < 0) && model.constraints.iter().all(lasts)
}

/// Whether the sum stays as it is, or moves away from the right-hand side.
fn comparison_lasts(linear: &Linear, solution: &Assignment, steps: &Assignment) -> bool {
    let sum = |values: &Assignment| linear.range(|var| (values.value(var), values.value(var))).0;
    match (sum(solution).cmp(&linear.rhs), sum(steps).cmp(&0)) {
        (_, rate) if rate.is_eq() => true,
        (side, rate) if side.is_eq() => linear.relation == Relation::Le && rate.is_lt(),
        (side, rate) => side == rate,
    }
}

/// If there is a better solution, there is one no further out than this; `None` if a product, a
/// power or a reservoir has a loose variable.
///
/// Any other constraint is a choice among linear systems. A linear system with an integer solution
/// has one within `(n + 1)` times its largest subdeterminant. That
/// is at most the right-hand sides' sum times the product of the `n` heaviest rows, where rows that
/// are differences count as 1.
fn reach_of_a_least_solution(model: &Model, is_loose: &[bool], best: i64) -> Option<f64> {
    let size = |term: Term| {
        let (least, most) = model.bounds(term);
        if is_loose[term.var.index()] { term.offset.abs() as f64 } else { most.max(-least) as f64 }
    };
    let (mut constants, mut weights) = (best.abs() as f64 + 1.0, Vec::new());
    for constraint in &model.constraints {
        let (mut has_loose, mut others) = (false, 1.0);
        constraint.for_each_var(|var| {
            has_loose |= is_loose[var.index()];
            others += size(var.into());
        });
        match constraint {
            _ if !has_loose => {}
            Constraint::Linear(linear) => {
                let (loose_terms, rest): (Vec<(i64, Var)>, Vec<_>) =
                    linear.terms.iter().partition(|term| is_loose[term.1.index()]);
                constants += linear.rhs.abs() as f64 + 1.0;
                constants += rest
                    .iter()
                    .map(|&(factor, var)| factor.abs() as f64 * size(var.into()))
                    .sum::<f64>();
                if !matches!(loose_terms[..], [(1, _), (-1, _)] | [(-1, _), (1, _)]) {
                    weights.push(
                        loose_terms.iter().map(|&(factor, _)| factor.abs() as f64).sum::<f64>(),
                    );
                }
            }
            Constraint::Arithmetic(division)
                if matches!(division.operator, Operator::Div | Operator::Mod)
                    && !is_loose[division.right.var.index()] =>
            {
                weights.push(size(division.right) + 1.0);
                constants += others + size(division.right) + size(division.result);
            }
            Constraint::Arithmetic(_) | Constraint::Reservoir(_) => return None,
            Constraint::SetupSequence(sequence) => {
                let setup = sequence.longest_setup() as f64;
                constants += others
                    + sequence.tasks.iter().map(|task| size(task.duration) + setup).sum::<f64>();
            }
            _ => {
                constants +=
                    others + constraint.tasks().iter().map(|task| size(task.duration)).sum::<f64>();
            }
        }
    }
    let count = is_loose.iter().filter(|&&is_loose| is_loose).count();
    weights.sort_by(|a, b| b.total_cmp(a));
    Some((count + 1) as f64 * constants * weights.iter().take(count).product::<f64>())
}

#[cfg(test)]
mod tests {
    use lacuna_model::Goal;

    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn an_objective_that_only_its_assumed_bound_stops_is_unbounded() {
        let (mut model, [x]) = model_with([(-LIMIT, LIMIT)]);
        model.goal = Goal::Maximise(x.into());
        assert_eq!(
            optimality(&model, &[x], &Assignment::from(vec![0, LIMIT])),
            Optimality::Unbounded
        );
    }

    #[test]
    fn an_objective_that_a_constraint_stops_is_proved() {
        let (mut model, [x]) = model_with([(-LIMIT, LIMIT)]);
        model.goal = Goal::Maximise(x.into());
        model.constraints.push(linear([(1, x)], Relation::Le, 10).into());
        assert_eq!(optimality(&model, &[x], &Assignment::from(vec![0, 10])), Optimality::Proved);
    }
}
