//! The control-flow analyses that every loop pass needs, made together.

use super::{Cfg, Dominators, LoopId, Loops};
use asx_ir::{BlockId, Body, Module, OpKind};
use cranelift_entity::SecondaryMap;

pub struct Flow {
    pub cfg: Cfg,
    pub dominators: Dominators,
    pub loops: Loops,
    cold: SecondaryMap<BlockId, bool>,
    heights: SecondaryMap<LoopId, u32>,
    entries: SecondaryMap<LoopId, Vec<BlockId>>,
}

/// Whether the edge is one that its branch is marked as almost never taking.
fn is_unlikely(body: &Body, from: BlockId, to: BlockId) -> bool {
    body.terminator(from).map(|op| &body.ops[op]).is_some_and(|op| match op.kind {
        OpKind::Branch(Some(likely)) => op.successors[usize::from(!likely)].block != to,
        _ => false,
    })
}

impl Flow {
    /// `None` if the function has no loop.
    pub fn with_loops(body: &Body, module: &Module) -> Option<Flow> {
        let cfg = Cfg::new(body);
        let goes_back =
            |&from: &BlockId| body.successors(from).iter().any(|to| cfg.position(to.block) <= cfg.position(from));
        if !cfg.reverse_postorder().iter().any(goes_back) {
            return None;
        }
        let dominators = Dominators::new(&cfg);
        let loops = Loops::new(&cfg, &dominators);
        let mut cold = SecondaryMap::new();
        for &block in cfg.reverse_postorder() {
            let calls_cold = body.blocks[block].ops.iter().any(
                |&op| matches!(body.ops[op].kind, OpKind::Call(callee) if module.functions[callee].attributes.cold),
            );
            let is_rarely_entered = loops.innermost(block).is_some_and(|id| loops[id].header != block)
                && cfg.predecessors(block).iter().all(|&from| cold[from] || is_unlikely(body, from, block));
            cold[block] = calls_cold || is_rarely_entered;
        }
        let mut heights = SecondaryMap::<LoopId, u32>::new();
        let mut entries = SecondaryMap::<LoopId, Vec<BlockId>>::new();
        for id in loops.ids() {
            entries[id].extend(cfg.predecessors(loops[id].header).iter().filter(|&&from| !loops.contains(id, from)));
            heights[id] = loops[id].children.iter().map(|&child| heights[child] + 1).max().unwrap_or(0);
        }
        Some(Flow { cfg, dominators, loops, cold, heights, entries })
    }

    /// Whether the block runs much less often than the header of its loop.
    pub fn is_cold(&self, block: BlockId) -> bool {
        self.cold[block]
    }

    /// How many levels of loops lie inside the loop.
    pub fn height(&self, id: LoopId) -> u32 {
        self.heights[id]
    }

    /// The source of each edge that enters the loop.
    pub fn entries(&self, id: LoopId) -> impl Iterator<Item = BlockId> {
        self.entries[id].iter().copied()
    }

    /// The block that does nothing but jump into the loop when it ends, if that is the only way in.
    pub fn preheader(&self, body: &Body, id: LoopId) -> Option<BlockId> {
        let mut entries = self.entries(id);
        let first =
            entries.next().filter(|&from| body.terminator(from).is_some_and(|op| body.ops[op].kind == OpKind::Jump));
        first.filter(|_| entries.next().is_none())
    }

    /// Whether the loop lies on a cold path, as the fallback of one that was versioned does.
    pub fn is_rarely_entered(&self, body: &Body, id: LoopId) -> bool {
        self.entries(id).all(|entry| {
            self.cold[entry]
                || is_unlikely(body, entry, self.loops[id].header)
                || matches!(self.cfg.predecessors(entry), &[from] if is_unlikely(body, from, entry))
        })
    }

    /// Whether the loop is expected to end at once, as the one that makes the last rounds after a vector loop is.
    pub fn is_rarely_repeated(&self, body: &Body, id: LoopId) -> bool {
        let header = self.loops[id].header;
        let mut inward = body.successors(header).iter().filter(|to| self.loops.contains(id, to.block));
        inward.all(|to| is_unlikely(body, header, to.block))
    }

    /// Whether the block runs on every round that goes back to the loop's header.
    pub fn is_on_every_round(&self, id: LoopId, block: BlockId) -> bool {
        self.loops[id].latches.iter().all(|&latch| self.dominators.dominates(block, latch))
    }
}
