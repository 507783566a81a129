//! Sequences: lists of nodes, each node in at most one. They are one kind of decision, however the model
//! writes them: as successors, as a matrix of arcs, as rows of slots, or as a permutation.

mod circuits;
mod dimensions;
mod distances;
mod slots;
mod solutions;

pub use dimensions::Dimension;
pub use distances::Distances;
use lacuna_model::{
    Constraint, Index, IntSet, Linear, Map, Member, Reification, Relation, Sum, Term, Var,
};

use crate::decision_variables;
use crate::network::Selector;
use crate::normal::{ArcMatrix, Normal};

/// The variables that name an order. A term that is a constant takes no part.
#[derive(Clone, Debug)]
pub enum Writing {
    /// By node: the label of the next node, and that of the one before. The second list may be empty. A node
    /// that is left out names itself.
    Links {
        /// The successors.
        successors: Vec<Term>,
        /// The predecessors.
        predecessors: Vec<Term>,
    },
    /// By route: the labels of its stops in order, and then that of its last node in any slots that are left.
    Slots(Vec<Vec<Term>>),
}

/// Routes, each of which leads from a fixed first node through some stops to a fixed last node.
#[derive(Clone, Debug)]
pub struct Sequences {
    /// What the model calls its variables. It is empty if they are in no array that is printed.
    pub name: String,
    /// By node: the value that names it. Several nodes may have the same.
    pub labels: Vec<i64>,
    /// The nodes that can be moved.
    pub stops: Vec<u32>,
    /// The first and the last node of each route.
    pub routes: Vec<[u32; 2]>,
    /// Whether a stop may be left out.
    pub has_optional_stops: bool,
    /// Whether the one route has no real ends, so that its last stop leads to its first.
    pub is_ring: bool,
    /// Pairs of stops that must be on the same route, such as a pickup and its drop. No stop is in two.
    pub pairs: Vec<[u32; 2]>,
    /// How the model names the order.
    pub writing: Writing,
    /// What the model seems to charge for each arc, if anything.
    pub distances: Option<Distances>,
    /// What builds up along a route.
    pub dimensions: Vec<Dimension>,
}

/// Sequences that a model may have, and the places of the constraints that any order of them meets.
struct Candidate {
    sequences: Sequences,
    places: Vec<usize>,
}

impl Sequences {
    fn new(labels: Vec<i64>, stops: Vec<u32>, routes: Vec<[u32; 2]>, writing: Writing) -> Self {
        Self {
            name: String::new(),
            labels,
            stops,
            routes,
            has_optional_stops: false,
            is_ring: false,
            pairs: Vec::new(),
            writing,
            distances: None,
            dimensions: Vec::new(),
        }
    }

    /// By node: the stop that it forms a pair with, if any.
    pub fn partners(&self) -> Vec<Option<u32>> {
        let mut partners = vec![None; self.labels.len()];
        for &[a, b] in &self.pairs {
            (partners[a as usize], partners[b as usize]) = (Some(b), Some(a));
        }
        partners
    }

    /// The variables that they give values to.
    pub fn variables(&self) -> Vec<Var> {
        let terms: Vec<_> = match &self.writing {
            Writing::Links { successors, predecessors } => {
                successors.iter().chain(predecessors).collect()
            }
            Writing::Slots(rows) => rows.iter().flatten().collect(),
        };
        terms.into_iter().map(|term| term.var).filter(|&var| var != Var::ZERO).collect()
    }

    /// Each variable that names a neighbour. `number` tells these sequences from others.
    pub(crate) fn selectors(&self, number: usize, normal: &Normal) -> Vec<(Var, Selector)> {
        let Writing::Links { successors, .. } = &self.writing else { return Vec::new() };
        let shown = (0..).zip(successors).filter(|(_, term)| term.var != Var::ZERO);
        let partners = self.partners();
        let constants: Vec<_> = normal
            .decisions
            .iter()
            .filter(|(_, sum)| sum.terms.is_empty())
            .map(|&(var, _)| var)
            .collect();
        let count = shown.clone().filter(|(_, term)| !constants.contains(&term.var)).count();
        let selector = |(node, term): (u32, &Term)| {
            let name = |node: &u32| self.labels[*node as usize] - term.offset;
            (
                term.var,
                Selector {
                    sequences: number,
                    count,
                    home: name(&node),
                    partner: partners[node as usize].as_ref().map(name),
                },
            )
        };
        shown.map(selector).collect()
    }

    fn of_matrix(matrix: ArcMatrix) -> Self {
        let count = matrix.successors.len() as u32;
        let terms = |vars: Vec<Var>| [Var::ZERO].into_iter().chain(vars).map(Term::from).collect();
        let writing = Writing::Links {
            successors: terms(matrix.successors),
            predecessors: terms(matrix.predecessors),
        };
        let (first_stop, routes) = match matrix.routes {
            Some(routes) => (1, vec![[0, 0]; routes]),
            None => (2, vec![[1, 1]]),
        };
        Self::new((0..=count.into()).collect(), (first_stop..=count).collect(), routes, writing)
    }

