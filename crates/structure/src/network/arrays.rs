//! Look-ups in arrays of variables that nothing else computes.
//!
//! Once the indices are known, such look-ups either *write* or *read*. `start[batch[j]] >= release[j]` and
//! `load[next[i]] = load[i] + demand[i]` write: each makes an offer to the entry that its index selects.
//! `time[i] >= time[before[i]] + d` reads an entry that is worked out later. Either way the definitions may form
//! a cycle, which the decisions open.

use std::collections::VecDeque;
use std::sync::Arc;

use lacuna_model::{Constraint, Element, IntSet, Linear, Literal, Map, Relation, Sum, Term, Var};

use super::formulas::side;
use super::order::Ordering;
use super::{Formula, Offer};

/// A variable that names the neighbour of a node in a sequence. No two of one sequence name the same entry,
/// unless that is a depot's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Selector {
    /// The number of the sequences, and how many selectors they have.
    pub(crate) sequences: usize,
    pub(crate) count: usize,
    /// The value by which it would name its own node.
    pub(crate) home: i64,
    /// The value by which it would name a node that is always on the same route.
    pub(crate) partner: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Access {
    Read,
    /// An entry is at least what is offered.
    Push,
    /// An entry is what is offered.
    Assign,
}

/// The look-ups in one array whose indices are selectors of the same sequences, or of none.
struct Group<'a> {
    lookups: Vec<(usize, &'a Element)>,
    selector: Option<Selector>,
    unknown_indices: usize,
}

pub(super) struct Arrays<'a> {
    selectors: &'a Map<Var, Selector>,
    groups: Vec<Group<'a>>,
    /// By index variable: its group, for each look-up.
    by_index: Map<Var, Vec<usize>>,
    /// The groups whose indices are known.
    ready: VecDeque<usize>,
}

/// The sum that a constraint makes `var` at least or equal to, if its factor is 1 or -1.
fn demanded(linear: &Linear, var: Var) -> Option<Sum> {
    let mut rest = Sum::of(linear);
    match (rest.remove(var), linear.relation) {
        (-1, Relation::Le | Relation::Eq) => Some(rest),
        (1, Relation::Eq) => Some(rest.times(-1)),
        _ => None,
    }
}

