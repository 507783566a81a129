//! Narrows domains that are declared far wider than the constraints allow.
//!
//! Later stages tell a time from a length, and a choice from an amount, by the widths of their
//! domains. Only a step that takes half of a domain is made, so no bound creeps, and the engine is
//! left to do the rest.

use lacuna_model::{
    Constraint, Element, IntSet, LIMIT, Linear, Maximum, Operator, Reification, Relation, Span,
    Term, Var,
};
use lacuna_params as params;

use crate::Presolver;

/// The least and the greatest value of something.
type Range = (i128, i128);

/// The smallest range that holds all these, if there are any.
fn hull(ranges: impl IntoIterator<Item = Range>) -> Option<Range> {
    ranges.into_iter().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Presolver {
    /// Returns whether any domain has changed.
    pub(crate) fn narrow_domains(&mut self) -> Option<bool> {
        let mut constraints = std::mem::take(&mut self.model.constraints);
        let (mut passes, mut limits) = (0, Vec::new());
        while passes < params::PRESOLVE_BOUND_PASSES.get() && !self.is_infeasible {
            let mut has_changed = false;
            for constraint in &constraints {
                self.find_limits(constraint, &mut limits);
                for (term, range) in limits.drain(..) {
                    has_changed |= self.narrow(term, range)?;
                }
            }
            if !has_changed {
                break;
            }
            // A chain of definitions may run either way.
            constraints.reverse();
            passes += 1;
        }
        if passes % 2 == 1 {
            constraints.reverse();
        }
        self.model.constraints = constraints;
        Some(passes > 0)
    }

    fn range(&self, term: Term) -> Range {
        let (least, most) = self.model.bounds(term);
        (least.into(), most.into())
    }

    /// Keeps a term within a range, if that takes at least half of its own. Returns whether it does.
    fn narrow(&mut self, term: Term, (from, to): Range) -> Option<bool> {
        let (least, most) = self.range(term);
        let (from, to) = (from.max(least), to.min(most));
        if least == most || 2 * (to - from) > most - least {
            return Some(false);
        }
        let clamp = |value: i128| value.clamp((-LIMIT).into(), LIMIT.into()) as i64;
        self.restrict(term, &IntSet::range(clamp(from), clamp(to)))?;
        Some(true)
    }

    /// Lists terms, each with a range in which the constraint keeps it.
    fn find_limits(&self, constraint: &Constraint, limits: &mut Vec<(Term, Range)>) {
        match constraint {
            Constraint::Linear(linear) if linear.reification == Reification::ALWAYS => {
                self.limit_summands(linear, limits);
            }
            Constraint::Maximum(maximum) => self.limit_maximum(maximum, limits),
            Constraint::Element(element) => {
                limits.extend(self.range_of_entries(element).map(|range| (element.result, range)));
            }
            Constraint::Arithmetic(product) if product.operator == Operator::Times => {
                let ((a, b), (c, d)) = (self.range(product.left), self.range(product.right));
                let corners = [a * c, a * d, b * c, b * d].map(|corner| (corner, corner));
                limits.extend(hull(corners).map(|range| (product.result, range)));
            }
            Constraint::Span(span) if span.is_alternative => {
                limits
                    .extend(self.range_of_length(span).map(|range| (span.parent.duration, range)));
            }
            _ => {}
        }
    }

    fn limit_summands(&self, linear: &Linear, limits: &mut Vec<(Term, Range)>) {
        let (least, most) = linear.range(|var| self.model.bounds(var.into()));
        // How far the sum may rise from its least value, and fall from its greatest.
        let (rise, fall) = match linear.relation {
            Relation::Le => (linear.rhs - least, most - least),
            Relation::Eq => (linear.rhs - least, most - linear.rhs),
            Relation::Ne => return,
        };
        for &(factor, var) in &linear.terms {
            let (from, to) = self.range(var.into());
            let size = i128::from(factor.abs());
            if rise.min(fall) < size * (to - from) {
                let (up, down) = if factor > 0 { (rise, fall) } else { (fall, rise) };
                limits.push((var.into(), (to - down.div_euclid(size), from + up.div_euclid(size))));
            }
        }
    }

    fn limit_maximum(&self, Maximum { terms, result }: &Maximum, limits: &mut Vec<(Term, Range)>) {
        let ranges = terms.iter().map(|&term| self.range(term));
        let greatest = ranges.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)));
        limits.extend(greatest.map(|range| (*result, range)));
        let ceiling = self.range(*result).1;
        limits.extend(terms.iter().map(|&term| (term, (i128::MIN, ceiling))));
    }

    /// `None` for a look-up among constants, whose result has exactly their values already.
    fn range_of_entries(&self, Element { entries, .. }: &Element) -> Option<Range> {
        if entries.iter().all(|entry| entry.var == Var::ZERO) {
            return None;
        }
        hull(entries.iter().map(|&entry| self.range(entry)))
    }

    /// An alternative is as long as one of its children, or has no length if it is absent.
    fn range_of_length(&self, Span { parent, children, .. }: &Span) -> Option<Range> {
        let may_be_absent = self.range(parent.present.into()).0 == 0;
        let lengths = children.iter().map(|child| self.range(child.duration));
        hull(lengths.chain(may_be_absent.then_some((0, 0))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn a_domain_is_narrowed_only_if_it_loses_half_of_its_width() {
        let (mut model, [wide, tight]) = model_with([(0, 1_000_000), (0, 12)]);
        model.constraints.push(linear([(1, wide), (1, tight)], Relation::Le, 10).into());
        let mut presolver = Presolver::new(&model);
        assert_eq!(presolver.narrow_domains(), Some(true));
        assert_eq!([wide, tight].map(|var| presolver.model.bounds(var.into())), [(0, 10), (0, 12)]);
    }
}
