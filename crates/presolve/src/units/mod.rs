//! Counts times in the largest unit that the model's numbers allow.
//!
//! A model in seconds, all of whose durations and dates are whole hours, mostly has a best solution in
//! whole hours too, and [`rounding`] tells where. The model in hours is then solved in its place.
//!
//! Variables that constraints compare with each other form a *dimension*. Its unit is the greatest
//! common divisor of all that they are compared with.

mod axes;
mod costs;
mod rounding;

use std::iter::once;

use axes::{Divider, axes};
use costs::Costs;
use lacuna_model::{Constraint, IntSet, Model, Reification, Term, Var};
use rounding::Rounding;

use crate::{Presolver, Step};

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// Whether a variable has no two values in a row, as the result of a look-up among durations. All of
/// its values are then whole units, and it needs no rounding.
fn is_discrete(model: &Model, var: Var) -> bool {
    model.domain(var).ranges().iter().all(|(from, to)| from == to)
}

/// The values of the variable at which a term lies in a set.
fn values_in(model: &Model, term: Term, set: &IntSet) -> IntSet {
    set.preimage(term).intersection(model.domain(term.var))
}

/// The dimensions of a model, as a union-find forest.
struct Dimensions {
    /// By variable: another of its dimension, or itself at the root. `None` if it is in none.
    parents: Vec<Option<Var>>,
    /// By root: what divides all numbers that have been seen so far.
    units: Vec<i64>,
}

impl Dimensions {
    /// `constraints` are those of the model that do not add up its cost.
    fn new<'a>(
        model: &Model,
        costs: &Costs,
        constraints: impl Iterator<Item = &'a Constraint> + Clone,
    ) -> Self {
        // By variable: its mentions other than as an amount that is compared with others.
        let mut other_uses = vec![0u32; model.domains.len()];
        for constraint in constraints.clone() {
            constraint.for_each_var(|var| other_uses[var.index()] += 1);
            for term in axes(constraint).into_iter().flatten().filter(|term| term.var != Var::ZERO)
            {
                let is_amount = term.scale.abs() == 1 || is_discrete(model, term.var);
                other_uses[term.var.index()] -= u32::from(is_amount);
            }
        }
        let is_member = |var: Var| {
            other_uses[var.index()] == 0
                && model.domain(var).size() > 1
                && !model.is_boolean(var)
                && !costs.is_total(var)
        };
        let parents = once(Var::ZERO).chain(model.vars()).map(|var| is_member(var).then_some(var));
        let mut dimensions = Self { parents: parents.collect(), units: vec![0; other_uses.len()] };
        constraints.flat_map(axes).for_each(|axis| dimensions.join(&axis));
        dimensions
    }

    fn root(&mut self, mut var: Var) -> Option<Var> {
        loop {
            let parent = self.parents[var.index()]?;
            if parent == var {
                return Some(var);
            }
            self.parents[var.index()] = self.parents[parent.index()];
            var = parent;
        }
    }

    /// Puts the terms of an axis into one dimension. Its unit must divide whatever else is on the axis.
    fn join(&mut self, axis: &[Term]) {
        let Some(root) = axis.iter().find_map(|term| self.root(term.var)) else { return };
        for term in axis {
            let number = match self.root(term.var) {
                Some(other) => {
                    self.parents[other.index()] = Some(root);
                    self.units[other.index()]
                }
                None if term.var == Var::ZERO => 0,
                None => term.scale,
            };
            self.divide(root, gcd(number, term.offset));
        }
    }

    /// Makes the unit of a variable's dimension divide a number.
    fn divide(&mut self, var: Var, number: i64) {
        if let Some(root) = self.root(var) {
            self.units[root.index()] = gcd(self.units[root.index()], number);
        }
    }

    /// The unit of a variable so far: 1 if it is in no dimension, and 0 while any would do.
    fn unit(&mut self, var: Var) -> i64 {
        self.root(var).map_or(1, |root| self.units[root.index()])
    }
}

/// Each variable with its domain, and with each set that a constraint may keep it in.
fn allowed_sets(model: &Model) -> impl Iterator<Item = (Var, IntSet)> {
    let members = model.constraints.iter().filter_map(|constraint| match constraint {
        Constraint::Member(member) => Some(member),
        _ => None,
    });
    let tested = members.flat_map(|member| {
        let is_full = matches!(member.reification, Reification::Iff(_));
        let sets = once(member.set.clone()).chain(is_full.then(|| member.set.complement()));
        sets.map(|set| (member.term.var, values_in(model, member.term, &set)))
    });
    model.vars().map(|var| (var, model.domain(var).clone())).chain(tested)
}

