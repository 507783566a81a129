//! Which propagator runs next.

use std::collections::VecDeque;

use crate::domains::{Event, Position};
use crate::throttle::Throttle;
use crate::{
    Bounds, Conflict, Context, Domains, Lit, Priority, Propagator, SignedVar, Subscriptions,
};

/// The number of a propagator in its engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PropagatorId(u32);

impl PropagatorId {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What the propagators of one rule have done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// How often it ran.
    pub calls: u64,
    /// How many bounds it tightened.
    pub prunings: u64,
    /// How often it failed.
    pub conflicts: u64,
}

impl std::ops::AddAssign for Tally {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.calls += other.calls;
        self.prunings += other.prunings;
        self.conflicts += other.conflicts;
    }
}

const UNTAGGED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Subscriber {
    id: PropagatorId,
    tag: u32,
    /// While this holds, changes pass it by.
    muted: Lit,
}

#[derive(Debug)]
struct State {
    priority: Priority,
    is_idempotent: bool,
    /// Its place in [`PropagationQueue::tallies`].
    rule: u16,
    /// Also set while the throttle holds it back, so that changes cost nothing then.
    is_queued: bool,
    changes: Vec<u32>,
}

/// The propagators that were still waiting when the search left a level, with their changes.
#[derive(Debug)]
struct Backlog {
    level: u32,
    waiting: Vec<(PropagatorId, Vec<u32>)>,
}

/// The propagators, their subscriptions, and one queue for each priority.
#[derive(Default)]
pub(crate) struct PropagationQueue {
    pub(crate) propagators: Vec<Box<dyn Propagator>>,
    /// For each name: how many propagators have it, and what they have done.
    pub(crate) tallies: Vec<(&'static str, usize, Tally)>,
    states: Vec<State>,
    /// By signed variable or literal, up to the last that has any.
    subscribers: Vec<Vec<Subscriber>>,
    queues: [VecDeque<PropagatorId>; 5],
    /// How many events of the trail have woken their subscribers.
    dispatched: usize,
    /// Lowest level first.
    backlogs: Vec<Backlog>,
    /// While it is wanted: each bound of an integer that has moved, once for each call that moved it.
    pub(crate) moves: Option<Vec<SignedVar>>,
    pub(crate) throttle: Throttle,
    pub(crate) work: u64,
}

impl PropagationQueue {
    pub(crate) fn add(&mut self, propagator: Box<dyn Propagator>) -> PropagatorId {
        let id = PropagatorId(self.propagators.len() as u32);
        let mut subscriptions = Subscriptions::default();
        propagator.subscribe(&mut subscriptions);
        let (priority, is_idempotent) = (propagator.priority(), propagator.is_idempotent());
        let rule =
            self.tallies.iter().position(|entry| entry.0 == propagator.name()).unwrap_or_else(
                || {
                    self.tallies.push((propagator.name(), 0, Tally::default()));
                    self.tallies.len() - 1
                },
            );
        self.tallies[rule].1 += 1;
        self.states.push(State {
            priority,
            is_idempotent,
            rule: rule as u16,
            is_queued: false,
            changes: Vec::new(),
        });
        self.throttle.register(priority == Priority::Costly);
        self.propagators.push(propagator);
        self.subscribe(id, subscriptions);
        id
    }

    /// Adds subscriptions, and has the propagator run.
    pub(crate) fn subscribe(&mut self, id: PropagatorId, subscriptions: Subscriptions) {
        for (index, tag, guard) in subscriptions.entries {
            if self.subscribers.len() <= index {
                self.subscribers.resize_with(index + 1, Vec::new);
            }
            let subscribers = &mut self.subscribers[index];
            if subscribers.is_empty() {
                subscribers.reserve_exact(1);
            }
            subscribers.push(Subscriber { id, tag: tag.unwrap_or(UNTAGGED), muted: !guard });
        }
        self.states[id.index()].enqueue(id, &mut self.queues);
    }

    pub(crate) fn unsubscribe(&mut self, index: usize) {
        self.subscribers.get_mut(index).map(std::mem::take);
    }

