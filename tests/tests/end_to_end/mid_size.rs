//! Mid-size models give Gecode's optimum, whatever the mode, the order of constraints or the unit
//! of time.

use lacuna_tests::effort;
use lacuna_tests::mid_size::{KINDS, check};

/// Also makes sure that the checks have had something to bite on.
fn check_rounds(parity: u64) {
    let round = KINDS.len() as u64;
    let seeds = (0..2 * round * effort()).filter(|seed| seed / round % 2 == parity);
    let checked: Vec<_> = seeds
        .map(|seed| check(seed).unwrap_or_else(|model| panic!("seed {seed}:\n{model}")))
        .collect();
    let ours = checked.iter().filter(|checked| checked.ours.is_proved).count();
    let theirs = checked
        .iter()
        .filter(|checked| checked.theirs.found < i64::MAX || checked.theirs.is_proved)
        .count();
    let busy = checked.iter().filter(|checked| checked.conflicts > 1000).count();
    assert!(
        2 * ours > checked.len() && 8 * theirs.min(busy) > checked.len(),
        "{ours} {theirs} {busy}"
    );
}

#[test]
fn models_of_one_kind() {
    check_rounds(0);
}

#[test]
fn models_of_two_kinds() {
    check_rounds(1);
}
