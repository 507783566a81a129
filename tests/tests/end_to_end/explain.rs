//! `--explain` and `assume`.

use lacuna_explain::{Conflict, Explainer, Reporter};
use lacuna_portfolio::Options;
use lacuna_tests::programs::{CURRENT, MiniZinc, OLDEST, lacuna, run};
use lacuna_tests::{effort, random};

use crate::stopping::pigeons;

/// Whether brute force solves the model with just those of its constraints whose names are listed.
fn is_feasible(lines: &[String], names: &[String]) -> bool {
    let is_kept = |line: &&String| {
        !line.starts_with("constraint")
            || names.iter().any(|name| line.contains(&format!("\"{name}\"")))
    };
    let text: String = lines.iter().filter(is_kept).cloned().collect();
    !lacuna_flatzinc::read(text.as_bytes()).unwrap().model.brute_force().is_empty()
}

#[test]
fn each_reported_set_is_infeasible_and_feasible_without_any_one_member() {
    let (mut explained, mut with_several) = (0, 0);
    for seed in 0..2000 * effort() {
        // In every third model, constraints share their names in pairs.
        let name = |(index, line): (usize, &str)| match line
            .strip_suffix(';')
            .filter(|_| line.starts_with("constraint"))
        {
            Some(call) => format!(
                "{call} :: mzn_constraint_name(\"c{}\");",
                index >> usize::from(seed % 3 == 0)
            ),
            None => line.to_owned(),
        };
        let lines: Vec<_> = random::model(seed).lines().enumerate().map(name).collect();
        let Ok(instance) = lacuna_flatzinc::read_with_origins(lines.concat().as_bytes()) else {
            continue;
        };
        let (model, origins) = (instance.model, instance.origins.unwrap());
        if !model.brute_force().is_empty() {
            continue;
        }
        let mut last = Conflict::default();
        let explainer = Explainer::new(&model, &Options::default(), 0);
        explainer.explain(&origins, &mut |conflict| last = conflict.clone()).unwrap();
        let report = Reporter::new(&model, &origins, &[]).report(&last);
        let titles = report.iter().filter_map(|line| line.strip_prefix("  \"")?.strip_suffix('"'));
        let names: Vec<_> = titles.map(str::to_owned).collect();
        assert!(last.is_minimal && !is_feasible(&lines, &names), "seed {seed}: {report:?}");
        for index in 0..names.len() {
            let rest = [&names[..index], &names[index + 1..]].concat();
            assert!(is_feasible(&lines, &rest), "seed {seed}: {report:?}");
        }
        (explained, with_several) = (explained + 1, with_several + usize::from(names.len() > 1));
    }
    assert!(explained > 300 && with_several > 30, "{explained} {with_several}");
}

#[test]
fn a_conflict_that_is_planted_in_a_large_plan_is_found_with_its_tasks() {
    let model = r#"include "globals.mzn"; set of int: T = 1..100;
        array [T] of var 0..1000: start; array [T] of int: days = [2 + t mod 5 | t in T];
        constraint forall (t in 1..93) ((start[t] + days[t] <= start[t + 7]) :: "order \(t)");
        constraint :: "crew" cumulative(start, days, [1 + t mod 3 | t in T], 6);
        constraint :: "crane" disjunctive([start[t] | t in T where t mod 4 = 0], [days[t] | t in T where t mod 4 = 0]);
        constraint :: "soon after" start[60] <= start[20] + 1;
        constraint :: "not before" start[20] <= start[60];"#;
    let ran = CURRENT.solve("--solver lacuna --fzn-flags --explain", model);
    let titles: Vec<_> = ran.out.lines().filter_map(|line| line.strip_prefix("%   \"")).collect();
    assert_eq!(titles, ["crane\"", "soon after\"", "not before\""], "{ran:?}");
    assert!(
        ran.out.contains("disjunctive on start[20], start[60]\n")
            && ran.out.contains("--keep-paths"),
        "{ran:?}"
    );
    assert!(
        ran.out.ends_with("=====UNSATISFIABLE=====\n") && !ran.out.contains("bounds"),
        "{ran:?}"
    );
}

