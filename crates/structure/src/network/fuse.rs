//! Turns each chain of formulas on one narrow variable into one look-up.
//!
//! Tests, tables and sums on one variable, its *root*, are worked out here for each of its values. A sum then
//! reads the root through a look-up, so a change costs only the sums in which the old or the new value has an
//! amount. That makes the same thing of `c[x]`, of a sum of `c[j] * (x = j)`, and of a total for each value.

use std::collections::BTreeMap;
use std::sync::Arc;

use lacuna_model::{IntSet, Map, Sum, Term, Var};

use super::ranges::{Ranges, Risks};
use super::{Formula, Lookup, Network, Node};

/// The widest root for a look-up in an array or a test, which can hardly be made faster in another way.
const WIDEST_INDEX: i64 = 5000;
/// The widest root for other formulas.
const WIDEST_OPERAND: i64 = 256;
/// The most values that are worked out, in all.
const MOST_WORK: usize = 30_000_000;

/// A function of a root: `usual` plus the look-up.
#[derive(Clone, Debug)]
struct Unary {
    usual: i64,
    lookup: Lookup,
}

struct Fuser<'a> {
    ranges: Ranges<'a>,
    /// By variable.
    unaries: Vec<Option<Unary>>,
    /// By variable: whether a node that is yet to come computes it. A look-up that reads one may close a cycle,
    /// which can be cut only there.
    is_later: Vec<bool>,
    /// By root: values, each with a violation that it causes.
    violations: BTreeMap<Var, Vec<(i64, i64)>>,
    /// The variables among the entries of each array, of which only two are kept.
    entries: Map<*const Term, Vec<Var>>,
    /// Sums of two variables, each with a term that has been found to equal it.
    pairs: Map<[(i64, Var); 2], Term>,
    work: usize,
}

/// The look-up whose amounts are the totals of these.
fn added_up(var: Var, mut amounts: Vec<(i64, i64)>) -> Lookup {
    amounts.sort_by_key(|entry| entry.0);
    amounts.dedup_by(|later, first| {
        if later.0 == first.0 {
            first.1 = first.1.saturating_add(later.1);
        }
        later.0 == first.0
    });
    amounts.retain(|entry| entry.1 != 0);
    Lookup { var, amounts }
}

/// The value that more than half of these are, if there is one, and else any (Boyer and Moore).
fn majority(values: impl Iterator<Item = i64>) -> i64 {
    let vote = |(leader, lead): (i64, usize), value| match lead {
        0 => (value, 1),
        _ if value == leader => (leader, lead + 1),
        _ => (leader, lead - 1),
    };
    values.fold((0, 0), vote).0
}