impl Ordering<'_> {
    /// The open sums that say what the result of a look-up must be at least, or exactly, with their places.
    fn demands(&self, element: &Element, relation: Relation) -> Vec<(usize, Literal, Sum)> {
        let Element { result, entries, .. } = element;
        if result.scale != 1
            || self.is_known[result.var.index()]
            || entries.iter().any(|entry| entry.var == result.var)
        {
            return Vec::new();
        }
        let demand = |(place, constraint): (usize, &Constraint)| {
            let Constraint::Linear(linear) = constraint else { return None };
            let is_bound = relation == Relation::Eq || side(constraint, result.var) == Some(1);
            if self.unknowns[place].is_none()
                || linear.relation != relation
                || !is_bound
                || self.index.result(place).is_some()
            {
                return None;
            }
            let mut sum = demanded(linear, result.var)?;
            sum.constant += result.offset;
            Some((place, linear.reification.enforcer(), sum))
        };
        self.index.on(result.var).filter_map(demand).collect()
    }

    /// The least value of any entry.
    fn floor(&self, entries: &[Term]) -> i64 {
        entries.iter().map(|&entry| self.index.model.bounds(entry).0).min().unwrap_or(0)
    }

    /// What a group of look-ups does to the entries that are unknown. It is `None` if there are none.
    fn access(&self, group: &Group) -> Option<Access> {
        let (entries, model) = (&group.lookups[0].1.entries, self.index.model);
        let unknown: Vec<_> =
            entries.iter().filter(|entry| !self.is_known[entry.var.index()]).collect();
        if unknown.is_empty() {
            return None;
        }
        let is_computed = |var: Var| {
            self.index.on(var).any(|(place, constraint)| {
                let is_same_array = matches!(constraint, Constraint::Element(other) if other.entries.len() == entries.len() && other.entries.iter().any(|entry| entry.var == var));
                self.index.result(place).is_some_and(|result| result.var == var) && !is_same_array
            })
        };
        /// The entries of an array are alike, so a few speak for all.
        const SAMPLE: usize = 5;
        let sample: Vec<_> = unknown.iter().step_by(unknown.len().div_ceil(SAMPLE)).collect();
        let computed = sample.iter().filter(|entry| is_computed(entry.var)).count();
        if 2 * computed > sample.len() || unknown.iter().any(|entry| entry.scale != 1) {
            return Some(Access::Read);
        }
        let (floor, mut pushes, mut assigns) = (self.floor(entries), 0, 0);
        for (_, element) in &group.lookups {
            let is_entry = || entries.iter().any(|entry| entry.var == element.result.var);
            if !self.demands(element, Relation::Le).is_empty() {
                pushes += 1;
            } else if self.is_known[element.result.var.index()]
                || is_entry()
                || (group.selector.is_some() && !self.demands(element, Relation::Eq).is_empty())
            {
                assigns += 1;
            } else if group.selector.is_none() && model.bounds(element.result).0 > floor {
                pushes += 1;
            }
        }
        // Where a node assigns nothing, its successor would get no value. The chain then runs the other way.
        let has_gaps = group.selector.is_some_and(|selector| group.lookups.len() < selector.count);
        Some(match group.lookups.len() {
            count if 2 * (pushes + assigns) < count => Access::Read,
            _ if pushes > 0 && pushes >= assigns => Access::Push,
            _ if has_gaps => Access::Read,
            _ => Access::Assign,
        })
    }

    /// Defines the results of look-ups, whose entries may be defined later.
    ///
    /// Two entries may be one variable, as when a pickup and its drop must have the same van. It would then
    /// follow from itself, so the second gets a variable of its own, which must equal it.
    fn read(&mut self, group: &Group, selectors: &Map<Var, Selector>) {
        let entries = &group.lookups[0].1.entries;
        let (mut cells, mut plans) = (entries.to_vec(), Vec::new());
        for &(place, element) in &group.lookups {
            let (result, home) = (element.result, home(element, selectors));
            let home =
                home.map(|home| home as usize - 1).filter(|&home| entries[home].var == result.var);
            if self.unknowns[place].is_none() || self.is_known[result.var.index()] {
                continue;
            }
            let is_repeat =
                plans.iter().any(|&(_, _, earlier): &(_, _, Term)| earlier.var == result.var);
            match home {
                _ if !is_repeat => plans.push((place, element.index, result)),
                Some(home) => {
                    let (least, most) = self.index.model.bounds(result.var.into());
                    let copy = self.formulas.network.new_var(least, most);
                    cells[home].var = copy;
                    plans.push((place, element.index, Term { var: copy, ..result }));
                }
                None => {}
            }
        }
        let cells: Arc<[Term]> =
            if cells[..] == entries[..] { entries.clone() } else { cells.into() };
        for &(place, index, result) in &plans {
            let (formula, original) = (
                Formula::Element(index, cells.clone()),
                self.index.result(place).unwrap_or(result),
            );
            self.use_up(place);
            if result == original {
                self.formulas.assign(result, formula);
                self.learn(result.var);
            } else {
                let (least, most) = self.index.model.bounds(original);
                self.formulas.network.nodes.push(super::Node { formula, result, least, most });
                self.formulas.check_equal(original, Formula::Maximum(vec![result]));
            }
        }
    }

    /// Makes a cell of each entry that some index can select. An entry that is known already, or that is
    /// assigned at another place too, gets a variable of its own, which it must agree with.
    fn make_cells(&mut self, group: &Group, access: Access) -> Arc<[Term]> {
        let (entries, model) = (&group.lookups[0].1.entries, self.index.model);
        let places = group.lookups.iter().flat_map(|(_, element)| {
            let ranges = model.domain(element.index.var).ranges().iter();
            ranges
                .map(|&(a, b)| [a, b].map(|end| element.index.apply(end)))
                .map(|[a, b]| (a.min(b), a.max(b)))
        });
        let (selectable, floor) = (IntSet::from_ranges(places), self.floor(entries));
        let has_one_writer = access == Access::Assign && group.selector.is_some();
        // The slots of an order select every entry, so none is left to take another value.
        let is_slot = |(_, element): &(usize, &Element)| {
            self.is_slot.get(element.index.var.index()) == Some(&true)
        };
        let is_permuted = access == Access::Assign
            && group.lookups.len() >= entries.len()
            && group.lookups.iter().all(is_slot);
        let mut cells = Vec::new();
        for (place, &entry) in (1..).zip(entries.iter()) {
            let least = model.domain(entry.var).min();
            // An entry that nothing pushes, as at the start of a route, must not be worked out from those that it pushes.
            let is_source = access == Access::Push && !self.is_known[entry.var.index()];
            if !selectable.contains(place) && !is_source {
                cells.push(Term::constant(0));
            } else if !self.is_known[entry.var.index()] {
                let node = self.formulas.network.nodes.len();
                let floors = if has_one_writer { Vec::new() } else { vec![Term::constant(least)] };
                self.formulas.assign(entry.var.into(), Formula::Gather(floors));
                if !has_one_writer {
                    self.gathers.insert(entry.var, node);
                }
                if !has_one_writer && !is_permuted {
                    self.formulas.network.pushed.push(node);
                }
                self.learn(entry.var);
                cells.push(entry);
            } else if access == Access::Push
                && self.gathers.contains_key(&entry.var)
                && entry.scale == 1
            {
                cells.push(entry);
            } else {
                let (least, most) = model.bounds(entry);
                let floors = if has_one_writer { Vec::new() } else { vec![Term::constant(floor)] };
                let cell = self.formulas.within(
                    Formula::Gather(floors),
                    if has_one_writer { least } else { floor },
                    most,
                );
                if entry.var != Var::ZERO {
                    let mut excess = Sum::default();
                    excess.add(1, cell);
                    excess.add(-1, entry);
                    let least = if has_one_writer { 0 } else { -super::FAR };
                    self.formulas.within(Formula::Sum(excess), least, 0);
                }
                cells.push(cell);
            }
        }
        cells.into()
    }

    /// Has look-ups make offers to the entries, and then read their results from there.
    fn write(&mut self, group: &Group, access: Access, selectors: &Map<Var, Selector>) {
        let (entries, model) = (&group.lookups[0].1.entries, self.index.model);
        let (is_exact, floor) = (access == Access::Assign, self.floor(entries));
        let relation = if is_exact { Relation::Eq } else { Relation::Le };
        let has_one_writer = is_exact && group.selector.is_some();
        let mut demands: Vec<_> =
            group.lookups.iter().map(|(_, element)| self.demands(element, relation)).collect();
        if is_exact && !has_one_writer {
            // Of several values for one entry, only the greatest would be met.
            demands.iter_mut().for_each(Vec::clear);
        }
        let cells = self.make_cells(group, access);
        for (&(place, element), mut demands) in group.lookups.iter().zip(demands) {
            let (Element { index, mut result, .. }, home) =
                (element.clone(), home(element, selectors));
            if let Some(entry) = home.map(|home| entries[home as usize - 1])
                && let Some(partner) =
                    selectors.get(&index.var).and_then(|selector| selector.partner)
                && let Some(other) = entries.get(index.apply(partner).wrapping_sub(1) as usize)
            {
                self.partners.insert(entry.var, other.var);
            }
            let offer = |ordering: &mut Self, guard: Literal, sum: Sum| {
                let (lookups, cells) = (Vec::new(), cells.clone());
                let offer = Offer { sum, lookups, guard, index, cells, home, is_exact };
                ordering.formulas.within(Formula::Offer(offer.into()), 0, 0);
            };
            if self.is_known[result.var.index()]
                || entries.iter().any(|entry| entry.var == result.var)
            {
                // A value that comes from the node's own entry is taken from its cell.
                if let Some(home) = home.map(|home| home as usize - 1).filter(|_| has_one_writer)
                    && entries[home].var == result.var
                    && result.scale == entries[home].scale
                    && result.var != Var::ZERO
                    && cells[home].var != Var::ZERO
                {
                    let offset = cells[home].offset + result.offset - entries[home].offset;
                    result = Term { offset, ..cells[home] };
                }
                let mut sum = Sum::default();
                sum.add(1, result);
                offer(self, Literal::TRUE, sum);
                if has_one_writer {
                    self.use_up(place);
                }
                continue;
            }
            let (least, most) = model.bounds(result);
            if !is_exact && least > floor {
                offer(self, Literal::TRUE, Sum { terms: Vec::new(), constant: least });
            }
            // Of several equations, one gives the value. The others may define other variables.
            demands.sort_by_key(|demand| self.unknowns[demand.0]);
            demands.truncate(if is_exact { 1 } else { usize::MAX });
            for (demand, guard, sum) in demands {
                if self.unknowns[demand].is_some() {
                    offer(self, guard, sum);
                    self.use_up(demand);
                }
            }
            let node = self.formulas.network.nodes.len();
            self.use_up(place);
            self.formulas.assign(result, Formula::Element(index, entries.clone()));
            if !is_exact {
                self.formulas.network.nodes[node].least = floor.min(most);
            }
            self.learn(result.var);
        }
    }
}

