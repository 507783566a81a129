//! Where moves are aimed. Most go to what is to blame for the cost, such as the activities on a critical path.

use fastrand::Rng;

use super::{Kind, Subject};
use crate::decisions::State;

/// The share of moves that go to what is to blame for the cost.
const MOVE_AIMED: f64 = 0.8;
/// How many suspects are looked for when the blame for the cost is traced.
const BLAME_WALKS: usize = 8;

pub(crate) struct Suspects {
    /// All subjects. A permutation is there once for each of its places.
    subjects: Vec<Subject>,
    /// By variable: the subject that gives it its value.
    owners: Vec<Option<Subject>>,
    /// The subjects that have lately been to blame.
    blamed: Vec<Subject>,
}

fn activity(number: usize) -> Subject {
    Subject { kind: Kind::Activity, number }
}

impl Suspects {
    pub(crate) fn new(state: &State) -> Self {
        let (parts, schedule) = (state.parts(), state.schedule());
        let mut subjects: Vec<_> = schedule.jobs.iter().flatten().copied().map(activity).collect();
        let mut owners = vec![None; parts.network.variables()];
        for number in 0..schedule.activities.len() {
            owners[schedule.activities[number].start.index()] = Some(activity(number));
        }
        for (number, choice) in parts.choices.iter().enumerate() {
            let subject = state
                .members(number)
                .first()
                .copied()
                .map_or(Subject { kind: Kind::Choice, number }, activity);
            choice.variables.iter().for_each(|var| owners[var.index()] = Some(subject));
            if subject.kind == Kind::Choice && choice.options.len() > 1 {
                subjects.push(subject);
            }
        }
        for (number, permutation) in parts.permutations.iter().enumerate() {
            subjects.extend(vec![Subject { kind: Kind::Permutation, number }; permutation.size()]);
        }
        Self { subjects, owners, blamed: Vec::new() }
    }

    /// About how many things there are to change.
    pub(crate) fn count(&self) -> usize {
        self.subjects.len()
    }

    pub(crate) fn pick(&self, rng: &mut Rng) -> Subject {
        let is_aimed = !self.blamed.is_empty() && rng.f64() < MOVE_AIMED;
        let among = if is_aimed { &self.blamed } else { &self.subjects };
        among[rng.usize(..among.len())]
    }

    /// Finds out afresh what is to blame. The current state must be the last that was scored.
    pub(crate) fn blame(&mut self, state: &mut State, rng: &mut Rng) {
        self.blamed.clear();
        let list = if state.decoder().excess() > 0 { &state.current().list[..] } else { &[] };
        let late: Vec<_> = list
            .iter()
            .filter(|entry| entry.excess > 0)
            .map(|entry| entry.activity as usize)
            .collect();
        for _ in 0..BLAME_WALKS {
            let subject = match rng.choice(&late) {
                Some(&number) => Some(activity(number)),
                None => state.evaluator().culprit(rng).and_then(|var| self.owners[var.index()]),
            };
            match subject {
                Some(Subject { kind: Kind::Activity, number }) => {
                    self.blame_critical_path(state, number);
                }
                other => self.blamed.extend(other),
            }
            if self.blamed.len() > BLAME_WALKS {
                break;
            }
        }
    }

    /// Blames an activity, the one that it waits for, and so on.
    fn blame_critical_path(&mut self, state: &mut State, last: usize) {
        let (decoder, known) = (state.decoder(), self.blamed.len());
        let turns = std::iter::successors(Some(state.place(last)), |&turn| decoder.blocker(turn));
        let movable = state.current().list.len() - state.schedule().milestones.len();
        let path = turns
            .filter(|&turn| turn < movable)
            .map(|turn| decoder.entries()[turn].activity as usize);
        self.blamed.extend(path.map(activity));
        state.spend(4 + 2 * (self.blamed.len() - known));
    }
}
