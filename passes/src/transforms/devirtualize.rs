//! `devirtualize`: an indirect call whose target is known becomes a direct one.
//!
//! ```text
//! %f = alloc @Closure; call_value %f, %x     →    call @body(%x, %f)
//! %c = alloc @Circle; call @area@dispatch(%c)     call @Circle#area(%c)
//! ```

use super::canonicalize::class_id;
use super::sccp::taken;
use crate::lowerings::calls::static_slot;
use crate::{Context, Outcome, Pass, Statistic, Topic};
use asx_ir::{Body, Const, FuncId, Module, Op, OpId, OpKind, Shape, Slot, Value};

pub const PASS: Pass = Pass::function(
    "devirtualize",
    "Calls the target directly where the function value, the closure's class or the receiver's class is known.",
    run,
)
.statistics(&[
    Statistic { name: "function-values", doc: "Calls of a function value or closure made direct." },
    Statistic { name: "methods", doc: "Virtual calls made direct." },
]);

fn run(body: &mut Body, module: &Module, cx: &mut Context) -> bool {
    let mut changed = false;
    let ops: Vec<OpId> = body.layout().iter().flat_map(|&block| &body.blocks[block].ops).copied().collect();
    for id in ops {
        let op = &body.ops[id];
        match op.kind {
            OpKind::CallValue => {
                changed |=
                    known_slot(body, module, op.operands[0]).is_some_and(|slot| call_slot(body, module, cx, id, slot));
            }
            OpKind::Call(callee) => {
                let receiver = op.operands.first().and_then(|&receiver| class_id(body, module, receiver));
                if let Some(target) = receiver.and_then(|id| dispatched(&module.functions[callee].body, id)) {
                    cx.count("methods", 1);
                    remark(cx, module, op, target, "the receiver's class is known");
                    body.ops[id].kind = OpKind::Call(target);
                    changed = true;
                }
            }
            _ => {}
        }
    }
    changed
}

fn remark(cx: &mut Context, module: &Module, call: &Op, target: FuncId, reason: &str) {
    cx.remark(Topic::IndirectCall, Outcome::Optimized, call.location, || {
        format!("calls {} directly: {reason}", module.functions[target].name)
    });
}

/// The slot of the function that the value is, or is a closure of.
pub fn known_slot(body: &Body, module: &Module, function: Value) -> Option<Slot> {
    match body.defining_op(function)?.kind {
        OpKind::FuncValue(slot) => Some(slot),
        OpKind::Const(Const::Ref(address)) => static_slot(module, address),
        OpKind::Alloc(class) => match module.classes[class].shape {
            Shape::Closure(slot) => Some(slot),
            _ => None,
        },
        _ => None,
    }
}

pub fn is_closure(module: &Module, slot: Slot) -> bool {
    matches!(module.classes[module.table[slot].class].shape, Shape::Closure(_))
}

/// The function and the arguments by which a `mir.call_value` calls the slot, if the types agree exactly.
pub fn direct_call(body: &Body, module: &Module, call: &Op, slot: Slot) -> Option<(FuncId, asx_ir::Values)> {
    let target = module.table[slot].function?;
    let closure = is_closure(module, slot).then_some(call.operands[0]);
    let args: asx_ir::Values = call.operands[1..].iter().copied().chain(closure).collect();
    let agree = |values: &[Value], types: &[asx_ir::Type]| values.iter().map(|&v| body.ty(v)).eq(types.iter().copied());
    let signature = &module.functions[target].signature;
    (agree(&args, &signature.params) && agree(&call.results, &signature.results)).then_some((target, args))
}

/// Makes a `mir.call_value` whose function value belongs to `slot` direct, and says whether it could.
pub fn call_slot(body: &mut Body, module: &Module, cx: &mut Context, id: OpId, slot: Slot) -> bool {
    let Some((target, args)) = direct_call(body, module, &body.ops[id], slot) else { return false };
    cx.count("function-values", 1);
    remark(cx, module, &body.ops[id], target, "the function value is known");
    (body.ops[id].kind, body.ops[id].operands) = (OpKind::Call(target), args);
    true
}

/// If the body only switches on its first argument's class and passes all arguments on, the function for this id.
fn dispatched(body: &Body, id: u32) -> Option<FuncId> {
    let entry = &body.blocks[*body.layout().first()?];
    let &[read, switch] = &entry.ops[..] else { return None };
    let (read, switch) = (&body.ops[read], &body.ops[switch]);
    let switches = matches!(switch.kind, OpKind::Switch(_)) && switch.operands == read.results;
    if read.kind != OpKind::ClassIdOf || !switches || entry.params.first() != read.operands.first() {
        return None;
    }
    let case = &body.blocks[switch.successors[taken(switch, Const::I32(id as i32))].block];
    let &[call, exit] = &case.ops[..] else { return None };
    let (call, exit) = (&body.ops[call], &body.ops[exit]);
    let OpKind::Call(target) = call.kind else { return None };
    (call.operands[..] == entry.params[..] && exit.kind == OpKind::Return && exit.operands == call.results)
        .then_some(target)
}
