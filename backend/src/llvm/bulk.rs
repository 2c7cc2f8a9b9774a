//! `memmove` and `memset` after optimization. Engines run `memory.copy` and `memory.fill` as calls into the host,
//! so a few bytes of known size are moved by loads and stores instead.

use super::legalize::operand;
use super::machine::Goal;
use super::raw::{self, Stepping};
use super::unit::{Region, Unit};
use crate::Error;
use crate::placeholder::Placeholder;
use asx_ir::{Feature, Place, Type};
use inkwell::types::{BasicTypeEnum, VectorType};
use inkwell::values::{BasicValueEnum, InstructionValue, IntValue, PointerValue};

const ANYWHERE: Region = Region::Memory(Place::Raw);

impl<'c> Unit<'c> {
    pub fn legalize_bulk_operations(&self) -> Result<(), Error> {
        for function in self.llvm.get_functions().collect::<Vec<_>>() {
            let Some(kind) = function.get_name().to_bytes().strip_prefix(b"llvm.mem") else { continue };
            let is_fill = kind.starts_with(b"set");
            for call in raw::users(function.as_global_value().as_pointer_value()).unwrap_or_default() {
                self.position_before(call);
                self.bulk_operation(call, is_fill)?;
                call.erase_from_basic_block();
            }
        }
        Ok(())
    }

    fn bulk_operation(&self, call: InstructionValue<'c>, is_fill: bool) -> Result<(), Error> {
        let (to, source) = (operand(call, 0)?.into_pointer_value(), operand(call, 1)?);
        let size = self.builder.build_int_cast_sign_flag(
            operand(call, 2)?.into_int_value(),
            self.address_type(),
            false,
            "",
        )?;
        if let Some(pieces) = size.get_zero_extended_constant().and_then(|size| self.pieces(size)) {
            // The two ranges may overlap, so every load comes before the first store.
            let read = |&(offset, width): &(u64, u64)| match source {
                BasicValueEnum::PointerValue(from) => {
                    self.load(self.piece_type(width), self.past(from, offset), ANYWHERE)
                }
                _ => self.repeated(source.into_int_value(), width),
            };
            let values = pieces.iter().map(read).collect::<Result<Vec<_>, _>>()?;
            let mut stores = pieces.iter().zip(values);
            return stores.try_for_each(|(&(offset, _), value)| self.store(value, self.past(to, offset), ANYWHERE));
        }
        let address = self.arch().address_type();
        let (placeholder, source_type, source) = if is_fill {
            let byte = self.builder.build_int_z_extend(source.into_int_value(), self.context.i32_type(), "")?;
            (Placeholder::Fill, Type::I32, byte.into())
        } else {
            (Placeholder::Copy, address, self.cast(source, self.ty(address))?)
        };
        let args = [self.cast(to.into(), self.ty(address))?, source, size.into()];
        self.placeholder(placeholder, &[address, source_type, address], &args, &[]).map(drop)
    }

    /// Offsets and widths that cover `size` bytes, if few are enough. The last bytes come first: if they are out of
    /// bounds, nothing has been written yet.
    fn pieces(&self, size: u64) -> Option<Vec<(u64, u64)>> {
        let widest =
            if self.job.module.target.features.has(Feature::Simd) && self.goal == Goal::Speed { 16 } else { 8 };
        let most = match self.goal {
            Goal::Speed => 8,
            Goal::Balance | Goal::Clean => 4,
            Goal::Size | Goal::Quick => 1,
        };
        if size > widest * most {
            return None;
        }
        let mut pieces = Vec::new();
        let mut done = 0;
        while done < size {
            let width = (size - done).next_power_of_two().min(1 << size.ilog2()).min(widest);
            pieces.push((done.min(size - width), width));
            done += width;
        }
        pieces.reverse();
        Some(pieces)
    }

    fn piece_type(&self, width: u64) -> BasicTypeEnum<'c> {
        match width {
            1 => self.context.i8_type().into(),
            2 => self.context.i16_type().into(),
            4 => self.context.i32_type().into(),
            8 => self.context.i64_type().into(),
            _ => self.context.i8_type().vec_type(16).into(),
        }
    }

    fn past(&self, pointer: PointerValue<'c>, offset: u64) -> PointerValue<'c> {
        let offset = self.address_type().const_int(offset, false);
        raw::step(&self.builder, self.context.i8_type().into(), pointer, offset, Stepping::Forward)
    }

    fn repeated(&self, byte: IntValue<'c>, width: u64) -> Result<BasicValueEnum<'c>, Error> {
        let (builder, zero) = (&self.builder, self.context.i32_type().const_zero());
        Ok(match self.piece_type(width) {
            BasicTypeEnum::IntType(ty) => {
                let ones = ty.const_int(0x0101_0101_0101_0101 >> (64 - 8 * width), false);
                builder.build_int_mul(builder.build_int_z_extend_or_bit_cast(byte, ty, "")?, ones, "")?.into()
            }
            ty => {
                let first = builder.build_insert_element(ty.into_vector_type().const_zero(), byte, zero, "")?;
                builder.build_shuffle_vector(first, first, VectorType::const_vector(&[zero; 16]), "")?.into()
            }
        })
    }
}
