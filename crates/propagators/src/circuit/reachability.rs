//! Reachability: the cycle leaves out whatever cannot be reached from a node that it must visit.
//!
//! Explanation: that the node is not skipped, and that no arc leaves the set that it reaches.
//! O(arcs).

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Priority, Propagator, Subscriptions,
};

use super::Graph;

/// The propagator. A hint is the node from which it searched.
#[derive(Debug)]
pub struct Reachability {
    graph: Graph,
    /// By node.
    is_reached: Vec<bool>,
    reached: Vec<usize>,
}

impl Reachability {
    /// The rule for this graph.
    pub fn new(graph: Graph) -> Self {
        Self { is_reached: vec![false; graph.skips.len()], reached: Vec::new(), graph }
    }

    /// Finds what the root reaches. Returns how many arcs it has looked at.
    fn search(&mut self, bounds: &impl Bounds, root: usize) -> usize {
        self.reached.drain(..).for_each(|node| self.is_reached[node] = false);
        self.reached.push(root);
        self.is_reached[root] = true;
        let (mut next, mut work) = (0, 0);
        while next < self.reached.len() && self.reached.len() < self.is_reached.len() {
            let arcs = self.graph.leaving(self.reached[next]);
            for arc in arcs {
                if !self.is_reached[arc.to] && !bounds.is_false(arc.lit) {
                    self.is_reached[arc.to] = true;
                    self.reached.push(arc.to);
                }
            }
            (next, work) = (next + 1, work + arcs.len());
        }
        work
    }
}

impl Propagator for Reachability {
    fn name(&self) -> &'static str {
        "reachability"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        let lits =
            self.graph.arcs.iter().map(|arc| arc.lit).chain(self.graph.skips.iter().copied());
        lits.for_each(|lit| subscriptions.literal(!lit, None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let Some(root) = self.graph.skips.iter().position(|&skip| context.is_false(skip)) else {
            return Ok(());
        };
        let work = self.search(context, root);
        context.spend(self.is_reached.len() + work / 4);
        let nodes = self.graph.skips.iter().zip(&self.is_reached);
        let mut unreached = nodes.filter(|(_, is_reached)| !**is_reached);
        unreached.try_for_each(|(&skip, _)| context.infer_literal(skip, root as u32))
    }

    fn explain(&mut self, hint: u32, _: Bound, why: &mut Explanation) {
        self.search(why, hint as usize);
        why.add_literal(!self.graph.skips[hint as usize]);
        let arcs = self.reached.iter().flat_map(|&node| self.graph.leaving(node));
        arcs.filter(|arc| !self.is_reached[arc.to]).for_each(|arc| why.add_literal(!arc.lit));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
