//! Models on which learning, restarts, clause deletion and every tactic come into play. Every mode
//! must agree with the others and with Gecode, and no learned clause may exclude a planted solution.

use fastrand::Rng;
use lacuna_model::{Assignment, Model};
use lacuna_portfolio::Options;

use crate::differential::{Searched, modes, search, shrinking};
use crate::programs::CURRENT;

/// The conflicts and decisions after which a search is stopped, with what it has.
const STEPS: u64 = 12_000;

/// Each kind of model, over the same data: `n` tasks with starts `s`, durations `d`, numbers `a` and
/// `b` from 1 to 3, and a `makespan`. All times are multiples of `u`, and begin at `o`.
pub const KINDS: [&str; 20] = [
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
    "let { array [T] of var 1..2: m } in cumulatives(s, d, a, m, upper_bound: [3, 2]) /\\ chains",
    "let { array [1..2] of var o..o + h: p; array [1..2] of var 0..12 * u: l } in disjunctive_strict(p, l) /\\
     span(p[1], l[1], s[1..3], d[1..3]) /\\ span(p[2], l[2], s[4..6], d[4..6]) /\\ cumulative(s, d, b, 4)",
    "let { array [T] of var T: place; array [T] of var T: task } in inverse(place, task) /\\ cumulative(s, d, a, 4) /\\
     forall (k in 2..n) (s[task[k - 1]] + b[task[k]] <= s[task[k]])",
    "let { array [T] of var T: next; var set of T: late } in subcircuit(next) /\\ card(late) = 3 /\\ cumulative(s, d, b, 4) /\\
     forall (i in T) ((i in late <-> next[i] != i) /\\ (i in late -> (s[i] - o) * a[i] div 2 >= abs(next[i] - i) + s[i] mod 2))",
    "cumulative(s, d, a, 4) /\\ sum (i in T) (b[i] * (s[i] - o)) <= (makespan - o) * n div 2",
    "cumulative(s, d, a, 6) /\\ makespan = o + sum (i in T) (b[i] * max(0, s[i] + d[i] - o - 7 * u))",
];

/// The kinds in which some optimal schedule starts every task at a whole unit.
const SCALABLE: [usize; 8] = [0, 1, 2, 3, 4, 5, 7, 9];

/// The kinds of a seed's model. In every other round of them, a second is mixed in.
fn kinds(seed: u64) -> Vec<usize> {
    let (round, first) = (seed as usize / KINDS.len(), seed as usize % KINDS.len());
    [first, Rng::with_seed(!seed).usize(..KINDS.len() - 1)][..=round % 2].to_vec()
}

fn model(seed: u64, unit: i64, origin: i64) -> String {
    let (mut rng, kinds) = (Rng::with_seed(seed), kinds(seed));
    // The later kinds are much harder.
    let count =
        if kinds.iter().all(|&kind| kind < 10) { rng.usize(10..=15) } else { rng.usize(7..=9) };
    let [d, a, b] = [6, 3, 3].map(|most| {
        (1..=count as i64)
            .map(|task| if task <= 3 { 4 - task } else { rng.i64(1..=most) })
            .collect::<Vec<_>>()
    });
    let constraints: String =
        kinds.iter().map(|&kind| format!("constraint {};\n", KINDS[kind])).collect();
    format!(
        "include \"globals.mzn\"; include \"lacuna.mzn\";
         int: n = {count}; set of int: T = 1..n; int: u = {unit}; int: o = {origin}; int: h = 60 * u;
         array [T] of int: d = [u * x | x in {d:?}]; array [T] of int: a = {a:?}; array [T] of int: b = {b:?};
         array [T] of var o..o + h: s; var o..o + h: makespan;
         var bool: chains = forall (i in T where i mod 3 != 0 /\\ i < n) (s[i] + d[i] <= s[i + 1]);
         constraint forall (i in T) (s[i] + d[i] <= makespan); {constraints}
         solve :: int_search([makespan] ++ s, input_order, indomain_min) minimize makespan;
         output [show(makespan), \"\\n\"];"
    )
}

/// What is known of a least makespan. [`i64::MAX`] stands for no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Knowledge {
    /// The least that has been found.
    pub found: i64,
    /// Whether there is none better.
    pub is_proved: bool,
}

