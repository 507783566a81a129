//! Two rectangles that are present lie apart on one of four sides. If only one side is left, they
//! take it. If none is, one of them is absent.
//!
//! Explanation: the presences, and for each side that is out, that the one ends after the other
//! starts. For each rectangle that has changed, O(the number that it may meet).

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
    /// By rectangle: those that it may meet. `None` where those are too many to list.
    neighbours: Vec<Option<Vec<u32>>>,
}

/// The rectangles that one may meet, if they are at most half of all.
fn neighbours(rectangles: &[Rectangle], index: usize, root: &impl Bounds) -> Option<Vec<u32>> {
    /// For more rectangles, the lists would take too much time and memory.
    const MOST: usize = 4000;
    if rectangles.len() > MOST {
        return None;
    }
    let may_meet = |&other: &usize| {
        let sides = sides(&rectangles[index], &rectangles[other]);
        other != index && sides.iter().all(|&(end, start)| root.ub(end) > root.lb(start))
    };
    let found = (0..rectangles.len()).filter(may_meet).map(|other| other as u32);
    let found: Vec<_> = found.take(rectangles.len() / 2 + 1).collect();
    (found.len() <= rectangles.len() / 2).then_some(found)
}

impl Separation {
    /// The rule for these rectangles.
    pub fn new(rectangles: Vec<Rectangle>, root: &impl Bounds) -> Self {
        let neighbours =
            (0..rectangles.len()).map(|index| neighbours(&rectangles, index, root)).collect();
        Self { due: (0..rectangles.len() as u32).collect(), neighbours, rectangles }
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
            if let Some(others) = &self.neighbours[index as usize] {
                context.spend(others.len());
                let mut others = others.iter().map(|&other| &self.rectangles[other as usize]);
                return others.try_for_each(|other| separate(context, changed, other));
            }
            context.spend(self.rectangles.len());
            let mut others = (0..).zip(&self.rectangles).filter(|&(other, _)| other != index);
            others.try_for_each(|(_, other)| separate(context, changed, other))
        })
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
