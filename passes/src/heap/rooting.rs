//! Puts a reference on the shadow stack for as long as it is live across a call that may collect.
//!
//! ```text
//!                                    %frame = (move the stack pointer down by one slot)
//! %left = mir.call build()           %left = mir.call build()
//!                                    mir.store %frame, %left
//! %right = mir.call build()          %right = mir.call build()
//! mir.call rarely()                  mir.call rarely~keeping1(%right)
//! mir.call join(%left, %right)       mir.call join(%left, %right)
//!                                    (move the stack pointer back)
//! ```
//!
//! Objects never move, so nothing is loaded back. A function roots its own parameters; only a host's are rooted by its
//! caller. Slots are not cleared, unless a finalizer or a custom runtime could tell.
//!
//! A trap leaves its frames behind. So each export starts from the stack's base, which is lowered while the host is
//! being called.

use super::reachable::Reachable;
use super::root_plan::{self, Plan, Safepoint};
use super::shadow_stack::{self, ShadowStack};
use super::{ALLOCATE, CUSTOM_RUNTIME, FINALIZE, VISIT_GLOBALS, owners};
use crate::analysis::{CallGraph, Cfg, Dominators};
use crate::transforms::preheaders;
use crate::{Context, Pass, Statistic, edit};
use asx_ir::{
    Attributes, BlockId, Body, Builder, Const, ExportItem, FuncId, GlobalId, Location, Module, Op, OpId, OpKind, Value,
};
use cranelift_entity::EntityRef;
use indexmap::IndexMap;
use std::collections::BTreeSet;

pub const PASS: Pass =
    Pass::module("rooting", "Keeps references on the shadow stack across collections", run).lowering().statistics(&[
        Statistic { name: "frames", doc: "Functions that have a frame" },
        Statistic { name: "stores", doc: "References stored in frames" },
        Statistic { name: "pushes", doc: "Rare calls that push their own roots" },
    ]);

/// Which calls may collect.
struct Calls {
    graph: CallGraph,
    /// For each node of the graph.
    collects: Vec<bool>,
    abort: Option<FuncId>,
    /// Whether an indirect call may go straight to the host.
    host_in_table: bool,
}

impl Calls {
    fn new(module: &Module) -> Calls {
        let graph = CallGraph::new(module);
        let abort = module.runtime.get("abort").copied();
        let mut callers = vec![Vec::new(); graph.node_count()];
        for caller in 0..graph.node_count() {
            graph.callees(caller).iter().for_each(|&callee| callers[callee].push(caller));
        }
        let declared = module.functions.iter().filter(|(_, function)| function.attributes.collects).map(|(id, _)| id);
        let mut pending: Vec<_> =
            declared.chain(module.runtime.get(VISIT_GLOBALS).copied()).map(FuncId::index).collect();
        let mut collects = vec![false; graph.node_count()];
        while let Some(node) = pending.pop() {
            // Nothing goes on after an abort, so its callers need no roots.
            if Some(node) != abort.map(FuncId::index) && !std::mem::replace(&mut collects[node], true) {
                pending.extend(&callers[node]);
            }
        }
        let mut table = module.table.values().filter_map(|entry| entry.function);
        let host_in_table = module.target.import_table
            || module.target.export_table
            || table.any(|function| module.functions[function].import.is_some());
        Calls { graph, collects, abort, host_in_table }
    }

    fn may_collect(&self, body: &Body, op: &Op) -> bool {
        self.graph.targets(body, op).into_iter().any(|node| self.collects[node])
    }

    fn reaches_host(&self, module: &Module, op: &Op) -> bool {
        match op.kind {
            OpKind::Call(callee) => module.functions[callee].import.is_some() && Some(callee) != self.abort,
            OpKind::CallIndirect => self.host_in_table,
            _ => false,
        }
    }
}

