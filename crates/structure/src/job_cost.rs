//! A cost that depends only on when each job's last operation starts.

use lacuna_model::{Map, Term, Var};

use crate::network::{Formula, Network};

/// A job costs `weight` for each unit of time by which its last operation starts after `from`.
#[derive(Clone, Copy, Debug)]
pub struct Lateness {
    /// Not negative.
    pub weight: i64,
    /// The last start that costs nothing.
    pub from: i64,
}

/// What a schedule costs, but for a constant and a factor.
#[derive(Clone, Debug)]
pub enum JobCost {
    /// The latest of the jobs' last starts, each plus this much.
    Makespan(Vec<i64>),
    /// The sum over the jobs.
    Sum(Vec<Lateness>),
}

impl JobCost {
    /// A network's cost, if it is such a one. `last` has the variable of each job's last start, with the
    /// number of the job and its least value.
    pub(crate) fn of(network: &Network, last: Map<Var, (usize, i64)>) -> Option<Self> {
        let jobs = last.len();
        CostReader { network, sources: network.sources(), last }.cost(jobs)
    }
}

/// Reads a network's cost in terms of the jobs' last starts.
struct CostReader<'a> {
    network: &'a Network,
    sources: Vec<Option<usize>>,
    /// By the variable of a job's last start: the job, and the least value.
    last: Map<Var, (usize, i64)>,
}

impl CostReader<'_> {
    /// The formula that a variable rises with.
    fn formula(&self, var: Var) -> Option<(&Formula, i64)> {
        let node = &self.network.nodes[self.sources[var.index()]?];
        (node.result.scale == 1).then_some((&node.formula, node.result.offset))
    }

    /// Adds what a term is the greatest of: jobs with their offsets, and `None` with a constant.
    fn alternatives(&self, term: Term, found: &mut Vec<(Option<usize>, i64)>) -> Option<()> {
        match self.last.get(&term.var) {
            _ if term.scale != 1 || found.len() > self.network.variables => return None,
            _ if term.var == Var::ZERO => found.push((None, term.offset)),
            Some(&(job, _)) => found.push((Some(job), term.offset)),
            None => {
                let (Formula::Maximum(terms), shift) = self.formula(term.var)? else { return None };
                for own in terms {
                    let offset = own.offset.checked_add(term.offset)?.checked_sub(shift)?;
                    self.alternatives(Term { offset, ..*own }, found)?;
                }
            }
        }
        Some(())
    }

    /// Adds `weight * var` to the jobs' costs.
    fn add(&self, weight: i64, var: Var, costs: &mut [Lateness]) -> Option<()> {
        if let Some((Formula::Sum(sum), _)) = self.formula(var) {
            return sum
                .terms
                .iter()
                .try_for_each(|&(factor, own)| self.add(weight.checked_mul(factor)?, own, costs));
        }
        let mut found = Vec::new();
        self.alternatives(var.into(), &mut found)?;
        let floor = found.iter().filter(|own| own.0.is_none()).map(|own| own.1).max();
        found.retain(|own| own.0.is_some());
        let [(Some(job), offset)] = found[..] else { return None };
        let earliest = self.last.values().find(|own| own.0 == job)?.1;
        let from = floor.map_or(earliest, |floor| floor.saturating_sub(offset).max(earliest));
        if costs[job].weight != 0 || !(1..1 << 20).contains(&weight) || from.abs() > 1 << 31 {
            return None;
        }
        costs[job] = Lateness { weight, from };
        Some(())
    }

    fn cost(&self, jobs: usize) -> Option<JobCost> {
        let cost = Some(self.network.cost).filter(|cost| cost.scale > 0)?;
        let mut found = Vec::new();
        if self.alternatives(cost.var.into(), &mut found).is_some() {
            let mut tails = vec![None; jobs];
            for (job, offset) in found.into_iter().filter_map(|(job, offset)| Some((job?, offset)))
            {
                tails[job] = tails[job].max(Some(crate::index::tame(offset)));
            }
            return tails.into_iter().collect::<Option<_>>().map(JobCost::Makespan);
        }
        let mut costs = vec![Lateness { weight: 0, from: 0 }; jobs];
        self.add(1, cost.var, &mut costs)?;
        Some(JobCost::Sum(costs))
    }
}
