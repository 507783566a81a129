//! The moves on numbers. Each works on one group.

mod change;
mod delay;
mod dissolve;
mod partners;
mod slots;
mod swap;
mod together;
mod tuples;
mod values;

use together::{Together, Way};

use super::Move;
use super::mend::Chain;
use crate::decisions::Plan;

/// Adds the moves for a group.
pub(super) fn add(plan: &Plan, group: usize, moves: &mut Vec<Box<dyn Move>>) {
    let numbers = || plan.members(group).iter().map(|&number| &plan.numbers[number]);
    if numbers().any(|number| number.delayed.is_some()) {
        moves.push(Box::new(delay::Delay { group }));
        return;
    }
    let widest = numbers().map(|number| number.domain.size()).max().unwrap_or(0);
    moves.push(Box::new(change::Change { group }));
    if widest > 3 {
        moves.push(Box::new(change::Step { group }));
    }
    if plan.groups[group].row_length.is_none() || plan.groups.len() + plan.routes.len() > 1 {
        moves.push(Box::new(Chain::new(group)));
    }
    if numbers().count() < 2 {
        return;
    }
    let partners = || partners::Partners::new(plan, group);
    moves.push(Box::new(swap::Swap(partners())));
    if widest > 2 {
        moves.push(Box::new(swap::Join(partners())));
        moves.push(Box::new(swap::Eject(partners())));
        moves.push(Box::new(values::Merge(partners())));
        moves.push(Box::new(values::Exchange(partners())));
    }
    if widest > 3 && plan.groups[group].row_length.is_none() {
        moves.push(Box::new(dissolve::Dissolve { partners: partners(), changes: Vec::new() }));
        moves.push(Box::new(slots::OpenSlot::new(partners())));
    }
    let layers = plan.layers(group);
    if layers.len() > 1 && layers[0] == group {
        for way in [Way::Nothing, Way::Copy, Way::Swap] {
            moves.push(Box::new(Together { layers: layers.clone(), partners: partners(), way }));
        }
        if plan.groups[group].row_length.is_none() {
            for is_exchange in [false, true] {
                moves.push(Box::new(tuples::MoveTuple::new(
                    layers.clone(),
                    partners(),
                    is_exchange,
                )));
            }
        }
    }
}
