//! Constraints that speak of single values: `all_different`, `inverse`, `circuit`, and equations
//! on small domains.

use crate::hints::named_values;
use lacuna_core::{FALSE, Lit, Priority, SignedVar, TRUE, View};
use lacuna_model::{
    AllDifferent, Circuit, IntSet, Inverse, Linear, Literal, Map, Numbered, Strength, Term,
};
use lacuna_params as params;
use lacuna_propagators::circuit::{Arc, Graph, Paths, Reachability, Subtours};
use lacuna_propagators::counting::{Flow, Placement, Quota};
use lacuna_propagators::distinct::HallIntervals;

use crate::Lowering;

/// A constraint that excludes values which have no literals. The engine sees that only at a bound.
#[derive(Clone, Debug)]
pub enum Unnamed {
    /// No two views are equal.
    Distinct(Vec<View>),
    /// `guard -> sum of factor * var != rhs`.
    NotEqual {
        /// The condition.
        guard: Lit,
        /// Factors, each with its variable.
        terms: Vec<(i64, SignedVar)>,
        /// The value that the sum does not take.
        rhs: i128,
    },
    /// Under the guard, a variable's own view lies outside `from..=to`.
    Gap {
        /// The condition.
        guard: Lit,
        /// The variable.
        view: View,
        /// The first value that it does not take.
        from: i64,
        /// The last.
        to: i64,
    },
}

