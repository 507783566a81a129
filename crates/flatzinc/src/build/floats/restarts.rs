//! The floats that the search sets under `on_restart`.

use lacuna_model::{Echo, Term, Var};

use super::call::Function;
use super::fraction::{exactly, power_of_ten_from, saturated};
use super::grids::{Definition, Grid, Grids, Target};
use super::look_up::MOST_VALUES;
use crate::syntax::{Checked, Float};

/// Into how many steps a random float's range is cut, at most. A function of it can then be looked up.
const UNIFORM_STEPS: f64 = (MOST_VALUES - 1) as f64;
/// The steps from 0 to the greatest value of a float that follows from its own earlier value.
const RECURRENT_STEPS: f64 = 1e12;
/// That value, if the float has no bounds.
const RECURRENT_REACH: f64 = 1e6;

impl Grids<'_> {
    /// A random float.
    pub(super) fn uniform(&mut self, target: Target, from: f64, to: f64) -> Checked<Definition> {
        if from > to {
            return Err("its range is empty".into());
        }
        if from == to {
            let value = self.affine(Float::Constant(from));
            return self.define_sum(target, &value);
        }
        let step = power_of_ten_from((to - from) / UNIFORM_STEPS);
        let least = saturated((self.constant(from).value / &step).ceil());
        let most = saturated((self.constant(to).value / &step).floor());
        // A numerator that does not fit is refused with the float's domain.
        self.model.search.on_restart.uniforms.push((target.var.into(), least as i64, most as i64));
        let grid = Grid { step, error: 0.0 };
        Ok(Definition { grid, ends: [least, most], is_endless: false, constraint: None })
    }

    /// A float that takes an earlier value of another.
    pub(super) fn echo(&mut self, target: Target, function: &Function) -> Checked<Definition> {
        let (grid, terms) = self.align_floats(&function.arguments())?;
        self.add_echo(function, terms[0], target.var);
        Ok(self.one_of(grid, &terms, None))
    }

    /// A float that takes an earlier value of one that follows from it. No grid need hold all that such
    /// a float can come to, so it gets a fine one, and the earlier value is rounded to that.
    pub(super) fn recurrent(target: Target) -> Definition {
        let hull = target
            .hull
            .map(|end| if end.is_finite() { end } else { RECURRENT_REACH.copysign(end) });
        let step = power_of_ten_from(hull[1].max(-hull[0]).max(1.0) / RECURRENT_STEPS);
        let ends = hull.map(|end| saturated((exactly(end) / &step).round()));
        Definition { grid: Grid { step, error: 0.0 }, ends, is_endless: false, constraint: None }
    }

    /// Gives a float that has a grid already the earlier value of another.
    pub(super) fn round_echo(&mut self, function: &Function, target: Var) -> Checked<()> {
        let source = self.affine(function.arguments()[0]);
        let (source, _) = self.multiple(&source, &self.grid(target).step.clone())?;
        self.add_echo(function, source, target);
        Ok(())
    }

    fn add_echo(&mut self, function: &Function, source: Term, target: Var) {
        let (rules, echo) =
            (&mut self.model.search.on_restart, Echo { source, target: target.into() });
        match function {
            Function::LastValue(_) => rules.last_values.push(echo),
            _ => rules.solution_values.push(echo),
        }
    }
}
