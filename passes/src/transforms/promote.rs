//! Keeps a field or a global in a value for the time of a loop that writes it, or that may change it on a cold path.
//!
//! ```text
//! ^loop:                                  ^loop(%count):
//!   %count = load %this.count               %more = add %count, 1
//!   %more = add %count, 1             →     store %this.count, %more
//!   store %this.count, %more                jump ^loop(%more)
//! ```
//!
//! The stores stay, so memory is right wherever the loop ends or aborts. After a cold op that may write the place, such
//! as the call that grows an array, the value is read again.

use super::licm::safety;
use super::preheaders::{self, Prepared};
use crate::analysis::effects::{self, Effects, State, Summary};
use crate::analysis::{Flow, LoopId};
use crate::edit::{SsaBuilder, Variable};
use crate::{Context, Pass, PassOption, Statistic, require};
use asx_ir::{BlockId, Body, Def, Module, Op, OpId, OpKind, Type, Value};
use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;

pub const PASS: Pass = Pass::function("promote", "Keeps the fields and globals that a loop changes in values.", run)
    .requires(&[require::<Effects>])
    .options(&[PassOption {
        name: "reloads",
        default: 6,
        doc: "The most cold ops after which one value is read again.",
    }])
    .statistics(&[Statistic { name: "promoted", doc: "Fields and globals kept in a value, for each loop." }]);

/// Loops with more levels inside are left to those.
const MAX_HEIGHT: u32 = 3;
/// The most cells that one loop keeps.
const MAX_CELLS: usize = 12;

/// A field of one object, or a global.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Cell {
    /// The op that reads it.
    read: OpKind,
    object: Option<Value>,
}

impl Cell {
    fn read_by(op: &Op) -> Option<Cell> {
        let is_read = matches!(op.kind, OpKind::Load(_) | OpKind::GlobalGet(_)) && op.operands.len() <= 1;
        is_read.then(|| Cell { read: op.kind.clone(), object: op.operands.first().copied() })
    }

    /// The value that the op puts into this very cell. A narrow store may drop bits, so it does not count.
    fn written_by(&self, op: &Op) -> Option<Value> {
        match (&op.kind, &op.operands[..]) {
            (&OpKind::GlobalSet(global), &[value]) if self.read == OpKind::GlobalGet(global) => Some(value),
            (&OpKind::Store(memory), &[object, value]) => {
                let is_whole = memory.access.size(asx_ir::Arch::Wasm32) >= 4;
                (is_whole && self.read == OpKind::Load(memory) && self.object == Some(object)).then_some(value)
            }
            _ => None,
        }
    }

    fn state(&self) -> State {
        effects::touched(&self.read).0.expect("a read touches state")
    }
}

struct Promoter<'a> {
    flow: &'a Flow,
    effects: &'a Effects,
    homes: SecondaryMap<OpId, Option<BlockId>>,
    ssa: SsaBuilder,
}

fn run(body: &mut Body, module: &Module, context: &mut Context) -> bool {
    let Some(Prepared { flow, changed }) = preheaders::prepare(body, module) else { return false };
    let effects = context.get::<Effects>();
    let mut promoter =
        Promoter { flow: &flow, effects: &effects, homes: SecondaryMap::new(), ssa: SsaBuilder::default() };
    for &block in body.layout() {
        body.blocks[block].ops.iter().for_each(|&op| promoter.homes[op] = Some(block));
    }
    let reloads = if context.settings.shrink_level == 0 { context.option("reloads") as usize } else { 0 };
    // All are chosen before any is changed. Those of a loop around come first.
    let mut chosen = SecondaryMap::<LoopId, Vec<(Cell, Type)>>::new();
    for id in flow.loops.ids().rev().filter(|&id| flow.height(id) <= MAX_HEIGHT) {
        let mut cells = promoter.candidates(body, id, reloads);
        let around = || flow.loops.ancestors(id).take(MAX_HEIGHT as usize + 1);
        cells.retain(|cell| !around().any(|outer| chosen[outer].contains(cell)));
        chosen[id] = cells;
    }
    let count = chosen.values().map(Vec::len).sum();
    for (id, cells) in chosen.iter() {
        cells.iter().for_each(|(cell, ty)| promoter.promote(body, id, cell, *ty));
    }
    if count > 0 {
        promoter.ssa.finish(body);
    }
    context.count("promoted", count);
    changed || count > 0
}

