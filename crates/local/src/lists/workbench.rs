//! The decisions of a local search, and what follows from them.
//!
//! It holds a *current* state and a *trial*, which differs from it by one move.

use std::ops::Range;

use lacuna_model::{Assignment, Map, Model, Var};
use lacuna_structure::plant::{Plant, Sequence};
use lacuna_structure::{Choice, Parts, Permutation};

use super::decode::{Decoder, EARLIEST, Entry, decoder};
use crate::evaluator::Evaluator;
use crate::orders::{misplaced_constants, order_in, show_order, show_sequence};

/// All that is decided.
#[derive(Clone, Debug, Default)]
pub(super) struct Decisions {
    /// The activities, each after its predecessors. Once decoded, it has their modes and starts.
    pub(super) list: Vec<Entry>,
    /// By choice: an option, or [`EARLIEST`].
    pub(super) options: Vec<u32>,
    /// By permutation.
    pub(super) orders: Vec<Vec<u32>>,
}

/// How good some decisions are.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Score {
    pub(super) violation: i64,
    pub(super) cost: i64,
    /// See [`Evaluator::mean_peak`].
    pub(super) mean_peak: f64,
}

impl Score {
    pub(super) const WORST: Self = Self { violation: i64::MAX, cost: i64::MAX, mean_peak: 0.0 };
}

pub(super) struct Workbench {
    plant: Plant,
    choices: Vec<Choice>,
    permutations: Vec<Permutation>,
    evaluator: Evaluator,
    decoder: Box<dyn Decoder>,
    current: Decisions,
    trial: Decisions,
    /// Where the trial differs: places of the list, choices, and places of one permutation.
    changed_places: Range<usize>,
    changed_choices: Vec<usize>,
    changed_order: Option<(usize, Range<usize>)>,
    /// How many entries of the decoder's schedule are those of the current list.
    shared: usize,
    /// By activity: its place in the current list.
    places: Vec<usize>,
    /// By choice: its activities.
    members: Vec<Vec<usize>>,
    /// By choice: the places in it of the variables that the network reads, and the option that the network has.
    read: Vec<Vec<usize>>,
    shown: Vec<u32>,
    /// By activity: whether the network reads its start or its mode, and the range of its start.
    is_read: Vec<bool>,
    ranges: Vec<(i64, i64)>,
    /// By activity: whether its start has no value while it is absent.
    is_optional: Vec<bool>,
    /// The first place of the list from which the network may have other values than that schedule.
    unshown: usize,
    /// The activities on one machine.
    scratch: Vec<usize>,
    work: u64,
}

/// Gives the variables at these places of a choice their values in an option.
#[inline]
fn show_option(evaluator: &mut Evaluator, choice: &Choice, places: &[usize], option: u32) {
    for &place in places {
        evaluator.set(choice.variables[place], choice.options[option as usize][place]);
    }
}

impl Workbench {
    pub(super) fn new(model: &Model, parts: Parts) -> Self {
        let Parts { plant, choices, permutations, network, .. } = parts;
        let evaluator = Evaluator::new(model, network);
        let read_in = |choice: &Choice| {
            (0..choice.variables.len())
                .filter(|&own| evaluator.reads(choice.variables[own]))
                .collect()
        };
        let read: Vec<Vec<_>> = choices.iter().map(read_in).collect();
        let mut members = vec![Vec::new(); choices.len()];
        plant
            .activities
            .iter()
            .enumerate()
            .for_each(|(number, own)| members[own.choice].push(number));
        let activities = plant.activities.iter();
        let optional: Map<_, _> = model.optional.iter().copied().collect();
        Self {
            is_read: activities
                .clone()
                .map(|own| evaluator.reads(own.start) || !read[own.choice].is_empty())
                .collect(),
            is_optional: activities.clone().map(|own| optional.contains_key(&own.start)).collect(),
            ranges: activities.map(|own| model.bounds(own.start.into())).collect(),
            decoder: decoder(&plant, false),
            places: vec![0; plant.activities.len()],
            shown: vec![EARLIEST; choices.len()],
            plant,
            choices,
            permutations,
            evaluator,
            current: Decisions::default(),
            trial: Decisions::default(),
            changed_places: 0..0,
            changed_choices: Vec::new(),
            changed_order: None,
            shared: 0,
            members,
            read,
            unshown: 0,
            scratch: Vec::new(),
            work: 0,
        }
    }

    pub(super) fn plant(&self) -> &Plant {
        &self.plant
    }

    pub(super) fn choices(&self) -> &[Choice] {
        &self.choices
    }

