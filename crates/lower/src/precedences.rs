//! Inequalities, and the one propagator that holds those that are differences.

use lacuna_core::{Bounds, Engine, LIMIT, Lit, PropagatorId, SignedVar, View};
use lacuna_propagators::arithmetic::AtMost;
use lacuna_propagators::{Differences, Inequality};

/// `sum of factor * var <= rhs`, with positive factors and distinct variables.
#[derive(Clone, Debug)]
pub(crate) struct Sum {
    pub(crate) terms: Vec<(i64, SignedVar)>,
    pub(crate) rhs: i128,
}

impl Sum {
    pub(crate) fn new(summands: impl IntoIterator<Item = (i64, View)>, mut rhs: i128) -> Self {
        let mut terms = Vec::new();
        for (factor, view) in summands {
            rhs -= i128::from(factor) * i128::from(view.offset);
            let sign = if view.var.is_negated() { -1 } else { 1 };
            if !view.is_constant() {
                terms.push((sign * factor * view.scale, SignedVar::positive(view.var.variable())));
            }
        }
        terms.sort_unstable_by_key(|term| term.1);
        let merged = terms
            .chunk_by(|a, b| a.1 == b.1)
            .map(|same| (same.iter().map(|term| term.0).sum(), same[0].1));
        let signed = merged.map(|(factor, var): (i64, SignedVar)| {
            (factor.abs(), if factor < 0 { -var } else { var })
        });
        Self { terms: signed.filter(|term| term.0 != 0).collect(), rhs }
    }

    /// The inequality the other way round.
    pub(crate) fn flipped(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|&(factor, var)| (factor, -var)).collect(),
            rhs: -self.rhs,
        }
    }
}

/// The engine's one propagator for differences.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedences(PropagatorId);

impl Precedences {
    pub(crate) fn new(engine: &mut Engine) -> Self {
        Self(engine.add_propagator(Differences::default()))
    }

    pub(crate) fn differences(self, engine: &Engine) -> &Differences {
        engine.propagator(self.0)
    }

    /// Posts `guard -> sum` as a clause, a difference or a sum, whichever is the first that can.
    pub(crate) fn at_most(self, engine: &mut Engine, guard: Lit, Sum { terms, rhs }: Sum) {
        let most: i128 = terms
            .iter()
            .map(|&(factor, var)| i128::from(factor) * i128::from(engine.ub(var.into())))
            .sum();
        if engine.is_false(guard) || most <= rhs {
            return;
        }
        let is_difference = terms.iter().all(|term| term.0 == 1) && rhs.abs() <= (2 * LIMIT).into();
        let terms = match terms[..] {
            [] => return engine.add_clause(&[!guard]),
            [(factor, var)] => {
                let limit = rhs.div_euclid(factor.into()).max((-3 * LIMIT).into());
                let bound = engine.literal(var.at_most(limit as i64));
                return engine.add_clause(&[!guard, bound]);
            }
            [(_, a), (_, b)] if is_difference => [a, b, SignedVar::ZERO],
            [(_, a), (_, b), (_, c)] if is_difference => [a, b, c],
            _ => {
                engine.add_propagator(AtMost::new(guard, &terms, rhs, &*engine));
                return;
            }
        };
        self.add(engine, Inequality { guard, terms, rhs: rhs as i64 });
    }

    fn add(self, engine: &mut Engine, inequality: Inequality) {
        engine.extend_propagator(self.0, |differences: &mut Differences, domains, wake| {
            differences.add(inequality, domains, wake);
        });
    }

    fn mark(self, engine: &mut Engine) -> usize {
        let mut mark = 0;
        engine.extend_propagator(self.0, |differences: &mut Differences, _, _| {
            mark = differences.mark();
        });
        mark
    }

