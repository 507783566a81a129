//! The annealing on any model: what it reads, and that all which it proposes is a solution.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Mutex;

use fastrand::Rng;
use lacuna_local::{Annealing, LocalSearch};
use lacuna_model::{Assignment, IntSet, Model};
use lacuna_portfolio::{Finder, Listener, Options, Statistics, solve};
use lacuna_presolve::{Keep, presolve};
use lacuna_structure::{Number, Outline};
use lacuna_tests::differential::{Briefly, search_briefly, solutions};
use lacuna_tests::programs::{CURRENT, MiniZinc, OLDEST};
use lacuna_tests::writings::{self, CUSTOMERS, DAYS, STAFF, VANS, Writings};
use lacuna_tests::{effort, hard, packings, plants, random, reducible, rewrites, selections};

fn read(flatzinc: &str) -> Option<Model> {
    Some(lacuna_flatzinc::read(flatzinc.as_bytes()).ok()?.model)
}

fn flatten(minizinc: &MiniZinc, text: &str) -> Model {
    let ran = minizinc.solve("--solver lacuna -c --output-fzn-to-stdout --no-output-ozn", text);
    read(&ran.out).filter(|_| ran.status == Some(0)).unwrap_or_else(|| panic!("{text}\n{ran:?}"))
}

fn cost(model: &Model, solution: &Assignment) -> i64 {
    model.goal.cost().map_or(0, |cost| solution.value(cost))
}

/// The least cost that the annealing alone finds with this much work, or `None` if the model leaves it nothing to do.
/// Each of its proposals must be a solution, also once it is translated for the presolved model and back.
fn anneal(model: &Model, work: u64, text: &str) -> Option<Option<i64>> {
    let presolved = presolve(model, Keep::One);
    let plain = presolved.plain_model();
    let mut search = Annealing::new(Outline::of(plain)?, Rng::with_seed(0));
    let mut least = None;
    while search.work() < work {
        let Some(proposal) = search.run(work / 20) else { continue };
        let values =
            Assignment::from(proposal.values.iter().map(|&(_, value)| value).collect::<Vec<_>>());
        assert_eq!(plain.check(&values), Ok(()), "{text}");
        let translated = presolved.from_plain(values).unwrap_or_else(|| panic!("{text}"));
        assert_eq!(plain.check(&presolved.to_plain(&translated)), Ok(()), "{text}");
        let solution = presolved.restore(translated);
        assert_eq!(model.check(&solution), Ok(()), "{text}");
        least = Some(cost(model, &solution));
    }
    Some(least)
}

#[test]
fn on_small_models_it_proposes_only_solutions_and_finds_most_optima() {
    let (mut solvable, mut optimal) = (0, 0);
    for seed in 0..500 * effort() {
        let text =
            [random::model, random::model, reducible::model, packings::model, selections::model]
                [seed as usize % 5](seed);
        let Some(model) = read(&text) else { continue };
        let Some(found) = anneal(&model, 60_000, &text) else { continue };
        let best = solutions(&model, &Options { all_solutions: true, ..Options::default() })
            .iter()
            .map(|solution| cost(&model, solution))
            .min();
        solvable += u64::from(best.is_some());
        optimal += u64::from(best.is_some() && found == best);
    }
    assert!(solvable > 150 && 10 * optimal > 9 * solvable, "{optimal} of {solvable}");
}

#[test]
fn on_plants_and_hard_models_it_proposes_only_solutions() {
    let mut solved = 0;
    for seed in 0..60 * effort() {
        for text in [
            plants::model(seed),
            plants::shifts::model(seed),
            plants::crews::model(seed),
            plants::globals::model(seed),
            hard::model(seed),
        ] {
            solved += u64::from(anneal(&read(&text).unwrap(), 200_000, &text).flatten().is_some());
        }
    }
    assert!(solved > 60 * effort(), "{solved}");
}

/// Checks that all writings of some problems have one optimum, which the annealing alone mostly finds, and that
/// `is_read` accepts the outline of each.
fn check_writings(writings: fn(u64) -> Writings, is_read: impl Fn(&Outline) -> bool) {
    let (mut tried, mut optimal) = (0, 0);
    for seed in 0..4 * effort() {
        let mut optima = Vec::new();
        for (name, text) in writings(seed) {
            let model = flatten(if seed % 2 == 0 { &CURRENT } else { &OLDEST }, &text);
            let proved = solutions(&model, &Options { is_free: true, ..Options::default() });
            let optimum = proved.last().map(|solution| cost(&model, solution));
            optima.push(optimum);
            if optimum.is_some() {
                let outline = Outline::of(presolve(&model, Keep::One).plain_model()).unwrap();
                assert!(is_read(&outline), "seed {seed}, {name}: {:?}", outline.describe());
                tried += 1;
                optimal += u64::from(anneal(&model, 2_000_000, &text) == Some(optimum));
            }
        }
        assert!(optima.iter().all(|&optimum| optimum == optima[0]), "seed {seed}: {optima:?}");
    }
    assert!(tried > 6 && 10 * optimal >= 9 * tried, "{optimal} of {tried}");
}

