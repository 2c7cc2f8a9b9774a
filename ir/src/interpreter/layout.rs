//! Lays out memory for a module whose heap is not lowered yet: the static data that lowerings would add, and the
//! addresses of symbols.

use crate::{ClassId, Fault, FileId, Initial, Level, Module, OpKind, SegmentKind, Slot, StaticData, Symbol};
use rustc_hash::FxHashMap;

/// A pass may read a field before it knows the object's class, so this much memory follows every object.
pub(super) const READABLE_BYTES: u64 = 256;

#[derive(Default)]
pub(super) struct Layout {
    pub data: StaticData,
    pub heap_base: u64,
    /// How much memory there is at the start.
    pub initial_bytes: u64,
    data_end: u64,
    rtti_base: u64,
    pub function_values: FxHashMap<Slot, u64>,
    /// The strings that failed checks pass to `abort`.
    pub messages: FxHashMap<Fault, u64>,
    pub file_names: FxHashMap<FileId, u64>,
    pub classes: FxHashMap<u32, ClassId>,
}

impl Layout {
    pub fn new(module: &Module) -> Layout {
        let classes = module.classes.iter().filter_map(|(id, class)| Some((class.runtime_id?, id))).collect();
        let mut layout = Layout { data: module.data.clone(), classes, ..Layout::default() };
        let mut symbols: Vec<Symbol> = Vec::new();
        for global in module.globals.values() {
            if let Initial::Symbol(symbol) = global.initial {
                symbols.push(symbol);
            }
        }
        for body in module.functions.values().map(|function| &function.body) {
            for op in body.walk().into_iter().map(|op| &body.ops[op]) {
                match op.kind {
                    OpKind::Symbol(symbol) => symbols.push(symbol),
                    OpKind::FuncValue(slot) => layout.add_function_value(module, slot),
                    OpKind::Check(fault) if module.runtime.contains_key("abort") => {
                        let data = &mut layout.data;
                        layout.messages.insert(fault, data.intern_string(fault.message().encode_utf16()));
                        if op.location.is_known() {
                            let intern = || data.intern_string(module.files[op.location.file].encode_utf16());
                            layout.file_names.entry(op.location.file).or_insert_with(intern);
                        }
                    }
                    _ => {}
                }
            }
        }
        if symbols.contains(&Symbol::RttiBase) {
            layout.add_type_table(module);
        }
        let has_stack = module.level == Level::Mir && module.stack_pointer.is_some();
        let stack_size = if has_stack { module.target.stack_size } else { 0 };
        let word = module.target.arch.pointer_size().into();
        layout.data_end = layout.data.end.next_multiple_of(word);
        layout.heap_base = module.heap_base.unwrap_or(layout.data_end + stack_size.next_multiple_of(word));
        let has_objects =
            module.level == Level::Mir && layout.data.segments().iter().any(|it| it.kind != SegmentKind::Raw);
        layout.initial_bytes = layout.heap_base.max(layout.data.end) + if has_objects { READABLE_BYTES } else { 0 };
        layout
    }

    pub fn address(&self, symbol: Symbol) -> u64 {
        match symbol {
            Symbol::DataEnd => self.data_end,
            Symbol::HeapBase => self.heap_base,
            Symbol::RttiBase => self.rtti_base,
        }
    }

    fn add_function_value(&mut self, module: &Module, slot: Slot) {
        self.function_values.entry(slot).or_insert_with(|| {
            let class = module.table[slot].class;
            let mut payload = (module.target.table_base + slot.as_u32()).to_le_bytes().to_vec();
            payload.resize(2 * module.target.arch.pointer_size() as usize, 0);
            self.data.add_object(class, module.classes[class].runtime_id.unwrap_or(0), &payload, false)
        });
    }

    /// The number of class ids, then the flags of each.
    fn add_type_table(&mut self, module: &Module) {
        let count = self.classes.keys().max().map_or(0, |id| id + 1);
        let flags = (0..count).map(|id| self.classes.get(&id).map_or(0, |&class| module.classes[class].type_flags));
        let bytes = std::iter::once(count).chain(flags).flat_map(u32::to_le_bytes).collect();
        self.rtti_base = self.data.add_bytes(bytes, 4);
    }
}
