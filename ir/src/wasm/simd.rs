//! What the pure SIMD instructions compute. Constant folding and the interpreter share it, and lanes of floats
//! go through the scalar arithmetic of `ops/fold.rs`.

use super::WasmOp;
use crate::{Arch, BinaryOp, Compare, Const, Conversion, Effect, Feature, Type, UnaryOp};

/// How a vector is divided. The number is the bits in a lane.
#[derive(Clone, Copy)]
pub(crate) struct Lanes(pub u32);

impl Lanes {
    fn count(self) -> u32 {
        128 / self.0
    }

    fn mask(self) -> u128 {
        u128::MAX >> (128 - self.0)
    }

    /// Lane `index`, extended.
    pub fn get(self, vector: u128, index: u32, signed: bool) -> i128 {
        let top = vector >> (index * self.0) << (128 - self.0);
        if signed { top as i128 >> (128 - self.0) } else { (top >> (128 - self.0)) as i128 }
    }

    pub fn replace(self, vector: u128, index: u32, lane: u128) -> u128 {
        vector & !(self.mask() << (index * self.0)) | (lane & self.mask()) << (index * self.0)
    }

    /// The vector of the low bits of `lane(0)`, `lane(1)` and so on.
    pub fn build(self, lane: impl Fn(u32) -> i128) -> u128 {
        (0..self.count()).fold(0, |vector, index| self.replace(vector, index, lane(index) as u128))
    }

    fn try_build(self, lane: impl Fn(u32) -> Option<Const>) -> Option<u128> {
        (0..self.count()).try_fold(0, |vector, index| Some(self.replace(vector, index, lane(index)?.bits())))
    }

    fn saturate(self, value: i128, signed: bool) -> i128 {
        let span = 1 << self.0;
        if signed { value.clamp(-span / 2, span / 2 - 1) } else { value.clamp(0, span - 1) }
    }

    fn float(self, vector: u128, index: u32) -> Const {
        Const::from_bits(if self.0 == 32 { Type::F32 } else { Type::F64 }, self.get(vector, index, false) as u128)
    }
}

impl WasmOp {
    /// The result for constant operands. `None` if the instruction is not pure, or is a relaxed one, whose result
    /// depends on the engine.
    pub fn fold(&self, operands: &[Const]) -> Option<Const> {
        let instruction = self.instruction;
        if instruction.effect != Effect::Pure || instruction.feature == Some(Feature::RelaxedSimd) {
            return None;
        }
        let operand = |index: usize| operands.get(index).map_or(0, |operand| operand.bits());
        // No pure instruction gives an address, so the architecture does not matter.
        Some(Const::from_bits(instruction.result?.ty(Arch::Wasm32), self.evaluate([0, 1, 2].map(operand))?))
    }

    /// The bits of a pure instruction's result. Relaxed ones give that of the specification's deterministic profile.
    pub(crate) fn evaluate(&self, [a, b, c]: [u128; 3]) -> Option<u128> {
        let (shape, name) = self.instruction.name.split_once('.')?;
        let name = name.strip_prefix("relaxed_").unwrap_or(name);
        let lanes = Lanes(shape[1..].split('x').next()?.parse().ok()?);
        let lane = u32::from(self.lanes[0]);
        let bytes = Lanes(8);
        Some(match name {
            "not" => !a,
            "and" => a & b,
            "andnot" => a & !b,
            "or" => a | b,
            "xor" => a ^ b,
            "bitselect" | "laneselect" => a & c | b & !c,
            "any_true" => (a != 0).into(),
            "splat" => lanes.build(|_| a as i128),
            "extract_lane" | "extract_lane_u" => lanes.get(a, lane, false) as u128,
            "extract_lane_s" => (lanes.get(a, lane, true) as u32).into(),
            "replace_lane" => lanes.replace(a, lane, b),
            "shuffle" => bytes.build(|index| match u32::from(self.lanes[index as usize]) {
                from @ ..16 => bytes.get(a, from, false),
                from => bytes.get(b, from - 16, false),
            }),
            "swizzle" => bytes.build(|index| match bytes.get(b, index, false) {
                from @ ..16 => bytes.get(a, from as u32, false),
                _ => 0,
            }),
            _ if shape.starts_with('f') => float_lanes(lanes, name, [a, b, c])?,
            _ => same_width(lanes, name, a, b).or_else(|| other_width(lanes, name, [a, b, c]))?,
        })
    }
}

/// The operation's name without `_s`, `_u` or `_zero`, and whether it is signed.
fn split_sign(name: &str) -> (&str, bool) {
    let name = name.strip_suffix("_zero").unwrap_or(name);
    name.strip_suffix("_u").map_or((name.strip_suffix("_s").unwrap_or(name), true), |name| (name, false))
}

