//! Drives random decisions on a small rig, and proves by enumeration that each explanation implies
//! its conclusion, also a weakened one. The engine's audit checks that premises held at the time.

use lacuna_core::{Bound, Bounds, Engine, SignedVar, View};
use lacuna_model::{Assignment, IntSet, Var};

use crate::rig::Rig;

/// A rig with more assignments than this is skipped.
const MAX_ASSIGNMENTS: f64 = 400_000.0;
const DECISIONS: usize = 40;

/// Whether a bound holds in a solution. On an absent variable, every bound does.
fn holds(engine: &Engine, solution: &Assignment, bound: Bound) -> bool {
    let meets = |Bound { var, value }: Bound| {
        let assigned = solution.value(Var::from_index(var.variable()));
        (if var.is_negated() { -assigned } else { assigned }) >= value
    };
    meets(bound) || !meets(engine.meaning(engine.presence(bound.var)))
}

pub(crate) fn assert_implies(
    engine: &Engine,
    solutions: &[Assignment],
    premises: &[Bound],
    conclusion: Bound,
) {
    let refutes = |solution: &&Assignment| {
        !holds(engine, solution, conclusion)
            && premises.iter().all(|&premise| holds(engine, solution, premise))
    };
    if let Some(solution) = solutions.iter().find(refutes) {
        panic!("{premises:?} do not imply {conclusion:?}: {solution:?}");
    }
}

/// One search on one rig. With `is_complete`, whatever it fixes must be a solution.
fn drive(rig: Rig, is_complete: bool) -> Engine {
    let Rig { mut model, mut engine, mut rng, equalities, .. } = rig;
    model.domains.resize(engine.slots().max(model.domains.len()), IntSet::range(0, 0));
    let mut solutions = model.brute_force();
    for solution in &mut solutions {
        for &(lit, term, value) in &equalities {
            solution.set(Var::from_index(lit.vidx()), (solution.value(term) == value).into());
        }
    }
    let vars: Vec<_> = model.vars().filter(|&var| model.domain(var).size() > 1).collect();
    let view = |var: Var| View::from(SignedVar::positive(var.index()));
    // On a level of its own, even the first propagation has to explain itself.
    engine.open_level();
    for _ in 0..DECISIONS {
        let before = engine.inferences().len();
        let outcome = engine.propagate();
        for inference in engine.inferences().into_iter().skip(before) {
            for value in inference.old + 1..=inference.bound.value {
                let premises = engine.premises(inference, value);
                assert_implies(&engine, &solutions, &premises, inference.bound.var.at_least(value));
            }
        }
        let is_open = |engine: &Engine, var: Var| {
            engine.fixed(view(var)).is_none() && !engine.is_false(engine.presence(view(var).var))
        };
        if outcome.is_err() {
            let premises = engine.conflict_premises();
            assert_implies(&engine, &solutions, &premises, Bound::FALSE);
        } else if is_complete && !vars.iter().any(|&var| is_open(&engine, var)) {
            let mut values = Assignment::from(vec![0; model.domains.len()]);
            vars.iter().for_each(|&var| values.set(var, engine.lb(view(var))));
            assert_eq!(model.check(&values), Ok(()), "{values:?} got through");
        }
        if outcome.is_err() || !vars.iter().any(|&var| is_open(&engine, var)) || rng.u8(..8) == 0 {
            if engine.level() == 1 {
                break;
            }
            engine.backtrack(rng.u32(1..engine.level()));
        }
        let open: Vec<_> = vars.iter().filter(|&&var| is_open(&engine, var)).collect();
        let chosen = view(**rng.choice(&open).expect("a decision was made on this level"));
        let mut bound = chosen.at_most(rng.i64(engine.lb(chosen)..engine.ub(chosen)));
        let value = rng.choice(&equalities).map(|entry| entry.0);
        if let Some(lit) = value.filter(|&lit| !engine.is_true(lit) && !engine.is_false(lit)) {
            bound = engine.meaning(lit);
        }
        engine.decide(if rng.bool() { bound } else { !bound });
    }
    engine
}

/// Says which rig was at fault.
struct Witness(u64, String);

impl Drop for Witness {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("seed {}: {}", self.0, self.1);
        }
    }
}

/// Runs many rigs, in which the rule of this name must often have something to say.
/// `LACUNA_EFFORT` multiplies their number.
pub(crate) fn check(rule: &str, is_complete: bool, build: impl Fn(&mut Rig)) {
    let effort: u64 =
        std::env::var("LACUNA_EFFORT").map_or(1, |text| text.parse().expect("a number"));
    let mut findings = 0;
    for seed in 0..1500 * effort {
        let mut rig = Rig::new(seed);
        build(&mut rig);
        if rig.model.domains.iter().map(|domain| domain.size() as f64).product::<f64>()
            <= MAX_ASSIGNMENTS
        {
            let _witness = Witness(seed, format!("{:?}", rig.model));
            let engine = drive(rig, is_complete);
            let tallies = engine.tallies().filter(|entry| entry.0 == rule);
            findings += tallies.map(|(_, _, tally)| tally.prunings + tally.conflicts).sum::<u64>();
        }
    }
    assert!(findings > 500, "{rule} has found only {findings} things");
}