/// By variable: the unit of which it is a multiple in some best solution. `None` if all are 1.
fn find_units(model: &Model, costs: &Costs) -> Option<Vec<i64>> {
    let places = (0..model.constraints.len()).filter(|&place| !costs.has_place(place));
    let constraints = places.map(|place| &model.constraints[place]);
    let mut dimensions = Dimensions::new(model, costs, constraints.clone());
    for (var, set) in allowed_sets(model) {
        set.ranges().iter().for_each(|&(from, _)| dimensions.divide(var, from));
    }
    let is_rounded = |var: Var| dimensions.unit(var) != 1 && !is_discrete(model, var);
    let is_rounded: Vec<_> = once(Var::ZERO).chain(model.vars()).map(is_rounded).collect();
    if !is_rounded.contains(&true) {
        return None;
    }

    let rounding = Rounding::new(model, constraints, &is_rounded);
    rounding.misfits().for_each(|var| dimensions.divide(var, 1));
    let mut may_round_down = vec![true; is_rounded.len()];
    for var in rounding.gains_by_waiting(costs.weights()) {
        let root = dimensions.root(var).expect("it is rounded");
        may_round_down[root.index()] = false;
    }
    let mut is_worth_it = vec![false; is_rounded.len()];
    for (var, set) in allowed_sets(model) {
        let Some(root) = dimensions.root(var) else { continue };
        is_worth_it[root.index()] |= is_rounded[var.index()];
        if !(may_round_down[root.index()] && rounding.is_moment(var)) {
            set.ranges().iter().for_each(|&(_, to)| dimensions.divide(root, to));
        }
    }
    let unit = |var: Var| match dimensions.root(var) {
        Some(root) if is_worth_it[root.index()] => dimensions.unit(root).max(1),
        _ => 1,
    };
    Some(once(Var::ZERO).chain(model.vars()).map(unit).collect())
}

impl Presolver {
    pub(crate) fn coarsen_units(&mut self) -> Option<()> {
        let costs = Costs::of(&self.model);
        let Some(mut units) = find_units(&self.model, &costs) else { return Some(()) };
        let mut divider = Divider::new(&units);
        for (place, constraint) in self.model.constraints.iter_mut().enumerate() {
            if !costs.has_place(place) {
                divider.divide(constraint);
            }
        }
        costs.divide(&mut self.model, &mut units)?;
        for var in self.model.vars().filter(|var| units[var.index()] > 1) {
            let unit = units[var.index()];
            let domain = self.model.domain(var).preimage(Term { var, scale: unit, offset: 0 });
            if domain.is_empty() {
                return None;
            }
            self.model.domains[var.index()] = domain;
            self.steps.push(Step::Multiply(var, unit));
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use lacuna_model::{Goal, Relation};

    use super::*;
    use crate::testing::{linear, model_with};

    /// Two times in seconds, from 0 to 10 hours and at least 3 hours apart. The later is minimised.
    fn in_seconds() -> (Model, [Var; 2]) {
        let (mut model, [start, end]) = model_with([(0, 36_000); 2]);
        model.constraints.push(linear([(1, start), (-1, end)], Relation::Le, -10_800).into());
        model.goal = Goal::Minimise(end.into());
        (model, [start, end])
    }

    #[test]
    fn a_model_in_seconds_whose_numbers_are_whole_hours_is_counted_in_hours() {
        let (mut model, [start, end]) = in_seconds();
        model.restrict(start.into(), &IntSet::range(3600, 36_000));
        let mut presolver = Presolver::new(&model);
        presolver.coarsen_units().unwrap();
        assert_eq!(
            presolver.model.constraints,
            [linear([(1, start), (-1, end)], Relation::Le, -3).into()]
        );
        assert_eq!([start, end].map(|var| presolver.model.bounds(var.into())), [(1, 10), (0, 10)]);
    }

    #[test]
    fn a_disequation_keeps_the_unit_since_one_second_can_satisfy_it() {
        let (mut model, [start, end]) = in_seconds();
        model.constraints.push(linear([(1, start), (-1, end)], Relation::Ne, -10_800).into());
        let mut presolver = Presolver::new(&model);
        presolver.coarsen_units().unwrap();
        assert_eq!(presolver.model.constraints, model.constraints);
        assert_eq!(presolver.model.bounds(end.into()), (0, 36_000));
    }
}