impl Promoter<'_> {
    fn candidates(&self, body: &Body, id: LoopId, max_reloads: usize) -> Vec<(Cell, Type)> {
        let is_outside = |value: Value| {
            let home = match body.values[value].def {
                Def::Result(op) => self.homes[op],
                Def::Param(block) => Some(block),
                Def::Alias(_) => None,
            };
            home.is_some_and(|home| !self.flow.loops.contains(id, home))
        };
        let mut cells = IndexMap::<Cell, Type>::new();
        let mut writers = Vec::<(BlockId, &Op, Summary)>::new();
        for &block in self.flow.loops.blocks(id) {
            for op in body.blocks[block].ops.iter().map(|&op| &body.ops[op]) {
                match Cell::read_by(op) {
                    Some(cell) if !self.flow.is_cold(block) && cell.object.is_none_or(is_outside) => {
                        if cells.len() < 4 * MAX_CELLS && safety::is_free(self.effects, body, op) {
                            cells.insert(cell, body.ty(op.results[0]));
                        }
                    }
                    _ if op.kind.effect() == asx_ir::Effect::Pure => {}
                    _ => writers
                        .extend(Some((block, op, self.effects.of_op(body, op))).filter(|it| !it.2.writes.is_empty())),
                }
            }
        }
        let pays = |(cell, _): &(Cell, Type)| {
            let touching = || writers.iter().filter(|(_, _, summary)| self.effects.may_write(summary, cell.state()));
            let unknown = || touching().filter(|(_, op, _)| cell.written_by(op).is_none());
            touching().next().is_some()
                && unknown().all(|it| self.flow.is_cold(it.0))
                && unknown().count() <= max_reloads
        };
        cells.into_iter().filter(pays).take(MAX_CELLS).collect()
    }

    fn promote(&mut self, body: &mut Body, id: LoopId, cell: &Cell, ty: Type) {
        let variable = self.ssa.declare(ty);
        self.reload(body, preheaders::preheader(body, self.flow, id), cell, ty, variable);
        for &block in self.flow.loops.blocks(id) {
            let mut is_stale = false;
            let mut kept = Vec::with_capacity(body.blocks[block].ops.len());
            for id in body.blocks[block].ops.clone() {
                let op = &body.ops[id];
                if op.kind == cell.read && op.operands.first().copied() == cell.object && op.operands.len() <= 1 {
                    let result = op.results[0];
                    if !std::mem::take(&mut is_stale) {
                        let value = self.ssa.read(body, variable, block);
                        body.alias(result, value);
                        continue;
                    }
                    self.ssa.write(variable, block, result);
                } else if let Some(value) = cell.written_by(op) {
                    self.ssa.write(variable, block, value);
                    is_stale = false;
                } else if op.kind.effect() != asx_ir::Effect::Pure {
                    is_stale |= self.effects.may_write(&self.effects.of_op(body, op), cell.state());
                }
                kept.push(id);
            }
            body.blocks[block].ops = kept;
            if is_stale {
                self.reload(body, block, cell, ty, variable);
            }
        }
    }

    /// Reads the cell at the end of the block.
    fn reload(&mut self, body: &mut Body, block: BlockId, cell: &Cell, ty: Type, variable: Variable) {
        let end = body.blocks[block].ops.len() - 1;
        let location = body.ops[body.blocks[block].ops[end]].location;
        let op = body.create_op(cell.read.clone(), cell.object.as_slice(), &[ty], location);
        body.blocks[block].ops.insert(end, op);
        self.ssa.write(variable, block, body.ops[op].results[0]);
    }
}
