//! Appends ops to the end of a block.

use crate::{BinaryOp, BlockId, Body, Compare, Const, Conversion, Location, OpId, OpKind, Successor, Type, Value};

pub struct Builder<'a> {
    pub body: &'a mut Body,
    pub block: BlockId,
    pub location: Location,
}

impl<'a> Builder<'a> {
    pub fn new(body: &'a mut Body, block: BlockId, location: Location) -> Builder<'a> {
        Builder { body, block, location }
    }

    pub fn op(&mut self, kind: OpKind, operands: &[Value], results: &[Type]) -> OpId {
        let op = self.body.create_op(kind, operands, results, self.location);
        self.body.blocks[self.block].ops.push(op);
        op
    }

    /// An op with one result.
    pub fn value(&mut self, kind: OpKind, operands: &[Value], ty: Type) -> Value {
        let op = self.op(kind, operands, &[ty]);
        self.body.ops[op].results[0]
    }

    /// An op with no result.
    pub fn effect(&mut self, kind: OpKind, operands: &[Value]) -> OpId {
        self.op(kind, operands, &[])
    }

    pub fn constant(&mut self, constant: Const) -> Value {
        self.value(OpKind::Const(constant), &[], constant.ty())
    }

    pub fn int(&mut self, ty: Type, value: i64) -> Value {
        self.constant(Const::int(ty, value))
    }

    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        self.value(OpKind::Binary(op), &[left, right], self.body.ty(left))
    }

    pub fn compare(&mut self, op: Compare, left: Value, right: Value) -> Value {
        self.value(OpKind::Compare(op), &[left, right], Type::I32)
    }

    pub fn convert(&mut self, op: Conversion, value: Value, to: Type) -> Value {
        self.value(OpKind::Convert(op), &[value], to)
    }

    pub fn terminate(&mut self, kind: OpKind, operands: &[Value], successors: Vec<Successor>) -> OpId {
        let op = self.effect(kind, operands);
        self.body.ops[op].successors = successors;
        op
    }

    pub fn jump(&mut self, block: BlockId, args: &[Value]) -> OpId {
        self.terminate(OpKind::Jump, &[], vec![Successor::new(block, args)])
    }

    pub fn branch(&mut self, condition: Value, then: Successor, otherwise: Successor) -> OpId {
        self.terminate(OpKind::Branch(None), &[condition], vec![then, otherwise])
    }
}
