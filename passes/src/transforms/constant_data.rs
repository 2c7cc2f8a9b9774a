//! `constant-data`: reads at compile time the static objects that the program only ever loads from.
//!
//! ```text
//! const STEPS = [1, 0, -1, 0];
//! x + STEPS[2]                    →    x - 1
//! ```
//!
//! An object is *frozen* if no pointer to it goes anywhere but into loads. Once the loads from a frozen array's fields
//! have become constants, its buffer may turn out to be frozen too.

use crate::analysis::Cfg;
use crate::transforms::sccp::make_constant;
use crate::{Context, Pass, Statistic, edit};
use asx_ir::{
    Access, BinaryOp, Body, Const, ExportItem, FuncId, HEADER_SIZE, Initial, Memory, Module, OpId, OpKind, STRING_ID,
    SegmentKind, Value,
};
use rustc_hash::FxHashMap;

pub const PASS: Pass = Pass::module(
    "constant-data",
    "Replaces loads from the static objects that nothing can write by their values.",
    run,
)
.statistics(&[Statistic { name: "loads", doc: "Loads replaced." }]);

/// Enough for an array of arrays, and their buffers.
const ROUNDS: usize = 4;

/// A place in the static object that lies in the segment of this number.
#[derive(Clone, Copy)]
struct Pointer {
    segment: usize,
    offset: Option<i64>,
}

struct Read {
    function: FuncId,
    op: OpId,
    segment: usize,
    value: Const,
}

struct Survey<'a> {
    module: &'a Module,
    /// By segment: something may write it.
    is_exposed: Vec<bool>,
    /// The segments whose pointers may get anywhere.
    leaking: Vec<usize>,
    reads: Vec<Read>,
}

fn run(module: &mut Module, cx: &mut Context) -> bool {
    let mut count = 0;
    for _ in 0..ROUNDS {
        let reads = frozen_reads(module);
        if reads.is_empty() {
            break;
        }
        count += reads.len();
        let mut addresses = FxHashMap::<FuncId, Vec<OpId>>::default();
        for Read { function, op, value, .. } in reads {
            let body = &mut module.functions[function].body;
            if body.ty(body.ops[op].results[0]) == value.ty() {
                make_constant(&mut body.ops[op], value);
                continue;
            }
            // An address stays a reference, so that it can still be seen where it goes.
            let constant = body.create_op(OpKind::Const(value), &[], &[value.ty()], body.ops[op].location);
            let object = body.ops[constant].results[0];
            (body.ops[op].kind, body.ops[op].operands) = (OpKind::RefToAddress, [object][..].into());
            addresses.entry(function).or_default().push(constant);
        }
        for (function, constants) in addresses {
            let body = &mut module.functions[function].body;
            let entry = body.entry();
            body.blocks[entry].ops.splice(0..0, constants);
        }
    }
    cx.count("loads", count);
    count > 0
}

fn frozen_reads(module: &Module) -> Vec<Read> {
    let segments = module.data.segments();
    let leaking = (0..segments.len()).filter(|&index| segments[index].kind == SegmentKind::Raw).collect();
    let mut survey = Survey { module, is_exposed: vec![false; segments.len()], leaking, reads: Vec::new() };
    for (id, function) in module.functions.iter().filter(|(_, function)| !function.body.is_empty()) {
        survey.visit(id, &function.body);
    }
    for export in &module.exports {
        if let ExportItem::Global(global) = export.item {
            survey.expose_initial(module.globals[global].initial);
        }
    }
    let mut is_done = vec![false; segments.len()];
    while let Some(segment) = survey.leaking.pop().filter(|_| !survey.reads.is_empty()) {
        if !std::mem::replace(&mut is_done[segment], true) {
            let words = segments[segment].bytes.windows(4).filter_map(|word| word.try_into().ok());
            words.for_each(|word| survey.expose_address(u32::from_le_bytes(word).into()));
        }
    }
    let Survey { mut reads, is_exposed, .. } = survey;
    reads.retain(|read| !is_exposed[read.segment]);
    reads
}

