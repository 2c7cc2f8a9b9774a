//! The memory that a loop touches.
//!
//! A *stream* is an address that moves by a constant each round. A *cell* is what one lane of a vector at a fixed
//! distance from a stream holds. Most cells are one element. Where a stream steps over several, as over the channels of
//! a pixel, the cell spans the step and each element is a *slot* in it.

use super::counting::{Counted, Linear};
use crate::analysis::effects::allocation_of;
use asx_ir::{Access, Arch, BinaryOp, Body, Builder, Conversion, Memory, OpId, OpKind, Place, Type, Value};
use rustc_hash::FxHashMap;

/// Accesses that lie further apart belong to different streams.
const FARTHEST: u32 = 1 << 20;
/// A set of slots is a `u64`.
const MOST_SLOTS: usize = 64;

pub struct Stream {
    /// On wasm64, the address from which `start` is a distance.
    base: Option<Value>,
    /// That of its lowest access.
    start: Linear,
    /// The allocation in this function that every access goes into.
    pub allocation: Option<Value>,
    /// If the stream is below this, an access's own offset has made it wrap, which traps.
    pub floor: i64,
}

pub struct Cell {
    pub stream: usize,
    pub offset: u32,
    pub access: Access,
    /// In bytes.
    pub size: u32,
    element_size: u32,
    pub place: Place,
    /// Every round is known to touch all of it, inside an object.
    pub is_certain: bool,
    pub is_stored: bool,
    /// It is read after a store to another cell in the same round.
    pub is_read_late: bool,
}

#[derive(PartialEq, Eq)]
pub struct Slot {
    pub cell: usize,
    /// Where it starts in the cell, and its width, in bits.
    pub shift: u32,
    pub bits: u32,
}

#[derive(Default)]
pub struct Streams {
    pub streams: Vec<Stream>,
    pub cells: Vec<Cell>,
    pub slots: Vec<Slot>,
    /// The slot of each load and store.
    pub slot_of: FxHashMap<OpId, usize>,
}

impl Stream {
    pub fn step(&self) -> i64 {
        self.start.step.into()
    }
}

impl Streams {
    /// `None` unless every load and store among `ops` moves evenly, and all the same way.
    pub fn new(body: &Body, arch: Arch, counted: &Counted, ops: impl Iterator<Item = OpId>) -> Option<Streams> {
        let mut this = Streams::default();
        let mut accesses = Vec::new();
        for id in ops {
            let op = &body.ops[id];
            let (memory, address) = match op.kind {
                OpKind::Load(memory) => (memory, &op.operands[..]),
                OpKind::Store(memory) => (memory, &op.operands[..op.operands.len() - 1]),
                _ => continue,
            };
            let (stream, constant) = this.add_address(body, arch, counted, memory, address)?;
            accesses.push((id, memory, stream, constant));
        }
        for (id, memory, stream, constant) in accesses {
            let offset = constant.wrapping_sub(this.streams[stream].start.constant) as u32;
            let slot = this.add_slot(arch, memory, stream, offset)?;
            this.slot_of.insert(id, slot);
        }
        let moves = |sign: i64| this.streams.iter().any(|stream| stream.step().signum() == sign);
        (moves(1) != moves(-1) && this.slots.len() <= MOST_SLOTS).then_some(this)
    }

