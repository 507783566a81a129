//! How far the constraints on set-ups, stocks and batches are from holding. Each is worked out afresh.

use lacuna_model::{Assignment, Batches, Reservoir, SetupSequence, Task};

use super::tasks::total;

/// The start, the end and the place of each present task, ascending.
fn in_order(tasks: &[Task], values: &Assignment) -> Vec<(i64, i64, usize)> {
    let present = tasks.iter().enumerate().filter(|(_, task)| values.holds(task.present));
    let interval = |(place, task): (usize, &Task)| {
        (values.value(task.start), values.value(task.start) + values.value(task.duration), place)
    };
    let mut intervals: Vec<_> = present.map(interval).collect();
    intervals.sort_unstable();
    intervals
}

/// The time that is missing between neighbours, and the entries of `next` that name another task. Empty tasks may have
/// another order than the one that it takes, so it may be positive though the constraint holds.
pub(super) fn setup_sequence(sequence: &SetupSequence, values: &Assignment) -> i64 {
    total(in_order(&sequence.tasks, values).windows(2).map(|pair| {
        let [(_, end, earlier), (start, _, later)] = [pair[0], pair[1]];
        let is_misnamed = sequence
            .next
            .get(earlier)
            .is_some_and(|&next| values.value(next) != sequence.first + later as i64);
        (end + sequence.setup(earlier, later) - start).max(0) + i64::from(is_misnamed)
    }))
}

/// How far the level is out of its range after each moment with an event, times how long that lasts.
pub(super) fn reservoir(reservoir: &Reservoir, values: &Assignment) -> i64 {
    let (events, mut level) = (in_order(&reservoir.events, values), reservoir.initial);
    total(events.iter().enumerate().map(|(number, &(time, _, event))| {
        level = level.saturating_add(values.value(reservoir.changes[event]));
        let outside =
            reservoir.least.saturating_sub(level).max(level.saturating_sub(reservoir.most)).max(0);
        outside.saturating_mul(events.get(number + 1).map_or(1, |next| next.0 - time))
    }))
}

/// The overlaps of neighbouring batches, and the sizes above the capacity.
pub(super) fn batches(constraint: &Batches, values: &Assignment) -> i64 {
    let mut running = in_order(&constraint.tasks, values);
    running.retain(|(start, end, _)| start < end);
    let key = |&(start, end, task): &(i64, i64, usize)| (start, end, constraint.families[task]);
    running.sort_by_key(key);
    let mut free = i64::MIN;
    total(running.chunk_by(|a, b| key(a) == key(b)).map(|batch| {
        let (start, end, _) = batch[0];
        let overlap = free.min(end).max(start) - start;
        free = free.max(end);
        overlap
            + (total(batch.iter().map(|task| constraint.sizes[task.2])) - constraint.capacity)
                .clamp(0, 1 << 60)
    }))
}
