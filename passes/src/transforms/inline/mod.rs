//! `inline`: replaces calls by their callees' bodies, callees first, and simplifies each function before its own callers
//! weigh it.
//!
//! ```text
//! %v = call @Vec#add(%a, %b)    →    %v = alloc @Vec; store %v.x, (fadd (load %a.x), (load %b.x)); …
//! ```
//!
//! LLVM inlines too, but too late for checks, allocations and rooting, which is what this pass is after.

mod policy;
mod splice;

use super::global_dce::entry_points;
use super::{canonicalize, cse, dce, devirtualize, memory, sccp, unroll_arrays, unwinding};
use crate::analysis::Effects;
use crate::heap::escape;
use crate::{Context, Outcome, Pass, PassOption, Statistic, Topic, edit, require};
use asx_ir::{Body, FuncId, Module, OpId, OpKind};
use cranelift_entity::SecondaryMap;
use policy::{Limits, Policy};

pub const PASS: Pass = Pass::module(
    "inline",
    "Inlines small functions, functions with one caller, and those whose objects or callbacks the caller can then \
     see. It works from the callees up, and simplifies each function on the way.",
    run,
)
.requires(&[require::<Effects>, require::<escape::Tracers>, require::<unwinding::Flag>])
.options(&[
    PassOption { name: "size", default: 40, doc: "The largest callee, in ops, for an ordinary call." },
    PassOption { name: "loop-size", default: 160, doc: "The largest callee for a call in a loop." },
    PassOption { name: "object-size", default: 200, doc: "The largest callee that gives or is given a new object." },
    PassOption { name: "sole-size", default: 1500, doc: "The largest callee that has no other call." },
    PassOption { name: "caller-size", default: 3000, doc: "Past this size, a caller takes only tiny callees." },
    PassOption { name: "simplify", default: 1, doc: "Whether to simplify each function after inlining into it." },
])
.statistics(&[Statistic { name: "calls", doc: "Calls inlined." }]);

/// Simplifying may make more calls direct, and those may be inlined in another round.
const ROUNDS: usize = 3;

fn run(module: &mut Module, cx: &mut Context) -> bool {
    let option = |name: &str| cx.option(name) as usize;
    let limits = Limits {
        size: option("size"),
        loop_size: option("loop-size"),
        object_size: option("object-size"),
        sole_size: option("sole-size"),
        caller_size: option("caller-size"),
        for_size: cx.settings.shrink_level > 0,
    };
    let simplifies = cx.option("simplify") != 0;
    let mut policy = Policy::new(module, limits);
    let mut changed = false;
    for function in callees_first(module) {
        cx.enter(module, function);
        for round in 0..ROUNDS {
            let inlined = inline_into(module, function, &mut policy, round, cx);
            changed |= inlined;
            if !simplifies || (!inlined && round > 0) {
                break;
            }
            let simplified = edit::with_body(module, function, |body, module| simplify(body, module, cx));
            changed |= simplified.changed;
            if !simplified.found_calls {
                break;
            }
        }
        policy.finish(module, function);
    }
    changed
}

/// The functions with bodies, each after those that it calls or takes as values, but for cycles.
fn callees_first(module: &Module) -> Vec<FuncId> {
    let named = |function: FuncId| -> Vec<FuncId> {
        let named = edit::ops(&module.functions[function].body).filter_map(|op| match op.kind {
            OpKind::FuncValue(slot) | OpKind::TableIndex(slot) => module.table[slot].function,
            _ => op.kind.function(),
        });
        named.collect()
    };
    let mut seen = SecondaryMap::<FuncId, bool>::with_capacity(module.functions.len());
    let mut order = Vec::new();
    let mut stack = vec![(None, entry_points(module).chain(module.functions.keys()).collect::<Vec<_>>().into_iter())];
    while let Some((function, callees)) = stack.last_mut() {
        match callees.next() {
            Some(next) if std::mem::replace(&mut seen[next], true) => {}
            Some(next) => stack.push((Some(next), named(next).into_iter())),
            None => {
                order.extend(function.filter(|&function| !module.functions[function].body.is_empty()));
                stack.pop();
            }
        }
    }
    order
}

fn inline_into(module: &mut Module, caller: FuncId, policy: &mut Policy, round: usize, cx: &mut Context) -> bool {
    let chosen: Vec<(OpId, FuncId)> = policy.choose(module, caller, round, cx);
    if chosen.is_empty() {
        return false;
    }
    cx.count("calls", chosen.len());
    for &(call, callee) in &chosen {
        let location = module.functions[caller].body.ops[call].location;
        cx.remark(Topic::Inlining, Outcome::Optimized, location, || {
            format!("{} inlined", module.functions[callee].name)
        });
        // What is promised of the library's code does not hold of the program's.
        module.functions[caller].attributes.library &= module.functions[callee].attributes.library;
    }
    let hidden = if cx.settings.library_at_calls { module.library_files() } else { Default::default() };
    let itself = chosen.iter().any(|&(_, callee)| callee == caller).then(|| module.functions[caller].body.clone());
    edit::with_body(module, caller, |body, module| {
        let source =
            |callee: FuncId| itself.as_ref().filter(|_| callee == caller).unwrap_or(&module.functions[callee].body);
        splice::inline_calls(body, chosen.iter().map(|&(call, callee)| (call, source(callee))), &hidden);
    });
    true
}

struct Simplified {
    changed: bool,
    found_calls: bool,
}

fn simplify(body: &mut Body, module: &Module, cx: &mut Context) -> Simplified {
    let for_speed = cx.settings.shrink_level == 0;
    let mut step = |pass: &Pass| cx.nested(pass, body, module);
    let changed = step(&unwinding::PASS) | step(&canonicalize::PASS);
    let mut reused = step(&cse::PASS);
    if step(&memory::PASS) {
        reused = true;
        step(&cse::PASS);
    }
    let mut found_calls = step(&devirtualize::PASS);
    if reused | step(&dce::PASS) {
        step(&canonicalize::PASS);
        reused = true;
    }
    // An object that is about to be passed to an inlined call may yet go away whole.
    if !found_calls && step(&escape::PASS) {
        step(&sccp::PASS);
        step(&canonicalize::PASS);
        found_calls = step(&devirtualize::PASS);
        reused = true;
    }
    if for_speed && step(&unroll_arrays::PASS) {
        [&escape::PASS, &sccp::PASS, &canonicalize::PASS].into_iter().for_each(|pass| _ = step(pass));
        reused = true;
    }
    Simplified { changed: changed || reused || found_calls, found_calls }
}
