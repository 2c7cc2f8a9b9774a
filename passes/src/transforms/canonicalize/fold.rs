//! What one op can be replaced by, judging by the ops that give its operands.

use asx_ir::{Access, BinaryOp, Body, Compare, Const, Conversion, Initial, Module, Op, OpKind, Type, UnaryOp, Value};

pub enum Fold {
    Value(Value),
    Constant(Const),
    /// Another op with the same result type.
    Rewrite(OpKind, Operand, Operand),
}

#[derive(Clone, Copy)]
pub enum Operand {
    Value(Value),
    Constant(Const),
}

/// Whether the op has no operands and always gives the same value.
pub fn is_constant(kind: &OpKind) -> bool {
    matches!(kind, OpKind::Const(_) | OpKind::Symbol(_) | OpKind::FuncValue(_) | OpKind::TableIndex(_))
}

/// The operands of `op` must hold no aliases.
pub fn fold(body: &Body, module: &Module, op: &Op) -> Option<Fold> {
    let operand = |index: usize| op.operands[index];
    let constant = |index: usize| body.as_const(operand(index));
    match op.kind {
        OpKind::Unary(unary) => match constant(0) {
            Some(value) => unary.fold(value).map(Fold::Constant),
            None => is_extended(body, operand(0), unary).then(|| Fold::Value(operand(0))),
        },
        OpKind::Binary(binary) => fold_binary(body, binary, operand(0), operand(1)),
        OpKind::Compare(compare) => fold_compare(body, compare, operand(0), operand(1)),
        OpKind::Convert(conversion) => fold_convert(body, conversion, operand(0), body.ty(op.results[0])),
        OpKind::Select => match (constant(0), constant(1), constant(2)) {
            (Some(condition), ..) => Some(Fold::Value(operand(if condition.bits() != 0 { 1 } else { 2 }))),
            (_, Some(Const::I32(1)), Some(Const::I32(0))) => Some(against_zero(body, Compare::Ne, operand(0))),
            (_, Some(Const::I32(0)), Some(Const::I32(1))) => Some(against_zero(body, Compare::Eq, operand(0))),
            _ => (operand(1) == operand(2)).then(|| Fold::Value(operand(1))),
        },
        OpKind::Range { low, high } => match body.defining_op(operand(0))?.kind {
            OpKind::Const(_) => Some(Fold::Value(operand(0))),
            OpKind::Range { low: from, high: to } if low <= from && to <= high => Some(Fold::Value(operand(0))),
            _ => None,
        },
        OpKind::GlobalGet(global) => match &module.globals[global] {
            asx_ir::Global { mutable: false, import: None, initial: Initial::Const(value), ty, .. } => {
                (value.ty() == *ty).then_some(Fold::Constant(*value))
            }
            _ => None,
        },
        // A static object's address stays a reference, so that the object is seen to be in use.
        OpKind::RefToAddress => {
            (constant(0)? == Const::NULL).then(|| Fold::Constant(Const::zero(body.ty(op.results[0]))))
        }
        OpKind::AddressToRef => match constant(0).map(|address| address.bits() as u64) {
            Some(address) => (address == 0 || module.data.object_at(address).is_some())
                .then_some(Fold::Constant(Const::Ref(address))),
            None => source(body, operand(0), &OpKind::RefToAddress).map(Fold::Value),
        },
        OpKind::ClassIdOf => class_id(body, module, operand(0)).map(|id| Fold::Constant(Const::I32(id as i32))),
        OpKind::SizeOf => match constant(0)? {
            Const::Ref(address) => Some(Fold::Constant(Const::I32(module.data.object_at(address)?.1.len() as i32))),
            _ => None,
        },
        _ => None,
    }
}

/// The id of the object's class, if the op that gives the object says it.
pub fn class_id(body: &Body, module: &Module, object: Value) -> Option<u32> {
    let class = match body.defining_op(object)?.kind {
        OpKind::Alloc(class) => class,
        OpKind::Const(Const::Ref(address)) => module.data.object_at(address)?.0,
        OpKind::FuncValue(slot) => module.table[slot].class,
        _ => return None,
    };
    module.classes[class].runtime_id
}

