//! Forwarding to loads.
//!
//! The writes on the way down the dominator tree form a chain, in which a join stands for all writes between it and
//! its dominator. A known value holds if no link since it was learned may touch its cell.

use super::cells::{Cell, SIZE_OFFSET, Touch, allocation, may_meet, touch};
use crate::analysis::effects::{StateSet, allocation_of};
use crate::analysis::{Cfg, Dominators, Effects, State};
use asx_ir::{
    Access, BinaryOp, BlockId, Body, Builder, Const, Conversion, Def, Effect, Module, OpId, OpKind, Place, Type,
    UnaryOp, Value,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// A position in the chain. Along any path down the tree, later links have higher numbers.
type LinkId = usize;

enum Write {
    Cell(Touch),
    /// An index into [`Forwarder::sets`].
    Any(usize),
}

struct Link {
    previous: LinkId,
    write: Write,
    /// The write goes into an object that was made at this link, and so misses whatever was known before that.
    fresh_since: Option<LinkId>,
}

#[derive(Clone, Copy)]
struct Known {
    touch: Touch,
    value: Value,
    block: BlockId,
    since: LinkId,
    /// A later link at which it was last seen to hold.
    confirmed: LinkId,
}

struct Forwarder<'a> {
    body: &'a mut Body,
    module: &'a Module,
    effects: &'a Effects,
    dominators: &'a Dominators,
    reach: usize,
    links: Vec<Link>,
    sets: Vec<StateSet>,
    latest: LinkId,
    births: FxHashMap<OpId, LinkId>,
    /// For each cell, what the blocks on the way down have learned, latest last.
    known: FxHashMap<Cell, smallvec::SmallVec<[Known; 1]>>,
    loads: usize,
    stores: usize,
}

/// Says how many loads and stores it dropped.
pub fn forward(body: &mut Body, module: &Module, effects: &Effects, reach: usize) -> (usize, usize) {
    let cfg = Cfg::new(body);
    let dominators = Dominators::new(&cfg);
    let joins = writes_before_joins(body, &cfg, &dominators, effects);
    let mut forwarder = Forwarder {
        body,
        module,
        effects,
        dominators: &dominators,
        reach,
        links: Vec::new(),
        sets: Vec::new(),
        latest: 0,
        births: FxHashMap::default(),
        known: FxHashMap::default(),
        loads: 0,
        stores: 0,
    };
    forwarder.write_any(StateSet::default(), None);
    let mut exits = SecondaryMap::<BlockId, LinkId>::with_capacity(forwarder.body.blocks.len());
    for &block in dominators.preorder() {
        forwarder.latest = dominators.parent(block).map_or(0, |parent| exits[parent]);
        if let Some(&writes) = joins.get(&block) {
            forwarder.write_any(writes, None);
        }
        for op in std::mem::take(&mut forwarder.body.blocks[block].ops) {
            if forwarder.visit(block, op) {
                forwarder.body.blocks[block].ops.push(op);
            }
        }
        exits[block] = forwarder.latest;
    }
    let counts = (forwarder.loads, forwarder.stores);
    body.resolve_aliases();
    counts
}

fn may_write(kind: &OpKind) -> bool {
    matches!(kind.effect(), Effect::Writes | Effect::Allocates | Effect::Unknown) && *kind != OpKind::KeepAlive
}

/// The allocation in this function that the op stores into, if it cannot leave that object.
fn written_allocation(body: &Body, id: OpId) -> Option<OpId> {
    let op = &body.ops[id];
    let stays_inside = match op.kind {
        OpKind::Store(memory) => memory.in_bounds,
        OpKind::Copy { to: place, .. } | OpKind::Fill(place) => place != Place::Raw,
        _ => false,
    };
    match body.values[allocation_of(body, *op.operands.first().filter(|_| stays_inside)?)?].def {
        Def::Result(allocation) => Some(allocation),
        _ => None,
    }
}

