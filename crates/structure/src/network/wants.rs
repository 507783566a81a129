//! In which direction the cost and the constraints would like each variable to move.
//!
//! A variable that all want low needs no search: a given one takes its least value, and a pushed one its
//! bound. A pushed variable that something wants higher, as a tariff does a start, gets a *delay*: a
//! further lower bound, which is a decision.

use lacuna_model::{IntSet, Map, Operator, Term, Var};

use super::ranges::range_of;
use super::{Formula, Network, Node};

/// Whether anything can gain from a lower value of a variable, and from a higher one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wants {
    pub(crate) lower: bool,
    pub(crate) higher: bool,
}

impl Wants {
    const BOTH: Self = Self { lower: true, higher: true };

    fn times(self, sign: i64) -> Self {
        if sign < 0 { Self { lower: self.higher, higher: self.lower } } else { self }
    }

    fn or(self, other: Self) -> Self {
        Self { lower: self.lower || other.lower, higher: self.higher || other.higher }
    }
}

struct Sweep<'a> {
    ranges: &'a [(i64, i64)],
    by_var: Vec<Wants>,
    /// What has been passed on to the entries of each array.
    of_entries: Map<*const Term, Wants>,
    /// What is wanted of any of the cells of each array, as far as this sweep knows.
    of_cells: Map<*const Term, Wants>,
    has_changed: bool,
}

impl Sweep<'_> {
    fn of(&self, term: Term) -> Wants {
        self.by_var[term.var.index()].times(term.scale)
    }

    fn add(&mut self, term: impl Into<Term>, wants: Wants) {
        let term = term.into();
        let known = &mut self.by_var[term.var.index()];
        let all = known.or(wants.times(term.scale));
        self.has_changed |= std::mem::replace(known, all) != all;
    }

    /// What a test wants of its term. It is monotone if its set is an end of the term's range.
    fn through_test(&self, term: Term, set: &IntSet, wants: Wants) -> Wants {
        let (least, most) = range_of(term, self.ranges);
        match set.ranges() {
            [(_, to)] if *to >= most => wants,
            [(from, _)] if *from <= least => wants.times(-1),
            _ => Wants::BOTH,
        }
    }

    fn pass_on(&mut self, formula: &Formula, mut wants: Wants) {
        if let Formula::Offer(offer) = formula {
            let key = offer.cells.as_ptr();
            let cells = offer.cells.iter().filter(|cell| cell.var != Var::ZERO);
            wants = match self.of_cells.get(&key) {
                Some(&known) => known,
                None => cells.fold(Wants::default(), |all, &cell| all.or(self.of(cell))),
            };
            self.of_cells.insert(key, wants);
            wants.lower = true;
            wants.higher |= offer.is_exact;
            self.add(offer.guard, wants);
            self.add(offer.index, Wants::BOTH);
        }
        if let Some((sum, lookups)) = formula.summands() {
            sum.terms.iter().for_each(|&(factor, var)| self.add(var, wants.times(factor)));
            lookups.iter().for_each(|lookup| self.add(lookup.var, Wants::BOTH));
            return;
        }
        let is_positive = |term: &Term| range_of(*term, self.ranges).0 >= 0;
        match formula {
            Formula::Maximum(terms) | Formula::Gather(terms) => {
                terms.iter().for_each(|&term| self.add(term, wants));
            }
            Formula::Ceiling(term, _) => self.add(*term, wants),
            Formula::Test(term, set) => self.add(*term, self.through_test(*term, set, wants)),
            Formula::Arithmetic(Operator::Times, a, b) if is_positive(a) && is_positive(b) => {
                self.add(*a, wants);
                self.add(*b, wants);
            }
            Formula::Element(index, entries) => {
                let of_index = match entries[..] {
                    [a, b] if range_of(a, self.ranges).1 <= range_of(b, self.ranges).0 => wants,
                    _ => Wants::BOTH,
                };
                self.add(*index, of_index);
                let passed = self.of_entries.entry(entries.as_ptr()).or_default();
                if std::mem::replace(passed, passed.or(wants)) != *passed {
                    entries.iter().for_each(|&entry| self.add(entry, wants));
                }
            }
            other => other.operands().into_iter().for_each(|var| self.add(var, Wants::BOTH)),
        }
    }
}

