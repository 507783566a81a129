//! Lists all solutions that differ on the outputs, in memory that does not grow with their number.
//!
//! It walks depth first through a tree whose branches are bounds on the outputs. The *path* to the
//! current node is decided first, again after each backjump or restart, and another brancher searches
//! below it. Each solution lengthens the path down to itself, and the walk then moves on to the next node.

use lacuna_core::{Bound, Bounds};
use lacuna_model::Term;

use super::Brancher;
use crate::Searcher;

#[derive(Clone, Copy, Debug)]
struct Step {
    bound: Bound,
    /// Whether all solutions on the other side of the bound have been listed.
    is_second: bool,
}

/// What a decision on a variable does to a listing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    /// Solutions on its two sides differ on the outputs, so it can join the path.
    Telling,
    /// It does not tell them apart, but the order in which they come depends on it.
    Ordering,
    Neither,
}

pub(crate) struct Listing<B> {
    inner: B,
    path: Vec<Step>,
    /// For each of the first steps: a level on which it holds, with no decision yet beyond the path.
    levels: Vec<u32>,
    /// Whether the first step without such a level is false.
    is_refuted: bool,
    /// By variable of the engine.
    roles: Vec<Role>,
    /// Whether the decisions follow a warm start, and so not the order of the other solutions.
    is_warm: bool,
}

/// Adds a clause against the solution at which the engine stands.
fn exclude_solution(searcher: &mut Searcher) {
    let values = searcher.distinguishing_values();
    searcher.engine_mut().exclude(values);
}

impl<B: Brancher> Listing<B> {
    pub(crate) fn new(inner: B, searcher: &Searcher) -> Self {
        let (model, mut roles) = (searcher.model(), vec![Role::Neither; searcher.engine().slots()]);
        let mut cast = |term: Term, role| {
            if let Some(view) = searcher.lowered().view(term) {
                roles[view.var.variable()] = role;
            }
        };
        if searcher.options().follows(model) {
            model.search.terms().for_each(|term| cast(term, Role::Ordering));
        }
        for var in searcher.output().always_distinguishing() {
            cast(var.into(), Role::Telling);
        }
        let is_warm = !model.search.warm_start.is_empty();
        Self { inner, path: Vec::new(), levels: Vec::new(), is_refuted: false, roles, is_warm }
    }

    fn role(&self, searcher: &Searcher, decision: Bound) -> Role {
        let role = |variable: usize| self.roles.get(variable).copied().unwrap_or(Role::Neither);
        match (role(decision.var.variable()), role(searcher.engine().subject(decision.var))) {
            (Role::Neither, role) | (_, role @ Role::Telling) | (role, _) => role,
        }
    }

    /// The level up to which the engine has only decisions of the path.
    fn floor(&self) -> u32 {
        self.levels.last().copied().unwrap_or(0)
    }

    /// Leaves the solution at which the engine stands behind.
    fn pass(&mut self, searcher: &mut Searcher) {
        let decisions: Vec<_> = searcher.engine().decisions().skip(self.floor() as usize).collect();
        let distinguishing = decisions
            .iter()
            .take_while(|&&decision| self.role(searcher, decision) == Role::Telling)
            .count();
        let first_other =
            decisions.get(distinguishing).map(|&decision| self.role(searcher, decision));
        if std::mem::take(&mut self.is_warm) {
            exclude_solution(searcher);
            return searcher.engine_mut().backtrack(0);
        }
        if first_other == Some(Role::Ordering) {
            // The same outputs may come again under any other value of that variable.
            return exclude_solution(searcher);
        }
        for &bound in &decisions[..distinguishing] {
            self.levels.push(self.floor() + 1);
            self.path.push(Step { bound, is_second: false });
        }
        if first_other.is_some() {
            let values = searcher.distinguishing_values();
            searcher.engine_mut().backtrack(self.floor());
            let open = values.into_iter().filter(|&bound| !searcher.engine().holds(bound));
            self.path.extend(open.map(|bound| Step { bound, is_second: false }));
        }
        self.advance(searcher);
    }

    /// Moves on from a node below which all is listed, to the other side of the last step that has one.
    fn advance(&mut self, searcher: &mut Searcher) {
        while self.path.pop_if(|step| step.is_second).is_some() {}
        let Some(last) = self.path.pop() else { return searcher.control().complete() };
        let bound = !last.bound;
        // A bound makes a weaker one needless, unless a step between them has yet to be turned.
        let mut seconds = self.path.iter().rev().take_while(|step| step.is_second);
        let weaker =
            seconds.position(|step| step.bound.var == bound.var && step.bound.value <= bound.value);
        let mut unchanged = self.path.len();
        if let Some(distance) = weaker {
            unchanged -= distance + 1;
            self.path.remove(unchanged);
        }
        self.path.push(Step { bound, is_second: true });
        self.levels.truncate(unchanged);
        searcher.engine_mut().backtrack(self.floor());
    }
}

impl<B: Brancher> Brancher for Listing<B> {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let engine = searcher.engine();
        while self.levels.pop_if(|level| *level > engine.level()).is_some() {}
        while let Some(&Step { bound, .. }) = self.path.get(self.levels.len()) {
            if !engine.holds(bound) {
                self.is_refuted = engine.holds(!bound);
                self.inner.at_root();
                return Some(bound);
            }
            self.levels.push(engine.level());
        }
        self.inner.decide(searcher)
    }

    fn wants_to_stop(&self) -> bool {
        self.is_refuted || self.inner.wants_to_stop()
    }

    fn after_conflict(&mut self, searcher: &mut Searcher, lbd: u32) {
        self.inner.after_conflict(searcher, lbd);
    }

    fn after_solution(&mut self, searcher: &mut Searcher) {
        self.pass(searcher);
        self.inner.at_root();
        self.inner.after_solution(searcher);
    }

    fn after_pause(&mut self, searcher: &mut Searcher) {
        if std::mem::take(&mut self.is_refuted) {
            self.path.truncate(self.levels.len() + 1);
            self.advance(searcher);
        }
        self.inner.after_pause(searcher);
    }
}
