//! Conflict analysis on real explanations: no learned nogood holds in any solution.

use lacuna_core::{Bound, Bounds, Learned, TRUE};
use lacuna_model::{Linear, Relation, Term};
use lacuna_propagators::arithmetic::AtMost;

use crate::harness::assert_implies;
use crate::rig::{Rig, view};

/// Short sums, each held within a narrow band, which bounds alone propagate badly.
fn bands(rig: &mut Rig) -> Vec<Term> {
    let mut vars: Vec<_> = (0..7).map(|_| rig.int(0, 4)).collect();
    for _ in 0..4 {
        rig.rng.shuffle(&mut vars);
        let mut factor = || rig.rng.choice([-3, -2, -1, 1, 2, 3]).unwrap();
        let terms: Vec<_> = vars[..4].iter().map(|&var| (factor(), var)).collect();
        let middle: i64 = terms.iter().map(|term| 2 * term.0).sum();
        for sign in [1, -1] {
            let terms: Vec<_> = terms.iter().map(|&(factor, var)| (sign * factor, var)).collect();
            let signed = |&(factor, var): &(i64, Term)| (factor.abs(), view(var).times(factor).var);
            let rhs = i128::from(sign * middle + rig.rng.i64(0..=1));
            let signed: Vec<_> = terms.iter().map(signed).collect();
            rig.post(AtMost::new(TRUE, &signed, rhs, &rig.engine));
            rig.require(Linear::new(terms, Relation::Le, rhs).unwrap());
        }
    }
    vars
}

#[test]
fn no_nogood_excludes_a_solution() {
    let mut long_nogoods = 0;
    for seed in 0..300 {
        let mut rig = Rig::new(seed);
        let views: Vec<_> = bands(&mut rig).into_iter().map(view).collect();
        let Rig { model, mut engine, mut rng, .. } = rig;
        let solutions = model.brute_force();
        for _ in 0..2000 {
            if engine.propagate().is_err() {
                assert_ne!(engine.learn(), Learned::Refuted, "the middle values are a solution");
                let nogood: Vec<_> = engine.latest_nogood().collect();
                assert_implies(&engine, &solutions, &nogood, Bound::FALSE);
                long_nogoods += usize::from(nogood.len() > 2);
                continue;
            }
            let open: Vec<_> = views.iter().filter(|&&view| engine.fixed(view).is_none()).collect();
            let Some(&chosen) = rng.choice(open) else {
                engine.backtrack(0);
                continue;
            };
            let bound = chosen.at_most(rng.i64(engine.lb(chosen)..engine.ub(chosen)));
            engine.decide(if rng.bool() { bound } else { !bound });
        }
    }
    assert!(long_nogoods > 5000, "{long_nogoods}");
}
