//! Puts callees' bodies in place of calls.

use crate::analysis::Cfg;
use crate::edit;
use asx_ir::{Body, Builder, OpId, OpKind, Successor};
use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

/// It goes over each block once, however many of its calls are inlined.
pub fn inline_calls<'a>(body: &mut Body, calls: impl Iterator<Item = (OpId, &'a Body)>) {
    let calls: FxHashMap<OpId, &Body> = calls.collect();
    for mut block in body.layout().to_vec() {
        for op in std::mem::take(&mut body.blocks[block].ops) {
            let Some(callee) = calls.get(&op) else {
                body.blocks[block].ops.push(op);
                continue;
            };
            let call = body.ops[op].clone();
            let first_op = body.ops.len();
            let copies = edit::import_blocks(body, callee);
            let after = body.add_block(Body::ROOT);
            for op in (first_op..body.ops.len()).map(OpId::new) {
                let op = &mut body.ops[op];
                if !op.location.is_known() {
                    op.location = call.location;
                }
                if op.kind == OpKind::Return {
                    op.kind = OpKind::Jump;
                    op.successors = vec![Successor { block: after, args: std::mem::take(&mut op.operands) }];
                }
            }
            edit::make_params(body, after, &call.results);
            Builder::new(body, block, call.location).jump(copies[0], &call.operands);
            block = after;
        }
    }
    edit::remove_unreachable(body, &Cfg::new(body));
}
