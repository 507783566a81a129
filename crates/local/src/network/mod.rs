//! Evaluates a network, looking only at the nodes whose inputs have changed.
//!
//! To take a move back, a caller can set the old values again, so that the next evaluation deals with
//! both changes at once. One that tries many moves from one state keeps a journal instead.

mod blame;
mod excess;
mod readers;

pub(crate) use blame::Wish;
use excess::Excess;
use lacuna_model::{Assignment, Model, Term, Var};
use lacuna_structure::network::{Formula, Network, Node};
use readers::{Kind, Readers, Stale};

/// By how much the violation of a node has risen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rise {
    pub(crate) node: usize,
    pub(crate) amount: i64,
}

#[derive(Debug, Default)]
struct Journal {
    /// Variables, each with the value that it had.
    values: Vec<(Var, i64)>,
    rises: Vec<Rise>,
}

/// A place in the journal. The default is its start.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    values: usize,
    rises: usize,
}

/// After [`evaluate`](Self::evaluate), each node's result agrees with its inputs.
pub(crate) struct Evaluator {
    nodes: Vec<Node>,
    cost: Term,
    /// The terms that the cost is the greatest of, if it is a maximum.
    peaks: Vec<Term>,
    values: Assignment,
    readers: Readers,
    /// By variable: the node that computes it.
    sources: Vec<Option<usize>>,
    /// By variable: its least and its greatest value.
    ranges: Vec<(i64, i64)>,
    /// By node: its value if it is a sum, and its violation.
    sums: Vec<i64>,
    violations: Vec<i64>,
    violation: i64,
    stale: Stale,
    journal: Option<Journal>,
    excess: Excess,
    work: u64,
}

/// No single violation counts for more, so that their sum cannot overflow.
const MAX_VIOLATION: i64 = 1 << 36;

/// By variable: its least and its greatest value, as far as they are known.
fn ranges(model: &Model, network: &Network) -> Vec<(i64, i64)> {
    let mut ranges: Vec<_> =
        model.domains.iter().map(|domain| (domain.min(), domain.max())).collect();
    ranges.resize(network.variables, (0, MAX_VIOLATION));
    for node in network.nodes.iter().filter(|node| node.result.var.index() >= model.domains.len()) {
        let is_truth = matches!(node.formula, Formula::Test(..) | Formula::Holds(_));
        ranges[node.result.var.index()] = if is_truth { (0, 1) } else { (node.least, node.most) };
    }
    ranges
}

impl Evaluator {
    pub(crate) fn new(model: &Model, network: Network) -> Self {
        let mut values: Vec<_> = model.domains.iter().map(lacuna_model::IntSet::min).collect();
        values.resize(network.variables, 0);
        let sum = |node: &Node| {
            let Formula::Sum(sum) = &node.formula else { return 0 };
            let products = sum.terms.iter().map(|term| term.0.wrapping_mul(values[term.1.index()]));
            products.fold(sum.constant, i64::wrapping_add)
        };
        let sources = network.sources();
        let peaks = match sources[network.cost.var.index()].map(|place| &network.nodes[place]) {
            Some(Node { formula: Formula::Maximum(terms), result, .. })
                if result.scale == network.cost.scale =>
            {
                terms.iter().copied().filter(|term| term.var != Var::ZERO).collect()
            }
            _ => Vec::new(),
        };
        Self {
            sums: network.nodes.iter().map(sum).collect(),
            violations: vec![0; network.nodes.len()],
            stale: Stale::all(network.nodes.len()),
            readers: Readers::of(&network),
            ranges: ranges(model, &network),
            nodes: network.nodes,
            cost: network.cost,
            peaks,
            values: values.into(),
            sources,
            violation: 0,
            journal: None,
            excess: Excess::default(),
            work: 0,
        }
    }

    /// Whether the cost or any constraint depends on a variable.
    pub(crate) fn reads(&self, var: Var) -> bool {
        self.readers.has_any(var) || var == self.cost.var
    }

    #[inline]
    pub(crate) fn value(&self, term: impl Into<Term>) -> i64 {
        let term: Term = term.into();
        term.scale.wrapping_mul(self.values.value(term.var)).wrapping_add(term.offset)
    }

    /// The one value that a node allows a variable which stands in for a constant.
    pub(crate) fn demanded_of(&self, var: Var) -> i64 {
        self.nodes[self.readers.get(var, Kind::Summand)[0].node as usize].least
    }

    pub(crate) fn values(&self) -> &Assignment {
        &self.values
    }

    /// The variables of the model that nodes compute.
    pub(crate) fn results(&self, model: &Model) -> impl Iterator<Item = Var> {
        let results = self.nodes.iter().map(|node| node.result.var);
        results.filter(|var| var.index() < model.domains.len())
    }

    pub(crate) fn cost(&self) -> i64 {
        self.value(self.cost)
    }

    /// If the cost is a maximum, the mean of its terms, which shows progress on a plateau. Else 0.
    pub(crate) fn mean_peak(&self) -> f64 {
        let total: f64 = self.peaks.iter().map(|&term| self.value(term) as f64).sum();
        total / self.peaks.len().max(1) as f64
    }

    /// That of all nodes.
    pub(crate) fn violation(&self) -> i64 {
        self.violation
    }

    /// By node.
    pub(crate) fn violations(&self) -> &[i64] {
        &self.violations
    }

