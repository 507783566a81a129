//! What a search has done.

use std::collections::BTreeMap;

use lacuna_core::Tally;

/// What one subsolver has been given, and what it has found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Credit {
    /// Its work.
    pub work: u64,
    /// The solutions by which it has improved on the best.
    pub solutions: u64,
    /// How often it has raised the bound.
    pub bounds: u64,
}

/// What a search has done so far, over all its engines.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Decisions.
    pub nodes: u64,
    /// Conflicts.
    pub failures: u64,
    /// Restarts.
    pub restarts: u64,
    /// Clauses learned.
    pub nogoods: u64,
    /// How many of those, of three or more literals, are still kept.
    pub kept_nogoods: u64,
    /// How many of those vivification has shortened or removed.
    pub vivified: u64,
    /// Bounds and clauses that have come from other workers.
    pub imports: u64,
    /// Conflicts that undid more than one level.
    pub backjumps: u64,
    /// The most decisions on one branch.
    pub peak_depth: u32,
    /// Integer variables after presolve.
    pub int_variables: usize,
    /// Boolean variables after presolve.
    pub bool_variables: usize,
    /// Variables of one engine that have crept across a wide domain, or are beside one that has.
    pub creeping: usize,
    /// The work done, in the steps of [`Engine::work`](lacuna_core::Engine::work).
    pub work: u64,
    /// Propagators in one engine.
    pub propagators: usize,
    /// By the name of a rule.
    pub rules: BTreeMap<&'static str, Tally>,
    /// By the name of a subsolver.
    pub subsolvers: BTreeMap<&'static str, Credit>,
    /// By the number of a worker, where there are several: its duties, and what it has done.
    pub workers: BTreeMap<usize, (String, Credit)>,
    /// No solution has a better objective.
    pub objective_bound: Option<i64>,
}

impl std::ops::AddAssign for Credit {
    fn add_assign(&mut self, other: Self) {
        self.work += other.work;
        self.solutions += other.solutions;
        self.bounds += other.bounds;
    }
}

impl Statistics {
    /// The work of all subsolvers, whether on an engine or not.
    pub fn subsolvers_work(&self) -> u64 {
        self.subsolvers.values().map(|credit| credit.work).sum()
    }

    /// Adds those of another engine or worker.
    pub fn absorb(&mut self, other: &Self) {
        self.nodes += other.nodes;
        self.failures += other.failures;
        self.work += other.work;
        self.creeping = self.creeping.max(other.creeping);
        self.restarts += other.restarts;
        self.nogoods += other.nogoods;
        self.kept_nogoods += other.kept_nogoods;
        self.vivified += other.vivified;
        self.imports += other.imports;
        self.backjumps += other.backjumps;
        self.peak_depth = self.peak_depth.max(other.peak_depth);
        self.int_variables = self.int_variables.max(other.int_variables);
        self.bool_variables = self.bool_variables.max(other.bool_variables);
        self.propagators = self.propagators.max(other.propagators);
        for (&name, &tally) in &other.rules {
            *self.rules.entry(name).or_default() += tally;
        }
        for (&name, &credit) in &other.subsolvers {
            *self.subsolvers.entry(name).or_default() += credit;
        }
        self.workers.extend(other.workers.clone());
    }
}
