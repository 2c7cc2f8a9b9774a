//! The control-flow graph of the blocks that the entry reaches.

use asx_ir::{BlockId, Body};
use cranelift_entity::SecondaryMap;
use petgraph::graph::{DiGraph, NodeIndex};
use smallvec::SmallVec;

#[derive(Clone, Debug)]
pub struct Cfg {
    order: Vec<BlockId>,
    positions: SecondaryMap<BlockId, Option<u32>>,
    predecessors: SecondaryMap<BlockId, SmallVec<[BlockId; 2]>>,
}

impl Cfg {
    pub fn new(body: &Body) -> Cfg {
        let order = reverse_postorder(body);
        let mut positions = SecondaryMap::with_capacity(body.blocks.len());
        let mut predecessors = SecondaryMap::<_, SmallVec<_>>::with_capacity(body.blocks.len());
        for (position, &block) in order.iter().enumerate() {
            positions[block] = Some(position as u32);
            for successor in body.successors(block) {
                predecessors[successor.block].push(block);
            }
        }
        Cfg { order, positions, predecessors }
    }

    /// The reachable blocks. Each comes after its dominators, and after all predecessors but those that close a cycle.
    pub fn reverse_postorder(&self) -> &[BlockId] {
        &self.order
    }

    /// Where the block stands in [`Cfg::reverse_postorder`].
    pub fn position(&self, block: BlockId) -> Option<usize> {
        self.positions[block].map(|position| position as usize)
    }

    pub fn is_reachable(&self, block: BlockId) -> bool {
        self.positions[block].is_some()
    }

    /// The source of each edge into `block`, in reverse postorder. A block with two such edges is listed twice.
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors[block]
    }

    /// The graph, whose node indices are positions in the reverse postorder.
    pub fn graph(&self) -> DiGraph<BlockId, ()> {
        let mut graph = DiGraph::with_capacity(self.order.len(), 2 * self.order.len());
        for &block in &self.order {
            graph.add_node(block);
        }
        for (to, &block) in self.order.iter().enumerate() {
            for from in self.predecessors(block).iter().filter_map(|&from| self.position(from)) {
                graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
            }
        }
        graph
    }
}

/// Walks the last successor first, so that `then` comes before `else` and a loop's body before its exit.
fn reverse_postorder(body: &Body) -> Vec<BlockId> {
    let mut order = Vec::with_capacity(body.layout().len());
    let Some(&entry) = body.layout().first() else { return order };
    let mut seen = SecondaryMap::<BlockId, bool>::with_capacity(body.blocks.len());
    let mut stack = vec![(entry, body.successors(entry).iter())];
    seen[entry] = true;
    while let Some((block, successors)) = stack.last_mut() {
        match successors.next_back() {
            Some(next) if std::mem::replace(&mut seen[next.block], true) => {}
            Some(next) => stack.push((next.block, body.successors(next.block).iter())),
            None => {
                order.push(*block);
                stack.pop();
            }
        }
    }
    order.reverse();
    order
}
