//! `priority_search`: which strategy is next, where the model leaves their order to the search.

use std::ops::Range;

use fastrand::Rng;
use lacuna_core::Engine;
use lacuna_model::{Priority, VariableChoice};

use super::holes::Holes;
use super::subject::{Record, Subject};
use crate::Searcher;

#[derive(Debug)]
struct Node<'a> {
    priority: &'a Priority,
    /// The places of all its strategies.
    strategies: Range<usize>,
    /// By branch.
    delegates: Vec<(Subject, Record)>,
    /// The branches that it has begun on the way to the current node, each with the level of that.
    begun: Vec<(usize, u32)>,
}

#[derive(Debug)]
pub(super) struct Priorities<'a> {
    nodes: Vec<Node<'a>>,
}

impl<'a> Priorities<'a> {
    /// `degrees` has the number of constraints on each variable.
    pub(super) fn new(searcher: &Searcher<'a>, degrees: &[i64]) -> Self {
        let node = |priority: &'a Priority| {
            let strategies = priority.branches.first()?.start..priority.branches.last()?.end;
            let delegate = |&term: &lacuna_model::Term| {
                let record =
                    Record { degree: degrees[term.var.index()].max(1), ..Record::default() };
                (Subject::Int(searcher.view(term)), record)
            };
            let delegates = priority.delegates.iter().map(delegate).collect();
            Some(Node { priority, strategies, delegates, begun: Vec::new() })
        };
        Self { nodes: searcher.model().search.priorities.iter().filter_map(node).collect() }
    }

    /// Must be called before each decision.
    pub(super) fn follow(&mut self, level: u32) {
        for node in &mut self.nodes {
            while node.begun.pop_if(|begun| begun.1 > level).is_some() {}
        }
    }

    /// The strategy that is next, given the first that is open and a test for any.
    pub(super) fn choose(
        &mut self,
        mut strategy: usize,
        is_open: impl Fn(usize) -> bool,
        (engine, holes, rng): (&Engine, &Holes, &mut Rng),
    ) -> usize {
        // Each node comes before those within it.
        for Node { priority, strategies, delegates, begun } in &mut self.nodes {
            if !strategies.contains(&strategy) {
                continue;
            }
            let first_open =
                |branch: usize| priority.branches[branch].clone().find(|&place| is_open(place));
            if let Some(next) = begun.last().and_then(|&(branch, _)| first_open(branch)) {
                strategy = next;
                continue;
            }
            let mut rank = |branch: usize| match priority.variable {
                VariableChoice::Random => (rng.i64(..), 0),
                choice => delegates[branch].0.rank(engine, holes, choice, delegates[branch].1),
            };
            let open =
                (0..delegates.len()).filter_map(|branch| Some((branch, first_open(branch)?)));
            if let Some((branch, next)) = open.min_by_key(|&(branch, _)| rank(branch)) {
                begun.push((branch, engine.level()));
                strategy = next;
            }
        }
        strategy
    }

    /// About the work of one choice.
    pub(super) fn size(&self) -> usize {
        self.nodes.iter().map(|node| node.delegates.len()).sum()
    }
}
