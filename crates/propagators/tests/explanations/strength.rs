//! For each rule, a case in which it prunes what the weaker rules do not.

use lacuna_core::{Bounds, Engine, Priority, TRUE, View};
use lacuna_propagators::Task;
use lacuna_propagators::resource::{
    DetectablePrecedences, EdgeFinding, NotFirst, Overload, Resource, Timetable,
    TimetableEdgeFinding, UnaryEdgeFinding,
};

type Rule = fn(&mut Engine, Resource);

const TIMETABLE: Rule =
    |engine, resource| _ = engine.add_propagator(Timetable::new(resource, &*engine));
const OVERLOAD: Rule = |engine, resource| _ = engine.add_propagator(Overload::new(resource));
const DETECTABLE: Rule = |engine, resource| {
    _ = engine.add_propagator(DetectablePrecedences::new(resource, Priority::Costly));
};
const NOT_FIRST: Rule = |engine, resource| _ = engine.add_propagator(NotFirst::new(&resource));
const UNARY_EDGES: Rule =
    |engine, resource| _ = engine.add_propagator(UnaryEdgeFinding::new(resource));
const TIMETABLE_EDGES: Rule =
    |engine, resource| _ = engine.add_propagator(TimetableEdgeFinding::new(resource));
const EDGES: Rule = |engine, resource| _ = engine.add_propagator(EdgeFinding::new(resource));

/// The earliest start of the last task under these rules, or `None` if they fail. Each task is an
/// earliest start, a latest end, a duration and a demand.
fn last_start(capacity: i64, tasks: &[[i64; 4]], rules: &[Rule]) -> Option<i64> {
    let mut engine = Engine::default();
    let task = |&[est, lct, duration, _]: &[i64; 4]| {
        let start = engine.new_var(est, lct - duration);
        Task { start, duration: View::constant(duration), end: start + duration, present: TRUE }
    };
    let demands = tasks.iter().map(|task| View::constant(task[3])).collect();
    let resource =
        Resource::new(tasks.iter().map(task).collect(), demands, View::constant(capacity));
    for rule in rules {
        rule(&mut engine, resource.clone());
        rule(&mut engine, resource.mirrored());
    }
    engine.propagate().ok().map(|()| engine.lb(resource.tasks[tasks.len() - 1].start))
}

#[track_caller]
fn assert_gain(
    capacity: i64,
    tasks: &[[i64; 4]],
    weaker: &[Rule],
    rule: Rule,
    expected: Option<i64>,
) {
    assert_eq!(last_start(capacity, tasks, weaker), Some(tasks[tasks.len() - 1][0]));
    assert_eq!(last_start(capacity, tasks, &[rule]), expected);
}

#[test]
fn timetable_moves_a_task_past_a_compulsory_part() {
    assert_gain(3, &[[0, 6, 4, 2], [0, 20, 3, 2]], &[OVERLOAD], TIMETABLE, Some(4));
}

#[test]
fn timetable_crosses_a_long_stretch_in_one_step() {
    let far = 1_000_000_000_000;
    assert_gain(1, &[[0, far, far, 1], [0, 2 * far, 1, 1]], &[OVERLOAD], TIMETABLE, Some(far));
}

#[test]
fn overload_needs_no_compulsory_part() {
    assert_gain(1, &[[0, 7, 2, 1]; 4], &[TIMETABLE, DETECTABLE], OVERLOAD, None);
    assert_gain(2, &[[0, 7, 2, 1]; 8], &[TIMETABLE], OVERLOAD, None);
}

#[test]
fn detectable_precedences_add_up_the_tasks_that_come_first() {
    let tasks = [[0, 25, 11, 1], [1, 27, 10, 1], [14, 35, 5, 1]];
    assert_gain(1, &tasks, &[TIMETABLE, OVERLOAD, UNARY_EDGES], DETECTABLE, Some(21));
}

#[test]
fn not_first_puts_a_task_after_at_least_one_other() {
    let tasks = [[0, 10, 4, 1], [0, 10, 4, 1], [1, 30, 2, 1]];
    assert_gain(1, &tasks, &[TIMETABLE, OVERLOAD, DETECTABLE, UNARY_EDGES], NOT_FIRST, Some(4));
}

#[test]
fn unary_edge_finding_puts_a_task_after_a_whole_set() {
    let tasks = [[0, 10, 3, 1], [0, 10, 3, 1], [0, 10, 3, 1], [0, 30, 2, 1]];
    assert_gain(1, &tasks, &[TIMETABLE, OVERLOAD, DETECTABLE], UNARY_EDGES, Some(9));
    assert_eq!(last_start(1, &tasks, &[NOT_FIRST]), Some(3));
}

#[test]
fn timetable_edge_finding_counts_compulsory_parts_from_outside() {
    let tasks = [[-5, 11, 14, 1], [0, 8, 4, 1], [0, 8, 3, 1], [0, 30, 2, 1]];
    assert_gain(2, &tasks, &[TIMETABLE, OVERLOAD, EDGES], TIMETABLE_EDGES, Some(7));
}

#[test]
fn edge_finding_uses_a_second_window_for_the_update() {
    let tasks = [[0, 8, 4, 1], [0, 8, 2, 1], [4, 8, 2, 2], [4, 8, 1, 2], [0, 30, 5, 1]];
    assert_gain(2, &tasks, &[TIMETABLE, OVERLOAD], EDGES, Some(6));
}
