//! The counters of a loop, the integers that follow from them, and how many rounds it makes.

use crate::analysis::conditions::root;
use crate::analysis::{Flow, LoopId};
use crate::transforms::preheaders::preheader;
use asx_ir::{Arch, BinaryOp, Body, Builder, Compare, Conversion, OpKind, Type, Value};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// How deep sums and products are taken apart.
const DEPTH: u32 = 8;

/// An `i32` that is `terms + constant + step * round`, with wrapping. A term that is a reference is its address.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Linear {
    pub terms: BTreeMap<Value, i32>,
    pub constant: i32,
    pub step: i32,
}

/// A parameter of the header that moves by a constant.
pub struct Counter {
    pub param: Value,
    pub position: usize,
    pub start: Value,
    pub step: i32,
}

/// A loop that is left only from its header, when a counter reaches a limit.
pub struct Counted {
    pub counters: Vec<Counter>,
    /// The number of the header's successor that leaves.
    pub exit: usize,
    inside: FxHashSet<Value>,
    /// The loop goes on while `low compare high`.
    low: Linear,
    compare: Compare,
    high: Linear,
}

impl Linear {
    fn term(value: Value) -> Linear {
        Linear { terms: [(value, 1)].into(), ..Linear::default() }
    }

    /// `self + other * factor`
    pub fn plus(mut self, other: &Linear, factor: i32) -> Linear {
        let add = |sum: &mut i32, more: i32| *sum = sum.wrapping_add(more.wrapping_mul(factor));
        other.terms.iter().for_each(|(&value, &times)| add(self.terms.entry(value).or_default(), times));
        self.terms.retain(|_, times| *times != 0);
        add(&mut self.constant, other.constant);
        add(&mut self.step, other.step);
        self
    }

    /// What it is in the first round.
    pub fn build(&self, builder: &mut Builder) -> Value {
        let mut sum = builder.int(Type::I32, self.constant.into());
        for (&value, &times) in &self.terms {
            let is_ref = builder.body.ty(value).is_ref();
            let value = if is_ref { builder.value(OpKind::RefToAddress, &[value], Type::I32) } else { value };
            let times = builder.int(Type::I32, times.into());
            let product = builder.binary(BinaryOp::Mul, value, times);
            sum = builder.binary(BinaryOp::Add, sum, product);
        }
        sum
    }
}

impl Counter {
    /// How far it moves in so many rounds.
    pub fn build_distance(&self, builder: &mut Builder, rounds: Value) -> Value {
        let is_wide = builder.body.ty(rounds) == Type::I64;
        let rounds = if is_wide { builder.convert(Conversion::Wrap, rounds, Type::I32) } else { rounds };
        let step = builder.int(Type::I32, self.step.into());
        builder.binary(BinaryOp::Mul, rounds, step)
    }

    pub fn build_after(&self, builder: &mut Builder, rounds: Value) -> Value {
        let distance = self.build_distance(builder, rounds);
        builder.binary(BinaryOp::Add, self.start, distance)
    }
}

fn constant(body: &Body, value: Value) -> Option<i32> {
    body.as_const(root(body, value))?.as_int().map(|number| number as i32)
}

/// What `value` exceeds `param` by, if that is a constant.
fn distance(body: &Body, value: Value, param: Value, depth: u32) -> Option<i32> {
    let value = root(body, value);
    if value == param {
        return Some(0);
    }
    let op = body.defining_op(value)?;
    let sign = match op.kind {
        OpKind::Binary(BinaryOp::Add) => 1,
        OpKind::Binary(BinaryOp::Sub) => -1,
        _ => return None,
    };
    let more = constant(body, op.operands[1])?.wrapping_mul(sign);
    Some(distance(body, op.operands[0], param, depth.checked_sub(1)?)?.wrapping_add(more))
}

impl Counted {
    pub fn new(body: &Body, flow: &Flow, id: LoopId) -> Option<Counted> {
        let (header, blocks) = (flow.loops[id].header, flow.loops.blocks(id));
        let edges = || blocks.iter().flat_map(|&block| body.successors(block));
        let test = &body.ops[body.terminator(header)?];
        let exit = test.successors.iter().position(|edge| !flow.loops.contains(id, edge.block))?;
        if test.kind != OpKind::Branch(None) || edges().filter(|edge| !flow.loops.contains(id, edge.block)).count() > 1
        {
            return None;
        }
        let starts = &body.successors(preheader(body, flow, id))[0].args;
        let counter = |(position, &param): (usize, &Value)| {
            let back = edges().filter(|edge| edge.block == header);
            let mut steps = back.map(|edge| distance(body, edge.args[position], param, DEPTH));
            let step = steps.next()?.filter(|_| body.ty(param) == Type::I32)?;
            steps.all(|other| other == Some(step)).then_some(Counter { param, position, start: starts[position], step })
        };
        let defined = blocks.iter().map(|&block| &body.blocks[block]).flat_map(|block| {
            block.params.iter().chain(block.ops.iter().flat_map(|&op| &body.ops[op].results)).copied()
        });
        let mut counted = Counted {
            counters: body.blocks[header].params.iter().enumerate().filter_map(counter).collect(),
            exit,
            inside: defined.collect(),
            low: Linear::default(),
            compare: Compare::Ne,
            high: Linear::default(),
        };
        counted.read_test(body, test.operands[0])?;
        Some(counted)
    }

