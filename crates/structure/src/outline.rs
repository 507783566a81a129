//! Any model, as decisions and a program that works out all else from them.

use lacuna_implied::has_modest_numbers;
use lacuna_model::{Assignment, Index, IntSet, Map, Member, Model, Reification, Sum, Term, Var};

use crate::grids::row_length;
use crate::network::{self, Network, Program, Wants};
use crate::normal::{self, Normal};
use crate::schedule::{Activity, Schedule};
use crate::sequences::{self, Sequences};
use crate::{Choice, Parts};

/// A variable that takes any value of its domain.
#[derive(Clone, Debug)]
pub struct Number {
    /// The variable.
    pub var: Var,
    /// Its values.
    pub domain: IntSet,
    /// The value that it has at first.
    pub start: i64,
    /// If it is a delay: the variable that it keeps from being nearer to `start` than it is itself.
    pub delayed: Option<Var>,
}

/// Numbers that play the same part, such as those of one array.
#[derive(Clone, Debug)]
pub struct Group {
    /// What the model calls them. It is empty if they are in no array that is printed.
    pub name: String,
    /// By place in the array: the number of its [`Number`], unless its entry is none.
    pub cells: Vec<Option<usize>>,
    /// The length of a row, if they form a grid.
    pub row_length: Option<usize>,
}

/// A schedule among the decisions of a model.
#[derive(Clone, Copy, Debug)]
pub struct ScheduleOutline<'a> {
    /// The activities, and what they compete for.
    pub schedule: &'a Schedule,
    /// The choices of their modes.
    pub choices: &'a [Choice],
    /// A given variable, for how far a plan misses the schedule's own limits. Any value but 0 is a violation.
    pub excess: Var,
}

/// The decisions of a model, and how all else follows from them. No model is refused, unless its sums could
/// overflow.
///
/// ```
/// let flatzinc = b"var 1..3: a; var 1..3: b; var 1..3: c; var 0..9: x; var 0..9: y; var 0..9: z;
///     constraint lacuna_circuit(1, [a, b, c]);
///     constraint array_var_int_element(a, [x, y, z], 4);
///     solve satisfy;";
/// let model = lacuna_flatzinc::read(flatzinc).unwrap().model;
///
/// let outline = lacuna_structure::Outline::of(&model).unwrap();
/// assert_eq!((outline.sequences[0].routes.len(), outline.sequences[0].stops.len()), (1, 2));
/// ```
#[derive(Clone, Debug)]
pub struct Outline<'a> {
    /// The activities, if they are decided as such.
    pub schedule: Option<ScheduleOutline<'a>>,
    /// Those of them that something may gain from starting later than they can.
    pub waiting: Vec<usize>,
    /// The orders.
    pub sequences: Vec<Sequences>,
    /// The other decisions.
    pub numbers: Vec<Number>,
    /// Each number is in one.
    pub groups: Vec<Group>,
    /// The variables that need no search, each with its best value.
    pub settled: Vec<(Var, i64)>,
    /// The cost, and all constraints.
    pub program: Program,
    /// The greatest cost of a solution. The program may see no violation in a higher one.
    pub cost_limit: i64,
    /// The variables that a plan gives values to, ascending. Without a schedule those are all.
    pub used: Vec<Var>,
    /// The variables that have no value while they are absent, ascending.
    pub optional: Vec<Var>,
    /// How many variables the model has.
    pub variables: usize,
    /// How many the program has.
    all_variables: usize,
    /// The decisions that are no variables of the model, each with its value in a solution.
    derived: Vec<(Var, Sum)>,
}

/// The groups of some numbers: one for those of each array, one for its delays, and two for all others.
fn groups(model: &Model, numbers: &[Number], program: &Program) -> Vec<Group> {
    /// With more groups, the search could not learn which moves suit each.
    const MOST_GROUPS: usize = 12;
    let key = |number: &Number| (number.delayed.unwrap_or(number.var), number.delayed.is_some());
    let mut left: Map<_, _> = numbers.iter().map(key).zip(0..).collect();
    let mut groups = Vec::new();
    for (array, is_delay) in model.arrays.iter().flat_map(|array| [(array, false), (array, true)]) {
        if groups.len() < MOST_GROUPS
            && array.entries.iter().any(|&var| left.contains_key(&(var, is_delay)))
        {
            let cells = array.entries.iter().map(|&var| left.remove(&(var, is_delay))).collect();
            let row_length = if is_delay { None } else { row_length(&array.entries, program) };
            groups.push(Group { name: array.name.clone(), cells, row_length });
        }
    }
    for is_delay in [false, true] {
        let is_left = |&number: &usize| {
            numbers[number].delayed.is_some() == is_delay
                && left.contains_key(&key(&numbers[number]))
        };
        let cells: Vec<_> = (0..numbers.len()).filter(is_left).map(Some).collect();
        if !cells.is_empty() {
            groups.push(Group { name: String::new(), cells, row_length: None });
        }
    }
    groups
}

