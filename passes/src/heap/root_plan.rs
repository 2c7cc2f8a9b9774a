//! Decides how each reference that is live across a collection is shown to the collector.
//!
//! A reference that crosses a call on a hot path gets a slot in the function's frame. It is stored there once: as late
//! as dominates all those calls, but outside loops. The few that cross only a rare call are pushed around that call.

use super::owners::may_be_on_heap;
use crate::analysis::{Cfg, Dominators, Liveness, Loops, cold_blocks};
use asx_ir::{BlockId, Body, Op, OpId, Value};
use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// More references than this go into the frame, which keeps the code linear in the size of the function.
const MOST_PUSHED: usize = 12;

/// A call that may run the collector.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Safepoint {
    /// It runs as often as its block.
    Ordinary,
    /// It is better off paying for its own roots.
    Rare,
}

/// The place before the op of this number.
#[derive(Clone, Copy)]
struct Point {
    block: BlockId,
    index: usize,
}

#[derive(Default)]
pub struct Plan {
    /// The frame exists in the blocks that this one dominates.
    pub frame: Option<BlockId>,
    pub slots: usize,
    /// The references to store before an op, with their slots.
    pub stores: FxHashMap<OpId, Vec<(usize, Value)>>,
    /// The references to push around a call.
    pub pushes: FxHashMap<OpId, Vec<Value>>,
    /// For an exact plan, the slots that hold a live reference during each call.
    pub occupied: FxHashMap<OpId, Vec<usize>>,
}

struct Planner<'a> {
    body: &'a Body,
    cfg: &'a Cfg,
    dominators: &'a Dominators,
    exact: bool,
    /// Where each reference that needs a slot is stored.
    stored: IndexMap<Value, Point, FxBuildHasher>,
    /// Calls with all that is live across them: the rare ones, or for an exact plan every one.
    listed: Vec<(Point, Vec<Value>)>,
    homes: SecondaryMap<Value, Option<BlockId>>,
    /// The last place where each reference is live, by its block's position in the reverse postorder.
    ends: SecondaryMap<Value, (usize, usize)>,
}

/// With `exact`, nothing is pushed, and [`Plan::occupied`] is filled in.
pub fn plan(
    body: &Body,
    cfg: &Cfg,
    dominators: &Dominators,
    exact: bool,
    safepoint: impl Fn(&Op) -> Option<Safepoint>,
) -> Plan {
    let (stored, listed, homes, ends) = Default::default();
    let mut planner = Planner { body, cfg, dominators, exact, stored, listed, homes, ends };
    let liveness = Liveness::new(body, cfg, |value| may_be_on_heap(body, value));
    let cold = cold_blocks(body, cfg);
    for (position, &block) in cfg.reverse_postorder().iter().enumerate() {
        let safepoint = |op: &Op| safepoint(op).map(|kind| if cold[block] { Safepoint::Rare } else { kind });
        planner.scan(block, position, liveness.live_out(body, block), safepoint);
    }
    let frame = planner.leave_loops(&cold);
    planner.finish(frame)
}