    pub(super) fn permutations(&self) -> &[Permutation] {
        &self.permutations
    }

    /// The activities whose modes a choice gives.
    pub(super) fn members(&self, choice: usize) -> &[usize] {
        &self.members[choice]
    }

    /// Whether the network can tell a choice's options apart.
    pub(super) fn is_visible(&self, choice: usize) -> bool {
        let options = &self.choices[choice].options;
        self.read[choice]
            .iter()
            .any(|&own| options.iter().any(|option| option[own] != options[0][own]))
    }

    pub(super) fn current(&self) -> &Decisions {
        &self.current
    }

    /// The place of an activity in the current list.
    #[inline]
    pub(super) fn place(&self, activity: usize) -> usize {
        self.places[activity]
    }

    /// The network. Its values are those of the last trial.
    pub(super) fn evaluator(&mut self) -> &mut Evaluator {
        &mut self.evaluator
    }

    /// All the work that it has done.
    pub(super) fn work(&self) -> u64 {
        self.work
    }

    pub(super) fn spend(&mut self, work: usize) {
        self.work += work as u64;
    }

    /// Some places of the trial's list, to be put in another order.
    pub(super) fn rearrange(&mut self, places: Range<usize>) -> &mut [Entry] {
        self.touch(places.clone());
        &mut self.trial.list[places]
    }

    fn touch(&mut self, places: Range<usize>) {
        let old = &self.changed_places;
        self.changed_places = if old.is_empty() {
            places
        } else {
            old.start.min(places.start)..old.end.max(places.end)
        };
    }

    /// Gives the trial another option of a choice.
    pub(super) fn choose(&mut self, choice: usize, option: u32) {
        self.trial.options[choice] = option;
        self.changed_choices.push(choice);
        for member in 0..self.members[choice].len() {
            let place = self.places[self.members[choice][member]];
            self.touch(place..place + 1);
        }
    }

    /// Lets `change` alter one of the trial's permutations, and say in which places.
    pub(super) fn permute(
        &mut self,
        permutation: usize,
        change: impl FnOnce(&mut [u32]) -> Range<usize>,
    ) {
        self.changed_order = Some((permutation, change(&mut self.trial.orders[permutation])));
    }

    /// Says whether activities go into gaps. Some decisions must be loaded next.
    pub(super) fn fill_gaps(&mut self, fills_gaps: bool) {
        self.decoder = decoder(&self.plant, fills_gaps);
    }

    /// Makes these decisions the current ones.
    pub(super) fn load(&mut self, decisions: Decisions) -> Score {
        self.current.clone_from(&decisions);
        self.trial = decisions;
        self.changed_places = 0..self.trial.list.len();
        self.changed_choices = (0..self.choices.len()).collect();
        self.shared = 0;
        for permutation in 0..self.permutations.len() {
            self.show_order(permutation, 0..self.permutations[permutation].size());
        }
        let score = self.evaluate();
        self.accept();
        score
    }

    /// Scores the trial.
    pub(super) fn evaluate(&mut self) -> Score {
        let first = if self.changed_places.is_empty() {
            self.trial.list.len()
        } else {
            self.changed_places.start
        };
        let kept = self.shared.min(first)..first;
        if kept.start < self.trial.list.len() {
            self.shared = self.decoder.decode(
                &self.current.list,
                &self.trial.list,
                &self.trial.options,
                kept,
            );
            self.show_schedule();
        }
        self.show_changes();
        self.evaluator.evaluate();
        self.work += 4 + self.evaluator.take_work() + self.decoder.take_work();
        let misplaced: i64 = self
            .permutations
            .iter()
            .zip(&self.trial.orders)
            .map(|(own, order)| misplaced_constants(own, order))
            .sum();
        Score {
            violation: self.evaluator.violation() + self.decoder.excess() + misplaced,
            cost: self.evaluator.cost(),
            mean_peak: self.evaluator.mean_peak(),
        }
    }

    /// Makes the trial that was last scored the current state.
    pub(super) fn accept(&mut self) {
        let schedule = self.decoder.schedule();
        for (place, &entry) in schedule.iter().enumerate().skip(self.shared) {
            self.current.list[place] = entry;
            self.trial.list[place] = entry;
            self.places[entry.activity as usize] = place;
        }
        self.shared = schedule.len();
        self.unshown = schedule.len();
        for choice in self.changed_choices.drain(..) {
            self.current.options[choice] = self.trial.options[choice];
        }
        if let Some((permutation, places)) = self.changed_order.take() {
            self.current.orders[permutation][places.clone()]
                .copy_from_slice(&self.trial.orders[permutation][places]);
        }
        self.changed_places = 0..0;
    }

