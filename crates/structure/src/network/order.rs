//! Finds an order in which the variables can be computed. Where none can be, one must be given.

use std::collections::VecDeque;

use lacuna_model::{Constraint, Index, Term, Var};
use lacuna_params as params;

use super::Network;
use super::formulas::{Formulas, case, side};
use crate::decision_variables;
use crate::standing::Standing;

struct Ordering<'a> {
    index: &'a Index<'a>,
    formulas: Formulas<'a>,
    is_known: Vec<bool>,
    /// By constraint: how many of its variables are unknown, or `None` once it has been dealt with.
    unknowns: Vec<Option<usize>>,
    /// Constraints with at most one unknown variable.
    ready: VecDeque<usize>,
    /// By variable and [`role`], once that is needed: how many constraints have other unknowns.
    waiting: Vec<Option<[usize; 3]>>,
    /// Variables all of whose constraints in one role have no other unknown.
    bounded: VecDeque<Var>,
    defining: usize,
    checked: Vec<usize>,
}

/// Whether a constraint bounds a variable from below, bounds it from above, or is one of its cases.
fn role(constraint: &Constraint, var: Var) -> Option<usize> {
    match side(constraint, var) {
        Some(sign) => Some(usize::from(sign < 0)),
        None => case(constraint, var).map(|_| 2),
    }
}

/// Opens each dormant constraint that says something about a variable which an open one needs.
fn wake_dormant(index: &Index, standings: &mut [Standing], is_given: &[bool], cost: Var) {
    let open = index.all().filter(|&(place, _)| standings[place] == Standing::Open);
    let mut needed: Vec<Var> = open.flat_map(|(place, _)| index.scope(place)).copied().collect();
    needed.push(cost);
    let mut is_seen = is_given.to_vec();
    while let Some(var) = needed.pop() {
        if !std::mem::replace(&mut is_seen[var.index()], true) {
            for (place, _) in index.on(var) {
                if standings[place] == Standing::Dormant {
                    standings[place] = Standing::Open;
                    needed.extend(index.scope(place));
                }
            }
        }
    }
}

/// The network of the open constraints, and the further variables that must be given, as they can be
/// neither defined nor pushed.
///
/// `unchecked` are given variables whose values may lie outside their domains.
pub(crate) fn build(
    index: &Index,
    standings: &mut [Standing],
    is_given: Vec<bool>,
    unchecked: &[Var],
) -> (Network, Vec<Var>) {
    let model = index.model;
    let cost = model.goal.cost().unwrap_or(Term::constant(0));
    wake_dormant(index, standings, &is_given, cost.var);
    let unknowns = |(place, _)| {
        let count = index.scope(place).iter().filter(|var| !is_given[var.index()]).count();
        (standings[place] == Standing::Open).then_some(count)
    };
    let unknowns: Vec<_> = index.all().map(unknowns).collect();
    let mut ordering = Ordering {
        index,
        formulas: Formulas::new(model),
        ready: (0..unknowns.len())
            .filter(|&place| matches!(unknowns[place], Some(0 | 1)))
            .collect(),
        unknowns,
        is_known: is_given,
        waiting: vec![None; model.domains.len()],
        bounded: VecDeque::new(),
        defining: 0,
        checked: Vec::new(),
    };
    unchecked.iter().for_each(|&var| ordering.formulas.check_domain(var));

    // A variable that nothing bounds from below, such as the first start, takes its least value.
    let most_options = params::CHOICE_OPTIONS.get() as i64;
    for var in model.vars().filter(|&var| !model.is_boolean(var) && var != cost.var) {
        let mut sides = index
            .on(var)
            .filter(|reader| ordering.unknowns[reader.0].is_some())
            .map(|reader| side(reader.1, var))
            .peekable();
        if !ordering.is_known[var.index()]
            && sides.peek().is_some()
            && sides.all(|side| side == Some(-1))
        {
            ordering.formulas.push(var, 1, &[]);
            ordering.learn(var);
        }
    }

    // Narrow variables that nothing computes are the likeliest decisions.
    let mut candidates = decision_variables(model);
    candidates.extend(model.vars());
    candidates
        .sort_by_cached_key(|&var| (index.is_result(var), model.domain(var).size() > most_options));
    let mut free = Vec::new();
    for var in candidates {
        ordering.compute_all();
        let is_needed =
            var == cost.var || index.on(var).any(|(place, _)| ordering.unknowns[place].is_some());
        if is_needed && !ordering.is_known[var.index()] {
            free.push(var);
            ordering.learn(var);
        }
    }
    ordering.compute_all();
    let Ordering { formulas: Formulas { nodes, variables, .. }, defining, checked, .. } = ordering;
    (Network { nodes, variables, cost, defining, checked }, free)
}

