//! Puts hoisted ops into their preheaders, behind the tests that they need.
//!
//! ```text
//!   branch (ne %this, null) ^load ^join(null)
//! ^load:
//!   jump ^join(load %this.rows)
//! ^join(%rows):
//! ```
//!
//! Where a test fails, the loop will not reach the place that the op came from, so any value will do.

use super::safety::{self, Need};
use crate::analysis::{Flow, Layouts, LoopId};
use crate::edit;
use crate::transforms::preheaders;
use asx_ir::{
    BinaryOp, BlockId, Body, Builder, ClassId, Compare, Const, Memory, Module, OpId, OpKind, Successor, Type, Value,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug)]
pub struct Hoisted {
    pub op: OpId,
    pub need: Need,
}

/// Tests in a row. When one fails, control goes straight to the join.
#[derive(Clone)]
struct Gate {
    /// The blocks whose second successor is the join.
    tests: Vec<BlockId>,
    inside: BlockId,
    join: BlockId,
}

struct Placer<'a> {
    module: &'a Module,
    layouts: &'a Layouts,
    /// The join's parameter that stands for the result of each op behind a gate. The ops keep their operands until all
    /// are placed, so that it can still be seen where those come from.
    outside: SecondaryMap<Value, Option<Value>>,
    /// The jumps that carry those results out.
    carriers: SecondaryMap<OpId, bool>,
}

pub fn place(
    body: &mut Body,
    module: &Module,
    flow: &Flow,
    layouts: &Layouts,
    hoisted: &SecondaryMap<LoopId, Vec<Hoisted>>,
) {
    let mut placer = Placer { module, layouts, outside: SecondaryMap::new(), carriers: SecondaryMap::new() };
    let targets = flow.loops.ids().filter(|&id| !hoisted[id].is_empty());
    for (id, preheader) in targets.map(|id| (id, preheaders::preheader(body, flow, id))).collect::<Vec<_>>() {
        placer.fill(body, preheader, &hoisted[id]);
    }
    if placer.outside.values().any(Option::is_some) {
        for (_, op) in body.ops.iter_mut().filter(|(id, _)| !placer.carriers[*id]) {
            op.uses_mut().for_each(|value| *value = placer.outside[*value].unwrap_or(*value));
        }
    }
}

