//! Finds an instruction by its name in the text format, from wasmparser's own list of operators.

use crate::Error;
use asx_ir::wasm::{Immediates, WasmOp};
use wasm_encoder::Instruction;
use wasm_encoder::reencode::{Reencode, RoundtripReencoder};
use wasmparser::{MemArg, Operator};

struct Arguments {
    memarg: MemArg,
    lanes: [u8; 16],
}

/// The operator, if it has only immediates that the `wasm` dialect knows.
macro_rules! operator {
    ($arguments:ident $op:ident) => {
        Some(Operator::$op)
    };
    ($arguments:ident $op:ident mem) => {
        Some(Operator::$op { mem: 0 })
    };
    ($arguments:ident $op:ident memarg) => {
        Some(Operator::$op { memarg: $arguments.memarg })
    };
    ($arguments:ident $op:ident memarg lane) => {
        Some(Operator::$op { memarg: $arguments.memarg, lane: $arguments.lanes[0] })
    };
    ($arguments:ident $op:ident lane) => {
        Some(Operator::$op { lane: $arguments.lanes[0] })
    };
    ($arguments:ident $op:ident lanes) => {
        Some(Operator::$op { lanes: $arguments.lanes })
    };
    ($arguments:ident $op:ident $($other:ident)*) => {
        None
    };
}

macro_rules! define_find {
    ($(@$proposal:ident $op:ident $({ $($field:ident: $ty:ty),* })? => $visit:ident ($($arity:tt)*))*) => {
        fn find(visitor: &str, arguments: &Arguments) -> Option<Operator<'static>> {
            match visitor {
                $(stringify!($visit) => operator!(arguments $op $($($field)*)?),)*
                _ => None,
            }
        }
    };
}

wasmparser::for_each_operator!(define_find);

fn build(name: &str, offset: u64, size: u8, lanes: [u8; 16]) -> Result<Instruction<'static>, Error> {
    let align = size.ilog2() as u8;
    let arguments = Arguments { memarg: MemArg { align, max_align: align, offset, memory: 0 }, lanes };
    let operator = find(&format!("visit_{}", name.replace('.', "_")), &arguments);
    let operator = operator.ok_or_else(|| Error::internal(format!("{name} is not an instruction")))?;
    RoundtripReencoder.instruction(operator).map_err(Error::internal)
}

/// An instruction with no immediates.
pub fn named(name: &str) -> Result<Instruction<'static>, Error> {
    build(name, 0, 1, [0; 16])
}

pub fn of(op: &WasmOp) -> Result<Instruction<'static>, Error> {
    let size = match op.instruction.immediates {
        Immediates::Memory { size } | Immediates::MemoryLane { size } => size,
        _ => 1,
    };
    build(op.instruction.name, op.offset, size, op.lanes)
}
