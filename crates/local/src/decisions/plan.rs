//! The decisions of any model: the current ones, and a trial that differs from them by one move.

use fastrand::Rng;
use lacuna_model::{Map, Var};
use lacuna_structure::sequences::Writing;
use lacuna_structure::{Group, Number, Outline};

use super::{Activities, Routes};
use crate::moves::scale_free;
use crate::network::{Evaluator, Mark, Prices, Wish};

/// What decides a given variable.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Owner {
    Number(usize),
    /// The number of the routes, and the node that the variable belongs to.
    Node(usize, u32),
    /// The number of the routes, the route and the position.
    Slot(usize, usize, usize),
}

/// What a trial adds to the cost and to the priced violations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub(crate) cost: f64,
    pub(crate) violations: f64,
}

impl Change {
    #[inline]
    pub(crate) fn total(self) -> f64 {
        self.cost + self.violations
    }
}

pub(crate) struct Plan<'a> {
    /// The program and the decisions have been taken out of it.
    pub(super) outline: Outline<'a>,
    pub(crate) evaluator: Evaluator,
    pub(crate) prices: Prices,
    pub(crate) numbers: Vec<Number>,
    pub(crate) groups: Vec<Group>,
    pub(crate) routes: Vec<Routes>,
    pub(crate) activities: Option<Activities<'a>>,
    /// The cost of the current state, and what [`Self::plateau_cost`] adds to it.
    cost: i64,
    plateau_cost: f64,
    /// By group: its numbers.
    members: Vec<Vec<usize>>,
    /// By number: its group, and its place in that.
    homes: Vec<(usize, usize)>,
    owners: Map<Var, Owner>,
    /// By group, and then by routes: the numbers or stops that are to blame for violations.
    suspects: Vec<Vec<usize>>,
    /// The routes that the trial changes.
    rerouted: Vec<usize>,
    /// By how much the trial may raise the cost and the priced violations.
    pub(crate) allowance: f64,
    /// The mean of such allowances.
    pub(crate) temperature: f64,
    work: u64,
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

impl<'a> Plan<'a> {
    /// A plan with its first decisions.
    pub(crate) fn new(mut outline: Outline<'a>) -> Self {
        let owners = owners(&outline);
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
            activities: outline
                .schedule
                .map(|schedule| Activities::new(schedule, outline.waiting.clone(), &evaluator)),
            cost: 0,
            plateau_cost: 0.0,
            evaluator,
            members: groups
                .iter()
                .map(|group| group.cells.iter().flatten().copied().collect())
                .collect(),
            suspects: vec![Vec::new(); groups.len() + outline.sequences.len()],
            routes: outline.sequences.drain(..).map(Routes::new).collect(),
            outline,
            numbers,
            groups,
            homes,
            owners,
            rerouted: Vec::new(),
            allowance: 0.0,
            temperature: 0.0,
            work: 0,
        };
        plan.load(&plan.first_decisions());
        plan
    }

    /// How many things there are to move, without delays.
    pub(crate) fn size(&self) -> usize {
        let stops: usize = self.routes.iter().map(|routes| routes.sequences().stops.len()).sum();
        let activities = self.activities.as_ref().map_or(0, Activities::size);
        stops + activities + self.numbers.iter().filter(|number| number.delayed.is_none()).count()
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
        self.work += self.activities.as_mut().map_or(0, Activities::take_work);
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
        domain.nearest(self.value(number) + if rng.bool() { distance } else { -distance })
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

    /// A change to a decision that may mend a node.
    pub(crate) fn remedy_for(&mut self, node: usize, rng: &mut Rng) -> Option<(Owner, Wish)> {
        let wish = self.evaluator.remedy(node, rng)?;
        Some((*self.owners.get(&wish.var)?, wish))
    }

    /// The same for any violation of the current state.
    pub(crate) fn remedy(&mut self, rng: &mut Rng) -> Option<(Owner, Wish)> {
        let &node = rng.choice(self.prices.violated())?;
        self.remedy_for(node as usize, rng)
    }

    pub(super) fn forget_suspects(&mut self) {
        self.suspects.iter_mut().for_each(Vec::clear);
    }

    /// Finds out afresh what is to blame for the violations.
    pub(crate) fn find_suspects(&mut self, rng: &mut Rng) {
        const WALKS: usize = 8;
        self.forget_suspects();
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

    /// Whether the trial changes some routes, which it can do only once.
    pub(crate) fn is_rerouted(&self, routes: usize) -> bool {
        self.rerouted.contains(&routes)
    }

    /// Gives the evaluator the trial of some routes.
    pub(crate) fn reroute(&mut self, routes: usize) {
        self.rerouted.push(routes);
        self.work += self.routes[routes].show(&mut self.evaluator) as u64;
    }

    /// Whether there is a trial.
    #[inline]
    pub(crate) fn has_changed(&self) -> bool {
        self.evaluator.has_changed()
            || self.activities.as_ref().is_some_and(Activities::has_changed)
    }

    /// Most moves leave a makespan as it is, so the mean of the ends counts beside it.
    #[inline]
    fn plateau_cost(&self) -> f64 {
        if self.activities.is_some() { self.evaluator.mean_peak() } else { 0.0 }
    }

    /// What the trial changes, unless that is found early to be more than its allowance. A hasty evaluation gives up at the first
    /// violations that are too dear, though the cost might make up for them.
    #[inline]
    pub(crate) fn evaluate(&mut self, is_hasty: bool) -> Option<Change> {
        let cost = self.cost as f64;
        let limit = if self.plateau_cost == 0.0 { cost + self.allowance } else { f64::INFINITY };
        let least_cost = if is_hasty { cost } else { f64::NEG_INFINITY };
        let so_far = self.rise();
        let violations =
            so_far + self.evaluator.evaluate_within(limit - so_far, least_cost, &self.prices)?;
        let cost = self.evaluator.cost() as f64 - cost + self.plateau_cost() - self.plateau_cost;
        Some(Change { cost, violations })
    }

    /// What the trial has added to the priced violations, as far as it has been evaluated.
    pub(crate) fn rise(&self) -> f64 {
        let rises = self.evaluator.rises_since(Mark::default()).iter();
        rises.map(|rise| self.prices.of(rise.node) * rise.amount as f64).sum()
    }

    /// Makes the trial, which has been evaluated, the current state.
    pub(crate) fn accept(&mut self, change: Change) {
        self.take_trial(Some(change.violations));
    }

    /// Evaluates the trial, and makes it the current state.
    pub(crate) fn settle(&mut self) {
        self.evaluator.evaluate();
        self.take_trial(None);
    }

    fn take_trial(&mut self, rise: Option<f64>) {
        while let Some(routes) = self.rerouted.pop() {
            self.work += self.routes[routes].accept() as u64;
        }
        if let Some(activities) =
            self.activities.as_mut().filter(|activities| activities.has_changed())
        {
            activities.accept();
        }
        self.prices.follow(&self.evaluator, rise);
        self.evaluator.begin_journal();
        (self.cost, self.plateau_cost) = (self.evaluator.cost(), self.plateau_cost());
    }

    /// The cost and the priced violations of the current state.
    pub(crate) fn energy(&self) -> f64 {
        self.cost as f64 + self.plateau_cost + self.prices.total()
    }

    /// Makes the trial the same as the current state again.
    #[inline]
    pub(crate) fn reject(&mut self) {
        self.rerouted.clear();
        if let Some(activities) = &mut self.activities {
            activities.reject();
        }
        if self.evaluator.has_changed() {
            self.evaluator.undo(Mark::default());
        }
    }
}
