//! Who may call whom, in `hir` and `mir`.
//!
//! Besides functions, the graph has a node for the host, one for the allocator, one for each method and one for each
//! signature in the table, so its size stays linear in the program's.

use crate::{Analyses, ModuleAnalysis};
use asx_ir::{Body, ExportItem, FuncId, HostOp, MethodId, Module, Op, OpKind, Signature, Type, Value};
use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Functions come first: node `n` is the function with index `n`.
pub type Node = usize;

#[derive(Debug)]
pub struct CallGraph {
    functions: usize,
    address: Type,
    /// Whether the host can put functions into the table.
    open_table: bool,
    signatures: FxHashMap<Signature, Node>,
    callees: Vec<Vec<Node>>,
    components: Vec<Vec<Node>>,
    component_of: Vec<usize>,
}

impl ModuleAnalysis for CallGraph {
    fn compute(module: &Module, _: &mut Analyses) -> CallGraph {
        CallGraph::new(module)
    }
}

impl CallGraph {
    pub fn new(module: &Module) -> CallGraph {
        let mut graph = CallGraph {
            functions: module.functions.len(),
            address: module.target.arch.address_type(),
            open_table: module.target.import_table || module.target.export_table,
            signatures: FxHashMap::default(),
            callees: vec![Vec::new(); module.functions.len() + 2 + module.methods.len()],
            components: Vec::new(),
            component_of: Vec::new(),
        };
        graph.add_entries(module);
        for (id, function) in &module.functions {
            let mut callees = Vec::new();
            for op in function.body.walk().into_iter().map(|op| &function.body.ops[op]) {
                callees.extend(graph.targets(&function.body, op));
                if let OpKind::Host(HostOp::Func(given)) = op.kind {
                    let host = graph.host();
                    graph.callees[host].push(given.index());
                }
            }
            if function.import.is_some() {
                callees.push(graph.host());
            }
            graph.callees[id.index()].extend(callees);
        }
        for callees in &mut graph.callees {
            callees.sort_unstable();
            callees.dedup();
        }
        graph.find_components();
        graph
    }

    /// The edges that no op gives.
    fn add_entries(&mut self, module: &Module) {
        let (host, allocator) = (self.host(), self.allocator());
        for export in &module.exports {
            if let ExportItem::Function(function) = export.item {
                self.callees[host].push(function.index());
            }
        }
        for function in module.table.values().filter_map(|entry| entry.function) {
            let signature = &module.functions[function].signature;
            let key = self.machine_signature(signature.params.iter().copied(), signature.results.iter().copied());
            let node = *self.signatures.entry(key).or_insert(self.callees.len());
            self.callees.resize(self.callees.len().max(node + 1), Vec::new());
            self.callees[node].push(function.index());
            if self.open_table {
                self.callees[host].push(function.index());
            }
        }
        for (id, method) in &module.methods {
            let node = self.method(id);
            let targets = method.overrides.iter().map(|&(_, function)| function).chain(method.default);
            self.callees[node].extend(targets.map(FuncId::index));
        }
        self.callees[allocator].extend(module.runtime.get("__rt_allocate").map(|function| function.index()));
        for &function in module.runtime.values() {
            let data = &module.functions[function];
            if data.body.is_empty() && data.import.is_none() {
                let visitors = module.classes.values().filter_map(|class| class.visitor);
                let visit = module.runtime.get("__visit").copied();
                self.callees[function.index()].extend(visitors.chain(visit).map(FuncId::index));
            }
        }
    }

    /// Kosaraju's algorithm does not recurse, and call chains may be deeper than the machine's stack.
    fn find_components(&mut self) {
        let mut graph = petgraph::graph::DiGraph::<(), ()>::with_capacity(self.callees.len(), 0);
        let nodes: Vec<_> = self.callees.iter().map(|_| graph.add_node(())).collect();
        for (from, callees) in self.callees.iter().enumerate() {
            for &to in callees {
                graph.add_edge(nodes[from], nodes[to], ());
            }
        }
        self.component_of = vec![0; nodes.len()];
        for component in petgraph::algo::kosaraju_scc(&graph) {
            component.iter().for_each(|node| self.component_of[node.index()] = self.components.len());
            self.components.push(component.iter().map(|node| node.index()).collect());
        }
    }

    /// Calls every export, and is called by every import.
    pub fn host(&self) -> Node {
        self.functions
    }

    /// Is called by every op that allocates.
    pub fn allocator(&self) -> Node {
        self.functions + 1
    }

    pub fn method(&self, method: MethodId) -> Node {
        self.functions + 2 + method.index()
    }

    pub fn function(&self, node: Node) -> Option<FuncId> {
        (node < self.functions).then(|| FuncId::new(node))
    }

    pub fn node_count(&self) -> usize {
        self.callees.len()
    }

    /// Sorted, without repeats.
    pub fn callees(&self, node: Node) -> &[Node] {
        &self.callees[node]
    }

    /// The strongly connected components, callees before their callers.
    pub fn components(&self) -> &[Vec<Node>] {
        &self.components
    }

    pub fn component_of(&self, node: Node) -> usize {
        self.component_of[node]
    }

    /// Whether the node may be entered again while it runs.
    pub fn is_recursive(&self, node: Node) -> bool {
        self.components[self.component_of[node]].len() > 1 || self.callees[node].binary_search(&node).is_ok()
    }

    /// The nodes that `op` may call.
    pub fn targets(&self, body: &Body, op: &Op) -> SmallVec<[Node; 3]> {
        let mut targets = SmallVec::new();
        match op.kind {
            OpKind::Call(function) | OpKind::SetElement { grow: Some(function), .. } => targets.push(function.index()),
            OpKind::CallVirtual(method) => targets.push(self.method(method)),
            OpKind::Alloc(_)
            | OpKind::AllocDynamic
            | OpKind::New(_)
            | OpKind::Closure(_)
            | OpKind::Declare { cell: Some(_), .. } => targets.push(self.allocator()),
            OpKind::CallValue | OpKind::CallIndirect => {
                let ty = |value: &Value| body.ty(*value);
                let mut key = self.machine_signature(op.operands[1..].iter().map(ty), op.results.iter().map(ty));
                targets.extend(self.signatures.get(&key).copied());
                if op.kind == OpKind::CallValue {
                    key.params.push(self.address);
                    targets.extend(self.signatures.get(&key).copied());
                }
                targets.extend(self.open_table.then(|| self.host()));
            }
            _ => {}
        }
        targets
    }

    /// The signature as the engine sees it, for which a reference is an address.
    fn machine_signature(&self, params: impl Iterator<Item = Type>, results: impl Iterator<Item = Type>) -> Signature {
        let lower = |ty: Type| match ty {
            Type::Host(_) => Type::Host(asx_ir::HostRef { heap: asx_ir::HeapType::Extern, nullable: true }),
            _ if ty.is_ref() => self.address,
            _ => ty,
        };
        Signature { params: params.map(lower).collect(), results: results.map(lower).collect() }
    }
}
