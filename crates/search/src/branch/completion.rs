//! Fixes the variables that a brancher has left open, in an order that makes a good schedule.
//!
//! Booleans come first, then the starts of tasks, earliest first, then the other integers. A start
//! takes its least value. Anything else takes the guide's, or failing that its least.

use lacuna_core::{Bound, Bounds, Engine};
use lacuna_model::{Model, Var};

use super::{Cursor, Guide};
use crate::lower::{Images, Posted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Boolean,
    Start,
    Integer,
    /// The objective, and whether it is maximised.
    Objective(bool),
}

#[derive(Debug)]
pub(crate) struct Completion {
    pub(crate) cursor: Cursor,
    order: Vec<(Kind, Var)>,
    pub(crate) booleans: usize,
    pub(crate) integers: usize,
}

impl Completion {
    pub(crate) fn new(
        model: &Model,
        engine: &Engine,
        images: &Images,
        resources: &[Posted],
    ) -> Self {
        let mut is_start = vec![false; engine.slots()];
        let tasks = resources.iter().flat_map(|posted| posted.resource.tasks.iter());
        tasks.for_each(|task| is_start[task.start.var.variable()] = true);
        let kind = |var: Var| match (model.goal.cost(), images.view(engine, var.into())) {
            (Some(cost), _) if cost.var == var => Kind::Objective(cost.scale < 0),
            _ if model.is_boolean(var) => Kind::Boolean,
            (_, Some(view)) if is_start[view.var.variable()] => Kind::Start,
            _ => Kind::Integer,
        };
        let mut order: Vec<_> = model
            .vars()
            .filter(|&var| model.domain(var).size() > 1)
            .map(|var| (kind(var), var))
            .collect();
        order.sort_unstable();
        let booleans = order.iter().filter(|entry| model.is_boolean(entry.1)).count();
        Self { cursor: Cursor::default(), integers: order.len() - booleans, booleans, order }
    }

    /// Puts the starts in the order of their least values, as they are now.
    pub(crate) fn follow(&mut self, engine: &Engine, images: &Images) {
        let [from, to] = [Kind::Start, Kind::Integer]
            .map(|kind| self.order.partition_point(|entry| entry.0 < kind));
        self.order[from..to].sort_by_cached_key(|entry| images.range(engine, entry.1).0);
        self.cursor = Cursor::default();
    }

    pub(crate) fn next(
        &mut self,
        engine: &Engine,
        images: &Images,
        guide: &Guide,
    ) -> Option<Bound> {
        let is_open = |place: usize| {
            let (least, most) = images.range(engine, self.order[place].1);
            least < most && !images.is_absent(engine, self.order[place].1)
        };
        let (kind, var) =
            self.order[self.cursor.advance(engine.level(), self.order.len(), is_open)?];
        let (least, most) = images.range(engine, var);
        let value = match kind {
            Kind::Start | Kind::Objective(false) => least,
            Kind::Objective(true) => most,
            Kind::Boolean => (guide.verdict(images.fixing(engine, var, 1)[0]) == Some(true)).into(),
            Kind::Integer => {
                let view = images.view(engine, var.into()).filter(|_| !guide.is_empty());
                view.map_or(least, |view| guide.lb(view).clamp(least, most))
            }
        };
        images.fixing(engine, var, value).into_iter().find(|&bound| !engine.holds(bound))
    }
}
