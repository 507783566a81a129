//! The equations that add up a model's cost. They constrain nothing, so any weights may stand in them.

use lacuna_model::{Constraint, Linear, Map, Model, Term, Var};

use super::gcd;
use crate::dominance::cost_equation;
use crate::unused::is_defined_by;

/// A variable that an equation computes, and that only the cost needs.
#[derive(Clone, Copy)]
struct Total {
    var: Var,
    /// The place of the equation.
    place: usize,
}

#[derive(Default)]
pub(super) struct Costs {
    /// Each comes before those that it is a sum of.
    totals: Vec<Total>,
    /// Their variables, and their places.
    vars: Map<Var, ()>,
    places: Map<usize, ()>,
    /// The other variables of those equations, each with what a rise of 1 adds to the cost.
    weights: Vec<(i128, Var)>,
}

fn equation(model: &Model, place: usize) -> &Linear {
    let Constraint::Linear(linear) = &model.constraints[place] else {
        unreachable!("a total has an equation")
    };
    linear
}

impl Costs {
    pub(super) fn of(model: &Model) -> Self {
        let mut costs = Self::default();
        let Some(cost) = model.goal.cost() else { return costs };
        let mut open = vec![(i128::from(cost.scale.signum()), cost.var)];
        // By variable: how many constraints have it, and the first and the last of them.
        let mut mentions = vec![(0, [0; 2]); model.domains.len()];
        for (place, constraint) in model.constraints.iter().enumerate() {
            constraint.for_each_var(|var| {
                let (count, [first, _]) = mentions[var.index()];
                mentions[var.index()] =
                    (count + 1, [if count == 0 { place } else { first }, place]);
            });
        }
        while let Some((weight, var)) = open.pop() {
            let place = match mentions[var.index()] {
                _ if var == cost.var => cost_equation(model).map(|(place, _)| place),
                (2, places) if weight.abs() < 1 << 60 => places.into_iter().find(|&place| {
                    let constraint = &model.constraints[place];
                    matches!(constraint, Constraint::Linear(_))
                        && !costs.has_place(place)
                        && is_defined_by(model, var, constraint)
                }),
                _ => None,
            };
            let Some(place) = place else {
                costs.weights.push((weight, var));
                continue;
            };
            let terms = &equation(model, place).terms;
            let (sign, _) = *terms.iter().find(|term| term.1 == var).expect("it is the total");
            let summands = terms.iter().filter(|term| term.1 != var);
            open.extend(summands.map(|&(factor, var)| (-weight * i128::from(sign * factor), var)));
            costs.totals.push(Total { var, place });
            costs.vars.insert(var, ());
            costs.places.insert(place, ());
        }
        costs
    }

    pub(super) fn is_total(&self, var: Var) -> bool {
        self.vars.contains_key(&var)
    }

    pub(super) fn has_place(&self, place: usize) -> bool {
        self.places.contains_key(&place)
    }

    /// The cost as a weighted sum of variables that are no totals, up to a positive factor.
    pub(super) fn weights(&self) -> &[(i128, Var)] {
        &self.weights
    }

    /// Rewrites the equations for summands in larger units, and gives each total the unit that those
    /// share. `None` if a number would leave its range.
    pub(super) fn divide(&self, model: &mut Model, units: &mut [i64]) -> Option<()> {
        for &Total { var: total, place } in self.totals.iter().rev() {
            let old = equation(model, place);
            if old.terms.iter().all(|term| units[term.1.index()] == 1) {
                continue;
            }
            let mut unit = i64::try_from(old.rhs.abs()).ok()?;
            for &(factor, var) in old.terms.iter().filter(|term| term.1 != total) {
                unit = gcd(unit, factor.checked_mul(units[var.index()])?);
            }
            units[total.index()] = unit;
            let multiple = |var: Var| Term { var, scale: units[var.index()], offset: 0 };
            let summands = old.terms.iter().map(|&(factor, var)| (factor, multiple(var)));
            let mut new = Linear::new(summands, old.relation, old.rhs)?;
            new.reduce();
            model.constraints[place] = new.into();
        }
        Some(())
    }
}
