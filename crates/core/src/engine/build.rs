//! Stating the problem: variables, literals, clauses and propagators.

use std::any::Any;

use super::Engine;
use crate::domains::{ROOT, Reason};
use crate::{
    Bound, Bounds, Domains, FALSE, Lit, Propagator, PropagatorId, SignedVar, Subscriptions, TRUE,
    View,
};

impl Engine {
    /// A variable over `lb..=ub`, which must be a non-empty range within twice [`LIMIT`](crate::LIMIT).
    pub fn new_var(&mut self, lb: i64, ub: i64) -> View {
        self.new_optional_var(lb, ub, TRUE)
    }

    /// A variable whose bounds hold only if `presence` does. Left with no value, it turns absent.
    ///
    /// A clause on its bounds must also hold the literal `!presence`, and `presence` itself must
    /// not be a bound of an optional variable.
    pub fn new_optional_var(&mut self, lb: i64, ub: i64, presence: Lit) -> View {
        let var = self.domains.new_var(lb, ub, presence);
        self.grow();
        var.into()
    }

    /// A Boolean variable.
    pub fn new_bool(&mut self) -> Lit {
        self.new_var(0, 1).var.as_lit()
    }

    /// Takes `from..=to` out of a new variable's domain. Holes must not overlap or touch a bound.
    pub fn add_hole(&mut self, var: SignedVar, from: i64, to: i64) {
        self.domains.record_hole(var, from, to);
        let clause = [
            !self.presence(var),
            self.literal(var.at_most(from - 1)),
            self.literal(var.at_least(to + 1)),
        ];
        self.add_clause(&clause);
    }

    /// The literal that stands for a bound. It stays valid until it is [released](Self::release).
    pub fn literal(&mut self, bound: Bound) -> Lit {
        let lit = self.domains.literal(bound);
        self.grow();
        self.pinned[lit.vidx()] = true;
        lit
    }

    /// The literal `view = value`, for a view that is not optional. Above the root, it can be made
    /// only for a value strictly between the view's bounds.
    pub fn equality(&mut self, view: View, value: i64) -> Lit {
        debug_assert_eq!(self.presence(view.var), TRUE);
        if let Some(lit) = self.existing_equality(view, value) {
            return lit;
        }
        if !self.contains(view, value) {
            debug_assert_eq!(self.level(), 0);
            return FALSE;
        }
        let at_least = self.literal(view.at_least(value));
        let at_most = self.literal(view.at_most(value));
        let lit = match (at_least, at_most) {
            (TRUE, lit) | (lit, TRUE) => lit,
            _ => {
                let lit = self.new_bool();
                self.add_clause(&[!lit, at_least]);
                self.add_clause(&[!lit, at_most]);
                self.add_clause(&[lit, !at_least, !at_most]);
                lit
            }
        };
        if !self.is_boolean(view.var) {
            self.domains.record_equality(view.var, view.at_least(value).value, lit);
        }
        lit
    }

    /// Makes a bound hold for good. Root only.
    pub fn add_fact(&mut self, bound: Bound) {
        debug_assert_eq!(self.level(), 0);
        self.is_refuted |= self.domains.set(bound, Reason::Given).is_err();
    }

    /// Adds a clause for good. Above the root, all its literals must be open or settled at the root.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.grow();
        let settled = |lit| self.domains.is_true(lit) && self.domains.fact_of(lit).event == ROOT;
        let lits = &mut self.scratch_lits;
        lits.clear();
        lits.extend(clause.iter().filter(|&&lit| !settled(!lit)));
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| settled(lit)) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        match lits[..] {
            [] => self.is_refuted = true,
            [unit] => self.add_fact(self.domains.meaning(unit)),
            _ => {
                debug_assert!(lits.iter().all(|&lit| !self.domains.is_false(lit)));
                self.clauses.add(lits, None);
            }
        }
    }

    /// Adds a propagator. Root only.
    pub fn add_propagator(&mut self, propagator: impl Propagator) -> PropagatorId {
        self.domains.trail.add_cell();
        self.queue.add(Box::new(propagator))
    }

    /// Gives up the literal of a bound that is false for good, with the subscriptions to it. Its
    /// number may then be used again.
    pub fn release(&mut self, lit: Lit) {
        self.pinned[lit.vidx()] = false;
        self.queue.unsubscribe(lit.lidx());
    }

    /// A propagator of type `P`, to read.
    #[inline]
    pub fn propagator<P: Propagator>(&self, id: PropagatorId) -> &P {
        let propagator: &dyn Any = self.queue.propagators[id.index()].as_ref();
        propagator.downcast_ref().expect("the id is of this type")
    }

    /// Lets `edit` extend a propagator of type `P` and its subscriptions. It will run again.
    pub fn extend_propagator<P: Propagator>(
        &mut self,
        id: PropagatorId,
        edit: impl FnOnce(&mut P, &Domains, &mut Subscriptions),
    ) {
        let propagator: &mut dyn Any = self.queue.propagators[id.index()].as_mut();
        let mut subscriptions = Subscriptions::default();
        edit(
            propagator.downcast_mut().expect("the id is of this type"),
            &self.domains,
            &mut subscriptions,
        );
        self.queue.subscribe(id, subscriptions);
    }
}
