//! Random calls of the global constraints that are not about tasks, each with its definition.

use std::collections::BTreeSet;

use super::case::{Call, Case, all, set_text};
use super::{Reach, Subject};

pub(super) const SUBJECTS: &[Subject] = &[
    Subject {
        name: "all_different",
        files: "fzn_all_different_int",
        call: all_different,
        reach: Reach::Lacuna,
    },
    Subject {
        name: "circuit",
        files: "fzn_circuit fzn_circuit_reif",
        call: |case| circuit(case, "circuit"),
        reach: Reach::Lacuna,
    },
    Subject {
        name: "subcircuit",
        files: "fzn_subcircuit fzn_subcircuit_reif",
        call: |case| circuit(case, "subcircuit"),
        reach: Reach::Lacuna,
    },
    Subject { name: "inverse", files: "fzn_inverse", call: inverse, reach: Reach::Lacuna },
    Subject {
        name: "diffn",
        files: "fzn_diffn fzn_diffn_nonstrict",
        call: diffn,
        reach: Reach::Lacuna,
    },
    Subject {
        name: "table",
        files: "fzn_table_int fzn_table_bool fzn_table_int_reif fzn_table_bool_reif",
        call: table,
        reach: Reach::Lacuna,
    },
    Subject {
        name: "regular",
        files: "fzn_regular fzn_regular_set fzn_regular_reif fzn_regular_set_reif",
        call: regular,
        reach: Reach::Lacuna,
    },
    Subject {
        name: "arg_max",
        files: "fzn_arg_max_int fzn_arg_max_bool fzn_arg_min_int fzn_arg_min_bool lacuna_arg_max",
        call: arg_max,
        reach: Reach::Lacuna,
    },
];

fn all_different(case: &mut Case) -> Call {
    let count = case.length(0);
    let (indices, terms) = (case.indices(count), case.several(count, |case| case.int(-1, 3)));
    let text = format!("all_different({})", case.array("var int", &indices, &terms));
    Call::new("all_different", text, move |values| {
        BTreeSet::from_iter(all(&terms, values)).len() == count
    })
}

fn arg_max(case: &mut Case) -> Call {
    let (count, is_boolean) = (case.length(1), case.chance(3));
    let (name, sign) = if case.rng.bool() { ("arg_max", 1) } else { ("arg_min", -1) };
    let places = case.range(count);
    let entries =
        case.several(count, |case| if is_boolean { case.bool() } else { case.int(-2, 1) });
    let place = case.int(places.first - 1, places.first + count as i64);
    let array = case.array(if is_boolean { "var bool" } else { "var int" }, &places, &entries);
    // In MiniZinc 2.6.4, `arg_min.mzn` does not compile alone.
    Call::new("globals", format!("{name}({array}) = {}", place.text), move |values| {
        let numbered = (places.first..).zip(all(&entries, values));
        let best = numbered.min_by_key(|&(_, entry)| -sign * entry);
        best.is_some_and(|(number, _)| number == place.of(values))
    })
}

fn circuit(case: &mut Case, name: &'static str) -> Call {
    let count = case.length(0);
    let nodes = case.range(count);
    let (first, margin) = (nodes.first, i64::from(case.chance(4)));
    let successors =
        case.several(count, |case| case.int(first - margin, first + count as i64 - 1 + margin));
    let text = format!("{name}({})", case.array("var int", &nodes, &successors));
    Call::new(name, text, move |values| {
        let next: Vec<_> =
            all(&successors, values).iter().map(|&node| (node - first) as usize).collect();
        let visited: BTreeSet<_> = (0..count).filter(|&node| next[node] != node).collect();
        let reached_from = |node: usize| -> BTreeSet<_> {
            std::iter::successors(Some(next[node]), |&node| Some(next[node])).take(count).collect()
        };
        next.iter().all(|&node| node < count)
            && (name == "subcircuit" || visited.len() == count)
            && visited.iter().all(|&node| reached_from(node) == visited)
    })
}

