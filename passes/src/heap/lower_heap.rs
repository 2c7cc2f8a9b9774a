//! Lays out memory, and removes the last ops that know of objects.
//!
//! ```text
//! %id = mir.class_id %object         %id = mir.load i32 header (%object - 8)
//! %base = mir.symbol heap_base       %base = mir.const 33808
//! mir.keep_alive %object
//! ```
//!
//! Memory holds static data, the table of type flags, the shadow stack and then the heap. The table and the stack are
//! there only if something that is reached uses them.

use super::reachable::Reachable;
use super::{ALLOCATE, load_header};
use crate::{Context, Pass, Statistic, edit};
use asx_ir::{Body, Builder, Const, Initial, Level, Location, Module, OpKind, SegmentKind, Symbol, Type};

pub const PASS: Pass = Pass::module("lower-heap", "Lays out memory and lowers object headers", run)
    .lowering()
    .statistics(&[Statistic { name: "stack-bytes", doc: "Bytes set aside for the shadow stack" }]);

const PAGE_SIZE: u64 = 1 << 16;
/// A field may be read before the object's class is known, up to this far past the object.
const READABLE_BYTES: u64 = 256;

struct Layout {
    address: Type,
    rtti_base: u64,
    data_end: u64,
    heap_base: u64,
}

fn run(module: &mut Module, cx: &mut Context) -> bool {
    let reachable = Reachable::new(module, None);
    for (_, function) in module.functions.iter_mut().filter(|&(id, _)| !reachable.functions[id]) {
        function.body = Body::default();
    }
    let layout = lay_out(module, &reachable);
    if layout.address == Type::I32 && layout.heap_base > u32::MAX.into() {
        cx.fail(Location::NONE, "static data and the stack do not fit in the 4 GiB of wasm32");
    }
    cx.count("stack-bytes", (layout.heap_base - layout.data_end) as usize);
    for global in module.globals.values_mut() {
        if let Initial::Symbol(symbol) = global.initial {
            global.initial = Initial::Const(layout.value_of(symbol));
        }
    }
    for function in module.functions.values_mut() {
        lower_function(&mut function.body, &layout);
    }
    module.runtime.retain(|_, function| reachable.functions[*function]);
    module.heap_base = Some(layout.heap_base);
    module.level = Level::Lowered;
    true
}

fn lay_out(module: &mut Module, reachable: &Reachable) -> Layout {
    let mut ops = module.functions.values().flat_map(|function| edit::ops(&function.body));
    let mut globals = module.globals.iter().filter(|&(id, _)| reachable.globals[id]);
    let needs_rtti = globals.any(|(_, global)| global.initial == Initial::Symbol(Symbol::RttiBase))
        || ops.any(|op| op.kind == OpKind::Symbol(Symbol::RttiBase));
    let rtti_base = if needs_rtti { module.data.add_bytes(type_table(module), 4) } else { 0 };

    let alignment = module.target.arch.pointer_size().into();
    let data_end = module.data.end.next_multiple_of(alignment);
    let has_stack = module.stack_pointer.is_some_and(|global| reachable.globals[global]);
    let heap_base = data_end + if has_stack { module.target.stack_size.next_multiple_of(alignment) } else { 0 };

    let has_objects = module.runtime.get(ALLOCATE).is_some_and(|&allocate| reachable.functions[allocate])
        || module.data.segments().iter().any(|segment| segment.kind != SegmentKind::Raw);
    if has_objects {
        let pages = (heap_base + READABLE_BYTES).div_ceil(PAGE_SIZE);
        let target = &mut module.target;
        target.initial_memory = target.initial_memory.max(pages.min(target.maximum_memory.unwrap_or(pages)));
    }
    Layout { address: module.target.arch.address_type(), rtti_base, data_end, heap_base }
}

/// The number of class ids, then the flags for each.
fn type_table(module: &Module) -> Vec<u8> {
    let count = module.classes.values().filter_map(|class| class.runtime_id).max().map_or(0, |id| id + 1);
    let mut words = vec![0; 1 + count as usize];
    words[0] = count;
    for class in module.classes.values() {
        if let Some(id) = class.runtime_id {
            words[1 + id as usize] = class.type_flags;
        }
    }
    words.into_iter().flat_map(u32::to_le_bytes).collect()
}

impl Layout {
    fn value_of(&self, symbol: Symbol) -> Const {
        let address = match symbol {
            Symbol::DataEnd => self.data_end,
            Symbol::HeapBase => self.heap_base,
            Symbol::RttiBase => self.rtti_base,
        };
        Const::int(self.address, address as i64)
    }
}

fn lower_function(body: &mut Body, layout: &Layout) {
    for block in body.layout().to_vec() {
        for id in std::mem::take(&mut body.blocks[block].ops) {
            let op = &mut body.ops[id];
            match op.kind {
                OpKind::KeepAlive | OpKind::Hold => continue,
                OpKind::Symbol(symbol) => op.kind = OpKind::Const(layout.value_of(symbol)),
                OpKind::ClassIdOf | OpKind::SizeOf => {
                    let at = if op.kind == OpKind::SizeOf { -4 } else { -8 };
                    let (object, result, location) = (op.operands[0], op.results[0], op.location);
                    let mut builder = Builder::new(body, block, location);
                    let address = builder.value(OpKind::RefToAddress, &[object], layout.address);
                    let word = load_header(&mut builder, address, at);
                    body.alias(result, word);
                    continue;
                }
                _ => {}
            }
            body.blocks[block].ops.push(id);
        }
    }
    body.resolve_aliases();
}
