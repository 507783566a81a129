//! Evaluates a network, looking only at the nodes whose inputs have changed.
//!
//! There is no undo. To take a move back, the caller sets the old values again, and the next
//! evaluation deals with both changes at once.

use fastrand::Rng;
use lacuna_model::{Assignment, Model, Term, Var};
use lacuna_params as params;
use lacuna_structure::network::{Formula, Network, Node};

/// A node that reads a variable, and the variable's factor if the node is a sum.
#[derive(Clone, Copy, Debug)]
struct Reader {
    node: u32,
    factor: i64,
}

/// After [`evaluate`](Self::evaluate), each node's result agrees with its inputs.
pub(super) struct Evaluator {
    nodes: Vec<Node>,
    cost: Term,
    /// The terms that the cost is the greatest of, if it is a maximum.
    peaks: Vec<Term>,
    values: Assignment,
    /// By variable: where its readers begin. One more entry marks the end.
    first_reader: Vec<u32>,
    readers: Vec<Reader>,
    /// By variable: the node that computes it.
    sources: Vec<Option<usize>>,
    /// By variable: its least value.
    floors: Vec<i64>,
    /// By node: its value if it is a sum, and its violation.
    sums: Vec<i64>,
    violations: Vec<i64>,
    violation: i64,
    /// A bit for each node whose inputs have changed.
    stale: Vec<u64>,
    work: u64,
}

/// No single violation counts for more, so that their sum cannot overflow.
const MAX_VIOLATION: i64 = 1 << 36;

impl Evaluator {
    pub(super) fn new(model: &Model, network: &Network) -> Self {
        let mut floors: Vec<_> = model.domains.iter().map(lacuna_model::IntSet::min).collect();
        floors.resize(network.variables, 0);
        let values = Assignment::from(floors.clone());
        let mut by_variable = vec![Vec::new(); network.variables];
        let mut sums = vec![0; network.nodes.len()];
        for (place, node) in network.nodes.iter().enumerate() {
            let reader = |factor| Reader { node: place as u32, factor };
            if let Formula::Sum(sum) = &node.formula {
                sums[place] = sum.constant;
                for &(factor, var) in &sum.terms {
                    by_variable[var.index()].push(reader(factor));
                    sums[place] = sums[place].wrapping_add(factor.wrapping_mul(values.value(var)));
                }
            } else {
                node.formula
                    .inputs()
                    .into_iter()
                    .for_each(|var| by_variable[var.index()].push(reader(0)));
            }
        }
        let mut first_reader = vec![0];
        for own in &by_variable {
            first_reader.push(first_reader[first_reader.len() - 1] + own.len() as u32);
        }
        let sources = network.sources();
        let peaks = match sources[network.cost.var.index()].map(|place| &network.nodes[place]) {
            Some(Node { formula: Formula::Maximum(terms), result, .. })
                if result.scale == network.cost.scale =>
            {
                terms.iter().copied().filter(|term| term.var != Var::ZERO).collect()
            }
            _ => Vec::new(),
        };
        let mut stale = vec![0; network.nodes.len().div_ceil(64)];
        (0..network.nodes.len()).for_each(|place| stale[place / 64] |= 1 << (place % 64));
        Self {
            violations: vec![0; network.nodes.len()],
            nodes: network.nodes.clone(),
            cost: network.cost,
            peaks,
            values,
            first_reader,
            readers: by_variable.concat(),
            sources,
            floors,
            sums,
            violation: 0,
            stale,
            work: 0,
        }
    }

    /// Whether the cost or any constraint depends on a variable.
    pub(super) fn reads(&self, var: Var) -> bool {
        self.first_reader[var.index()] < self.first_reader[var.index() + 1] || var == self.cost.var
    }

    #[inline]
    pub(super) fn value(&self, term: impl Into<Term>) -> i64 {
        let term: Term = term.into();
        term.scale.wrapping_mul(self.values.value(term.var)).wrapping_add(term.offset)
    }

    /// The variables of the model that nodes compute.
    pub(super) fn results(&self, model: &Model) -> impl Iterator<Item = Var> {
        let results = self.nodes.iter().map(|node| node.result.var);
        results.filter(|var| var.index() < model.domains.len())
    }

    pub(super) fn cost(&self) -> i64 {
        self.value(self.cost)
    }

    /// If the cost is a maximum, the mean of its terms, which shows progress on a plateau. Else 0.
    pub(super) fn mean_peak(&self) -> f64 {
        let total: f64 = self.peaks.iter().map(|&term| self.value(term) as f64).sum();
        total / self.peaks.len().max(1) as f64
    }

    pub(super) fn violation(&self) -> i64 {
        self.violation
    }

