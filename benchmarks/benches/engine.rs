//! Micro-benchmarks: clauses, conflict analysis, the scheduling rules and parsing.

use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion};
use fastrand::Rng;
use lacuna_benchmarks::cnf::three_sat;
use lacuna_benchmarks::flatzinc;
use lacuna_core::{Bounds, Engine, Filtering, Learned, Lit, Priority, TRUE, View};
use lacuna_propagators::Task;
use lacuna_propagators::resource::{
    DetectablePrecedences, NotFirst, Overload, Resource, Timetable, UnaryEdgeFinding,
};

/// An engine with a hard random formula, and its variables.
fn formula() -> (Engine, Vec<Lit>) {
    let mut engine = Engine::default();
    let lits: Vec<_> = (0..2000).map(|_| engine.new_bool()).collect();
    for clause in three_sat(2000, 0) {
        let lit = |&number: &i32| {
            if number > 0 { lits[number as usize - 1] } else { !lits[-number as usize - 1] }
        };
        engine.add_clause(&clause.iter().map(lit).collect::<Vec<_>>());
    }
    (engine, lits)
}

/// Decides at random until there is a conflict.
fn descend(engine: &mut Engine, lits: &[Lit], rng: &mut Rng) {
    while engine.propagate().is_ok() {
        let lit = lits[rng.usize(..lits.len())];
        if !engine.is_true(lit) && !engine.is_false(lit) {
            engine.decide(engine.meaning(if rng.bool() { lit } else { !lit }));
        }
    }
}

fn clauses(criterion: &mut Criterion) {
    let ((mut engine, lits), mut rng) = (formula(), Rng::with_seed(0));
    criterion.bench_function("clause propagation", |bencher| {
        bencher.iter(|| {
            descend(&mut engine, &lits, &mut rng);
            engine.backtrack(0);
        });
    });
    criterion.bench_function("conflict analysis", |bencher| {
        bencher.iter_custom(|count| {
            let (mut engine, lits) = formula();
            let mut analyse = |_| {
                descend(&mut engine, &lits, &mut rng);
                let start = Instant::now();
                assert_ne!(engine.learn(), Learned::Refuted);
                start.elapsed()
            };
            (0..count).map(&mut analyse).sum::<Duration>()
        });
    });
}

/// Tasks in overlapping windows along the horizon, which leave the resource about half idle.
fn resource(engine: &mut Engine, count: usize) -> Resource {
    let mut rng = Rng::with_seed(0);
    let mut task = |index| {
        let (earliest, length) = (20 * index as i64 + rng.i64(0..60), rng.i64(5..15));
        let start = engine.new_var(earliest, earliest + rng.i64(100..200));
        Task { start, duration: View::constant(length), end: start + length, present: TRUE }
    };
    Resource::unary((0..count).map(&mut task).collect())
}

fn rules(criterion: &mut Criterion) {
    type Post = fn(&mut Engine, Resource);
    let rules: [(&str, Post); 5] = [
        ("timetable", |engine, resource| {
            _ = engine.add_propagator(Timetable::new(resource, &*engine));
        }),
        ("overload", |engine, resource| _ = engine.add_propagator(Overload::new(resource))),
        ("detectable precedences", |engine, resource| {
            _ = engine.add_propagator(DetectablePrecedences::new(resource, Priority::Costly));
        }),
        ("not-first", |engine, resource| _ = engine.add_propagator(NotFirst::new(&resource))),
        ("unary edge-finding", |engine, resource| {
            _ = engine.add_propagator(UnaryEdgeFinding::new(resource));
        }),
    ];
    for (name, post) in rules {
        let mut group = criterion.benchmark_group(name);
        for count in [100, 1000, 10_000] {
            let mut engine = Engine::default();
            engine.set_filtering(Filtering::Full);
            let resource = resource(&mut engine, count);
            // The timetable gets a compulsory part to add. For the others, a nudge brings one call.
            let start = resource.tasks[count / 2].start;
            let decision = if name == "timetable" {
                start.at_most(engine.lb(start))
            } else {
                start.at_least(engine.lb(start) + 1)
            };
            post(&mut engine, resource);
            assert!(engine.propagate().is_ok());
            group.bench_function(BenchmarkId::from_parameter(count), |bencher| {
                bencher.iter(|| {
                    engine.decide(decision);
                    assert!(engine.propagate().is_ok());
                    engine.backtrack(0);
                });
            });
        }
        group.finish();
    }
}

fn parsing(criterion: &mut Criterion) {
    let text = flatzinc(1_000_000);
    criterion.bench_function("parsing 1 MB", |bencher| {
        bencher.iter(|| lacuna_flatzinc::read(text.as_bytes()).is_ok());
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    [clauses, rules, parsing].iter().for_each(|bench| bench(&mut criterion));
    criterion.final_summary();
}
