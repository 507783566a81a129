use lacuna_core::View;
use lacuna_model::{self as model, Disjunctive, IntSet, Linear, Literal, Relation, Term};
use lacuna_propagators::Task;
use lacuna_propagators::catalogue::{
    Calendar, Instant, IntervalAndSum, Load, SlidingTimeWindow, Supply, Track, WindowCheck,
};

use crate::harness::check;
use crate::rig::{Rig, lit, view};

const NEVER: u32 = u32::MAX;

#[test]
fn calendar() {
    check("calendar", true, |rig| {
        let (second, is_end) = (rig.guard(1), rig.chance(2));
        let (virtual_time, real_time) = (rig.term(-3, 10), rig.term(-3, 12));
        let mut closed = || IntSet::from_values((-4..10).filter(|_| rig.chance(3)));
        let machines = vec![(0, closed()), (1, closed())];
        let calendars = [!second, second]
            .into_iter()
            .zip(&machines)
            .map(|(is_on, machine)| (lit(is_on), Calendar::new(machine.1.ranges())));
        let times = [virtual_time, real_time].map(|time| view(time) + -i64::from(is_end));
        rig.post(Instant { times, machines: calendars.clone().collect() });
        rig.post(Instant {
            times: times.map(|time| -time),
            machines: calendars.map(|(is_on, c)| (is_on, c.mirrored())).collect(),
        });
        let instants =
            vec![model::Instant { machine: second.into(), virtual_time, real_time, is_end }];
        rig.require(model::Calendar { instants, machines });
    });
}

/// Tasks on trails, some of which may be empty. Returns how many trails must run.
fn trails(rig: &mut Rig) -> (i64, Vec<model::Task>, Vec<Task>, Vec<usize>) {
    let count = rig.rng.usize(3..=4);
    let (mut stated, mut tasks, mut ends) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..count {
        let (start, mut duration) = (rig.term(-1, 4), rig.size(1, 3));
        let present = rig.guard(6);
        duration = if present == Literal::TRUE { duration } else { present.into() };
        let (stated_task, task) = rig.task_of(start, duration, present);
        let (sign, var) = (
            if task.end.var.is_negated() { -1 } else { 1 },
            model::Var::from_index(task.end.var.variable()),
        );
        ends.push(if task.end.is_constant() {
            Term::constant(task.end.offset)
        } else {
            Term { var, scale: sign, offset: task.end.offset }
        });
        stated.push(stated_task);
        tasks.push(task);
    }
    let (required, trails): (_, Vec<_>) =
        (rig.rng.i64(1..=3), (0..count).map(|_| rig.rng.usize(..3)).collect());
    let origins = stated.iter().map(|task| task.start).collect();
    rig.require(model::Track {
        required,
        trails: trails.iter().map(|&trail| trail as i64).collect(),
        origins,
        ends,
    });
    (required, stated, tasks, trails)
}

#[test]
fn track() {
    check("track", true, |rig| {
        let (required, _, tasks, trails) = trails(rig);
        rig.post(Track::new(required as usize, tasks, trails));
    });
}

#[test]
fn track_energy() {
    check("energy", false, |rig| {
        let (required, stated, tasks, trails) = trails(rig);
        // The tasks of trail 0 are kept apart, so they form one group.
        let apart = stated
            .iter()
            .zip(&trails)
            .filter(|entry| *entry.1 == 0)
            .map(|entry| *entry.0)
            .collect();
        rig.require(Disjunctive { tasks: apart, is_strict: false, is_implied: false });
        let first = trails.iter().position(|&trail| trail == 0);
        let load = |(index, (task, trail)): (usize, (Task, usize))| {
            let group = first.filter(|_| trail == 0).unwrap_or(index);
            Load { start: task.start, end: task.end, amount: task.duration, group, trail }
        };
        let loads = tasks.into_iter().zip(trails).enumerate().map(load).collect();
        rig.post(WindowCheck::new(
            "energy",
            loads,
            View::constant(required),
            Supply::Sliding { size: 1, rate: required },
        ));
    });
}

fn window(rig: &mut Rig) -> (i64, View, Vec<Task>) {
    let (stated, tasks) = rig.tasks(3, 0, NEVER);
    let (size, limit) = (rig.rng.i64(1..=5), rig.size(1, 5));
    let (origins, durations) = stated.iter().map(|task| (task.start, task.duration)).unzip();
    rig.require(model::SlidingTimeWindow { size, limit, origins, durations });
    (size, view(limit), tasks)
}

#[test]
fn sliding_time_window() {
    check("slidingTimeWindow", true, |rig| {
        let (size, limit, tasks) = window(rig);
        rig.post(SlidingTimeWindow::new(
            size,
            limit,
            tasks.iter().map(|task| task.mirrored()).collect(),
        ));
        rig.post(SlidingTimeWindow::new(size, limit, tasks));
    });
}

#[test]
fn sliding_time_window_energy() {
    check("energy", false, |rig| {
        let (size, limit, tasks) = window(rig);
        rig.post(WindowCheck::new(
            "energy",
            tasks.iter().map(Load::of_task).collect(),
            limit,
            Supply::Sliding { size, rate: 3 },
        ));
    });
}

fn intervals(rig: &mut Rig) -> (i64, View, Vec<(View, View)>) {
    let (size, limit) = (rig.rng.i64(1..=3), rig.size(2, 4));
    let (origins, heights): (Vec<_>, Vec<_>) =
        (0..4).map(|_| (rig.term(0, 6), rig.size(0, 2))).unzip();
    let tasks = origins
        .iter()
        .zip(&heights)
        .map(|(&origin, &height)| (view(origin), view(height)))
        .collect();
    for &height in &heights {
        // The rule leaves this to a difference, or to a bound.
        let linear = Linear::new([(1, height), (-1, limit)], Relation::Le, 0).unwrap();
        let terms: Vec<_> = linear
            .terms
            .iter()
            .map(|&(scale, var)| (scale.abs(), view(Term { var, scale, offset: 0 }).var))
            .collect();
        rig.post(lacuna_propagators::arithmetic::AtMost::new(
            lacuna_core::TRUE,
            &terms,
            linear.rhs,
            &rig.engine,
        ));
    }
    rig.require(model::IntervalAndSum { size, limit, origins, heights });
    (size, view(limit), tasks)
}

#[test]
fn interval_and_sum() {
    check("intervalAndSum", true, |rig| {
        let (size, limit, tasks) = intervals(rig);
        let rule = IntervalAndSum::new(size, tasks, limit);
        rig.post(rule.mirrored());
        rig.post(rule);
    });
}

#[test]
fn interval_and_sum_energy() {
    check("energy", false, |rig| {
        let (size, limit, tasks) = intervals(rig);
        rig.post(WindowCheck::new(
            "energy",
            tasks.iter().map(Load::at_moment).collect(),
            limit,
            Supply::Aligned(size),
        ));
    });
}
