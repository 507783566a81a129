//! Tighter coefficients (Savelsbergh 1994), and big-M precedences as implications.

use lacuna_model::{Linear, Literal, Reification, Relation};

use crate::Presolver;

impl Presolver {
    /// Rewrites an inequality that can both hold and fail. Returns whether it has changed.
    pub(crate) fn tighten(&self, linear: &mut Linear) -> bool {
        if linear.relation != Relation::Le {
            return false;
        }
        let excess = linear.range(|var| self.model.bounds(var.into())).1 - linear.rhs;
        // One step of a variable with such a factor, away from its worst value, satisfies the row.
        let mut has_changed = false;
        for (factor, var) in &mut linear.terms {
            if i128::from(factor.abs()) > excess {
                let (least, most) = self.model.bounds((*var).into());
                let (worst, tight) = if *factor > 0 { (most, excess) } else { (least, -excess) };
                linear.rhs -= (i128::from(*factor) - tight) * i128::from(worst);
                *factor = tight as i64;
                has_changed = true;
            }
        }
        self.extract_guard(linear, excess) || has_changed
    }

    /// Turns `a - b <= d + M * (1 - guard)` into `guard -> a - b <= d`.
    fn extract_guard(&self, linear: &mut Linear, excess: i128) -> bool {
        if linear.terms.len() != 3 || linear.reification != Reification::ALWAYS {
            return false;
        }
        let (switches, times): (Vec<_>, Vec<_>) =
            linear.terms.iter().partition(|term| self.model.is_boolean(term.1));
        let ([(factor, var)], [(1, _), (-1, _)] | [(-1, _), (1, _)]) = (&switches[..], &times[..])
        else {
            return false;
        };
        if i128::from(factor.abs()) < excess {
            return false;
        }
        linear.rhs -= i128::from(*factor.max(&0));
        linear.reification = Reification::If(Literal { var: *var, negated: *factor < 0 });
        linear.terms = times.into();
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn a_factor_shrinks_to_the_most_by_which_the_row_can_fail() {
        let (model, [flag, x]) = model_with([(0, 1), (0, 5)]);
        let mut row = linear([(10, flag), (1, x)], Relation::Le, 12);
        assert!(Presolver::new(&model).tighten(&mut row));
        assert_eq!(row, linear([(3, flag), (1, x)], Relation::Le, 5));
    }

    #[test]
    fn a_big_m_precedence_becomes_an_implication() {
        let (model, [first, second, guard]) = model_with([(0, 100), (0, 100), (0, 1)]);
        let mut row = linear([(1, first), (-1, second), (1000, guard)], Relation::Le, 995);
        assert!(Presolver::new(&model).tighten(&mut row));
        let precedence = linear([(1, first), (-1, second)], Relation::Le, -5);
        assert_eq!(row, precedence.reified(Reification::If(guard.into())));
    }
}
