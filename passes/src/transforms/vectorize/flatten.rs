//! Turns a round of a loop into a [`Graph`]: branches become selects, and each slot of memory becomes a variable that
//! is read when the round starts and written when it ends.

use super::counting::Counted;
use super::graph::{Graph, Kind, NodeId, unsigned};
use super::reduction::Reduction;
use super::streams::Streams;
use crate::analysis::effects::may_trap;
use crate::analysis::ranges::{Interval, Width};
use crate::analysis::{Flow, LoopId};
use asx_ir::{Access, Arch, BinaryOp, BlockId, Body, Const, Effect, OpId, OpKind, Place, Successor, UnaryOp, Value};
use rustc_hash::FxHashMap;

/// All that a round does.
pub struct Kernel {
    pub graph: Graph,
    pub streams: Streams,
    /// The cells that it changes, and to what.
    pub stores: Vec<(usize, NodeId)>,
    pub reductions: Vec<Reduction>,
}

/// The slots at some point of a round.
#[derive(Clone)]
struct State {
    /// Only the low bits of a narrow slot's content count.
    contents: Vec<NodeId>,
    /// Those that every path to here has touched.
    touched: u64,
}

struct Flattener<'a> {
    body: &'a Body,
    counted: &'a Counted,
    range_of: &'a dyn Fn(Value) -> Interval,
    header: BlockId,
    graph: Graph,
    streams: Streams,
    nodes: FxHashMap<Value, NodeId>,
    /// At the end of each block that is done.
    states: FxHashMap<BlockId, State>,
}

/// `range_of` gives what holds of a counter, or of an integer from outside, in a round that has passed the test.
pub fn flatten(
    body: &Body,
    arch: Arch,
    flow: &Flow,
    id: LoopId,
    counted: &Counted,
    range_of: &dyn Fn(Value) -> Interval,
) -> Option<Kernel> {
    let (header, blocks) = (flow.loops[id].header, flow.loops.blocks(id));
    let streams = Streams::new(body, arch, counted, blocks.iter().flat_map(|&block| &body.blocks[block].ops).copied())?;
    let (graph, nodes, states) = Default::default();
    let mut this = Flattener { body, counted, range_of, header, graph, streams, nodes, states };
    let first = this.enter();
    for &block in blocks {
        let mut state = first.clone();
        if block != header {
            // A cycle with two entries is no loop of its own.
            flow.cfg.predecessors(block).iter().all(|from| this.states.contains_key(from)).then_some(())?;
            let dominator = flow.dominators.parent(block)?;
            state = this.join_states(dominator, block, flow.cfg.predecessors(block))?;
            for (position, &param) in body.blocks[block].params.iter().enumerate() {
                let node = this.join(dominator, block, &|this, _, edge| this.node(edge.args[position]));
                this.nodes.extend(node.map(|node| (param, node)));
            }
        }
        body.blocks[block].ops.iter().try_for_each(|&op| this.visit(op, &mut state))?;
        this.states.insert(block, state);
    }
    let last = this.join_states(header, header, &flow.loops[id].latches)?;
    let stores = this.stores(&first, &last);
    let mut reductions = Vec::new();
    for (position, &param) in body.blocks[header].params.iter().enumerate() {
        if counted.counters.iter().all(|counter| counter.param != param) {
            let next = this.join(header, header, &|this, _, edge| this.node(edge.args[position]))?;
            reductions.push(Reduction::new(&mut this.graph, param, position, next, this.streams.is_backward())?);
        }
    }
    let Flattener { graph, streams, .. } = this;
    let is_possible = streams
        .cells
        .iter()
        .all(|cell| (cell.is_certain || arch == Arch::Wasm32) && !(cell.is_stored && streams.step_of(cell) == 0));
    is_possible.then_some(Kernel { graph, streams, stores, reductions })
}

