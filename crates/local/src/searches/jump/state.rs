//! The decisions, and the moves that change them. Every move keeps each permutation, circuit and
//! one-hot choice whole.

use fastrand::Rng;
use lacuna_model::{Assignment, Model, Term, Var};
use lacuna_params as params;
use lacuna_structure::network::Program;
use lacuna_structure::{Permutation, PlainParts};

use super::orders::{order_in, show_order};
use crate::moves::scale_free;
use crate::network::{Evaluator, Mark, Wish};

/// The most further values that are tried for the best variable of a step.
const JUMP_VALUES: usize = 8;
/// The share of changes for which another variable takes the old value.
const JUMP_EXCHANGE: f64 = 0.1;

/// What decides a given variable.
#[derive(Clone, Copy, Debug)]
enum Owner {
    Itself,
    OneHot(usize),
    /// The permutation, and the variable's term and its place among the permutation's terms.
    Order(usize, Term, usize),
}

/// What happens to a stretch of an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shuffle {
    SwapEnds,
    Reverse,
    RotateLeft(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Set(Var, i64),
    /// Two free variables take each other's values.
    Exchange(Var, Var),
    /// The Boolean becomes the one that holds in its group.
    Choose(usize, Var),
    /// On the places `first..=last`.
    Reorder {
        order: usize,
        first: usize,
        last: usize,
        shuffle: Shuffle,
    },
}

/// A state to which the moves made since can be taken back. The default is the last settled one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Savepoint {
    pub(super) mark: Mark,
    moves: usize,
}

pub(super) struct State<'a> {
    model: &'a Model,
    pub(super) evaluator: Evaluator,
    free: Vec<Var>,
    one_hots: Vec<Vec<Var>>,
    permutations: Vec<Permutation>,
    orders: Vec<Vec<u32>>,
    /// By variable.
    owners: Vec<Option<Owner>>,
    /// Those made since the state was last settled.
    moves: Vec<Step>,
    work: u64,
}

fn shuffle_stretch(stretch: &mut [u32], shuffle: Shuffle) {
    match shuffle {
        Shuffle::SwapEnds => stretch.swap(0, stretch.len() - 1),
        Shuffle::Reverse => stretch.reverse(),
        Shuffle::RotateLeft(count) => stretch.rotate_left(count),
    }
}

impl<'a> State<'a> {
    /// A state that has yet to be [loaded](Self::load) or [scrambled](Self::scramble).
    pub(super) fn new(model: &'a Model, parts: PlainParts) -> Self {
        let PlainParts { free, one_hots, permutations, network } = parts;
        let mut owners = vec![None; network.variables()];
        free.iter().for_each(|var| owners[var.index()] = Some(Owner::Itself));
        for (group, variables) in one_hots.iter().enumerate() {
            variables.iter().for_each(|var| owners[var.index()] = Some(Owner::OneHot(group)));
        }
        for (order, permutation) in permutations.iter().enumerate() {
            for (place, term) in permutation.terms().enumerate() {
                owners[term.var.index()] = Some(Owner::Order(order, term, place));
            }
        }
        Self {
            model,
            evaluator: Evaluator::new(Program::of(network)),
            orders: permutations
                .iter()
                .map(|permutation| (0..permutation.size() as u32).collect())
                .collect(),
            free,
            one_hots,
            permutations,
            owners,
            moves: Vec::new(),
            work: 0,
        }
    }

