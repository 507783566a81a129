//! At most one of some literals holds: once one does, the others fail.
//!
//! Explanation: that one literal. O(n), in O(n) memory where clauses would take O(n²).

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Lit, Priority, Propagator, Subscriptions,
};

/// The propagator. A tag or a hint is the index of a literal that holds.
#[derive(Debug)]
pub struct AtMostOne {
    lits: Box<[Lit]>,
    is_new: bool,
}

impl AtMostOne {
    /// A literal that is listed twice counts twice.
    pub fn new(lits: &[Lit]) -> Self {
        Self { lits: lits.into(), is_new: true }
    }
}

impl Propagator for AtMostOne {
    fn name(&self) -> &'static str {
        "atMostOne"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        (0..).zip(&self.lits).for_each(|(index, &lit)| subscriptions.literal(lit, Some(index)));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let chosen = match std::mem::take(&mut self.is_new) {
            true => {
                self.lits.iter().position(|&lit| context.is_true(lit)).map(|index| index as u32)
            }
            false => context.changes().first().copied(),
        };
        let Some(chosen) = chosen else { return Ok(()) };
        context.spend(self.lits.len() / 4);
        for (index, &lit) in (0..).zip(&self.lits) {
            if index != chosen && !context.is_false(lit) {
                context.infer_literal(!lit, chosen)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, hint: u32, _: Bound, why: &mut Explanation) {
        why.add_literal(self.lits[hint as usize]);
    }

    fn priority(&self) -> Priority {
        Priority::Immediate
    }
}
