//! The fourth net: random calls of each predicate in Lacuna's MiniZinc library go through real
//! MiniZinc. Their solutions must be those of the constraint's definition, by brute force.

mod builtins;
mod case;
mod catalogue;
mod globals;
mod graphs;
mod plant;
mod scheduling;

use std::collections::BTreeSet;

use case::{Call, Case, Finished};

use crate::programs::{CURRENT, OLDEST, Ran};

/// A constraint that the library defines or passes on.
pub struct Subject {
    /// What a report calls it.
    pub name: &'static str,
    /// The files of the library that its calls reach, without `.mzn`.
    pub files: &'static str,
    /// Makes a random call.
    call: fn(&mut Case) -> Call,
    reach: Reach,
}

/// Where a subject can be called.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    /// In Lacuna, under each MiniZinc.
    Lacuna,
    /// Not in the oldest MiniZinc.
    Current,
    /// In other solvers too, through the portable decompositions.
    Portable,
}

/// All subjects.
pub fn subjects() -> Vec<&'static Subject> {
    let families = [
        scheduling::SUBJECTS,
        catalogue::SUBJECTS,
        plant::SUBJECTS,
        globals::SUBJECTS,
        graphs::SUBJECTS,
        builtins::SUBJECTS,
    ];
    families.into_iter().flatten().collect()
}

/// The seeds from 0 to this try each subject once in each version of MiniZinc.
pub fn round() -> u64 {
    2 * subjects().len() as u64
}

/// The subject that a seed tries.
pub fn subject(seed: u64) -> &'static Subject {
    subjects()[(seed % round() / 2) as usize]
}

/// What a check that has found no fault has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The call has these many solutions, and all are right.
    Right(usize),
    /// Nothing: MiniZinc itself has crashed.
    Crashed,
}

/// Checks the call of a seed. The error is its model, with the disagreement in a comment.
pub fn check(seed: u64) -> Result<Verdict, String> {
    let subject = subject(seed);
    let is_oldest = seed % 2 == 1 && subject.reach != Reach::Current;
    let (minizinc, version) = if is_oldest { (&OLDEST, "oldest") } else { (&CURRENT, "current") };
    let mut case = Case::new(seed);
    let call = (subject.call)(&mut case);
    let Finished { model, solutions, is_ordered } = case.finish(&call);
    let report = |solver: &str, difference: String| {
        format!("% In the {version} MiniZinc, {solver} {difference}\n{model}")
    };

    let is_free = seed / round() % 2 == 1;
    let flags = format!("--solver lacuna -a --non-unique {}", if is_free { "-f" } else { "" });
    let ran = minizinc.solve(&flags, &model);
    if has_crashed(&ran) {
        return Ok(Verdict::Crashed);
    }
    compare(&ran, &solutions, is_ordered && !is_free)
        .map_err(|difference| report("Lacuna", difference))?;
    if subject.reach == Reach::Portable {
        let ran = minizinc.second_opinion("-a", &model);
        let has_aborted = ran.errors.contains("Gecode::FlatZinc::AST::TypeError");
        if has_crashed(&ran) || (is_oldest && has_aborted && searches_an_undeclared_name(&model)) {
            return Ok(Verdict::Crashed);
        }
        compare(&ran, &solutions, false)
            .map_err(|difference| report("Gecode, on the portable files,", difference))?;
    }
    Ok(Verdict::Right(solutions.len()))
}

/// With any library, MiniZinc 2.6.4 now and then fails an assertion in its optimiser, writes a
/// search annotation on a Boolean that it has not declared, or cannot type an operation on `{}`.
fn has_crashed(ran: &Ran) -> bool {
    [
        "simplify_bool_constraint",
        "in `bool_search`: unknown name",
        "ambiguous overloading on return type",
    ]
    .iter()
    .any(|sign| ran.errors.contains(sign))
}

/// Whether MiniZinc 2.6.4 writes such an annotation for Gecode, which aborts on it without naming the cause.
fn searches_an_undeclared_name(model: &str) -> bool {
    let flatzinc = OLDEST.second_opinion("-c --output-fzn-to-stdout -O-", model).out;
    let Some((items, search)) = flatzinc.rsplit_once("solve ") else { return false };
    let is_in_name = |character: char| character.is_alphanumeric() || character == '_';
    let declared: BTreeSet<_> = items.split(|character| !is_in_name(character)).collect();
    let mut searched =
        search.split("bool_search([").skip(1).filter_map(|rest| rest.split_once(']'));
    searched.any(|(name, _)| !["", "true", "false"].contains(&name) && !declared.contains(name))
}

fn compare(ran: &Ran, expected: &[String], is_ordered: bool) -> Result<(), String> {
    if !ran.out.ends_with("==========\n") && !ran.out.ends_with("UNSATISFIABLE=====\n") {
        return Err(format!("fails: {}", ran.errors.trim_end().replace('\n', "\n% ")));
    }
    let found: Vec<_> = ran.solutions().iter().map(|text| text.trim_end().to_owned()).collect();
    let [found_set, expected_set] = [&found[..], expected].map(BTreeSet::from_iter);
    if let Some(wrong) = found_set.difference(&expected_set).next() {
        Err(format!("wrongly gives {wrong}"))
    } else if let Some(missing) = expected_set.difference(&found_set).next() {
        Err(format!("misses {missing}"))
    } else if found.len() > expected.len() {
        Err("repeats a solution".into())
    } else if is_ordered && found != expected {
        Err("does not follow the search annotation".into())
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_undeclared_name_excuses_gecode() {
        let model = |demand: &str| {
            format!(
                r#"include "lacuna.mzn"; var -1..2: x0; var 1..2: x1; var bool: x2;
                constraint x2 <-> calendar([1], [x0], [x1], [false], [{{}}, {{}}]); {demand}
                output ["\(x0) \(x1) \(x2)"];
                solve :: seq_search([bool_search([x2], input_order, indomain_max, complete)]) satisfy;"#
            )
        };
        assert!(searches_an_undeclared_name(&model("constraint x2 = true;")));
        assert!(!searches_an_undeclared_name(&model("")));
    }
}
