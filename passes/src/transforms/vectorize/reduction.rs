//! Integers that go round a loop and gather something from each round. Each lane gathers for itself.
//!
//! Integers wrap, so the order of their sums does not matter. That covers hashes such as `h = h * 31 + x` too: each
//! lane multiplies by a power of 31, and is weighed by another at the end.

use super::graph::{Graph, Kind, NodeId};
use super::lanes::{Lanes, instruction, shape};
use asx_ir::{BinaryOp, Builder, Const, Type, Value};

/// How deep the carried value may lie in the sum.
const DEPTH: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fold {
    /// `total * factor + term`
    Sum {
        factor: i64,
    },
    Bitwise(BinaryOp),
    Extreme {
        is_max: bool,
    },
}

pub struct Reduction {
    /// Among the header's parameters.
    pub position: usize,
    ty: Type,
    fold: Fold,
    term: NodeId,
}

/// Writes the node as `factor * param + term`.
fn split(graph: &mut Graph, id: NodeId, param: Value, depth: u32) -> Option<(i64, NodeId)> {
    let (node, depth) = (graph[id], depth.checked_sub(1)?);
    if !node.is_carried {
        return Some((0, id));
    }
    Some(match node.kind {
        Kind::Carried(other) if other == param => (1, graph.constant(Const::zero(node.ty))),
        Kind::Binary(op, a, b) => {
            let ((left, a), (right, b)) = (split(graph, a, param, depth)?, split(graph, b, param, depth)?);
            let factor = match (op, graph.as_int(b).filter(|_| right == 0)) {
                (BinaryOp::Add, _) => left.wrapping_add(right),
                (BinaryOp::Sub, _) => left.wrapping_sub(right),
                (BinaryOp::Mul, Some(times)) => left.wrapping_mul(times),
                (BinaryOp::Shl, Some(count @ 0..32)) => left << count,
                _ => return None,
            };
            (factor, graph.binary(op, a, b))
        }
        Kind::Select(condition, a, b) if !graph[condition].is_carried => {
            let ((factor, a), (other, b)) = (split(graph, a, param, depth)?, split(graph, b, param, depth)?);
            (factor == other).then(|| (factor, graph.select(condition, a, b)))?
        }
        _ => return None,
    })
}

impl Reduction {
    /// `next` is what the parameter is in the next round.
    pub fn new(graph: &mut Graph, param: Value, position: usize, next: NodeId, is_backward: bool) -> Option<Reduction> {
        let ty = Some(graph[next].ty).filter(|ty| ty.is_int())?;
        let beside = |[a, b]: [NodeId; 2]| {
            [(a, b), (b, a)].into_iter().find(|pair| graph[pair.0].kind == Kind::Carried(param)).map(|pair| pair.1)
        };
        let (fold, term) = match graph[next].kind {
            Kind::Binary(op @ (BinaryOp::And | BinaryOp::Or | BinaryOp::Xor), a, b) => {
                (Fold::Bitwise(op), beside([a, b])?)
            }
            Kind::Extreme { is_max, of } if ty == Type::I32 => (Fold::Extreme { is_max }, beside(of)?),
            _ => {
                let (factor, term) = split(graph, next, param, DEPTH)?;
                (factor == 1 || (ty == Type::I32 && !is_backward)).then_some((Fold::Sum { factor }, term))?
            }
        };
        Some(Reduction { position, ty, fold, term })
    }

    fn bits(&self) -> u32 {
        if self.ty == Type::I64 { 64 } else { 32 }
    }

    /// The factor of a sum in which the rounds weigh differently.
    fn weight(&self) -> Option<i32> {
        if let Fold::Sum { factor } = self.fold { Some(factor as i32).filter(|_| factor != 1) } else { None }
    }

    /// How many vectors gather for a loop that makes so many rounds at once.
    pub fn vectors(&self, rounds: usize) -> usize {
        if self.weight().is_some() { rounds / 4 } else { 1 }
    }

    /// The vectors with which to start, if `total` has been gathered so far.
    pub fn build_start(&self, builder: &mut Builder, total: Value, rounds: usize) -> Vec<Value> {
        let (shape, bits) = (shape(self.ty, self.bits()), self.bits());
        if !matches!(self.fold, Fold::Sum { .. } | Fold::Bitwise(BinaryOp::Xor)) {
            return vec![instruction(builder, &format!("{shape}.splat"), &[total], &[])];
        }
        let zero = builder.constant(Const::zero(Type::V128));
        let last = instruction(builder, &format!("{shape}.replace_lane"), &[zero, total], &[(128 / bits - 1) as u8]);
        std::iter::repeat_n(zero, self.vectors(rounds) - 1).chain([last]).collect()
    }

    fn combine(&self, builder: &mut Builder, a: Value, b: Value) -> Value {
        let name = match self.fold {
            Fold::Sum { .. } => format!("{}.add", shape(self.ty, self.bits())),
            Fold::Bitwise(op) => format!("v128.{}", op.name()),
            Fold::Extreme { is_max } => format!("i32x4.{}_s", if is_max { "max" } else { "min" }),
        };
        instruction(builder, &name, &[a, b], &[])
    }

    /// Gathers the rounds of one copy of the vector code, out of `rounds` in all.
    pub fn build_step(&self, lanes: &mut Lanes, vectors: &mut [Value], copy: usize, rounds: usize) -> Option<()> {
        let Some(weight) = self.weight() else {
            let is_sum = matches!(self.fold, Fold::Sum { .. });
            let terms = if is_sum { lanes.partial_sums(self.term) } else { lanes.parts(self.term, self.bits()) }?;
            let all = terms.into_iter().reduce(|a, b| self.combine(lanes.builder, a, b))?;
            vectors[0] = self.combine(lanes.builder, vectors[0], all);
            return Some(());
        };
        let terms = lanes.parts(self.term, 32)?;
        let factor = lanes.splat_constant(Const::I32(weight.wrapping_pow(rounds as u32)), 32);
        for (vector, &term) in vectors[copy * terms.len()..].iter_mut().zip(&terms) {
            let scaled = instruction(lanes.builder, "i32x4.mul", &[*vector, factor], &[]);
            *vector = self.combine(lanes.builder, scaled, term);
        }
        Some(())
    }

    /// What all lanes have gathered.
    pub fn build_total(&self, builder: &mut Builder, vectors: &[Value]) -> Value {
        let mut vectors = vectors.to_vec();
        if let Some(weight) = self.weight() {
            for (later, vector) in (0..).zip(vectors.iter_mut().rev()) {
                let power = |lane: u32| u128::from(weight.wrapping_pow(4 * later + 3 - lane) as u32) << (32 * lane);
                let weights = builder.constant(Const::from_bits(Type::V128, (0..4).map(power).sum()));
                *vector = instruction(builder, "i32x4.mul", &[*vector, weights], &[]);
            }
        }
        let mut all = vectors[1..].iter().fold(vectors[0], |all, &vector| self.combine(builder, all, vector));
        for distance in [8, 4].into_iter().filter(|&bytes| 8 * u32::from(bytes) >= self.bits()) {
            let swapped: [u8; 16] = std::array::from_fn(|byte| byte as u8 ^ distance);
            let other = instruction(builder, "i8x16.shuffle", &[all, all], &swapped);
            all = self.combine(builder, all, other);
        }
        instruction(builder, &format!("{}.extract_lane", shape(self.ty, self.bits())), &[all], &[0])
    }
}