    /// Queues the subscribers of all new events on integers, and those of `literals`.
    /// `author` made the events, if it is given.
    #[inline]
    fn dispatch(&mut self, domains: &Domains, literals: &[Lit], author: Option<PropagatorId>) {
        let first = self.dispatched.max(1) as Position;
        let events = &domains.trail.events[first as usize..];
        self.dispatched = domains.trail.events.len();
        self.work += events.len() as u64;
        if self.propagators.is_empty() {
            return;
        }
        // Of several events on one bound, the first is enough.
        let is_news = |event: &&Event| !domains.is_boolean(event.var) && event.previous < first;
        let integers = events.iter().filter(is_news).map(|event| event.var);
        if let Some(moves) = &mut self.moves {
            let mut moved: Vec<_> = integers.clone().collect();
            moved.sort_unstable();
            moved.dedup();
            moves.extend(moved);
        }
        let skipped = author.filter(|id| self.states[id.index()].is_idempotent);
        for var in integers {
            self.notify(var.index(), domains, skipped);
        }
        for lit in literals {
            self.notify(lit.lidx(), domains, None);
        }
    }

    /// Queues the subscribers of a signed variable or a literal, apart from `skipped`.
    #[inline(always)]
    fn notify(&mut self, index: usize, domains: &Domains, skipped: Option<PropagatorId>) {
        let Some(subscribers) = self.subscribers.get(index) else { return };
        let states = self.states.as_mut_slice();
        for subscriber in subscribers {
            let state = &mut states[subscriber.id.index()];
            let is_tagged = subscriber.tag != UNTAGGED;
            if (is_tagged || !state.is_queued)
                && Some(subscriber.id) != skipped
                && !domains.is_true(subscriber.muted)
            {
                if is_tagged {
                    state.changes.push(subscriber.tag);
                }
                state.enqueue(subscriber.id, &mut self.queues);
            }
        }
    }

    /// Wakes the subscribers of what has changed.
    #[inline]
    pub(crate) fn wake(&mut self, domains: &mut Domains) {
        if self.dispatched < domains.trail.events.len() || !domains.fresh.is_empty() {
            self.dispatch(domains, &domains.fresh, None);
            domains.fresh.clear();
        }
        if domains.level() == 0 {
            self.throttle.root_has_changed |= self.dispatched > 1;
            domains.trail.forget_root();
            self.dispatched = 1;
        }
    }

    /// Wakes the subscribers of what has changed, and runs the most urgent propagator.
    /// Returns `false` if none was waiting. `other_work` is what the rest of the engine has done.
    #[inline]
    pub(crate) fn step(
        &mut self,
        domains: &mut Domains,
        other_work: u64,
    ) -> Result<bool, Conflict> {
        self.wake(domains);
        let now = self.work + other_work;
        let next = self.queues.iter_mut().find_map(VecDeque::pop_front);
        match next.or_else(|| self.throttle.release(now, domains.level() == 0)) {
            Some(id) => self.run(id, domains, now).map(|()| true),
            None => Ok(false),
        }
    }

    /// How many propagators of a priority are waiting.
    pub(crate) fn waiting(&self, priority: Priority) -> usize {
        self.queues[priority as usize].len()
    }

    /// As [`step`](Self::step), for the first propagator of this priority.
    pub(crate) fn step_at(
        &mut self,
        priority: Priority,
        domains: &mut Domains,
        other_work: u64,
    ) -> Result<(), Conflict> {
        self.wake(domains);
        match self.queues[priority as usize].pop_front() {
            Some(id) => self.run(id, domains, self.work + other_work),
            None => Ok(()),
        }
    }

    /// Notes who is waiting, so that they wait again when the search comes back to this level.
    pub(crate) fn note_backlog(&mut self, level: u32) {
        let ids = self.queues.iter().flatten();
        let waiting = ids.map(|&id| (id, self.states[id.index()].changes.clone())).collect();
        self.backlogs.pop_if(|backlog| backlog.level == level);
        self.backlogs.push(Backlog { level, waiting });
    }

