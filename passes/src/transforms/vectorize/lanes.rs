//! Writes the vector code for the nodes of a kernel.
//!
//! A node takes as many vectors, its *parts*, as its lanes are wider than the narrowest. An integer is computed in the
//! narrowest lanes that hold either its whole range or all the bits that its user wants.

use super::graph::{Kind, NodeId, unsigned};
use super::wide_loop::Plan;
use crate::analysis::ranges::{Interval, Width};
use asx_ir::wasm::{self, WasmOp};
use asx_ir::{Access, BinaryOp, BlockId, Builder, Compare, Const, Conversion, Memory, OpKind, Type, UnaryOp, Value};
use rustc_hash::FxHashMap;

type Parts = Vec<Value>;

/// Shuffles: the high half of the first operand, the low halves of both, and the low words of their 64-bit lanes.
const HIGH_HALF: [u8; 16] = [8, 9, 10, 11, 12, 13, 14, 15, 8, 9, 10, 11, 12, 13, 14, 15];
const LOW_HALVES: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 16, 17, 18, 19, 20, 21, 22, 23];
const LOW_WORDS: [u8; 16] = [0, 1, 2, 3, 8, 9, 10, 11, 16, 17, 18, 19, 24, 25, 26, 27];

pub struct Lanes<'a, 'b> {
    pub builder: &'a mut Builder<'b>,
    plan: &'a Plan<'a>,
    /// Runs once, in front of the vector loop.
    setup: BlockId,
    /// The rounds that were made before this round of the vector loop.
    done: Value,
    copies: usize,
    copy: usize,
    /// The lowest address of each stream in this round of the vector loop.
    pointers: Vec<Value>,
    splats: FxHashMap<(Kind, u32), Value>,
    /// For this copy, by the width of the lanes.
    known: FxHashMap<(NodeId, u32), Parts>,
}

/// Such as `i16x8`.
pub fn shape(ty: Type, bits: u32) -> String {
    format!("{}{bits}x{}", if ty.is_float() { 'f' } else { 'i' }, 128 / bits)
}

/// Appends an instruction that exists, with its lane or lanes.
pub fn instruction(builder: &mut Builder, name: &str, operands: &[Value], lanes: &[u8]) -> Value {
    let mut op = WasmOp::new(wasm::lookup(name).expect("the table has it"));
    op.lanes[..lanes.len()].copy_from_slice(lanes);
    let ty = op.instruction.result.map_or(Type::V128, |result| result.ty(asx_ir::Arch::Wasm32));
    builder.value(OpKind::Wasm(op), operands, ty)
}

fn bits_of(ty: Type) -> u32 {
    if matches!(ty, Type::I64 | Type::F64) { 64 } else { 32 }
}

fn sign(is_signed: bool) -> char {
    if is_signed { 's' } else { 'u' }
}

fn fits_signed(range: Interval, bits: u32) -> bool {
    range.is_within(Width(bits).full())
}

fn fits(range: Interval, bits: u32) -> bool {
    fits_signed(range, bits) || range.is_within(unsigned(bits))
}

impl<'a, 'b> Lanes<'a, 'b> {
    pub fn new(builder: &'a mut Builder<'b>, plan: &'a Plan, setup: BlockId, done: Value, copies: usize) -> Self {
        let ty = builder.body.ty(done);
        let pointer = |(stream, &start): (&super::streams::Stream, &Value)| {
            let last = (copies as i64 * 128 / i64::from(plan.bits) - 1) * stream.step().min(0);
            let (step, last) = (builder.int(ty, stream.step()), builder.int(ty, last));
            let (first, distance) =
                (builder.binary(BinaryOp::Add, start, last), builder.binary(BinaryOp::Mul, done, step));
            builder.binary(BinaryOp::Add, first, distance)
        };
        let pointers = plan.kernel.streams.streams.iter().zip(plan.starts).map(pointer).collect();
        let (splats, known) = Default::default();
        Lanes { builder, plan, setup, done, copies, copy: 0, pointers, splats, known }
    }

    pub fn start_copy(&mut self, copy: usize) {
        self.copy = copy;
        self.known.clear();
    }

    /// Computes all that is stored, and then stores it.
    pub fn store_all(&mut self) -> Option<()> {
        let kernel = self.plan.kernel;
        let compute = |&(cell, node): &(usize, NodeId)| self.parts(node, 8 * kernel.streams.cells[cell].size);
        let contents: Vec<Parts> = kernel.stores.iter().map(compute).collect::<Option<_>>()?;
        for (&(cell, _), parts) in kernel.stores.iter().zip(contents) {
            for (part, value) in parts.into_iter().enumerate() {
                let (pointer, memory) = self.address(cell, part);
                self.builder.effect(OpKind::Store(memory), &[pointer, value]);
            }
        }
        Some(())
    }

