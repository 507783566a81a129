//! What to do when the same bounds keep rising within one call: either a cycle has positive length,
//! or the queue is in a bad order.
//!
//! Explanation of a cycle: the guards of its arcs, and the lower bounds of their lags.

use lacuna_core::{Bounds, Conflict, Context, FALSE, Lit, SignedVar};
use lacuna_params as params;

use super::{Arc, Differences};

impl Differences {
    /// The arcs that raised a bound in this call, from `var` backwards, each with its source.
    fn ancestry(&self, var: SignedVar) -> impl Iterator<Item = (SignedVar, Arc)> + Clone {
        let parent = |var: SignedVar| {
            let node = self.nodes[var.index()];
            (node.call == self.call).then(|| self.arc(node.parent))
        };
        std::iter::successors(parent(var), move |&(from, _)| parent(from))
    }

    /// Looks for a cycle of positive length upstream of `var`. Returns the guard that it has refuted.
    pub(super) fn refute_cycle(
        &self,
        context: &mut Context,
        var: SignedVar,
    ) -> Result<Option<Lit>, Conflict> {
        context.spend(self.touched);
        let Some((on_cycle, _)) = self.ancestry(var).nth(self.touched) else { return Ok(None) };
        let steps = self.ancestry(on_cycle).take_while(|&(from, _)| from != on_cycle).count() + 1;
        let cycle = self.ancestry(on_cycle).take(steps).map(|(_, arc)| arc);
        let length: i128 =
            cycle.clone().map(|arc| i128::from(arc.offset + context.lower(arc.lag))).sum();

        // A guard that is still open is the presence of a variable on the cycle.
        let mut open = cycle.clone().map(|arc| arc.guard).filter(|&guard| !context.is_true(guard));
        let culprit = open.next();
        if length <= 0 || open.any(|guard| Some(guard) != culprit) {
            return Ok(None);
        }
        context.infer_because(context.meaning(culprit.map_or(FALSE, |guard| !guard)), |why| {
            for arc in cycle {
                if Some(arc.guard) != culprit {
                    why.add_literal(arc.guard);
                }
                why.add_lb(arc.lag.into());
            }
        })?;
        Ok(culprit)
    }

    /// Replaces a long queue by all that it can reach, in topological order. One pass then settles
    /// a graph without cycles, where first in, first out may take as many as its longest path.
    pub(super) fn sort_queue(&mut self, context: &mut Context) {
        if self.queue.len() < params::PRECEDENCE_SORTED_QUEUE.get() {
            return;
        }
        let roots: Vec<_> = self.queue.drain(..).collect();
        roots.iter().for_each(|root| self.nodes[root.index()].is_queued = false);
        let mut path = Vec::new();
        for root in roots {
            let mut next = Some(root);
            loop {
                if let Some(var) = next
                    && !std::mem::replace(&mut self.nodes[var.index()].is_queued, true)
                {
                    context.spend(1 + self.outgoing[var.index()].len() / 4);
                    path.push((var, self.outgoing[var.index()].iter()));
                }
                let Some((var, arcs)) = path.last_mut() else { break };
                next = arcs.find(|arc| context.is_true(arc.guard)).map(|arc| arc.to);
                if next.is_none() {
                    self.queue.push_front(*var);
                    path.pop();
                }
            }
        }
    }
}
