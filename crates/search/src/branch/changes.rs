//! Which of some variables have changed between two decisions, by inference or by backtracking.

use lacuna_core::Engine;

/// How far one look at the trail got.
#[derive(Clone, Copy, Debug)]
struct Look {
    level: u32,
    events: usize,
    /// Where its finds begin in [`Changes::found`].
    first: usize,
}

#[derive(Debug, Default)]
pub(super) struct Changes {
    /// By variable of the engine.
    is_watched: Vec<bool>,
    /// The watched variables that have changed on the current branch.
    found: Vec<usize>,
    looks: Vec<Look>,
}

impl Changes {
    pub(super) fn watch(&mut self, variable: usize) {
        self.is_watched.resize(self.is_watched.len().max(variable + 1), false);
        self.is_watched[variable] = true;
    }

    /// Must be called when decisions have been taken without a [`look`](Self::look) before each.
    pub(super) fn forget(&mut self) {
        self.looks.clear();
    }

    /// Reports the changes since the last look. Returns `false` if anything may have changed.
    pub(super) fn look(&mut self, engine: &Engine, mut report: impl FnMut(usize)) -> bool {
        if self.is_watched.is_empty() {
            return true;
        }
        while let Some(look) = self.looks.pop_if(|look| look.level > engine.level()) {
            self.found.drain(look.first..).for_each(&mut report);
        }
        // The trail keeps no record of the root.
        let last = self.looks.last().copied().filter(|_| engine.level() > 0);
        if last.is_none() {
            self.looks.clear();
            self.found.clear();
        }
        let first = self.found.len();
        let changed = engine.changed_since(last.map_or(engine.events(), |last| last.events));
        self.found.extend(changed.filter(|&variable| self.is_watched.get(variable) == Some(&true)));
        self.found[first..].iter().copied().for_each(report);
        self.looks.push(Look { level: engine.level(), events: engine.events(), first });
        last.is_some()
    }
}
