//! `arguments`: what holds at all calls of a function, or at all its returns.
//!
//! ```text
//! func @f(%x, %radix, %unused)          func @f(%x)   with %radix = 10
//! call @f(%a, 10, %b)              →    call @f(%a)
//! call @f(%c, 10, %d)                   call @f(%c)
//! ```

use super::canonicalize::is_constant;
use super::global_dce::entry_points;
use crate::{Context, Pass, Statistic, edit};
use asx_ir::{Body, FuncId, HostOp, Location, Module, OpId, OpKind, Value};
use cranelift_entity::SecondaryMap;

pub const PASS: Pass = Pass::module(
    "arguments",
    "Drops the parameters that are unused or get the same constant at every call, and the results that no call uses. \
     Ends a block after the call of a function that never returns.",
    run,
)
.statistics(&[
    Statistic { name: "constants", doc: "Parameters that became constants." },
    Statistic { name: "parameters", doc: "Parameters dropped, the constant ones included." },
    Statistic { name: "results", doc: "Functions that lost their results." },
    Statistic { name: "dead-ends", doc: "Calls after which nothing runs." },
]);

#[derive(Clone, Default, PartialEq)]
enum Argument {
    #[default]
    Unseen,
    Constant(OpKind),
    Varies,
}

#[derive(Clone, Default)]
struct Facts {
    /// Its signature is promised to someone else.
    is_fixed: bool,
    arguments: Vec<Argument>,
    is_read: Vec<bool>,
    has_used_results: bool,
    returns: bool,
}

impl Facts {
    fn keeps(&self, position: usize) -> bool {
        self.is_fixed || (self.is_read[position] && !matches!(self.arguments[position], Argument::Constant(_)))
    }

    fn keeps_results(&self) -> bool {
        self.is_fixed || self.has_used_results
    }
}

fn run(module: &mut Module, cx: &mut Context) -> bool {
    let facts = gather(module);
    let mut changed = false;
    for (id, function) in module.functions.iter_mut().filter(|(_, function)| !function.body.is_empty()) {
        let own = &facts[id];
        let dead_ends = rewrite_calls(&mut function.body, &facts);
        let constants = rewrite_entry(&mut function.body, own);
        let before = function.signature.params.len();
        function.signature.params =
            function.body.blocks[function.body.entry()].params.iter().map(|&p| function.body.ty(p)).collect();
        let params = before - function.signature.params.len();
        let results = usize::from(!own.keeps_results() && !std::mem::take(&mut function.signature.results).is_empty());
        for (name, count) in
            [("dead-ends", dead_ends), ("constants", constants), ("parameters", params), ("results", results)]
        {
            cx.count(name, count);
            changed |= count > 0;
        }
    }
    changed
}

fn gather(module: &Module) -> SecondaryMap<FuncId, Facts> {
    let mut facts = SecondaryMap::<FuncId, Facts>::with_capacity(module.functions.len());
    for (id, function) in &module.functions {
        let count = function.signature.params.len();
        facts[id] = Facts {
            is_fixed: function.body.is_empty() || function.attributes.collects,
            arguments: vec![Argument::Unseen; count],
            is_read: vec![false; count],
            has_used_results: false,
            returns: function.body.is_empty(),
        };
    }
    let in_table = module.table.values().filter_map(|entry| entry.function);
    let in_methods =
        module.methods.values().flat_map(|method| method.overrides.iter().map(|&(_, f)| f).chain(method.default));
    entry_points(module).chain(in_table).chain(in_methods).for_each(|function| facts[function].is_fixed = true);
    for (id, body) in
        module.functions.iter().map(|(id, function)| (id, &function.body)).filter(|(_, body)| !body.is_empty())
    {
        let params = &body.blocks[body.entry()].params;
        let mut is_used = SecondaryMap::<Value, bool>::with_capacity(body.values.len());
        for op in edit::ops(body) {
            match op.kind {
                OpKind::Call(callee) => {
                    for (position, &arg) in op.operands.iter().enumerate() {
                        // A recursive call that passes a parameter on in its own place tells nothing about it.
                        if callee != id || arg != params[position] || facts[id].is_fixed {
                            is_used[arg] = true;
                            note_argument(&mut facts[callee].arguments[position], body, arg);
                        }
                    }
                    continue;
                }
                OpKind::Host(HostOp::Func(function)) => facts[function].is_fixed = true,
                OpKind::Return => facts[id].returns = true,
                _ => {}
            }
            op.uses().for_each(|value| is_used[value] = true);
        }
        facts[id].is_read = params.iter().map(|&param| is_used[param]).collect();
        for op in edit::ops(body) {
            if let OpKind::Call(callee) = op.kind {
                facts[callee].has_used_results |= op.results.iter().any(|&result| is_used[result]);
            }
        }
    }
    facts
}

fn note_argument(known: &mut Argument, body: &Body, arg: Value) {
    let given = body.defining_op(arg).filter(|op| is_constant(&op.kind)).map(|op| Argument::Constant(op.kind.clone()));
    *known = given.filter(|given| *known == Argument::Unseen || known == given).unwrap_or(Argument::Varies);
}

/// Says how many blocks it ended.
fn rewrite_calls(body: &mut Body, facts: &SecondaryMap<FuncId, Facts>) -> usize {
    let mut dead_ends = 0;
    for block in body.layout().to_vec() {
        for position in 0..body.blocks[block].ops.len() {
            let id = body.blocks[block].ops[position];
            let OpKind::Call(callee) = body.ops[id].kind else { continue };
            let (op, facts) = (&mut body.ops[id], &facts[callee]);
            let mut positions = 0..;
            op.operands.retain(|_| positions.next().is_some_and(|position| facts.keeps(position)));
            if !facts.keeps_results() {
                op.results.clear();
            }
            if !facts.returns && body.ops[body.blocks[block].ops[position + 1]].kind != OpKind::Trap {
                let trap = body.create_op(OpKind::Trap, &[], &[], body.ops[id].location);
                body.blocks[block].ops.truncate(position + 1);
                body.blocks[block].ops.push(trap);
                dead_ends += 1;
                break;
            }
        }
    }
    if dead_ends > 0 {
        edit::remove_unreachable(body, &crate::analysis::Cfg::new(body));
    }
    dead_ends
}

/// Drops parameters and results. Says how many parameters became constants.
fn rewrite_entry(body: &mut Body, facts: &Facts) -> usize {
    let entry = body.entry();
    let mut constants: Vec<OpId> = Vec::new();
    for (position, param) in std::mem::take(&mut body.blocks[entry].params).into_iter().enumerate() {
        if facts.keeps(position) {
            body.blocks[entry].params.push(param);
        } else if let Argument::Constant(kind) = &facts.arguments[position] {
            let op = body.create_op(kind.clone(), &[], &[body.ty(param)], Location::NONE);
            body.alias(param, body.ops[op].results[0]);
            constants.push(op);
        }
    }
    let count = constants.len();
    body.blocks[entry].ops.splice(0..0, constants);
    body.resolve_aliases();
    for block in body.layout().to_vec() {
        let terminator = edit::terminator_mut(body, block);
        if terminator.kind == OpKind::Return && !facts.keeps_results() {
            terminator.operands.clear();
        }
    }
    count
}