/// The numbers among some free variables, with the delays that it adds to a network. The others need no search, and
/// come with their best values.
fn numbers(
    model: &Model,
    free: Vec<Var>,
    wants: &[Wants],
    network: &mut Network,
) -> (Vec<Number>, Vec<(Var, i64)>) {
    let (mut numbers, mut settled) = (Vec::new(), Vec::new());
    for var in free {
        let domain = model.domain(var);
        match wants[var.index()] {
            Wants { lower: true, higher: true } if domain.size() > 1 => {
                numbers.push(Number {
                    var,
                    domain: domain.clone(),
                    start: domain.min(),
                    delayed: None,
                });
            }
            Wants { higher: true, .. } => settled.push((var, domain.max())),
            Wants { higher: false, .. } => settled.push((var, domain.min())),
        }
    }
    for (var, Term { var: delayed, scale, .. }) in network.add_delays(wants) {
        let domain = model.domain(delayed).clone();
        let start = if scale > 0 { domain.min() } else { domain.max() };
        numbers.push(Number { var, domain, start, delayed: Some(delayed) });
    }
    settled.iter().for_each(|&(var, value)| network.ranges[var.index()] = (value, value));
    (numbers, settled)
}

/// The normal form of a model, and its sequences.
fn normalise(model: Model, is_given: &[bool]) -> (Normal, Vec<Sequences>) {
    let (mut normal, matrices) = Normal::of(model, is_given);
    let sequences = sequences::read(&mut normal, matrices);
    normal.finish();
    (normal, sequences)
}

impl<'a> Outline<'a> {
    /// The outline of a model in which a time is a number like any other, unless its sums could overflow.
    pub fn of(model: &Model) -> Option<Self> {
        let mut is_given = vec![false; model.domains.len()];
        is_given[Var::ZERO.index()] = true;
        has_modest_numbers(model)
            .then(|| Self::new(model.with_constraints(model.constraints.clone()), &is_given, None))
    }

    /// The same as [`of`](Self::of), but only for a model that has sequences. For another it takes less time.
    pub fn with_sequences(model: &Model) -> Option<Self> {
        let mut is_given = vec![false; model.domains.len()];
        is_given[Var::ZERO.index()] = true;
        let (mut normal, matrices) =
            Normal::of(model.with_constraints(model.constraints.clone()), &is_given);
        if sequences::read(&mut normal, matrices).is_empty() { None } else { Self::of(model) }
    }

    /// The outline of a model in which the schedule of its parts is decided by a list, if it has one.
    pub fn around_schedule(model: &Model, parts: &'a Parts) -> Option<Self> {
        let Parts { schedule, choices, remainder, .. } = parts;
        let modes = schedule.activities.iter().map(|activity| activity.choice + 1).max()?;
        let left = remainder.constraints.iter().map(|&place| model.constraints[place].clone());
        let mut rest = model.with_constraints(left.collect());
        for &var in &remainder.unchecked {
            let set = model.domain(var).clone();
            rest.domains[var.index()] = IntSet::range(set.min(), set.max());
            rest.constraints
                .push(Member { term: var.into(), set, reification: Reification::ALWAYS }.into());
        }
        Some(Self::new(rest, &remainder.is_given, Some((schedule, &choices[..modes]))))
    }

