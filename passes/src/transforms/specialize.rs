//! `specialize`: a function that calls one of its parameters gets a copy for each callback that it is known to get.
//!
//! ```text
//! call @sort(%a, func_value @by_age)   →   call @sort@by_age(%a, func_value @by_age)
//!                                          func @sort@by_age(%a, %f) { … call @by_age(%x, %y) … }
//! ```
//!
//! A closure's copy still takes the closure, whose captures differ from call to call.

use super::devirtualize::{call_slot, known_slot};
use crate::{Context, Pass, PassOption, Statistic, edit};
use asx_ir::{Body, FuncId, Module, Op, OpId, OpKind, Slot, Value};
use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

pub const PASS: Pass = Pass::module(
    "specialize",
    "Copies a function such as `map` or `sort` for each known callback or closure, which the copy calls directly.",
    run,
)
.options(&[PassOption {
    name: "budget",
    default: 50_000,
    doc: "The ops that may be copied, besides as many as the module has.",
}])
.statistics(&[
    Statistic { name: "copies", doc: "Functions copied." },
    Statistic { name: "function-values", doc: "Calls of a function value or closure made direct." },
]);

/// The position of each parameter whose slot is known, with that slot.
type Callbacks = Vec<(usize, Slot)>;

struct Specializer<'a> {
    module: &'a mut Module,
    /// The parameters that a function calls, or passes to one that does.
    called: FxHashSet<(FuncId, usize)>,
    copies: FxHashMap<(FuncId, Callbacks), FuncId>,
    /// The functions that are still to be rewritten, with what each knows.
    pending: VecDeque<(FuncId, Callbacks)>,
    budget: usize,
}

fn run(module: &mut Module, cx: &mut Context) -> bool {
    let called = called_parameters(module);
    if called.is_empty() {
        return false;
    }
    let budget =
        cx.option("budget") as usize + module.functions.values().map(|f| edit::op_count(&f.body)).sum::<usize>();
    let pending = module.functions.keys().map(|function| (function, Vec::new())).collect();
    let mut specializer = Specializer { module, called, copies: FxHashMap::default(), pending, budget };
    let mut changed = false;
    while let Some((function, callbacks)) = specializer.pending.pop_front() {
        cx.enter(specializer.module, function);
        // A recursive function is copied from the module while its own calls are rewritten.
        let body = &specializer.module.functions[function].body;
        if edit::ops(body).any(|op| specializer.may_change(op)) {
            let mut body = body.clone();
            changed |= specializer.rewrite(&mut body, &callbacks, cx);
            specializer.module.functions[function].body = body;
        }
    }
    cx.count("copies", specializer.copies.len());
    changed
}

fn called_parameters(module: &Module) -> FxHashSet<(FuncId, usize)> {
    let mut passed_from = FxHashMap::<(FuncId, usize), Vec<(FuncId, usize)>>::default();
    let mut pending = Vec::new();
    for (id, function) in module.functions.iter().filter(|(_, function)| !function.body.is_empty()) {
        let body = &function.body;
        let mut positions = SecondaryMap::<Value, Option<usize>>::new();
        body.blocks[body.entry()].params.iter().enumerate().for_each(|(position, &p)| positions[p] = Some(position));
        for op in edit::ops(body).filter(|_| !function.attributes.collects) {
            match op.kind {
                OpKind::CallValue => pending.extend(positions[op.operands[0]].map(|position| (id, position))),
                OpKind::Call(callee) => {
                    for (to, from) in
                        op.operands.iter().enumerate().filter_map(|(to, &arg)| Some((to, positions[arg]?)))
                    {
                        passed_from.entry((callee, to)).or_default().push((id, from));
                    }
                }
                _ => {}
            }
        }
    }
    let mut called = FxHashSet::default();
    while let Some(param) = pending.pop() {
        if called.insert(param) {
            pending.extend(passed_from.get(&param).into_iter().flatten());
        }
    }
    called
}

impl Specializer<'_> {
    fn may_change(&self, op: &Op) -> bool {
        match op.kind {
            OpKind::Call(callee) => (0..op.operands.len()).any(|position| self.called.contains(&(callee, position))),
            _ => op.kind == OpKind::CallValue,
        }
    }

    fn rewrite(&mut self, body: &mut Body, callbacks: &Callbacks, cx: &mut Context) -> bool {
        let params = body.blocks[body.entry()].params.clone();
        let slot_of = |body: &Body, module: &Module, value: Value| {
            let given = callbacks.iter().find(|&&(position, _)| params[position] == value);
            given.map(|&(_, slot)| slot).or_else(|| known_slot(body, module, value))
        };
        let mut changed = false;
        let ops: Vec<OpId> = body.layout().iter().flat_map(|&block| &body.blocks[block].ops).copied().collect();
        for id in ops {
            if body.ops[id].kind == OpKind::CallValue
                && let Some(slot) = slot_of(body, self.module, body.ops[id].operands[0])
            {
                changed |= call_slot(body, self.module, cx, id, slot);
            }
            let OpKind::Call(callee) = body.ops[id].kind else { continue };
            let args = body.ops[id].operands.iter().enumerate().filter(|&(at, _)| self.called.contains(&(callee, at)));
            let known: Callbacks = args.filter_map(|(at, &arg)| Some((at, slot_of(body, self.module, arg)?))).collect();
            if let Some(copy) = self.copy_for(callee, known) {
                body.ops[id].kind = OpKind::Call(copy);
                changed = true;
            }
        }
        changed
    }

    fn copy_for(&mut self, original: FuncId, callbacks: Callbacks) -> Option<FuncId> {
        let key = (original, callbacks);
        if key.1.is_empty() || self.copies.contains_key(&key) {
            return self.copies.get(&key).copied();
        }
        let function = &self.module.functions[original];
        self.budget = self.budget.checked_sub(edit::op_count(&function.body))?;
        let mut copy = function.clone();
        copy.name = format!("{}@{}", function.name, self.module.functions.len());
        let id = self.module.functions.push(copy);
        self.pending.push_back((id, key.1.clone()));
        self.copies.insert(key, id);
        Some(id)
    }
}
