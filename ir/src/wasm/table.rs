//! The instructions, in families that share a signature. `{a,b}` in a name stands for each alternative.

use super::Immediates::{self, Lane, Memory, MemoryLane, Shuffle};
use super::Instruction;
use super::Operand::{self, Address, F32, F64, I32, I64, V128};
use crate::Effect::{self, Pure, Reads, Writes};
use crate::Feature;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// Names, parameters, result, immediates and effect.
type Family = (&'static str, &'static [Operand], Option<Operand>, Immediates, Effect);

const fn pure(names: &'static str, params: &'static [Operand], result: Operand) -> Family {
    (names, params, Some(result), Immediates::None, Pure)
}

const fn lane(names: &'static str, params: &'static [Operand], result: Operand, count: u8) -> Family {
    (names, params, Some(result), Lane { count }, Pure)
}

const fn load(names: &'static str, size: u8) -> Family {
    (names, &[Address], Some(V128), Memory { size }, Reads)
}

const fn load_lane(name: &'static str, size: u8) -> Family {
    (name, &[Address, V128], Some(V128), MemoryLane { size }, Reads)
}

const fn store_lane(name: &'static str, size: u8) -> Family {
    (name, &[Address, V128], None, MemoryLane { size }, Writes)
}

const fn atomic(names: &'static str, params: &'static [Operand], result: Option<Operand>, size: u8) -> Family {
    (names, params, result, Memory { size }, Writes)
}

const CORE: &[Family] = &[
    ("memory.size", &[], Some(Address), Immediates::None, Reads),
    ("memory.grow", &[Address], Some(Address), Immediates::None, Writes),
];

const SIMD: &[Family] = &[
    load("v128.load8_splat", 1),
    load("v128.load16_splat", 2),
    load("v128.load32_{splat,zero}", 4),
    load("v128.load64_{splat,zero} v128.load{8x8,16x4,32x2}_{s,u}", 8),
    load_lane("v128.load8_lane", 1),
    load_lane("v128.load16_lane", 2),
    load_lane("v128.load32_lane", 4),
    load_lane("v128.load64_lane", 8),
    store_lane("v128.store8_lane", 1),
    store_lane("v128.store16_lane", 2),
    store_lane("v128.store32_lane", 4),
    store_lane("v128.store64_lane", 8),
    ("i8x16.shuffle", &[V128, V128], Some(V128), Shuffle, Pure),
    pure("{i8x16,i16x8,i32x4}.splat", &[I32], V128),
    pure("i64x2.splat", &[I64], V128),
    pure("f32x4.splat", &[F32], V128),
    pure("f64x2.splat", &[F64], V128),
    lane("i8x16.extract_lane_{s,u}", &[V128], I32, 16),
    lane("i16x8.extract_lane_{s,u}", &[V128], I32, 8),
    lane("i32x4.extract_lane", &[V128], I32, 4),
    lane("i64x2.extract_lane", &[V128], I64, 2),
    lane("f32x4.extract_lane", &[V128], F32, 4),
    lane("f64x2.extract_lane", &[V128], F64, 2),
    lane("i8x16.replace_lane", &[V128, I32], V128, 16),
    lane("i16x8.replace_lane", &[V128, I32], V128, 8),
    lane("i32x4.replace_lane", &[V128, I32], V128, 4),
    lane("i64x2.replace_lane", &[V128, I64], V128, 2),
    lane("f32x4.replace_lane", &[V128, F32], V128, 4),
    lane("f64x2.replace_lane", &[V128, F64], V128, 2),
    pure("v128.any_true {i8x16,i16x8,i32x4,i64x2}.{all_true,bitmask}", &[V128], I32),
    pure("{i8x16,i16x8,i32x4,i64x2}.{shl,shr_s,shr_u}", &[V128, I32], V128),
    pure(
        "v128.not i8x16.popcnt {i8x16,i16x8,i32x4,i64x2}.{abs,neg}
         {f32x4,f64x2}.{abs,neg,sqrt,ceil,floor,trunc,nearest}
         i16x8.{extend_low,extend_high,extadd_pairwise}_i8x16_{s,u}
         i32x4.{extend_low,extend_high,extadd_pairwise}_i16x8_{s,u}
         i64x2.extend_{low,high}_i32x4_{s,u}
         i32x4.trunc_sat_f32x4_{s,u} i32x4.trunc_sat_f64x2_{s,u}_zero
         f32x4.convert_i32x4_{s,u} f64x2.convert_low_i32x4_{s,u}
         f32x4.demote_f64x2_zero f64x2.promote_low_f32x4",
        &[V128],
        V128,
    ),
    pure(
        "v128.{and,andnot,or,xor} i8x16.swizzle
         {i8x16,i16x8,i32x4,i64x2}.{add,sub,eq,ne,lt_s,gt_s,le_s,ge_s} {i16x8,i32x4,i64x2}.mul
         {i8x16,i16x8,i32x4}.{lt_u,gt_u,le_u,ge_u,min_s,min_u,max_s,max_u}
         {i8x16,i16x8}.{add_sat_s,add_sat_u,sub_sat_s,sub_sat_u,avgr_u}
         i8x16.narrow_i16x8_{s,u} i16x8.narrow_i32x4_{s,u} i16x8.q15mulr_sat_s i32x4.dot_i16x8_s
         i16x8.extmul_{low,high}_i8x16_{s,u} i32x4.extmul_{low,high}_i16x8_{s,u} i64x2.extmul_{low,high}_i32x4_{s,u}
         {f32x4,f64x2}.{add,sub,mul,div,min,max,pmin,pmax,eq,ne,lt,gt,le,ge}",
        &[V128, V128],
        V128,
    ),
    pure("v128.bitselect", &[V128, V128, V128], V128),
];

