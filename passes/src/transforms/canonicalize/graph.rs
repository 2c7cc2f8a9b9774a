//! Bypasses blocks that only jump, merges straight runs of blocks, and marks the branches that lead to a cold block.

use crate::analysis::Cfg;
use crate::edit;
use asx_ir::{BlockId, Body, Module, OpKind, Successor, Value};
use cranelift_entity::SecondaryMap;

#[derive(Default)]
pub struct Tidied {
    pub blocks: usize,
    pub changed: bool,
    /// A branch now has equal successors, or a parameter has become its argument.
    pub enables_more: bool,
}

/// The layout must be a reverse postorder.
pub fn tidy(body: &mut Body, module: &Module) -> Tidied {
    let mut tidied = Tidied::default();
    let before = body.layout().len();
    if before > 1 {
        bypass(body, &mut tidied);
        merge(body, &mut tidied);
        tidied.blocks = before - body.layout().len();
        tidied.changed |= tidied.blocks > 0;
        tidied.changed |= add_hints(body, module);
    }
    tidied
}

fn bypass(body: &mut Body, tidied: &mut Tidied) {
    let mut uses = SecondaryMap::<Value, u32>::with_capacity(body.values.len());
    edit::ops(body).flat_map(|op| op.uses()).for_each(|value| uses[value] += 1);
    // Later blocks go first, so what a block forwards to has itself been led to its end.
    let mut forwards = SecondaryMap::<BlockId, Option<Successor>>::new();
    for block in body.layout().to_vec().into_iter().rev() {
        let Some(op) = body.terminator(block) else { continue };
        let mut successors = std::mem::take(&mut body.ops[op].successors);
        for successor in &mut successors {
            if let Some(target) = &forwards[successor.block] {
                let params = &body.blocks[successor.block].params;
                let given =
                    |arg: &Value| params.iter().position(|param| param == arg).map_or(*arg, |i| successor.args[i]);
                let args = target.args.iter().map(given).collect();
                successor.args.iter().for_each(|&arg| uses[arg] -= 1);
                *successor = Successor { block: target.block, args };
                successor.args.iter().for_each(|&arg| uses[arg] += 1);
                tidied.changed = true;
            }
        }
        let data = &body.blocks[block];
        match &successors[..] {
            [only] if data.ops.len() == 1 && block != body.entry() && only.block != block && only.args.len() <= 32 => {
                let passed = |param: &Value| only.args.iter().filter(|&arg| arg == param).count() as u32;
                if body.ops[op].kind == OpKind::Jump && data.params.iter().all(|param| uses[*param] == passed(param)) {
                    forwards[block] = Some(only.clone());
                }
            }
            [first, rest @ ..] if !rest.is_empty() => tidied.enables_more |= rest.iter().all(|other| other == first),
            _ => {}
        }
        body.ops[op].successors = successors;
    }
}

fn merge(body: &mut Body, tidied: &mut Tidied) {
    let cfg = Cfg::new(body);
    let mut layout = Vec::new();
    for &block in cfg.reverse_postorder() {
        if body.blocks[block].ops.is_empty() {
            continue;
        }
        layout.push(block);
        while let Some(jump) = body.terminator(block).filter(|&op| body.ops[op].kind == OpKind::Jump) {
            let Successor { block: next, args } = body.ops[jump].successors[0].clone();
            if cfg.predecessors(next).len() != 1 || next == block {
                break;
            }
            let merged = std::mem::take(&mut body.blocks[next]);
            tidied.enables_more |= !args.is_empty();
            merged.params.into_iter().zip(args).for_each(|(param, arg)| body.alias(param, arg));
            body.blocks[block].ops.pop();
            body.blocks[block].ops.extend(merged.ops);
        }
    }
    body.regions[Body::ROOT].blocks = layout;
    body.resolve_aliases();
}

fn add_hints(body: &mut Body, module: &Module) -> bool {
    let mut cold = SecondaryMap::<BlockId, bool>::with_capacity(body.blocks.len());
    for &block in body.layout() {
        cold[block] = body.blocks[block].ops.iter().any(|&op| match body.ops[op].kind {
            OpKind::Call(callee) => module.functions[callee].attributes.cold,
            ref kind => *kind == OpKind::Trap,
        });
    }
    let mut changed = false;
    for block in body.layout().to_vec() {
        let op = edit::terminator_mut(body, block);
        if op.kind == OpKind::Branch(None) && cold[op.successors[0].block] != cold[op.successors[1].block] {
            op.kind = OpKind::Branch(Some(cold[op.successors[1].block]));
            changed = true;
        }
    }
    changed
}
