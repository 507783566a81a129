//! The constraints that become clauses.

use lacuna_core::{Bound, FALSE, Lit, TRUE, View};
use lacuna_model::{IntSet, Literal, Member, Reification};

use crate::variables::membership;
use crate::{Lowering, Unnamed};

impl Lowering<'_> {
    pub(crate) fn clause(&mut self, literals: &[Literal], reification: Reification) {
        let mut lits: Vec<_> = literals.iter().map(|&literal| self.lit(literal)).collect();
        if let Reification::Iff(result) = reification {
            lits.iter().for_each(|&lit| self.engine.add_clause(&[!lit, self.images.lit(result)]));
        }
        lits.push(!self.lit(reification.enforcer()));
        self.engine.add_clause(&lits);
    }

    pub(crate) fn xor(&mut self, literals: &[Literal], reification: Reification) {
        let mut lits: Vec<_> = literals.iter().map(|&literal| self.lit(literal)).collect();
        let guard = match reification {
            Reification::If(guard) => self.lit(guard),
            Reification::Iff(result) => {
                lits.push(!self.lit(result));
                TRUE
            }
        };
        while let [.., _, _, a, b] = lits[..] {
            let parity = self.engine.new_bool();
            self.odd_of_three([a, b, !parity], TRUE);
            lits.splice(lits.len() - 2.., [parity]);
        }
        self.odd_of_three(
            std::array::from_fn(|index| lits.get(index).copied().unwrap_or(FALSE)),
            guard,
        );
    }

    fn odd_of_three(&mut self, [a, b, c]: [Lit; 3], guard: Lit) {
        for [a, b, c] in [[a, b, c], [a, !b, !c], [!a, b, !c], [!a, !b, c]] {
            self.engine.add_clause(&[!guard, a, b, c]);
        }
    }

    pub(crate) fn member(&mut self, member: &Member) {
        let (view, set) = (self.view(member.term.var.into()), member.set.preimage(member.term));
        let domain = self.model.domain(member.term.var);
        self.restrict(self.lit(member.reification.enforcer()), view, domain, &set);
        self.restrict(self.lit(member.reification.refuter()), view, domain, &set.complement());
    }

    /// `guard -> view in set`, for a view whose values all lie in `domain`.
    pub(crate) fn restrict(&mut self, guard: Lit, view: View, domain: &IntSet, set: &IntSet) {
        if guard == FALSE {
            return;
        }
        if let Some(lit) = membership(&mut self.engine, view, domain, set) {
            return self.imply(guard, self.engine.meaning(lit));
        }
        let inside = domain.intersection(set);
        self.imply(guard, view.at_least(inside.min()));
        self.imply(guard, view.at_most(inside.max()));
        for pair in inside.ranges().windows(2) {
            let gap = IntSet::range(pair[0].1 + 1, pair[1].0 - 1);
            if !gap.intersection(domain).is_empty() {
                let sides = [view.at_most(pair[0].1), view.at_least(pair[1].0)]
                    .map(|side| self.engine.literal(side));
                self.engine.add_clause(&[!guard, sides[0], sides[1]]);
                self.note_unnamed(|| Unnamed::Gap { guard, view, from: gap.min(), to: gap.max() });
            }
        }
    }

    /// `guard -> bound`.
    pub(crate) fn imply(&mut self, guard: Lit, bound: Bound) {
        // The bounds of an optional variable already mean: if it is present.
        if guard == TRUE || guard == self.engine.presence(bound.var) {
            self.engine.add_fact(bound);
        } else {
            let lit = self.engine.literal(bound);
            self.engine.add_clause(&[!guard, lit]);
        }
    }

    /// The literal for: both hold.
    pub(crate) fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match (a.min(b), a.max(b)) {
            (FALSE, _) => FALSE,
            (TRUE, other) => other,
            _ if a == b => a,
            key => *self.conjunctions.entry(key).or_insert_with(|| {
                let both = self.engine.new_bool();
                [&[!both, a][..], &[!both, b], &[both, !a, !b]]
                    .iter()
                    .for_each(|clause| self.engine.add_clause(clause));
                both
            }),
        }
    }
}
