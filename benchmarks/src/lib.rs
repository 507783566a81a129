//! Instance generators for Lacuna's benchmarks.
//!
//! Internal to Lacuna: any item may change in any release.

pub mod cnf;

use std::fmt::Write;

use fastrand::Rng;

/// FlatZinc of about this many bytes, as MiniZinc writes a decomposed scheduling model.
pub fn flatzinc(bytes: usize) -> String {
    let (mut rng, pairs) = (Rng::with_seed(0), bytes / 480);
    let tasks = 2 + pairs / 10;
    let (mut text, mut constraints) =
        (String::from("array [1..2] of int: X_INTRODUCED_0_ = [1,-1];\n"), String::new());
    (1..=tasks).for_each(|task| _ = writeln!(text, "var 0..1000000: X_INTRODUCED_{task}_;"));
    for pair in 0..pairs {
        let first = rng.usize(1..tasks);
        let (second, orders) =
            (rng.usize(first + 1..=tasks), [1, 2].map(|side| tasks + 2 * pair + side));
        for (order, (a, b)) in orders.into_iter().zip([(first, second), (second, first)]) {
            _ = writeln!(
                text,
                "var bool: X_INTRODUCED_{order}_ ::var_is_introduced :: is_defined_var;"
            );
            _ = writeln!(
                constraints,
                "constraint int_lin_le_reif(X_INTRODUCED_0_,[X_INTRODUCED_{a}_,X_INTRODUCED_{b}_],-{},X_INTRODUCED_{order}_):: defines_var(X_INTRODUCED_{order}_);",
                rng.u8(1..100)
            );
        }
        _ = writeln!(
            constraints,
            "constraint bool_clause([X_INTRODUCED_{}_,X_INTRODUCED_{}_],[]);",
            orders[0], orders[1]
        );
    }
    text + &constraints + "solve satisfy;\n"
}
