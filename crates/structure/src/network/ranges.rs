//! The least and the greatest value of each formula, and so whether its node can be violated.

use std::sync::Arc;

use lacuna_model::{Map, Operator, Term};

use super::{FAR, Formula, Network, Node};

/// The ways in which a node can be violated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Risks {
    pub(super) is_too_low: bool,
    pub(super) is_too_high: bool,
    /// Whether it can be undefined, or fail to be a multiple of its result's scale.
    pub(super) is_undefined: bool,
}

pub(super) struct Ranges<'a> {
    by_var: &'a mut [(i64, i64)],
    /// The hull of the entries of each array, which many formulas may share.
    by_array: Map<*const Term, (i64, i64)>,
}

const ANY: (i64, i64) = (i64::MIN, i64::MAX);

fn hull(ranges: impl IntoIterator<Item = (i64, i64)>) -> (i64, i64) {
    ranges.into_iter().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or(ANY)
}

/// The least and the greatest value of a term.
pub(super) fn range_of(term: Term, ranges: &[(i64, i64)]) -> (i64, i64) {
    let (least, most) = ranges[term.var.index()];
    let at = |value: i64| value.saturating_mul(term.scale).saturating_add(term.offset);
    (at(least).min(at(most)), at(least).max(at(most)))
}

impl<'a> Ranges<'a> {
    pub(super) fn new(by_var: &'a mut [(i64, i64)]) -> Self {
        Self { by_var, by_array: Map::default() }
    }

    pub(super) fn of(&self, term: impl Into<Term>) -> (i64, i64) {
        range_of(term.into(), self.by_var)
    }

    fn of_array(&mut self, entries: &Arc<[Term]>) -> (i64, i64) {
        let by_var = &*self.by_var;
        let all = || hull(entries.iter().map(|&entry| range_of(entry, by_var)));
        *self.by_array.entry(entries.as_ptr()).or_insert_with(all)
    }

    fn of_summands(&self, formula: &Formula) -> (i64, i64) {
        let Some((sum, lookups)) = formula.summands() else { return ANY };
        let terms = sum.terms.iter().map(|&(scale, var)| self.of(Term { var, scale, offset: 0 }));
        let amounts = lookups.iter().map(|lookup| {
            hull(lookup.amounts.iter().map(|entry| (entry.1.min(0), entry.1.max(0))))
        });
        let add = |a: (i64, i64), b: (i64, i64)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
        terms.chain(amounts).fold((sum.constant, sum.constant), add)
    }

    /// The range of a formula, and whether it can be undefined.
    fn of_formula(&mut self, formula: &Formula) -> ((i64, i64), bool) {
        let greatest = |terms: &[Term]| {
            let ranges = terms.iter().map(|&term| self.of(term));
            ranges.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))).unwrap_or(ANY)
        };
        let range = match formula {
            Formula::Sum(_) | Formula::Total(..) => self.of_summands(formula),
            Formula::Maximum(terms) => greatest(terms),
            Formula::Gather(terms) => (greatest(terms).0, i64::MAX),
            Formula::Element(index, entries) => {
                let (first, last) = self.of(*index);
                return (self.of_array(entries), first < 1 || last > entries.len() as i64);
            }
            Formula::Arithmetic(Operator::Times, left, right) => {
                let ((a, b), (c, d)) = (self.of(*left), self.of(*right));
                let products = [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| x.saturating_mul(y));
                let range = hull(products.map(|product| (product, product)));
                return (range, range.0 < -FAR || range.1 > FAR);
            }
            Formula::Arithmetic(Operator::Div, left, right) if self.of(*right).0 > 0 => {
                let ((a, b), (c, d)) = (self.of(*left), self.of(*right));
                ((a / c).min(a / d), (b / c).max(b / d))
            }
            Formula::Arithmetic(..) => return (ANY, true),
            Formula::Ceiling(term, divisor) => {
                let (least, most) = self.of(*term);
                (least.div_euclid(*divisor), most.div_euclid(*divisor).saturating_add(1))
            }
            Formula::Test(..) | Formula::Holds(_) => (0, 1),
            Formula::Excess(_) | Formula::Offer(_) => (0, i64::MAX),
        };
        (range, false)
    }

    /// Narrows the range of a node's result to what its formula can give.
    pub(super) fn narrow(&mut self, node: &Node) -> Risks {
        let ((least, most), is_undefined) = self.of_formula(&node.formula);
        let [a, b] = [least, most].map(|raw| node.outcome(raw, false).0);
        self.by_var[node.result.var.index()] = (a.min(b), a.max(b));
        Risks {
            is_too_low: least < node.least,
            is_too_high: most > node.most,
            is_undefined: is_undefined || node.result.scale.abs() > 1,
        }
    }
}

impl Network {
    /// Narrows the ranges of all results, and says by node how it can be violated.
    pub(super) fn narrow_ranges(&mut self) -> Vec<Risks> {
        let mut ranges = Ranges::new(&mut self.ranges);
        self.nodes.iter().map(|node| ranges.narrow(node)).collect()
    }
}