#[test]
fn a_deadline_that_is_folded_into_a_domain_is_named_by_its_variable() {
    let model = r#"include "disjunctive.mzn"; array [1..3] of var 0..50: start; var 0..50: finish;
        constraint :: "oven" disjunctive(start, [4, 4, 4]);
        constraint :: "done" forall (t in 1..3) (start[t] + 4 <= finish);
        constraint :: "deadline" finish <= 11;"#;
    let folded = CURRENT.solve("--solver lacuna --explain", model).out;
    assert!(
        folded.contains("%   finish <= 11\n")
            && folded.contains("give MiniZinc -g")
            && !folded.contains("<= 50"),
        "{folded}"
    );
    let named = CURRENT.solve("--solver lacuna --explain -g --keep-paths", model).out;
    assert!(
        named.contains("\"deadline\" (")
            && named.contains("line 4)")
            && named.contains("t=2: start[2] + 4 <= finish"),
        "{named}"
    );
    assert!(!named.contains("give MiniZinc"), "{named}");
}

#[test]
fn when_time_runs_out_the_smallest_set_so_far_is_printed() {
    // Two pigeons in one hole give a quick proof, and without them the pigeons are hopeless.
    let shortcut = "constraint array_bool_and([p0_1,p1_1],true) :: mzn_constraint_name(\"two\");";
    let model = pigeons(14, "satisfy")
        .replace("var bool: spare", "var bool: spare = false")
        .replace("]);\n", "]) :: mzn_constraint_name(\"pigeons\");\n")
        .replace("solve", &format!("{shortcut} solve"));
    let ran = lacuna("--explain -t 2000", model);
    assert!(
        ran.out.starts_with("% Stopped early") && ran.out.ends_with("=====UNSATISFIABLE=====\n"),
        "{ran:?}"
    );
}

#[test]
fn a_model_with_a_solution_is_solved_as_usual() {
    assert_eq!(
        lacuna("--explain", "var 1..1: x :: output_var; solve satisfy;").out,
        "x = 1;\n----------\n"
    );
}

#[test]
fn a_name_cannot_break_out_of_its_comment() {
    let model = r#"var 1..2: x; constraint int_lt(x,x) :: mzn_constraint_name("a\n=========="); solve satisfy;"#;
    let out = lacuna("--explain", model).out;
    let plain: Vec<_> = out.lines().filter(|line| !line.starts_with("% ")).collect();
    assert!(
        plain == ["=====UNSATISFIABLE====="] && out.contains("\"a\u{fffd}==========\""),
        "{out}"
    );
}

#[test]
fn minizinc_shows_a_minimal_core_of_the_assumptions() {
    let model = |list: &str| {
        format!(
            "include \"experimental/assume.mzn\"; var 1..10: x; var 1..10: y; constraint assume([{list}]);"
        )
    };
    let ran = CURRENT.solve("--solver lacuna", &model("x + y < 6, y > 1, x != y, x > 8"));
    let core =
        ran.out.lines().find(|line| line.contains("core")).unwrap_or_else(|| panic!("{ran:?}"));
    assert!(
        core.contains("x+y < 6")
            && core.contains("x > 8")
            && !core.contains("y > 1")
            && !core.contains("!="),
        "{ran:?}"
    );
    assert!(ran.out.contains("UNSATISFIABLE") && ran.errors.is_empty(), "{ran:?}");
    assert_eq!(
        CURRENT.solve("--solver lacuna -a", &model("x + y < 4, y > 1")).solutions(),
        ["x = 1;\ny = 2;\n"]
    );
}

