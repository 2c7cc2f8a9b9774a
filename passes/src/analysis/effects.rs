//! What each op and each function of a `mir` module may read, write and do, by whole-program analysis.
//!
//! - An import may call any export and go on after its trap. It may write the memory and the globals that the module
//!   shares.
//! - A function's summary is what its caller can notice once it has returned. So it leaves out the stores into objects
//!   that the function itself made, and whatever is written on the way to a trap.
//! - Of the stores of a `@collects` function, the program can notice those to globals and to unmanaged objects, and
//!   the others only by raw loads.

use super::Cfg;
use super::call_graph::{CallGraph, Node};
use crate::{Analyses, ModuleAnalysis, edit};
use asx_ir::{
    BinaryOp, BlockId, Body, Effect, ExportItem, FuncId, Function, GlobalId, Level, Module, Op, OpKind, Place, Value,
};
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Something that ops read and write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum State {
    Memory(Place),
    Global(GlobalId),
}

const WORDS: usize = 16;
/// [`Place::Raw`].
const RAW: usize = 0;
/// Some place, whichever it is.
const SOME_PLACE: usize = 1;
/// Any state that no op named when the analysis ran.
const UNNUMBERED: usize = 2;
const FIRST_NUMBERED: usize = 3;

/// A set of states. It has a fixed size to keep the analysis linear: in a large program, several states share a bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StateSet([u64; WORDS]);

impl StateSet {
    fn insert(&mut self, bit: usize) {
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    fn has(&self, bit: usize) -> bool {
        self.0[bit / 64] & (1 << (bit % 64)) != 0
    }

    pub fn is_empty(&self) -> bool {
        self.0 == [0; WORDS]
    }

    pub fn union(&mut self, other: &StateSet) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    fn intersect(&mut self, other: &StateSet) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
    }
}

/// The effects of an op, a loop or a function. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub reads: StateSet,
    pub writes: StateSet,
    /// It may run the collector and then go on.
    pub collects: bool,
    /// It may run the collector, if only on its way to a trap.
    pub collects_at_all: bool,
    /// It may trap or abort, after which the host can see all memory and globals. Running out of memory is left out.
    pub traps: bool,
    /// It has a loop or recursion, so it may never end.
    pub diverges: bool,
    /// It must run even if its results are unused: it writes, calls the host or keeps a reference alive.
    pub acts: bool,
}

impl Summary {
    pub fn union(&mut self, other: &Summary) {
        self.reads.union(&other.reads);
        self.writes.union(&other.writes);
        self.collects |= other.collects;
        self.collects_at_all |= other.collects_at_all;
        self.traps |= other.traps;
        self.diverges |= other.diverges;
        self.acts |= other.acts;
    }

    /// Whether it may be left out when its results are unused.
    pub fn is_removable(&self) -> bool {
        !(self.acts || self.traps || self.diverges)
    }
}

pub struct Effects {
    graph: Rc<CallGraph>,
    bits: FxHashMap<State, usize>,
    summaries: Vec<Summary>,
    /// What an op that calls unknown code must be taken to do.
    anything: Summary,
}

impl ModuleAnalysis for Effects {
    fn compute(module: &Module, analyses: &mut Analyses) -> Effects {
        Effects::with_graph(module, analyses.compute(module))
    }
}

impl Effects {
    pub fn new(module: &Module) -> Effects {
        Effects::with_graph(module, Rc::new(CallGraph::new(module)))
    }

    /// A function that was added since the analysis ran may do anything.
    pub fn of_function(&self, function: FuncId) -> &Summary {
        self.graph.function(function.index()).map_or(&self.anything, |_| &self.summaries[function.index()])
    }

    pub fn of_op(&self, body: &Body, op: &Op) -> Summary {
        let mut summary = Summary::default();
        self.add_op(&mut summary, body, op);
        summary
    }

    /// Adds the effects of `op`, with those of whatever it calls.
    pub fn add_op(&self, summary: &mut Summary, body: &Body, op: &Op) {
        match op.kind {
            OpKind::Call(function) => summary.union(self.of_function(function)),
            OpKind::CallValue | OpKind::CallIndirect | OpKind::Alloc(_) | OpKind::AllocDynamic => {
                self.graph.targets(body, op).into_iter().for_each(|node| summary.union(&self.summaries[node]));
                self.add_own(summary, body, op, true);
            }
            _ => self.add_own(summary, body, op, true),
        }
    }