    /// Adds precedences, each from an end to a start, that hold while `round` has its least value.
    /// The literal for that can be reclaimed, as a new Boolean could not. Root only.
    pub(crate) fn add_temporary(
        self,
        engine: &mut Engine,
        round: View,
        pairs: &[(View, View)],
    ) -> Temporary {
        let (guard, first) = (engine.literal(round.at_most(engine.lb(round))), self.mark(engine));
        for &(end, start) in pairs {
            if end.var.variable() != start.var.variable()
                && !end.is_constant()
                && !start.is_constant()
            {
                let terms = [end.var, -start.var, SignedVar::ZERO];
                for presence in [end, start].map(|view| engine.presence(view.var)) {
                    engine.add_clause(&[!guard, presence]);
                }
                self.add(engine, Inequality { guard, terms, rhs: start.offset - end.offset });
            }
        }
        Temporary { guard, marks: [first, self.mark(engine)] }
    }

    /// Takes out the latest temporary precedences, by making their literal false. Root only.
    pub(crate) fn remove(self, engine: &mut Engine, Temporary { guard, marks }: Temporary) {
        engine.add_clause(&[!guard]);
        // Lasting ones may have been added after them. They then stay, switched off.
        if self.mark(engine) == marks[1] {
            engine.extend_propagator(self.0, |differences: &mut Differences, _, _| {
                differences.truncate(marks[0]);
            });
            engine.release(guard);
        }
    }
}

/// Precedences that hold for one search only.
#[derive(Debug)]
pub struct Temporary {
    /// They hold where this does.
    pub guard: Lit,
    /// Where they begin and end among all precedences.
    marks: [usize; 2],
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_has_positive_factors_and_each_variable_once() {
        let mut engine = Engine::default();
        let (x, y) = (engine.new_var(0, 9), engine.new_var(0, 9));
        let sum = Sum::new([(2, x + 1), (1, y), (-5, x), (1, -y), (3, View::constant(2))], 10);
        assert_eq!((sum.terms, sum.rhs), (vec![(3, -x.var)], 2));
    }

    /// Takes random decisions until a conflict. After each, every arc whose guard holds must have passed its bound on.
    fn descend(engine: &mut Engine, arcs: &[(Lit, View, View)], rng: &mut fastrand::Rng) {
        while engine.propagate().is_ok() {
            for &(guard, end, start) in arcs {
                assert!(!engine.is_true(guard) || engine.lb(end) <= engine.lb(start));
                assert!(engine.is_false(guard) || engine.lb(end) <= engine.ub(start));
            }
            let (guard, _, start) = arcs[rng.usize(..arcs.len())];
            let options = [guard, !guard].map(|lit| engine.meaning(lit));
            let raise = start.at_least(engine.lb(start) + 3);
            let bound = [options[0], options[1], raise][rng.usize(..3)];
            if rng.u8(..20) == 0 {
                engine.backtrack(rng.u32(..=engine.level()));
            } else if !engine.holds(bound) && !engine.holds(!bound) {
                engine.decide(bound);
            }
        }
        engine.backtrack(0);
    }

    #[test]
    fn arcs_work_again_after_their_guards_were_false_and_temporary_ones_have_gone() {
        let (mut engine, mut rng) = (Engine::default(), fastrand::Rng::with_seed(0));
        let precedences = Precedences::new(&mut engine);
        let (starts, round) = ([(); 5].map(|()| engine.new_var(0, 40)), engine.new_var(0, 1000));
        let mut arcs = Vec::new();
        for (first, second) in (0..5).flat_map(|a| (0..5).map(move |b| (a, b))) {
            if first != second {
                let (guard, end, start) = (engine.new_bool(), starts[first] + 2, starts[second]);
                precedences.at_most(&mut engine, guard, Sum::new([(1, end), (-1, start)], 0));
                arcs.push((guard, end, start));
            }
        }
        for _ in 0..200 {
            let pairs = [(); 3].map(|()| arcs[rng.usize(..arcs.len())]).map(|arc| (arc.1, arc.2));
            let temporary = precedences.add_temporary(&mut engine, round, &pairs);
            let passing = pairs.map(|(end, start)| (temporary.guard, end, start));
            descend(&mut engine, &[&arcs[..], &passing].concat(), &mut rng);
            precedences.remove(&mut engine, temporary);
        }
    }
}