#[test]
fn the_report_names_the_members_of_enums() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("rooms.mzn", "enum ROOM = {cellar, 'top floor'}; % enum TASK = {not, these};");
    write(
        "laundry.mzn",
        r#"include "disjunctive.mzn"; include "rooms.mzn";
           enum TASK; enum STEP = Do(TASK) ++ {rest};
           array [TASK] of var 0..3: start;
           array [STEP, ROOM] of var 0..3: load;
           int: trial;
           constraint :: "one room" trial = 1 -> disjunctive(start, [t: if t = fold then 0 else 4 endif | t in TASK]);
           constraint :: "loads" trial = 2 -> forall (s in STEP, r, q in ROOM where r < q) (load[s, r] + load[s, q] >= 4);
           constraint :: "light" trial = 2 -> load[Do(dry), cellar] + load[Do(dry), 'top floor'] <= 3;"#,
    );
    write("tasks.dzn", "TASK = {wash, dry, fold};");
    write("tasks.json", r#"{"TASK": [{"e": "wash"}, {"e": "dry"}, {"e": "fold"}]}"#);
    for (flags, words) in [
        ("-Dtrial=1 tasks.dzn -g --keep-paths", "disjunctive on start[wash], start[dry]"),
        ("-Dtrial=1 tasks.json", "start[wash], start[dry]"),
        ("-Dtrial=1;TASK={wash,dry,fold}", "start[wash], start[dry]"),
        (
            "-Dtrial=2 tasks.dzn --keep-paths",
            "s=Do(dry), r=cellar, q='top floor': 4 <= load[Do(dry),cellar] + ",
        ),
    ] {
        let mut minizinc = CURRENT.command();
        minizinc.args(["--solver", "lacuna", "--explain", "laundry.mzn"]).args(flags.split(' '));
        let ran = run(minizinc.current_dir(folder.path()), b"");
        assert!(ran.out.contains(words), "{flags} {ran:?}");
    }
}

#[test]
fn the_values_of_an_enum_are_named_too() {
    let folder = tempfile::tempdir().unwrap();
    let model = r#"include "all_different.mzn"; enum DAY = {mon, tue, wed, thu};
        array [1..3] of var tue..wed: day; constraint all_different(day);"#;
    std::fs::write(folder.path().join("days.mzn"), model).unwrap();
    let mut minizinc = CURRENT.command();
    let ran = run(
        minizinc.args(["--solver", "lacuna", "--explain"]).arg(folder.path().join("days.mzn")),
        b"",
    );
    assert!(ran.out.contains("day[1] >= tue") && ran.out.contains("day[3] <= wed"), "{ran:?}");
}

/// The full report on a model, without its `%`s. Each further file is given by its name and text.
fn report(minizinc: &MiniZinc, model: &str, files: &[(&str, &str)], flags: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("plan.mzn", model)].iter().chain(files) {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut command = minizinc.command();
    command.args(["--solver", "lacuna", "--explain", "-g", "--keep-paths", "plan.mzn"]).args(flags);
    let ran = run(command.current_dir(folder.path()), b"");
    assert!(
        ran.out.starts_with("% Th") && ran.out.ends_with("=====UNSATISFIABLE=====\n"),
        "{ran:?}"
    );
    assert!(!ran.out.contains("unnamed_") && !ran.out.contains("give MiniZinc"), "{}", ran.out);
    let lines = ran.out.lines().filter_map(|line| line.strip_prefix('%'));
    lines.map(|line| format!("{}\n", line.trim())).collect()
}

/// Checks that a report has each of some whole lines.
#[track_caller]
fn assert_lines(report: &str, lines: &[&str]) {
    for line in lines {
        assert!(report.lines().any(|found| found == *line), "no `{line}` in\n{report}");
    }
}

/// Of its three batches, the second and the third conflict.
const KILN: &str = r#"include "disjunctive.mzn"; enum BATCH; array [BATCH] of var 0..30: fire;
    constraint :: "kiln" disjunctive(fire, array1d(BATCH, [5 | b in BATCH]));
    constraint :: "ship" forall (b in BATCH where b > min(BATCH)) (fire[b] <= 3);"#;

#[track_caller]
fn assert_blames_batches(report: &str, [second, third]: [&str; 2]) {
    let kiln = format!("disjunctive on fire[{second}], fire[{third}]");
    assert_lines(report, &[&kiln, &format!("b={third}: fire[{third}] <= 3")]);
}

