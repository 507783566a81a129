//! Sums of Booleans, where clauses do better than a linear propagator.

use lacuna_core::{FALSE, Lit, TRUE};
use lacuna_model::{Linear, Literal};
use lacuna_params as params;
use lacuna_propagators::distinct::AtMostOne;
use rustsat::encodings::card::{BoundUpper as _, Totalizer};
use rustsat::encodings::pb::{BoundUpper as _, GeneralizedTotalizer};
use rustsat::instances::{BasicVarManager, Cnf, ManageVars};
use rustsat::types::Var;

use crate::Lowering;

impl Lowering<'_> {
    pub(crate) fn at_most_one(&mut self, lits: &[Lit]) {
        let lits: Vec<_> = lits.iter().copied().filter(|&lit| lit != FALSE).collect();
        if lits.len() as i64 > params::ENCODING_PAIRWISE.get() || !self.affords(lits.len() as i64) {
            return self.post(AtMostOne::new(&lits));
        }
        for (index, &lit) in lits.iter().enumerate() {
            lits[..index].iter().for_each(|&other| self.engine.add_clause(&[!other, !lit]));
        }
    }

    /// Posts `guard -> sum <= rhs` as clauses, if it is one on Booleans that suits them.
    pub(crate) fn count(&mut self, guard: Lit, linear: &Linear) -> bool {
        if !linear.terms.iter().all(|&(_, var)| self.images.is_boolean(var)) {
            return false;
        }
        // With positive weights, the literals that hold may use up this much.
        let room = linear.rhs - linear.range(|_| (0, 1)).0;
        let weighted = |&(factor, var): &(i64, _)| {
            (i128::from(factor.abs()), self.lit(Literal { var, negated: factor < 0 }))
        };
        let mut terms: Vec<_> = linear.terms.iter().map(weighted).collect();
        terms.sort_unstable();
        let too_heavy = terms.split_off(terms.partition_point(|term| term.0 <= room));
        too_heavy.iter().for_each(|&(_, lit)| self.engine.add_clause(&[!guard, !lit]));
        let total: i128 = terms.iter().map(|term| term.0).sum();
        let lits: Vec<_> = terms.iter().map(|term| term.1).collect();
        match terms[..] {
            _ if room < 0 => self.engine.add_clause(&[!guard]),
            _ if total <= room => {}
            [(least, _), ..] if total - least <= room => {
                self.needs_one(guard, lits.iter().map(|&lit| !lit));
            }
            [(a, _), (b, _), ..] if a + b > room && guard == TRUE => self.at_most_one(&lits),
            [(least, _), .., (most, _)] if least == most => {
                let bound = (room / least) as usize;
                let size = lits.len() * bound.min(lits.len() - bound);
                if size as i64 > params::ENCODING_TOTALIZER.get() || !self.affords(size as i64) {
                    return false;
                }
                self.encode(guard, &lits, |inputs, clauses, numbers| {
                    let mut totalizer: Totalizer = inputs.collect();
                    totalizer.encode_ub(bound..=bound, clauses, numbers).expect("it is small");
                    totalizer.enforce_ub(bound).expect("that bound is encoded")
                });
            }
            _ => {
                let size = lits.len() as i128 * room;
                if size > params::ENCODING_WEIGHTED.get().into() || !self.affords(size as i64) {
                    return false;
                }
                let bound = room as usize;
                self.encode(guard, &lits, |inputs, clauses, numbers| {
                    let mut totalizer: GeneralizedTotalizer =
                        inputs.zip(terms.iter().map(|term| term.0 as usize)).collect();
                    totalizer.encode_ub(bound..=bound, clauses, numbers).expect("it is small");
                    totalizer.enforce_ub(bound).expect("that bound is encoded")
                });
            }
        }
        true
    }

    /// Adds the clauses that `build` makes on stand-ins for the literals, and has the guard imply
    /// the literals that it returns.
    fn encode(
        &mut self,
        guard: Lit,
        lits: &[Lit],
        build: impl FnOnce(&mut dyn Iterator<Item = Lit>, &mut Cnf, &mut BasicVarManager) -> Vec<Lit>,
    ) {
        let count = lits.len() as u32;
        let (mut clauses, mut numbers) =
            (Cnf::new(), BasicVarManager::from_next_free(Var::new(count)));
        let limits = build(&mut (0..count).map(Lit::positive), &mut clauses, &mut numbers);
        let new = (count..numbers.n_used()).map(|_| self.engine.new_bool());
        let by_number: Vec<_> = lits.iter().copied().chain(new).collect();
        let translate =
            |lit: &Lit| if lit.is_neg() { !by_number[lit.vidx()] } else { by_number[lit.vidx()] };
        for clause in &clauses {
            self.engine.add_clause(&clause.iter().map(translate).collect::<Vec<_>>());
        }
        limits.iter().for_each(|limit| self.engine.add_clause(&[!guard, translate(limit)]));
    }
}
