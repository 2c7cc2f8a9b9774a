//! Which values are still needed at the borders of each block.

use super::Cfg;
use super::dataflow::{Analysis, Lattice, Solver, solve};
use asx_ir::{BlockId, Body, Value};
use cranelift_entity::SecondaryMap;

/// Sorted, without repeats.
#[derive(Clone, Debug, Default)]
struct ValueSet(Vec<Value>);

impl ValueSet {
    /// The stable sort merges runs that are already in order in linear time.
    fn from_runs(mut values: Vec<Value>) -> ValueSet {
        values.sort();
        values.dedup();
        ValueSet(values)
    }
}

impl Lattice for ValueSet {
    fn join(&mut self, other: ValueSet) -> bool {
        let before = self.0.len();
        *self = if before == 0 { other } else { ValueSet::from_runs([&self.0[..], &other.0[..]].concat()) };
        self.0.len() != before
    }
}

struct Problem<'a> {
    body: &'a Body,
    /// For each block, the tracked values that it uses and does not define.
    uses: SecondaryMap<BlockId, Vec<Value>>,
    homes: SecondaryMap<Value, Option<BlockId>>,
}

impl Analysis for Problem<'_> {
    type Anchor = BlockId;
    type Fact = ValueSet;

    fn transfer(&mut self, block: BlockId, solver: &mut Solver<BlockId, ValueSet>) {
        let mut live = std::mem::take(&mut self.uses[block]);
        for successor in self.body.successors(block) {
            live.extend(solver.get(successor.block).0.iter().filter(|&&value| self.homes[value] != Some(block)));
        }
        solver.join(block, ValueSet::from_runs(live));
    }
}

pub struct Liveness {
    live_in: SecondaryMap<BlockId, ValueSet>,
}

impl Liveness {
    /// Follows only the values that `tracked` accepts. The body must hold no aliases.
    pub fn new(body: &Body, cfg: &Cfg, tracked: impl Fn(Value) -> bool) -> Liveness {
        let mut problem = Problem { body, uses: SecondaryMap::new(), homes: SecondaryMap::new() };
        for &block in cfg.reverse_postorder() {
            for &param in &body.blocks[block].params {
                problem.homes[param] = Some(block);
            }
            for op in body.blocks[block].ops.iter().map(|&op| &body.ops[op]) {
                let homes = &problem.homes;
                problem.uses[block].extend(op.uses().filter(|&value| homes[value] != Some(block) && tracked(value)));
                for &result in &op.results {
                    problem.homes[result] = Some(block);
                }
            }
        }
        let order: Vec<_> = cfg.reverse_postorder().iter().rev().copied().collect();
        Liveness { live_in: solve(&mut problem, &order, &order).facts }
    }

    /// The values from other blocks that `block` or a later one uses, sorted. Its own parameters are not among them.
    pub fn live_in(&self, block: BlockId) -> &[Value] {
        &self.live_in[block].0
    }

    /// The values that are live into a successor, sorted. Block arguments count as uses by the terminator instead.
    pub fn live_out(&self, body: &Body, block: BlockId) -> Vec<Value> {
        let live = body.successors(block).iter().flat_map(|successor| self.live_in(successor.block));
        ValueSet::from_runs(live.copied().collect()).0
    }
}
