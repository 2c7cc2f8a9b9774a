//! Keeps an object until its user returns, if another function gave its address away.
//!
//! ```text
//! %address = mir.call addressOf(%buffer)      %address = mir.call addressOf(%buffer)
//! …                                           …
//! mir.return                                  mir.keep_alive %buffer
//!                                             mir.return
//! ```
//!
//! `asc` keeps every local that long, and programs rely on it. `mir.hold` covers the function that takes the address;
//! this covers its callers. It walks backwards from each integer that is stored or returned, to the objects that the
//! integer may point into.

use super::owners::may_be_on_heap;
use crate::edit::{self, SsaBuilder};
use asx_ir::{
    Access, BinaryOp, Body, Builder, Conversion, Def, FuncId, Location, Module, Op, OpId, OpKind, Place, Type, Value,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

struct Walk<'a> {
    module: &'a Module,
    calls: SecondaryMap<FuncId, Vec<(FuncId, OpId)>>,
    /// The arguments of each block parameter.
    incoming: FxHashMap<(FuncId, Value), Vec<Value>>,
    seen: FxHashSet<(FuncId, Value)>,
    /// Integers that may outlive their function, and the references that lead to what those point into.
    pending: Vec<(FuncId, Value)>,
    /// The references to keep from an op on.
    lenders: SecondaryMap<FuncId, FxHashMap<OpId, Vec<Value>>>,
}

/// `collects` says whether the collector may run inside a function.
pub fn keep_until_return(module: &mut Module, collects: impl Fn(FuncId) -> bool) {
    let (calls, incoming, seen, pending, lenders) = Default::default();
    let mut walk = Walk { module, calls, incoming, seen, pending, lenders };
    module.functions.keys().for_each(|function| walk.scan(function));
    while let Some((function, value)) = walk.pending.pop() {
        if walk.seen.insert((function, value)) {
            walk.follow(function, value);
        }
    }
    let lenders = walk.lenders;
    for (function, lenders) in lenders.iter().filter(|&(function, all)| !all.is_empty() && collects(function)) {
        keep(&mut module.functions[function].body, lenders);
    }
}

/// Whether the store writes back what it read from the same field, moved by some amount.
fn advances(body: &Body, place: Place, mut value: Value) -> bool {
    while let Some(op) = body.defining_op(value) {
        match op.kind {
            OpKind::Binary(BinaryOp::Add | BinaryOp::Sub) => value = op.operands[0],
            OpKind::Load(memory) => return memory.place == place && place != Place::Raw,
            _ => break,
        }
    }
    false
}

