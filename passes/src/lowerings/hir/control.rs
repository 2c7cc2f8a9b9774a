//! The walk over one `hir` body: regions become blocks, and variables become values.
//!
//! It keeps its own stack, because a chain of `else if` nests as deeply as it is long.

use super::dispatch::Dispatch;
use super::exceptions::Exceptions;
use crate::Context;
use crate::analysis::CallGraph;
use crate::edit::{SsaBuilder, Variable};
use crate::heap::Tracers;
use asx_ir::{
    BlockId, Body, Builder, ClassId, FuncId, Label, Location, Module, Op, OpKind, RegionId, Successor, Type, Value,
    Values, Var,
};
use cranelift_entity::SecondaryMap;

/// What the lowering of every function uses.
pub struct Shared<'a> {
    pub module: &'a mut Module,
    pub graph: &'a CallGraph,
    pub exceptions: &'a Exceptions,
    pub tracers: &'a Tracers,
    pub dispatch: &'a mut Dispatch,
}

/// Where control goes from inside a region.
#[derive(Clone, Copy)]
pub struct Scope {
    /// `None` in the function's own region.
    on_yield: Option<BlockId>,
    /// The handler of the innermost `try`, whose parameter is the error.
    pub on_throw: Option<BlockId>,
    in_loop: bool,
}

/// Lower the ops of `source` from `position` on into `block`.
struct Task {
    source: BlockId,
    position: usize,
    block: BlockId,
    scope: Scope,
}

pub struct Lowering<'a, 'c> {
    pub shared: Shared<'a>,
    pub cx: &'a mut Context<'c>,
    pub function: FuncId,
    pub source: &'a Body,
    pub body: Body,
    pub block: BlockId,
    pub location: Location,
    pub scope: Scope,
    /// Made on demand: the block that leaves the function with an error pending.
    pub unwind: Option<BlockId>,
    ssa: SsaBuilder,
    values: SecondaryMap<Value, Option<Value>>,
    /// A variable that closures share holds its cell.
    variables: SecondaryMap<Var, Option<(Variable, Option<ClassId>)>>,
    labels: SecondaryMap<Label, Option<BlockId>>,
    /// If the function holds references, the one block that returns.
    exit: Option<BlockId>,
    holds: Vec<Variable>,
    tasks: Vec<Task>,
}

/// A function in which the collector cannot run (`collects` is false) needs to hold nothing.
pub fn lower(shared: Shared, cx: &mut Context, function: FuncId, source: &Body, collects: bool) -> Body {
    let mut body = Body::default();
    let block = body.add_block(Body::ROOT);
    let scope = Scope { on_yield: None, on_throw: None, in_loop: false };
    let mut lowering = Lowering {
        shared: Shared { ..shared },
        cx,
        function,
        source,
        body,
        block,
        location: Location::NONE,
        scope,
        unwind: None,
        ssa: SsaBuilder::default(),
        values: SecondaryMap::with_capacity(source.values.len()),
        variables: SecondaryMap::new(),
        labels: SecondaryMap::new(),
        exit: None,
        holds: Vec::new(),
        tasks: vec![Task { source: source.entry(), position: 0, block, scope }],
    };
    lowering.add_params(block, &source.blocks[source.entry()].params);
    let holds = |op: &Op| match op.kind {
        OpKind::GetField { class, field } => lowering.leads_to_storage(class, field),
        _ => op.kind == OpKind::Hold,
    };
    if collects && source.ops.values().any(holds) {
        let exit = lowering.new_block();
        for ty in lowering.result_types() {
            lowering.body.add_param(exit, ty);
        }
        lowering.exit = Some(exit);
    }
    while let Some(task) = lowering.tasks.pop() {
        lowering.perform(task);
    }
    lowering.finish()
}

