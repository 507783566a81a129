//! What an evaluator has changed since some state, so that it can go back there.

use lacuna_model::Var;

use super::Evaluator;
use super::links::Selection;
use super::readers::Effect;

/// By how much the violation of a node has risen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rise {
    pub(crate) node: usize,
    pub(crate) amount: i64,
}

#[derive(Debug, Default)]
pub(super) struct Journal {
    pub(super) is_kept: bool,
    /// Variables, each with the value that it had.
    pub(super) values: Vec<(Var, i64)>,
    pub(super) rises: Vec<Rise>,
    /// Nodes, each with what it had selected.
    pub(super) selections: Vec<(usize, Selection)>,
}

/// A place in the journal. The default is its start.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    values: usize,
    rises: usize,
    selections: usize,
}

impl Evaluator {
    /// Copies the values that some variables had at the start of the journal.
    pub(crate) fn copy_settled_values(&mut self, variables: &[Var], copy: &mut Vec<i64>) {
        copy.resize(self.values.len(), 0);
        variables.iter().for_each(|&var| copy[var.index()] = self.values.value(var));
        self.journal.values.iter().rev().for_each(|&(var, old)| copy[var.index()] = old);
        self.work += variables.len() as u64 / 8;
    }

    /// Makes the current state, which must have been evaluated, the start of the journal.
    #[inline]
    pub(crate) fn begin_journal(&mut self) {
        self.journal.is_kept = true;
        self.journal.values.clear();
        self.journal.rises.clear();
        self.journal.selections.clear();
    }

    /// The end of the journal.
    pub(crate) fn mark(&self) -> Mark {
        let Journal { values, rises, selections, .. } = &self.journal;
        Mark { values: values.len(), rises: rises.len(), selections: selections.len() }
    }

    /// Whether any variable has changed since the start of the journal.
    pub(crate) fn has_changed(&self) -> bool {
        !self.journal.values.is_empty()
    }

    pub(crate) fn rises_since(&self, mark: Mark) -> &[Rise] {
        &self.journal.rises[mark.rises..]
    }

    /// Goes back to an earlier state that had been evaluated.
    pub(crate) fn undo(&mut self, mark: Mark) {
        let Self { journal, values, readers, tallies, work, .. } = self;
        let mut add = |effects: &[Effect], factor: i64| {
            *work += 1 + effects.len() as u64 / 2;
            for effect in effects {
                let sum = &mut tallies[effect.node as usize].sum;
                *sum = sum.wrapping_add(effect.amount.wrapping_mul(factor));
            }
        };
        for (var, old) in journal.values.drain(mark.values..).rev() {
            let value = values.value(var);
            values.set(var, old);
            add(readers.summands(var), old.wrapping_sub(value));
            if readers.has_effects(var) {
                add(readers.effects(var, value), -1);
                add(readers.effects(var, old), 1);
            }
        }
        for (node, selection) in journal.selections.drain(mark.selections..).rev() {
            self.links.select(node, selection);
        }
        for Rise { node, amount } in journal.rises.drain(mark.rises..) {
            tallies[node].violation -= amount;
            self.violation -= amount;
        }
        self.stale.clear();
    }
}
