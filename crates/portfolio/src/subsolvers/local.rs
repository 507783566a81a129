//! Runs any [`LocalSearch`]. That sees only what was guessed of the model, so the prover must extend each
//! of its plans to a solution, and after too many refusals the subsolver gives up.

use lacuna_local::{Annealing, FlowShopSearch, JumpSearch, LocalSearch, MakespanSearch};
use lacuna_params as params;
use lacuna_search::Prover;
use lacuna_structure::{Parts, PlainParts};

use super::{Created, Status, Subsolver};
use crate::earned_share::EarnedShare;

/// The work for which a search that mends an old plan has its larger share.
const LISTS_HEAD_START: u64 = 20_000_000;
/// The work for which `lists` keeps its basic share on a plant, before it has to earn it.
const LISTS_TRIAL: u64 = 10_000_000;
/// The work for which `lists` keeps its basic share on a model that is no plant, before it has to
/// earn it.
const LISTS_OTHER_TRIAL: u64 = 500_000;
/// The share of `lists` fades once its work is this many times what it was at its last solution.
const LISTS_PATIENCE: f64 = 4.0;
/// How many more of a local search's plans an engine may refuse than accept.
const LISTS_REFUSALS: u32 = 10;
/// The work of the proof search up to which the idle share of `jump` grows.
const JUMP_LONG_SEARCH: u64 = 20_000_000;
/// `jump` waits until the others have done this much work for each variable and constraint.
const JUMP_DELAY: u64 = 100;
/// The work for which `jump` keeps its basic share before it has to earn it, for each variable and
/// constraint.
const JUMP_TRIAL: u64 = 100;
/// The share of `jump` fades once its work is this many times what it was at its last solution.
const JUMP_PATIENCE: f64 = 3.0;
/// How many more plans of the subsolver `schedule` an engine may refuse than accept.
const SCHEDULE_REFUSALS: u32 = 3;

type Search<'a> = Box<dyn LocalSearch + 'a>;

/// How much of a worker's effort a search gets.
struct Share {
    /// Its weight while it finds solutions, and for how long that lasts.
    busy: f64,
    earned: EarnedShare,
    /// Its least weight while there is no solution, and once there is one.
    unsolved: f64,
    idle: f64,
    /// The work of the proof search up to which the idle weight grows. The longer a proof has taken, the
    /// likelier it is that the best value will count instead.
    long_search: u64,
    /// The work that the others do first, so that an easy model never pays for building it.
    delay: u64,
    /// Its work up to which the others stand back. Whoever mends a plan waits for that, not for a bound.
    head_start: u64,
}

impl Share {
    fn constant(weight: f64) -> Self {
        let earned = EarnedShare::new(u64::MAX, 1.0);
        Self {
            busy: weight,
            earned,
            unsolved: weight,
            idle: weight,
            long_search: 1,
            delay: 0,
            head_start: 0,
        }
    }
}

struct Local<'a> {
    name: &'static str,
    /// It is called for the first slice.
    build: Option<Box<dyn FnOnce() -> Option<Search<'a>> + 'a>>,
    search: Option<Search<'a>>,
    share: Share,
    /// How many more of its plans have lately been refused than accepted, and may be.
    refusals: u32,
    most_refusals: u32,
    /// The cost of the best solution that it has heard of.
    known: Option<i64>,
    /// Whether it has yet to start, and should do so from what `repair` has made of an old plan.
    is_warm: bool,
}

impl<'a> Local<'a> {
    fn new(
        name: &'static str,
        share: Share,
        build: impl FnOnce() -> Option<Search<'a>> + 'a,
    ) -> Self {
        let (build, most_refusals) = (Some(Box::new(build) as _), LISTS_REFUSALS);
        Self {
            name,
            build,
            search: None,
            share,
            refusals: 0,
            most_refusals,
            known: None,
            is_warm: false,
        }
    }
}

/// The subsolver `schedule`, on a project or a shop.
pub(super) fn schedule<'a>(prover: &mut Prover<'a>, parts: &'a Parts) -> Created<'a> {
    let search =
        MakespanSearch::new(prover.searcher().model(), parts, prover.searcher_mut().rng().fork())?;
    let weight = if parts.schedule.is_shop() {
        params::SCHEDULE_SHOP_WEIGHT.get()
    } else {
        params::SCHEDULE_PROJECT_WEIGHT.get()
    };
    let local = Local::new("schedule", Share::constant(weight), || Some(Box::new(search)));
    Some(Box::new(Local { most_refusals: SCHEDULE_REFUSALS, ..local }))
}