    /// The variables of the model to which it gives values.
    pub(super) fn variables(&self) -> Vec<Var> {
        let given = self.model.vars().filter(|var| self.owners[var.index()].is_some());
        given.chain(self.evaluator.results(self.model.domains.len())).collect()
    }

    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + self.evaluator.take_work()
    }

    /// Takes the decisions of a solution.
    pub(super) fn load(&mut self, solution: &Assignment) {
        for var in self.model.vars().filter(|var| self.owners[var.index()].is_some()) {
            self.evaluator.set(var, solution.value(var));
        }
        // What stands in for a constant has no value in the solution, but only one that is allowed.
        for term in self.permutations.iter().flat_map(Permutation::terms) {
            if term.var.index() >= self.model.domains.len() {
                let value = self.evaluator.demanded_of(term.var);
                self.evaluator.set(term.var, value);
            }
        }
        let values = self.evaluator.values();
        self.orders =
            self.permutations.iter().map(|permutation| order_in(values, permutation)).collect();
        self.show_orders();
    }

    /// Takes random decisions. The free variables get random values, or else those nearest to 0.
    pub(super) fn scramble(&mut self, is_random: bool, rng: &mut Rng) {
        for &var in &self.free {
            let domain = self.model.domain(var);
            let value = if is_random { rng.i64(domain.min()..=domain.max()) } else { 0 };
            self.evaluator.set(var, domain.nearest(value));
        }
        for group in &self.one_hots {
            let chosen = group[rng.usize(..group.len())];
            group.iter().for_each(|&var| self.evaluator.set(var, (var == chosen).into()));
        }
        if is_random {
            self.orders.iter_mut().for_each(|order| rng.shuffle(order));
        }
        self.show_orders();
    }

    fn show_orders(&mut self) {
        for (permutation, order) in self.permutations.iter().zip(&self.orders) {
            show_order(&mut self.evaluator, permutation, order, 0..order.len());
        }
        self.evaluator.evaluate();
        self.work += self.owners.len() as u64 / 4;
    }

    /// Keeps the moves that have been made.
    pub(super) fn settle(&mut self) {
        self.evaluator.begin_journal();
        self.moves.clear();
    }

    pub(super) fn savepoint(&self) -> Savepoint {
        Savepoint { mark: self.evaluator.mark(), moves: self.moves.len() }
    }

    pub(super) fn make(&mut self, step: Step) {
        let evaluator = &mut self.evaluator;
        match step {
            Step::Set(var, value) => evaluator.set(var, value),
            Step::Exchange(a, b) => {
                let [first, second] = [a, b].map(|var| evaluator.value(var));
                evaluator.set(a, second);
                evaluator.set(b, first);
            }
            Step::Choose(group, chosen) => {
                let group = &self.one_hots[group];
                group.iter().for_each(|&var| evaluator.set(var, (var == chosen).into()));
                self.work += group.len() as u64 / 8;
            }
            Step::Reorder { order, first, last, shuffle } => {
                let (permutation, order) = (&self.permutations[order], &mut self.orders[order]);
                shuffle_stretch(&mut order[first..=last], shuffle);
                if shuffle == Shuffle::SwapEnds {
                    show_order(evaluator, permutation, order, first..first + 1);
                    show_order(evaluator, permutation, order, last..last + 1);
                } else {
                    show_order(evaluator, permutation, order, first..last + 1);
                    self.work += (last - first) as u64 / 2;
                }
            }
        }
        evaluator.evaluate();
        self.moves.push(step);
        self.work += 4;
    }

    pub(super) fn roll_back(&mut self, savepoint: Savepoint) {
        self.evaluator.undo(savepoint.mark);
        for step in self.moves.drain(savepoint.moves..).rev() {
            if let Step::Reorder { order, first, last, shuffle } = step {
                let inverse = match shuffle {
                    Shuffle::RotateLeft(count) => Shuffle::RotateLeft(last + 1 - first - count),
                    other => other,
                };
                shuffle_stretch(&mut self.orders[order][first..=last], inverse);
            }
        }
    }

    /// A move that grants a wish, or goes some way towards it.
    pub(super) fn granting(&mut self, Wish { var, change }: Wish, rng: &mut Rng) -> Option<Step> {
        let value = self.evaluator.value(var);
        let wanted = (change != 0).then(|| value.saturating_add(change));
        match self.owners[var.index()]? {
            Owner::Itself => {
                let wanted = wanted.unwrap_or_else(|| self.some_value(var, rng));
                let wanted = self.model.domain(var).nearest(wanted);
                if wanted == value {
                    return None;
                }
                Some(self.exchange(var, wanted, rng).unwrap_or(Step::Set(var, wanted)))
            }
            Owner::OneHot(group) if value == 0 => Some(Step::Choose(group, var)),
            Owner::OneHot(group) => {
                let other = rng.choice(&self.one_hots[group]).filter(|&&other| other != var);
                other.map(|&other| Step::Choose(group, other))
            }
            Owner::Order(order, term, place) => {
                let wanted = wanted
                    .map(|target| target.saturating_mul(term.scale).saturating_add(term.offset));
                self.reordering(order, place, wanted, rng)
            }
        }
    }

    /// A value that is as likely to be near the variable's own as anywhere.
    fn some_value(&self, var: Var, rng: &mut Rng) -> i64 {
        let (least, most) = self.model.bounds(var.into());
        if most - least == 1 {
            return least + most - self.evaluator.value(var);
        } else if least == most || rng.bool() {
            return rng.i64(least..=most);
        }
        let distance = scale_free((most - least) as usize, rng) as i64;
        self.evaluator.value(var) + if rng.bool() { distance } else { -distance }
    }

    /// Now and then, an exchange with a variable that has the wanted value. That keeps all counts.
    fn exchange(&mut self, var: Var, wanted: i64, rng: &mut Rng) -> Option<Step> {
        if rng.f64() >= JUMP_EXCHANGE {
            return None;
        }
        let (value, evaluator) = (self.evaluator.value(var), &self.evaluator);
        let tries = (0..params::BLAME_TRIES.get()).map(|_| self.free[rng.usize(..self.free.len())]);
        let partner = tries.inspect(|_| self.work += 1).find(|&other| {
            evaluator.value(other) == wanted && self.model.domain(other).contains(value)
        });
        partner.map(|other| Step::Exchange(var, other))
    }

    /// The moves that give a free variable its other values: all of them, or a sample.
    pub(super) fn jumps(&self, var: Var, rng: &mut Rng) -> Vec<Step> {
        let (domain, count) = (self.model.domain(var), JUMP_VALUES);
        let mut values: Vec<_> = if domain.size() <= count as i64 {
            domain.values().collect()
        } else {
            (0..count).map(|_| domain.nearest(self.some_value(var, rng))).collect()
        };
        values.retain(|&value| value != self.evaluator.value(var));
        values.into_iter().map(|value| Step::Set(var, value)).collect()
    }

    /// A move after which the term at this place of a permutation has the wanted value, or any other.
    fn reordering(
        &mut self,
        order: usize,
        place: usize,
        wanted: Option<i64>,
        rng: &mut Rng,
    ) -> Option<Step> {
        let (permutation, entries) = (&self.permutations[order], &self.orders[order]);
        let size = entries.len();
        self.work += size as u64 / 16;
        let position = |entry: usize| entries.iter().position(|&found| found as usize == entry);
        let mut counted_from = |first: i64| match wanted {
            Some(value) => value.saturating_sub(first).clamp(0, size as i64 - 1) as usize,
            None => rng.usize(..size),
        };
        // The entry at `from` should come to `to`.
        let (from, to) = match permutation {
            Permutation::Distinct { values, .. } => {
                let entry = wanted.map(|value| values.partition_point(|&lower| lower < value));
                (
                    position(entry.map_or_else(|| rng.usize(..size), |above| above.min(size - 1)))?,
                    place,
                )
            }
            Permutation::Inverse([_, back]) if place < size => {
                (position(counted_from(back.first))?, place)
            }
            Permutation::Inverse([forth, _]) => {
                (position(place - size)?, counted_from(forth.first))
            }
            Permutation::Circuit(successors) => {
                let (node, next) = (position(place)?, position(counted_from(successors.first))?);
                return linking(order, size, node, next, rng);
            }
        };
        let (first, last) = (from.min(to), from.max(to));
        let shuffle = match rng.u8(..8) {
            0 => Shuffle::Reverse,
            1 | 2 => Shuffle::RotateLeft(if from < to { 1 } else { last - first }),
            _ => Shuffle::SwapEnds,
        };
        (first < last).then_some(Step::Reorder { order, first, last, shuffle })
    }
}

/// A move after which the entry at `next` follows that at `node`: a swap, a reversal, or the move of
/// a block.
fn linking(order: usize, size: usize, node: usize, next: usize, rng: &mut Rng) -> Option<Step> {
    let reorder = |first, last, shuffle| Some(Step::Reorder { order, first, last, shuffle });
    if next == node || next == (node + 1) % size {
        return None;
    }
    match (rng.u8(..4), node < next) {
        (0, true) => reorder(node + 1, next, Shuffle::Reverse),
        (1, true) => reorder(node + 1, next, Shuffle::SwapEnds),
        (2, true) => {
            let block = scale_free(node + 1, rng);
            reorder(node + 1 - block, next - 1, Shuffle::RotateLeft(block))
        }
        (_, true) => {
            let last = next - 1 + scale_free(size - next, rng);
            reorder(node + 1, last, Shuffle::RotateLeft(next - node - 1))
        }
        (0 | 1, false) => {
            let block = scale_free(node - next, rng);
            reorder(next, node, Shuffle::RotateLeft(block))
        }
        (_, false) => {
            let block = scale_free(node - next, rng);
            reorder(next, node, Shuffle::RotateLeft(node + 1 - next - block))
        }
    }
}
