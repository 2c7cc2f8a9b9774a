//! The transfer functions of the range analysis, against plain arithmetic on every operand of a narrow type.

use asx_ir::{BinaryOp, Compare, UnaryOp};
use asx_passes::analysis::{Interval, Width};

const EIGHT: Width = Width(8);

fn unsigned(value: i64, width: Width) -> i64 {
    value & ((1 << width.0) - 1)
}

/// The result before wrapping. `None` if the operation traps.
fn exact(op: BinaryOp, a: i64, b: i64, width: Width) -> Option<i64> {
    let (x, y, count) = (unsigned(a, width), unsigned(b, width), b & (i64::from(width.0) - 1));
    Some(match op {
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        BinaryOp::DivS => a.checked_div(b).filter(|&quotient| quotient <= width.max())?,
        BinaryOp::DivU => x.checked_div(y)?,
        BinaryOp::RemS => a.checked_rem(b)?,
        BinaryOp::RemU => x.checked_rem(y)?,
        BinaryOp::And => a & b,
        BinaryOp::Or => a | b,
        BinaryOp::Xor => a ^ b,
        BinaryOp::Shl => a << count,
        BinaryOp::ShrS => a >> count,
        BinaryOp::ShrU => x >> count,
        BinaryOp::Rotl => x << count | x >> (i64::from(width.0) - count),
        BinaryOp::Rotr => x >> count | x << (i64::from(width.0) - count),
        _ => unreachable!("floats have no intervals"),
    })
}

fn holds(op: Compare, a: i64, b: i64, width: Width) -> bool {
    match op {
        Compare::Eq => a == b,
        Compare::Ne => a != b,
        Compare::LtS => a < b,
        Compare::LeS => a <= b,
        Compare::LtU => unsigned(a, width) < unsigned(b, width),
        Compare::LeU => unsigned(a, width) <= unsigned(b, width),
        _ => holds(op.swapped(), b, a, width),
    }
}

fn join(first: Option<Interval>, second: Option<Interval>) -> Option<Interval> {
    first.zip(second).map(|(first, second)| first.hull(second)).or(first).or(second)
}

/// Calls `check` with pairs of intervals, and the hull of all that `point` gives for operands from them. The hulls are
/// grown step by step, so that a pair costs one call. The first interval is any whose ends `is_end` accepts.
fn for_pairs(
    width: Width,
    is_end: impl Fn(i64) -> bool,
    point: impl Fn(i64, i64) -> Option<i64>,
    check: impl Fn(Interval, Interval, Option<Interval>),
) {
    let values = || width.min()..=width.max();
    for low in values().filter(|&low| is_end(low)) {
        let mut columns = vec![None; 1 << width.0];
        for high in low..=width.max() {
            values()
                .zip(&mut columns)
                .for_each(|(b, column)| *column = join(*column, point(high, b).map(Interval::point)));
            for (start, other_low) in values().enumerate().filter(|&(_, other_low)| is_end(high) && is_end(other_low)) {
                let mut hull = None;
                for (other_high, &column) in (other_low..).zip(&columns[start..]) {
                    hull = join(hull, column);
                    if is_end(other_high) {
                        check(Interval { low, high }, Interval { low: other_low, high: other_high }, hull);
                    }
                }
            }
        }
    }
}

fn check_binary(width: Width, is_end: &impl Fn(i64) -> bool) {
    let covers = |claimed: Interval, hull: Option<Interval>| hull.is_none_or(|hull| hull.is_within(claimed));
    for &op in BinaryOp::ALL.iter().filter(|op| !op.is_float()) {
        let wrapped = |a, b| exact(op, a, b, width).map(|result| width.wrap(result.into()));
        for_pairs(width, is_end, wrapped, |a, b, hull| {
            let claimed = Interval::binary(op, a, b, width);
            assert!(covers(claimed, hull) && claimed.is_within(width.full()), "{op:?} {a:?} {b:?} gave {claimed:?}");
        });
    }
    for op in [BinaryOp::Add, BinaryOp::Sub, BinaryOp::Mul, BinaryOp::Shl] {
        for_pairs(
            width,
            is_end,
            |a, b| exact(op, a, b, width),
            |a, b, hull| {
                assert!(!Interval::no_wrap(op, a, b, width).signed || covers(width.full(), hull), "{op:?} {a:?} {b:?}");
                let fitting = hull.and_then(|hull| hull.intersect(width.full()));
                assert!(covers(Interval::binary_without_wrap(op, a, b, width), fitting), "{op:?} {a:?} {b:?}");
            },
        );
        let all = Interval { low: 0, high: unsigned(-1, width) };
        for_pairs(
            width,
            is_end,
            |a, b| exact(op, unsigned(a, width), unsigned(b, width), width),
            |a, b, hull| {
                assert!(!Interval::no_wrap(op, a, b, width).unsigned || covers(all, hull), "{op:?} {a:?} {b:?}");
            },
        );
    }
}

