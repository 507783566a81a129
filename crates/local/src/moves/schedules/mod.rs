//! The moves of the annealing on a schedule. Each has a file, and a line in [`Moves::new`].

mod change_choice;
mod change_mode;
pub(crate) mod reorder;
mod reorder_jobs;
mod shift_activity;
mod shift_job;
mod suspects;

use change_choice::ChangeChoice;
use change_mode::ChangeMode;
use fastrand::Rng;
use reorder::Reorder;
use reorder_jobs::ReorderJobs;
use shift_activity::ShiftActivity;
use shift_job::ShiftJob;
pub(crate) use suspects::Suspects;

use crate::decisions::State;

/// The share of an activity's moves that change its mode.
const MOVE_MODE: f64 = 0.35;

/// What the list is an order of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    /// The activities of each job stand together.
    Jobs,
    Activities,
}

/// A kind of decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Activity,
    /// One that has no activity.
    Choice,
    Permutation,
}

/// The decision that a move sets out to change.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Subject {
    kind: Kind,
    number: usize,
}

/// One way to change the decisions.
pub(crate) trait Move {
    /// Whether it can do anything for the subject with this number.
    fn suits(&self, _subject: usize) -> bool {
        true
    }

    /// Changes the trial. Returns `false` if it has found nothing to change.
    fn propose(&mut self, subject: usize, state: &mut State, rng: &mut Rng) -> bool;
}

/// Moves, each with the kind of its subjects and its share of those that the earlier ones leave.
pub(crate) struct Moves(Vec<(Kind, f64, Box<dyn Move>)>);

impl Moves {
    /// `job_share` is that of the moves on single activities which take a whole job along.
    pub(crate) fn new(state: &State, level: Level, job_share: f64) -> Self {
        let (mut moves, schedule) = (Self(Vec::new()), state.schedule());
        moves.add(Kind::Activity, MOVE_MODE, Some(ChangeMode::new(state, level)));
        if level == Level::Jobs {
            moves.add(Kind::Activity, 1.0, ReorderJobs::new(schedule));
        } else {
            moves.add(Kind::Activity, job_share, ShiftJob::new(schedule));
            moves.add(Kind::Activity, 1.0, Some(ShiftActivity::new(schedule)));
        }
        moves.add(Kind::Choice, 1.0, Some(ChangeChoice::new(state)));
        moves.add(Kind::Permutation, 1.0, Some(Reorder));
        moves
    }

    fn add(&mut self, kind: Kind, share: f64, suitable: Option<impl Move + 'static>) {
        self.0.extend(suitable.map(|step| (kind, share, Box::new(step) as Box<dyn Move>)));
    }

    /// Makes a trial by one of them. Returns `false` if that has found nothing to change.
    pub(crate) fn propose(&mut self, subject: Subject, state: &mut State, rng: &mut Rng) -> bool {
        state.spend(4);
        for (kind, share, step) in &mut self.0 {
            if *kind == subject.kind && step.suits(subject.number) && rng.f64() < *share {
                return step.propose(subject.number, state, rng);
            }
        }
        false
    }
}

/// An option of a choice, at random, that is another than this if it has several.
fn other_option(state: &State, choice: usize, current: u32, rng: &mut Rng) -> u32 {
    let count = state.parts().choices[choice].options.len() as u32;
    (current + rng.u32(1..count.max(2))) % count
}
