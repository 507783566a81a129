//! Sums, functions and choices among values, stated with atoms.

use lacuna_core::{Bounds, FALSE, TRUE, View};
use lacuna_model::{AllDifferent, Arithmetic, Element, Linear, Maximum, Operator, Relation};
use lacuna_propagators::arithmetic::Product;

use super::Restating;
use super::atoms::Expr;
use crate::Sum;

impl Restating<'_> {
    pub(super) fn linear(&mut self, linear: &Linear) {
        let atoms = &mut self.atoms;
        let summands: Vec<_> =
            linear.terms.iter().map(|&(factor, var)| (factor, atoms.view(var.into()))).collect();
        let at_most = Sum::new(summands, linear.rhs);
        let at_least = at_most.flipped();
        let [below, above] =
            [&at_most, &at_least].map(|sum| Sum { rhs: sum.rhs - 1, ..sum.clone() });
        let (enforcer, refuter) =
            (atoms.lit(linear.reification.enforcer()), atoms.lit(linear.reification.refuter()));
        if linear.relation == Relation::Le {
            atoms.add_row(enforcer, at_most);
            return atoms.add_row(refuter, above);
        }
        let (equal, unequal) =
            if linear.relation == Relation::Eq { (enforcer, refuter) } else { (refuter, enforcer) };
        atoms.add_row(equal, at_most);
        atoms.add_row(equal, at_least);
        if unequal != FALSE {
            let clause = [!unequal, atoms.atom(below), atoms.atom(above)];
            atoms.clause(&clause);
        }
    }

    pub(super) fn arithmetic(&mut self, arithmetic: &Arithmetic) {
        let atoms = &mut self.atoms;
        let [left, right, result] =
            [arithmetic.left, arithmetic.right, arithmetic.result].map(|term| atoms.view(term));
        match arithmetic.operator {
            Operator::Times => atoms.add_product(Product { left, right, result }),
            Operator::Pow if right == View::constant(2) => {
                atoms.add_product(Product { left, right: left, result });
            }
            Operator::Pow => {
                let is_identity = atoms.equal(right, View::constant(1));
                atoms.equate(is_identity, left, result);
                let signs = [atoms.less(0, left), atoms.less(0, right)];
                let grows = atoms.all(&signs);
                atoms.require(grows, left, result);
            }
            Operator::Div | Operator::Mod => {
                self.division(left, right, result, arithmetic.operator);
            }
        }
    }

    /// `dividend = quotient * divisor + remainder`, where the remainder is smaller than the divisor
    /// and has the dividend's sign.
    fn division(&mut self, dividend: View, divisor: View, result: View, operator: Operator) {
        let atoms = &mut self.atoms;
        let size = |view: View| atoms.engine.ub(view).max(-atoms.engine.lb(view));
        let (most, most_left) = (size(dividend), size(divisor).min(size(dividend)));
        let (quotient, remainder) = match operator {
            Operator::Div => (result, atoms.new_var(-most_left, most_left)),
            _ => (atoms.new_var(-most, most), result),
        };
        let whole = atoms.new_var(-most, most);
        atoms.add_product(Product { left: quotient, right: divisor, result: whole });
        atoms.equate(TRUE, dividend, Expr::from(whole) + remainder);
        for sign in [1, -1] {
            let has_sign = atoms.at_most(0, dividend.times(sign));
            atoms.require(has_sign, 0, remainder.times(sign));
            atoms.require(has_sign, 0, whole.times(sign));
            let is_size = atoms.less(0, divisor.times(sign));
            atoms.require(is_size, remainder + 1, divisor.times(sign));
            atoms.require(is_size, -remainder + 1, divisor.times(sign));
        }
    }

    pub(super) fn maximum(&mut self, maximum: &Maximum) {
        let atoms = &mut self.atoms;
        let (result, mut attained) = (atoms.view(maximum.result), Vec::new());
        for &term in &maximum.terms {
            let view = atoms.view(term);
            atoms.require(TRUE, view, result);
            attained.push(atoms.at_most(result, view));
        }
        atoms.clause(&attained);
    }

    pub(super) fn element(&mut self, element: &Element) {
        let atoms = &mut self.atoms;
        let (index, result) = (atoms.view(element.index), atoms.view(element.result));
        for (place, &entry) in (1..).zip(element.entries.iter()) {
            let is_chosen = atoms.engine.equality(index, place);
            if is_chosen != FALSE {
                let view = atoms.view(entry);
                atoms.equate(is_chosen, view, result);
                atoms.relative.switches.push(is_chosen);
            }
        }
    }

    pub(super) fn all_different(&mut self, AllDifferent { terms, .. }: &AllDifferent) {
        for (part, &term) in terms.iter().enumerate() {
            if self.is_due_for(part, &[term]) {
                for other in (0..terms.len()).filter(|&other| other != part) {
                    let [a, b] = [term, terms[other]].map(|term| self.atoms.view(term));
                    let clause = [self.atoms.less(a, b), self.atoms.less(b, a)];
                    self.atoms.clause(&clause);
                }
            }
        }
    }
}
