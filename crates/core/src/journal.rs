//! Backtracking for a propagator's own data.

use crate::Context;

/// A log of edits that a propagator has made to its own data. A propagator has at most one.
///
/// The engine restores only the log's length. So backtracking costs nothing until the propagator
/// next runs, and begins by undoing each [`stale`](Self::stale) edit.
#[derive(Debug)]
pub struct Journal<Edit> {
    edits: Vec<Edit>,
}

impl<Edit> Default for Journal<Edit> {
    fn default() -> Self {
        Self { edits: Vec::new() }
    }
}

impl<Edit> Journal<Edit> {
    /// Takes out the latest edit, if it was made on a branch that the search has left.
    #[inline]
    pub fn stale(&mut self, context: &Context) -> Option<Edit> {
        if self.edits.len() > context.trail.cell(context.owner) as usize {
            self.edits.pop()
        } else {
            None
        }
    }

    /// The edits, oldest first. Those made up to an inference stay for as long as it stands.
    #[inline]
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The same, to change in ways that need no undoing.
    pub fn edits_mut(&mut self) -> &mut [Edit] {
        &mut self.edits
    }

    /// Logs an edit. No stale one may be left.
    #[inline]
    pub fn record(&mut self, context: &mut Context, edit: Edit) {
        if context.level() > 0 {
            self.edits.push(edit);
            context.domains.trail.set_cell(context.owner, self.edits.len() as u32);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Bounds, Conflict, Engine, Propagator, Subscriptions, View};

    /// Records each lower bound that it sees, and lists the edits that it has had to undo.
    struct Recorder {
        watched: View,
        journal: Journal<i64>,
        undone: Vec<i64>,
    }

    impl Propagator for Recorder {
        fn name(&self) -> &'static str {
            "recorder"
        }

        fn subscribe(&self, subscriptions: &mut Subscriptions) {
            subscriptions.lower(self.watched, None);
        }

        fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
            while let Some(edit) = self.journal.stale(context) {
                self.undone.push(edit);
            }
            self.journal.record(context, context.lb(self.watched));
            Ok(())
        }
    }

    #[test]
    fn the_edits_of_an_abandoned_branch_come_back_at_the_next_call_latest_first() {
        let mut engine = Engine::default();
        let x = engine.new_var(0, 10);
        let recorder = Recorder { watched: x, journal: Journal::default(), undone: Vec::new() };
        let id = engine.add_propagator(recorder);
        engine.propagate().unwrap();
        for value in [3, 5, 7] {
            engine.decide(x.at_least(value));
            engine.propagate().unwrap();
        }
        engine.backtrack(1);
        assert_eq!(engine.propagator::<Recorder>(id).journal.edits(), [3, 5, 7]);

        engine.decide(x.at_least(4));
        engine.propagate().unwrap();
        let recorder = engine.propagator::<Recorder>(id);
        assert_eq!(recorder.undone, [7, 5]);
        assert_eq!(recorder.journal.edits(), [3, 4]);
    }
}
