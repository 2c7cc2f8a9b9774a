//! `throw` and `try`, with no engine feature.
//!
//! A throw inside a `try` of its own function is a jump. Otherwise the function stores the error, raises a flag and
//! returns, and its callers test the flag. Only functions that some `try` can reach work this way: in all others a
//! throw aborts at once and a check stays a check, so they pay nothing.

use super::control::Lowering;
use crate::Context;
use crate::analysis::CallGraph;
use crate::analysis::call_graph::Node;
use crate::lowerings::{aborts, add_function};
use asx_ir::{
    Body, Builder, Const, ExportItem, Fault, FuncId, Global, GlobalId, Initial, Location, Module, Op, OpKind,
    Signature, Successor, Type, Value,
};
use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

/// The name of the global that is not zero from a throw until its handler.
pub const UNWINDING_FLAG: &str = "~throw/unwinding";

/// The globals and library functions of a module that has a `try`.
#[derive(Clone, Copy)]
struct Machinery {
    unwinding: GlobalId,
    error: GlobalId,
    /// The file, line and column of the latest throw.
    position: [GlobalId; 3],
    /// Not zero from just before the program itself calls through a table that the host shares.
    inner_call: Option<GlobalId>,
    fault_error: FuncId,
    /// Aborts with the error that it is given, at `position`.
    uncaught: FuncId,
}

#[derive(Default)]
pub struct Exceptions {
    machinery: Option<Machinery>,
    /// By node: a `try` may be waiting for its errors.
    catchable: Vec<bool>,
    /// By node: it may return with the flag raised.
    unwinds: Vec<bool>,
}

/// What one function does inside and outside its own `try` regions.
#[derive(Default)]
struct Survey {
    guarded_calls: Vec<Node>,
    open_calls: Vec<Node>,
    throws: bool,
    has_try_or_throw: bool,
}

fn survey(body: &Body, graph: &CallGraph) -> Survey {
    let mut survey = Survey::default();
    let mut regions = vec![(Body::ROOT, false)];
    while let Some((region, guarded)) = regions.pop() {
        for &op in body.regions[region].blocks.iter().flat_map(|&block| &body.blocks[block].ops) {
            let op = &body.ops[op];
            for (index, &inner) in op.regions.iter().enumerate() {
                regions.push((inner, guarded || (op.kind == OpKind::Try && index == 0)));
            }
            let calls = if guarded { &mut survey.guarded_calls } else { &mut survey.open_calls };
            calls.extend(graph.targets(body, op));
            survey.has_try_or_throw |= matches!(op.kind, OpKind::Try | OpKind::Throw { .. });
            survey.throws |= !guarded
                && match op.kind {
                    OpKind::Throw { .. } => true,
                    OpKind::Check(fault) => fault.is_thrown(),
                    OpKind::GetElement(element) | OpKind::SetElement { element, grow: None } => element.checked,
                    _ => false,
                };
        }
    }
    survey
}

impl Exceptions {
    pub fn plan(module: &mut Module, graph: &CallGraph, cx: &mut Context) -> Exceptions {
        let is_exceptional = |op: &Op| matches!(op.kind, OpKind::Try | OpKind::Throw { .. });
        if !module.functions.values().any(|function| function.body.ops.values().any(is_exceptional)) {
            return Exceptions::default();
        }
        let surveys: Vec<Survey> = module.functions.values().map(|function| survey(&function.body, graph)).collect();
        if !surveys.iter().any(|survey| survey.has_try_or_throw) {
            return Exceptions::default();
        }
        let catchable = catchable_nodes(module, graph, &surveys);
        let unwinds = unwinding_nodes(graph, &surveys, &catchable);
        cx.count("unwinding-functions", unwinds[..surveys.len()].iter().filter(|&&unwinds| unwinds).count());
        let (Some(&fault_error), Some(&message)) =
            (module.runtime.get("__fault_error"), module.runtime.get("__error_message"))
        else {
            cx.fail(Location::NONE, "`try` and `throw` need `__fault_error` and `__error_message` in the runtime");
            return Exceptions::default();
        };
        Exceptions { machinery: Some(Machinery::add(module, fault_error, message)), catchable, unwinds }
    }

    /// Makes an error abort where it would reach the host, and lets go of the library's functions.
    pub fn finish(&self, module: &mut Module) {
        module.runtime.retain(|name, _| name != "__fault_error" && name != "__error_message");
        let Some(machinery) = self.machinery else { return };
        let mut entries = FxHashMap::default();
        let mut entry = |module: &mut Module, function: FuncId| match self.unwinds[function.index()] {
            true => *entries.entry(function).or_insert_with(|| machinery.add_entry(module, function, None)),
            false => function,
        };
        for index in 0..module.exports.len() {
            if let ExportItem::Function(function) = module.exports[index].item {
                module.exports[index].item = ExportItem::Function(entry(module, function));
            }
        }
        module.start = module.start.map(|start| entry(module, start));
        if machinery.inner_call.is_some() {
            let mut entries = FxHashMap::default();
            for slot in module.table.keys() {
                module.table[slot].function = module.table[slot].function.map(|function| {
                    *entries
                        .entry(function)
                        .or_insert_with(|| machinery.add_entry(module, function, machinery.inner_call))
                });
            }
        }
    }
}