    /// The work that it has done since the last call.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) / 2
    }

    #[inline]
    pub(super) fn set(&mut self, var: Var, value: i64) {
        let change = value.wrapping_sub(self.values.value(var));
        if change != 0 {
            self.values.set(var, value);
            let [from, to] = [0, 1].map(|next| self.first_reader[var.index() + next] as usize);
            for &Reader { node, factor } in &self.readers[from..to] {
                let sum = &mut self.sums[node as usize];
                *sum = sum.wrapping_add(factor.wrapping_mul(change));
                self.stale[node as usize / 64] |= 1 << (node % 64);
            }
            self.work += (to - from) as u64 / 4;
        }
    }

    pub(super) fn evaluate(&mut self) {
        self.work += self.stale.len() as u64 / 8;
        for word in 0..self.stale.len() {
            while self.stale[word] != 0 {
                let place = 64 * word + self.stale[word].trailing_zeros() as usize;
                self.stale[word] &= self.stale[word] - 1;
                self.update(place);
            }
        }
    }

    #[inline]
    fn update(&mut self, place: usize) {
        let Node { ref formula, result, least, most } = self.nodes[place];
        let (mut violation, mut work) = (0, 1);
        let raw = match formula {
            Formula::Sum(_) => self.sums[place],
            Formula::Maximum(terms) => {
                work += terms.len() as u64 / 8;
                terms.iter().fold(i64::MIN, |most, &term| most.max(self.value(term)))
            }
            Formula::Element(index, entries) => {
                let wanted = self.value(*index);
                let nearest = wanted.clamp(1, entries.len() as i64);
                violation = i64::from(nearest != wanted);
                self.value(entries[nearest as usize - 1])
            }
            Formula::Arithmetic(operator, left, right) => {
                let outcome = operator.apply(self.value(*left), self.value(*right));
                violation = i64::from(outcome.is_none());
                outcome.unwrap_or(least)
            }
            Formula::Ceiling(term, divisor) => {
                self.value(*term).saturating_add(divisor - 1).div_euclid(*divisor)
            }
            Formula::Test(term, set) => set.contains(self.value(*term)).into(),
            Formula::Holds(constraint) => {
                constraint.for_each_var(|_| work += 8);
                constraint.holds(&self.values).into()
            }
        };
        let within = raw.clamp(least, most);
        violation += raw.abs_diff(within).min(MAX_VIOLATION as u64) as i64;
        let mut value = within - result.offset;
        if result.scale != 1 {
            violation += i64::from(value % result.scale != 0);
            value /= result.scale;
        }
        self.violation += violation - std::mem::replace(&mut self.violations[place], violation);
        self.work += work;
        self.set(result.var, value);
    }

    /// A given variable that is partly to blame for a violation or, if there is none, for the cost.
    pub(super) fn culprit(&mut self, rng: &mut Rng) -> Option<Var> {
        let mut var = self.cost.var;
        if self.violation > 0 {
            let first = rng.usize(..self.nodes.len());
            let place =
                (first..self.nodes.len()).chain(0..first).find(|&own| self.violations[own] > 0)?;
            self.work += self.nodes.len() as u64 / 16;
            var = self.nodes[place].result.var;
        }
        while let Some(place) = self.sources[var.index()] {
            self.work += 4;
            var = match &self.nodes[place].formula {
                Formula::Maximum(terms) => {
                    let first = rng.usize(..terms.len());
                    terms[first..]
                        .iter()
                        .chain(&terms[..first])
                        .max_by_key(|&&term| self.value(term))?
                        .var
                }
                Formula::Sum(sum) => {
                    // A term that is at its least value adds nothing.
                    let tries = 0..params::BLAME_TRIES.get();
                    let mut picks = tries.map_while(|_| rng.choice(&sum.terms)).map(|term| term.1);
                    picks.find(|&own| self.value(own) > self.floors[own.index()])?
                }
                Formula::Element(index, _) if index.var != Var::ZERO => index.var,
                other => rng.choice(other.inputs())?,
            };
        }
        Some(var)
    }
}

#[cfg(test)]
mod tests {
    use lacuna_structure::Parts;

    use super::*;

    #[test]
    fn it_has_no_violation_exactly_where_the_model_holds() {
        let flatzinc = b"var 0..4: a :: output_var; var 1..3: b :: output_var; var 0..9: product;
            var {0,2,5}: entry; var bool: is_small; var 0..9: cost;
            constraint int_times(a,b,product); constraint array_var_int_element(b,[a,2,product],entry);
            constraint int_le_reif(product,4,is_small); constraint int_ne_imp(a,b,is_small);
            constraint int_lin_le([1,-2],[product,cost],0); solve minimize cost;";
        let model = lacuna_flatzinc::read(flatzinc).unwrap().model;
        let solutions = model.brute_force();
        let mut evaluator = Evaluator::new(&model, &Parts::of(&model).unwrap().network);
        let [a, b] = [1, 2].map(Var::from_index);
        for (first, second) in (0..=4).flat_map(|first| (1..=3).map(move |second| (first, second)))
        {
            evaluator.set(a, first);
            evaluator.set(b, second);
            evaluator.evaluate();
            let alike =
                solutions.iter().filter(|own| (own.value(a), own.value(b)) == (first, second));
            let least = alike.map(|own| own.value(evaluator.cost)).min();
            assert_eq!((evaluator.violation() == 0).then(|| evaluator.cost()), least);
        }
    }
}
