//! Neither the unit of time, nor the width of a declared domain, nor one slow subsolver stalls a search.

use lacuna_model::Model;
use lacuna_presolve::{Keep, presolve};
use lacuna_structure::Parts;
use lacuna_tests::effort;
use lacuna_tests::plants::Writing;
use lacuna_tests::programs::CURRENT;
use lacuna_tests::rescaled::{plant, run};

/// The work that a search of a small model may take: about a second.
const BUDGET: u64 = 50_000_000;

fn compile(model: &str) -> Model {
    let model = format!("include \"globals.mzn\"; {model}");
    let flat = CURRENT.solve("--solver lacuna -c --output-fzn-to-stdout --no-output-ozn", &model);
    lacuna_flatzinc::read(flat.out.as_bytes()).unwrap_or_else(|_| panic!("{flat:?}")).model
}

/// The lines that the log gives for the parts of a model, but for its count of formulas.
fn parts(model: &Model) -> Option<Vec<String>> {
    let presolved = presolve(model, Keep::One).model;
    let mut lines = Some(Parts::of(&lacuna_model::Index::new(&presolved)))
        .filter(|parts| parts.is_complete)?
        .describe(&presolved);
    lines.retain(|line| !line.contains("compute costs"));
    Some(lines)
}

#[test]
fn random_plants_in_seconds_or_with_loose_domains_keep_their_parts_and_their_work() {
    let writings = [Writing { unit: 3600, is_loose: false }, Writing { unit: 1, is_loose: true }];
    let (seeds, mut slower, mut changed) = (0..400 * effort(), 0, 0);
    for seed in seeds.clone() {
        let plain = plant(seed, Writing::PLAIN);
        let (plain_parts, plain_run) = (parts(&plain), run(&plain, &[], BUDGET));
        let is_understood = plain_parts.iter().flatten().all(|line| !line.contains("left over"));
        for writing in writings {
            let other = plant(seed, writing);
            let (other_parts, other_run) = (parts(&other), run(&other, &[], BUDGET));
            if is_understood || writing.unit == 1 {
                assert_eq!(other_parts, plain_parts, "seed {seed}, {writing:?}");
            }
            changed += usize::from(other_parts != plain_parts);
            // A stock or a disequation may gain from a start between two whole hours.
            let is_as_good = plain_run.best.is_none_or(|plain| {
                other_run.best.is_some_and(|best| best <= plain * writing.unit)
            });
            assert!(other_run.is_complete && is_as_good, "seed {seed}, {writing:?}");
            assert_eq!(other_run.best.and(other_run.bound), other_run.best, "seed {seed}");
            slower += usize::from(other_run.work > 3 * plain_run.work + 100_000);
        }
    }
    let count = seeds.count();
    assert!(50 * changed < count && 10 * slower < count, "{changed} and {slower} of {count}");
}

/// Asserts that a model has the same best plan, for at most three times the work, with a larger `unit`.
/// Returns the cost of that plan.
fn assert_scales(model: &str, unit: i64) -> Option<i64> {
    let [small, large] =
        [1, unit].map(|unit| run(&compile(&format!("int: unit = {unit}; {model}")), &[], BUDGET));
    assert!(small.is_complete && large.is_complete, "{small:?} and {large:?}");
    assert_eq!(small.best.map(|best| best * unit), large.best);
    assert!(large.work <= 3 * small.work, "{small:?} and {large:?}");
    large.best
}

/// Five jobs on a line with changeovers, each of which may be stretched by one unit, and earns by that.
/// `odd` is added to the shortest length of each.
const STRETCHY_LINE: &str = "
    array [1..5] of int: shortest = [1, 3, 1, 3, 2];
    array [1..5] of int: price = [3, 4, 5, 3, 1];
    array [1..5] of int: promised = [4, 4, 1, 1, 2];
    array [1..5] of 1..3: family = [1, 2, 1, 3, 3];
    array [1..3] of int: cleaning = [3, 1, 4];
    array [1..5] of var 0..15 * unit: begin;
    array [1..5] of var 0..4 * unit: lasts;
    array [1..6] of var 1..6: after;
    constraint circuit(after);
    constraint forall (j in 1..5) (lasts[j] in shortest[j] * unit + odd * j..(shortest[j] + 1) * unit);
    constraint forall (j, k in 1..5 where j != k) (after[j] = k ->
        begin[j] + lasts[j] + (family[j] != family[k]) * cleaning[family[j]] * unit <= begin[k]);
    solve minimize sum (j in 1..5) (let { var int: done = begin[j] + lasts[j] } in
        price[j] * (done + max(0, done - promised[j] * unit)) - lasts[j]);";

#[test]
fn a_line_in_seconds_is_proved_as_soon_as_in_hours() {
    assert_eq!(assert_scales(&format!("int: odd = 0; {STRETCHY_LINE}"), 3600), Some(518_400));
}