/// For each join, what may be written on a path from the end of its dominator to it, if anything may.
fn writes_before_joins(
    body: &Body,
    cfg: &Cfg,
    dominators: &Dominators,
    effects: &Effects,
) -> FxHashMap<BlockId, StateSet> {
    let mut joins = FxHashMap::<BlockId, StateSet>::default();
    let order: Vec<_> =
        cfg.reverse_postorder().iter().copied().filter(|&block| cfg.predecessors(block).len() > 1).collect();
    if order.is_empty() {
        return joins;
    }
    // Stores into an object that their own block made miss all that was known before the block.
    let mut births = FxHashMap::<OpId, BlockId>::default();
    let mut own = FxHashMap::<BlockId, StateSet>::default();
    for &block in cfg.reverse_postorder() {
        for &op in body.blocks[block].ops.iter().filter(|&&op| may_write(&body.ops[op].kind)) {
            if body.ops[op].kind.effect() == Effect::Allocates {
                births.insert(op, block);
            }
            if written_allocation(body, op).is_none_or(|allocation| births.get(&allocation) != Some(&block)) {
                own.entry(block).or_default().union(&effects.of_op(body, &body.ops[op]).writes);
            }
        }
    }
    let mut seen = SecondaryMap::<BlockId, usize>::with_capacity(body.blocks.len());
    let (mut changed, mut visit) = (true, 0);
    while std::mem::take(&mut changed) {
        for &join in &order {
            visit += 1;
            let before = joins.get(&join).copied().unwrap_or_default();
            let mut writes = before;
            for &from in cfg.predecessors(join) {
                let mut runner = Some(from);
                while let Some(block) = runner.filter(|&block| Some(block) != dominators.parent(join))
                    && std::mem::replace(&mut seen[block], visit) != visit
                {
                    own.get(&block).into_iter().chain(joins.get(&block)).for_each(|set| writes.union(set));
                    runner = dominators.parent(block);
                }
            }
            if writes != before {
                joins.insert(join, writes);
                changed = true;
            }
        }
    }
    joins
}

