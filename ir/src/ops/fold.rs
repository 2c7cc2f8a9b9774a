//! The arithmetic that constant folding and the interpreter share. `None` means that the operation traps, or
//! that its operands have the wrong types.

use crate::{BinaryOp, Compare, Const, Conversion, Type, UnaryOp};

macro_rules! int_binary {
    ($op:expr, $a:expr, $b:expr, $unsigned:ty) => {{
        let (a, b) = ($a, $b);
        match $op {
            BinaryOp::Add => a.wrapping_add(b),
            BinaryOp::Sub => a.wrapping_sub(b),
            BinaryOp::Mul => a.wrapping_mul(b),
            BinaryOp::DivS => a.checked_div(b)?,
            BinaryOp::DivU => (a as $unsigned).checked_div(b as $unsigned)? as _,
            BinaryOp::RemS if b == 0 => return None,
            BinaryOp::RemS => a.wrapping_rem(b),
            BinaryOp::RemU => (a as $unsigned).checked_rem(b as $unsigned)? as _,
            BinaryOp::And => a & b,
            BinaryOp::Or => a | b,
            BinaryOp::Xor => a ^ b,
            BinaryOp::Shl => a.wrapping_shl(b as u32),
            BinaryOp::ShrS => a.wrapping_shr(b as u32),
            BinaryOp::ShrU => (a as $unsigned).wrapping_shr(b as u32) as _,
            BinaryOp::Rotl => a.rotate_left(b as u32),
            BinaryOp::Rotr => a.rotate_right(b as u32),
            _ => return None,
        }
    }};
}

/// The result's bits, with the canonical NaN for any NaN: the hardware's choice must not reach the output.
macro_rules! canonical {
    ($float:ty, $value:expr) => {{
        let value: $float = $value;
        if value.is_nan() { <$float>::NAN.to_bits() } else { value.to_bits() }
    }};
}

macro_rules! float_binary {
    ($op:expr, $a:expr, $b:expr, $float:ty) => {{
        let (a, b) = (<$float>::from_bits($a), <$float>::from_bits($b));
        match $op {
            BinaryOp::FAdd => canonical!($float, a + b),
            BinaryOp::FSub => canonical!($float, a - b),
            BinaryOp::FMul => canonical!($float, a * b),
            BinaryOp::FDiv => canonical!($float, a / b),
            BinaryOp::FMin | BinaryOp::FMax if a.is_nan() || b.is_nan() => <$float>::NAN.to_bits(),
            BinaryOp::FMin if a == b => $a | $b,
            BinaryOp::FMax if a == b => $a & $b,
            BinaryOp::FMin => a.min(b).to_bits(),
            BinaryOp::FMax => a.max(b).to_bits(),
            BinaryOp::FCopysign => a.copysign(b).to_bits(),
            _ => return None,
        }
    }};
}

macro_rules! int_unary {
    ($op:expr, $a:expr) => {
        match $op {
            UnaryOp::Clz => $a.leading_zeros() as _,
            UnaryOp::Ctz => $a.trailing_zeros() as _,
            UnaryOp::Popcnt => $a.count_ones() as _,
            UnaryOp::Extend8S => ($a as i8).into(),
            UnaryOp::Extend16S => ($a as i16).into(),
            _ => return None,
        }
    };
}

macro_rules! float_unary {
    ($op:expr, $a:expr, $float:ty) => {{
        let a = <$float>::from_bits($a);
        match $op {
            UnaryOp::FNeg => (-a).to_bits(),
            UnaryOp::FAbs => a.abs().to_bits(),
            UnaryOp::FSqrt => canonical!($float, a.sqrt()),
            UnaryOp::FCeil => canonical!($float, a.ceil()),
            UnaryOp::FFloor => canonical!($float, a.floor()),
            UnaryOp::FTrunc => canonical!($float, a.trunc()),
            UnaryOp::FNearest => canonical!($float, a.round_ties_even()),
            _ => return None,
        }
    }};
}

