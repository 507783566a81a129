//! The order in which the nodes of a cycle are evaluated.
//!
//! With the decisions made, a cycle of definitions is mostly a set of paths, such as the loads along each route.
//! A change should run down each path once. So before a cut is evaluated, the stale cuts that it follows from are.
//! A cut that keeps changing lies on a cycle that is still closed, and is a violation.

use lacuna_model::Var;
use lacuna_structure::network::{Formula, Program, Role};

use super::Evaluator;
use super::links::List;

const NONE: u32 = u32::MAX;

pub(super) struct Cycles {
    /// By variable: a cut of its cycle that it follows from.
    origins: Vec<u32>,
    /// Stale cuts, each of which follows from the next.
    path: Vec<u32>,
    /// By node: the evaluation in which it has last been visited, and how often in that.
    visits: Vec<(u32, u32)>,
    evaluation: u32,
}

impl Cycles {
    pub(super) fn of(program: &Program) -> Self {
        let (mut origins, mut visits) = (Vec::new(), Vec::new());
        if program.roles.contains(&Role::Cut) {
            (origins, visits) =
                (vec![NONE; program.ranges.len()], vec![(0, 0); program.nodes.len()]);
        }
        let with_role =
            |role| (0..program.nodes.len()).filter(move |&place| program.roles[place] == role);
        with_role(Role::Cut)
            .for_each(|place| origins[program.nodes[place].result.var.index()] = place as u32);
        for place in with_role(Role::Inner) {
            let inputs = program.nodes[place].formula.direct_inputs().into_iter();
            let is_in_cycle = |&cut: &u32| {
                program.components.get(cut as usize) == Some(&program.components[place])
            };
            let origin = inputs.map(|var| origins[var.index()]).find(is_in_cycle);
            origins[program.nodes[place].result.var.index()] = origin.unwrap_or(NONE);
        }
        Self { origins, path: Vec::new(), visits, evaluation: 0 }
    }

    pub(super) fn begin_evaluation(&mut self) {
        self.evaluation = self.evaluation.wrapping_add(1);
        self.path.clear();
    }

    /// Counts a visit to a cut, and returns how many it has had in this evaluation.
    #[inline]
    pub(super) fn visit(&mut self, cut: usize) -> u32 {
        let (evaluation, count) = &mut self.visits[cut];
        *count = if *evaluation == self.evaluation { *count + 1 } else { 1 };
        *evaluation = self.evaluation;
        *count
    }
}

impl Evaluator {
    /// A stale cut, other than itself, that a cut follows from with the indices as they are.
    #[inline]
    fn stale_origin(&self, cut: usize) -> Option<usize> {
        let stale = |var: Var| {
            let origin = self.cycles.origins[var.index()];
            Some(origin as usize).filter(|_| {
                origin != NONE && origin as usize != cut && self.stale.contains(origin as usize)
            })
        };
        match &self.program.nodes[cut].formula {
            Formula::Element(index, entries) => {
                stale(entries.get(self.value(*index).wrapping_sub(1) as usize)?.var)
                    .or_else(|| stale(index.var))
            }
            Formula::Gather(terms) => {
                let mut offers = self.links.members(List::offers_to(self.tallies[cut].var));
                let offered = offers.find_map(|(offer, _)| stale(self.tallies[offer as usize].var));
                offered.or_else(|| terms.iter().find_map(|term| stale(term.var)))
            }
            _ => None,
        }
    }

    /// The cut to evaluate next, given the first that is stale.
    #[inline]
    pub(super) fn next_cut(&mut self, first: usize) -> usize {
        while let Some(cut) = self.cycles.path.pop() {
            if self.stale.contains(cut as usize) {
                return cut as usize;
            }
        }
        let mut cut = first;
        // A cut on the path counts as fresh for now, so that the path cannot go round.
        while let Some(origin) = self.stale_origin(cut) {
            self.stale.remove(cut);
            self.cycles.path.push(cut as u32);
            cut = origin;
        }
        self.cycles.path.iter().for_each(|&later| self.stale.insert(later));
        cut
    }
}
