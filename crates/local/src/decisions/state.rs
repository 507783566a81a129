//! A *current* set of decisions and a *trial*, which differs from it by one move. The decoder gives the
//! trial its starts, and the network all other values.

use std::ops::Range;

use lacuna_model::{Map, Model, Var};
use lacuna_structure::network::Program;
use lacuna_structure::schedule::{Schedule, Sequence};
use lacuna_structure::{Choice, Parts, Permutation};

use super::Decisions;
use super::orders::{misplaced_constants, show_order, show_sequence};
use crate::decoder::{Decoder, EARLIEST, Entry, Policy};
use crate::network::Evaluator;

/// How good some decisions are.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Score {
    pub(crate) violation: i64,
    pub(crate) cost: i64,
    /// See [`Evaluator::mean_peak`].
    pub(crate) mean_peak: f64,
}

impl Score {
    pub(crate) const WORST: Self = Self { violation: i64::MAX, cost: i64::MAX, mean_peak: 0.0 };
}

pub(crate) struct State<'a> {
    model: &'a Model,
    parts: &'a Parts,
    evaluator: Evaluator,
    decoder: Decoder,
    current: Decisions,
    trial: Decisions,
    /// Where the trial differs: places of the list, choices, and places of one permutation.
    changed_places: Range<usize>,
    changed_choices: Vec<usize>,
    changed_order: Option<(usize, Range<usize>)>,
    /// A choice that takes the earliest mode for this trial only.
    thawed: Option<usize>,
    /// How many of the decoder's entries are those of the current list.
    shared: usize,
    /// By activity: its place in the current list.
    places: Vec<usize>,
    /// By choice: its activities.
    members: Vec<Vec<usize>>,
    /// By choice: the places in it of the variables that the network reads, and the option that the network has.
    read: Vec<Vec<usize>>,
    shown: Vec<u32>,
    /// By activity: the range of its start, if the network reads that or its mode.
    read_starts: Vec<Option<(i64, i64)>>,
    /// The first place of the list from which the network may have other values than the decoder.
    unshown: usize,
    work: u64,
}

/// Gives the variables at these places of a choice their values in an option.
#[inline]
fn show_option(evaluator: &mut Evaluator, choice: &Choice, places: &[usize], option: u32) {
    for &place in places {
        evaluator.set(choice.variables[place], choice.options[option as usize][place]);
    }
}

impl<'a> State<'a> {
    /// A state in which some decisions must be [loaded](Self::load) first.
    pub(crate) fn new(model: &'a Model, parts: &'a Parts, policy: Policy) -> Self {
        let Parts { schedule, choices, network, .. } = parts;
        let evaluator = Evaluator::new(Program::of(network.clone()));
        let read_in = |choice: &Choice| {
            (0..choice.variables.len())
                .filter(|&place| evaluator.reads(choice.variables[place]))
                .collect()
        };
        let read: Vec<Vec<_>> = choices.iter().map(read_in).collect();
        let (mut members, mut read_starts) = (vec![Vec::new(); choices.len()], Vec::new());
        for (number, activity) in schedule.activities.iter().enumerate() {
            members[activity.choice].push(number);
            let is_read = evaluator.reads(activity.start) || !read[activity.choice].is_empty();
            read_starts.push(is_read.then(|| model.bounds(activity.start.into())));
        }
        Self {
            model,
            parts,
            evaluator,
            decoder: Decoder::new(schedule, policy),
            current: Decisions::default(),
            trial: Decisions::default(),
            changed_places: 0..0,
            changed_choices: Vec::new(),
            changed_order: None,
            thawed: None,
            shared: 0,
            places: vec![0; schedule.activities.len()],
            members,
            read,
            shown: vec![EARLIEST; choices.len()],
            read_starts,
            unshown: 0,
            work: 0,
        }
    }

