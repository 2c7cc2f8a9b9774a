//! Which functions are compiled, and how they are dealt into units that LLVM compiles side by side.

use asx_ir::{BlockId, Body, ExportItem, FuncId, HostOp, Module, OpKind};
use cranelift_entity::{EntitySet, SecondaryMap};

/// About how many ops a unit holds. The split depends on the module alone, so the output is the same on any machine.
const UNIT_OPS: usize = 24_000;

/// Some of LLVM's passes take time that grows faster than a function does. So a function with more ops or blocks than
/// this gets only a few of them.
const LARGE: (usize, usize) = (20_000, 2_500);
/// Past this, even its usual code generator is too slow.
const HUGE: (usize, usize) = (100_000, 8_000);
/// The same, for the ops of one block.
const HUGE_BLOCK: usize = 8_000;

/// How much of what was asked for LLVM does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    Full,
    Light,
    Least,
}

pub struct Share {
    pub functions: Vec<FuncId>,
    pub effort: Effort,
}

pub struct Plan {
    /// The functions with a body that the host can reach. Callers and their callees tend to share a unit.
    pub units: Vec<Share>,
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

        let effort_for = |&(function, size): &(FuncId, usize)| {
            let exceeds = |(ops, blocks)| size > ops || plan.blocks[function].len() > blocks;
            let is_huge = |&block: &BlockId| module.functions[function].body.blocks[block].ops.len() > HUGE_BLOCK;
            match (exceeds(LARGE), exceeds(HUGE) || plan.blocks[function].iter().any(is_huge)) {
                (_, true) => Effort::Least,
                (true, _) => Effort::Light,
                _ => Effort::Full,
            }
        };
        let total: usize = order.iter().filter(|entry| effort_for(entry) == Effort::Full).map(|&(_, size)| size).sum();
        let share = total.div_ceil(total.div_ceil(UNIT_OPS).max(1));
        // The large functions come first, each in a unit of its own.
        order.sort_by_key(|entry| effort_for(entry) == Effort::Full);
        let mut unit_of = SecondaryMap::<FuncId, usize>::new();
        let mut filled = share;
        for entry @ (function, size) in order {
            let effort = effort_for(&entry);
            if filled >= share {
                plan.units.push(Share { functions: Vec::new(), effort });
                filled = 0;
            }
            filled += if effort == Effort::Full { size } else { share };
            unit_of[function] = plan.units.len() - 1;
            plan.units[unit_of[function]].functions.push(function);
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
