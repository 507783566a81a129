//! Reads `a + d <= b \/ b + e <= a` as a resource with two tasks.
//!
//! Weakening has already left such a disjunction as two implications on one Boolean.

use lacuna_model::{
    Constraint, Disjunctive, IntSet, Linear, Literal, Map, Model, Precedence, Reification,
    Relation, Task,
};

use crate::weaken::Wants;
use crate::{Presolver, Step};

/// The two tasks that the inequalities put in either order.
fn tasks(model: &Model, first: &Linear, second: &Linear) -> Option<[Task; 2]> {
    let is_duration = |precedence: &Precedence| {
        let (least, most) = model.bounds(precedence.lag.var.into());
        let fits = precedence
            .lag
            .scale
            .checked_mul(least.abs().max(most.abs()))
            .is_some_and(|reach| reach.abs() < 1 << 40);
        fits && precedence.lag.offset < 1 << 58 && model.bounds(precedence.lag).0 >= 0
    };
    let task =
        |p: Precedence| Task { start: p.from.into(), duration: p.lag, present: Literal::TRUE };
    first.precedences().filter(is_duration).find_map(|forth| {
        let back = second
            .precedences()
            .filter(is_duration)
            .find(|back| (back.from, back.to) == (forth.to, forth.from))?;
        Some([task(forth), task(back)])
    })
}

impl Presolver {
    pub(crate) fn find_pairs(&mut self) {
        let wants = Wants::of(&self.model);
        let mut halves = Map::default();
        for index in 0..self.model.constraints.len() {
            let constraints = &self.model.constraints;
            let Constraint::Linear(linear) = &constraints[index] else { continue };
            let (Reification::If(guard), Relation::Le) = (linear.reification, linear.relation)
            else {
                continue;
            };
            if (wants.get(guard), wants.get(!guard)) != (1, 1) {
                continue;
            }
            halves.insert(guard, index);
            if let Some(&other_index) = halves.get(&!guard)
                && let Constraint::Linear(other) = &constraints[other_index]
                && let Some(tasks) = tasks(&self.model, linear, other)
            {
                let definition = linear.clone().reified(Reification::Iff(guard));
                self.steps.push(Step::Reify(guard.var, definition.into()));
                self.model.domains[guard.var.index()] = IntSet::range(0, 0);
                let pair = Disjunctive { tasks: tasks.into(), is_strict: true, is_implied: false };
                self.model.constraints[index] = pair.into();
                self.model.constraints[other_index] = Constraint::clause([Literal::TRUE]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{disjunctive, linear, model_with, task};

    #[test]
    fn two_opposite_precedences_on_one_boolean_become_a_resource() {
        let (mut model, [a, b, a_is_first]) = model_with([(0, 20), (0, 20), (0, 1)]);
        let a_is_first = Literal::from(a_is_first);
        model.constraints = vec![
            linear([(1, a), (-1, b)], Relation::Le, -3).reified(Reification::If(a_is_first)).into(),
            linear([(1, b), (-1, a)], Relation::Le, -4)
                .reified(Reification::If(!a_is_first))
                .into(),
        ];
        let mut presolver = Presolver::new(&model);
        presolver.find_pairs();
        let pair = disjunctive([task(b, 4), task(a, 3)]);
        assert_eq!(presolver.model.constraints, [Constraint::clause([Literal::TRUE]), pair]);
    }
}