#[test]
fn a_line_in_odd_seconds_is_not_held_up_by_elimination() {
    let model = compile(&format!("int: odd = 1; int: unit = 3600; {STRETCHY_LINE}"));
    let ran = run(&model, &[], 5_000_000);
    assert!(ran.is_complete && ran.has_crept, "{ran:?}");
    assert_eq!(ran.best, Some(518_565));
}

/// A project of 19 tasks on three crews, whose data follow from `seed`.
const PROJECT: &str = "
    set of int: Task = 1..19;
    function int: draw(int: task, int: topic, int: count) =
        (task * task * 37 + task * topic * 101 + topic * topic * 53 + seed * task * 17) mod 211 mod count;
    array [Task] of int: lasts = [(1 + draw(t, 0, 9)) * unit | t in Task];
    array [Task] of var 0..sum(lasts) - 1: begin;
    var 0..sum(lasts): finish;
    constraint forall (t in Task) (begin[t] + lasts[t] <= finish);
    constraint forall (t in 1..11) (begin[t] + lasts[t] <= begin[t + 1 + draw(t, 9, 8)]);
    constraint forall (crew in 1..3) (cumulative(begin, lasts, [1 + draw(t, crew, 9) | t in Task], 17));
    solve minimize finish;";
/// Those whose proofs take a few thousand conflicts.
const PROJECT_SEEDS: [u32; 4] = [3, 5, 6, 7];

#[test]
fn projects_in_seconds_are_proved_as_soon_as_in_days() {
    for seed in PROJECT_SEEDS {
        assert!(assert_scales(&format!("int: seed = {seed}; {PROJECT}"), 86_400).is_some());
    }
}

#[test]
fn projects_in_seconds_that_have_no_larger_unit_take_a_few_times_the_work() {
    let [in_days, in_seconds] = [1, 86_400].map(|unit| {
        let work = |seed: u32| {
            let odd_rule = "constraint begin[1] != begin[2] + 1000 * unit div 999;";
            let model =
                compile(&format!("int: seed = {seed}; int: unit = {unit}; {odd_rule} {PROJECT}"));
            let ran = run(&model, &[], 2 * BUDGET);
            assert!(ran.is_complete, "seed {seed}: {ran:?}");
            ran.work
        };
        PROJECT_SEEDS.into_iter().map(work).sum::<u64>()
    });
    assert!(in_seconds < 8 * in_days, "{in_days} and {in_seconds}");
}

#[test]
fn a_length_that_is_declared_as_wide_as_the_horizon_leaves_the_modes() {
    let with_length_up_to = |longest: i64| {
        compile(&format!(
            "array [1..3, 1..2] of int: takes = [| 3600, 7200 | 5400, 3600 | 7201, 9000 |];
             array [1..3] of var 0..86400: begin;
             array [1..3] of var 0..{longest}: lasts;
             array [1..3, 1..2] of var opt 0..86400: begin_on;
             constraint forall (j in 1..3) (alternative(begin[j], lasts[j], begin_on[j, ..], takes[j, ..]));
             constraint forall (m in 1..2) (disjunctive(begin_on[.., m], takes[.., m]));
             solve minimize sum(begin) + sum(lasts);"
        ))
    };
    let (narrow, wide) = (with_length_up_to(9000), with_length_up_to(86_400));
    let lines = parts(&wide).expect("local search takes it");
    assert!(lines.iter().any(|line| line.ends_with(" 3 of them with a choice of modes")));
    assert_eq!(Some(lines), parts(&narrow));
    assert_eq!(run(&wide, &["lists"], 1_000_000).best, Some(18_001));
}

/// On such a machine, a single propagation can lower all latest starts step by step, across the horizon.
#[test]
fn a_long_propagation_does_not_starve_local_search() {
    let model = compile(
        "int: jobs = 120;
         array [0..jobs] of var 0..32000: begin;
         array [0..jobs] of var 0..jobs: after;
         constraint circuit(after);
         constraint forall (j in 1..jobs) (let {
             array [0..jobs] of int: gap = array1d(0..jobs, [5 + j * 7 mod 23 + (j * k * 31 + k) mod 19 | k in 0..jobs])
         } in begin[j] + gap[after[j]] <= begin[after[j]]);
         solve minimize sum (j in 1..jobs) ((1 + j mod 5) * max(0, begin[j] - j * 997 mod 1500));",
    );
    let (together, alone) = (run(&model, &[], 50_000_000), run(&model, &["lists"], 6_000_000));
    assert!(together.longest_slice < 12_000_000, "{together:?}");
    assert!(together.best.is_some() && together.best <= alone.best, "{together:?} and {alone:?}");
}
