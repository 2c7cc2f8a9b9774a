//! Between LLVM's optimizer and its code generator: turns into placeholders what the one understood well and the
//! other would get wrong.

use super::machine::Goal;
use super::raw;
use super::unit::{FUNCREF_SPACE, Unit};
use crate::Error;
use crate::placeholder::Placeholder;
use asx_ir::{GlobalId, HeapType, HostRef, Type};
use inkwell::AddressSpace;
use inkwell::types::{AnyTypeEnum, BasicTypeEnum};
use inkwell::values::{BasicValueEnum, InstructionOpcode, InstructionValue, PointerValue};

pub fn operand(instruction: InstructionValue<'_>, index: u32) -> Result<BasicValueEnum<'_>, Error> {
    let value = instruction.get_operand(index).and_then(|operand| operand.value());
    value.ok_or_else(|| Error::internal("an instruction lacks an operand"))
}

impl<'c> Unit<'c> {
    /// False if the optimizer has made something that WebAssembly cannot say.
    pub fn legalize(&self) -> Result<bool, Error> {
        // The optimizer deletes declarations that lose their last use.
        self.forget_declarations();
        for (id, name) in self.globals.take().into_keys().map(|id| (id, self.variable_name(id))) {
            if let Some(variable) = self.llvm.get_global(&name)
                && !self.legalize_global(id, variable.as_pointer_value())?
            {
                return Ok(false);
            }
        }
        self.legalize_bulk_operations()?;
        for block in self.llvm.get_functions().flat_map(|function| function.get_basic_blocks()) {
            // Each step removes at most the instruction itself and those that come before it.
            let mut next = block.get_first_instruction();
            while let Some(instruction) = next {
                next = instruction.get_next_instruction();
                match (instruction.get_opcode(), next) {
                    (InstructionOpcode::Select, _) if self.has_host_values.get() => {
                        self.legalize_select(instruction)?
                    }
                    (InstructionOpcode::Call, Some(next)) => self.pin_later_results(instruction, next)?,
                    _ if self.goal != Goal::Quick => self.restore_offset(instruction)?,
                    _ => {}
                }
            }
            self.cut_deep_expressions(block)?;
        }
        Ok(true)
    }

    /// Makes the builder insert before the instruction, with its source position.
    pub fn position_before(&self, instruction: InstructionValue<'c>) {
        self.builder.position_before(&instruction);
        match instruction.get_debug_location() {
            Some(location) => self.builder.set_current_debug_location(location),
            None => self.builder.unset_current_debug_location(),
        }
    }

    pub fn bits(&self, ty: BasicTypeEnum<'c>) -> u32 {
        match ty {
            BasicTypeEnum::IntType(ty) => ty.get_bit_width(),
            BasicTypeEnum::FloatType(ty) => ty.get_bit_width(),
            BasicTypeEnum::PointerType(_) => self.address_type().get_bit_width(),
            BasicTypeEnum::VectorType(ty) => ty.get_size() * self.bits(ty.get_element_type()),
            _ => 0,
        }
    }

    /// The optimizer may have changed the type of an access, but not its size.
    fn legalize_global(&self, id: GlobalId, variable: PointerValue<'c>) -> Result<bool, Error> {
        let ty = self.job.module.globals[id].ty.erased();
        let fits = |other: BasicTypeEnum<'c>| self.bits(other) == self.bits(self.ty(ty));
        let Some(users) = raw::users(variable) else { return Ok(false) };
        for user in users {
            self.position_before(user);
            match (user.get_opcode(), BasicTypeEnum::try_from(user.get_type())) {
                (InstructionOpcode::Load, Ok(loaded)) if fits(loaded) => {
                    let value = self.placeholder_value(Placeholder::GlobalGet(id), &[], &[], ty)?;
                    raw::replace(user, self.cast(value, loaded)?);
                }
                (InstructionOpcode::Store, _) if fits(operand(user, 0)?.get_type()) => {
                    let value = self.cast(operand(user, 0)?, self.ty(ty))?;
                    self.placeholder(Placeholder::GlobalSet(id), &[ty], &[value], &[])?;
                    user.erase_from_basic_block();
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn legalize_select(&self, select: InstructionValue<'c>) -> Result<(), Error> {
        let AnyTypeEnum::PointerType(pointer) = select.get_type() else { return Ok(()) };
        let heap = match pointer.get_address_space() {
            space if space == AddressSpace::default() => return Ok(()),
            space if space == FUNCREF_SPACE.into() => HeapType::Func,
            _ => HeapType::Extern,
        };
        let ty = Type::Host(HostRef { heap, nullable: true });
        self.position_before(select);
        let condition =
            self.builder.build_int_z_extend(operand(select, 0)?.into_int_value(), self.context.i32_type(), "")?;
        let args = [operand(select, 1)?, operand(select, 2)?, condition.into()];
        raw::replace(select, self.placeholder_value(Placeholder::Select, &[ty, ty, Type::I32], &args, ty)?);
        Ok(())
    }
}
