//! Puts callees' bodies in place of calls.

use crate::analysis::Cfg;
use crate::edit;
use asx_ir::{Body, Builder, FileId, Location, OpId, OpKind, Successor};
use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// It goes over each block once, however many of its calls are inlined. Code from the `hidden` files takes the
/// position of a call that lies in another file.
pub fn inline_calls<'a>(body: &mut Body, calls: impl Iterator<Item = (OpId, &'a Body)>, hidden: &BTreeSet<FileId>) {
    let is_hidden = |location: Location| !location.is_known() || hidden.contains(&location.file);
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
                if !op.location.is_known() || is_hidden(op.location) && !is_hidden(call.location) {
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
