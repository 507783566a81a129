//! Proves that a stock never runs out, from sums that count what has happened by some start.
//!
//! The net amount taken peaks when something is taken. So it is enough that each taking has a *row*: a sum
//! with a limit, whose terms count the other events. An event that the row misses is assumed to do its worst.

use lacuna_model::{Constraint, Linear, Literal, Map, Relation, StockEvents, Term, Var};

use crate::MAX_NUMBER;
use crate::differences::{Difference, Differences};

/// The most rows that are tried for one taking. The longest are likeliest to count all events.
const MAX_ROWS: usize = 32;

/// The weights of the differences that fail add up to at most the limit.
struct Row {
    terms: Vec<(i128, Difference)>,
    limit: i128,
}

impl Row {
    /// Whether each of its differences has this time.
    fn looks_at(&self, time: Var) -> bool {
        self.terms.iter().all(|(_, difference)| difference.from == time || difference.to == time)
    }
}

/// A guess, as the amount that is taken at each offset from each time.
type Events = Map<Var, Vec<(i64, i64)>>;

fn read(linear: &Linear, differences: &Differences) -> Option<Row> {
    let mut row = Row { terms: Vec::new(), limit: linear.rhs };
    for &(factor, var) in &linear.terms {
        // The term adds its weight unless this literal holds, which it cannot while its difference fails.
        let relief = Literal { var, negated: factor > 0 };
        row.terms.push((factor.abs().into(), *differences.enforced_by(relief).first()?));
        row.limit -= i128::from(factor.min(0));
    }
    Some(row)
}

/// The most that can have been taken, net, at `time + offset`, as far as a row shows.
fn peak(row: &Row, time: Var, offset: i64, events: &Events) -> i128 {
    let mut unseen = events.clone();
    let mut peak = row.limit;
    for &(mut weight, Difference { from, to, lag }) in &row.terms {
        let other = if from == time { to } else { from };
        for (other_offset, amount) in unseen.get_mut(&other).into_iter().flatten() {
            // A taking that has happened makes the difference fail. A giving has happened if it holds.
            let counts_taking = *amount > 0 && from == time && lag > offset - *other_offset;
            let counts_giving = *amount < 0 && to == time && lag >= *other_offset - offset;
            if counts_taking || counts_giving {
                let counted = weight.min(amount.abs().into());
                weight -= counted;
                *amount -= amount.signum() * counted as i64;
                peak -= if counts_giving { counted } else { 0 };
            }
        }
    }
    peak + unseen.values().flatten().map(|&(_, amount)| i128::from(amount.max(0))).sum::<i128>()
}

pub(crate) fn prove(differences: &Differences, guesses: &[Vec<(Term, i64)>]) -> Vec<StockEvents> {
    // By the time that all their differences have.
    let mut rows = Map::<Var, Vec<Row>>::default();
    for constraint in &differences.index.model.constraints {
        if let Constraint::Linear(linear) = constraint
            && linear.always(Relation::Le)
            && let Some(row) = read(linear, differences)
            && let Some(&(_, first)) = row.terms.first()
            && let Some(time) = [first.from, first.to].into_iter().find(|&time| row.looks_at(time))
        {
            rows.entry(time).or_default().push(row);
        }
    }
    for of_one_time in rows.values_mut() {
        of_one_time.sort_by_key(|row| std::cmp::Reverse(row.terms.len()));
        of_one_time.truncate(MAX_ROWS);
    }
    let prove_one = |guess: &Vec<(Term, i64)>| {
        let is_provable = |&(time, amount): &(Term, i64)| {
            let is_modest =
                time.offset.unsigned_abs().max(amount.unsigned_abs()) < MAX_NUMBER as u64;
            is_modest
                && time.scale == 1
                && differences.is_time(time.var)
                && (amount < 0 || rows.contains_key(&time.var))
        };
        let events: Vec<_> = guess.iter().copied().filter(is_provable).collect();
        let mut by_time = Events::default();
        events.iter().for_each(|&(time, amount)| {
            by_time.entry(time.var).or_default().push((time.offset, amount));
        });
        let (mut initial, mut taken) = (0, 0);
        for &(time, amount) in events.iter().filter(|&&(_, amount)| amount > 0) {
            let peaks =
                rows[&time.var].iter().map(|row| peak(row, time.var, time.offset, &by_time));
            initial = initial.max(peaks.min()?);
            taken += i128::from(amount);
        }
        (initial < taken && taken < MAX_NUMBER.into())
            .then_some(StockEvents { events, initial: initial as i64 })
    };
    guesses.iter().filter_map(prove_one).collect()
}

#[cfg(test)]
mod tests {
    use lacuna_model::Index;

    use super::*;
    use crate::model_of;

    #[test]
    fn a_guess_that_takes_more_than_the_rows_count_needs_a_larger_stock() {
        // There are 4 at first. `a` and `b` each take 3, and `c` gives 2.
        let mut text = "var 0..9: a; var 0..9: b; var 0..9: c;".to_owned();
        for (time, other) in [("a", "b"), ("b", "a")] {
            text += &format!(
                "var bool: took_{time}; constraint int_le_reif({other},{time},took_{time});
                 var bool: gave_{time}; constraint int_le_reif(c,{time},gave_{time});
                 constraint bool_lin_le([3,-2],[took_{time},gave_{time}],1);"
            );
        }
        let model = model_of(&format!("{text} solve satisfy;"));
        let (index, times) = (Index::new(&model), || model.vars().take(3));
        let initial = |amounts: [i64; 3]| {
            let guess = times().map(Term::from).zip(amounts).collect();
            prove(&Differences::new(&index, times()), &[guess]).pop().map(|found| found.initial)
        };
        assert_eq!(
            [[3, 3, -2], [4, 3, -2], [3, 3, -1], [3, 3, 0]].map(initial),
            [Some(4), Some(5), Some(5), None]
        );
    }
}