fn run(module: &mut Module, cx: &mut Context) -> bool {
    let Some(pointer) = module.stack_pointer else { return false };
    let reachable = Reachable::new(module, module.runtime.get("abort").copied());
    if !reachable.globals[pointer] {
        return false;
    }
    let entries = wrap_exports(module, &Calls::new(module));
    let calls = Calls::new(module);
    let mut stack = ShadowStack::new(pointer, module.target.arch);
    for function in reachable.defined_functions(module).into_iter().chain(entries.values().copied()) {
        let mut body = std::mem::take(&mut module.functions[function].body);
        if edit::ops(&body).any(|op| calls.may_collect(&body, op)) {
            root_function(&mut body, module, &calls, &mut stack, cx);
        }
        module.functions[function].body = body;
    }
    // A program that sets the pointer has its own idea of where the stack starts.
    if stack.is_used() && !reachable.written[pointer] && !entries.is_empty() {
        let base = stack.add_base(module);
        for function in module.functions.keys() {
            edit::with_body(module, function, |body, module| lower_base_for_host(body, module, &calls, pointer, base));
        }
        for &entry in entries.values() {
            start_from_base(&mut module.functions[entry].body, module.globals[base].ty, pointer, base);
        }
    }
    true
}

/// Gives each export that may collect a function that only the host calls. It keeps the arguments alive to the end,
/// since the host may pass them to its next call without pinning them.
fn wrap_exports(module: &mut Module, calls: &Calls) -> IndexMap<FuncId, FuncId> {
    let mut entries = IndexMap::new();
    for index in 0..module.exports.len() {
        let ExportItem::Function(inner) = module.exports[index].item else { continue };
        if !calls.collects[inner.index()] {
            continue;
        }
        let entry = *entries.entry(inner).or_insert_with(|| {
            let (name, signature) = (&module.functions[inner].name, module.functions[inner].signature.clone());
            let results = signature.results.clone();
            shadow_stack::define(
                module,
                format!("{name}~export"),
                signature,
                Attributes::default(),
                |builder, _, params| {
                    let call = builder.op(OpKind::Call(inner), params, &results);
                    keep_operands_alive(builder, call);
                    builder.body.ops[call].results.clone()
                },
            )
        });
        module.exports[index].item = ExportItem::Function(entry);
    }
    entries
}

fn keep_operands_alive(builder: &mut Builder, call: OpId) {
    for operand in builder.body.ops[call].operands.clone() {
        if owners::may_be_on_heap(builder.body, operand) {
            builder.effect(OpKind::KeepAlive, &[operand]);
        }
    }
}

/// Calls `emit` for each op that may go straight to the host. It must put the op back.
fn rewrite_host_calls(body: &mut Body, module: &Module, calls: &Calls, emit: impl Fn(&mut Builder, OpId)) {
    for block in body.layout().to_vec() {
        for op in std::mem::take(&mut body.blocks[block].ops) {
            if calls.reaches_host(module, &body.ops[op]) {
                emit(&mut Builder::new(body, block, Location::NONE), op);
            } else {
                body.blocks[block].ops.push(op);
            }
        }
    }
}

fn lower_base_for_host(body: &mut Body, module: &Module, calls: &Calls, pointer: GlobalId, base: GlobalId) {
    let ty = module.globals[base].ty;
    rewrite_host_calls(body, module, calls, |builder, call| {
        let [top, outer] = [pointer, base].map(|global| builder.value(OpKind::GlobalGet(global), &[], ty));
        builder.effect(OpKind::GlobalSet(base), &[top]);
        builder.body.blocks[builder.block].ops.push(call);
        builder.effect(OpKind::GlobalSet(base), &[outer]);
        builder.effect(OpKind::GlobalSet(pointer), &[top]);
    });
}

fn start_from_base(body: &mut Body, ty: asx_ir::Type, pointer: GlobalId, base: GlobalId) {
    let entry = body.entry();
    let rest = std::mem::take(&mut body.blocks[entry].ops);
    let mut builder = Builder::new(body, entry, Location::NONE);
    let top = builder.value(OpKind::GlobalGet(base), &[], ty);
    builder.effect(OpKind::GlobalSet(pointer), &[top]);
    body.blocks[entry].ops.extend(rest);
}