    /// Gives the access's stream, and the constant part of its address.
    fn add_address(
        &mut self,
        body: &Body,
        arch: Arch,
        counted: &Counted,
        memory: Memory,
        address: &[Value],
    ) -> Option<(usize, i32)> {
        let (base, mut start) = match arch {
            Arch::Wasm32 => (None, counted.linear(body, address[0])?),
            Arch::Wasm64 => (Some(counted.is_outside(address[0]).then_some(address[0])?), Linear::default()),
        };
        if let Some(&index) = address.get(1) {
            start = start.plus(&counted.linear(body, index)?, memory.access.size(arch) as i32);
        }
        start.constant = start.constant.wrapping_add(i32::try_from(memory.offset).ok()?);
        let (constant, allocation) = (start.constant, allocation_of(body, address[0]));
        let is_near = |other: &Stream| {
            (other.base, &other.start.terms, other.start.step) == (base, &start.terms, start.step)
                && constant.wrapping_sub(other.start.constant).unsigned_abs() < FARTHEST
        };
        let number = self.streams.iter().position(is_near).unwrap_or(self.streams.len());
        if number == self.streams.len() {
            self.streams.push(Stream { base, start, allocation, floor: 0 });
        }
        let stream = &mut self.streams[number];
        stream.allocation = stream.allocation.filter(|&known| Some(known) == allocation);
        if constant.wrapping_sub(stream.start.constant) < 0 {
            stream.start.constant = constant;
        }
        Some((number, constant))
    }

    fn add_slot(&mut self, arch: Arch, memory: Memory, stream: usize, offset: u32) -> Option<usize> {
        let floor = &mut self.streams[stream].floor;
        *floor = (memory.offset as i64 - i64::from(offset)).max(*floor);
        let (element_size, step) = (memory.access.size(arch), self.streams[stream].start.step.unsigned_abs());
        let is_packed = step > element_size;
        let access = match (memory.access, step) {
            (Access::V128 | Access::Ref, _) => return None,
            (_, 2) if is_packed => Access::U16,
            (_, 4) if is_packed && offset.is_multiple_of(element_size) => Access::I32,
            _ if step != 0 && step != element_size => return None,
            (Access::I8, _) => Access::U8,
            (Access::I16, _) => Access::U16,
            (access, _) => access,
        };
        let inner = if is_packed { offset % step } else { 0 };
        let (offset, place) = (offset - inner, memory.place);
        let is_same = |cell: &Cell| {
            (cell.stream, cell.offset, cell.access, cell.element_size, cell.place)
                == (stream, offset, access, element_size, place)
        };
        let cell = self.cells.iter().position(is_same).unwrap_or(self.cells.len());
        if cell == self.cells.len() {
            let (size, is_certain, is_stored, is_read_late) = (access.size(arch), !is_packed, false, false);
            self.cells.push(Cell {
                stream,
                offset,
                access,
                size,
                element_size,
                place,
                is_certain,
                is_stored,
                is_read_late,
            });
        }
        self.cells[cell].is_certain &= memory.in_bounds;
        let slot = Slot { cell, shift: 8 * inner, bits: 8 * element_size };
        Some(self.slots.iter().position(|other| *other == slot).unwrap_or_else(|| {
            self.slots.push(slot);
            self.slots.len() - 1
        }))
    }

    pub fn step_of(&self, cell: &Cell) -> i64 {
        self.streams[cell.stream].step()
    }

    /// Whether the streams move toward lower addresses, so that the last lane is the first round.
    pub fn is_backward(&self) -> bool {
        self.streams.iter().any(|stream| stream.step() < 0)
    }

    /// The bits of the smallest cell that moves.
    pub fn narrowest(&self) -> u32 {
        self.cells.iter().filter(|cell| self.step_of(cell) != 0).map(|cell| 8 * cell.size).min().unwrap_or(64)
    }

    /// The address of each stream in the first round.
    pub fn build_starts(&self, builder: &mut Builder, arch: Arch) -> Vec<Value> {
        let start = |stream: &Stream| {
            let start = stream.start.build(builder);
            let Some(mut base) = stream.base else { return start };
            if builder.body.ty(base).is_ref() {
                base = builder.value(OpKind::RefToAddress, &[base], arch.address_type());
            }
            let distance = builder.convert(Conversion::ExtendS, start, Type::I64);
            builder.binary(BinaryOp::Add, base, distance)
        };
        self.streams.iter().map(start).collect()
    }
}