    fn new(
        model: Model,
        is_given: &[bool],
        schedule: Option<(&'a Schedule, &'a [Choice])>,
    ) -> Self {
        let variables = model.domains.len();
        let mut is_used =
            if schedule.is_some() { is_given.to_vec() } else { vec![true; variables] };
        model
            .constraints
            .iter()
            .for_each(|constraint| constraint.for_each_var(|var| is_used[var.index()] = true));
        model.goal.cost().iter().for_each(|cost| is_used[cost.var.index()] = true);
        let mut optional: Vec<_> = model.optional.iter().map(|&(var, _)| var).collect();
        optional.sort_unstable();

        let cost_limit = model.goal.cost().map_or(0, |cost| model.bounds(cost).1);

        let (normal, mut sequences) = normalise(model, is_given);
        let mut is_slot = vec![false; normal.is_given.len()];
        sequences.iter().flat_map(Sequences::variables).for_each(|var| is_slot[var.index()] = true);
        let selectors = sequences
            .iter()
            .enumerate()
            .flat_map(|(number, found)| found.selectors(number, &normal))
            .collect();
        let likely: Vec<_> = normal.decisions.iter().map(|&(var, _)| var).collect();
        let (mut network, mut free) = network::build_with_cycles(
            &Index::new(&normal.model),
            normal.is_given.clone(),
            is_slot,
            &selectors,
            &likely,
        );
        let is_used = |var: &Var| is_used.get(var.index()) != Some(&false);
        free.retain(is_used);
        let schedule = schedule.map(|(schedule, choices)| ScheduleOutline {
            schedule,
            choices,
            excess: network.stand_in_for(0).var,
        });
        network.lift_cost_limit();
        let wants = network.wants();
        let activities = schedule.iter().flat_map(|outline| &outline.schedule.activities);
        let may_gain = |(_, activity): &(usize, &Activity)| {
            activity.times().any(|var| wants[var.index()].higher)
        };
        let waiting = activities.enumerate().filter(may_gain).map(|(number, _)| number).collect();
        let (numbers, settled) = numbers(&normal.model, free, &wants, &mut network);
        let program = Program::of(network);
        for found in &mut sequences {
            found.find_distances(&program);
            found.find_dimensions(&program);
        }
        let groups = groups(&normal.model, &numbers, &program);
        let all_variables = program.ranges.len();
        let used = (0..all_variables).map(Var::from_index).filter(is_used).collect();
        let derived = normal.decisions;
        Self {
            schedule,
            waiting,
            sequences,
            numbers,
            groups,
            settled,
            program,
            cost_limit,
            used,
            optional,
            variables,
            all_variables,
            derived,
        }
    }

    /// The decisions, a line for each kind, in a planner's words.
    pub fn describe(&self) -> Vec<String> {
        // MiniZinc may pass an array of several dimensions under a name that it has made up.
        let of = |name: &str| {
            if name.is_empty() || name.starts_with("X_INTRODUCED") {
                String::new()
            } else {
                format!(" of `{name}`")
            }
        };
        let mut lines = Vec::new();
        for sequences in &self.sequences {
            let (stops, name) = (sequences.stops.len(), of(&sequences.name));
            let optional = if sequences.has_optional_stops { "optional " } else { "" };
            lines.push(match sequences.routes.len() {
                1 => format!("{stops:>9} {optional}entries{name} in one order"),
                routes => format!("{stops:>9} {optional}stops{name} on {routes} routes"),
            });
            if !sequences.pairs.is_empty() {
                lines
                    .push(format!("{:>9} pairs of them that share a route", sequences.pairs.len()));
            }
        }
        for Group { name, cells, row_length } in &self.groups {
            let members: Vec<_> = cells.iter().flatten().collect();
            let kind =
                if self.numbers[*members[0]].delayed.is_some() { "delays" } else { "choices" };
            let shape =
                row_length.map(|length| format!(", in {} rows of {length}", cells.len() / length));
            lines.push(format!(
                "{:>9} {kind}{}{}",
                members.len(),
                of(name),
                shape.unwrap_or_default()
            ));
        }
        lines
    }

    /// A variable of the model, and the value that it has exactly where a term of a decision has this one. It is `None`
    /// if no one variable says that.
    pub fn in_model(&self, term: Term, value: i64) -> Option<(Var, i64)> {
        let value = value - term.offset;
        if term.var.index() < self.variables {
            return Some((term.var, value)).filter(|_| term.var != Var::ZERO);
        }
        let place = self.derived.binary_search_by_key(&term.var, |(var, _)| *var).ok()?;
        let Sum { terms, constant } = &self.derived[place].1;
        let found = match terms[..] {
            [(factor, var)] if factor != 0 && (value - constant) % factor == 0 => {
                (var, (value - constant) / factor)
            }
            _ => (terms.iter().find(|&&(factor, _)| factor == value - constant)?.1, 1),
        };
        Some(found).filter(|(var, _)| var.index() < self.variables)
    }

    /// A solution of the model, with values for the decisions that are not its variables. Delays get none.
    pub fn extend(&self, solution: &Assignment) -> Assignment {
        normal::extend(solution, &self.derived, self.all_variables)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model_of;

    /// Whether the node that computes the cost can be violated, and the limit.
    fn limit(constraints: &str, goal: &str) -> (bool, i64) {
        let model = model_of(&format!(
            "var 0..9: a :: output_var; var 0..9: b :: output_var; {constraints}
            constraint int_lin_eq([2, 3, -1], [a, b, total], 0); solve {goal} total;"
        ));
        let Outline { program, cost_limit, .. } = Outline::of(&model).unwrap();
        (program.can_fail()[program.cost_nodes - 1], cost_limit)
    }

    #[test]
    fn only_a_cost_that_is_too_good_is_a_violation() {
        assert_eq!(limit("var 0..20: total;", "minimize"), (false, 20));
        assert_eq!(limit("var 20..45: total;", "maximize"), (false, -20));
        assert_eq!(limit("var 0..20: total;", "maximize"), (true, 0));
    }
}
