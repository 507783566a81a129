//! Reads each sum of tests as a bin.

use lacuna_model::{Bin, Constraint, Linear, Map, Model, Reification, Relation, Sum, Var};

use super::MAX_WEIGHT;
use super::choosers::{Chooser, Choosers, Test};
use crate::MAX_NUMBER;

/// The most pairs of an item and a bin, in all the packings that are read from a model's sums.
const PACKING_ARCS: usize = 1_000_000;

/// A sum with more terms beside its items is no bin.
const MAX_LIMIT_TERMS: usize = 3;

/// A bin, with what may go into it.
pub(super) struct Row {
    /// Weights, each with its test, by chooser. No two have the same chooser.
    pub(super) entries: Vec<(i64, Test)>,
    pub(super) bin: Bin,
}

/// The inequalities and equations that always hold and have modest numbers, with their places.
pub(super) fn sums(model: &Model) -> impl Iterator<Item = (usize, &Linear)> {
    model.constraints.iter().enumerate().filter_map(|(place, constraint)| match constraint {
        Constraint::Linear(linear)
            if linear.reification == Reification::ALWAYS
                && linear.relation != Relation::Ne
                && linear.terms.len() >= 2
                && linear.rhs.abs() < MAX_NUMBER.into()
                && linear.terms.iter().all(|term| term.0.abs() <= MAX_WEIGHT) =>
        {
            Some((place, linear))
        }
        _ => None,
    })
}

/// The factor that a term puts on a test, which may be the negation of its variable.
fn factor_on(test: Test, factor: i64) -> i64 {
    if test.literal.negated { -factor } else { factor }
}

struct Reader<'a> {
    model: &'a Model,
    choosers: &'a Choosers<'a>,
    /// The terms of all the sums that are read.
    terms: Map<(i64, Var), ()>,
}

impl Reader<'_> {
    /// The test in a term. A Boolean that adds to one sum what it takes from another is a chooser by
    /// itself: an item with two bins.
    fn test(&self, (factor, var): (i64, Var)) -> Option<Test> {
        self.choosers.test(var).or_else(|| {
            let is_chooser = self.model.is_boolean(var) && self.terms.contains_key(&(-factor, var));
            is_chooser.then(|| Test {
                chooser: Chooser::Variable(var),
                value: 1,
                literal: var.into(),
            })
        })
    }

    /// 1 if the load is on the left of a sum, and -1 if its negation is. A chooser with two values
    /// has no say, since it can be read either way.
    fn sign(&self, linear: &Linear) -> i64 {
        let (mut by_tests, mut by_others) = (0, 0);
        for &(factor, var) in &linear.terms {
            match self.test((factor, var)) {
                Some(test) if self.choosers.opposite(test).is_some() => {}
                Some(test) => by_tests += factor_on(test, factor).signum(),
                None => by_others -= factor.signum(),
            }
        }
        if (by_tests, by_others) < (0, 0) { -1 } else { 1 }
    }

    fn row(&self, linear: &Linear) -> Option<Row> {
        let sign = self.sign(linear);
        let mut entries = Vec::new();
        let mut limit = Sum { terms: Vec::new(), constant: sign * linear.rhs as i64 };
        for &(factor, var) in &linear.terms {
            let (test, factor) = (self.test((factor, var)), sign * factor);
            let mut readings =
                test.into_iter().chain(test.and_then(|test| self.choosers.opposite(test)));
            match readings.find(|&test| factor_on(test, factor) > 0) {
                Some(test) => {
                    entries.push((factor.abs(), test));
                    limit.constant -= factor.min(0);
                }
                None => limit.terms.push((-factor, var)),
            }
        }
        entries.sort_unstable_by_key(|entry| entry.1.chooser);
        if entries.len() < 2
            || limit.terms.len() > MAX_LIMIT_TERMS
            || !entries.is_sorted_by(|a, b| a.1.chooser < b.1.chooser)
        {
            return None;
        }
        let bin = match (linear.relation, sign) {
            (Relation::Eq, _) => Bin { least: Some(limit.clone()), most: Some(limit) },
            (_, 1) => Bin { least: None, most: Some(limit) },
            _ => Bin { least: Some(limit), most: None },
        };
        Some(Row { entries, bin })
    }
}

/// The rows of a model, in its order. Two that limit the same load from either side are one.
pub(super) fn read(model: &Model, choosers: &Choosers) -> Vec<Row> {
    let has_test =
        |linear: &&Linear| linear.terms.iter().any(|&(_, var)| choosers.test(var).is_some());
    let candidates: Vec<_> = sums(model).map(|(_, sum)| sum).filter(has_test).collect();
    let terms = candidates.iter().flat_map(|linear| &linear.terms);
    let others = terms.filter(|term| choosers.test(term.1).is_none());
    let reader = Reader { model, choosers, terms: others.map(|&term| (term, ())).collect() };

    let (mut rows, mut room) = (Vec::<Row>::new(), PACKING_ARCS);
    let mut by_load = Map::default();
    for Row { entries, bin } in candidates.into_iter().filter_map(|linear| reader.row(linear)) {
        let Some(left) = room.checked_sub(entries.len()) else { break };
        room = left;
        let load: Vec<_> =
            entries.iter().map(|(weight, test)| (*weight, test.chooser, test.value)).collect();
        let first = *by_load.entry(load).or_insert(rows.len());
        match (rows.get_mut(first).map(|row| &mut row.bin), &bin) {
            (Some(Bin { least: least @ None, .. }), Bin { most: None, .. }) => *least = bin.least,
            (Some(Bin { most: most @ None, .. }), Bin { least: None, .. }) => *most = bin.most,
            _ => rows.push(Row { entries, bin }),
        }
    }
    rows
}