    /// Whether `op` may run the collector and then go on. This is quicker than [`Effects::of_op`].
    pub fn collects(&self, body: &Body, op: &Op) -> bool {
        match op.kind {
            OpKind::Call(function) => self.of_function(function).collects,
            _ => self.graph.targets(body, op).into_iter().any(|node| self.summaries[node].collects),
        }
    }

    pub fn may_write(&self, summary: &Summary, state: State) -> bool {
        self.overlaps(&summary.writes, state)
    }

    pub fn may_read(&self, summary: &Summary, state: State) -> bool {
        self.overlaps(&summary.reads, state)
    }

    pub fn overlaps(&self, set: &StateSet, state: State) -> bool {
        match state {
            State::Memory(Place::Raw) => set.has(SOME_PLACE),
            State::Memory(_) => set.has(RAW) || set.has(self.bit(state)),
            State::Global(_) => set.has(self.bit(state)),
        }
    }

    pub fn insert(&self, set: &mut StateSet, state: State) {
        set.insert(self.bit(state));
        if matches!(state, State::Memory(_)) {
            set.insert(SOME_PLACE);
        }
    }

    fn bit(&self, state: State) -> usize {
        self.bits.get(&state).copied().unwrap_or(UNNUMBERED)
    }

    /// What `op` does apart from calling. Unless `counts_writes`, its writes are left out.
    fn add_own(&self, summary: &mut Summary, body: &Body, op: &Op, counts_writes: bool) {
        let (read, written) = touched(&op.kind);
        if let Some(state) = read {
            self.insert(&mut summary.reads, state);
        }
        if let Some(state) = written.filter(|_| counts_writes) {
            self.insert(&mut summary.writes, state);
            summary.acts = true;
        }
        summary.traps |= may_trap(body, op);
        // Keeping a reference alive in a function that has no other effect changes nothing.
        summary.acts |= op.kind == OpKind::Hold;
    }
}

/// What the op itself reads and writes.
pub fn touched(kind: &OpKind) -> (Option<State>, Option<State>) {
    let memory = |place: Place| Some(State::Memory(place));
    match *kind {
        OpKind::Load(access) => (memory(access.place), None),
        OpKind::Store(access) => (None, memory(access.place)),
        OpKind::Copy { to, from } => (memory(from), memory(to)),
        OpKind::Fill(place) => (None, memory(place)),
        OpKind::ClassIdOf | OpKind::SizeOf => (memory(Place::Header), None),
        OpKind::GlobalGet(global) => (Some(State::Global(global)), None),
        OpKind::GlobalSet(global) => (None, Some(State::Global(global))),
        OpKind::CallValue => (memory(Place::Raw), None),
        OpKind::Wasm(op) if op.instruction.effect == Effect::Reads => (memory(Place::Raw), None),
        OpKind::Wasm(op) if op.instruction.effect != Effect::Pure => (memory(Place::Raw), memory(Place::Raw)),
        _ => (None, None),
    }
}

/// Whether the op itself may trap or abort.
pub fn may_trap(body: &Body, op: &Op) -> bool {
    match op.kind {
        OpKind::Load(access) | OpKind::Store(access) => !access.in_bounds,
        OpKind::Binary(operation) if operation.is_division() => {
            match body.as_const(op.operands[1]).and_then(|divisor| divisor.as_int()) {
                Some(divisor) => divisor == 0 || (divisor == -1 && operation == BinaryOp::DivS),
                None => true,
            }
        }
        OpKind::Copy { to, from } => to == Place::Raw || from == Place::Raw,
        OpKind::Fill(place) => place == Place::Raw,
        OpKind::CallValue | OpKind::CallIndirect | OpKind::Trap => true,
        OpKind::Wasm(op) => {
            op.instruction.immediates != asx_ir::wasm::Immediates::None && op.instruction.effect != Effect::Pure
        }
        _ => op.kind.effect() == Effect::Traps,
    }
}

/// The allocation in this function that `address` points into, as far as its computation shows. The access must be
/// known to stay inside its object.
pub fn allocation_of(body: &Body, mut address: Value) -> Option<Value> {
    for _ in 0..6 {
        let op = body.defining_op(address)?;
        match op.kind {
            OpKind::Alloc(_) | OpKind::AllocDynamic => return Some(op.results[0]),
            OpKind::RefToAddress | OpKind::AddressToRef | OpKind::Binary(BinaryOp::Add) => address = op.operands[0],
            _ => return None,
        }
    }
    None
}

