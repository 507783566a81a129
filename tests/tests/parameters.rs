//! No value in a parameter's range makes an answer wrong. The values belong to the process, so this
//! test has one to itself.

use fastrand::Rng;
use lacuna_params::{ALL, Setting};
use lacuna_portfolio::Options;
use lacuna_tests::{differential, effort, packings, plants, random, relaxed, selections};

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
    // Some values make a proof on a plant all but endless, so those come first.
    let read = |seed| lacuna_flatzinc::read(plants::model(seed).as_bytes()).unwrap().model;
    let plants: Vec<_> =
        (0..125 * effort()).map(read).map(|model| (plants::reference(&model), model)).collect();
    for seed in 0..500 * effort() {
        let settings = scramble(&mut Rng::with_seed(seed));
        let checked = differential::against_brute_force(&random::model(seed), seed);
        let further = || match seed % 8 {
            1 => differential::against_brute_force(&packings::model(seed), seed),
            2 => differential::against_brute_force(&selections::model(seed), seed),
            _ => relaxed::check_program(seed).map(drop),
        };
        if let Err(model) = checked.and_then(|()| further()) {
            panic!("seed {seed} fails with --param {}\n{model}", settings.join(","));
        }
        if seed % 4 == 0 {
            let (known, model) = &plants[seed as usize / 4];
            let options = Options { is_free: true, seed, ..Options::default() };
            let check = || differential::check_briefly(model, known, &options, 60, 1_000_000);
            let is_right = std::panic::catch_unwind(check).is_ok();
            assert!(is_right, "plant {} fails with --param {}", seed / 4, settings.join(","));
        }
    }
}
