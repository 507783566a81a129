//! What a model charges for going from one node straight to another.
//!
//! That is a guess, from the tables that are looked up by a successor or by two slots in a row. It says which nodes
//! are near each other, and lets most bad moves be turned down before the network is asked.

use lacuna_model::{Map, Term, Var};

use super::{Sequences, Writing};
use crate::network::{Formula, Program};

/// The most nodes that get a table.
const MOST_NODES: usize = 4000;

/// A square table.
#[derive(Clone, Debug)]
pub struct Distances {
    nodes: usize,
    cells: Vec<f32>,
    /// Whether they are part of the cost, and not only of constraints.
    pub are_costs: bool,
}

impl Distances {
    /// From one node to another. From a node to itself, it is the charge for leaving that out.
    #[inline]
    pub fn get(&self, from: u32, to: u32) -> f32 {
        self.cells[from as usize * self.nodes + to as usize]
    }
}

/// By node of a program: about how much the cost rises with its formula. With `of_limits`, it is 1 for each
/// node that can be violated by being high too.
fn influences(program: &Program, of_limits: bool) -> Vec<f32> {
    let (sources, mut influences) = (program.sources(), vec![0.0; program.nodes.len()]);
    let mut open = vec![(program.cost, 1.0)];
    if of_limits {
        let limits = program
            .nodes
            .iter()
            .filter(|node| matches!(node.formula, Formula::Gather(_) | Formula::Maximum(_)));
        open.extend(limits.map(|node| (node.result, 1.0)));
    }
    let mut offers = Map::<_, Vec<_>>::default();
    for node in &program.nodes {
        if let Formula::Offer(offer) = &node.formula {
            offers.entry(offer.cells.as_ptr()).or_default().push(node);
        }
    }
    let mut offers: Vec<_> = offers.into_values().collect();
    offers.sort_by_key(|nodes| nodes[0].result);
    while let Some((term, weight)) = open.pop() {
        let Some(place) = sources[term.var.index()].filter(|&place| influences[place] == 0.0)
        else {
            continue;
        };
        let node = &program.nodes[place];
        let weight: f32 = weight * term.scale as f32 / node.result.scale as f32;
        influences[place] = weight;
        match &node.formula {
            Formula::Maximum(terms) => open.extend(terms.iter().map(|&term| (term, weight))),
            Formula::Gather(_) => {
                let is_for_it = |nodes: &mut Vec<&crate::network::Node>| matches!(&nodes[0].formula, Formula::Offer(offer) if offer.cells.iter().any(|cell| cell.var == term.var));
                open.extend(
                    offers.extract_if(.., is_for_it).flatten().map(|node| (node.result, weight)),
                );
            }
            other => {
                let terms = other.summands().into_iter().flat_map(|(sum, _)| &sum.terms);
                open.extend(terms.map(|&(scale, var)| (Term { var, scale, offset: 0 }, weight)));
            }
        }
    }
    influences
}

/// Amounts that go by the value of a variable, and what a unit of them adds to the cost.
struct Table<'a> {
    var: Var,
    weight: f32,
    amount: Box<dyn Fn(i64) -> i64 + 'a>,
}

/// The look-ups and the arrays of constants that have some influence.
fn tables<'a>(program: &'a Program, influences: &[f32]) -> Vec<Table<'a>> {
    let mut tables = Vec::new();
    for (node, &weight) in program.nodes.iter().zip(influences).filter(|entry| *entry.1 != 0.0) {
        for lookup in node.formula.summands().into_iter().flat_map(|(_, lookups)| lookups) {
            tables.push(Table {
                var: lookup.var,
                weight,
                amount: Box::new(|value| lookup.at(value)),
            });
        }
        if let Formula::Element(index, entries) = &node.formula {
            let entry = |value| {
                entries[index.apply(value).clamp(1, entries.len() as i64) as usize - 1]
                    .as_constant()
                    .unwrap_or(0)
            };
            tables.push(Table { var: index.var, weight, amount: Box::new(entry) });
        }
    }
    tables
}

struct Reader<'a> {
    sequences: &'a Sequences,
    program: &'a Program,
    sources: Vec<Option<usize>>,
    /// By label.
    nodes: Map<i64, Vec<usize>>,
    cells: Vec<f32>,
}

