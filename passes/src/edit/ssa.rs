//! Turns variables into values and block parameters.
//!
//! A client records writes and reads while it builds or changes the graph, then calls [`SsaBuilder::finish`] once.
//! Parameters go only where two writes meet and a read needs them. The time for one variable follows the number of
//! its writes, reads and meeting points, not the length of its life.

use super::{remove_unreachable, terminator_mut};
use crate::analysis::{Cfg, Dominators};
use asx_ir::{BlockId, Body, Const, Def, Location, OpKind, Type, Value, ValueData, ids};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

ids! {
    Variable = "variable";
}

struct VariableData {
    ty: Type,
    writers: SmallVec<[BlockId; 2]>,
    /// What stands in for the value on entry to a block.
    placeholders: Vec<(BlockId, Value)>,
}

#[derive(Clone, Copy)]
enum Latest {
    Written(Value),
    Placeholder(Value),
}

#[derive(Default)]
pub struct SsaBuilder {
    variables: PrimaryMap<Variable, VariableData>,
    latest: FxHashMap<(Variable, BlockId), Latest>,
}

impl SsaBuilder {
    /// A variable that is zero until it is written.
    pub fn declare(&mut self, ty: Type) -> Variable {
        self.variables.push(VariableData { ty, writers: SmallVec::new(), placeholders: Vec::new() })
    }

    /// The writes and reads of one block must come in their order; the blocks may come in any.
    pub fn write(&mut self, variable: Variable, block: BlockId, value: Value) {
        if !matches!(self.latest.insert((variable, block), Latest::Written(value)), Some(Latest::Written(_))) {
            self.variables[variable].writers.push(block);
        }
    }

    /// The value last written in `block`, or else a placeholder for the one that the block is entered with.
    pub fn read(&mut self, body: &mut Body, variable: Variable, block: BlockId) -> Value {
        let data = &mut self.variables[variable];
        let latest = self.latest.entry((variable, block)).or_insert_with(|| {
            let value = body.values.push(ValueData { ty: data.ty, def: Def::Param(block) });
            data.placeholders.push((block, value));
            Latest::Placeholder(value)
        });
        let (Latest::Written(value) | Latest::Placeholder(value)) = *latest;
        value
    }

    /// Adds the parameters and arguments, drops unreachable blocks and resolves all aliases. Every block must have
    /// its terminator, and reads must not have been merged across blocks.
    pub fn finish(self, body: &mut Body) {
        let cfg = Cfg::new(body);
        remove_unreachable(body, &cfg);
        if self.variables.values().any(|data| !data.placeholders.is_empty()) {
            let dominators = Dominators::new(&cfg);
            let mut placer = Placer::new(body, &cfg, &dominators, &self.latest);
            for (variable, data) in self.variables.iter().filter(|(_, data)| !data.placeholders.is_empty()) {
                placer.place(variable, data);
            }
            let zeros: Vec<_> = placer.zeros.iter().map(|&(_, op)| op).collect();
            let entry = body.entry();
            body.blocks[entry].ops.splice(0..0, zeros);
        }
        body.resolve_aliases();
    }
}

struct Placer<'a> {
    body: &'a mut Body,
    cfg: &'a Cfg,
    dominators: &'a Dominators,
    latest: &'a FxHashMap<(Variable, BlockId), Latest>,
    frontiers: SecondaryMap<BlockId, SmallVec<[BlockId; 2]>>,
    /// The edges into each block, as a source and the number of its successor.
    edges: SecondaryMap<BlockId, SmallVec<[(BlockId, u32); 2]>>,
    /// Holds the current variable for each block where its writes meet.
    meets: SecondaryMap<BlockId, Option<Variable>>,
    params: SecondaryMap<BlockId, Option<(Variable, Value)>>,
    /// From each position of the dominator tree's preorder on, the nearest dominator that writes or is a meeting.
    spans: Vec<(usize, Option<BlockId>)>,
    /// Blocks whose new parameter has no arguments yet.
    pending: Vec<BlockId>,
    zeros: Vec<(Type, asx_ir::OpId)>,
}

