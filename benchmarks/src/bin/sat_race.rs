//! Times the clause engine alone beside MiniSat, on generated DIMACS. Neither preprocesses.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use lacuna_benchmarks::{Cnf, colouring, pigeonhole, three_sat};
use lacuna_model::{Constraint, Literal, Model};
use lacuna_portfolio::{Checks, Collector, Options, solve};
use rustsat::instances::SatInstance;

/// Races Lacuna's clause engine against MiniSat.
#[derive(Parser)]
struct Flags {
    /// The MiniSat program
    #[arg(long, default_value = "minisat")]
    minisat: PathBuf,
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
    solve(&model, &Options { checks, ..Options::default() }, &found)?;
    Ok(!found.into_solutions().is_empty())
}

fn timed(run: impl FnOnce() -> Result<bool>) -> Result<(bool, f64)> {
    let start = Instant::now();
    Ok((run()?, start.elapsed().as_secs_f64()))
}

fn main() -> Result<()> {
    let flags = Flags::parse();
    let families: [(_, Vec<_>); 3] = [
        ("Random 3-SAT", (0..16).map(|seed| three_sat(220, seed)).collect()),
        ("Pigeonhole", (7..=9).map(pigeonhole).collect()),
        ("Colouring", (0..12).map(|seed| colouring(90, seed)).collect()),
    ];
    let file = tempfile::NamedTempFile::new()?;
    println!("| Family | Instances | Lacuna | MiniSat | Ratio |\n|---|--:|--:|--:|--:|");
    for (name, instances) in families {
        let (mut ours, mut theirs) = (0.0, 0.0);
        for cnf in &instances {
            std::fs::write(file.path(), dimacs(cnf))?;
            let own = timed(|| lacuna(file.path()))?;
            let other = timed(|| {
                let output = Command::new(&flags.minisat).arg("-no-pre").arg(file.path()).output();
                Ok(output.context("cannot run MiniSat")?.status.code() == Some(10))
            })?;
            ensure!(own.0 == other.0, "the solvers disagree on an instance of {name}");
            (ours, theirs) = (ours + own.1, theirs + other.1);
        }
        println!(
            "| {name} | {} | {ours:.2} s | {theirs:.2} s | {:.2} |",
            instances.len(),
            ours / theirs
        );
    }
    Ok(())
}
