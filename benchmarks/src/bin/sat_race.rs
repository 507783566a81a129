//! Times the clause engine alone beside CaDiCaL, on generated DIMACS. CaDiCaL has its defaults, and
//! Lacuna neither presolve nor local search.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use lacuna_benchmarks::cnf::{self, Cnf};
use lacuna_model::{Constraint, Literal, Model};
use lacuna_portfolio::{Checks, Collector, Options, solve};
use rustsat::instances::SatInstance;

/// Races Lacuna's clause engine against CaDiCaL.
#[derive(Parser)]
struct Flags {
    /// The CaDiCaL program
    #[arg(long, default_value = "cadical")]
    cadical: PathBuf,
}

fn dimacs(cnf: &Cnf) -> String {
    let mut text = format!(
        "p cnf {} {}\n",
        cnf.iter().flatten().map(|lit| lit.abs()).max().unwrap_or(0),
        cnf.len()
    );
    for clause in cnf {
        clause.iter().for_each(|lit| _ = write!(text, "{lit} "));
        text += "0\n";
    }
    text
}

/// Whether Lacuna finds the file satisfiable.
fn lacuna(path: &Path) -> Result<bool> {
    let instance: SatInstance = SatInstance::from_dimacs_path(path)?;
    let mut model = Model::default();
    let literals: Vec<Literal> = (0..instance.n_vars()).map(|_| model.new_bool()).collect();
    for clause in instance.cnf() {
        let literal = |lit: &rustsat::types::Lit| {
            if lit.is_neg() { !literals[lit.vidx()] } else { literals[lit.vidx()] }
        };
        model.constraints.push(Constraint::clause(clause.iter().map(literal).collect::<Vec<_>>()));
    }
    let (found, checks) =
        (Collector::default(), Checks { skips_presolve: true, ..Checks::default() });
    let subsolvers = vec!["vsids".into(), "probing".into()];
    solve(&model, &Options { subsolvers, checks, ..Options::default() }, &found)?;
    Ok(!found.into_solutions().is_empty())
}

fn timed(run: impl FnOnce() -> Result<bool>) -> Result<(bool, f64)> {
    let start = Instant::now();
    Ok((run()?, start.elapsed().as_secs_f64()))
}

fn main() -> Result<()> {
    let flags = Flags::parse();
    let families: [(_, Vec<_>); 6] = [
        ("Multiplier miters", (6..=7).map(cnf::multiplier_miter).collect()),
        ("Factoring", (0..10).map(cnf::factoring).collect()),
        ("Latin squares", (0..10).map(|seed| cnf::latin_square(35, seed)).collect()),
        ("Pigeonhole", (7..=9).map(cnf::pigeonhole).collect()),
        ("Colouring", (0..12).map(|seed| cnf::colouring(90, seed)).collect()),
        ("Random 3-SAT", (0..16).map(|seed| cnf::three_sat(220, seed)).collect()),
    ];
    let file = tempfile::NamedTempFile::new()?;
    println!("| Family | Instances | Lacuna | CaDiCaL | Ratio |\n|---|--:|--:|--:|--:|");
    for (name, instances) in families {
        let (mut ours, mut theirs) = (0.0, 0.0);
        for cnf in &instances {
            std::fs::write(file.path(), dimacs(cnf))?;
            let (our_answer, our_seconds) = timed(|| lacuna(file.path()))?;
            let (their_answer, their_seconds) = timed(|| {
                let output = Command::new(&flags.cadical).arg("-q").arg(file.path()).output();
                Ok(output.context("cannot run CaDiCaL")?.status.code() == Some(10))
            })?;
            ensure!(our_answer == their_answer, "the solvers disagree on an instance of {name}");
            (ours, theirs) = (ours + our_seconds, theirs + their_seconds);
        }
        println!(
            "| {name} | {} | {ours:.2} s | {theirs:.2} s | {:.2} |",
            instances.len(),
            ours / theirs
        );
    }
    Ok(())
}