/// Integer operations whose operands have the lanes of the result.
fn same_width(lanes: Lanes, name: &str, a: u128, b: u128) -> Option<u128> {
    let (name, signed) = split_sign(name);
    let left = |index| lanes.get(a, index, signed);
    let each = |op: &dyn Fn(i128, i128) -> i128| lanes.build(|index| op(left(index), lanes.get(b, index, signed)));
    let test = |holds: fn(&i128, &i128) -> bool| each(&|x, y| -i128::from(holds(&x, &y)));
    let shift = b as u32 % lanes.0;
    Some(match name {
        "all_true" => (0..lanes.count()).all(|index| left(index) != 0).into(),
        "bitmask" => (0..lanes.count()).map(|index| u128::from(left(index) < 0) << index).sum(),
        "shl" => each(&|x, _| x << shift),
        "shr" => each(&|x, _| x >> shift),
        "abs" => each(&|x, _| x.abs()),
        "neg" => each(&|x, _| -x),
        "popcnt" => each(&|x, _| (x as u8).count_ones().into()),
        "add" => each(&|x, y| x + y),
        "sub" => each(&|x, y| x - y),
        "mul" => each(&|x, y| x * y),
        "min" => each(&i128::min),
        "max" => each(&i128::max),
        "add_sat" => each(&|x, y| lanes.saturate(x + y, signed)),
        "sub_sat" => each(&|x, y| lanes.saturate(x - y, signed)),
        "avgr" => each(&|x, y| (x + y + 1) / 2),
        "q15mulr" | "q15mulr_sat" => each(&|x, y| lanes.saturate((x * y + 0x4000) >> 15, true)),
        "eq" => test(i128::eq),
        "ne" => test(i128::ne),
        "lt" => test(i128::lt),
        "le" => test(i128::le),
        "gt" => test(i128::gt),
        "ge" => test(i128::ge),
        _ => return None,
    })
}

/// Integer results from operands of another shape, which the name ends in.
fn other_width(lanes: Lanes, name: &str, [a, b, c]: [u128; 3]) -> Option<u128> {
    let (name, signed) = split_sign(name);
    let (name, source) = name.rsplit_once('_')?;
    let (count, half) = (lanes.count(), Lanes(lanes.0 / 2));
    let narrow = |vector, index| half.get(vector, index, signed);
    let product = |index| narrow(a, index) * narrow(b, index);
    Some(match name {
        "extend_low" => lanes.build(|index| narrow(a, index)),
        "extend_high" => lanes.build(|index| narrow(a, index + count)),
        "extmul_low" => lanes.build(product),
        "extmul_high" => lanes.build(|index| product(index + count)),
        "extadd_pairwise" => lanes.build(|index| narrow(a, 2 * index) + narrow(a, 2 * index + 1)),
        "dot" => lanes.build(|index| product(2 * index) + product(2 * index + 1)),
        "dot_i8x16" => lanes.build(|index| lanes.saturate(product(2 * index) + product(2 * index + 1), true)),
        "dot_i8x16_i7x16" => {
            let pairs = other_width(half, "dot_i8x16_i7x16", [a, b, 0])?;
            same_width(lanes, "add", other_width(lanes, "extadd_pairwise_i16x8", [pairs, 0, 0])?, c)?
        }
        "narrow" => lanes.build(|index| {
            let wide = Lanes(lanes.0 * 2).get(if index < count / 2 { a } else { b }, index % (count / 2), true);
            lanes.saturate(wide, signed)
        }),
        "trunc" | "trunc_sat" => {
            let floats = Lanes(if source == "f32x4" { 32 } else { 64 });
            let conversion = if signed { Conversion::TruncSatS } else { Conversion::TruncSatU };
            lanes.try_build(|index| match index < floats.count() {
                true => conversion.fold(floats.float(a, index), Type::I32),
                false => Some(Const::I32(0)),
            })?
        }
        _ => return None,
    })
}

fn float_lanes(lanes: Lanes, name: &str, [a, b, c]: [u128; 3]) -> Option<u128> {
    let scalar = ["f", name].concat();
    let (unary, binary, compare) =
        (UnaryOp::from_name(&scalar), BinaryOp::from_name(&scalar), Compare::from_name(&scalar));
    lanes.try_build(|index| {
        let (x, y) = (lanes.float(a, index), lanes.float(b, index));
        let integer = || Const::I32(Lanes(32).get(a, index, true) as i32);
        let add = |product| BinaryOp::FAdd.fold(product, lanes.float(c, index));
        match name {
            _ if unary.is_some() => unary?.fold(x),
            _ if binary.is_some() => binary?.fold(x, y),
            _ if compare.is_some() => Some(Const::I64(-i64::from(compare?.fold(x, y)?))),
            "pmin" => Some(if Compare::FLt.fold(y, x)? { y } else { x }),
            "pmax" => Some(if Compare::FLt.fold(x, y)? { y } else { x }),
            "madd" => add(BinaryOp::FMul.fold(x, y)?),
            "nmadd" => add(BinaryOp::FMul.fold(UnaryOp::FNeg.fold(x)?, y)?),
            "convert_i32x4_s" | "convert_low_i32x4_s" => Conversion::ConvertS.fold(integer(), x.ty()),
            "convert_i32x4_u" | "convert_low_i32x4_u" => Conversion::ConvertU.fold(integer(), x.ty()),
            "promote_low_f32x4" => Conversion::Promote.fold(Lanes(32).float(a, index), Type::F64),
            "demote_f64x2_zero" if index < 2 => Conversion::Demote.fold(Lanes(64).float(a, index), Type::F32),
            "demote_f64x2_zero" => Some(Const::F32(0)),
            _ => None,
        }
    })
}