impl Network {
    /// By variable.
    pub(crate) fn wants(&mut self) -> Vec<Wants> {
        /// Only cycles need a second sweep. What more than this many would find costs a delay at most.
        const SWEEPS: usize = 6;
        let mut risks = self.narrow_ranges();
        for place in self.self_comparisons() {
            (risks[place].is_too_low, risks[place].is_too_high) = (false, false);
        }
        let mut sweep = Sweep {
            ranges: &self.ranges,
            by_var: vec![Wants::default(); self.ranges.len()],
            of_entries: Map::default(),
            of_cells: Map::default(),
            has_changed: false,
        };
        sweep.add(self.cost, Wants { lower: true, higher: false });
        for _ in 0..SWEEPS {
            sweep.of_cells.clear();
            for (node, risks) in self.nodes.iter().zip(&risks).rev() {
                // A bound on the cost is hardly ever a demand that it should be higher.
                let is_cost = node.result.var == self.cost.var
                    && node.result.scale.signum() == self.cost.scale.signum();
                let of_range =
                    Wants { lower: risks.is_too_high, higher: risks.is_too_low && !is_cost };
                let wants = sweep.of(node.result).or(of_range);
                if risks.is_undefined {
                    let inputs = node.formula.direct_inputs();
                    inputs.into_iter().for_each(|var| sweep.add(var, Wants::BOTH));
                }
                if wants != Wants::default() {
                    sweep.pass_on(&node.formula, wants);
                }
            }
            if !std::mem::take(&mut sweep.has_changed) {
                break;
            }
        }
        sweep.by_var
    }

    /// The places of the nodes that only subtract from a variable a sum of it and of narrow ones, as from a start its end.
    /// Moving that variable cannot help them.
    fn self_comparisons(&self) -> Vec<usize> {
        let width = |var: Var| self.ranges[var.index()].1 - self.ranges[var.index()].0;
        let sums = self.nodes.iter().enumerate().filter_map(|(place, node)| match &node.formula {
            Formula::Sum(sum) if node.result.scale == 1 => {
                Some((place, node.result.var, &sum.terms[..]))
            }
            _ => None,
        });
        let definitions: Map<_, _> = sums.clone().map(|(_, var, terms)| (var, terms)).collect();
        let follows = |end: Var, start: Var| match definitions.get(&end) {
            Some(&&[(1, a), (1, b)]) => {
                (a == start && width(b) < width(a) / 10) || (b == start && width(a) < width(b) / 10)
            }
            _ => false,
        };
        let compares = |terms: &[(i64, Var)]| matches!(*terms, [(1, start), (-1, end)] | [(-1, end), (1, start)] if follows(end, start));
        sums.filter(|&(_, _, terms)| compares(terms)).map(|(place, ..)| place).collect()
    }

    /// Adds the delays. Returns the variable of each, with the result that it bounds from below.
    pub(crate) fn add_delays(&mut self, wants: &[Wants]) -> Vec<(Var, Term)> {
        let mut delays = Vec::new();
        for place in self.pushed.clone() {
            let Node { result, least, most, .. } = self.nodes[place];
            if least == most || !wants[result.var.index()].times(result.scale).higher {
                continue;
            }
            let (a, b) = (least * result.scale, most * result.scale);
            let var = self.new_var(a.min(b), a.max(b));
            self.ranges[result.var.index()] = (a.min(b), a.max(b));
            if let Formula::Maximum(terms) | Formula::Gather(terms) = &mut self.nodes[place].formula
            {
                terms.push(Term { var, ..result });
            }
            delays.push((var, result));
        }
        // What follows from a delayed variable may now have other values too.
        for node in &self.nodes {
            let [a, b] = [node.least, node.most].map(|raw| node.outcome(raw, false).0);
            self.ranges[node.result.var.index()] = (a.min(b), a.max(b));
        }
        delays
    }
}
