//! Decision diagrams: the sequences of values that a table or an automaton allows, as the paths
//! through a layered graph.

use lacuna_model::Map;

/// A step from a node of one layer to a node of the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) value: i64,
}

/// The edges of each layer, sorted. The nodes of a layer count from 0, and the first and the last
/// have just one. Every edge is on a path, and no two nodes have the same continuations.
#[derive(Debug)]
pub(crate) struct Diagram(pub(crate) Vec<Vec<Edge>>);

impl Diagram {
    /// The diagram of some rows of this width, unless there is none.
    pub(crate) fn of_rows(width: usize, rows: &[Vec<i64>]) -> Option<Self> {
        let mut nodes = vec![0; rows.len()];
        let layer = |column: usize| {
            let (mut children, mut edges) = (Map::default(), Vec::new());
            for (row, node) in rows.iter().zip(&mut nodes) {
                let (from, value) = (*node, row[column]);
                *node = *children.entry((from, value)).or_insert_with(|| {
                    edges.push(Edge { from, to: edges.len() as u32, value });
                    edges.len() as u32 - 1
                });
            }
            edges
        };
        Self::reduced((0..width).map(layer).collect(), |_| !rows.is_empty())
    }

    /// The diagram of an automaton's runs, with these symbols at each place, unless none is accepted.
    pub(crate) fn of_automaton(
        symbols: &[Vec<i64>],
        start: u32,
        step: impl Fn(u32, i64) -> Option<u32>,
        accepts: impl Fn(u32) -> bool,
    ) -> Option<Self> {
        let mut states = vec![start];
        let layer = |symbols: &Vec<i64>| {
            let tries =
                states.iter().flat_map(|&from| symbols.iter().map(move |&value| (from, value)));
            let edges: Vec<_> = tries
                .filter_map(|(from, value)| Some(Edge { from, to: step(from, value)?, value }))
                .collect();
            states = edges.iter().map(|edge| edge.to).collect();
            states.sort_unstable();
            states.dedup();
            edges
        };
        let layers = symbols.iter().map(layer).collect();
        Self::reduced(layers, &accepts).filter(|_| states.iter().any(|&end| accepts(end)))
    }

    /// From the last layer up, drops the edges that lead nowhere, and merges equivalent nodes.
    fn reduced(mut layers: Vec<Vec<Edge>>, accepts: impl Fn(u32) -> bool) -> Option<Self> {
        let ends = layers.last().into_iter().flatten().map(|edge| edge.to);
        let mut numbers: Map<u32, u32> =
            ends.filter(|&end| accepts(end)).map(|end| (end, 0)).collect();
        for layer in layers.iter_mut().rev() {
            let renumbered = |edge: &Edge| Some(Edge { to: *numbers.get(&edge.to)?, ..*edge });
            let mut live: Vec<_> = layer.iter().filter_map(renumbered).collect();
            live.sort_unstable();
            layer.clear();
            numbers.clear();
            let mut classes = Map::default();
            for edges in live.chunk_by(|a, b| a.from == b.from) {
                let continuations: Vec<_> =
                    edges.iter().map(|edge| (edge.to, edge.value)).collect();
                let from = classes.len() as u32;
                let number = *classes.entry(continuations).or_insert_with(|| {
                    layer.extend(edges.iter().map(|&edge| Edge { from, ..edge }));
                    from
                });
                numbers.insert(edges[0].from, number);
            }
        }
        layers.iter().all(|layer| !layer.is_empty()).then_some(Self(layers))
    }
}
