//! Which integers are addresses that keep an object alive.
//!
//! An address is owned by the reference that it was converted from, or whose `usize` field it was loaded from, and
//! arithmetic passes that on. The interpreter and the rooting pass both keep the owner until the address's last use.

use crate::{BinaryOp, Body, Conversion, Memory, Module, Op, OpKind, Place, Scalar, SourceType, Value};

/// Whether the load may give a pointer to something that its base keeps alive.
pub fn loads_pointer(module: &Module, body: &Body, op: &Op, memory: Memory) -> bool {
    memory.access == module.target.arch.address_access()
        && match memory.place {
            Place::Field { class, offset } => (module.classes[class].fields.iter())
                .any(|field| field.offset == offset && field.ty == SourceType::Scalar(Scalar::Usize)),
            Place::Raw => op.operands.len() == 1 && body.ty(op.operands[0]).is_ref(),
            _ => false,
        }
}

/// The operands that own the op's result, if they are references, or else pass their owners on to it.
pub fn address_sources<'a>(module: &Module, body: &Body, op: &'a Op) -> &'a [Value] {
    match op.kind {
        OpKind::Load(memory) if loads_pointer(module, body, op, memory) => &op.operands[..1],
        OpKind::RefToAddress | OpKind::Range { .. } | OpKind::Binary(BinaryOp::Sub) => &op.operands[..1],
        OpKind::Binary(BinaryOp::Add | BinaryOp::And | BinaryOp::Or) => &op.operands[..],
        OpKind::Convert(Conversion::ExtendU | Conversion::Wrap) => &op.operands[..],
        OpKind::Select if body.ty(op.results[0]).is_int() => &op.operands[1..],
        _ => &[],
    }
}
