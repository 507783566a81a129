//! FlatZinc's value choices.

use fastrand::Rng;
use lacuna_core::{Bound, Bounds, Engine, View};
use lacuna_model::{IntSet, Pick, ValueChoice};

use super::holes::{Holes, Purpose};

/// The value with this many below it.
pub(super) fn nth(domain: &IntSet, mut place: i64) -> i64 {
    for &(from, to) in domain.ranges() {
        if place <= to - from {
            return from + place;
        }
        place -= to - from + 1;
    }
    unreachable!("the domain has that many values")
}

/// The decision for a view that is not fixed. A view rises with its variable, so all is done there.
pub(super) fn decision(
    engine: &mut Engine,
    holes: &Holes,
    view: View,
    choice: ValueChoice,
    rng: &mut Rng,
) -> Bound {
    let domain = |engine: &Engine| holes.domain(engine, view.var, Purpose::ValueChoice);
    let var = View::from(view.var);
    let (least, most) = (engine.lb(var), engine.ub(var));
    let lower_half = var.at_most((least + most).div_euclid(2));
    let mut is_value = |engine: &mut Engine, pick| {
        let value = match pick {
            Pick::Min => least,
            Pick::Max => most,
            Pick::Median | Pick::Random => {
                let domain = domain(engine);
                nth(
                    &domain,
                    if pick == Pick::Median {
                        (domain.size() - 1) / 2
                    } else {
                        rng.i64(0..domain.size())
                    },
                )
            }
            Pick::Middle => {
                let domain = domain(engine);
                let nearest = domain
                    .ranges()
                    .iter()
                    .map(|&(from, to)| (least + most).div_euclid(2).clamp(from, to));
                nearest
                    .min_by_key(|value| (2 * value - least - most).abs())
                    .expect("a domain has a range")
            }
        };
        match value {
            _ if value == least => var.at_most(least),
            _ if value == most => var.at_least(most),
            _ => {
                let lit = engine.equality(var, value);
                engine.meaning(lit)
            }
        }
    };
    match choice {
        ValueChoice::Assign(pick) => is_value(engine, pick),
        ValueChoice::Exclude(pick) => !is_value(engine, pick),
        ValueChoice::Split => lower_half,
        ValueChoice::ReverseSplit => !lower_half,
        ValueChoice::RandomSplit => {
            if rng.bool() {
                lower_half
            } else {
                !lower_half
            }
        }
        ValueChoice::Interval => match *domain(engine).ranges() {
            [(_, to), _, ..] => var.at_most(to),
            _ => lower_half,
        },
    }
}
