//! The operators on numbers.

use crate::prelude::*;
use ast::BinaryOp as Op;
use asx_ir::{BinaryOp, Compare, UnaryOp};

impl<'a> Checker<'a> {
    pub fn inapplicable<T>(&mut self, symbol: &str, operands: &[Ty], span: Span) -> Res<T> {
        let shown: Vec<String> = operands
            .iter()
            .map(|&ty| format!("`{}`", if self.is_strict() { self.types.spell(ty) } else { self.types.show(ty) }))
            .collect();
        let message = format!("`{symbol}` cannot be applied to {}", shown.join(" and "));
        match operands {
            [left, right] if left.is_number() && right.is_number() && left != right => {
                self.fail_with_help(span, message, "convert one side with a cast")
            }
            _ if symbol == "+" && operands.contains(&Ty::STRING) => {
                self.fail_with_help(span, message, "use a template string, or `toString()`")
            }
            _ => self.fail(span, message),
        }
    }

    /// Both numbers in the type of the one that the other is assignable to. Where there is none, a constant takes the
    /// type of the other side.
    pub fn common_numbers(&mut self, left: &Val, right: &Val, same_sign: bool) -> Option<[Val; 2]> {
        let types = &self.types;
        let widens = |from: Ty, to: Ty| {
            let signs_differ = from != Ty::BOOL && to.is_integer() && types.is_signed(from) != types.is_signed(to);
            types.widens_to(from, to) && !(same_sign && signs_differ)
        };
        let is_size = |ty: Ty| matches!(ty, Ty::ISIZE | Ty::USIZE);
        let ty = match (left.ty, right.ty) {
            (a, b) if widens(b, a) => a,
            (a, b) if widens(a, b) => b,
            (a, Ty::F64) | (Ty::F64, a) if is_size(a) => Ty::F64,
            (a, b) => {
                let adopted = self.adopted(left, b).map(|left| [left, right.clone()]);
                return adopted.or_else(|| self.adopted(right, a).map(|right| [left.clone(), right]));
            }
        };
        Some([self.convert_number(left.clone(), ty), self.convert_number(right.clone(), ty)])
    }

    /// A literal in its base type, and a union of numbers in the one of them that holds all.
    fn as_number(&mut self, value: Val, span: Span) -> Res<Val> {
        let members: Vec<Ty> =
            self.types.members(value.ty).into_iter().map(|member| self.types.widened(member)).collect();
        match members.iter().find(|&&ty| ty.is_number() && members.iter().all(|&other| self.types.widens_to(other, ty)))
        {
            Some(&ty) if ty != value.ty => self.convert(value, ty, span),
            _ => Ok(value),
        }
    }

    /// Any binary operator but equality and the logical ones, on two numbers.
    pub fn arithmetic(&mut self, op: Op, left: Val, right: Val, span: Span) -> Res<Val> {
        if self.types.has_foreign_member(left.ty) || self.types.has_foreign_member(right.ty) {
            return self.strict_operation(op, left, right, span);
        }
        let (left, right) = (self.as_number(left, span)?, self.as_number(right, span)?);
        let types = [left.ty, right.ty];
        let allowed = if is_bitwise(op) { Ty::is_integer } else { Ty::is_number };
        if types.contains(&Ty::NEVER) {
            return Ok(Val::never());
        }
        if !types.into_iter().all(allowed) {
            return self.inapplicable(symbol(op), &types, span);
        }
        if matches!(op, Op::Shl | Op::Shr | Op::ShrUnsigned) {
            let count = self.convert(right, left.ty, span)?;
            return Ok(self.shift(op, left, count));
        }
        let Some([left, right]) = self.common_numbers(&left, &right, is_ordering(op)) else {
            return self.inapplicable(symbol(op), &types, span);
        };
        let (ty, a, b) = (left.ty, self.word(&left), self.word(&right));
        let pick = if ty.is_float() { 2 } else { usize::from(!self.types.is_signed(ty)) };
        let ordering = match op {
            Op::Lt => Some([Compare::LtS, Compare::LtU, Compare::FLt]),
            Op::Le => Some([Compare::LeS, Compare::LeU, Compare::FLe]),
            Op::Gt => Some([Compare::GtS, Compare::GtU, Compare::FGt]),
            Op::Ge => Some([Compare::GeS, Compare::GeU, Compare::FGe]),
            _ => None,
        };
        if let Some(ordering) = ordering {
            return Ok(Val::word(Ty::BOOL, self.compare(ordering[pick], a, b)));
        }
        let operation = match op {
            Op::Add => [BinaryOp::Add, BinaryOp::Add, BinaryOp::FAdd][pick],
            Op::Sub => [BinaryOp::Sub, BinaryOp::Sub, BinaryOp::FSub][pick],
            Op::Mul => [BinaryOp::Mul, BinaryOp::Mul, BinaryOp::FMul][pick],
            Op::Div => [BinaryOp::DivS, BinaryOp::DivU, BinaryOp::FDiv][pick],
            Op::Rem if ty.is_float() => {
                return self.call_library(if ty == Ty::F32 { "fmodf" } else { "fmod" }, &[], vec![left, right]);
            }
            Op::Rem => [BinaryOp::RemS, BinaryOp::RemU][pick],
            Op::BitAnd => BinaryOp::And,
            Op::BitOr => BinaryOp::Or,
            Op::BitXor => BinaryOp::Xor,
            Op::Pow => return self.power(left, right),
            _ => return self.inapplicable(symbol(op), &types, span),
        };
        let result = Val::word(ty, self.binary(operation, a, b));
        Ok(if is_bitwise(op) || op == Op::Rem { result } else { self.normalized(result) })
    }

