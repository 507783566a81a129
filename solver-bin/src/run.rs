//! The work of one run: read, solve, and say what a proof rests on.

use std::process::ExitCode;

use lacuna_explain::Explainer;
use lacuna_flatzinc::Instance;
use lacuna_portfolio::{Fault, Options, Outcome};
use lacuna_presolve::Optimality;

use crate::flags::Flags;
use crate::printer::Printer;
use crate::watchdog::{End, watch};
use crate::{input, progress};

pub(crate) fn run(flags: Flags) -> ExitCode {
    let printer = Printer::new(&flags, Box::new(std::io::stdout()));
    watch(flags, printer, work).into()
}

fn work(flags: &Flags, printer: &Printer) -> End {
    let mut instance =
        match input::read(flags.file.as_deref().expect("the flag is required"), flags.explain) {
            Ok(instance) => instance,
            Err(error) => return End::BadInput(error),
        };
    let (model, options) = (&instance.model, flags.options());
    progress::census("Model", model);
    printer.begin(std::mem::take(&mut instance.output), model.goal, options.follows(model));
    let outcome = solve(&instance, &options, printer);
    // The process is about to exit, and freeing a large model takes a while.
    std::mem::forget(instance);
    outcome.map_or_else(|fault| End::Internal(fault.to_string()), End::Searched)
}

fn solve(instance: &Instance, options: &Options, printer: &Printer) -> Result<Outcome, Fault> {
    let outcome = lacuna_portfolio::solve(&instance.model, options, printer)?;
    if outcome == Outcome::Complete {
        let standing = printer.standing();
        weigh_assumed_bounds(instance, standing.objective, printer);
        if standing.solutions == 0 {
            let explainer = Explainer::new(&instance.model, options, standing.statistics.failures);
            refute(instance, &explainer, printer)?;
        }
    }
    Ok(outcome)
}

/// Says so if a proof may rest on the bounds of a variable that was declared with none, and
/// withdraws a proof of optimality that does.
fn weigh_assumed_bounds(instance: &Instance, objective: Option<i64>, printer: &Printer) {
    let Instance { model, unbounded, .. } = instance;
    let undeclared: Vec<_> = unbounded.iter().map(|entry| entry.0).collect();
    let loose = lacuna_presolve::loose_variables(model, &undeclared, objective);
    let Some((_, name)) = unbounded.iter().find(|entry| Some(&entry.0) == loose.first()) else {
        return;
    };
    let optimality = match printer.best() {
        Some(best) => lacuna_presolve::optimality(model, &loose, &best),
        None => Optimality::Proved,
    };
    printer.qualify(optimality);
    let consequence = match optimality {
        Optimality::Proved => "the proof may rest on that",
        Optimality::Doubtful => "there may be better solutions beyond",
        Optimality::Unbounded => "solutions get better without end",
    };
    log::warn!("`{name}` has no bounds, so it was taken to lie within ±2^60, and {consequence}");
}

/// Keeps the printer up to date with a core of the assumptions, and with `--explain`'s conflict.
fn refute(instance: &Instance, explainer: &Explainer, printer: &Printer) -> Result<(), Fault> {
    let Instance { model, assumptions, origins, .. } = instance;
    printer.refute(String::new());
    let mut core = String::new();
    if !assumptions.is_empty() {
        let places: Vec<_> = assumptions.iter().map(|entry| entry.0).collect();
        explainer.core(&places, &mut |blamed| {
            let members = assumptions.iter().filter(|entry| blamed.binary_search(&entry.0).is_ok());
            core = lacuna_flatzinc::core(members.map(|entry| &*entry.1));
            printer.refute(core.clone());
        })?;
    }
    let Some(origins) = origins else { return Ok(()) };
    log::info!("There is no solution. Looking for a minimal conflict.");
    explainer.explain(origins, &mut |conflict| {
        printer.refute(lacuna_flatzinc::comments(&conflict.report(model, origins)) + &core);
    })
}
