//! One search under assumptions, which names those that its refutation rests on.

use lacuna_model::{Literal, Model};
use lacuna_presolve::Presolved;

use crate::board::Board;
use crate::branch::Assuming;
use crate::searcher::{Budget, Searcher, Stop};
use crate::{Collector, Options};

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
    let (presolved, listener) = (Presolved::unchanged(model), Collector::default());
    let board = Board::new(model, &presolved, options, &listener, 1);
    let mut searcher = Searcher::new(&board, 0);
    let meaning = |&literal: &Literal| searcher.engine.meaning(searcher.images.lit(literal));
    let bounds: Vec<_> = assumed.iter().map(meaning).collect();
    let mut brancher = Assuming::new(&mut searcher);
    brancher.assume(bounds.clone());

    if searcher.search(&mut brancher, Budget::conflicts(conflicts)) == Stop::Refuted {
        return Some(Vec::new());
    }
    let refuted = brancher.refuted?;
    let core = searcher.engine.decisions_against(refuted).into_iter().chain([refuted]);
    let mut blamed: Vec<_> = core.map(|bound| bound.var).collect();
    blamed.sort_unstable();
    let culprits =
        assumed.iter().zip(bounds).filter(|(_, bound)| blamed.binary_search(&bound.var).is_ok());
    Some(culprits.map(|(&literal, _)| literal).collect())
}