impl Lowering<'_> {
    /// The literal for: a term that is not optional has this value.
    pub(crate) fn equals(&mut self, term: Term, value: i64) -> Lit {
        let Some(source) = self.model.source(term, value) else { return FALSE };
        if self.images.is_boolean(term.var) {
            return self.lit(Literal { var: term.var, negated: source == 0 });
        }
        let view = self.view(term.var.into());
        self.engine.equality(view, source)
    }

    /// Keeps a term within a set.
    pub(crate) fn confine(&mut self, term: Term, set: &IntSet) {
        let view = self.view(term.var.into());
        self.restrict(TRUE, view, self.model.domain(term.var), &set.preimage(term));
    }

    fn size(&self, term: Term) -> i64 {
        self.model.domain(term.var).size()
    }

    pub(crate) fn all_different(&mut self, AllDifferent { terms, strength }: &AllDifferent) {
        let count = terms.len() as i64;
        let total = terms.iter().fold(0i64, |total, &term| total.saturating_add(self.size(term)));
        let most = (params::ENCODING_DISTINCT_DENSITY.get() * count)
            .max(params::ENCODING_DISTINCT_DOMAIN.get());
        let is_dense = terms.iter().all(|&term| self.size(term) <= most);
        let has_values = is_dense && self.affords(total);
        if has_values {
            let mut takers = Map::<i64, Vec<Lit>>::default();
            for &term in terms {
                for value in self.model.values(term) {
                    takers.entry(value).or_default().push(self.equals(term, value));
                }
            }
            let mut takers: Vec<_> = takers.into_iter().collect();
            takers.sort_unstable();
            for (_, lits) in &takers {
                self.at_most_one(lits);
                if takers.len() <= terms.len() {
                    self.engine.add_clause(lits);
                }
            }
            if count >= 3
                && total <= params::MATCHING_ARCS.get()
                && matches!(strength, Strength::Unstated | Strength::Domain)
            {
                let values: Vec<_> = takers.iter().map(|entry| entry.0).collect();
                self.matching(terms, &values);
            }
        }
        let priority = match strength {
            _ if !has_values => Priority::Moderate,
            _ if count < 3 => return,
            Strength::Values => return,
            Strength::Unstated => Priority::Costly,
            Strength::Bounds | Strength::Domain => Priority::Moderate,
        };
        let views = self.views(terms);
        if !has_values {
            self.note_unnamed(|| Unnamed::Distinct(views.clone()));
        }
        self.hall_intervals(views, priority);
    }

    /// Each term takes one of the values, which are sorted, and no two take the same.
    fn matching(&mut self, terms: &[Term], values: &[i64]) {
        let (model, mut items) = (self.model, Vec::new());
        for &term in terms {
            let placement = |value| Placement {
                bin: values.partition_point(|&other| other < value),
                lit: self.equals(term, value),
            };
            items.push(model.values(term).map(placement).collect());
        }
        let at_most_one = Quota { least: View::constant(0), most: View::constant(1) };
        self.post(Flow::new("matching", items, vec![at_most_one; values.len()]));
    }

    fn hall_intervals(&mut self, views: Vec<View>, priority: Priority) {
        self.post(HallIntervals::new(views.iter().map(|&view| -view).collect(), priority));
        self.post(HallIntervals::new(views, priority));
    }

    /// By place of `array`: each place of `targets` that it may point to, with the literal for that.
    fn pointers(&mut self, array: &Numbered, targets: &Numbered) -> Vec<Vec<(usize, Lit)>> {
        let numbers = IntSet::range(targets.first, targets.numbers().end - 1);
        let mut of_term = |term: Term| {
            self.confine(term, &numbers);
            let allowed = self.model.domain(term.var).intersection(&numbers.preimage(term));
            let pointer = |value| ((value - targets.first) as usize, self.equals(term, value));
            allowed.values().map(|allowed| term.apply(allowed)).map(pointer).collect()
        };
        array.terms.iter().map(|&term| of_term(term)).collect()
    }

    pub(crate) fn inverse(&mut self, Inverse([a, b]): &Inverse) {
        for (forth, back) in [(a, b), (b, a)] {
            for (number, pointers) in forth.numbers().zip(self.pointers(forth, back)) {
                for (place, points) in pointers {
                    let points_back = self.equals(back.terms[place], number);
                    self.engine.add_clause(&[!points, points_back]);
                }
            }
        }
    }

    pub(crate) fn circuit(&mut self, Circuit { successors, is_partial }: &Circuit) {
        let nodes = successors.terms.len();
        let arcs: i64 =
            successors.terms.iter().map(|&term| self.size(term).min(nodes as i64)).sum();
        if self.is_frugal
            || (arcs > params::ENCODING_CIRCUIT_ARCS.get()
                && 2 * named_values(self.model, &successors.terms) < arcs)
        {
            return self.circuit_on_bounds(successors, *is_partial);
        }
        let (mut skips, mut arcs) = (vec![FALSE; nodes], Vec::new());
        for (from, pointers) in self.pointers(successors, successors).into_iter().enumerate() {
            for (to, lit) in pointers {
                match from == to {
                    false => arcs.push(Arc { from, to, lit }),
                    true if *is_partial => skips[to] = lit,
                    true => self.engine.add_clause(&[!lit]),
                }
            }
        }
        self.one_cycle(skips, arcs);
    }

    /// The arcs that hold make one cycle through the nodes that are not skipped. Other constraints must give each of those one arc out.
    pub(crate) fn one_cycle(&mut self, skips: Vec<Lit>, arcs: Vec<Arc>) {
        let mut entries = vec![Vec::new(); skips.len()];
        arcs.iter().for_each(|arc| entries[arc.to].push(arc.lit));
        for (lits, &skip) in entries.iter_mut().zip(&skips) {
            lits.extend((skip != FALSE).then_some(skip));
            self.at_most_one(lits);
            self.engine.add_clause(lits);
        }
        let graph = Graph::new(skips, arcs);
        self.post(Reachability::new(graph.reversed()));
        self.post(Reachability::new(graph.clone()));
        self.post(Subtours::new(graph));
    }

    fn circuit_on_bounds(&mut self, successors: &Numbered, is_partial: bool) {
        let numbers = IntSet::range(successors.first, successors.numbers().end - 1);
        let mut skips = Vec::new();
        for (node, &term) in successors.numbers().zip(&successors.terms) {
            self.confine(term, &numbers);
            let stays = self.equals(term, node);
            skips.push(if is_partial { stays } else { FALSE });
            if !is_partial {
                self.engine.add_clause(&[!stays]);
            }
        }
        let views = self.views(&successors.terms);
        self.post(Paths::new(views.iter().map(|&view| view + -successors.first).collect(), skips));
        self.note_unnamed(|| Unnamed::Distinct(views.clone()));
        self.hall_intervals(views, Priority::Moderate);
    }

    /// For an equation on two variables with at most this many values each: the literal of each
    /// value of the one, and that of the value which the other must then have.
    pub(crate) fn matches(&mut self, linear: &Linear, most: i64) -> Option<[Vec<[Lit; 2]>; 2]> {
        let [first, second] = linear.terms[..] else { return None };
        let sizes = [first, second].map(|(_, var)| self.size(var.into()));
        let is_plain =
            [first, second].iter().all(|&(_, var)| !self.images.is_optional(&self.engine, var));
        if !is_plain || sizes[0].max(sizes[1]) > most || !self.affords(sizes[0] + sizes[1]) {
            return None;
        }
        Some([(first, second), (second, first)].map(|((factor, var), (divisor, other))| {
            let domain = self.model.domain(var);
            let pair = |value: i64| {
                let partner =
                    Linear::quotient(linear.rhs - i128::from(factor) * i128::from(value), divisor);
                [
                    self.equals(var.into(), value),
                    partner.map_or(FALSE, |value| self.equals(other.into(), value)),
                ]
            };
            domain.values().map(pair).collect()
        }))
    }
}
