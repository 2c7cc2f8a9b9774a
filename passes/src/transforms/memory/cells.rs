//! What exactly a load or store touches, and whether two of them can meet.

use crate::analysis::State;
use asx_ir::{Access, Arch, BinaryOp, Body, Const, Def, OpId, OpKind, Place, Value};

/// Accesses with equal cells touch the same bytes in the same width.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cell {
    pub state: State,
    /// `None` for a global.
    pub base: Option<Value>,
    /// An index that is not constant, whose unit is `size`.
    pub index: Option<Value>,
    pub offset: i64,
    pub size: u32,
}

/// An op that reads or writes one cell.
#[derive(Clone, Copy)]
pub struct Touch {
    pub cell: Cell,
    /// `None` for a global.
    pub access: Option<Access>,
    /// What it writes, or `None` if it reads.
    pub stored: Option<Value>,
    /// It stays inside the object that its base points into.
    pub in_bounds: bool,
}

/// Where the size lies in front of an object.
pub const SIZE_OFFSET: i64 = -4;

/// Offsets up to this are added as plain numbers: the distance between two of them cannot wrap to zero.
const LARGEST_OFFSET: i64 = 1 << 28;

pub fn touch(body: &Body, arch: Arch, id: OpId) -> Option<Touch> {
    let op = &body.ops[id];
    let operand = |index: usize| body.resolve(op.operands[index]);
    let global = |global, stored| {
        let cell = Cell { state: State::Global(global), base: None, index: None, offset: 0, size: 1 };
        Some(Touch { cell, access: None, stored, in_bounds: true })
    };
    let (memory, addresses, stored) = match op.kind {
        OpKind::GlobalGet(id) => return global(id, None),
        OpKind::GlobalSet(id) => return global(id, Some(operand(0))),
        OpKind::SizeOf => {
            let (state, base) = (State::Memory(Place::Header), Some(operand(0)));
            let cell = Cell { state, base, index: None, offset: SIZE_OFFSET, size: 4 };
            return Some(Touch { cell, access: Some(Access::I32), stored: None, in_bounds: true });
        }
        OpKind::Load(memory) => (memory, op.operands.len(), None),
        OpKind::Store(memory) => (memory, op.operands.len() - 1, Some(operand(op.operands.len() - 1))),
        _ => return None,
    };
    let size = memory.access.size(arch);
    let mut offset = i64::try_from(memory.offset).ok().filter(|&offset| offset <= LARGEST_OFFSET)?;
    let small = |value: Value| body.as_const(value)?.as_int().filter(|number| (-1 << 20..1 << 20).contains(number));
    let mut index = (addresses == 2).then(|| operand(1));
    if let Some(number) = index.and_then(small) {
        (index, offset) = (None, offset + number * i64::from(size));
    }
    let mut base = operand(0);
    // An access that may trap keeps its own base: one sum may wrap where another traps.
    for _ in 0..3 {
        match body.defining_op(base).map(|op| (&op.kind, &op.operands)) {
            Some((OpKind::RefToAddress, operands)) => base = body.resolve(operands[0]),
            Some((OpKind::Binary(BinaryOp::Add), operands)) if memory.in_bounds => {
                let Some(number) = small(operands[1]) else { break };
                (base, offset) = (body.resolve(operands[0]), offset + number);
            }
            _ => break,
        }
    }
    let cell = Cell { state: State::Memory(memory.place), base: Some(base), index, offset, size };
    Some(Touch { cell, access: Some(memory.access), stored, in_bounds: memory.in_bounds })
}

pub fn states_overlap(first: State, second: State) -> bool {
    match (first, second) {
        (State::Memory(first), State::Memory(second)) => first.overlaps(second),
        _ => first == second,
    }
}

/// The op that made the object, if the cell's base is a new one.
pub fn allocation(body: &Body, cell: &Cell) -> Option<OpId> {
    let Def::Result(op) = body.values[cell.base?].def else { return None };
    matches!(body.ops[op].kind, OpKind::Alloc(_) | OpKind::AllocDynamic).then_some(op)
}

/// Whether the two may touch the same byte, given that each value is the same at both.
pub fn may_meet(body: &Body, first: &Touch, second: &Touch) -> bool {
    let (a, b) = (&first.cell, &second.cell);
    if !states_overlap(a.state, b.state) {
        return false;
    }
    if a.base == b.base && a.index == b.index && (a.index.is_none() || a.size == b.size) {
        return a.offset < b.offset + i64::from(b.size) && b.offset < a.offset + i64::from(a.size);
    }
    let is_identified = |cell: &Cell| allocation(body, cell).is_some() || static_object(body, cell).is_some();
    let are_one =
        a.base == b.base || (static_object(body, a).is_some() && static_object(body, a) == static_object(body, b));
    are_one || !(first.in_bounds && second.in_bounds && is_identified(a) && is_identified(b))
}

/// A reference of a class that the program forges, whose places are raw, may point into the middle of anything.
fn static_object(body: &Body, cell: &Cell) -> Option<u64> {
    match body.as_const(cell.base?)? {
        Const::Ref(address) if cell.state != State::Memory(Place::Raw) => Some(address),
        _ => None,
    }
}
