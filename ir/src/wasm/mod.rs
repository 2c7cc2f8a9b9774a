//! The `wasm` dialect: the target's own instructions, one table row each.
//!
//! Scalar arithmetic, plain loads and stores (also of `v128`), `memory.copy` and `memory.fill` are `mir` ops.

mod simd;
mod table;

pub(crate) use simd::Lanes;
pub use table::{all, lookup};

use crate::{Arch, Effect, Feature, Type};

/// The type of an instruction's operand or result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    I32,
    I64,
    F32,
    F64,
    V128,
    /// `i32` on wasm32 and `i64` on wasm64.
    Address,
}

impl Operand {
    pub fn ty(self, arch: Arch) -> Type {
        match self {
            Operand::I32 => Type::I32,
            Operand::I64 => Type::I64,
            Operand::F32 => Type::F32,
            Operand::F64 => Type::F64,
            Operand::V128 => Type::V128,
            Operand::Address => arch.address_type(),
        }
    }
}

/// Which immediates an instruction has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Immediates {
    None,
    /// One lane below `count`.
    Lane {
        count: u8,
    },
    /// Sixteen lanes below 32.
    Shuffle,
    /// An offset; the instruction touches `size` bytes.
    Memory {
        size: u8,
    },
    /// An offset and one lane below `16 / size`.
    MemoryLane {
        size: u8,
    },
}

#[derive(Debug)]
pub struct Instruction {
    /// As in WebAssembly's text format: `i8x16.add`, `i32.atomic.rmw8.add_u`, `memory.grow`.
    pub name: &'static str,
    pub params: &'static [Operand],
    pub result: Option<Operand>,
    pub immediates: Immediates,
    /// Any memory that it touches is [`crate::Place::Raw`]. Every atomic counts as a write, since it orders memory.
    pub effect: Effect,
    pub feature: Option<Feature>,
}

impl PartialEq for Instruction {
    fn eq(&self, other: &Instruction) -> bool {
        self.name == other.name
    }
}

impl Eq for Instruction {}

impl std::hash::Hash for Instruction {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

/// An instruction with its immediates. Those that it does not have are zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WasmOp {
    pub instruction: &'static Instruction,
    pub offset: u64,
    /// The shuffle's lanes, or the one lane first.
    pub lanes: [u8; 16],
}

impl WasmOp {
    pub fn new(instruction: &'static Instruction) -> WasmOp {
        WasmOp { instruction, offset: 0, lanes: [0; 16] }
    }
}
