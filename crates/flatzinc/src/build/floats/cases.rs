//! Whether one of some literals must hold. That makes a float a fraction where it is defined by cases,
//! as an `if` does: it then equals one of several sums.
//!
//! The test makes all the literals false, and tries each small constraint's combinations of values until
//! some variable has none left. It may miss a reason, but never gives a false one.

use std::collections::VecDeque;

use lacuna_model::{Assignment, Constraint, Literal, Map, Model, Var};

/// The most combinations that are tried for one constraint, and the most mentions of variables in it.
const COMBINATIONS: i64 = 256;
const MENTIONS: usize = 200;
/// The most constraints that one test looks at.
const VISITS: usize = 3000;

pub(super) struct Cases {
    /// By variable: the places of the constraints on it.
    uses: Vec<Vec<usize>>,
    values: Assignment,
    /// The values that are left, for each variable that has lost some.
    left: Map<Var, Vec<i64>>,
}

fn scope(constraint: &Constraint) -> Vec<Var> {
    let mut vars = Vec::new();
    constraint.for_each_var(|var| vars.push(var));
    vars.sort_unstable();
    vars.dedup();
    vars
}

impl Cases {
    pub(super) fn new(model: &Model) -> Self {
        let mut uses = vec![Vec::new(); model.domains.len()];
        for (place, constraint) in model.constraints.iter().enumerate() {
            let vars = scope(constraint);
            if vars.len() <= MENTIONS {
                vars.iter().for_each(|var| uses[var.index()].push(place));
            }
        }
        Self { values: vec![0; uses.len()].into(), uses, left: Map::default() }
    }

    pub(super) fn are_exhaustive(&mut self, model: &Model, literals: &[Literal]) -> bool {
        self.left.clear();
        let mut due = VecDeque::<usize>::new();
        for &literal in literals.iter().filter(|&&literal| literal != Literal::FALSE) {
            if literal == Literal::TRUE || literals.contains(&!literal) {
                return true;
            }
            self.left.insert(literal.var, vec![literal.negated.into()]);
            due.extend(&self.uses[literal.var.index()]);
        }
        for _ in 0..VISITS {
            let Some(place) = due.pop_front() else { break };
            for (var, values) in self.narrowings(model, &model.constraints[place]) {
                if values.is_empty() {
                    return true;
                }
                self.left.insert(var, values);
                due.extend(self.uses[var.index()].iter().take(VISITS));
            }
        }
        false
    }

    /// The variables that a constraint takes values from, each with those that it leaves.
    fn narrowings(&mut self, model: &Model, constraint: &Constraint) -> Vec<(Var, Vec<i64>)> {
        let vars = scope(constraint);
        let size = |var: &Var| {
            self.left.get(var).map_or(model.domain(*var).size(), |own| own.len() as i64)
        };
        let combinations = vars.iter().map(size).fold(1, i64::saturating_mul);
        if combinations > COMBINATIONS {
            return Vec::new();
        }
        let domain = |var: &Var| {
            self.left.get(var).cloned().unwrap_or_else(|| model.domain(*var).values().collect())
        };
        let domains: Vec<Vec<i64>> = vars.iter().map(domain).collect();
        let mut supported = vec![Vec::new(); vars.len()];
        for mut number in 0..combinations as usize {
            for (&var, domain) in vars.iter().zip(&domains) {
                self.values.set(var, domain[number % domain.len()]);
                number /= domain.len();
            }
            if constraint.holds(&self.values) {
                for (&var, values) in vars.iter().zip(&mut supported) {
                    values.push(self.values.value(var));
                }
            }
        }
        let mut narrowings = Vec::new();
        for ((var, mut values), domain) in vars.into_iter().zip(supported).zip(domains) {
            values.sort_unstable();
            values.dedup();
            if values.len() < domain.len() {
                narrowings.push((var, values));
            }
        }
        narrowings
    }
}