impl Lowering<'_, '_> {
    pub fn builder(&mut self) -> Builder<'_> {
        Builder::new(&mut self.body, self.block, self.location)
    }

    pub fn new_block(&mut self) -> BlockId {
        self.body.add_block(Body::ROOT)
    }

    pub fn result_types(&self) -> Vec<Type> {
        self.shared.module.functions[self.function].signature.results.clone()
    }

    /// Goes on in a new block if `condition` comes out as `expected`, and returns the block for the rare other case.
    pub fn branch_off(&mut self, condition: Value, expected: bool) -> BlockId {
        let (usual, rare) = (self.new_block(), self.new_block());
        let order = if expected { [usual, rare] } else { [rare, usual] };
        let successors = order.map(|block| Successor::new(block, &[])).into();
        self.builder().terminate(OpKind::Branch(Some(expected)), &[condition], successors);
        self.block = usual;
        rare
    }

    pub fn leave(&mut self, results: &[Value]) {
        match self.exit {
            Some(exit) => self.builder().jump(exit, results),
            None => self.builder().effect(OpKind::Return, results),
        };
    }

    fn add_params(&mut self, block: BlockId, sources: &[Value]) {
        for &source in sources {
            self.values[source] = Some(self.body.add_param(block, self.source.ty(source).erased()));
        }
    }

    fn perform(&mut self, task: Task) {
        (self.block, self.scope) = (task.block, task.scope);
        let source = self.source;
        for (position, &op) in source.blocks[task.source].ops.iter().enumerate().skip(task.position) {
            let op = &source.ops[op];
            self.location = op.location;
            let value = |&value: &Value| self.values[source.resolve(value)].expect("a value precedes its uses");
            let operands: Values = op.operands.iter().map(value).collect();
            if !op.regions.is_empty() {
                let after = self.new_block();
                self.add_params(after, &op.results);
                self.tasks.push(Task { position: position + 1, block: after, ..task });
                return self.enter_regions(op, &operands, after);
            }
            let results = self.lower_op(op, &operands);
            op.results.iter().zip(results).for_each(|(&old, new)| self.values[old] = Some(new));
        }
    }

    fn schedule(&mut self, region: RegionId, block: BlockId, scope: Scope) {
        self.tasks.push(Task { source: self.source.regions[region].blocks[0], position: 0, block, scope });
    }

    fn enter_regions(&mut self, op: &Op, operands: &[Value], after: BlockId) {
        let scope = Scope { on_yield: Some(after), ..self.scope };
        match op.kind {
            OpKind::If => {
                let (then, otherwise) = (self.new_block(), self.new_block());
                // Throwing is taken to be rare, as aborting is.
                let [first, second] = [0, 1].map(|arm| self.ends_in_throw(op.regions[arm]));
                let successors = vec![Successor::new(then, &[]), Successor::new(otherwise, &[])];
                self.builder().terminate(OpKind::Branch((first != second).then_some(second)), operands, successors);
                self.schedule(op.regions[1], otherwise, scope);
                self.schedule(op.regions[0], then, scope);
            }
            OpKind::Block(label) => {
                self.labels[label] = Some(after);
                self.schedule(op.regions[0], self.block, scope);
            }
            OpKind::Loop(label) => {
                let header = self.new_block();
                self.builder().jump(header, &[]);
                self.labels[label] = Some(after);
                self.schedule(op.regions[0], header, Scope { on_yield: Some(header), in_loop: true, ..scope });
            }
            OpKind::Try => {
                let handler = self.new_block();
                let source = self.source;
                self.add_params(handler, &source.blocks[source.regions[op.regions[1]].blocks[0]].params);
                self.schedule(op.regions[1], handler, scope);
                self.schedule(op.regions[0], self.block, Scope { on_throw: Some(handler), ..scope });
            }
            _ => unreachable!("{} has no regions", op.kind.info().name),
        }
    }

    fn ends_in_throw(&self, region: RegionId) -> bool {
        let last = self.source.terminator(self.source.regions[region].blocks[0]);
        last.is_some_and(|op| matches!(self.source.ops[op].kind, OpKind::Throw { .. }))
    }

    fn target(&self, label: Label) -> Successor {
        Successor::new(self.labels[label].expect("a break lies inside its label"), &[])
    }

    fn lower_op(&mut self, op: &Op, operands: &[Value]) -> Values {
        match op.kind {
            OpKind::Declare { var, ty, cell } => self.declare(var, ty.erased(), cell),
            OpKind::Get(var) => return Values::from_slice(&[self.get(var)]),
            OpKind::Set(var) => self.set(var, operands[0]),
            OpKind::Cell(var) => return Values::from_slice(&[self.read(var).0]),
            OpKind::Yield => match self.scope.on_yield {
                Some(block) => drop(self.builder().jump(block, operands)),
                None => self.leave(operands),
            },
            OpKind::Break(label) => {
                let target = self.target(label).block;
                self.builder().jump(target, operands);
            }
            OpKind::BreakTable { ref cases, default } => {
                let labels = cases.iter().map(|&(_, label)| label).chain([default]);
                let successors = labels.map(|label| self.target(label)).collect();
                let kind = OpKind::Switch(cases.iter().map(|&(case, _)| case).collect());
                self.builder().terminate(kind, operands, successors);
            }
            OpKind::Return => self.leave(operands),
            OpKind::Throw { again } => self.throw(operands[0], again),
            OpKind::Check(fault) => self.check(fault, operands[0]),
            OpKind::Hold => self.hold(operands[0]),
            OpKind::GetField { class, field } if self.leads_to_storage(class, field) => {
                self.hold(operands[0]);
                self.builder().effect(OpKind::KeepAlive, &[operands[0]]);
                return self.lower_access(op, operands);
            }
            OpKind::Call(_) | OpKind::CallVirtual(_) | OpKind::CallValue | OpKind::CallIndirect => {
                self.before_call(op);
                let results = self.lower_access(op, operands);
                self.after_call(op);
                return results;
            }
            _ => return self.lower_access(op, operands),
        }
        Values::new()
    }

    fn declare(&mut self, var: Var, ty: Type, cell: Option<ClassId>) {
        let known = self.variables[var].map(|(variable, _)| variable);
        let variable = known.unwrap_or_else(|| self.ssa.declare(if cell.is_some() { Type::Ref } else { ty }));
        self.variables[var] = Some((variable, cell));
        let initial = match cell {
            Some(class) => self.allocate(class),
            None => self.builder().constant(asx_ir::Const::zero(ty)),
        };
        self.ssa.write(variable, self.block, initial);
    }

    fn read(&mut self, var: Var) -> (Value, Option<ClassId>) {
        let (variable, cell) = self.variables[var].expect("a variable is declared before its uses");
        (self.ssa.read(&mut self.body, variable, self.block), cell)
    }

    fn get(&mut self, var: Var) -> Value {
        match self.read(var) {
            (cell, Some(class)) => self.get_field(cell, class, 0),
            (value, None) => value,
        }
    }

    fn set(&mut self, var: Var, value: Value) {
        match self.variables[var].expect("a variable is declared before its uses") {
            (_, Some(class)) => {
                let cell = self.read(var).0;
                self.set_field(cell, class, 0, value);
            }
            (variable, None) => self.ssa.write(variable, self.block, value),
        }
    }

    /// Each `mir.hold` has a variable, which is used where the op runs again and where the function returns.
    fn hold(&mut self, reference: Value) {
        if self.exit.is_some() {
            let variable = self.ssa.declare(Type::Ref);
            if self.scope.in_loop {
                self.keep_alive(variable);
            }
            self.ssa.write(variable, self.block, reference);
            self.holds.push(variable);
        }
    }

    fn keep_alive(&mut self, variable: Variable) {
        let reference = self.ssa.read(&mut self.body, variable, self.block);
        self.builder().effect(OpKind::KeepAlive, &[reference]);
    }

    fn finish(mut self) -> Body {
        if let Some(exit) = self.exit {
            self.block = exit;
            std::mem::take(&mut self.holds).into_iter().for_each(|variable| self.keep_alive(variable));
            let results = self.body.blocks[exit].params.clone();
            self.builder().effect(OpKind::Return, &results);
        }
        self.ssa.finish(&mut self.body);
        self.body
    }
}
