//! Branches on a column whose value in the relaxation is fractional. If none is, it tries that solution.

use lacuna_core::Bound;

use super::pseudo_costs::PseudoCosts;
use super::{Brancher, Cursor};
use crate::Searcher;

/// The most that chance adds to the distance by which a dive would round a value.
const DIVING_NOISE: f64 = 0.2;

/// A value that is nearer to an integer counts as whole.
const TOLERANCE: f64 = 1e-4;

/// Which column to round, and which way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Rule {
    /// The one that should raise the cost most both ways, first to its cheaper side.
    #[default]
    PseudoCosts,
    /// The one that is nearest to an integer, to that.
    Nearest,
    /// The one that is nearest to the integer above it.
    Up,
    /// The one that is nearest to its side in the best solution.
    Guided,
}

/// A decision that rounds a column.
#[derive(Clone, Copy, Debug)]
struct Rounding {
    bound: Bound,
    column: usize,
    is_up: bool,
    distance: f64,
    /// The relaxation's cost before.
    objective: f64,
}

/// The brancher. It has no decisions in an engine with no relaxation.
#[derive(Debug, Default)]
pub(crate) struct Fractional {
    pub(crate) rule: Rule,
    pseudo_costs: PseudoCosts,
    /// The last decision, until its effect is known.
    last: Option<Rounding>,
    /// The number of pivots when it last found all values whole.
    whole_at: Option<u64>,
    /// Whether a whole solution has failed since the search left the root.
    is_misled: bool,
    cursor: Cursor,
}

impl Fractional {
    fn note_objective(&mut self, objective: f64) {
        if let Some(last) = self.last.take() {
            let rise = (objective - last.objective).max(0.0);
            self.pseudo_costs.record(last.column, last.is_up, rise / last.distance);
        }
    }

    fn best_rounding(&mut self, searcher: &mut Searcher) -> Option<Rounding> {
        let mut rng = searcher.rng().fork();
        let (engine, relaxation) = (searcher.engine(), searcher.lowered().relaxation()?);
        let (values, cost) = (relaxation.values(engine.level() == 0), relaxation.cost());
        let (mut best, mut highest) = (None, f64::NEG_INFINITY);
        for (column, (&value, variable)) in values.iter().zip(relaxation.columns()).enumerate() {
            let (floor, fraction) = (value.floor() as i64, value - value.floor());
            if !(TOLERANCE..1.0 - TOLERANCE).contains(&fraction) || column == cost.column {
                continue;
            }
            let (least, most) = variable.range(engine);
            if !(least..most).contains(&floor) {
                continue;
            }
            let (above, [down, up]) =
                (variable.at_least(floor + 1), self.pseudo_costs.estimates(column, fraction));
            let is_up = match self.rule {
                Rule::PseudoCosts => up <= down,
                Rule::Nearest => fraction >= 0.5,
                Rule::Up => true,
                Rule::Guided => searcher.phases().verdict(above).unwrap_or(fraction >= 0.5),
            };
            let (bound, distance) =
                if is_up { (above, 1.0 - fraction) } else { (!above, fraction) };
            // A wide column is mostly fractional because narrow ones are.
            let width = (most - least) as f64;
            let score = match self.rule {
                Rule::PseudoCosts => down * up / width,
                _ => -distance - DIVING_NOISE * rng.f64() - width,
            };
            if score > highest {
                highest = score;
                best = Some(Rounding {
                    bound,
                    column,
                    is_up,
                    distance,
                    objective: cost.value(values),
                });
            }
        }
        let work = values.len() / 4;
        searcher.engine_mut().spend(work);
        best
    }

    /// The next step towards giving each column its value.
    fn follow(&mut self, searcher: &Searcher) -> Option<Bound> {
        let (engine, relaxation) = (searcher.engine(), searcher.lowered().relaxation()?);
        let columns = relaxation.columns();
        let is_open = |column: usize| {
            let (least, most) = columns[column].range(engine);
            least < most && column != relaxation.cost().column
        };
        let column = self.cursor.advance(engine.level(), columns.len(), is_open)?;
        let (variable, (least, most)) = (columns[column], columns[column].range(engine));
        let value = relaxation.values(engine.level() == 0)[column].round() as i64;
        Some(if value <= least {
            variable.at_most(least)
        } else {
            variable.at_least(value.min(most))
        })
    }
}

impl Brancher for Fractional {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let (level, relaxation) = (searcher.engine().level(), searcher.lowered().relaxation()?);
        if level == 0 {
            self.at_root();
        }
        self.cursor.follow(level);
        self.note_objective(relaxation.cost().value(relaxation.values(level == 0)));
        let pivots = Some(relaxation.pivots());
        if self.whole_at != pivots {
            self.last = self.best_rounding(searcher);
            self.whole_at = pivots.filter(|_| self.last.is_none());
        }
        let bound = match self.last {
            Some(rounding) => rounding.bound,
            None if self.is_misled => return None,
            None => self.follow(searcher)?,
        };
        Some(searcher.steady(bound))
    }

    fn after_conflict(&mut self, searcher: &mut Searcher, _: u32) {
        self.is_misled |= self.whole_at.take().is_some();
        // A rounding that fails has used up all that lay between the cost and the best solution.
        let limit = searcher.cost().filter(|_| !searcher.phases().is_empty());
        match limit {
            Some(cost) => self.note_objective(-searcher.engine().root_lb(-cost) as f64 + 1.0),
            None => self.note_objective(self.last.map_or(0.0, |last| last.objective + 1.0)),
        }
    }

    fn at_root(&mut self) {
        (self.last, self.whole_at, self.is_misled) = (None, None, false);
        self.cursor = Cursor::default();
    }
}
