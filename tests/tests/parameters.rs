//! No value in a parameter's range makes an answer wrong. The values belong to the process, so this
//! test has one to itself.

use fastrand::Rng;
use lacuna_params::{ALL, Setting};
use lacuna_tests::{differential, effort, packings, plants, random, selections};

/// Gives each parameter one end of its range, or a value near the lower end.
fn scramble(rng: &mut Rng) -> Vec<String> {
    let mut settings = Vec::new();
    for entry in ALL {
        let (least, most) = entry.range().into_inner();
        let mut value = match rng.u8(..3) {
            0 => least,
            1 => most,
            _ => least + rng.f64() * (most - least).min(10.0),
        };
        // A long slice, or a tiny share for the proof, only makes a small model wait.
        let name = entry.name();
        if name.starts_with("slice") {
            value = least;
        } else if ["_weight", "proving", "_floor", "_reward"].iter().any(|end| name.ends_with(end))
        {
            value = 1.0;
        }
        let setting = format!("{name}={}", if entry.is_whole() { value.round() } else { value });
        setting.parse::<Setting>().unwrap().apply();
        settings.push(setting);
    }
    settings
}

#[test]
fn random_models_are_solved_under_random_parameters() {
    for seed in 0..500 * effort() {
        let settings = scramble(&mut Rng::with_seed(seed));
        let checked = differential::against_brute_force(&random::model(seed), seed);
        let further = || match seed % 8 {
            0 | 4 => plants::check(seed).map(drop),
            1 => differential::against_brute_force(&packings::model(seed), seed),
            2 => differential::against_brute_force(&selections::model(seed), seed),
            _ => Ok(()),
        };
        if let Err(model) = checked.and_then(|()| further()) {
            panic!("seed {seed} fails with --param {}\n{model}", settings.join(","));
        }
    }
}
