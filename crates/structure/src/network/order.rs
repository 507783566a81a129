//! Finds an order in which the variables can be computed. Where none can be, one must be given.

use std::collections::VecDeque;

use lacuna_model::{Constraint, Index, Map, Relation, Var};
use lacuna_params as params;

use super::arrays::{Arrays, Selector};
use super::formulas::{Formulas, case, side};
use super::{FAR, Network};
use crate::decision_variables;
use crate::standing::Standing;

pub(super) struct Ordering<'a> {
    pub(super) index: &'a Index<'a>,
    pub(super) formulas: Formulas<'a>,
    pub(super) is_known: Vec<bool>,
    /// By constraint: how many of its variables are unknown, or `None` once it has been dealt with.
    pub(super) unknowns: Vec<Option<usize>>,
    /// The variables that have become known since this was last emptied.
    pub(super) learned: Vec<Var>,
    /// The written variables that other constraints may push too, each with the place of its node.
    pub(super) gathers: Map<Var, usize>,
    /// Written variables, each with that of a node which is always on the same route.
    pub(super) partners: Map<Var, Var>,
    /// Whether a variable that could be pushed is left to be decided where that seems better.
    pub(super) is_choosy: bool,
    /// By variable: whether a sequence gives it its value. It may be empty.
    pub(super) is_slot: Vec<bool>,
    /// By variable: whether look-ups may yet write it, so that it must not be pushed. It may be empty.
    pub(super) is_reserved: Vec<bool>,
    /// Constraints with at most one unknown variable.
    ready: VecDeque<usize>,
    /// By variable and [`role`], once that is needed: how many constraints have other unknowns.
    waiting: Vec<Option<[usize; 3]>>,
    /// Variables all of whose constraints in one role have no other unknown.
    bounded: VecDeque<Var>,
}

/// Whether a constraint bounds a variable from below, bounds it from above, or is one of its cases.
fn role(constraint: &Constraint, var: Var) -> Option<usize> {
    match side(constraint, var) {
        Some(sign) => Some(usize::from(sign < 0)),
        None => case(constraint, var).map(|_| 2),
    }
}

/// Opens each dormant constraint that says something about a variable which an open one needs.
pub(crate) fn wake_dormant(index: &Index, standings: &mut [Standing], is_given: &[bool]) {
    let open = index.all().filter(|&(place, _)| standings[place] == Standing::Open);
    let mut needed: Vec<Var> = open.flat_map(|(place, _)| index.scope(place)).copied().collect();
    needed.extend(index.model.goal.cost().map(|cost| cost.var));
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
    let cost = index.model.goal.cost().map_or(Var::ZERO, |cost| cost.var);
    let mut ordering = Ordering::new(index, standings, is_given);
    for &var in unchecked {
        ordering.formulas.network.ranges[var.index()] = (-FAR, FAR);
        ordering.formulas.check_domain(var);
    }
    ordering.push_unbounded();
    let mut free = Vec::new();
    for var in candidates(index, &[]) {
        ordering.compute_all();
        let is_needed =
            var == cost || index.on(var).any(|(place, _)| ordering.unknowns[place].is_some());
        if is_needed && !ordering.is_known[var.index()] {
            free.push(var);
            ordering.learn(var);
        }
    }
    ordering.compute_all();
    (ordering.formulas.network, free)
}

/// The same for all constraints and all variables, where look-ups may write and definitions may form cycles.
///
/// `is_slot` says which of the given variables are those of sequences, and `selectors` which of those name
/// neighbours. `likely` are variables to be given before any others.
pub(crate) fn build_with_cycles(
    index: &Index,
    is_given: Vec<bool>,
    is_slot: Vec<bool>,
    selectors: &Map<Var, Selector>,
    likely: &[Var],
) -> (Network, Vec<Var>) {
    let standings = vec![Standing::Open; index.model.constraints.len()];
    let mut ordering =
        Ordering { is_choosy: true, is_slot, ..Ordering::new(index, &standings, is_given) };
    let mut arrays = Arrays::new(&mut ordering, selectors);
    ordering.push_unbounded();
    let mut candidates = candidates(index, likely);
    let is_total = totals(index);
    candidates.sort_by_cached_key(|&var| {
        let may_follow =
            index.is_result(var) || is_total[var.index()] || ordering.is_reserved[var.index()];
        (may_follow, !may_follow && is_forced_up(index, var))
    });
    let mut free = Vec::new();
    for var in candidates.into_iter().chain([Var::ZERO]) {
        ordering.compute_all();
        while arrays.settle_next(&mut ordering) {
            ordering.compute_all();
        }
        if !ordering.is_known[var.index()] {
            free.push(var);
            ordering.learn(var);
        }
    }
    (ordering.formulas.network, free)
}

