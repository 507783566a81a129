//! A call on floats that all have grids, as a constraint on their numerators.

use lacuna_model::{
    Arithmetic, Constraint, Echo, Element, IntSet, Linear, Map, Maximum, Model, Operator, Relation,
    Term, Var,
};
use num_integer::Integer;

use super::call::{Call, Comparison, Function, Sum};
use super::fraction::{TOO_FINE, common, enclose, narrow};
use super::grid::Grids;
use crate::syntax::{Checked, Float};

/// Returns the constraint, unless the call is one on the search.
pub(super) fn post(
    call: &Call,
    model: &mut Model,
    denominators: &Map<Var, i64>,
) -> Checked<Option<Constraint>> {
    let grids = Grids { model, denominators };
    let (function, result) = match call {
        Call::Sum(sum) => return grids.sum(sum).map(Some),
        Call::Function(function, result) => (function, *result),
    };
    // The result and the arguments, over one denominator.
    let alike = || -> Checked<(Term, Vec<Term>)> {
        let parts = call.floats().into_iter().map(|float| grids.parts(float));
        let parts = parts.collect::<Checked<Vec<_>>>()?;
        let denominator = common(parts.iter().map(|own| own.1))?;
        let terms = parts.iter().map(|&(term, own)| grids.times(term, denominator / own));
        let mut terms = terms.collect::<Checked<Vec<_>>>()?;
        Ok((terms.pop().expect("there is a result"), terms))
    };
    Ok(Some(match *function {
        Function::Maximum(_) => alike().map(|(result, terms)| Maximum { terms, result })?.into(),
        Function::Minimum(_) => {
            let (result, terms) = alike()?;
            Maximum { terms: terms.into_iter().map(|term| -term).collect(), result: -result }.into()
        }
        Function::Magnitude(_) => {
            let (result, terms) = alike()?;
            Maximum { terms: vec![terms[0], -terms[0]], result }.into()
        }
        Function::Element(index, _) => {
            let (result, entries) = alike()?;
            Element { index, entries: entries.into(), result }.into()
        }
        Function::Product(left, right) => grids.product(left, right, result)?,
        Function::Square(float) => grids.product(float, float, result)?,
        Function::Quotient(dividend, divisor) => {
            let (product, (divisor, _)) =
                (grids.product(result, divisor, dividend)?, grids.parts(divisor)?);
            model.restrict(divisor, &IntSet::range(0, 0).complement());
            product
        }
        Function::LastValue(_) | Function::SolutionValue(_) | Function::Uniform(..) => {
            let (target, terms) = alike()?;
            let (rules, echo) = (&mut model.search.on_restart, Echo { source: terms[0], target });
            match function {
                Function::LastValue(_) => rules.last_values.push(echo),
                Function::SolutionValue(_) => rules.solution_values.push(echo),
                _ if terms[0].offset > terms[1].offset => return Err("its range is empty".into()),
                _ => rules.uniforms.push((target, terms[0].offset, terms[1].offset)),
            }
            return Ok(None);
        }
    }))
}

impl Grids<'_> {
    fn times(self, term: Term, factor: i128) -> Checked<Term> {
        let (least, most) = self.model.bounds(term);
        narrow(i128::from(narrow(factor)?) * i128::from(most.max(-least)))?;
        let scaled = Term { var: term.var, scale: factor as i64, offset: 0 }.compose(term);
        scaled.ok_or_else(|| TOO_FINE.into())
    }

    fn product(self, left: Float, right: Float, result: Float) -> Checked<Constraint> {
        let ((left, left_bottom), (right, right_bottom)) = (self.parts(left)?, self.parts(right)?);
        let ((result, bottom), both) = (self.parts(result)?, left_bottom * right_bottom);
        let shared = both.gcd(&bottom);
        let (left, result) =
            (self.times(left, bottom / shared)?, self.times(result, both / shared)?);
        Ok(Arithmetic { operator: Operator::Times, left, right, result }.into())
    }

    fn sum(self, sum: &Sum) -> Checked<Constraint> {
        let factors = self.factors(&sum.summands)?;
        let denominator = common(factors.iter().map(|factor| *factor.denom()))?;
        let mut summands = Vec::new();
        for (factor, &(_, var)) in factors.iter().zip(&sum.summands) {
            summands.push((narrow(factor.numer() * (denominator / factor.denom()))?, var.into()));
        }
        let (below, above) = enclose(sum.rhs, denominator);
        let linear = match sum.comparison {
            Comparison::Le => Linear::new(summands, Relation::Le, below),
            Comparison::Lt => Linear::new(summands, Relation::Le, above - 1),
            Comparison::Eq if below == above => Linear::new(summands, Relation::Eq, below),
            Comparison::Ne if below == above => Linear::new(summands, Relation::Ne, below),
            // No sum of whole numbers meets the constant.
            Comparison::Eq => Linear::new([], Relation::Eq, 1),
            Comparison::Ne => Linear::new([], Relation::Ne, 1),
        };
        Ok(linear.ok_or(TOO_FINE)?.reified(sum.reification).into())
    }
}
