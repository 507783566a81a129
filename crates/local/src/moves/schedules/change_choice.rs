//! Gives a choice another option. Often a second choice changes too, and gets the option that the first had.

use fastrand::Rng;
use lacuna_params as params;

use super::{Move, other_option};
use crate::decisions::State;

pub(super) struct ChangeChoice {
    /// The choices that have several options, and no activity.
    partners: Vec<usize>,
}

impl ChangeChoice {
    pub(super) fn new(state: &State) -> Self {
        let choices = &state.parts().choices;
        let is_partner =
            |&choice: &usize| state.members(choice).is_empty() && choices[choice].options.len() > 1;
        Self { partners: (0..choices.len()).filter(is_partner).collect() }
    }
}

impl Move for ChangeChoice {
    fn propose(&mut self, choice: usize, state: &mut State, rng: &mut Rng) -> bool {
        let (choices, old) = (&state.parts().choices, state.current().options[choice]);
        let mut new = other_option(state, choice, old, rng);
        if rng.f64() < params::MOVE_PAIR.get()
            && let Some(&partner) = rng.choice(&self.partners).filter(|&&partner| partner != choice)
        {
            let theirs = state.current().options[partner];
            if choices[partner].options.len() == choices[choice].options.len() && theirs != old {
                new = theirs;
                state.choose(partner, old);
            } else {
                state.choose(partner, other_option(state, partner, theirs, rng));
            }
        }
        state.choose(choice, new);
        true
    }
}
