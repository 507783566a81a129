//! Two rectangles that are present lie apart on one of four sides. If only one side is left, they
//! take it. If none is, one of them is absent.
//!
//! Explanation: the presences, and for each side that is out, that the one ends after the other
//! starts. O(n) for each rectangle that has changed, in O(n) memory.

use lacuna_core::{
    Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions, View,
};

use crate::Task;

/// A rectangle, as a task on each axis. The two have the same presence.
pub type Rectangle = [Task; 2];

/// The ways for two rectangles to lie apart, each as an end and a start that is no earlier.
pub fn sides(a: &Rectangle, b: &Rectangle) -> [(View, View); 4] {
    [(a[0].end, b[0].start), (b[0].end, a[0].start), (a[1].end, b[1].start), (b[1].end, a[1].start)]
}

/// The propagator. A tag is the index of a rectangle.
#[derive(Debug)]
pub struct Separation {
    rectangles: Vec<Rectangle>,
    /// The rectangles to look at in the next call, beside those that have changed.
    due: Vec<u32>,
}

impl Separation {
    /// The rule for these rectangles.
    pub fn new(rectangles: Vec<Rectangle>) -> Self {
        Self { due: (0..rectangles.len() as u32).collect(), rectangles }
    }
}

fn separate(context: &mut Context, a: &Rectangle, b: &Rectangle) -> Result<(), Conflict> {
    let sides = sides(a, b);
    let mut open = (0..4).filter(|&side| context.lb(sides[side].0) <= context.ub(sides[side].1));
    let (only, None) = (open.next(), open.next()) else { return Ok(()) };
    let cite_closed = |why: &mut Explanation| {
        for (_, &(end, start)) in sides.iter().enumerate().filter(|&(side, _)| Some(side) != only) {
            let latest = why.add_ub(start);
            why.add(end.at_least(latest + 1));
        }
    };
    let (first, second) = (a[0].present, b[0].present);
    let (present, other) = if context.is_true(first) { (first, second) } else { (second, first) };
    match only.map(|side| sides[side]) {
        None if context.is_true(present) => context.infer_because(context.meaning(!other), |why| {
            why.add_literal(present);
            cite_closed(why);
        }),
        Some((end, start)) if context.is_true(present) && context.is_true(other) => {
            [(end, start), (-start, -end)].into_iter().try_for_each(|(low, high)| {
                context.infer_because(high.at_least(context.lb(low)), |why| {
                    [present, other].into_iter().for_each(|lit| why.add_literal(lit));
                    why.add_lb(low);
                    cite_closed(why);
                })
            })
        }
        _ => Ok(()),
    }
}

impl Propagator for Separation {
    fn name(&self) -> &'static str {
        "separation"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        for (index, rectangle) in (0..).zip(&self.rectangles) {
            rectangle.iter().for_each(|task| task.subscribe(subscriptions, Some(index)));
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.due.extend(context.changes());
        self.due.sort_unstable();
        self.due.dedup();
        self.due.drain(..).try_for_each(|index| {
            let changed = &self.rectangles[index as usize];
            context.spend(self.rectangles.len() / 2);
            let mut others = (0..).zip(&self.rectangles).filter(|&(other, _)| other != index);
            others.try_for_each(|(_, other)| separate(context, changed, other))
        })
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
