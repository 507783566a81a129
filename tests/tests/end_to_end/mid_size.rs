//! Models on which learning, restarts, clause deletion and every tactic come into play. The optimum
//! is Gecode's, and no learned clause may exclude a planted optimal solution.

use fastrand::Rng;
use lacuna_search::Options;
use lacuna_tests::differential::{modes, solutions};
use lacuna_tests::effort;
use lacuna_tests::programs::CURRENT;

/// Each kind of model, over the same data: `n` tasks with starts `s`, durations `d`, numbers `a` and
/// `b` from 1 to 3, and a `makespan`. All times are multiples of `u`, and begin at `o`.
const KINDS: [&str; 16] = [
    "forall (m in 1..3) (disjunctive([s[i] | i in T where a[i] = m], [d[i] | i in T where a[i] = m])) /\\ chains",
    "forall (i, j in T where i < j /\\ (a[i] = a[j] \\/ b[i] = b[j])) (s[i] + d[i] <= s[j] \\/ s[j] + d[j] <= s[i])",
    "cumulative(s, d, a, 4) /\\ cumulative(s, d, b, 5) /\\ chains",
    "let { array [T] of var 1..2: m } in chains /\\ forall (k in 1..2) (
       cumulative([if m[i] = k then s[i] else <> endif | i in T], d, b, 2 + k))",
    "let { array [T, 1..2] of var opt o..o + h: t; array [T] of var u..9 * u: l } in
     forall (i in T) (alternative(s[i], l[i], t[i, ..], [d[i], b[i] * u]) /\\ s[i] + l[i] <= if i mod 3 = 0 \\/ i = n then makespan else s[i + 1] endif) /\\
     forall (m in 1..3) (disjunctive([t[i, k] | i in T, k in 1..2 where (a[i] + k) mod 3 + 1 = m],
                                     [[d[i], b[i] * u][k] | i in T, k in 1..2 where (a[i] + k) mod 3 + 1 = m]))",
    "let { array [T] of var 1..2: k } in cumulative(s, [d[i] * k[i] | i in T], [a[i] * (3 - k[i]) | i in T], 6) /\\
     forall (i in T) (s[i] + d[i] * k[i] <= makespan) /\\ chains",
    "sliding_time_window(5 * u, 9 * u, s, d) /\\ chains /\\ cumulative(s, d, a, 5)",
    "interval_and_sum(4 * u, [x - o | x in s], a, 5) /\\ cumulative(s, d, b, 4) /\\ chains",
    "track(2, a, s, [s[i] + d[i] | i in T]) /\\ chains",
    "let { array [T] of var o..o + h: v; array [T] of var o..o + h: e } in chains /\\
     calendar(a ++ a, v ++ [v[i] + d[i] | i in T], s ++ e, [i > n | i in 1..2 * n], [o + m * u..o + (m + 2) * u - 1 | m in 1..3]) /\\
     forall (i in T) (e[i] <= if i mod 3 = 0 \\/ i = n then makespan else s[i + 1] endif) /\\
     forall (m in 1..3) (disjunctive([v[i] | i in T where a[i] = m], [d[i] | i in T where a[i] = m]))",
    "let { array [T] of var 0..5: y } in diffn(s, y, d, a) /\\ forall (i in T) (y[i] + a[i] <= 5) /\\ chains",
    "let { array [T] of var T: next } in circuit(next) /\\ disjunctive(s, d) /\\ forall (i in T) (next[i] = 1 \\/ s[i] + d[i] + (i * next[i]) mod 4 <= s[next[i]])",
    "all_different(s) /\\ all_different([s[i] + d[i] | i in T]) /\\ cumulative(s, d, a, 5) /\\ chains",
    "let { array [T] of var 1..3: m } in regular(m, 3, 3, [| 2, 3, 1 | 0, 3, 1 | 2, 0, 3 |], 1, 1..2) /\\
     table([m[1], m[4], m[n]], [| 1, 2, 3 | 2, 2, 1 | 3, 1, 1 | 2, 3, 3 |]) /\\ chains /\\
     forall (i, j in T where i < j) (m[i] != m[j] \\/ s[i] + d[i] <= s[j] \\/ s[j] + d[j] <= s[i])",
    "cumulative(s, d, a, 4) /\\ sum (i in T) (b[i] * (s[i] - o)) <= (makespan - o) * n div 2",
    "cumulative(s, d, a, 6) /\\ makespan = o + sum (i in T) (b[i] * max(0, s[i] + d[i] - o - 7 * u))",
];

