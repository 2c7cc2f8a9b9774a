//! `static-data`: drops the static objects that nothing points at any more, such as the messages of removed checks.
//!
//! Any number in code or in live data that lies in or near an object counts as a pointer to it. Raw segments always
//! stay, since arithmetic on their addresses may have been folded to any number at all.

use crate::{Context, Pass, Statistic, edit};
use asx_ir::{Const, Initial, Module, OpKind, SegmentKind};

pub const PASS: Pass =
    Pass::module("static-data", "Drops the static objects that nothing refers to.", run).statistics(&[
        Statistic { name: "objects", doc: "Objects dropped." },
        Statistic { name: "bytes", doc: "Their size, with headers." },
    ]);

/// How far outside an object a number may lie and still stand for it, as when it points at a header or one past the end.
const MARGIN: u64 = 32;

fn run(module: &mut Module, cx: &mut Context) -> bool {
    let segments = module.data.segments();
    let mut pending = roots(module);
    let mut live = vec![false; segments.len()];
    let raw = segments.iter().filter(|segment| segment.kind == SegmentKind::Raw);
    pending.extend(raw.map(|segment| (segment.address, 0)));
    while let Some((address, margin)) = pending.pop() {
        let end = segments.partition_point(|segment| segment.address <= address.saturating_add(margin));
        let reaches = |&index: &usize| segments[index].address + segments[index].bytes.len() as u64 + margin >= address;
        for index in (0..end).rev().take_while(reaches) {
            let segment = &segments[index];
            let is_text =
                matches!(segment.kind, SegmentKind::Object { class, .. } if class.as_u32() == asx_ir::STRING_ID);
            if !std::mem::replace(&mut live[index], true) && !is_text {
                let words = segment.bytes.windows(4).filter_map(|word| word.try_into().ok()).map(u32::from_le_bytes);
                pending.extend(words.filter(|&word| word != 0).map(|word| (word.into(), 0)));
            }
        }
    }
    let dropped = || segments.iter().zip(&live).filter(|(_, is_live)| !**is_live);
    let objects = dropped().count();
    cx.count("objects", objects);
    cx.count("bytes", dropped().map(|(segment, _)| segment.bytes.len()).sum());
    let mut live = live.into_iter();
    module.data.retain(|_| live.next() == Some(true));
    objects > 0
}

/// The numbers in code and in globals, each with the margin that it needs.
fn roots(module: &Module) -> Vec<(u64, u64)> {
    let root = |constant: Const| match constant {
        Const::Ref(address) => Some((address, 0)),
        Const::I32(_) | Const::I64(_) => Some((constant.bits() as u64, MARGIN)),
        _ => None,
    };
    let in_code =
        module.functions.values().flat_map(|function| edit::ops(&function.body)).filter_map(|op| match op.kind {
            OpKind::Const(constant) => root(constant),
            OpKind::Load(memory) | OpKind::Store(memory) => Some((memory.offset, MARGIN)),
            OpKind::Wasm(op) => Some((op.offset, MARGIN)),
            _ => None,
        });
    let in_globals = module.globals.values().filter_map(|global| match global.initial {
        Initial::Const(constant) => root(constant),
        Initial::Symbol(_) => None,
    });
    in_code.chain(in_globals).collect()
}
