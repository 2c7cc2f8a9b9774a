//! What must hold for the rounds of a vector to be made at once, with all their loads ahead of all their stores.

use super::streams::{Cell, Streams};
use asx_ir::wasm::{self, WasmOp};
use asx_ir::{BinaryOp, Builder, Compare, Conversion, OpKind, Type, Value};
use std::collections::BTreeMap;

const MOST_TESTS: usize = 12;
/// The logarithm of the size of a page of memory.
const PAGE_BITS: i64 = 16;

/// When two streams get in each other's way.
#[derive(Clone, Copy)]
pub enum Hazard {
    /// They keep their distance, and the first is ahead of the second by more than `low` and less than `high` bytes.
    Near { low: i64, high: i64 },
    /// They move at different speeds, and ever touch the same byte.
    Crossing,
}

/// By the numbers of a stream that is stored to and of another.
pub type Hazards = BTreeMap<(usize, usize), Hazard>;

/// `None` if the rounds are known to depend on each other, or if it would take too many tests to see that they do not.
pub fn hazards(streams: &Streams, lanes: usize) -> Option<Hazards> {
    let mut hazards = Hazards::new();
    let cells = || streams.cells.iter().enumerate();
    for (first, stored) in cells().filter(|(_, cell)| cell.is_stored) {
        let others = cells().filter(|&(second, other)| second < first || !other.is_stored).map(|(_, other)| other);
        for other in others.filter(|other| may_meet(streams, stored, other)) {
            let (step, key) = (streams.step_of(stored), (stored.stream, other.stream));
            if step != streams.step_of(other) {
                hazards.insert(key, Hazard::Crossing);
                continue;
            }
            let span = step.abs() * lanes as i64;
            let behind = if other.is_stored { span } else { step.abs() * i64::from(other.is_read_late) };
            let lead = (i64::from(stored.offset) - i64::from(other.offset)) * step.signum();
            let (mut low, mut high) = (-behind - lead, span - lead);
            if stored.stream == other.stream {
                (low >= 0 || high <= 0).then_some(())?;
                continue;
            }
            if let Some(&Hazard::Near { low: from, high: to }) = hazards.get(&key) {
                (low, high) = (low.min(from), high.max(to));
            }
            hazards.insert(key, Hazard::Near { low, high });
        }
    }
    (hazards.len() <= MOST_TESTS).then_some(hazards)
}

fn may_meet(streams: &Streams, a: &Cell, b: &Cell) -> bool {
    let [first, second] = [a, b].map(|cell| streams.streams[cell.stream].allocation.filter(|_| cell.is_certain));
    a.place.overlaps(b.place) && first.zip(second).is_none_or(|(first, second)| first == second)
}

/// Gives the `i32` that says whether no hazard holds, and all that is not known to lie inside an object lies inside
/// memory. There is at least one round.
pub fn build(builder: &mut Builder, streams: &Streams, hazards: &Hazards, starts: &[Value], rounds: Value) -> Value {
    let extent = |builder: &mut Builder, stream: usize| extent(builder, streams, stream, starts[stream], rounds);
    let mut tests = Vec::new();
    for (&(first, second), &hazard) in hazards {
        tests.push(match hazard {
            Hazard::Near { low, high } => {
                let (ahead, behind) = if streams.is_backward() { (second, first) } else { (first, second) };
                let (lead, ty) =
                    (builder.binary(BinaryOp::Sub, starts[ahead], starts[behind]), builder.body.ty(rounds));
                let (least, count) = (builder.int(ty, low + 1), builder.int(ty, high - low - 1));
                let beyond = builder.binary(BinaryOp::Sub, lead, least);
                builder.compare(Compare::GeU, beyond, count)
            }
            Hazard::Crossing => {
                let (a, b) = (extent(builder, first), extent(builder, second));
                let (below, above) = (builder.compare(Compare::LeS, a.1, b.0), builder.compare(Compare::LeS, b.1, a.0));
                builder.binary(BinaryOp::Or, below, above)
            }
        });
    }
    let is_uncertain = |&stream: &usize| streams.cells.iter().any(|cell| cell.stream == stream && !cell.is_certain);
    for stream in (0..starts.len()).filter(is_uncertain) {
        let size = WasmOp::new(wasm::lookup("memory.size").expect("the table has it"));
        let pages = builder.value(OpKind::Wasm(size), &[], builder.body.ty(rounds));
        let (pages, bits) = (widen(builder, pages), builder.int(Type::I64, PAGE_BITS));
        let limit = builder.binary(BinaryOp::Shl, pages, bits);
        let ((low, high), floor) = (extent(builder, stream), builder.int(Type::I64, streams.streams[stream].floor));
        tests.extend([builder.compare(Compare::GeS, low, floor), builder.compare(Compare::LeS, high, limit)]);
    }
    let all = tests.into_iter().reduce(|all, test| builder.binary(BinaryOp::And, all, test));
    all.unwrap_or_else(|| builder.int(Type::I32, 1))
}

fn widen(builder: &mut Builder, value: Value) -> Value {
    if builder.body.ty(value) == Type::I64 { value } else { builder.convert(Conversion::ExtendU, value, Type::I64) }
}

/// The first byte that the stream touches in all its rounds, and the one after the last, as `i64`s.
fn extent(builder: &mut Builder, streams: &Streams, stream: usize, start: Value, rounds: Value) -> (Value, Value) {
    let step = streams.streams[stream].step();
    let ends = streams.cells.iter().filter(|cell| cell.stream == stream).map(|cell| cell.offset + cell.size);
    let [one, stride, reach] = [1, step, ends.max().unwrap_or(0).into()].map(|number| builder.int(Type::I64, number));
    let (first, rounds) = (widen(builder, start), widen(builder, rounds));
    let steps = builder.binary(BinaryOp::Sub, rounds, one);
    let distance = builder.binary(BinaryOp::Mul, steps, stride);
    let last = builder.binary(BinaryOp::Add, first, distance);
    let (low, high) = if step < 0 { (last, first) } else { (first, last) };
    (low, builder.binary(BinaryOp::Add, high, reach))
}
