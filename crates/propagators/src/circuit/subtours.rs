//! No subtours: a cycle of chosen arcs leaves out every other node, and so a path may not be closed
//! while a node outside it must be visited.
//!
//! Explanation: the arcs of the cycle, or those of the path and that the node is not skipped.
//! O(n) for each path that has grown.

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Journal, Propagator, Subscriptions,
};

use super::{Arc, Graph};

/// In a note, in the place of the node that must be visited.
const NO_WITNESS: i64 = -1;

/// The propagator. A tag is the index of a chosen arc.
#[derive(Debug)]
pub struct Subtours {
    graph: Graph,
    /// By node: the chosen arc out of it, and the node before it.
    next: Vec<Option<Arc>>,
    previous: Vec<Option<usize>>,
    journal: Journal<Arc>,
    /// By node: the latest walk that has passed it.
    passed: Vec<u64>,
    walks: u64,
    is_new: bool,
}

impl Subtours {
    /// The rule for this graph.
    pub fn new(graph: Graph) -> Self {
        let nodes = graph.skips.len();
        Self {
            graph,
            next: vec![None; nodes],
            previous: vec![None; nodes],
            journal: Journal::default(),
            passed: vec![0; nodes],
            walks: 0,
            is_new: true,
        }
    }

    /// Applies the rule to the path or the cycle through a node.
    fn walk(&mut self, context: &mut Context, node: usize) -> Result<(), Conflict> {
        let mut head = node;
        while let Some(before) = self.previous[head].filter(|&before| before != node) {
            head = before;
        }
        self.walks += 1;
        let (mut tail, mut length) = (head, 0);
        while std::mem::replace(&mut self.passed[tail], self.walks) != self.walks
            && let Some(arc) = self.next[tail]
        {
            (tail, length) = (arc.to, length + 1);
        }
        context.spend(length as usize / 2);

        let skips = self.graph.skips.iter().enumerate();
        let mut outside = skips.filter(|&(node, _)| self.passed[node] != self.walks);
        if tail == head && length > 0 {
            let hint = context.note([head as i64, length, NO_WITNESS]);
            return outside.try_for_each(|(_, &skip)| context.infer_literal(skip, hint));
        }
        let arcs = self.graph.leaving(tail);
        if let Ok(closing) = arcs.binary_search_by_key(&head, |arc| arc.to)
            && let Some((witness, _)) = outside.find(|&(_, &skip)| context.is_false(skip))
        {
            let hint = context.note([head as i64, length, witness as i64]);
            context.infer_literal(!arcs[closing].lit, hint)?;
        }
        Ok(())
    }

    fn extend(&mut self, context: &mut Context, chosen: &[u32]) -> Result<(), Conflict> {
        for &index in chosen {
            // A second arc at a node is about to fail another constraint.
            let arc = self.graph.arcs[index as usize];
            if self.next[arc.from].is_none() && self.previous[arc.to].is_none() {
                (self.next[arc.from], self.previous[arc.to]) = (Some(arc), Some(arc.from));
                self.journal.record(context, arc);
            }
        }
        let earlier_walks = self.walks;
        for &index in chosen {
            let node = self.graph.arcs[index as usize].from;
            if self.passed[node] <= earlier_walks {
                self.walk(context, node)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Subtours {
    fn name(&self) -> &'static str {
        "subtours"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        (0..)
            .zip(&self.graph.arcs)
            .for_each(|(tag, arc)| subscriptions.literal(arc.lit, Some(tag)));
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        while let Some(arc) = self.journal.stale(context) {
            (self.next[arc.from], self.previous[arc.to]) = (None, None);
        }
        if !std::mem::take(&mut self.is_new) {
            return self.extend(context, context.changes());
        }
        let chosen = (0..).zip(&self.graph.arcs).filter(|(_, arc)| context.is_true(arc.lit));
        let chosen: Vec<_> = chosen.map(|(index, _)| index).collect();
        self.extend(context, &chosen)
    }

    fn explain(&mut self, hint: u32, _: Bound, why: &mut Explanation) {
        let [head, length, witness] = why.recall(hint);
        let path = std::iter::successors(self.next[head as usize], |arc| self.next[arc.to]);
        path.take(length as usize).for_each(|arc| why.add_literal(arc.lit));
        if witness != NO_WITNESS {
            why.add_literal(!self.graph.skips[witness as usize]);
        }
    }
}
