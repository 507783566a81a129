//! The examples, and the models in the manual.

use std::fs;

use lacuna_tests::programs::{CURRENT, MiniZinc, OLDEST, Ran, project_path, run};

fn solve(minizinc: &MiniZinc, flags: &str, name: &str) -> Ran {
    let mut command = minizinc.command();
    command.args(["--solver", "lacuna", "-f"]).args(flags.split_whitespace());
    run(command.arg(project_path(&format!("examples/{name}.mzn"))), b"")
}

#[test]
fn the_examples_are_solved_to_their_optimum_and_send_a_chart() {
    let (current, oldest) = (&*CURRENT, &*OLDEST);
    // The oldest MiniZinc has no `cumulatives`.
    let runs = [
        (current, "house", 32),
        (oldest, "house", 32),
        (current, "roster", 23),
        (oldest, "roster", 23),
        (current, "flexible_shop", 700),
        (current, "plant", 13),
    ];
    for (minizinc, name, optimum) in runs {
        let ran = solve(minizinc, "--output-mode dzn --output-objective", name);
        assert!(
            ran.out.ends_with(&format!("_objective = {optimum};\n----------\n==========\n")),
            "{name}: {ran:?}"
        );
        let messages = solve(minizinc, "--json-stream", name).out;
        assert!(
            messages.contains("vis_gantt.html") && messages.contains("dur"),
            "{name}: {messages}"
        );
    }
}

#[test]
fn the_routes_and_the_roster_have_the_optimum_of_their_pictures() {
    for minizinc in [&*CURRENT, &*OLDEST] {
        for (name, line) in [("deliveries", "distance = 153\n"), ("ward", "cost = 2\n")] {
            let ran = solve(minizinc, "", name);
            assert!(
                ran.out.starts_with(line) && ran.out.ends_with("==========\n"),
                "{name}: {ran:?}"
            );
        }
    }
}

#[test]
fn the_examples_use_all_ten_constraints() {
    let read = |name| fs::read_to_string(project_path(&format!("examples/{name}.mzn"))).unwrap();
    let text = ["house", "roster", "flexible_shop"].map(read).concat();
    let all = "disjunctive disjunctive_strict cumulative cumulatives span alternative calendar \
        track sliding_time_window interval_and_sum";
    all.split(' ').for_each(|name| assert!(text.contains(&format!(" {name}(")), "{name}"));
}

#[test]
fn the_infeasible_plan_is_explained_as_the_manual_shows() {
    let page = fs::read_to_string(project_path("docs/infeasible.md")).unwrap();
    let ran = solve(&CURRENT, "--explain -g --keep-paths", "infeasible");
    let (_chart, report) = ran.out.split_once('\n').unwrap();
    assert!(report.contains("\"one crane\"") && page.contains(report), "{report}");
    assert!(
        solve(&OLDEST, "--fzn-flags --explain", "infeasible").out.contains("%   \"one crane\"\n")
    );
}

#[test]
fn each_model_in_the_manual_is_solved() {
    let folders =
        ["docs", "docs/constraints"].map(|folder| fs::read_dir(project_path(folder)).unwrap());
    let pages = folders
        .into_iter()
        .flatten()
        .filter_map(|page| fs::read_to_string(page.unwrap().path()).ok());
    let mut count = 0;
    for page in pages {
        for model in page.split("```minizinc\n").skip(1).filter_map(|rest| rest.split("```").next())
        {
            let ran = CURRENT.solve("--solver lacuna", model);
            assert!(
                ran.solutions().len() == 1 || ran.out.contains("mzn-core: [x+y < 6, x > 8]"),
                "{ran:?}"
            );
            count += 1;
        }
    }
    assert!(count >= 12, "{count}");
}

#[test]
fn the_parts_in_the_manual_are_those_of_the_example_plant_and_are_all_found() {
    let [page, plant] = ["docs/modelling.md", "examples/plant.mzn"]
        .map(|path| fs::read_to_string(project_path(path)).unwrap());
    let parts: Vec<_> =
        page.split("```mzn\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(parts.len() == 5 && parts.iter().all(|part| plant.contains(part)), "{parts:?}");
    let log = solve(&CURRENT, "--verbose-solving", "plant").errors;
    for part in
        ["4 of them with set-up times", "1 shared capacities", "stocks", "14 of them that pause"]
    {
        assert!(log.contains(part) && !log.contains("left over"), "{log}");
    }
}
