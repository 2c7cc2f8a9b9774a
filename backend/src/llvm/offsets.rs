//! Gives each access its constant offset back. LLVM's optimizer shares `base + 12` between blocks and drops the promise
//! that it does not wrap; its code generator then adds instead of using the instruction's own offset.

use super::legalize::operand;
use super::raw::{self, Stepping};
use super::unit::Unit;
use crate::Error;
use inkwell::values::{BasicValue, InstructionOpcode, InstructionValue, PointerValue};

/// `pointer` as a base and a constant distance from it.
fn constant_step(pointer: PointerValue<'_>) -> Option<(InstructionValue<'_>, PointerValue<'_>, i64)> {
    let step = pointer.as_instruction_value()?;
    if step.get_opcode() != InstructionOpcode::GetElementPtr || step.get_num_operands() != 2 {
        return None;
    }
    let element = step.get_gep_source_element_type().ok()?;
    let distance = operand(step, 1).ok()?.into_int_value().get_sign_extended_constant()?;
    let in_bytes = element.is_int_type() && element.into_int_type().get_bit_width() == 8;
    in_bytes.then_some((step, operand(step, 0).ok()?.into_pointer_value(), distance))
}

impl<'c> Unit<'c> {
    pub fn restore_offset(&self, access: InstructionValue<'c>) -> Result<(), Error> {
        let position = match access.get_opcode() {
            InstructionOpcode::Load => 0,
            InstructionOpcode::Store => 1,
            _ => return Ok(()),
        };
        // No object lies below the static data, so a smaller offset leaves a base that has not wrapped.
        let harmless = if self.is_inside_object(access) { self.job.module.data.base } else { 0 };
        let mut pointer = operand(access, position)?.into_pointer_value();
        let (mut offset, mut is_forward, mut steps, mut best) = (0i64, true, Vec::new(), None);
        while let Some((step, base, distance)) = constant_step(pointer) {
            (pointer, offset) = (base, offset.saturating_add(distance));
            is_forward &= distance >= 0 && raw::is_forward(step);
            steps.push(step);
            if (1..=i32::MAX.into()).contains(&offset) && (is_forward || offset as u64 <= harmless) {
                best = Some((base, offset));
            }
        }
        let Some((base, offset)) = best else { return Ok(()) };
        self.position_before(access);
        let offset = self.address_type().const_int(offset as u64, false);
        access.set_operand(
            position,
            raw::step(&self.builder, self.context.i8_type().into(), base, offset, Stepping::Forward),
        );
        for step in steps.into_iter().take_while(|step| step.get_first_use().is_none()) {
            step.erase_from_basic_block();
        }
        Ok(())
    }
}
