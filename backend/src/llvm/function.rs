//! Translates one function: its blocks, its control flow and its calls.

use super::addresses::Addresses;
use super::machine::Goal;
use super::unit::{Unit, value_of};
use crate::Error;
use crate::placeholder::{Placeholder, carrier};
use asx_ir::{BlockId, Body, FuncId, HostOp, Location, Op, OpKind, Successor, Type, Value};
use cranelift_entity::{EntitySet, SecondaryMap};
use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::builder::Builder;
use inkwell::debug_info::DIScope;
use inkwell::values::{
    BasicValueEnum, CallSiteValue, FunctionValue, InstructionValue, IntValue, PhiValue, PointerValue,
};
use rustc_hash::FxHashSet;

/// How much more often a likely branch is taken than not.
const LIKELY_WEIGHT: u64 = 2000;

pub struct Translator<'u, 'c> {
    pub unit: &'u Unit<'c>,
    pub builder: &'u Builder<'c>,
    pub body: &'c Body,
    pub addresses: Addresses,
    /// The values that some op reads.
    pub used: EntitySet<Value>,
    /// The integers that are at hand as pointers too.
    pub pointers: SecondaryMap<Value, Option<PointerValue<'c>>>,
    /// The results of comparisons as single bits.
    pub bits: SecondaryMap<Value, Option<IntValue<'c>>>,
    values: SecondaryMap<Value, Option<BasicValueEnum<'c>>>,
    phis: SecondaryMap<Value, Option<PhiValue<'c>>>,
    blocks: SecondaryMap<BlockId, Option<BasicBlock<'c>>>,
    terminators: SecondaryMap<BlockId, Option<InstructionValue<'c>>>,
    function: FunctionValue<'c>,
    scope: Option<DIScope<'c>>,
}

impl<'u, 'c> Translator<'u, 'c> {
    pub fn translate(unit: &'u Unit<'c>, id: FuncId) -> Result<(), Error> {
        let source = &unit.job.module.functions[id];
        let (body, order, function) = (&source.body, &unit.job.plan.blocks[id], unit.function(id));
        let ops = || order.iter().flat_map(|&block| &body.blocks[block].ops).map(|&op| &body.ops[op]);
        let mut translator = Translator {
            unit,
            builder: &unit.builder,
            body,
            addresses: if unit.goal == Goal::Quick { Addresses::default() } else { Addresses::find(body, order) },
            used: EntitySet::new(),
            pointers: SecondaryMap::new(),
            bits: SecondaryMap::new(),
            values: SecondaryMap::new(),
            phis: SecondaryMap::new(),
            blocks: SecondaryMap::new(),
            terminators: SecondaryMap::new(),
            function,
            scope: unit.debug_info.as_ref().map(|debug_info| debug_info.scope(function, source.location)),
        };
        translator.used.extend(ops().flat_map(Op::uses));
        if body.values.values().any(|value| matches!(value.ty, Type::Host(_))) {
            // This keeps the vectorizers away, which take the target's references for pointers.
            unit.mark(function, &["noimplicitfloat"]);
            unit.has_host_values.set(true);
        }
        translator.locate(source.location);
        translator.blocks(order).map_err(|error| match error {
            Error::Internal(cause) => Error::Internal(format!("in {}: {cause}", source.name)),
            refusal => refusal,
        })?;
        if unit.goal == Goal::Quick {
            return Ok(());
        }
        super::loops::describe(unit, id, translator.scope, &translator.terminators)
    }

    fn locate(&self, location: Location) {
        if let (Some(debug_info), Some(scope)) = (&self.unit.debug_info, self.scope) {
            self.builder.set_current_debug_location(debug_info.position(scope, location));
        }
    }

    fn blocks(&mut self, order: &[BlockId]) -> Result<(), Error> {
        let (unit, body) = (self.unit, self.body);
        for &block in order {
            let target = unit.context.append_basic_block(self.function, "");
            self.blocks[block] = Some(target);
            self.builder.position_at_end(target);
            if block == body.entry() {
                for (&param, value) in body.blocks[block].params.iter().zip(self.function.get_param_iter()) {
                    self.define(param, value)?;
                }
                continue;
            }
            for &param in &body.blocks[block].params {
                let ty = if self.addresses.is_wanted(param) { Type::Ref } else { body.ty(param) };
                self.phis[param] = Some(self.builder.build_phi(unit.ty(ty), "")?);
            }
            for &param in &body.blocks[block].params {
                match self.phis[param].map(PhiValue::as_basic_value) {
                    Some(phi) if self.addresses.is_wanted(param) => {
                        self.define_pointer(param, phi.into_pointer_value())?
                    }
                    phi => self.values[param] = phi,
                }
            }
        }
        for &block in order {
            self.builder.position_at_end(self.block(block)?);
            for &op in &body.blocks[block].ops {
                self.locate(body.ops[op].location);
                self.op(&body.ops[op])?;
            }
            self.terminators[block] = self.current()?.get_terminator();
        }
        Ok(())
    }