/// `Interval::compare` is made of two calls of `refine`, so this covers it too.
fn check_refine(width: Width, is_end: &impl Fn(i64) -> bool) {
    for &op in Compare::ALL.iter().filter(|op| !op.is_float()) {
        for_pairs(
            width,
            is_end,
            |a, b| holds(op, a, b, width).then_some(a),
            |a, b, hull| {
                assert_eq!(a.refine(op, b, width), hull, "{op:?} {a:?} {b:?}");
            },
        );
    }
}

#[test]
fn every_pair_of_intervals_at_four_bits() {
    check_binary(Width(4), &|_| true);
    check_refine(Width(4), &|_| true);
}

#[test]
fn every_operand_between_chosen_ends_at_eight_bits() {
    let is_end = |value: i64| [-128, -9, -1, 0, 3, 8, 127].contains(&value);
    check_binary(EIGHT, &is_end);
    check_refine(EIGHT, &is_end);
}

#[test]
#[ignore = "a billion pairs for each operation: run by `make verify-ranges`"]
fn every_pair_of_intervals_at_eight_bits() {
    check_binary(EIGHT, &|_| true);
    check_refine(EIGHT, &|_| true);
}

#[test]
fn every_interval_of_one_operand_at_eight_bits() {
    type Case = (&'static str, fn(Interval) -> Interval, fn(i8) -> i64);
    let cases: [Case; 6] = [
        ("clz", |a| Interval::unary(UnaryOp::Clz, a, EIGHT), |a| a.leading_zeros().into()),
        ("ctz", |a| Interval::unary(UnaryOp::Ctz, a, EIGHT), |a| a.trailing_zeros().into()),
        ("popcnt", |a| Interval::unary(UnaryOp::Popcnt, a, EIGHT), |a| a.count_ones().into()),
        ("extend8_s", |a| Interval::unary(UnaryOp::Extend8S, a, EIGHT), i64::from),
        ("truncate", |a| a.truncate(Width(4)), |a| (a << 4 >> 4).into()),
        ("zero_extend", |a| a.zero_extend(EIGHT), |a| (a as u8).into()),
    ];
    for (name, transfer, point) in cases {
        for low in i8::MIN..=i8::MAX {
            let mut hull = Interval::point(point(low));
            for high in low..=i8::MAX {
                hull = hull.hull(Interval::point(point(high)));
                assert!(
                    hull.is_within(transfer(Interval { low: low.into(), high: high.into() })),
                    "{name} {low} {high}"
                );
            }
        }
    }
}

#[test]
fn the_ends_of_64_bits_agree_with_constant_folding() {
    use asx_ir::Const::I64;
    let ends = [i64::MIN, i64::MIN + 1, -(1 << 32), -1, 0, 1, 63, 1 << 32, i64::MAX];
    let intervals: Vec<Interval> =
        ends.iter().flat_map(|&low| ends.iter().filter_map(move |&high| Interval::new(low, high))).collect();
    for &op in BinaryOp::ALL.iter().filter(|op| !op.is_float()) {
        for (&a, &b) in intervals.iter().flat_map(|a| intervals.iter().map(move |b| (a, b))) {
            let (claimed, flags) = (Interval::binary(op, a, b, Width(64)), Interval::no_wrap(op, a, b, Width(64)));
            for (x, y) in [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)] {
                let result = op.fold(I64(x), I64(y)).and_then(|result| result.as_int());
                assert!(result.is_none_or(|result| claimed.contains(result)), "{op:?} {a:?} {b:?}");
                assert!(op != BinaryOp::Mul || !flags.unsigned || (x as u64).checked_mul(y as u64).is_some());
            }
        }
    }
}