    /// Whether any propagator is waiting.
    pub(crate) fn is_busy(&self) -> bool {
        self.queues.iter().any(|queue| !queue.is_empty())
    }

    #[inline(always)]
    fn run(&mut self, id: PropagatorId, domains: &mut Domains, now: u64) -> Result<(), Conflict> {
        let at_root = domains.level() == 0;
        let state = &mut self.states[id.index()];
        let mut context =
            Context { domains, owner: id, changes: &state.changes, work: 1, clock: now };
        let outcome = self.propagators[id.index()].propagate(&mut context);
        let work = context.work;
        self.work += work;
        state.changes.clear();

        let prunings = (domains.trail.events.len() - self.dispatched) as u64;
        let call = Tally { calls: 1, prunings, conflicts: outcome.is_err().into() };
        self.tallies[usize::from(state.rule)].2 += call;
        state.is_queued = state.priority == Priority::Costly
            && self.throttle.holds_back(id, call, work, now, at_root);
        outcome?;
        if prunings > 0 {
            self.dispatch(domains, &[], Some(id));
        }
        Ok(())
    }

    /// After the trail has been cut back, puts the queues as they were at the end of that level.
    pub(crate) fn reset(&mut self, domains: &Domains) {
        self.dispatched = domains.trail.events.len();
        for id in self.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            let state = &mut self.states[id.index()];
            state.is_queued = false;
            state.changes.clear();
        }
        while let Some(backlog) = self.backlogs.pop_if(|backlog| backlog.level >= domains.level()) {
            if backlog.level == domains.level() {
                for (id, changes) in backlog.waiting {
                    let state = &mut self.states[id.index()];
                    state.changes = changes;
                    state.enqueue(id, &mut self.queues);
                }
            }
        }
    }
}

impl State {
    #[inline]
    fn enqueue(&mut self, id: PropagatorId, queues: &mut [VecDeque<PropagatorId>]) {
        if !self.is_queued {
            self.is_queued = true;
            queues[self.priority as usize].push_back(id);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::rc::Rc;

    use super::*;
    use crate::{Engine, View};

    /// The priority and the changes of each call so far.
    type Calls = Rc<RefCell<Vec<(Priority, Vec<u32>)>>>;

    /// Logs its calls. It watches the lower bound of each view, with the view's place as the tag.
    struct Probe {
        priority: Priority,
        watched: Vec<View>,
        calls: Calls,
    }

    impl Propagator for Probe {
        fn name(&self) -> &'static str {
            "probe"
        }

        fn subscribe(&self, subscriptions: &mut Subscriptions) {
            for (tag, &view) in (0..).zip(&self.watched) {
                subscriptions.lower(view, Some(tag));
            }
        }

        fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
            self.calls.borrow_mut().push((self.priority, context.changes().to_vec()));
            Ok(())
        }

        fn priority(&self) -> Priority {
            self.priority
        }
    }

    #[test]
    fn each_propagator_runs_once_at_the_start_and_the_cheapest_first() {
        use Priority::{Cheap, Immediate, Moderate};
        let (mut engine, calls) = (Engine::default(), Calls::default());
        for priority in [Moderate, Immediate, Cheap] {
            engine.add_propagator(Probe { priority, watched: Vec::new(), calls: calls.clone() });
        }
        engine.propagate().unwrap();
        assert_eq!(calls.take(), [(Immediate, vec![]), (Cheap, vec![]), (Moderate, vec![])]);
    }

    #[test]
    fn a_propagator_wakes_once_with_the_tags_of_the_bounds_that_it_watches() {
        let (mut engine, calls) = (Engine::default(), Calls::default());
        let [x, y, z] = [(); 3].map(|()| engine.new_var(0, 10));
        let priority = Priority::Cheap;
        engine.add_propagator(Probe { priority, watched: vec![x, y, z], calls: calls.clone() });
        engine.propagate().unwrap();
        calls.take();

        assert!(engine.assume([z.at_least(1), y.at_most(5), x.at_least(2)]));
        engine.propagate().unwrap();
        assert_eq!(calls.take(), [(priority, vec![2, 0])]);
    }
}