impl Forwarder<'_> {
    fn link(&mut self, write: Write, fresh_since: Option<LinkId>) {
        self.links.push(Link { previous: self.latest, write, fresh_since });
        self.latest = self.links.len() - 1;
    }

    fn write_any(&mut self, writes: StateSet, fresh_since: Option<LinkId>) {
        if self.sets.last() != Some(&writes) {
            self.sets.push(writes);
        }
        self.link(Write::Any(self.sets.len() - 1), fresh_since);
    }

    /// Says whether the op stays.
    fn visit(&mut self, block: BlockId, op: OpId) -> bool {
        let touch = touch(self.body, self.module.target.arch, op).filter(|touch| self.is_private(touch.cell.state));
        if touch.is_none() && !may_write(&self.body.ops[op].kind) {
            return true;
        }
        let fresh_since =
            written_allocation(self.body, op).and_then(|allocation| self.births.get(&allocation).copied());
        let Some(touch) = touch else {
            let writes = self.effects.of_op(self.body, &self.body.ops[op]).writes;
            let allocates = self.body.ops[op].kind.effect() == Effect::Allocates;
            if allocates || !writes.is_empty() {
                self.write_any(writes, fresh_since);
            }
            if allocates {
                self.births.insert(op, self.latest);
            }
            return true;
        };
        let known = self.lookup(block, &touch);
        let value = match touch.stored {
            Some(stored) if self.changes_nothing(&touch, known, stored) => {
                self.stores += 1;
                return false;
            }
            Some(stored) => {
                self.link(Write::Cell(touch), fresh_since);
                stored
            }
            None => {
                let result = self.body.ops[op].results[0];
                if let Some(value) = self.known_content(block, op, &touch, known) {
                    self.body.alias(result, value);
                    self.loads += 1;
                    return false;
                }
                result
            }
        };
        let learned = Known { touch, value, block, since: self.latest, confirmed: self.latest };
        let entries = self.known.entry(touch.cell).or_default();
        if entries.last().is_some_and(|entry| entry.block == block) {
            entries.pop();
        }
        entries.push(learned);
        true
    }

    /// Another thread may write shared memory at any time, and only raw accesses are meant to meet it.
    fn is_private(&self, state: State) -> bool {
        !(self.module.target.shared_memory && matches!(state, State::Memory(Place::Raw | Place::View)))
    }

    fn lookup(&mut self, block: BlockId, touch: &Touch) -> Option<Known> {
        let entries = self.known.get_mut(&touch.cell)?;
        while entries.last().is_some_and(|entry| !self.dominators.dominates(entry.block, block)) {
            entries.pop();
        }
        let known = *entries.last()?;
        let holds = self.is_untouched(touch, known.since, known.confirmed);
        if holds {
            self.known.get_mut(&touch.cell)?.last_mut()?.confirmed = self.latest;
        }
        holds.then_some(known)
    }

    fn is_untouched(&self, touch: &Touch, since: LinkId, confirmed: LinkId) -> bool {
        let mut at = self.latest;
        for _ in 0..=self.reach {
            if at <= since || at == confirmed {
                return true;
            }
            let link = &self.links[at];
            let is_younger = touch.in_bounds && link.fresh_since.is_some_and(|birth| birth > since);
            let meets = match &link.write {
                Write::Cell(written) => may_meet(self.body, written, touch),
                Write::Any(set) => self.effects.overlaps(&self.sets[*set], touch.cell.state),
            };
            if meets && !is_younger {
                return false;
            }
            at = link.previous;
        }
        false
    }

    /// The allocation whose untouched bytes these are.
    fn new_object(&self, touch: &Touch) -> Option<OpId> {
        let allocation = allocation(self.body, &touch.cell).filter(|_| touch.in_bounds)?;
        let birth = *self.births.get(&allocation)?;
        self.is_untouched(touch, birth, birth).then_some(allocation)
    }

    fn changes_nothing(&self, touch: &Touch, known: Option<Known>, stored: Value) -> bool {
        let constant = self.body.as_const(stored);
        match known {
            Some(known) => known.value == stored || (constant.is_some() && self.body.as_const(known.value) == constant),
            None => {
                constant.is_some_and(|constant| constant.bits() == 0)
                    && touch.cell.offset >= 0
                    && self.new_object(touch).is_some()
            }
        }
    }

    /// What the load gives, if that is known. It may add ops to the block.
    fn known_content(&mut self, block: BlockId, load: OpId, touch: &Touch, known: Option<Known>) -> Option<Value> {
        let (ty, location) = (self.body.ty(self.body.ops[load].results[0]), self.body.ops[load].location);
        let allocation = if known.is_none() { Some(self.new_object(touch)?) } else { None };
        let mut builder = Builder::new(self.body, block, location);
        match (known, allocation) {
            (Some(known), _) => reread(&mut builder, &known, touch.access, ty),
            (_, Some(allocation))
                if touch.cell.offset == SIZE_OFFSET && builder.body.ops[load].kind == OpKind::SizeOf =>
            {
                let size = builder.body.resolve(builder.body.ops[allocation].operands[0]);
                Some(if builder.body.ty(size) == ty { size } else { builder.convert(Conversion::Wrap, size, ty) })
            }
            _ => (touch.cell.offset >= 0).then(|| builder.constant(Const::zero(ty))),
        }
    }
}

/// The known value as a load of the same size with this access gives it.
fn reread(builder: &mut Builder, known: &Known, access: Option<Access>, ty: Type) -> Option<Value> {
    let value = known.value;
    if builder.body.ty(value) != ty {
        return None;
    }
    if known.touch.stored.is_none() && known.touch.access == access {
        return Some(value);
    }
    let mask = match access {
        Some(Access::I8) => return Some(builder.value(OpKind::Unary(UnaryOp::Extend8S), &[value], ty)),
        Some(Access::I16) => return Some(builder.value(OpKind::Unary(UnaryOp::Extend16S), &[value], ty)),
        Some(Access::U8) => builder.int(ty, 0xff),
        Some(Access::U16) => builder.int(ty, 0xffff),
        _ => return Some(value),
    };
    Some(builder.binary(BinaryOp::And, value, mask))
}