/// The subsolver `lists`, on any model for which `schedule` is not made.
pub(super) fn lists<'a>(prover: &mut Prover<'a>, parts: &'a Parts) -> Created<'a> {
    let (model, options) = (prover.searcher().model(), prover.searcher().options());
    if parts.is_textbook() && options.subsolvers.is_empty() {
        return None;
    }
    let mut rng = prover.searcher_mut().rng().fork();
    let search: Search = match FlowShopSearch::new(model, parts, rng.fork()) {
        Some(search) => Box::new(search),
        None => Box::new(Annealing::new(model, parts, rng)?),
    };
    // A few hints do not make a plan that is worth staying close to.
    let has_old_plan = 2 * model.search.warm_start.len() > parts.schedule.activities.len();
    let trial = if parts.is_plant() { LISTS_TRIAL } else { LISTS_OTHER_TRIAL };
    let share = Share {
        busy: params::LISTS_WEIGHT.get(),
        earned: EarnedShare::new(trial, LISTS_PATIENCE),
        head_start: if has_old_plan && parts.is_plant() { LISTS_HEAD_START } else { 0 },
        ..Share::constant(params::LISTS_IDLE_WEIGHT.get())
    };
    let is_warm = has_old_plan || options.start.is_some();
    Some(Box::new(Local { is_warm, ..Local::new("lists", share, || Some(search)) }))
}

/// The subsolver `jump`. It leaves a plant to the others, since moving whole activities is far better than moving times.
pub(super) fn jump<'a>(prover: &mut Prover<'a>, parts: &'a Parts) -> Created<'a> {
    let (model, options) = (prover.searcher().model(), prover.searcher().options());
    if parts.is_plant() && options.subsolvers.is_empty() {
        return None;
    }
    let size = (model.domains.len() + model.constraints.len()) as u64;
    let share = Share {
        busy: params::JUMP_WEIGHT.get(),
        earned: EarnedShare::new(JUMP_TRIAL * size, JUMP_PATIENCE),
        unsolved: params::JUMP_FIRST_WEIGHT.get(),
        idle: params::JUMP_IDLE_WEIGHT.get(),
        long_search: JUMP_LONG_SEARCH,
        delay: if options.checks().is_restless { 0 } else { JUMP_DELAY * size },
        head_start: 0,
    };
    let rng = prover.searcher_mut().rng().fork();
    let build =
        move || Some(Box::new(JumpSearch::new(model, PlainParts::of(model)?, rng)) as Search);
    Some(Box::new(Local::new("jump", share, build)))
}

impl Subsolver<'_> for Local<'_> {
    fn run(&mut self, prover: &mut Prover, work: u64) -> Status {
        if let Some(build) = self.build.take() {
            self.search = build();
        }
        let Some(search) = &mut self.search else { return Status::Finished };
        let is_warm = std::mem::take(&mut self.is_warm);
        if let Some(best) = prover.searcher().solutions().best() {
            if is_warm {
                search.start_from(&best.values, best.cost);
            }
            search.take_in(&best.values, best.cost);
            // What pays on another worker pays on this one.
            if self.known.replace(best.cost) != Some(best.cost) && best.finder == self.name {
                self.share.earned.renew(search.work());
            }
        }
        if let Some(proposal) = search.run(work) {
            prover.catch_up();
            if prover.verify(proposal.values, proposal.method) {
                search.accept();
                self.share.earned.renew(search.work());
                self.refusals = self.refusals.saturating_sub(1);
            } else {
                log::info!("The engine has refused a plan of local search ({}).", proposal.method);
                self.refusals += 1;
            }
        }
        Status::running_if(self.refusals < self.most_refusals && !search.is_finished())
    }

    fn weight(&self, prover: &Prover) -> f64 {
        let Share { busy, earned, unsolved, idle, long_search, head_start, .. } = self.share;
        if self.separate_work() < head_start {
            return params::LISTS_WARM_WEIGHT.get();
        }
        let length = ((prover.work() + 1) as f64 / long_search as f64).clamp(0.1, 1.0);
        let least =
            if prover.searcher().solutions().best().is_some() { idle * length } else { unsolved };
        least.max(busy * earned.factor(self.separate_work()))
    }

    fn waits(&self, _: &Prover, spent: u64) -> bool {
        spent < self.share.delay
    }

    fn separate_work(&self) -> u64 {
        self.search.as_ref().map_or(0, |search| search.work())
    }
}
