//! Rewrites pure arithmetic by equality saturation, with the rules of `passes/rules` and the user's.
//!
//! ```text
//! %bytes = shl %n, 2             // %n is known to lie in 0..=1000
//! %count = shr_u %bytes, 2   →   %count is %n
//! ```
//!
//! Only pure ops on numbers enter the graph. Everything else, and every division that may trap, stays in its order.

mod extraction;
mod language;
mod saturation;

use crate::analysis::conditions::Conditions;
use crate::analysis::{Cfg, Dominators, Layouts, Ranges, Width, effects};
use crate::rules::{Operator, RuleError, Sort};
use crate::{Context, Pass, PassOption, Settings, Statistic, edit, require};
use asx_ir::{Body, Location, Module, Op, Value};
use cranelift_entity::SecondaryMap;
use egg::Id;
use language::{Graph, Head, Node};
use saturation::Limits;

const ITERATIONS: u64 = 4;
const NODES: u64 = 1000;

pub const PASS: Pass =
    Pass::function("egraph", "Rewrites arithmetic by equality saturation, and keeps the cheapest form.", run)
        .requires(&[require::<Layouts>])
        .options(&[
            PassOption { name: "iterations", default: ITERATIONS, doc: "The most times that every rule is tried." },
            PassOption {
                name: "nodes",
                default: NODES,
                doc: "The most nodes that rules may add, besides one for each op.",
            },
        ])
        .statistics(&[
            Statistic { name: "rule", doc: "How often each rule found a new equality." },
            Statistic { name: "stop", doc: "Why saturation stopped: `saturated`, `iteration-limit` or `node-limit`." },
            Statistic { name: "replaced", doc: "Ops replaced by something cheaper." },
        ]);

fn run(body: &mut Body, _: &Module, context: &mut Context) -> bool {
    let rewrites = match saturation::rewrites(&context.settings.rule_files) {
        Ok(rewrites) => rewrites,
        Err(error) => {
            context.fail(Location::NONE, error.to_string());
            return false;
        }
    };
    if !edit::ops(body).any(|op| operator_of(body, op).is_some()) {
        return false;
    }
    let cfg = Cfg::new(body);
    let dominators = Dominators::new(&cfg);
    let (mut graph, classes) = build(body, &cfg, &dominators, &context.get::<Layouts>());
    let limits = limits(&graph, context.option("iterations"), context.option("nodes"));
    let outcome = saturation::saturate(&mut graph, &rewrites, &limits);
    outcome.fired.iter().for_each(|(rule, &count)| context.count(&format!("rule:{rule}"), count));
    context.count(&format!("stop:{}", outcome.stop), 1);
    let dropped = edit::remove_unreachable(body, &cfg);
    let replaced = extraction::extract(body, &dominators, &graph, &classes);
    context.count("replaced", replaced);
    dropped || replaced > 0
}

/// The saturated e-graph of a `mir` function, in Graphviz's language.
pub fn dot(body: &Body, module: &Module, settings: &Settings) -> Result<String, RuleError> {
    let cfg = Cfg::new(body);
    let (mut graph, _) = build(body, &cfg, &Dominators::new(&cfg), &Layouts::new(module));
    let limits = limits(&graph, ITERATIONS, NODES);
    saturation::saturate(&mut graph, &saturation::rewrites(&settings.rule_files)?, &limits);
    Ok(graph.dot().to_string())
}

fn limits(graph: &Graph, iterations: u64, nodes: u64) -> Limits {
    Limits { iterations, nodes: (2 * graph.nodes().len()).saturating_add(nodes.try_into().unwrap_or(usize::MAX)) }
}

/// What the op computes, if it enters the graph.
fn operator_of(body: &Body, op: &Op) -> Option<Operator> {
    let are_numbers = || op.operands.iter().all(|&operand| Sort::of(body.ty(operand)).is_some());
    Operator::of(&op.kind).filter(|_| are_numbers() && !effects::may_trap(body, op))
}

fn build(
    body: &Body,
    cfg: &Cfg,
    dominators: &Dominators,
    layouts: &Layouts,
) -> (Graph, SecondaryMap<Value, Option<Id>>) {
    let conditions = Conditions::new(body, cfg, dominators);
    let ranges = Ranges::new(body, cfg, &conditions, layouts);
    let sort = |value: Value| Sort::of(body.ty(value)).expect("only numbers enter the graph");
    let leaf = |value: Value| {
        let interval = if body.ty(value).is_int() { ranges.of(value) } else { Width(64).full() };
        let leaf = || Node {
            head: Head::Leaf(value, interval.low, interval.high),
            sort: sort(value),
            children: Default::default(),
        };
        body.as_const(value).map_or_else(leaf, Node::constant)
    };
    let (mut graph, mut classes) = (Graph::default(), SecondaryMap::<Value, Option<Id>>::new());
    for op in dominators.preorder().iter().flat_map(|&block| &body.blocks[block].ops).map(|&op| &body.ops[op]) {
        if let Some(operator) = operator_of(body, op) {
            let class = |&operand: &Value| *classes[operand].get_or_insert_with(|| graph.add(leaf(operand)));
            let node = Node {
                head: Head::Apply(operator),
                sort: sort(op.results[0]),
                children: op.operands.iter().map(class).collect(),
            };
            classes[op.results[0]] = Some(saturation::add_node(&mut graph, node));
        }
    }
    (graph, classes)
}