impl Flattener<'_> {
    fn enter(&mut self) -> State {
        for &param in &self.body.blocks[self.header].params {
            let ty = self.body.ty(param);
            let node = match self.counted.counters.iter().position(|counter| counter.param == param) {
                Some(number) => self.graph.leaf(Kind::Counter(number), ty, (self.range_of)(param)),
                None => self.graph.leaf(Kind::Carried(param), ty, Width::of(ty).full()),
            };
            self.nodes.insert(param, node);
        }
        let slots = 0..self.streams.slots.len();
        let content = |slot: usize| {
            let (cell, shift) = (self.streams.slots[slot].cell, self.streams.slots[slot].shift);
            let whole = self.cell(cell);
            if shift == 0 { whole } else { self.graph.with_int(BinaryOp::ShrU, whole, shift.into()) }
        };
        State { contents: slots.map(content).collect(), touched: 0 }
    }

    fn cell(&mut self, number: usize) -> NodeId {
        let (ty, size) = (self.streams.cells[number].access.ty(), self.streams.cells[number].size);
        self.graph.leaf(Kind::Cell(number), ty, if size < 4 { unsigned(8 * size) } else { Width::of(ty).full() })
    }

    /// `None` if no vector can hold the value.
    fn node(&mut self, value: Value) -> Option<NodeId> {
        let ty = Some(self.body.ty(value)).filter(|ty| ty.is_int() || ty.is_float())?;
        if let Some(constant) = self.body.as_const(value) {
            return Some(self.graph.constant(constant));
        }
        if !self.counted.is_outside(value) {
            return self.nodes.get(&value).copied();
        }
        let range = if ty.is_int() { (self.range_of)(value) } else { Width(64).full() };
        Some(self.graph.leaf(Kind::Outside(value), ty, range))
    }

    /// What arrives at `to` in the rounds that come to it from `from`, given what arrives along each edge into it.
    fn join(&mut self, from: BlockId, to: BlockId, along: &Along<Self>) -> Option<NodeId> {
        self.join_if_reached(from, to, along)?
    }

    /// The inner `None` says that no path leads there.
    fn join_if_reached(&mut self, from: BlockId, to: BlockId, along: &Along<Self>) -> Option<Option<NodeId>> {
        let terminator = &self.body.ops[self.body.terminator(from)?];
        let mut arms = Vec::new();
        for edge in &terminator.successors {
            if edge.block == to {
                arms.push(along(self, from, edge)?);
            } else if edge.block != self.header && self.states.contains_key(&edge.block) {
                arms.extend(self.join_if_reached(edge.block, to, along)?);
            }
        }
        let &[then, otherwise] = &arms[..] else { return Some(arms.first().copied()) };
        let condition = self.node(terminator.operands[0])?;
        Some(Some(self.graph.select(condition, then, otherwise)))
    }

    fn join_states(&mut self, from: BlockId, to: BlockId, sources: &[BlockId]) -> Option<State> {
        let touched = sources.iter().fold(u64::MAX, |touched, source| touched & self.states[source].touched);
        let mut contents = self.states[&sources[0]].contents.clone();
        for (slot, content) in contents.iter_mut().enumerate() {
            if sources.iter().any(|source| self.states[source].contents[slot] != *content) {
                *content = self.join(from, to, &|this, source, _| Some(this.states[&source].contents[slot]))?;
            }
        }
        Some(State { contents, touched })
    }

    /// `None` if the op must run once for each round.
    fn visit(&mut self, id: OpId, state: &mut State) -> Option<()> {
        let op = &self.body.ops[id];
        self.graph.location = Some(op.location).filter(|location| location.is_known());
        let node = match op.kind {
            OpKind::Jump | OpKind::Branch(_) | OpKind::KeepAlive => return Some(()),
            OpKind::Load(memory) => Some(self.load(self.streams.slot_of[&id], memory.access, state)),
            OpKind::Store(_) => {
                let slot = self.streams.slot_of[&id];
                state.contents[slot] = self.node(*op.operands.last()?)?;
                state.touched |= 1 << slot;
                self.streams.cells[self.streams.slots[slot].cell].is_stored = true;
                return Some(());
            }
            _ if may_trap(self.body, op) => return None,
            _ if matches!(op.kind.effect(), Effect::Pure | Effect::Pinned | Effect::Traps) => self.compute(id),
            _ => return None,
        };
        self.nodes.extend(op.results.first().copied().zip(node));
        Some(())
    }

    fn load(&mut self, slot: usize, access: Access, state: &mut State) -> NodeId {
        let (cell, cells) = (self.streams.slots[slot].cell, &mut self.streams.cells);
        cells[cell].is_read_late |= cells.iter().enumerate().any(|(number, other)| other.is_stored && number != cell);
        state.touched |= 1 << slot;
        let content = state.contents[slot];
        match access {
            Access::I8 => self.graph.unary(UnaryOp::Extend8S, content),
            Access::I16 => self.graph.unary(UnaryOp::Extend16S, content),
            Access::U8 => self.graph.with_int(BinaryOp::And, content, 0xff),
            Access::U16 => self.graph.with_int(BinaryOp::And, content, 0xffff),
            _ => content,
        }
    }

    fn compute(&mut self, id: OpId) -> Option<NodeId> {
        let op = &self.body.ops[id];
        let operands: Vec<NodeId> = op.operands.iter().map(|&operand| self.node(operand)).collect::<Option<_>>()?;
        Some(match (&op.kind, &operands[..]) {
            (OpKind::Range { .. }, &[a]) => a,
            (&OpKind::Unary(unary), &[a]) => self.graph.unary(unary, a),
            (&OpKind::Binary(binary), &[a, b]) => self.graph.binary(binary, a, b),
            (&OpKind::Compare(compare), &[a, b]) => self.graph.compare(compare, a, b),
            (&OpKind::Convert(conversion), &[a]) => self.graph.convert(conversion, a, self.body.ty(op.results[0])),
            (OpKind::Select, &[condition, a, b]) => self.graph.select(condition, a, b),
            _ => return None,
        })
    }

    /// Puts the slots together again.
    fn stores(&mut self, first: &State, last: &State) -> Vec<(usize, NodeId)> {
        let mut stores = Vec::new();
        for number in 0..self.streams.cells.len() {
            let whole = self.cell(number);
            let (cell, graph) = (&mut self.streams.cells[number], &mut self.graph);
            let (mut stored, mut kept) = (None, if cell.size < 8 { unsigned(8 * cell.size).high } else { 0 });
            for (index, slot) in self.streams.slots.iter().enumerate().filter(|(_, slot)| slot.cell == number) {
                cell.is_certain &= last.touched & (1 << index) != 0;
                let content = last.contents[index];
                if slot.bits == 8 * cell.size {
                    (stored, kept) = (Some(content), 0);
                } else if content != first.contents[index] {
                    let low = graph.with_int(BinaryOp::And, content, unsigned(slot.bits).high);
                    let placed = graph.with_int(BinaryOp::Shl, low, slot.shift.into());
                    let others = stored.unwrap_or_else(|| graph.constant(Const::I32(0)));
                    stored = Some(graph.binary(BinaryOp::Or, others, placed));
                    kept &= !(unsigned(slot.bits).high << slot.shift);
                }
            }
            let Some(mut stored) = stored.filter(|_| cell.is_stored) else { continue };
            if kept != 0 {
                let rest = graph.with_int(BinaryOp::And, whole, kept);
                stored = graph.binary(BinaryOp::Or, stored, rest);
            }
            // What is written back unchanged may lie in any object.
            if !cell.is_certain {
                cell.place = Place::Raw;
            }
            stores.push((number, stored));
        }
        stores
    }
}

/// Gives what an edge out of the block brings along.
type Along<'a, T> = dyn Fn(&mut T, BlockId, &Successor) -> Option<NodeId> + 'a;