    fn read_test(&mut self, body: &Body, condition: Value) -> Option<()> {
        use Compare::*;
        let op = body.defining_op(condition)?;
        let OpKind::Compare(compare) = op.kind else { return None };
        if body.ty(op.operands[0]) != Type::I32 {
            return None;
        }
        let compare = if self.exit == 0 { compare.negated()? } else { compare };
        let (a, b) = (self.linear(body, op.operands[0])?, self.linear(body, op.operands[1])?);
        let is_swapped = matches!(compare, GtS | GeS | GtU | GeU) || (compare == Ne && a.step < b.step);
        (self.low, self.compare, self.high) = if is_swapped { (b, compare.swapped(), a) } else { (a, compare, b) };
        let stride = self.stride();
        let is_one_fixed = self.low.step == 0 || self.high.step == 0;
        (is_one_fixed && stride > 0 && compare != Eq && (compare != Ne || stride == 1)).then_some(())
    }

    /// How much nearer the two sides of the test come in a round.
    fn stride(&self) -> i64 {
        i64::from(self.low.step) - i64::from(self.high.step)
    }

    pub fn is_outside(&self, value: Value) -> bool {
        !self.inside.contains(&value)
    }

    /// The `i32`, or the address in the reference.
    pub fn linear(&self, body: &Body, value: Value) -> Option<Linear> {
        self.linear_within(body, value, DEPTH)
    }

    fn linear_within(&self, body: &Body, value: Value, depth: u32) -> Option<Linear> {
        let value = root(body, value);
        if let Some(constant) = constant(body, value) {
            return Some(Linear { constant, ..Linear::default() });
        }
        if let Some(counter) = self.counters.iter().find(|counter| counter.param == value) {
            return Some(Linear { step: counter.step, ..self.linear_within(body, counter.start, depth)? });
        }
        self.take_apart(body, value, depth).or_else(|| self.is_outside(value).then(|| Linear::term(value)))
    }

    fn take_apart(&self, body: &Body, value: Value, depth: u32) -> Option<Linear> {
        let (op, depth) = (body.defining_op(value)?, depth.checked_sub(1)?);
        let part = |index: usize| self.linear_within(body, op.operands[index], depth);
        let second = op.operands.get(1).and_then(|&second| constant(body, second));
        Some(match (&op.kind, second) {
            (OpKind::RefToAddress, _) => part(0)?,
            // What is computed in front of the loop stays whole, but for a constant that tells neighbours apart.
            (_, None) if self.is_outside(value) => return None,
            (OpKind::Binary(BinaryOp::Add), _) => part(0)?.plus(&part(1)?, 1),
            (OpKind::Binary(BinaryOp::Sub), _) => part(0)?.plus(&part(1)?, -1),
            _ if self.is_outside(value) => return None,
            (OpKind::Binary(BinaryOp::Mul), Some(factor)) => Linear::default().plus(&part(0)?, factor),
            (OpKind::Binary(BinaryOp::Shl), Some(count)) => Linear::default().plus(&part(0)?, 1 << (count & 31)),
            _ => return None,
        })
    }

    /// About how many rounds it makes, if that is a constant.
    pub fn constant_rounds(&self) -> Option<i64> {
        let room = i64::from(self.high.constant.wrapping_sub(self.low.constant));
        (self.low.terms == self.high.terms).then(|| room / self.stride())
    }

    /// A number of rounds that the loop is sure to make, as an unsigned address. It may make one more.
    pub fn build_rounds(&self, builder: &mut Builder, arch: Arch) -> Value {
        let (low, high) = (self.low.build(builder), self.high.build(builder));
        let is_entered = builder.compare(self.compare, low, high);
        let (room, stride) = (builder.binary(BinaryOp::Sub, high, low), builder.int(Type::I32, self.stride()));
        let whole = builder.binary(BinaryOp::DivU, room, stride);
        let last = builder.int(Type::I32, matches!(self.compare, Compare::LeS | Compare::LeU).into());
        let (rounds, none) = (builder.binary(BinaryOp::Add, whole, last), builder.int(Type::I32, 0));
        let rounds = builder.value(OpKind::Select, &[is_entered, rounds, none], Type::I32);
        if arch == Arch::Wasm64 { builder.convert(Conversion::ExtendU, rounds, Type::I64) } else { rounds }
    }
}
