//! Random changes to an order.

use std::ops::Range;

use fastrand::Rng;
use lacuna_params as params;

use crate::moves::scale_free;

/// Inserts an entry elsewhere, swaps two, moves a block or reverses one. There must be at least two.
/// Returns the places that it may have changed.
pub(crate) fn reorder<T>(order: &mut [T], rng: &mut Rng) -> Range<usize> {
    let distance =
        if rng.bool() { scale_free(order.len() - 1, rng) } else { rng.usize(1..order.len()) };
    let first = rng.usize(..order.len() - distance);
    let part = &mut order[first..=first + distance];
    let mut kind = rng.f64();
    let mut is = |share: f64| {
        kind -= share;
        kind < 0.0
    };
    if is(params::REORDER_SWAP.get()) {
        part.swap(0, distance);
    } else if is(params::REORDER_REVERSE.get()) {
        part.reverse();
    } else {
        let block = if is(params::REORDER_BLOCK.get()) { scale_free(distance, rng) } else { 1 };
        if rng.bool() { part.rotate_left(block) } else { part.rotate_right(block) }
    }
    first..first + distance + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_stays_within_the_places_that_it_reports() {
        let mut rng = Rng::with_seed(0);
        for length in (2..12).cycle().take(2000) {
            let mut order: Vec<_> = (0..length).collect();
            let changed = reorder(&mut order, &mut rng);
            assert!(!order.is_sorted());
            order[changed].sort_unstable();
            assert!(order.is_sorted());
        }
    }
}
