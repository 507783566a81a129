//! A whole model, taken apart for local search.

use std::collections::BTreeMap;

use lacuna_model::{Constraint, Model, Var};

use crate::decisions::{Choice, Permutation, one_hots, permutations};
use crate::implied::Implied;
use crate::index::{Index, MAX_NUMBER, Standing};
use crate::network::{self, Network};
use crate::plant::{Plant, Sequence};

/// The decisions of a model, and how all else follows from them. Each constraint is met by every
/// plan of the plant, by every option of a choice or by every permutation, or else is in the network.
///
/// ```
/// let flatzinc = b"var 0..99: a; var 0..99: b; var 0..99: late;
///     constraint fzn_disjunctive([a, b], [20, 30]);
///     constraint int_lin_le([1, -1], [b, late], 5);
///     solve minimize late;";
/// let model = lacuna_flatzinc::read(flatzinc).unwrap().model;
///
/// let parts = lacuna_structure::Parts::of(&model).unwrap();
/// assert_eq!((parts.plant.activities.len(), parts.plant.resources.len()), (2, 1));
/// // `late` is pushed by `b`.
/// assert_eq!((parts.network.defining, parts.network.checked.len()), (1, 0));
/// ```
#[derive(Clone, Debug)]
pub struct Parts {
    /// It has no activities if the model is no schedule.
    pub plant: Plant,
    /// The modes of the activities come first.
    pub choices: Vec<Choice>,
    /// The orders that are not those of activities.
    pub permutations: Vec<Permutation>,
    /// The cost, and all other constraints.
    pub network: Network,
    /// What follows from the model, for propagators.
    pub implied: Implied,
}

/// Whether no sum in the model can overflow, as long as each variable is within [`MAX_NUMBER`] or its domain.
pub(crate) fn has_modest_numbers(model: &Model) -> bool {
    let is_near =
        |var: Var| model.domain(var).min() < MAX_NUMBER && model.domain(var).max() > -MAX_NUMBER;
    let is_modest = |constraint: &Constraint| match constraint {
        Constraint::Linear(linear) => {
            let (least, most) = linear.range(|var| model.bounds(var.into()));
            least.abs().max(most.abs()).max(linear.rhs.abs()) < 1 << 51
        }
        _ => true,
    };
    model.vars().all(is_near) && model.constraints.iter().all(is_modest)
}

/// By variable: whether it is a successor whose only hole is its own node, which no order leads to.
fn free_successors(model: &Model) -> Vec<bool> {
    let mut is_free = vec![false; model.domains.len()];
    for constraint in &model.constraints {
        if let Constraint::Circuit(circuit) = constraint {
            let successors = &circuit.successors;
            for (node, &term) in successors.numbers().zip(&successors.terms) {
                let is_full = model.domain(term.var).size() + 1 >= successors.terms.len() as i64;
                is_free[term.var.index()] = is_full && model.source(term, node).is_none();
            }
        }
    }
    is_free
}

impl Parts {
    /// The parts of a model, unless it has a wide variable that is no time and follows from nothing.
    pub fn of(model: &Model) -> Option<Self> {
        if !has_modest_numbers(model) {
            return None;
        }
        let index = Index::new(model);
        let mut standings = vec![Standing::Open; model.constraints.len()];
        let mut implied = Implied::default();
        let (plant, mut choices) =
            Plant::of(&index, &mut standings, &mut implied).unwrap_or_else(|| {
                standings.fill(Standing::Open);
                Default::default()
            });

        for (place, constraint) in index.all() {
            if index.scope(place).is_empty() && constraint.holds(&vec![0].into()) {
                standings[place] = Standing::Placed;
            }
        }

        let mut unchecked: Vec<_> = plant.sequences.iter().flat_map(Sequence::variables).collect();
        let mut is_given = vec![false; model.domains.len()];
        let starts = plant.activities.iter().map(|activity| activity.start);
        let modes = choices.iter().flat_map(|choice| choice.variables.iter().copied());
        for var in starts.chain(modes).chain(unchecked.iter().copied()).chain([Var::ZERO]) {
            is_given[var.index()] = true;
        }
        let permutations = permutations(&index, &mut standings, &mut is_given);
        let can_go_anywhere = free_successors(model);
        unchecked
            .retain(|&var| model.domain(var).ranges().len() > 1 && !can_go_anywhere[var.index()]);
        unchecked.extend(permutations.iter().flat_map(|own| own.restricted(model)));
        let one_hots = one_hots(&index, &mut standings, &mut is_given);
        choices.extend(one_hots.into_iter().map(Choice::one_hot));

        let (network, free) = network::build(&index, &mut standings, is_given, &unchecked);
        choices.extend(Choice::for_each(model, &free)?);
        implied.add_costs(&index);
        Some(Self { plant, choices, permutations, network, implied })
    }

    /// What has been found, a line for each kind of part, in a planner's words.
    pub fn describe(&self, model: &Model) -> Vec<String> {
        let mut lines = self.plant.describe();
        let mut add = |count: usize, what: &str| {
            if count > 0 {
                lines.push(format!("{count:>9} {what}"));
            }
        };
        let modes = self.plant.activities.iter().map(|activity| activity.choice + 1).max();
        add(self.choices.len() - modes.unwrap_or(0), "other choices");
        add(self.permutations.len(), "other orders");
        add(self.network.defining, "constraints that compute costs and other figures");
        let mut left = BTreeMap::<_, usize>::new();
        for &place in &self.network.checked {
            *left.entry(model.constraints[place].name()).or_default() += 1;
        }
        for (name, count) in left {
            add(count, &format!("{name} left over, which plans are only checked against"));
        }
        lines
    }
}
