//! Fixes the variables that a brancher has left open, in an order that makes a good schedule.
//!
//! Booleans come first, then the starts of tasks, earliest first, then the other integers. A start
//! takes its least value. Anything else takes the saved solution's, or failing that its least.

use lacuna_core::{Bound, Bounds};
use lacuna_model::{Model, Var};

use super::{Cursor, SolutionPhases};
use lacuna_lower::Lowered;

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
    cursor: Cursor,
    order: Vec<(Kind, Var)>,
    booleans: usize,
}

impl Completion {
    pub(crate) fn new(model: &Model, lowered: &Lowered) -> Self {
        let mut is_start = vec![false; lowered.engine().slots()];
        lowered.tasks().for_each(|task| is_start[task.start.var.variable()] = true);
        let kind = |var: Var| match (model.goal.cost(), lowered.view(var.into())) {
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
        Self { cursor: Cursor::default(), booleans, order }
    }

    pub(crate) fn booleans(&self) -> usize {
        self.booleans
    }

    pub(crate) fn integers(&self) -> usize {
        self.order.len() - self.booleans
    }

    /// Must be called before each decision, whoever takes it.
    #[inline]
    pub(crate) fn follow_level(&mut self, level: u32) {
        self.cursor.follow(level);
    }

    /// Puts the starts in the order of their least values, as they are now.
    pub(crate) fn sort_starts(&mut self, lowered: &Lowered) {
        let (engine, images) = (lowered.engine(), lowered.images());
        let [from, to] = [Kind::Start, Kind::Integer]
            .map(|kind| self.order.partition_point(|entry| entry.0 < kind));
        self.order[from..to].sort_by_cached_key(|entry| images.range(engine, entry.1).0);
        self.cursor = Cursor::default();
    }

    pub(crate) fn next(&mut self, lowered: &Lowered, phases: &SolutionPhases) -> Option<Bound> {
        let (engine, images) = (lowered.engine(), lowered.images());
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
            Kind::Boolean => {
                (phases.verdict(images.fixing(engine, var, 1)[0]) == Some(true)).into()
            }
            Kind::Integer => {
                let view = images.view(engine, var.into()).filter(|_| !phases.is_empty());
                view.map_or(least, |view| phases.lb(view).clamp(least, most))
            }
        };
        images.fixing(engine, var, value).into_iter().find(|&bound| !engine.holds(bound))
    }
}
