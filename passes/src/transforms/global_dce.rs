//! `global-dce`: drops the functions, table slots and global values that the program cannot reach, and makes constants
//! of the globals that it never changes.
//!
//! ```text
//! global @n mutable = 0            global @n = 8
//! start: global_set @n, 8     →    start:
//! ```

use crate::analysis::effects::touched;
use crate::analysis::{Effects, State, Summary};
use crate::lowerings::calls::static_function_values;
use crate::{Context, Pass, Statistic, edit};
use asx_ir::{Body, ExportItem, FuncId, GlobalId, Initial, Module, OpKind, Shape, Slot};
use cranelift_entity::SecondaryMap;

pub const PASS: Pass = Pass::module(
    "global-dce",
    "Drops unreachable functions and table slots, and stores to globals that nothing reads. A global that is never \
     written, or only with a constant before anything reads it, becomes a constant.",
    run,
)
.statistics(&[
    Statistic { name: "functions", doc: "Functions whose body was dropped." },
    Statistic { name: "slots", doc: "Table slots emptied." },
    Statistic { name: "constants", doc: "Globals that became constants." },
    Statistic { name: "stores", doc: "Stores to globals dropped." },
]);

fn run(module: &mut Module, cx: &mut Context) -> bool {
    let (functions, slots) = remove_unreachable(module);
    let mut stores = initialize_early(module);
    let (constants, unread) = simplify_globals(module);
    stores += unread;
    cx.count("functions", functions);
    cx.count("slots", slots);
    cx.count("constants", constants);
    cx.count("stores", stores);
    functions + slots + constants + stores > 0
}

/// The functions that something other than the program's own ops may call.
pub fn entry_points(module: &Module) -> impl Iterator<Item = FuncId> {
    let exported = module.exports.iter().filter_map(|export| match export.item {
        ExportItem::Function(function) => Some(function),
        ExportItem::Global(_) => None,
    });
    let visitors = module.classes.values().filter_map(|class| class.visitor);
    exported.chain(module.start).chain(module.runtime.values().copied()).chain(visitors)
}

fn remove_unreachable(module: &mut Module) -> (usize, usize) {
    let mut live = SecondaryMap::<FuncId, bool>::with_capacity(module.functions.len());
    let mut live_slots = SecondaryMap::<Slot, bool>::with_capacity(module.table.len());
    let mut pending: Vec<FuncId> = entry_points(module).collect();
    let mut slots: Vec<Slot> = static_function_values(module).map(|(_, slot)| slot).collect();
    // Any number may be used as an index, by the host or by `call_indirect`.
    let mut keeps_table = module.target.import_table || module.target.export_table;
    slots.extend(module.table.keys().filter(|_| keeps_table));
    loop {
        for slot in slots.drain(..) {
            live_slots[slot] = true;
            pending.extend(module.table[slot].function);
        }
        let Some(function) = pending.pop() else { break };
        if std::mem::replace(&mut live[function], true) {
            continue;
        }
        for op in edit::ops(&module.functions[function].body) {
            pending.extend(op.kind.function());
            match op.kind {
                OpKind::FuncValue(slot) | OpKind::TableIndex(slot) => slots.push(slot),
                OpKind::Alloc(class) => {
                    if let Shape::Closure(slot) = module.classes[class].shape {
                        slots.push(slot);
                    }
                }
                OpKind::CallIndirect if !std::mem::replace(&mut keeps_table, true) => slots.extend(module.table.keys()),
                _ => {}
            }
        }
    }
    let mut counts = (0, 0);
    for (_, function) in module.functions.iter_mut().filter(|(id, function)| !live[*id] && !function.body.is_empty()) {
        function.body = Body::default();
        counts.0 += 1;
    }
    for (_, entry) in module.table.iter_mut().filter(|(slot, _)| !live_slots[*slot]) {
        counts.1 += usize::from(entry.function.take().is_some());
    }
    counts
}

/// Makes initial values of the constants that the start function stores before it could have read them.
fn initialize_early(module: &mut Module) -> usize {
    let Some(start) = module.start.filter(|&start| !module.functions[start].body.is_empty()) else { return 0 };
    let is_called = module
        .functions
        .values()
        .flat_map(|function| edit::ops(&function.body))
        .any(|op| op.kind.function() == Some(start))
        || entry_points(module).filter(|&function| function == start).count() > 1
        || module.table.values().any(|entry| entry.function == Some(start));
    if is_called {
        return 0;
    }
    let effects = Effects::new(module);
    let Module { functions, globals, .. } = module;
    let body = &mut functions[start].body;
    let entry = body.entry();
    let mut seen = Summary::default();
    let mut ops = std::mem::take(&mut body.blocks[entry].ops);
    let before = ops.len();
    ops.retain(|&op| {
        let op = &body.ops[op];
        if let OpKind::GlobalSet(global) = op.kind
            && let Some(constant) = body.as_const(op.operands[0]).filter(|constant| constant.ty() == globals[global].ty)
            && globals[global].import.is_none()
            && !effects.may_read(&seen, State::Global(global))
            && !effects.may_write(&seen, State::Global(global))
        {
            globals[global].initial = Initial::Const(constant);
            return false;
        }
        effects.add_op(&mut seen, body, op);
        true
    });
    let removed = before - ops.len();
    body.blocks[entry].ops = ops;
    removed
}

#[derive(Clone, Copy, Default)]
struct Usage {
    is_read: bool,
    /// It may get another value than its initial one.
    is_changed: bool,
    is_shared: bool,
}

fn simplify_globals(module: &mut Module) -> (usize, usize) {
    let mut usages = SecondaryMap::<GlobalId, Usage>::with_capacity(module.globals.len());
    let exported = module.exports.iter().filter_map(|export| match export.item {
        ExportItem::Global(global) => Some(global),
        ExportItem::Function(_) => None,
    });
    let imported = module.globals.iter().filter(|(_, global)| global.import.is_some()).map(|(id, _)| id);
    exported.chain(imported).chain(module.stack_pointer).for_each(|global| usages[global].is_shared = true);
    for body in module.functions.values().map(|function| &function.body) {
        for op in edit::ops(body) {
            match touched(&op.kind) {
                (Some(State::Global(global)), _) => usages[global].is_read = true,
                (_, Some(State::Global(global))) => {
                    let stored = body.as_const(op.operands[0]).map(Initial::Const);
                    usages[global].is_changed |= stored != Some(module.globals[global].initial);
                }
                _ => {}
            }
        }
    }
    let mut constants = 0;
    let mut is_needless = SecondaryMap::<GlobalId, bool>::with_capacity(module.globals.len());
    for (id, global) in module.globals.iter_mut().filter(|(id, _)| !usages[*id].is_shared) {
        let Usage { is_read, is_changed, .. } = usages[id];
        // A reference that nobody reads still keeps its object alive for those who have its address.
        is_needless[id] = !is_changed || (!is_read && !global.ty.is_ref());
        if is_needless[id] && std::mem::replace(&mut global.mutable, false) {
            constants += 1;
        }
    }
    let mut stores = 0;
    for body in module.functions.values_mut().map(|function| &mut function.body) {
        for block in body.layout().to_vec() {
            let ops = &mut body.blocks[block].ops;
            let before = ops.len();
            ops.retain(|&op| !matches!(body.ops[op].kind, OpKind::GlobalSet(global) if is_needless[global]));
            stores += before - ops.len();
        }
    }
    (constants, stores)
}
