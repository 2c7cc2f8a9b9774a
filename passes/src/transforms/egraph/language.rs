//! The e-graph's nodes, and what is known of each class: its constant, and for integers an interval.
//!
//! A leaf's interval holds wherever the leaf is defined. All other intervals follow from those alone, never from the
//! place where an op stands, because one class stands for equal ops on all paths.

use crate::analysis::{Interval, Width};
use crate::rules::{Operator, Sort};
use asx_ir::{Const, Conversion, Value};
use egg::{Analysis, DidMerge, Id, Language};
use smallvec::SmallVec;
use std::fmt;

pub type Graph = egg::EGraph<Node, Folding>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Head {
    /// A constant's bits.
    Constant([u64; 2]),
    /// A value that the graph does not look into, with the ends of its interval.
    Leaf(Value, i64, i64),
    Apply(Operator),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node {
    pub head: Head,
    pub sort: Sort,
    pub children: SmallVec<[Id; 3]>,
}

impl Node {
    pub fn constant(constant: Const) -> Node {
        let (bits, sort) = (constant.bits(), Sort::of(constant.ty()).expect("only numbers enter the graph"));
        Node { head: Head::Constant([bits as u64, (bits >> 64) as u64]), sort, children: SmallVec::new() }
    }

    fn as_constant(&self) -> Option<Const> {
        let Head::Constant([low, high]) = self.head else { return None };
        Some(self.sort.constant(u128::from(high) << 64 | u128::from(low)))
    }
}

impl Language for Node {
    type Discriminant = (Head, Sort);

    fn discriminant(&self) -> (Head, Sort) {
        (self.head, self.sort)
    }

    fn matches(&self, other: &Node) -> bool {
        self.head == other.head && self.sort == other.sort
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.head, self.as_constant()) {
            (Head::Leaf(value, ..), _) => write!(f, "{value}"),
            (Head::Apply(operator), _) => f.write_str(operator.name()),
            (_, constant) => match (constant.and_then(Const::as_int), constant.and_then(Const::as_float)) {
                (Some(integer), _) => write!(f, "{integer}"),
                (_, Some(float)) => write!(f, "{float:?}"),
                _ => write!(f, "{:#x}", constant.map_or(0, Const::bits)),
            },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Known {
    pub sort: Sort,
    pub constant: Option<Const>,
    /// It means nothing unless the sort is an integer.
    pub interval: Interval,
}

impl Known {
    pub fn exactly(constant: Const) -> Known {
        let sort = Sort::of(constant.ty()).expect("only numbers enter the graph");
        Known { sort, constant: Some(constant), interval: constant.as_int().map_or(Width(64).full(), Interval::point) }
    }

    fn within(sort: Sort, interval: Interval) -> Known {
        let constant = interval.as_point().filter(|_| sort.ty().is_int()).map(|point| Const::int(sort.ty(), point));
        Known { sort, constant, interval }
    }

    pub fn apply(operator: Operator, sort: Sort, operands: &[Known]) -> Known {
        let constants = operands.iter().map(|operand| operand.constant).collect::<Option<SmallVec<[Const; 3]>>>();
        if let Some(constant) = constants.and_then(|constants| operator.fold(sort, &constants)) {
            return Known::exactly(constant);
        }
        let (width, from) = (Width::of(sort.ty()), operands[0].sort.ty());
        let operand = |index: usize| operands[index].interval;
        let interval = match operator {
            _ if !sort.ty().is_int() => width.full(),
            Operator::Unary(op) => Interval::unary(op, operand(0), width),
            Operator::Binary(op) => Interval::binary(op, operand(0), operand(1), width),
            Operator::Compare(op) => {
                let outcome =
                    from.is_int().then(|| Interval::compare(op, operand(0), operand(1), Width::of(from))).flatten();
                outcome.map_or(Interval::BOOLEAN, |outcome| Interval::point(outcome.into()))
            }
            Operator::Convert(Conversion::Wrap) => operand(0).truncate(width),
            Operator::Convert(Conversion::ExtendS) => operand(0),
            Operator::Convert(Conversion::ExtendU) => operand(0).zero_extend(Width(32)),
            Operator::Select => operand(1).hull(operand(2)),
            _ => width.full(),
        };
        Known::within(sort, interval)
    }
}

#[derive(Default)]
pub struct Folding;

impl Analysis<Node> for Folding {
    type Data = Known;

    fn make(graph: &mut Graph, node: &Node, _: Id) -> Known {
        match node.head {
            Head::Constant(_) => Known::exactly(node.as_constant().expect("it is one")),
            Head::Leaf(_, low, high) => Known::within(node.sort, Interval { low, high }),
            Head::Apply(operator) => {
                let operands: SmallVec<[Known; 3]> = node.children.iter().map(|&child| graph[child].data).collect();
                Known::apply(operator, node.sort, &operands)
            }
        }
    }

    /// Only a wrong rule of the user's makes two classes contradict each other. Then the first one counts.
    fn merge(&mut self, first: &mut Known, second: Known) -> DidMerge {
        let merged = match (first.constant.or(second.constant), first.interval.intersect(second.interval)) {
            (Some(constant), _) => Known::exactly(constant),
            (None, interval) => Known::within(first.sort, interval.unwrap_or(first.interval)),
        };
        DidMerge(std::mem::replace(first, merged) != merged, second != merged)
    }

    /// A constant class keeps only its constant: no rule can improve on that.
    fn modify(graph: &mut Graph, id: Id) {
        if let Some(constant) = graph[id].data.constant {
            let added = graph.add(Node::constant(constant));
            graph.union(id, added);
            graph[id].nodes.retain(|node| matches!(node.head, Head::Constant(_)));
        }
    }
}
