//! Floats that are really fractions, scaled to integers exactly.
//!
//! Each float variable is an integer variable of the model, its numerator. Calls on floats may come in
//! any order, so each keeps a place among the constraints until the file has been read. Then the
//! [grids](grid) spread from the integers, and a float that gets none is refused as continuous.

mod call;
mod cases;
mod fraction;
mod grid;
mod post;

use std::collections::BTreeMap;

pub(super) use call::parse;
use call::{Call, Comparison};
use cases::Cases;
use fraction::{TOO_FINE, enclose};
use grid::{Grid, Grids, within_limits};
use lacuna_model::{Constraint, IntSet, LIMIT, Literal, Map, Model, Reification, Var};

use crate::syntax::{Checked, Float, Refusal, excerpt};

/// A float variable that has no grid yet.
#[derive(Debug, Default)]
struct Unknown {
    /// The modeller's.
    name: Option<String>,
    /// That of its declaration.
    offset: usize,
    /// It lies in some range of each.
    domains: Vec<Vec<(f64, f64)>>,
    /// The places of the calls on it.
    calls: Vec<usize>,
}

#[derive(Debug)]
struct Deferred {
    call: Call,
    /// That of its item.
    offset: usize,
    /// Its place among the model's constraints.
    place: usize,
    /// How many of its variables have no grid.
    unknowns: usize,
}

#[derive(Debug, Default)]
pub(super) struct Floats {
    unknowns: BTreeMap<Var, Unknown>,
    deferred: Vec<Deferred>,
    denominators: Map<Var, i64>,
    /// The places of calls that have one unknown left.
    ripe: Vec<usize>,
    /// The variables whose numerators could reach the limit, because something in them has no bounds.
    unbounded: Vec<(Var, String)>,
}

impl Floats {
    pub(super) fn declare(&mut self, model: &mut Model, offset: usize) -> Var {
        let var = model.new_var(IntSet::ALL);
        self.unknowns.insert(var, Unknown { offset, ..Unknown::default() });
        var
    }

    /// The name of a variable, if it is a float.
    pub(super) fn name_mut(&mut self, var: Var) -> Option<&mut Option<String>> {
        self.unknowns.get_mut(&var).map(|unknown| &mut unknown.name)
    }

    /// Says that a float lies in one of some ranges.
    pub(super) fn confine(&mut self, model: &mut Model, float: Float, ranges: &[(f64, f64)]) {
        match float {
            Float::Variable(var) => {
                self.unknowns.entry(var).or_default().domains.push(ranges.to_vec());
            }
            Float::Constant(value) if ranges.iter().any(|own| (own.0..=own.1).contains(&value)) => {
            }
            Float::Constant(_) => model.constraints.push(Constraint::clause([])),
        }
    }

    pub(super) fn defer(&mut self, model: &mut Model, call: Call, offset: usize) {
        let mut vars: Vec<_> = call.floats().into_iter().filter_map(Float::var).collect();
        vars.sort_unstable();
        vars.dedup();
        vars.retain(|var| self.unknowns.contains_key(var));
        for &var in &vars {
            self.unknowns.entry(var).or_default().calls.push(self.deferred.len());
        }
        if vars.len() == 1 {
            self.ripe.push(self.deferred.len());
        }
        let (place, unknowns) = (model.constraints.len(), vars.len());
        self.deferred.push(Deferred { call, offset, place, unknowns });
        model.constraints.push(Constraint::clause([Literal::TRUE]));
    }

    /// Gives each float its grid, and each call its constraint. Returns the denominators.
    pub(super) fn scale(
        mut self,
        model: &mut Model,
        unbounded: &mut Vec<(Var, String)>,
    ) -> Result<Map<Var, i64>, Refusal> {
        self.take_listed_values(model)?;
        self.follow_definitions(model)?;
        if !self.unknowns.is_empty() {
            let mut cases = Cases::new(model);
            while self.take_cases(model, &mut cases)? {}
        }
        if let Some(refusal) = self.continuous() {
            return Err(refusal);
        }
        for Deferred { call, offset, place, .. } in &self.deferred {
            let posted = post::post(call, model, &self.denominators);
            if let Some(constraint) = posted.map_err(|cause| in_constraint(*offset, &cause))? {
                model.constraints[*place] = constraint;
            }
        }
        unbounded.append(&mut self.unbounded);
        Ok(self.denominators)
    }

    /// Settles the floats that are declared with single values only.
    fn take_listed_values(&mut self, model: &mut Model) -> Result<(), Refusal> {
        for var in self.unknowns.keys().copied().collect::<Vec<_>>() {
            let Unknown { domains, offset, .. } = &self.unknowns[&var];
            if let Some(listed) = domains.iter().find(|own| own.iter().all(|(from, to)| from >= to))
            {
                let (grid, offset) =
                    (Grid::union(listed.iter().map(|own| Grid::of_constant(own.0))), *offset);
                let settled = grid.and_then(|grid| self.settle(model, var, grid, false));
                settled
                    .map_err(|cause| Refusal { offset, cause: format!("in a domain: {cause}") })?;
            }
        }
        Ok(())
    }