impl Planner<'_> {
    /// Walks the block backwards. Each live reference remembers how many calls that use the frame had been passed
    /// when it became live, so that no call has to look at them all.
    fn scan(&mut self, block: BlockId, position: usize, out: Vec<Value>, safepoint: impl Fn(&Op) -> Option<Safepoint>) {
        let body = self.body;
        let ops = &body.blocks[block].ops;
        out.iter().for_each(|&value| self.ends[value] = (position, ops.len()));
        let mut live: IndexMap<Value, usize, FxBuildHasher> = out.into_iter().map(|value| (value, 0)).collect();
        let (mut calls, mut first_call) = (0, Point { block, index: 0 });
        for (index, op) in ops.iter().map(|&op| &body.ops[op]).enumerate().rev() {
            for &result in &op.results {
                self.homes[result] = Some(block);
                if live.swap_remove(&result).is_some_and(|before| before < calls) {
                    self.needs_slot(result, first_call);
                }
            }
            if let Some(kind) = safepoint(op) {
                let pushes = !self.exact && kind == Safepoint::Rare && live.len() <= MOST_PUSHED;
                if pushes || self.exact {
                    self.listed.push((Point { block, index }, live.keys().copied().collect()));
                }
                if !pushes {
                    (calls, first_call) = (calls + 1, Point { block, index });
                }
            }
            for value in op.uses().filter(|&value| may_be_on_heap(body, value)) {
                live.entry(value).or_insert(calls);
                self.ends[value] = self.ends[value].max((position, index));
            }
        }
        body.blocks[block].params.iter().for_each(|&param| self.homes[param] = Some(block));
        for (value, _) in live.into_iter().filter(|&(_, before)| before < calls) {
            self.needs_slot(value, first_call);
        }
    }

    /// Blocks come in reverse postorder, so a block that dominates the others has come first.
    fn needs_slot(&mut self, value: Value, call: Point) {
        let earlier = *self.stored.entry(value).or_insert(call);
        let block = self.dominators.common_dominator(earlier.block, call.block);
        if block != earlier.block {
            self.stored.insert(value, end_of(self.body, block));
        }
    }

    /// Moves each store out of the loops that do not define its reference, and gives the block that opens the frame.
    fn leave_loops(&mut self, cold: &SecondaryMap<BlockId, bool>) -> Option<BlockId> {
        if self.stored.is_empty() {
            return None;
        }
        let loops = Loops::new(self.cfg, self.dominators);
        let leave = |mut block: BlockId, home: Option<BlockId>| {
            while let Some(id) = loops.innermost(block)
                && !cold[block]
                && !home.is_some_and(|home| loops.contains(id, home))
                && let Some(before) = self.dominators.parent(loops[id].header)
            {
                block = before;
            }
            block
        };
        for (&value, point) in &mut self.stored {
            let block = leave(point.block, self.homes[value]);
            if block != point.block {
                *point = end_of(self.body, block);
            }
        }
        let blocks = self.stored.values().map(|point| point.block);
        blocks.reduce(|first, second| self.dominators.common_dominator(first, second)).map(|block| leave(block, None))
    }

    fn precedes(&self, store: Point, call: Point) -> bool {
        if store.block == call.block {
            store.index <= call.index
        } else {
            self.dominators.dominates(store.block, call.block)
        }
    }

    /// Shares out the slots by a linear scan.
    fn finish(self, frame: Option<BlockId>) -> Plan {
        let mut plan = Plan { frame, ..Plan::default() };
        let op_at = |point: Point| self.body.blocks[point.block].ops[point.index];
        let start = |point: &Point| (self.cfg.position(point.block).unwrap_or(0), point.index);
        let mut order: Vec<_> = self.stored.iter().map(|(&value, point)| (start(point), value)).collect();
        order.sort_unstable();
        let mut slots = FxHashMap::default();
        let mut taken = BinaryHeap::new();
        for (start, value) in order {
            // A reference whose last use is a call's operand is no longer needed during that call.
            let slot = match taken.peek() {
                Some(&Reverse((end, slot))) if end <= start => {
                    taken.pop();
                    slot
                }
                _ => taken.len(),
            };
            taken.push(Reverse((self.ends[value], slot)));
            slots.insert(value, slot);
            plan.stores.entry(op_at(self.stored[&value])).or_default().push((slot, value));
        }
        plan.slots = taken.len();
        for (call, live) in &self.listed {
            let is_stored = |value: &Value| self.stored.get(value).is_some_and(|&store| self.precedes(store, *call));
            let (in_frame, mut others): (Vec<Value>, Vec<Value>) = live.iter().copied().partition(is_stored);
            if self.exact {
                plan.occupied.insert(op_at(*call), in_frame.iter().map(|value| slots[value]).collect());
            } else if !others.is_empty() {
                others.sort_unstable();
                plan.pushes.insert(op_at(*call), others);
            }
        }
        plan
    }
}

fn end_of(body: &Body, block: BlockId) -> Point {
    Point { block, index: body.blocks[block].ops.len() - 1 }
}