    fn address(&self, cell: usize, part: usize) -> (Value, Memory) {
        let streams = &self.plan.kernel.streams;
        let cell = &streams.cells[cell];
        let copy = if streams.is_backward() { self.copies - 1 - self.copy } else { self.copy };
        let offset = u64::from(cell.offset) + 16 * (copy * self.count(8 * cell.size) + part) as u64;
        (
            self.pointers[cell.stream],
            Memory { access: Access::V128, place: cell.place, offset, in_bounds: cell.is_certain },
        )
    }

    /// How many parts have lanes of this width.
    fn count(&self, bits: u32) -> usize {
        (bits / self.plan.bits) as usize
    }

    /// The narrowest lanes that hold every number in the range, all as signed or all as unsigned.
    fn fit(&self, range: Interval) -> u32 {
        [8, 16, 32].into_iter().find(|&bits| bits >= self.plan.bits && fits(range, bits)).unwrap_or(64)
    }

    /// Applies the instruction, if there is one of that name, to the parts of each operand in turn.
    fn apply(&mut self, name: &str, operands: &[&[Value]]) -> Option<Parts> {
        wasm::lookup(name)?;
        let part = |index: usize| {
            let operands: Vec<Value> = operands.iter().map(|parts| parts[index % parts.len()]).collect();
            instruction(self.builder, name, &operands, &[])
        };
        Some((0..operands[0].len()).map(part).collect())
    }

    fn shuffle_pairs(&mut self, parts: &[Value], lanes: &[u8; 16]) -> Parts {
        parts.chunks(2).map(|pair| instruction(self.builder, "i8x16.shuffle", pair, lanes)).collect()
    }

    fn in_setup<T>(&mut self, build: impl FnOnce(&mut Builder) -> T) -> T {
        build(&mut Builder::new(self.builder.body, self.setup, self.builder.location))
    }

    /// Engines make a constant vector anew in each round, but keep a splat in a register.
    pub fn splat_constant(&mut self, constant: Const, bits: u32) -> Value {
        self.splat_once(Kind::Const(constant), bits, |builder| builder.constant(constant))
    }

    fn splat_once(&mut self, kind: Kind, bits: u32, scalar: impl FnOnce(&mut Builder) -> Value) -> Value {
        if let Some(&known) = self.splats.get(&(kind, bits)) {
            return known;
        }
        let vector = self.in_setup(|builder| {
            let scalar = scalar(builder);
            splat(builder, scalar, bits)
        });
        self.splats.insert((kind, bits), vector);
        vector
    }

    /// The node in lanes of this width, which for an integer hold its low bits. `None` if it has no vector form.
    pub fn parts(&mut self, id: NodeId, bits: u32) -> Option<Parts> {
        let node = self.plan.kernel.graph[id];
        if bits < self.plan.bits || bits > bits_of(node.ty) {
            return None;
        }
        if let Some(known) = self.known.get(&(id, bits)) {
            return Some(known.clone());
        }
        let user = self.builder.location;
        self.builder.location = node.location.unwrap_or(user);
        let parts = match self.uniform(node.kind, bits) {
            Some(vector) => vec![vector; self.count(bits)],
            None => match self.own_width(id, bits) {
                own if own == bits => self.compute(id, bits)?,
                own => {
                    let parts = self.parts(id, own)?;
                    self.resize(parts, own, bits, node.range)?
                }
            },
        };
        self.builder.location = user;
        self.known.insert((id, bits), parts.clone());
        Some(parts)
    }

    /// The splat, if the node is a leaf that is the same in every round.
    fn uniform(&mut self, kind: Kind, bits: u32) -> Option<Value> {
        let (streams, starts) = (&self.plan.kernel.streams, self.plan.starts);
        Some(match kind {
            Kind::Const(constant) => self.splat_constant(constant, bits),
            Kind::Outside(value) => self.splat_once(kind, bits, |_| value),
            Kind::Cell(cell) if streams.step_of(&streams.cells[cell]) == 0 => self.splat_once(kind, bits, |builder| {
                let cell = &streams.cells[cell];
                let (access, offset, in_bounds) = (cell.access, cell.offset.into(), cell.is_certain);
                let memory = Memory { access, place: cell.place, offset, in_bounds };
                builder.value(OpKind::Load(memory), &[starts[cell.stream]], access.ty())
            }),
            _ => return None,
        })
    }