    /// Settles each float that an equation or a function gives in terms of settled ones.
    fn follow_definitions(&mut self, model: &mut Model) -> Result<(), Refusal> {
        while let Some(place) = self.ripe.pop() {
            let Deferred { call, offset, .. } = &self.deferred[place];
            let (vars, offset) = (call.floats().into_iter().filter_map(Float::var), *offset);
            let (unknown, known): (Vec<_>, Vec<_>) =
                vars.partition(|var| self.unknowns.contains_key(var));
            let (&[var], grids) = (&unknown[..], Grids { model, denominators: &self.denominators })
            else {
                continue;
            };
            let grid = match call {
                Call::Sum(sum) if sum.comparison == Comparison::Eq && always(sum.reification) => {
                    grids.solve_for(var, sum)
                }
                Call::Function(function, result) if result.var() == Some(var) => {
                    grids.result_of(function)
                }
                _ => continue,
            };
            let is_endless = known.iter().any(|&own| has_no_bound(model, own));
            let settled = grid.and_then(|grid| self.settle(model, var, grid, is_endless));
            settled.map_err(|cause| in_constraint(offset, &cause))?;
        }
        Ok(())
    }

    /// Settles the floats that must meet one of several equations. Returns whether there are any.
    fn take_cases(&mut self, model: &mut Model, cases: &mut Cases) -> Result<bool, Refusal> {
        let before = self.unknowns.len();
        for var in self.unknowns.keys().copied().collect::<Vec<_>>() {
            let Some(&Unknown { ref calls, offset, .. }) = self.unknowns.get(&var) else {
                continue;
            };
            let (mut literals, mut equations) = (Vec::new(), Vec::new());
            for deferred in calls.iter().map(|&place| &self.deferred[place]) {
                let (Call::Sum(sum), 1) = (&deferred.call, deferred.unknowns) else { continue };
                match sum.comparison {
                    Comparison::Eq => literals.push(sum.reification.enforcer()),
                    Comparison::Ne => literals.push(sum.reification.refuter()),
                    _ => continue,
                }
                equations.push(sum);
            }
            if equations.is_empty() || !cases.are_exhaustive(model, &literals) {
                continue;
            }
            let mut others =
                equations.iter().flat_map(|sum| &sum.summands).filter(|own| own.1 != var);
            let is_endless = others.any(|own| has_no_bound(model, own.1));
            let grids = Grids { model, denominators: &self.denominators };
            let grid = Grid::union(equations.iter().map(|sum| grids.solve_for(var, sum)));
            let settled = grid.and_then(|grid| self.settle(model, var, grid, is_endless));
            settled.map_err(|cause| Refusal {
                offset,
                cause: format!("in a variable's cases: {cause}"),
            })?;
            self.follow_definitions(model)?;
        }
        Ok(self.unknowns.len() < before)
    }

    /// Gives a float its grid. That may pass the limits only if it `is_endless`: it rests on an integer
    /// that has no bounds.
    fn settle(&mut self, model: &mut Model, var: Var, grid: Grid, is_endless: bool) -> Checked<()> {
        let Unknown { name, domains, calls, .. } =
            self.unknowns.remove(&var).expect("it has no grid yet");
        let (mut values, [mut least, mut most]) =
            (within_limits(grid.ranges.iter().copied()), grid.ends());
        for domain in domains {
            let scale = |end: f64| enclose(end, grid.denominator);
            let ranges = domain.iter().map(|&(from, to)| (scale(from).1, scale(to).0)).collect();
            let declared = Grid { ranges, ..grid };
            (least, most) = (least.max(declared.ends()[0]), most.min(declared.ends()[1]));
            values = values.intersection(&within_limits(declared.ranges));
        }
        let reach = most.max(least.saturating_neg());
        if is_endless && reach >= LIMIT.into() {
            self.unbounded.push((var, excerpt(name.as_deref().unwrap_or("a float"))));
        } else if reach > LIMIT.into() {
            return Err(TOO_FINE.into());
        }
        if values.is_empty() {
            model.constraints.push(Constraint::clause([]));
            values = IntSet::range(0, 0);
        }
        model.domains[var.index()] = values;
        self.denominators.insert(var, grid.denominator as i64);
        for place in calls {
            self.deferred[place].unknowns -= 1;
            if self.deferred[place].unknowns == 1 {
                self.ripe.push(place);
            }
        }
        Ok(())
    }

    /// The refusal of a float that has no grid: by choice one that the modeller has named, and that is
    /// not just a function of others.
    fn continuous(&self) -> Option<Refusal> {
        let is_defined = |var: Var, unknown: &Unknown| {
            unknown.calls.iter().any(|&place| match &self.deferred[place].call {
                Call::Sum(sum) => {
                    let is_last = sum.summands.last().is_some_and(|own| own.1 == var);
                    is_last && sum.comparison == Comparison::Eq && always(sum.reification)
                }
                Call::Function(_, result) => result.var() == Some(var),
            })
        };
        let rank = |&(&var, unknown): &(&Var, &Unknown)| {
            (unknown.name.is_none(), is_defined(var, unknown))
        };
        let (_, Unknown { name, offset, .. }) = self.unknowns.iter().min_by_key(rank)?;
        let subject = match name {
            Some(name) => format!("`{}`", excerpt(name)),
            None => "a variable with no name".into(),
        };
        let cause = format!(
            "{subject} is a continuous float, and Lacuna takes only floats that follow from integers: \
             define it with `=`, as in `y = 1.5 * max(0, x)`, or make it a `var int` in a smaller unit"
        );
        Some(Refusal { offset: *offset, cause })
    }
}

fn always(reification: Reification) -> bool {
    reification.enforcer() == Literal::TRUE
}

fn has_no_bound(model: &Model, var: Var) -> bool {
    model.domain(var).min() == -LIMIT || model.domain(var).max() == LIMIT
}

fn in_constraint(offset: usize, cause: &str) -> Refusal {
    Refusal { offset, cause: format!("in a constraint on floats: {cause}") }
}
