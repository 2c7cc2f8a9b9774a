//! Verifies the structure of a function: what is listed where, and that definitions reach their uses.

use super::dominance::Dominance;
use super::ops::OpChecker;
use super::{Found, Site, all_fit, check_type, require};
use crate::{BlockId, Body, Def, FuncId, Level, Module, OpId, OpKind, RegionId, Value};
use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

struct Structure<'a> {
    module: &'a Module,
    function: FuncId,
    body: &'a Body,
    regions: EntitySet<RegionId>,
    blocks: EntitySet<BlockId>,
    ops: EntitySet<OpId>,
    /// The block in which each value is defined.
    homes: SecondaryMap<Value, Option<BlockId>>,
}

/// A block that is being walked: the op whose region holds it, and the index of its next op.
struct Frame {
    block: BlockId,
    parent: Option<OpId>,
    next: usize,
}

pub(super) fn check(module: &Module, function: FuncId) -> Found {
    let body = &module.functions[function].body;
    if body.is_empty() {
        return Ok(());
    }
    let (regions, blocks, ops) = (EntitySet::new(), EntitySet::new(), EntitySet::new());
    let mut structure = Structure { module, function, body, regions, blocks, ops, homes: SecondaryMap::new() };
    structure.collect()?;
    let params = body.blocks[body.entry()].params.iter().map(|&param| body.ty(param));
    if !all_fit(params, &module.functions[function].signature.params) {
        return Err((Site::Function(function), "the entry block does not take the function's parameters".to_owned()));
    }
    structure.check_uses()
}

impl Structure<'_> {
    /// Finds every listed op, block and region, and the home of every value.
    fn collect(&mut self) -> Found {
        let (body, function) = (self.body, self.function);
        let mut pending = vec![Body::ROOT];
        while let Some(region) = pending.pop() {
            self.add_region(region).map_err(|message| (Site::Function(function), message))?;
            for &block in &body.regions[region].blocks {
                self.add_block(block).map_err(|message| (Site::Block(function, block), message))?;
                for &op in &body.blocks[block].ops {
                    pending.extend(&body.ops[op].regions);
                }
                let ops = &body.blocks[block].ops;
                let misplaced =
                    |&(index, &op): &(usize, &OpId)| body.ops[op].kind.is_terminator() != (index + 1 == ops.len());
                if let Some((index, &op)) = ops.iter().enumerate().find(misplaced) {
                    let last = index + 1 == ops.len();
                    let message =
                        if last { "the block does not end in a terminator" } else { "ops follow a terminator" };
                    return Err((Site::Op(function, op), message.to_owned()));
                }
            }
        }
        Ok(())
    }

    fn add_region(&mut self, region: RegionId) -> Result<(), String> {
        require!(self.body.regions.is_valid(region) && self.regions.insert(region), "a region is listed twice");
        let is_graph = self.module.level != Level::Hir && region == Body::ROOT;
        require!(is_graph || self.body.regions[region].blocks.len() == 1, "a region of hir has exactly one block");
        Ok(())
    }

    fn add_block(&mut self, block: BlockId) -> Result<(), String> {
        let body = self.body;
        require!(body.blocks.is_valid(block) && self.blocks.insert(block), "a block is listed twice");
        require!(!body.blocks[block].ops.is_empty(), "the block is empty, but must end in a terminator");
        body.blocks[block].params.iter().try_for_each(|&param| self.add_value(param, Def::Param(block), block))?;
        for &op in &body.blocks[block].ops {
            require!(body.ops.is_valid(op), "an op does not exist");
            require!(self.ops.insert(op), "a `{}` is listed twice", body.ops[op].kind.name());
            body.ops[op].results.iter().try_for_each(|&result| self.add_value(result, Def::Result(op), block))?;
        }
        Ok(())
    }

    fn add_value(&mut self, value: Value, def: Def, block: BlockId) -> Result<(), String> {
        let definer = || match def {
            Def::Result(op) => format!("the result of a `{}`", self.body.ops[op].kind.name()),
            _ => "a block's parameter".to_owned(),
        };
        let found = self.body.values.get(value).map(|data| data.def);
        require!(found == Some(def), "{} has the definition {found:?}", definer());
        require!(self.homes[value].replace(block).is_none(), "{} is defined twice", definer());
        check_type(self.module, self.body.ty(value))
    }

    /// Checks each op in the order of the text.
    fn check_uses(&self) -> Found {
        let body = self.body;
        let successors = |block: usize| {
            let targets = body.successors(BlockId::new(block)).iter().map(|successor| successor.block);
            targets.filter(|&target| self.blocks.contains(target)).map(BlockId::index)
        };
        let dominance = Dominance::new(body.blocks.len(), body.entry().index(), successors);
        let mut checker = OpChecker::new(self.module, self.function);
        // The values that are defined above, in the blocks that are being walked.
        let mut visible = EntitySet::new();
        let mut frames: Vec<_> =
            body.layout().iter().rev().map(|&block| Frame { block, parent: None, next: 0 }).collect();
        while let Some(Frame { block, parent, next }) = frames.pop() {
            let data = &body.blocks[block];
            let defined = |index: usize| body.ops[data.ops[index]].results.iter();
            match next.checked_sub(1) {
                None => data.params.iter().for_each(|&value| _ = visible.insert(value)),
                Some(previous) => defined(previous).for_each(|&value| _ = visible.insert(value)),
            }
            let Some(&op) = data.ops.get(next) else {
                data.params.iter().chain((0..next).flat_map(defined)).for_each(|&value| _ = visible.remove(value));
                if let Some(OpKind::Block(label) | OpKind::Loop(label)) = parent.map(|parent| &body.ops[parent].kind) {
                    checker.leave(*label);
                }
                continue;
            };
            let reaches = |value: Value, home: BlockId| {
                let across = self.module.level != Level::Hir && home != block;
                visible.contains(value) || (across && dominance.dominates(home.index(), block.index()))
            };
            let checked = self.check_op(op, reaches).and_then(|()| checker.check(op, parent));
            checked.map_err(|message| (Site::Op(self.function, op), message))?;
            frames.push(Frame { block, parent, next: next + 1 });
            let inner = body.ops[op].regions.iter().rev().map(|&region| body.regions[region].blocks[0]);
            frames.extend(inner.map(|block| Frame { block, parent: Some(op), next: 0 }));
        }
        Ok(())
    }

    fn check_op(&self, op: OpId, reaches: impl Fn(Value, BlockId) -> bool) -> Result<(), String> {
        let op = &self.body.ops[op];
        for (index, value) in op.uses().enumerate() {
            let (number, def) = (index + 1, self.body.values.get(value).map(|data| data.def));
            require!(!matches!(def, Some(Def::Alias(_))), "operand {number} is an alias that was not resolved");
            let home = self.homes[value].ok_or_else(|| format!("the definition of operand {number} was removed"))?;
            require!(reaches(value, home), "the definition of operand {number} does not dominate this use");
        }
        for successor in &op.successors {
            require!(self.blocks.contains(successor.block), "a successor is not in the function");
            require!(successor.block != self.body.entry(), "the entry block cannot be a successor");
        }
        Ok(())
    }
}