    fn block(&self, block: BlockId) -> Result<BasicBlock<'c>, Error> {
        self.blocks[block].ok_or_else(|| Error::internal(format!("{block} is out of reach")))
    }

    pub fn value(&self, value: Value) -> Result<BasicValueEnum<'c>, Error> {
        self.values[value].ok_or_else(|| Error::internal(format!("{value} is used before it is defined")))
    }

    pub fn int(&self, value: Value) -> Result<IntValue<'c>, Error> {
        Ok(self.value(value)?.into_int_value())
    }

    pub fn list(&self, values: &[Value]) -> Result<Vec<BasicValueEnum<'c>>, Error> {
        values.iter().map(|&value| self.value(value)).collect()
    }

    /// A reference or an address as a pointer.
    pub fn pointer(&self, value: Value) -> Result<PointerValue<'c>, Error> {
        match self.pointers[value] {
            Some(pointer) => Ok(pointer),
            None => Ok(self.unit.cast(self.value(value)?, self.unit.pointer_type().into())?.into_pointer_value()),
        }
    }

    /// Whether the integer is not zero.
    pub fn bit(&self, value: Value) -> Result<IntValue<'c>, Error> {
        if let Some(bit) = self.bits[value] {
            return Ok(bit);
        }
        let value = self.int(value)?;
        Ok(self.builder.build_int_compare(IntPredicate::NE, value, value.get_type().const_zero(), "")?)
    }

    pub fn define(&mut self, result: Value, value: BasicValueEnum<'c>) -> Result<(), Error> {
        self.values[result] = Some(value);
        if self.addresses.is_wanted(result) {
            self.pointers[result] = Some(self.pointer(result)?);
        }
        Ok(())
    }

    /// Defines an address by the pointer that it equals.
    pub fn define_pointer(&mut self, result: Value, pointer: PointerValue<'c>) -> Result<(), Error> {
        self.pointers[result] = Some(pointer);
        self.values[result] = Some(self.unit.cast(pointer.into(), self.unit.address_type().into())?);
        Ok(())
    }

    fn op(&mut self, op: &Op) -> Result<(), Error> {
        let (unit, builder, module) = (self.unit, self.builder, self.unit.job.module);
        let value = match op.kind {
            OpKind::Const(constant) => unit.constant(constant)?,
            OpKind::Unary(unary) => self.unary(unary, op)?,
            OpKind::Binary(_) if self.addresses.is_wanted(op.results[0]) && self.addresses.base(op).is_some() => {
                return self.address_step(op);
            }
            OpKind::Binary(binary) => self.binary(binary, op)?,
            OpKind::Compare(compare) => self.compare(compare, op)?,
            OpKind::Convert(conversion) => self.convert(conversion, op)?,
            OpKind::Select => {
                let (a, b) = (self.value(op.operands[1])?, self.value(op.operands[2])?);
                builder.build_select(self.bit(op.operands[0])?, a, b, "")?
            }
            OpKind::Range { low, high } => return self.range(op, low, high),
            OpKind::RefToAddress => return self.define_pointer(op.results[0], self.pointer(op.operands[0])?),
            OpKind::AddressToRef => self.pointer(op.operands[0])?.into(),
            OpKind::Load(memory) => self.load(memory, op)?,
            OpKind::Store(memory) => return self.store(memory, op),
            OpKind::Copy { to, from } => return self.copy(to, from, op),
            OpKind::Fill(place) => return self.fill(place, op),
            OpKind::GlobalGet(global) => self.global_get(global)?,
            OpKind::GlobalSet(global) => return self.global_set(global, op.operands[0]),
            OpKind::TableIndex(slot) => {
                unit.context.i32_type().const_int((module.target.table_base + slot.as_u32()).into(), false).into()
            }
            OpKind::Call(callee) => {
                let source = &module.functions[callee];
                if source.body.is_empty() && source.import.is_none() {
                    return Err(Error::internal(format!("{} has no body", source.name)));
                }
                return self.results(op, unit.call(unit.function(callee), &self.list(&op.operands)?)?);
            }
            OpKind::CallIndirect => {
                let mut operands = op.operands.clone();
                operands.rotate_left(1);
                return self.results(op, self.placeholder(Placeholder::CallIndirect, &operands, op)?);
            }
            OpKind::Wasm(instruction) => {
                return self.results(op, self.placeholder(Placeholder::Instruction(instruction), &op.operands, op)?);
            }
            OpKind::Host(host) => self.host(host, op)?,
            _ => return self.terminator(op),
        };
        self.define(op.results[0], value)
    }

    /// Calls a placeholder that gives the op's results.
    pub fn placeholder(
        &self,
        placeholder: Placeholder,
        operands: &[Value],
        op: &Op,
    ) -> Result<CallSiteValue<'c>, Error> {
        let types = |values: &[Value]| values.iter().map(|&value| carrier(self.body.ty(value))).collect::<Vec<_>>();
        self.unit.placeholder(placeholder, &types(operands), &self.list(operands)?, &types(&op.results))
    }

    fn results(&mut self, op: &Op, call: CallSiteValue<'c>) -> Result<(), Error> {
        if let [result] = *op.results {
            return self.define(result, value_of(call)?);
        }
        for (index, &result) in (0..).zip(&op.results) {
            self.define(result, self.builder.build_extract_value(value_of(call)?.into_struct_value(), index, "")?)?;
        }
        Ok(())
    }

    fn host(&self, host: HostOp, op: &Op) -> Result<BasicValueEnum<'c>, Error> {
        let placeholder = match host {
            HostOp::IsNull => Placeholder::IsNull,
            HostOp::Eq => Placeholder::RefEq,
            HostOp::Func(function) => Placeholder::RefFunc(function),
            HostOp::I31New => Placeholder::I31New,
            HostOp::I31Get => Placeholder::I31Get,
            HostOp::Cast => {
                let (value, from) = (self.value(op.operands[0])?, self.body.ty(op.operands[0]));
                if let (Type::Host(from), Type::Host(to)) = (from, self.body.ty(op.results[0]))
                    && from.nullable
                    && !to.nullable
                {
                    let params = [carrier(Type::Host(from))];
                    let null = self.unit.placeholder_value(Placeholder::IsNull, &params, &[value], Type::I32)?;
                    self.trap_unless_zero(null.into_int_value())?;
                }
                return Ok(value);
            }
        };
        value_of(self.placeholder(placeholder, &op.operands, op)?)
    }

    fn current(&self) -> Result<BasicBlock<'c>, Error> {
        self.builder.get_insert_block().ok_or_else(|| Error::internal("no block is open"))
    }

    fn trap(&self) -> Result<(), Error> {
        self.unit.placeholder(Placeholder::Trap, &[], &[], &[])?;
        self.builder.build_unreachable()?;
        Ok(())
    }

    pub fn trap_unless_zero(&self, value: IntValue<'c>) -> Result<(), Error> {
        let context = self.unit.context;
        let next = context.insert_basic_block_after(self.current()?, "");
        let failure = context.append_basic_block(self.function, "");
        let zero = self.builder.build_int_compare(IntPredicate::EQ, value, value.get_type().const_zero(), "")?;
        self.builder.build_conditional_branch(zero, next, failure)?;
        self.builder.position_at_end(failure);
        self.trap()?;
        self.builder.position_at_end(next);
        Ok(())
    }

    fn terminator(&self, op: &Op) -> Result<(), Error> {
        let (builder, context) = (self.builder, self.unit.context);
        let targets = self.edges(&op.successors)?;
        match &op.kind {
            OpKind::Jump => builder.build_unconditional_branch(targets[0])?,
            OpKind::Branch(likely) => {
                let branch = builder.build_conditional_branch(self.bit(op.operands[0])?, targets[0], targets[1])?;
                if let Some(likely) = *likely {
                    let weight =
                        |often: bool| context.i32_type().const_int(if often { LIKELY_WEIGHT } else { 1 }, false);
                    let name = context.metadata_string("branch_weights");
                    let weights = context.metadata_node(&[name.into(), weight(likely).into(), weight(!likely).into()]);
                    self.unit.annotate(branch, "prof", weights)?;
                }
                branch
            }
            OpKind::Switch(cases) => {
                let value = self.int(op.operands[0])?;
                let mask = u64::MAX >> (64 - value.get_type().get_bit_width());
                let case = |&case: &i64| value.get_type().const_int(case as u64 & mask, false);
                let arms: Vec<_> = cases.iter().map(case).zip(targets.iter().copied()).collect();
                builder.build_switch(value, targets[cases.len()], &arms)?
            }
            OpKind::Return => match *self.list(&op.operands)? {
                [] => builder.build_return(None)?,
                [value] => builder.build_return(Some(&value))?,
                ref values => builder.build_aggregate_return(values)?,
            },
            OpKind::Trap => return self.trap(),
            other => return Err(Error::internal(format!("{} is not lowered", other.info().name))),
        };
        Ok(())
    }

    /// Passes the arguments and gives the block to go to for each successor. A phi tells edges apart only by where
    /// they come from, so each further edge to one block gets a block of its own.
    fn edges(&self, successors: &[Successor]) -> Result<Vec<BasicBlock<'c>>, Error> {
        let here = self.current()?;
        let mut seen = FxHashSet::default();
        let mut targets = Vec::new();
        for successor in successors {
            let (mut from, mut target) = (here, self.block(successor.block)?);
            let mut args = Vec::new();
            for (&param, &arg) in self.body.blocks[successor.block].params.iter().zip(&successor.args) {
                let as_pointer = self.addresses.is_wanted(param);
                args.push((self.phis[param], if as_pointer { self.pointer(arg)?.into() } else { self.value(arg)? }));
            }
            if !args.is_empty() && !seen.insert(successor.block) {
                from = self.unit.context.insert_basic_block_after(here, "");
                self.builder.position_at_end(from);
                self.builder.build_unconditional_branch(target)?;
                self.builder.position_at_end(here);
                target = from;
            }
            for (phi, arg) in args {
                phi.ok_or_else(|| Error::internal("a jump to the entry block"))?.add_incoming(&[(&arg, from)]);
            }
            targets.push(target);
        }
        Ok(targets)
    }
}
