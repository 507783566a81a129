//! Finds sums of look-ups and tests on the terms of a permutation.

use lacuna_model::{Constraint, Index, Linear, Map, Reification, Relation, Term, Tour, Var};
use lacuna_params as params;

use crate::is_plain;

/// The most arcs in all tours.
const MAX_ARCS: usize = 200_000;
const MAX_PRICE: i128 = 1 << 32;

/// The terms of a constraint that has them take each value from some first one on once, and that value.
fn permutation<'a>(index: &Index, constraint: &'a Constraint) -> Option<(&'a [Term], i64)> {
    let terms = match constraint {
        Constraint::Circuit(circuit) => &circuit.successors.terms,
        Constraint::AllDifferent(distinct) => &distinct.terms,
        _ => return None,
    };
    let first = terms.iter().map(|&term| index.model.bounds(term).0).min()?;
    let fits = |&term: &Term| {
        is_plain(index, term) && index.model.bounds(term).1 < first + terms.len() as i64
    };
    ((3..=params::IMPLIED_TASKS.get()).contains(&terms.len()) && terms.iter().all(fits))
        .then_some((terms, first))
}

/// The variable that a constraint computes from this one alone, if it does.
fn function_of(constraint: &Constraint, var: Var) -> Option<Var> {
    match constraint {
        Constraint::Element(element)
            if element.index.var == var
                && element.result.scale == 1
                && element.entries.iter().all(|entry| entry.var == Var::ZERO) =>
        {
            Some(element.result.var)
        }
        Constraint::Member(member) if member.term.var == var => match member.reification {
            Reification::Iff(literal) => Some(literal.var),
            Reification::If(_) => None,
        },
        _ => None,
    }
}

/// What such a constraint computes from a value. One that it forbids gives 0.
fn outcome(constraint: &Constraint, value: i64) -> i64 {
    match constraint {
        Constraint::Element(element) => {
            let place = usize::try_from(element.index.apply(value) - 1).ok();
            let entry = place.and_then(|place| element.entries.get(place));
            entry.map_or(0, |entry| entry.offset - element.result.offset)
        }
        Constraint::Member(member) => (member.set.contains(member.term.apply(value))
            != member.reification.enforcer().negated)
            .into(),
        _ => unreachable!("it is no function"),
    }
}

/// By variable: the place of the term that it is a function of, and the constraint that says so.
type Functions<'a> = Map<Var, (usize, &'a Constraint)>;

/// Reads a sum as a tour, if at least half of the terms have prices in it.
fn read(
    index: &Index,
    linear: &Linear,
    terms: &[Term],
    first: i64,
    functions: &Functions,
) -> Option<Tour> {
    let priced = linear.terms.iter().filter(|term| functions.contains_key(&term.1));
    let mut rows: Vec<_> = priced.clone().map(|term| functions[&term.1].0).collect();
    rows.sort_unstable();
    rows.dedup();
    if 2 * rows.len() < terms.len() {
        return None;
    }
    // An equation is read in the direction in which the prices count against the limit.
    let is_turned = linear.relation == Relation::Eq && priced.clone().all(|term| term.0 < 0);
    let sign = if is_turned { -1 } else { 1 };
    let mut prices = vec![vec![0; terms.len()]; terms.len()];
    for &(factor, var) in priced {
        let (row, constraint) = functions[&var];
        for value in index.model.domain(terms[row].var).values() {
            let price = &mut prices[row][(terms[row].apply(value) - first) as usize];
            let sum = i128::from(*price)
                + i128::from(sign * factor) * i128::from(outcome(constraint, value));
            *price = Some(sum).filter(|sum| sum.abs() <= MAX_PRICE)? as i64;
        }
    }
    let rest = linear.terms.iter().filter(|term| !functions.contains_key(&term.1));
    let rest = rest.map(|&(factor, var)| (sign * factor, var)).collect();
    Some(Tour { terms: terms.to_vec(), first, prices, rest, limit: i128::from(sign) * linear.rhs })
}

pub(crate) fn find(index: &Index) -> Vec<Tour> {
    let (mut tours, mut room) = (Vec::new(), MAX_ARCS);
    let mut is_read = Map::default();
    for (terms, first) in index.all().filter_map(|(_, constraint)| permutation(index, constraint)) {
        let (mut functions, mut sums) = (Functions::default(), Vec::new());
        for (row, term) in terms.iter().enumerate().filter(|(_, term)| term.var != Var::ZERO) {
            for (_, constraint) in index.on(term.var) {
                if let Some(var) = function_of(constraint, term.var)
                    && var != Var::ZERO
                    && !index.is_optional(var)
                {
                    functions.insert(var, (row, constraint));
                    sums.extend(index.on(var).map(|(place, _)| place));
                }
            }
        }
        sums.sort_unstable();
        sums.dedup();
        for place in sums {
            if let Constraint::Linear(linear) = &index.model.constraints[place]
                && linear.relation != Relation::Ne
                && linear.reification == Reification::ALWAYS
                && terms.len().pow(2) <= room
                // A circuit often comes with an `all_different` on the same terms.
                && is_read.insert((place, terms), ()).is_none()
                && let Some(tour) = read(index, linear, terms, first, &functions)
            {
                room -= terms.len().pow(2);
                tours.push(tour);
            }
        }
    }
    tours
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model_of;

    #[test]
    fn look_ups_by_successors_are_prices() {
        let model = model_of(
            "var 1..3: a; var 1..3: b; var 1..3: c; var 0..9: x; var 0..9: y; var 0..99: cost;
             constraint lacuna_circuit(1,[a,b,c]);
             constraint array_int_element(a,[0,4,7],x); constraint array_int_element(b,[2,0,1],y);
             constraint int_lin_eq([1,3,-1],[x,y,cost],0); solve minimize cost;",
        );
        assert_eq!(find(&Index::new(&model))[0].prices, [[0, 4, 7], [6, 0, 3], [0, 0, 0]]);
    }
}