    /// The lanes in which to compute the node, if `wanted` bits of it are needed. Asked again for those, it gives them.
    fn own_width(&self, id: NodeId, wanted: u32) -> u32 {
        let graph = &self.plan.kernel.graph;
        let (node, range) = (graph[id], |id: NodeId| graph[id].range);
        let enough = wanted.min(self.fit(node.range));
        match node.kind {
            _ if node.ty.is_float() => wanted,
            Kind::Cell(cell) => 8 * self.plan.kernel.streams.cells[cell].size,
            // Bytes have no product, and engines shift them slowly.
            Kind::Binary(BinaryOp::Mul | BinaryOp::Shl, ..) => enough.max(16),
            Kind::Binary(BinaryOp::ShrU, a, _) if range(a).low < 0 => bits_of(node.ty),
            Kind::Binary(BinaryOp::ShrS | BinaryOp::ShrU, a, _) => self.fit(range(a)).max(16),
            Kind::Extreme { of: [a, b], .. } => self.fit(range(a).hull(range(b))),
            Kind::Abs(a) => self.fit(range(a).hull(Interval::point(-1))),
            Kind::Convert(Conversion::Wrap | Conversion::ExtendS | Conversion::ExtendU, _) => enough,
            Kind::Convert(..) => bits_of(node.ty),
            Kind::Compare(..) | Kind::Counter(_) => wanted,
            _ => enough,
        }
    }

    fn compute(&mut self, id: NodeId, bits: u32) -> Option<Parts> {
        let graph = &self.plan.kernel.graph;
        let shape = shape(graph[id].ty, bits);
        match graph[id].kind {
            Kind::Cell(cell) => {
                let parts = 0..self.count(bits);
                let load = |part: usize| {
                    let (pointer, memory) = self.address(cell, part);
                    self.builder.value(OpKind::Load(memory), &[pointer], Type::V128)
                };
                Some(parts.map(load).collect())
            }
            Kind::Counter(number) => Some(self.counter(number, bits)),
            Kind::Unary(op @ (UnaryOp::Extend8S | UnaryOp::Extend16S), a) => {
                let (a, spare) =
                    (self.parts(a, bits)?, bits.saturating_sub(if op == UnaryOp::Extend8S { 8 } else { 16 }));
                let high = self.shift(&format!("{shape}.shl"), a, spare)?;
                self.shift(&format!("{shape}.shr_s"), high, spare)
            }
            Kind::Unary(op, a) => {
                let a = self.parts(a, bits)?;
                self.apply(&format!("{shape}.{}", op.name().strip_prefix('f')?), &[&a])
            }
            Kind::Binary(op, a, b) => self.binary(op, a, b, bits),
            Kind::Compare(..) => {
                let mask = self.mask(id, bits)?;
                self.apply(&format!("{shape}.neg"), &[&mask])
            }
            Kind::Convert(op, a) => self.convert(op, a, graph[id].ty, bits),
            Kind::Select(condition, a, b) => self.select(condition, a, b, bits),
            Kind::Extreme { is_max, of } => {
                let is_signed = of.iter().all(|&id| fits_signed(graph[id].range, bits));
                let (a, b) = (self.parts(of[0], bits)?, self.parts(of[1], bits)?);
                self.apply(&format!("{shape}.{}_{}", if is_max { "max" } else { "min" }, sign(is_signed)), &[&a, &b])
            }
            Kind::Abs(a) => {
                let a = self.parts(a, bits)?;
                self.apply(&format!("{shape}.abs"), &[&a])
            }
            Kind::Const(_) | Kind::Outside(_) | Kind::Carried(_) => None,
        }
    }

    fn counter(&mut self, number: usize, bits: u32) -> Parts {
        let (counter, add) = (&self.plan.counted.counters[number], format!("{}.add", shape(Type::I32, bits)));
        let (lanes, each, copy) = (128 / self.plan.bits as usize, 128 / bits as usize, self.copy);
        let is_backward = self.plan.kernel.streams.is_backward();
        let distance = counter.build_distance(self.builder, self.done);
        let distance = splat(self.builder, distance, bits);
        let part = |part: usize| {
            let lane = |lane: usize| {
                let place = part * each + lane;
                let round = copy * lanes + if is_backward { lanes - 1 - place } else { place };
                let distance = (i64::from(counter.step) * round as i64) & unsigned(bits).high;
                (distance as u128) << (lane * bits as usize)
            };
            let first = self.in_setup(|builder| {
                let steps = builder.constant(Const::from_bits(Type::V128, (0..each).map(lane).sum()));
                let start = splat(builder, counter.start, bits);
                instruction(builder, &add, &[start, steps], &[])
            });
            instruction(self.builder, &add, &[first, distance], &[])
        };
        (0..lanes / each).map(part).collect()
    }

