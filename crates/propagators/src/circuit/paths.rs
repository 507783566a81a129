//! No subtours, in a circuit too large to have a literal for each arc. A cycle of fixed successors
//! leaves out every other node, and so a path may not be closed while a node outside it must be visited.
//!
//! Explanation: the successors along the cycle, or those along the path and that the node is not
//! skipped. O(n), in O(n) memory.

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Lit, Priority, Propagator, Subscriptions, View,
};

/// The propagator. A hint is a node of a cycle.
#[derive(Debug)]
pub struct Paths {
    /// By node. Each lies among the nodes, which count from 0.
    successors: Vec<View>,
    /// By node: whether the cycle leaves it out.
    skips: Vec<Lit>,
}

impl Paths {
    /// The rule for these nodes. Other constraints keep their successors distinct.
    pub fn new(successors: Vec<View>, skips: Vec<Lit>) -> Self {
        Self { successors, skips }
    }

    /// Premises for: the successors lead from `head` to `tail`, which may be the same node.
    fn cite_path(&self, why: &mut Explanation, head: usize, tail: usize) {
        let mut node = head;
        loop {
            why.add_value(self.successors[node]);
            node = why.lb(self.successors[node]) as usize;
            if node == tail {
                return;
            }
        }
    }
}

impl Propagator for Paths {
    fn name(&self) -> &'static str {
        "paths"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.successors.iter().for_each(|&successor| subscriptions.bounds(successor, None));
        self.skips.iter().for_each(|&skip| subscriptions.literal(!skip, None));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        let nodes = 0..self.successors.len();
        context.spend(nodes.len());
        let next: Vec<_> = self
            .successors
            .iter()
            .map(|&view| context.fixed(view).map(|node| node as usize))
            .collect();
        let required: Vec<_> =
            nodes.clone().filter(|&node| context.is_false(self.skips[node])).collect();
        let mut is_entered = vec![false; nodes.len()];
        next.iter().flatten().for_each(|&node| is_entered[node] = true);

        // By node: the head of the walk that has passed it. Paths go first, so what is left is cycles.
        let mut heads = vec![None; nodes.len()];
        let path_heads = nodes.clone().filter(|&node| !is_entered[node]);
        for head in path_heads.chain(nodes.clone()) {
            if heads[head].is_some() || next[head].is_none_or(|node| node == head) {
                continue;
            }
            let mut tail = head;
            while heads[tail].is_none() {
                heads[tail] = Some(head);
                tail = next[tail].unwrap_or(tail);
            }
            let is_outside = |node: &usize| heads[*node] != Some(head);
            if tail == head {
                for node in nodes.clone().filter(is_outside) {
                    context.infer_literal(self.skips[node], head as u32)?;
                }
            } else if next[tail].is_none()
                && !is_outside(&tail)
                && let Some(witness) = required.iter().copied().find(is_outside)
            {
                crate::value::exclude(context, self.successors[tail], head as i64, |why| {
                    why.add_literal(!self.skips[witness]);
                    self.cite_path(why, head, tail);
                })?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, hint: u32, _: Bound, why: &mut Explanation) {
        self.cite_path(why, hint as usize, hint as usize);
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
