//! Asks the search whether some parts can hold, and shrinks a set by such questions.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use lacuna_model::{Assignment, Constraint, Literal, Model, Reification};
use lacuna_params as params;
use lacuna_portfolio::{Fault, Finder, Listener, Options, Outcome, Statistics, blame, solve};

use crate::groups::Groups;
use crate::part::{Part, extract};

/// The work of one propagation in explaining, for each conflict that is allowed and each item of
/// the model.
const EXPLAIN_PROPAGATION: u64 = 1000;
/// The factor on the conflicts that a part of the model may take, when they have not been enough.
const EXPLAIN_GROWTH: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Infeasible,
    Feasible,
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) struct Oracle {
    options: Options,
    /// What one question may take.
    conflicts: u64,
}

struct Question {
    conflicts: u64,
    has_solution: AtomicBool,
}

impl Listener for Question {
    fn solution(&self, _: &Assignment, _: Finder) -> ControlFlow<()> {
        self.has_solution.store(true, Ordering::Relaxed);
        ControlFlow::Break(())
    }

    fn progress(&self, statistics: &Statistics) -> ControlFlow<()> {
        if statistics.failures > self.conflicts {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Oracle {
    /// `conflicts` is what the whole model took.
    pub(crate) fn new(options: &Options, conflicts: u64) -> Self {
        let options = Options { is_free: true, all_solutions: false, ..options.clone() };
        Self { options, conflicts: params::EXPLAIN_CONFLICTS.get() + 2 * conflicts }
    }

    pub(crate) fn try_harder(&mut self) {
        self.conflicts = self.conflicts.saturating_mul(EXPLAIN_GROWTH);
    }

    fn options(&self, model: &Model) -> Options {
        let size = (model.domains.len() + model.constraints.len()) as u64;
        let longest = self.conflicts.saturating_add(size).saturating_mul(EXPLAIN_PROPAGATION);
        Options { longest_propagation: Some(longest), ..self.options.clone() }
    }

    pub(crate) fn judge(&self, model: &Model) -> Result<Verdict, Fault> {
        let question = Question { conflicts: self.conflicts, has_solution: false.into() };
        Ok(match solve(model, &self.options(model), &question)? {
            _ if question.has_solution.into_inner() => Verdict::Feasible,
            Outcome::Complete => Verdict::Infeasible,
            Outcome::Stopped => Verdict::Unknown,
        })
    }

    pub(crate) fn judge_parts(&self, model: &Model, parts: &[Part]) -> Result<Verdict, Fault> {
        self.judge(&extract(model, parts).0)
    }

    /// The parts that may be in the conflict, ascending. Each member that can be switched off gets
    /// a switch, and one search that assumes them all clears those that its refutation does not use.
    pub(crate) fn suspects(&self, model: &Model, groups: &Groups) -> Vec<Part> {
        let (domains, constraints) = (model.domains.clone(), model.constraints.clone());
        let mut switched = Model { domains, constraints, ..Model::default() };
        let (mut suspects, mut parts, mut switches) =
            (groups.background.clone(), Vec::new(), Vec::new());
        for &part in groups.members.iter().flatten() {
            let switch = switched.new_bool();
            match guard(&mut switched.constraints[part.constraint], part.task) {
                Some(guard) => {
                    *guard = switch;
                    parts.push(part);
                    switches.push(switch);
                }
                None => suspects.push(part),
            }
        }
        let blamed = blame(&switched, &self.options(&switched), &switches, self.conflicts);
        let is_blamed =
            |switch| blamed.as_ref().is_none_or(|blamed| blamed.binary_search(switch).is_ok());
        suspects.extend(
            parts
                .iter()
                .zip(&switches)
                .filter(|(_, switch)| is_blamed(switch))
                .map(|(&part, _)| part),
        );
        suspects.sort_unstable();
        suspects
    }
}

/// The literal under which a constraint or one of its tasks counts, if that is now always.
fn guard(constraint: &mut Constraint, task: Option<usize>) -> Option<&mut Literal> {
    let literal = match task {
        Some(task) => &mut constraint.tasks_mut().nth(task)?.present,
        None => match constraint.reification_mut()? {
            Reification::If(literal) => literal,
            Reification::Iff(_) => return None,
        },
    };
    (*literal == Literal::TRUE).then_some(literal)
}

/// Drops items, the earlier ones first, while the rest stay infeasible. It drops twice as many after
/// each success, and half as many after each failure. Returns whether all that stay are needed.
pub(crate) fn shrink<T: Clone>(
    items: &mut Vec<T>,
    mut judge: impl FnMut(&[T]) -> Result<Verdict, Fault>,
) -> Result<bool, Fault> {
    let (mut kept, mut step, mut is_minimal) = (0, 1, true);
    while kept < items.len() {
        step = step.min(items.len() - kept);
        let rest = [&items[..kept], &items[kept + step..]].concat();
        match judge(&rest)? {
            Verdict::Infeasible => (*items, step) = (rest, 2 * step),
            _ if step > 1 => step /= 2,
            verdict => (kept, is_minimal) = (kept + 1, is_minimal && verdict == Verdict::Feasible),
        }
    }
    Ok(is_minimal)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Shrinks the numbers below 100, of which 17 and 60 conflict. Leaving one out gets this verdict.
    fn shrunk(otherwise: Verdict) -> (Vec<u32>, bool) {
        let mut items = (0..100).collect();
        let is_minimal = shrink(&mut items, |rest| {
            Ok(if rest.contains(&17) && rest.contains(&60) {
                Verdict::Infeasible
            } else {
                otherwise
            })
        });
        (items, is_minimal.unwrap())
    }

    #[test]
    fn only_the_items_that_conflict_stay() {
        assert_eq!(shrunk(Verdict::Feasible), (vec![17, 60], true));
    }

    #[test]
    fn an_open_question_keeps_its_item_and_proves_nothing() {
        assert_eq!(shrunk(Verdict::Unknown), (vec![17, 60], false));
    }
}
