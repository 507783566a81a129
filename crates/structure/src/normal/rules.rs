//! Reads a rule for each value of a variable as one rule on a look-up.
//!
//! `next[i] = j -> load[j] >= load[i] + demand[j]`, for each `j`, becomes
//! `load[next[i]] >= load[i] + demand[next[i]]`. A change of `load[i]` then costs one step, and not one for each `j`.

use std::collections::BTreeMap;
use std::sync::Arc;

use lacuna_model::{
    Constraint, Element, Index, IntSet, Linear, Literal, Map, Member, Reification, Relation, Sum,
    Term, Var,
};

use super::Edit;

/// The fewest values with a rule, and the most values of the variable for each of those.
const LEAST_CASES: usize = 3;
const SPARSITY: i64 = 50;

/// Where the selector has `value`, `sign * target + rest` stands in the rule's relation to `rhs`.
#[derive(Clone, Copy, Debug)]
struct Case {
    place: usize,
    value: i64,
    target: Var,
    rhs: i64,
}

/// Cases that differ only in the target and the right side.
#[derive(Debug)]
struct Rule {
    selector: Var,
    sign: i64,
    rest: Vec<(i64, Var)>,
    relation: Relation,
    cases: Vec<Case>,
}

/// The sums that must hold where a variable has one value, and need not otherwise.
fn guarded<'a>(index: &Index<'a>, selector: Var) -> Vec<(usize, i64, &'a Linear)> {
    let mut found = Vec::new();
    for test in index.value_literals(selector.into()) {
        let is_guarded = |constraint: &Constraint| {
            constraint.reification() == Some(Reification::If(test.literal))
        };
        let mut others = index.on(test.literal.var).filter(|&(place, _)| place != test.place);
        if index.result(test.place).is_none()
            && !others.all(|(_, constraint)| is_guarded(constraint))
        {
            continue;
        }
        for (place, constraint) in
            index.on(test.literal.var).filter(|(_, constraint)| is_guarded(constraint))
        {
            if let Constraint::Linear(linear) = constraint
                && linear.relation != Relation::Ne
            {
                found.push((place, test.value, linear));
            }
        }
    }
    found
}

fn rules_of(index: &Index, selector: Var) -> Vec<Rule> {
    let (guarded, mut counts) = (guarded(index, selector), Map::<Var, usize>::default());
    guarded
        .iter()
        .flat_map(|(_, _, linear)| &linear.terms)
        .for_each(|term| *counts.entry(term.1).or_default() += 1);
    let mut rules = BTreeMap::<_, Vec<Case>>::new();
    for (place, value, linear) in guarded {
        let Some(&(factor, target)) = linear.terms.iter().min_by_key(|term| counts[&term.1]) else {
            continue;
        };
        // An equation may be written either way round.
        let is_equation = linear.relation == Relation::Eq;
        let flip = if is_equation { -factor.signum() } else { 1 };
        let rest: Vec<_> = linear
            .terms
            .iter()
            .filter(|term| term.1 != target)
            .map(|term| (flip * term.0, term.1))
            .collect();
        if factor.abs() == 1 && counts[&target] < LEAST_CASES {
            let case = Case { place, value, target, rhs: flip * linear.rhs as i64 };
            rules.entry((flip * factor, rest, is_equation)).or_default().push(case);
        }
    }
    let rule = |((sign, rest, is_equation), mut cases): (_, Vec<Case>)| {
        cases.sort_by_key(|case| case.value);
        cases.dedup_by_key(|case| case.value);
        Rule {
            selector,
            sign,
            rest,
            relation: if is_equation { Relation::Eq } else { Relation::Le },
            cases,
        }
    };
    let is_worthwhile = |rule: &Rule| {
        rule.cases.len() >= LEAST_CASES
            && index.width(selector) <= SPARSITY * rule.cases.len() as i64
    };
    rules.into_iter().map(rule).filter(is_worthwhile).collect()
}

/// Targets by value, which several rules share.
#[derive(Default)]
struct Targets {
    by_value: BTreeMap<i64, Var>,
    rules: Vec<Rule>,
}

