//! The simplex method against an oracle, with every certificate checked.

mod cold;
mod generate;
mod limits;
mod program;
mod warm;

use fastrand::Rng;

/// Runs a case for each of `count` seeds, or for `LACUNA_EFFORT` times as many.
fn for_seeds(count: u64, mut case: impl FnMut(&mut Rng)) {
    let effort = std::env::var("LACUNA_EFFORT").ok().and_then(|text| text.parse().ok());
    for seed in 0..count * effort.unwrap_or(1) {
        let run = std::panic::AssertUnwindSafe(|| case(&mut Rng::with_seed(seed)));
        assert!(std::panic::catch_unwind(run).is_ok(), "seed {seed} failed");
    }
}

fn assert_same(found: Option<f64>, expected: Option<f64>) {
    match (found, expected) {
        (Some(found), Some(expected)) => program::assert_close(found, expected),
        _ => assert_eq!(found, expected),
    }
}
