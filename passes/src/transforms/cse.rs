//! `cse`: reuses what a dominating op has computed, and what a dominating branch or check has tested.
//!
//! ```text
//! %a = lt_u %i, %n; check %a          %a = lt_u %i, %n; check %a
//! %b = lt_u %i, %n; check %b     →
//! ```

use crate::analysis::{Cfg, Dominators};
use crate::transforms::sccp::{go_one_way, make_constant, taken};
use crate::{Context, Outcome, Pass, Statistic, Topic, edit};
use asx_ir::{BinaryOp, BlockId, Body, Const, Effect, Level, Module, OpId, OpKind, Type, Value, Values};
use rustc_hash::FxHashMap;

pub const PASS: Pass = Pass::function(
    "cse",
    "Merges equal computations along the dominator tree, and decides a check or branch that repeats an earlier one.",
    run,
)
.levels(&[Level::Mir, Level::Lowered])
.statistics(&[
    Statistic { name: "ops", doc: "Ops replaced by an earlier one." },
    Statistic { name: "checks", doc: "Checks that had already passed." },
    Statistic { name: "conditions", doc: "Comparisons and branches that an earlier test decides." },
]);

type Key = (OpKind, Values, Type);

/// Holds in the blocks that its block dominates. The walk is in preorder, so once it does not, it never will again.
struct Scoped<T> {
    block: BlockId,
    item: T,
}

#[derive(Clone, Copy)]
enum Known {
    Equals(Const),
    NotZero,
}

struct Numbering<'a> {
    body: &'a mut Body,
    dominators: &'a Dominators,
    block: BlockId,
    ops: FxHashMap<Key, Scoped<OpId>>,
    /// The outcome of comparisons, also of those that no op has made yet.
    outcomes: FxHashMap<Key, Scoped<bool>>,
    values: FxHashMap<Value, Scoped<Known>>,
    merged: usize,
    checks: usize,
    conditions: usize,
}

fn run(body: &mut Body, _: &Module, cx: &mut Context) -> bool {
    let cfg = Cfg::new(body);
    let dominators = Dominators::new(&cfg);
    let (ops, outcomes, values) = Default::default();
    let block = body.entry();
    let mut numbering =
        Numbering { body, dominators: &dominators, block, ops, outcomes, values, merged: 0, checks: 0, conditions: 0 };
    let mut ways = cranelift_entity::SecondaryMap::<BlockId, Option<(Value, Known)>>::new();
    for &block in dominators.preorder() {
        numbering.block = block;
        if let Some((value, known)) = ways[block].filter(|_| cfg.predecessors(block).len() == 1) {
            numbering.learn(value, known, 4);
        }
        let mut ops = std::mem::take(&mut numbering.body.blocks[block].ops);
        ops.retain(|&op| numbering.visit(op, cx));
        numbering.body.blocks[block].ops = ops;
        let Some(op) = numbering.body.terminator(block).map(|op| &numbering.body.ops[op]) else { continue };
        for (index, successor) in op.successors.iter().enumerate() {
            let known = match &op.kind {
                OpKind::Branch(_) => Some(if index == 0 { Known::NotZero } else { Known::Equals(Const::I32(0)) }),
                OpKind::Switch(cases) => {
                    cases.get(index).map(|&case| Known::Equals(Const::int(numbering.body.ty(op.operands[0]), case)))
                }
                _ => None,
            };
            ways[successor.block] = known.map(|known| (op.operands[0], known));
        }
    }
    let Numbering { merged, checks, conditions, .. } = numbering;
    body.resolve_aliases();
    let dropped = edit::remove_unreachable(body, &if conditions > 0 { Cfg::new(body) } else { cfg });
    cx.count("ops", merged);
    cx.count("checks", checks);
    cx.count("conditions", conditions);
    dropped || merged + checks + conditions > 0
}

/// Equal for ops that differ only in the order of their operands.
fn key(kind: &OpKind, operands: &[Value], ty: Type) -> Key {
    use BinaryOp::*;
    match (kind, operands) {
        (OpKind::Binary(Add | Mul | And | Or | Xor), &[a, b]) if a > b => (kind.clone(), [b, a][..].into(), ty),
        (OpKind::Compare(compare), &[a, b]) if a > b => (OpKind::Compare(compare.swapped()), [b, a][..].into(), ty),
        _ => (kind.clone(), operands.into(), ty),
    }
}

