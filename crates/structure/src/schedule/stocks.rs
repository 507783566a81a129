//! Stocks that are written as sums: at the start of each activity, what has been taken by then, less
//! what has been added, is within a limit.

use lacuna_model::{Constraint, Index, Linear, Literal, Map, Relation, Sum, Term, Var};

use super::modes::Modes;
use super::orders::Orders;
use super::{FOREVER, ResourceKind, Schedule, Use};
use crate::standing::{Standing, tame};

/// By an activity and an offset from its start, which may depend on its mode: how much is taken then. Adding counts as negative.
type Events = Map<(usize, Sum), i64>;

/// One sum. It leaves out the events of the activity at whose start it looks.
struct Row {
    activity: usize,
    events: Events,
    limit: i64,
    /// The constraints that its Booleans stand for.
    tests: Vec<usize>,
    place: usize,
}

fn read(
    linear: &Linear,
    place: usize,
    index: &Index,
    orders: &Orders,
    modes: &Modes,
) -> Option<Row> {
    let is_limit = linear.always(Relation::Le);
    let mut limit = linear.rhs as i64;
    let (mut counted, mut tests) = (Vec::new(), Vec::new());
    for &(factor, var) in linear.terms.iter().filter(|_| is_limit) {
        // The term adds its weight unless this literal holds.
        let relief = Literal { var, negated: factor > 0 };
        let enforced = orders.enforced_by(relief).filter(|_| index.model.is_boolean(var))?;
        let [difference] = &enforced.differences[..] else { return None };
        limit -= factor.min(0);
        counted.push((factor.abs(), difference));
        tests.extend(&enforced.places);
    }
    let first = counted.first()?.1;
    let is_common = |&activity: &usize| {
        counted.iter().all(|(_, other)| other.from == activity || other.to == activity)
    };
    let common: Vec<_> = [first.from, first.to].into_iter().filter(is_common).collect();
    let [activity] = common[..] else { return None };
    let mut events = Events::default();
    for (weight, difference) in counted {
        let mut offset = difference.lag.clone();
        let (other, amount) = if difference.from == activity {
            offset = offset.times(-1);
            offset.constant += 1;
            (difference.to, tame(weight))
        } else {
            limit -= weight;
            (difference.from, -tame(weight))
        };
        if !offset.vars().all(|var| modes.settles(other, var)) {
            return None;
        }
        *events.entry((other, offset)).or_default() += amount;
    }
    Some(Row { activity, events, limit: tame(limit), tests, place })
}

/// The events of a stock, each at the earliest that its offset can be.
fn guess(schedule: &Schedule, index: &Index, events: &Events) -> Vec<(Term, i64)> {
    let event = |((activity, offset), &amount): (&(usize, Sum), &i64)| {
        let at_its_least = |var: Var| {
            let (least, most) = index.model.bounds(var.into());
            if offset.terms.iter().any(|&term| term.1 == var && term.0 > 0) { least } else { most }
        };
        let start = Term::from(schedule.activities[*activity].start);
        (Term { offset: tame(offset.value(at_its_least)), ..start }, amount)
    };
    events.iter().map(event).collect()
}

/// Adds a stock for each group of such sums that agree on the events, and returns the events of each.
pub(super) fn add(
    schedule: &mut Schedule,
    index: &Index,
    orders: &Orders,
    modes: &Modes,
    standings: &mut [Standing],
) -> Vec<Vec<(Term, i64)>> {
    let mut stocks: Vec<(Events, Vec<Row>)> = Vec::new();
    for (place, constraint) in index.all() {
        let Constraint::Linear(linear) = constraint else { continue };
        let Some(row) = read(linear, place, index, orders, modes) else { continue };
        let agrees = |known: &Events| {
            let shared =
                row.events.iter().filter_map(|(key, amount)| Some(known.get(key)? == amount));
            shared.clone().all(|is_equal| is_equal) && 2 * shared.count() >= row.events.len()
        };
        let number = stocks.iter().rposition(|stock| agrees(&stock.0)).unwrap_or_else(|| {
            stocks.push(Default::default());
            stocks.len() - 1
        });
        stocks[number].0.extend(row.events.clone());
        stocks[number].1.push(row);
    }
    let mut guesses = Vec::new();
    for (events, rows) in stocks.into_iter().filter(|stock| stock.1.len() > 1) {
        guesses.push(guess(schedule, index, &events));
        let mut by_then = Map::<usize, i64>::default();
        for (&(activity, ref sum), &demand) in &events {
            if sum.terms.is_empty() && sum.constant <= 0 {
                *by_then.entry(activity).or_default() += demand;
            }
            let resource = schedule.resources.len();
            for (number, mode) in schedule.activities[activity].modes.iter_mut().enumerate() {
                let offset = modes.total(activity, number, sum);
                mode.uses.push(Use {
                    resource,
                    offset,
                    length: FOREVER,
                    demand,
                    slot: 0,
                    is_held: false,
                    is_paused: false,
                });
            }
        }
        let level = |row: &Row| row.limit + by_then.get(&row.activity).unwrap_or(&0);
        let capacity = rows.iter().map(level).min().expect("a stock has rows");
        schedule.resources.push(ResourceKind::Pool { capacity, booked: Vec::new() });
        for row in rows {
            standings[row.place] = Standing::Placed;
            row.tests.iter().for_each(|&test| standings[test] = Standing::Dormant);
        }
    }
    guesses
}
