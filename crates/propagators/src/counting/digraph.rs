//! A directed graph, and its strongly connected components by Kosaraju's two searches.

/// The arcs, listed at both their ends. Nodes are numbered from 0.
#[derive(Debug)]
pub(super) struct Digraph {
    successors: Vec<Vec<usize>>,
    predecessors: Vec<Vec<usize>>,
}

/// The nodes that `first` leads to and that are not yet marked. They then are.
fn reach(neighbours: &[Vec<usize>], first: usize, is_marked: &mut [bool]) -> Vec<usize> {
    is_marked[first] = true;
    let (mut reached, mut next) = (vec![first], 0);
    while let Some(&node) = reached.get(next) {
        for &neighbour in &neighbours[node] {
            if !std::mem::replace(&mut is_marked[neighbour], true) {
                reached.push(neighbour);
            }
        }
        next += 1;
    }
    reached
}

impl Digraph {
    pub(super) fn new(nodes: usize) -> Self {
        Self { successors: vec![Vec::new(); nodes], predecessors: vec![Vec::new(); nodes] }
    }

    /// Takes out all arcs.
    pub(super) fn clear(&mut self) {
        self.successors.iter_mut().chain(&mut self.predecessors).for_each(Vec::clear);
    }

    pub(super) fn add(&mut self, from: usize, to: usize) {
        self.successors[from].push(to);
        self.predecessors[to].push(from);
    }

    /// A node, and all that it leads to.
    pub(super) fn descendants(&self, node: usize) -> Vec<usize> {
        reach(&self.successors, node, &mut vec![false; self.successors.len()])
    }

    /// A node, and all that lead to it.
    pub(super) fn ancestors(&self, node: usize) -> Vec<usize> {
        reach(&self.predecessors, node, &mut vec![false; self.successors.len()])
    }

    /// The nodes, in the order in which a depth-first search is done with them.
    fn postorder(&self) -> Vec<usize> {
        let mut is_seen = vec![false; self.successors.len()];
        let (mut order, mut path) = (Vec::with_capacity(is_seen.len()), Vec::new());
        for root in 0..is_seen.len() {
            if !std::mem::replace(&mut is_seen[root], true) {
                path.push((root, self.successors[root].iter()));
            }
            while let Some((node, untried)) = path.last_mut() {
                if let Some(&next) = untried.find(|&&next| !is_seen[next]) {
                    is_seen[next] = true;
                    path.push((next, self.successors[next].iter()));
                } else {
                    order.push(*node);
                    path.pop();
                }
            }
        }
        order
    }

    /// By node: the one node that stands for its strongly connected component.
    pub(super) fn components(&self) -> Vec<usize> {
        let mut leaders: Vec<_> = (0..self.successors.len()).collect();
        let mut is_marked = vec![false; leaders.len()];
        for leader in self.postorder().into_iter().rev() {
            if is_marked[leader] || self.predecessors[leader].is_empty() {
                is_marked[leader] = true;
                continue;
            }
            for node in reach(&self.predecessors, leader, &mut is_marked) {
                leaders[node] = leader;
            }
        }
        leaders
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_cycles_with_an_arc_between_them_are_two_components() {
        let mut graph = Digraph::new(6);
        for (from, to) in [(0, 1), (1, 0), (1, 2), (2, 3), (3, 4), (4, 2)] {
            graph.add(from, to);
        }
        assert_eq!(graph.components(), [0, 0, 2, 2, 2, 5]);
        assert_eq!((graph.descendants(3), graph.ancestors(1)), (vec![3, 4, 2], vec![1, 0]));
    }
}