/// Puts rules together that have the same target for some value, and for none another.
fn share_targets(rules: Vec<Rule>) -> Vec<Targets> {
    let (mut all, mut homes) = (Vec::<Targets>::new(), Map::<(i64, Var), usize>::default());
    let mut rules = rules;
    rules.sort_by_key(|rule| std::cmp::Reverse(rule.cases.len()));
    for rule in rules {
        let agrees = |&home: &usize| {
            rule.cases.iter().all(|case| {
                all[home].by_value.get(&case.value).is_none_or(|&var| var == case.target)
            })
        };
        let home = rule
            .cases
            .iter()
            .find_map(|case| homes.get(&(case.value, case.target)).copied())
            .filter(agrees);
        let home = home.unwrap_or_else(|| {
            all.push(Targets::default());
            all.len() - 1
        });
        for case in &rule.cases {
            all[home].by_value.insert(case.value, case.target);
            homes.insert((case.value, case.target), home);
        }
        all[home].rules.push(rule);
    }
    all
}

/// States a rule on entries, of which the first is for the value `first`.
fn restate(
    index: &Index,
    rule: &Rule,
    entries: &Arc<[Term]>,
    first: i64,
    (least, most): (i64, i64),
    edit: &mut Edit,
) {
    let position = Term { offset: 1 - first, ..rule.selector.into() };
    let mut look_up = |entries: Arc<[Term]>, domain: IntSet| {
        let result = Term::from(edit.new_var(domain));
        edit.added.push(Element { index: position, entries, result }.into());
        result
    };
    // A value with no case gets a right side that any values meet.
    let rest = Sum { terms: rule.rest.clone(), constant: 0 };
    let greatest =
        |&(scale, var): &(i64, Var)| index.model.bounds(Term { var, scale, offset: 0 }).1;
    let loose =
        rest.terms.iter().map(greatest).sum::<i64>() + (rule.sign * least).max(rule.sign * most);
    let mut sides = vec![Term::constant(loose); entries.len()];
    rule.cases
        .iter()
        .for_each(|case| sides[(case.value - first) as usize] = Term::constant(case.rhs));
    let (lowest, highest) =
        rule.cases.iter().fold((loose, loose), |(a, b), case| (a.min(case.rhs), b.max(case.rhs)));
    let rhs = look_up(sides.into(), IntSet::range(lowest, highest));
    let target = look_up(entries.clone(), IntSet::range(least, most));
    let mut guard = Literal::TRUE;
    if rule.relation == Relation::Eq {
        guard = edit.new_var(IntSet::range(0, 1)).into();
        let set = IntSet::from_values(rule.cases.iter().map(|case| case.value));
        edit.added.push(
            Member { term: rule.selector.into(), set, reification: Reification::Iff(guard) }.into(),
        );
    }
    let summands = rest
        .terms
        .iter()
        .map(|&(factor, var)| (factor, var.into()))
        .chain([(rule.sign, target), (-1, rhs)]);
    if let Some(linear) = Linear::new(summands, rule.relation, 0) {
        edit.added.push(linear.reified(Reification::If(guard)).into());
        edit.dropped.extend(rule.cases.iter().map(|case| case.place));
    }
}

pub(super) fn read(index: &Index, edit: &mut Edit) {
    let model = index.model;
    let selectors = model.vars().filter(|&var| index.width(var) >= LEAST_CASES as i64 - 1);
    for Targets { by_value, rules } in
        share_targets(selectors.flat_map(|var| rules_of(index, var)).collect())
    {
        let hull = |bounds: &mut dyn Iterator<Item = (i64, i64)>| {
            bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).expect("a rule has cases")
        };
        let (first, last) = hull(&mut rules.iter().map(|rule| model.bounds(rule.selector.into())));
        let range = hull(&mut by_value.values().map(|&var| model.bounds(var.into())));
        if last - first > SPARSITY * by_value.len() as i64 {
            continue;
        }
        let entry = |value| by_value.get(&value).map_or(Term::constant(range.0), |&var| var.into());
        let entries = (first..=last).map(entry).collect();
        rules.iter().for_each(|rule| restate(index, rule, &entries, first, range, edit));
    }
}