    /// Only as many bits of the count matter as it takes to name a bit of the type.
    pub fn shift(&mut self, op: Op, value: Val, count: Val) -> Val {
        let (ty, mut word, mut count) = (value.ty, self.word(&value), self.word(&count));
        let bits = self.types.as_int(ty).map_or(32, |int| i64::from(int.bits));
        if bits < 32 {
            count = self.binary_with(BinaryOp::And, count, bits - 1);
        }
        let signed = self.types.is_signed(ty);
        if op == Op::ShrUnsigned && signed && bits < 32 {
            word = self.binary_with(BinaryOp::And, word, (1 << bits) - 1);
        }
        let operation = match op {
            Op::Shl => BinaryOp::Shl,
            Op::Shr if signed => BinaryOp::ShrS,
            _ => BinaryOp::ShrU,
        };
        let result = Val::word(ty, self.binary(operation, word, count));
        if op == Op::Shl || (op == Op::ShrUnsigned && signed) { self.normalized(result) } else { result }
    }

    fn power(&mut self, base: Val, exponent: Val) -> Res<Val> {
        let ty = base.ty;
        let whole = |value: &Val| {
            let float = value
                .as_const()
                .and_then(Const::as_float)
                .filter(|float| float.fract() == 0.0 && (1.0..1e15).contains(float));
            self.integer_of(value).or(float.map(|float| float as i128))
        };
        if let (Some(base), Some(exponent)) =
            (whole(&base), whole(&exponent).and_then(|exponent| u32::try_from(exponent).ok()))
        {
            let exact = if ty.is_float() { base.checked_pow(exponent) } else { Some(base.wrapping_pow(exponent)) };
            if let Some(power) = exact.filter(|_| ty != Ty::BOOL) {
                return Ok(self.int(ty, power));
            }
        }
        let (function, carrier) = match self.types.slots(ty)[0] {
            ir::Type::F32 => ("NativeMathf.pow", ty),
            ir::Type::F64 => ("NativeMath.pow", ty),
            ir::Type::I64 => ("ipow64", Ty::I64),
            _ => ("ipow32", Ty::I32),
        };
        let args = vec![self.convert_number(base, carrier), self.convert_number(exponent, carrier)];
        let power = self.call_library(function, &[], args)?;
        Ok(self.convert_number(power, ty))
    }

    /// `+`, `-` or `~` in front of a number.
    pub fn sign_operator(&mut self, symbol: &str, value: Val, span: Span) -> Res<Val> {
        let value = self.as_number(value, span)?;
        if !value.ty.is_number() || (symbol == "~" && value.ty.is_float()) {
            return self.inapplicable(symbol, &[value.ty], span);
        }
        let word = self.word(&value);
        let result = match symbol {
            "+" => return Ok(value.plain()),
            "~" => self.binary_with(BinaryOp::Xor, word, -1),
            _ if value.ty.is_float() => self.unary(UnaryOp::FNeg, word),
            _ => self.binary(BinaryOp::Sub, Word::zero(self.slot_type(word)), word),
        };
        Ok(self.normalized(Val::word(value.ty, result)))
    }
}

pub fn is_bitwise(op: Op) -> bool {
    matches!(op, Op::Shl | Op::Shr | Op::ShrUnsigned | Op::BitAnd | Op::BitOr | Op::BitXor)
}

pub fn is_ordering(op: Op) -> bool {
    matches!(op, Op::Lt | Op::Le | Op::Gt | Op::Ge)
}

pub fn symbol(op: Op) -> &'static str {
    match op {
        Op::Add => "+",
        Op::Sub => "-",
        Op::Mul => "*",
        Op::Div => "/",
        Op::Rem => "%",
        Op::Pow => "**",
        Op::Shl => "<<",
        Op::Shr => ">>",
        Op::ShrUnsigned => ">>>",
        Op::BitAnd => "&",
        Op::BitOr => "|",
        Op::BitXor => "^",
        Op::Eq => "==",
        Op::Ne => "!=",
        Op::Same => "===",
        Op::NotSame => "!==",
        Op::Lt => "<",
        Op::Le => "<=",
        Op::Gt => ">",
        Op::Ge => ">=",
        Op::And => "&&",
        Op::Or => "||",
        Op::Coalesce => "??",
        Op::In => "in",
    }
}
