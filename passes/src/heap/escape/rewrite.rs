//! Replaces the names of the chosen webs by variables: a pointer, a flag, and one for each field.

use super::webs::{NameId, Pointer, REAL, State, VIRTUAL, Web, Webs, flattened};
use crate::analysis::Cfg;
use crate::edit::{SsaBuilder, Variable};
use crate::heap::offset;
use asx_ir::{
    Access, BinaryOp, BlockId, Body, Builder, Compare, Const, Location, Memory, Module, Op, OpId, OpKind, Successor,
    Type, UnaryOp, Value,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

struct Variables {
    /// Null while the object is virtual.
    pointer: Variable,
    is_virtual: Variable,
    /// The fields that are ever written, by offset.
    fields: BTreeMap<u64, Variable>,
}

struct Rewriter<'a> {
    builder: Builder<'a>,
    module: &'a Module,
    webs: &'a Webs,
    ssa: SsaBuilder,
    variables: FxHashMap<NameId, Variables>,
}

pub fn rewrite(body: &mut Body, module: &Module, cfg: &Cfg, webs: &Webs) {
    let builder = Builder::new(body, cfg.reverse_postorder()[0], Location::NONE);
    let mut rewriter = Rewriter { builder, module, webs, ssa: SsaBuilder::default(), variables: FxHashMap::default() };
    for web in webs.list.iter().filter(|web| web.refusal.is_none()) {
        web.names.iter().for_each(|&name| rewriter.declare(name, web));
    }
    cfg.reverse_postorder().iter().for_each(|&block| rewriter.add_params(block));
    for &block in cfg.reverse_postorder() {
        rewriter.builder.block = block;
        for op in std::mem::take(&mut rewriter.builder.body.blocks[block].ops) {
            rewriter.op(op);
        }
    }
    rewriter.ssa.finish(body);
}

fn written(web: &Web) -> impl Iterator<Item = Memory> {
    web.fields.values().filter(|field| field.is_written).map(|field| field.memory)
}

impl<'a> Rewriter<'a> {
    fn declare(&mut self, name: NameId, web: &Web) {
        let (pointer, is_virtual) = (self.ssa.declare(Type::Ref), self.ssa.declare(Type::I32));
        let fields = written(web).map(|memory| (memory.offset, self.ssa.declare(memory.access.ty()))).collect();
        self.variables.insert(name, Variables { pointer, is_virtual, fields });
    }

