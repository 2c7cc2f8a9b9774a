//! The functions and globals that end up in the module.

use super::{ALLOCATE, VISIT, VISIT_GLOBALS, VISIT_MEMBERS};
use crate::edit;
use asx_ir::{Class, ExportItem, FuncId, GlobalId, Module, OpKind};
use cranelift_entity::SecondaryMap;

#[derive(Default)]
pub struct Reachable {
    pub functions: SecondaryMap<FuncId, bool>,
    pub globals: SecondaryMap<GlobalId, bool>,
    /// The globals that the program or its host may set.
    pub written: SecondaryMap<GlobalId, bool>,
}

impl Reachable {
    /// Starts from the exports, the start function, the table and `extra`.
    pub fn new(module: &Module, extra: Option<FuncId>) -> Reachable {
        let mut reachable = Reachable::default();
        let mut pending: Vec<FuncId> = module.table.values().filter_map(|entry| entry.function).collect();
        pending.extend(module.start.into_iter().chain(extra));
        for export in &module.exports {
            match export.item {
                ExportItem::Function(function) => pending.push(function),
                ExportItem::Global(global) => {
                    reachable.globals[global] = true;
                    reachable.written[global] = module.globals[global].mutable;
                }
            }
        }
        let runtime = |name: &str| module.runtime.get(name).copied();
        let (allocate, visit_globals, visit_members) =
            (runtime(ALLOCATE), runtime(VISIT_GLOBALS), runtime(VISIT_MEMBERS));
        while let Some(function) = pending.pop() {
            if std::mem::replace(&mut reachable.functions[function], true) {
                continue;
            }
            let body = &module.functions[function].body;
            if body.is_empty() && [visit_globals, visit_members].contains(&Some(function)) {
                pending.extend(runtime(VISIT).into_iter().chain(visit_members));
                pending.extend(possible_classes(module).filter_map(|class| class.visitor));
            }
            for op in edit::ops(body) {
                match op.kind {
                    OpKind::Alloc(_) | OpKind::AllocDynamic => pending.extend(allocate),
                    OpKind::GlobalGet(global) => reachable.globals[global] = true,
                    OpKind::GlobalSet(global) => (reachable.globals[global], reachable.written[global]) = (true, true),
                    _ => pending.extend(op.kind.function()),
                }
            }
        }
        reachable
    }

    /// Those that have a body.
    pub fn defined_functions(&self, module: &Module) -> Vec<FuncId> {
        module.functions.keys().filter(|&id| self.functions[id] && !module.functions[id].body.is_empty()).collect()
    }
}

/// The classes that an object may have. A host that can allocate may name any.
pub fn possible_classes(module: &Module) -> impl Iterator<Item = &Class> {
    let allocate = module.runtime.get(ALLOCATE).copied().map(ExportItem::Function);
    let host_allocates = module.exports.iter().any(|export| Some(export.item) == allocate);
    module.classes.values().filter(move |class| class.runtime_id.is_some() && (class.instantiated || host_allocates))
}
