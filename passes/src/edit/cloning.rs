//! Copying blocks, within one body or into another.

use super::op_count;
use asx_ir::{BlockId, Body, Def, Op, Value, ValueData};
use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// The copy of each block and of each value that those blocks define, in the order of the originals.
#[derive(Debug, Default)]
pub struct Mapping {
    pub blocks: IndexMap<BlockId, BlockId, FxBuildHasher>,
    pub values: IndexMap<Value, Value, FxBuildHasher>,
}

impl Mapping {
    /// The copy, or the block itself if it was not copied.
    pub fn block(&self, block: BlockId) -> BlockId {
        self.blocks.get(&block).copied().unwrap_or(block)
    }

    pub fn value(&self, value: Value) -> Value {
        self.values.get(&value).copied().unwrap_or(value)
    }
}

/// Appends `op` to `block` with new results, and tells `note` of each old result and its new one.
fn append(body: &mut Body, block: BlockId, mut op: Op, types: &[asx_ir::Type], mut note: impl FnMut(Value, Value)) {
    let def = Def::Result(body.ops.next_key());
    for (result, &ty) in op.results.iter_mut().zip(types) {
        let copy = body.values.push(ValueData { ty, def });
        note(std::mem::replace(result, copy), copy);
    }
    let op = body.ops.push(op);
    body.blocks[block].ops.push(op);
}

fn result_types(body: &Body, op: &Op) -> smallvec::SmallVec<[asx_ir::Type; 2]> {
    op.results.iter().map(|&result| body.ty(result)).collect()
}

/// Copies the blocks. Edges and uses among them lead to the copies; all others stay as they are. If later blocks use
/// their values, [`super::ssa::repair`] must follow.
pub fn clone_blocks(body: &mut Body, blocks: &[BlockId]) -> Mapping {
    let mut mapping = Mapping::default();
    let first_op = body.ops.len();
    for &block in blocks {
        let copy = body.add_block(Body::ROOT);
        mapping.blocks.insert(block, copy);
        for param in body.blocks[block].params.clone() {
            mapping.values.insert(param, body.add_param(copy, body.ty(param)));
        }
        for op in body.blocks[block].ops.clone() {
            let mut op = body.ops[op].clone();
            op.uses_mut().for_each(|value| *value = body.resolve(*value));
            let types = result_types(body, &op);
            append(body, copy, op, &types, |old, new| {
                mapping.values.insert(old, new);
            });
        }
    }
    for op in body.ops.values_mut().skip(first_op) {
        op.uses_mut().for_each(|value| *value = mapping.value(*value));
        op.successors.iter_mut().for_each(|successor| successor.block = mapping.block(successor.block));
    }
    mapping
}

/// Copies all blocks of the `mir` body `from`, which has no aliases, and returns the copies, entry first.
pub fn import_blocks(body: &mut Body, from: &Body) -> Vec<BlockId> {
    let mut values = SecondaryMap::<Value, Option<Value>>::with_capacity(from.values.len());
    let mut blocks = SecondaryMap::<BlockId, Option<BlockId>>::with_capacity(from.blocks.len());
    let first_op = body.ops.len();
    let mut copies = Vec::with_capacity(from.layout().len());
    for &block in from.layout() {
        let copy = body.add_block(Body::ROOT);
        blocks[block] = Some(copy);
        copies.push(copy);
        for &param in &from.blocks[block].params {
            values[param] = Some(body.add_param(copy, from.ty(param)));
        }
        for op in from.blocks[block].ops.iter().map(|&op| &from.ops[op]) {
            append(body, copy, op.clone(), &result_types(from, op), |old, new| values[old] = Some(new));
        }
    }
    for op in body.ops.values_mut().skip(first_op) {
        op.uses_mut().for_each(|value| *value = values[*value].expect("a used value is defined"));
        for successor in &mut op.successors {
            successor.block = blocks[successor.block].expect("a successor is laid out");
        }
    }
    copies
}

/// Drops the leftovers from the arenas once they are most of them. That renumbers every op, value and block.
/// The body has neither aliases nor unreachable blocks.
pub fn compact(body: &mut Body) {
    if body.ops.len() > 2 * op_count(body) + 16 {
        let old = std::mem::take(body);
        import_blocks(body, &old);
    }
}

/// Restores SSA form after loops were copied, each once or more. No two of the loops share a block.
pub fn rejoin_loops(body: &mut Body, mappings: &[Mapping]) {
    let mut loop_of_block = SecondaryMap::<BlockId, Option<BlockId>>::new();
    let mut loop_of_value = SecondaryMap::<Value, Option<BlockId>>::new();
    for mapping in mappings {
        let header = mapping.blocks.keys().next().copied();
        mapping.blocks.keys().for_each(|&block| loop_of_block[block] = header);
        mapping.values.keys().for_each(|&value| loop_of_value[value] = header);
    }
    let mut is_used_outside = SecondaryMap::<Value, bool>::new();
    for &block in body.layout() {
        let uses = body.blocks[block].ops.iter().flat_map(|&op| body.ops[op].uses());
        uses.filter(|&value| loop_of_value[value] != loop_of_block[block])
            .for_each(|value| is_used_outside[value] = true);
    }
    let copies = mappings.iter().flat_map(|mapping| &mapping.values).map(|(&original, &copy)| (original, copy));
    super::ssa::repair(body, copies.filter(|&(original, _)| is_used_outside[original]));
}
