//! Prints a large FlatZinc file, for timing how solvers read.

use std::io::Write;

use clap::Parser;

/// Prints FlatZinc of about this size.
#[derive(Parser)]
struct Flags {
    /// In millions of bytes
    megabytes: usize,
}

fn main() -> std::io::Result<()> {
    std::io::stdout()
        .write_all(lacuna_benchmarks::flatzinc(Flags::parse().megabytes * 1_000_000).as_bytes())
}
