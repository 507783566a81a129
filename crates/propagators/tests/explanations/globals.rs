use lacuna_core::{FALSE, Priority};
use lacuna_model::{
    AllDifferent, Circuit, Diffn, Linear, Literal, Numbered, Rectangle, Relation, Strength, Term,
};
use lacuna_propagators::circuit::{Arc, Graph, Paths, Reachability, Subtours};
use lacuna_propagators::diffn::Separation;
use lacuna_propagators::distinct::{AtMostOne, HallIntervals};

use crate::harness::check;
use crate::rig::{Rig, lit, view};

#[test]
fn at_most_one() {
    check("atMostOne", true, |rig| {
        let mut literals: Vec<_> = (0..5).map(|_| rig.boolean()).collect();
        literals.extend(
            [literals[0], !literals[1], Literal::TRUE]
                .into_iter()
                .filter(|_| rig.chance(6))
                .collect::<Vec<_>>(),
        );
        rig.require(Linear::new(literals.iter().map(|&l| (1, l.into())), Relation::Le, 1).unwrap());
        rig.post(AtMostOne::new(&literals.into_iter().map(lit).collect::<Vec<_>>()));
    });
}

#[test]
fn hall_intervals() {
    check("hallIntervals", true, |rig| {
        let terms: Vec<_> = (0..5).map(|_| rig.any_term(4)).collect();
        rig.post(HallIntervals::new(terms.iter().copied().map(view).collect(), Priority::Moderate));
        rig.require(AllDifferent { terms, strength: Strength::Unstated });
    });
}

/// A circuit in the model, and in the engine its graph, in which no two arcs enter one node.
fn graph(rig: &mut Rig) -> Graph {
    let (nodes, is_partial) = (rig.rng.usize(2..=5), rig.chance(2));
    let terms: Vec<Term> = (0..nodes).map(|_| rig.int(0, nodes as i64 - 1)).collect();
    let (mut skips, mut arcs) = (vec![FALSE; nodes], Vec::new());
    for to in 0..nodes {
        let lits: Vec<_> = terms.iter().map(|&term| rig.equals(term, to as i64)).collect();
        rig.post(AtMostOne::new(&lits));
        arcs.extend(
            lits.iter()
                .enumerate()
                .map(|(from, &lit)| Arc { from, to, lit })
                .filter(|arc| arc.from != to),
        );
        skips[to] = lits[to];
    }
    if !is_partial {
        skips.iter_mut().for_each(|skip| rig.engine.add_clause(&[!std::mem::replace(skip, FALSE)]));
    }
    rig.require(Circuit { successors: Numbered { first: 0, terms }, is_partial });
    Graph::new(skips, arcs)
}

#[test]
fn subtours() {
    check("subtours", true, |rig| {
        let graph = graph(rig);
        rig.post(Subtours::new(graph));
    });
}

#[test]
fn paths() {
    check("paths", true, |rig| {
        let (nodes, is_partial) = (rig.rng.i64(2..=5), rig.chance(2));
        let terms: Vec<Term> = (0..nodes).map(|_| rig.int(0, nodes - 1)).collect();
        let views: Vec<_> = terms.iter().copied().map(view).collect();
        let mut skips: Vec<_> =
            (0..).zip(&terms).map(|(node, &term)| rig.equals(term, node)).collect();
        if !is_partial {
            skips
                .iter_mut()
                .for_each(|skip| rig.engine.add_clause(&[!std::mem::replace(skip, FALSE)]));
        }
        rig.post(HallIntervals::new(views.clone(), Priority::Moderate));
        rig.post(Paths::new(views, skips));
        rig.require(Circuit { successors: Numbered { first: 0, terms }, is_partial });
    });
}

#[test]
fn reachability() {
    check("reachability", true, |rig| {
        let graph = graph(rig);
        let graph = if rig.chance(2) { graph } else { graph.reversed() };
        rig.post(Reachability::new(graph));
    });
}

#[test]
fn separation() {
    check("separation", true, |rig| {
        let (mut plain, mut rectangles) = (Vec::new(), Vec::new());
        for _ in 0..3 {
            let (origin, size) =
                ([3, 2].map(|width| rig.term(0, width)), [(); 2].map(|()| rig.size(0, 3)));
            let [across, up] =
                [0, 1].map(|axis| rig.task_of(origin[axis], size[axis], Literal::TRUE));
            plain.push(Rectangle { origin, size: [across.0.duration, up.0.duration] });
            rectangles.push([across.1, up.1]);
        }
        rig.require(Diffn { rectangles: plain, is_strict: true });
        rig.post(Separation::new(rectangles, &rig.engine));
    });
}

#[test]
fn separation_of_rectangles_that_may_be_flat() {
    check("separation", true, |rig| {
        let (mut plain, mut rectangles) = (Vec::new(), Vec::new());
        for _ in 0..3 {
            let (origin, present) = ([3, 2].map(|width| rig.term(0, width)), rig.boolean());
            let size = [Term::constant(2), present.into()];
            let solid = [2, 1].map(Term::constant);
            rectangles.push([0, 1].map(|axis| rig.task_of(origin[axis], solid[axis], present).1));
            plain.push(Rectangle { origin, size });
        }
        rig.require(Diffn { rectangles: plain, is_strict: false });
        rig.post(Separation::new(rectangles, &rig.engine));
    });
}
