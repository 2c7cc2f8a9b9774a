//! One walk in reverse postorder that folds ops, parameters and branches. It ignores the edges that it has found to be
//! dead, so a whole chain of constant branches falls in one walk.

use super::fold::{Fold, Operand, fold, is_constant};
use crate::analysis::Cfg;
use crate::transforms::sccp::{go_one_way, taken};
use crate::{Context, Outcome, Topic, edit};
use asx_ir::{BlockId, Body, Compare, Const, Location, Module, NoWrap, OpId, OpKind, Type, Value, Values};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Default)]
pub struct Swept {
    pub changed: bool,
    /// Another walk may find more.
    pub enables_more: bool,
}

struct Sweep<'a, 'c> {
    body: &'a mut Body,
    module: &'a Module,
    cx: &'a mut Context<'c>,
    /// Each constant, and the ops for the start of the entry block.
    constants: FxHashMap<OpKind, Value>,
    pool: Vec<OpId>,
    folded: usize,
    branches: usize,
    moved: bool,
}

pub fn sweep(body: &mut Body, module: &Module, cx: &mut Context) -> Swept {
    let cfg = Cfg::new(body);
    let mut sweep =
        Sweep { body, module, cx, constants: FxHashMap::default(), pool: vec![], folded: 0, branches: 0, moved: false };
    let closes_cycle = |from: BlockId, to: BlockId| cfg.position(to) <= cfg.position(from);
    // The edges that close a cycle are taken to be live. The others are added once their source is done.
    let mut closing = SecondaryMap::<BlockId, Vec<Values>>::new();
    for &block in cfg.reverse_postorder() {
        for successor in sweep.body.successors(block).iter().filter(|to| closes_cycle(block, to.block)) {
            closing[successor.block].push(successor.args.clone());
        }
    }
    let mut edges = SecondaryMap::<BlockId, SmallVec<[(OpId, u32); 2]>>::with_capacity(sweep.body.blocks.len());
    for (position, &block) in cfg.reverse_postorder().iter().enumerate() {
        if !edges[block].is_empty() {
            sweep.fold_params(block, &edges[block], &closing[block]);
        } else if position > 0 && closing[block].is_empty() {
            continue;
        }
        sweep.fold_block(block);
        let terminator = sweep.body.terminator(block);
        for (index, to) in (0..).zip(sweep.body.successors(block)).filter(|(_, to)| !closes_cycle(block, to.block)) {
            edges[to.block].extend(terminator.map(|op| (op, index)));
        }
    }
    let has_cycles = closing.values().any(|edges| !edges.is_empty());
    let Sweep { body, cx, pool, folded, branches, moved, .. } = sweep;
    let entry = body.entry();
    body.blocks[entry].ops.splice(0..0, pool);
    body.resolve_aliases();
    let dropped = edit::remove_unreachable(body, &if branches > 0 { Cfg::new(body) } else { cfg });
    cx.count("folded", folded);
    cx.count("branches", branches);
    let changed = folded + branches > 0;
    Swept { changed: changed || moved || dropped, enables_more: changed && has_cycles }
}

impl Sweep<'_, '_> {
    /// A parameter that gets one value on every edge, apart from itself, is that value.
    fn fold_params(&mut self, block: BlockId, edges: &[(OpId, u32)], closing: &[Values]) {
        for position in 0..self.body.blocks[block].params.len() {
            let body = &*self.body;
            let param = body.blocks[block].params[position];
            let forward = edges.iter().map(|&(op, index)| body.ops[op].successors[index as usize].args[position]);
            let mut args = forward.chain(closing.iter().map(|args| args[position])).map(|arg| body.resolve(arg));
            let Some(first) = args.next() else { continue };
            let constant = body.as_const(first);
            if args.all(|arg| arg == first || arg == param || (constant.is_some() && body.as_const(arg) == constant)) {
                let value = constant.map_or(first, |constant| self.constant(constant));
                self.body.alias(param, value);
                self.folded += 1;
            }
        }
    }

    fn constant(&mut self, constant: Const) -> Value {
        *self.constants.entry(OpKind::Const(constant)).or_insert_with(|| {
            let op = self.body.create_op(OpKind::Const(constant), &[], &[constant.ty()], Location::NONE);
            self.pool.push(op);
            self.body.ops[op].results[0]
        })
    }

