//! The decisions of any model: the current ones, and a trial that differs from them by one move.

use fastrand::Rng;
use lacuna_model::{Assignment, IntSet, Map, Var};
use lacuna_structure::sequences::Writing;
use lacuna_structure::{Group, Number, Outline};

use super::Routes;
use crate::moves::scale_free;
use crate::network::{Evaluator, Mark, Prices, Wish};

/// What decides a given variable.
#[derive(Clone, Copy, Debug)]
enum Owner {
    Number(usize),
    /// The number of the routes, and the node that the variable belongs to.
    Node(usize, u32),
    /// The number of the routes, the route and the position.
    Slot(usize, usize, usize),
}

/// All that is decided.
#[derive(Clone, Debug, Default)]
pub(crate) struct Snapshot {
    /// By variable. Only those of numbers are needed to load it.
    pub(crate) values: Vec<i64>,
    /// By routes, and then by list.
    stops: Vec<Vec<Vec<u32>>>,
}

pub(crate) struct Plan {
    pub(crate) evaluator: Evaluator,
    pub(crate) prices: Prices,
    pub(crate) numbers: Vec<Number>,
    pub(crate) groups: Vec<Group>,
    pub(crate) routes: Vec<Routes>,
    /// By group: its numbers.
    members: Vec<Vec<usize>>,
    /// By number: its group, and its place in that.
    homes: Vec<(usize, usize)>,
    owners: Map<Var, Owner>,
    /// By group, and then by routes: the numbers or stops that are to blame for violations.
    suspects: Vec<Vec<usize>>,
    /// The routes that the trial changes, if any.
    rerouted: Option<usize>,
    /// By how much the trial may raise the cost and the priced violations.
    pub(crate) allowance: f64,
    work: u64,
}

/// The value of a domain that is nearest to any number.
pub(crate) fn nearest(domain: &IntSet, value: i64) -> i64 {
    let place = domain.ranges().partition_point(|range| range.1 < value);
    let around = domain.ranges()[place.saturating_sub(1)..].iter().take(2);
    let candidates = around.map(|&(least, most)| value.clamp(least, most));
    candidates.min_by_key(|candidate| candidate.abs_diff(value)).expect("no domain is empty")
}

fn owners(outline: &Outline) -> Map<Var, Owner> {
    let mut owners: Map<_, _> = outline
        .numbers
        .iter()
        .enumerate()
        .map(|(place, number)| (number.var, Owner::Number(place)))
        .collect();
    for (number, sequences) in outline.sequences.iter().enumerate() {
        match &sequences.writing {
            Writing::Links { successors, predecessors } => {
                let terms = (0..).zip(successors).chain((0..).zip(predecessors));
                let is_stop = |node: &u32| sequences.stops.binary_search(node).is_ok();
                owners.extend(
                    terms
                        .filter(|(node, _)| is_stop(node))
                        .map(|(node, term)| (term.var, Owner::Node(number, node))),
                );
            }
            Writing::Slots(rows) => {
                for (route, row) in rows.iter().enumerate() {
                    owners.extend(
                        (1..).zip(row).map(|(position, slot)| {
                            (slot.var, Owner::Slot(number, route, position))
                        }),
                    );
                }
            }
        }
    }
    owners
}

impl Plan {
    /// A plan with its first decisions. It takes the program and the decisions out of the outline.
    pub(crate) fn new(outline: &mut Outline) -> Self {
        let owners = owners(outline);
        let (numbers, groups) =
            (std::mem::take(&mut outline.numbers), std::mem::take(&mut outline.groups));
        let mut homes = vec![(0, 0); numbers.len()];
        for (number, group) in groups.iter().enumerate() {
            let cells = group.cells.iter().enumerate();
            cells.for_each(|(place, cell)| {
                cell.iter().for_each(|&member| homes[member] = (number, place));
            });
        }
        let mut evaluator = Evaluator::new(std::mem::take(&mut outline.program));
        evaluator.begin_journal();
        outline.settled.iter().for_each(|&(var, value)| evaluator.set(var, value));
        let mut plan = Self {
            prices: Prices::new(evaluator.program()),
            evaluator,
            members: groups
                .iter()
                .map(|group| group.cells.iter().flatten().copied().collect())
                .collect(),
            suspects: vec![Vec::new(); groups.len() + outline.sequences.len()],
            routes: outline.sequences.drain(..).map(Routes::new).collect(),
            numbers,
            groups,
            homes,
            owners,
            rerouted: None,
            allowance: 0.0,
            work: 0,
        };
        let stops = plan.routes.iter().map(Routes::first_stops).collect();
        plan.load(&plan.snapshot(|number| number.start, stops));
        plan
    }

