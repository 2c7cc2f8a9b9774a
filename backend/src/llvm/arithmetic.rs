//! Scalar operations, with WebAssembly's meaning in the cases that LLVM leaves undefined.

use super::function::Translator;
use super::machine::Goal;
use super::unit::value_of;
use crate::Error;
use crate::placeholder::{Placeholder, type_name};
use asx_ir::{BinaryOp, Compare, Conversion, Op, OpKind, Type, UnaryOp};
use inkwell::values::{BasicValue, BasicValueEnum, FastMathFlags, InstructionOpcode, InstructionValue};
use inkwell::{FloatPredicate, IntPredicate};

impl<'c> Translator<'_, 'c> {
    /// An intrinsic that is overloaded on the type of its first argument.
    fn intrinsic(&self, name: &str, args: &[BasicValueEnum<'c>]) -> Result<BasicValueEnum<'c>, Error> {
        value_of(self.unit.intrinsic(name, &[args[0].get_type()], args)?)
    }

    pub fn unary(&self, unary: UnaryOp, op: &Op) -> Result<BasicValueEnum<'c>, Error> {
        let (a, context, builder) = (self.value(op.operands[0])?, self.unit.context, self.builder);
        let zero_is_defined = context.bool_type().const_zero().into();
        match unary {
            UnaryOp::Clz => self.intrinsic("llvm.ctlz", &[a, zero_is_defined]),
            UnaryOp::Ctz => self.intrinsic("llvm.cttz", &[a, zero_is_defined]),
            UnaryOp::Popcnt => self.intrinsic("llvm.ctpop", &[a]),
            UnaryOp::Extend8S | UnaryOp::Extend16S => {
                let narrow = if unary == UnaryOp::Extend8S { context.i8_type() } else { context.i16_type() };
                let low = builder.build_int_truncate(a.into_int_value(), narrow, "")?;
                Ok(builder.build_int_s_extend(low, a.get_type().into_int_type(), "")?.into())
            }
            UnaryOp::FNeg => Ok(builder.build_float_neg(a.into_float_value(), "")?.into()),
            UnaryOp::FAbs => self.intrinsic("llvm.fabs", &[a]),
            UnaryOp::FSqrt => self.intrinsic("llvm.sqrt", &[a]),
            UnaryOp::FCeil => self.intrinsic("llvm.ceil", &[a]),
            UnaryOp::FFloor => self.intrinsic("llvm.floor", &[a]),
            UnaryOp::FTrunc => self.intrinsic("llvm.trunc", &[a]),
            UnaryOp::FNearest => self.intrinsic("llvm.roundeven", &[a]),
        }
    }

    pub fn binary(&self, binary: BinaryOp, op: &Op) -> Result<BasicValueEnum<'c>, Error> {
        use InstructionOpcode as Llvm;
        let (a, mut b) = (self.value(op.operands[0])?, self.value(op.operands[1])?);
        let divisor = || self.body.as_const(op.operands[1]).and_then(|constant| constant.as_int());
        let opcode = match binary {
            _ if binary.is_division() && matches!(divisor(), None | Some(0 | -1)) => {
                let name = format!("{}.{}", type_name(self.body.ty(op.results[0])), binary.name());
                return value_of(self.placeholder(Placeholder::Trapping(name), &op.operands, op)?);
            }
            BinaryOp::Add => Llvm::Add,
            BinaryOp::Sub => Llvm::Sub,
            BinaryOp::Mul => Llvm::Mul,
            BinaryOp::DivS => Llvm::SDiv,
            BinaryOp::DivU => Llvm::UDiv,
            BinaryOp::RemS => Llvm::SRem,
            BinaryOp::RemU => Llvm::URem,
            BinaryOp::And => Llvm::And,
            BinaryOp::Or => Llvm::Or,
            BinaryOp::Xor => Llvm::Xor,
            BinaryOp::Shl => Llvm::Shl,
            BinaryOp::ShrS => Llvm::AShr,
            BinaryOp::ShrU => Llvm::LShr,
            BinaryOp::FAdd => Llvm::FAdd,
            BinaryOp::FSub => Llvm::FSub,
            BinaryOp::FMul => Llvm::FMul,
            BinaryOp::FDiv => Llvm::FDiv,
            BinaryOp::Rotl => return self.intrinsic("llvm.fshl", &[a, a, b]),
            BinaryOp::Rotr => return self.intrinsic("llvm.fshr", &[a, a, b]),
            BinaryOp::FMin => return self.intrinsic("llvm.minimum", &[a, b]),
            BinaryOp::FMax => return self.intrinsic("llvm.maximum", &[a, b]),
            BinaryOp::FCopysign => return self.intrinsic("llvm.copysign", &[a, b]),
        };
        if matches!(opcode, Llvm::Shl | Llvm::AShr | Llvm::LShr) {
            let ty = b.get_type().into_int_type();
            let mask = ty.const_int((ty.get_bit_width() - 1).into(), false);
            b = self.builder.build_and(b.into_int_value(), mask, "")?.into();
        }
        let value = self.builder.build_binop(opcode, a, b, "")?;
        if let Some(instruction) = value.as_instruction_value() {
            if matches!(opcode, Llvm::Add | Llvm::Sub | Llvm::Mul | Llvm::Shl) {
                instruction.set_no_signed_wrap_flag(op.no_wrap.signed).map_err(Error::internal)?;
                instruction.set_no_unsigned_wrap_flag(op.no_wrap.unsigned).map_err(Error::internal)?;
            } else if binary.is_float() && self.unit.job.options.fast_math {
                // The flags for NaN and infinity are left out: they would make such values undefined.
                let flags = FastMathFlags::AllowReassoc | FastMathFlags::NoSignedZeros | FastMathFlags::AllowReciprocal;
                instruction.set_fast_math_flags(flags).map_err(Error::internal)?;
            }
        }
        Ok(value)
    }

    pub fn compare(&mut self, compare: Compare, op: &Op) -> Result<BasicValueEnum<'c>, Error> {
        let (a, b, builder) = (self.value(op.operands[0])?, self.value(op.operands[1])?, self.builder);
        let float = |predicate| builder.build_float_compare(predicate, a.into_float_value(), b.into_float_value(), "");
        let int = |predicate| match (a, b) {
            (BasicValueEnum::PointerValue(a), BasicValueEnum::PointerValue(b)) => {
                builder.build_int_compare(predicate, a, b, "")
            }
            _ => builder.build_int_compare(predicate, a.into_int_value(), b.into_int_value(), ""),
        };
        let bit = match compare {
            Compare::Eq => int(IntPredicate::EQ),
            Compare::Ne => int(IntPredicate::NE),
            Compare::LtS => int(IntPredicate::SLT),
            Compare::LtU => int(IntPredicate::ULT),
            Compare::LeS => int(IntPredicate::SLE),
            Compare::LeU => int(IntPredicate::ULE),
            Compare::GtS => int(IntPredicate::SGT),
            Compare::GtU => int(IntPredicate::UGT),
            Compare::GeS => int(IntPredicate::SGE),
            Compare::GeU => int(IntPredicate::UGE),
            Compare::FEq => float(FloatPredicate::OEQ),
            Compare::FNe => float(FloatPredicate::UNE),
            Compare::FLt => float(FloatPredicate::OLT),
            Compare::FLe => float(FloatPredicate::OLE),
            Compare::FGt => float(FloatPredicate::OGT),
            Compare::FGe => float(FloatPredicate::OGE),
        }?;
        self.bits[op.results[0]] = Some(bit);
        Ok(builder.build_int_z_extend(bit, self.unit.context.i32_type(), "")?.into())
    }

    pub fn convert(&self, conversion: Conversion, op: &Op) -> Result<BasicValueEnum<'c>, Error> {
        let (from, to) = (self.body.ty(op.operands[0]), self.body.ty(op.results[0]));
        let (a, ty) = (self.value(op.operands[0])?, self.unit.ty(to));
        let saturate = |name| value_of(self.unit.intrinsic(name, &[ty, a.get_type()], &[a])?);
        let opcode = match conversion {
            Conversion::TruncS | Conversion::TruncU => {
                let sign = if conversion == Conversion::TruncS { 's' } else { 'u' };
                let name = format!("{}.trunc_{}_{sign}", type_name(to), type_name(from));
                return value_of(self.placeholder(Placeholder::Trapping(name), &op.operands, op)?);
            }
            Conversion::TruncSatS => return saturate("llvm.fptosi.sat"),
            Conversion::TruncSatU => return saturate("llvm.fptoui.sat"),
            Conversion::Wrap => InstructionOpcode::Trunc,
            Conversion::ExtendS => InstructionOpcode::SExt,
            Conversion::ExtendU => InstructionOpcode::ZExt,
            Conversion::ConvertS => InstructionOpcode::SIToFP,
            Conversion::ConvertU => InstructionOpcode::UIToFP,
            Conversion::Promote => InstructionOpcode::FPExt,
            Conversion::Demote => InstructionOpcode::FPTrunc,
            Conversion::Reinterpret => InstructionOpcode::BitCast,
        };
        Ok(self.builder.build_cast(opcode, a, ty, "")?)
    }

    /// Passes on a known range: as a note on the load that gives the value if nothing lies between the two, else as
    /// an assumption that holds from here on.
    pub fn range(&mut self, op: &Op, low: i64, high: i64) -> Result<(), Error> {
        let (operand, result) = (op.operands[0], op.results[0]);
        let value = self.int(operand)?;
        let (ty, wide) = (value.get_type(), self.body.ty(operand) == Type::I64);
        let (min, max, mask) =
            if wide { (i64::MIN, i64::MAX, u64::MAX) } else { (-1 << 31, (1 << 31) - 1, 0xffff_ffff) };
        let (low, high) = (low.max(min), high.min(max));
        let constant = |value: i64| ty.const_int(value as u64 & mask, false);
        if !matches!(self.unit.goal, Goal::Quick | Goal::Clean)
            && low <= high
            && (low, high) != (min, max)
            && !value.is_const()
        {
            let is_load = matches!(self.body.defining_op(operand), Some(Op { kind: OpKind::Load(_), .. }));
            match value.as_instruction_value().filter(|&load| is_load && self.just_loaded(load)) {
                Some(load) => {
                    let bounds = [constant(low).into(), constant(high.wrapping_add(1)).into()];
                    self.unit.annotate(load, "range", self.unit.context.metadata_node(&bounds))?;
                }
                None => {
                    let distance = self.builder.build_int_sub(value, constant(low), "")?;
                    let span = constant(high.wrapping_sub(low));
                    let inside = self.builder.build_int_compare(IntPredicate::ULE, distance, span, "")?;
                    self.unit.intrinsic("llvm.assume", &[], &[inside.into()])?;
                }
            }
        }
        self.bits[result] = self.bits[operand];
        match self.pointers[operand] {
            Some(pointer) => self.define_pointer(result, pointer),
            None => self.define(result, value.into()),
        }
    }

    fn just_loaded(&self, load: InstructionValue<'c>) -> bool {
        load.get_opcode() == InstructionOpcode::Load
            && load.get_next_instruction().is_none()
            && load.get_parent() == self.builder.get_insert_block()
    }
}
