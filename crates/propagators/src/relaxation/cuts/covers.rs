//! Knapsack covers: of some items that together exceed a row's capacity, one must stay out.
//!
//! An item that is at least as heavy as each of them may join the cut (Balas 1975).

use super::{Point, Row};

/// A column with two values, which takes up room at one of them.
struct Item {
    column: usize,
    weight: i128,
    /// It is in the knapsack by `sign * (column - origin)`.
    sign: i128,
    origin: i128,
    share: f64,
}

/// A cover of a row, in which wider columns take their least room.
pub(super) fn separate(row: &Row, point: &Point) -> Option<Row> {
    let (mut items, mut capacity) = (Vec::new(), row.rhs);
    for &(column, coefficient) in &row.terms {
        let (least, most) = point.ranges[column];
        let (sign, origin) = if coefficient > 0 { (1, least) } else { (-1, most) };
        capacity = capacity.checked_sub(i128::from(coefficient) * i128::from(origin))?;
        if most - least == 1 {
            let share = (point.values[column] - origin as f64).abs();
            items.push(Item {
                column,
                weight: coefficient.abs().into(),
                sign,
                origin: origin.into(),
                share,
            });
        }
    }
    let price = |item: &Item| (1.0 - item.share) / item.weight as f64;
    items.sort_by(|a, b| price(a).total_cmp(&price(b)).then(b.weight.cmp(&a.weight)));
    let mut load = 0;
    let last = items.iter().position(|item| {
        load += item.weight;
        load > capacity
    })?;
    let (mut cover, mut others) = (Vec::new(), items.split_off(last + 1));
    for item in items.into_iter().rev() {
        if load - item.weight > capacity {
            load -= item.weight;
            others.push(item);
        } else {
            cover.push(item);
        }
    }
    let (most, heaviest) = (cover.len() as i128 - 1, cover.iter().map(|item| item.weight).max()?);
    cover.extend(others.into_iter().filter(|item| item.weight >= heaviest));
    let rhs = most + cover.iter().map(|item| item.sign * item.origin).sum::<i128>();
    Row::on_columns(cover.iter().map(|item| (item.column, item.sign)), rhs)
}
