//! The ways to compute a variable that no one constraint defines: by its bounds, by cases, or by a place in a sequence.

use lacuna_model::{Constraint, Relation, Sum, Term, Var};

use super::formulas::{case, side};
use super::order::Ordering;
use super::{Formula, Lookup};

impl Ordering<'_> {
    /// Lets a constraint on known variables push a written one, if it bounds just one such from below.
    pub(super) fn push_written(&mut self, place: usize) -> bool {
        let constraint = &self.index.model.constraints[place];
        let is_pushed =
            |var: &&Var| self.gathers.contains_key(var) && side(constraint, **var) == Some(1);
        let mut pushed = self.index.scope(place).iter().filter(is_pushed);
        let (Some(&var), None) = (pushed.next(), pushed.next()) else { return false };
        // On one route the order alone keeps a drop after its pickup. A push could only close a cycle.
        if self.partners.get(&var).is_some_and(|partner| self.index.scope(place).contains(partner))
        {
            return false;
        }
        let floor = Term::constant(self.index.model.domain(var).min());
        let bound = self.formulas.bound(constraint, var, floor);
        if let Formula::Gather(terms) = &mut self.formulas.network.nodes[self.gathers[&var]].formula
        {
            terms.push(bound);
        }
        true
    }

    /// Defines a variable by cases, if it has some and all are known. Where a guard and its negation
    /// are the only two, nothing is left to check.
    pub(super) fn choose(&mut self, var: Var) -> bool {
        let (mut cases, mut places, mut is_early) = (Vec::new(), Vec::new(), false);
        for (place, constraint) in self.index.on(var) {
            match (self.unknowns[place], case(constraint, var)) {
                (Some(1), Some(found)) => {
                    cases.push(found);
                    places.push(place);
                }
                (Some(_), Some(_)) => is_early = true,
                _ => {}
            }
        }
        // In a chain of `if`s, a case of the next variable is one of this too. It need not be waited for.
        let is_complete = self.is_choosy && cases.len() == 2 && cases[0].0 == !cases[1].0;
        if cases.len() < 2 || (is_early && !is_complete) {
            return false;
        }
        let is_implication = |&place: &usize| self.index.result(place).is_none();
        if cases.len() == 2 && cases[0].0 == !cases[1].0 && places.iter().all(is_implication) {
            places.iter().for_each(|&place| self.unknowns[place] = None);
            self.formulas.network.defining += 2;
        }
        self.formulas.choose(var, cases);
        self.learn(var);
        true
    }

    /// Whether a variable that these constraints could push would mostly want other values than their bound.
    fn is_better_decided(&self, var: Var, sign: i64, places: &[usize]) -> bool {
        /// An index with no more values names a thing, and is no time.
        const MOST_NAMES: i64 = 64;
        let (index, model) = (self.index, self.index.model);
        let open = || {
            index
                .on(var)
                .filter(|(place, _)| self.unknowns[*place].is_some())
                .map(|(_, constraint)| constraint)
        };
        if model.is_boolean(var) {
            let is_sum = |constraint: &Constraint| matches!(constraint, Constraint::Linear(linear) if linear.always(Relation::Eq));
            return open().any(|constraint| !is_sum(constraint) && side(constraint, var).is_none());
        }
        let is_index = |constraint: &Constraint| matches!(constraint, Constraint::Element(element) if element.index.var == var);
        let is_name = index.value_literals(var.into()).len() > 2
            || (index.width(var) < MOST_NAMES && open().any(is_index));
        // A start is not pushed from its deadline, or from the opening of a window alone.
        let is_start = open().any(|constraint| {
            !constraint.tasks().is_empty() || matches!(constraint, Constraint::Diffn(_))
        });
        let is_window = |&place: &usize| {
            index.scope(place).iter().all(|&other| other == var || model.is_boolean(other))
        };
        is_name || (is_start && (sign < 0 || places.iter().all(is_window)))
    }

    /// Defines the index of a look-up that asks where a value stands in slots of a sequence.
    pub(super) fn define_position(&mut self, constraint: &Constraint, var: Var) -> bool {
        let Constraint::Element(element) = constraint else { return false };
        let is_slot =
            |entry: &Term| self.is_slot.get(entry.var.index()) == Some(&true) && entry.scale == 1;
        let Some(value) = element
            .result
            .as_constant()
            .filter(|_| element.index.var == var && element.entries.iter().all(is_slot))
        else {
            return false;
        };
        if element.entries.contains(&element.result) {
            return false;
        }
        let lookup = |(place, entry): (i64, &Term)| Lookup {
            var: entry.var,
            amounts: vec![(value - entry.offset, place)],
        };
        let lookups = (1..)
            .zip(element.entries.iter())
            .filter(|(_, entry)| entry.var != Var::ZERO)
            .map(lookup);
        self.formulas.assign(element.index, Formula::Total(Sum::default(), lookups.collect()));
        true
    }

    /// Pushes a variable from below, or with a sign of -1 from above, if all its bounds on that side are known.
    pub(super) fn push(&mut self, var: Var, sign: i64) -> bool {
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
        if places.is_empty()
            || is_against_cost
            || (self.is_choosy && self.is_better_decided(var, sign, &places))
        {
            return false;
        }
        let constraints: Vec<_> =
            places.iter().map(|&place| &self.index.model.constraints[place]).collect();
        self.formulas.push(var, sign, &constraints);
        // If all else only bounds it from the other side, nothing is gained by going beyond its bound.
        if self.index.on(var).all(|(_, constraint)| side(constraint, var).is_some()) {
            self.formulas.network.pushed.pop();
        }
        places.iter().for_each(|&place| self.unknowns[place] = None);
        self.formulas.network.defining += places.len();
        self.learn(var);
        true
    }
}
