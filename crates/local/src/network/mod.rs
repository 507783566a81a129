//! Evaluates a program, looking only at the nodes whose inputs have changed.
//!
//! To take a move back, a caller can set the old values again, so that the next evaluation deals with
//! both changes at once. One that tries many moves from one state keeps a journal instead.

mod blame;
mod cycles;
mod excess;
mod journal;
mod links;
mod prices;
mod readers;
mod stale;
mod update;

pub(crate) use blame::Wish;
use cycles::Cycles;
use excess::Excess;
use journal::Journal;
pub(crate) use journal::Mark;
use lacuna_model::{Assignment, Term, Var};
use lacuna_structure::network::{Formula, Node, Program, Role, entries_of};
use links::{Links, List};
pub(crate) use prices::{Prices, typical_step};
use readers::{Contender, Effect, Readers};
use stale::Stale;

/// The visits to one cut after which its cycle counts as closed: in the trial of a move, and otherwise.
const TRIAL_VISITS: u32 = 10;
const MOST_VISITS: u32 = 40;

/// How a node is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// A sum whose result nothing reads. While it holds and stays within its range, it needs no look.
    Limit,
    /// A sum whose result is that sum less a constant.
    Total,
    /// It needs its formula, and is a cut or is not.
    Cut,
    Other,
}

/// What changes in a node, and what is needed for each look at it.
#[derive(Clone, Copy, Debug)]
struct Tally {
    /// The value of its summands.
    sum: i64,
    least: i64,
    most: i64,
    violation: i64,
    /// Its result is `var` plus this, if its scale is 1.
    offset: i64,
    var: Var,
    component: u32,
    kind: Kind,
    is_scaled: bool,
}

/// After an evaluation, each result that a node reads agrees with its inputs.
pub(crate) struct Evaluator {
    program: Program,
    /// The terms that the cost is the greatest of, if it is a maximum.
    peaks: Vec<Term>,
    values: Assignment,
    readers: Readers,
    links: Links,
    cycles: Cycles,
    /// By variable: the node that computes it.
    sources: Vec<Option<usize>>,
    /// By variable: whether it is the cost, or a node may read it.
    is_read: Vec<bool>,
    /// By node.
    tallies: Vec<Tally>,
    violation: i64,
    stale: Stale,
    journal: Journal,
    excess: Excess,
    /// In eighths of a step.
    work: u64,
}

/// By variable: whether it is the cost, or a node may read it.
fn read_variables(program: &Program, readers: &Readers) -> Vec<bool> {
    let mut is_read: Vec<_> =
        (0..program.ranges.len()).map(|var| readers.has_any(Var::from_index(var))).collect();
    let arrays = program.nodes.iter().filter_map(|node| match &node.formula {
        Formula::Element(_, entries) => Some(entries),
        _ => None,
    });
    entries_of(arrays).for_each(|entry| is_read[entry.var.index()] = true);
    is_read[program.cost.var.index()] = true;
    is_read
}

/// Adds a multiple of some effects to their sums. Returns the work.
#[inline(always)]
fn add(tallies: &mut [Tally], stale: &mut Stale, effects: &[Effect], factor: i64) -> u64 {
    for effect in effects {
        let tally = &mut tallies[effect.node as usize];
        tally.sum = tally.sum.wrapping_add(effect.amount.wrapping_mul(factor));
        if tally.kind != Kind::Limit
            || tally.sum < tally.least
            || tally.sum > tally.most
            || tally.violation != 0
        {
            stale.insert(effect.node);
        }
    }
    effects.len() as u64
}

