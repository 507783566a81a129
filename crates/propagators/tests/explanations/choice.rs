use lacuna_model::{Constraint, Linear, Literal, Reification, Relation, Term};
use lacuna_propagators::Guarded;
use lacuna_propagators::choice::{Alternative, Choice, Span};

use crate::harness::check;
use crate::rig::{Rig, lit, view};

type Part = (Term, Literal);

/// A result that is in exactly if one of the options is.
fn parts(rig: &mut Rig) -> (Part, Vec<Part>, Choice) {
    let mut part = |one_in| {
        let guard = rig.guard(one_in);
        let least = rig.rng.i64(-2..=1);
        (if rig.chance(3) { rig.optional(least, least + 3, guard) } else { rig.any_term(3) }, guard)
    };
    let (result, options) = (part(2), vec![part(1), part(1), part(1)]);
    let mut clauses: Vec<Vec<_>> = options.iter().map(|option| vec![!option.1, result.1]).collect();
    clauses.push(options.iter().map(|option| option.1).chain([!result.1]).collect());
    clauses.into_iter().for_each(|literals| clause(rig, literals));
    let guarded = |&(term, guard): &Part| Guarded { view: view(term), guard: lit(guard) };
    let choice = Choice {
        name: "choice",
        result: guarded(&result),
        options: options.iter().map(guarded).collect(),
    };
    (result, options, choice)
}

fn clause(rig: &mut Rig, literals: Vec<Literal>) {
    rig.engine.add_clause(&literals.iter().copied().map(lit).collect::<Vec<_>>());
    rig.require(Constraint::clause(literals));
}

#[test]
fn alternative() {
    check("choice", true, |rig| {
        let (result, options, choice) = parts(rig);
        for (index, &(term, guard)) in options.iter().enumerate() {
            options[..index].iter().for_each(|other| clause(rig, vec![!guard, !other.1]));
            let equal = Linear::new([(1, term), (-1, result.0)], Relation::Eq, 0).unwrap();
            rig.require(equal.reified(Reification::If(guard)));
        }
        rig.post(Alternative::new(choice.negated(), false));
        rig.post(Alternative::new(choice, false));
    });
}

#[test]
fn span() {
    check("choice", false, |rig| {
        let (result, options, choice) = parts(rig);
        // These Booleans are the model's alone: each says that its option is in and small enough.
        let mut supports = vec![!result.1];
        for (term, guard) in options {
            let is_support = rig.boolean();
            let small = Linear::new([(1, term), (-1, result.0)], Relation::Le, 0).unwrap();
            rig.require(small.reified(Reification::If(is_support)));
            rig.require(Constraint::clause([!is_support, guard]));
            supports.push(is_support);
        }
        rig.require(Constraint::clause(supports));
        rig.post(Span::new(choice, false));
    });
}
