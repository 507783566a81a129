//! Neighbourhoods for any model: some decisions are freed, and the others keep their values.

use fastrand::Rng;
use lacuna_model::{Map, Model, Term, Var};
use lacuna_structure::{Axis, ConstraintGraph, independent_decisions};

use super::neighbourhoods::{Kept, saved_value, value_in};
use super::pool::Pool;
use crate::Searcher;

/// Which decisions are freed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Selection {
    Random,
    /// Those that stand together in the model.
    Segment,
    /// Those that constraints connect.
    Connected,
    /// Those around a term that adds much to the cost.
    CostlyTerm,
    /// Those in which another solution of the pool differs, and those around them.
    Difference,
    /// Some rows or columns of the model's arrays, along the axis with this number.
    Slices(usize),
    /// All that have one of a few values, such as the contents of some bins.
    SameValues,
    /// All that have the commonest value, and some of the rest. Where few of many are chosen, that
    /// lets any other take their place.
    Chosen,
}

impl Selection {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Random => "random variables",
            Self::Segment => "segment",
            Self::Connected => "connected variables",
            Self::CostlyTerm => "costly term",
            Self::Difference => "difference",
            Self::Slices(_) => "rows or columns",
            Self::SameValues => "same values",
            Self::Chosen => "chosen variables",
        }
    }
}

pub(super) struct Variables {
    decisions: Vec<Var>,
    /// By variable.
    is_decision: Vec<bool>,
    graph: ConstraintGraph,
    axes: Vec<Axis>,
    cost_terms: Vec<(i64, Var)>,
    /// How many values the decisions have between them, if they have few.
    values: usize,
}

/// About `size` of the numbers below `total`: a run of neighbours, or else any.
fn some_of(total: usize, size: f64, rng: &mut Rng) -> Vec<usize> {
    let count = ((size * total as f64 + rng.f64()) as usize).clamp(1, total);
    if rng.bool() {
        let first = rng.usize(..total);
        (first..first + count).map(|place| place % total).collect()
    } else {
        rng.choose_multiple(0..total, count)
    }
}