    pub(crate) fn parts(&self) -> &'a Parts {
        self.parts
    }

    pub(crate) fn schedule(&self) -> &'a Schedule {
        &self.parts.schedule
    }

    /// The activities whose modes a choice gives.
    pub(crate) fn members(&self, choice: usize) -> &[usize] {
        &self.members[choice]
    }

    /// Whether the network can tell a choice's options apart.
    pub(crate) fn is_visible(&self, choice: usize) -> bool {
        let options = &self.parts.choices[choice].options;
        self.read[choice]
            .iter()
            .any(|&place| options.iter().any(|option| option[place] != options[0][place]))
    }

    /// Whether a choice should always take the mode that ends first. Among machines that are all alike,
    /// the first that is free is nearly always the best.
    pub(crate) fn is_automatic(&self, choice: usize) -> bool {
        let &[activity] = self.members(choice) else { return false };
        let modes = &self.schedule().activities[activity].modes;
        modes.len() > 1
            && modes.iter().all(|mode| mode.length() == modes[0].length())
            && !self.is_visible(choice)
    }

    pub(crate) fn current(&self) -> &Decisions {
        &self.current
    }

    /// The place of an activity in the current list.
    #[inline]
    pub(crate) fn place(&self, activity: usize) -> usize {
        self.places[activity]
    }

    /// The network. Its values are those of the last trial.
    pub(crate) fn evaluator(&mut self) -> &mut Evaluator {
        &mut self.evaluator
    }

    /// The decoder. Its entries are those of the last trial.
    pub(crate) fn decoder(&self) -> &Decoder {
        &self.decoder
    }

    /// All the work that it has done.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn spend(&mut self, work: usize) {
        self.work += work as u64;
    }

    /// Some places of the trial's list, to be put in another order.
    pub(crate) fn rearrange(&mut self, places: Range<usize>) -> &mut [Entry] {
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
    pub(crate) fn choose(&mut self, choice: usize, option: u32) {
        self.trial.options[choice] = option;
        self.changed_choices.push(choice);
        for member in 0..self.members[choice].len() {
            let place = self.places[self.members[choice][member]];
            self.touch(place..place + 1);
        }
    }

    /// Gives an activity's choice the mode that ends first in this trial, which it then keeps.
    pub(crate) fn choose_earliest_once(&mut self, choice: usize) {
        self.choose(choice, EARLIEST);
        self.thawed = Some(choice);
    }

    /// Lets `change` alter one of the trial's permutations, and say in which places.
    pub(crate) fn permute(
        &mut self,
        permutation: usize,
        change: impl FnOnce(&mut [u32]) -> Range<usize>,
    ) {
        self.changed_order = Some((permutation, change(&mut self.trial.orders[permutation])));
    }

    /// Takes another decoder. Some decisions must be loaded next.
    pub(crate) fn set_policy(&mut self, policy: Policy) {
        self.decoder = Decoder::new(self.schedule(), policy);
    }

    /// Makes these decisions the current ones.
    pub(crate) fn load(&mut self, decisions: Decisions) -> Score {
        self.current.clone_from(&decisions);
        self.trial = decisions;
        self.changed_places = 0..self.trial.list.len();
        self.changed_choices = (0..self.parts.choices.len()).collect();
        self.shared = 0;
        for (number, permutation) in self.parts.permutations.iter().enumerate() {
            self.show_order(number, 0..permutation.size());
        }
        let score = self.evaluate();
        self.accept();
        score
    }

    /// Scores the trial.
    pub(crate) fn evaluate(&mut self) -> Score {
        let Self { decoder, trial, parts, .. } = self;
        let first = if self.changed_places.is_empty() {
            trial.list.len()
        } else {
            self.changed_places.start
        };
        let kept = self.shared.min(first);
        if kept < trial.list.len() {
            decoder.undo_to(kept);
            self.current.list[kept..first].iter().for_each(|&entry| decoder.place(entry));
            self.work += (first - kept) as u64 / 2;
            self.shared = decoder.decode(&trial.list, |activity| {
                trial.options[parts.schedule.activities[activity].choice]
            });
            self.show_starts();
        }
        self.show_changes();
        self.evaluator.evaluate();
        self.work += 4 + self.evaluator.take_work() + self.decoder.take_work();
        let orders = self.parts.permutations.iter().zip(&self.trial.orders);
        let misplaced: i64 =
            orders.map(|(permutation, order)| misplaced_constants(permutation, order)).sum();
        Score {
            violation: self.evaluator.violation() + self.decoder.excess() + misplaced,
            cost: self.evaluator.cost(),
            mean_peak: self.evaluator.mean_peak(),
        }
    }

    /// Makes the trial that was last scored the current state.
    pub(crate) fn accept(&mut self) {
        let entries = self.decoder.entries();
        for (place, &entry) in entries.iter().enumerate().skip(self.shared) {
            self.current.list[place] = entry;
            self.trial.list[place] = entry;
            self.places[entry.activity as usize] = place;
        }
        (self.shared, self.unshown) = (entries.len(), entries.len());
        for choice in self.changed_choices.drain(..) {
            self.current.options[choice] = self.trial.options[choice];
        }
        if let Some((permutation, places)) = self.changed_order.take() {
            self.current.orders[permutation][places.clone()]
                .copy_from_slice(&self.trial.orders[permutation][places]);
        }
        if let Some(choice) = self.thawed.take() {
            self.freeze(choice);
        }
        self.changed_places = 0..0;
    }

    /// Makes the trial the same as the current state again.
    pub(crate) fn reject(&mut self) {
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
        (self.changed_order, self.thawed) = (None, None);
    }

    /// Has a choice keep the mode that its activity has taken in the current state.
    pub(crate) fn freeze(&mut self, choice: usize) {
        let mode = self.current.list[self.places[self.members[choice][0]]].mode;
        self.current.options[choice] = mode;
        self.trial.options[choice] = mode;
    }

    /// Tells the network of the trial's changes that are not in the list.
    fn show_changes(&mut self) {
        for &choice in
            self.changed_choices.iter().filter(|&&choice| self.members[choice].is_empty())
        {
            show_option(
                &mut self.evaluator,
                &self.parts.choices[choice],
                &self.read[choice],
                self.trial.options[choice],
            );
        }
        if let Some((permutation, places)) = self.changed_order.clone() {
            self.show_order(permutation, places);
        }
    }

    fn show_starts(&mut self) {
        let Parts { schedule, choices, .. } = self.parts;
        let changed = &self.decoder.entries()[self.unshown.min(self.shared)..];
        for entry in changed {
            let Some((least, most)) = self.read_starts[entry.activity as usize] else { continue };
            let activity = &schedule.activities[entry.activity as usize];
            self.evaluator.set(activity.start, entry.start.clamp(least, most));
            if std::mem::replace(&mut self.shown[activity.choice], entry.mode) != entry.mode {
                show_option(
                    &mut self.evaluator,
                    &choices[activity.choice],
                    &self.read[activity.choice],
                    entry.mode,
                );
            }
        }
        self.work += changed.len() as u64 / 8;
        self.unshown = self.shared;
        for sequence in &schedule.sequences {
            show_sequence(&mut self.evaluator, sequence, self.decoder.sequence(sequence.machine));
            self.work += sequence.terms.len() as u64 / 2;
        }
    }

    fn show_order(&mut self, permutation: usize, places: Range<usize>) {
        self.work += places.len() as u64 / 4;
        let order = &self.trial.orders[permutation];
        show_order(&mut self.evaluator, &self.parts.permutations[permutation], order, places);
    }

    /// The values of the current state, which must be the last that was scored.
    pub(crate) fn values(&mut self) -> Vec<(Var, i64)> {
        let Parts { schedule, choices, permutations, .. } = self.parts;
        let optional: Map<_, _> = self.model.optional.iter().copied().collect();
        let (mut values, mut options) = (Vec::new(), self.current.options.clone());
        for entry in &self.current.list {
            let activity = &schedule.activities[entry.activity as usize];
            options[activity.choice] = entry.mode;
            // An optional start has no value while it is absent.
            if !activity.modes[entry.mode as usize].uses.is_empty()
                || !optional.contains_key(&activity.start)
            {
                values.push((activity.start, entry.start));
            }
        }
        for (choice, option) in choices.iter().zip(options) {
            values.extend(choice.values(option as usize));
        }
        let ordered = permutations.iter().flat_map(Permutation::terms).map(|term| term.var);
        let sequenced = schedule.sequences.iter().flat_map(Sequence::variables);
        // The evaluator has not been told of the values that only spare nodes read.
        let mut all = self.evaluator.values().clone();
        values.iter().for_each(|&(var, value)| all.set(var, value));
        let all = self.evaluator.complete(all);
        let computed =
            ordered.chain(sequenced).chain(self.evaluator.results(self.model.domains.len()));
        values.extend(computed.filter(|&var| var != Var::ZERO).map(|var| (var, all.value(var))));
        self.work += values.len() as u64 / 4;
        values
    }
}
