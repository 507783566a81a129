//! Follows the model's search annotations.

use lacuna_core::{Bound, Bounds, Engine, View};
use lacuna_model::{Strategy, VariableChoice};

use super::{Brancher, Cursor, values};
use crate::searcher::Searcher;

#[derive(Debug)]
pub(crate) struct Annotated<'a> {
    /// The terms of all strategies, in order.
    views: Vec<View>,
    /// Each strategy, and where its terms end.
    strategies: Vec<(&'a Strategy, usize)>,
    cursor: Cursor,
    /// By variable of the engine: the constraints that it is in.
    degrees: Vec<f64>,
    /// By variable of the engine: the conflicts that it has been in.
    conflicts: Vec<f64>,
    /// By variable of the engine: about how many bounds a decision on it moves.
    impacts: Vec<f64>,
    /// The variable of the last decision, and the length of the trail before it.
    last: Option<(usize, usize)>,
    counts_conflicts: bool,
}

impl<'a> Annotated<'a> {
    pub(crate) fn new(searcher: &Searcher<'a>) -> Self {
        let (model, engine) = (searcher.board.model(), &searcher.engine);
        let (mut views, mut strategies) = (Vec::new(), Vec::new());
        for strategy in &model.strategies {
            views.extend(
                strategy
                    .terms
                    .iter()
                    .map(|&term| searcher.images.view(engine, term).expect("it was lowered")),
            );
            strategies.push((strategy, views.len()));
        }
        let mut degrees = vec![0.0; engine.slots()];
        for constraint in model.constraints.iter().filter(|_| !views.is_empty()) {
            constraint.for_each_var(|var| {
                searcher
                    .images
                    .view(engine, var.into())
                    .into_iter()
                    .for_each(|view| degrees[view.var.variable()] += 1.0);
            });
        }
        let counts_conflicts =
            model.strategies.iter().any(|strategy| strategy.variable == VariableChoice::DomWDeg);
        let (conflicts, impacts) = (vec![0.0; engine.slots()], vec![0.0; engine.slots()]);
        Self {
            views,
            strategies,
            cursor: Cursor::default(),
            degrees,
            conflicts,
            impacts,
            last: None,
            counts_conflicts,
        }
    }

    /// Must be called when the engine has moved under another brancher.
    pub(crate) fn reset(&mut self) {
        (self.cursor, self.last) = (Cursor::default(), None);
    }

    /// The first open view of those with the least key.
    #[inline]
    fn least<K: PartialOrd>(engine: &Engine, views: &[View], key: impl Fn(View) -> K) -> View {
        let open =
            views[1..].iter().filter(|view| engine.lower(view.var) < -engine.lower(-view.var));
        let keyed = open.map(|&view| (key(view), view));
        keyed
            .fold((key(views[0]), views[0]), |best, next| if next.0 < best.0 { next } else { best })
            .1
    }

    /// Chooses among views of which the first is open.
    fn choose(&self, engine: &Engine, views: &[View], choice: VariableChoice) -> View {
        let size = |view: View| engine.size(view.var);
        let of = |table: &[f64], view: View| table[view.var.variable()];
        match choice {
            VariableChoice::InputOrder => views[0],
            VariableChoice::FirstFail => Self::least(engine, views, size),
            VariableChoice::AntiFirstFail => Self::least(engine, views, |view| -size(view)),
            VariableChoice::Smallest => Self::least(engine, views, |view| engine.lb(view)),
            VariableChoice::Largest => Self::least(engine, views, |view| -engine.ub(view)),
            VariableChoice::Occurrence => {
                Self::least(engine, views, |view| -of(&self.degrees, view))
            }
            VariableChoice::MostConstrained => {
                Self::least(engine, views, |view| (size(view), -of(&self.degrees, view)))
            }
            VariableChoice::MaxRegret => Self::least(engine, views, |view| {
                engine.lb(view) - view.apply(values::nth(engine, view, 1))
            }),
            VariableChoice::DomWDeg => Self::least(engine, views, |view| {
                size(view) as f64 / (of(&self.degrees, view) + of(&self.conflicts, view))
            }),
            VariableChoice::Impact => Self::least(engine, views, |view| -of(&self.impacts, view)),
        }
    }
}

impl Brancher for Annotated<'_> {
    fn decide(&mut self, searcher: &mut Searcher) -> Option<Bound> {
        let engine = &mut searcher.engine;
        if let Some((variable, before)) = self.last.take() {
            self.impacts[variable] +=
                (engine.events().saturating_sub(before) as f64 - self.impacts[variable]) / 4.0;
        }
        self.cursor.follow(engine.level());
        let first = self.cursor.advance(engine.level(), self.views.len(), |place| {
            engine.fixed(self.views[place]).is_none()
        })?;
        let (strategy, end) =
            self.strategies[self.strategies.partition_point(|entry| entry.1 <= first)];
        let view = self.choose(engine, &self.views[first..end], strategy.variable);
        if strategy.variable != VariableChoice::InputOrder {
            engine.spend((end - first) / 4);
        }
        self.last = Some((view.var.variable(), engine.events()));
        Some(values::decision(engine, view, strategy.value, &mut searcher.rng))
    }

    fn after_conflict(&mut self, searcher: &mut Searcher, _: u32) {
        self.last = None;
        for bound in searcher.engine.latest_involved().iter().filter(|_| self.counts_conflicts) {
            self.conflicts
                .get_mut(bound.var.variable())
                .into_iter()
                .for_each(|count| *count += 1.0);
        }
    }
}
