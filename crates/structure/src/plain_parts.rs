//! A whole model, taken apart for a local search that moves values and not activities.

use lacuna_implied::has_modest_numbers;
use lacuna_model::{Index, Model, Var};

use crate::decisions::{Permutation, one_hots, permutations};
use crate::network::{self, Network};
use crate::standing::Standing;

/// As [`Parts`](crate::Parts), but with no schedule. A time is a variable like any other, and any
/// variable may be wide.
#[derive(Clone, Debug)]
pub struct PlainParts {
    /// The variables that take any value of their domains.
    pub free: Vec<Var>,
    /// Groups of Booleans, of each of which exactly one holds.
    pub one_hots: Vec<Vec<Var>>,
    /// The orders. A variable of the network stands in for each constant term.
    pub permutations: Vec<Permutation>,
    /// The cost, and all other constraints.
    pub network: Network,
}

impl PlainParts {
    /// The parts of a model, unless its sums could overflow.
    pub fn of(model: &Model) -> Option<Self> {
        if !has_modest_numbers(model) {
            return None;
        }
        let index = Index::new(model);
        let mut standings = vec![Standing::Open; model.constraints.len()];
        let mut is_given = vec![false; model.domains.len()];
        is_given[Var::ZERO.index()] = true;
        let mut permutations = permutations(&index, &mut standings, &mut is_given);
        let one_hots = one_hots(&index, &mut standings, &mut is_given);
        let unchecked: Vec<_> =
            permutations.iter().flat_map(|order| order.restricted(model)).collect();
        let (mut network, free) = network::build(&index, &mut standings, is_given, &unchecked);
        for term in permutations.iter_mut().flat_map(Permutation::terms_mut) {
            if let Some(value) = term.as_constant() {
                *term = network.stand_in_for(value);
            }
        }
        Some(Self { free, one_hots, permutations, network })
    }
}
