//! Annealing on any model. It needs no engine, so on a large model it runs before one is built.

use lacuna_local::Annealing;
use lacuna_model::{Constraint, Model};
use lacuna_params as params;
use lacuna_search::{Credit, Problem, Prover, Statistics};
use lacuna_structure::Outline;

use super::local::{Local, Search, Share};
use super::{Created, Given, Status, Subsolver};
use crate::duties::Duty;
use crate::earned_share::EarnedShare;

/// The share of `anneal` fades once its work is this many times what it was at its last solution, and its trial share
/// once it is this many times what it was at its last progress.
const ANNEAL_PATIENCE: f64 = 6.0;
const ANNEAL_HOPE: f64 = 2.0;
/// The work for which `anneal` keeps its trial share at first: in all, and for each variable and constraint.
const ANNEAL_TRIAL: u64 = 1_000_000;
const ANNEAL_TRIAL_PER_ITEM: u64 = 50;
/// `anneal` waits until the others have done this much work for each variable and constraint.
const ANNEAL_DELAY: u64 = 60;
/// The least share of `anneal` while a model with an objective has no solution.
const UNSOLVED_WEIGHT: f64 = 0.6;
/// With more delays than this and than other decisions, the model is a schedule written pair by pair. Moving its single
/// times gains nothing.
const MANY_DELAYS: usize = 2000;
/// The work of the proof search up to which the trial share and the idle share of `anneal` grow.
const ANNEAL_LONG_SEARCH: u64 = 6_000_000;

/// The name of the annealing on any model.
pub(crate) const ANNEAL: &str = "anneal";

/// The annealing on any model, which is built for its first slice.
fn general<'a>(
    problem: Problem<'a>,
    Given { parts, presolved }: Given<'a>,
    seed: u64,
) -> Option<Local<'a>> {
    let Problem { model, options, .. } = problem;
    if parts.is_only_a_schedule() && options.subsolvers.is_empty() {
        return None;
    }
    let size = (model.domains.len() + model.constraints.len()) as u64;
    let share = Share {
        busy: params::ANNEAL_WEIGHT.get(),
        earned: EarnedShare::new(1, ANNEAL_PATIENCE),
        hopeful: params::ANNEAL_TRIAL_WEIGHT.get(),
        hope: EarnedShare::new(ANNEAL_TRIAL + ANNEAL_TRIAL_PER_ITEM * size, ANNEAL_HOPE),
        delay: if options.checks().is_restless { 0 } else { ANNEAL_DELAY * size },
        long_search: ANNEAL_LONG_SEARCH,
        unsolved: if model.goal.cost().is_some() {
            UNSOLVED_WEIGHT
        } else {
            params::ANNEAL_IDLE_WEIGHT.get()
        },
        betters: &["lists", "schedule"],
        ..Share::constant(params::ANNEAL_IDLE_WEIGHT.get())
    };
    let is_logged = !options.is_quiet && problem.peers.worker_id().number <= 1;
    let build = move || {
        let outline = Outline::of(presolved.plain_model())?;
        let delays = outline.numbers.iter().filter(|number| number.delayed.is_some()).count();
        if delays > MANY_DELAYS.max(outline.numbers.len() - delays) && options.subsolvers.is_empty()
        {
            return None;
        }
        if is_logged {
            log::info!("Local search decides:");
            outline.describe().iter().for_each(|line| log::info!("{line}"));
        }
        Some(Box::new(Annealing::new(outline, fastrand::Rng::with_seed(seed))) as Search)
    };
    Some(Local::new(ANNEAL, share, build).on_plain_model(presolved))
}

/// The subsolver `anneal`, on any model that is more than a schedule.
pub(super) fn create<'a>(prover: &mut Prover<'a>, given: Given<'a>) -> Created<'a> {
    let seed = prover.searcher_mut().rng().u64(..);
    Some(Box::new(general(prover.searcher().problem(), given, seed)?))
}

/// About how many literals and watches an engine would need for a model.
fn engine_size(model: &Model) -> u64 {
    let mut size = 0;
    for constraint in &model.constraints {
        size += match constraint {
            Constraint::Element(element) => {
                element.entries.len().min(model.domain(element.index.var).size() as usize)
            }
            Constraint::Linear(linear) => linear.terms.len(),
            _ => 1,
        };
    }
    size as u64
}

/// Runs the annealing before there is an engine, where building that would keep a first solution waiting. It goes on
/// for about as long as the building would take, and then for as long as it keeps gaining.
pub(crate) fn open<'a>(problem: Problem<'a>, given: Given<'a>) -> Created<'a> {
    /// The size of an engine that takes a few tenths of a second to build, and the work for each unit of it.
    const LARGE: u64 = 200_000;
    const WORK_PER_UNIT: u64 = 100;
    let Problem { model, options, control, peers, solutions, .. } = problem;
    let (size, is_frugal) = (engine_size(model), options.checks().is_frugal);
    let is_chosen = options.subsolvers.is_empty() && !options.is_warm(model);
    // In a team, the first worker starts on the proof.
    let is_its_duty = Duty::of(peers.worker_id()).contains(&Duty::Local);
    let is_for_others = given.parts.is_plant() && !is_frugal;
    if is_for_others || !(size >= LARGE || is_frugal) || !is_chosen || !is_its_duty {
        return None;
    }
    let mut local =
        general(problem, given, options.seed.wrapping_add(peers.worker_id().number as u64))?;
    let (slice, mut end) =
        (if is_frugal { 100 } else { params::SLICE.get() }, WORK_PER_UNIT * size / 4);
    while local.separate_work() < end && !control.is_over() {
        if local.advance(slice, solutions, |_| false) == Status::Finished {
            break;
        }
        let credit = Credit { work: local.separate_work(), ..Credit::default() };
        control
            .report(Statistics { subsolvers: [(ANNEAL, credit)].into(), ..Statistics::default() });
        if solutions.best().is_some() {
            end = end.max((2 * local.last_progress()).min(10 * WORK_PER_UNIT * size));
        }
    }
    Some(Box::new(local))
}
