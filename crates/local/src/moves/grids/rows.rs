//! The automata of a grid's rows, each of which is built when it is first needed.

use std::cell::OnceCell;

use lacuna_params as params;
use lacuna_structure::grids::{Automaton, RowRules, Rule};

use super::Lines;
use crate::decisions::Plan;

/// The widest domain of a cell.
const MOST_VALUES: i64 = 24;
/// In the place of a state: the rules are broken.
pub(super) const DEAD: u16 = u16::MAX;

/// What is known of one row's rules.
pub(super) struct Patterns {
    pub(super) automaton: Automaton,
    /// The nodes that it keeps, ascending, and those of them whose costs it has.
    pub(super) kept: Vec<usize>,
    pub(super) priced: Vec<Rule>,
    /// By cell of the line.
    steps: Vec<Steps>,
    table: Vec<u16>,
}

/// Where the steps of one cell stand in the table, by state and then by value. A cell that is not open has no values.
#[derive(Clone, Copy, Debug, Default)]
struct Steps {
    first: usize,
    least: i64,
    values: usize,
}

impl Patterns {
    fn new(automaton: Automaton, rules: Vec<Rule>, row: &Row) -> Self {
        let (mut steps, mut table) = (vec![Steps::default(); row.length], Vec::new());
        for ((layer, (_, values)), &cell) in
            automaton.layers.iter().zip(&row.rules.cells).zip(&row.open)
        {
            let (first, least) = (table.len(), values[0]);
            let width = (values[values.len() - 1] - least) as usize + 1;
            table.resize(
                first + width * layer.last().map_or(0, |edge| usize::from(edge.from) + 1),
                DEAD,
            );
            for edge in layer {
                table[first
                    + width * usize::from(edge.from)
                    + (values[usize::from(edge.option)] - least) as usize] = edge.to;
            }
            steps[cell] = Steps { first, least, values: width };
        }
        let mut kept: Vec<_> = rules.iter().map(|rule| rule.node).collect();
        kept.sort_unstable();
        let priced = rules.into_iter().filter(|rule| rule.weight != 0).collect();
        Self { automaton, kept, priced, steps, table }
    }

    /// The state after a cell of the line that has this value.
    #[inline]
    pub(super) fn step(&self, cell: usize, state: u16, value: i64) -> u16 {
        let Steps { first, least, values } = self.steps[cell];
        match value.wrapping_sub(least) as usize {
            _ if values == 0 => state,
            place if place < values && state != DEAD => {
                self.table[first + values * usize::from(state) + place]
            }
            _ => DEAD,
        }
    }
}

pub(super) struct Row {
    pub(super) rules: RowRules,
    /// The cells of the line that are open, and how many it has in all.
    open: Vec<usize>,
    length: usize,
    patterns: OnceCell<Option<Patterns>>,
}

impl Row {
    /// One for each line, if most lines have rules on their patterns.
    pub(super) fn all(lines: &Lines, plan: &Plan) -> Option<Vec<Self>> {
        let &[layer] = &lines.layers[..] else { return None };
        let number = |line: usize, cell: usize| {
            Some(&plan.numbers[lines.number(plan, layer, (line, cell))?])
        };
        if plan
            .members(layer)
            .iter()
            .map(|&number| &plan.numbers[number].domain)
            .any(|domain| domain.max() - domain.min() >= MOST_VALUES)
        {
            return None;
        }
        let cells = |line: usize| {
            let numbers = (0..lines.length).filter_map(|cell| number(line, cell));
            numbers.map(|number| (number.var, number.domain.values().collect())).collect()
        };
        let rules = RowRules::of((0..lines.count).map(cells).collect(), plan.evaluator.program());
        let is_useful = 2 * rules.iter().filter(|rules| rules.has_patterns()).count() > rules.len();
        let row = |(line, rules)| {
            let open = (0..lines.length).filter(|&cell| number(line, cell).is_some()).collect();
            Self { rules, open, length: lines.length, patterns: OnceCell::new() }
        };
        is_useful.then(|| rules.into_iter().enumerate().map(row).collect())
    }

    /// Its automaton, unless that would be too large.
    #[inline]
    pub(super) fn patterns(&self, plan: &mut Plan) -> Option<&Patterns> {
        let build = || {
            let mut work = 0;
            let found = self.rules.automaton(
                plan.evaluator.program(),
                params::ANNEAL_ROW_EDGES.get(),
                &mut work,
            );
            plan.spend(work as usize);
            found.map(|(automaton, rules)| Patterns::new(automaton, rules, self))
        };
        self.patterns.get_or_init(build).as_ref()
    }
}
