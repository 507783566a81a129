//! A small packing, as MiniZinc, each part of which is written in one of several ways at random.

use fastrand::Rng;

/// How many items it has, and how many bins.
pub const ITEMS: usize = 6;
/// See [`ITEMS`].
pub const BINS: usize = 4;

/// Each defines `is(i, b)`. Those from [`WITH_NUMBERS`] on also have `bin[i]`.
const DECISIONS: [&str; 5] = [
    "array [ITEM, BIN] of var 0..1: x; function var bool: is(int: i, int: b) = x[i, b] = 1;
    constraint forall (i in ITEM) (sum(x[i, ..]) = 1);",
    "array [BIN, ITEM] of var bool: x; function var bool: is(int: i, int: b) = x[b, i];
    constraint forall (i in ITEM) (exists(x[.., i]) /\\ forall (a, b in BIN where a < b) (not (x[a, i] /\\ x[b, i])));",
    "array [BIN] of var set of ITEM: contents; function var bool: is(int: i, int: b) = i in contents[b];
    constraint partition_set(contents, ITEM);",
    "array [ITEM] of var BIN: bin; function var bool: is(int: i, int: b) = bin[i] = b;",
    "array [ITEM] of var BIN: bin; array [ITEM, BIN] of var bool: x; function var bool: is(int: i, int: b) = x[i, b];
    constraint forall (i in ITEM, b in BIN) (x[i, b] <-> bin[i] = b);",
];
const WITH_NUMBERS: usize = 3;

/// Each defines `paid(i)`. The last two need `bin`.
const LOOK_UPS: [&str; 5] = [
    "function var int: paid(int: i) = sum (b in BIN) (price[i, b] * is(i, b));",
    "function var int: paid(int: i) = let { var 0..30: y; constraint forall (b in BIN) (is(i, b) -> y = price[i, b]) } in y;",
    "function var int: paid(int: i) =
        if is(i, 1) then price[i, 1] elseif is(i, 2) then price[i, 2] elseif is(i, 3) then price[i, 3] else price[i, 4] endif;",
    "function var int: paid(int: i) = price[i, bin[i]];",
    "function var int: paid(int: i) =
        let { var 0..30: y; constraint table([bin[i], y], array2d(BIN, 1..2, [[b, price[i, b]][k] | b in BIN, k in 1..2])) } in y;",
];

/// Each defines `load[b]`. The last needs `bin`.
const TOTALS: [&str; 3] = [
    "constraint forall (b in BIN) (load[b] = sum (i in ITEM) (size[i] * is(i, b)));",
    "constraint forall (b in BIN) (load[b] = sum (i in ITEM where is(i, b)) (size[i]));",
    "constraint bin_packing_load(load, bin, size);",
];

/// Each says that a bin with any item is `open`.
const IMPLICATIONS: [&str; 3] = [
    "constraint forall (b in BIN) (load[b] <= 99 * open[b]);",
    "constraint forall (b in BIN) (load[b] > 0 -> open[b] = 1);",
    "constraint forall (b in BIN, i in ITEM) (is(i, b) -> open[b] = 1);",
];

/// Each defines `labour(b)`, which goes up in a step and then by each unit of load.
const STEPS: [&str; 3] = [
    "function var int: labour(int: b) = if load[b] = 0 then 0 elseif load[b] <= 6 then 5 else 2 * load[b] - 7 endif;",
    "function var int: labour(int: b) = 5 * (load[b] > 0) + 2 * max(0, load[b] - 6);",
    "function var int: labour(int: b) = [5 * (l > 0) + 2 * max(0, l - 6) | l in 0..14][load[b] + 1];",
];

/// The packing with the data of one seed, in the writing of another.
pub fn packing(data_seed: u64, writing_seed: u64) -> String {
    let mut rng = Rng::with_seed(data_seed);
    let sizes: Vec<_> = (0..ITEMS).map(|_| rng.i64(2..=7)).collect();
    let prices: Vec<_> = (0..ITEMS * BINS).map(|_| rng.i64(1..=30)).collect();
    let mut rng = Rng::with_seed(writing_seed);
    let decisions = rng.usize(..DECISIONS.len());
    let lacking = usize::from(decisions < WITH_NUMBERS);
    let parts = [
        DECISIONS[decisions],
        LOOK_UPS[rng.usize(..LOOK_UPS.len() - 2 * lacking)],
        TOTALS[rng.usize(..TOTALS.len() - lacking)],
        IMPLICATIONS[rng.usize(..IMPLICATIONS.len())],
        STEPS[rng.usize(..STEPS.len())],
    ];
    format!(
        "include \"globals.mzn\"; set of int: ITEM = 1..{ITEMS}; set of int: BIN = 1..{BINS};
        array [ITEM] of int: size = {sizes:?}; array [ITEM, BIN] of int: price = array2d(ITEM, BIN, {prices:?});
        array [BIN] of var 0..14: load; array [BIN] of var 0..1: open;
        {}
        solve minimize sum (i in ITEM) (paid(i)) + sum (b in BIN) (9 * open[b] + labour(b));",
        parts.join("\n")
    )
}