impl Evaluator {
    /// An evaluator in which every node is stale.
    pub(crate) fn new(program: Program) -> Self {
        let values: Vec<_> =
            program.ranges.iter().map(|&(least, most)| 0.clamp(least, most.max(least))).collect();
        let (readers, sources) = (Readers::of(&program), program.sources());
        let is_read = read_variables(&program, &readers);
        let tally = |(place, node): (usize, &Node)| {
            let sum = node.formula.summands().map_or(0, |(sum, lookups)| {
                let products =
                    sum.terms.iter().map(|term| term.0.wrapping_mul(values[term.1.index()]));
                let amounts = lookups.iter().map(|lookup| lookup.at(values[lookup.var.index()]));
                products.chain(amounts).fold(sum.constant, i64::wrapping_add)
            });
            let Node { result, least, most, .. } = *node;
            let kind = match node.formula {
                Formula::Total(..) if !is_read[result.var.index()] && result.scale.abs() == 1 => {
                    Kind::Limit
                }
                Formula::Total(..) => Kind::Total,
                _ if program.roles[place] == Role::Cut => Kind::Cut,
                _ => Kind::Other,
            };
            let (offset, var, component) = (result.offset, result.var, program.components[place]);
            Tally {
                sum,
                least,
                most,
                violation: 0,
                offset,
                var,
                component,
                kind,
                is_scaled: result.scale != 1,
            }
        };
        let peaks = match sources[program.cost.var.index()].map(|place| &program.nodes[place]) {
            Some(Node { formula: Formula::Maximum(terms), result, .. })
                if result.scale == program.cost.scale =>
            {
                terms.iter().copied().filter(|term| term.var != Var::ZERO).collect()
            }
            _ => Vec::new(),
        };
        Self {
            tallies: program.nodes.iter().enumerate().map(tally).collect(),
            stale: Stale::all(program.nodes.len()),
            links: Links::new(values.len(), program.nodes.len()),
            cycles: Cycles::of(&program),
            program,
            peaks,
            values: values.into(),
            readers,
            sources,
            is_read,
            violation: 0,
            journal: Journal::default(),
            excess: Excess::default(),
            work: 0,
        }
    }

    pub(crate) fn program(&self) -> &Program {
        &self.program
    }

    /// Whether the cost or any constraint depends on a variable.
    pub(crate) fn reads(&self, var: Var) -> bool {
        self.is_read[var.index()]
    }

    #[inline]
    pub(crate) fn value(&self, term: impl Into<Term>) -> i64 {
        let term: Term = term.into();
        term.wrapping_apply(self.values.value(term.var))
    }

    /// The one value that a node allows a variable which stands in for a constant.
    pub(crate) fn demanded_of(&self, var: Var) -> i64 {
        self.program.nodes[self.readers.summands(var)[0].node as usize].least
    }

    /// The values of the given variables, and of those that nodes read.
    pub(crate) fn values(&self) -> &Assignment {
        &self.values
    }

    /// Works out the variables that no node reads, in some [`values`](Self::values).
    pub(crate) fn complete(&mut self, mut values: Assignment) -> Assignment {
        let unread =
            self.program.nodes.iter().filter(|node| !self.is_read[node.result.var.index()]);
        unread.chain(&self.program.spare).for_each(|node| node.fill_in(&mut values));
        self.work += 2 * values.len() as u64;
        values
    }

    /// The variables that nodes compute, among the first so many.
    pub(crate) fn results(&self, variables: usize) -> impl Iterator<Item = Var> {
        let results =
            self.program.nodes.iter().chain(&self.program.spare).map(|node| node.result.var);
        results.filter(move |var| var.index() < variables)
    }

    #[inline]
    pub(crate) fn cost(&self) -> i64 {
        self.value(self.program.cost)
    }

    /// If the cost is a maximum, the mean of its terms, which shows progress on a plateau. Else 0.
    pub(crate) fn mean_peak(&self) -> f64 {
        let total: f64 = self.peaks.iter().map(|&term| self.value(term) as f64).sum();
        total / self.peaks.len().max(1) as f64
    }

    /// The sum of the violations of all nodes.
    pub(crate) fn violation(&self) -> i64 {
        self.violation
    }

    pub(crate) fn violation_of(&self, node: usize) -> i64 {
        self.tallies[node].violation
    }

    /// The work that it has done since the last call.
    pub(crate) fn take_work(&mut self) -> u64 {
        let steps = self.work / 8;
        self.work %= 8;
        steps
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
        if self.journal.is_kept {
            self.journal.values.push((var, old));
        }
        let Self { readers, tallies, stale, work, values, .. } = self;
        *work += add(tallies, stale, readers.summands(var), value.wrapping_sub(old));
        if readers.has_effects(var) {
            *work += add(tallies, stale, readers.effects(var, value), 1);
            *work += add(tallies, stale, readers.effects(var, old), -1);
        }
        let (contenders, others) = (readers.contenders(var), readers.others(var));
        *work += 2 + (contenders.len() + others.len()) as u64;
        for &Contender { node, term, result } in contenders {
            // A violated node has a result that is not the maximum.
            let peak = result.wrapping_apply(values.value(result.var));
            if term.wrapping_apply(old) >= peak
                || term.wrapping_apply(value) > peak
                || tallies[node as usize].violation != 0
            {
                stale.insert(node);
            }
        }
        others.iter().for_each(|&node| stale.insert(node));
        self.links.members(List::readers_of(var)).for_each(|(node, _)| stale.insert(node));
    }