impl Ordering<'_> {
    /// Notes that a variable has its value.
    fn learn(&mut self, var: Var) {
        self.is_known[var.index()] = true;
        for (place, _) in self.index.on(var) {
            if let Some(count) = &mut self.unknowns[place] {
                *count -= 1;
                if *count <= 1 {
                    self.ready.push_back(place);
                }
            }
        }
    }

    /// Defines what it can, and pushes a variable only when nothing is left to define.
    fn compute_all(&mut self) {
        loop {
            if let Some(place) = self.ready.pop_front() {
                self.visit(place);
            } else if let Some(var) = self.bounded.pop_front() {
                if !self.is_known[var.index()] && !self.choose(var) && !self.push(var, 1) {
                    self.push(var, -1);
                }
            } else {
                return;
            }
        }
    }

    fn visit(&mut self, place: usize) {
        if self.unknowns[place].is_none() {
            return;
        }
        let constraint = &self.index.model.constraints[place];
        match self.index.scope(place).iter().find(|var| !self.is_known[var.index()]) {
            None => {
                self.unknowns[place] = None;
                self.formulas.check(constraint);
                self.checked.push(place);
            }
            Some(&var) if self.formulas.define(constraint, var) => {
                self.unknowns[place] = None;
                self.defining += 1;
                self.learn(var);
            }
            Some(&var) => self.note_last_unknown(constraint, var),
        }
    }

    fn note_last_unknown(&mut self, constraint: &Constraint, var: Var) {
        let Some(kind) = role(constraint, var) else { return };
        let counts = self.waiting[var.index()].get_or_insert_with(|| {
            let mut counts = [0; 3];
            let open = self.index.on(var).filter(|reader| self.unknowns[reader.0].is_some());
            open.filter_map(|found| role(found.1, var)).for_each(|found| counts[found] += 1);
            counts
        });
        counts[kind] -= 1;
        if counts[kind] == 0 {
            self.bounded.push_back(var);
        }
    }

    /// Defines a variable by cases, if it has some and all are known. Where a guard and its negation
    /// are the only two, nothing is left to check.
    fn choose(&mut self, var: Var) -> bool {
        let (mut cases, mut places) = (Vec::new(), Vec::new());
        for (place, constraint) in self.index.on(var) {
            match (self.unknowns[place], case(constraint, var)) {
                (Some(1), Some(found)) => {
                    cases.push(found);
                    places.push(place);
                }
                (Some(_), Some(_)) => return false,
                _ => {}
            }
        }
        if cases.len() < 2 {
            return false;
        }
        let is_implication = |&place: &usize| self.index.result(place).is_none();
        if cases.len() == 2 && cases[0].0 == !cases[1].0 && places.iter().all(is_implication) {
            places.iter().for_each(|&place| self.unknowns[place] = None);
            self.defining += 2;
        }
        self.formulas.choose(var, cases);
        self.learn(var);
        true
    }

    /// Pushes a variable from below, or with a sign of -1 from above, if all its bounds on that side are known.
    fn push(&mut self, var: Var, sign: i64) -> bool {
        let mut places = Vec::new();
        for (place, constraint) in self.index.on(var) {
            let Some(unknowns) = self.unknowns[place] else { continue };
            let is_its_result = self.index.result(place).is_some_and(|result| result.var == var);
            let is_on_side = side(constraint, var) == Some(sign);
            if is_its_result || (is_on_side && unknowns > 1) {
                return false;
            } else if is_on_side {
                places.push(place);
            }
        }
        let cost = self.index.model.goal.cost();
        let is_against_cost =
            cost.is_some_and(|cost| cost.var == var && cost.scale.signum() != sign);
        if places.is_empty() || is_against_cost {
            return false;
        }
        let constraints: Vec<_> =
            places.iter().map(|&place| &self.index.model.constraints[place]).collect();
        self.formulas.push(var, sign, &constraints);
        places.iter().for_each(|&place| self.unknowns[place] = None);
        self.defining += places.len();
        self.learn(var);
        true
    }
}