    /// The work that it has done since the last call.
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) / 2
    }

    #[inline]
    pub(crate) fn set(&mut self, var: Var, value: i64) {
        let old = self.values.value(var);
        if old != value {
            self.change(var, old, value);
        }
    }

    fn change(&mut self, var: Var, old: i64, value: i64) {
        self.values.set(var, value);
        if let Some(journal) = &mut self.journal {
            journal.values.push((var, old));
        }
        let [summands, others] =
            [Kind::Summand, Kind::Other].map(|kind| self.readers.get(var, kind));
        for reader in summands {
            let sum = &mut self.sums[reader.node as usize];
            *sum = sum.wrapping_add(reader.number.wrapping_mul(value.wrapping_sub(old)));
            self.stale.insert(reader.node);
        }
        others.iter().for_each(|reader| self.stale.insert(reader.node));
        for tested in [old, value] {
            self.readers.of_value(var, tested).for_each(|reader| self.stale.insert(reader.node));
        }
        self.work += (summands.len() + others.len()) as u64 / 4;
    }

    pub(crate) fn evaluate(&mut self) {
        while let Some(place) = self.stale.take_first() {
            self.update(place);
        }
    }

    /// The value of a node's formula, and whether it is undefined.
    #[inline]
    fn compute(&mut self, place: usize) -> (i64, bool) {
        let node = &self.nodes[place];
        let value = match &node.formula {
            Formula::Sum(_) => self.sums[place],
            Formula::Maximum(terms) => {
                self.work += terms.len() as u64 / 8;
                terms.iter().fold(i64::MIN, |most, &term| most.max(self.value(term)))
            }
            Formula::Element(index, entries) => {
                let wanted = self.value(*index);
                let nearest = wanted.clamp(1, entries.len() as i64);
                return (self.value(entries[nearest as usize - 1]), nearest != wanted);
            }
            Formula::Arithmetic(operator, left, right) => {
                let outcome = operator.apply(self.value(*left), self.value(*right));
                return (outcome.unwrap_or(node.least), outcome.is_none());
            }
            Formula::Ceiling(term, divisor) => {
                self.value(*term).saturating_add(divisor - 1).div_euclid(*divisor)
            }
            Formula::Test(term, set) => set.contains(self.value(*term)).into(),
            Formula::Holds(constraint) => {
                constraint.for_each_var(|_| self.work += 8);
                constraint.holds(&self.values).into()
            }
            Formula::Excess(constraint) => {
                let excess = self.excess.of(constraint, &self.values, |_| {});
                self.work += self.excess.take_work();
                excess
            }
        };
        (value, false)
    }

    #[inline]
    fn update(&mut self, place: usize) {
        let (raw, is_undefined) = self.compute(place);
        let Node { result, least, most, .. } = self.nodes[place];
        let within = raw.clamp(least, most);
        let mut violation =
            i64::from(is_undefined) + raw.abs_diff(within).min(MAX_VIOLATION as u64) as i64;
        let mut value = within - result.offset;
        if result.scale != 1 {
            violation += i64::from(value % result.scale != 0);
            value /= result.scale;
        }
        let amount = violation - std::mem::replace(&mut self.violations[place], violation);
        self.violation += amount;
        if let Some(journal) = &mut self.journal
            && amount != 0
        {
            journal.rises.push(Rise { node: place, amount });
        }
        self.work += 1;
        self.set(result.var, value);
    }

    /// Makes the current state, which must have been evaluated, the start of the journal.
    pub(crate) fn begin_journal(&mut self) {
        let journal = self.journal.get_or_insert_default();
        journal.values.clear();
        journal.rises.clear();
    }

    /// The end of the journal.
    pub(crate) fn mark(&self) -> Mark {
        let of =
            |journal: &Journal| Mark { values: journal.values.len(), rises: journal.rises.len() };
        self.journal.as_ref().map(of).unwrap_or_default()
    }

    pub(crate) fn rises_since(&self, mark: Mark) -> &[Rise] {
        self.journal.as_ref().map_or(&[], |journal| &journal.rises[mark.rises..])
    }

    /// Goes back from one evaluated state to an earlier one.
    pub(crate) fn undo(&mut self, mark: Mark) {
        let Some(journal) = &mut self.journal else { return };
        for (var, old) in journal.values.drain(mark.values..).rev() {
            let change = old.wrapping_sub(self.values.value(var));
            self.values.set(var, old);
            let summands = self.readers.get(var, Kind::Summand);
            for reader in summands {
                let sum = &mut self.sums[reader.node as usize];
                *sum = sum.wrapping_add(reader.number.wrapping_mul(change));
            }
            self.work += 1 + summands.len() as u64 / 4;
        }
        for Rise { node, amount } in journal.rises.drain(mark.rises..) {
            self.violations[node] -= amount;
            self.violation -= amount;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_has_no_violation_exactly_where_the_model_holds() {
        let flatzinc = "var 0..4: a :: output_var; var 1..3: b :: output_var; var 0..9: product;
            var {0,2,5}: entry; var bool: is_small; var 0..9: cost;
            constraint int_times(a,b,product); constraint array_var_int_element(b,[a,2,product],entry);
            constraint int_le_reif(product,4,is_small); constraint int_ne_imp(a,b,is_small);
            constraint int_lin_le([1,-2],[product,cost],0); solve minimize cost;";
        let (model, parts) = crate::parts_of(flatzinc);
        let solutions = model.brute_force();
        let mut evaluator = Evaluator::new(&model, parts.network);
        let [a, b] = [1, 2].map(Var::from_index);
        for (first, second) in (0..=4).flat_map(|first| (1..=3).map(move |second| (first, second)))
        {
            evaluator.set(a, first);
            evaluator.set(b, second);
            evaluator.evaluate();
            let alike = solutions
                .iter()
                .filter(|solution| (solution.value(a), solution.value(b)) == (first, second));
            let least = alike.map(|solution| solution.value(evaluator.cost)).min();
            assert_eq!((evaluator.violation() == 0).then(|| evaluator.cost()), least);
        }
    }
}
