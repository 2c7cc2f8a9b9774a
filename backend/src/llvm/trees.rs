//! Keeps expressions shallow. LLVM nests each value inside its user, in time that grows with the square of the depth
//! or worse. A value that passes through a call with effects, with another such call behind it, stays where it is.

use super::raw;
use super::unit::Unit;
use crate::Error;
use crate::placeholder::Placeholder;
use asx_ir::Type;
use inkwell::basic_block::BasicBlock;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{AnyValue, BasicValue, BasicValueEnum, InstructionOpcode};
use rustc_hash::FxHashMap;

const DEEPEST: u32 = 48;

impl<'c> Unit<'c> {
    pub fn cut_deep_expressions(&self, block: BasicBlock<'c>) -> Result<(), Error> {
        let instructions: Vec<_> = block.get_instructions().collect();
        if instructions.len() <= 4 * DEEPEST as usize {
            return Ok(());
        }
        let mut depths = FxHashMap::default();
        for pair in instructions.windows(2).filter(|pair| pair[0].get_opcode() != InstructionOpcode::Phi) {
            let depth =
                1 + raw::instruction_operands(pair[0]).filter_map(|operand| depths.get(&operand)).max().unwrap_or(&0);
            let carrier = BasicTypeEnum::try_from(pair[0].get_type()).ok().and_then(|ty| self.carrier_of(ty));
            match (carrier, BasicValueEnum::try_from(pair[0].as_any_value_enum())) {
                (Some(ty), Ok(value)) if depth > DEEPEST => {
                    self.position_before(pair[1]);
                    let argument = self.cast(value, self.ty(ty))?;
                    let passed = self.placeholder_value(Placeholder::Nothing, &[ty], &[argument], ty)?;
                    raw::replace_uses(pair[0], self.cast(passed, value.get_type())?);
                    // That has also caught the use that leads into the call.
                    let first = if argument == value { passed } else { argument }.as_instruction_value();
                    first.ok_or_else(|| Error::internal("a call was folded"))?.set_operand(0, value);
                    self.placeholder(Placeholder::Nothing, &[], &[], &[])?;
                }
                _ => drop(depths.insert(pair[0], depth)),
            }
        }
        Ok(())
    }

    /// The type of WebAssembly that has the same bits, for numbers and vectors.
    fn carrier_of(&self, ty: BasicTypeEnum<'c>) -> Option<Type> {
        match ty {
            BasicTypeEnum::VectorType(vector) if !vector.get_element_type().is_pointer_type() => (self.bits(ty) == 128)
                .then_some(Type::V128)
                .filter(|_| self.job.module.target.features.has(asx_ir::Feature::Simd)),
            _ => [Type::I32, Type::I64, Type::F32, Type::F64].into_iter().find(|&carrier| self.ty(carrier) == ty),
        }
    }
}
