//! Joins the workers of this process, a *rank*, to those of others.
//!
//! Ranks form a tree, and each passes on to a neighbour what it has from its own workers and from its other
//! neighbours. Clauses keep to one budget on each link, so a rank's traffic does not grow with their number.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use lacuna_params as params;
use lacuna_search::{Bound, Cubes, Nogood, SignedVar};
use serde::{Deserialize, Serialize};

use crate::exchange::Mailbox;
use crate::{Finder, Incumbent, Outcome};

/// How often the relay looks for news.
const PAUSE: Duration = Duration::from_millis(2);

/// The index of a signed variable, and its least value.
type PlainBound = (u32, i64);

/// What one rank tells a neighbour. All else in it may rest on its solution, or on an earlier one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    solution: Option<Vec<i64>>,
    bound: Option<i64>,
    /// How many root bounds there are, and those that have risen.
    root_bounds: Option<(usize, Vec<PlainBound>)>,
    /// Each with its LBD.
    nogoods: Vec<(u32, Vec<PlainBound>)>,
    cubes: Option<Vec<Vec<PlainBound>>>,
    is_complete: bool,
}

/// The two ends of a link to a neighbour. Messages must arrive in order.
pub type Link = (Sender<Message>, Receiver<Message>);

/// This process among others. All must have the same model, options and number of threads.
#[derive(Debug)]
pub struct Ranks {
    /// Its number. The first one's listener hears of all solutions.
    pub rank: usize,
    /// How many there are.
    pub count: usize,
    /// One for each of its [`neighbours`](Self::neighbours).
    pub links: Vec<Link>,
}

impl Ranks {
    /// A process with no others.
    pub fn alone() -> Self {
        Self { rank: 0, count: 1, links: Vec::new() }
    }

    /// The parent of a rank, unless it is the first, and then its children.
    pub fn neighbours(rank: usize, count: usize) -> Vec<usize> {
        let parent = rank.checked_sub(1).map(|own| own / 2);
        parent.into_iter().chain((2 * rank + 1..=2 * rank + 2).filter(|&own| own < count)).collect()
    }
}

fn plain(bounds: &[Bound]) -> Vec<PlainBound> {
    bounds.iter().map(|bound| (bound.var.index() as u32, bound.value)).collect()
}

fn typed(bounds: &[PlainBound]) -> Vec<Bound> {
    bounds
        .iter()
        .map(|&(index, value)| SignedVar::from_index(index as usize).at_least(value))
        .collect()
}

/// A neighbour, and what it is known to have.
struct Neighbour {
    link: Link,
    cost: Option<i64>,
    bound: Option<i64>,
    root_bounds: Vec<i64>,
    cubes: Option<Arc<Cubes>>,
    /// Those that wait for the next round.
    nogoods: Vec<Nogood>,
}

struct Relay<'a> {
    incumbent: &'a Incumbent<'a>,
    neighbours: Vec<Neighbour>,
}

/// Passes messages on until the search is over, or `is_idle` says that there is no point.
pub(crate) fn relay(
    incumbent: &Incumbent,
    links: Vec<Link>,
    mailbox: &Mailbox,
    is_idle: impl Fn() -> bool,
) {
    let neighbour = |link| Neighbour {
        link,
        cost: None,
        bound: None,
        root_bounds: Vec::new(),
        cubes: None,
        nogoods: Vec::new(),
    };
    let mut relay = Relay { incumbent, neighbours: links.into_iter().map(neighbour).collect() };
    let round = if incumbent.options.checks.is_restless { 1 } else { params::SHARED_ROUND.get() };
    let mut rounds_done = 0;
    loop {
        let is_last = incumbent.is_over() || is_idle();
        (0..relay.neighbours.len()).for_each(|sender| relay.receive(sender));
        for nogoods in mailbox.try_iter() {
            relay.neighbours.iter_mut().for_each(|own| own.nogoods.extend_from_slice(&nogoods));
        }
        let rounds = incumbent.exchange.work() / (round * incumbent.threads as u64);
        let due = rounds - std::mem::replace(&mut rounds_done, rounds);
        let budget = params::RANK_LITERALS.get() * due.min(10) as usize;
        relay.neighbours.iter_mut().for_each(|own| own.send(incumbent, budget));
        if is_last {
            return;
        }
        std::thread::sleep(PAUSE);
    }
}