/// An error never crosses the host or the runtime: it aborts there.
fn catchable_nodes(module: &Module, graph: &CallGraph, surveys: &[Survey]) -> Vec<bool> {
    let mut is_barrier = vec![false; graph.node_count()];
    let visitors = module.classes.values().filter_map(|class| class.visitor);
    let collecting = module.functions.iter().filter(|(_, function)| function.attributes.collects).map(|(id, _)| id);
    let runtime = module.runtime.values().copied().chain(visitors).chain(collecting).map(FuncId::index);
    runtime.chain([graph.host(), graph.allocator()]).for_each(|node| is_barrier[node] = true);
    let mut catchable = vec![false; graph.node_count()];
    let mut pending: Vec<Node> = surveys.iter().flat_map(|survey| &survey.guarded_calls).copied().collect();
    while let Some(node) = pending.pop() {
        if !is_barrier[node] && !std::mem::replace(&mut catchable[node], true) {
            pending.extend(graph.callees(node));
        }
    }
    catchable
}

fn unwinding_nodes(graph: &CallGraph, surveys: &[Survey], catchable: &[bool]) -> Vec<bool> {
    let mut callers = vec![Vec::new(); graph.node_count()];
    for node in 0..graph.node_count() {
        let callees = surveys.get(node).map_or(graph.callees(node), |survey| &survey.open_calls);
        callees.iter().for_each(|&callee| callers[callee].push(node));
    }
    let mut unwinds = vec![false; graph.node_count()];
    let mut pending: Vec<Node> = (0..surveys.len()).filter(|&node| surveys[node].throws).collect();
    while let Some(node) = pending.pop() {
        if catchable[node] && !std::mem::replace(&mut unwinds[node], true) {
            pending.extend(&callers[node]);
        }
    }
    unwinds
}

fn get(builder: &mut Builder, global: GlobalId, ty: Type) -> Value {
    builder.value(OpKind::GlobalGet(global), &[], ty)
}

fn set(builder: &mut Builder, global: GlobalId, constant: Const) {
    let value = builder.constant(constant);
    builder.effect(OpKind::GlobalSet(global), &[value]);
}

impl Machinery {
    fn add(module: &mut Module, fault_error: FuncId, message: FuncId) -> Machinery {
        let mut global = |name: &str, ty: Type| {
            let initial = Initial::Const(Const::zero(ty));
            module.globals.push(Global { name: name.into(), ty, mutable: true, initial, import: None })
        };
        let (unwinding, error) = (global(UNWINDING_FLAG, Type::I32), global("~throw/error", Type::Ref));
        let position =
            [global("~throw/file", Type::Ref), global("~throw/line", Type::I32), global("~throw/column", Type::I32)];
        let shares_table = module.target.import_table || module.target.export_table;
        let inner_call = shares_table.then(|| global("~throw/inner_call", Type::I32));
        let signature = Signature { params: vec![Type::Ref], results: vec![] };
        let uncaught = add_function(module, "~throw/uncaught".into(), signature, |builder, module, params| {
            let file = get(builder, position[0], Type::Ref);
            let (line, column) = (get(builder, position[1], Type::I32), get(builder, position[2], Type::I32));
            let text = builder.value(OpKind::Call(message), params, Type::Ref);
            aborts::abort(builder, module, [text, file, line, column]);
        });
        module.functions[uncaught].attributes.cold = true;
        Machinery { unwinding, error, position, inner_call, fault_error, uncaught }
    }

    /// Lowers the flag and gives the pending error. The host may go on using the module after an abort.
    fn take_error(&self, builder: &mut Builder) -> Value {
        let error = get(builder, self.error, Type::Ref);
        set(builder, self.error, Const::NULL);
        set(builder, self.unwinding, Const::I32(0));
        error
    }

    fn abort(&self, builder: &mut Builder, error: Value) {
        builder.effect(OpKind::Call(self.uncaught), &[error]);
        builder.effect(OpKind::Trap, &[]);
    }

