//! Where moves are aimed. Most go to what is to blame for the cost, such as the activities on a critical path.

use fastrand::Rng;
use lacuna_model::{Map, Var};
use lacuna_structure::ScheduleOutline;

use super::Activities;
use crate::network::Evaluator;

/// The share of moves that go to what is to blame for the cost.
const AIMED_SHARE: f32 = 0.8;
/// How many suspects are looked for when the blame is traced.
const WALKS: usize = 8;
/// The share of accepted moves after which the blame is traced again.
const TRACED_SHARE: f32 = 0.3;

pub(super) struct Suspects {
    /// The activities that can be moved.
    movable: Vec<usize>,
    /// By variable: an activity that gives it its value.
    owners: Map<Var, usize>,
    /// The activities that have lately been to blame.
    blamed: Vec<usize>,
    /// Whether the decoder holds the current list, whose blame has had no chance to be traced.
    is_new: bool,
}

impl Suspects {
    pub(super) fn new(ScheduleOutline { schedule, choices, .. }: ScheduleOutline) -> Self {
        let mut owners = Map::default();
        for (number, activity) in schedule.activities.iter().enumerate().rev() {
            let variables =
                choices[activity.choice].variables.iter().copied().chain(activity.times());
            owners.extend(variables.map(|var| (var, number)));
        }
        Self { movable: schedule.jobs.concat(), owners, blamed: Vec::new(), is_new: false }
    }

    pub(super) fn note_trial(&mut self) {
        self.is_new = false;
    }

    pub(super) fn note_acceptance(&mut self) {
        self.is_new = true;
    }
}

impl Activities<'_> {
    /// An activity to move. There must be no trial.
    #[inline]
    pub(crate) fn pick(&mut self, evaluator: &mut Evaluator, rng: &mut Rng) -> usize {
        if std::mem::take(&mut self.suspects.is_new)
            && (self.suspects.blamed.is_empty() || rng.f32() < TRACED_SHARE)
        {
            self.trace_blame(evaluator, rng);
        }
        let Suspects { movable, blamed, .. } = &self.suspects;
        let among = if !blamed.is_empty() && rng.f32() < AIMED_SHARE { blamed } else { movable };
        among[rng.usize(..among.len())]
    }

    fn trace_blame(&mut self, evaluator: &mut Evaluator, rng: &mut Rng) {
        self.suspects.blamed.clear();
        let list = if self.decoder.excess() > 0 { &self.current.list[..] } else { &[] };
        let late = list.iter().filter(|entry| entry.excess > 0);
        let late: Vec<_> = late.map(|entry| entry.activity as usize).collect();
        for _ in 0..WALKS {
            let culprit =
                rng.choice(&late).or_else(|| self.suspects.owners.get(&evaluator.culprit(rng)?));
            if let Some(&activity) = culprit {
                self.blame_critical_path(activity);
            }
            if self.suspects.blamed.len() > WALKS {
                break;
            }
        }
    }

    /// Blames an activity, the one that it waits for, and so on.
    fn blame_critical_path(&mut self, last: usize) {
        let Self { decoder, suspects: Suspects { movable, blamed, .. }, .. } = self;
        let known = blamed.len();
        let turns = std::iter::successors(Some(self.places[last]), |&turn| decoder.blocker(turn));
        let path = turns.filter(|&turn| turn < movable.len());
        blamed.extend(path.map(|turn| decoder.entries()[turn].activity as usize));
        self.work += 4 + 2 * (blamed.len() - known) as u64;
    }
}