    /// Brings every node up to date.
    pub(crate) fn evaluate(&mut self) {
        self.cycles.begin_evaluation();
        while let Some(mut place) = self.stale.first() {
            let mut is_frozen = false;
            if self.tallies[place].kind == Kind::Cut {
                place = self.next_cut(place);
                is_frozen = self.cycles.visit(place) > MOST_VISITS;
            }
            self.update(place, is_frozen);
        }
    }

    /// The same, and returns by how much the priced violations have risen. It gives up once that rise and the cost
    /// together are sure to exceed `limit`, or if a cycle is closed. The move must then be undone.
    ///
    /// Until the cost is known, it is taken to be `least_cost`.
    pub(crate) fn evaluate_within(
        &mut self,
        limit: f64,
        least_cost: f64,
        prices: &Prices,
    ) -> Option<f64> {
        self.cycles.begin_evaluation();
        let (mut rise, mut component, mut reliefs) = (0.0, u32::MAX, prices.reliefs());
        while let Some(mut place) = self.stale.first() {
            let first = self.tallies[place].component;
            let (mut is_hopeless, mut is_closed) = (false, false);
            if std::mem::replace(&mut component, first) != first {
                while reliefs[0].node < first {
                    reliefs = &reliefs[1..];
                }
                let cost =
                    if place >= self.program.cost_nodes { self.cost() as f64 } else { least_cost };
                is_hopeless = cost + rise - reliefs[0].from_here_on > limit;
            }
            if self.tallies[place].kind == Kind::Cut {
                place = self.next_cut(place);
                is_closed = self.cycles.visit(place) > TRIAL_VISITS;
            }
            // The way out of a closed cycle may lead through others.
            if is_hopeless || (is_closed && !prices.is_stuck()) {
                self.stale.clear();
                return None;
            }
            let amount = self.update(place, is_closed);
            if amount != 0 {
                rise += prices.of(place) * amount as f64;
            }
        }
        Some(rise)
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
        let mut evaluator = Evaluator::new(Program::of(parts.network));
        let [a, b] = [1, 2].map(Var::from_index);
        for (first, second) in (0..=4).flat_map(|first| (1..=3).map(move |second| (first, second)))
        {
            evaluator.set(a, first);
            evaluator.set(b, second);
            evaluator.evaluate();
            let alike = solutions
                .iter()
                .filter(|solution| (solution.value(a), solution.value(b)) == (first, second));
            let least = alike.map(|solution| solution.value(evaluator.program.cost)).min();
            assert_eq!((evaluator.violation() == 0).then(|| evaluator.cost()), least);
        }
    }

    #[test]
    fn a_long_maximum_follows_its_terms_within_its_range_and_beyond() {
        let names: Vec<_> = (0..20).map(|number| format!("x{number}")).collect();
        let declarations: String =
            names.iter().map(|name| format!("var 0..30: {name} :: output_var;")).collect();
        let flatzinc = format!(
            "{declarations} var 0..30: peak; constraint array_int_maximum(peak, [{}]); solve minimize peak;",
            names.join(",")
        );
        let (_, mut parts) = crate::parts_of(&flatzinc);
        let [node] = &mut parts.network.nodes[..] else { panic!("{:?}", parts.network) };
        (node.least, node.most) = (26, 29);
        let mut evaluator = Evaluator::new(Program::of(parts.network));
        let (mut rng, mut values) = (fastrand::Rng::with_seed(0), [0; 20]);
        evaluator.evaluate();
        for _ in 0..5000 {
            let before = values;
            evaluator.begin_journal();
            for _ in 0..rng.usize(1..4) {
                let place = rng.usize(..values.len());
                values[place] = rng.i64(0..=30);
                evaluator.set(Var::from_index(place + 1), values[place]);
            }
            evaluator.evaluate();
            if rng.bool() {
                evaluator.undo(Mark::default());
                values = before;
            }
            let peak = values.into_iter().max().unwrap();
            let within = peak.clamp(26, 29);
            assert_eq!((evaluator.cost(), evaluator.violation()), (within, (peak - within).abs()));
        }
    }
}
