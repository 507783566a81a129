//! Ties the literals of values and of bounds to their variables.

use lacuna_core::{Bounds, View};
use lacuna_model::{Constraint, Linear, Map, Reification, Relation, Term, Var};
use lacuna_params as params;
use lacuna_propagators::relaxation::{Affine, Column};

use super::Relaxer;

impl Relaxer<'_, '_> {
    /// Each value that a narrow term can take, with 1 if it does.
    pub(super) fn one_hot(&mut self, term: Term) -> Option<Vec<(i64, Affine)>> {
        if !self.encodings.contains_key(&term.var) {
            let encoding = self.encode(term.var)?;
            self.encodings.insert(term.var, encoding);
        }
        Some(
            self.encodings[&term.var]
                .iter()
                .map(|&(value, is_taken)| (term.apply(value), is_taken))
                .collect(),
        )
    }

    fn encode(&mut self, var: Var) -> Option<Vec<(i64, Affine)>> {
        let (whole, domain) = (self.term(var.into())?, self.lowering.model.domain(var));
        if domain.size() > params::LP_VALUES.get() || 2 * domain.size() as usize > self.room {
            return None;
        }
        let mut encoding = Vec::new();
        for value in domain.values() {
            let lit = self.lowering.equals(var.into(), value);
            encoding.push((value, self.lit(lit)?));
        }
        encoding.retain(|entry| entry.1 != Affine::constant(0));
        self.equal(encoding.iter().map(|entry| (1, entry.1)).collect(), 1);
        let least = i128::from(domain.min());
        let values =
            encoding.iter().map(|&(value, is_taken)| (i128::from(value) - least, is_taken));
        self.equal(values.chain([(-1, whole)]).collect(), -least);
        Some(encoding)
    }

    /// Encodes each narrow column whose domain has holes, so that it cannot lie in one for free.
    pub(super) fn encode_holes(&mut self) {
        let model = self.lowering.model;
        for var in model.vars().filter(|&var| model.domain(var).ranges().len() > 1) {
            let column = Column::Value(self.lowering.view(var.into()).var);
            if self.numbers.contains_key(&column) {
                self.one_hot(var.into());
            }
        }
    }

    /// Where an equation ties two encoded variables, their values go together one by one.
    pub(super) fn link_equal_encodings(&mut self) {
        for constraint in &self.lowering.model.constraints {
            if let Constraint::Linear(linear) = constraint
                && (linear.relation, linear.reification) == (Relation::Eq, Reification::ALWAYS)
                && let [(factor, var), (divisor, other)] = linear.terms[..]
                && let (Some(ours), Some(theirs)) =
                    (self.encodings.get(&var), self.encodings.get(&other))
            {
                let theirs: Map<_, _> = theirs.iter().copied().collect();
                for (value, is_taken) in ours.clone() {
                    let partner = Linear::quotient(
                        linear.rhs - i128::from(factor) * i128::from(value),
                        divisor,
                    );
                    let twin = partner.and_then(|value| theirs.get(&value).copied());
                    self.equal(vec![(1, is_taken), (-1, twin.unwrap_or(Affine::constant(0)))], 0);
                }
            }
        }
    }

    /// Ties each column that tests a bound to its variable, or to the values if those are encoded.
    pub(super) fn link_tests(&mut self) {
        let mut tests = Vec::new();
        for (column, meaning) in self.program.columns.iter().enumerate() {
            if let Column::Test(bound) = meaning {
                tests.push((bound.var, bound.value, Affine { column, factor: 1, offset: 0 }));
            }
        }
        tests.sort_unstable_by_key(|test| (test.0, test.1));
        let (images, engine) = (&self.lowering.images, &self.lowering.engine);
        let integers = self.encodings.iter().filter(|entry| !images.is_boolean(*entry.0));
        let encoded: Map<_, _> = integers
            .filter_map(|(&var, _)| Some((images.view(engine, var.into())?.var, var)))
            .collect();
        for same in tests.chunk_by(|a, b| a.0 == b.0) {
            let steps: Vec<_> = same.iter().map(|test| (test.1, test.2)).collect();
            let Some(var) = encoded.get(&same[0].0) else {
                self.link_steps(same[0].0.into(), &steps);
                continue;
            };
            for (threshold, test) in steps {
                let (below, above): (Vec<_>, Vec<_>) =
                    self.encodings[var].iter().partition(|entry| entry.0 < threshold);
                let (side, sign, rhs) =
                    if above.len() <= below.len() { (above, -1, 0) } else { (below, 1, 1) };
                self.equal(
                    side.into_iter()
                        .map(|(_, is_taken)| (1, is_taken))
                        .chain([(sign, test)])
                        .collect(),
                    rhs,
                );
            }
        }
    }

    /// For ascending thresholds: each test implies the one before, and the variable lies on their stairs.
    fn link_steps(&mut self, view: View, steps: &[(i64, Affine)]) -> Option<()> {
        let (whole, engine) = (self.view(view)?, &self.lowering.engine);
        let mut edges = vec![i128::from(engine.lb(view))];
        edges.extend(steps.iter().map(|step| i128::from(step.0)));
        edges.push(i128::from(engine.ub(view)) + 1);
        let rises: Vec<_> = edges.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let tests = steps.iter().map(|step| step.1);
        self.at_most(
            rises.iter().copied().zip(tests.clone()).chain([(-1, whole)]).collect(),
            -edges[0],
        );
        self.at_most(
            rises[1..].iter().map(|rise| -rise).zip(tests).chain([(1, whole)]).collect(),
            edges[1] - 1,
        );
        for pair in steps.windows(2) {
            self.at_most(vec![(1, pair[1].1), (-1, pair[0].1)], 0);
        }
        Some(())
    }
}
