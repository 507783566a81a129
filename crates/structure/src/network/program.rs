//! A network in the form in which it is evaluated: fused, without the nodes that do not matter, and in order.
//!
//! Nodes go by their depth, and the costly constraints come last, so that a bad move can be given up early.
//! The nodes of a cycle stand together. Those that select their inputs, its *cuts*, come after the others.

use lacuna_model::{Map, Term, Var};

use super::ranges::{Ranges, Risks};
use super::{Formula, Network, Node, sources};

/// What a node has to do with cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It reads only earlier nodes.
    Acyclic,
    /// It is in a cycle, and reads only earlier nodes and cuts.
    Inner,
    /// It gathers offers or looks an entry up, and may read any node of its cycle.
    Cut,
}

/// What has to be evaluated for the cost and the violations.
#[derive(Clone, Debug)]
pub struct Program {
    /// The nodes on which those depend.
    pub nodes: Vec<Node>,
    /// By node.
    pub roles: Vec<Role>,
    /// By node: the place of the first node of its cycle, or else its own.
    pub components: Vec<u32>,
    /// After this many nodes the cost is known.
    pub cost_nodes: usize,
    /// The nodes that are only needed for a whole solution, in order.
    pub spare: Vec<Node>,
    /// By variable: its least and its greatest value.
    pub ranges: Vec<(i64, i64)>,
    /// What better solutions make smaller.
    pub cost: Term,
}

impl Default for Program {
    fn default() -> Self {
        Self::of(Network::default())
    }
}

/// What each vertex reads. The nodes come first. Each array has one vertex for its entries, and one for
/// the offers to them.
fn graph(network: &Network) -> Vec<Vec<u32>> {
    let sources = network.sources();
    let source = |var: Var| sources[var.index()].map(|place| place as u32);
    let reads = |node: &Node| node.formula.direct_inputs().into_iter().filter_map(source).collect();
    let mut inputs: Vec<Vec<u32>> = network.nodes.iter().map(reads).collect();
    let (mut entry_hubs, mut offer_hubs) = (Map::default(), Map::default());
    for (place, node) in network.nodes.iter().enumerate() {
        match &node.formula {
            Formula::Element(_, entries) => {
                let hub = *entry_hubs.entry(entries.as_ptr()).or_insert_with(|| {
                    inputs.push(entries.iter().filter_map(|entry| source(entry.var)).collect());
                    inputs.len() - 1
                });
                inputs[place].push(hub as u32);
            }
            Formula::Offer(offer) => {
                let hub = *offer_hubs.entry(offer.cells.as_ptr()).or_insert_with(|| {
                    let hub = inputs.len();
                    for cell in offer.cells.iter().filter_map(|cell| source(cell.var)) {
                        inputs[cell as usize].push(hub as u32);
                    }
                    inputs.push(Vec::new());
                    hub
                });
                inputs[hub].push(place as u32);
            }
            _ => {}
        }
    }
    inputs
}

/// Tarjan's strongly connected components, each of which comes after those that it reads.
struct Components<'a> {
    inputs: &'a [Vec<u32>],
    /// By vertex: its place on the stack plus 1, or less if it reaches an earlier one. It is 0 before its
    /// visit, and the greatest number once its component is found.
    lows: Vec<u32>,
    stack: Vec<u32>,
    /// The vertices, by component, and where each component ends.
    order: Vec<u32>,
    ends: Vec<usize>,
}

impl Components<'_> {
    /// Finds all that a vertex reaches.
    fn visit(&mut self, root: usize) {
        // Each entry is a vertex, how many of its inputs have been seen, and its place on the stack.
        let mut path = Vec::new();
        let mut entering = (self.lows[root] == 0).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                path.push((vertex, 0, self.stack.len()));
                self.stack.push(vertex as u32);
                self.lows[vertex] = self.stack.len() as u32;
            }
            let Some((vertex, seen, place)) = path.last_mut() else { return };
            match self.inputs[*vertex].get(*seen).map(|&input| input as usize) {
                Some(input) if self.lows[input] == 0 => entering = Some(input),
                Some(input) => {
                    self.lows[*vertex] = self.lows[*vertex].min(self.lows[input]);
                    *seen += 1;
                }
                None => {
                    if self.lows[*vertex] as usize == *place + 1 {
                        for member in self.stack.drain(*place..) {
                            self.lows[member as usize] = u32::MAX;
                            self.order.push(member);
                        }
                        self.ends.push(self.order.len());
                    }
                    path.pop();
                }
            }
        }
    }
}

