//! Splitting and removing blocks and edges.

use crate::analysis::Cfg;
use asx_ir::{BlockId, Body, Builder, Def, Op, Successor, Value};

/// The terminator of a finished block.
pub fn terminator_mut(body: &mut Body, block: BlockId) -> &mut Op {
    let op = *body.blocks[block].ops.last().expect("a block ends in a terminator");
    &mut body.ops[op]
}

/// Puts a new block, which only jumps on, into the edge to the successor of this number.
pub fn split_edge(body: &mut Body, from: BlockId, index: usize) -> BlockId {
    let middle = body.add_block(Body::ROOT);
    let terminator = terminator_mut(body, from);
    let location = terminator.location;
    let target = std::mem::replace(&mut terminator.successors[index], Successor::new(middle, &[]));
    Builder::new(body, middle, location).jump(target.block, &target.args);
    middle
}

/// Moves the ops from position `at` on to a new block. The caller gives `block` a new terminator.
pub fn split_block(body: &mut Body, block: BlockId, at: usize) -> BlockId {
    let tail = body.add_block(Body::ROOT);
    body.blocks[tail].ops = body.blocks[block].ops.split_off(at);
    tail
}

/// Makes the results of an op that is gone into parameters of `block`.
pub fn make_params(body: &mut Body, block: BlockId, results: &[Value]) {
    results.iter().for_each(|&result| body.values[result].def = Def::Param(block));
    body.blocks[block].params.extend(results);
}

/// Drops the blocks that the entry does not reach, lays the others out in reverse postorder, and says whether any
/// was dropped.
pub fn remove_unreachable(body: &mut Body, cfg: &Cfg) -> bool {
    let before = body.layout().len();
    body.regions[Body::ROOT].blocks = cfg.reverse_postorder().to_vec();
    body.layout().len() != before
}

/// The ops of a `mir` body, in layout order.
pub fn ops(body: &Body) -> impl Iterator<Item = &Op> {
    body.layout().iter().flat_map(|&block| &body.blocks[block].ops).map(|&op| &body.ops[op])
}

/// How many ops a `mir` body has.
pub fn op_count(body: &Body) -> usize {
    body.layout().iter().map(|&block| body.blocks[block].ops.len()).sum()
}
