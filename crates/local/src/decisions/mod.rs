//! What the annealings decide, and what follows from that.

pub(crate) mod lists;
pub(crate) mod orders;
mod plan;
mod routes;
mod state;

use lacuna_model::Assignment;
use lacuna_structure::{Choice, Parts};
pub(crate) use plan::{Plan, Snapshot, nearest};
pub(crate) use routes::{Place, Routes, Walk};
pub(crate) use state::{Score, State};

use crate::decoder::{EARLIEST, Entry};

/// All that is decided.
#[derive(Clone, Debug, Default)]
pub(crate) struct Decisions {
    /// The activities, each after its predecessors. Once decoded, it has their modes and starts.
    pub(crate) list: Vec<Entry>,
    /// By choice: an option, or [`EARLIEST`].
    pub(crate) options: Vec<u32>,
    /// By permutation.
    pub(crate) orders: Vec<Vec<u32>>,
}

impl Decisions {
    /// A list, in which each activity with a choice of its own takes the mode that ends first.
    pub(crate) fn first(state: &State, list: Vec<Entry>) -> Self {
        let Parts { choices, permutations, .. } = state.parts();
        let option = |choice| if state.members(choice).len() == 1 { EARLIEST } else { 0 };
        Self {
            list,
            options: (0..choices.len()).map(option).collect(),
            orders: permutations
                .iter()
                .map(|permutation| (0..permutation.size() as u32).collect())
                .collect(),
        }
    }

    /// A list, with the options and the orders of a solution.
    pub(crate) fn like(solution: &Assignment, parts: &Parts, list: Vec<Entry>) -> Self {
        let option = |choice: &Choice| choice.option_in(|var| solution.value(var)) as u32;
        Self {
            list,
            options: parts.choices.iter().map(option).collect(),
            orders: parts
                .permutations
                .iter()
                .map(|permutation| orders::order_in(solution, permutation))
                .collect(),
        }
    }
}