/// Each of some components, which come after those that they read, with the most nodes on a way to its end.
/// The first `nodes` vertices are nodes.
fn with_depths<'a>(
    components: impl Iterator<Item = &'a [u32]>,
    inputs: &[Vec<u32>],
    nodes: usize,
) -> Vec<(&'a [u32], usize)> {
    let mut depths = vec![0; inputs.len()];
    let with_depth = |members: &'a [u32]| {
        let before = members
            .iter()
            .flat_map(|&vertex| &inputs[vertex as usize])
            .map(|&input| depths[input as usize])
            .max();
        let depth = before.unwrap_or(0)
            + members.iter().filter(|&&vertex| (vertex as usize) < nodes).count();
        members.iter().for_each(|&vertex| depths[vertex as usize] = depth);
        (members, depth)
    };
    components.map(with_depth).collect()
}

impl Program {
    /// The program of a network.
    pub fn of(mut network: Network) -> Self {
        network.fuse();
        let risks = network.narrow_ranges();
        let (inputs, count) = (graph(&network), network.nodes.len());
        let mut components = Components {
            inputs: &inputs,
            lows: vec![0; inputs.len()],
            stack: Vec::new(),
            order: Vec::new(),
            ends: vec![0],
        };
        let matters = |&place: &usize| {
            risks[place] != Risks::default() || network.nodes[place].result.var == network.cost.var
        };
        (0..count).filter(matters).for_each(|place| components.visit(place));
        let mut needed = components.order.len();
        (0..count).for_each(|place| components.visit(place));
        let Components { order, ends, .. } = components;
        // Only the evaluator can work out a cycle, so it takes all that comes before the last.
        if let Some(last_cycle) = ends.windows(2).rfind(|pair| pair[1] - pair[0] > 1) {
            needed = needed.max(last_cycle[1]);
        }
        let live =
            ends.windows(2).filter(|pair| pair[0] < needed).map(|pair| &order[pair[0]..pair[1]]);
        let is_costly = |vertex: u32| {
            network
                .nodes
                .get(vertex as usize)
                .is_some_and(|node| matches!(node.formula, Formula::Excess(_)))
        };
        let mut live = with_depths(live, &inputs, count);
        live.sort_by_key(|&(members, depth)| (is_costly(members[0]), depth));

        let mut unsorted: Vec<_> = network.nodes.into_iter().map(Some).collect();
        let mut take = |vertex: &u32| unsorted.get_mut(*vertex as usize)?.take();
        let mut program = Self {
            nodes: Vec::new(),
            roles: Vec::new(),
            components: Vec::new(),
            cost_nodes: 0,
            spare: order[needed..].iter().filter_map(&mut take).collect(),
            ranges: network.ranges,
            cost: network.cost,
        };
        for (members, _) in live {
            let first = program.nodes.len();
            if let [vertex] = members {
                take(vertex).into_iter().for_each(|node| program.add(node, Role::Acyclic, first));
            } else {
                let mut members = members.to_vec();
                members.sort_unstable();
                program.add_cycle(members.iter().filter_map(&mut take).collect());
            }
            if program.nodes[first..].iter().any(|node| node.result.var == program.cost.var) {
                program.cost_nodes = program.nodes.len();
            }
        }
        program
    }

    fn add(&mut self, node: Node, role: Role, component: usize) {
        self.nodes.push(node);
        self.roles.push(role);
        self.components.push(component as u32);
    }

    /// Adds the nodes of a cycle, given in the order of the network.
    fn add_cycle(&mut self, nodes: Vec<Node>) {
        let first = self.nodes.len();
        let is_cut = |node: &Node| match &node.formula {
            Formula::Element(_, entries) => entries.iter().any(|entry| entry.var != Var::ZERO),
            other => matches!(other, Formula::Gather(_)),
        };
        let (cuts, mut inner): (Vec<_>, Vec<_>) = nodes.into_iter().partition(is_cut);
        inner.sort_by_key(|node| matches!(node.formula, Formula::Offer(_)));
        inner.into_iter().for_each(|node| self.add(node, Role::Inner, first));
        cuts.into_iter().for_each(|node| self.add(node, Role::Cut, first));
    }

    /// By node: whether it can be violated.
    pub(crate) fn can_fail(&self) -> Vec<bool> {
        let mut by_var = self.ranges.clone();
        let mut ranges = Ranges::new(&mut by_var);
        self.nodes.iter().map(|node| ranges.narrow(node) != Risks::default()).collect()
    }

    /// By variable: the place of the node that computes it, unless that is spare or there is none.
    pub fn sources(&self) -> Vec<Option<usize>> {
        sources(&self.nodes, self.ranges.len())
    }
}