#[test]
fn members_are_spelled_as_the_data_spells_them() {
    let in_both = [
        ("a.json", r#"{"BATCH": [{"e": "B-1"}, {"e": "B-2"}, {"e": "B 3"}]}"#, ["B-2", "B 3"]),
        (
            "a.json",
            r#"{"BATCH": ["x, y", "größe % 2", "it's; \"ok\""]}"#,
            ["größe % 2", "it's; \"ok\""],
        ),
        ("a.json", r#"{"BATCH": {"set": ["3", "1", "x + -y, z"]}}"#, ["1", "'x + -y, z'"]),
        ("a.dzn", "BATCH = {'x, y', /* no, */ 'B-2', 'é;',};", ["'B-2'", "'é;'"]),
        ("a.dzn", "BATCH = [x, y, z];", ["y", "z"]),
        ("a.dzn", "BATCH = anon_enum(3);", ["2", "3"]),
    ];
    let in_current = [
        ("a.json", r#"{"BATCH": ["x", "\u00e9", "a\\b"]}"#, ["é", "a\\b"]),
        ("a.json", r#"{"BATCH": [{"c": "Lot", "e": {"set": [7, [3, 3]]}}, "z"]}"#, ["Lot(7)", "z"]),
        ("a.dzn", "BATCH = _(1..2) ++ {z};", ["2", "z"]),
        ("a.mzn", "enum C = {p, q, r}; BATCH = {x} ++ Of({r, p});", ["Of(p)", "Of(r)"]),
        ("a.mzn", "int: n = 2; BATCH = Lot(n - 3..0) ++ {z};", ["Lot(0)", "z"]),
    ];
    let cases = in_both.iter().flat_map(|case| [(&*CURRENT, case), (&*OLDEST, case)]);
    for (minizinc, &(file, data, blamed)) in cases.chain(in_current.iter().map(|c| (&*CURRENT, c)))
    {
        assert_blames_batches(&report(minizinc, KILN, &[(file, data)], &[file]), blamed);
    }
    for flags in
        [["--cmdline-json-data", r#"{"BATCH": ["x", "y-1", "z"]}"#], ["-D", "BATCH={x,'y-1',z}"]]
    {
        let second = if flags[0] == "-D" { "'y-1'" } else { "y-1" };
        assert_blames_batches(&report(&CURRENT, KILN, &[], &flags), [second, "z"]);
    }
}

#[test]
fn members_that_are_not_known_for_sure_stay_numbers() {
    let data = [("a.dzn", "BATCH = Lot(1..ceil(1.5)) ++ {z};")];
    assert_blames_batches(&report(&CURRENT, KILN, &data, &["a.dzn"]), ["2", "3"]);
}

#[test]
fn an_entry_of_a_grid_is_named_by_its_indices() {
    let model = r#"int: weeks; set of int: DAY = 0..5 * weeks - 1; enum DUTY = {home, desk, road};
        array [3..4, DAY] of var DUTY: duty;
        constraint :: "course" forall (clerk in 3..4) (duty[clerk, 8] = road);
        constraint :: "counter" forall ([exists (clerk in 3..4) (duty[clerk, day] = desk) | day in DAY]);"#;
    for minizinc in [&*CURRENT, &*OLDEST] {
        let report = report(minizinc, model, &[("a.json", r#"{"weeks": 3}"#)], &["a.json"]);
        let counter = r"day=8: (duty[3,8] = desk) \/ (duty[4,8] = desk)";
        assert_lines(&report, &["clerk=4: duty[4,8] = road", counter]);
        assert_eq!(report.matches("day=").count(), 1, "{report}");
    }
}

#[test]
fn an_optional_variable_that_has_a_definition_is_named() {
    let model = r#"include "globals.mzn"; array [1..4] of int: dock = [2, 1, 2, 1];
        array [1..4] of var bool: comes; array [1..4] of var 0..3: slot;
        array [1..4] of var opt int: berth = [if comes[v] then slot[v] + 2 else <> endif | v in 1..4];
        constraint :: "booked" comes[2] /\ comes[4];
        constraint :: "docks" forall (d in 1..2) (
          disjunctive([berth[v] | v in 1..4 where dock[v] = d], [9 - 4 * d | v in 1..4 where dock[v] = d]));"#;
    for minizinc in [&*CURRENT, &*OLDEST] {
        let report = report(minizinc, model, &[], &[]);
        let definition = r"v=4: comes[4] -> (occurs(berth[4]) /\ (berth[4] = slot[4] + 2))";
        let title = "the declaration of berth (plan.mzn, line 3)";
        assert_lines(
            &report,
            &[title, definition, "comes[2]", "d=1: disjunctive on berth[2], berth[4]"],
        );
        assert!(!report.contains("d=2"), "{report}");
    }
}

#[test]
fn optional_tasks_are_named_as_their_resources_list_them() {
    let model = r#"include "globals.mzn"; enum JOB = {gear, rod, cap}; enum TOOL = {lathe, mill};
        array [JOB] of var 0..4: start; array [JOB, TOOL] of var opt 0..20: at;
        constraint forall (j in JOB) (alternative(start[j], 5, [at[j, t] | t in TOOL], [5, 5]));
        constraint forall (t in TOOL) (disjunctive(at[.., t], array1d(JOB, [5, 5, 5])));"#;
    for minizinc in [&*CURRENT, &*OLDEST] {
        let lines = [
            "j=rod: alternative on at[rod,lathe], at[rod,mill]",
            "t=mill: disjunctive on at[gear,mill], at[rod,mill], at[cap,mill]",
        ];
        assert_lines(&report(minizinc, model, &[], &[]), &lines);
    }
}

#[test]
fn one_turn_that_fails_alone_is_named_rather_than_a_chain_of_turns() {
    let model = r#"array [1..9] of var 0..10: at; array [1..8] of int: gap = [1, 11, 4, 4, 4, 4, 4, 4];
        constraint :: "gaps" forall (i in 1..8) (at[i] + gap[i] <= at[i + 1]);"#;
    for minizinc in [&*CURRENT, &*OLDEST] {
        let report = report(minizinc, model, &[], &[]);
        assert_lines(&report, &["i=2: at[2] + 11 <= at[3]"]);
        assert_eq!(report.matches("i=").count(), 1, "{report}");
    }
}

#[test]
fn what_the_compiler_has_taken_apart_is_quoted_from_the_model() {
    let model = r#"enum TEAM = {day, eve}; array [TEAM] of var set of 1..3: crew; var bool: strict;
        constraint :: "size" forall (t in TEAM) (card(crew[t]) >= 2);
        constraint :: "apart" strict -> crew[day] intersect crew[eve] = {};
        constraint strict;"#;
    for minizinc in [&*CURRENT, &*OLDEST] {
        let report = report(minizinc, model, &[], &[]);
        let apart = "strict -> crew[day] intersect crew[eve] = {}";
        assert_lines(
            &report,
            &["These 3 constraints conflict. Without any one of them, the rest can hold:"],
        );
        assert_lines(&report, &["t=eve: card(crew[eve]) >= 2", apart, "strict"]);
    }
}

#[test]
fn a_test_that_a_later_constraint_demands_is_not_blamed_on_its_first_user() {
    let model = r#"var 0..9: x; var 0..9: y;
        constraint :: "harmless" x = 3 \/ y = 7;
        constraint :: "fixed" x = 3;
        constraint :: "sum" x + y >= 13;"#;
    for minizinc in [&*CURRENT, &*OLDEST] {
        let report = report(minizinc, model, &[], &[]);
        let title =
            "a test that MiniZinc has settled, perhaps for another constraint (plan.mzn, line 2)";
        assert_lines(&report, &[title, "x = 3"]);
        assert!(!report.contains("harmless"), "{report}");
    }
}

#[test]
fn the_fields_of_records_and_tuples_are_named() {
    let model = "enum JOB = {cut, weld}; type Times = record(var 0..5: start, var 1..6: end);
        array [JOB] of Times: job; tuple(var 0..9, var 0..1): limit;
        constraint job[weld].start + 2 <= job[weld].end /\\ job[weld].end <= limit.2;";
    let lines = ["job[weld].start + 2 <= job[weld].end", "job[weld].end <= limit.2"];
    assert_lines(&report(&CURRENT, model, &[], &[]), &lines);
}

#[test]
fn the_bound_of_a_local_variable_is_traced_to_its_declaration() {
    let model = "array [1..2] of var 0..9: load;
        constraint forall (i in 1..2) (let { var 0..3: extra } in load[i] + extra >= 7 * i);";
    for minizinc in [&*CURRENT, &*OLDEST] {
        let lines = [
            "i=2: load[2] + extra >= 7 * 2",
            "those within var 0..3: extra (plan.mzn, line 2)",
            "load[2] <= 9",
        ];
        assert_lines(&report(minizinc, model, &[], &[]), &lines);
    }
}
