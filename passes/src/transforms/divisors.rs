//! Divides by multiplying, where a loop divides by the same unknown `i32` again and again.
//!
//! ```text
//!                                   %shift = 63 - clz(%d - 1);  %factor = (1 << %shift) / %d + 1
//! ^loop:                          ^loop:
//!   %q = div_s %n, %d        →      %q = %d > 0 ? (%n * %factor >> %shift) + (%n < 0) : div_s %n, %d
//! ```
//!
//! This is the method of Granlund and Montgomery, "Division by invariant integers using multiplication" (1994). The
//! factor is at most 2³², so the product fits in 64 bits. The division stays for the divisors that the method does not
//! cover, and still traps on them.

use super::preheaders::{self, Prepared};
use crate::analysis::conditions::Conditions;
use crate::analysis::{Flow, Layouts, LoopId, Ranges};
use crate::{Context, Pass, Statistic, edit, require};
use asx_ir::{
    BinaryOp, BlockId, Body, Builder, Compare, Conversion, Module, OpId, OpKind, Successor, Type, UnaryOp, Value,
};
use rustc_hash::FxHashMap;

pub const PASS: Pass =
    Pass::function("divisors", "Turns divisions by a value that a loop does not change into products.", run)
        .requires(&[require::<Layouts>])
        .statistics(&[Statistic { name: "divisions", doc: "Divisions and remainders that multiply instead." }]);

struct Division {
    op: OpId,
    block: BlockId,
    /// The outermost loop in which the divisor does not change.
    around: LoopId,
    is_dividend_natural: bool,
    is_divisor_positive: bool,
}

/// What is computed once for a divisor. The factor and the shift are `i64`s.
#[derive(Clone, Copy)]
struct Reciprocal {
    factor: Value,
    shift: Value,
}

fn is_candidate(body: &Body, op: OpId) -> bool {
    let op = &body.ops[op];
    matches!(op.kind, OpKind::Binary(binary) if binary.is_division())
        && body.ty(op.operands[1]) == Type::I32
        && body.as_const(op.operands[1]).is_none()
}

fn run(body: &mut Body, module: &Module, context: &mut Context) -> bool {
    if context.settings.shrink_level > 0
        || !body.layout().iter().flat_map(|&block| &body.blocks[block].ops).any(|&op| is_candidate(body, op))
    {
        return false;
    }
    let Some(Prepared { flow, changed }) = preheaders::prepare(body, module) else { return false };
    let divisions = find(body, &flow, &context.get::<Layouts>());
    let mut reciprocals = FxHashMap::default();
    let mut prepare = |division: &Division| {
        let divisor = body.ops[division.op].operands[1];
        let preheader = preheaders::preheader(body, &flow, division.around);
        *reciprocals.entry((preheader, divisor)).or_insert_with(|| reciprocal(body, preheader, divisor))
    };
    let prepared: Vec<Reciprocal> = divisions.iter().map(&mut prepare).collect();
    // From the back, so that splitting a block moves no division that is still to come.
    for (division, &reciprocal) in divisions.iter().zip(&prepared).rev() {
        replace(body, division, reciprocal);
    }
    body.resolve_aliases();
    context.count("divisions", divisions.len());
    changed || !divisions.is_empty()
}

fn find(body: &Body, flow: &Flow, layouts: &Layouts) -> Vec<Division> {
    let conditions = Conditions::new(body, &flow.cfg, &flow.dominators);
    let ranges = Ranges::new(body, &flow.cfg, &conditions, layouts);
    let division = |block: BlockId, op: OpId| {
        let (operands, position) = (&body.ops[op].operands, conditions.position(op));
        let home = conditions.home(body, operands[1])?;
        let is_outside = |&id: &LoopId| !flow.loops.contains(id, home);
        let mut around = flow.loops.ancestors(flow.loops.innermost(block)?).take(8);
        if around.clone().any(|id| flow.is_rarely_entered(body, id)) {
            return None;
        }
        let is_dividend_natural = ranges.is_natural(operands[0], position);
        let is_signed = matches!(body.ops[op].kind, OpKind::Binary(BinaryOp::DivS | BinaryOp::RemS));
        let (around, is_divisor_positive) =
            (around.by_ref().take_while(is_outside).last()?, ranges.at(operands[1], position).low > 0);
        (is_signed || is_dividend_natural).then_some(Division {
            op,
            block,
            around,
            is_dividend_natural,
            is_divisor_positive,
        })
    };
    let hot = flow.loops.order().iter().copied().filter(|&block| !flow.is_cold(block));
    let ops = hot.flat_map(|block| body.blocks[block].ops.iter().map(move |&op| (block, op)));
    ops.filter(|&(_, op)| is_candidate(body, op)).filter_map(|(block, op)| division(block, op)).collect()
}

