//! `circuit` and `subcircuit`, on a literal for each arc or on the successors' bounds. Other
//! constraints see to it that each node is skipped, or else has one arc in and one out.

mod paths;
mod reachability;
mod subtours;

use lacuna_core::Lit;
pub use paths::Paths;
pub use reachability::Reachability;
pub use subtours::Subtours;

/// A possible step between two distinct nodes.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    /// Its first node.
    pub from: usize,
    /// Its second node.
    pub to: usize,
    /// Whether the cycle takes it.
    pub lit: Lit,
}

/// The nodes and arcs from which one cycle is chosen.
#[derive(Clone, Debug)]
pub struct Graph {
    /// By node: whether the cycle leaves it out.
    skips: Vec<Lit>,
    /// Sorted by their nodes.
    arcs: Vec<Arc>,
    /// By node: where its arcs begin. One more entry says where the last node's end.
    starts: Vec<usize>,
}

impl Graph {
    /// The graph with a node for each literal of `skips`, which says that it is left out.
    pub fn new(skips: Vec<Lit>, mut arcs: Vec<Arc>) -> Self {
        arcs.sort_unstable_by_key(|arc| (arc.from, arc.to));
        let starts = (0..=skips.len()).map(|node| arcs.partition_point(|arc| arc.from < node));
        Self { starts: starts.collect(), skips, arcs }
    }

    /// The same graph with every arc turned round.
    pub fn reversed(&self) -> Self {
        let arcs = self.arcs.iter().map(|&arc| Arc { from: arc.to, to: arc.from, ..arc });
        Self::new(self.skips.clone(), arcs.collect())
    }

    fn leaving(&self, node: usize) -> &[Arc] {
        &self.arcs[self.starts[node]..self.starts[node + 1]]
    }
}
