//! `unwinding`: where a throw and its `catch` have been inlined into one function, the flag between them becomes a
//! value, so that `canonicalize` can lead the throw straight to its handler.
//!
//! ```text
//! ^throw: global_set @unwinding, 1; jump ^after         ^throw: global_set @unwinding, 1; jump ^after(1)
//! ^return: jump ^after                             →    ^return: jump ^after(0)
//! ^after: branch (global_get @unwinding), …             ^after(%raised): branch %raised, …
//! ```
//!
//! It rests on one fact that no other pass knows: the flag is never raised when a function is entered.

use crate::analysis::{Cfg, Effects, State};
use crate::edit::SsaBuilder;
use crate::lowerings::hir::UNWINDING_FLAG;
use crate::{Analyses, Context, ModuleAnalysis, Pass, Statistic, edit, require};
use asx_ir::{BlockId, Body, Builder, GlobalId, Location, Module, OpKind, Type};
use cranelift_entity::SecondaryMap;

pub const PASS: Pass =
    Pass::function("unwinding", "Drops the tests for a pending error that inlining has made needless.", run)
        .requires(&[require::<Effects>, require::<Flag>])
        .statistics(&[Statistic { name: "tests", doc: "Reads of the flag replaced by a value." }]);

pub struct Flag(Option<GlobalId>);

impl ModuleAnalysis for Flag {
    fn compute(module: &Module, _: &mut Analyses) -> Flag {
        Flag(module.globals.iter().find(|(_, global)| global.name == UNWINDING_FLAG).map(|(id, _)| id))
    }
}

fn run(body: &mut Body, _: &Module, cx: &mut Context) -> bool {
    let Some(flag) = cx.get::<Flag>().0.filter(|&flag| edit::ops(body).any(|op| op.kind == OpKind::GlobalGet(flag)))
    else {
        return false;
    };
    let (effects, cfg) = (cx.get::<Effects>(), Cfg::new(body));
    let mut ssa = SsaBuilder::default();
    let variable = ssa.declare(Type::I32);
    let mut is_lowered = SecondaryMap::<BlockId, bool>::new();
    let mut tests = 0;
    for &block in cfg.reverse_postorder() {
        let ops = std::mem::take(&mut body.blocks[block].ops);
        let mut builder = Builder::new(body, block, Location::NONE);
        if is_lowered[block] {
            ssa.write(variable, block, builder.int(Type::I32, 0));
        }
        let (mut is_stale, mut latest) = (false, None);
        for id in ops {
            let op = builder.body.ops[id].clone();
            match op.kind {
                OpKind::GlobalGet(global) if global == flag => {
                    latest = Some(op.results[0]);
                    if !std::mem::take(&mut is_stale) {
                        let value = ssa.read(builder.body, variable, block);
                        builder.body.alias(op.results[0], value);
                        tests += 1;
                        continue;
                    }
                    ssa.write(variable, block, op.results[0]);
                }
                OpKind::GlobalSet(global) if global == flag => {
                    ssa.write(variable, block, op.operands[0]);
                    (is_stale, latest) = (false, None);
                }
                OpKind::Call(_) | OpKind::CallValue | OpKind::CallIndirect => {
                    is_stale |= effects.may_write(&effects.of_op(builder.body, &op), State::Global(flag));
                }
                _ if op.kind.is_terminator() && is_stale => {
                    ssa.write(variable, block, builder.value(OpKind::GlobalGet(flag), &[], Type::I32));
                }
                OpKind::Branch(_) if latest == Some(op.operands[0]) => {
                    is_lowered[op.successors[1].block] = cfg.predecessors(op.successors[1].block).len() == 1;
                }
                _ => {}
            }
            builder.body.blocks[block].ops.push(id);
        }
    }
    ssa.finish(body);
    cx.count("tests", tests);
    true
}
