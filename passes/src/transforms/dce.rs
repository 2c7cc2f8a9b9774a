//! `dce`: drops the ops and block parameters that nothing needs, also where they only feed each other.
//!
//! ```text
//! ^loop(%i, %sum):                          ^loop(%i):
//!   %x = call @square(%i)               →     branch …, ^loop(%next), ^done
//!   branch …, ^loop(%next, add %sum, %x), ^done
//! ```

use crate::analysis::Effects;
use crate::{Context, Pass, Statistic, require};
use asx_ir::{BlockId, Body, Def, Effect, Module, Op, OpId, OpKind, Value};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub const PASS: Pass =
    Pass::function("dce", "Drops unused values, block parameters, and calls that neither write, trap nor loop.", run)
        .requires(&[require::<Effects>])
        .statistics(&[
            Statistic { name: "ops", doc: "Ops dropped." },
            Statistic { name: "parameters", doc: "Block parameters dropped." },
        ]);

fn run(body: &mut Body, _: &Module, cx: &mut Context) -> bool {
    let effects = cx.get::<Effects>();
    let repeated = remove_repeated_keep_alives(body);
    let mut removed = remove_unused(body, |body, op| match op.kind {
        OpKind::KeepAlive => false,
        OpKind::Alloc(_) | OpKind::AllocDynamic => true,
        _ => op.kind.effect() == Effect::Pure || (!op.kind.is_terminator() && effects.of_op(body, op).is_removable()),
    });
    removed.ops += repeated;
    cx.count("ops", removed.ops);
    cx.count("parameters", removed.params);
    removed.any()
}

/// The last in a block does the work of all. It stays even where nothing collects: the function may be inlined.
fn remove_repeated_keep_alives(body: &mut Body) -> usize {
    let mut removed = 0;
    let mut last = FxHashMap::<Value, OpId>::default();
    for block in body.layout().to_vec() {
        let kept = |op: OpId| (body.ops[op].kind == OpKind::KeepAlive).then(|| body.ops[op].operands[0]);
        let ops = &mut body.blocks[block].ops;
        let before = ops.len();
        last.extend(ops.iter().filter_map(|&op| Some((kept(op)?, op))));
        ops.retain(|&op| kept(op).is_none_or(|reference| last[&reference] == op));
        removed += before - ops.len();
    }
    removed
}

#[derive(Default)]
pub struct Removed {
    pub ops: usize,
    pub params: usize,
}

impl Removed {
    pub fn any(&self) -> bool {
        self.ops + self.params > 0
    }
}

/// Keeps the ops that are not removable and all that they use.
pub fn remove_unused(body: &mut Body, is_removable: impl Fn(&Body, &Op) -> bool) -> Removed {
    let mut edges = SecondaryMap::<BlockId, SmallVec<[(OpId, u32); 2]>>::with_capacity(body.blocks.len());
    let mut positions = SecondaryMap::<Value, u32>::with_capacity(body.values.len());
    let mut live_ops = SecondaryMap::<OpId, bool>::with_capacity(body.ops.len());
    let mut pending: Vec<Value> = body.blocks[body.entry()].params.clone();
    for &block in body.layout() {
        (0..).zip(&body.blocks[block].params).for_each(|(position, &param)| positions[param] = position);
        for &id in &body.blocks[block].ops {
            let op = &body.ops[id];
            if !is_removable(body, op) {
                live_ops[id] = true;
                pending.extend(&op.operands);
                (0..).zip(&op.successors).for_each(|(index, to)| edges[to.block].push((id, index)));
            }
        }
    }
    let mut live = SecondaryMap::<Value, bool>::with_capacity(body.values.len());
    while let Some(value) = pending.pop() {
        if std::mem::replace(&mut live[value], true) {
            continue;
        }
        match body.values[value].def {
            Def::Result(op) if !std::mem::replace(&mut live_ops[op], true) => pending.extend(&body.ops[op].operands),
            Def::Param(block) => pending.extend(
                (edges[block].iter())
                    .map(|&(op, index)| body.ops[op].successors[index as usize].args[positions[value] as usize]),
            ),
            _ => {}
        }
    }
    let mut removed = Removed::default();
    for position in 0..body.layout().len() {
        let block = body.layout()[position];
        let data = &mut body.blocks[block];
        let before = data.ops.len();
        data.ops.retain(|&op| live_ops[op]);
        removed.ops += before - data.ops.len();
        if data.params.iter().any(|&param| !live[param]) {
            for &(op, index) in &edges[block] {
                let mut params = data.params.iter();
                body.ops[op].successors[index as usize]
                    .args
                    .retain(|_| params.next().is_some_and(|&param| live[param]));
            }
            let before = data.params.len();
            data.params.retain(|&param| live[param]);
            removed.params += before - data.params.len();
        }
    }
    removed
}