impl Numbering<'_> {
    fn holds<T: Copy>(&self, entry: Option<&Scoped<T>>) -> Option<T> {
        entry.filter(|entry| self.dominators.dominates(entry.block, self.block)).map(|entry| entry.item)
    }

    fn learn(&mut self, value: Value, known: Known, depth: u32) {
        if self.holds(self.values.get(&value)).is_some() {
            return;
        }
        let block = self.block;
        self.values.insert(value, Scoped { block, item: known });
        let Some(op) = self.body.defining_op(value).filter(|_| depth > 0) else { return };
        let is_true = !matches!(known, Known::Equals(constant) if constant.bits() == 0);
        let operands = op.operands.clone();
        match op.kind {
            OpKind::Compare(compare) => {
                let negated = compare.negated().map(|negated| (negated, !is_true));
                for (compare, item) in [(compare, is_true)].into_iter().chain(negated) {
                    let key = key(&OpKind::Compare(compare), &operands, Type::I32);
                    if self.holds(self.outcomes.get(&key)).is_none() {
                        self.outcomes.insert(key, Scoped { block, item });
                    }
                }
            }
            OpKind::Binary(BinaryOp::And) if is_true => {
                operands.iter().for_each(|&operand| self.learn(operand, Known::NotZero, depth - 1));
            }
            OpKind::Binary(BinaryOp::Or) if !is_true => {
                operands.iter().for_each(|&operand| self.learn(operand, known, depth - 1));
            }
            _ => {}
        }
    }

    /// Says whether the op stays.
    fn visit(&mut self, id: OpId, cx: &mut Context) -> bool {
        let operands: Values = self.body.ops[id].operands.iter().map(|&value| self.body.resolve(value)).collect();
        self.body.ops[id].operands = operands;
        let op = &self.body.ops[id];
        match op.kind {
            OpKind::Check(fault) => match self.holds(self.values.get(&op.operands[0])) {
                Some(Known::NotZero) => {
                    cx.remark(Topic::Check, Outcome::Optimized, op.location, || {
                        format!("{} check removed: the same test has already passed", fault.name().replace('_', " "))
                    });
                    self.checks += 1;
                    return false;
                }
                _ => self.learn(op.operands[0], Known::NotZero, 4),
            },
            OpKind::Branch(_) | OpKind::Switch(_) => {
                let way = match self.holds(self.values.get(&op.operands[0])) {
                    Some(Known::Equals(constant)) => taken(op, constant),
                    Some(Known::NotZero) if matches!(op.kind, OpKind::Branch(_)) => 0,
                    _ => return true,
                };
                go_one_way(&mut self.body.ops[id], way);
                self.conditions += 1;
            }
            // An address may have been given to another object since it was last made a reference.
            OpKind::AddressToRef => {}
            _ if op.results.len() == 1 && is_repeatable(&op.kind) => return self.number(id),
            _ => {}
        }
        true
    }

    fn number(&mut self, id: OpId) -> bool {
        let op = &self.body.ops[id];
        let (result, flags) = (op.results[0], op.no_wrap);
        let key = key(&op.kind, &op.operands, self.body.ty(result));
        if matches!(op.kind, OpKind::Compare(_))
            && let Some(outcome) = self.holds(self.outcomes.get(&key))
        {
            make_constant(&mut self.body.ops[id], Const::I32(outcome.into()));
            let item = if outcome { Known::NotZero } else { Known::Equals(Const::I32(0)) };
            self.values.insert(result, Scoped { block: self.block, item });
            self.conditions += 1;
            return true;
        }
        let Some(earlier) = self.holds(self.ops.get(&key)) else {
            self.ops.insert(key, Scoped { block: self.block, item: id });
            return true;
        };
        let earlier = &mut self.body.ops[earlier];
        earlier.no_wrap.signed &= flags.signed;
        earlier.no_wrap.unsigned &= flags.unsigned;
        let value = earlier.results[0];
        self.body.alias(result, value);
        self.merged += 1;
        false
    }
}

/// Whether a second such op, with the same operands, gives what the first gave.
fn is_repeatable(kind: &OpKind) -> bool {
    // A live object never changes its class.
    matches!(kind.effect(), Effect::Pure | Effect::Pinned | Effect::Traps) || *kind == OpKind::ClassIdOf
}
