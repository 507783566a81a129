//! Between an order and the variables of the model that name it.

use std::ops::Range;

use lacuna_model::{Assignment, Term, Var};
use lacuna_structure::Permutation;

use crate::network::Evaluator;

/// Gives a term a value, unless it is a constant.
fn assign(evaluator: &mut Evaluator, term: Term, value: i64) {
    if term.var != Var::ZERO {
        evaluator.set(term.var, (value - term.offset) / term.scale);
    }
}

/// Visits each term of a permutation that some places of an order decide, with its value.
#[inline]
fn for_each_value(
    permutation: &Permutation,
    order: &[u32],
    places: Range<usize>,
    mut visit: impl FnMut(Term, i64),
) {
    match permutation {
        Permutation::Distinct { terms, values } => {
            for place in places.filter(|&place| place < terms.len()) {
                visit(terms[place], values[order[place] as usize]);
            }
        }
        Permutation::Inverse([forth, back]) => {
            for place in places {
                visit(forth.terms[place], back.first + i64::from(order[place]));
                visit(back.terms[order[place] as usize], forth.first + place as i64);
            }
        }
        Permutation::Circuit(circuit) => {
            for place in places.start..=places.end {
                let (node, next) =
                    (order[(place + order.len() - 1) % order.len()], order[place % order.len()]);
                visit(circuit.terms[node as usize], circuit.first + i64::from(next));
            }
        }
    }
}

/// Gives the variables of a permutation their values, where an order has changed in these places.
pub(super) fn show_order(
    evaluator: &mut Evaluator,
    permutation: &Permutation,
    order: &[u32],
    places: Range<usize>,
) {
    for_each_value(permutation, order, places, |term, value| assign(evaluator, term, value));
}

/// The order that a permutation has in a solution.
pub(super) fn order_in(solution: &Assignment, permutation: &Permutation) -> Vec<u32> {
    match permutation {
        Permutation::Distinct { terms, values } => {
            let place =
                |&term: &Term| values.partition_point(|&value| value < solution.value(term)) as u32;
            let mut order: Vec<_> = terms.iter().map(place).collect();
            let mut is_taken = vec![false; values.len()];
            order.iter().for_each(|&entry| is_taken[entry as usize] = true);
            order.extend((0..values.len() as u32).filter(|&entry| !is_taken[entry as usize]));
            order
        }
        Permutation::Inverse([forth, back]) => {
            forth.terms.iter().map(|&term| (solution.value(term) - back.first) as u32).collect()
        }
        Permutation::Circuit(circuit) => {
            let next = |&node: &u32| {
                Some((solution.value(circuit.terms[node as usize]) - circuit.first) as u32)
            };
            std::iter::successors(Some(0), next).take(circuit.terms.len()).collect()
        }
    }
}
