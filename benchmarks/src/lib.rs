//! Instance generators for Lacuna's benchmarks.
//!
//! Internal to Lacuna: any item may change in any release.

use std::fmt::Write;

use fastrand::Rng;

/// Clauses in DIMACS numbering: variables count from 1, and a minus negates.
pub type Cnf = Vec<Vec<i32>>;

/// Random clauses of three, at the ratio where half of all such problems are satisfiable.
pub fn three_sat(variables: i32, seed: u64) -> Cnf {
    let mut rng = Rng::with_seed(seed);
    let mut clause = |_| {
        let chosen = rng.choose_multiple(1..=variables, 3);
        chosen.into_iter().map(|variable| if rng.bool() { variable } else { -variable }).collect()
    };
    (0..variables * 426 / 100).map(&mut clause).collect()
}

/// Gives each node one of some colours, with the ends of each edge different.
fn colouring_of(nodes: i32, colours: i32, edges: impl Iterator<Item = (i32, i32)>) -> Cnf {
    let has = move |node: i32, colour: i32| node * colours + colour + 1;
    let some_colour = (0..nodes).map(|node| (0..colours).map(|colour| has(node, colour)).collect());
    let differ = edges
        .flat_map(|(a, b)| (0..colours).map(move |colour| vec![-has(a, colour), -has(b, colour)]));
    some_colour.chain(differ).collect()
}

/// One pigeon more than there are holes.
pub fn pigeonhole(holes: i32) -> Cnf {
    colouring_of(holes + 1, holes, (0..=holes).flat_map(|a| (0..a).map(move |b| (a, b))))
}

/// Four colours for a random graph, at about the density where that becomes impossible.
pub fn colouring(nodes: i32, seed: u64) -> Cnf {
    let mut rng = Rng::with_seed(seed);
    let edges = (0..nodes * 44 / 10).map(|_| {
        let first = rng.i32(0..nodes);
        (first, (first + rng.i32(1..nodes)) % nodes)
    });
    colouring_of(nodes, 4, edges)
}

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
