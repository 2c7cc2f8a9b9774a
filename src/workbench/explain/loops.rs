//! What a round of each loop costs once the passes are done, and whether LLVM vectorized it.

use super::vectorizer;
use crate::Options;
use asx_ir::{BlockId, Body, FuncId, Location, Module, Op, OpKind, RegionId, Type};
use asx_passes::analysis::{Effects, Flow, LoopId};
use asx_passes::lowerings::hir::DISPATCHER_SUFFIX;
use asx_passes::{Outcome, Remark, Topic};
use indexmap::IndexMap;
use std::collections::{BTreeSet, HashMap, HashSet};

/// The most lines that are named for one kind of cost.
const MOST_LINES: usize = 6;
const INNER: &str = "inner loop*";

/// What the source's `hir` tells of positions. `mir` no longer knows which statement a loop comes from.
#[derive(Default)]
pub struct Statements {
    /// The innermost loop statement around each position.
    loops: HashMap<Location, Location>,
    calls: HashSet<Location>,
}

impl Statements {
    pub fn new(module: &Module) -> Statements {
        let mut statements = Statements::default();
        for body in module.functions.values().map(|function| &function.body) {
            // A region is visited after those around it, so the innermost loop has the last word.
            let mut regions: Vec<(RegionId, Option<Location>)> = vec![(Body::ROOT, None)];
            while let Some((region, around)) = regions.pop() {
                for op in ops_in(body, body.regions[region].blocks.iter().copied()) {
                    statements.loops.extend(around.map(|statement| (op.location, statement)));
                    statements.calls.extend(matches!(op.kind, OpKind::Call(_)).then_some(op.location));
                    let around = if matches!(op.kind, OpKind::Loop(_)) { Some(op.location) } else { around };
                    regions.extend(op.regions.iter().map(|&region| (region, around)));
                }
            }
        }
        statements
    }

    pub fn is_call(&self, location: Location) -> bool {
        self.calls.contains(&location)
    }

    /// The loop's place in the source, and whether that is a call of the library, whose code holds the loop.
    fn place(&self, body: &Body, flow: &Flow, id: LoopId, inner: &[(Location, bool)]) -> Option<(Location, bool)> {
        let end = |block: BlockId| body.terminator(block).map(|op| body.ops[op].location).filter(|at| at.is_known());
        let own = || flow.loops.blocks(id).iter().copied().filter(|&block| flow.loops.innermost(block) == Some(id));
        let turns = || [flow.loops[id].header].into_iter().chain(flow.loops[id].latches.iter().copied());
        let first = turns().chain(own()).find_map(end)?;
        if self.is_call(first) && turns().filter_map(end).all(|at| at == first) {
            return Some((first, true));
        }
        let mut statements = turns().chain(own()).filter_map(|block| self.loops.get(&end(block)?));
        Some((statements.find(|&&statement| !inner.contains(&(statement, false))).copied().unwrap_or(first), false))
    }
}

fn ops_in<'a>(body: &'a Body, blocks: impl Iterator<Item = BlockId> + 'a) -> impl Iterator<Item = &'a Op> {
    blocks.flat_map(|block| &body.blocks[block].ops).map(|&op| &body.ops[op])
}

/// The loops that rarely run, such as the original beside a copy that has no checks.
pub fn fallbacks(body: &Body, flow: &Flow) -> HashSet<LoopId> {
    let mut rare = HashSet::new();
    for id in flow.loops.ids().rev() {
        let is_inside = flow.loops[id].parent.is_some_and(|parent| rare.contains(&parent));
        if is_inside || flow.is_rarely_entered(body, id) || flow.is_rarely_repeated(body, id) {
            rare.insert(id);
        }
    }
    rare
}

/// Each kind of cost, with the places that have it. A `*` in its name stands for the ending of the plural.
type Costs = IndexMap<String, Vec<Location>>;

/// A loop of the optimized program.
pub struct Loop {
    function: FuncId,
    function_name: String,
    header: BlockId,
    location: Location,
    is_in_library: bool,
    is_innermost: bool,
    /// It reaches LLVM with vectors in it, so LLVM's reasons for leaving it alone are beside the point.
    has_vectors: bool,
    costs: Costs,
}

/// The loops of a module of optimized `mir`, but for those that rarely run.
pub fn find(module: &Module, statements: &Statements) -> Vec<Loop> {
    let (effects, mut found) = (Effects::new(module), Vec::new());
    for (function, source) in module.functions.iter().filter(|(_, function)| !function.body.is_empty()) {
        let body = &source.body;
        let Some(flow) = Flow::with_loops(body, module) else { continue };
        let (rare, mut places) = (fallbacks(body, &flow), HashMap::new());
        for id in flow.loops.ids().filter(|id| !rare.contains(id)) {
            let inner: Vec<_> = flow.loops[id].children.iter().filter_map(|child| places.get(child).copied()).collect();
            let Some((location, is_in_library)) = statements.place(body, &flow, id, &inner) else { continue };
            places.insert(id, (location, is_in_library));
            let mut costs = costs(module, &effects, body, &flow, id);
            for (place, is_in_library) in inner.into_iter().collect::<BTreeSet<_>>() {
                let name = if is_in_library { "loop* of the library" } else { INNER };
                costs.entry(name.to_owned()).or_default().push(place);
            }
            found.push(Loop {
                function,
                function_name: source.name.clone(),
                header: flow.loops[id].header,
                location,
                is_in_library,
                is_innermost: flow.height(id) == 0,
                has_vectors: ops_in(body, flow.loops.blocks(id).iter().copied())
                    .any(|op| op.results.iter().any(|&result| body.ty(result) == Type::V128)),
                costs,
            });
        }
    }
    found
}

