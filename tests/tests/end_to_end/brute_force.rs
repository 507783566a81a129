//! Small models give the solutions and the optimum of brute force, under every search mode.

use lacuna_tests::{differential, effort, random};

fn check_half(half: u64) {
    (0..2500 * effort())
        .map(|index| 2 * index + half)
        .for_each(|seed| differential::check(&random::model(seed), seed));
}

#[test]
fn random_models_with_even_seeds() {
    check_half(0);
}

#[test]
fn random_models_with_odd_seeds() {
    check_half(1);
}
