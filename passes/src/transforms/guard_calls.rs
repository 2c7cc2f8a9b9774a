//! `guard-calls`: where the table has only a few functions of a call's type, the call tests for each and calls it
//! directly.
//!
//! ```text
//! call_value %f, %x     →    if (load %f) == table_index @double: call @double(%x)
//!                            else if … else trap
//! ```

use super::devirtualize::{direct_call, is_closure};
use crate::lowerings::calls::{as_addresses, load_index, signature_of};
use crate::{Analyses, Context, ModuleAnalysis, Outcome, Pass, PassOption, Statistic, Topic, edit, require};
use asx_ir::{Body, Builder, Compare, Module, Op, OpKind, Signature, Slot, Successor, Type};
use rustc_hash::FxHashMap;

pub const PASS: Pass = Pass::function(
    "guard-calls",
    "Turns the call of a function value that has few possible targets into tests and direct calls.",
    run,
)
.requires(&[require::<Targets>])
.options(&[PassOption { name: "targets", default: 4, doc: "The most targets to test for." }])
.statistics(&[Statistic { name: "calls", doc: "Calls that no longer go through the table." }]);

/// The slots that a call with each signature can reach. It is empty if the host can add to the table.
pub struct Targets(FxHashMap<Signature, Vec<Slot>>);

impl ModuleAnalysis for Targets {
    fn compute(module: &Module, _: &mut Analyses) -> Targets {
        let mut targets = FxHashMap::<_, Vec<_>>::default();
        let is_closed = !(module.target.import_table || module.target.export_table);
        for (slot, entry) in module.table.iter().filter(|_| is_closed) {
            if let Some(function) = entry.function {
                let mut signature = module.functions[function].signature.clone();
                signature.params.pop_if(|_| is_closure(module, slot));
                targets.entry(as_addresses(module, signature)).or_default().push(slot);
            }
        }
        Targets(targets)
    }
}

fn run(body: &mut Body, module: &Module, cx: &mut Context) -> bool {
    let (targets, most) = (cx.get::<Targets>(), cx.option("targets") as usize);
    let slots_for = |body: &Body, call: &Op| {
        let slots = targets.0.get(&as_addresses(module, signature_of(body, call)))?;
        (slots.len() <= most && slots.iter().all(|&slot| direct_call(body, module, call, slot).is_some()))
            .then_some(slots)
    };
    let mut calls = 0;
    for block in body.layout().to_vec() {
        let ops = std::mem::take(&mut body.blocks[block].ops);
        let mut builder = Builder::new(body, block, asx_ir::Location::NONE);
        for op in ops {
            let call = &builder.body.ops[op];
            let Some(slots) = (call.kind == OpKind::CallValue).then(|| slots_for(builder.body, call)).flatten() else {
                builder.body.blocks[builder.block].ops.push(op);
                continue;
            };
            let call = call.clone();
            cx.remark(Topic::IndirectCall, Outcome::Optimized, call.location, || {
                format!("call made direct: only {} function values have its type", slots.len())
            });
            guard(&mut builder, module, &call, slots);
            calls += 1;
        }
    }
    cx.count("calls", calls);
    calls > 0
}

fn guard(builder: &mut Builder, module: &Module, call: &Op, slots: &[Slot]) {
    builder.location = call.location;
    let types = signature_of(builder.body, call).results;
    let index = load_index(builder, call.operands[0]);
    let after = builder.body.add_block(Body::ROOT);
    for &slot in slots {
        let Some((target, args)) = direct_call(builder.body, module, call, slot) else { continue };
        let expected = builder.value(OpKind::TableIndex(slot), &[], Type::I32);
        let is_it = builder.compare(Compare::Eq, index, expected);
        let [direct, next] = [(); 2].map(|()| builder.body.add_block(Body::ROOT));
        builder.branch(is_it, Successor::new(direct, &[]), Successor::new(next, &[]));
        builder.block = direct;
        let direct = builder.op(OpKind::Call(target), &args, &types);
        let results = builder.body.ops[direct].results.clone();
        builder.jump(after, &results);
        builder.block = next;
    }
    builder.effect(OpKind::Trap, &[]);
    edit::make_params(builder.body, after, &call.results);
    builder.block = after;
}
