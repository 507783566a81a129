//! The moves a second of the annealing, on routes with loads and on a packing.

use std::fmt::Write;
use std::time::Instant;

use criterion::{Criterion, Throughput};
use fastrand::Rng;
use lacuna_local::{Annealing, LocalSearch};
use lacuna_structure::Outline;

fn names(prefix: &str, count: usize) -> String {
    (0..count).map(|number| format!("{prefix}{number}")).collect::<Vec<_>>().join(",")
}

/// The declarations and the constraints of a model, and the terms of its cost.
fn model(declarations: &str, constraints: &str, terms: usize) -> String {
    let (ones, terms) = ("1,".repeat(terms), names("cost", terms));
    format!(
        "{declarations} var 0..9999999: total; {constraints} constraint int_lin_eq([{ones}-1],[{terms},total],0); solve minimize total;"
    )
}

/// A circuit through 100 customers and 10 copies of the depot.
fn routes(rng: &mut Rng) -> String {
    let (customers, nodes) = (100, 110);
    let place = |node: usize| {
        if node < customers { (rng.i64(0..1000), rng.i64(0..1000)) } else { (500, 500) }
    };
    let places: Vec<_> = (0..nodes).map(place).collect();
    let (mut declarations, mut constraints) =
        (String::new(), format!("constraint lacuna_circuit(1, [{}]);", names("next", nodes)));
    for (node, &(x, y)) in places.iter().enumerate() {
        let distances: Vec<_> =
            places.iter().map(|&(u, v)| (x - u).abs() + (y - v).abs()).collect();
        _ = write!(
            declarations,
            "var 1..{nodes}: next{node}; var 0..60: load{node}; var 0..60: after{node}; var 0..2000: cost{node};"
        );
        _ = write!(
            constraints,
            "constraint array_int_element(next{node},{distances:?},cost{node});"
        );
        _ = write!(
            constraints,
            "constraint array_var_int_element(next{node},[{}],after{node});",
            names("load", nodes)
        );
        _ = match node < customers {
            true => write!(
                constraints,
                "constraint int_lin_eq([1,-1],[after{node},load{node}],{});",
                rng.i64(1..10)
            ),
            false => write!(constraints, "constraint int_eq(after{node},0);"),
        };
    }
    model(&declarations, &constraints, nodes)
}

/// 100 items in 20 bins, with a price for each item in each bin.
fn packing(rng: &mut Rng) -> String {
    let (items, bins) = (100, 20);
    let (mut declarations, mut constraints) = (String::new(), String::new());
    let sizes: Vec<_> = (0..items).map(|_| rng.i64(1..10)).collect();
    for item in 0..items {
        let prices: Vec<_> = (0..bins).map(|_| rng.i64(0..100)).collect();
        _ = write!(declarations, "var 1..{bins}: bin{item}; var 0..99: cost{item};");
        _ = write!(constraints, "constraint array_int_element(bin{item},{prices:?},cost{item});");
    }
    for bin in 1..=bins {
        for item in 0..items {
            _ = write!(declarations, "var bool: is{bin}_{item}; var 0..1: in{bin}_{item};");
            _ = write!(constraints, "constraint int_eq_reif(bin{item},{bin},is{bin}_{item});");
            _ = write!(constraints, "constraint bool2int(is{bin}_{item},in{bin}_{item});");
        }
        _ = write!(
            constraints,
            "constraint int_lin_le({sizes:?},[{}],27);",
            names(&format!("in{bin}_"), items)
        );
    }
    model(&declarations, &constraints, items)
}

fn main() {
    /// The work between two looks at the count of moves.
    const SLICE: u64 = 10_000;
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("moves");
    group.throughput(Throughput::Elements(1));
    let mut rng = Rng::with_seed(0);
    for (name, flatzinc) in [("routes", routes(&mut rng)), ("packing", packing(&mut rng))] {
        let model = lacuna_flatzinc::read(flatzinc.as_bytes()).expect("it is FlatZinc").model;
        let outline = Outline::of(&model).expect("its numbers are small");
        let mut search = Annealing::new(outline, rng.fork());
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|moves| {
                let (started, before) = (Instant::now(), search.moves());
                while search.moves() < before + moves {
                    search.run(SLICE);
                }
                started.elapsed().mul_f64(moves as f64 / (search.moves() - before) as f64)
            });
        });
    }
    group.finish();
    criterion.final_summary();
}
