//! Gives a loop's `i64` variables 32 bits where their ranges allow, as they mostly do for strict mode's `int` counters.
//!
//! ```text
//! ^loop(%i: i64):                ^loop(%low: i32):
//!   %more = lt_s %i, 500    →      %i = extend_s %low
//!   %at = wrap (%i + 1)            %more = lt_s %low, 500
//!                                  %at = %low + 1
//! ```
//!
//! The low half of a sum or product depends only on the low halves of its operands, so each gets a 32-bit twin, and
//! `dce` removes whichever of the two goes unused. The other loop passes follow only 32-bit counters.

use crate::analysis::conditions::Conditions;
use crate::analysis::ranges::Width;
use crate::analysis::{Flow, Layouts, Ranges};
use crate::{Context, Pass, Statistic, require};
use asx_ir::{BinaryOp, BlockId, Body, Builder, Conversion, Def, Location, Module, OpId, OpKind, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

pub const PASS: Pass = Pass::function("narrow", "Gives 32 bits to the `i64` variables of a loop that fit.", run)
    .requires(&[require::<Layouts>])
    .statistics(&[Statistic { name: "variables", doc: "Loop variables narrowed." }]);

#[derive(Default)]
struct Narrower {
    /// The parameters that are narrowed, by block and position.
    params: FxHashSet<(BlockId, usize)>,
    /// The comparisons of two `i64`s that both fit. Extending the sign keeps the unsigned order too.
    comparisons: FxHashSet<OpId>,
    /// The low half of each `i64` that follows from a narrowed parameter.
    twins: FxHashMap<Value, Value>,
}

fn run(body: &mut Body, module: &Module, context: &mut Context) -> bool {
    let is_wide = |&param: &Value| body.ty(param) == Type::I64;
    if !body.layout().iter().skip(1).any(|&block| body.blocks[block].params.iter().any(is_wide)) {
        return false;
    }
    let Some(flow) = Flow::with_loops(body, module) else { return false };
    let mut narrower = Narrower::new(body, &flow, &context.get::<Layouts>());
    if narrower.params.is_empty() {
        return false;
    }
    let unreachable = body.layout().iter().filter(|&&block| !flow.cfg.is_reachable(block));
    let blocks: Vec<BlockId> = flow.cfg.reverse_postorder().iter().chain(unreachable).copied().collect();
    blocks.into_iter().for_each(|block| narrower.rewrite(body, block));
    body.resolve_aliases();
    context.count("variables", narrower.params.len());
    true
}

impl Narrower {
    fn new(body: &Body, flow: &Flow, layouts: &Layouts) -> Narrower {
        let conditions = Conditions::new(body, &flow.cfg, &flow.dominators);
        let ranges = Ranges::new(body, &flow.cfg, &conditions, layouts);
        let fits =
            |value, position| body.ty(value) == Type::I64 && ranges.at(value, position).is_within(Width(32).full());
        let mut narrower = Narrower::default();
        for header in flow.loops.ids().map(|id| flow.loops[id].header).filter(|&header| header != body.entry()) {
            let params = body.blocks[header].params.iter().enumerate();
            let fitting = params.filter(|&(_, &param)| fits(param, conditions.start(header)));
            narrower.params.extend(fitting.map(|(position, _)| (header, position)));
        }
        if !narrower.params.is_empty() {
            let ops = flow.cfg.reverse_postorder().iter().flat_map(|&block| &body.blocks[block].ops);
            narrower.comparisons.extend(ops.filter(|&&id| {
                let op = &body.ops[id];
                matches!(op.kind, OpKind::Compare(_)) && op.operands.iter().all(|&it| fits(it, conditions.position(id)))
            }));
        }
        narrower
    }

    fn rewrite(&mut self, body: &mut Body, block: BlockId) {
        let ops = std::mem::take(&mut body.blocks[block].ops);
        let mut builder = Builder::new(body, block, Location::NONE);
        for position in 0..builder.body.blocks[block].params.len() {
            if self.params.contains(&(block, position)) {
                self.narrow_param(&mut builder, position);
            }
        }
        for id in ops {
            builder.location = builder.body.ops[id].location;
            self.narrow_arguments(&mut builder, id);
            self.place(&mut builder, id);
        }
    }

    /// The old parameter becomes the result of an extension of the new one.
    fn narrow_param(&mut self, builder: &mut Builder, position: usize) {
        let low = builder.body.add_param(builder.block, Type::I32);
        let wide = builder.body.blocks[builder.block].params.swap_remove(position);
        let extension = builder.op(OpKind::Convert(Conversion::ExtendS), &[low], &[]);
        builder.body.ops[extension].results.push(wide);
        builder.body.values[wide].def = Def::Result(extension);
        self.twins.insert(wide, low);
    }

    fn narrow_arguments(&self, builder: &mut Builder, id: OpId) {
        for (edge, successor) in builder.body.ops[id].successors.clone().into_iter().enumerate() {
            for (position, &argument) in successor.args.iter().enumerate() {
                if self.params.contains(&(successor.block, position)) {
                    builder.body.ops[id].successors[edge].args[position] = self.low(builder, argument);
                }
            }
        }
    }

    fn low(&self, builder: &mut Builder, wide: Value) -> Value {
        self.twins.get(&wide).copied().unwrap_or_else(|| builder.convert(Conversion::Wrap, wide, Type::I32))
    }

    /// Puts the op back at the end of its block, with its twin, or leaves it out for a twin that is there.
    fn place(&mut self, builder: &mut Builder, id: OpId) {
        use BinaryOp::*;
        if builder.body.ops[id].operands.iter().any(|operand| self.twins.contains_key(operand)) {
            let op = builder.body.ops[id].clone();
            let lows = |builder: &mut Builder| op.operands.iter().map(|&it| self.low(builder, it)).collect::<Vec<_>>();
            let has_twin = match op.kind {
                OpKind::Convert(Conversion::Wrap) => {
                    return builder.body.alias(op.results[0], self.twins[&op.operands[0]]);
                }
                OpKind::Compare(_) if self.comparisons.contains(&id) => {
                    builder.body.ops[id].operands = lows(builder).into();
                    false
                }
                OpKind::Binary(Add | Sub | Mul | And | Or | Xor) => true,
                OpKind::Binary(Shl) => {
                    let count = builder.body.as_const(op.operands[1]).and_then(|count| count.as_int());
                    count.is_some_and(|count| (0..32).contains(&count))
                }
                OpKind::Range { low, high } => i32::try_from(low).is_ok() && i32::try_from(high).is_ok(),
                _ => false,
            };
            if has_twin {
                let operands = lows(builder);
                self.twins.insert(op.results[0], builder.value(op.kind, &operands, Type::I32));
            }
        }
        builder.body.blocks[builder.block].ops.push(id);
    }
}