    /// How many things there are to move, without delays.
    pub(crate) fn size(&self) -> usize {
        let stops: usize = self.routes.iter().map(|routes| routes.sequences().stops.len()).sum();
        stops + self.numbers.iter().filter(|number| number.delayed.is_none()).count()
    }

    pub(crate) fn members(&self, group: usize) -> &[usize] {
        &self.members[group]
    }

    /// The groups of choices whose arrays are as long as that of this one. They are taken to be about the same items.
    pub(crate) fn layers(&self, group: usize) -> Vec<usize> {
        let is_choices = |group: usize| {
            self.numbers[self.members[group][0]].delayed.is_none()
                && !self.groups[group].name.is_empty()
        };
        let is_alike = |&other: &usize| {
            self.groups[other].cells.len() == self.groups[group].cells.len() && is_choices(other)
        };
        if is_choices(group) {
            (0..self.groups.len()).filter(is_alike).collect()
        } else {
            vec![group]
        }
    }

    /// The place of a number in its group.
    pub(crate) fn cell_of(&self, number: usize) -> usize {
        self.homes[number].1
    }

    #[inline]
    pub(crate) fn spend(&mut self, work: usize) {
        self.work += work as u64;
    }

    /// All the work that it has done.
    #[inline]
    pub(crate) fn work(&mut self) -> u64 {
        // Each move is undone or is followed by a different one, so the evaluator finds little in the cache.
        self.work += 2 * self.evaluator.take_work();
        self.work
    }

    /// The value of a number in the trial.
    #[inline]
    pub(crate) fn value(&self, number: usize) -> i64 {
        self.evaluator.value(self.numbers[number].var)
    }

    #[inline]
    pub(crate) fn allows(&self, number: usize, value: i64) -> bool {
        self.numbers[number].domain.contains(value)
    }

    /// Gives a number of the trial a value, if it may take that.
    #[inline]
    pub(crate) fn set(&mut self, number: usize, value: i64) -> bool {
        let is_allowed = self.allows(number, value);
        if is_allowed {
            self.evaluator.set(self.numbers[number].var, value);
        }
        is_allowed
    }

    /// Gives two numbers each other's values, if both may take those.
    #[inline]
    pub(crate) fn swap(&mut self, a: usize, b: usize) -> bool {
        let (first, second) = (self.value(a), self.value(b));
        first != second && self.allows(a, second) && self.set(b, first) && self.set(a, second)
    }

    /// Any value of a number but the one that it has.
    #[inline]
    pub(crate) fn other_value(&self, number: usize, rng: &mut Rng) -> i64 {
        let (domain, value) = (&self.numbers[number].domain, self.value(number));
        let mut step = rng.i64(0..(domain.size() - 1).max(1));
        for &(least, most) in domain.ranges() {
            let skips = (least..=most).contains(&value);
            let count = most - least + i64::from(!skips);
            if step < count {
                return least + step + i64::from(skips && least + step >= value);
            }
            step -= count;
        }
        value
    }

    /// A value of a number that is likely to be near the one that it has.
    #[inline]
    pub(crate) fn near_value(&self, number: usize, rng: &mut Rng) -> i64 {
        let domain = &self.numbers[number].domain;
        let distance = scale_free((domain.max() - domain.min()).max(1) as usize, rng) as i64;
        nearest(domain, self.value(number) + if rng.bool() { distance } else { -distance })
    }

    #[inline]
    fn suspect(&self, list: usize, rng: &mut Rng) -> Option<usize> {
        let suspects = &self.suspects[list];
        (!suspects.is_empty() && rng.bool()).then(|| suspects[rng.usize(..suspects.len())])
    }

    /// A number of a group, which is often one that is to blame for a violation.
    #[inline]
    pub(crate) fn pick_number(&self, group: usize, rng: &mut Rng) -> usize {
        self.suspect(group, rng).unwrap_or_else(|| self.any_number(group, rng))
    }

    #[inline]
    pub(crate) fn any_number(&self, group: usize, rng: &mut Rng) -> usize {
        self.members[group][rng.usize(..self.members[group].len())]
    }

    /// A stop of some routes, which is often one that is to blame for a violation.
    #[inline]
    pub(crate) fn pick_stop(&self, routes: usize, rng: &mut Rng) -> u32 {
        let stops = &self.routes[routes].sequences().stops;
        self.suspect(self.groups.len() + routes, rng)
            .map_or_else(|| stops[rng.usize(..stops.len())], |stop| stop as u32)
    }

