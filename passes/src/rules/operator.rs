//! The pure operations that rules can speak of.

use asx_ir::wasm::{self, WasmOp};
use asx_ir::{Arch, BinaryOp, Compare, Const, Conversion, OpKind, Type, UnaryOp, named_enum};

named_enum! {
    /// A type of number.
    Sort {
        I32 = "i32",
        I64 = "i64",
        F32 = "f32",
        F64 = "f64",
        V128 = "v128",
    }
}

impl Sort {
    pub fn of(ty: Type) -> Option<Sort> {
        Sort::ALL.iter().copied().find(|sort| sort.ty() == ty)
    }

    pub fn ty(self) -> Type {
        [Type::I32, Type::I64, Type::F32, Type::F64, Type::V128][self as usize]
    }

    pub fn bits(self) -> u32 {
        [32, 64, 32, 64, 128][self as usize]
    }

    /// The constant that has the low bits of `bits`.
    pub fn constant(self, bits: u128) -> Const {
        match self {
            Sort::I32 | Sort::I64 => Const::int(self.ty(), bits as i64),
            Sort::F32 => Const::F32(bits as u32),
            Sort::F64 => Const::F64(bits as u64),
            Sort::V128 => Const::V128(bits.to_le_bytes()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    Unary(UnaryOp),
    Binary(BinaryOp),
    Compare(Compare),
    Convert(Conversion),
    Select,
    /// The SIMD instruction of this name.
    Vector(&'static str),
}

/// Whether the prover knows what the SIMD instruction means.
fn is_modelled(name: &str) -> bool {
    match name.split_once('.') {
        Some(("v128", operation)) => ["and", "or", "xor", "not", "andnot", "bitselect"].contains(&operation),
        Some(("i8x16" | "i16x8" | "i32x4" | "i64x2", operation)) => {
            ["add", "sub", "mul", "neg", "splat"].contains(&operation)
        }
        _ => false,
    }
}

impl Operator {
    pub fn of(kind: &OpKind) -> Option<Operator> {
        match *kind {
            OpKind::Unary(op) => Some(Operator::Unary(op)),
            OpKind::Binary(op) => Some(Operator::Binary(op)),
            OpKind::Compare(op) => Some(Operator::Compare(op)),
            OpKind::Convert(op) if !op.may_trap() => Some(Operator::Convert(op)),
            OpKind::Select => Some(Operator::Select),
            OpKind::Wasm(op) if is_modelled(op.instruction.name) => Some(Operator::Vector(op.instruction.name)),
            _ => None,
        }
    }

    pub fn from_name(name: &str) -> Option<Operator> {
        let kind = (name == "select")
            .then_some(OpKind::Select)
            .or_else(|| UnaryOp::from_name(name).map(OpKind::Unary))
            .or_else(|| BinaryOp::from_name(name).map(OpKind::Binary))
            .or_else(|| Compare::from_name(name).map(OpKind::Compare))
            .or_else(|| Conversion::from_name(name).map(OpKind::Convert))
            .or_else(|| is_modelled(name).then(|| wasm::lookup(name).map(|it| OpKind::Wasm(WasmOp::new(it))))?);
        Operator::of(&kind?)
    }

    pub fn name(self) -> &'static str {
        match self {
            Operator::Unary(op) => op.name(),
            Operator::Binary(op) => op.name(),
            Operator::Compare(op) => op.name(),
            Operator::Convert(op) => op.name(),
            Operator::Select => "select",
            Operator::Vector(name) => name,
        }
    }

    pub fn kind(self) -> OpKind {
        match self {
            Operator::Unary(op) => OpKind::Unary(op),
            Operator::Binary(op) => OpKind::Binary(op),
            Operator::Compare(op) => OpKind::Compare(op),
            Operator::Convert(op) => OpKind::Convert(op),
            Operator::Select => OpKind::Select,
            Operator::Vector(name) => OpKind::Wasm(WasmOp::new(wasm::lookup(name).expect("it came from the table"))),
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Operator::Unary(_) | Operator::Convert(_) => 1,
            Operator::Binary(_) | Operator::Compare(_) => 2,
            Operator::Select => 3,
            Operator::Vector(_) => self.vector_params().len(),
        }
    }

    /// The types of a SIMD instruction's operands.
    pub fn vector_params(self) -> Vec<Sort> {
        let params = wasm::lookup(self.name()).map_or(&[][..], |instruction| instruction.params);
        params.iter().filter_map(|param| Sort::of(param.ty(Arch::Wasm32))).collect()
    }

    pub fn is_commutative(self) -> bool {
        use BinaryOp::{Add, And, FMax, FMin, Mul, Or, Xor};
        match self {
            Operator::Binary(op) => matches!(op, Add | Mul | And | Or | Xor | FMin | FMax),
            Operator::Compare(op) => op.swapped() == op,
            Operator::Vector(name) => [".and", ".or", ".xor", ".add", ".mul"].iter().any(|end| name.ends_with(end)),
            _ => false,
        }
    }

    /// `None` if it traps, or if it is one of the SIMD instructions.
    pub fn fold(self, result: Sort, operands: &[Const]) -> Option<Const> {
        match (self, operands) {
            (Operator::Unary(op), &[a]) => op.fold(a),
            (Operator::Binary(op), &[a, b]) => op.fold(a, b),
            (Operator::Compare(op), &[a, b]) => op.fold(a, b).map(|outcome| Const::I32(outcome.into())),
            (Operator::Convert(op), &[a]) => op.fold(a, result.ty()),
            (Operator::Select, &[condition, a, b]) => Some(if condition.bits() != 0 { a } else { b }),
            _ => None,
        }
    }
}
