//! Notices bounds that *creep*: that cross a wide domain in small steps, within one propagation or
//! from one conflict to the next. The search then turns to relative reasoning on them,
//! and splits their domains.

use lacuna_core::{Bound, Bounds, Engine, SignedVar, View};
use lacuna_model::{Map, Model};
use lacuna_params as params;

use lacuna_lower::Lowered;

/// The values that learned clauses have lately given one bound.
#[derive(Clone, Copy, Debug)]
struct Sweep {
    least: i64,
    most: i64,
    steps: u32,
    /// The last step, and how many in a row have been just as long.
    stride: i64,
    strides: u32,
}

impl Sweep {
    fn at(value: i64, steps: u32) -> Self {
        Self { least: value, most: value, steps, stride: 0, strides: 0 }
    }

    /// Takes in a value. A step of more than `small` begins a new sweep.
    fn extend(&mut self, value: i64, small: i64) {
        let step = (self.least - value).max(value - self.most);
        if step > small {
            *self = Self::at(value, self.steps / 2);
        } else if step > 0 {
            (self.least, self.most) = (self.least.min(value), self.most.max(value));
            self.steps += 1;
            self.strides = if step == self.stride { self.strides + 1 } else { 1 };
            self.stride = step;
        }
    }
}

#[derive(Debug)]
pub(crate) struct Creep {
    /// Variables wider than this are watched.
    wide: i64,
    max_steps: u32,
    max_moves: usize,
    /// Whether the model has any.
    is_watching: bool,
    /// By variable of the engine.
    creeping: Map<usize, ()>,
    /// Whether some of those have yet to be restated.
    has_news: bool,
    sweeps: Map<SignedVar, Sweep>,
    last_wide_decision: Option<Bound>,
    /// In the current propagation.
    moves: Map<SignedVar, usize>,
}

fn root_width(engine: &Engine, var: SignedVar) -> i64 {
    -engine.root_lb((-var).into()) - engine.root_lb(var.into())
}

/// The further small steps that are borne on a model with resources, since restating one takes
/// atoms for each pair of its tasks.
fn steps_for_pairs(model: &Model) -> u32 {
    const MOST: usize = 1000;
    let pairs = model.constraints.iter().map(|constraint| constraint.tasks().len().pow(2));
    pairs.sum::<usize>().min(MOST) as u32
}

impl Creep {
    /// With `is_wary`, it takes almost any movement for creeping.
    pub(crate) fn new(model: &Model, is_wary: bool) -> Self {
        let wide = if is_wary { 1 } else { params::CREEP_WIDTH.get() };
        Self {
            wide,
            max_steps: if is_wary { 0 } else { params::CREEP_STEPS.get() + steps_for_pairs(model) },
            max_moves: if is_wary { 1 } else { params::CREEP_MOVES.get() + model.domains.len() },
            is_watching: model.domains.iter().any(|domain| domain.max() - domain.min() > wide),
            creeping: Map::default(),
            has_news: false,
            sweeps: Map::default(),
            last_wide_decision: None,
            moves: Map::default(),
        }
    }

    /// How many variables have crept, or are beside one that has.
    pub(crate) fn count(&self) -> usize {
        self.creeping.len()
    }

    pub(crate) fn contains(&self, var: SignedVar) -> bool {
        !self.creeping.is_empty() && self.creeping.contains_key(&var.variable())
    }

    fn mark(&mut self, var: SignedVar) {
        self.has_news |= self.creeping.insert(var.variable(), ()).is_none();
    }

    #[inline]
    pub(crate) fn after_decision(&mut self, engine: &Engine, decision: Bound) {
        if self.is_watching && root_width(engine, decision.var) > self.wide {
            self.last_wide_decision = Some(decision);
        }
    }

