//! Dispatching in a large job shop, forwards and backwards in turn.
//!
//! A pass serves the machine that can start soonest. Of the activities that wait for it, it takes the one
//! that the passes in the other direction have ended latest, as those measure the way still to go with its
//! queues. It favours one that is short, that can start at once, and whose next machine is running dry.

use fastrand::Rng;
use lacuna_params as params;

use super::Plan;
use super::graph::{Graph, MachineOption};

/// Dispatching ends after this many passes without a gain.
const DISPATCH_PATIENCE: usize = 500;
/// Dispatching ends once the schedule is within this share of the heaviest load on a machine.
const DISPATCH_MARGIN: f64 = 0.1;
/// What a unit of an activity's duration takes off its urgency.
const DISPATCH_DURATION: f64 = 2.8;
/// What a unit of time for which its machine would idle takes off an activity's urgency.
const DISPATCH_IDLING: f64 = 6.5;
/// What a unit of time for which its job would queue at the next machine takes off an activity's
/// urgency.
const DISPATCH_QUEUEING: f64 = 0.4;
/// By what share the weights of duration, idling and queueing vary from pass to pass.
const DISPATCH_SPREAD: f64 = 0.2;
/// The share of an activity's urgency that a pass leaves as it was.
const DISPATCH_MOMENTUM: f64 = 0.6;

/// An activity, as a pass in one direction sees it.
#[derive(Clone, Debug)]
struct Step {
    machine: Option<usize>,
    duration: i64,
    release: i64,
    delivery: i64,
    predecessors: usize,
    successors: Vec<(usize, i64)>,
    /// The machine of its first successor.
    next_machine: Option<usize>,
    /// About how long the schedule goes on after its start.
    urgency: f64,
}

#[derive(Clone, Debug)]
struct Machine {
    /// The end of its last activity.
    free: i64,
    /// The activities whose predecessors are all placed, and their total duration.
    queue: Vec<usize>,
    load: i64,
}

/// What a pass takes off an activity's urgency, for each unit of time.
struct Penalties {
    duration: f64,
    idling: f64,
    queueing: f64,
}

pub(super) struct Dispatcher {
    /// Forwards, and backwards.
    steps: [Vec<Step>; 2],
    machines: Vec<Machine>,
    /// By machine: when it can start next.
    soonest: Vec<i64>,
    /// By activity: its start, or the earliest so far, and how many predecessors are not yet placed.
    starts: Vec<i64>,
    missing: Vec<usize>,
    /// The most work that any machine has.
    heaviest_load: i64,
    passes: usize,
    /// How many passes in a row have gained nothing.
    stall: usize,
    pub(super) best: Plan,
}

fn steps(graph: &Graph, is_backward: bool) -> Vec<Step> {
    let mut steps = Vec::new();
    for operation in &graph.operations {
        let (mut before, mut after) = (&operation.predecessors, &operation.successors);
        let MachineOption { machine, mut release, duration, .. } = operation.options[0];
        let mut delivery = operation.delivery;
        if is_backward {
            (before, after, release, delivery) = (after, before, delivery, release);
        }
        steps.push(Step {
            machine,
            duration,
            release,
            delivery,
            predecessors: before.len(),
            successors: after.clone(),
            next_machine: after
                .first()
                .and_then(|&(next, _)| graph.operations[next].options[0].machine),
            urgency: 0.0,
        });
    }
    for turn in 0..steps.len() {
        let index = graph.by_precedence[if is_backward { turn } else { steps.len() - 1 - turn }];
        let step = &steps[index];
        let tails = step.successors.iter().map(|&(next, lag)| steps[next].urgency + lag as f64);
        steps[index].urgency = step.duration as f64 + tails.fold(step.delivery as f64, f64::max);
    }
    steps
}

impl Dispatcher {
    /// The dispatcher for a shop, if that is large and has neither modes nor set-ups.
    pub(super) fn new(graph: &Graph) -> Option<Self> {
        let is_plain = graph.setups.is_empty()
            && graph.operations.iter().all(|operation| operation.options.len() == 1);
        (is_plain && graph.operations.len() >= params::DISPATCH_LEAST_SHOP.get())
            .then(|| Self::on(graph))
    }

    fn on(graph: &Graph) -> Self {
        let mut loads = vec![0; graph.firsts.len()];
        for option in graph.operations.iter().map(|operation| operation.options[0]) {
            option.machine.into_iter().for_each(|machine| loads[machine] += option.duration);
        }
        Self {
            heaviest_load: loads.into_iter().max().unwrap_or(0),
            steps: [false, true].map(|is_backward| steps(graph, is_backward)),
            machines: Vec::new(),
            soonest: vec![i64::MAX; graph.firsts.len()],
            starts: Vec::new(),
            missing: Vec::new(),
            passes: 0,
            stall: 0,
            best: Plan::NONE,
        }
    }

    /// Whether further passes are unlikely to gain.
    pub(super) fn has_stalled(&self) -> bool {
        self.stall >= DISPATCH_PATIENCE
    }

