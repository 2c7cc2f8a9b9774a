//! Builtins that are one instruction of the `wasm` dialect, and the generic forms of the atomic ones.

use super::listed;
use crate::prelude::*;
use asx_ir::wasm::{self, Immediates, Instruction, Operand, WasmOp};

const ATOMICS: &str = "load store add sub and or xor xchg cmpxchg wait notify";

pub fn is_known(name: &str) -> bool {
    wasm::lookup(name).is_some() || name.strip_prefix("atomic.").is_some_and(|operation| listed(ATOMICS, operation))
}

fn operand_type(operand: Operand) -> Ty {
    match operand {
        Operand::I32 => Ty::I32,
        Operand::I64 => Ty::I64,
        Operand::F32 => Ty::F32,
        Operand::F64 => Ty::F64,
        Operand::V128 => Ty::V128,
        Operand::Address => Ty::USIZE,
    }
}

fn result_type(instruction: &Instruction) -> Ty {
    match instruction.name {
        name if name.ends_with("_true") => Ty::BOOL,
        "i8x16.extract_lane_s" => Ty::I8,
        "i8x16.extract_lane_u" => Ty::U8,
        "i16x8.extract_lane_s" => Ty::I16,
        "i16x8.extract_lane_u" => Ty::U16,
        _ => instruction.result.map_or(Ty::VOID, operand_type),
    }
}

impl<'a> Checker<'a> {
    pub(super) fn instruction_builtin(&mut self, name: &str, site: CallSite<'a>) -> Res<Val> {
        if let Some(instruction) =
            wasm::lookup(name).or_else(|| (name == "atomic.notify").then(|| wasm::lookup("memory.atomic.notify"))?)
        {
            self.expect_type_arguments::<0>(&site)?;
            return self.call_instruction(instruction, site);
        }
        let [ty] = self.expect_type_arguments(&site)?;
        let Some(int) = self.types.as_int(ty) else { return self.inapplicable(name, &[ty], site.span) };
        let carrier = if int.bits == 64 { "i64" } else { "i32" };
        let (width, suffix) = if int.bits < 32 { (int.bits.max(8).to_string(), "_u") } else { Default::default() };
        let instruction = match &name["atomic.".len()..] {
            "wait" => format!("memory.atomic.wait{}", int.bits),
            "load" => format!("{carrier}.atomic.load{width}{suffix}"),
            "store" => format!("{carrier}.atomic.store{width}"),
            operation => format!("{carrier}.atomic.rmw{width}.{operation}{suffix}"),
        };
        let Some(instruction) = wasm::lookup(&instruction) else { return self.inapplicable(name, &[ty], site.span) };
        let result = self.call_instruction(instruction, site)?;
        Ok(if result.ty == Ty::VOID || name == "atomic.wait" { result } else { self.convert_number(result, ty) })
    }

    /// A lane follows the vector, and an offset all the operands.
    pub(super) fn call_instruction(&mut self, instruction: &'static Instruction, mut site: CallSite<'a>) -> Res<Val> {
        instruction.feature.map_or(Ok(()), |feature| self.require_feature(feature, site.span))?;
        let (mut op, count) = (WasmOp::new(instruction), instruction.params.len());
        let (lane, size) = match instruction.immediates {
            Immediates::Lane { count } => (Some((1, count)), None),
            Immediates::MemoryLane { size } => (Some((2, 16 / size)), Some(size)),
            Immediates::Memory { size } => (None, Some(size)),
            Immediates::None | Immediates::Shuffle => (None, None),
        };
        // A wait has no timeout, and a notification no limit, unless one is given.
        if instruction.name.starts_with("memory.atomic") && site.args.len() + 1 == count {
            site.args.push(Arg::Value(Val::i32(-1), site.span));
        }
        let required = count + usize::from(lane.is_some());
        self.expect_arguments(&site, required, required + if size.is_some() { 2 } else { 0 })?;
        if let Some((position, lanes)) = lane {
            op.lanes[0] = self.immediate(&site.args.remove(position), "lane", lanes.into())? as u8;
        }
        let mut operands = Vec::new();
        for (arg, &param) in site.args.iter().zip(instruction.params) {
            let (ty, value) = (operand_type(param), self.argument(arg.clone(), Some(operand_type(param)))?);
            let truncates = size.is_some() && ty == Ty::I32 && value.ty.is_integer();
            operands.push(if truncates {
                self.convert_number(value, ty)
            } else {
                self.convert(value, ty, arg.span())?
            });
        }
        if let Some(size) = size {
            self.unsafe_operation(site.span)?;
            op.offset = self.memory_offset(&site, count, size.into())?;
        }
        self.span = site.span;
        Ok(self.emit_instruction(op, &operands))
    }

    pub(super) fn emit_instruction(&mut self, op: WasmOp, operands: &[Val]) -> Val {
        let ty = result_type(op.instruction);
        let constants: Option<Vec<Const>> = operands.iter().map(Val::as_const).collect();
        if let Some(folded) =
            constants.filter(|_| op.instruction.effect == ir::Effect::Pure).and_then(|constants| op.fold(&constants))
        {
            return Val::constant(ty, folded);
        }
        self.emit_call(OpKind::Wasm(op), operands, ty)
    }

    /// An instruction that has a result and no immediates.
    pub fn instruction(&mut self, name: &str, operands: &[Val]) -> Res<Word> {
        let Some(instruction) = wasm::lookup(name) else {
            return self.fail(self.span, format!("there is no instruction `{name}`"));
        };
        let result = self.emit_instruction(WasmOp::new(instruction), operands);
        Ok(self.word(&result))
    }
}
