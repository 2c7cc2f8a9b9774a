//! Keeps a call's later results from being read before the call.
//!
//! LLVM 22 nests a call inside the user of its first result. It overlooks an operation further out that takes another
//! result as an earlier operand, as `second - (first >> 1)` does, and reads that one's local first. So each later result
//! goes through a placeholder, past which no call moves.

use super::raw;
use super::unit::Unit;
use crate::Error;
use crate::placeholder::Placeholder;
use asx_ir::{HeapType, HostRef, Type};
use inkwell::types::{AnyTypeEnum, BasicTypeEnum};
use inkwell::values::{AnyValue, BasicValue, CallSiteValue, InstructionValue};

impl<'c> Unit<'c> {
    /// `next` is the instruction after the call.
    pub fn pin_later_results(&self, call: InstructionValue<'c>, next: InstructionValue<'c>) -> Result<(), Error> {
        let AnyTypeEnum::StructType(results) = call.get_type() else { return Ok(()) };
        let callee = CallSiteValue::try_from(call).ok().and_then(CallSiteValue::get_called_fn_value);
        if callee.is_some_and(|callee| callee.get_intrinsic_id() != 0) {
            return Ok(());
        }
        self.position_before(next);
        let (given, mut pinned) = (call.as_any_value_enum().into_struct_value(), results.get_poison());
        let mut readers = Vec::new();
        for (index, ty) in (0..).zip(results.get_field_types()) {
            let mut result = self.builder.build_extract_value(given, index, "")?;
            readers.extend(result.as_instruction_value());
            if index > 0 {
                let carrier = self.result_type(ty)?;
                result = self.placeholder_value(Placeholder::Nothing, &[carrier], &[result], carrier)?;
            }
            pinned = self.builder.build_insert_value(pinned, result, index, "")?.into_struct_value();
        }
        raw::replace_uses(call, pinned.into());
        // That has also caught the uses that lead into the placeholders.
        for reader in readers {
            reader.set_operand(0, given);
        }
        Ok(())
    }

    fn result_type(&self, ty: BasicTypeEnum<'c>) -> Result<Type, Error> {
        let types = [Type::I32, Type::I64, Type::F32, Type::F64, Type::V128, Type::Ref];
        let hosts = [HeapType::Func, HeapType::Extern].map(|heap| Type::Host(HostRef { heap, nullable: true }));
        let found = types.into_iter().chain(hosts).find(|&candidate| self.ty(candidate) == ty);
        found.ok_or_else(|| Error::internal(format!("a call gives a {ty}")))
    }
}