impl Reader<'_> {
    fn add(&mut self, from: usize, to: usize, amount: f32) {
        self.cells[from * self.sequences.labels.len() + to] += amount;
    }

    /// The variables that a table's variable is a sum of, or else that one alone.
    fn keys(&self, table: &Table) -> Vec<Var> {
        let source =
            self.sources[table.var.index()].map(|place| &self.program.nodes[place].formula);
        source
            .filter(|formula| matches!(formula, Formula::Total(..)))
            .map_or(vec![table.var], Formula::direct_inputs)
    }

    /// What a table adds to the cost, given the values of its keys.
    fn charge(&self, table: &Table, value_of: impl Fn(Var) -> i64) -> f32 {
        let source = self.sources[table.var.index()].map(|place| &self.program.nodes[place]);
        let sum = source.filter(|node| matches!(node.formula, Formula::Total(..)));
        let value =
            sum.and_then(|node| Some(node.outcome(node.formula.value(&value_of)?.0, false).0));
        table.weight * (table.amount)(value.unwrap_or_else(|| value_of(table.var))) as f32
    }

    /// Adds the tables that are looked up by a successor or a predecessor. A further key, such as the time of day,
    /// counts with its least value.
    fn add_links(&mut self, successors: &[Term], predecessors: &[Term], tables: &[Table]) {
        let mut owners = Map::default();
        for (terms, is_forward) in [(successors, true), (predecessors, false)] {
            owners.extend(
                terms
                    .iter()
                    .enumerate()
                    .map(|(node, term)| (term.var, (node, term.offset, is_forward))),
            );
        }
        owners.remove(&Var::ZERO);
        for table in tables {
            let Some(selector) = self.keys(table).into_iter().find(|var| owners.contains_key(var))
            else {
                continue;
            };
            let (owner, offset, is_forward) = owners[&selector];
            for (other, &label) in self.sequences.labels.iter().enumerate() {
                let charge = self.charge(table, |var| {
                    if var == selector {
                        label - offset
                    } else {
                        self.program.ranges[var.index()].0
                    }
                });
                let (from, to) = if is_forward { (owner, other) } else { (other, owner) };
                self.add(from, to, charge);
            }
        }
    }

    /// Makes each arc that a successor may not name longer than any other.
    fn add_bans(&mut self, successors: &[Term]) {
        let owners: Map<_, _> = successors.iter().map(|term| term.var).zip(0..).collect();
        let (program, ban) = (
            self.program,
            2.0 * self.cells.iter().fold(0.0, |most: f32, cell| most.max(cell.abs())),
        );
        let mut banned = Vec::new();
        for node in program.nodes.iter().filter(|node| (node.least, node.most) == (0, 0)) {
            if let Formula::Total(sum, lookups) = &node.formula
                && let ([], [lookup], 0) = (&sum.terms[..], &lookups[..], sum.constant)
                && let Some(&from) = owners.get(&lookup.var)
            {
                let labels = lookup.amounts.iter().map(|entry| entry.0 + successors[from].offset);
                banned.extend(
                    labels
                        .filter_map(|label| self.nodes.get(&label))
                        .flatten()
                        .map(|&to| (from, to)),
                );
            }
        }
        banned.into_iter().for_each(|(from, to)| self.add(from, to, ban));
    }

    /// Adds the tables that are looked up by the first two slots in a row that have any.
    fn add_slots(&mut self, rows: &[Vec<Term>], tables: &[Table]) {
        let pairs: Map<_, _> = rows
            .iter()
            .flat_map(|row| row.windows(2))
            .map(|pair| (pair[0].var, (pair[0], pair[1])))
            .collect();
        let mut chosen = None;
        for table in tables {
            let [a, b] = self.keys(table)[..] else { continue };
            let pair = [(a, b), (b, a)]
                .into_iter()
                .find_map(|(a, b)| pairs.get(&a).filter(|pair| pair.1.var == b));
            let Some(&(first, second)) =
                pair.filter(|pair| *chosen.get_or_insert(pair.0) == pair.0)
            else {
                continue;
            };
            for (from, &from_label) in self.sequences.labels.iter().enumerate() {
                for (to, &to_label) in self.sequences.labels.iter().enumerate() {
                    let value_of = |var| {
                        if var == first.var {
                            from_label - first.offset
                        } else {
                            to_label - second.offset
                        }
                    };
                    self.add(from, to, self.charge(table, value_of));
                }
            }
        }
    }
}

impl Sequences {
    /// Finds its distances in the cost, or else in the constraints.
    pub(crate) fn find_distances(&mut self, program: &Program) {
        let count = self.labels.len();
        if count > MOST_NODES {
            return;
        }
        let mut nodes = Map::<_, Vec<_>>::default();
        self.labels
            .iter()
            .enumerate()
            .for_each(|(node, &label)| nodes.entry(label).or_default().push(node));
        let mut reader = Reader {
            sequences: self,
            program,
            sources: program.sources(),
            nodes,
            cells: vec![0.0; count * count],
        };
        for are_costs in [true, false] {
            let tables = tables(program, &influences(program, !are_costs));
            match &self.writing {
                Writing::Links { successors, predecessors } => {
                    reader.add_links(successors, predecessors, &tables);
                }
                Writing::Slots(rows) => reader.add_slots(rows, &tables),
            }
            if reader.cells.iter().any(|&cell| cell != 0.0) {
                if let Writing::Links { successors, .. } = &self.writing {
                    reader.add_bans(successors);
                }
                self.distances = Some(Distances { nodes: count, cells: reader.cells, are_costs });
                return;
            }
        }
    }
}
