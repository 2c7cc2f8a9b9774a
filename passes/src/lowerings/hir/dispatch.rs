//! Virtual calls and `instanceof` become tests of the class id.
//!
//! A method has one dispatcher, which switches to direct calls. The inliner later takes it into its callers, or its
//! targets into it.

use super::control::Lowering;
use crate::lowerings::add_function;
use crate::{Outcome, Topic};
use asx_ir::{BinaryOp, Body, ClassId, Compare, FuncId, MethodId, Module, OpKind, Signature, Successor, Type, Value};
use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;

/// Ends the name of each dispatcher.
pub const DISPATCHER_SUFFIX: &str = "@dispatch";

/// With more runs of consecutive ids than this, `instanceof` calls a function.
const MOST_INLINE_RUNS: usize = 3;

pub struct Dispatch {
    /// What a call of each method calls, and whether that is a dispatcher.
    targets: SecondaryMap<MethodId, Option<(FuncId, bool)>>,
    /// For each class, the first and last id of each run of ids that belong to it.
    runs: SecondaryMap<ClassId, Vec<(u32, u32)>>,
    testers: SecondaryMap<ClassId, Option<FuncId>>,
}

impl Dispatch {
    pub fn new(module: &Module) -> Dispatch {
        let mut classes: Vec<_> =
            module.classes.iter().filter_map(|(id, class)| Some((class.runtime_id?, id))).collect();
        classes.sort_unstable();
        let mut runs = SecondaryMap::<ClassId, Vec<(u32, u32)>>::new();
        for (id, class) in classes {
            for base in module.lineage(class) {
                for &owner in [base].iter().chain(&module.classes[base].interfaces) {
                    match runs[owner].last_mut() {
                        Some((_, last)) if *last + 1 >= id => *last = id,
                        _ => runs[owner].push((id, id)),
                    }
                }
            }
        }
        Dispatch { targets: SecondaryMap::new(), runs, testers: SecondaryMap::new() }
    }
}

fn target_of(module: &mut Module, method: MethodId) -> (FuncId, bool) {
    let method = module.methods[method].clone();
    let mut cases: Vec<(u32, FuncId)> = (method.overrides.iter())
        .filter(|&&(_, function)| Some(function) != method.default)
        .filter_map(|&(class, function)| Some((module.classes[class].runtime_id?, function)))
        .collect();
    cases.sort_unstable();
    cases.dedup_by_key(|&mut (id, _)| id);
    let mut functions = cases.iter().map(|&(_, function)| function).chain(method.default);
    if let Some(first) = functions.next().filter(|&first| functions.all(|other| other == first)) {
        return (first, false);
    }
    let name = format!("{}{DISPATCHER_SUFFIX}", method.name);
    let dispatcher = add_function(module, name, method.signature.clone(), |builder, _, params| {
        let id = builder.value(OpKind::ClassIdOf, &params[..1], Type::I32);
        let mut blocks = IndexMap::new();
        let targets = cases.iter().map(|&(_, function)| Some(function)).chain([method.default]);
        let successors = targets
            .map(|target| {
                Successor::new(*blocks.entry(target).or_insert_with(|| builder.body.add_block(Body::ROOT)), &[])
            })
            .collect();
        builder.terminate(OpKind::Switch(cases.iter().map(|&(id, _)| id.into()).collect()), &[id], successors);
        for (target, block) in blocks {
            builder.block = block;
            let Some(function) = target else {
                builder.effect(OpKind::Trap, &[]);
                continue;
            };
            let call = builder.op(OpKind::Call(function), params, &method.signature.results);
            let results = builder.body.ops[call].results.clone();
            builder.effect(OpKind::Return, &results);
        }
    });
    (dispatcher, true)
}

/// A function that says whether an id lies in one of the runs.
fn add_tester(module: &mut Module, class: ClassId, runs: &[(u32, u32)]) -> FuncId {
    let name = format!("{}@instanceof", module.classes[class].name);
    let signature = Signature { params: vec![Type::I32], results: vec![Type::I32] };
    add_function(module, name, signature, |builder, _, params| {
        let (no, yes) = (builder.int(Type::I32, 0), builder.int(Type::I32, 1));
        let exit = builder.body.add_block(Body::ROOT);
        let answer = builder.body.add_param(exit, Type::I32);
        let ids: Vec<i64> = runs.iter().flat_map(|&(first, last)| first..=last).map(i64::from).collect();
        let successors = ids.iter().map(|_| yes).chain([no]).map(|value| Successor::new(exit, &[value])).collect();
        builder.terminate(OpKind::Switch(ids), params, successors);
        builder.block = exit;
        builder.effect(OpKind::Return, &[answer]);
    })
}

impl Lowering<'_, '_> {
    pub fn virtual_target(&mut self, method: MethodId) -> FuncId {
        let module = &mut *self.shared.module;
        let (target, dispatches) =
            *self.shared.dispatch.targets[method].get_or_insert_with(|| target_of(module, method));
        if !dispatches {
            self.cx.count("direct-calls", 1);
            self.cx.remark(Topic::IndirectCall, Outcome::Optimized, self.location, || {
                format!("virtual call made direct: only {} implements the method", module.functions[target].name)
            });
        }
        target
    }

    pub fn instance_of(&mut self, object: Value, class: ClassId) -> Value {
        let id = self.builder().value(OpKind::ClassIdOf, &[object], Type::I32);
        let dispatch = &mut *self.shared.dispatch;
        let runs = &dispatch.runs[class];
        if runs.len() > MOST_INLINE_RUNS {
            let tester = *dispatch.testers[class].get_or_insert_with(|| add_tester(self.shared.module, class, runs));
            return self.builder().value(OpKind::Call(tester), &[id], Type::I32);
        }
        let runs = runs.clone();
        let mut builder = self.builder();
        let mut answer = None;
        for (first, last) in runs {
            let start = builder.int(Type::I32, first.into());
            let inside = if first == last {
                builder.compare(Compare::Eq, id, start)
            } else {
                let distance = builder.binary(BinaryOp::Sub, id, start);
                let width = builder.int(Type::I32, (last - first).into());
                builder.compare(Compare::LeU, distance, width)
            };
            answer = Some(answer.map_or(inside, |earlier| builder.binary(BinaryOp::Or, earlier, inside)));
        }
        answer.unwrap_or_else(|| builder.int(Type::I32, 0))
    }
}
