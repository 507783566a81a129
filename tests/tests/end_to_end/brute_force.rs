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

#[test]
fn the_random_models_are_not_all_trivial() {
    let count = |seed| {
        lacuna_flatzinc::read(random::model(seed).as_bytes())
            .map_or(0, |read| read.model.brute_force().len())
    };
    let with_several = (0..500).filter(|&seed| count(seed) > 1).count();
    assert!((150..450).contains(&with_several), "{with_several}");
}
