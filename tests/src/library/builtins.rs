//! Random calls of the builtins that the library takes over from MiniZinc, and of those on sets.

use super::case::{Call, Case, all, elements};
use super::{Reach, Subject};

pub(super) const SUBJECTS: &[Subject] = &[
    Subject { name: "clause", files: "redefinitions-2.0", call: clause, reach: Reach::Lacuna },
    Subject {
        name: "max and min",
        files: "redefinitions-2.0",
        call: extremum,
        reach: Reach::Lacuna,
    },
    Subject {
        name: "float domains",
        files: "redefinitions-2.1",
        call: float_domain,
        reach: Reach::Lacuna,
    },
    Subject { name: "pow", files: "redefinitions-2.2.1", call: power, reach: Reach::Lacuna },
    Subject {
        name: "assume",
        files: "experimental/assume/fzn_assume",
        call: assume,
        reach: Reach::Current,
    },
    Subject {
        name: "set comparisons",
        files: "redefinitions",
        call: set_comparison,
        reach: Reach::Lacuna,
    },
    Subject {
        name: "set functions",
        files: "redefinitions",
        call: set_function,
        reach: Reach::Lacuna,
    },
    Subject { name: "nosets", files: "nosets", call: with_nosets, reach: Reach::Lacuna },
];

fn clause(case: &mut Case) -> Call {
    let sides = [(); 2].map(|()| {
        let count = case.length(0);
        case.several(count, Case::bool)
    });
    let [positive, negative] = sides.each_ref().map(|side| {
        let indices = case.range(side.len());
        case.array("var bool", &indices, side)
    });
    Call::new("", format!("clause({positive}, {negative})"), move |values| {
        all(&sides[0], values).contains(&1) || all(&sides[1], values).contains(&0)
    })
}

fn extremum(case: &mut Case) -> Call {
    let (count, is_max) = (case.length(1), case.rng.bool());
    let (result, terms) = (case.int(-2, 2), case.several(count, |case| case.int(-2, 2)));
    let indices = case.indices(count);
    let array = case.array("var int", &indices, &terms);
    let text = format!("{} = {}({array})", result.text, if is_max { "max" } else { "min" });
    Call::new("", text, move |values| {
        let terms = all(&terms, values).into_iter();
        Some(result.of(values)) == if is_max { terms.max() } else { terms.min() }
    })
}

fn float_domain(case: &mut Case) -> Call {
    /// A constraint on `X` quarters, and the values of `X` that meet it.
    const DOMAINS: [(&str, &[i64]); 2] = [
        ("let { var {-0.25, 0.5, 0.6}: f = X } in f < 1.0", &[-1, 2]),
        ("let { var -0.5..-0.25 union 0.3..0.75: f = X } in f < 1.0", &[-2, -1, 2, 3]),
    ];
    let ((text, allowed), x) = (DOMAINS[case.rng.usize(..DOMAINS.len())], case.int(-2, 3));
    let text = text.replace('X', &format!("({}) / 4", x.text));
    let mut call =
        Call::new("", format!("({text})"), move |values| allowed.contains(&x.of(values)));
    call.is_reifiable = false;
    call
}

fn power(case: &mut Case) -> Call {
    let (base, exponent, result) = (case.int(-3, 3), case.size(0, 3), case.int(-1, 4));
    let text = format!("pow({}, {}) <= {}", base.text, exponent.text, result.text);
    Call::new("", text, move |values| {
        base.of(values).pow(exponent.of(values) as u32) <= result.of(values)
    })
}

fn assume(case: &mut Case) -> Call {
    let count = case.length(0);
    let (indices, assumed) = (case.range(count), case.several(count, Case::bool));
    let text = format!("assume({})", case.array("var bool", &indices, &assumed));
    let mut call =
        Call::new("experimental/assume", text, move |values| !all(&assumed, values).contains(&0));
    call.is_reifiable = false;
    call
}

fn set_comparison(case: &mut Case) -> Call {
    /// An operator, and its meaning on two masks.
    type Comparison = (&'static str, fn(i64, i64) -> bool);
    let comparisons: [Comparison; 8] = [
        ("=", |a, b| a == b),
        ("!=", |a, b| a != b),
        ("subset", |a, b| a & !b == 0),
        ("superset", |a, b| b & !a == 0),
        ("<=", |a, b| elements(a) <= elements(b)),
        ("<", |a, b| elements(a) < elements(b)),
        (">=", |a, b| elements(a) >= elements(b)),
        (">", |a, b| elements(a) > elements(b)),
    ];
    let (operator, holds) = comparisons[case.rng.usize(..comparisons.len())];
    let (a, b) = (case.set(), case.set());
    Call::new("", format!("{} {operator} {}", a.text, b.text), move |values| {
        holds(a.of(values), b.of(values))
    })
}

fn set_function(case: &mut Case) -> Call {
    /// A constraint on the sets `A`, `B` and `C` and the integer `X`, and its meaning.
    type Function = (&'static str, fn([i64; 3], i64) -> bool);
    let functions: [Function; 11] = [
        ("(A union B) = C", |[a, b, c], _| a | b == c),
        ("(A intersect B) = C", |[a, b, c], _| a & b == c),
        ("(A diff B) = C", |[a, b, c], _| a & !b == c),
        ("(A symdiff B) = C", |[a, b, c], _| a ^ b == c),
        ("array_union([A, B]) = C", |[a, b, c], _| a | b == c),
        ("if X > 1 then A else B endif = C", |[a, b, c], x| c == if x > 1 { a } else { b }),
        ("sum (e in A) (e) <= X", |[a, ..], x| elements(a).iter().sum::<i64>() <= x),
        ("A subset 0..1000000000", |[a, ..], _| !elements(a).contains(&-1)),
        ("card(A) = X", |[a, ..], x| i64::from(a.count_ones()) == x),
        ("(X) in A", |[a, ..], x| elements(a).contains(&x)),
        ("[A, B][X] = C", |[a, b, c], x| [(1, a), (2, b)].contains(&(x, c))),
    ];
    let (template, holds) = functions[case.rng.usize(..functions.len())];
    let (x, sets) = (case.int(0, 3), [(); 3].map(|()| case.set()));
    let mut text = template.to_owned();
    for (name, expr) in ["A", "B", "C", "X"].into_iter().zip(sets.iter().chain([&x])) {
        text = text.replace(name, &expr.text);
    }
    Call::new("", text, move |values| {
        holds(sets.each_ref().map(|set| set.of(values)), x.of(values))
    })
}

fn with_nosets(case: &mut Case) -> Call {
    let mut call = if case.rng.bool() { set_comparison(case) } else { set_function(case) };
    call.includes = "nosets";
    call
}