impl Walk<'_> {
    fn scan(&mut self, id: FuncId) {
        let function = &self.module.functions[id];
        let body = &function.body;
        for &op_id in body.layout().iter().flat_map(|&block| &body.blocks[block].ops) {
            let op = &body.ops[op_id];
            let leaving = match op.kind {
                OpKind::Store(memory) => {
                    let value = &op.operands[op.operands.len() - 1..];
                    if advances(body, memory.place, value[0]) { &[] } else { value }
                }
                OpKind::GlobalSet(_) | OpKind::Return => &op.operands[..],
                OpKind::Call(callee) => {
                    self.calls[callee].push((id, op_id));
                    &[]
                }
                _ => &[],
            };
            // The standard library gives back no address that its caller may keep.
            if !(function.attributes.library && op.kind == OpKind::Return) {
                self.pending.extend(leaving.iter().filter(|&&value| body.ty(value).is_int()).map(|&value| (id, value)));
            }
            for to in &op.successors {
                for (&argument, &param) in to.args.iter().zip(&body.blocks[to.block].params) {
                    self.incoming.entry((id, param)).or_default().push(argument);
                }
            }
        }
    }

    fn follow(&mut self, id: FuncId, value: Value) {
        let function = &self.module.functions[id];
        let body = &function.body;
        match body.values[value].def {
            Def::Param(block) if block == body.entry() => {
                let position = body.blocks[block].params.iter().take_while(|&&param| param != value).count();
                for (caller, call) in self.calls[id].clone() {
                    self.lends(caller, call, self.module.functions[caller].body.ops[call].operands[position]);
                }
            }
            Def::Result(op) => {
                for &source in self.sources(body, &body.ops[op], function.attributes.library) {
                    let is_field = body.ty(value).is_int() && matches!(body.ops[op].kind, OpKind::Load(_));
                    if is_field { self.lends(id, op, source) } else { self.pending.push((id, source)) }
                }
            }
            _ => self.pending.extend(self.incoming.get(&(id, value)).into_iter().flatten().map(|&from| (id, from))),
        }
    }

    /// The operands that the result may be an address of, or may be reached from. The standard library keeps for itself
    /// the objects whose addresses it stores.
    fn sources<'b>(&self, body: &Body, op: &'b Op, is_library: bool) -> &'b [Value] {
        let takes_object = op.operands.first().is_some_and(|&first| body.ty(first).is_ref());
        match op.kind {
            OpKind::Binary(BinaryOp::Add | BinaryOp::And | BinaryOp::Or) => &op.operands,
            OpKind::Binary(BinaryOp::Sub) | OpKind::Range { .. } => &op.operands[..1],
            OpKind::Convert(Conversion::ExtendU | Conversion::Wrap) => &op.operands,
            OpKind::Select => &op.operands[1..],
            OpKind::RefToAddress if !is_library => &op.operands,
            OpKind::Load(memory) if memory.access == Access::Ref => &op.operands[..1],
            OpKind::Load(memory)
                if memory.place != Place::Raw && asx_ir::loads_pointer(self.module, body, op, memory) =>
            {
                &op.operands[..usize::from(takes_object && !is_library)]
            }
            // A getter.
            OpKind::Call(_) if takes_object && op.results.iter().all(|&result| body.ty(result).is_ref()) => {
                &op.operands[..1]
            }
            _ => &[],
        }
    }

    fn lends(&mut self, id: FuncId, op: OpId, value: Value) {
        self.pending.push((id, value));
        let body = &self.module.functions[id].body;
        // A global keeps its own object, and a parameter's is kept by the caller.
        let is_kept = match body.values[value].def {
            Def::Result(source) => matches!(body.ops[source].kind, OpKind::GlobalGet(_)),
            def => def == Def::Param(body.entry()),
        };
        if may_be_on_heap(body, value) && !is_kept {
            self.lenders[id].entry(op).or_default().push(value);
        }
    }
}

/// Each reference stays until the function returns, or until its op runs again.
fn keep(body: &mut Body, lenders: &FxHashMap<OpId, Vec<Value>>) {
    let mut ssa = SsaBuilder::default();
    let mut variables = Vec::new();
    let keep_alive = |body: &mut Body, ssa: &mut SsaBuilder, variable, block| {
        let reference = ssa.read(body, variable, block);
        Builder::new(body, block, Location::NONE).effect(OpKind::KeepAlive, &[reference]);
    };
    for block in body.layout().to_vec() {
        for op in std::mem::take(&mut body.blocks[block].ops) {
            for &reference in lenders.get(&op).into_iter().flatten() {
                let variable = ssa.declare(Type::Ref);
                keep_alive(body, &mut ssa, variable, block);
                ssa.write(variable, block, reference);
                variables.push(variable);
            }
            body.blocks[block].ops.push(op);
        }
    }
    // With one way out, the code stays linear in the number of references.
    let returns: Vec<_> = body
        .layout()
        .to_vec()
        .into_iter()
        .filter(|&block| edit::terminator_mut(body, block).kind == OpKind::Return)
        .collect();
    let exit = body.add_block(Body::ROOT);
    for (number, &block) in returns.iter().enumerate() {
        let Some(op) = body.blocks[block].ops.pop().map(|op| body.ops[op].clone()) else { continue };
        for &result in op.operands.iter().filter(|_| number == 0) {
            body.add_param(exit, body.ty(result));
        }
        Builder::new(body, block, op.location).jump(exit, &op.operands);
    }
    variables.into_iter().for_each(|variable| keep_alive(body, &mut ssa, variable, exit));
    let results = body.blocks[exit].params.clone();
    Builder::new(body, exit, Location::NONE).terminate(OpKind::Return, &results, vec![]);
    ssa.finish(body);
}