/// The calls of one node, each with whether the caller can go on after it.
type Calls = Vec<(Node, bool)>;

impl Effects {
    fn with_graph(module: &Module, graph: Rc<CallGraph>) -> Effects {
        let everything = StateSet([u64::MAX; WORDS]);
        let anything = Summary {
            reads: everything,
            writes: everything,
            collects: true,
            collects_at_all: true,
            traps: true,
            diverges: true,
            acts: true,
        };
        let mut effects = Effects { graph: graph.clone(), bits: number_states(module), summaries: vec![], anything };
        let (own, calls): (Vec<_>, Vec<_>) = (0..graph.node_count()).map(|node| effects.local(module, node)).unzip();
        effects.summaries = own;
        effects.propagate(module, &calls);
        effects
    }

    fn local(&self, module: &Module, node: Node) -> (Summary, Calls) {
        let mut summary = Summary::default();
        let function = self.graph.function(node).map(|function| &module.functions[function]);
        if let Some(function) = function.filter(|function| !function.body.is_empty()) {
            let calls = self.scan(&function.body, module.level, &mut summary);
            summary.collects |= function.attributes.collects;
            summary.collects_at_all |= function.attributes.collects;
            summary.acts |= function.attributes.collects;
            return (summary, calls);
        }
        if node == self.graph.host() {
            summary = self.of_host(module);
        } else if node == self.graph.allocator() {
            (summary.collects, summary.collects_at_all) = (true, true);
            self.insert(&mut summary.reads, State::Memory(Place::Raw));
            summary.writes.insert(SOME_PLACE);
        } else if function.is_some_and(|function| function.import.is_none()) {
            // A lowering fills it in, to visit the roots or an object's members.
            (summary.reads, summary.acts) = (self.anything.reads, true);
        }
        (summary, self.graph.callees(node).iter().map(|&callee| (callee, true)).collect())
    }

    fn of_host(&self, module: &Module) -> Summary {
        let mut summary = Summary { traps: true, diverges: true, acts: true, ..Summary::default() };
        let target = &module.target;
        if target.export_memory || target.import_memory || target.shared_memory {
            self.insert(&mut summary.writes, State::Memory(Place::Raw));
        }
        let exported = module.exports.iter().filter_map(|export| match export.item {
            ExportItem::Global(global) => Some(global),
            ExportItem::Function(_) => None,
        });
        let imported = module.globals.iter().filter(|(_, global)| global.import.is_some()).map(|(id, _)| id);
        for global in exported.chain(imported).filter(|&global| module.globals[global].mutable) {
            self.insert(&mut summary.writes, State::Global(global));
        }
        summary.reads = summary.writes;
        self.add_trapping_calls(module, &mut summary);
        summary
    }