fn model(seed: u64, unit: i64, origin: i64) -> String {
    let mut rng = Rng::with_seed(seed);
    // The later kinds are much harder.
    let count = if seed as usize % KINDS.len() < 10 { rng.usize(8..=11) } else { 7 };
    let [d, a, b] = [6, 3, 3].map(|most| {
        (1..=count as i64)
            .map(|task| if task <= 3 { 4 - task } else { rng.i64(1..=most) })
            .collect::<Vec<_>>()
    });
    format!(
        "include \"globals.mzn\"; include \"lacuna.mzn\";
         int: n = {count}; set of int: T = 1..n; int: u = {unit}; int: o = {origin}; int: h = 40 * u;
         array [T] of int: d = [u * x | x in {d:?}]; array [T] of int: a = {a:?}; array [T] of int: b = {b:?};
         array [T] of var o..o + h: s; var o..o + h: makespan;
         var bool: chains = forall (i in T where i mod 3 != 0 /\\ i < n) (s[i] + d[i] <= s[i + 1]);
         constraint forall (i in T) (s[i] + d[i] <= makespan); constraint {};
         solve :: int_search([makespan] ++ s, input_order, indomain_min) minimize makespan;
         output [show(makespan), \"\\n\"];",
        KINDS[seed as usize % KINDS.len()]
    )
}

/// The optimum under every mode, which must agree.
fn optimum(model: &str, seed: u64) -> Option<i64> {
    let flat = CURRENT.solve("--solver lacuna -c --output-fzn-to-stdout --no-output-ozn", model);
    let model = lacuna_flatzinc::read(flat.out.as_bytes())
        .unwrap_or_else(|error| panic!("{error}: {flat:?}"))
        .model;
    let best = |options: &Options| solutions(&model, options).pop();
    let value =
        |solution: Option<lacuna_model::Assignment>| Some(solution?.value(model.goal.objective()?));
    let planted = best(&Options { is_free: true, ..Options::default() });
    for mut options in modes(seed) {
        options.checks.planted = planted.clone().filter(|_| options.checks.skips_presolve);
        assert_eq!(value(best(&options)), value(planted.clone()), "seed {seed}: {options:?}");
    }
    value(planted)
}

#[test]
fn the_optimum_is_gecodes() {
    let (cases, mut proved) = (2 * KINDS.len() as u64 * effort(), 0);
    for seed in 0..cases {
        let model = model(seed, 1, 0);
        let (ours, theirs) =
            (optimum(&model, seed), CURRENT.second_opinion("--time-limit 2000", &model));
        let found: Option<i64> = theirs.solutions().last().map(|text| text.trim().parse().unwrap());
        if theirs.out.ends_with("==========\n") || theirs.out.contains("UNSATISFIABLE") {
            assert_eq!(ours, found, "seed {seed}");
            proved += 1;
        } else {
            assert!(found.is_none() || (ours.is_some() && ours <= found), "seed {seed}");
        }
    }
    assert!(4 * proved >= cases, "Gecode has proved only {proved} of {cases}");
}

#[test]
fn shifting_and_scaling_time_keep_the_optimum() {
    // In these kinds, some optimal schedule starts every task at a whole unit.
    for seed in (0..KINDS.len() as u64 * effort())
        .filter(|seed| [0, 1, 2, 3, 4, 5, 7, 9].contains(&(seed % KINDS.len() as u64)))
    {
        let flags = "--solver lacuna -f";
        let best = |unit, origin| {
            CURRENT
                .solve(flags, &model(seed, unit, origin))
                .solutions()
                .last()
                .map(|text| text.trim().parse::<i64>().unwrap())
        };
        assert_eq!(
            best(86_400, -1_000_000),
            best(1, 0).map(|plain| 86_400 * plain - 1_000_000),
            "seed {seed}"
        );
    }
}
