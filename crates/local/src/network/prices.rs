//! What a unit of violation costs.
//!
//! Nodes of the same shape form a *family*, whose price follows how often it is violated: it rises while it is, and
//! falls while the whole state is feasible. So the search spends time on both sides of each limit. A node that stays
//! violated also gets a *boost* of its own, which fades once it holds.

use lacuna_model::Map;
use lacuna_structure::network::{Formula, Node, Program, Role};

use super::{Evaluator, Mark};

/// With more violated nodes, an evaluation assumes that any of them may still be mended.
const LISTED_RELIEFS: usize = 32;
/// The most families.
const FAMILIES: usize = 24;
/// The least price of a typical violation over the temperature, and the greatest of a unit over a typical move's cost.
const CHEAPEST: f64 = 0.03;
const DEAREST: f64 = 30.0;
/// The time after which the search is stuck, and how many times as fast as a price a boost then rises.
const PATIENCE: f64 = 1.5;
const BOOST_RATE: f64 = 3.0;

/// The most that a move can still save, once it has come to a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Relief {
    pub(super) node: u32,
    pub(super) from_here_on: f64,
}

#[derive(Clone, Copy, Debug)]
struct Family {
    price: f64,
    /// What a small change to a decision does to one of its nodes.
    unit: f64,
    is_violated: bool,
}

pub(crate) struct Prices {
    families: Vec<Family>,
    /// By node: its family, and its boost.
    nodes: Vec<(u32, f32)>,
    /// The nodes with a boost above 1.
    boosted: Vec<u32>,
    /// The violated nodes, ascending.
    violated: Vec<u32>,
    /// For those, and then for a node past the last.
    reliefs: Vec<Relief>,
    /// For how long something has been violated, with no progress.
    streak: f64,
}

/// What a small change to one input adds to a node.
pub(crate) fn typical_step(node: &Node) -> f64 {
    let Some((sum, lookups)) = node.formula.summands() else { return 1.0 };
    let amounts = lookups.iter().flat_map(|lookup| &lookup.amounts).map(|entry| entry.1);
    let amounts = sum.terms.iter().map(|term| term.0).chain(amounts);
    let (total, count) = amounts
        .fold((0.0, 0.0), |(total, count), amount| (total + amount.abs() as f64, count + 1.0));
    (total / f64::max(count, 1.0)).max(1.0)
}

impl Prices {
    pub(crate) fn new(program: &Program) -> Self {
        let (mut numbers, mut families) = (Map::default(), Vec::new());
        let family = |(place, node): (usize, &Node)| {
            let (unit, arity) = (typical_step(node), node.formula.direct_inputs().len().max(1));
            let kind = match &node.formula {
                Formula::Excess(constraint) => constraint.name(),
                _ => "",
            };
            let cycle =
                (program.roles[place] != Role::Acyclic).then_some(program.components[place]);
            let shape = (
                std::mem::discriminant(&node.formula),
                kind,
                cycle,
                (unit as u64).ilog(4),
                arity.ilog(4),
            );
            let fresh = numbers.len().min(FAMILIES - 1);
            let number = *numbers.entry(shape).or_insert(fresh);
            if number == families.len() {
                families.push(Family { price: 1.0 / unit, unit, is_violated: false });
            }
            (number as u32, 1.0)
        };
        let nodes: Vec<_> = program.nodes.iter().enumerate().map(family).collect();
        let reliefs = vec![Relief { node: u32::MAX, from_here_on: 0.0 }];
        Self { families, nodes, boosted: Vec::new(), violated: Vec::new(), reliefs, streak: 0.0 }
    }

    #[inline]
    pub(crate) fn of(&self, node: usize) -> f64 {
        let (family, boost) = self.nodes[node];
        self.families[family as usize].price * f64::from(boost)
    }

    /// The price of a node without its boost.
    #[inline]
    pub(crate) fn of_family(&self, node: usize) -> f64 {
        self.families[self.nodes[node].0 as usize].price
    }

