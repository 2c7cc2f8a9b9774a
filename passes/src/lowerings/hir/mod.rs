//! `lower-hir`: from regions, variables and classes to SSA on a control-flow graph.
//!
//! ```text
//! hir.set x (hir.get_element a, i)     %length = mir.range (mir.load a.length_)
//!                                      mir.check index (mir.lt_u i, %length)
//!                                      %x = mir.load (mir.load a.dataStart), i
//! ```

mod control;
mod dispatch;
mod exceptions;
mod objects;

use crate::analysis::CallGraph;
use crate::heap::{Tracers, lenders};
use crate::{Context, Pass, Statistic};
use asx_ir::{Level, Module, Signature};
use cranelift_entity::EntityRef;
pub use dispatch::DISPATCHER_SUFFIX;
pub use exceptions::UNWINDING_FLAG;

pub const PASS: Pass = Pass::module(
    "lower-hir",
    "Lowers `hir` to `mir`: variables become SSA values and regions become blocks; elements and fields become checks, \
     loads and stores; a virtual call switches on the class id; an error unwinds by a flag that callers test.",
    run,
)
.levels(&[Level::Hir])
.lowering()
.statistics(&[
    Statistic { name: "direct-calls", doc: "Virtual calls that have only one possible target." },
    Statistic { name: "unwinding-functions", doc: "Functions that may return with an error pending." },
]);

fn run(module: &mut Module, cx: &mut Context) -> bool {
    let graph = CallGraph::new(module);
    let collects = collecting_nodes(module, &graph);
    let tracers = Tracers::new(module);
    erase_classes(module);
    let exceptions = exceptions::Exceptions::plan(module, &graph, cx);
    let mut dispatch = dispatch::Dispatch::new(module);
    for function in module.functions.keys() {
        if !module.functions[function].body.is_empty() {
            cx.enter(module, function);
            let source = std::mem::take(&mut module.functions[function].body);
            let shared = control::Shared {
                module,
                graph: &graph,
                exceptions: &exceptions,
                tracers: &tracers,
                dispatch: &mut dispatch,
            };
            module.functions[function].body = control::lower(shared, cx, function, &source, collects[function.index()]);
        }
    }
    exceptions.finish(module);
    lenders::keep_until_return(module, |function| collects.get(function.index()) == Some(&true));
    module.methods.clear();
    module.level = Level::Mir;
    true
}

/// For each node of the graph, whether the collector may run inside it.
fn collecting_nodes(module: &Module, graph: &CallGraph) -> Vec<bool> {
    let mut collects = vec![false; graph.node_count()];
    for component in graph.components() {
        let any = component.iter().any(|&node| {
            node == graph.allocator()
                || graph.function(node).is_some_and(|function| module.functions[function].attributes.collects)
                || graph.callees(node).iter().any(|&callee| collects[callee])
        });
        component.iter().for_each(|&node| collects[node] = any);
    }
    collects
}

fn erase_classes(module: &mut Module) {
    let erase = |signature: &mut Signature| {
        signature.params.iter_mut().chain(&mut signature.results).for_each(|ty| *ty = ty.erased());
    };
    module.functions.values_mut().for_each(|function| erase(&mut function.signature));
    module.methods.values_mut().for_each(|method| erase(&mut method.signature));
    module.globals.values_mut().for_each(|global| global.ty = global.ty.erased());
}
