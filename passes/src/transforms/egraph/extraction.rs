//! Replaces each pure op, where it stands, by the cheapest term of its class.
//!
//! The walk follows the dominator tree, and a term is built only from values that dominate the op. A value that has
//! other users costs nothing, since it is computed anyway. One that has none costs all that it alone keeps alive.

use super::language::{Graph, Head, Node};
use crate::analysis::Dominators;
use crate::edit;
use crate::rules::{Operator, Sort};
use asx_ir::{BinaryOp, BlockId, Body, Conversion, Location, OpId, OpKind, UnaryOp, Value};
use cranelift_entity::SecondaryMap;
use egg::Id;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// How many levels of new ops one op may become.
const DEPTH: u32 = 4;
/// How many nodes of a class are weighed.
const NODES: usize = 6;

/// About the cycles that engines spend on the operation, in quarters. A constant is mostly an immediate.
fn cost(operator: Operator, sort: Sort) -> u64 {
    use BinaryOp::*;
    match operator {
        Operator::Binary(DivS | RemS) => 28,
        Operator::Binary(DivU | RemU) => 20,
        Operator::Binary(FDiv) | Operator::Unary(UnaryOp::FSqrt) => 2 * u64::from(sort.bits()),
        // NaN and the signed zeros take branches.
        Operator::Binary(FMin | FMax) => 32,
        Operator::Convert(Conversion::TruncSatS | Conversion::TruncSatU | Conversion::ConvertU) => 32,
        Operator::Convert(Conversion::Wrap | Conversion::ExtendU) => 2,
        Operator::Convert(Conversion::ExtendS) => 4,
        Operator::Binary(Mul) | Operator::Convert(_) => 12,
        Operator::Binary(op) if op.is_float() => 12,
        Operator::Unary(UnaryOp::FNeg | UnaryOp::FAbs) => 4,
        Operator::Unary(op) if op.is_float() => 24,
        Operator::Compare(op) if op.is_float() => 10,
        Operator::Select | Operator::Vector(_) => 6,
        _ => 4,
    }
}

#[derive(Clone, Copy)]
struct Available {
    value: Value,
    block: BlockId,
    cost: u64,
}

struct Extractor<'a> {
    graph: &'a Graph,
    dominators: &'a Dominators,
    uses: SecondaryMap<Value, u32>,
    /// The latest value of each class. It may be used if its block dominates the current one.
    available: FxHashMap<Id, Available>,
    block: BlockId,
    ops: Vec<OpId>,
}

/// Returns how many ops were replaced. `classes` has the class of each value that entered the graph.
pub fn extract(
    body: &mut Body,
    dominators: &Dominators,
    graph: &Graph,
    classes: &SecondaryMap<Value, Option<Id>>,
) -> usize {
    let mut uses = SecondaryMap::<Value, u32>::new();
    edit::ops(body).flat_map(|op| op.uses()).for_each(|value| uses[value] += 1);
    let mut extractor =
        Extractor { graph, dominators, uses, available: FxHashMap::default(), block: body.entry(), ops: Vec::new() };
    let class_of = |value: Value| classes[value].map(|class| graph.find(class));
    // Decided before anything changes: a division seems safe once its divisor has been replaced by a constant.
    let mut operators = SecondaryMap::<OpId, Option<Operator>>::new();
    for &id in dominators.preorder().iter().flat_map(|&block| &body.blocks[block].ops) {
        operators[id] = super::operator_of(body, &body.ops[id]);
    }
    let mut replaced = 0;
    for &block in dominators.preorder() {
        extractor.block = block;
        for &param in &body.blocks[block].params {
            class_of(param).into_iter().for_each(|class| extractor.offer(class, param, 0));
        }
        for id in std::mem::take(&mut body.blocks[block].ops) {
            let op = &body.ops[id];
            let Some(operator) = operators[id] else {
                for &result in &op.results {
                    class_of(result).into_iter().for_each(|class| extractor.offer(class, result, 0));
                }
                extractor.ops.push(id);
                continue;
            };
            let (result, location) = (op.results[0], op.location);
            let class = class_of(result).expect("the op entered the graph");
            let operands = op.operands.iter().filter_map(|&operand| extractor.price(class_of(operand)?, 0));
            let own = operands.fold(cost(operator, graph[class].data.sort), u64::saturating_add);
            let is_at_hand = graph[class].data.constant.is_some() || extractor.lookup(class).is_some();
            if is_at_hand || extractor.price(class, DEPTH).is_some_and(|price| price < own) {
                let value = extractor.build(body, class, DEPTH, location);
                body.alias(result, value);
                extractor.inherit_uses(class, value, result);
                replaced += 1;
            } else {
                extractor.offer(class, result, own);
                extractor.ops.push(id);
            }
        }
        body.blocks[block].ops = std::mem::take(&mut extractor.ops);
    }
    body.resolve_aliases();
    replaced
}

impl<'a> Extractor<'a> {
    fn lookup(&self, class: Id) -> Option<Available> {
        self.available.get(&class).copied().filter(|it| self.dominators.dominates(it.block, self.block))
    }

    fn offer(&mut self, class: Id, value: Value, cost: u64) {
        if self.lookup(class).is_none() {
            self.available.insert(class, Available { value, block: self.block, cost });
        }
    }

    fn inherit_uses(&mut self, class: Id, value: Value, from: Value) {
        if self.graph[class].data.constant.is_none() {
            self.uses[value] += self.uses[from];
        }
    }

    /// What a use of the class here costs, with at most `depth` levels of new ops.
    fn price(&self, class: Id, depth: u32) -> Option<u64> {
        match self.lookup(class) {
            _ if self.graph[class].data.constant.is_some() => Some(1),
            Some(available) => Some(if self.uses[available.value] > 1 { 0 } else { available.cost }),
            None => self.cheapest(class, depth).map(|(price, _)| price),
        }
    }

    fn cheapest(&self, class: Id, depth: u32) -> Option<(u64, &'a Node)> {
        let depth = depth.checked_sub(1)?;
        let priced = |node: &'a Node| {
            let Head::Apply(operator) = node.head else { return None };
            let add = |sum: u64, &child: &Id| Some(sum.saturating_add(self.price(child, depth)?));
            Some((node.children.iter().try_fold(cost(operator, node.sort), add)?, node))
        };
        self.graph[class].nodes.iter().take(NODES).filter_map(priced).min_by_key(|&(price, _)| price)
    }

    fn build(&mut self, body: &mut Body, class: Id, depth: u32, location: Location) -> Value {
        let known = self.graph[class].data;
        let (kind, operands, price) = match (known.constant, self.lookup(class)) {
            (Some(constant), _) => (OpKind::Const(constant), SmallVec::new(), 0),
            (None, Some(available)) => return available.value,
            (None, None) => {
                let (price, node) = self.cheapest(class, depth).expect("the class has a price");
                let Head::Apply(operator) = node.head else { unreachable!("only operations are priced") };
                let operands = node.children.iter().map(|&child| self.build(body, child, depth - 1, location));
                (operator.kind(), operands.collect::<SmallVec<[Value; 3]>>(), price)
            }
        };
        let op = body.create_op(kind, &operands, &[known.sort.ty()], location);
        self.ops.push(op);
        self.offer(class, body.ops[op].results[0], price);
        body.ops[op].results[0]
    }
}