impl Variables {
    pub(super) fn of(model: &Model) -> Self {
        let decisions = independent_decisions(model);
        let mut is_decision = vec![false; model.domains.len()];
        decisions.iter().for_each(|var| is_decision[var.index()] = true);
        let mut sizes: Vec<_> = decisions.iter().map(|&var| model.domain(var).size()).collect();
        sizes.sort_unstable();
        let median = sizes.get(sizes.len() / 2).map_or(0, |&size| size as usize);
        Self {
            axes: Axis::all(model, &decisions),
            graph: ConstraintGraph::of(model),
            cost_terms: lacuna_implied::cost_as_sum(model).map(|sum| sum.terms).unwrap_or_default(),
            values: if 2 * median <= decisions.len() { median } else { 0 },
            decisions,
            is_decision,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.decisions.len()
    }

    /// The selections that suit the model, each with the number of things that it chooses from.
    pub(super) fn selections(&self) -> Vec<(Selection, usize)> {
        use Selection::{Chosen, Connected, CostlyTerm, Difference, Random, SameValues, Segment};
        let mut selections = vec![Random, Segment, Connected, Difference];
        if !self.cost_terms.is_empty() {
            selections.push(CostlyTerm);
        }
        if self.values > 2 {
            selections.push(SameValues);
        }
        if self.values > 0 {
            selections.push(Chosen);
        }
        let long_axes = (0..self.axes.len()).filter(|&axis| self.axes[axis].slices.len() > 2);
        selections.extend(long_axes.map(Selection::Slices));
        selections.into_iter().map(|selection| (selection, self.count())).collect()
    }

    /// What is left of the saved solution when about `size` of it is freed.
    pub(super) fn keep(
        &self,
        searcher: &mut Searcher,
        selection: Selection,
        size: f64,
        pool: &Pool,
    ) -> Kept {
        let total = self.count();
        let count = ((size * total as f64) as usize).max(2).min(total);
        let freed = match selection {
            Selection::Random => {
                (0..count).map(|_| self.decisions[searcher.rng().usize(..total)]).collect()
            }
            Selection::Segment => {
                let first = searcher.rng().usize(..total);
                self.decisions.iter().cycle().skip(first).take(count).copied().collect()
            }
            Selection::Connected => self.spread(searcher, Vec::new(), count),
            Selection::CostlyTerm => {
                let term = self.costly_term(searcher);
                self.spread(searcher, vec![term], count)
            }
            Selection::Difference => {
                let differing = self.differing(searcher, pool, count);
                self.spread(searcher, differing, count)
            }
            Selection::Slices(axis) => self.slices(&self.axes[axis], size, searcher.rng()),
            Selection::SameValues => {
                let groups = self.by_value(searcher);
                let chosen = some_of(groups.len(), size, searcher.rng());
                chosen.into_iter().flat_map(|group| groups[group].iter().copied()).collect()
            }
            Selection::Chosen => self.chosen(searcher, size),
        };
        let mut is_free = vec![false; self.is_decision.len()];
        freed.iter().for_each(|var: &Var| is_free[var.index()] = true);
        let kept = self.decisions.iter().filter(|var| !is_free[var.index()]);
        let bounds =
            kept.flat_map(|&var| searcher.lowered().fixing(var, saved_value(searcher, var)));
        Kept { bounds: bounds.collect(), ..Kept::default() }
    }

    /// The costliest of a few terms, by how far it is above its least value.
    fn costly_term(&self, searcher: &mut Searcher) -> Var {
        let count = self.cost_terms.len().isqrt() + 1;
        let picks: Vec<_> =
            (0..count).map(|_| searcher.rng().usize(..self.cost_terms.len())).collect();
        let excess = |&(weight, var): &(i64, Var)| {
            let signed = Term { var, scale: weight.signum(), offset: 0 };
            let above =
                signed.apply(saved_value(searcher, var)) - searcher.model().bounds(signed).0;
            i128::from(weight.abs()) * i128::from(above)
        };
        picks
            .into_iter()
            .map(|place| self.cost_terms[place])
            .max_by_key(excess)
            .expect("there is one")
            .1
    }

    /// Up to `count` decisions in which a solution of the pool differs from the saved one.
    fn differing(&self, searcher: &mut Searcher, pool: &Pool, count: usize) -> Vec<Var> {
        let Some((_, other)) = pool.pick(searcher.rng()) else { return Vec::new() };
        let differs = |&var: &Var| value_in(other, searcher, var) != saved_value(searcher, var);
        let mut differing: Vec<_> = self.decisions.iter().copied().filter(differs).collect();
        if !differing.is_empty() {
            let first = searcher.rng().usize(..differing.len());
            differing.rotate_left(first);
        }
        differing.truncate(count);
        differing
    }

    /// Some slices, and all the decisions that lie along no such axis.
    fn slices(&self, axis: &Axis, size: f64, rng: &mut Rng) -> Vec<Var> {
        let mut is_covered = vec![false; self.is_decision.len()];
        axis.slices.iter().flatten().for_each(|var| is_covered[var.index()] = true);
        let mut freed = self.decisions.clone();
        freed.retain(|var| !is_covered[var.index()]);
        for index in some_of(axis.slices.len(), size, rng) {
            freed.extend(&axis.slices[index]);
        }
        freed
    }

    /// The decisions, in groups that have the same value, by value.
    fn by_value(&self, searcher: &Searcher) -> Vec<Vec<Var>> {
        let mut groups = Map::<i64, Vec<Var>>::default();
        for &var in &self.decisions {
            groups.entry(saved_value(searcher, var)).or_default().push(var);
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_unstable_by_key(|group| group.0);
        groups.into_iter().map(|group| group.1).collect()
    }

    fn chosen(&self, searcher: &mut Searcher, size: f64) -> Vec<Var> {
        let mut groups = self.by_value(searcher);
        groups.sort_by_key(Vec::len);
        let mut freed = groups.pop().unwrap_or_default();
        let mut rest = groups.concat();
        rest.sort_unstable();
        if !rest.is_empty() {
            freed.extend(
                some_of(rest.len(), size, searcher.rng()).into_iter().map(|place| rest[place]),
            );
        }
        freed
    }

    /// The seeds, and the variables that are reached from them along constraints, up to `count` decisions.
    fn spread(&self, searcher: &mut Searcher, mut seeds: Vec<Var>, mut count: usize) -> Vec<Var> {
        let (mut freed, mut frontier, mut work) = (Vec::new(), Vec::<Var>::new(), 0);
        let mut is_free = vec![false; self.is_decision.len()];
        let mut is_visited = vec![false; self.graph.scopes.len()];
        let rng = searcher.rng();
        while count > 0 {
            work += 1;
            let var = seeds.pop().unwrap_or_else(|| match frontier.len() {
                0 => self.decisions[rng.usize(..self.decisions.len())],
                length => frontier.swap_remove(rng.usize(..length)),
            });
            if !std::mem::replace(&mut is_free[var.index()], true) {
                freed.push(var);
                count -= usize::from(self.is_decision[var.index()]);
                let new = self.graph.mentions[var.index()]
                    .iter()
                    .filter(|&&scope| !std::mem::replace(&mut is_visited[scope as usize], true));
                frontier.extend(new.flat_map(|&scope| &self.graph.scopes[scope as usize]));
            }
        }
        searcher.engine_mut().spend(work + frontier.len());
        freed
    }
}
