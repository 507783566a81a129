//! Failure-directed search (Vilím, Laborie and Shaw 2015): takes the choices whose branches have failed
//! soonest, and the worse branch first, since its aim is a proof.
//!
//! A branch's *rating* is a fading mean: of 0 where it has failed, and else of 1 to 2, the less the more it
//! has pruned. Each is divided by the usual one at that depth.

use lacuna_core::{Bound, Bounds, TRUE};
use lacuna_structure::decision_variables;

use super::{Brancher, Cursor};
use crate::Searcher;

/// Into how many parts failure-directed search cuts a range.
const FAILURES_PARTS: i64 = 8;
/// How much of its past a branch's rating keeps each time.
const FAILURES_MEMORY: f64 = 0.9;

#[derive(Clone, Copy, Debug)]
struct Choice {
    bound: Bound,
    /// Of the bound, and of its negation.
    ratings: [f64; 2],
}

/// The branch that has just been taken.
#[derive(Clone, Copy, Debug)]
struct Taken {
    choice: usize,
    side: usize,
    depth: usize,
    /// The length of the trail before it.
    events: usize,
}

/// The brancher. It puts its choices in order whenever it starts from the root.
#[derive(Debug)]
pub struct FailureDirected {
    choices: Vec<Choice>,
    cursor: Cursor,
    taken: Option<Taken>,
    /// By depth: the usual rating.
    usual: Vec<f64>,
}

impl FailureDirected {
    /// A brancher on the orders and presences of tasks, and on points in the ranges of their starts. With
    /// no tasks, it takes the model's decisions.
    pub fn new(searcher: &Searcher) -> Self {
        let (engine, lowered) = (searcher.engine(), searcher.lowered());
        let presences = lowered.tasks().map(|task| task.present);
        let lits = lowered.orders().iter().map(|order| order.lit).chain(presences);
        let mut bounds: Vec<_> = lits.map(|lit| engine.meaning(lit)).collect();
        let mut views: Vec<_> = lowered.tasks().map(|task| task.start).collect();
        if views.is_empty() {
            let decisions = decision_variables(searcher.model()).into_iter();
            views.extend(decisions.filter_map(|var| lowered.view(var.into())));
        }
        for view in views.into_iter().filter(|view| engine.presence(view.var) == TRUE) {
            let (least, parts) = (engine.root_lb(view), FAILURES_PARTS);
            let step = ((-engine.root_lb(-view) - least) / parts).max(1);
            bounds.extend((1..parts).map(|part| view.at_least(least + part * step)));
        }
        bounds.retain(|&bound| bound.var.variable() != 0);
        bounds.sort_unstable_by_key(|bound| (bound.var, bound.value));
        bounds.dedup();
        let choices = bounds.into_iter().map(|bound| Choice { bound, ratings: [1.0; 2] });
        Self {
            choices: choices.collect(),
            cursor: Cursor::default(),
            taken: None,
            usual: Vec::new(),
        }
    }

    /// How many choices it has.
    pub fn size(&self) -> usize {
        self.choices.len()
    }

    fn rate(&mut self, Taken { choice, side, depth, .. }: Taken, rating: f64) {
        let news = 1.0 - FAILURES_MEMORY;
        self.usual.resize(self.usual.len().max(depth + 1), 1.0);
        let (usual, of_branch) = (&mut self.usual[depth], &mut self.choices[choice].ratings[side]);
        *of_branch += news * (rating / usual.max(0.01) - *of_branch);
        *usual += news / 10.0 * (rating - *usual);
    }
}

impl Brancher for FailureDirected {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let engine = searcher.engine();
        if let Some(taken) = self.taken.take() {
            let pruned = engine.events().saturating_sub(taken.events) as f64;
            self.rate(taken, 1.0 + 1.0 / (1.0 + pruned / 10.0));
        }
        let is_open = |place: usize| {
            let bound = self.choices[place].bound;
            !engine.holds(bound) && !engine.holds(!bound)
        };
        self.cursor.follow(engine.level());
        let choice = self.cursor.advance(engine.level(), self.choices.len(), is_open)?;
        let Choice { bound, ratings } = self.choices[choice];
        let side = usize::from(ratings[1] < ratings[0]);
        self.taken =
            Some(Taken { choice, side, depth: engine.level() as usize, events: engine.events() });
        Some(searcher.steady([bound, !bound][side]))
    }

    fn after_conflict(&mut self, _: &mut Searcher, _: u32) {
        if let Some(taken) = self.taken.take() {
            self.rate(taken, 0.0);
        }
    }

    fn at_root(&mut self) {
        let total = |choice: &Choice| choice.ratings[0] + choice.ratings[1];
        self.choices.sort_by(|a, b| total(a).total_cmp(&total(b)));
        (self.cursor, self.taken) = (Cursor::default(), None);
    }

    fn after_solution(&mut self, _: &mut Searcher) {
        self.at_root();
    }
}
