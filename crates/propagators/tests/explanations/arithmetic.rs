use lacuna_core::SignedVar;
use lacuna_model::{Arithmetic, Linear, Literal, Operator, Reification, Relation, Term};
use lacuna_propagators::arithmetic::{
    self, AtMost, Elimination, Function, Hull, NotEqual, Product, Row,
};

use crate::harness::check;
use crate::rig::{Rig, lit, view};

/// A random linear constraint in the model, with its guard, terms and right-hand side.
fn linear(
    rig: &mut Rig,
    relation: Relation,
    count: usize,
    width: i64,
) -> (Literal, Vec<(i64, SignedVar)>, i128) {
    let summands: Vec<_> = (0..count).map(|_| (rig.rng.i64(-3..=3), rig.any_term(width))).collect();
    let mut linear = Linear::new(summands, relation, 0).unwrap();
    let (least, most) = linear.range(|var| rig.model.bounds(var.into()));
    linear.rhs = rig.rng.i128(least..=(least + most).div_euclid(2));
    let signed = |&(scale, var): &(i64, _)| (scale.abs(), view(Term { var, scale, offset: 0 }).var);
    let (guard, terms, rhs) = (rig.guard(2), linear.terms.iter().map(signed).collect(), linear.rhs);
    rig.require(linear.reified(Reification::If(guard)));
    (guard, terms, rhs)
}

#[test]
fn short_sums() {
    check("linear", true, |rig| {
        let (guard, terms, rhs) = linear(rig, Relation::Le, 4, 4);
        rig.post(AtMost::new(lit(guard), &terms, rhs, &rig.engine));
    });
}

#[test]
fn long_sums() {
    check("linear", true, |rig| {
        let vars: Vec<_> = (0..12)
            .map(|index| (rig.rng.i64(1..=4), rig.int(0, 1 + i64::from(index < 2))))
            .collect();
        let (guard, rhs) = (rig.guard(2), rig.rng.i128(2..=8));
        rig.require(
            Linear::new(vars.clone(), Relation::Le, rhs).unwrap().reified(Reification::If(guard)),
        );
        let terms: Vec<_> = vars.iter().map(|&(factor, term)| (factor, view(term).var)).collect();
        rig.post(AtMost::new(lit(guard), &terms, rhs, &rig.engine));
    });
}

#[test]
fn elimination() {
    check("elimination", false, |rig| {
        let terms: Vec<_> = (0..4).map(|_| rig.any_term(6)).collect();
        let mut rows = Vec::new();
        for _ in 0..3 {
            let summands: Vec<_> = terms.iter().map(|&term| (rig.rng.i64(-3..=3), term)).collect();
            let linear = Linear::new(summands, Relation::Le, rig.rng.i128(-6..=6)).unwrap();
            let guard = rig.guard(2);
            let sides = [linear.clone(), linear.flipped()];
            for side in sides.into_iter().take(1 + usize::from(rig.chance(3))) {
                let signed = |&(scale, var): &(i64, _)| {
                    (scale.abs(), view(Term { var, scale, offset: 0 }).var)
                };
                rows.push(Row {
                    guard: lit(guard),
                    terms: side.terms.iter().map(signed).collect(),
                    rhs: side.rhs,
                });
                rig.require(side.reified(Reification::If(guard)));
            }
        }
        let [left, right, result] = [0, 1, 2].map(|place| terms[place]);
        let has_product = rig.chance(3);
        if has_product {
            rig.require(Arithmetic { operator: Operator::Times, left, right, result });
        }
        let columns: Vec<_> =
            terms.iter().filter(|term| term.as_constant().is_none() && !rig.chance(5)).collect();
        let id = rig.engine.add_propagator(Elimination::default());
        rig.engine.extend_propagator(id, |rule: &mut Elimination, _, wake| {
            columns.iter().for_each(|&&term| rule.add_column(view(term).var, wake));
            rows.into_iter().for_each(|row| rule.add_row(row, wake));
            if has_product {
                rule.add_product(
                    Product { left: view(left), right: view(right), result: view(result) },
                    wake,
                );
            }
        });
    });
}

#[test]
fn not_equal() {
    check("notEqual", true, |rig| {
        let (guard, terms, rhs) = linear(rig, Relation::Ne, 2, 3);
        rig.post(NotEqual { guard: lit(guard), terms, rhs });
    });
}

#[test]
fn functions() {
    let hulls: [(_, Hull); 4] = [
        (Operator::Times, arithmetic::product),
        (Operator::Div, arithmetic::quotient),
        (Operator::Mod, arithmetic::remainder),
        (Operator::Pow, arithmetic::power),
    ];
    for (operator, hull) in hulls {
        check("function", true, |rig| {
            let [left, right, result] = [9, 5, 14].map(|width| rig.any_term(width));
            rig.require(Arithmetic { operator, left, right, result });
            rig.post(Function::new(hull, view(left), view(right), view(result)));
        });
    }
}

#[test]
fn differences() {
    check("differences", true, |rig| {
        let times: Vec<_> = (0..3).map(|_| rig.term(-2, 8)).collect();
        let present = rig.boolean();
        let optional = rig.optional(-2, 4, present);
        for _ in 0..5 {
            let [from, to] = [(); 2].map(|()| times[rig.rng.usize(..3)]);
            let (lag, guard) = (rig.size(-3, 2), rig.guard(2));
            match rig.rng.u8(..5) {
                0 => rig.difference(present, &[optional, lag, -to]),
                1 => rig.difference(present, &[from, lag, -optional]),
                _ => rig.difference(guard, &[from, lag, -to]),
            };
        }
    });
}

#[test]
fn cycles_of_differences() {
    check("differences", true, |rig| {
        let (present, lag) = (rig.guard(2), rig.term(0, 2));
        let (x, y) = (rig.optional(0, 30, present), rig.int(0, 30));
        let guard = if present == Literal::TRUE { rig.guard(2) } else { present };
        rig.difference(present, &[x, lag, -y]);
        rig.difference(guard, &[y, -x]);
    });
}