impl Relay<'_> {
    fn receive(&mut self, sender: usize) {
        let incumbent = self.incumbent;
        while let Ok(message) = self.neighbours[sender].link.1.try_recv() {
            let neighbour = &mut self.neighbours[sender];
            if let Some(values) = message.solution {
                let values = values.into();
                let cost = incumbent.cost_of(&values);
                neighbour.cost = Some(neighbour.cost.map_or(cost, |known| known.min(cost)));
                incumbent.offer(values, Finder { subsolver: "another rank", method: None });
            }
            if let Some(bound) = message.bound {
                neighbour.bound = neighbour.bound.max(Some(bound));
                incumbent.raise_bound(bound);
            }
            if let Some((count, risen)) = message.root_bounds {
                neighbour.root_bounds.resize(count, i64::MIN);
                for (index, value) in risen {
                    let known = &mut neighbour.root_bounds[index as usize];
                    *known = value.max(*known);
                    incumbent.exchange.root_bounds(count)[index as usize]
                        .fetch_max(value, Ordering::Release);
                }
            }
            if let Some(cubes) = message.cubes {
                let cubes = Arc::new(cubes.iter().map(|cube| typed(cube)).collect());
                neighbour.cubes = Some(Arc::clone(&cubes));
                incumbent.exchange.set_cubes(cubes);
            }
            if message.is_complete {
                incumbent.complete();
            }
            self.pass_on(sender, &message.nogoods);
        }
    }

    fn pass_on(&mut self, sender: usize, nogoods: &[(u32, Vec<PlainBound>)]) {
        if nogoods.is_empty() {
            return;
        }
        let nogood =
            |(lbd, bounds): &(u32, Vec<_>)| Nogood { bounds: typed(bounds).into(), lbd: *lbd };
        let nogoods: Arc<[_]> = nogoods.iter().map(nogood).collect();
        for (_, other) in self.neighbours.iter_mut().enumerate().filter(|own| own.0 != sender) {
            other.nogoods.extend_from_slice(&nogoods);
        }
        self.incumbent.exchange.send(self.incumbent.threads, nogoods);
    }
}

impl Neighbour {
    /// Tells it what is new. Bounds at the root and clauses go only with a budget, once a round.
    fn send(&mut self, incumbent: &Incumbent, budget: usize) {
        let mut message = Message {
            is_complete: incumbent.outcome() == Some(Ok(Outcome::Complete)),
            ..Message::default()
        };
        if incumbent.bound() > self.bound {
            self.bound = incumbent.bound();
            message.bound = self.bound;
        }
        if budget > 0 {
            message.root_bounds = self.risen_bounds(incumbent);
            Nogood::keep_best(&mut self.nogoods, budget);
            message.nogoods =
                self.nogoods.drain(..).map(|own| (own.lbd, plain(&own.bounds))).collect();
        }
        if let Some(cubes) = incumbent.exchange.cubes()
            && !self.cubes.as_ref().is_some_and(|known| Arc::ptr_eq(known, &cubes))
        {
            message.cubes = Some(cubes.iter().map(|cube| plain(cube)).collect());
            self.cubes = Some(cubes);
        }
        // The solution is read last, so that it is as good as any that the rest relies on. A search that
        // is over turns solutions away, and what its workers make of those must go no further.
        if incumbent.is_over() {
            (message.root_bounds, message.nogoods) = (None, Vec::new());
        }
        if let Some(best) =
            incumbent.best().filter(|best| self.cost.is_none_or(|known| best.cost < known))
        {
            self.cost = Some(best.cost);
            message.solution = Some(best.values.clone().into());
        }
        if message != Message::default() {
            _ = self.link.0.send(message);
        }
    }

    fn risen_bounds(&mut self, incumbent: &Incumbent) -> Option<(usize, Vec<PlainBound>)> {
        let shared = incumbent.exchange.known_root_bounds()?;
        self.root_bounds.resize(shared.len(), i64::MIN);
        let mut risen = Vec::new();
        for ((index, shared), known) in (0..).zip(shared).zip(&mut self.root_bounds) {
            let value = shared.load(Ordering::Acquire);
            if value > *known {
                risen.push((index, value));
                *known = value;
            }
        }
        (!risen.is_empty()).then_some((shared.len(), risen))
    }
}
