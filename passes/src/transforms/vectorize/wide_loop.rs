//! Builds one vector loop.
//!
//! ```text
//!   %end = as many more rounds as fill whole vectors;  branch (%end != %done) ^setup ^next
//! ^setup:   what the vectors need that does not change
//! ^loop:    each copy of the vector code: loads, arithmetic, stores
//! ^totals:  what the lanes have gathered
//! ^next(%done, %totals…):
//! ```

use super::counting::Counted;
use super::flatten::Kernel;
use super::lanes::Lanes;
use asx_ir::{BinaryOp, Body, Builder, Compare, OpKind, Successor, Type, Value};

pub struct Plan<'a> {
    pub kernel: &'a Kernel,
    pub counted: &'a Counted,
    /// The address of each stream in the scalar loop's first round.
    pub starts: &'a [Value],
    /// How many rounds may be made in all.
    pub rounds: Value,
    /// The width of the narrowest lanes.
    pub bits: u32,
}

/// How many rounds have been made, and what each reduction has come to.
pub struct Progress {
    pub done: Value,
    pub totals: Vec<Value>,
}

/// Leaves the builder after the loop. Gives what one of its rounds costs, or `None` if an op has no vector form.
pub fn build(builder: &mut Builder, plan: &Plan, copies: usize, progress: &mut Progress) -> Option<usize> {
    let (reductions, ty) = (&plan.kernel.reductions, builder.body.ty(plan.rounds));
    let at_once = copies * 128 / plan.bits as usize;
    let [setup, round, totals, next] = [(); 4].map(|()| builder.body.add_block(Body::ROOT));
    let mask = builder.int(ty, -(at_once as i64));
    let end = builder.binary(BinaryOp::And, plan.rounds, mask);
    let is_entered = builder.compare(Compare::Ne, end, progress.done);
    let before = [&[progress.done], &progress.totals[..]].concat();
    builder.branch(is_entered, Successor::new(setup, &[]), Successor::new(next, &before));

    builder.block = setup;
    let start = reductions.iter().zip(&progress.totals);
    let first: Vec<Vec<Value>> = start.map(|(it, &total)| it.build_start(builder, total, at_once)).collect();
    let done = builder.body.add_param(round, ty);
    let mut params = |vectors: &Vec<Value>| vectors.iter().map(|_| builder.body.add_param(round, Type::V128)).collect();
    let mut gathered: Vec<Vec<Value>> = first.iter().map(&mut params).collect();

    builder.block = round;
    let mut lanes = Lanes::new(builder, plan, setup, done, copies);
    for copy in 0..copies {
        lanes.start_copy(copy);
        for (reduction, vectors) in reductions.iter().zip(&mut gathered) {
            reduction.build_step(&mut lanes, vectors, copy, at_once)?;
        }
        lanes.store_all()?;
    }
    let stride = builder.int(ty, at_once as i64);
    let later = builder.op(OpKind::Binary(BinaryOp::Add), &[done, stride], &[ty]);
    builder.body.ops[later].no_wrap.unsigned = true;
    let later = builder.body.ops[later].results[0];
    let goes_on = builder.compare(Compare::Ne, later, end);
    let again = Successor::new(round, &[vec![later], gathered.concat()].concat());
    builder.branch(goes_on, again, Successor::new(totals, &[]));
    let cost = builder.body.blocks[round].ops.iter().map(|&op| cost(&builder.body.ops[op].kind)).sum();

    builder.block = setup;
    builder.jump(round, &[vec![progress.done], first.concat()].concat());
    builder.block = totals;
    let sums = reductions.iter().zip(&gathered).map(|(reduction, vectors)| reduction.build_total(builder, vectors));
    let after: Vec<Value> = [end].into_iter().chain(sums).collect();
    builder.jump(next, &after);
    builder.block = next;
    for value in [&mut progress.done].into_iter().chain(&mut progress.totals) {
        *value = builder.body.add_param(next, builder.body.ty(*value));
    }
    Some(cost)
}

/// In scalar ops. The arithmetic of addresses is left out, since most of it goes.
fn cost(kind: &OpKind) -> usize {
    match kind {
        // Engines make each of these from several instructions.
        OpKind::Wasm(op) if matches!(op.instruction.name, "i64x2.mul" | "i64x2.shr_s") => 6,
        OpKind::Wasm(_) | OpKind::Load(_) | OpKind::Store(_) | OpKind::Branch(_) => 1,
        _ => 0,
    }
}