const RELAXED_SIMD: &[Family] = &[
    pure("i32x4.relaxed_trunc_f32x4_{s,u} i32x4.relaxed_trunc_f64x2_{s,u}_zero", &[V128], V128),
    pure(
        "i8x16.relaxed_swizzle {f32x4,f64x2}.relaxed_{min,max} i16x8.relaxed_{q15mulr_s,dot_i8x16_i7x16_s}",
        &[V128, V128],
        V128,
    ),
    pure(
        "{f32x4,f64x2}.relaxed_{madd,nmadd} {i8x16,i16x8,i32x4,i64x2}.relaxed_laneselect
         i32x4.relaxed_dot_i8x16_i7x16_add_s",
        &[V128, V128, V128],
        V128,
    ),
];

const THREADS: &[Family] = &[
    ("atomic.fence", &[], None, Immediates::None, Writes),
    atomic("memory.atomic.notify", &[Address, I32], Some(I32), 4),
    atomic("memory.atomic.wait32", &[Address, I32, I64], Some(I32), 4),
    atomic("memory.atomic.wait64", &[Address, I64, I64], Some(I32), 8),
    atomic("i32.atomic.load8_u", &[Address], Some(I32), 1),
    atomic("i32.atomic.load16_u", &[Address], Some(I32), 2),
    atomic("i32.atomic.load", &[Address], Some(I32), 4),
    atomic("i64.atomic.load8_u", &[Address], Some(I64), 1),
    atomic("i64.atomic.load16_u", &[Address], Some(I64), 2),
    atomic("i64.atomic.load32_u", &[Address], Some(I64), 4),
    atomic("i64.atomic.load", &[Address], Some(I64), 8),
    atomic("i32.atomic.store8", &[Address, I32], None, 1),
    atomic("i32.atomic.store16", &[Address, I32], None, 2),
    atomic("i32.atomic.store", &[Address, I32], None, 4),
    atomic("i64.atomic.store8", &[Address, I64], None, 1),
    atomic("i64.atomic.store16", &[Address, I64], None, 2),
    atomic("i64.atomic.store32", &[Address, I64], None, 4),
    atomic("i64.atomic.store", &[Address, I64], None, 8),
    atomic("i32.atomic.rmw8.{add,sub,and,or,xor,xchg}_u", &[Address, I32], Some(I32), 1),
    atomic("i32.atomic.rmw16.{add,sub,and,or,xor,xchg}_u", &[Address, I32], Some(I32), 2),
    atomic("i32.atomic.rmw.{add,sub,and,or,xor,xchg}", &[Address, I32], Some(I32), 4),
    atomic("i64.atomic.rmw8.{add,sub,and,or,xor,xchg}_u", &[Address, I64], Some(I64), 1),
    atomic("i64.atomic.rmw16.{add,sub,and,or,xor,xchg}_u", &[Address, I64], Some(I64), 2),
    atomic("i64.atomic.rmw32.{add,sub,and,or,xor,xchg}_u", &[Address, I64], Some(I64), 4),
    atomic("i64.atomic.rmw.{add,sub,and,or,xor,xchg}", &[Address, I64], Some(I64), 8),
    atomic("i32.atomic.rmw8.cmpxchg_u", &[Address, I32, I32], Some(I32), 1),
    atomic("i32.atomic.rmw16.cmpxchg_u", &[Address, I32, I32], Some(I32), 2),
    atomic("i32.atomic.rmw.cmpxchg", &[Address, I32, I32], Some(I32), 4),
    atomic("i64.atomic.rmw8.cmpxchg_u", &[Address, I64, I64], Some(I64), 1),
    atomic("i64.atomic.rmw16.cmpxchg_u", &[Address, I64, I64], Some(I64), 2),
    atomic("i64.atomic.rmw32.cmpxchg_u", &[Address, I64, I64], Some(I64), 4),
    atomic("i64.atomic.rmw.cmpxchg", &[Address, I64, I64], Some(I64), 8),
];

