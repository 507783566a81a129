use lacuna_core::{Priority, Propagator};
use lacuna_model::{Cumulative, Cumulatives, Disjunctive, Term};
use lacuna_propagators::resource::{
    DetectablePrecedences, EdgeFinding, NotFirst, Overload, Resource, SignedTimetable, Timetable,
    TimetableEdgeFinding, UnaryEdgeFinding,
};

use crate::harness::check;
use crate::rig::{Rig, view};

fn cumulative(rig: &mut Rig, least_duration: i64) -> Resource {
    let count = rig.rng.usize(3..=5);
    let (stated, tasks) = rig.tasks(count, least_duration, 5);
    let (demands, capacity): (Vec<_>, _) =
        ((0..count).map(|_| rig.size(0, 2)).collect(), rig.size(2, 3));
    let resource =
        Resource::new(tasks.into(), demands.iter().copied().map(view).collect(), view(capacity));
    rig.require(Cumulative { tasks: stated, demands, capacity });
    resource
}

fn disjunctive(rig: &mut Rig) -> Resource {
    let count = rig.rng.usize(3..=4);
    let (stated, tasks) = rig.tasks(count, 0, 4);
    rig.require(Disjunctive { tasks: stated, is_strict: true, is_implied: false });
    Resource::unary(tasks.into())
}

fn both_ways<P: Propagator>(rig: &mut Rig, resource: Resource, rule: impl Fn(Resource) -> P) {
    rig.post(rule(resource.mirrored()));
    rig.post(rule(resource));
}

#[test]
fn timetable() {
    check("timetable", true, |rig| {
        let resource = cumulative(rig, 1);
        rig.post(Timetable::new(resource, &rig.engine));
    });
}

#[test]
fn timetable_with_leaps() {
    check("timetable", true, |rig| {
        let (resource, hops) = (cumulative(rig, 1), rig.rng.usize(..2));
        rig.post(Timetable::new(resource, &rig.engine).leaping_after(hops));
    });
}

#[test]
fn overload() {
    check("overload", false, |rig| {
        let resource = if rig.chance(2) { cumulative(rig, 0) } else { disjunctive(rig) };
        rig.post(Overload::new(resource));
    });
}

#[test]
fn timetable_edge_finding() {
    check("timetableEdgeFinding", false, |rig| {
        let resource = cumulative(rig, 0);
        both_ways(rig, resource, TimetableEdgeFinding::new);
    });
}

#[test]
fn edge_finding() {
    check("edgeFinding", false, |rig| {
        let resource = if rig.chance(4) { disjunctive(rig) } else { cumulative(rig, 0) };
        both_ways(rig, resource, EdgeFinding::new);
    });
}

#[test]
fn unary_edge_finding() {
    check("unaryEdgeFinding", false, |rig| {
        let resource = disjunctive(rig);
        both_ways(rig, resource, UnaryEdgeFinding::new);
    });
}

#[test]
fn detectable_precedences() {
    check("detectablePrecedences", true, |rig| {
        let resource = disjunctive(rig);
        both_ways(rig, resource, |resource| {
            DetectablePrecedences::new(resource, Priority::Moderate)
        });
    });
}

#[test]
fn not_first_not_last() {
    check("notFirstNotLast", false, |rig| {
        let resource = disjunctive(rig);
        both_ways(rig, resource, |resource| NotFirst::new(&resource));
    });
}

#[test]
fn signed_timetable() {
    check("signedTimetable", true, |rig| {
        let (stated, tasks) = rig.tasks(3, 1, 3);
        let (demands, bound): (Vec<_>, _) =
            ((0..3).map(|_| rig.size(-3, 2)).collect(), rig.size(-2, 2));
        let views = demands.iter().copied().map(view).collect();
        rig.post(SignedTimetable::new(Resource::new(tasks.into(), views, view(bound))));
        let machines = vec![Term::constant(1); 3];
        rig.require(Cumulatives {
            tasks: stated,
            demands,
            machines,
            bounds: vec![bound],
            first_machine: 1,
        });
    });
}