fn root_function(body: &mut Body, module: &mut Module, calls: &Calls, stack: &mut ShadowStack, cx: &mut Context) {
    // A store that serves a loop must lie on no other path.
    preheaders::prepare(body, module);
    let cfg = Cfg::new(body);
    edit::remove_unreachable(body, &cfg);
    let dominators = Dominators::new(&cfg);
    owners::keep_alive(body, module, &cfg, &dominators);
    rewrite_host_calls(body, module, calls, |builder, call| {
        builder.body.blocks[builder.block].ops.push(call);
        keep_operands_alive(builder, call);
    });

    let for_speed = cx.settings.optimize_level > 0 && cx.settings.shrink_level == 0;
    let allocate = module.runtime.get(ALLOCATE).copied();
    let exact = module.runtime.contains_key(FINALIZE) || module.runtime.contains_key(CUSTOM_RUNTIME);
    let plan = root_plan::plan(body, &cfg, &dominators, exact, |op| {
        // All allocations share the functions that push for them, so that is also the smallest code.
        let is_rare = |callee| module.functions[callee].attributes.cold || (!for_speed && Some(callee) == allocate);
        let kind = if op.kind.function().is_some_and(is_rare) { Safepoint::Rare } else { Safepoint::Ordinary };
        calls.may_collect(body, op).then_some(kind)
    });
    cx.count("frames", plan.frame.is_some().into());
    cx.count("stores", plan.stores.values().map(Vec::len).sum());
    cx.count("pushes", plan.pushes.len());

    let mut emitter = Emitter { module, stack, plan: &plan, dominators: &dominators, frame: None, for_speed };
    for &block in cfg.reverse_postorder() {
        emitter.block(&mut Builder::new(body, block, Location::NONE));
    }
}

struct Emitter<'a> {
    module: &'a mut Module,
    stack: &'a mut ShadowStack,
    plan: &'a Plan,
    dominators: &'a Dominators,
    frame: Option<Value>,
    for_speed: bool,
}

impl Emitter<'_> {
    fn has_frame(&self, block: BlockId) -> bool {
        self.plan.frame.is_some_and(|first| self.dominators.dominates(first, block))
    }

    fn block(&mut self, builder: &mut Builder) {
        let (plan, block) = (self.plan, builder.block);
        let ops = std::mem::take(&mut builder.body.blocks[block].ops);
        if plan.frame == Some(block) {
            self.frame = Some(self.stack.open_frame(builder, self.module, plan.slots, self.for_speed));
        }
        let frame = self.frame.filter(|_| self.has_frame(block));
        // The slots that may hold something. Only an exact plan clears them.
        let mut filled: Vec<usize> = if plan.occupied.is_empty() { Vec::new() } else { (0..plan.slots).collect() };
        for op in ops {
            if let Some(frame) = frame {
                for &(slot, reference) in plan.stores.get(&op).into_iter().flatten() {
                    self.stack.store(builder, frame, slot, reference);
                    filled.push(slot);
                }
                if let Some(occupied) = plan.occupied.get(&op) {
                    self.clear(builder, frame, std::mem::replace(&mut filled, occupied.clone()), occupied);
                }
                if builder.body.ops[op].kind.is_terminator() {
                    self.leave(builder, frame, op);
                    return;
                }
            }
            if let Some(references) = plan.pushes.get(&op) {
                let pusher = self.stack.pusher(self.module, builder.body, &builder.body.ops[op], references.len());
                builder.body.ops[op].kind = OpKind::Call(pusher);
                builder.body.ops[op].operands.extend_from_slice(references);
            }
            builder.body.blocks[builder.block].ops.push(op);
        }
    }

    fn clear(&self, builder: &mut Builder, frame: Value, filled: Vec<usize>, occupied: &[usize]) {
        let occupied: BTreeSet<usize> = occupied.iter().copied().collect();
        for &slot in BTreeSet::from_iter(filled).difference(&occupied) {
            let null = builder.constant(Const::NULL);
            self.stack.store(builder, frame, slot, null);
        }
    }

    /// Puts the terminator back, and closes the frame on each way out of the blocks that have it.
    fn leave(&self, builder: &mut Builder, frame: Value, terminator: OpId) {
        let op = &builder.body.ops[terminator];
        let leaves = |to: BlockId| !self.has_frame(to) || self.plan.frame == Some(to);
        let exits: Vec<usize> = (0..op.successors.len()).filter(|&index| leaves(op.successors[index].block)).collect();
        let always = op.kind == OpKind::Return || (!exits.is_empty() && exits.len() == op.successors.len());
        if always {
            self.stack.close_frame(builder, frame, self.plan.slots);
        }
        builder.body.blocks[builder.block].ops.push(terminator);
        for index in exits.into_iter().filter(|_| !always) {
            let middle = edit::split_edge(builder.body, builder.block, index);
            let jump = std::mem::take(&mut builder.body.blocks[middle].ops);
            self.stack.close_frame(&mut Builder::new(builder.body, middle, Location::NONE), frame, self.plan.slots);
            builder.body.blocks[middle].ops.extend(jump);
        }
    }
}
