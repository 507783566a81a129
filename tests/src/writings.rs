//! Small random routes and rosters, as MiniZinc, in each of the ways in which planners write them.

use fastrand::Rng;

/// One problem in several writings, each with its name. All have the same optimum.
pub type Writings = Vec<(&'static str, String)>;

/// How many customers the routes have, and how many vans.
pub const CUSTOMERS: usize = 6;
/// See [`CUSTOMERS`].
pub const VANS: usize = 2;

fn numbers(count: usize, range: std::ops::RangeInclusive<i64>, rng: &mut Rng) -> Vec<i64> {
    (0..count).map(|_| rng.i64(range.clone())).collect()
}

/// What follows `next`, whose nodes are the customers and then a copy of the depot for each van.
const ON_SUCCESSORS: &str = "array [NODE] of var NODE: next; constraint circuit(next);
    array [NODE] of var 0..room: load; array [NODE] of var 0..999: time;
    constraint forall (i in 1..n) (time[i] in opens[i]..opens[i] + wait);";

const TOUR_COSTS: [&str; 2] = [
    "solve minimize sum (i in NODE) ([d[place(i), place(j)] | j in NODE][next[i]]);",
    "solve minimize sum (i, j in NODE) (d[place(i), place(j)] * (next[i] = j));",
];

const LOOK_UPS: &str = "constraint forall (i in NODE) (
    load[next[i]] = if i <= n then load[i] + size[i] else 0 endif /\\
    time[next[i]] >= if i <= n then time[i] else 0 endif + [d[place(i), place(j)] | j in NODE][next[i]]);";

const RULES: &str = "constraint forall (i, j in NODE where i != j) (next[i] = j ->
    load[j] >= if i <= n then load[i] + size[i] else 0 endif /\\
    time[j] >= if i <= n then time[i] else 0 endif + d[place(i), place(j)]);";

const PREDECESSORS: &str = "array [NODE] of var NODE: before; constraint circuit(before);
    array [NODE] of var 0..room: load; array [NODE] of var 0..999: time;
    constraint forall (i in n + 1..n + vans) (load[i] = 0 /\\ time[i] = 0);
    constraint forall (i in 1..n) (time[i] in opens[i]..opens[i] + wait /\\ load[i] = load[before[i]] + size[i] /\\
        time[i] >= time[before[i]] + [d[place(j), i] | j in NODE][before[i]]);
    solve minimize sum (i in NODE) ([d[place(j), place(i)] | j in NODE][before[i]]);";

const DISTINCT: &str = "set of int: ALL = 1..n + 2 * vans;
    array [NODE] of var 1..n union n + vans + 1..n + 2 * vans: next; constraint all_different(next);
    array [ALL] of var 0..room: load; array [ALL] of var 0..999: time;
    constraint forall (i in 1..n) (time[i] in opens[i]..opens[i] + wait);
    constraint forall (i in NODE) (load[next[i]] >= load[i] + size[place(i)] /\\
        time[next[i]] >= time[i] + [d[place(i), place(j)] | j in ALL][next[i]]);
    solve minimize sum (i in NODE) ([d[place(i), place(j)] | j in ALL][next[i]]);";

const ARCS: &str = "array [0..n, 0..n] of var 0..1: arc; array [1..n] of var 0..room: load; array [1..n] of var 0..999: time;
    constraint forall (i in 0..n) (arc[i, i] = 0) /\\ sum(arc[0, ..]) <= vans;
    constraint forall (i in 1..n) (sum(arc[i, ..]) = 1 /\\ sum(arc[.., i]) = 1 /\\ load[i] >= size[i] /\\
        time[i] in opens[i]..opens[i] + wait /\\ time[i] >= d[0, i] * arc[0, i]);
    constraint forall (i, j in 1..n where i != j) (load[j] >= load[i] + size[j] - 99 * (1 - arc[i, j]) /\\
        time[j] >= time[i] + d[i, j] - 9999 * (1 - arc[i, j]));
    solve minimize sum (i, j in 0..n) (d[i, j] * arc[i, j]);";

const SLOTS: &str = "array [1..vans, 0..n + 1] of var 0..n: stop; array [1..vans, 0..n] of var 0..999: time;
    constraint global_cardinality(array1d(stop), [i | i in 1..n], [1 | i in 1..n]);
    constraint forall (v in 1..vans) (stop[v, 0] = 0 /\\ stop[v, n + 1] = 0 /\\ sum (k in 1..n) (size[stop[v, k]]) <= room /\\
        forall (k in 1..n) ((stop[v, k] = 0 -> stop[v, k + 1] = 0) /\\ time[v, k] >= time[v, k - 1] + d[stop[v, k - 1], stop[v, k]] /\\
            time[v, k] >= opens[stop[v, k]] /\\ (stop[v, k] > 0 -> time[v, k] <= opens[stop[v, k]] + wait)));
    solve minimize sum (v in 1..vans, k in 0..n) (d[stop[v, k], stop[v, k + 1]]);";