    /// Makes the trial the same as the current state again.
    pub(super) fn reject(&mut self) {
        let places = std::mem::take(&mut self.changed_places);
        self.trial.list[places.clone()].copy_from_slice(&self.current.list[places]);
        for &choice in &self.changed_choices {
            self.trial.options[choice] = self.current.options[choice];
        }
        if let Some((permutation, places)) = self.changed_order.clone() {
            self.trial.orders[permutation][places.clone()]
                .copy_from_slice(&self.current.orders[permutation][places]);
        }
        self.show_changes();
        self.changed_choices.clear();
        self.changed_order = None;
    }

    /// Has a choice keep the mode that its activity has taken in the current state.
    pub(super) fn freeze(&mut self, choice: usize) {
        let mode = self.current.list[self.places[self.members[choice][0]]].mode;
        self.current.options[choice] = mode;
        self.trial.options[choice] = mode;
    }

    /// Tells the network of the trial's changes that are not in the schedule.
    fn show_changes(&mut self) {
        for change in 0..self.changed_choices.len() {
            let choice = self.changed_choices[change];
            if self.members[choice].is_empty() {
                show_option(
                    &mut self.evaluator,
                    &self.choices[choice],
                    &self.read[choice],
                    self.trial.options[choice],
                );
            }
        }
        if let Some((permutation, places)) = self.changed_order.clone() {
            self.show_order(permutation, places);
        }
    }

    fn show_schedule(&mut self) {
        let changed = &self.decoder.schedule()[self.unshown.min(self.shared)..];
        for entry in changed.iter().filter(|entry| self.is_read[entry.activity as usize]) {
            let (own, (least, most)) = (
                &self.plant.activities[entry.activity as usize],
                self.ranges[entry.activity as usize],
            );
            self.evaluator.set(own.start, entry.start.clamp(least, most));
            if std::mem::replace(&mut self.shown[own.choice], entry.mode) != entry.mode {
                show_option(
                    &mut self.evaluator,
                    &self.choices[own.choice],
                    &self.read[own.choice],
                    entry.mode,
                );
            }
        }
        self.work += changed.len() as u64 / 8;
        self.unshown = self.shared;
        for sequence in &self.plant.sequences {
            self.decoder.sequence(sequence.machine, &mut self.scratch);
            show_sequence(&mut self.evaluator, sequence, self.scratch.drain(..));
            self.work += sequence.terms.len() as u64 / 2;
        }
    }

    fn show_order(&mut self, permutation: usize, places: Range<usize>) {
        self.work += places.len() as u64 / 4;
        let order = &self.trial.orders[permutation];
        show_order(&mut self.evaluator, &self.permutations[permutation], order, places);
    }

    /// The values of the current state, which must be the last that was scored.
    pub(super) fn values(&self, model: &Model) -> Vec<(Var, i64)> {
        let mut values = Vec::new();
        let mut options = self.current.options.clone();
        for entry in &self.current.list {
            let activity = &self.plant.activities[entry.activity as usize];
            options[activity.choice] = entry.mode;
            if !self.is_optional[entry.activity as usize]
                || !activity.modes[entry.mode as usize].uses.is_empty()
            {
                values.push((activity.start, entry.start));
            }
        }
        for (choice, option) in self.choices.iter().zip(options) {
            values.extend(
                choice
                    .variables
                    .iter()
                    .copied()
                    .zip(choice.options[option as usize].iter().copied()),
            );
        }
        let ordered = self.permutations.iter().flat_map(Permutation::terms).map(|term| term.var);
        let sequenced = self.plant.sequences.iter().flat_map(Sequence::variables);
        let computed = ordered.chain(sequenced).chain(self.evaluator.results(model));
        values.extend(
            computed.filter(|&var| var != Var::ZERO).map(|var| (var, self.evaluator.value(var))),
        );
        values
    }

    /// The decisions that come nearest to a solution.
    pub(super) fn decisions_of(&self, solution: &Assignment) -> Decisions {
        let option = |choice: &Choice| {
            let fits = |option: &Vec<i64>| {
                choice
                    .variables
                    .iter()
                    .zip(option)
                    .all(|(&var, &value)| solution.value(var) == value)
            };
            choice.options.iter().position(fits).unwrap_or(0) as u32
        };
        Decisions {
            list: super::construct::list_by_keys(&self.plant, |own| {
                solution.value(self.plant.activities[own].start)
            }),
            options: self.choices.iter().map(option).collect(),
            orders: self.permutations.iter().map(|own| order_in(solution, own)).collect(),
        }
    }
}
