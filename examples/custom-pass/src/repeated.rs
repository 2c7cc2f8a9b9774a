//! An analysis of the whole module: which blocks may run many times.

use asx::ir::{BlockId, Body, FuncId, Module};
use asx::passes::analysis::{Cfg, Dominators, Loops};
use asx::passes::{Analyses, ModuleAnalysis};
use std::collections::HashSet;

/// The functions that a loop calls, directly or through other functions.
pub struct CalledInLoops(HashSet<FuncId>);

impl CalledInLoops {
    /// The blocks of `function` that lie in a loop, its own or a caller's.
    pub fn repeated_blocks(&self, function: FuncId, body: &Body) -> Vec<BlockId> {
        if self.0.contains(&function) || body.is_empty() {
            return body.layout().to_vec();
        }
        let cfg = Cfg::new(body);
        let loops = Loops::new(&cfg, &Dominators::new(&cfg));
        body.layout().iter().copied().filter(|&block| loops.depth(block) > 0).collect()
    }
}

impl ModuleAnalysis for CalledInLoops {
    fn compute(module: &Module, _: &mut Analyses) -> CalledInLoops {
        let mut called = CalledInLoops(HashSet::new());
        let mut pending: Vec<FuncId> = module.functions.keys().collect();
        while let Some(function) = pending.pop() {
            let body = &module.functions[function].body;
            for block in called.repeated_blocks(function, body) {
                let callees = body.blocks[block].ops.iter().filter_map(|&op| body.ops[op].kind.function());
                pending.extend(callees.filter(|&callee| called.0.insert(callee)));
            }
        }
        called
    }
}
