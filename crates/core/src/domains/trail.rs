//! The trail: every bound change on the current branch, in order, with its reason.

use crate::clauses::ClauseRef;
use crate::{Bound, Lit, PropagatorId, SignedVar};

/// A place on the trail.
pub(crate) type Position = u32;

/// The position of everything that holds at the root. No real event stands there.
pub(crate) const ROOT: Position = 0;

/// Why a bound was set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// A decision, or a fact at the root.
    Given,
    /// A binary clause, because this literal holds.
    Binary(Lit),
    /// A longer clause, whose first literal was set.
    Clause(ClauseRef),
    /// A propagator, which will explain itself when it is handed back its hint.
    Lazy(PropagatorId, u32),
    /// A propagator, whose premises are this range of [`Trail::premises`].
    Stored(u32, u32),
    /// An optional variable ran out of values: an index into [`Trail::emptied`].
    Emptied(u32),
}

/// One rise of a lower bound. The new value is in the variable's next event, or is its current one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub(crate) var: SignedVar,
    /// The lower bound before.
    pub(crate) old: i64,
    /// The event that set `old`.
    pub(crate) previous: Position,
    pub(crate) level: u32,
    pub(crate) reason: Reason,
}

/// An inference that crossed its variable's other bound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clash {
    /// The weakest form of the inference that still crosses. Its negation holds.
    pub(crate) bound: Bound,
    pub(crate) reason: Reason,
}

/// The lengths of the trail's stacks at the start of a decision level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub(super) events: usize,
    premises: usize,
    notes: usize,
    emptied: usize,
    saved: usize,
}

/// The events, and the data that live exactly as long as they do.
#[derive(Debug)]
pub(crate) struct Trail {
    pub(crate) events: Vec<Event>,
    /// The premises of eager explanations.
    pub(crate) premises: Vec<Bound>,
    /// Numbers that propagators put aside for their lazy explanations.
    pub(crate) notes: Vec<i64>,
    pub(crate) emptied: Vec<Clash>,
    /// One number for each propagator, restored on backtracking.
    cells: Vec<u32>,
    saved: Vec<(u32, u32)>,
    pub(super) levels: Vec<Mark>,
    /// How often it has been cut back.
    pub(super) cuts: u64,
}

impl Default for Trail {
    fn default() -> Self {
        let root = Event {
            var: SignedVar::ZERO,
            old: i64::MIN,
            previous: ROOT,
            level: 0,
            reason: Reason::Given,
        };
        Self {
            events: vec![root],
            premises: Vec::new(),
            notes: Vec::new(),
            emptied: Vec::new(),
            cells: Vec::new(),
            saved: Vec::new(),
            levels: Vec::new(),
            cuts: 0,
        }
    }
}

impl Trail {
    /// The position that the next event will take.
    #[inline]
    pub(crate) fn end(&self) -> Position {
        self.events.len() as Position
    }

    /// The position of the decision that opens `level`, which is at least 1.
    pub(crate) fn level_start(&self, level: u32) -> Position {
        self.levels[level as usize - 1].events as Position
    }

    pub(crate) fn open_level(&mut self) {
        self.levels.push(Mark {
            events: self.events.len(),
            premises: self.premises.len(),
            notes: self.notes.len(),
            emptied: self.emptied.len(),
            saved: self.saved.len(),
        });
    }

    /// Drops every level above `level`. The caller has undone their events.
    pub(super) fn close_levels_above(&mut self, level: u32) {
        let mark = self.levels[level as usize];
        for &(cell, value) in self.saved[mark.saved..].iter().rev() {
            self.cells[cell as usize] = value;
        }
        self.truncate(mark);
        self.levels.truncate(level as usize);
    }

    /// Drops the record of what happened at the root, which is never undone or explained.
    pub(crate) fn forget_root(&mut self) {
        debug_assert!(self.levels.is_empty());
        self.truncate(Mark { events: 1, premises: 0, notes: 0, emptied: 0, saved: 0 });
    }

    fn truncate(&mut self, mark: Mark) {
        if mark.events < self.events.len() {
            self.cuts += 1;
        }
        self.events.truncate(mark.events);
        self.premises.truncate(mark.premises);
        self.notes.truncate(mark.notes);
        self.emptied.truncate(mark.emptied);
        self.saved.truncate(mark.saved);
    }

    pub(crate) fn add_cell(&mut self) {
        self.cells.push(0);
    }

    pub(crate) fn cell(&self, owner: PropagatorId) -> u32 {
        self.cells[owner.index()]
    }

    pub(crate) fn set_cell(&mut self, owner: PropagatorId, value: u32) {
        let old = std::mem::replace(&mut self.cells[owner.index()], value);
        self.saved.push((owner.index() as u32, old));
    }
}

impl std::ops::Index<Position> for Trail {
    type Output = Event;

    #[inline]
    fn index(&self, position: Position) -> &Event {
        &self.events[position as usize]
    }
}
