//! Narrows a `forall` to one turn, where one is enough for the conflict.
//!
//! Dropping parts one by one ends in a minimal set, which may be a chain of many turns even though
//! another turn fails alone. So this looks for such a turn first, by halving: if some turns can hold
//! together, then none of them is the one.

use lacuna_model::{FrameKind, Map, Origins};
use lacuna_portfolio::Fault;

use crate::oracle::Verdict;
use crate::part::Part;

/// The most questions that are asked about one constraint.
const MAX_QUESTIONS: usize = 64;

/// The parts of one constraint.
#[derive(Default)]
pub(crate) struct Turns {
    /// Those outside its loops, and the definitions, which any turn may use.
    shared: Vec<Part>,
    /// The others, by turn.
    turns: Vec<Vec<Part>>,
}

impl Turns {
    pub(crate) fn new(member: &[Part], origins: &Origins) -> Self {
        let (mut all, mut numbers) = (Self::default(), Map::default());
        for &part in member {
            let call = &origins.calls[origins.call_of(part.constraint)];
            let kinds = call.path.frames.iter().map(|frame| &frame.kind);
            let lists = kinds.take_while(|kind| !kind.is_expression());
            let turn: Vec<_> =
                lists.filter(|kind| matches!(kind, FrameKind::Turn { .. })).collect();
            if turn.is_empty() || call.defines.is_some() {
                all.shared.push(part);
                continue;
            }
            let number = *numbers.entry(turn).or_insert_with(|| {
                all.turns.push(Vec::new());
                all.turns.len() - 1
            });
            all.turns[number].push(part);
        }
        all
    }

    /// The parts, ascending, of the first turn that is infeasible alone. All of them together must be.
    pub(crate) fn culprit(
        &self,
        mut judge: impl FnMut(&[Part]) -> Result<Verdict, Fault>,
    ) -> Result<Option<Vec<Part>>, Fault> {
        if self.turns.len() < 2 {
            return Ok(None);
        }
        let halves = |turns| {
            let (earlier, later) = <[Vec<Part>]>::split_at(turns, turns.len() / 2);
            [later, earlier]
        };
        let mut due = Vec::from(halves(&self.turns));
        for _ in 0..MAX_QUESTIONS {
            let Some(turns) = due.pop() else { break };
            let mut parts = [self.shared.clone(), turns.concat()].concat();
            parts.sort_unstable();
            match judge(&parts)? {
                Verdict::Infeasible if turns.len() == 1 => return Ok(Some(parts)),
                Verdict::Infeasible => due.extend(halves(turns)),
                Verdict::Feasible | Verdict::Unknown => {}
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The culprit among eight turns of one part each, given the sets of them that conflict.
    fn culprit(conflicts: &[&[usize]]) -> Option<usize> {
        let part = |constraint| Part { constraint, task: None };
        let turns = Turns { shared: Vec::new(), turns: (0..8).map(|n| vec![part(n)]).collect() };
        let judge = |parts: &[Part]| {
            let is_within =
                |conflict: &&[usize]| conflict.iter().all(|&n| parts.contains(&part(n)));
            Ok(if conflicts.iter().any(is_within) {
                Verdict::Infeasible
            } else {
                Verdict::Feasible
            })
        };
        turns.culprit(judge).unwrap().map(|parts| parts[0].constraint)
    }

    #[test]
    fn a_turn_that_fails_alone_is_found_beside_a_chain_of_turns() {
        assert_eq!(culprit(&[&[0, 1, 2], &[5], &[6, 7]]), Some(5));
        assert_eq!(culprit(&[&[0, 1, 2], &[6, 7]]), None);
    }
}
