//! Turns each allocation into a call of the runtime, behind a bump of its cursor where speed matters.
//!
//! ```text
//! %object = mir.alloc Point %16      %at = mir.global_get cursor
//!                                    %next = mir.add %at, 32
//!                                    if %next <= limit: set the cursor and store the header
//!                                    else: %at = mir.call __rt_allocate(16, id)
//!                                    %object = mir.address_to_ref %at
//! ```
//!
//! It also writes `__visit_globals` and `__visit_members`, since from here on no class or global is added.

use super::reachable::Reachable;
use super::{ALLOCATE, CUSTOM_RUNTIME, FINALIZE, escape, memory, offset, visitors};
use crate::analysis::{Cfg, Dominators, Loops, cold_blocks};
use crate::{Context, Pass, Statistic, edit};
use asx_ir::{
    Access, BinaryOp, BlockId, Body, Builder, Compare, Conversion, FuncId, GlobalId, HEADER_SIZE, Module,
    OBJECT_ALIGNMENT, Op, OpKind, Place, Successor, Type, Value,
};

pub const PASS: Pass = Pass::module("lower-alloc", "Turns allocations into a bump of the cursor and a call", run)
    .lowering()
    .statistics(&[
        Statistic { name: "inline", doc: "Allocations with an inlined fast path" },
        Statistic { name: "calls", doc: "Allocations that always call the runtime" },
    ]);

/// A larger object never comes from the fast path. The heap ends at least this far from the last address.
const LARGEST_INLINE: i64 = 240;

/// A program with more allocations than this spends little of its time in most of them. It gets fast paths only in
/// loops, and in functions with at most [`FEW_SITES`].
const MANY_SITES: usize = 500;
const FEW_SITES: usize = 3;

struct Allocator {
    allocate: FuncId,
    zeroes: bool,
    is_sparing: bool,
    /// The globals for the next object and the end of the zeroed run, if the fast path may be inlined.
    run: Option<(GlobalId, GlobalId)>,
}

fn run(module: &mut Module, cx: &mut Context) -> bool {
    let reachable = Reachable::new(module, module.runtime.get("abort").copied());
    if cx.settings.remarks {
        let tracers = cx.analyses.compute::<escape::Tracers>(module);
        for function in reachable.defined_functions(module) {
            cx.enter(module, function);
            escape::explain(&module.functions[function].body, module, &tracers, cx);
        }
    }
    visitors::fill_in(module, &reachable);
    let allocator = Allocator::find(module, cx);
    for function in module.functions.keys() {
        let Some(first) = edit::ops(&module.functions[function].body).find(|op| is_allocation(op)) else { continue };
        let Some(allocator) = &allocator else {
            cx.fail(first.location, "this allocates, but the runtime defines no `__new`");
            return false;
        };
        cx.enter(module, function);
        edit::with_body(module, function, |body, module| allocator.lower_function(body, module, cx));
    }
    true
}

fn is_allocation(op: &Op) -> bool {
    matches!(op.kind, OpKind::Alloc(_) | OpKind::AllocDynamic)
}

fn sites(body: &Body) -> usize {
    edit::ops(body).filter(|op| is_allocation(op)).count()
}

impl Allocator {
    fn find(module: &Module, cx: &Context) -> Option<Allocator> {
        let global_read_by = |name: &str| {
            edit::ops(&module.functions[*module.runtime.get(name)?].body).find_map(|op| match op.kind {
                OpKind::GlobalGet(global) => Some(global),
                _ => None,
            })
        };
        let for_speed = cx.settings.optimize_level > 0 && cx.settings.shrink_level == 0;
        let inlines = for_speed && !module.runtime.contains_key(FINALIZE);
        Some(Allocator {
            allocate: *module.runtime.get(ALLOCATE)?,
            is_sparing: module.functions.values().map(|function| sites(&function.body)).sum::<usize>() > MANY_SITES,
            zeroes: !module.runtime.contains_key(CUSTOM_RUNTIME),
            run: global_read_by("__rt_cursor").zip(global_read_by("__rt_limit")).filter(|_| inlines),
        })
    }

