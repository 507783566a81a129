//! Large neighbourhood search, on an engine of its own.

use lacuna_params as params;
use lacuna_search::{Lns, Prover, Searcher};
use lacuna_structure::Findings;

use super::{Created, Role, Status, Subsolver};

/// The engine is built when it is first needed.
struct Lazy<'a>(Option<Lns<'a>>);

pub(super) fn create<'a>(prover: &mut Prover<'a>, _: &Findings) -> Created<'a> {
    prover.searcher().cost()?;
    Some(Box::new(Lazy(None)))
}

impl<'a> Subsolver<'a> for Lazy<'a> {
    fn run(&mut self, prover: &mut Prover<'a>, work: u64) -> Status {
        let lns = self.0.get_or_insert_with(|| Lns::new(prover.searcher_mut().sibling()));
        Status::running_if(lns.run(work))
    }

    fn weight(&self, role: Role, _: &Prover) -> f64 {
        role.improving * params::LNS_WEIGHT.get()
    }

    fn waits(&self, prover: &Prover, _: u64) -> bool {
        prover.searcher().board().best().is_none()
    }

    fn own_searcher(&self) -> Option<&Searcher<'a>> {
        self.0.as_ref().map(Lns::searcher)
    }
}