impl Placer<'_> {
    fn fill(&mut self, body: &mut Body, preheader: BlockId, hoisted: &[Hoisted]) {
        let jump = body.blocks[preheader].ops.pop().expect("a preheader ends in a jump");
        let mut builder = Builder::new(body, preheader, asx_ir::Location::NONE);
        let mut gates = FxHashMap::<(Value, ClassId), Gate>::default();
        for &Hoisted { op, need } in hoisted {
            builder.location = builder.body.ops[op].location;
            let gate = match need {
                Need::Nothing => {
                    builder.body.blocks[builder.block].ops.push(op);
                    continue;
                }
                Need::Instance(class) => {
                    let key = (builder.body.ops[op].operands[0], class);
                    gates.entry(key).or_insert_with(|| self.gate(&mut builder, op, need)).clone()
                }
                _ => self.gate(&mut builder, op, need),
            };
            self.put_behind(builder.body, &gate, op);
        }
        builder.body.blocks[builder.block].ops.push(jump);
    }

    fn put_behind(&mut self, body: &mut Body, gate: &Gate, op: OpId) {
        let insert = |body: &mut Body, block: BlockId, op| {
            let ops = &mut body.blocks[block].ops;
            ops.insert(ops.len() - 1, op);
        };
        let result = body.ops[op].results[0];
        let ty = body.ty(result);
        insert(body, gate.inside, op);
        edit::terminator_mut(body, gate.inside).successors[0].args.push(result);
        let zero = body.create_op(OpKind::Const(Const::zero(ty)), &[], &[ty], body.ops[op].location);
        insert(body, gate.tests[0], zero);
        let zero = body.ops[zero].results[0];
        for &test in &gate.tests {
            edit::terminator_mut(body, test).successors[1].args.push(zero);
        }
        self.outside[result] = Some(body.add_param(gate.join, ty));
    }

    /// Makes the tests, and leaves the builder in the join.
    fn gate(&mut self, builder: &mut Builder, op: OpId, need: Need) -> Gate {
        let join = builder.body.add_block(Body::ROOT);
        let mut gate = Gate { tests: Vec::new(), inside: join, join };
        let op = builder.body.ops[op].clone();
        let base = op.operands[0];
        match (need, &op.kind) {
            (Need::Instance(class), _) => self.require_instance(builder, &mut gate, base, class),
            (Need::InlineElement(class), OpKind::Load(memory)) => {
                self.require_instance(builder, &mut gate, base, class);
                let bytes = builder.value(OpKind::SizeOf, &[base], Type::I32);
                let count = self.count_in(builder, bytes, memory);
                self.require_element(builder, &mut gate, op.operands.get(1), memory, count);
            }
            (Need::Element, OpKind::Load(memory)) => {
                let (array, extent) = safety::owner(builder.body, self.layouts, base).expect("the need names an owner");
                self.require_instance(builder, &mut gate, array, extent.class);
                // The address may have been read before the array last moved.
                let start = builder.body.defining_op(base).expect("it is a load").kind.clone();
                let start = builder.value(start, &[array], builder.body.ty(base));
                let is_current = builder.compare(Compare::Eq, start, base);
                gate.require(builder, is_current);
                let size = builder.value(OpKind::Load(extent.field), &[array], Type::I32);
                let count = if extent.counts_bytes { self.count_in(builder, size, memory) } else { size };
                self.require_element(builder, &mut gate, op.operands.get(1), memory, count);
            }
            _ => gate.require_non_zero(builder, base),
        }
        gate.inside = builder.block;
        self.carriers[builder.jump(join, &[])] = true;
        builder.block = join;
        gate
    }

    fn require_instance(&self, builder: &mut Builder, gate: &mut Gate, object: Value, class: ClassId) {
        if safety::exact_class(builder.body, self.module, object)
            .is_some_and(|exact| self.module.is_subclass(exact, class))
        {
            return;
        }
        gate.require_non_zero(builder, object);
        if !safety::has_declared_class(builder.body, self.module, object, class) {
            let id = builder.value(OpKind::ClassIdOf, &[object], Type::I32);
            let mut matches = None;
            for &expected in self.layouts.runtime_ids(class) {
                let expected = builder.int(Type::I32, expected.into());
                let equal = builder.compare(Compare::Eq, id, expected);
                matches = Some(matches.map_or(equal, |earlier| builder.binary(BinaryOp::Or, earlier, equal)));
            }
            gate.require(builder, matches.expect("the class has instances"));
        }
    }

    fn count_in(&self, builder: &mut Builder, bytes: Value, memory: &Memory) -> Value {
        let shift = builder.int(Type::I32, memory.access.size(self.module.target.arch).ilog2().into());
        builder.binary(BinaryOp::ShrU, bytes, shift)
    }

    fn require_element(
        &self,
        builder: &mut Builder,
        gate: &mut Gate,
        index: Option<&Value>,
        memory: &Memory,
        count: Value,
    ) {
        let skipped = memory.offset / u64::from(memory.access.size(self.module.target.arch));
        let mut last = builder.int(Type::I32, skipped as i64);
        if let Some(&index) = index {
            let is_inside = builder.compare(Compare::LtU, index, count);
            gate.require(builder, is_inside);
            if skipped == 0 {
                return;
            }
            last = builder.binary(BinaryOp::Add, index, last);
        }
        let is_inside = builder.compare(Compare::LtU, last, count);
        gate.require(builder, is_inside);
    }
}

impl Gate {
    fn require(&mut self, builder: &mut Builder, condition: Value) {
        let next = builder.body.add_block(Body::ROOT);
        builder.branch(condition, Successor::new(next, &[]), Successor::new(self.join, &[]));
        self.tests.push(std::mem::replace(&mut builder.block, next));
    }

    fn require_non_zero(&mut self, builder: &mut Builder, value: Value) {
        let zero = builder.constant(Const::zero(builder.body.ty(value)));
        let condition = builder.compare(Compare::Ne, value, zero);
        self.require(builder, condition);
    }
}