    fn web(&self, name: NameId) -> &'a Web {
        &self.webs.list[self.webs.names[name].web]
    }

    /// Where the value points, if that is into a web that is being replaced.
    fn pointer(&self, value: Value) -> Option<Pointer> {
        self.webs.of(value).filter(|pointer| self.variables.contains_key(&pointer.name))
    }

    fn read(&mut self, variable: Variable) -> Value {
        self.ssa.read(self.builder.body, variable, self.builder.block)
    }

    fn write(&mut self, variable: Variable, value: Value) {
        self.ssa.write(variable, self.builder.block, value);
    }

    /// The flag and the fields, in the order in which they are passed between blocks.
    fn carried(&self, name: NameId) -> Vec<(Variable, Type)> {
        let variables = &self.variables[&name];
        let fields = written(self.web(name)).map(|memory| (variables.fields[&memory.offset], memory.access.ty()));
        std::iter::once((variables.is_virtual, Type::I32)).chain(fields).collect()
    }

    /// A parameter that is a name goes on as the pointer.
    fn add_params(&mut self, block: BlockId) {
        for param in self.builder.body.blocks[block].params.clone() {
            let Some(Pointer { name, .. }) = self.pointer(param) else { continue };
            self.ssa.write(self.variables[&name].pointer, block, param);
            for (variable, ty) in self.carried(name) {
                let added = self.builder.body.add_param(block, ty);
                self.ssa.write(variable, block, added);
            }
        }
    }

    fn op(&mut self, id: OpId) {
        let op = &self.builder.body.ops[id];
        let params = op.successors.iter().flat_map(|to| &self.builder.body.blocks[to.block].params[..to.args.len()]);
        if !op.uses().chain(op.results.iter().chain(params).copied()).any(|value| self.pointer(value).is_some()) {
            return self.keep(id);
        }
        let op = op.clone();
        self.builder.location = op.location;
        if let Some(Pointer { name, .. }) = op.results.first().and_then(|&result| self.pointer(result)) {
            if matches!(op.kind, OpKind::Alloc(_)) {
                self.start_virtual(name);
            }
            return;
        }
        let mut states = FxHashMap::<NameId, State>::default();
        for Pointer { name, .. } in op.uses().filter_map(|value| self.pointer(value)).collect::<Vec<_>>() {
            states.entry(name).or_insert_with(|| match self.webs.states.get(&(id, name)) {
                Some(&(state, true)) => self.make_real(name, state),
                Some(&(state, false)) => state,
                None => VIRTUAL,
            });
        }
        self.pass_fields(id, &op);
        let is_virtual = |pointer: &Pointer| states[&pointer.name] & VIRTUAL != 0;
        let [first, second] = [0, 1].map(|index| op.operands.get(index).and_then(|&value| self.pointer(value)));
        let (first, second) = (first.filter(is_virtual), second.filter(is_virtual));
        match (&op.kind, first) {
            (OpKind::Compare(compare), _) if first.or(second).is_some() => {
                self.compare(id, *compare, [first, second], &states)
            }
            (OpKind::Load(_) | OpKind::ClassIdOf | OpKind::SizeOf, Some(base)) => {
                self.load(&op, base, states[&base.name])
            }
            (OpKind::Store(_), Some(base)) => self.store(id, &op, base, states[&base.name]),
            (OpKind::KeepAlive, Some(Pointer { name, .. })) => {
                for (variable, _) in self.carried(name).into_iter().filter(|&(_, ty)| ty == Type::Ref) {
                    let reference = self.read(variable);
                    self.builder.effect(OpKind::KeepAlive, &[reference]);
                }
                if states[&name] & REAL != 0 {
                    self.keep_with_pointers(id);
                }
            }
            _ => self.keep_with_pointers(id),
        }
    }

    fn keep(&mut self, op: OpId) {
        self.builder.body.blocks[self.builder.block].ops.push(op);
    }

    /// The value itself, or if it is a name or an address into one, the same from the name's pointer.
    fn real(&mut self, value: Value) -> Value {
        let Some(Pointer { name, offset: distance }) = self.pointer(value) else { return value };
        let (pointer, ty) = (self.read(self.variables[&name].pointer), self.builder.body.ty(value));
        if ty.is_ref() {
            return pointer;
        }
        let address = self.builder.value(OpKind::RefToAddress, &[pointer], ty);
        if distance == 0 { address } else { offset(&mut self.builder, address, distance) }
    }

    fn keep_with_pointers(&mut self, op: OpId) {
        let old: Vec<Value> = self.builder.body.ops[op].uses().collect();
        let new: Vec<Value> = old.into_iter().map(|value| self.real(value)).collect();
        self.builder.body.ops[op].uses_mut().zip(new).for_each(|(value, new)| *value = new);
        self.keep(op);
    }

    fn start_virtual(&mut self, name: NameId) {
        let null = self.builder.constant(Const::NULL);
        self.write(self.variables[&name].pointer, null);
        for (position, (variable, ty)) in self.carried(name).into_iter().enumerate() {
            let initial = self.builder.constant(if position == 0 { Const::I32(1) } else { Const::zero(ty) });
            self.write(variable, initial);
        }
    }

    /// Runs `emit` only if the name's flag is `wanted`.
    fn when(&mut self, name: NameId, wanted: bool, emit: impl FnOnce(&mut Self)) {
        let flag = self.read(self.variables[&name].is_virtual);
        let [then, join] = std::array::from_fn(|_| self.builder.body.add_block(Body::ROOT));
        let [set, clear] = (if wanted { [then, join] } else { [join, then] }).map(|block| Successor::new(block, &[]));
        self.builder.branch(flag, set, clear);
        self.builder.block = then;
        emit(self);
        self.builder.jump(join, &[]);
        self.builder.block = join;
    }

    /// Gives the name's state afterwards.
    fn make_real(&mut self, name: NameId, state: State) -> State {
        if state == VIRTUAL {
            self.allocate(name);
        } else if state & VIRTUAL != 0 {
            self.when(name, true, |this| this.allocate(name));
        }
        let zero = self.builder.int(Type::I32, 0);
        self.write(self.variables[&name].is_virtual, zero);
        REAL
    }

    fn allocate(&mut self, name: NameId) {
        let web = self.web(name);
        let origin = self.builder.body.ops[*web.allocations.last().expect("a web starts at an allocation")].location;
        let location = std::mem::replace(&mut self.builder.location, origin);
        let size = self.builder.int(self.module.target.arch.address_type(), web.size as i64);
        let object = self.builder.value(OpKind::Alloc(web.class), &[size], Type::Ref);
        for memory in written(web) {
            let value = self.read(self.variables[&name].fields[&memory.offset]);
            self.builder.effect(OpKind::Store(memory), &[object, value]);
        }
        self.write(self.variables[&name].pointer, object);
        self.builder.location = location;
    }

    /// Adds the arguments for the parameters that [`Rewriter::add_params`] added.
    fn pass_fields(&mut self, id: OpId, op: &Op) {
        for (edge, to) in op.successors.iter().enumerate() {
            for (position, &argument) in to.args.iter().enumerate() {
                let param = self.builder.body.blocks[to.block].params[position];
                let Some(target) = self.pointer(param) else { continue };
                let source = self.webs.moved(argument, param).and(self.pointer(argument));
                for (variable, ty) in self.carried(source.unwrap_or(target).name) {
                    let value =
                        if source.is_some() { self.read(variable) } else { self.builder.constant(Const::zero(ty)) };
                    self.builder.body.ops[id].successors[edge].args.push(value);
                }
            }
        }
    }

    fn load(&mut self, op: &Op, base: Pointer, state: State) {
        let web = self.web(base.name);
        let field = flattened(self.builder.body, self.module, op, base);
        let mut value = match field {
            Some(memory) => self.field(base.name, memory),
            None if op.kind == OpKind::SizeOf => self.builder.int(Type::I32, web.size as i64),
            None => self.builder.int(Type::I32, self.module.classes[web.class].runtime_id.unwrap_or(0).into()),
        };
        if state & REAL != 0 {
            let ty = self.builder.body.ty(value);
            let flag = self.read(self.variables[&base.name].is_virtual);
            let pointer = self.read(self.variables[&base.name].pointer);
            value = if let Some(memory) = field {
                let loaded = self.builder.value(OpKind::Load(Memory { in_bounds: false, ..memory }), &[pointer], ty);
                self.builder.value(OpKind::Select, &[flag, value, loaded], ty)
            } else {
                // Null has no header to read.
                let result = self.ssa.declare(ty);
                self.write(result, value);
                self.when(base.name, false, |this| {
                    let loaded = this.builder.value(op.kind.clone(), &[pointer], ty);
                    this.write(result, loaded);
                });
                self.read(result)
            };
        }
        self.builder.body.alias(op.results[0], value);
    }

    /// The variable holds what was stored, which a narrow load must cut down.
    fn field(&mut self, name: NameId, memory: Memory) -> Value {
        let Some(&variable) = self.variables[&name].fields.get(&memory.offset) else {
            return self.builder.constant(Const::zero(memory.access.ty()));
        };
        let value = self.read(variable);
        match memory.access {
            Access::I8 => self.builder.value(OpKind::Unary(UnaryOp::Extend8S), &[value], Type::I32),
            Access::I16 => self.builder.value(OpKind::Unary(UnaryOp::Extend16S), &[value], Type::I32),
            Access::U8 | Access::U16 => {
                let mask = self.builder.int(Type::I32, if memory.access == Access::U8 { 0xff } else { 0xffff });
                self.builder.binary(BinaryOp::And, value, mask)
            }
            _ => value,
        }
    }

    fn store(&mut self, id: OpId, op: &Op, base: Pointer, state: State) {
        let memory = flattened(self.builder.body, self.module, op, base).expect("any other store is an escape");
        let value = self.real(op.operands[op.operands.len() - 1]);
        self.write(self.variables[&base.name].fields[&memory.offset], value);
        if state & REAL != 0 {
            self.when(base.name, false, |this| this.keep_with_pointers(id));
        }
    }

    /// A virtual object equals only its own name. `sides` are the operands that may be virtual.
    fn compare(&mut self, id: OpId, compare: Compare, sides: [Option<Pointer>; 2], states: &FxHashMap<NameId, State>) {
        let op = self.builder.body.ops[id].clone();
        let answer = |equal: bool| i64::from(equal == (compare == Compare::Eq));
        let names = sides.map(|side| side.map(|pointer| pointer.name));
        let result = if names[0] == names[1] {
            self.builder.int(Type::I32, answer(true))
        } else if names.iter().flatten().any(|name| states[name] == VIRTUAL) {
            self.builder.int(Type::I32, answer(false))
        } else {
            let (left, right) = (self.real(op.operands[0]), self.real(op.operands[1]));
            let mut result = self.builder.compare(compare, left, right);
            for name in names.into_iter().flatten() {
                let (flag, differs) =
                    (self.read(self.variables[&name].is_virtual), self.builder.int(Type::I32, answer(false)));
                result = self.builder.value(OpKind::Select, &[flag, differs, result], Type::I32);
            }
            result
        };
        self.builder.body.alias(op.results[0], result);
    }
}