/// The operand of the op that gives `value`, if that op is of this kind.
fn source(body: &Body, value: Value, kind: &OpKind) -> Option<Value> {
    body.defining_op(value).filter(|op| op.kind == *kind).map(|op| body.resolve(op.operands[0]))
}

/// The bits of an `i32` that may be set.
fn possible_bits(body: &Body, value: Value, depth: u32) -> u32 {
    let Some(op) = body.defining_op(value).filter(|_| depth > 0 && body.ty(value) == Type::I32) else { return !0 };
    let of = |index: usize| possible_bits(body, op.operands[index], depth - 1);
    match op.kind {
        OpKind::Const(constant) => constant.bits() as u32,
        OpKind::Compare(_) => 1,
        OpKind::Load(memory) if memory.access == Access::U8 => 0xff,
        OpKind::Load(memory) if memory.access == Access::U16 => 0xffff,
        OpKind::Binary(BinaryOp::And) => of(0) & of(1),
        OpKind::Binary(BinaryOp::Or | BinaryOp::Xor) => of(0) | of(1),
        OpKind::Binary(BinaryOp::ShrU) => match body.as_const(op.operands[1]) {
            Some(count) => of(0).wrapping_shr(count.bits() as u32),
            None => !0,
        },
        OpKind::Select => of(1) | of(2),
        _ => !0,
    }
}

fn is_boolean(body: &Body, value: Value) -> bool {
    possible_bits(body, value, 3) <= 1
}

fn is_extended(body: &Body, value: Value, unary: UnaryOp) -> bool {
    let Some(op) = body.defining_op(value) else { return false };
    let loads = |access: Access| matches!(op.kind, OpKind::Load(memory) if memory.access == access);
    let from_byte = loads(Access::I8) || op.kind == OpKind::Unary(UnaryOp::Extend8S);
    match unary {
        UnaryOp::Extend8S => from_byte,
        UnaryOp::Extend16S => from_byte || loads(Access::I16) || op.kind == OpKind::Unary(unary),
        _ => false,
    }
}

fn with_constant(binary: BinaryOp, value: Value, constant: Const) -> Option<Fold> {
    Some(Fold::Rewrite(OpKind::Binary(binary), Operand::Value(value), Operand::Constant(constant)))
}

fn fold_binary(body: &Body, binary: BinaryOp, left: Value, right: Value) -> Option<Fold> {
    use BinaryOp::*;
    let ty = body.ty(left);
    let is_symmetric = matches!(binary, Add | Mul | And | Or | Xor);
    let constant = match (body.as_const(left), body.as_const(right)) {
        (Some(a), Some(b)) => return binary.fold(a, b).map(Fold::Constant),
        (Some(a), None) if is_symmetric => return with_constant(binary, right, a),
        (None, Some(b)) => b,
        _ if left == right && matches!(binary, And | Or) => return Some(Fold::Value(left)),
        _ if left == right && matches!(binary, Sub | Xor) => return Some(Fold::Constant(Const::zero(ty))),
        _ => return None,
    };
    let (number, bits) = (constant.as_int()?, constant.bits());
    let width = if ty == Type::I64 { 64 } else { 32 };
    match (binary, number) {
        (Add | Sub | Or | Xor, 0) | (Mul | DivS | DivU, 1) | (And, -1) => Some(Fold::Value(left)),
        (Shl | ShrS | ShrU | Rotl | Rotr, _) if number % width == 0 => Some(Fold::Value(left)),
        (Mul | And, 0) | (Or, -1) => Some(Fold::Constant(constant)),
        (RemS | RemU, 1) => Some(Fold::Constant(Const::zero(ty))),
        (And, _) if ty == Type::I32 && possible_bits(body, left, 3) & !(bits as u32) == 0 => Some(Fold::Value(left)),
        (DivU, _) if bits.is_power_of_two() => with_constant(ShrU, left, Const::int(ty, bits.trailing_zeros().into())),
        (RemU, _) if bits.is_power_of_two() => with_constant(And, left, Const::int(ty, number.wrapping_sub(1))),
        _ if is_symmetric => {
            let inner = body.defining_op(left).filter(|inner| inner.kind == OpKind::Binary(binary))?;
            with_constant(
                binary,
                body.resolve(inner.operands[0]),
                binary.fold(body.as_const(inner.operands[1])?, constant)?,
            )
        }
        _ => None,
    }
}

