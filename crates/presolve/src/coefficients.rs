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
