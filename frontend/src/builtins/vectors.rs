//! Making vectors, shuffles, and the forms such as `v128.add<T>` that pick an instruction by the type of a lane.

use super::listed;
use crate::prelude::*;
use asx_ir::wasm::{self, WasmOp};

const SHAPES: [(&str, Ty); 6] = [
    ("i8x16", Ty::I8),
    ("i16x8", Ty::I16),
    ("i32x4", Ty::I32),
    ("i64x2", Ty::I64),
    ("f32x4", Ty::F32),
    ("f64x2", Ty::F64),
];

/// Operations, and the instruction that each stands for. `OP` is the operation, `T` the shape, `WIDER` and `NARROWER`
/// its neighbours, `BITS` the width of a lane, `HALF` the lanes in half a vector, and `_S` the sign if it matters.
const GENERIC: &[(&str, &str)] = &[
    (
        "splat extract_lane replace_lane add sub mul div neg add_sat sub_sat shl shr all_true bitmask popcnt min max pmin \
         pmax avgr abs sqrt ceil floor trunc nearest eq ne lt le gt ge q15mulr_sat relaxed_madd relaxed_nmadd \
         relaxed_laneselect relaxed_min relaxed_max relaxed_q15mulr",
        "T.OP_S",
    ),
    ("extend_low extend_high extadd_pairwise extmul_low extmul_high dot", "WIDER.OP_T_S"),
    ("narrow", "NARROWER.narrow_T_S"),
    ("convert", "f32x4.convert_T_S"),
    ("convert_low", "f64x2.convert_low_T_S"),
    ("trunc_sat relaxed_trunc", "T.OP_f32x4_S"),
    ("trunc_sat_zero", "T.trunc_sat_f64x2_S_zero"),
    ("relaxed_trunc_zero", "T.relaxed_trunc_f64x2_S_zero"),
    ("demote_zero", "f32x4.demote_T_zero"),
    ("promote_low", "f64x2.promote_low_T"),
    ("relaxed_dot", "T.relaxed_dot_i8x16_i7x16_s"),
    ("relaxed_dot_add", "T.relaxed_dot_i8x16_i7x16_add_s"),
    ("swizzle relaxed_swizzle", "i8x16.OP"),
    ("load_ext", "v128.loadBITSxHALF_S"),
    ("load_zero", "v128.loadBITS_zero"),
    ("load_splat", "v128.loadBITS_splat"),
    ("load_lane", "v128.loadBITS_lane"),
    ("store_lane", "v128.storeBITS_lane"),
];

fn lane_of(shape: &str) -> Option<Ty> {
    SHAPES.iter().find(|entry| entry.0 == shape).map(|entry| entry.1).or((shape == "v128").then_some(Ty::I8))
}

fn pattern(name: &str) -> Option<(&str, &'static str)> {
    let operation = name.strip_prefix("v128.")?;
    GENERIC.iter().find(|entry| listed(entry.0, operation)).map(|entry| (operation, entry.1))
}

pub fn is_known(name: &str) -> bool {
    lane_of(name.strip_suffix(".shuffle").unwrap_or(name)).is_some() || pattern(name).is_some()
}

impl<'a> Checker<'a> {
    pub(super) fn vector_builtin(&mut self, name: &str, site: CallSite<'a>) -> Res<Val> {
        self.require_feature(ir::Feature::Simd, site.span)?;
        if let Some(lane) = lane_of(name) {
            return self.vector_of(lane, &site);
        }
        let implied = match name {
            "v128.demote_zero" => Some(Ty::F64),
            "v128.promote_low" => Some(Ty::F32),
            "v128.swizzle" | "v128.relaxed_swizzle" => Some(Ty::I8),
            _ => name.strip_suffix(".shuffle").filter(|&shape| shape != "v128").and_then(lane_of),
        };
        let Some(lane) = self.optional_type_argument(&site)?.or(implied) else {
            return self.fail(site.span, format!("`{name}` needs the type of a lane as its type argument"));
        };
        let Some((position, size)) = self.shape_of(lane) else { return self.inapplicable(name, &[lane], site.span) };
        let Some((operation, pattern)) = pattern(name) else { return self.shuffle(size, &site) };
        let shape = |position: usize| SHAPES.get(position).map_or("", |entry| entry.0);
        let named = pattern.replace("WIDER", shape(position + 1)).replace("NARROWER", shape(position.wrapping_sub(1)));
        let named = named.replace("BITS", &(size * 8).to_string()).replace("HALF", &(8 / size).to_string());
        let named = named.replace('T', shape(position)).replace("OP", operation);
        let signs = [if self.types.is_signed(lane) { "_s" } else { "_u" }, ""];
        let Some(instruction) = signs.into_iter().find_map(|sign| wasm::lookup(&named.replace("_S", sign))) else {
            return self.inapplicable(name, &[lane], site.span);
        };
        let result = self.call_instruction(instruction, site)?;
        Ok(if operation == "extract_lane" { result.retyped(lane) } else { result })
    }

    /// Its index in [`SHAPES`], and the size of a lane in bytes.
    fn shape_of(&self, lane: Ty) -> Option<(usize, usize)> {
        let size = self.types.layout(lane).filter(|_| lane.is_number() && lane != Ty::BOOL)?.size;
        Some((size.ilog2() as usize + if lane.is_float() { 2 } else { 0 }, size as usize))
    }

    fn vector_of(&mut self, lane: Ty, site: &CallSite<'a>) -> Res<Val> {
        let (position, size) = self.shape_of(lane).ok_or(Failed)?;
        self.expect_arguments(site, 16 / size, 16 / size)?;
        let (mut bytes, mut variable) = ([0; 16], Vec::new());
        for (index, arg) in site.args.iter().enumerate() {
            let value = self.argument_as(arg.clone(), if size < 4 { Ty::I32 } else { lane })?;
            match value.as_const() {
                Some(constant) => bytes[index * size..][..size].copy_from_slice(&constant.bits().to_le_bytes()[..size]),
                None => variable.push((index as u8, value)),
            }
        }
        let mut op = WasmOp::new(wasm::lookup(&format!("{}.replace_lane", SHAPES[position].0)).ok_or(Failed)?);
        Ok(variable.into_iter().fold(Val::constant(Ty::V128, Const::V128(bytes)), |vector, (index, value)| {
            op.lanes[0] = index;
            self.emit_instruction(op, &[vector, value])
        }))
    }

    fn shuffle(&mut self, size: usize, site: &CallSite<'a>) -> Res<Val> {
        let lanes = 16 / size;
        self.expect_arguments(site, 2 + lanes, 2 + lanes)?;
        let operands =
            [self.argument_as(site.args[0].clone(), Ty::V128)?, self.argument_as(site.args[1].clone(), Ty::V128)?];
        let mut op = WasmOp::new(wasm::lookup("i8x16.shuffle").ok_or(Failed)?);
        for (bytes, arg) in op.lanes.chunks_mut(size).zip(&site.args[2..]) {
            let first = self.immediate(arg, "lane", 2 * lanes as u128)? as usize * size;
            bytes.iter_mut().zip(first..).for_each(|(byte, source)| *byte = source as u8);
        }
        self.span = site.span;
        Ok(self.emit_instruction(op, &operands))
    }
}