    /// What the functions that the host can reach do on their way to a trap, which their own summaries leave out.
    fn add_trapping_calls(&self, module: &Module, summary: &mut Summary) {
        let abort = module.runtime.get("abort").copied();
        let calls_host = |(id, function): (FuncId, &Function)| function.import.is_some() && Some(id) != abort;
        if !(module.target.import_table || module.target.export_table || module.functions.iter().any(calls_host)) {
            return;
        }
        let (mut seen, mut pending) = (vec![false; self.graph.node_count()], vec![self.graph.host()]);
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut seen[node], true) {
                continue;
            }
            pending.extend(self.graph.callees(node));
            let Some(function) = self.graph.function(node).map(|id| &module.functions[id]) else { continue };
            summary.collects |= function.attributes.collects;
            for state in edit::ops(&function.body).filter_map(|op| touched(&op.kind).1) {
                self.insert(&mut summary.writes, state);
            }
        }
    }

    fn scan(&self, body: &Body, level: Level, summary: &mut Summary) -> Calls {
        let cfg = Cfg::new(body);
        let returning = returning_blocks(body, &cfg);
        let mut calls = Vec::new();
        for &block in cfg.reverse_postorder() {
            summary.diverges |= body.successors(block).iter().any(|to| cfg.position(to.block) <= cfg.position(block));
            for op in body.blocks[block].ops.iter().map(|&op| &body.ops[op]) {
                let stays_inside = match op.kind {
                    OpKind::Store(access) => access.in_bounds,
                    OpKind::Copy { to: place, .. } | OpKind::Fill(place) => place != Place::Raw,
                    _ => false,
                };
                let is_fresh = level == Level::Mir && stays_inside && allocation_of(body, op.operands[0]).is_some();
                self.add_own(summary, body, op, returning[block] && !is_fresh);
                calls.extend(self.graph.targets(body, op).into_iter().map(|node| (node, returning[block])));
            }
        }
        calls.sort_unstable();
        calls.dedup();
        calls
    }

    fn propagate(&mut self, module: &Module, calls: &[Calls]) {
        let graph = self.graph.clone();
        let mut callers = vec![Vec::new(); calls.len()];
        for (caller, calls) in calls.iter().enumerate() {
            calls.iter().for_each(|&(callee, goes_on)| callers[callee].push((caller, goes_on)));
        }
        // Recursion through the host needs no mark: the host diverges anyway.
        for node in (0..calls.len()).filter(|&node| graph.is_recursive(node)) {
            self.summaries[node].diverges = true;
        }
        let hides = |node: Node| {
            module.level == Level::Mir
                && graph.function(node).map_or(node == graph.allocator(), |f| module.functions[f].attributes.collects)
        };
        let finalizer = module.runtime.get("__finalize").map(|function| function.index());
        let mut hidden: Vec<Node> = (0..calls.len()).filter(|&node| hides(node)).collect();
        let visible = self.visible_to_program(module);
        for &node in &hidden {
            self.summaries[node].writes.intersect(&visible);
            self.summaries[node].writes.insert(SOME_PLACE);
            if node != graph.allocator() {
                // `__renew` may resize an object where it lies.
                self.summaries[node].writes.insert(self.bits[&State::Memory(Place::Header)]);
            }
        }
        if let Some(finalizer) = finalizer {
            callers[finalizer].extend(hidden.drain(..).map(|node| (node, true)));
        }
        let order: Vec<Node> = graph.components().iter().flatten().copied().collect();
        let mut queue = std::collections::VecDeque::from(order);
        let mut queued = vec![true; calls.len()];
        while let Some(callee) = queue.pop_front() {
            queued[callee] = false;
            for &(caller, goes_on) in &callers[callee] {
                let mut gained = self.summaries[callee];
                if !goes_on {
                    (gained.writes, gained.collects) = (StateSet::default(), false);
                } else if hides(caller) && Some(callee) != finalizer {
                    gained.writes.intersect(&visible);
                }
                if caller == graph.allocator() {
                    (gained.traps, gained.diverges, gained.acts) = (false, false, false);
                }
                let before = self.summaries[caller];
                self.summaries[caller].union(&gained);
                if self.summaries[caller] != before && !std::mem::replace(&mut queued[caller], true) {
                    queue.push_back(caller);
                }
            }
        }
    }

    /// The states in which the program can see the runtime's own stores.
    fn visible_to_program(&self, module: &Module) -> StateSet {
        let mut visible = StateSet::default();
        visible.insert(SOME_PLACE);
        for (&state, &bit) in &self.bits {
            match state {
                State::Memory(Place::Field { class, .. }) if module.classes[class].runtime_id.is_none() => {}
                State::Memory(_) => continue,
                State::Global(_) => {}
            }
            visible.insert(bit);
        }
        visible
    }
}

fn number_states(module: &Module) -> FxHashMap<State, usize> {
    let mut bits = FxHashMap::default();
    bits.insert(State::Memory(Place::Raw), RAW);
    let ops = module.functions.values().flat_map(|function| edit::ops(&function.body));
    let states = ops.map(|op| touched(&op.kind)).flat_map(|(read, written)| read.into_iter().chain(written));
    for state in [State::Memory(Place::Header)].into_iter().chain(states) {
        let next = FIRST_NUMBERED + (bits.len() - 1) % (64 * WORDS - FIRST_NUMBERED);
        bits.entry(state).or_insert(next);
    }
    bits
}

/// The blocks from which a path leads to a `mir.return`.
pub fn returning_blocks(body: &Body, cfg: &Cfg) -> SecondaryMap<BlockId, bool> {
    let mut returning = SecondaryMap::with_capacity(body.blocks.len());
    let returns = |block: &BlockId| body.terminator(*block).is_some_and(|op| body.ops[op].kind == OpKind::Return);
    let mut pending: Vec<BlockId> = cfg.reverse_postorder().iter().copied().filter(returns).collect();
    while let Some(block) = pending.pop() {
        if !std::mem::replace(&mut returning[block], true) {
            pending.extend(cfg.predecessors(block));
        }
    }
    returning
}