    fn shift(&mut self, name: &str, parts: Parts, count: u32) -> Option<Parts> {
        if count == 0 {
            return Some(parts);
        }
        let count = self.builder.int(Type::I32, count.into());
        self.apply(name, &[&parts, &[count]])
    }

    fn binary(&mut self, op: BinaryOp, a: NodeId, b: NodeId, bits: u32) -> Option<Parts> {
        use BinaryOp::*;
        let graph = &self.plan.kernel.graph;
        let (ty, left) = (graph[a].ty, self.parts(a, bits)?);
        let shape = shape(ty, bits);
        let name = match op {
            Shl | ShrS | ShrU => {
                let is_logical = op == ShrU || graph[a].range.low >= 0;
                let name =
                    format!("{shape}.{}", if op == Shl { "shl".into() } else { format!("shr_{}", sign(!is_logical)) });
                return match graph[b].kind {
                    Kind::Outside(count) if bits == 32 && ty == Type::I32 => self.apply(&name, &[&left, &[count]]),
                    _ => {
                        let count = Some(graph.as_int(b)? as u32 % bits_of(ty)).filter(|&count| count < bits)?;
                        self.shift(&name, left, count)
                    }
                };
            }
            And | Or | Xor => format!("v128.{}", op.name()),
            Add | Sub | Mul => format!("{shape}.{}", op.name()),
            FAdd | FSub | FMul | FDiv | FMin | FMax => format!("{shape}.{}", &op.name()[1..]),
            _ => return None,
        };
        if op == And && bits < 64 && graph.as_int(b).is_some_and(|mask| !mask & unsigned(bits).high == 0) {
            return Some(left);
        }
        let right = self.parts(b, bits)?;
        self.apply(&name, &[&left, &right])
    }

    fn convert(&mut self, op: Conversion, a: NodeId, to: Type, bits: u32) -> Option<Parts> {
        use Conversion::*;
        if matches!(op, Wrap | ExtendS | ExtendU | Reinterpret) {
            return self.parts(a, bits);
        }
        let from = self.plan.kernel.graph[a].ty;
        let (parts, sign) = (self.parts(a, bits_of(from))?, sign(matches!(op, ConvertS | TruncSatS)));
        let name = match (op, from, to) {
            (ConvertS | ConvertU, Type::I32, Type::F32) => format!("f32x4.convert_i32x4_{sign}"),
            (ConvertS | ConvertU, Type::I32, Type::F64) => format!("f64x2.convert_low_i32x4_{sign}"),
            (TruncSatS | TruncSatU, Type::F32, Type::I32) => format!("i32x4.trunc_sat_f32x4_{sign}"),
            (TruncSatS | TruncSatU, Type::F64, Type::I32) => format!("i32x4.trunc_sat_f64x2_{sign}_zero"),
            (Promote, ..) => "f64x2.promote_low_f32x4".into(),
            (Demote, ..) => "f32x4.demote_f64x2_zero".into(),
            _ => return None,
        };
        let mut halves = |part: Value| [part, instruction(self.builder, "i8x16.shuffle", &[part, part], &HIGH_HALF)];
        let parts = if bits_of(from) < bits { parts.into_iter().flat_map(&mut halves).collect() } else { parts };
        let converted = self.apply(&name, &[&parts])?;
        Some(if bits_of(from) > bits { self.shuffle_pairs(&converted, &LOW_HALVES) } else { converted })
    }

    fn select(&mut self, condition: NodeId, a: NodeId, b: NodeId, bits: u32) -> Option<Parts> {
        let graph = &self.plan.kernel.graph;
        let (then, otherwise) = (self.parts(a, bits)?, self.parts(b, bits)?);
        let ordered = match graph[condition].kind {
            Kind::Compare(Compare::FLt, low, high) | Kind::Compare(Compare::FGt, high, low) => Some((low, high)),
            _ => None,
        };
        if ordered == Some((a, b)) || ordered == Some((b, a)) {
            let name = if ordered == Some((a, b)) { "pmin" } else { "pmax" };
            return self.apply(&format!("{}.{name}", shape(graph[a].ty, bits)), &[&otherwise, &then]);
        }
        let mask = self.mask(condition, bits)?;
        match (graph.as_int(a), graph.as_int(b)) {
            (_, Some(0)) => self.apply("v128.and", &[&then, &mask]),
            (Some(0), _) => self.apply("v128.andnot", &[&otherwise, &mask]),
            _ => self.apply("v128.bitselect", &[&then, &otherwise, &mask]),
        }
    }

