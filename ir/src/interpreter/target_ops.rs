//! The ops of the `wasm` dialect that touch memory or references. `wasm/simd.rs` has the pure ones.

use super::{Bits, Host, Interpreter, Reason};
use crate::wasm::{Immediates, Lanes, WasmOp};
use crate::{Const, Feature, HostOp, Type};

/// A null reference is zero. These bits, above any that a host's own reference has, mark the other kinds.
const I31: Bits = 1 << 63;
const FUNCTION: Bits = 1 << 62;

pub(super) fn execute_host(op: HostOp, result: Type, a: Bits, b: Bits) -> Result<Bits, Reason> {
    let may_be_null = matches!(result, Type::Host(host) if host.nullable);
    Ok(match op {
        HostOp::IsNull => (a == 0).into(),
        HostOp::Eq => (a == b).into(),
        HostOp::Cast | HostOp::I31Get if a == 0 && !may_be_null => return Err(Reason::NullReference),
        HostOp::Cast => a,
        HostOp::Func(function) => FUNCTION | Bits::from(function.as_u32()),
        HostOp::I31New => I31 | a & 0x7fff_ffff,
        HostOp::I31Get => (((a as i32) << 1 >> 1) as u32).into(),
    })
}

impl<H: Host> Interpreter<'_, H> {
    pub(super) fn execute_wasm(&mut self, op: &WasmOp, operands: [Bits; 3]) -> Result<Bits, Reason> {
        let [a, b, _] = operands;
        let name = op.instruction.name;
        let (Immediates::Memory { size } | Immediates::MemoryLane { size }) = op.instruction.immediates else {
            let failed = Const::int(self.module.target.arch.address_type(), -1).bits();
            return match name {
                "memory.size" => Ok(self.memory.pages().into()),
                "memory.grow" => Ok(self.memory.grow(a as u64).map_or(failed, Bits::from)),
                "atomic.fence" => Ok(0),
                _ => op.evaluate(operands).ok_or_else(|| Reason::Unsupported(format!("`wasm.{name}` has no meaning"))),
            };
        };
        let (address, size) = ((a as u64).checked_add(op.offset).ok_or(Reason::OutOfBounds)?, u32::from(size));
        if op.instruction.feature == Some(Feature::Threads) {
            return self.atomic(name, address, size, operands);
        }
        let (lanes, lane) = (Lanes(8 * size), u32::from(op.lanes[0]));
        if op.instruction.result.is_none() {
            return self.memory.store(address, size, lanes.get(b, lane, false) as Bits).map(|()| 0);
        }
        let loaded = self.memory.load(address, size)?;
        let extend = |bits| Lanes(2 * bits).build(|index| Lanes(bits).get(loaded, index, name.ends_with("_s")));
        Ok(match name.split_once('_').unwrap_or_default() {
            (_, "splat") => lanes.build(|_| loaded as i128),
            (_, "lane") => lanes.replace(b, lane, loaded),
            ("v128.load8x8", _) => extend(8),
            ("v128.load16x4", _) => extend(16),
            ("v128.load32x2", _) => extend(32),
            _ => loaded,
        })
    }

    /// There is one thread, so nothing waits and nothing else writes.
    fn atomic(&mut self, name: &str, address: u64, size: u32, [_, b, c]: [Bits; 3]) -> Result<Bits, Reason> {
        if !address.is_multiple_of(size.into()) {
            return Err(Reason::Unaligned);
        }
        let old = self.memory.load(address, size)?;
        let is_expected = old == Lanes(8 * size).get(b, 0, false) as Bits;
        let operation = name.rsplit('.').next().unwrap_or_default().trim_end_matches("_u");
        let new = match operation.trim_end_matches(char::is_numeric) {
            "notify" => return Ok(0),
            "wait" if !self.module.target.shared_memory || (is_expected && (c as i64) < 0) => {
                return Err(Reason::BadWait);
            }
            "wait" => return Ok(if is_expected { 2 } else { 1 }),
            "store" | "xchg" => b,
            "add" => old + b,
            "sub" => old.wrapping_sub(b),
            "and" => old & b,
            "or" => old | b,
            "xor" => old ^ b,
            "cmpxchg" if is_expected => c,
            _ => old,
        };
        self.memory.store(address, size, new).map(|()| old)
    }
}
