//! Seeded random programs.

use fastrand::Rng;
use lacuna_lp::Column;

use crate::program::{INFINITY, Program, Row};

/// A row that the columns' middles miss by at most `miss`.
pub(crate) fn row(rng: &mut Rng, columns: &[Column], miss: i32) -> Row {
    let count = rng.usize(1..=columns.len().min(6));
    let chosen = rng.choose_multiple(0..columns.len(), count);
    let mut coefficient = || f64::from(rng.i32(1..=5)) * if rng.bool() { 1.0 } else { -1.0 };
    let terms: Vec<_> = chosen.into_iter().map(|column| (column, coefficient())).collect();
    let middle = |c: usize| ((columns[c].lower + columns[c].upper) / 2.0).floor();
    let sum: f64 = terms.iter().map(|&(column, value)| value * middle(column)).sum();
    let centre = sum + f64::from(rng.i32(-miss..=miss));
    let (lower, upper) = (centre - f64::from(rng.u8(0..4)), centre + f64::from(rng.u8(0..4)));
    match rng.u8(0..8) {
        0 => Row { terms, lower: centre, upper: centre },
        1 => Row { terms, lower, upper },
        2..5 => Row { terms, lower, upper: INFINITY },
        _ => Row { terms, lower: -INFINITY, upper },
    }
}

/// Small whole numbers throughout. It is feasible if `miss` is zero.
pub(crate) fn general(rng: &mut Rng, size: usize, miss: i32) -> Program {
    let width = rng.usize(1..=size);
    let mut column = || {
        let lower = f64::from(rng.i32(-5..=5));
        Column { cost: f64::from(rng.i32(-9..=9)), lower, upper: lower + f64::from(rng.u8(0..10)) }
    };
    let columns: Vec<_> = (0..width).map(|_| column()).collect();
    let rows = (0..rng.usize(0..=size)).map(|_| row(rng, &columns, miss)).collect();
    Program { columns, rows }
}

/// An assignment with few distinct costs, so that it is primal and dual degenerate.
pub(crate) fn assignment(rng: &mut Rng, size: usize) -> Program {
    let column = |_| Column { cost: f64::from(rng.u8(1..4)), lower: 0.0, upper: 1.0 };
    let columns = (0..size * size).map(column).collect();
    let line = |first: usize, stride: usize| {
        let terms = (0..size).map(|place| (first + place * stride, 1.0)).collect();
        Row { terms, lower: 1.0, upper: 1.0 }
    };
    Program { columns, rows: (0..size).flat_map(|i| [line(i * size, 1), line(i, size)]).collect() }
}

/// A set covering with unit costs, whose bases have large kernels.
pub(crate) fn covering(rng: &mut Rng, size: usize) -> Program {
    let row = |_| {
        let terms = rng.choose_multiple(0..size, 5).into_iter().map(|c| (c, 1.0)).collect();
        Row { terms, lower: 1.0, upper: INFINITY }
    };
    let rows = (0..2 * size).map(row).collect();
    Program { columns: vec![Column { cost: 1.0, lower: 0.0, upper: 1.0 }; size], rows }
}

/// The makespan on one machine, with a big-M order for each pair of tasks.
pub(crate) fn big_m(rng: &mut Rng, tasks: usize, horizon: f64) -> Program {
    let lengths: Vec<_> = (0..tasks).map(|_| f64::from(rng.u8(1..100))).collect();
    let mut columns = vec![Column { cost: 0.0, lower: 0.0, upper: horizon }; tasks + 1];
    columns[tasks].cost = 1.0;
    let mut rows = Vec::new();
    let mut at_least = |terms, lower| rows.push(Row { terms, lower, upper: INFINITY });
    for first in 0..tasks {
        at_least(vec![(tasks, 1.0), (first, -1.0)], lengths[first]);
        for second in 0..first {
            let order = columns.len();
            columns.push(Column { cost: 0.0, lower: 0.0, upper: 1.0 });
            at_least(
                vec![(second, 1.0), (first, -1.0), (order, -horizon)],
                lengths[first] - horizon,
            );
            at_least(vec![(first, 1.0), (second, -1.0), (order, horizon)], lengths[second]);
        }
    }
    Program { columns, rows }
}

/// The same program in other units, which lie many orders of magnitude apart.
pub(crate) fn badly_scaled(rng: &mut Rng, program: &Program) -> Program {
    let mut scaled = program.clone();
    let units: Vec<_> = program.columns.iter().map(|_| 10f64.powi(rng.i32(-4..=4))).collect();
    for (c, unit) in scaled.columns.iter_mut().zip(&units) {
        *c = Column { cost: c.cost * unit, lower: c.lower / unit, upper: c.upper / unit };
    }
    for row in &mut scaled.rows {
        let factor = 10f64.powi(rng.i32(-6..=6));
        row.terms.iter_mut().for_each(|(column, value)| *value *= factor * units[*column]);
        (row.lower, row.upper) = (row.lower * factor, row.upper * factor);
    }
    scaled
}
