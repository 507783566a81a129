//! `diffn`: a literal for each side of each pair where there are few, and a propagator where there
//! are many. On each axis, the rectangles are also tasks that share the extent of the other.

use lacuna_core::{Bounds, FALSE, Lit, TRUE, View};
use lacuna_model::Diffn;
use lacuna_params as params;
use lacuna_propagators::diffn::{Rectangle, Separation, sides};
use lacuna_propagators::resource::Resource;

use crate::Lowering;

impl Lowering<'_> {
    pub(crate) fn diffn(&mut self, diffn: &Diffn) {
        let mut rectangles = Vec::new();
        for rectangle in &diffn.rectangles {
            let mut present = TRUE;
            for &size in rectangle.size.iter().filter(|_| !diffn.is_strict) {
                let is_flat = self.equals(size, 0);
                present = self.and(present, !is_flat);
            }
            rectangles.push([0, 1].map(|axis| {
                let (start, size) =
                    (self.view(rectangle.origin[axis]), self.view(rectangle.size[axis]));
                self.task_of(start, size, present)
            }));
        }
        let count = rectangles.len() as i64;
        (0..2).for_each(|axis| self.project(&rectangles, axis));
        if count > params::ENCODING_RECTANGLES.get() || !self.affords(4 * count * count) {
            return self.post(Separation::new(rectangles, &self.engine));
        }
        for (index, a) in rectangles.iter().enumerate() {
            rectangles[..index].iter().for_each(|b| self.separate(a, b));
        }
    }

    fn separate(&mut self, a: &Rectangle, b: &Rectangle) {
        let (engine, mut sides) = (&self.engine, sides(a, b).to_vec());
        if sides.iter().any(|&(end, start)| engine.ub(end) <= engine.lb(start)) {
            return;
        }
        sides.retain(|&(end, start)| engine.lb(end) <= engine.ub(start));
        let mut clause: Vec<Lit> = vec![!a[0].present, !b[0].present];
        // Where there are just two ways, one literal tells them apart.
        let is_either_or = sides.len() == 2 && clause == [FALSE; 2];
        for (end, start) in sides {
            let is_apart =
                if is_either_or && clause.len() > 2 { !clause[2] } else { self.engine.new_bool() };
            self.less_or_equal(is_apart, end, start);
            self.engine.suggest(is_apart, 0.0);
            clause.push(is_apart);
        }
        self.engine.add_clause(&clause);
    }

    /// Posts the implied resource along one axis.
    fn project(&mut self, rectangles: &[Rectangle], axis: usize) {
        let engine = &self.engine;
        let has_area =
            |rectangle: &&Rectangle| rectangle.iter().all(|task| engine.lb(task.duration) > 0);
        let solid: Vec<_> = rectangles.iter().filter(has_area).collect();
        let across = || solid.iter().map(|rectangle| rectangle[1 - axis]);
        let least = across().map(|task| engine.lb(task.start)).min().unwrap_or(0);
        let extent = across().map(|task| engine.ub(task.end)).max().unwrap_or(0) - least;
        let total: i128 = across().map(|task| i128::from(engine.ub(task.duration))).sum();
        if solid.len() > 2 && i128::from(extent) < total && extent <= lacuna_core::LIMIT {
            let resource = Resource::new(
                solid.iter().map(|rectangle| rectangle[axis]).collect(),
                across().map(|task| task.duration).collect(),
                View::constant(extent),
            );
            self.post_timetable(resource);
        }
    }
}
