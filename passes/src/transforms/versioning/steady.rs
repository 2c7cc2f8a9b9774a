//! Elements that a loop reads again and again, and that it changes only if two of its arrays are one.
//!
//! ```text
//! for (room = capacity; room >= weights[i]; room--) best[room] = …
//! ```
//!
//! The test in front of the loop reads `weights[i]`, and makes sure that it lies in no array that the loop stores to.

use super::scope::Scope;
use crate::transforms::licm::safety;
use asx_ir::wasm::{self, WasmOp};
use asx_ir::{BinaryOp, Builder, Compare, Conversion, Effect, Memory, Module, Op, OpId, OpKind, Place, Type, Value};

/// The most arrays that one element is held against.
const MOST_TARGETS: usize = 3;
/// The logarithm of the size of a page of memory.
const PAGE_BITS: i64 = 16;

/// The elements of an array that the loop stores to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Target {
    start: Value,
    size: Size,
}

/// In bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Size {
    Value(Value),
    Field(Value, Memory),
    /// It is a `StaticArray`, which no other shares.
    Whole,
}

#[derive(Clone)]
pub struct Steady {
    pub load: OpId,
    pub targets: Vec<Target>,
}

impl Target {
    /// What the test is computed from.
    pub fn values(&self) -> impl Iterator<Item = Value> + use<> {
        let size = match self.size {
            Size::Value(value) | Size::Field(value, _) => Some(value),
            Size::Whole => None,
        };
        [self.start].into_iter().chain(size)
    }
}

impl Scope<'_> {
    /// The arrays that the element must lie outside, if a test can show that the load gives the same in every round.
    /// Its operands are invariant.
    pub fn targets_against(&self, load: &Op) -> Option<Vec<Target>> {
        let (body, effects) = (self.facts.body, self.facts.effects);
        let OpKind::Load(memory @ Memory { place: Place::Element(_) | Place::View, in_bounds: true, .. }) = load.kind
        else {
            return None;
        };
        if !memory.access.ty().is_int() {
            return None;
        }
        let own = self.target(load.operands[0], memory.place);
        let array = |target: &Target| if let Size::Field(array, _) = target.size { array } else { target.start };
        let mut targets = Vec::new();
        for op in self.blocks.iter().flat_map(|&block| &body.blocks[block].ops).map(|&op| &body.ops[op]) {
            if op.kind.effect() == Effect::Pure || !safety::is_clobbered(effects, load, &effects.of_op(body, op)) {
                continue;
            }
            let OpKind::Store(Memory { place, in_bounds: true, .. }) = op.kind else { return None };
            let target = self.target(op.operands[0], place).filter(|_| place == memory.place)?;
            let is_evident = target.start == load.operands[0] || own.is_some_and(|own| array(&own) == array(&target));
            let can_tell = target.size != Size::Whole || own.is_some_and(|own| own.size == Size::Whole);
            if is_evident || !can_tell {
                return None;
            }
            targets.extend(Some(target).filter(|target| targets.iter().all(|other| array(other) != array(target))));
        }
        (targets.len() <= MOST_TARGETS).then_some(targets)
    }

    /// The array whose elements start at `start`, if it is known and the same in every round.
    fn target(&self, start: Value, place: Place) -> Option<Target> {
        let body = self.facts.body;
        let size = match safety::owner(body, self.facts.layouts, start) {
            Some((array, extent)) => Size::Field(array, extent.bytes),
            None if body.ty(start).is_ref() && place != Place::View => Size::Whole,
            None => {
                let object = body.defining_op(start).filter(|op| op.kind == OpKind::RefToAddress)?.operands[0];
                Size::Value(body.defining_op(object).filter(|op| matches!(op.kind, OpKind::Alloc(_)))?.operands[0])
            }
        };
        Some(Target { start, size }).filter(|target| target.values().all(|value| self.is_invariant(value)))
    }
}

fn address_of(builder: &mut Builder, module: &Module, pointer: Value) -> Value {
    let is_ref = builder.body.ty(pointer).is_ref();
    if is_ref { builder.value(OpKind::RefToAddress, &[pointer], module.target.arch.address_type()) } else { pointer }
}

/// The `i32` in the type of `like`.
fn widen(builder: &mut Builder, conversion: Conversion, value: Value, like: Value) -> Value {
    if builder.body.ty(like) == builder.body.ty(value) { value } else { builder.convert(conversion, value, Type::I64) }
}

/// Where the load reads, given its operands.
pub fn build_address(builder: &mut Builder, module: &Module, memory: Memory, operands: &[Value]) -> Value {
    let (ty, base) = (module.target.arch.address_type(), address_of(builder, module, operands[0]));
    let offset = builder.int(ty, memory.offset as i64);
    let first = builder.binary(BinaryOp::Add, base, offset);
    let Some(&index) = operands.get(1) else { return first };
    let index = widen(builder, Conversion::ExtendS, index, base);
    let size = builder.int(ty, memory.access.size(module.target.arch).into());
    let distance = builder.binary(BinaryOp::Mul, index, size);
    builder.binary(BinaryOp::Add, first, distance)
}

/// Reads the element without trapping. If the loop will not get to it, the address may be any, and so may the result.
pub fn build_load(builder: &mut Builder, module: &Module, memory: Memory, address: Value) -> Value {
    let ty = module.target.arch.address_type();
    let size = WasmOp::new(wasm::lookup("memory.size").expect("the table has it"));
    let (pages, bits) = (builder.value(OpKind::Wasm(size), &[], ty), builder.int(ty, PAGE_BITS));
    let (end, size) = (builder.binary(BinaryOp::Shl, pages, bits), memory.access.size(module.target.arch));
    let (size, zero) = (builder.int(ty, size.into()), builder.int(ty, 0));
    let last = builder.binary(BinaryOp::Sub, end, size);
    let is_inside = builder.compare(Compare::LeU, address, last);
    let address = builder.value(OpKind::Select, &[is_inside, address, zero], ty);
    builder.value(OpKind::Load(Memory { offset: 0, ..memory }), &[address], memory.access.ty())
}

/// Whether the element lies outside the target. `base` and `address` are its own, and `outside` gives the copy in front
/// of the loop of an invariant.
pub fn build_test(
    builder: &mut Builder,
    module: &Module,
    (memory, base, address): (Memory, Value, Value),
    target: Target,
    outside: impl Fn(Value) -> Value,
) -> Value {
    let size = match target.size {
        Size::Whole => return builder.compare(Compare::Ne, base, outside(target.start)),
        Size::Value(size) => outside(size),
        Size::Field(array, field) => builder.value(OpKind::Load(field), &[outside(array)], Type::I32),
    };
    let (start, size) =
        (address_of(builder, module, outside(target.start)), widen(builder, Conversion::ExtendU, size, address));
    let rest = builder.int(builder.body.ty(address), i64::from(memory.access.size(module.target.arch)) - 1);
    let (last, reach) = (builder.binary(BinaryOp::Add, address, rest), builder.binary(BinaryOp::Add, size, rest));
    let distance = builder.binary(BinaryOp::Sub, last, start);
    builder.compare(Compare::GeU, distance, reach)
}