    fn fold_block(&mut self, block: BlockId) {
        let mut ops = std::mem::take(&mut self.body.blocks[block].ops);
        let is_entry = block == self.body.entry();
        let (mut kept, mut ended) = (0, false);
        for position in 0..ops.len() {
            let op = ops[position];
            self.resolve_uses(op);
            if is_constant(&self.body.ops[op].kind) {
                self.moved |= !is_entry || kept > 0;
                self.pool_constant(op);
            } else if ended {
                self.branches += 1;
                ops[kept] = self.body.create_op(OpKind::Trap, &[], &[], self.body.ops[op].location);
                kept += 1;
                break;
            } else if self.fold_op(op, &mut ended) {
                ops[kept] = op;
                kept += 1;
                ended &= ops.get(position + 1).is_some_and(|&next| self.body.ops[next].kind != OpKind::Trap);
            }
        }
        ops.truncate(kept);
        self.body.blocks[block].ops = ops;
    }

    fn resolve_uses(&mut self, op: OpId) {
        let Body { ops, values, .. } = &mut *self.body;
        for value in ops[op].uses_mut() {
            while let asx_ir::Def::Alias(next) = values[*value].def {
                *value = next;
            }
        }
    }

    fn pool_constant(&mut self, op: OpId) {
        let result = self.body.ops[op].results[0];
        match self.constants.get(&self.body.ops[op].kind) {
            Some(&known) => {
                self.body.alias(result, known);
                self.moved = true;
            }
            None => {
                self.body.ops[op].location = Location::NONE;
                self.constants.insert(self.body.ops[op].kind.clone(), result);
                self.pool.push(op);
            }
        }
    }

    /// Says whether the op stays. Sets `ended` if nothing after it can run.
    fn fold_op(&mut self, id: OpId, ended: &mut bool) -> bool {
        let op = &self.body.ops[id];
        let tested = op.operands.first().and_then(|&value| self.body.as_const(value));
        match (&op.kind, tested) {
            (OpKind::Check(_), Some(Const::I32(0))) => *ended = true,
            (OpKind::Check(fault), Some(_)) => {
                self.cx.remark(Topic::Check, Outcome::Optimized, op.location, || {
                    format!("{} check removed: its condition is always true", fault.name().replace('_', " "))
                });
                self.folded += 1;
                return false;
            }
            (OpKind::KeepAlive, Some(_)) => {
                self.folded += 1;
                return false;
            }
            (OpKind::Branch(_) | OpKind::Switch(_), _) => self.fold_branch(id),
            _ => return self.fold_value(id),
        }
        true
    }

    fn fold_value(&mut self, id: OpId) -> bool {
        // A rewrite leaves a simpler op, which may fold again.
        for _ in 0..4 {
            let replacement = match fold(self.body, self.module, &self.body.ops[id]) {
                None => break,
                Some(Fold::Value(value)) => value,
                Some(Fold::Constant(constant)) => self.constant(constant),
                Some(Fold::Rewrite(kind, left, right)) => {
                    let operands = [left, right].map(|operand| match operand {
                        Operand::Value(value) => value,
                        Operand::Constant(constant) => self.constant(constant),
                    });
                    let op = &mut self.body.ops[id];
                    (op.kind, op.operands, op.no_wrap) = (kind, operands[..].into(), NoWrap::default());
                    self.folded += 1;
                    continue;
                }
            };
            self.body.alias(self.body.ops[id].results[0], replacement);
            self.folded += 1;
            return false;
        }
        true
    }

    fn fold_branch(&mut self, id: OpId) {
        let op = &self.body.ops[id];
        let way = match self.body.as_const(op.operands[0]) {
            Some(constant) => Some(taken(op, constant)),
            None => op.successors.iter().all(|successor| *successor == op.successors[0]).then_some(0),
        };
        if let Some(way) = way {
            self.branches += 1;
            return go_one_way(&mut self.body.ops[id], way);
        }
        // A float comparison has no negation, so the successors change places instead.
        if let (&OpKind::Branch(hint), Some(negation)) = (&op.kind, self.body.defining_op(op.operands[0]))
            && negation.kind == OpKind::Compare(Compare::Eq)
            && self.body.ty(negation.operands[0]) == Type::I32
            && self.body.as_const(negation.operands[1]) == Some(Const::I32(0))
            && self.body.defining_op(negation.operands[0]).is_some_and(|op| matches!(op.kind, OpKind::Compare(_)))
        {
            let condition = negation.operands[0];
            let op = &mut self.body.ops[id];
            (op.kind, op.operands[0]) = (OpKind::Branch(hint.map(|usual| !usual)), condition);
            op.successors.swap(0, 1);
            self.folded += 1;
        }
    }
}
