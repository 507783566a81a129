//! The linear relaxation, with the simplex's own multipliers and with wrong ones.

use fastrand::Rng;
use lacuna_model::{IntSet, Linear, Member, Reification, Relation};
use lacuna_propagators::relaxation::{Affine, Column, Program, Relaxation, Row};

use crate::harness::check;
use crate::rig::{Rig, view};

/// Random rows, in the model and as a relaxation. Their coefficients go up to 10^12.
fn rows(rig: &mut Rig) -> Relaxation {
    let (mut program, mut terms) = (Program::default(), Vec::new());
    for _ in 0..rig.rng.usize(3..=5) {
        let (least, width) = (rig.rng.i64(-2..=1), rig.rng.i64(1..=4));
        let term = rig.int(least, least + width);
        program.columns.push(Column::Value(view(term).var));
        terms.push(term);
    }
    let affine = |place: usize| Affine { column: place + 1, factor: 1, offset: 0 };
    let scale = rig.rng.choice([1, 1, 1000, 200_000_000_000]).unwrap();
    for _ in 0..rig.rng.usize(2..=4) {
        let factors: Vec<_> = terms
            .iter()
            .map(|_| rig.rng.i64(-5 * scale..=5 * scale) * rig.rng.i64(0..=1))
            .collect();
        let summands = || factors.iter().copied().zip(terms.iter().copied());
        let mut rhs = 0;
        for (factor, term) in summands() {
            let (least, most) = rig.model.bounds(term);
            rhs += i128::from(factor * rig.rng.i64(least..=most));
        }
        let on_columns =
            factors.iter().enumerate().map(|(place, &factor)| (factor.into(), affine(place)));
        let relation = if rig.chance(5) { Relation::Eq } else { Relation::Le };
        program.rows.extend(if relation == Relation::Eq {
            Row::equal(on_columns, rhs)
        } else {
            Row::at_most(on_columns, rhs)
        });
        rig.require(Linear::new(summands(), relation, rhs).unwrap());
    }
    if rig.chance(2) {
        // If the first term is above its least value, the second has its own.
        let [first, second] = [0, 1].map(|place| rig.model.bounds(terms[place]));
        let (is_above, set) = (rig.boolean(), IntSet::range(first.0 + 1, first.1));
        rig.require(Member { term: terms[0], set, reification: Reification::Iff(is_above) });
        let at_least = Linear::new([(1, terms[1])], Relation::Le, second.0.into()).unwrap();
        rig.require(at_least.reified(Reification::If(is_above)));
        program.columns.push(Column::Test(view(terms[0]).at_least(first.0 + 1)));
        let summands = [(1, affine(1)), ((second.1 - second.0).into(), affine(terms.len()))];
        program.rows.extend(Row::at_most(summands, second.1.into()));
    }
    program.cost = Affine { factor: rig.rng.i64(-1..=1) | 1, ..affine(terms.len() - 1) };
    Relaxation::new(program, &rig.engine)
}

#[test]
fn the_relaxation_explains_itself() {
    check("relaxation", false, |rig| {
        let relaxation = rows(rig);
        rig.post(relaxation);
    });
}

#[test]
fn wrong_duals_give_only_true_explanations() {
    check("relaxation", false, |rig| {
        let mut rng = Rng::with_seed(rig.rng.u64(..));
        let relaxation = rows(rig).distorted(Box::new(move |dual| match rng.u8(..12) {
            0 => -dual,
            1 => f64::NAN,
            2 => 1e300,
            3 => rng.f64() - 0.5,
            _ => dual * (0.5 + rng.f64()),
        }));
        rig.post(relaxation);
    });
}