    /// Lets each term take every label that an order can give it. What its domain said becomes a constraint.
    fn free_terms(&mut self, normal: &mut Normal) {
        let label = |&node: &u32| self.labels[node as usize];
        let of_end = |end: usize| {
            let ends = self.routes.iter().map(|route| &route[end]).filter(|_| !self.is_ring);
            IntSet::from_values(self.stops.iter().chain(ends).map(label))
        };
        let (before, after) = (of_end(0), of_end(1));
        let mut seen = Map::default();
        let mut free = |term: &mut Term, labels: &IntSet| {
            let model = &mut normal.model;
            if term.scale != 1 || term.var == Var::ZERO || seen.insert(term.var, ()).is_some() {
                let (var, mut value) = (model.new_var(labels.clone()), Sum::default());
                value.add(1, *term);
                normal.decisions.push((var, value));
                let equation = Linear::new([(1, var.into()), (-1, *term)], Relation::Eq, 0);
                model.constraints.extend(equation.map(Into::into));
                *term = var.into();
                return;
            }
            let needed = labels.preimage(*term);
            let set = std::mem::replace(&mut model.domains[term.var.index()], needed.clone());
            if set.intersection(&needed) != needed {
                model.constraints.push(
                    Member { term: term.var.into(), set, reification: Reification::ALWAYS }.into(),
                );
            }
        };
        match &mut self.writing {
            Writing::Slots(rows) => {
                rows.iter_mut().flatten().for_each(|term| free(term, &after));
            }
            Writing::Links { successors, predecessors } => {
                for (terms, labels, end) in [(successors, after, 0), (predecessors, before, 1)] {
                    let ends = self.routes.iter().map(|route| route[end]).filter(|&node| {
                        !self.is_ring
                            && terms.get(node as usize).is_some_and(|term| term.var != Var::ZERO)
                    });
                    let mut nodes: Vec<_> = self.stops.iter().copied().chain(ends).collect();
                    nodes.sort_unstable();
                    nodes.dedup();
                    for node in nodes {
                        if let Some(term) = terms.get_mut(node as usize) {
                            free(term, &labels);
                        }
                    }
                }
            }
        }
    }
}

/// Whether some of these variables are given or computed already, or most can be looked up through given ones.
fn is_settled(index: &Index, variables: &[Var], is_given: &[bool]) -> bool {
    let follows = |&&var: &&Var| {
        index.on(var).any(|(place, constraint)| match constraint {
            Constraint::Element(element) => is_given[element.index.var.index()],
            Constraint::Inverse(_) => {
                index.scope(place).iter().any(|other| is_given[other.index()])
            }
            _ => false,
        })
    };
    let is_computed = |&var: &Var| {
        index.on(var).any(|(place, constraint)| {
            let is_channel = matches!(constraint, Constraint::Element(element) if element.entries.iter().any(|entry| entry.var != Var::ZERO));
            index.result(place).is_some_and(|result| result.var == var) && !is_channel
        })
    };
    variables.iter().any(|var| is_given[var.index()] || is_computed(var))
        || 2 * variables.iter().filter(follows).count() > variables.len()
}

/// The sequences of a model, whose constraints it takes out. Where several arrays state one order, it takes
/// a circuit, or else the one that the model searches on, and leaves the others to follow from that.
pub(crate) fn read(normal: &mut Normal, matrices: Vec<ArcMatrix>) -> Vec<Sequences> {
    let index = Index::new(&normal.model);
    let ranks: Map<_, _> = decision_variables(&normal.model).into_iter().zip(0usize..).collect();
    let mut candidates = circuits::read(&index);
    candidates.extend(slots::read(&index));
    candidates.sort_by_cached_key(|Candidate { sequences, .. }| {
        let mut ranks: Vec<_> = sequences
            .variables()
            .iter()
            .map(|var| ranks.get(var).copied().unwrap_or(usize::MAX))
            .collect();
        ranks.sort_unstable();
        (matches!(sequences.writing, Writing::Slots(_)), ranks.get(ranks.len() / 2).copied())
    });
    let mut found: Vec<_> = matrices.into_iter().map(Sequences::of_matrix).collect();
    let (mut is_given, mut dropped) = (normal.is_given.clone(), Vec::new());
    found.iter().flat_map(Sequences::variables).for_each(|var| is_given[var.index()] = true);
    for Candidate { sequences, places } in candidates {
        let variables = sequences.variables();
        if sequences.stops.len() > 1 && !is_settled(&index, &variables, &is_given) {
            variables.iter().for_each(|var| is_given[var.index()] = true);
            dropped.extend(places);
            found.push(sequences);
        }
    }
    normal.drop_constraints(&dropped);
    for sequences in &mut found {
        let first = sequences.variables().first().copied().unwrap_or(Var::ZERO);
        // A choice that stands for Booleans goes by their name.
        let origin = normal
            .decisions
            .iter()
            .find(|(var, _)| *var == first)
            .and_then(|(_, sum)| sum.vars().next());
        let array = normal
            .model
            .arrays
            .iter()
            .find(|array| array.entries.contains(&origin.unwrap_or(first)));
        sequences.name = array.map(|array| array.name.clone()).unwrap_or_default();
        sequences.free_terms(normal);
        normal.is_given.resize(normal.model.domains.len(), false);
        sequences.variables().iter().for_each(|var| normal.is_given[var.index()] = true);
    }
    found
}