    /// Looks at the clause that the engine has just learned.
    pub(crate) fn after_conflict(&mut self, engine: &Engine) {
        if !self.is_watching {
            return;
        }
        // Any long search has short runs of small steps, which end by themselves. Atoms slow it down for
        // good, so the more conflicts it has met, the longer a run must be. That does not hold for equal steps,
        // which are no chance, and each of which may take more conflicts than the last.
        let max_steps = u64::from(self.max_steps);
        let max_steps = max_steps + (max_steps * engine.counters().conflicts).isqrt();
        let mut creeps = false;
        for Bound { var, value } in engine.latest_nogood() {
            let width = root_width(engine, var);
            if width > self.wide {
                let sweep = self.sweeps.entry(var).or_insert(Sweep::at(value, 0));
                sweep.extend(value, width / params::CREEP_STEPS_ACROSS.get());
                if u64::from(sweep.steps) >= max_steps || sweep.strides >= self.max_steps {
                    (creeps, sweep.steps, sweep.strides) = (true, 0, 0);
                }
            }
        }
        if creeps {
            // The decisions may be on variables of the model where the conflict has only their helpers.
            let involved = engine.latest_involved().iter().copied().chain(self.last_wide_decision);
            for bound in involved
                .filter(|bound| root_width(engine, bound.var) > self.wide)
                .collect::<Vec<_>>()
            {
                self.mark(bound.var);
            }
        }
    }

    pub(crate) fn begin_propagation(&mut self) {
        self.moves.clear();
    }

    /// Counts more moves of the current propagation, and says whether it creeps.
    pub(crate) fn after_moves(&mut self, engine: &Engine, moved: &[SignedVar]) -> bool {
        let mut creeps = false;
        for &var in moved {
            let is_known = self.contains(var);
            if is_known || root_width(engine, var) > self.wide {
                let moves = self.moves.entry(var).or_default();
                *moves += 1;
                creeps |= *moves
                    > if is_known {
                        params::CREEP_MOVES_AGAIN.get().min(self.max_moves)
                    } else {
                        self.max_moves
                    };
            }
        }
        if creeps {
            for (var, moves) in std::mem::take(&mut self.moves) {
                if moves >= params::CREEP_MOVES_AGAIN.get().min(self.max_moves) / 2 {
                    self.mark(var);
                }
            }
        }
        creeps
    }

    /// Whether the engine should go to the root for [`respond`](Self::respond).
    pub(crate) fn has_news(&self) -> bool {
        self.has_news
    }

    /// States the constraints on the creeping variables with atoms. Root only.
    pub(crate) fn respond(&mut self, model: &Model, lowered: &mut Lowered) {
        let beside = lowered.restate(model, |var| self.creeping.contains_key(&var.variable()));
        self.creeping.extend(beside.into_iter().map(|variable| (variable, ())));
        for &variable in self.creeping.keys() {
            lowered.engine_mut().pass_over(SignedVar::positive(variable));
        }
        self.has_news = false;
    }

    /// The decision to take in the place of one that a brancher has chosen freely. A creeping variable
    /// waits for the atoms and the narrow variables, and then loses at most half its domain.
    pub(crate) fn steady(&self, lowered: &mut Lowered, decision: Bound) -> Bound {
        if !self.contains(decision.var) {
            return decision;
        }
        if let Some(switch) = lowered.open_switch() {
            return lowered.engine().meaning(switch);
        }
        let engine = lowered.engine();
        let upper_half = |view: View| {
            view.at_least(engine.ub(view) - (engine.ub(view) - engine.lb(view) - 1) / 2)
        };
        match lowered.narrow_views().iter().find(|&&view| engine.fixed(view).is_none()) {
            Some(&narrow) => !upper_half(narrow),
            None => {
                decision.var.at_least(decision.value.min(upper_half(decision.var.into()).value))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_wide_bound_that_keeps_moving_creeps() {
        let mut engine = Engine::default();
        let (narrow, wide) = (engine.new_var(0, 1000).var, engine.new_var(0, 1 << 40).var);
        let mut creep = Creep::new(&Model::default(), false);
        assert!(!creep.after_moves(&engine, &[narrow; 1000]));
        assert!(!creep.after_moves(&engine, &[wide; 50]));
        creep.begin_propagation();
        assert!(!creep.after_moves(&engine, &[wide; 100]));
        assert!(creep.after_moves(&engine, &[wide; 100]));
        assert!(creep.has_news() && creep.contains(-wide) && !creep.contains(narrow));
    }
}
