//! Removes the checks that ranges and earlier tests prove, and uses what the ranges say about other ops.
//!
//! ```text
//! ^loop(%i):                              ^loop(%i):
//!   branch (lt_s %i, %n) ^body ^exit        branch (lt_s %i, %n) ^body ^exit
//! ^body:                              →   ^body:
//!   check index (lt_u %i, %n)               %next = add nsw nuw %i, 1
//!   %next = add %i, 1
//! ```

use super::sccp::{go_one_way, make_constant};
use crate::analysis::conditions::{Conditions, Position};
use crate::analysis::ranges::{Interval, Ranges, Width};
use crate::analysis::{Cfg, Dominators, Layouts};
use crate::{Context, Outcome, Pass, Statistic, Topic, edit, require};
use asx_ir::{BinaryOp, Body, Const, Conversion, Effect, Module, NoWrap, Op, OpId, OpKind, UnaryOp, Value};

pub const PASS: Pass = Pass::function(
    "remove-checks",
    "Removes checks and branches that ranges or earlier tests settle, and marks arithmetic that cannot wrap.",
    run,
)
.requires(&[require::<Layouts>])
.statistics(&[
    Statistic { name: "checks", doc: "Checks removed, by fault." },
    Statistic { name: "branches", doc: "Branches that always go one way." },
    Statistic { name: "simplified", doc: "Ops that became a constant, an operand or an unsigned op." },
    Statistic { name: "no-wrap", doc: "Ops newly marked as not wrapping." },
]);

enum Change {
    Remove,
    GoOneWay(usize),
    Constant(Const),
    Replace(Value),
    Kind(OpKind),
    Flags(NoWrap),
}

fn run(body: &mut Body, _: &Module, context: &mut Context) -> bool {
    let cfg = Cfg::new(body);
    let conditions = Conditions::new(body, &cfg, &Dominators::new(&cfg));
    let layouts = context.get::<Layouts>();
    let ranges = Ranges::new(body, &cfg, &conditions, &layouts);
    let ops = cfg.reverse_postorder().iter().flat_map(|&block| &body.blocks[block].ops);
    let changes: Vec<(OpId, Change)> =
        ops.filter_map(|&op| Some((op, decide(body, &ranges, &body.ops[op], conditions.position(op))?))).collect();
    let mut removed = cranelift_entity::SecondaryMap::<OpId, bool>::new();
    for (id, change) in &changes {
        report(context, &body.ops[*id], change);
        let op = &mut body.ops[*id];
        match *change {
            Change::Remove => removed[*id] = true,
            Change::GoOneWay(successor) => go_one_way(op, successor),
            Change::Constant(constant) => make_constant(op, constant),
            Change::Kind(ref kind) => op.kind = kind.clone(),
            Change::Flags(flags) => op.no_wrap = flags,
            Change::Replace(value) => {
                let result = op.results[0];
                body.alias(result, value);
                removed[*id] = true;
            }
        }
    }
    if !changes.is_empty() {
        edit::remove_unreachable(body, &Cfg::new(body));
        for block in body.layout().to_vec() {
            body.blocks[block].ops.retain(|&op| !removed[op]);
        }
        body.resolve_aliases();
    }
    !changes.is_empty()
}

fn report(context: &mut Context, op: &Op, change: &Change) {
    match (change, &op.kind) {
        (Change::Remove, OpKind::Check(fault)) => {
            context.count(&format!("checks:{}", fault.name()), 1);
            let message = || format!("{} check removed: ranges or an earlier test prove it", fault.name());
            context.remark(Topic::Check, Outcome::Optimized, op.location, message);
        }
        (&Change::GoOneWay(successor), kind) => {
            context.count("branches", 1);
            if *kind == OpKind::Branch(Some(successor == 0)) {
                let message = || "test for the slow path removed: ranges or an earlier test prove it".to_owned();
                context.remark(Topic::Check, Outcome::Optimized, op.location, message);
            }
        }
        (Change::Flags(_), _) => context.count("no-wrap", 1),
        _ => context.count("simplified", 1),
    }
}

fn decide(body: &Body, ranges: &Ranges, op: &Op, position: Position) -> Option<Change> {
    let truth = || ranges.truth(op.operands[0], position);
    match op.kind {
        OpKind::Check(_) => return truth()?.then_some(Change::Remove),
        OpKind::Branch(_) => return Some(Change::GoOneWay(usize::from(!truth()?))),
        OpKind::Select => return Some(Change::Replace(op.operands[2 - usize::from(truth()?)])),
        OpKind::Compare(compare) => {
            let outcome = ranges.compare(compare, op.operands[0], op.operands[1], position)?;
            return Some(Change::Constant(Const::I32(outcome.into())));
        }
        OpKind::Unary(_) | OpKind::Binary(_) | OpKind::Convert(_) if body.ty(op.operands[0]).is_int() => {}
        _ => return None,
    }
    let (result, a) = (op.results[0], ranges.at(op.operands[0], position));
    if op.kind.effect() == Effect::Pure
        && body.ty(result).is_int()
        && let Some(point) = ranges.of(result).as_point()
    {
        return Some(Change::Constant(Const::int(body.ty(result), point)));
    }
    match op.kind {
        OpKind::Binary(binary) => {
            let b = ranges.at(op.operands[1], position);
            decide_binary(op, binary, [a, b], Width::of(body.ty(result)))
        }
        OpKind::Unary(UnaryOp::Extend8S) => a.is_within(Width(8).full()).then_some(Change::Replace(op.operands[0])),
        OpKind::Unary(UnaryOp::Extend16S) => a.is_within(Width(16).full()).then_some(Change::Replace(op.operands[0])),
        // Engines convert a signed integer in one instruction.
        OpKind::Convert(Conversion::ConvertU) if a.low >= 0 => {
            Some(Change::Kind(OpKind::Convert(Conversion::ConvertS)))
        }
        _ => None,
    }
}

fn decide_binary(op: &Op, binary: BinaryOp, [a, b]: [Interval; 2], width: Width) -> Option<Change> {
    use BinaryOp::*;
    let is_mask_over = |mask: Interval, value: Interval| {
        mask.as_point().is_some_and(|mask| {
            mask >= 0 && mask & mask.wrapping_add(1) == 0 && value.is_within(Interval { low: 0, high: mask })
        })
    };
    match binary {
        And if is_mask_over(b, a) => Some(Change::Replace(op.operands[0])),
        RemS | RemU if a.low >= 0 && a.high < b.low => Some(Change::Replace(op.operands[0])),
        DivS if a.low >= 0 && b.low >= 0 => Some(Change::Kind(OpKind::Binary(DivU))),
        RemS if a.low >= 0 && b.low >= 0 => Some(Change::Kind(OpKind::Binary(RemU))),
        Add | Sub | Mul | Shl => {
            let (proved, known) = (Interval::no_wrap(binary, a, b, width), op.no_wrap);
            let flags = NoWrap { signed: proved.signed | known.signed, unsigned: proved.unsigned | known.unsigned };
            (flags != known).then_some(Change::Flags(flags))
        }
        _ => None,
    }
}