    /// What all violations cost.
    #[inline]
    pub(crate) fn total(&self) -> f64 {
        self.reliefs[0].from_here_on
    }

    pub(crate) fn violated(&self) -> &[u32] {
        &self.violated
    }

    pub(super) fn reliefs(&self) -> &[Relief] {
        &self.reliefs
    }

    /// Whether it is long since the search has been feasible, or has come nearer to that.
    pub(crate) fn is_stuck(&self) -> bool {
        self.streak > PATIENCE
    }

    /// Hears that the search has come nearer to a solution than ever, and so is not stuck.
    pub(crate) fn note_progress(&mut self) {
        self.streak = 0.0;
    }

    /// Gives a typical violation of each family this price.
    pub(crate) fn reset(&mut self, price: f64, evaluator: &Evaluator) {
        self.families.iter_mut().for_each(|family| family.price = price / family.unit);
        self.add_up(evaluator);
    }

    /// Takes in the changes in an evaluator's journal, by which the priced violations have risen this much.
    pub(crate) fn follow(&mut self, evaluator: &Evaluator, rise: Option<f64>) {
        let rises = evaluator.rises_since(Mark::default());
        for change in rises {
            match (
                self.violated.binary_search(&(change.node as u32)),
                evaluator.violation_of(change.node),
            ) {
                (Ok(place), 0) => _ = self.violated.remove(place),
                (Err(place), 1..) => self.violated.insert(place, change.node as u32),
                _ => {}
            }
        }
        match rise {
            _ if rises.is_empty() => {}
            Some(rise) if self.violated.len() > LISTED_RELIEFS => {
                let from_here_on = (self.total() + rise).max(0.0);
                self.reliefs.clear();
                self.reliefs.push(Relief { node: u32::MAX, from_here_on });
            }
            _ => self.add_up(evaluator),
        }
    }

    fn add_up(&mut self, evaluator: &Evaluator) {
        self.reliefs.clear();
        let mut from_here_on = 0.0;
        self.reliefs.push(Relief { node: u32::MAX, from_here_on });
        for &node in self.violated.iter().rev() {
            from_here_on += self.of(node as usize) * evaluator.violation_of(node as usize) as f64;
            self.reliefs.push(Relief { node, from_here_on });
        }
        self.reliefs.reverse();
    }

    /// Moves the prices on by some time, in whose unit a price rises by the factor e. It falls `leniency` times as fast.
    /// Prices stay between a share of the temperature and a multiple of `scale`, which is the cost of a typical move.
    pub(crate) fn adapt(
        &mut self,
        evaluator: &Evaluator,
        time: f64,
        leniency: f64,
        temperature: f64,
        scale: f64,
    ) {
        let [up, down, boost_up, boost_down] =
            [1.0, -leniency, BOOST_RATE + 1.0, -1.0].map(|rate| (rate * time).exp());
        self.streak = if self.violated.is_empty() { 0.0 } else { self.streak + time };
        let is_stuck = self.is_stuck();
        for &node in &self.violated {
            let (family, boost) = &mut self.nodes[node as usize];
            self.families[*family as usize].is_violated = true;
            if is_stuck {
                if *boost == 1.0 {
                    self.boosted.push(node);
                }
                *boost = (*boost * boost_up as f32).clamp(1.0001, 1e9);
            }
        }
        self.boosted.retain(|&node| {
            let boost = &mut self.nodes[node as usize].1;
            *boost = (*boost * boost_down as f32).max(1.0);
            *boost > 1.0
        });
        for family in &mut self.families {
            if std::mem::take(&mut family.is_violated) {
                family.price = (family.price * up).min(DEAREST * scale.max(temperature));
            } else {
                let factor = if self.violated.is_empty() { down } else { 1.0 };
                family.price = (family.price * factor).max(CHEAPEST * temperature / family.unit);
            }
        }
        self.add_up(evaluator);
    }
}
