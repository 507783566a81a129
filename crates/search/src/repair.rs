//! From a warm start, which may be partial or no longer feasible, to a first solution.
//!
//! Hints are followed greedily, so an early one that is wrong can cost many later ones. Several orders are
//! tried, and the solution that keeps most goes to the incumbent. That moves few tasks, but may move them far.
//! So a schedule is then also *shifted*: each task, in the order of the old plan, starts as close to its
//! old time as it can.

use lacuna_model::{Assignment, Term, Var};
use lacuna_params as params;
use lacuna_structure::independent_decisions;

use crate::branch::{Annotated, Hint, Vsids, WarmStart};
use crate::{Budget, Prover, Searcher, Stop};

/// In how many orders the subsolver `repair` tries the values of a warm start.
const REPAIR_ORDERS: u32 = 6;
/// The work after which the subsolver `repair` tries no further order.
const REPAIR_WORK: u64 = 3_000_000;

/// Looks for a solution that follows some hints, and then the model's own search.
fn attempt(searcher: &mut Searcher, hints: Vec<Hint>, work: u64) -> Option<Assignment> {
    let mut brancher = Annotated::new(searcher).after(WarmStart::of(hints));
    let stop = searcher
        .search(&mut brancher, Budget { work, conflicts: params::WARM_START_CONFLICTS.get() });
    let values =
        (stop == Stop::Solution).then(|| searcher.lowered().images().assignment(searcher.engine()));
    if stop == Stop::Refuted {
        searcher.control().complete();
    }
    searcher.assume(Vec::new());
    values
}

/// Hands a first solution to the incumbent, unless it finds none or there is one already.
pub fn repair(prover: &mut Prover) {
    let (solutions, options) = (prover.searcher().solutions(), prover.searcher().options());
    if !prover.settle() || solutions.best().is_some() {
        return;
    }
    let searcher = prover.searcher_mut();
    if let Some(start) = &options.start {
        let hints = all_values(searcher, start);
        attempt(searcher, hints, u64::MAX)
            .into_iter()
            .for_each(|values| solutions.offer(values, None));
        return;
    }
    let Some((values, is_whole)) = keep_most(searcher) else { return shift(prover) };
    solutions.offer(values, None);
    if !is_whole && searcher.cost().is_some() {
        shift(prover);
    }
}

/// Looks for a solution near a plan of local search that breaks a few constraints, for about this much work.
///
/// The plan's decisions are taken in a random order, the narrow ones first, and those that have become impossible are
/// passed over. What the conflicts teach stays in the engine.
pub fn mend(prover: &mut Prover, plan: &Assignment, work: u64, method: &'static str) {
    if !prover.settle() {
        return;
    }
    let searcher = prover.searcher_mut();
    let (model, mut decisions) = (searcher.model(), independent_decisions(searcher.model()));
    searcher.rng().shuffle(&mut decisions);
    decisions.sort_by_key(|&var| model.domain(var).size().ilog(16));
    let bounds = decisions.iter().flat_map(|&var| searcher.lowered().fixing(var, plan.value(var)));
    let mut brancher = (WarmStart::of(bounds.map(Hint::Bound).collect()), Vsids::default());
    let stop = searcher.search(&mut brancher, Budget::work(work));
    prover.conclude(stop, Some(method));
    prover.searcher_mut().restart();
}

/// The hints for a solution of the model before presolve. The outputs come first, since presolve may have
/// changed what the rest can be.
fn all_values(searcher: &Searcher, start: &Assignment) -> Vec<Hint> {
    let model = searcher.model();
    let old = (1..start.len()).map(Var::from_index);
    let open = model.outputs.iter().copied().chain(old).filter(|var| var.index() < start.len());
    let open = open.filter(|&var| model.domain(var).size() > 1);
    open.flat_map(|var| searcher.lowered().fixing(var, start.value(var))).map(Hint::Bound).collect()
}

/// The solution that keeps most of the warm start, and whether that is all of it.
fn keep_most(searcher: &mut Searcher) -> Option<(Assignment, bool)> {
    let all = &searcher.model().search.warm_start;
    let is_possible =
        |&(term, value): &(Term, i64)| searcher.engine().contains(searcher.view(term), value);
    let mut hints: Vec<_> = all.iter().copied().filter(is_possible).collect();
    let (end, mut best) = (searcher.work() + REPAIR_WORK, None::<(usize, Assignment)>);
    for turn in 0..REPAIR_ORDERS {
        match turn {
            0 => {}
            1 => hints.reverse(),
            _ => searcher.rng().shuffle(&mut hints),
        }
        let order =
            hints.iter().map(|&(term, value)| Hint::Value(searcher.view(term), value)).collect();
        let work = if turn == 0 { u64::MAX } else { end - searcher.work() };
        if let Some(values) = attempt(searcher, order, work) {
            let kept = hints.iter().filter(|&&(term, value)| values.value(term) == value).count();
            best = best.max(Some((kept, values)));
        }
        let has_all = best.as_ref().is_some_and(|best| best.0 == hints.len());
        if has_all || searcher.work() >= end || searcher.control().is_over() {
            break;
        }
    }
    best.map(|(kept, values)| (values, kept == all.len()))
}

fn shift(prover: &mut Prover) {
    let searcher = prover.searcher_mut();
    let Some(parts) = searcher.parts().filter(|parts| parts.is_plant()) else {
        return;
    };
    let mut is_start = vec![false; searcher.model().domains.len()];
    parts.schedule.activities.iter().for_each(|activity| is_start[activity.start.index()] = true);
    let (mut starts, others): (Vec<(Term, i64)>, Vec<_>) =
        searcher.model().search.warm_start.iter().partition(|hint| is_start[hint.0.var.index()]);
    if starts.is_empty() || searcher.control().is_over() {
        return;
    }
    starts.sort_by_key(|hint| hint.1);
    let others = others.iter().map(|&(term, value)| Hint::Value(searcher.view(term), value));
    let starts = starts.iter().map(|&(term, value)| Hint::Closest(searcher.view(term), value));
    let hints = others.chain(starts).collect();
    if let Some(values) = attempt(searcher, hints, u64::MAX) {
        searcher.solutions().offer(values, Some("shifting"));
    }
}
