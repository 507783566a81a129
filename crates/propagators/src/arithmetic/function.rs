//! `result = f(left, right)`, for any function with a [`Hull`].
//!
//! The result lies in the hull. An argument loses each stretch at its edge on which the hull misses
//! the result, found by galloping. Explanation: the other bounds, less those without which the hull
//! would still miss. O(log width).

use lacuna_core::{Bound, Bounds, Conflict, Context, Explanation, Propagator, Subscriptions, View};

use super::Hull;

/// The lower bounds of `left`, `-left`, `right`, `-right`, `result` and `-result`.
type Sides = [i64; 6];

/// The propagator. A hint is the index of the side that moved.
#[derive(Debug)]
pub struct Function {
    hull: Hull,
    sides: [View; 6],
}

impl Function {
    /// `result = f(left, right)`, where `hull` describes `f`.
    pub fn new(hull: Hull, left: View, right: View, result: View) -> Self {
        Self { hull, sides: [left, -left, right, -right, result, -result] }
    }

    fn image(&self, sides: &Sides) -> (i64, i64) {
        (self.hull)((sides[0], -sides[1]), (sides[2], -sides[3]))
    }

    fn is_empty(&self, sides: &Sides) -> bool {
        let (least, most) = self.image(sides);
        least.max(sides[4]) > most.min(-sides[5])
    }

    /// The least value of an argument's side that is not plainly impossible.
    fn first_possible(&self, mut sides: Sides, side: usize, context: &mut Context) -> i64 {
        let (mut first, last) = (sides[side], -sides[side ^ 1]);
        let (mut step, mut is_growing) = (1, true);
        while step > 0 && first <= last {
            context.spend(2);
            sides[side ^ 1] = -(first + step - 1).min(last);
            let is_empty = self.is_empty(&sides);
            first = if is_empty { 1 - sides[side ^ 1] } else { first };
            is_growing &= is_empty;
            step = if is_growing { 2 * step } else { step / 2 };
        }
        first
    }
}

impl Propagator for Function {
    fn name(&self) -> &'static str {
        "function"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.sides.iter().for_each(|&side| subscriptions.lower(side, None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let read = |context: &Context| self.sides.map(|side| context.lb(side));
        let (least, most) = self.image(&read(context));
        context.infer(self.sides[4].at_least_wide(least.into()), 4)?;
        context.infer(self.sides[5].at_least_wide(-i128::from(most)), 5)?;
        for side in 0..4 {
            let first = self.first_possible(read(context), side, context);
            context.infer(self.sides[side].at_least(first), side as u32)?;
        }
        Ok(())
    }

    fn explain(&mut self, hint: u32, needed: Bound, why: &mut Explanation) {
        let (moved, opposite) = (hint as usize, hint as usize ^ 1);
        let mut sides = self.sides.map(|side| why.lb(side));
        sides[opposite] = -self.sides[moved].apply(needed.value - 1);
        for (index, &side) in self.sides.iter().enumerate().filter(|&(index, _)| index != opposite)
        {
            let value = std::mem::replace(&mut sides[index], why.root_lb(side));
            if sides[index] != value && !self.is_empty(&sides) {
                sides[index] = value;
                why.add(side.at_least(value));
            }
        }
    }
}