fn expand(pattern: &str) -> Vec<String> {
    let Some((head, (choices, tail))) =
        pattern.split_once('{').and_then(|(head, rest)| Some((head, rest.split_once('}')?)))
    else {
        return vec![pattern.to_owned()];
    };
    let tails = expand(tail);
    choices.split(',').flat_map(|choice| tails.iter().map(move |tail| [head, choice, tail].concat())).collect()
}

static INSTRUCTIONS: LazyLock<Vec<Instruction>> = LazyLock::new(|| {
    let proposals = [
        (CORE, None),
        (SIMD, Some(Feature::Simd)),
        (RELAXED_SIMD, Some(Feature::RelaxedSimd)),
        (THREADS, Some(Feature::Threads)),
    ];
    let mut instructions = Vec::new();
    for (families, feature) in proposals {
        for &(names, params, result, immediates, effect) in families {
            for name in names.split_whitespace().flat_map(expand) {
                instructions.push(Instruction { name: name.leak(), params, result, immediates, effect, feature });
            }
        }
    }
    instructions
});

static BY_NAME: LazyLock<FxHashMap<&str, &Instruction>> =
    LazyLock::new(|| all().iter().map(|instruction| (instruction.name, instruction)).collect());

/// Every instruction of the dialect.
pub fn all() -> &'static [Instruction] {
    &INSTRUCTIONS
}

/// The instruction with this name in WebAssembly's text format.
pub fn lookup(name: &str) -> Option<&'static Instruction> {
    BY_NAME.get(name).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_proposal_is_complete() {
        let count = |feature| all().iter().filter(|instruction| instruction.feature == Some(feature)).count();
        // The proposal has 236, of which `v128.load`, `v128.store` and `v128.const` are `mir` ops.
        assert_eq!(count(Feature::Simd), 233);
        assert_eq!(count(Feature::RelaxedSimd), 20);
        assert_eq!(count(Feature::Threads), 67);
        assert_eq!(BY_NAME.len(), all().len());
    }
}
