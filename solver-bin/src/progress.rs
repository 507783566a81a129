//! The log that `-v` asks for.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use lacuna_explain::Breaches;
use lacuna_model::{Assignment, Constraint, Model, Term};
use lacuna_portfolio::{Credit, Finder, Statistics};

use crate::standing::{Level, Standing};

/// The longest silence.
const HEARTBEAT: Duration = Duration::from_secs(3);
/// After this long with no solution or no better one, a fixed search is getting nowhere.
const STALL: Duration = Duration::from_secs(5);

#[derive(Debug)]
pub(crate) struct Progress {
    has_header: bool,
    last_row: Instant,
    last_solution: Instant,
    /// Whether the search follows the model, and `-f` has yet to be suggested.
    may_suggest: bool,
    /// The model's warm start.
    hints: Vec<(Term, i64)>,
}

/// Logs a model's variables, and how many constraints it has of each kind.
pub(crate) fn census(title: &str, model: &Model) {
    if !log::log_enabled!(log::Level::Info) {
        return;
    }
    let open = model.vars().filter(|&var| model.domain(var).size() > 1);
    let (booleans, integers): (Vec<_>, Vec<_>) = open.partition(|&var| model.is_boolean(var));
    let optional = match model.optional.len() {
        0 => String::new(),
        count => format!(", of which {count} are optional,"),
    };
    log::info!(
        "{title}: {} integer variables{optional} and {} Booleans",
        integers.len(),
        booleans.len()
    );
    let mut kinds = BTreeMap::<_, (usize, usize)>::new();
    for constraint in &model.constraints {
        let name = match constraint {
            Constraint::Disjunctive(disjunctive) if disjunctive.is_implied => "implied disjunctive",
            _ => constraint.name(),
        };
        let (count, tasks) = kinds.entry(name).or_default();
        (*count, *tasks) = (*count + 1, *tasks + constraint.tasks().len());
    }
    for (name, (count, tasks)) in kinds {
        let tasks = if tasks > 0 { format!(", with {tasks} tasks") } else { String::new() };
        log::info!("{count:>9} {name}{tasks}");
    }
}

/// Logs the constraints that local search finds hardest to keep.
pub(crate) fn hardest(breaches: &Breaches) {
    const SHOWN: usize = 5;
    if breaches.plans() > 0 {
        log::info!(
            "Hardest to keep, in {} plans of local search that were no solutions:",
            breaches.plans()
        );
        for (count, constraint) in breaches.commonest().into_iter().take(SHOWN) {
            log::info!("{count:>9} of them broke {constraint}");
        }
    }
}

/// Logs each subsolver and each worker, with the work that it has got and what it has found.
pub(crate) fn credits(statistics: &Statistics) {
    let Statistics { subsolvers, workers, .. } = statistics;
    if subsolvers.is_empty() {
        return;
    }
    let total = statistics.subsolvers_work();
    log::info!(
        "{:>12} {:>13} {:>7} {:>10} {:>7}",
        "subsolver",
        "work",
        "share",
        "solutions",
        "bounds"
    );
    for (name, Credit { work, solutions, bounds }) in subsolvers {
        let percent = 100.0 * *work as f64 / total.max(1) as f64;
        log::info!("{name:>12} {work:>13} {percent:>6.1}% {solutions:>10} {bounds:>7}");
    }
    for (number, (duties, Credit { work, solutions, bounds })) in workers {
        let (name, percent) =
            (format!("worker {number}"), 100.0 * *work as f64 / total.max(1) as f64);
        log::info!("{name:>12} {work:>13} {percent:>6.1}% {solutions:>10} {bounds:>7}  {duties}");
    }
}

impl Progress {
    pub(crate) fn new() -> Self {
        let now = Instant::now();
        Self {
            has_header: false,
            last_row: now,
            last_solution: now,
            may_suggest: false,
            hints: Vec::new(),
        }
    }

    pub(crate) fn begin(&mut self, model: &Model, is_fixed: bool) {
        self.hints.clone_from(&model.search.warm_start);
        (self.may_suggest, self.last_solution) = (is_fixed, Instant::now());
    }

    /// Logs a better solution. Those that are only listed get no line.
    pub(crate) fn solution(&mut self, standing: &Standing, values: &Assignment, finder: Finder) {
        self.last_solution = Instant::now();
        if standing.solutions == 1 {
            self.compare_with_warm_start("first", values);
        }
        if !standing.levels.is_empty() || standing.solutions == 1 {
            self.row(standing, &finder.to_string());
        }
    }

    pub(crate) fn compare_with_warm_start(&self, which: &str, values: &Assignment) {
        let kept = self.hints.iter().filter(|&&(term, value)| values.value(term) == value).count();
        if !self.hints.is_empty() {
            log::info!(
                "The {which} solution keeps {kept} of the warm start's {} values.",
                self.hints.len()
            );
        }
    }

    pub(crate) fn tick(&mut self, standing: &Standing) {
        if self.last_row.elapsed() >= HEARTBEAT {
            self.row(standing, "");
        }
        if self.may_suggest && self.last_solution.elapsed() >= STALL {
            self.may_suggest = false;
            log::info!(
                "The model's own search is getting nowhere. Free search, -f, is usually much faster."
            );
        }
    }

    pub(crate) fn row(&mut self, standing: &Standing, remark: &str) {
        if !log::log_enabled!(log::Level::Info) {
            return;
        }
        let line = |[time, best, bound, gap, conflicts, remark]: [&str; 6]| {
            let line =
                format!("{time:>9} {best:>13} {bound:>13} {gap:>8} {conflicts:>10}  {remark}");
            log::info!("{}", line.trim_end());
        };
        if !std::mem::replace(&mut self.has_header, true) {
            line(["seconds", "best", "bound", "gap", "conflicts", "found by"]);
        }
        self.last_row = Instant::now();
        let level = standing.levels.get(standing.current).copied();
        let show = |level: Option<Level>, pick: fn(Level) -> Option<String>| {
            level.and_then(pick).unwrap_or("-".into())
        };
        let mut remark = remark.to_owned();
        if standing.levels.len() > 1 {
            let values: Vec<_> = standing
                .levels
                .iter()
                .map(|&level| show(Some(level), Level::shown_value))
                .collect();
            remark = format!("goal {} of [{}]  {remark}", standing.current + 1, values.join(", "));
        }
        let gap = match level.and_then(Level::gap).map(|gap| 100.0 * gap.relative) {
            Some(1000.0..) => ">999%".into(),
            Some(percent) => format!("{percent:.2}%"),
            None => "-".into(),
        };
        line([
            &format!("{:.2}", standing.started.elapsed().as_secs_f64()),
            &show(level, Level::shown_value),
            &show(level, Level::shown_bound),
            &gap,
            &standing.statistics.failures.to_string(),
            &remark,
        ]);
    }
}
