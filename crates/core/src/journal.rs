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
