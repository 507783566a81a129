//! One search under assumptions, which names those that its refutation rests on.

use lacuna_model::{Literal, Model};
use lacuna_presolve::Presolved;
use lacuna_search::{Assuming, Budget, Searcher, Stop, WorkerId};

use crate::context::Context;
use crate::exchange::Exchange;
use crate::{Collector, Incumbent, Options};

/// Some of the literals that cannot all hold, in the order given, though perhaps not the fewest.
/// `None` if they all can, or if this many conflicts do not tell.
///
/// The literals are distinct, and no constraint defines one as a test of another variable.
pub fn blame(
    model: &Model,
    options: &Options,
    assumed: &[Literal],
    conflicts: u64,
) -> Option<Vec<Literal>> {
    let (mut presolved, listener) = (Presolved::unchanged(model), Collector::default());
    presolved.model.redundant = lacuna_implied::counting_constraints(model);
    let (exchange, mut mailboxes) = Exchange::new(1);
    let incumbent = Incumbent::new(model, &presolved, options, &listener, 1, exchange);
    let context = Context::new(&incumbent, 0, WorkerId { number: 0, workers: 1 }, mailboxes.pop()?);
    let mut searcher = Searcher::new(context.problem(None), 0);
    let meaning =
        |&literal: &Literal| searcher.engine().meaning(searcher.lowered().images().lit(literal));
    let bounds: Vec<_> = assumed.iter().map(meaning).collect();
    let mut brancher = Assuming::new(&mut searcher);
    brancher.assume(bounds.clone());

    if searcher.search(&mut brancher, Budget::conflicts(conflicts)) == Stop::Refuted {
        return Some(Vec::new());
    }
    let refuted = brancher.take_refuted()?;
    let core = searcher.engine_mut().decisions_against(refuted).into_iter().chain([refuted]);
    let mut blamed: Vec<_> = core.map(|bound| bound.var).collect();
    blamed.sort_unstable();
    let culprits =
        assumed.iter().zip(bounds).filter(|(_, bound)| blamed.binary_search(&bound.var).is_ok());
    Some(culprits.map(|(&literal, _)| literal).collect())
}
