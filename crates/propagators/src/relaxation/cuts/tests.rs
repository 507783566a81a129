//! Each kind of cut keeps every solution, and often cuts a fractional point off.

use fastrand::Rng;
use lacuna_lp::{Simplex, Status};

use super::*;
use crate::relaxation::Affine;

fn affine(column: usize) -> Affine {
    Affine { column, factor: 1, offset: 0 }
}

fn holds(row: &Row, values: &[i64]) -> bool {
    let sum: i128 = row
        .terms
        .iter()
        .map(|&(column, factor)| i128::from(factor) * i128::from(values[column]))
        .sum();
    sum == row.rhs || (sum < row.rhs && !row.is_equation)
}

fn all_points(ranges: &[(i64, i64)]) -> Vec<Vec<i64>> {
    ranges.iter().fold(vec![Vec::new()], |points, &(least, most)| {
        points
            .iter()
            .flat_map(|point| (least..=most).map(|value| [&point[..], &[value]].concat()))
            .collect()
    })
}

/// Cuts, the point that they were made for, and the solutions that they must keep.
struct Case {
    cuts: Vec<Row>,
    values: Vec<f64>,
    solutions: Vec<Vec<i64>>,
}

fn check(case: impl Fn(&mut Rng) -> Case) {
    let mut violated = 0;
    for seed in 0..2000 {
        let Case { cuts, values, solutions } = case(&mut Rng::with_seed(seed));
        for cut in &cuts {
            assert!(solutions.iter().all(|solution| holds(cut, solution)), "seed {seed}: {cut:?}");
        }
        violated += u32::from(cuts.iter().any(|cut| cut.efficacy(&values) > 1e-3));
    }
    assert!(violated > 100, "only {violated} points are cut off");
}

/// Has `separate` cut off the optimum of random rows.
fn on_rows(
    rng: &mut Rng,
    width: i64,
    separate: impl Fn(&[Row], &Point, &mut Pool) -> Vec<Row>,
) -> Case {
    let mut ranges = vec![(0, 0)];
    for _ in 0..5 {
        let least = rng.i64(1 - width..=0);
        ranges.push((least, least + rng.i64(1..=width)));
    }
    let (scale, mut rows) = (rng.choice([1, 1, 100, 100_000_000_000]).unwrap(), Vec::new());
    for _ in 0..4 {
        let summands: Vec<_> = (1..ranges.len())
            .map(|column| (rng.i128(-2 * scale..=9 * scale), affine(column)))
            .collect();
        rows.extend(if rng.u8(..12) == 0 { Row::equal } else { Row::at_most }(
            summands,
            rng.i128(4 * scale..=10 * scale),
        ));
    }
    let column = |&(least, most): &(i64, i64)| lacuna_lp::Column {
        cost: 0.2 - rng.f64(),
        lower: least as f64,
        upper: most as f64,
    };
    let mut pool =
        Pool::new(Simplex::new(&ranges.iter().map(column).collect::<Vec<_>>()), rows.clone(), 0);
    let (cuts, values) = loop {
        let status = pool.simplex.solve(1_000_000, f64::INFINITY);
        let values: Vec<_> = (0..ranges.len()).map(|column| pool.simplex.value(column)).collect();
        if status != Status::Optimal {
            break (Vec::new(), values);
        } else if !pool.activate_violated(&values) {
            break (
                separate(&rows, &Point { values: &values, ranges: &ranges }, &mut pool),
                values,
            );
        }
    };
    let mut solutions = all_points(&ranges);
    solutions.retain(|point| rows.iter().all(|row| holds(row, point)));
    Case { cuts, values, solutions }
}

#[test]
fn covers() {
    check(|rng| {
        on_rows(rng, 2, |rows, point, _| {
            rows.iter().filter_map(|row| covers::separate(row, point)).collect()
        })
    });
}

#[test]
fn rounding_of_a_row() {
    check(|rng| {
        on_rows(rng, 3, |rows, point, _| {
            rows.iter().filter_map(|row| rounding::from_row(row, point)).collect()
        })
    });
}