    /// Whether the schedule is near the heaviest load. One machine then decides all, and a priority
    /// rule that fills its gaps does better.
    pub(super) fn has_bottleneck(&self) -> bool {
        self.best.makespan as f64 <= (1.0 + DISPATCH_MARGIN) * self.heaviest_load as f64
    }

    /// Makes one pass, and returns its work.
    pub(super) fn pass(&mut self, rng: &mut Rng) -> u64 {
        let direction = self.passes % 2;
        let mut vary = |value: f64| value * (1.0 + DISPATCH_SPREAD * (rng.f64() - 0.5));
        let penalties = Penalties {
            duration: vary(DISPATCH_DURATION),
            idling: vary(DISPATCH_IDLING),
            queueing: vary(DISPATCH_QUEUEING),
        };
        let steps = std::mem::take(&mut self.steps[direction]);
        let work = self.place_all(&steps, &penalties);

        let ends: Vec<_> =
            steps.iter().zip(&self.starts).map(|(step, start)| start + step.duration).collect();
        let momentum = DISPATCH_MOMENTUM;
        for (opposite, &end) in self.steps[1 - direction].iter_mut().zip(&ends) {
            opposite.urgency = momentum * opposite.urgency + (1.0 - momentum) * end as f64;
        }
        let makespan =
            steps.iter().zip(&ends).map(|(step, end)| end + step.delivery).max().unwrap_or(0);
        (self.passes, self.stall) = (self.passes + 1, self.stall + 1);
        if makespan < self.best.makespan {
            let starts = match direction {
                0 => self.starts.clone(),
                _ => ends.iter().map(|end| makespan - end).collect(),
            };
            (self.best, self.stall) = (Plan { starts, modes: vec![0; steps.len()], makespan }, 0);
        }
        self.steps[direction] = steps;
        work
    }

    fn place_all(&mut self, steps: &[Step], penalties: &Penalties) -> u64 {
        self.starts = steps.iter().map(|step| step.release).collect();
        self.missing = steps.iter().map(|step| step.predecessors).collect();
        let free = self.starts.iter().copied().min().unwrap_or(0);
        self.machines = vec![Machine { free, queue: Vec::new(), load: 0 }; self.soonest.len()];
        let mut ready: Vec<_> = (0..steps.len()).filter(|&step| self.missing[step] == 0).collect();
        let mut work = 0;
        loop {
            while let Some(index) = ready.pop() {
                let Some(number) = steps[index].machine else {
                    self.release_successors(steps, index, &mut ready);
                    continue;
                };
                let machine = &mut self.machines[number];
                machine.queue.push(index);
                machine.load += steps[index].duration;
                self.soonest[number] =
                    self.soonest[number].min(self.starts[index].max(machine.free));
            }
            let now = self.soonest.iter().copied().min().unwrap_or(i64::MAX);
            if now == i64::MAX {
                return work;
            }
            let number =
                self.soonest.iter().position(|&time| time == now).expect("it is the least");
            work += (4 + self.soonest.len() / 16 + self.machines[number].queue.len() / 2) as u64;
            let place = self.choose(steps, number, penalties);
            let machine = &mut self.machines[number];
            let index = machine.queue.swap_remove(place);
            self.starts[index] = self.starts[index].max(machine.free);
            machine.free = self.starts[index] + steps[index].duration;
            machine.load -= steps[index].duration;
            let starts = machine.queue.iter().map(|&queued| self.starts[queued].max(machine.free));
            self.soonest[number] = starts.min().unwrap_or(i64::MAX);
            self.release_successors(steps, index, &mut ready);
        }
    }

    /// The place in a machine's queue of the activity that goes next.
    fn choose(&self, steps: &[Step], number: usize, penalties: &Penalties) -> usize {
        let machine = &self.machines[number];
        let (mut chosen, mut highest) = (0, f64::NEG_INFINITY);
        for (place, &index) in machine.queue.iter().enumerate() {
            let (step, start) = (&steps[index], self.starts[index].max(machine.free));
            let next = step.next_machine.map(|next| &self.machines[next]);
            let wait = next.map_or(0, |next| next.free + next.load - start - step.duration);
            let score = step.urgency
                - penalties.duration * step.duration as f64
                - penalties.idling * (start - self.soonest[number]) as f64
                - penalties.queueing * wait.max(0) as f64;
            if score > highest {
                (chosen, highest) = (place, score);
            }
        }
        chosen
    }

    fn release_successors(&mut self, steps: &[Step], index: usize, ready: &mut Vec<usize>) {
        let end = self.starts[index] + steps[index].duration;
        for &(next, lag) in &steps[index].successors {
            self.starts[next] = self.starts[next].max(end + lag);
            self.missing[next] -= 1;
            if self.missing[next] == 0 {
                ready.push(next);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::searches::makespan::{assert_solves, small_shop};

    #[test]
    fn a_pass_in_either_direction_gives_a_solution() {
        let graph = Graph::of(&small_shop().1.schedule, &[0; 6]).unwrap();
        let (mut dispatcher, mut rng) = (Dispatcher::on(&graph), Rng::with_seed(0));
        for _ in 0..6 {
            dispatcher.best = Plan::NONE;
            dispatcher.pass(&mut rng);
            assert_solves(&dispatcher.best);
        }
    }
}