impl Knowledge {
    /// What both know, unless one has found what the other has ruled out.
    fn and(self, other: Self) -> Option<Self> {
        let found = self.found.min(other.found);
        let is_sound = [self, other].iter().all(|side| !side.is_proved || side.found == found);
        is_sound.then_some(Self { found, is_proved: self.is_proved || other.is_proved })
    }
}

/// What the check of one model has shown.
#[derive(Clone, Copy, Debug)]
pub struct Checked {
    /// By Lacuna, in all its modes.
    pub ours: Knowledge,
    /// By Gecode.
    pub theirs: Knowledge,
    /// Those of all Lacuna's searches.
    pub conflicts: u64,
}

/// Searches under each mode, with the constraints in a new order. Also returns the conflicts.
fn under_modes(model: &Model, seed: u64, count: usize) -> (Knowledge, u64) {
    let value = |solution: &Assignment| solution.value(model.goal.objective().expect("it has one"));
    let knowledge = |searched: &Searched| Knowledge {
        found: searched.solutions.last().map_or(i64::MAX, value),
        is_proved: searched.is_complete,
    };
    let first = search(model, &Options { is_free: true, ..Options::default() }, STEPS);
    let (mut known, mut conflicts) = (knowledge(&first), first.conflicts);
    let (mut shuffled, mut rng) = (model.clone(), Rng::with_seed(seed));
    for mut options in modes(seed).take(count) {
        rng.shuffle(&mut shuffled.constraints);
        options.checks.planted =
            first.solutions.last().filter(|_| options.checks.skips_presolve).cloned();
        let searched = search(&shuffled, &options, STEPS);
        let new = knowledge(&searched);
        known = known.and(new).unwrap_or_else(|| panic!("{known:?}, but {new:?} with {options:?}"));
        conflicts += searched.conflicts;
    }
    (known, conflicts)
}

fn solve(model: &str, seed: u64, modes: usize) -> Result<(Knowledge, u64), String> {
    let flat = CURRENT.solve("--solver lacuna -c --output-fzn-to-stdout --no-output-ozn", model);
    assert_eq!(flat.status, Some(0), "{flat:?}");
    shrinking(&flat.out, |instance| under_modes(&instance.model, seed, modes))
}

/// Checks the model of a seed. The error is a model that shows a fault: FlatZinc, shrunk, if Lacuna
/// disagrees with itself on it, and otherwise MiniZinc.
pub fn check(seed: u64) -> Result<Checked, String> {
    let plain = model(seed, 1, 0);
    let (ours, conflicts) = solve(&plain, seed, usize::MAX)?;
    let gecode = CURRENT.second_opinion("-a --fzn-flags -time --fzn-flags 2000", &plain);
    assert_eq!(gecode.status, Some(0), "{gecode:?}");
    let theirs = Knowledge {
        found: gecode
            .solutions()
            .last()
            .map_or(i64::MAX, |text| text.trim().parse().expect("it is a makespan")),
        is_proved: gecode.out.ends_with("==========\n") || gecode.out.contains("UNSATISFIABLE"),
    };
    let known = ours
        .and(theirs)
        .ok_or_else(|| format!("% Lacuna has {ours:?}, and Gecode {theirs:?}\n{plain}"))?;

    if matches!(kinds(seed)[..], [kind] if SCALABLE.contains(&kind)) {
        let (unit, origin) = (86_400, -1_000_000);
        let scaled = model(seed, unit, origin);
        let found = known.found.checked_mul(unit).map_or(i64::MAX, |found| found + origin);
        let (expected, actual) = (Knowledge { found, ..known }, solve(&scaled, seed, 0)?.0);
        expected
            .and(actual)
            .ok_or_else(|| format!("% Expected {expected:?}, not {actual:?}\n{scaled}"))?;
    }
    Ok(Checked { ours, theirs, conflicts })
}
