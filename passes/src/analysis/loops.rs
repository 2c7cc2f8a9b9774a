//! Natural loops and how they nest. A cycle with several entries is not a loop.

use super::{Cfg, Dominators};
use asx_ir::{BlockId, ids};
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use petgraph::unionfind::UnionFind;
use std::ops::{Index, Range};

ids! {
    /// A loop's id is lower than that of every loop around it.
    LoopId = "loop";
}

#[derive(Clone, Debug)]
pub struct Loop {
    /// The one block through which the loop is entered.
    pub header: BlockId,
    /// The blocks that jump back to the header.
    pub latches: Vec<BlockId>,
    pub parent: Option<LoopId>,
    pub children: Vec<LoopId>,
    /// 1 for an outermost loop.
    pub depth: u32,
    span: Range<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Loops {
    loops: PrimaryMap<LoopId, Loop>,
    innermost: SecondaryMap<BlockId, Option<LoopId>>,
    order: Vec<BlockId>,
    positions: SecondaryMap<BlockId, Option<u32>>,
}

impl Loops {
    pub fn new(cfg: &Cfg, dominators: &Dominators) -> Loops {
        let mut loops = Loops::default();
        loops.discover(cfg, dominators);
        loops.lay_out(cfg);
        loops
    }

    /// Walks back from the latches of each header, inner ones first, stepping over the loops already found.
    fn discover(&mut self, cfg: &Cfg, dominators: &Dominators) {
        let mut nests = UnionFind::<usize>::new_empty();
        let mut outermost_of_nest = Vec::new();
        for &header in cfg.reverse_postorder().iter().rev() {
            let mut latches: Vec<_> =
                cfg.predecessors(header).iter().copied().filter(|&from| dominators.dominates(header, from)).collect();
            if latches.is_empty() {
                continue;
            }
            latches.dedup();
            let mut pending = latches.clone();
            let id = self.loops.push(Loop { header, latches, parent: None, children: vec![], depth: 1, span: 0..0 });
            nests.new_set();
            outermost_of_nest.push(id);
            self.innermost[header] = Some(id);
            while let Some(block) = pending.pop() {
                let Some(inner) = self.innermost[block] else {
                    self.innermost[block] = Some(id);
                    pending.extend(cfg.predecessors(block));
                    continue;
                };
                let inner = outermost_of_nest[nests.find_mut(inner.index())];
                if inner != id {
                    self.loops[inner].parent = Some(id);
                    nests.union(inner.index(), id.index());
                    outermost_of_nest[nests.find_mut(id.index())] = id;
                    pending.extend(cfg.predecessors(self.loops[inner].header));
                }
            }
        }
    }

    /// Sorts the reverse postorder so that each loop's blocks lie together.
    fn lay_out(&mut self, cfg: &Cfg) {
        let mut sizes = SecondaryMap::<LoopId, u32>::new();
        for id in cfg.reverse_postorder().iter().filter_map(|&block| self.innermost[block]) {
            sizes[id] += 1;
        }
        for (id, data) in &self.loops {
            if let Some(parent) = data.parent {
                sizes[parent] += sizes[id];
            }
        }
        self.order = cfg.reverse_postorder().to_vec();
        // Each loop's span grows as its blocks are placed; this one stands for the function.
        let mut outside = 0..0;
        for &block in cfg.reverse_postorder() {
            if let Some(id) = self.headed_by(block) {
                let parent = self.loops[id].parent;
                let span = parent.map_or(&mut outside, |parent| &mut self.loops[parent].span);
                let start = span.end;
                span.end += sizes[id];
                self.loops[id].span = start..start;
                if let Some(parent) = parent {
                    self.loops[id].depth = self.loops[parent].depth + 1;
                    self.loops[parent].children.push(id);
                }
            }
            let span = self.innermost[block].map_or(&mut outside, |id| &mut self.loops[id].span);
            self.order[span.end as usize] = block;
            self.positions[block] = Some(span.end);
            span.end += 1;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.loops.is_empty()
    }

    /// Every loop, inner ones before those around them.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = LoopId> + use<> {
        self.loops.keys()
    }

    pub fn innermost(&self, block: BlockId) -> Option<LoopId> {
        self.innermost[block]
    }

    /// The loop whose header `block` is.
    pub fn headed_by(&self, block: BlockId) -> Option<LoopId> {
        self.innermost[block].filter(|&id| self.loops[id].header == block)
    }

    /// How many loops lie around `block`.
    pub fn depth(&self, block: BlockId) -> u32 {
        self.innermost[block].map_or(0, |id| self.loops[id].depth)
    }

    /// Whether `block` is in the loop or in one inside it.
    pub fn contains(&self, id: LoopId, block: BlockId) -> bool {
        self.positions[block].is_some_and(|position| self.loops[id].span.contains(&position))
    }

    /// The blocks of the loop and of those inside it, in a reverse postorder: the header comes first.
    pub fn blocks(&self, id: LoopId) -> &[BlockId] {
        let span = &self.loops[id].span;
        &self.order[span.start as usize..span.end as usize]
    }

    /// Every reachable block, in a reverse postorder that keeps each loop's blocks together.
    pub fn order(&self) -> &[BlockId] {
        &self.order
    }

    /// `id`, then the loops around it.
    pub fn ancestors(&self, id: LoopId) -> impl Iterator<Item = LoopId> + Clone {
        std::iter::successors(Some(id), |&id| self.loops[id].parent)
    }
}

impl Index<LoopId> for Loops {
    type Output = Loop;

    fn index(&self, id: LoopId) -> &Loop {
        &self.loops[id]
    }
}