    fn lower_function(&self, body: &mut Body, module: &Module, cx: &mut Context) {
        let cfg = Cfg::new(body);
        let cold = cold_blocks(body, &cfg);
        let only_in_loops = module.start == Some(cx.function()) || (self.is_sparing && sites(body) > FEW_SITES);
        let loops = only_in_loops.then(|| Loops::new(&cfg, &Dominators::new(&cfg)));
        for block in body.layout().to_vec() {
            let is_rare = loops.as_ref().is_some_and(|loops| loops.depth(block) == 0);
            let mut current = block;
            for id in std::mem::take(&mut body.blocks[block].ops) {
                if !is_allocation(&body.ops[id]) {
                    body.blocks[current].ops.push(id);
                    continue;
                }
                let op = body.ops[id].clone();
                let mut builder = Builder::new(body, current, op.location);
                let (object, inlined) = self.lower(&mut builder, module, &op, !cold[block] && !is_rare);
                current = builder.block;
                body.alias(op.results[0], object);
                cx.count(if inlined { "inline" } else { "calls" }, 1);
            }
        }
        body.resolve_aliases();
    }

    /// Gives the object, and whether it has a fast path.
    fn lower(&self, builder: &mut Builder, module: &Module, op: &Op, is_hot: bool) -> (Value, bool) {
        let size = op.operands[0];
        let id = match op.kind {
            OpKind::Alloc(class) => builder.int(Type::I32, module.classes[class].runtime_id.unwrap_or(0).into()),
            _ => op.operands[1],
        };
        let known = builder.body.as_const(size).and_then(|size| size.as_int());
        let run = self.run.filter(|_| is_hot && known.is_none_or(|size| (0..=LARGEST_INLINE).contains(&size)));
        let join = run.map(|(cursor, limit)| fast_path(builder, (cursor, limit), size, known, id));
        let mut address = builder.value(OpKind::Call(self.allocate), &[size, id], builder.body.ty(size));
        if !self.zeroes {
            let zero = builder.int(Type::I32, 0);
            builder.effect(OpKind::Fill(Place::Raw), &[address, zero, size]);
        }
        if let Some(join) = join {
            builder.jump(join, &[address]);
            builder.block = join;
            address = builder.body.blocks[join].params[0];
        }
        (builder.value(OpKind::AddressToRef, &[address], Type::Ref), join.is_some())
    }
}

/// Leaves the builder in the block for the slow path, and gives the block that takes the object's address.
fn fast_path(builder: &mut Builder, run: (GlobalId, GlobalId), size: Value, known: Option<i64>, id: Value) -> BlockId {
    let (cursor, limit) = run;
    let ty = builder.body.ty(size);
    let (padding, mask) = ((HEADER_SIZE + OBJECT_ALIGNMENT - 1) as i64, -(OBJECT_ALIGNMENT as i64));
    let bytes = match known {
        Some(size) => builder.int(ty, (size + padding) & mask),
        None => {
            let (padded, mask) = (offset(builder, size, padding), builder.int(ty, mask));
            builder.binary(BinaryOp::And, padded, mask)
        }
    };
    let object = builder.value(OpKind::GlobalGet(cursor), &[], ty);
    let next = builder.binary(BinaryOp::Add, object, bytes);
    let end = builder.value(OpKind::GlobalGet(limit), &[], ty);
    let mut fits = builder.compare(Compare::LeU, next, end);
    if known.is_none() {
        let largest = builder.int(ty, LARGEST_INLINE);
        let is_small = builder.compare(Compare::LeU, size, largest);
        fits = builder.binary(BinaryOp::And, fits, is_small);
    }
    let [fast, slow, join] = std::array::from_fn(|_| builder.body.add_block(Body::ROOT));
    builder.body.add_param(join, ty);
    builder.terminate(OpKind::Branch(Some(true)), &[fits], vec![Successor::new(fast, &[]), Successor::new(slow, &[])]);

    builder.block = fast;
    builder.effect(OpKind::GlobalSet(cursor), &[next]);
    let header = offset(builder, object, -(HEADER_SIZE as i64));
    let store = |access, at| OpKind::Store(memory(access, Place::Header, at));
    if let (Some(size), Some(id)) = (known, builder.body.as_const(id).and_then(|id| id.as_int())) {
        let both = builder.int(Type::I64, size << 32 | i64::from(id as u32));
        builder.effect(store(Access::I64, 0), &[header, both]);
    } else {
        let size = if ty == Type::I64 { builder.convert(Conversion::Wrap, size, Type::I32) } else { size };
        builder.effect(store(Access::I32, 0), &[header, id]);
        builder.effect(store(Access::I32, 4), &[header, size]);
    }
    builder.jump(join, &[object]);
    builder.block = slow;
    join
}