impl<'a> Placer<'a> {
    fn new(
        body: &'a mut Body,
        cfg: &'a Cfg,
        dominators: &'a Dominators,
        latest: &'a FxHashMap<(Variable, BlockId), Latest>,
    ) -> Placer<'a> {
        let mut edges = SecondaryMap::<BlockId, SmallVec<_>>::with_capacity(body.blocks.len());
        for &block in cfg.reverse_postorder() {
            for (index, successor) in body.successors(block).iter().enumerate() {
                edges[successor.block].push((block, index as u32));
            }
        }
        let (frontiers, meets, params) = (frontiers(cfg, dominators), SecondaryMap::new(), SecondaryMap::new());
        let (spans, pending, zeros) = Default::default();
        Placer { body, cfg, dominators, latest, frontiers, edges, meets, params, spans, pending, zeros }
    }

    fn place(&mut self, variable: Variable, data: &VariableData) {
        let mut sources: Vec<_> = data.writers.iter().copied().filter(|&block| self.cfg.is_reachable(block)).collect();
        let mut next = 0;
        while let Some(&block) = sources.get(next) {
            next += 1;
            for &meeting in &self.frontiers[block] {
                if self.meets[meeting].replace(variable) != Some(variable) {
                    sources.push(meeting);
                }
            }
        }
        self.index(sources);
        for &(block, placeholder) in data.placeholders.iter().filter(|(block, _)| self.cfg.is_reachable(*block)) {
            let value = self.on_entry(variable, data.ty, block);
            self.body.alias(placeholder, value);
        }
        while let Some(block) = self.pending.pop() {
            for (from, index) in self.edges[block].clone() {
                let value = self.on_exit(variable, data.ty, Some(from));
                terminator_mut(self.body, from).successors[index as usize].args.push(value);
            }
        }
    }

    fn index(&mut self, mut sources: Vec<BlockId>) {
        sources.sort_unstable_by_key(|&block| self.dominators.subtree(block).start);
        sources.dedup();
        self.spans.clear();
        self.spans.push((0, None));
        let mut open: Vec<BlockId> = Vec::new();
        for source in sources.into_iter().map(Some).chain([None]) {
            let start = source.map_or(usize::MAX, |block| self.dominators.subtree(block).start);
            while let Some(closed) = open.pop_if(|block| self.dominators.subtree(*block).end <= start) {
                self.spans.push((self.dominators.subtree(closed).end, open.last().copied()));
            }
            open.extend(source);
            self.spans.push((start, source));
        }
    }

    fn on_entry(&mut self, variable: Variable, ty: Type, block: BlockId) -> Value {
        if self.meets[block] != Some(variable) {
            return self.on_exit(variable, ty, self.dominators.parent(block));
        }
        match self.params[block] {
            Some((owner, param)) if owner == variable => param,
            _ => {
                let param = self.body.add_param(block, ty);
                self.params[block] = Some((variable, param));
                self.pending.push(block);
                param
            }
        }
    }

    fn on_exit(&mut self, variable: Variable, ty: Type, block: Option<BlockId>) -> Value {
        let source = block.and_then(|block| {
            let position = self.dominators.subtree(block).start;
            self.spans[self.spans.partition_point(|&(start, _)| start <= position) - 1].1
        });
        let Some(source) = source else { return self.zero(ty) };
        match self.latest.get(&(variable, source)) {
            Some(&Latest::Written(value)) => value,
            _ => self.on_entry(variable, ty, source),
        }
    }

    fn zero(&mut self, ty: Type) -> Value {
        let known = self.zeros.iter().find(|&&(other, _)| other == ty).map(|&(_, op)| op);
        let op = known.unwrap_or_else(|| {
            let op = self.body.create_op(OpKind::Const(Const::zero(ty)), &[], &[ty], Location::NONE);
            self.zeros.push((ty, op));
            op
        });
        self.body.ops[op].results[0]
    }
}

/// For each block, the joins where its dominance ends.
pub fn frontiers(cfg: &Cfg, dominators: &Dominators) -> SecondaryMap<BlockId, SmallVec<[BlockId; 2]>> {
    let mut frontiers = SecondaryMap::<BlockId, SmallVec<[BlockId; 2]>>::new();
    for &join in cfg.reverse_postorder().iter().filter(|&&block| cfg.predecessors(block).len() > 1) {
        for &from in cfg.predecessors(join) {
            let mut runner = Some(from);
            while let Some(block) = runner.filter(|&block| Some(block) != dominators.parent(join))
                && frontiers[block].last() != Some(&join)
            {
                frontiers[block].push(join);
                runner = dominators.parent(block);
            }
        }
    }
    frontiers
}

/// Restores SSA form after blocks were copied. Each pair is a value and a copy of it, which lie in different blocks; a
/// use of either in a third block then gets whichever was defined last. It walks the whole body, so call it once for
/// many copies.
pub fn repair(body: &mut Body, copies: impl IntoIterator<Item = (Value, Value)>) {
    body.resolve_aliases();
    let mut ssa = SsaBuilder::default();
    let mut variables = SecondaryMap::<Value, Option<Variable>>::with_capacity(body.values.len());
    for (original, copy) in copies {
        let variable = variables[original].unwrap_or_else(|| ssa.declare(body.ty(original)));
        (variables[original], variables[copy]) = (Some(variable), Some(variable));
    }
    for block in body.layout().to_vec() {
        for &param in &body.blocks[block].params {
            if let Some(variable) = variables[param] {
                ssa.write(variable, block, param);
            }
        }
        for position in 0..body.blocks[block].ops.len() {
            let op = body.blocks[block].ops[position];
            if body.ops[op].uses().any(|value| variables[value].is_some()) {
                let old: SmallVec<[Value; 8]> = body.ops[op].uses().collect();
                let read = |&value: &Value| variables[value].map_or(value, |variable| ssa.read(body, variable, block));
                let new: SmallVec<[Value; 8]> = old.iter().map(read).collect();
                body.ops[op].uses_mut().zip(new).for_each(|(value, new)| *value = new);
            }
            for &result in &body.ops[op].results {
                if let Some(variable) = variables[result] {
                    ssa.write(variable, block, result);
                }
            }
        }
    }
    ssa.finish(body);
}