impl Fuser<'_> {
    fn root(&self, var: Var) -> Var {
        self.unaries[var.index()].as_ref().map_or(var, |unary| unary.lookup.var)
    }

    /// Has a sum read the roots of its variables.
    fn merge(&mut self, sum: &mut Sum, lookups: &mut Vec<Lookup>) {
        let mut by_root = BTreeMap::<Var, Vec<_>>::new();
        let mut add = |factor: i64, lookup: &Lookup| {
            let amounts =
                lookup.amounts.iter().map(|entry| (entry.0, entry.1.saturating_mul(factor)));
            by_root.entry(lookup.var).or_default().extend(amounts);
        };
        lookups.drain(..).for_each(|lookup| add(1, &lookup));
        for (factor, var) in std::mem::take(&mut sum.terms) {
            match &self.unaries[var.index()] {
                Some(unary) if self.work < MOST_WORK => {
                    self.work += unary.lookup.amounts.len();
                    sum.add(factor, Term::constant(unary.usual));
                    add(factor, &unary.lookup);
                }
                _ => sum.terms.push((factor, var)),
            }
        }
        for (root, amounts) in by_root {
            let lookup = added_up(root, amounts);
            if self.ranges.of(root) == (0, 1) {
                let (offset, scale) = (lookup.at(0), lookup.at(1) - lookup.at(0));
                sum.add(
                    1,
                    if scale == 0 {
                        Term::constant(offset)
                    } else {
                        Term { var: root, scale, offset }
                    },
                );
            } else if !lookup.amounts.is_empty() {
                lookups.push(lookup);
            }
        }
    }

    fn variable_entries(&mut self, entries: &Arc<[Term]>) -> &[Var] {
        /// Enough for an `if`. A longer array of variables has several roots.
        const SHORT: usize = 2;
        let variables = entries.iter().map(|entry| entry.var).filter(|&var| var != Var::ZERO);
        self.entries.entry(entries.as_ptr()).or_insert_with(|| variables.take(SHORT + 1).collect())
    }

    /// The one root of a formula, and the values of it for which the formula may not be what it is for the others.
    fn special_values(&mut self, formula: &Formula) -> Option<(Var, Vec<i64>)> {
        let mut inputs = formula.direct_inputs();
        if let Formula::Element(_, entries) = formula {
            let variables = self.variable_entries(entries);
            if variables.len() > 2 {
                return None;
            }
            inputs.extend(variables);
        }
        let root = self.root(*inputs.first()?);
        if self.is_later[root.index()] {
            return None;
        }
        let (least, most) = self.ranges.of(root);
        let width = most.saturating_sub(least);
        if width > WIDEST_INDEX || inputs.iter().any(|&var| self.root(var) != root) {
            return None;
        }
        let all = IntSet::range(least, most);
        let mut values: Vec<_> = match formula {
            Formula::Test(term, set) if term.var == root => {
                let inside = set.preimage(*term).intersection(&all);
                let outside = inside.complement().intersection(&all);
                let fewer = if inside.size() < outside.size() { inside } else { outside };
                if fewer.size() > WIDEST_OPERAND {
                    return None;
                }
                fewer.values().collect()
            }
            Formula::Total(sum, lookups) if sum.terms.is_empty() && lookups[0].var == root => {
                lookups.iter().flat_map(|lookup| &lookup.amounts).map(|entry| entry.0).collect()
            }
            Formula::Element(..) if inputs.contains(&root) => all.values().collect(),
            _ if inputs.contains(&root) && width > WIDEST_OPERAND => return None,
            _ if inputs.contains(&root) => all.values().collect(),
            _ => {
                let unaries = inputs.iter().filter_map(|var| self.unaries[var.index()].as_ref());
                unaries.flat_map(|unary| &unary.lookup.amounts).map(|entry| entry.0).collect()
            }
        };
        values.sort_unstable();
        values.dedup();
        self.work += values.len() * inputs.len();
        (self.work < MOST_WORK).then_some((root, values))
    }

    /// A node's result as a function of its root, if it has only one. Its violations are noted.
    fn tabulate(&mut self, node: &Node) -> Option<Unary> {
        let (root, values) = self.special_values(&node.formula)?;
        let outcome = |value: i64| {
            let value_of = |var: Var| match &self.unaries[var.index()] {
                Some(unary) => unary.usual + unary.lookup.at(value),
                None if var == root => value,
                None => 0,
            };
            let (raw, is_undefined) = node.formula.value(value_of)?;
            Some(node.outcome(raw, is_undefined))
        };
        let outcomes: Vec<_> = values.iter().map(|&value| outcome(value)).collect::<Option<_>>()?;
        let (least, most) = self.ranges.of(root);
        let mut others = (least..=most).filter(|value| values.binary_search(value).is_err());
        let (usual, usual_violation) = match others.next() {
            Some(other) => outcome(other)?,
            None => (majority(outcomes.iter().map(|outcome| outcome.0)), 0),
        };
        let pairs = values.iter().zip(&outcomes);
        let mut violations: Vec<_> =
            pairs.clone().map(|(&value, outcome)| (value, outcome.1)).collect();
        if usual_violation > 0 {
            let others = (least..=most).filter(|value| values.binary_search(value).is_err());
            violations.extend(others.map(|value| (value, usual_violation)));
        }
        violations.retain(|entry| entry.1 > 0);
        if !violations.is_empty() {
            self.violations.entry(root).or_default().extend(violations);
        }
        let amounts = pairs.map(|(&value, outcome)| (value, outcome.0 - usual));
        let amounts = amounts.filter(|entry| entry.1 != 0).collect();
        Some(Unary { usual, lookup: Lookup { var: root, amounts } })
    }

    /// Lets all sums of the same two variables follow from the first, as a distance and a disequation do from a difference.
    fn share_pair(&mut self, node: &mut Node) {
        let Formula::Total(sum, lookups) = &node.formula else { return };
        let (&[a, b], []) = (&sum.terms[..], &lookups[..]) else { return };
        let (first, second) = if a.1 < b.1 { (a, b) } else { (b, a) };
        let (sign, constant) = (first.0.signum(), sum.constant);
        let key = [first, second].map(|(factor, var)| (sign * factor, var));
        if let Some(&known) = self.pairs.get(&key) {
            let mut sum = Sum { terms: Vec::new(), constant };
            sum.add(sign, known);
            let (least, most) = self.ranges.of(known.var);
            if most - least <= WIDEST_OPERAND {
                node.formula = Formula::Total(sum, Vec::new());
            }
        } else if self.ranges.narrow(node) == Risks::default() {
            let Term { var, scale, offset } = node.result;
            self.pairs
                .insert(key, Term { var, scale: sign * scale, offset: sign * (offset - constant) });
        }
    }

    fn fuse(&mut self, node: &mut Node) {
        if let Formula::Sum(sum) = &mut node.formula {
            node.formula = Formula::Total(std::mem::take(sum), Vec::new());
        }
        if let Formula::Total(sum, lookups) = &mut node.formula {
            self.merge(sum, lookups);
        }
        self.share_pair(node);
        if let Some(unary) = self.tabulate(node) {
            let mut sum = Sum { terms: Vec::new(), constant: unary.usual };
            let mut lookups = vec![unary.lookup.clone()];
            self.merge(&mut sum, &mut lookups);
            let (formula, result) = (Formula::Total(sum, lookups), node.result.var.into());
            *node = Node { formula, result, least: i64::MIN, most: i64::MAX };
            self.unaries[result.var.index()] = Some(unary);
        }
        self.ranges.narrow(node);
        self.is_later[node.result.var.index()] = false;
    }
}

impl Network {
    pub(super) fn fuse(&mut self) {
        let mut fuser = Fuser {
            unaries: vec![None; self.ranges.len()],
            is_later: self.sources().iter().map(Option::is_some).collect(),
            ranges: Ranges::new(&mut self.ranges),
            violations: BTreeMap::new(),
            entries: Map::default(),
            pairs: Map::default(),
            work: 0,
        };
        self.nodes.iter_mut().for_each(|node| fuser.fuse(node));
        for node in &mut self.nodes {
            if let Formula::Offer(offer) = &mut node.formula {
                fuser.merge(&mut offer.sum, &mut offer.lookups);
            }
        }
        for (root, violations) in fuser.violations {
            let formula = Formula::Total(Sum::default(), vec![added_up(root, violations)]);
            let result = self.new_var(0, 0).into();
            self.nodes.push(Node { formula, result, least: 0, most: 0 });
        }
    }
}
