//! The rows that some rules allow, as an automaton with a layer of states for each cell.

use lacuna_model::Map;

/// A way from a state before a cell to one after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// The state that it leaves.
    pub from: u16,
    /// The state that it leads to.
    pub to: u16,
    /// The place of the cell's value among its values.
    pub option: u16,
    /// What the rules charge for it.
    pub cost: i16,
}

/// Each path from state 0 before the first cell to state 0 after the last is a row.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// By cell: its edges, by the state that they leave.
    pub layers: Vec<Vec<Edge>>,
}

impl Automaton {
    /// The one that allows all rows, whose cells have so many options each.
    pub(super) fn free(options: impl Iterator<Item = usize>) -> Self {
        let edge = |option: usize| Edge { from: 0, to: 0, option: option as u16, cost: 0 };
        Self { layers: options.map(|count| (0..count).map(edge).collect()).collect() }
    }

    /// How many edges it has.
    pub fn size(&self) -> usize {
        self.layers.iter().map(Vec::len).sum()
    }

    /// Drops the states that lead nowhere, and merges those that go on in the same ways. Returns `None` if no row is left.
    pub(super) fn reduced(mut self) -> Option<Self> {
        // By state after the layer: its new number.
        let mut numbers = vec![Some(0)];
        for layer in self.layers.iter_mut().rev() {
            let renumber =
                |edge: &Edge| Some(Edge { to: (*numbers.get(usize::from(edge.to))?)?, ..*edge });
            let live: Vec<_> = layer.iter().filter_map(renumber).collect();
            let anonymous: Vec<_> = live.iter().map(|&edge| Edge { from: 0, ..edge }).collect();
            let (mut by_ways, mut first) = (Map::default(), 0);
            numbers = vec![None; usize::from(live.last()?.from) + 1];
            layer.clear();
            for edges in live.chunk_by(|a, b| a.from == b.from) {
                let fresh = by_ways.len() as u16;
                let from = *by_ways.entry(&anonymous[first..first + edges.len()]).or_insert(fresh);
                if from == fresh {
                    layer.extend(edges.iter().map(|&edge| Edge { from, ..edge }));
                }
                (numbers[usize::from(edges[0].from)], first) = (Some(from), first + edges.len());
            }
        }
        Some(self)
    }
}