fn costs(module: &Module, effects: &Effects, body: &Body, flow: &Flow, id: LoopId) -> Costs {
    let ends_in_trap = |block| body.terminator(block).is_some_and(|op| body.ops[op].kind == OpKind::Trap);
    let cost = |op: &Op| -> Option<String> {
        let on_class = || body.defining_op(op.operands[0]).is_some_and(|id| id.kind == OpKind::ClassIdOf);
        Some(match op.kind {
            OpKind::Check(fault) => format!("{} check*", fault.name().replace('_', " ")),
            OpKind::Alloc(_) | OpKind::AllocDynamic => "allocation*".into(),
            OpKind::Copy { .. } | OpKind::Fill(_) => "bulk write* to memory".into(),
            OpKind::CallValue | OpKind::CallIndirect => "indirect call*".into(),
            OpKind::Switch(_) if on_class() => "virtual call*".into(),
            OpKind::Call(callee) => match &module.functions[callee].name {
                name if name.ends_with(DISPATCHER_SUFFIX) => "virtual call*".into(),
                name if effects.collects(body, op) => format!("allocating call* of {name}"),
                name => format!("call* of {name}"),
            },
            OpKind::Binary(binary) if binary.is_division() && body.as_const(op.operands[1]).is_none() => {
                "integer division*".into()
            }
            OpKind::Branch(_) if op.successors.iter().any(|to| ends_in_trap(to.block)) => "test* that may abort".into(),
            // Around an inner loop, such a branch mostly chooses between its copies.
            OpKind::Branch(Some(_)) if flow.height(id) == 0 => "test* for a slow path".into(),
            _ => return None,
        })
    };
    let is_usual = |block: &BlockId| flow.loops.innermost(*block) == Some(id) && !flow.is_cold(*block);
    let mut costs = Costs::new();
    for op in ops_in(body, flow.loops.blocks(id).iter().copied().filter(is_usual)) {
        cost(op).into_iter().for_each(|cost| costs.entry(cost).or_default().push(op.location));
    }
    costs
}

/// As in ` (line 4, vector.ts:9)`, for a reader who is at `here`.
pub fn lines(module: &Module, here: Location, places: impl IntoIterator<Item = Location>) -> String {
    let known = places.into_iter().filter(|place| place.is_known());
    let places: BTreeSet<_> = known.map(|place| (place.file != here.file, place.file, place.line)).collect();
    let mut names: Vec<String> = (places.iter().take(MOST_LINES))
        .map(|&(is_far, file, line)| if is_far { format!("{}:{line}", module.files[file]) } else { line.to_string() })
        .collect();
    names.extend((places.len() > MOST_LINES).then(|| "…".to_owned()));
    match places.iter().filter(|place| !place.0).count() {
        _ if names.is_empty() => String::new(),
        0 => format!(" ({})", names.join(", ")),
        1 => format!(" (line {})", names.join(", ")),
        _ => format!(" (lines {})", names.join(", ")),
    }
}

impl Loop {
    pub fn remarks(&self, module: &Module, from_llvm: &[asx_backend::Remark], options: &Options) -> Vec<Remark> {
        let remark = |pass, outcome, message| Remark {
            location: self.location,
            topic: Topic::Loop,
            outcome,
            message,
            pass,
            function: self.function_name.clone(),
        };
        let report = from_llvm.iter().find(|report| (report.function, report.header) == (self.function, self.header));
        // How the library's loops are written is nothing that the reader can change.
        if self.is_in_library {
            return vec![if self.has_vectors || report.is_some_and(|report| report.vectorized) {
                remark("LLVM", Outcome::Optimized, "a loop of the library runs here, vectorized".to_owned())
            } else {
                remark("asx", Outcome::Kept, "a loop of the library runs here".to_owned())
            }];
        }
        let verdict = match report {
            _ if self.has_vectors => None,
            Some(report) => Some(vectorizer::verdict(report, |places| lines(module, self.location, places))),
            None => vectorizer::why_off(module, options).filter(|_| self.is_innermost),
        };
        let (outcome, costs) = self.summary(module);
        let verdict = verdict.map(|(outcome, verdict)| remark("LLVM", outcome, format!("loop {verdict}")));
        [remark("asx", outcome, format!("loop has {costs}"))].into_iter().chain(verdict).collect()
    }

    fn summary(&self, module: &Module) -> (Outcome, String) {
        if self.costs.is_empty() {
            return (Outcome::Optimized, "no check, allocation or call".to_owned());
        }
        let item = |(cost, places): (&String, &Vec<Location>)| {
            let cost = cost.replacen('*', if places.len() == 1 { "" } else { "s" }, 1);
            format!("{} {cost}{}", places.len(), lines(module, self.location, places.iter().copied()))
        };
        let is_free = self.costs.keys().all(|cost| cost == INNER);
        let items: Vec<String> = self.costs.iter().map(item).collect();
        (if is_free { Outcome::Optimized } else { Outcome::Kept }, items.join(", "))
    }
}
