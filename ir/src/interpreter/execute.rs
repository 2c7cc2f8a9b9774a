//! The `mir` ops that stay inside their block: arithmetic, memory and globals.

use super::{Bits, Host, Interpreter, Reason};
use crate::{Access, BinaryOp, Body, Const, Memory, Op, OpKind, Type};

impl<H: Host> Interpreter<'_, H> {
    /// Gives the op's result, or zero if it has none.
    pub(super) fn execute(&mut self, body: &Body, op: &Op, operands: [Bits; 3]) -> Result<Bits, Reason> {
        let [a, b, c] = operands;
        let typed = |index: usize| Const::from_bits(body.ty(op.operands[index]), operands[index]);
        let ill_typed = || Reason::Unsupported(format!("a `{}` is not valid: verify the module first", op.kind.name()));
        let arch = self.module.target.arch;
        Ok(match op.kind {
            OpKind::Const(constant) => constant.bits(),
            OpKind::Symbol(symbol) => self.layout.address(symbol).into(),
            OpKind::Unary(unary) => unary.fold(typed(0)).ok_or_else(ill_typed)?.bits(),
            OpKind::Binary(binary) => {
                let (left, right) = (typed(0), typed(1));
                let trap = || if b == 0 { Reason::DivisionByZero } else { Reason::IntegerOverflow };
                let result = binary.fold(left, right).ok_or_else(trap)?;
                for (claimed, signed, flag) in [(op.no_wrap.signed, true, "nsw"), (op.no_wrap.unsigned, false, "nuw")] {
                    if claimed && wraps(binary, [left, right, result], signed) {
                        let name = op.kind.name();
                        return Err(Reason::BrokenFact(format!("`{name} {flag}` wraps for {left} and {right}")));
                    }
                }
                result.bits()
            }
            OpKind::Compare(compare) => compare.fold(typed(0), typed(1)).ok_or_else(ill_typed)?.into(),
            OpKind::Convert(conversion) => {
                let is_nan = || typed(0).as_float().is_some_and(f64::is_nan);
                let trap = || if is_nan() { Reason::InvalidConversion } else { Reason::IntegerOverflow };
                conversion.fold(typed(0), body.ty(op.results[0])).ok_or_else(trap)?.bits()
            }
            OpKind::Select if a != 0 => b,
            OpKind::Select => c,
            OpKind::Range { low, high } => match typed(0).as_int().ok_or_else(ill_typed)? {
                value if (low..=high).contains(&value) => a,
                value => return Err(Reason::BrokenFact(format!("`mir.range [{low}, {high}]` is given {value}"))),
            },
            OpKind::RefToAddress | OpKind::AddressToRef => a,
            OpKind::Check(_) | OpKind::KeepAlive => 0,
            OpKind::ClassIdOf => self.memory.load((a as u64).wrapping_sub(8), 4)?,
            OpKind::SizeOf => self.memory.load((a as u64).wrapping_sub(4), 4)?,
            OpKind::Load(memory) => {
                let address = self.address(memory, a, (op.operands.len() == 2).then_some(b))?;
                let bits = self.memory.load(address, memory.access.size(arch))?;
                match memory.access {
                    Access::I8 => (bits as i8 as u32).into(),
                    Access::I16 => (bits as i16 as u32).into(),
                    _ => bits,
                }
            }
            OpKind::Store(memory) => {
                let (index, value) = if op.operands.len() == 3 { (Some(b), c) } else { (None, b) };
                self.memory.store(self.address(memory, a, index)?, memory.access.size(arch), value).map(|()| 0)?
            }
            OpKind::Copy { .. } => self.memory.copy(a as u64, b as u64, c as u64).map(|()| 0)?,
            OpKind::Fill(_) => {
                self.memory.slice_mut(a as u64, c as u64)?.fill(b as u8);
                0
            }
            OpKind::GlobalGet(global) => self.globals[global],
            OpKind::GlobalSet(global) => std::mem::replace(&mut self.globals[global], a),
            OpKind::FuncValue(slot) => self.layout.function_values[&slot].into(),
            OpKind::TableIndex(slot) => (self.module.target.table_base + slot.as_u32()).into(),
            OpKind::Trap => return Err(Reason::Unreachable),
            OpKind::Wasm(ref wasm) => self.execute_wasm(wasm, operands)?,
            OpKind::Host(host) => super::target_ops::execute_host(host, body.ty(op.results[0]), a, b)?,
            _ => return Err(ill_typed()),
        })
    }

    /// The scaled index wraps with the base, and the offset does not.
    fn address(&self, memory: Memory, base: Bits, index: Option<Bits>) -> Result<u64, Reason> {
        let arch = self.module.target.arch;
        let index = i64::from(index.unwrap_or(0) as i32);
        if memory.in_bounds && index < 0 {
            return Err(Reason::BrokenFact(format!("an access that is `in_bounds` has the index {index}")));
        }
        let start = (base as i64).wrapping_add(index * i64::from(memory.access.size(arch)));
        (Const::int(arch.address_type(), start).bits() as u64).checked_add(memory.offset).ok_or(Reason::OutOfBounds)
    }
}

/// Whether the exact result of `left op right` differs from `result`.
fn wraps(op: BinaryOp, values: [Const; 3], signed: bool) -> bool {
    let width = if values[0].ty() == Type::I64 { 64 } else { 32 };
    let [left, right, result] =
        values.map(|value| if signed { value.as_int().unwrap_or(0).into() } else { value.bits() as i128 });
    let exact = match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Sub => left.checked_sub(right),
        BinaryOp::Shl => left.checked_mul(1 << (right & (width - 1))),
        _ => left.checked_mul(right),
    };
    exact != Some(result)
}
