//! Loads, stores, bulk operations and globals.

use super::function::Translator;
use super::machine::Goal;
use super::raw::{self, Stepping};
use super::unit::{Region, instruction_of};
use crate::Error;
use crate::placeholder::{Placeholder, carrier};
use asx_ir::{Access, Arch, BinaryOp, GlobalId, Initial, Memory, Op, OpKind, Place, Value};
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, BasicValueEnum, PointerValue};

fn region(memory: Memory) -> Region {
    if memory.in_bounds && memory.place != Place::Raw {
        Region::Object(memory.place)
    } else {
        Region::Memory(memory.place)
    }
}

impl<'c> Translator<'_, 'c> {
    /// A sum or difference that serves as an address.
    pub fn address_step(&mut self, op: &Op) -> Result<(), Error> {
        let (a, b) = (op.operands[0], op.operands[1]);
        let (base, distance) = if self.addresses.base(op) == Some(a) { (a, b) } else { (b, a) };
        let (distance, stepping) = match op.kind {
            OpKind::Binary(BinaryOp::Sub) => (self.builder.build_int_neg(self.int(distance)?, "")?, Stepping::MayWrap),
            _ if op.no_wrap.unsigned => (self.int(distance)?, Stepping::Forward),
            _ => (self.int(distance)?, Stepping::MayWrap),
        };
        let pointer =
            raw::step(self.builder, self.unit.context.i8_type().into(), self.pointer(base)?, distance, stepping);
        self.define_pointer(op.results[0], pointer)
    }

    fn stored_type(&self, access: Access) -> BasicTypeEnum<'c> {
        match access {
            Access::I8 | Access::U8 => self.unit.context.i8_type().into(),
            Access::I16 | Access::U16 => self.unit.context.i16_type().into(),
            _ => self.unit.ty(access.ty()),
        }
    }

    fn address(&self, memory: Memory, operands: &[Value]) -> Result<PointerValue<'c>, Error> {
        let (unit, builder) = (self.unit, self.builder);
        let mut pointer = self.pointer(operands[0])?;
        if let Some(&index) = operands.get(1) {
            let index = builder.build_int_s_extend_or_bit_cast(self.int(index)?, unit.address_type(), "")?;
            let stepping = if memory.in_bounds { Stepping::Near } else { Stepping::MayWrap };
            pointer = raw::step(builder, self.stored_type(memory.access), pointer, index, stepping);
        }
        if memory.offset == 0 {
            return Ok(pointer);
        }
        // WebAssembly adds the offset without wrapping, so a sum past the last address traps.
        let last = if unit.arch() == Arch::Wasm64 { u64::MAX } else { u32::MAX.into() };
        let base = self.body.as_const(operands[0]).filter(|_| operands.len() == 1).map_or(0, |base| base.bits());
        if base + u128::from(memory.offset) > last.into() {
            self.trap_unless_zero(unit.context.bool_type().const_all_ones())?;
        }
        let offset = unit.address_type().const_int(memory.offset & last, false);
        let stepping = if memory.in_bounds { Stepping::Near } else { Stepping::Forward };
        Ok(raw::step(builder, unit.context.i8_type().into(), pointer, offset, stepping))
    }

    pub fn load(&self, memory: Memory, op: &Op) -> Result<BasicValueEnum<'c>, Error> {
        let from = self.address(memory, &op.operands)?;
        let value = self.unit.load(self.stored_type(memory.access), from, region(memory))?;
        if !memory.in_bounds
            && !self.used.contains(op.results[0])
            && let Some(load) = value.as_instruction_value()
        {
            // It is there only for its trap.
            load.set_volatile(true).map_err(Error::internal)?;
        }
        let wide = self.unit.context.i32_type();
        Ok(match memory.access {
            Access::I8 | Access::I16 => self.builder.build_int_s_extend(value.into_int_value(), wide, "")?.into(),
            Access::U8 | Access::U16 => self.builder.build_int_z_extend(value.into_int_value(), wide, "")?.into(),
            _ => value,
        })
    }

    pub fn store(&self, memory: Memory, op: &Op) -> Result<(), Error> {
        let (address, value) = op.operands.split_at(op.operands.len() - 1);
        let value = match (self.value(value[0])?, self.stored_type(memory.access)) {
            (BasicValueEnum::IntValue(value), BasicTypeEnum::IntType(ty)) => {
                self.builder.build_int_truncate_or_bit_cast(value, ty, "")?.into()
            }
            (value, _) => value,
        };
        self.unit.store(value, self.address(memory, address)?, region(memory))
    }

    pub fn copy(&self, to: Place, from: Place, op: &Op) -> Result<(), Error> {
        if self.unit.goal == Goal::Quick {
            return self.placeholder(Placeholder::Copy, &op.operands, op).map(drop);
        }
        let args =
            [self.pointer(op.operands[0])?.into(), self.pointer(op.operands[1])?.into(), self.value(op.operands[2])?];
        let overloads = args.map(|arg| arg.get_type());
        self.bulk("llvm.memmove", &overloads, args, if to == from { to } else { Place::Raw })
    }

    pub fn fill(&self, place: Place, op: &Op) -> Result<(), Error> {
        if self.unit.goal == Goal::Quick {
            return self.placeholder(Placeholder::Fill, &op.operands, op).map(drop);
        }
        let byte = self.builder.build_int_truncate(self.int(op.operands[1])?, self.unit.context.i8_type(), "")?;
        let args = [self.pointer(op.operands[0])?.into(), byte.into(), self.value(op.operands[2])?];
        self.bulk("llvm.memset", &[args[0].get_type(), args[2].get_type()], args, place)
    }

    fn bulk(
        &self,
        name: &str,
        overloads: &[BasicTypeEnum<'c>],
        [to, source, size]: [BasicValueEnum<'c>; 3],
        place: Place,
    ) -> Result<(), Error> {
        let not_volatile = self.unit.context.bool_type().const_zero().into();
        let call = self.unit.intrinsic(name, overloads, &[to, source, size, not_volatile])?;
        self.unit.tag(instruction_of(call)?, Region::Memory(place))
    }

    pub fn global_get(&self, id: GlobalId) -> Result<BasicValueEnum<'c>, Error> {
        let (unit, global) = (self.unit, &self.unit.job.module.globals[id]);
        if let (false, None, Initial::Const(constant)) = (global.mutable, &global.import, global.initial) {
            return unit.constant(constant);
        }
        match unit.variable(id) {
            Some(variable) => unit.load(unit.ty(global.ty), variable, Region::Global(id)),
            None => unit.placeholder_value(Placeholder::GlobalGet(id), &[], &[], carrier(global.ty)),
        }
    }

    pub fn global_set(&self, id: GlobalId, value: Value) -> Result<(), Error> {
        let (unit, ty, value) = (self.unit, carrier(self.body.ty(value)), self.value(value)?);
        match unit.variable(id) {
            Some(variable) => unit.store(value, variable, Region::Global(id)),
            None => unit.placeholder(Placeholder::GlobalSet(id), &[ty], &[value], &[]).map(drop),
        }
    }
}