impl Survey<'_> {
    /// The object that the address lies in or just after. Strings hold no pointers and go everywhere, so they are left out.
    fn segment_at(&self, address: u64) -> Option<usize> {
        let segments = self.module.data.segments();
        let index = segments.partition_point(|segment| segment.address <= address).checked_sub(1)?;
        let is_object =
            matches!(segments[index].kind, SegmentKind::Object { class, .. } if class.as_u32() != STRING_ID);
        (is_object && address <= segments[index].address + segments[index].bytes.len() as u64).then_some(index)
    }

    fn expose(&mut self, segment: usize) {
        if !std::mem::replace(&mut self.is_exposed[segment], true) {
            self.leaking.push(segment);
        }
    }

    fn expose_address(&mut self, address: u64) {
        self.segment_at(address).into_iter().for_each(|segment| self.expose(segment));
    }

    fn expose_initial(&mut self, initial: Initial) {
        if let Initial::Const(constant) = initial {
            self.expose_address(constant.bits() as u64);
        }
    }

    fn visit(&mut self, function: FuncId, body: &Body) {
        let mut pointers = FxHashMap::<Value, Pointer>::default();
        let mut has_objects = false;
        for op in edit::ops(body) {
            match op.kind {
                OpKind::Const(Const::Ref(address)) => has_objects |= self.segment_at(address).is_some(),
                // The checker may have worked out an address.
                OpKind::Const(constant @ (Const::I32(_) | Const::I64(_))) => {
                    self.expose_address(constant.bits() as u64)
                }
                OpKind::Load(memory) | OpKind::Store(memory) if !memory.in_bounds => self.expose_address(memory.offset),
                OpKind::Wasm(op) => self.expose_address(op.offset),
                OpKind::GlobalGet(global) => self.expose_initial(self.module.globals[global].initial),
                _ => {}
            }
        }
        if !has_objects {
            return;
        }
        for &id in Cfg::new(body).reverse_postorder().iter().flat_map(|&block| &body.blocks[block].ops) {
            let op = &body.ops[id];
            let first = op.operands.first().and_then(|first| pointers.get(first)).copied();
            let second = op.operands.get(1).map_or(Some(0), |&second| body.as_const(second)?.as_int());
            let (harmless, derived) = match (&op.kind, first) {
                (&OpKind::Const(Const::Ref(address)), _) => {
                    let offset = |segment: usize| address - self.module.data.segments()[segment].address;
                    let pointer =
                        |segment| Pointer { segment, offset: Some(offset(segment) as i64 - HEADER_SIZE as i64) };
                    (0, self.segment_at(address).map(pointer))
                }
                (OpKind::RefToAddress, _) => (1, first),
                (OpKind::Binary(BinaryOp::Add), Some(base)) => {
                    (1, Some(Pointer { offset: base.offset.zip(second).and_then(|(a, b)| a.checked_add(b)), ..base }))
                }
                (&OpKind::Load(memory), Some(base)) => {
                    match second.and_then(|index| self.content(base, index, memory)) {
                        Some(value) => {
                            // Where a pointer that is read here goes is seen in the next round.
                            self.expose_address(value.bits() as u64);
                            self.reads.push(Read { function, op: id, segment: base.segment, value });
                        }
                        None => self.leaking.push(base.segment),
                    }
                    (1, None)
                }
                (OpKind::SizeOf | OpKind::ClassIdOf | OpKind::KeepAlive | OpKind::Compare(_), _) => (2, None),
                _ => (0, None),
            };
            for pointer in op.uses().skip(harmless).filter_map(|value| pointers.get(&value)) {
                self.expose(pointer.segment);
            }
            pointers.extend(derived.map(|pointer| (op.results[0], pointer)));
        }
    }

    /// What the load gives while the object is unchanged. The address of an object is given as a reference.
    fn content(&self, base: Pointer, index: i64, memory: Memory) -> Option<Const> {
        let (module, size) = (self.module, memory.access.size(self.module.target.arch) as usize);
        let offset = base.offset?.checked_add(index * size as i64)?.checked_add_unsigned(memory.offset)?;
        let payload = &module.data.segments()[base.segment].bytes[HEADER_SIZE as usize..];
        let bytes = payload.get(usize::try_from(offset).ok()?..)?.get(..size)?;
        let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u128::from(byte));
        let is_field = matches!(memory.place, asx_ir::Place::Field { .. });
        Some(match memory.access {
            Access::I8 => Const::I32((bits as i8).into()),
            Access::I16 => Const::I32((bits as i16).into()),
            Access::Ref if bits != 0 => module.data.object_at(bits as u64).map(|_| Const::Ref(bits as u64))?,
            access
                if is_field
                    && access == module.target.arch.address_access()
                    && module.data.object_at(bits as u64).is_some() =>
            {
                Const::Ref(bits as u64)
            }
            access => Const::from_bits(access.ty(), bits),
        })
    }
}
