//! Which functions are compiled, and how they are dealt into units that LLVM compiles side by side.

use asx_ir::{BlockId, Body, ExportItem, FuncId, HostOp, Module, OpKind};
use cranelift_entity::{EntitySet, SecondaryMap};

/// About how many ops a unit holds. The split depends on the module alone, so the output is the same on any machine.
const UNIT_OPS: usize = 24_000;

pub struct Plan {
    /// The functions with a body that the host can reach. Callers and their callees tend to share a unit.
    pub units: Vec<Vec<FuncId>>,
    /// The functions that something outside their own unit names.
    pub visible: EntitySet<FuncId>,
    /// The blocks that each function can reach, in reverse postorder.
    pub blocks: SecondaryMap<FuncId, Vec<BlockId>>,
    /// The functions with a path to a return on which every call may return.
    pub returning: EntitySet<FuncId>,
}

/// The functions that the host can call or take from the table.
pub fn roots(module: &Module) -> impl Iterator<Item = FuncId> {
    let exports = module.exports.iter().filter_map(|export| match export.item {
        ExportItem::Function(function) => Some(function),
        ExportItem::Global(_) => None,
    });
    exports.chain(module.start).chain(module.table.values().filter_map(|entry| entry.function))
}

impl Plan {
    pub fn new(module: &Module) -> Plan {
        let mut plan = Plan {
            units: Vec::new(),
            visible: EntitySet::new(),
            blocks: SecondaryMap::new(),
            returning: returning(module),
        };
        plan.visible.extend(roots(module));
        let mut reached = EntitySet::new();
        let mut order = Vec::new();
        let mut calls = Vec::new();
        let mut pending: Vec<FuncId> = roots(module).collect();
        pending.reverse();
        while let Some(function) = pending.pop() {
            let body = &module.functions[function].body;
            if !reached.insert(function) || body.is_empty() {
                continue;
            }
            let blocks = reverse_postorder(body);
            let mut size = 0;
            for &op in blocks.iter().rev().flat_map(|&block| body.blocks[block].ops.iter().rev()) {
                let kind = &body.ops[op].kind;
                size += 1;
                if let Some(callee) = kind.function() {
                    pending.push(callee);
                    calls.push((function, callee));
                    if matches!(kind, OpKind::Host(HostOp::Func(_))) {
                        plan.visible.insert(callee);
                    }
                }
            }
            plan.blocks[function] = blocks;
            order.push((function, size));
        }

        let total: usize = order.iter().map(|&(_, size)| size).sum();
        let share = total.div_ceil(total.div_ceil(UNIT_OPS).max(1));
        let mut unit_of = SecondaryMap::<FuncId, usize>::new();
        let mut filled = share;
        for (function, size) in order {
            if filled >= share {
                plan.units.push(Vec::new());
                filled = 0;
            }
            filled += size;
            unit_of[function] = plan.units.len() - 1;
            plan.units[unit_of[function]].push(function);
        }
        for (caller, callee) in calls {
            if unit_of[caller] != unit_of[callee] {
                plan.visible.insert(callee);
            }
        }
        plan
    }
}

fn returning(module: &Module) -> EntitySet<FuncId> {
    let mut returning = EntitySet::new();
    let mut seen = SecondaryMap::<FuncId, EntitySet<BlockId>>::new();
    // Where to go on once a function is known to return: in which function and block, and at which op.
    let mut waiting = SecondaryMap::<FuncId, Vec<(FuncId, BlockId, usize)>>::new();
    let with_body = module.functions.iter().filter(|(_, function)| !function.body.is_empty());
    let mut pending: Vec<_> = with_body.map(|(id, function)| (id, function.body.entry(), 0)).collect();
    while let Some((function, block, first)) = pending.pop() {
        let body = &module.functions[function].body;
        for (index, &op) in body.blocks[block].ops.iter().enumerate().skip(first) {
            match body.ops[op].kind {
                OpKind::Call(callee) if !module.functions[callee].body.is_empty() && !returning.contains(callee) => {
                    waiting[callee].push((function, block, index + 1));
                    break;
                }
                OpKind::Return => {
                    returning.insert(function);
                    pending.append(&mut waiting[function]);
                }
                _ => {
                    let next = body.ops[op].successors.iter().filter(|next| seen[function].insert(next.block));
                    pending.extend(next.map(|next| (function, next.block, 0)));
                }
            }
        }
    }
    returning
}

fn reverse_postorder(body: &Body) -> Vec<BlockId> {
    let mut order = Vec::new();
    let mut seen = EntitySet::new();
    // Taking successors last to first puts a branch's first successor right after it.
    let mut path = vec![(body.entry(), body.successors(body.entry()).iter().rev())];
    while let Some((block, successors)) = path.last_mut() {
        match successors.next() {
            Some(next) if seen.insert(next.block) => path.push((next.block, body.successors(next.block).iter().rev())),
            Some(_) => {}
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
