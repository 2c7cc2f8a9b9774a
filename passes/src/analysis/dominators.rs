//! The dominator tree, numbered so that a dominance query takes constant time.

use super::Cfg;
use asx_ir::BlockId;
use cranelift_entity::SecondaryMap;
use petgraph::algo::dominators::simple_fast;
use petgraph::graph::NodeIndex;
use smallvec::SmallVec;
use std::ops::Range;

#[derive(Clone, Debug, Default)]
struct Node {
    parent: Option<BlockId>,
    children: SmallVec<[BlockId; 2]>,
    /// The block's place in the preorder.
    first: u32,
    /// The blocks of its subtree, itself included. Zero if it is unreachable.
    size: u32,
    depth: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Dominators {
    nodes: SecondaryMap<BlockId, Node>,
    preorder: Vec<BlockId>,
}

impl Dominators {
    pub fn new(cfg: &Cfg) -> Dominators {
        let order = cfg.reverse_postorder();
        let mut nodes = SecondaryMap::<BlockId, Node>::new();
        // Without a join, each block's one predecessor dominates it.
        let has_joins = order.iter().any(|&block| cfg.predecessors(block).len() > 1);
        let solved = has_joins.then(|| simple_fast(&cfg.graph(), NodeIndex::new(0)));
        for (position, &block) in order.iter().enumerate().rev() {
            let parent = match &solved {
                Some(solved) => solved.immediate_dominator(NodeIndex::new(position)).map(|node| order[node.index()]),
                None => cfg.predecessors(block).first().copied(),
            };
            nodes[block].parent = parent;
            nodes[block].size += 1;
            if let Some(parent) = parent {
                nodes[parent].size += nodes[block].size;
            }
        }
        let mut preorder = order.to_vec();
        for &block in order {
            if let Some(parent) = nodes[block].parent {
                nodes[block].first = match nodes[parent].children.last() {
                    Some(&sibling) => nodes[sibling].first + nodes[sibling].size,
                    None => nodes[parent].first + 1,
                };
                nodes[block].depth = nodes[parent].depth + 1;
                nodes[parent].children.push(block);
            }
            preorder[nodes[block].first as usize] = block;
        }
        Dominators { nodes, preorder }
    }

    /// The immediate dominator. The entry and unreachable blocks have none.
    pub fn parent(&self, block: BlockId) -> Option<BlockId> {
        self.nodes[block].parent
    }

    /// The blocks that `block` immediately dominates, in reverse postorder.
    pub fn children(&self, block: BlockId) -> &[BlockId] {
        &self.nodes[block].children
    }

    /// The distance from the entry in the tree.
    pub fn depth(&self, block: BlockId) -> usize {
        self.nodes[block].depth as usize
    }

    /// The reachable blocks, each directly followed by all that it dominates.
    pub fn preorder(&self) -> &[BlockId] {
        &self.preorder
    }

    /// The part of [`Dominators::preorder`] that `block` dominates, starting with itself.
    pub fn subtree(&self, block: BlockId) -> Range<usize> {
        let node = &self.nodes[block];
        node.first as usize..(node.first + node.size) as usize
    }

    /// Whether every path from the entry to `block` passes `dominator`. A reachable block dominates itself; an
    /// unreachable one neither dominates nor is dominated.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let node = &self.nodes[block];
        node.size != 0 && self.subtree(dominator).contains(&(node.first as usize))
    }

    /// The nearest block that dominates both reachable blocks.
    pub fn common_dominator(&self, mut first: BlockId, second: BlockId) -> BlockId {
        while !self.dominates(first, second)
            && let Some(parent) = self.parent(first)
        {
            first = parent;
        }
        first
    }
}
