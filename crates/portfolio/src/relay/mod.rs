//! Joins the workers of this process, a *rank*, to those of others.
//!
//! Ranks form a tree, and each passes on to a neighbour what it has from its own workers and from its other
//! neighbours. A rank's links share the allowance that a single one would have, so its traffic has one limit
//! however many ranks there are. Only a solution on its way to the first rank never waits.

mod allowance;
mod message;

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use allowance::Allowance;
use lacuna_params as params;
use lacuna_search::{Cubes, Nogood, Solution};
pub use message::Message;
use message::{Changes, PlainBound, plain, typed};

use crate::exchange::Mailbox;
use crate::{Finder, Incumbent, Outcome};

/// The bounds and values that a rank may send, for each round of each of its workers.
const RANK_ALLOWANCE: usize = 600;

/// How often the relay looks for news.
const PAUSE: Duration = Duration::from_millis(2);
/// Turns come with work. A rank that has reported none for this long passes on solutions without them.
const STANDSTILL: Duration = Duration::from_millis(100);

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
        let parent = rank.checked_sub(1).map(|before| before / 2);
        parent
            .into_iter()
            .chain((2 * rank + 1..=2 * rank + 2).filter(|&child| child < count))
            .collect()
    }
}

/// A neighbour, and what it is known to have.
struct Neighbour {
    link: Link,
    is_parent: bool,
    allowance: Allowance,
    /// The last solution that has gone each way.
    sent: Vec<i64>,
    received: Vec<i64>,
    cost: Option<i64>,
    bound: Option<i64>,
    root_bounds: Vec<i64>,
    cubes: Option<Arc<Cubes>>,
    /// Those that wait for the next turn.
    nogoods: Vec<Nogood>,
}

struct Relay<'a> {
    incumbent: &'a Incumbent<'a>,
    neighbours: Vec<Neighbour>,
}

/// Passes messages on until the search is over, or `is_idle` says that there is no point.
pub(crate) fn relay(
    incumbent: &Incumbent,
    ranks: Ranks,
    mailbox: &Mailbox,
    is_idle: impl Fn() -> bool,
) {
    let Ranks { rank, count, links } = ranks;
    let round = if incumbent.options.checks().is_restless { 1 } else { params::SHARED_ROUND.get() };
    let degree = |rank| Ranks::neighbours(rank, count).len() as u64;
    let neighbour = |(link, other)| Neighbour {
        link,
        is_parent: other < rank,
        allowance: Allowance::new(
            round * incumbent.threads as u64 * degree(rank).max(degree(other)),
            RANK_ALLOWANCE * incumbent.threads,
        ),
        sent: Vec::new(),
        received: Vec::new(),
        cost: None,
        bound: None,
        root_bounds: Vec::new(),
        cubes: None,
        nogoods: Vec::new(),
    };
    let neighbours = links.into_iter().zip(Ranks::neighbours(rank, count)).map(neighbour).collect();
    let mut relay = Relay { incumbent, neighbours };
    let (mut work, mut since) = (0, Instant::now());
    loop {
        let is_last = incumbent.is_over() || is_idle();
        (0..relay.neighbours.len()).for_each(|sender| relay.receive(sender));
        for nogoods in mailbox.try_iter() {
            relay
                .neighbours
                .iter_mut()
                .for_each(|neighbour| neighbour.nogoods.extend_from_slice(&nogoods));
        }
        if incumbent.exchange.work() > work {
            (work, since) = (incumbent.exchange.work(), Instant::now());
        }
        let is_urgent = is_last || since.elapsed() >= STANDSTILL;
        relay
            .neighbours
            .iter_mut()
            .for_each(|neighbour| neighbour.send(incumbent, work, is_urgent));
        if is_last {
            log::info!(target: "rank", "Rank {rank} has done {work} units of work.");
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
            if let Some(changes) = message.solution {
                changes.apply(&mut neighbour.received);
                let values = neighbour.received.clone().into();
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
        for (_, other) in self.neighbours.iter_mut().enumerate().filter(|entry| entry.0 != sender) {
            other.nogoods.extend_from_slice(&nogoods);
        }
        self.incumbent.exchange.send(self.incumbent.threads, nogoods);
    }
}

impl Neighbour {
    /// Tells it what is new, if it is the link's turn. Out of turn, root bounds and clauses stay behind.
    fn send(&mut self, incumbent: &Incumbent, work: u64, is_urgent: bool) {
        let turn = self.allowance.take_turn(work);
        let is_for_printing = self.is_parent && self.news(incumbent).is_some();
        if turn.is_none() && !is_urgent && !is_for_printing {
            return;
        }
        let mut message = Message {
            is_complete: incumbent.outcome() == Some(Ok(Outcome::Complete)),
            ..Message::default()
        };
        if incumbent.bound() > self.bound {
            self.bound = incumbent.bound();
            message.bound = self.bound;
        }
        if let Some(cubes) = incumbent.exchange.cubes()
            && !self.cubes.as_ref().is_some_and(|known| Arc::ptr_eq(known, &cubes))
        {
            message.cubes = Some(cubes.iter().map(|cube| plain(cube)).collect());
            self.cubes = Some(cubes);
        }
        if let Some(allowed) = turn {
            message.root_bounds = self.risen_bounds(incumbent);
            Nogood::keep_best(&mut self.nogoods, allowed.saturating_sub(message.size()));
            message.nogoods =
                self.nogoods.drain(..).map(|nogood| (nogood.lbd, plain(&nogood.bounds))).collect();
        }
        // The solution is read last, so that it is as good as any that the rest relies on. A search that
        // is over turns solutions away, and what its workers make of those must go no further.
        if incumbent.is_over() {
            (message.root_bounds, message.nogoods) = (None, Vec::new());
        }
        if let Some(best) = self.news(incumbent) {
            let values: Vec<_> = best.values.clone().into();
            message.solution = Some(Changes::between(&self.sent, &values));
            (self.cost, self.sent) = (Some(best.cost), values);
        }
        if message != Message::default() {
            self.allowance.spend(message.size());
            _ = self.link.0.send(message);
        }
    }

    /// The best solution, unless it has one as good.
    fn news(&self, incumbent: &Incumbent) -> Option<Arc<Solution>> {
        incumbent.best().filter(|best| self.cost.is_none_or(|known| best.cost < known))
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
