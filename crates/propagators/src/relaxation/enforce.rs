//! Propagates a combination of rows like any other sum: no term may rise by more than the slack.
//!
//! Explanation: the bounds of the terms that have risen above the root, less the smallest of those
//! that the inference can spare. O(terms).

use lacuna_core::{Bound, Context, Explanation};

use super::Column;
use super::combination::Combination;

/// A term that stands above its least value at the root.
#[derive(Clone, Copy, Debug)]
struct Risen {
    /// By how much, times its coefficient.
    rise: i128,
    column: usize,
    premise: Bound,
}

/// What follows from a combination.
#[derive(Clone, Copy, Debug)]
pub(super) struct Consequence {
    pub(super) bound: Bound,
    /// The column that it bounds, or 0 for a conflict.
    column: usize,
    /// By how much the other terms could fall, and it would still follow.
    spare: i128,
    /// How much more they could for each unit by which the bound is weakened.
    per_unit: i128,
}

/// The consequences of one combination, and all that explains them.
#[derive(Debug)]
pub(super) struct Derivation {
    pub(super) consequences: Vec<Consequence>,
    risen: Vec<Risen>,
    is_sorted: bool,
}

impl Derivation {
    /// What follows from a combination now, unless that is nothing or the numbers overflow.
    pub(super) fn of(sum: &Combination, columns: &[Column], context: &Context) -> Option<Self> {
        let mut slack = sum.rhs;
        for &(column, coefficient) in &sum.terms {
            let (least, most) = columns[column].range(context);
            let value = if coefficient > 0 { least } else { most };
            slack = slack.checked_sub(coefficient.checked_mul(value.into())?)?;
        }
        let mut consequences = Vec::new();
        if slack < 0 {
            consequences.push(Consequence {
                bound: Bound::FALSE,
                column: 0,
                spare: -(slack + 1),
                per_unit: 0,
            });
        }
        for &(column, coefficient) in sum.terms.iter().take_while(|_| slack >= 0) {
            let (variable, weight) = (columns[column], coefficient.abs());
            let (least, most) = variable.range(context);
            if weight.saturating_mul((most - least).into()) > slack {
                let room = (slack / weight) as i64;
                consequences.push(Consequence {
                    bound: if coefficient > 0 {
                        variable.at_most(least + room)
                    } else {
                        variable.at_least(most - room)
                    },
                    column,
                    spare: weight - 1 - slack % weight,
                    per_unit: if matches!(variable, Column::Value(_)) { weight } else { 0 },
                });
            }
        }
        if consequences.is_empty() {
            return None;
        }
        let mut risen = Vec::new();
        for &(column, coefficient) in &sum.terms {
            let variable = columns[column];
            let (now, root) =
                (variable.range(context), variable.range_by(|var| context.root_lb(var.into())));
            let (distance, premise) = match coefficient > 0 {
                true => (now.0 - root.0, variable.at_least(now.0)),
                false => (root.1 - now.1, variable.at_most(now.1)),
            };
            if distance > 0 {
                risen.push(Risen {
                    rise: coefficient.abs().saturating_mul(distance.into()),
                    column,
                    premise,
                });
            }
        }
        Some(Self { consequences, risen, is_sorted: false })
    }

    /// Explains the consequence at a place, or a weaker bound.
    pub(super) fn explain(&mut self, place: usize, needed: Bound, why: &mut Explanation) {
        if !std::mem::replace(&mut self.is_sorted, true) {
            self.risen.sort_unstable_by_key(|risen| (risen.rise, risen.column));
        }
        let Consequence { bound, column, spare, per_unit } = self.consequences[place];
        let weakening = per_unit.checked_mul((bound.value - needed.value).max(0).into());
        let mut spare = weakening.and_then(|more| spare.checked_add(more)).unwrap_or(spare);
        for risen in self.risen.iter().filter(|risen| risen.column != column) {
            if risen.rise < i128::MAX && risen.rise <= spare {
                spare -= risen.rise;
            } else {
                why.add(risen.premise);
            }
        }
    }
}