/// The place of the entry that belongs to the node whose selector is a look-up's index.
fn home(element: &Element, selectors: &Map<Var, Selector>) -> Option<i64> {
    let place = element.index.apply(selectors.get(&element.index.var)?.home);
    (1..=element.entries.len() as i64).contains(&place).then_some(place)
}

impl<'a> Arrays<'a> {
    pub(super) fn new(ordering: &mut Ordering<'a>, selectors: &'a Map<Var, Selector>) -> Self {
        let (mut groups, mut by_index) = (Vec::<Group>::new(), Map::<_, Vec<_>>::default());
        // Equal arrays need not be one allocation, so each allocation is numbered by its contents.
        let (mut by_address, mut by_contents, mut numbers) =
            (Map::default(), Map::default(), Map::default());
        for (place, constraint) in ordering.index.all() {
            let Constraint::Element(element) = constraint else { continue };
            let array = *by_address.entry(element.entries.as_ptr()).or_insert_with(|| {
                let fresh = by_contents.len();
                let has_variables = element.entries.iter().any(|entry| entry.var != Var::ZERO);
                has_variables.then(|| *by_contents.entry(&element.entries[..]).or_insert(fresh))
            });
            if array.is_none() {
                continue;
            }
            let selector = selectors.get(&element.index.var).copied();
            let key = (array, selector.map(|selector| selector.sequences));
            let number = *numbers.entry(key).or_insert_with(|| {
                groups.push(Group { lookups: Vec::new(), selector, unknown_indices: 0 });
                groups.len() - 1
            });
            groups[number].lookups.push((place, element));
            if !ordering.is_known[element.index.var.index()] {
                groups[number].unknown_indices += 1;
                by_index.entry(element.index.var).or_default().push(number);
            }
        }
        let mut is_writable = vec![false; ordering.is_known.len()];
        for group in &groups {
            if group.selector.is_some() || ordering.access(group) != Some(Access::Read) {
                group.lookups[0]
                    .1
                    .entries
                    .iter()
                    .for_each(|entry| is_writable[entry.var.index()] = true);
            }
        }
        let ready = (0..groups.len()).filter(|&group| groups[group].unknown_indices == 0).collect();
        ordering.is_reserved = is_writable;
        Self { selectors, groups, by_index, ready }
    }

    /// Lets one group whose indices are known write or read. Returns `false` if there is none.
    pub(super) fn settle_next(&mut self, ordering: &mut Ordering) -> bool {
        for var in ordering.learned.drain(..) {
            for number in self.by_index.remove(&var).unwrap_or_default() {
                self.groups[number].unknown_indices -= 1;
                if self.groups[number].unknown_indices == 0 {
                    self.ready.push_back(number);
                }
            }
        }
        let Some(number) = self.ready.pop_front() else { return false };
        let group = &mut self.groups[number];
        let entries = &group.lookups[0].1.entries;
        group.lookups.retain(|&(place, _)| ordering.unknowns[place].is_some());
        if !group.lookups.is_empty() {
            match ordering.access(group) {
                Some(Access::Read) => ordering.read(group, self.selectors),
                Some(access) => ordering.write(group, access, self.selectors),
                None => {}
            }
        }
        entries.iter().for_each(|entry| ordering.release(entry.var));
        true
    }
}
