//! What LLVM is told about each loop: whether it is worth copying, and its name for remarks.

use super::raw;
use super::unit::Unit;
use crate::Error;
use asx_ir::{BlockId, FuncId, OpKind};
use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexMap;
use inkwell::debug_info::DIScope;
use inkwell::values::InstructionValue;

/// Marks the jumps that close the function's loops. One that closes several belongs to the innermost.
pub fn describe<'c>(
    unit: &Unit<'c>,
    function: FuncId,
    scope: Option<DIScope<'c>>,
    terminators: &SecondaryMap<BlockId, Option<InstructionValue<'c>>>,
) -> Result<(), Error> {
    let body = &unit.job.module.functions[function].body;
    let mut positions = SecondaryMap::<BlockId, Option<usize>>::new();
    // The blocks that can be reached without an unlikely branch.
    let mut usual = EntitySet::new();
    usual.insert(body.entry());
    // For each header, the jumps back to it and whether any of them is usual.
    let mut loops = IndexMap::<BlockId, (Vec<InstructionValue>, bool)>::new();
    for (position, &block) in unit.job.plan.blocks[function].iter().enumerate() {
        positions[block] = Some(position);
        let (Some(op), Some(jump)) = (body.terminator(block).map(|op| &body.ops[op]), terminators[block]) else {
            continue;
        };
        let is_usual = usual.contains(block);
        let likely = op.successors.iter().enumerate().filter(|&(index, _)| op.kind != OpKind::Branch(Some(index == 1)));
        usual.extend(likely.filter(|_| is_usual).map(|(_, to)| to.block));
        if let Some((_, header)) = op.successors.iter().filter_map(|to| Some((positions[to.block]?, to.block))).max() {
            let (jumps, any_usual) = loops.entry(header).or_default();
            jumps.push(jump);
            *any_usual |= is_usual;
        }
    }
    let context = unit.context;
    for (header, (jumps, is_usual)) in loops {
        let name =
            scope.filter(|_| unit.job.options.remarks).and_then(|scope| unit.loops.name(unit, function, header, scope));
        // Fallbacks and remainders are neither vectorized nor unrolled.
        let plain = (!is_usual)
            .then(|| context.metadata_node(&[context.metadata_string("llvm.loop.disable_nonforced").into()]));
        if name.is_some() || plain.is_some() {
            let id = raw::loop_id(context, name, plain);
            jumps.into_iter().try_for_each(|jump| unit.annotate(jump, "llvm.loop", id))?;
        }
    }
    Ok(())
}