    /// A change to a given variable that may mend some violation.
    fn remedy(&mut self, rng: &mut Rng) -> Option<(Owner, Wish)> {
        let &node = rng.choice(self.prices.violated())?;
        let wish = self.evaluator.remedy(node as usize, rng)?;
        Some((*self.owners.get(&wish.var)?, wish))
    }

    /// A number whose change may mend some violation, and what should be added to it, or 0 if anything may.
    pub(crate) fn wish(&mut self, rng: &mut Rng) -> Option<(usize, i64)> {
        match self.remedy(rng)? {
            (Owner::Number(number), wish) => Some((number, wish.change)),
            _ => None,
        }
    }

    /// Finds out afresh what is to blame for the violations.
    pub(crate) fn find_suspects(&mut self, rng: &mut Rng) {
        const WALKS: usize = 8;
        self.suspects.iter_mut().for_each(Vec::clear);
        for _ in 0..WALKS {
            let (list, suspect) = match self.remedy(rng) {
                Some((Owner::Number(number), _)) => (self.homes[number].0, number),
                Some((Owner::Node(routes, node), _)) => (self.groups.len() + routes, node as usize),
                Some((Owner::Slot(routes, route, position), _))
                    if position < self.routes[routes].end(route) =>
                {
                    (
                        self.groups.len() + routes,
                        self.routes[routes].lists()[route][position] as usize,
                    )
                }
                _ => continue,
            };
            self.suspects[list].push(suspect);
        }
    }

    /// Gives the evaluator the trial of some routes.
    pub(crate) fn reroute(&mut self, routes: usize) {
        self.rerouted = Some(routes);
        self.work += self.routes[routes].show(&mut self.evaluator) as u64;
    }

    /// Makes the trial, which has been evaluated, the current state. Its priced violations have risen this much.
    pub(crate) fn accept(&mut self, rise: f64) {
        if let Some(routes) = self.rerouted.take() {
            self.work += self.routes[routes].accept() as u64;
        }
        self.prices.follow(&self.evaluator, Some(rise));
        self.evaluator.begin_journal();
    }

    /// Evaluates the trial, and makes it the current state.
    pub(crate) fn settle(&mut self) {
        self.evaluator.evaluate();
        if let Some(routes) = self.rerouted.take() {
            self.work += self.routes[routes].accept() as u64;
        }
        self.prices.follow(&self.evaluator, None);
        self.evaluator.begin_journal();
    }

    /// The cost and the priced violations of the current state.
    pub(crate) fn energy(&self) -> f64 {
        self.evaluator.cost() as f64 + self.prices.total()
    }

    /// Makes the trial the same as the current state again.
    #[inline]
    pub(crate) fn reject(&mut self) {
        self.rerouted = None;
        if self.evaluator.has_changed() {
            self.evaluator.undo(Mark::default());
        }
    }

    /// Saves the current state, and not the trial.
    pub(crate) fn save(&mut self, snapshot: &mut Snapshot) {
        self.evaluator.copy_settled_values(&mut snapshot.values);
        snapshot.stops.resize(self.routes.len(), Vec::new());
        self.routes.iter().zip(&mut snapshot.stops).for_each(|(routes, stops)| routes.save(stops));
        self.spend(self.size() / 16);
    }

    pub(crate) fn load(&mut self, snapshot: &Snapshot) {
        self.numbers
            .iter()
            .for_each(|number| self.evaluator.set(number.var, snapshot.values[number.var.index()]));
        for (routes, stops) in self.routes.iter_mut().zip(&snapshot.stops) {
            routes.load(stops, &mut self.evaluator);
        }
        self.settle();
        self.suspects.iter_mut().for_each(Vec::clear);
        self.spend(self.size());
    }

    /// The decisions of a solution that has been [extended](Outline::extend). With `is_pinned`, each delay keeps its
    /// variable where that has it.
    pub(crate) fn decisions_in(&self, solution: &Assignment, is_pinned: bool) -> Snapshot {
        let value = |number: &Number| match number.delayed {
            Some(_) if !is_pinned => number.start,
            delayed => nearest(&number.domain, solution.value(delayed.unwrap_or(number.var))),
        };
        let stops = self.routes.iter().map(|routes| routes.stops_in(solution)).collect();
        self.snapshot(value, stops)
    }

    fn snapshot(&self, value_of: impl Fn(&Number) -> i64, stops: Vec<Vec<Vec<u32>>>) -> Snapshot {
        let mut values = vec![0; self.evaluator.values().len()];
        self.numbers.iter().for_each(|number| values[number.var.index()] = value_of(number));
        Snapshot { values, stops }
    }
}
