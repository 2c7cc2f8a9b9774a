//! Drawings for Graphviz: control-flow graphs, dominator trees, the call graph and e-graphs.

use asx_ir::text::Printer;
use asx_ir::{BlockId, Function, Module, OpKind};
use asx_passes::Settings;
use asx_passes::analysis::{CallGraph, Cfg, Dominators};
use clap::ValueEnum;
use std::collections::BTreeSet;

/// What `--emit dot` draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Graph {
    /// Each function's blocks with their ops, and the jumps between them
    Cfg,
    /// Each function's dominator tree
    Dominators,
    /// Which function may call which
    Calls,
    /// Each function's arithmetic as a saturated e-graph
    Egraph,
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")
}

fn digraph(name: &str, statements: impl IntoIterator<Item = String>) -> String {
    let name = escaped(name);
    let body: String = statements.into_iter().map(|statement| format!("  {statement};\n")).collect();
    format!(
        "digraph \"{name}\" {{\n  label=\"{name}\";\n  labelloc=t;\n  node [shape=box, fontname=monospace];\n{body}}}\n"
    )
}

/// One `digraph` for each drawing of each function that `wanted` accepts. No `graphs` means all. The module is not
/// `hir`.
pub fn draw(
    module: &Module,
    graphs: &[Graph],
    settings: &Settings,
    wanted: impl Fn(&Function) -> bool,
) -> Result<String, String> {
    let mut text = String::new();
    for graph in if graphs.is_empty() { Graph::value_variants() } else { graphs } {
        let functions = module.functions.values().filter(|function| !function.body.is_empty() && wanted(function));
        match graph {
            Graph::Cfg => text.extend(functions.map(|function| control_flow(module, function))),
            Graph::Dominators => text.extend(functions.map(|function| dominator_tree(module, function))),
            Graph::Calls => text += &calls(module, &wanted),
            Graph::Egraph => {
                for function in functions {
                    let drawn = asx_passes::transforms::egraph::dot(&function.body, module, settings);
                    let (drawn, name) = (drawn.map_err(|error| error.to_string())?, escaped(&function.name));
                    let statements =
                        drawn.split_once('{').map_or("", |(_, rest)| rest.trim_end().trim_end_matches('}'));
                    // The title comes last, or each class of the graph would inherit it.
                    text += &format!(
                        "digraph \"e-graph of {name}\" {{{statements}  label=\"e-graph of {name}\";\n  labelloc=t;\n}}\n"
                    );
                }
            }
        }
    }
    Ok(text)
}

fn node(block: BlockId) -> String {
    format!("b{}", block.as_u32())
}

fn control_flow(module: &Module, function: &Function) -> String {
    let body = &function.body;
    let mut statements = Vec::new();
    for (block, lines) in Printer::new(module).without_locations().blocks(function) {
        let label: Vec<String> = lines.iter().map(|line| escaped(line) + "\\l").collect();
        statements.push(format!("{} [label=\"{}\"]", node(block), label.join("  ")));
        for (index, successor) in body.successors(block).iter().enumerate() {
            let label = match body.terminator(block).map(|op| &body.ops[op].kind) {
                Some(OpKind::Branch(_)) => (index == 0).to_string(),
                Some(OpKind::Switch(cases)) => cases.get(index).map_or("default".to_owned(), i64::to_string),
                _ => String::new(),
            };
            statements.push(format!("{} -> {} [label=\"{label}\"]", node(block), node(successor.block)));
        }
    }
    digraph(&format!("control flow of {}", function.name), statements)
}

fn dominator_tree(module: &Module, function: &Function) -> String {
    let dominators = Dominators::new(&Cfg::new(&function.body));
    let mut statements = Vec::new();
    for (block, lines) in Printer::new(module).blocks(function) {
        statements.push(format!("{} [label=\"{}\"]", node(block), escaped(lines[0].trim_end_matches(':'))));
        statements.extend(dominators.parent(block).map(|parent| format!("{} -> {}", node(parent), node(block))));
    }
    digraph(&format!("dominators of {}", function.name), statements)
}

/// The calls that the wanted functions make, and those that reach them.
fn calls(module: &Module, wanted: impl Fn(&Function) -> bool) -> String {
    let graph = CallGraph::new(module);
    let function = |node| graph.function(node).map(|function| &module.functions[function]);
    let is_wanted = |node| function(node).is_some_and(|function| !function.body.is_empty() && wanted(function));
    let edges = (0..graph.node_count()).flat_map(|from| graph.callees(from).iter().map(move |&to| (from, to)));
    let edges: Vec<_> = edges.filter(|&(from, to)| is_wanted(from) || is_wanted(to)).collect();
    let ends = edges.iter().flat_map(|&(from, to)| [from, to]);
    let nodes: BTreeSet<_> = ends.chain((0..graph.node_count()).filter(|&node| is_wanted(node))).collect();
    let nodes = nodes.into_iter().map(|node| {
        let (label, style) = match function(node) {
            Some(function) => (&*function.name, if function.import.is_some() { ", style=dashed" } else { "" }),
            None if node == graph.host() => ("host", ", shape=oval"),
            None if node == graph.allocator() => ("allocation", ", shape=oval"),
            None => ("indirect call", ", shape=oval"),
        };
        format!("f{node} [label=\"{}\"{style}]", escaped(label))
    });
    let edges = edges.iter().map(|(from, to)| format!("f{from} -> f{to}"));
    digraph("calls", ["rankdir=LR".to_owned()].into_iter().chain(nodes).chain(edges))
}