/// Routes with loads and time windows.
pub fn routes(seed: u64) -> Writings {
    let (mut rng, places) = (Rng::with_seed(seed), CUSTOMERS + 1);
    let mut distances = numbers(places * places, 1..=20, &mut rng);
    (0..places).for_each(|place| distances[place * (places + 1)] = 0);
    let [sizes, opens] = [1..=5, 0..=30].map(|range| numbers(CUSTOMERS, range, &mut rng));
    let data = format!(
        "include \"globals.mzn\"; int: n = {CUSTOMERS}; int: vans = {VANS}; int: room = {}; int: wait = {};
        array [0..n, 0..n] of int: d = array2d(0..n, 0..n, {distances:?});
        array [0..n] of int: size = array1d(0..n, [0] ++ {sizes:?}); array [0..n] of int: opens = array1d(0..n, [0] ++ {opens:?});
        set of int: NODE = 1..n + vans; function int: place(int: i) = if i <= n then i else 0 endif;",
        sizes.iter().sum::<i64>() / 2 + rng.i64(3..=6),
        rng.i64(40..=60),
    );
    let cost = TOUR_COSTS[rng.usize(..2)];
    let writings = [
        ("look-ups", [ON_SUCCESSORS, LOOK_UPS, cost].concat()),
        ("rules", [ON_SUCCESSORS, RULES, cost].concat()),
        ("predecessors", PREDECESSORS.into()),
        ("distinct", DISTINCT.into()),
        ("arcs", ARCS.into()),
        ("slots", SLOTS.into()),
    ];
    writings.into_iter().map(|(name, model)| (name, data.clone() + &model)).collect()
}

/// How many people a roster has, and how many days.
pub const STAFF: usize = 4;
/// See [`STAFF`].
pub const DAYS: usize = 7;

const SHIFTS: &str = "array [STAFF, DAY] of var 0..2: shift;
    function var bool: on(int: p, int: d, int: s) = shift[p, d] = s;";

const BOOLEANS: &str = "array [STAFF, DAY, 1..2] of var 0..1: x;
    function var bool: on(int: p, int: d, int: s) = x[p, d, s] = 1;
    constraint forall (p in STAFF, d in DAY) (sum(x[p, d, ..]) <= 1);";

/// Nobody works an early shift after a late one, or more than three days in a row.
const WINDOWS: &str = "constraint forall (p in STAFF, d in 2..days) (not (on(p, d - 1, 2) /\\ on(p, d, 1)));
    constraint forall (p in STAFF, d in 1..days - 3) (sum (e in d..d + 3, s in 1..2) (on(p, e, s)) <= 3);";

const AUTOMATON: &str =
    "constraint forall (p in STAFF) (regular([shift[p, d] + 1 | d in DAY], 7, 3,
    [| 1, 2, 3 | 1, 4, 5 | 1, 0, 5 | 1, 6, 7 | 1, 0, 7 | 1, 0, 0 | 1, 0, 0 |], 1, 1..7));";

/// A roster with rules on rest, and a cost for each shift that is short of staff.
pub fn rosters(seed: u64) -> Writings {
    let mut rng = Rng::with_seed(seed);
    let (wanted, dislikes) =
        (numbers(2 * DAYS, 1..=2, &mut rng), numbers(2 * STAFF * DAYS, 0..=4, &mut rng));
    let common = format!(
        "include \"globals.mzn\"; int: days = {DAYS}; set of int: DAY = 1..days; set of int: STAFF = 1..{STAFF};
        array [DAY, 1..2] of int: wanted = array2d(DAY, 1..2, {wanted:?});
        array [STAFF, DAY, 1..2] of int: dislike = array3d(STAFF, DAY, 1..2, {dislikes:?});
        constraint forall (p in STAFF) (sum (d in DAY, s in 1..2) (on(p, d, s)) in 3..5);
        solve minimize sum (d in DAY, s in 1..2) (20 * max(0, wanted[d, s] - sum (p in STAFF) (on(p, d, s))) +
            sum (p in STAFF) (dislike[p, d, s] * on(p, d, s)));"
    );
    let writings = [
        ("windows", [SHIFTS, WINDOWS]),
        ("automaton", [SHIFTS, AUTOMATON]),
        ("Booleans", [BOOLEANS, WINDOWS]),
    ];
    writings.into_iter().map(|(name, parts)| (name, common.clone() + &parts.concat())).collect()
}