fn reciprocal(body: &mut Body, preheader: BlockId, divisor: Value) -> Reciprocal {
    let jump = body.blocks[preheader].ops.pop().expect("a preheader ends in a jump");
    let mut builder = Builder::new(body, preheader, asx_ir::Location::NONE);
    let one = builder.int(Type::I32, 1);
    let is_usable = builder.compare(Compare::GtS, divisor, one);
    let divisor = builder.value(OpKind::Select, &[is_usable, divisor, one], Type::I32);
    let below = builder.binary(BinaryOp::Sub, divisor, one);
    let (zeros, most) = (builder.value(OpKind::Unary(UnaryOp::Clz), &[below], Type::I32), builder.int(Type::I32, 63));
    let shift = builder.binary(BinaryOp::Sub, most, zeros);
    let [shift, divisor, one] =
        [shift, divisor, one].map(|value| builder.convert(Conversion::ExtendU, value, Type::I64));
    let power = builder.binary(BinaryOp::Shl, one, shift);
    let quotient = builder.binary(BinaryOp::DivU, power, divisor);
    let factor = builder.binary(BinaryOp::Add, quotient, one);
    body.blocks[preheader].ops.push(jump);
    Reciprocal { factor, shift }
}

fn replace(body: &mut Body, division: &Division, reciprocal: Reciprocal) {
    let op = body.ops[division.op].clone();
    let at =
        body.blocks[division.block].ops.iter().rposition(|&other| other == division.op).expect("it is still there");
    let rest = edit::split_block(body, division.block, at + 1);
    body.blocks[division.block].ops.pop();
    let result = body.add_param(rest, Type::I32);
    body.alias(op.results[0], result);
    let (dividend, divisor) = (op.operands[0], op.operands[1]);
    let mut builder = Builder::new(body, division.block, op.location);
    if !division.is_divisor_positive {
        let [fast, slow] = [(); 2].map(|()| builder.body.add_block(Body::ROOT));
        let zero = builder.int(Type::I32, 0);
        let is_positive = builder.compare(Compare::GtS, divisor, zero);
        builder.terminate(
            OpKind::Branch(Some(true)),
            &[is_positive],
            vec![Successor::new(fast, &[]), Successor::new(slow, &[])],
        );
        builder.block = slow;
        let divided = builder.value(op.kind.clone(), &op.operands, Type::I32);
        builder.jump(rest, &[divided]);
        builder.block = fast;
    }
    let wide = builder.convert(Conversion::ExtendS, dividend, Type::I64);
    let product = builder.binary(BinaryOp::Mul, wide, reciprocal.factor);
    let floor = builder.binary(BinaryOp::ShrS, product, reciprocal.shift);
    let mut value = builder.convert(Conversion::Wrap, floor, Type::I32);
    if !division.is_dividend_natural {
        let last = builder.int(Type::I32, 31);
        let is_negative = builder.binary(BinaryOp::ShrU, dividend, last);
        value = builder.binary(BinaryOp::Add, value, is_negative);
    }
    if matches!(op.kind, OpKind::Binary(BinaryOp::RemS | BinaryOp::RemU)) {
        let whole = builder.binary(BinaryOp::Mul, value, divisor);
        value = builder.binary(BinaryOp::Sub, dividend, whole);
    }
    builder.jump(rest, &[value]);
}