    /// All ones in the lanes where the integer is not zero.
    fn mask(&mut self, id: NodeId, bits: u32) -> Option<Parts> {
        use Compare::*;
        let graph = &self.plan.kernel.graph;
        let Kind::Compare(compare, a, b) = graph[id].kind else {
            let own = self.fit(graph[id].range);
            let (parts, zero) = (self.parts(id, own)?, self.splat_constant(Const::zero(graph[id].ty), own));
            let mask = self.apply(&format!("{}.ne", shape(Type::I32, own)), &[&parts, &[zero]])?;
            return self.resize(mask, own, bits, Interval { low: -1, high: 0 });
        };
        let (ty, both) = (graph[a].ty, graph[a].range.hull(graph[b].range));
        let is_unsigned = matches!(compare, LtU | LeU | GtU | GeU) && both.low < 0;
        let own = if ty.is_float() || is_unsigned { bits_of(ty) } else { self.fit(both) };
        let name = match compare {
            _ if ty.is_float() => compare.name()[1..].to_owned(),
            Eq | Ne => compare.name().to_owned(),
            _ => format!("{}_{}", &compare.name()[..2], sign(!is_unsigned && fits_signed(both, own))),
        };
        let (a, b) = (self.parts(a, own)?, self.parts(b, own)?);
        let mask = self.apply(&format!("{}.{name}", shape(ty, own)), &[&a, &b])?;
        self.resize(mask, own, bits, Interval { low: -1, high: 0 })
    }

    /// Moves integers to lanes of another width. If those are wider, the present ones hold the whole range.
    fn resize(&mut self, mut parts: Parts, mut from: u32, to: u32, range: Interval) -> Option<Parts> {
        while from < to {
            let (narrow, wide) = (shape(Type::I32, from), shape(Type::I32, 2 * from));
            let [low, high] =
                ["low", "high"].map(|half| format!("{wide}.extend_{half}_{narrow}_{}", sign(range.low < 0)));
            let mut halves = |part: Value| [&low, &high].map(|name| instruction(self.builder, name, &[part], &[]));
            (parts, from) = (parts.into_iter().flat_map(&mut halves).collect(), 2 * from);
        }
        if from == 64 && to < 64 {
            (parts, from) = (self.shuffle_pairs(&parts, &LOW_WORDS), 32);
        }
        // Narrowing saturates, so the other bits must go first.
        if from > to && !fits(range, to) {
            let mask = self.splat_constant(Const::I32(unsigned(to).high as i32), from);
            parts = self.apply("v128.and", &[&parts, &[mask]])?;
        }
        while from > to {
            let is_signed = from > 2 * to || fits_signed(range, to);
            let name = format!("{}.narrow_{}_{}", shape(Type::I32, from / 2), shape(Type::I32, from), sign(is_signed));
            parts = parts.chunks(2).map(|pair| instruction(self.builder, &name, pair, &[])).collect();
            from /= 2;
        }
        Some(parts)
    }

    /// Vectors of the integer's type whose lanes add up to what those of the node do.
    pub fn partial_sums(&mut self, id: NodeId) -> Option<Parts> {
        let node = self.plan.kernel.graph[id];
        if node.ty == Type::I64 {
            return self.parts(id, 64);
        }
        let mut bits = self.fit(node.range);
        let mut parts = self.parts(id, bits)?;
        while bits < 32 {
            let (narrow, wide) = (shape(node.ty, bits), shape(node.ty, 2 * bits));
            parts = self.apply(&format!("{wide}.extadd_pairwise_{narrow}_{}", sign(node.range.low < 0)), &[&parts])?;
            bits *= 2;
        }
        Some(parts)
    }
}

fn splat(builder: &mut Builder, scalar: Value, bits: u32) -> Value {
    let ty = builder.body.ty(scalar);
    let scalar =
        if ty == Type::I64 && bits < 64 { builder.convert(Conversion::Wrap, scalar, Type::I32) } else { scalar };
    instruction(builder, &format!("{}.splat", shape(ty, bits)), &[scalar], &[])
}
