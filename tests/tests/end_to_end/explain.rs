//! `--explain` and `assume`.

use lacuna_explain::{Conflict, Explainer};
use lacuna_portfolio::Options;
use lacuna_tests::programs::{CURRENT, lacuna, run};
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
        let report = last.report(&model, &origins);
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