    /// A function for the host to call, which calls `function` and aborts if that unwinds, unless `inner_call` says
    /// that the caller is the program.
    fn add_entry(&self, module: &mut Module, function: FuncId, inner_call: Option<GlobalId>) -> FuncId {
        let data = &module.functions[function];
        let name = format!("{}@{}", data.name, if inner_call.is_some() { "table" } else { "entry" });
        let (signature, location) = (data.signature.clone(), data.location);
        let entry = add_function(module, name, signature.clone(), |builder, _, params| {
            let is_inner =
                inner_call.map(|global| (get(builder, global, Type::I32), set(builder, global, Const::I32(0))).0);
            let call = builder.op(OpKind::Call(function), params, &signature.results);
            let results = builder.body.ops[call].results.clone();
            let mut escapes = get(builder, self.unwinding, Type::I32);
            if let Some(is_inner) = is_inner {
                escapes = builder.compare(asx_ir::Compare::GtU, escapes, is_inner);
            }
            let blocks = [(); 2].map(|()| builder.body.add_block(Body::ROOT));
            let successors = blocks.map(|block| Successor::new(block, &[])).into();
            builder.terminate(OpKind::Branch(Some(false)), &[escapes], successors);
            builder.block = blocks[0];
            let error = self.take_error(builder);
            self.abort(builder, error);
            builder.block = blocks[1];
            builder.effect(OpKind::Return, &results);
        });
        module.functions[entry].location = location;
        entry
    }
}

impl Lowering<'_, '_> {
    fn unwinds(&self) -> bool {
        self.shared.exceptions.catchable.get(self.function.index()) == Some(&true)
    }

    pub fn check(&mut self, fault: Fault, condition: Value) {
        let may_be_caught = fault.is_thrown() && (self.scope.on_throw.is_some() || self.unwinds());
        let Some(machinery) = self.shared.exceptions.machinery.filter(|_| may_be_caught) else {
            self.builder().effect(OpKind::Check(fault), &[condition]);
            return;
        };
        let rare = self.branch_off(condition, true);
        let usual = std::mem::replace(&mut self.block, rare);
        let is_index = self.builder().int(Type::I32, (fault == Fault::Index).into());
        let error = self.builder().value(OpKind::Call(machinery.fault_error), &[is_index], Type::Ref);
        self.throw(error, false);
        self.block = usual;
    }

    pub fn throw(&mut self, error: Value, again: bool) {
        let mut builder = Builder::new(&mut self.body, self.block, self.location);
        let Some(machinery) = self.shared.exceptions.machinery else {
            // The pass has already failed.
            builder.effect(OpKind::Trap, &[]);
            return;
        };
        if !again {
            let file = aborts::file_name(&mut builder, self.shared.module, self.location);
            builder.effect(OpKind::GlobalSet(machinery.position[0]), &[file]);
            set(&mut builder, machinery.position[1], Const::I32(self.location.line as i32));
            set(&mut builder, machinery.position[2], Const::I32(self.location.column as i32));
        }
        if self.scope.on_throw.is_none() && self.unwinds() {
            self.builder().effect(OpKind::GlobalSet(machinery.error), &[error]);
            set(&mut self.builder(), machinery.unwinding, Const::I32(1));
            self.pass_on();
        } else {
            self.deliver(machinery, error);
        }
    }

    /// Hands the error to the function's own handler, or else aborts.
    fn deliver(&mut self, machinery: Machinery, error: Value) {
        match self.scope.on_throw {
            Some(handler) => drop(self.builder().jump(handler, &[error])),
            None => machinery.abort(&mut self.builder(), error),
        }
    }

    /// Returns with the flag raised.
    fn pass_on(&mut self) {
        let known = self.unwind;
        let unwind = known.unwrap_or_else(|| self.new_block());
        self.builder().jump(unwind, &[]);
        if known.is_none() {
            (self.unwind, self.block) = (Some(unwind), unwind);
            let zeros: Vec<_> =
                self.result_types().iter().map(|&ty| self.builder().constant(Const::zero(ty))).collect();
            self.leave(&zeros);
        }
    }

    pub fn before_call(&mut self, op: &Op) {
        if let Some(global) = self.shared.exceptions.machinery.and_then(|machinery| machinery.inner_call)
            && matches!(op.kind, OpKind::CallValue | OpKind::CallIndirect)
        {
            set(&mut self.builder(), global, Const::I32(1));
        }
    }

    /// Tests the flag, if what `op` calls may have raised it.
    pub fn after_call(&mut self, op: &Op) {
        let exceptions = self.shared.exceptions;
        let Some(machinery) = exceptions.machinery else { return };
        if !self.shared.graph.targets(self.source, op).iter().any(|&node| exceptions.unwinds[node]) {
            return;
        }
        let raised = get(&mut self.builder(), machinery.unwinding, Type::I32);
        let rare = self.branch_off(raised, false);
        let usual = std::mem::replace(&mut self.block, rare);
        if self.scope.on_throw.is_none() && self.unwinds() {
            self.pass_on();
        } else {
            let error = machinery.take_error(&mut self.builder());
            self.deliver(machinery, error);
        }
        self.block = usual;
    }
}