#[test]
fn each_writing_of_routes_is_read_as_the_same_sequences() {
    check_writings(writings::routes, |outline| {
        let [sequences] = &outline.sequences[..] else { return false };
        let has_only_routes = outline.numbers.iter().all(|number| number.delayed.is_some());
        let has_costs = sequences.distances.as_ref().is_some_and(|distances| distances.are_costs);
        (sequences.routes.len(), sequences.stops.len()) == (VANS, CUSTOMERS)
            && has_only_routes
            && has_costs
    });
}

#[test]
fn each_writing_of_a_roster_is_read_as_the_same_grid() {
    check_writings(writings::rosters, |outline| {
        let [group] = &outline.groups[..] else { return false };
        (group.cells.len(), group.row_length) == (STAFF * DAYS, Some(DAYS))
    });
}

#[test]
fn it_finds_its_way_under_a_limit_on_the_cost_and_proposes_nothing_above() {
    let (mut tried, mut found) = (0, 0);
    for seed in 0..2 * effort() {
        for (_, text) in writings::routes(seed).into_iter().chain(writings::rosters(seed)) {
            let mut model = flatten(&CURRENT, &text);
            let proved = solutions(&model, &Options { is_free: true, ..Options::default() });
            let Some(optimum) = proved.last().map(|best| cost(&model, best)) else { continue };
            let goal = model.goal.cost().unwrap();
            model.limit(goal, optimum);
            tried += 1;
            found += u64::from(anneal(&model, 2_000_000, &text) == Some(Some(optimum)));
            model.limit(goal, optimum - 1);
            assert_eq!(anneal(&model, 200_000, &text).flatten(), None, "{text}");
        }
    }
    assert!(tried > 6 && 10 * found >= 8 * tried, "{found} of {tried}");
}

#[test]
fn random_rewrites_leave_the_decisions_and_the_optimum_unchanged() {
    for data_seed in 0..4 * effort() {
        let mut optima = Vec::new();
        for writing_seed in 10 * data_seed..10 * (data_seed + 1) {
            let text = rewrites::packing(data_seed, writing_seed);
            let model = flatten(if writing_seed % 2 == 0 { &CURRENT } else { &OLDEST }, &text);
            let outline = Outline::of(presolve(&model, Keep::One).plain_model()).unwrap();
            let choices: Vec<_> =
                outline.numbers.iter().filter(|number| number.delayed.is_none()).collect();
            let is_bin = |number: &&Number| {
                number.domain.intersection(&IntSet::range(1, 99)).size() == rewrites::BINS as i64
            };
            assert!(
                choices.len() == rewrites::ITEMS && choices.iter().all(is_bin),
                "{text}\n{:?}",
                outline.describe()
            );
            let optimum = solutions(&model, &Options { is_free: true, ..Options::default() })
                .last()
                .map(|solution| cost(&model, solution));
            assert_eq!(anneal(&model, 1_000_000, &text), Some(optimum), "{text}");
            optima.push(optimum);
        }
        assert!(
            optima.iter().all(|&optimum| optimum.is_some() && optimum == optima[0]),
            "{optima:?}"
        );
    }
}

/// Hears which methods find solutions. It has had enough after some work.
#[derive(Default)]
struct Witness {
    methods: Mutex<Vec<&'static str>>,
}

impl Listener for Witness {
    fn solution(&self, _: &Assignment, finder: Finder) -> ControlFlow<()> {
        self.methods.lock().unwrap().extend(finder.method);
        ControlFlow::Continue(())
    }

    fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        if statistics.subsolvers_work() > 3_000_000 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

fn witness(model: &Model, subsolvers: &[&str], seed: u64) -> Witness {
    let subsolvers = subsolvers.iter().map(|&name| name.into()).collect();
    let witness = Witness::default();
    solve(model, &Options { is_free: true, subsolvers, seed, ..Options::default() }, &witness)
        .unwrap();
    witness
}

#[test]
fn lns_frees_stops_in_each_writing_of_routes() {
    let mut gains = BTreeMap::<_, usize>::new();
    for (name, text) in (0..3).flat_map(writings::routes).chain([("pairs", ORDERS.into())]) {
        let model = flatten(&CURRENT, &text);
        for seed in 0..6 {
            let methods = witness(&model, &["lns"], seed).methods.into_inner().unwrap();
            *gains.entry(name).or_default() +=
                methods.iter().filter(|&&method| method == "stops").count();
        }
    }
    assert!(gains.values().all(|&count| count > 0), "{gains:?}");
}

#[test]
fn the_engine_mends_a_plan_that_the_annealing_cannot_finish() {
    let factors =
        "var 2..99999: x; var 2..99999: y; constraint int_times(x, y, 78976187); solve satisfy;";
    let methods = witness(&read(factors).unwrap(), &["anneal"], 0).methods;
    assert_eq!(methods.into_inner().unwrap(), ["mending"]);
}

#[test]
fn the_log_names_the_constraints_that_are_hardest_to_keep() {
    let pigeons = r#"array [1..30] of var 1..29: hole;
        constraint :: "apart" forall (a, b in 1..30 where a < b) ((hole[a] - hole[b]) * (hole[a] + hole[b]) != 0);
        constraint :: "low" sum(hole) <= 30 * 29 - 1;
        solve satisfy;"#;
    let log = CURRENT
        .solve(
            "--solver lacuna -f --verbose-solving -t 1500 --fzn-flags --subsolvers=anneal",
            pigeons,
        )
        .errors;
    assert!(log.contains("of them broke \"apart\"") && !log.contains("broke \"low\""), "{log}");
}

/// Two vans, with orders that can be given away for a fee. Each must be picked up before it is dropped.
const ORDERS: &str = r#"include "globals.mzn";
    int: n = 3; set of int: NODE = 1..2 * n + 4;
    array [NODE] of int: x = [3, 9, 14, 7, 2, 30, 5, 5, 5, 5];
    array [NODE] of var NODE: next; array [NODE] of var 1..2: van; array [NODE] of var 0..60: time;
    constraint subcircuit(next) /\ next[9] = 8 /\ next[10] = 7;
    constraint forall (v in 1..2) (van[6 + v] = v /\ van[8 + v] = v);
    constraint forall (a in 1..8) (van[next[a]] = van[a] /\ (next[a] != a -> time[next[a]] >= time[a] + 1 + abs(x[a] - x[next[a]])));
    constraint forall (o in 1..n) (van[o] = van[n + o] /\ time[o] < time[n + o] /\ (next[o] = o <-> next[n + o] = n + o));
    solve minimize sum (a in NODE) ([abs(x[a] - x[b]) | b in NODE][next[a]]) + sum (o in 1..n) (25 * (next[o] = o));"#;

/// Jobs in batches of one family each, which wait for their last job.
const BATCHES: &str = r#"include "globals.mzn";
    array [1..6] of int: family = [1, 2, 1, 2, 1, 2]; array [1..6] of int: ready = [1, 2, 9, 4, 3, 20];
    array [1..6] of var 1..4: batch; array [1..4] of var 1..2: recipe; array [1..4] of var 0..99: start;
    constraint forall (j in 1..6) (recipe[batch[j]] = family[j] /\ start[batch[j]] >= ready[j]);
    constraint forall (b in 1..3) (start[b] + 3 + recipe[b] <= start[b + 1]);
    solve minimize sum (j in 1..6) (start[batch[j]]);"#;

/// Customers who are visited on the days of their patterns, by one round on each day.
const PATTERNS: &str = r#"include "globals.mzn";
    array [1..5] of int: x = [3, 19, 8, 25, 12]; array [1..3, 1..2] of bool: calls = [| true, false | false, true | true, true |];
    array [1..4] of var 1..3: pattern; array [1..2, 1..5] of var 1..5: next;
    constraint forall (d in 1..2) (subcircuit(next[d, ..]) /\ next[d, 5] != 5 /\ forall (c in 1..4) (calls[pattern[c], d] xor next[d, c] = c));
    solve minimize sum (d in 1..2, a in 1..5) ([abs(x[a] - x[b]) | b in 1..5][next[d, a]]) + sum (c in 1..4) ([c, 5 - c, 1][pattern[c]]);"#;

#[test]
fn optional_pairs_and_look_ups_that_write_are_solved_by_the_annealing_alone() {
    let three_on_a_route = ORDERS
        .replace("constraint subcircuit", "constraint van[1] = van[2]; constraint subcircuit");
    for (text, line) in [
        (ORDERS, "3 pairs of them that share a route"),
        (&three_on_a_route, "6 optional stops of `next` on 2 routes"),
        (BATCHES, "6 choices of `batch`"),
        (PATTERNS, "4 choices of `pattern`"),
    ] {
        let model = flatten(&CURRENT, text);
        let lines = Outline::of(presolve(&model, Keep::One).plain_model()).unwrap().describe();
        assert!(
            lines.iter().any(|found| found.trim() == line)
                && !lines.concat().contains("choices of `start`"),
            "{lines:?}"
        );
        let optimum =
            solutions(&model, &Options::default()).last().map(|solution| cost(&model, solution));
        assert!(optimum.is_some());
        assert_eq!(anneal(&model, 1_000_000, text), Some(optimum));
    }
}

#[test]
fn a_large_tour_has_a_solution_before_there_is_an_engine() {
    let tour = r#"include "globals.mzn"; int: n = 500; array [1..n] of var 1..n: next; constraint circuit(next);
        solve minimize sum (i in 1..n) ([abs(i * 37 mod 101 - j * 37 mod 101) + abs(i * 53 mod 89 - j * 53 mod 89) | j in 1..n][next[i]]);"#;
    let options = Options { is_free: true, ..Options::default() };
    let Briefly { solutions, statistics, .. } =
        search_briefly(&flatten(&CURRENT, tour), &options, 2, u64::MAX);
    assert!(!solutions.is_empty());
    assert_eq!(statistics.subsolvers.into_keys().collect::<Vec<_>>(), ["anneal"]);
}