/// By variable: whether an equation makes it the total of some Booleans and results, as a load is.
fn totals(index: &Index) -> Vec<bool> {
    let mut is_total = vec![false; index.model.domains.len()];
    for (place, constraint) in index.all() {
        if matches!(constraint, Constraint::Linear(linear) if linear.always(Relation::Eq) && linear.terms.len() > 2)
        {
            let mut others = index
                .scope(place)
                .iter()
                .filter(|&&var| !index.is_result(var) && !index.model.is_boolean(var));
            if let (Some(total), None) = (others.next(), others.next()) {
                is_total[total.index()] = true;
            }
        }
    }
    is_total
}

/// Whether a Boolean is only ever forced up, beside what it adds to totals, as whether a bin is open.
fn is_forced_up(index: &Index, var: Var) -> bool {
    let is_sum = |constraint: &Constraint| matches!(constraint, Constraint::Linear(linear) if linear.always(Relation::Eq));
    let mut others = index.on(var).filter(|(_, constraint)| !is_sum(constraint)).peekable();
    index.model.is_boolean(var)
        && others.peek().is_some()
        && others.all(|(_, constraint)| side(constraint, var) == Some(1))
}

/// All variables, perhaps with repeats. Narrow ones that nothing computes are the likeliest decisions, and come first.
fn candidates(index: &Index, likely: &[Var]) -> Vec<Var> {
    let (model, most_options) = (index.model, params::CHOICE_OPTIONS.get() as i64);
    let mut candidates = likely.to_vec();
    candidates.extend(decision_variables(model).into_iter().chain(model.vars()));
    candidates
        .sort_by_cached_key(|&var| (index.is_result(var), model.domain(var).size() > most_options));
    candidates
}

impl<'a> Ordering<'a> {
    fn new(index: &'a Index<'a>, standings: &[Standing], is_given: Vec<bool>) -> Self {
        let unknowns = |(place, _)| {
            let count = index.scope(place).iter().filter(|var| !is_given[var.index()]).count();
            (standings[place] == Standing::Open).then_some(count)
        };
        let unknowns: Vec<_> = index.all().map(unknowns).collect();
        Self {
            index,
            formulas: Formulas::new(index.model),
            ready: (0..unknowns.len())
                .filter(|&place| matches!(unknowns[place], Some(0 | 1)))
                .collect(),
            unknowns,
            learned: Vec::new(),
            gathers: Map::default(),
            partners: Map::default(),
            is_choosy: false,
            is_slot: Vec::new(),
            is_reserved: Vec::new(),
            waiting: vec![None; is_given.len()],
            is_known: is_given,
            bounded: VecDeque::new(),
        }
    }

    /// Gives each variable that nothing bounds from below, such as the first start, its least value.
    fn push_unbounded(&mut self) {
        let (index, cost) = (self.index, self.formulas.network.cost.var);
        for var in index.model.vars().filter(|&var| !index.model.is_boolean(var) && var != cost) {
            let open = index.on(var).filter(|(place, _)| self.unknowns[*place].is_some());
            let mut sides = open.map(|(_, constraint)| side(constraint, var)).peekable();
            if !self.is_known[var.index()]
                && sides.peek().is_some()
                && sides.all(|side| side == Some(-1))
            {
                self.formulas.push(var, 1, &[]);
                self.learn(var);
            }
        }
    }

    /// Lets a variable that has been reserved be pushed.
    pub(super) fn release(&mut self, var: Var) {
        let has_bounds = self.waiting[var.index()].is_some_and(|counts| counts.contains(&0));
        if std::mem::take(&mut self.is_reserved[var.index()]) && has_bounds {
            self.bounded.push_back(var);
        }
    }

    /// Notes that a constraint holds by the way in which a variable is computed.
    pub(super) fn use_up(&mut self, place: usize) {
        // The counts of waiting constraints include it, unless it has been counted off as ready.
        if self.unknowns[place].take().is_some_and(|count| count > 1) {
            for &var in self.index.scope(place) {
                if self.waiting[var.index()].is_some() && !self.is_known[var.index()] {
                    self.note_last_unknown(&self.index.model.constraints[place], var);
                }
            }
        }
        self.formulas.network.defining += 1;
    }

    /// Notes that a variable has its value.
    pub(super) fn learn(&mut self, var: Var) {
        self.learned.push(var);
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
                let is_open =
                    !self.is_known[var.index()] && self.is_reserved.get(var.index()) != Some(&true);
                if is_open && !self.choose(var) && !self.push(var, 1) {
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
            None if !self.gathers.is_empty() && self.push_written(place) => self.use_up(place),
            None => {
                self.unknowns[place] = None;
                self.formulas.check(constraint);
                self.formulas.network.checked.push(place);
            }
            Some(&var) if self.formulas.define(constraint, var) => {
                self.unknowns[place] = None;
                self.formulas.network.defining += 1;
                self.learn(var);
            }
            Some(&var) if self.define_position(constraint, var) => {
                self.formulas.check(constraint);
                self.use_up(place);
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
        counts[kind] = counts[kind].saturating_sub(1);
        if counts[kind] == 0 || (kind == 2 && self.is_choosy) {
            self.bounded.push_back(var);
        }
    }
}
