//! A move for values that are slots in order, such as the batches of an oven, in which no slot should be left empty
//! before one that is in use.
//!
//! One number, or all that share its slot, move to another slot. If that is to be a new one, the slots from there on
//! shift up. If the old slot is left empty, those after it shift down. A shift ends at the first empty slot.

use fastrand::Rng;

use super::partners::Partners;
use super::values::two_values;
use crate::decisions::Plan;
use crate::moves::Move;

pub(super) struct OpenSlot {
    partners: Partners,
    /// The value of each member in the trial, and for some slots in a row whether each is in use.
    values: Vec<i64>,
    is_used: Vec<bool>,
}

impl OpenSlot {
    pub(super) fn new(partners: Partners) -> Self {
        Self { partners, values: Vec::new(), is_used: Vec::new() }
    }

    /// Adds a step to the slots from `first` on, up to one that is empty. Returns that one.
    fn shift(&mut self, first: i64, step: i64) -> i64 {
        let count = self.values.len();
        self.is_used.clear();
        self.is_used.resize(count + 1, false);
        for &value in &self.values {
            if let Some(is_used) = usize::try_from(value.wrapping_sub(first))
                .ok()
                .and_then(|slot| self.is_used.get_mut(slot))
            {
                *is_used = true;
            }
        }
        let end = first + self.is_used.iter().take_while(|&&is_used| is_used).count() as i64;
        self.values
            .iter_mut()
            .filter(|value| (first..end).contains(value))
            .for_each(|value| *value += step);
        end
    }
}

impl Move for OpenSlot {
    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        /// The value of those that are on their way.
        const MOVING: i64 = i64::MIN / 2;
        let (old, mut new) = two_values(plan, &mut self.partners, rng);
        self.values.clear();
        self.values
            .extend(plan.members(self.partners.group()).iter().map(|&number| plan.value(number)));
        plan.spend(self.values.len() / 2);
        let sharers = self.values.iter().filter(|&&value| value == old).count();
        let (is_whole, chosen) = (sharers == 1 || rng.bool(), rng.usize(..sharers));
        for (place, value) in self.values.iter_mut().filter(|value| **value == old).enumerate() {
            if is_whole || place == chosen {
                *value = MOVING;
            }
        }
        if is_whole && (old + 1..self.shift(old + 1, -1)).contains(&new) {
            new -= 1;
        }
        if !is_whole || rng.u8(..4) != 0 {
            new += i64::from(rng.bool());
            self.shift(new, 1);
        }
        let mut values = self.values.iter().enumerate();
        values.all(|(place, &value)| {
            plan.set(
                plan.members(self.partners.group())[place],
                if value == MOVING { new } else { value },
            )
        })
    }

    fn hear(&mut self, is_accepted: bool) {
        self.partners.hear(is_accepted);
    }
}