impl Const {
    /// A float, widened exactly.
    pub fn as_float(self) -> Option<f64> {
        match self {
            Const::F32(bits) => Some(f32::from_bits(bits).into()),
            Const::F64(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }
}

impl BinaryOp {
    pub fn fold(self, left: Const, right: Const) -> Option<Const> {
        Some(match (left, right) {
            (Const::I32(a), Const::I32(b)) => Const::I32(int_binary!(self, a, b, u32)),
            (Const::I64(a), Const::I64(b)) => Const::I64(int_binary!(self, a, b, u64)),
            (Const::F32(a), Const::F32(b)) => Const::F32(float_binary!(self, a, b, f32)),
            (Const::F64(a), Const::F64(b)) => Const::F64(float_binary!(self, a, b, f64)),
            _ => return None,
        })
    }
}

impl UnaryOp {
    pub fn fold(self, operand: Const) -> Option<Const> {
        Some(match operand {
            Const::I32(a) => Const::I32(int_unary!(self, a)),
            Const::I64(a) => Const::I64(int_unary!(self, a)),
            Const::F32(a) => Const::F32(float_unary!(self, a, f32)),
            Const::F64(a) => Const::F64(float_unary!(self, a, f64)),
            _ => return None,
        })
    }
}

impl Compare {
    pub fn fold(self, left: Const, right: Const) -> Option<bool> {
        use Compare::*;
        if left.ty() != right.ty() || left.ty().is_float() != self.is_float() {
            return None;
        }
        Some(match self {
            Eq => left == right,
            Ne => left != right,
            LtS => left.as_int()? < right.as_int()?,
            LeS => left.as_int()? <= right.as_int()?,
            LtU => left.bits() < right.bits(),
            LeU => left.bits() <= right.bits(),
            FEq => left.as_float()? == right.as_float()?,
            FNe => left.as_float()? != right.as_float()?,
            FLt => left.as_float()? < right.as_float()?,
            FLe => left.as_float()? <= right.as_float()?,
            GtS | GeS | GtU | GeU | FGt | FGe => self.swapped().fold(right, left)?,
        })
    }
}

impl Conversion {
    pub fn may_trap(self) -> bool {
        matches!(self, Conversion::TruncS | Conversion::TruncU)
    }

    pub fn fold(self, operand: Const, to: Type) -> Option<Const> {
        use Conversion::*;
        Some(match (self, operand, to) {
            (Wrap, Const::I64(a), Type::I32) => Const::I32(a as i32),
            (ExtendS, Const::I32(a), Type::I64) => Const::I64(a.into()),
            (ExtendU, Const::I32(a), Type::I64) => Const::I64((a as u32).into()),
            (TruncS | TruncU | TruncSatS | TruncSatU, _, Type::I32 | Type::I64) => {
                let (value, bits) = (operand.as_float()?, if to == Type::I64 { 64 } else { 32 });
                let (low, high) = match self {
                    TruncS | TruncSatS => (-1i128 << (bits - 1), (1i128 << (bits - 1)) - 1),
                    _ => (0, (1i128 << bits) - 1),
                };
                if self.may_trap() && (value.is_nan() || !(low..=high).contains(&(value as i128))) {
                    return None;
                }
                Const::int(to, (value as i128).clamp(low, high) as i64)
            }
            (ConvertS, _, Type::F32) => Const::f32(operand.as_int()? as f32),
            (ConvertS, _, Type::F64) => Const::f64(operand.as_int()? as f64),
            (ConvertU, Const::I32(_) | Const::I64(_), Type::F32) => Const::f32(operand.bits() as u64 as f32),
            (ConvertU, Const::I32(_) | Const::I64(_), Type::F64) => Const::f64(operand.bits() as u64 as f64),
            (Promote, Const::F32(a), Type::F64) => Const::F64(canonical!(f64, f32::from_bits(a).into())),
            (Demote, Const::F64(a), Type::F32) => Const::F32(canonical!(f32, f64::from_bits(a) as f32)),
            (Reinterpret, Const::I32(a), Type::F32) => Const::F32(a as u32),
            (Reinterpret, Const::I64(a), Type::F64) => Const::F64(a as u64),
            (Reinterpret, Const::F32(a), Type::I32) => Const::I32(a as i32),
            (Reinterpret, Const::F64(a), Type::I64) => Const::I64(a as i64),
            _ => return None,
        })
    }
}