fn inverse(case: &mut Case) -> Call {
    let count = case.length(0).min(3);
    let other_count = if case.chance(8) { case.length(0) } else { count };
    let ranges = [case.range(count), case.range(other_count)];
    let margin = i64::from(case.chance(4));
    let arrays = [0, 1].map(|side| {
        let target = &ranges[1 - side];
        let last = target.first + target.length.max(1) as i64 - 1;
        case.several(ranges[side].length, |case| case.int(target.first - margin, last + margin))
    });
    let [forth, back] = [0, 1].map(|side| case.array("var int", &ranges[side], &arrays[side]));
    Call::new("inverse", format!("inverse({forth}, {back})"), move |values| {
        let forth: BTreeSet<_> = (ranges[0].first..).zip(all(&arrays[0], values)).collect();
        forth == all(&arrays[1], values).into_iter().zip(ranges[1].first..).collect()
    })
}

fn diffn(case: &mut Case) -> Call {
    let (count, is_strict) = (case.length(0), case.rng.bool());
    let (indices, least) = (case.indices(count), if case.chance(6) { -1 } else { 0 });
    let [x, y] = [(); 2].map(|()| case.several(count, |case| case.int(-1, 1)));
    let [width, height] = [(); 2].map(|()| case.several(count, |case| case.size(least, 2)));
    let arrays = [x, y, width, height];
    let arguments =
        arrays.each_ref().map(|array| case.array("var int", &indices, array)).join(", ");
    let name = if is_strict { "diffn" } else { "diffn_nonstrict" };
    Call::new(name, format!("{name}({arguments})"), move |values| {
        let [x, y, width, height] = arrays.each_ref().map(|array| all(array, values));
        let is_exempt = |i: usize| !is_strict && (width[i] == 0 || height[i] == 0);
        let is_before = |i: usize, j: usize| x[i] + width[i] <= x[j] || y[i] + height[i] <= y[j];
        (0..count).all(|i| {
            (0..i).all(|j| is_exempt(i) || is_exempt(j) || is_before(i, j) || is_before(j, i))
        })
    })
}

fn table(case: &mut Case) -> Call {
    let (count, is_boolean) = (case.length(0), case.chance(3));
    let row_count = case.rng.usize(..6);
    let (columns, row_numbers) = (case.range(count), case.range(row_count));
    let terms = case.several(count, |case| if is_boolean { case.bool() } else { case.int(-1, 2) });
    let mut row =
        || (0..count).map(|_| case.rng.i64(if is_boolean { 0..=1 } else { -1..=2 })).collect();
    let rows: Vec<Vec<i64>> = (0..row_count).map(|_| row()).collect();
    let cell = |&cell: &i64| if is_boolean { (cell == 1).to_string() } else { cell.to_string() };
    let cells: Vec<_> = rows.concat().iter().map(cell).collect();
    let kind = if is_boolean { "bool" } else { "int" };
    let text = format!(
        "let {{ array [int, int] of {kind}: rows = array2d({}, {}, [{}]) }} in table({}, rows)",
        row_numbers.text,
        columns.text,
        cells.join(", "),
        case.array(&format!("var {kind}"), &columns, &terms),
    );
    Call::new("table", text, move |values| rows.contains(&all(&terms, values)))
}

fn regular(case: &mut Case) -> Call {
    let (count, states) = (case.length(0), case.rng.i64(1..=3));
    let symbol_count = case.rng.usize(1..=3);
    let (indices, symbols) = (case.indices(count), case.range(symbol_count));
    let (first, margin) = (symbols.first, i64::from(case.chance(4)));
    let word = case
        .several(count, |case| case.int(first - margin, first + symbol_count as i64 - 1 + margin));
    let transitions: Vec<_> =
        (0..states as usize * symbol_count).map(|_| case.rng.i64(0..=states)).collect();
    let start = case.rng.i64(1..=states);
    let accepting: Vec<_> = (1..=states).filter(|_| !case.chance(3)).collect();
    let alphabet =
        if first == 1 && case.rng.bool() { symbol_count.to_string() } else { symbols.text.clone() };
    let text = format!(
        "regular({}, {states}, {alphabet}, array2d(1..{states}, {}, {transitions:?}), {start}, {})",
        case.array("var int", &indices, &word),
        symbols.text,
        set_text(&accepting),
    );
    Call::new("regular", text, move |values| {
        let mut state = start;
        for symbol in all(&word, values) {
            let column = (symbol - first) as usize;
            if state == 0 || column >= symbol_count {
                return false;
            }
            state = transitions[(state as usize - 1) * symbol_count + column];
        }
        accepting.contains(&state)
    })
}