fn against_zero(body: &Body, compare: Compare, value: Value) -> Fold {
    Fold::Rewrite(OpKind::Compare(compare), Operand::Value(value), Operand::Constant(Const::zero(body.ty(value))))
}

/// The outcome of a comparison, if the ops that give its operands decide it.
pub fn decide(body: &Body, compare: Compare, left: Value, right: Value) -> Option<bool> {
    use Compare::*;
    if left == right && !compare.is_float() {
        return Some(matches!(compare, Eq | LeS | LeU | GeS | GeU));
    }
    let kinds = (body.defining_op(left).map(|op| &op.kind), &body.defining_op(right)?.kind);
    let is_new = |kind: &OpKind| matches!(kind, OpKind::Alloc(_) | OpKind::AllocDynamic);
    let is_static = |kind: &OpKind| matches!(kind, OpKind::Const(Const::Ref(_)) | OpKind::FuncValue(_));
    let differ = match kinds {
        (Some(OpKind::Const(a)), OpKind::Const(b)) => return compare.fold(*a, *b),
        (_, OpKind::Const(zero)) if zero.as_int() == Some(0) && matches!(compare, LtU | GeU) => {
            return Some(compare == GeU);
        }
        (Some(OpKind::FuncValue(a)), OpKind::FuncValue(b)) => a != b,
        (Some(OpKind::TableIndex(a)), OpKind::TableIndex(b)) => a != b,
        (Some(OpKind::FuncValue(_)), OpKind::Const(Const::Ref(0))) => true,
        (Some(a), b) if (is_new(a) && (is_new(b) || is_static(b))) || (is_static(a) && is_new(b)) => true,
        _ => return None,
    };
    matches!(compare, Eq | Ne).then_some(differ == (compare == Ne))
}

fn fold_compare(body: &Body, compare: Compare, left: Value, right: Value) -> Option<Fold> {
    if let Some(outcome) = decide(body, compare, left, right) {
        return Some(Fold::Constant(Const::I32(outcome.into())));
    }
    let rewrite = |compare, a, b| Some(Fold::Rewrite(OpKind::Compare(compare), Operand::Value(a), Operand::Value(b)));
    let constant = match (body.as_const(left), body.as_const(right)) {
        (Some(_), None) => return rewrite(compare.swapped(), right, left),
        (None, Some(constant)) if matches!(compare, Compare::Eq | Compare::Ne) => constant.as_int()?,
        _ => return None,
    };
    if let (0, Some(object)) = (constant, source(body, left, &OpKind::RefToAddress)) {
        return Some(against_zero(body, compare, object));
    }
    if !(0..=1).contains(&constant) || !is_boolean(body, left) {
        return None;
    }
    if (compare == Compare::Ne) == (constant == 0) {
        return Some(Fold::Value(left));
    }
    let inner = body.defining_op(left)?;
    let OpKind::Compare(compare) = inner.kind else { return None };
    rewrite(compare.negated()?, body.resolve(inner.operands[0]), body.resolve(inner.operands[1]))
}

fn fold_convert(body: &Body, conversion: Conversion, operand: Value, to: Type) -> Option<Fold> {
    if let Some(constant) = body.as_const(operand) {
        return conversion.fold(constant, to).map(Fold::Constant);
    }
    let undone: &[Conversion] = match conversion {
        Conversion::Wrap => &[Conversion::ExtendS, Conversion::ExtendU],
        Conversion::Reinterpret => &[Conversion::Reinterpret],
        _ => return None,
    };
    undone.iter().find_map(|&inner| source(body, operand, &OpKind::Convert(inner))).map(Fold::Value)
}
