//! End to end: FlatZinc against brute force, the binary, and real MiniZinc.

mod bad_input;
mod brute_force;
mod builtins;
mod challenge;
mod command_line;
mod counting;
mod examples;
mod explain;
mod faults;
mod growth;
mod horizon;
mod install;
mod library;
mod mid_size;
mod optional_tasks;
mod plants;
mod presolve;
mod progress;
mod random_calls;
mod released;
mod scheduling;
mod search;
mod sets;
mod stopping;
mod subsolvers;
mod unbounded;