#[test]
fn gomory() {
    check(|rng| {
        on_rows(rng, 3, |_, point, pool| {
            let mut cuts = Vec::new();
            rounding::from_tableau(point, pool, &mut Adder::new(point.values.len()), &mut cuts);
            cuts
        })
    });
}

#[test]
fn cliques() {
    check(|rng| {
        on_rows(rng, 1, |rows, point, _| {
            let mut cuts = Vec::new();
            ConflictGraph::new(rows, &[], point.ranges).separate(point.values, &mut cuts);
            cuts
        })
    });
}

#[test]
fn completion_times() {
    check(|rng| {
        let job =
            |column| Job { start: affine(column), length: rng.i64(1..=3), demand: rng.i64(1..=2) };
        let machine = Machine { jobs: (1..=3).map(job).collect(), capacity: rng.i64(2..=3) };
        let mut ranges = vec![(0, 0)];
        ranges.extend((0..3).map(|_| (rng.i64(-1..=1), 6)));
        let values: Vec<_> =
            ranges.iter().map(|&(least, _)| least as f64 + rng.f64() / 2.0).collect();
        let (mut cuts, mut solutions) = (Vec::new(), all_points(&ranges));
        machine.separate(&Point { values: &values, ranges: &ranges }, &mut cuts);
        solutions.retain(|starts| {
            let runs =
                |job: &Job, time: i64| (0..job.length).contains(&(time - starts[job.start.column]));
            let load = |time| {
                machine.jobs.iter().filter(|job| runs(job, time)).map(|job| job.demand).sum::<i64>()
            };
            (-1..9).all(|time| load(time) <= machine.capacity)
        });
        Case { cuts, values, solutions }
    });
}

#[test]
fn subtours() {
    const NODES: usize = 4;
    let column = |from: usize, to: usize| 1 + NODES * from + to;
    let encode = |next: &[i64]| {
        let mut values = vec![0; 1 + NODES * NODES];
        (0..NODES).for_each(|from| values[column(from, next[from] as usize)] = 1);
        values
    };
    let is_one_cycle = |next: &&Vec<i64>| {
        let visited = || (0..NODES).filter(|&node| next[node] != node as i64);
        let walk =
            |from| std::iter::successors(Some(from), |&node| Some(next[node] as usize)).take(NODES);
        visited().all(|from| {
            visited().all(|to| walk(from).any(|node| node == to))
                && next[next[from] as usize] != next[from]
        })
    };
    let solutions: Vec<_> = all_points(&[(0, NODES as i64 - 1); NODES])
        .iter()
        .filter(is_one_cycle)
        .map(|successors| encode(successors))
        .collect();
    let pairs = (0..NODES)
        .flat_map(|from| (0..NODES).map(move |to| (from, to)))
        .filter(|(from, to)| from != to);
    let circuit = Circuit {
        skips: (0..NODES).map(|node| affine(column(node, node))).collect(),
        arcs: pairs
            .map(|(from, to)| CircuitArc { from, to, taken: affine(column(from, to)) })
            .collect(),
    };
    check(|rng| {
        let mut next: Vec<_> = (0..NODES as i64).collect();
        rng.shuffle(&mut next);
        let (values, mut cuts): (Vec<_>, _) =
            (encode(&next).iter().map(|&value| value as f64).collect(), Vec::new());
        circuit.separate(&values, &mut cuts);
        Case { cuts, values, solutions: solutions.clone() }
    });
}

#[test]
fn pairs_that_all_exclude_each_other_become_one_row() {
    let (ranges, at_most_one) = ([(0, 1); 5], |columns: &[usize]| {
        Row::on_columns(columns.iter().map(|&column| (column, 1)), 1).unwrap()
    });
    let mut rows = [[1, 2], [1, 3], [2, 3], [3, 4]].map(|pair| at_most_one(&pair)).to_vec();
    ConflictGraph::new(&rows, &[], &ranges).merge_pairs(&mut rows, &ranges);
    assert_eq!(rows, [at_most_one(&[1, 2, 3]), at_most_one(&[3, 4])]);
}
