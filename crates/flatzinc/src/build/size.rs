//! The limit on a model's size. A short file can ask for a vast model, by naming a long array in
//! many constraints.

use lacuna_model::Constraint;

use crate::syntax::Checked;

/// How many more terms a model may have than its file has bytes.
const MAX_EXCESS: usize = 30_000_000;

/// How many more terms the model may take.
#[derive(Debug, Default)]
pub(super) struct Size(usize);

impl Size {
    pub(super) fn new(file_length: usize) -> Self {
        Self(file_length + MAX_EXCESS)
    }

    pub(super) fn add(&mut self, terms: usize) -> Checked<()> {
        self.0 = self.0.checked_sub(terms).ok_or_else(|| {
            format!(
                "the model is too large: with its arrays written out, it passes the limit of \
                 {MAX_EXCESS} terms more than the file has bytes"
            )
        })?;
        Ok(())
    }

    pub(super) fn add_constraint(&mut self, constraint: &Constraint) -> Checked<()> {
        let mut terms = 0;
        match constraint {
            // Its array is shared.
            Constraint::Element(_) => {}
            Constraint::Calendar(calendar) => {
                let periods = calendar.machines.iter().map(|(_, closed)| 1 + closed.ranges().len());
                terms = 4 * calendar.instants.len() + periods.sum::<usize>();
            }
            Constraint::SetupSequence(sequence) => {
                terms = 4 * sequence.tasks.len() + sequence.setups.len().pow(2);
            }
            _ => constraint.for_each_var(|_| terms += 1),
        }
        self.add(terms)
    }
}
